//! A crate's modules, and what the names in them refer to.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::{Attribute, Item, UseTree, Visibility};

use crate::macros;

/// A path from `crate`.
pub type Name = Vec<String>;

/// A name that a module declares or imports.
pub struct Binding {
    pub name: String,
    /// For an import, the path as it is written.
    import: Option<Name>,
    pub is_public: bool,
    /// An import's `cfg` attributes.
    pub conditions: Vec<Attribute>,
}

#[derive(Default)]
pub struct Module {
    pub items: Vec<Item>,
    pub bindings: Vec<Binding>,
}

#[derive(Default)]
pub struct Source {
    pub modules: BTreeMap<Name, Module>,
    macros: HashMap<String, TokenStream>,
}

impl Source {
    /// Reads the crate whose `lib.rs` is in this folder.
    pub fn read(folder: &Path) -> Self {
        let mut source = Self::default();
        source.add(vec!["crate".into()], parse(&folder.join("lib.rs")), folder);
        for module in source.modules.values_mut() {
            let items = std::mem::take(&mut module.items).into_iter();
            // A module's own macro hides another of the same name.
            let mut macros = source.macros.clone();
            macros.extend(items.as_slice().iter().filter_map(definition));
            module.items = items.flat_map(|i| expanded(i, &macros)).collect();
            module.bindings = module.items.iter().flat_map(bindings).collect();
        }
        source
    }

    fn add(&mut self, name: Name, mut items: Vec<Item>, folder: &Path) {
        items.retain(|item| !matches!(item, Item::Mod(inner) if has(&inner.attrs, "cfg(test)")));
        for item in &mut items {
            match item {
                Item::Mod(inner) => {
                    let child = inner.ident.to_string();
                    let folder = folder.join(&child);
                    let items = match inner.content.take() {
                        Some((_, items)) => items,
                        None if folder.join("mod.rs").exists() => parse(&folder.join("mod.rs")),
                        None => parse(&folder.with_extension("rs")),
                    };
                    self.add([&name[..], &[child]].concat(), items, &folder);
                }
                other => self.macros.extend(definition(other)),
            }
        }
        let bindings = Vec::new();
        self.modules.insert(name, Module { items, bindings });
    }

    /// Where the thing that `path` names inside `module` is declared; `None` if in another crate.
    pub fn resolve(&self, module: &[String], path: &[String]) -> Option<Name> {
        let Some((first, rest)) = path.split_first() else {
            return Some(module.to_vec());
        };
        let child = [module, &path[..1]].concat();
        let next = match first.as_str() {
            _ if !rest.is_empty() && self.modules.contains_key(&child) => child,
            "crate" => module[..1].to_vec(),
            "self" => module.to_vec(),
            "super" => module[..module.len() - 1].to_vec(),
            _ => {
                let bindings = self.modules.get(module)?.bindings.iter();
                let candidates = bindings.filter(|binding| binding.name == *first);
                // A function and a module may share a name; only the module can lead further.
                let leads_on = |found: &Name| rest.is_empty() != self.modules.contains_key(found);
                let found: Vec<Name> =
                    (candidates.filter_map(|b| self.target(module, b))).collect();
                found
                    .iter()
                    .find(|f| leads_on(f))
                    .or(found.first())?
                    .clone()
            }
        };
        self.resolve(&next, rest)
    }

    /// Where the thing that one of `module`'s bindings names is declared.
    pub fn target(&self, module: &[String], binding: &Binding) -> Option<Name> {
        let declared_here = |name: &String| [module, std::slice::from_ref(name)].concat();
        let Some(path) = &binding.import else {
            return Some(declared_here(&binding.name));
        };
        // Resolving `use x::x` or `use x` by its first name would find this very binding again.
        let first = declared_here(&path[0]);
        match path[0] == binding.name {
            true if self.modules.contains_key(&first) => self.resolve(&first, &path[1..]),
            true => None,
            false => self.resolve(module, path),
        }
    }
}

fn definition(item: &Item) -> Option<(String, TokenStream)> {
    let Item::Macro(item) = item else { return None };
    Some((item.ident.as_ref()?.to_string(), item.mac.tokens.clone()))
}

fn parse(file: &Path) -> Vec<Item> {
    let text = std::fs::read_to_string(file).unwrap_or_else(|e| panic!("{}: {e}", file.display()));
    syn::parse_file(&text).unwrap().items
}

fn expanded(item: Item, macros: &HashMap<String, TokenStream>) -> Vec<Item> {
    let call = match &item {
        Item::Macro(call) => call.mac.path.segments.last().zip(Some(&call.mac.tokens)),
        _ => None,
    };
    let Some((rules, arguments)) =
        call.and_then(|(name, tokens)| Some((macros.get(&name.ident.to_string())?, tokens)))
    else {
        return vec![item];
    };
    let file: syn::File = syn::parse2(macros::expand(rules.clone(), arguments.clone())).unwrap();
    let items = file.items.into_iter();
    items.flat_map(|item| expanded(item, macros)).collect()
}

/// Whether an attribute starts with this text, spaces aside.
pub fn has(attributes: &[Attribute], start: &str) -> bool {
    let text = |attribute: &Attribute| attribute.meta.to_token_stream().to_string();
    (attributes.iter()).any(|attribute| text(attribute).replace(' ', "").starts_with(start))
}

pub fn is_public(visibility: &Visibility, attributes: &[Attribute]) -> bool {
    matches!(visibility, Visibility::Public(_)) && !has(attributes, "doc(hidden)")
}

/// The name that an item declares, with its visibility and its attributes.
pub fn declaration(item: &Item) -> Option<(String, &Visibility, &[Attribute])> {
    let (name, visibility, attributes) = match item {
        Item::Const(item) => (&item.ident, &item.vis, &item.attrs),
        Item::Enum(item) => (&item.ident, &item.vis, &item.attrs),
        Item::Fn(item) => (&item.sig.ident, &item.vis, &item.attrs),
        Item::Mod(item) => (&item.ident, &item.vis, &item.attrs),
        Item::Static(item) => (&item.ident, &item.vis, &item.attrs),
        Item::Struct(item) => (&item.ident, &item.vis, &item.attrs),
        Item::Trait(item) => (&item.ident, &item.vis, &item.attrs),
        Item::Type(item) => (&item.ident, &item.vis, &item.attrs),
        _ => return None,
    };
    Some((name.to_string(), visibility, attributes))
}

fn bindings(item: &Item) -> Vec<Binding> {
    if let Item::Use(import) = item {
        let is_public = is_public(&import.vis, &import.attrs);
        let conditions = import.attrs.iter().filter(|a| a.path().is_ident("cfg"));
        let bind = |(name, path): (String, Name)| {
            assert!(name != "*" || !is_public, "re-export by name, not by *");
            Binding {
                name,
                import: Some(path),
                is_public,
                conditions: conditions.clone().cloned().collect(),
            }
        };
        return leaves(&import.tree, &[]).into_iter().map(bind).collect();
    }
    Vec::from_iter(
        declaration(item).map(|(name, visibility, attributes)| Binding {
            name,
            import: None,
            is_public: is_public(visibility, attributes),
            conditions: Vec::new(),
        }),
    )
}

/// Each name that a `use` brings in, with its path.
fn leaves(tree: &UseTree, above: &[String]) -> Vec<(String, Name)> {
    let below = |name: &syn::Ident| [above, &[name.to_string()]].concat();
    match tree {
        UseTree::Path(step) => leaves(&step.tree, &below(&step.ident)),
        UseTree::Name(leaf) if leaf.ident == "self" => {
            vec![(above[above.len() - 1].clone(), above.to_vec())]
        }
        UseTree::Name(leaf) => vec![(leaf.ident.to_string(), below(&leaf.ident))],
        UseTree::Rename(leaf) => vec![(leaf.rename.to_string(), below(&leaf.ident))],
        UseTree::Glob(_) => vec![("*".into(), above.to_vec())],
        UseTree::Group(group) => group.items.iter().flat_map(|t| leaves(t, above)).collect(),
    }
}
