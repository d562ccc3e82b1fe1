//! The keys that say where an item goes: transforms, window and viewport, and clipping.

use serde::Deserialize;

use super::keys::{Given, Table, need, value};
use super::types::{Key, OneOrList, Pair, Placed, Stored, stored};
use crate::base::error::require;
use crate::course::draw::Canvas;
use crate::course::textbook::clip_polygon::Keep;
use crate::course::textbook::transform::{self, Transform};
use crate::course::textbook::{Point, Polygon, Untraced, Window};
use crate::{Error, Result};

/// Each pair of a region's edges is checked for crossing.
const MAX_CLIP_CORNERS: usize = 4096;

pub(super) fn apply(table: &Table, canvas: &mut Canvas) -> Placed<()> {
    canvas.transform(value(&table.transform).map_or(Transform::identity(), |steps| steps.0));
    // Either one alone stands with the window in force.
    let given = [&table.window, &table.viewport].map(value);
    if given != [None; 2] {
        let [window, viewport] = given.map(|given| given.unwrap_or(canvas.window()));
        canvas.view(&window, &viewport)?;
    }
    let Some(clip) = &table.clip else {
        return Ok(());
    };
    clip.blame(match clip.value {
        Clip::Polygon(ref polygon, keep) => canvas.clip(polygon, keep),
        Clip::Ellipse(centre, radii, keep) => canvas.clip_ellipse(centre, radii, keep),
    })
}

/// One step, or several that are applied in the order written.
#[derive(Clone, Copy)]
pub(super) struct Steps(pub Transform);

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a step, such as { rotate = 30 }")]
pub(super) struct Step {
    translate: Given<Point>,
    rotate: Given<f64>,
    scale: Given<Pair>,
    shear: Given<Point>,
    reflect: Given<[Point; 2]>,
    matrix: Given<[[f64; 3]; 2]>,
    about: Given<Point>,
}

pub(super) enum Clip {
    Polygon(Polygon, Keep),
    Ellipse(Point, Point, Keep),
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table")]
pub(super) struct Region {
    rectangle: Given<Window>,
    polygon: Given<Polygon>,
    radius: Given<Pair>,
    radii: Given<Pair>,
    centre: Given<Point>,
    #[serde(default)]
    keep: Keep,
}

stored! {
    impl for Steps = |raw: OneOrList<Step, Key<Transform>>| Ok(Steps(match raw {
        OneOrList::One(step) => Transform::from_raw(step)?,
        OneOrList::List(steps) => steps.iter().fold(Transform::identity(), |all, step| all.then(step.value)),
    }));
    impl for Transform = |step: Step| step.transform();
    impl for Clip = |region: Region| region.clip();
    impl for Polygon = |corners: Vec<Key<Point>>| {
        require!(corners.len() <= MAX_CLIP_CORNERS, "a clip region has at most {MAX_CLIP_CORNERS} corners");
        Polygon::new(Vec::from_raw(corners)?)
    };
}

impl Step {
    fn transform(self) -> Result<Transform> {
        require!(
            self.about.is_none()
                || self.rotate.is_some()
                || self.scale.is_some()
                || self.shear.is_some(),
            "only rotate, scale and shear take `about`"
        );
        let (about, trace) = (value(&self.about).unwrap_or_default(), &mut Untraced);
        let mirror = value(&self.reflect).map(|[a, b]| transform::reflect(a, b, trace));
        let given = [
            value(&self.translate).map(Transform::translation),
            value(&self.rotate).map(|angle| transform::rotate(angle, about, trace)),
            value(&self.scale).map(|factors| transform::scale(factors.0, about, trace)),
            value(&self.shear).map(|factors| transform::shear(factors, about, trace)),
            mirror.transpose()?,
            value(&self.matrix).map(|[x, y]| Transform {
                rows: [x, y, [0.0, 0.0, 1.0]],
            }),
        ];
        one_of(given, "translate, rotate, scale, shear, reflect, matrix")
    }
}

impl Region {
    fn clip(self) -> Result<Clip> {
        let polygon = |polygon: Polygon| {
            require!(
                self.centre.is_none(),
                "only `radius` and `radii` take a `centre`"
            );
            Ok(Clip::Polygon(polygon, self.keep))
        };
        let ellipse = |radii: Pair| Ok(Clip::Ellipse(need!(self.centre).value, radii.0, self.keep));
        let given = [
            value(&self.rectangle).map(Polygon::from).map(polygon),
            value(&self.polygon).map(polygon),
            value(&self.radius).map(ellipse),
            value(&self.radii).map(ellipse),
        ];
        one_of(given, "rectangle, polygon, radius, radii")?
    }
}

/// The value of the one of these keys that is given.
pub(super) fn one_of<T, const N: usize>(values: [Option<T>; N], keys: &str) -> Result<T> {
    let mut given = values.into_iter().flatten();
    let only = given.next().filter(|_| given.next().is_none());
    only.ok_or_else(|| Error::Data(format!("give exactly one of {keys} here")))
}
