//! Folders depend one way only, and no back end knows of another.

use std::collections::BTreeSet;
use std::fs;
use std::mem::{replace, take};
use std::path::Path;

use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};
use quote::ToTokens;

use crate::source::{Name, Source};

/// Each folder may use those before it.
const FOLDERS: &str =
    "base scene geometry load render report course shapes animate measure shot bindings viewer cli";
const BACK_ENDS: [&str; 4] = ["reference", "cpu", "compute", "hardware"];

fn may_use(user: &[String], used: &[String]) -> bool {
    let rank = |name: &[String]| {
        let folder = name.get(1)?;
        let rank = FOLDERS.split(' ').position(|known| known == folder);
        Some(rank.unwrap_or_else(|| panic!("give {folder} its place in FOLDERS")))
    };
    let part_of_render = |name: &[String]| {
        let is_in_render = name.get(1).is_some_and(|folder| folder == "render");
        name.get(2).filter(|_| is_in_render).cloned()
    };
    match (part_of_render(user), part_of_render(used)) {
        (Some(user), Some(used)) if BACK_ENDS.contains(&&*used) && user != used => {
            !BACK_ENDS.contains(&&*user) && !["painter", "rules", "gpu"].contains(&&*user)
        }
        _ => rank(user).is_none() || rank(used) <= rank(user),
    }
}

/// Adds every path in the code to `found`. Those in the braces of a `use` get their `prefix`.
fn paths(code: TokenStream, prefix: &[String], found: &mut Vec<Name>) {
    let (mut path, mut goes_on) = (prefix.to_vec(), true);
    for token in code {
        match token {
            TokenTree::Ident(word) => {
                if !goes_on {
                    found.push(replace(&mut path, prefix.to_vec()));
                }
                path.push(word.to_string());
                goes_on = false;
            }
            TokenTree::Punct(mark) => {
                goes_on = mark.as_char() == ':' && (goes_on || mark.spacing() == Spacing::Joint);
            }
            TokenTree::Group(group) => {
                let is_list = goes_on && group.delimiter() == Delimiter::Brace;
                let prefix = if is_list { take(&mut path) } else { Vec::new() };
                paths(group.stream(), &prefix, found);
                goes_on = false;
            }
            TokenTree::Literal(_) => goes_on = false,
        }
    }
    found.push(path);
}

/// `user -> used` for each use that goes the wrong way. Unit tests are free to use anything.
fn wrong_uses(folder: &Path) -> BTreeSet<String> {
    let (source, mut wrong) = (Source::read(folder), BTreeSet::new());
    for (user, module) in &source.modules {
        let mut found = Vec::new();
        for item in &module.items {
            paths(item.to_token_stream(), &[], &mut found);
        }
        found.retain(|path| {
            path.first()
                .is_some_and(|first| first == "crate" || first == "super")
        });
        for path in found {
            // A path may go on past an item, to a method or a variant.
            let mut starts = (1..=path.len()).rev().map(|length| &path[..length]);
            let used = starts
                .find_map(|start| source.resolve(user, start))
                .unwrap();
            if !may_use(user, &used) {
                wrong.insert(format!(
                    "{} -> {}",
                    user[1..].join("::"),
                    used[1..].join("::")
                ));
            }
        }
    }
    wrong
}

#[test]
fn folders_depend_one_way() {
    let wrong = wrong_uses(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"));
    assert!(wrong.is_empty(), "these go the wrong way: {wrong:#?}");
}

#[test]
fn a_wrong_use_is_found_however_it_is_written() {
    let sample = "
        mod base { fn f() { crate::Settings::default(); } }
        mod scene { pub struct Scene; use crate::{base, render::{cpu::Cpu}}; }
        mod render {
            pub struct Settings;
            mod renderer { use super::cpu::Cpu; use crate::scene::Scene; }
            pub mod cpu { pub struct Cpu; }
            mod reference { fn f(cpu: super::cpu::Cpu) {} }
            mod painter { use crate::render::reference; }
        }
        pub use render::Settings;";
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("lib.rs"), sample).unwrap();
    let expected = [
        "base -> render::Settings",
        "render::painter -> render::reference",
        "render::reference -> render::cpu::Cpu",
        "scene -> render::cpu::Cpu",
    ];
    assert_eq!(Vec::from_iter(wrong_uses(folder.path())), expected);
}
