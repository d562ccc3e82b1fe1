//! The tree of shapes and groups. It is read whole first, so most faults are found at once.

use super::attributes;
use super::placement::{self, Placement};
use super::shapes::{KINDS, Kind, Shape};
use super::value::{Table, Value};
use crate::Result;
use crate::course::draw::{Canvas, Style};
use crate::course::textbook::transform::Transform;

/// Repeats within repeats multiply, so what they come to is counted before anything is drawn.
const MAX_SHAPES: usize = 1_000_000;
const MAX_PARTS: usize = 10_000_000;
const REPEAT_KEYS: &[&str] = &["repeat", "step"];

pub(super) struct Item<'a> {
    source: Value<'a>,
    style: Style,
    placement: Placement<'a>,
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

/// Fails on any key but `own` and those that every item may have.
pub(super) fn check_keys<'a>(table: Table<'a>, own: &[&str]) -> Result<Table<'a>> {
    table.only(&[own, placement::KEYS, REPEAT_KEYS, attributes::KEYS])
}

impl<'a> Item<'a> {
    /// Reads a table whose keys have been checked: a shape of this kind, or else a group.
    pub fn read(
        table: Table<'a>,
        kind: Option<&Kind>,
        inherited: &Style,
        canvas: &Canvas,
    ) -> Result<Self> {
        let style = attributes::style(table, inherited, canvas)?;
        let content = match kind {
            Some(Kind(name, _, read)) => Content::Shape(name, read(table)?),
            None => {
                let members =
                    |list: Value<'a>| list.list(|item| Self::member(item, &style, canvas));
                Content::Group(table.maybe("draw", members)?.unwrap_or_default())
            }
        };
        let (repeat, step) = match table.get("repeat").or(table.get("step")) {
            Some(_) => (
                table.need("repeat")?.plain()?,
                placement::steps(table.need("step")?)?,
            ),
            None => (1, Transform::identity()),
        };
        let (shapes, parts) = match &content {
            Content::Shape(_, shape) => (1, shape.parts),
            Content::Group(members) => members.iter().fold((0, 0), |(shapes, parts), item| {
                (shapes + item.shapes, parts + item.parts)
            }),
        };
        let [shapes, parts] = [shapes.max(1), parts].map(|count| count.saturating_mul(repeat));
        if shapes > MAX_SHAPES || parts > MAX_PARTS {
            return Err(table.whole.error(format!(
                "with its repeats this is over the limit of {MAX_SHAPES} shapes, or of \
                 {MAX_PARTS} points, characters and fractal parts"
            )));
        }
        Ok(Self {
            source: table.whole,
            placement: Placement::read(table)?,
            style,
            repeat,
            step,
            content,
            shapes,
            parts,
        })
    }

    fn member(value: Value<'a>, inherited: &Style, canvas: &Canvas) -> Result<Self> {
        let table = value.table()?;
        let kind = table.maybe("shape", Kind::named)?;
        match kind {
            Some(kind) => check_keys(table, &[kind.1, &["shape"]].concat())?,
            None if table.get("draw").is_some() => check_keys(table, &["draw"])?,
            None => {
                // One of the two may be there, misspelt.
                let of_shapes = KINDS.iter().flat_map(|kind| kind.1.iter().copied());
                check_keys(
                    table,
                    &Vec::from_iter(["shape", "draw"].into_iter().chain(of_shapes)),
                )?;
                return Err(value.error("give this a `shape`, or `draw` to make it a group"));
            }
        };
        Self::read(table, kind, inherited, canvas)
    }

    pub fn draw(&self, canvas: &mut Canvas) -> Result<()> {
        canvas.group(|canvas| {
            canvas.state.style = self.style.clone();
            self.placement.apply(canvas)?;
            for _ in 0..self.repeat {
                match &self.content {
                    Content::Shape(_, shape) => self.source.blame((shape.draw)(canvas))?,
                    Content::Group(members) => {
                        members.iter().try_for_each(|member| member.draw(canvas))?;
                    }
                }
                canvas.transform(self.step);
            }
            Ok(())
        })
    }

    /// The shape and the dimension of each fractal in it.
    pub fn fractals(&self) -> Vec<(&'static str, f64)> {
        match &self.content {
            Content::Shape(name, shape) => Vec::from_iter(shape.dimension.map(|d| (*name, d))),
            Content::Group(members) => members.iter().flat_map(Self::fractals).collect(),
        }
    }
}
