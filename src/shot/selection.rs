//! Which of a model's objects are shown, and how they are cut and moved apart.

use std::collections::{BTreeSet, HashSet};
use std::sync::Arc;

use wildmatch::WildMatch;

use super::section::Section;
use crate::{Error, Object, Result, Scene};

/// How many names an error suggests.
const SUGGESTIONS: usize = 6;

/// What `--hide`, `--only`, `--section` and `--explode` were given.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Selection {
    /// Names, with `*` and `?`, or `#ID`. The lists are shared, since the window makes long ones.
    pub hide: Arc<Vec<String>>,
    /// If empty, every object.
    pub only: Arc<Vec<String>>,
    pub section: Option<Section>,
    /// 0 leaves the objects where they are.
    pub explode: f64,
}

impl Selection {
    /// The scene with objects hidden, then cut, then moved apart. Fails if a pattern matches nothing.
    pub fn apply(&self, whole: &Scene) -> Result<Scene> {
        let mut scene = self.without_hidden(whole)?;
        if let Some(section) = self.section {
            scene = scene.cut_by(section.plane(whole))?;
        }
        if self.explode != 0.0 {
            scene.explode(whole, self.explode)?;
        }
        Ok(scene)
    }

    /// The first step of [`apply`](Self::apply).
    pub fn without_hidden(&self, whole: &Scene) -> Result<Scene> {
        let mut scene = whole.clone();
        if !(self.hide.is_empty() && self.only.is_empty()) {
            let hide = Patterns::new("hide", &self.hide, whole)?;
            let only = Patterns::new("only", &self.only, whole)?;
            for object in scene.objects_mut() {
                object.visible &= (self.only.is_empty() || only.have(object)) && !hide.have(object);
            }
        }
        Ok(scene)
    }

    /// Sets the patterns to the shorter list that shows just the objects at these indices.
    #[cfg(feature = "viewer")]
    pub fn show_just(&mut self, objects: &[Object], is_shown: impl Fn(usize) -> bool) {
        let shown = (0..objects.len()).filter(|&index| is_shown(index)).count();
        let lists_shown = shown > 0 && 2 * shown < objects.len();
        let (listed, others): (Vec<_>, Vec<_>) =
            (objects.iter().enumerate()).partition(|&(index, _)| is_shown(index) == lists_shown);
        let other_names: HashSet<&str> = others.iter().map(|(_, one)| &*one.name).collect();
        let pattern = |(_, object): (usize, &Object)| {
            let name = &*object.name;
            let is_plain = !(name.is_empty() || has_wildcard(name) || id_in(name).is_some());
            match is_plain && !other_names.contains(name) {
                true => name.to_owned(),
                false => format!("#{}", object.id),
            }
        };
        let mut list: Vec<String> = listed.into_iter().map(pattern).collect();
        list.dedup();
        (self.hide, self.only) = match lists_shown {
            true => (Arc::default(), list.into()),
            false => (list.into(), Arc::default()),
        };
    }
}

fn has_wildcard(pattern: &str) -> bool {
    pattern.contains(['*', '?'])
}

fn id_in(pattern: &str) -> Option<u32> {
    pattern.strip_prefix('#')?.parse().ok()
}

/// One flag's patterns, sorted by kind so that thousands of plain names cost no more than one.
#[derive(Default)]
struct Patterns<'a> {
    ids: HashSet<u32>,
    names: HashSet<&'a str>,
    wildcards: Vec<WildMatch>,
}

impl<'a> Patterns<'a> {
    fn new(flag: &str, texts: &'a [String], scene: &Scene) -> Result<Self> {
        let objects = if texts.is_empty() {
            &[]
        } else {
            scene.objects()
        };
        let ids: HashSet<u32> = objects.iter().map(|object| object.id).collect();
        let names: HashSet<&str> = objects.iter().map(|object| &*object.name).collect();
        let mut patterns = Self::default();
        for text in texts {
            let wildcard = has_wildcard(text).then(|| WildMatch::new(text));
            if let Some(id) = id_in(text).filter(|id| ids.contains(id)) {
                patterns.ids.insert(id);
            } else if let Some(wildcard) =
                wildcard.filter(|wildcard| names.iter().any(|name| wildcard.matches(name)))
            {
                patterns.wildcards.push(wildcard);
            } else if names.contains(&**text) {
                patterns.names.insert(text);
            } else {
                let advice = suggestions(text, scene);
                return Err(Error::Invalid(format!(
                    "--{flag} {text:?} matches no object; {advice}"
                )));
            }
        }
        Ok(patterns)
    }

    fn have(&self, object: &Object) -> bool {
        self.ids.contains(&object.id)
            || self.names.contains(&*object.name)
            || self.wildcards.iter().any(|one| one.matches(&object.name))
    }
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
