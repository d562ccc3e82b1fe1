//! The keys of a drawing file. The file, its items and its bundles are all one kind of table,
//! and each refuses the keys that are not its own.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Deserialize;

use super::placement::{Clip, Steps};
use super::shapes::{Kind, Spacing};
use super::types::{Fault, Key, OneOrList, Pair, Placed};
use crate::course::draw::{
    Align, Canvas, Cap, Closure, Colour, Fill, Join, LineType, Marker, Mask, Pattern, Pen, Style,
    TextClip, TextPath, VerticalAlign,
};
use crate::course::textbook::fill::Connect;
use crate::course::textbook::{Point, Window};

/// Boxed, as a table has few of its many keys.
pub(super) type Given<T> = Option<Box<Key<T>>>;

/// An attribute has the name of the field of [`Style`] that it sets.
macro_rules! table {
    (attributes { $($attribute:ident: $setting:ty,)+ } others { $($key:ident: $type:ty,)+ }) => {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields, expecting = "a table")]
        pub(super) struct Table {
            bundle: Given<String>,
            $($attribute: Given<$setting>,)+
            $(pub $key: Given<$type>,)+
        }

        impl Table {
            /// The keys that it has, but for attributes.
            fn given(&self) -> impl Iterator<Item = (&'static str, &Range<usize>)> {
                [$(self.$key.as_ref().map(|key| (stringify!($key), &key.span))),+].into_iter().flatten()
            }

            fn set_attributes(&self, style: &mut Style, canvas: &Canvas) -> Placed<()> {
                $(if let Some(key) = &self.$attribute {
                    style.$attribute = key.value.clone().into();
                    key.blame(style.validate(&canvas.table))?;
                })+
                Ok(())
            }
        }
    };
}

table! {
    attributes {
        colour: Colour, width: f64, line: LineType, dashes: Vec<f64>,
        cap: Cap, join: Join, miter_limit: f64, pen: Pen, pen_angle: f64, brush: Pattern,
        fill: Fill, fill_colour: Colour, pattern: Pattern,
        hatch_angle: f64, hatch_spacing: f64, hatch_width: f64, marker: Marker, marker_size: f64,
        text_height: f64, text_expansion: f64, text_spacing: f64, text_up: Point,
        text_path: TextPath, text_align: Align, text_vertical_align: VerticalAlign,
        text_clip: TextClip, text_bold: bool, text_italic: bool,
    }
    others {
        // The file's own.
        size: [u32; 2], background: Colour, colours: Vec<Key<Colour>>,
        grey_levels: u32, supersample: u32, mask: OneOrList<Mask, Vec<f64>>,
        bundles: BTreeMap<String, Key<Table>>,
        // Any item's.
        transform: Steps, window: Window, viewport: Window, clip: Clip, repeat: usize, step: Steps,
        // A group's, and those of shapes.
        draw: Vec<Key<Table>>, shape: Kind, points: Vec<Point>, from: Point, to: Point,
        holes: Vec<Key<Vec<Point>>>, corners: Window, centre: Point, radius: Pair, radii: Pair,
        angles: [f64; 2], close: Closure, closed: bool, degree: usize,
        knots: OneOrList<Spacing, f64>, tangents: Vec<Point>, at: Point, text: String,
        seed: Point, connect: Connect, boundary: Colour, depth: u32, generator: Vec<Point>,
    }
}

/// The value of a key, if the table has it.
pub(super) fn value<T: Clone>(given: &Given<T>) -> Option<T> {
    given.as_ref().map(|key| key.value.clone())
}

/// A key that the table must have.
macro_rules! need {
    ($table:ident.$key:ident) => {
        ($table.$key.as_deref())
            .ok_or_else(|| $crate::Error::Data(format!("missing key `{}`", stringify!($key))))?
    };
}
pub(super) use need;

impl Table {
    /// Fails on a key that is no attribute and is in none of the lists. `owner` names the table.
    pub fn only(&self, owner: &str, lists: &[&str]) -> Placed<()> {
        let own = || lists.iter().flat_map(|list| list.split_whitespace());
        match self.given().find(|(key, _)| own().all(|own| own != *key)) {
            Some((key, span)) => {
                let own: String = own().map(|key| format!("{key}, ")).collect();
                let fault = format!("{owner} has no key `{key}`; it takes {own}attributes");
                Err(Fault(crate::Error::Data(fault), Some(span.clone())))
            }
            None => Ok(()),
        }
    }

    /// The inherited style, or the bundle that the table names, with the table's own attributes.
    pub fn style(&self, inherited: &Style, canvas: &Canvas) -> Placed<Style> {
        match &self.bundle {
            Some(name) => self.over(name.blame(canvas.bundle(&name.value))?.clone(), canvas),
            None => self.over(inherited.clone(), canvas),
        }
    }

    /// A style with the table's own attributes.
    pub fn over(&self, mut style: Style, canvas: &Canvas) -> Placed<Style> {
        // What a table says must show, whatever it inherits.
        if self.pattern.is_some() {
            style.fill = Fill::Pattern;
        } else if self.fill_colour.is_some() && style.fill == Fill::Hollow {
            style.fill = Fill::Solid;
        }
        if self.line.is_some() {
            style.dashes.clear();
        }
        if self.dashes.is_some() {
            style.line = LineType::Solid;
        }
        if self.pen.is_some() {
            style.brush = None;
        }
        self.set_attributes(&mut style, canvas).map(|()| style)
    }
}
