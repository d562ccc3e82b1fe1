//! Transforms of space.

use super::{Transform3, compose};
use crate::course::textbook::point::direction;
use crate::course::textbook::scalar::sin_cos;
use crate::course::textbook::{Point3, Scalar, Trace, note};
use crate::{Error, Result};

/// Moves every point by `offset`.
pub fn translate_3d<T: Scalar>(offset: Point3<T>, trace: &mut impl Trace) -> Transform3<T> {
    compose(&[("translate", Transform3::translation(offset))], trace)
}

/// Scales x, y and z by their `factors`, keeping the point `about` still.
pub fn scale_3d<T: Scalar>(
    factors: Point3<T>,
    about: Point3<T>,
    trace: &mut impl Trace,
) -> Transform3<T> {
    around(
        about,
        &[("scale", Transform3::scaling(factors.to_array()))],
        trace,
    )
}

/// Shears from the three reference planes through a point. The factors are xy, xz, yx, yz, zx and
/// zy, where xy is what x gains for each unit of y.
pub fn shear_3d<T: Scalar>(
    factors: [T; 6],
    reference: Point3<T>,
    trace: &mut impl Trace,
) -> Transform3<T> {
    let [xy, xz, yx, yz, zx, zy] = factors;
    let shear = Transform3::linear([[T::ONE, xy, xz], [yx, T::ONE, yz], [zx, zy, T::ONE]]);
    around(reference, &[("shear", shear)], trace)
}

/// Rotates about the line along `axis` through a point, counter-clockwise as seen from the axis's
/// tip. Fails if the axis is zero.
pub fn rotate_3d<T: Scalar>(
    degrees: T,
    axis: Point3<T>,
    through: Point3<T>,
    trace: &mut impl Trace,
) -> Result<Transform3<T>> {
    let unit = direction(axis, "the axis of rotation")?.to_array();
    if let Some(k) = unit.iter().position(|&part| part == T::ONE) {
        let name = ["rotate about x", "rotate about y", "rotate about z"][k];
        let turn = Transform3::turning((k + 1) % 3, (k + 2) % 3, sin_cos(degrees));
        return Ok(around(through, &[(name, turn)], trace));
    }
    let turn = (
        "rotate about z",
        Transform3::turning(0, 1, sin_cos(degrees)),
    );
    Ok(around(through, &seen_along_z(axis, turn), trace))
}

/// Reflects in the plane through a point. Fails if the normal is zero.
pub fn reflect_3d<T: Scalar>(
    normal: Point3<T>,
    through: Point3<T>,
    trace: &mut impl Trace,
) -> Result<Transform3<T>> {
    direction(normal, "the mirror's normal")?;
    let mirror = (
        "reflect in z = 0",
        Transform3::scaling([T::ONE, T::ONE, -T::ONE]),
    );
    Ok(around(through, &seen_along_z(normal, mirror), trace))
}

/// Rotates about the origin so that `vector` points along `with`. Fails if either is zero.
pub fn align<T: Scalar>(
    vector: Point3<T>,
    with: Point3<T>,
    trace: &mut impl Trace,
) -> Result<Transform3<T>> {
    direction(vector, "the vector to align")?;
    direction(with, "the vector to align with")?;
    let ([about_x, about_y], [back_x, back_y]) = (onto_z(vector), onto_z(with));
    let factors = [
        (INTO_XZ, about_x),
        (ONTO_Z, about_y),
        ("rotate about y, away from z", back_y.transposed()),
        ("rotate about x, onto the target", back_x.transposed()),
    ];
    Ok(compose(&factors, trace))
}

/// Takes the first point to the origin, the second onto +z, and any third into the half of the
/// yz plane where y is positive.
pub(crate) fn align_points<T: Scalar>(
    [first, second]: [Point3<T>; 2],
    third: Option<Point3<T>>,
    trace: &mut impl Trace,
) -> Result<Transform3<T>> {
    let line = second - first;
    direction(line, "the line from the first point to the second")?;
    let shadow = Point3::new(line.x, T::ZERO, line.z);
    let heading = shadow
        .unit()
        .unwrap_or(Point3::new(T::ZERO, T::ZERO, T::ONE));
    let about_y = Transform3::turning(2, 0, (-heading.x, heading.z));
    let about_x = Transform3::turning(
        1,
        2,
        (line.y / line.length(), shadow.length() / line.length()),
    );
    let mut factors = vec![
        (
            "translate P1 to the origin",
            Transform3::translation(-first),
        ),
        ("rotate about y, P2 into the yz plane", about_y),
        ("rotate about x, P2 onto the z axis", about_x),
    ];
    if let Some(third) = third.map(|third| third - first) {
        let is_apart = line.cross(third) != Point3::ZERO;
        let aside = about_x
            .apply(about_y.apply(third))
            .xy()
            .unit()
            .filter(|_| is_apart);
        let aside = aside.ok_or_else(|| Error::Invalid("the three points are in a line".into()))?;
        let about_z = Transform3::turning(0, 1, (aside.x, aside.y));
        factors.push(("rotate about z, P3 into the yz plane", about_z));
    }
    Ok(compose(&factors, trace))
}

/// Gives coordinates in the frame at `origin` with unit axes along `axes`. Fails if those lie in
/// one plane.
pub fn frame_3d<T: Scalar>(
    origin: Point3<T>,
    axes: [Point3<T>; 3],
    trace: &mut impl Trace,
) -> Result<Transform3<T>> {
    let [u, v, w] = axes;
    // The unit axes are the columns of the way back. Scaling last keeps the square roots apart.
    let onto_axes = Transform3::linear(axes.map(Point3::to_array))
        .transposed()
        .inverse()
        .ok_or_else(|| Error::Invalid(format!("the axes {u}, {v} and {w} lie in one plane")))?
        .then(Transform3::scaling(axes.map(Point3::length)));
    let factors = [
        (
            "translate the frame to the origin",
            Transform3::translation(-origin),
        ),
        ("turn its axes onto x, y and z", onto_axes),
    ];
    Ok(compose(&factors, trace))
}

/// From view space, where the camera looks down -z with y up, to the world. Fails if the eye is
/// at the target or looks along `up`.
pub fn camera_to_world<T: Scalar>(
    eye: Point3<T>,
    target: Point3<T>,
    up: Point3<T>,
    trace: &mut impl Trace,
) -> Result<Transform3<T>> {
    camera([eye, target, up], ViewSpace::Backward, trace)
}

/// The axes of view space. Books differ; in all of them y is up.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum ViewSpace {
    /// z points back from the scene, and x to the right.
    Backward,
    /// z points at the scene, and x to the right.
    ForwardLeftHanded,
    /// z points at the scene, and x to the left.
    ForwardRightHanded,
}

/// [`camera_to_world`], from any of the view spaces.
pub(crate) fn camera<T: Scalar>(
    [eye, target, up]: [Point3<T>; 3],
    space: ViewSpace,
    trace: &mut impl Trace,
) -> Result<Transform3<T>> {
    let back = direction(eye - target, "the line from the eye to the target")?;
    let right = up.cross(eye - target).unit().ok_or_else(|| {
        Error::Invalid(format!(
            "the up vector {up} is zero or along the line of sight"
        ))
    })?;
    let v = back.cross(right);
    let (u, n, [for_n, for_u, for_v, looks]) = match space {
        ViewSpace::Backward => (
            right,
            back,
            ["eye - target", "up × n", "n × u", "-z, with right"],
        ),
        ViewSpace::ForwardLeftHanded => (
            right,
            -back,
            ["target - eye", "n × up", "u × n", "+z, with left"],
        ),
        ViewSpace::ForwardRightHanded => (
            -right,
            -back,
            ["target - eye", "up × n", "n × u", "+z, with right"],
        ),
    };
    note!(trace, "n = unit({for_n}) = {n}");
    note!(trace, "u = unit({for_u}) = {u}");
    note!(trace, "v = {for_v} = {v}");
    note!(trace, "The camera looks along {looks}-handed axes");
    let factors = [
        (
            "turn x, y and z onto u, v and n",
            Transform3::linear([u, v, n].map(Point3::to_array)).transposed(),
        ),
        ("translate to the eye", Transform3::translation(eye)),
    ];
    Ok(compose(&factors, trace))
}

const INTO_XZ: &str = "rotate about x, into the xz plane";
const ONTO_Z: &str = "rotate about y, onto the z axis";

/// The rotations about x and then y that take a non-zero vector to +z.
fn onto_z<T: Scalar>(vector: Point3<T>) -> [Transform3<T>; 2] {
    let Point3 { x, y, z } = vector;
    let (shadow, length) = ((y * y + z * z).sqrt(), vector.length());
    let about_x = if shadow == T::ZERO {
        (T::ZERO, T::ONE)
    } else {
        (y / shadow, z / shadow)
    };
    [
        Transform3::turning(1, 2, about_x),
        Transform3::turning(2, 0, (-x / length, shadow / length)),
    ]
}

type Factor<T> = (&'static str, Transform3<T>);

/// Turns `vector` onto z, applies `inner` there, and turns back.
fn seen_along_z<T: Scalar>(vector: Point3<T>, inner: Factor<T>) -> [Factor<T>; 5] {
    let [about_x, about_y] = onto_z(vector);
    [
        (INTO_XZ, about_x),
        (ONTO_Z, about_y),
        inner,
        ("rotate back about y", about_y.transposed()),
        ("rotate back about x", about_x.transposed()),
    ]
}

fn around<T: Scalar>(
    fixed: Point3<T>,
    inner: &[Factor<T>],
    trace: &mut impl Trace,
) -> Transform3<T> {
    if fixed == Point3::ZERO {
        return compose(inner, trace);
    }
    let there = (
        "translate the fixed point to the origin",
        Transform3::translation(-fixed),
    );
    let back = ("translate back", Transform3::translation(fixed));
    compose(&[&[there], inner, &[back]].concat(), trace)
}
