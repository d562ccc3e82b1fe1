//! Space on a flat plot: a trimetric view with y up and z toward the reader.

use super::{Ink, Paper, Plot, Shape};
use crate::course::textbook::projection::Projection;
use crate::course::textbook::{Number, Point, Point3, Scalar, Untraced};

pub(crate) fn place(at: Point3) -> Point {
    // At these angles no edge or diagonal of a cube hides another.
    let view = Projection::axonometric(-28.0, 18.0, &mut Untraced);
    view.matrix().apply(at).xy()
}

pub(crate) fn at(point: Point3<Number>) -> Point {
    place(point.map(Scalar::to_f64))
}

/// A plot with the three axes on it, as long as these points need.
pub(crate) fn with_axes(points: &[Point3<Number>]) -> Plot {
    let reach = |axis: usize| {
        let along = points.iter().map(|point| point.to_array()[axis].to_f64());
        along.fold([0.0f64; 2], |[low, high], at| [low.min(at), high.max(at)])
    };
    let longest = (0..3).flat_map(reach).map(f64::abs).fold(0.0, f64::max);
    let longest = if longest > 0.0 { longest } else { 1.0 };
    let mut plot = Plot::new(Paper::Blank);
    for (axis, name) in ["x", "y", "z"].into_iter().enumerate() {
        let [low, high] = reach(axis);
        let [tail, tip] = [low, (high + 0.15 * longest).max(0.5 * longest)].map(|distance| {
            place(std::array::from_fn(|other| if other == axis { distance } else { 0.0 }).into())
        });
        plot.add(Ink::Faint, Shape::Arrow([tail, tip]));
        plot.add(Ink::Faint, Shape::Label(tip, name.into()));
    }
    plot
}

/// The twelve edges of the upright box between two corners, each with the axis that it runs along.
pub(crate) fn box_edges<T: Copy>(corners: [Point3<T>; 2]) -> Vec<(usize, [Point3<T>; 2])> {
    let corner = |bits: usize| {
        Point3::from(std::array::from_fn(|axis| {
            corners[bits >> axis & 1].to_array()[axis]
        }))
    };
    let mut edges = Vec::new();
    for axis in 0..3 {
        for start in (0..8).filter(|bits| bits >> axis & 1 == 0) {
            edges.push((axis, [corner(start), corner(start | 1 << axis)]));
        }
    }
    edges
}
