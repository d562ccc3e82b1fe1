//! The tree of shapes and groups. It is read whole first, so most faults are found at once.

use super::keys::{Table, need};
use super::placement;
use super::shapes::{Kind, Shape};
use super::types::{Key, Placed};
use crate::course::draw::{Canvas, Style};
use crate::course::textbook::transform::Transform;

/// Repeats within repeats multiply, so what they come to is counted before anything is drawn.
const MAX_SHAPES: usize = 1_000_000;
const MAX_PARTS: usize = 10_000_000;
/// What every item may have, besides attributes.
const KEYS: &str = "transform window viewport clip repeat step";

pub(super) struct Item<'a> {
    source: &'a Key<Table>,
    style: Style,
    repeat: usize,
    step: Transform,
    content: Content<'a>,
    /// With all repeats.
    shapes: usize,
    parts: usize,
}

enum Content<'a> {
    Shape(&'static str, Shape),
    Group(Vec<Item<'a>>),
}

impl<'a> Item<'a> {
    /// Reads a shape or a group. `own` is the keys that the table has as the whole file.
    pub fn read(
        source: &'a Key<Table>,
        own: &str,
        inherited: &Style,
        canvas: &Canvas,
    ) -> Placed<Self> {
        let table = &source.value;
        let style = table.style(inherited, canvas)?;
        let content = match (&table.shape, &table.draw) {
            (Some(kind), _) if own.is_empty() => {
                let Kind(name, keys, read) = kind.value;
                table.only(name, &["shape", keys, KEYS])?;
                Content::Shape(name, read(table)?)
            }
            (_, None) if own.is_empty() => {
                return source.refuse("give this a `shape`, or `draw` to make it a group");
            }
            (_, members) => {
                table.only("a group or a file", &[own, "draw", KEYS])?;
                crate::course::draw::check_room(
                    members.as_ref().map_or(0, |all| 2048 * all.value.len()),
                )?;
                let members = members.iter().flat_map(|members| &members.value);
                let read = |item: &'a Key<Table>| item.blame(Self::read(item, "", &style, canvas));
                Content::Group(members.map(read).collect::<Placed<_>>()?)
            }
        };
        let (repeat, step) = match (&table.repeat, &table.step) {
            (None, None) => (1, Transform::identity()),
            _ => (need!(table.repeat).value, need!(table.step).value.0),
        };
        let (shapes, parts) = match &content {
            Content::Shape(_, shape) => (1, shape.parts),
            Content::Group(members) => members.iter().fold((0, 0), |(shapes, parts), item| {
                (shapes + item.shapes, parts + item.parts)
            }),
        };
        let [shapes, parts] = [shapes.max(1), parts].map(|count| count.saturating_mul(repeat));
        if shapes > MAX_SHAPES || parts > MAX_PARTS {
            return source.refuse(format!(
                "with its repeats this is over the limit of {MAX_SHAPES} shapes, or of \
                 {MAX_PARTS} points, characters and fractal parts"
            ));
        }
        Ok(Self {
            source,
            style,
            repeat,
            step,
            content,
            shapes,
            parts,
        })
    }

    pub fn draw(&self, canvas: &mut Canvas) -> Placed<()> {
        canvas.group(|canvas| Ok(self.source.blame(self.repeat_on(canvas))))?
    }

    fn repeat_on(&self, canvas: &mut Canvas) -> Placed<()> {
        canvas.state.style = self.style.clone();
        placement::apply(&self.source.value, canvas)?;
        for _ in 0..self.repeat {
            match &self.content {
                Content::Shape(_, shape) => (shape.draw)(canvas)?,
                Content::Group(members) => members.iter().try_for_each(|item| item.draw(canvas))?,
            }
            canvas.transform(self.step);
        }
        Ok(())
    }

    /// The shape and the dimension of each fractal in it.
    pub fn fractals(&self) -> Vec<(&'static str, f64)> {
        match &self.content {
            Content::Shape(name, shape) => Vec::from_iter(shape.dimension.map(|d| (*name, d))),
            Content::Group(members) => members.iter().flat_map(Self::fractals).collect(),
        }
    }
}
