//! Transforms of the plane.

use super::{Transform, compose};
use crate::course::textbook::scalar::sin_cos;
use crate::course::textbook::{Point, Scalar, Trace, Window};
use crate::{Error, Result};

/// Moves every point by `offset`.
pub fn translate<T: Scalar>(offset: Point<T>, trace: &mut impl Trace) -> Transform<T> {
    compose(&[("translate", Transform::translation(offset))], trace)
}

/// Scales x and y by their `factors`, keeping the point `about` still.
pub fn scale<T: Scalar>(
    factors: Point<T>,
    about: Point<T>,
    trace: &mut impl Trace,
) -> Transform<T> {
    around(
        about,
        "scale",
        Transform::scaling(factors.to_array()),
        trace,
    )
}

/// Rotates counter-clockwise about a point.
pub fn rotate<T: Scalar>(degrees: T, about: Point<T>, trace: &mut impl Trace) -> Transform<T> {
    around(
        about,
        "rotate",
        Transform::turning(0, 1, sin_cos(degrees)),
        trace,
    )
}

/// Shears from the two reference lines through a point: x gains `factors.x` × (y - `reference.y`),
/// and y gains `factors.y` × (x - `reference.x`).
pub fn shear<T: Scalar>(
    factors: Point<T>,
    reference: Point<T>,
    trace: &mut impl Trace,
) -> Transform<T> {
    let shear = Transform::linear([[T::ONE, factors.x], [factors.y, T::ONE]]);
    around(reference, "shear", shear, trace)
}

/// Reflects in the line through two points. Fails if they are the same.
pub fn reflect<T: Scalar>(
    a: Point<T>,
    b: Point<T>,
    trace: &mut impl Trace,
) -> Result<Transform<T>> {
    let along = (b - a).unit().ok_or_else(|| {
        Error::Invalid(format!(
            "a mirror line needs two different points, but both are {a}"
        ))
    })?;
    let onto_axis = Transform::turning(0, 1, (-along.y, along.x));
    let factors = [
        (
            "translate the line to the origin",
            Transform::translation(-a),
        ),
        ("rotate it onto the x axis", onto_axis),
        (
            "reflect in the x axis",
            Transform::scaling([T::ONE, -T::ONE]),
        ),
        ("rotate back", onto_axis.transposed()),
        ("translate back", Transform::translation(a)),
    ];
    Ok(compose(&factors, trace))
}

/// Gives coordinates in the frame at `origin` with unit axes along `axes`. Fails if those are
/// zero or parallel.
pub fn frame<T: Scalar>(
    origin: Point<T>,
    axes: [Point<T>; 2],
    trace: &mut impl Trace,
) -> Result<Transform<T>> {
    let [u, v] = axes;
    // The unit axes are the columns of the way back. Scaling last keeps the square roots apart.
    let onto_axes = Transform::linear([u.to_array(), v.to_array()])
        .transposed()
        .inverse()
        .ok_or_else(|| Error::Invalid(format!("the axes {u} and {v} do not span the plane")))?
        .then(Transform::scaling(axes.map(Point::length)));
    let factors = [
        (
            "translate the frame to the origin",
            Transform::translation(-origin),
        ),
        ("turn its axes onto x and y", onto_axes),
    ];
    Ok(compose(&factors, trace))
}

/// Maps the window's corners to the viewport's.
pub fn window_to_viewport<T: Scalar>(
    window: &Window<T>,
    viewport: &Window<T>,
    trace: &mut impl Trace,
) -> Transform<T> {
    let (from, to) = (window.max - window.min, viewport.max - viewport.min);
    let factors = [
        (
            "translate the window to the origin",
            Transform::translation(-window.min),
        ),
        (
            "scale it to the viewport's size",
            Transform::scaling([to.x / from.x, to.y / from.y]),
        ),
        (
            "translate it to the viewport",
            Transform::translation(viewport.min),
        ),
    ];
    compose(&factors, trace)
}

/// Maps normalised device coordinates, 0 to 1, to the pixels 0 to `size` - 1 of a device, whose
/// rows may be numbered from the top.
pub fn to_device<T: Scalar>(
    size: Point<T>,
    rows_from_top: bool,
    trace: &mut impl Trace,
) -> Transform<T> {
    let last = size.map(|side| side - T::ONE);
    let flip = if rows_from_top {
        Transform::scaling([T::ONE, -T::ONE])
            .then(Transform::translation(Point::new(T::ZERO, last.y)))
    } else {
        Transform::identity()
    };
    let factors = [
        (
            "scale to the last pixel",
            Transform::scaling(last.to_array()),
        ),
        ("number the rows from the top", flip),
    ];
    compose(&factors, trace)
}

fn around<T: Scalar>(
    fixed: Point<T>,
    name: &str,
    inner: Transform<T>,
    trace: &mut impl Trace,
) -> Transform<T> {
    if fixed == Point::ZERO {
        return compose(&[(name, inner)], trace);
    }
    let factors = [
        (
            "translate the fixed point to the origin",
            Transform::translation(-fixed),
        ),
        (name, inner),
        ("translate back", Transform::translation(fixed)),
    ];
    compose(&factors, trace)
}
