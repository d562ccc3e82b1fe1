//! Expands `macro_rules!` macros, which declare some of the public items. The stable compiler
//! offers no way to see its own expansion.

use std::collections::HashMap;

use proc_macro2::{Delimiter, Group, TokenStream, TokenTree};
use syn::parse::{Parse, ParseStream, Parser};

/// A piece of either side of a rule.
enum Piece {
    Token(TokenTree),
    Group(Delimiter, Vec<Piece>),
    /// `$name`, and in a pattern its kind.
    Variable(String, String),
    /// `$(...)`, and its separator.
    Repeat(Vec<Piece>, Option<TokenTree>),
}

#[derive(Default)]
struct Captures {
    values: HashMap<String, Vec<TokenTree>>,
    /// For each repetition, its variables and what each round captured.
    repeats: Vec<(Vec<String>, Vec<Captures>)>,
}

/// What a macro with these rules makes of these arguments.
pub fn expand(rules: TokenStream, arguments: TokenStream) -> TokenStream {
    let arguments = Vec::from_iter(arguments);
    let sides = rules.into_iter().filter_map(|token| match token {
        TokenTree::Group(group) => Some(group.stream()),
        _ => None,
    });
    for [pattern, body] in Vec::from_iter(sides).as_chunks().0 {
        let mut captures = Captures::default();
        if let Some([]) = capture(&pieces(pattern.clone(), true), &arguments, &mut captures) {
            return fill(&pieces(body.clone(), false), &[&captures]);
        }
    }
    panic!("no rule matches {}", TokenStream::from_iter(arguments));
}

fn pieces(tokens: TokenStream, is_pattern: bool) -> Vec<Piece> {
    let (mut tokens, mut found) = (tokens.into_iter(), Vec::new());
    while let Some(token) = tokens.next() {
        let mut next = || tokens.next().unwrap();
        found.push(match token {
            TokenTree::Group(group) => {
                Piece::Group(group.delimiter(), pieces(group.stream(), is_pattern))
            }
            TokenTree::Punct(dollar) if dollar.as_char() == '$' => match next() {
                TokenTree::Group(group) => {
                    let separator = Some(next()).filter(|t| !"*+?".contains(&t.to_string()));
                    if separator.is_some() {
                        next();
                    }
                    Piece::Repeat(pieces(group.stream(), is_pattern), separator)
                }
                name if name.to_string() == "crate" => Piece::Token(name),
                name if is_pattern => {
                    let [_colon, kind] = [next(), next()];
                    Piece::Variable(name.to_string(), kind.to_string())
                }
                name => Piece::Variable(name.to_string(), String::new()),
            },
            token => Piece::Token(token),
        });
    }
    found
}

fn variables(pieces: &[Piece]) -> Vec<String> {
    let within = |piece: &Piece| match piece {
        Piece::Token(_) => Vec::new(),
        Piece::Variable(name, _) => vec![name.clone()],
        Piece::Group(_, inner) | Piece::Repeat(inner, _) => variables(inner),
    };
    pieces.iter().flat_map(within).collect()
}

/// Matches the start of `input`, and returns the rest.
fn capture<'a>(
    pattern: &[Piece],
    mut input: &'a [TokenTree],
    captures: &mut Captures,
) -> Option<&'a [TokenTree]> {
    let is_same = |a: &TokenTree, b: &TokenTree| a.to_string() == b.to_string();
    for piece in pattern {
        match (piece, input) {
            (Piece::Token(token), [first, rest @ ..]) if is_same(token, first) => input = rest,
            (Piece::Group(delimiter, inner), [TokenTree::Group(group), rest @ ..]) => {
                let tokens = Vec::from_iter(group.stream());
                let is_whole = capture(inner, &tokens, captures)?.is_empty();
                input = (is_whole && group.delimiter() == *delimiter).then_some(rest)?;
            }
            (Piece::Variable(name, kind), _) => {
                let (value, rest) = input.split_at(fragment_length(kind, input)?);
                captures.values.insert(name.clone(), value.to_vec());
                input = rest;
            }
            (Piece::Repeat(inner, separator), _) => {
                let (mut rounds, mut round, mut ahead) = (Vec::new(), Captures::default(), input);
                while let Some(rest) = capture(inner, ahead, &mut round) {
                    rounds.push(std::mem::take(&mut round));
                    input = rest;
                    ahead = match (separator, rest) {
                        (None, _) => rest,
                        (Some(token), [first, after @ ..]) if is_same(token, first) => after,
                        _ => break,
                    };
                }
                captures.repeats.push((variables(inner), rounds));
            }
            _ => return None,
        }
    }
    Some(input)
}

/// How many tokens at the start of `input` make one fragment of this kind.
fn fragment_length(kind: &str, input: &[TokenTree]) -> Option<usize> {
    fn rest_after<T: Parse>(stream: ParseStream) -> syn::Result<TokenStream> {
        stream.parse::<T>().and_then(|_| stream.parse())
    }
    let parser = match kind {
        "expr" => rest_after::<syn::Expr>,
        "ident" => rest_after::<syn::Ident>,
        "item" => rest_after::<syn::Item>,
        "literal" => rest_after::<syn::Lit>,
        "meta" => rest_after::<syn::Meta>,
        "path" => rest_after::<syn::Path>,
        "tt" => rest_after::<TokenTree>,
        "ty" => rest_after::<syn::Type>,
        "vis" => rest_after::<syn::Visibility>,
        _ => panic!("add the fragment `{kind}` to this list"),
    };
    let rest = parser.parse2(input.iter().cloned().collect()).ok()?;
    Some(input.len() - rest.into_iter().count())
}

/// `scopes` runs from the innermost repetition outward.
fn fill(body: &[Piece], scopes: &[&Captures]) -> TokenStream {
    let mut output = TokenStream::new();
    for piece in body {
        match piece {
            Piece::Token(token) => output.extend([token.clone()]),
            Piece::Group(delimiter, inner) => {
                output.extend([TokenTree::from(Group::new(*delimiter, fill(inner, scopes)))]);
            }
            Piece::Variable(name, _) => {
                let value = scopes.iter().find_map(|scope| scope.values.get(name));
                output.extend(value.unwrap().iter().cloned());
            }
            Piece::Repeat(inner, separator) => {
                let used = variables(inner);
                let mut repeats = scopes.iter().flat_map(|scope| &scope.repeats);
                let driver = repeats.find(|(names, _)| names.iter().any(|n| used.contains(n)));
                for (index, round) in driver.unwrap().1.iter().enumerate() {
                    output.extend(separator.clone().filter(|_| index > 0));
                    output.extend(fill(inner, &[&[round], scopes].concat()));
                }
            }
        }
    }
    output
}
