//! Choosing a model's objects by name.

use std::collections::BTreeSet;

use wildmatch::WildMatch;

use crate::{Error, Result, Scene};

/// How many names an error suggests.
const SUGGESTIONS: usize = 6;

/// What `--hide` and `--only` were given: names, with `*` and `?`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Selection {
    pub hide: Vec<String>,
    /// If empty, every object.
    pub only: Vec<String>,
}

impl Selection {
    /// The scene with the objects that are not selected hidden. Fails if a pattern matches nothing.
    pub fn apply(&self, scene: &Scene) -> Result<Scene> {
        let mut selected = scene.clone();
        if *self != Self::default() {
            let hide = compiled("hide", &self.hide, scene)?;
            let only = compiled("only", &self.only, scene)?;
            for object in selected.objects_mut() {
                let is_in = |list: &[WildMatch]| list.iter().any(|one| one.matches(&object.name));
                object.visible &= (only.is_empty() || is_in(&only)) && !is_in(&hide);
            }
        }
        Ok(selected)
    }
}

fn compiled(flag: &str, patterns: &[String], scene: &Scene) -> Result<Vec<WildMatch>> {
    let compile = |text: &String| {
        let pattern = WildMatch::new(text);
        if scene
            .objects()
            .iter()
            .any(|object| pattern.matches(&object.name))
        {
            return Ok(pattern);
        }
        let advice = suggestions(text, scene);
        Err(Error::Invalid(format!(
            "--{flag} {text:?} matches no object; {advice}"
        )))
    };
    patterns.iter().map(compile).collect()
}

fn suggestions(pattern: &str, scene: &Scene) -> String {
    let names = scene.objects().iter().map(|object| object.name.as_str());
    let names: BTreeSet<&str> = names.filter(|name| !name.is_empty()).collect();
    let wanted = pattern.replace(['*', '?'], "").to_lowercase();
    let mut nearest = Vec::from_iter(&names);
    nearest.sort_by_cached_key(|name| {
        let name = name.to_lowercase();
        (!name.contains(&wanted), strsim::levenshtein(&name, &wanted))
    });
    let listed: Vec<_> = nearest
        .iter()
        .take(SUGGESTIONS)
        .map(|name| format!("{name:?}"))
        .collect();
    match names.len() {
        0 => "this model's objects have no names".into(),
        1..=SUGGESTIONS => format!("the model has {}", listed.join(", ")),
        count => format!(
            "of its {count} names, the nearest are {}",
            listed.join(", ")
        ),
    }
}
