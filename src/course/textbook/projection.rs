//! Projections of space onto a plane, as homogeneous matrices. Those that are given no plane land
//! on z = 0, seen from +z.

use std::array::from_fn;

use super::point::direction;
use super::scalar::sin_cos;
use super::transform::{Transform3, compose};
use super::{Plane, Point3, Scalar, Trace, note, step};
use crate::Result;
use crate::base::error::require;
use crate::base::named::named_enum;

named_enum! {
    /// The side from which an orthographic projection looks.
    pub enum View as "view" {
        /// From +z.
        Front = "front",
        /// From -z.
        Back = "back",
        /// From +x.
        Right = "right" | "side",
        /// From -x.
        Left = "left",
        /// From +y.
        Top = "top",
        /// From -y.
        Bottom = "bottom",
    }
}

/// A projection. Each constructor reports the factors of its matrix, the first applied first.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Projection<T = f64> {
    matrix: Transform3<T>,
    angles: Option<[f64; 2]>,
}

impl<T: Scalar> Projection<T> {
    /// Looks along an axis.
    pub fn orthographic(view: View, trace: &mut impl Trace) -> Self {
        let (turn, tilt) = match view {
            View::Front => (0, 0),
            View::Back => (180, 0),
            View::Right => (-90, 0),
            View::Left => (90, 0),
            View::Top => (0, 90),
            View::Bottom => (0, -90),
        };
        Self::axonometric(T::from(turn), T::from(tilt), trace)
    }

    /// Turns about y, tilts about x, and drops z. Most angles give a trimetric projection, in
    /// which each axis is shortened differently.
    pub fn axonometric(turn: T, tilt: T, trace: &mut impl Trace) -> Self {
        Self::turned(sin_cos(turn), sin_cos(tilt), trace)
    }

    /// The axonometric projection that shortens all three axes alike.
    pub fn isometric(trace: &mut impl Trace) -> Self {
        note!(
            trace,
            "The squares of the three axes' lengths add up to 2, so each length f is √(2/3)"
        );
        Self::with_equal_x_and_y(T::from(2) / T::from(3), trace)
    }

    /// The axonometric projection that shortens z to `ratio`, and x and y alike. Fails unless the
    /// ratio is above 0 and at most 1.
    pub fn dimetric(ratio: T, trace: &mut impl Trace) -> Result<Self> {
        require!(
            T::ZERO < ratio && ratio <= T::ONE,
            "a dimetric projection shortens z to above 0 and at most 1, not to {ratio}"
        );
        note!(trace, "z is to shorten to f = {ratio}, and x and y alike");
        Ok(Self::with_equal_x_and_y(ratio * ratio, trace))
    }

    fn with_equal_x_and_y(z_squared: T, trace: &mut impl Trace) -> Self {
        let squares = [z_squared / (T::from(2) - z_squared), z_squared / T::from(2)];
        note!(
            trace,
            "sin²(turn) = f²/(2 - f²) = {} and sin²(tilt) = f²/2 = {}",
            squares[0],
            squares[1]
        );
        let [turn, tilt] = squares.map(|square| (square.sqrt(), (T::ONE - square).sqrt()));
        Self::turned(turn, tilt, trace)
    }

    fn turned(turn: (T, T), tilt: (T, T), trace: &mut impl Trace) -> Self {
        let factors = [
            ("turn about y", Transform3::turning(2, 0, turn)),
            ("tilt about x", Transform3::turning(1, 2, tilt)),
            Self::flatten(),
        ];
        let degrees = |(sin, cos): (T, T)| libm::atan2(sin.to_f64(), cos.to_f64()).to_degrees();
        Self {
            matrix: compose(&factors, trace),
            angles: Some([turn, tilt].map(degrees)),
        }
    }

    /// Keeps x and y, and draws a unit of z as `length` at an angle to the x axis. A length of 1
    /// is the cavalier projection, and 1/2 the cabinet.
    pub fn oblique(length: T, degrees: T, trace: &mut impl Trace) -> Self {
        note!(
            trace,
            "x gains z·L cos φ and y gains z·L sin φ, with L = {length} and φ = {degrees}°"
        );
        let (sin, cos) = sin_cos(degrees);
        let mut shear = Transform3::identity();
        [shear.rows[0][2], shear.rows[1][2]] = [length * cos, length * sin];
        Self::new(compose(&[("shear along z", shear), Self::flatten()], trace))
    }

    /// Along any direction onto any plane. Fails if the direction is zero or lies in the plane.
    pub fn parallel(along: Point3<T>, onto: &Plane<T>, trace: &mut impl Trace) -> Result<Self> {
        direction(along, "the direction of projection")?;
        let approach = onto.normal.dot(along);
        require!(
            approach != T::ZERO,
            "the direction {along} is parallel to the plane {onto}, and never meets it"
        );
        note!(
            trace,
            "p goes to p - v(n·p - d)/(n·v), with v = {along}, n = {} and d = {}",
            onto.normal,
            onto.offset
        );
        Ok(Self::new(Self::through(along, T::ZERO, onto, trace)))
    }

    /// From any centre onto any plane. Fails if the centre is on the plane.
    ///
    /// A point's w is its distance in front of the eye, where the plane is at 1.
    pub fn perspective(centre: Point3<T>, onto: &Plane<T>, trace: &mut impl Trace) -> Result<Self> {
        require!(
            onto.height(centre) != T::ZERO,
            "the centre of projection {centre} is on the plane {onto}"
        );
        note!(
            trace,
            "p goes to (p - c·h)/(1 - h), where h = (n·p - d)/(n·c - d)"
        );
        note!(
            trace,
            "c = {centre}, n = {} and d = {}",
            onto.normal,
            onto.offset
        );
        Ok(Self::new(Self::through(centre, T::ONE, onto, trace)))
    }

    /// Subtracts from each point the multiple of a homogeneous centre that lands it on the plane.
    /// A centre with w = 0 is a direction.
    fn through(centre: Point3<T>, w: T, plane: &Plane<T>, trace: &mut impl Trace) -> Transform3<T> {
        let Plane { normal, offset } = *plane;
        let column = [centre.x, centre.y, centre.z, w];
        let row = [normal.x, normal.y, normal.z, -offset];
        let height = normal.dot(centre) - offset * w;
        let identity = Transform3::<T>::identity().rows;
        let rows = from_fn(|i| from_fn(|j| identity[i][j] - column[i] * row[j] / height));
        step!(trace, "operation" => "project", "matrix" => Transform3 { rows });
        Transform3 { rows }
    }

    fn new(matrix: Transform3<T>) -> Self {
        Self {
            matrix,
            angles: None,
        }
    }

    fn flatten() -> (&'static str, Transform3<T>) {
        ("drop z", Transform3::scaling([T::ONE, T::ONE, T::ZERO]))
    }

    /// The whole matrix.
    pub fn matrix(&self) -> Transform3<T> {
        self.matrix
    }

    /// The turn and the tilt of an axonometric projection, in degrees.
    pub fn angles(&self) -> Option<[f64; 2]> {
        self.angles
    }

    /// Where a point lands. Fails if it is on the eye's plane, which is through the centre of a
    /// perspective projection and parallel to the picture. A point behind that lands upside down.
    pub fn apply(&self, point: Point3<T>, trace: &mut impl Trace) -> Result<Point3<T>> {
        let [x, y, z, w] = self.matrix.times([point.x, point.y, point.z, T::ONE]);
        require!(
            w != T::ZERO,
            "{point} is on the eye's plane: its line of sight never meets the picture"
        );
        let product = Point3::new(x, y, z);
        step!(trace, "point" => point, "product" => product, "w" => w, "image" => product / w);
        Ok(product / w)
    }

    /// Where the images of all lines along a direction meet, unless they stay parallel.
    pub fn vanishing_point(&self, along: Point3<T>) -> Option<Point3<T>> {
        let [x, y, z, w] = self.matrix.times([along.x, along.y, along.z, T::ZERO]);
        (w != T::ZERO).then(|| Point3::new(x, y, z) / w)
    }

    /// The length of the image of each axis's unit. A perspective projection has none.
    pub fn foreshortening(&self) -> Option<Point3<T>> {
        let rows = self.matrix.rows;
        let length = |axis: usize| Point3::from(from_fn(|i| rows[i][axis])).length();
        (rows[3][..3] == [T::ZERO; 3]).then(|| from_fn(length).into())
    }
}
