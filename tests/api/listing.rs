//! A line for each promise that the public items make. Adding something that cannot break a user
//! only adds lines; any other change to a declaration also takes one away.

use std::collections::{BTreeSet, HashMap};

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, Fields, FnArg, Generics, ImplItem, Item, Signature, TraitItem};

use crate::source::{Name, Source, declaration, has, is_public};

/// The listing of the crate.
pub fn of(source: &Source) -> BTreeSet<String> {
    let mut listing = Listing {
        source,
        public_paths: HashMap::new(),
        lines: BTreeSet::new(),
    };
    listing.module(&["crate".into()], "");
    for (name, module) in &source.modules {
        for item in &module.items {
            if let Item::Impl(block) = item {
                listing.implementation(name, block);
            }
        }
    }
    listing.lines
}

struct Listing<'a> {
    source: &'a Source,
    /// From where a type or a trait is declared to where users find it.
    public_paths: HashMap<Name, String>,
    lines: BTreeSet<String>,
}

impl Listing<'_> {
    fn add(&mut self, path: &str, attributes: &[Attribute], what: impl ToTokens) {
        let matters =
            |a: &&Attribute| a.path().is_ident("cfg") || a.path().is_ident("non_exhaustive");
        let attributes = attributes.iter().filter(matters);
        let what = tidy(quote!(#(#attributes)* #what));
        self.lines.insert(format!("{path} : {what}"));
    }

    fn module(&mut self, name: &[String], prefix: &str) {
        let source = self.source;
        for binding in source.modules[name].bindings.iter().filter(|b| b.is_public) {
            let path = format!("{prefix}{}", binding.name);
            let Some(target) = source.target(name, binding) else {
                self.add(&path, &binding.conditions, quote!(from another crate));
                continue;
            };
            let (own_name, home) = target.split_last().unwrap();
            for item in &source.modules[home].items {
                let Some((name, visibility, attributes)) = declaration(item) else {
                    continue;
                };
                if name == *own_name && is_public(visibility, attributes) {
                    let attributes = [&binding.conditions[..], attributes].concat();
                    self.item(&path, &target, item, &attributes);
                }
            }
        }
    }

    fn item(&mut self, path: &str, declared: &Name, item: &Item, attributes: &[Attribute]) {
        self.public_paths.insert(declared.clone(), path.to_owned());
        for derive in attributes.iter().filter(|a| a.path().is_ident("derive")) {
            let traits =
                derive.parse_args_with(Punctuated::<syn::Path, syn::Token![,]>::parse_terminated);
            for name in traits.unwrap() {
                self.add(path, &[], quote!(derives #name));
            }
        }
        let is_exhaustive = !has(attributes, "non_exhaustive");
        let what = match item {
            Item::Mod(_) => {
                self.module(declared, &format!("{path}::"));
                quote!(mod)
            }
            Item::Fn(function) => signature(&function.sig),
            Item::Const(syn::ItemConst { ty, .. }) => quote!(const #ty),
            Item::Static(syn::ItemStatic { ty, .. }) => quote!(static #ty),
            Item::Type(syn::ItemType { generics, ty, .. }) => quote!(type #generics = #ty),
            Item::Struct(item) => {
                let is_shown = |field: &syn::Field| is_public(&field.vis, &field.attrs);
                for (name, field) in item.fields.members().zip(&item.fields) {
                    if is_shown(field) {
                        let path = format!("{path}.{}", name.to_token_stream());
                        self.add(&path, &field.attrs, &field.ty);
                    }
                }
                // Users can write such a struct out whole, so even a new field breaks them.
                let is_literal = is_exhaustive && item.fields.iter().all(is_shown);
                let names = item.fields.members();
                let (generics, all) = (bounds(&item.generics), quote!({ #(#names),* }));
                let all = is_literal.then_some(all);
                quote!(struct #generics #all)
            }
            Item::Enum(item) => {
                for variant in &item.variants {
                    let (name, fields) = (&variant.ident, fields(&variant.fields));
                    self.add(
                        &format!("{path}::{name}"),
                        &variant.attrs,
                        quote!(variant #fields),
                    );
                }
                let names = item.variants.iter().map(|variant| &variant.ident);
                let (generics, all) = (bounds(&item.generics), quote!({ #(#names),* }));
                let all = is_exhaustive.then_some(all);
                quote!(enum #generics #all)
            }
            Item::Trait(item) => self.trait_members(path, item),
            _ => unreachable!("`declaration` names no other kind"),
        };
        self.add(path, attributes, what);
    }

    /// Lists the members, and returns the trait's heading with those that an impl must supply.
    fn trait_members(&mut self, path: &str, item: &syn::ItemTrait) -> TokenStream {
        let mut required = Vec::new();
        for member in &item.items {
            let (name, what, has_default) = match member {
                TraitItem::Fn(f) => (&f.sig.ident, signature(&f.sig), f.default.is_some()),
                TraitItem::Const(syn::TraitItemConst {
                    ident, ty, default, ..
                }) => (ident, quote!(const #ty), default.is_some()),
                TraitItem::Type(syn::TraitItemType { ident, bounds, .. }) => {
                    (ident, quote!(type #bounds), false)
                }
                _ => panic!("{path} has a member that cannot be listed"),
            };
            required.extend((!has_default).then_some(name));
            self.add(&format!("{path}::{name}"), &[], what);
        }
        let (generics, colon, supertraits) =
            (bounds(&item.generics), item.colon_token, &item.supertraits);
        quote!(trait #generics #colon #supertraits { #(#required),* })
    }

    fn implementation(&mut self, module: &[String], block: &syn::ItemImpl) {
        let (generics, owner) = (&block.generics, &block.self_ty);
        let (of_trait, conditions) = (block.trait_.as_ref().map(|t| &t.1), &generics.where_clause);
        // An impl is public if it names something of ours, and all that it names of ours is public.
        let text = tidy(quote!(#owner, #of_trait));
        let paths = text.split(|c: char| !c.is_alphanumeric() && !"_:".contains(c));
        let ours = paths.filter_map(|path| {
            let path: Name = path.split("::").map(Into::into).collect();
            self.source.resolve(module, &path)
        });
        let ours: Option<Vec<_>> = ours.map(|name| self.public_paths.get(&name)).collect();
        let Some(path) = ours.and_then(|paths| paths.first().copied().cloned()) else {
            return;
        };
        if has(&block.attrs, "cfg(test)") || has(&block.attrs, "doc(hidden)") {
            return;
        }
        if let Some(of_trait) = of_trait {
            let types = block
                .items
                .iter()
                .filter(|i| matches!(i, ImplItem::Type(_)));
            let what = quote!(impl #generics #of_trait for #owner #conditions #(, #types)*);
            return self.add(&path, &block.attrs, what);
        }
        let is_generic = tidy(owner).contains('<');
        let within = is_generic.then(|| quote!(in impl #generics #owner #conditions));
        for member in &block.items {
            let (name, attributes, what) = match member {
                ImplItem::Fn(f) if is_public(&f.vis, &f.attrs) => {
                    (&f.sig.ident, &f.attrs, signature(&f.sig))
                }
                ImplItem::Const(syn::ImplItemConst {
                    attrs,
                    vis,
                    ident,
                    ty,
                    ..
                }) if is_public(vis, attrs) => (ident, attrs, quote!(const #ty)),
                _ => continue,
            };
            let attributes = [&block.attrs[..], attributes].concat();
            self.add(
                &format!("{path}::{name}"),
                &attributes,
                quote!(#what #within),
            );
        }
    }
}

fn bounds(generics: &Generics) -> TokenStream {
    let conditions = &generics.where_clause;
    quote!(#generics #conditions)
}

fn fields(fields: &Fields) -> TokenStream {
    let types = fields.iter().map(|field| &field.ty);
    let names = fields.members();
    match fields {
        Fields::Named(_) => quote!({ #(#names: #types),* }),
        Fields::Unnamed(_) => quote!((#(#types),*)),
        Fields::Unit => quote!(),
    }
}

/// Without the names of the parameters, on which no caller depends.
fn signature(function: &Signature) -> TokenStream {
    let Signature {
        constness,
        generics,
        output,
        ..
    } = function;
    let parameters = function.inputs.iter().map(|parameter| match parameter {
        FnArg::Receiver(own) if own.reference.is_none() => quote!(self),
        FnArg::Receiver(own) => own.to_token_stream(),
        FnArg::Typed(other) => other.ty.to_token_stream(),
    });
    let conditions = &generics.where_clause;
    quote!(#constness fn #generics (#(#parameters),*) #output #conditions)
}

/// Tokens, spaced about as a person would.
fn tidy(tokens: impl ToTokens) -> String {
    let mut text = tokens.to_token_stream().to_string();
    for tight_on_the_left in ["::", ":", ",", ";", "<", ">", "("] {
        text = text.replace(&format!(" {tight_on_the_left}"), tight_on_the_left);
    }
    for tight_on_the_right in ["::", "<", "&", "#"] {
        text = text.replace(&format!("{tight_on_the_right} "), tight_on_the_right);
    }
    text.replace("->(", "-> (")
        .replace(",(", ", (")
        .replace(",>", ">")
        .replace(",)", ")")
}
