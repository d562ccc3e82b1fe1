//! From the words of course notes to those of [`operations`](super::operations): `Rotate by 45°
//! clockwise around the origin`, `reflection about the x-axis`, `scale sx=2, sy=3`.

use crate::course::lessons::input;
use crate::course::textbook::{Number, Scalar};
use crate::{Error, Result};

/// Words that say nothing here.
const FILLERS: &str = "then and by the a an of to angle line plane point points vector factor \
    factors unit units followed respect direction fixed pivot passing";

/// What each word stands for: in any operation, or in one alone.
#[rustfmt::skip]
const SYNONYMS: [(&str, &str, &str); 13] = [
    ("", "translate", "translation move shift"),
    ("", "scale", "scaling magnify"),
    ("", "rotate", "rotation turn"),
    ("", "reflect", "reflection mirror flip"),
    ("", "shear", "shearing"),
    ("rotate", "clockwise", "cw"),
    ("rotate", "counterclockwise", "counter-clockwise anticlockwise anti-clockwise ccw acw"),
    ("rotate", "about", "around at wrt w.r.t. with"),
    ("scale", "about", "around at from wrt w.r.t. with"),
    ("shear", "about", "around from wrt w.r.t. with relative"),
    ("reflect", "in", "about across over on along around wrt w.r.t. with"),
    ("align", "with", "onto along"),
    ("camera", "looking", "along"),
];

/// The words that a typed word stands for, within the operation that `verb` began.
pub(super) fn plain_words(typed: &str, verb: &str) -> Vec<String> {
    let word = typed.to_lowercase();
    let bare = word.trim_end_matches([',', ';']);
    if FILLERS.split_whitespace().any(|filler| filler == bare) {
        return Vec::new();
    }
    let is_meant = |(only, plain, others): &&(&str, &str, &str)| {
        ["", verb].contains(only)
            && (bare == *plain || others.split(' ').any(|other| other == bare))
    };
    match (SYNONYMS.iter().find(is_meant), bare.split_once('-')) {
        (Some((_, plain, _)), _) => vec![(*plain).into()],
        (_, Some((axis @ ("x" | "y"), "shear"))) => vec!["shear".into(), axis.into()],
        (_, Some((axes, "plane" | "direction"))) => vec![axes.into()],
        (_, Some((axis, "axis"))) => vec![axis.into(), "axis".into()],
        _ => vec![word],
    }
}

/// The point, line or plane that a name stands for, in a space of so many axes.
pub(super) fn named_place(text: &str, axes: usize) -> &str {
    match (text.trim_end_matches("axis").trim(), axes) {
        ("origin", 2) => "0,0",
        ("origin", _) => "0,0,0",
        ("x", 2) | ("xz" | "zx", _) => "y=0",
        ("y", 2) | ("yz" | "zy", _) => "x=0",
        ("xy" | "yx", _) => "z=0",
        _ => text,
    }
}

/// A number for each axis, from `2,3`, `sx=2 sy=3`, `2 along x` or `3 right 1 down`. An axis that
/// is not named gets `usual`. `None` if no axis is named.
pub(super) fn by_axis<const N: usize>(text: &str, usual: Number) -> Result<Option<[Number; N]>> {
    let (mut axes, mut amounts) = (Vec::new(), Vec::new());
    let words = text.split(|letter: char| letter.is_whitespace() || ",=_".contains(letter));
    for word in words.filter(|word| !["", "in", "along", "axis"].contains(word)) {
        let ways = [("x", "right", "left"), ("y", "up", "down"), ("z", "z", "")];
        let is_axis = |&(axis, forward, back): &(&str, &str, &str)| {
            let name = word
                .strip_suffix(axis)
                .is_some_and(|before| ["", "t", "d", "s", "sh"].contains(&before));
            name || [forward, back].contains(&word)
        };
        match ways.iter().position(is_axis) {
            Some(axis) => axes.push((
                axis,
                if word == ways[axis].2 {
                    -Number::ONE
                } else {
                    Number::ONE
                },
            )),
            None => amounts.push(word),
        }
    }
    let mut all = [usual; N];
    if axes.is_empty() {
        return Ok(None);
    } else if axes.len() != amounts.len() {
        return Err(Error::Invalid(
            "give one number for each axis that is named".into(),
        ));
    }
    for ((axis, sign), amount) in axes.into_iter().zip(amounts) {
        *all.get_mut(axis)
            .ok_or_else(|| Error::Invalid("the plane has no z".into()))? =
            sign * input::number(amount)?;
    }
    Ok(Some(all))
}
