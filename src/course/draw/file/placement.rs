//! The keys that say where an item goes: transforms, window and viewport, and clipping.

use super::value::{Table, Value};
use crate::Result;
use crate::course::draw::Canvas;
use crate::course::textbook::clip_polygon::Keep;
use crate::course::textbook::transform::{self, Transform};
use crate::course::textbook::{Point, Polygon, Untraced, Window};

pub(super) const KEYS: &[&str] = &["transform", "window", "viewport", "clip"];
const STEPS: &[&str] = &["translate", "rotate", "scale", "shear", "reflect", "matrix"];
/// Each pair of a region's edges is checked for crossing.
const MAX_CLIP_CORNERS: usize = 4096;

pub(super) struct Placement<'a> {
    transform: Transform,
    window: Option<Window>,
    viewport: Option<Window>,
    clip: Option<(Value<'a>, Region, Keep)>,
    source: Value<'a>,
}

enum Region {
    Polygon(Polygon),
    Ellipse(Point, Point),
}

impl<'a> Placement<'a> {
    pub fn read(table: Table<'a>) -> Result<Self> {
        Ok(Self {
            transform: (table.maybe("transform", steps)?).unwrap_or_else(Transform::identity),
            window: table.maybe("window", Value::rectangle)?,
            viewport: table.maybe("viewport", Value::rectangle)?,
            clip: table.maybe("clip", clip)?,
            source: table.whole,
        })
    }

    pub fn apply(&self, canvas: &mut Canvas) -> Result<()> {
        canvas.transform(self.transform);
        // Either one alone stands with the window in force.
        if self.window.or(self.viewport).is_some() {
            let [window, viewport] =
                [self.window, self.viewport].map(|w| w.unwrap_or(canvas.window()));
            self.source.blame(canvas.view(&window, &viewport))?;
        }
        let Some((source, region, keep)) = &self.clip else {
            return Ok(());
        };
        source.blame(match region {
            Region::Polygon(polygon) => canvas.clip(polygon, *keep),
            Region::Ellipse(centre, radii) => canvas.clip_ellipse(*centre, *radii, *keep),
        })
    }
}

/// One step, or several that are applied in the order written.
pub(super) fn steps(value: Value) -> Result<Transform> {
    if !value.is_array() {
        return step(value);
    }
    let steps = value.list(step)?.into_iter();
    Ok(steps.fold(Transform::identity(), Transform::then))
}

fn step(value: Value) -> Result<Transform> {
    let table = value.table()?.only(&[STEPS, &["about"]])?;
    let (kind, amount) = one_of(table, STEPS)?;
    if !matches!(kind, "rotate" | "scale" | "shear") {
        table.only(&[&[kind]])?;
    }
    let about = table.maybe("about", Value::point)?.unwrap_or_default();
    Ok(match kind {
        "translate" => transform::translate(amount.point()?, &mut Untraced),
        "rotate" => transform::rotate(amount.number()?, about, &mut Untraced),
        "scale" => transform::scale(amount.pair()?, about, &mut Untraced),
        "shear" => transform::shear(amount.point()?, about, &mut Untraced),
        "reflect" => {
            let [a, b] = amount.two_points()?;
            amount.blame(transform::reflect(a, b, &mut Untraced))?
        }
        _ => {
            let row = |row: Value| row.array("3 numbers", Value::number);
            let [x, y] = amount.array("2 rows of 3 numbers", row)?;
            let rows = [x, y, [0.0, 0.0, 1.0]];
            Transform { rows }
        }
    })
}

fn clip(value: Value<'_>) -> Result<(Value<'_>, Region, Keep)> {
    const KINDS: &[&str] = &["rectangle", "polygon", "radius", "radii"];
    let table = value.table()?.only(&[KINDS, &["centre", "keep"]])?;
    let (kind, size) = one_of(table, KINDS)?;
    if matches!(kind, "rectangle" | "polygon") {
        table.only(&[&[kind, "keep"]])?;
    }
    let region = match kind {
        "rectangle" => Region::Polygon(size.rectangle()?.into()),
        "polygon" => {
            let corners = size.points()?;
            if corners.len() > MAX_CLIP_CORNERS {
                let limit = format!("a clip region has at most {MAX_CLIP_CORNERS} corners");
                return Err(size.error(limit));
            }
            Region::Polygon(size.blame(Polygon::new(corners))?)
        }
        _ => Region::Ellipse(table.need("centre")?.point()?, size.pair()?),
    };
    let keep = table.maybe("keep", Value::choice)?.unwrap_or_default();
    Ok((value, region, keep))
}

/// The one of these keys that the table has.
pub(super) fn one_of<'a>(
    table: Table<'a>,
    keys: &[&'static str],
) -> Result<(&'static str, Value<'a>)> {
    let mut given = keys.iter().filter_map(|&key| Some((key, table.get(key)?)));
    match (given.next(), given.next()) {
        (Some(only), None) => Ok(only),
        _ => Err((table.whole).error(format!("give exactly one of {} here", keys.join(", ")))),
    }
}
