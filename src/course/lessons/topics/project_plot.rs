//! The plots of a projection: the picture, and how it is made in space.

use super::faces::Named;
use crate::Result;
use crate::course::lessons::input::{Exact3, Points};
use crate::course::lessons::plot::{Bounds, Ink, Paper, Plot, Shape, caption, sketch};
use crate::course::lessons::run::{Run, rows};
use crate::course::textbook::projection::Projection;
use crate::course::textbook::{Number, Plane, Point, Point3, Scalar, Untraced, edges};

pub(super) fn axes() -> [Exact3; 3] {
    [[1, 0, 0], [0, 1, 0], [0, 0, 1]].map(|axis| axis.map(Number::from).into())
}

/// The plane of projection, as the plot shows it.
pub(super) struct Picture {
    plane: Plane<Number>,
    eye: Option<Exact3>,
    right: Point3,
    up: Point3,
}

impl Picture {
    /// A plane z = d keeps its own x and y. Any other is seen from the eye's side, with y up.
    pub fn new(plane: Plane<Number>, eye: Option<Exact3>) -> Self {
        let [x, y, z] = axes().map(|axis| axis.map(Scalar::to_f64));
        let normal = plane.normal().map(Scalar::to_f64).unit().unwrap_or(z);
        let front = match eye {
            _ if normal.xy() == Point::ZERO => z,
            Some(eye) if plane.height(eye) < Number::ZERO => -normal,
            _ => normal,
        };
        let right = y.cross(front).unit().unwrap_or(x);
        Self {
            plane,
            eye,
            right,
            up: front.cross(right),
        }
    }

    fn place(&self, point: Exact3) -> Point {
        let point = point.map(Scalar::to_f64);
        Point::new(point.dot(self.right), point.dot(self.up))
    }

    /// The corners of a cube that shows the projection well: for an eye, one beyond the plane,
    /// sized by the distance to that, and off the line of sight so that three faces show.
    fn cube(&self) -> [Exact3; 2] {
        let Some(eye) = self.eye else {
            return [Point3::ZERO, [Number::ONE; 3].into()];
        };
        let normal = self.plane.normal();
        let sight = (-normal * self.plane.height(eye) / normal.dot(normal)).map(Scalar::to_f64);
        let aside = (self.right * 0.25 - self.up * 0.6) * sight.length();
        let centre = eye.map(Scalar::to_f64) + sight * 1.5 + aside;
        [-0.3, 0.3].map(|half| centre.map(|at| Number::from(at + half * sight.length())))
    }

    /// The typed points and the edges of their faces, or else a cube.
    pub fn subject(&self, points: Option<&Points<Exact3>>, faces: &[Named]) -> Result<Subject> {
        let Some(points) = points else {
            let edges = sketch::box_edges(self.cube()).into_iter();
            return Ok(Subject {
                points: Vec::new(),
                edges: edges.map(|(axis, ends)| (Some(axis), ends)).collect(),
            });
        };
        let named = points
            .0
            .iter()
            .enumerate()
            .map(|(index, &point)| (points.name(index), point));
        let mut subject = Subject {
            points: named.collect(),
            edges: Vec::new(),
        };
        for face in faces {
            subject
                .edges
                .extend(edges(&face.corners(points)?).map(|ends| (None, ends)));
        }
        Ok(subject)
    }

    pub fn plot(
        &self,
        run: &Run,
        projection: &Projection<Number>,
        subject: &Subject,
        vanishing: &[Option<Exact3>],
    ) -> Result<Plot> {
        // Numbered axes would mislead on a plane where they are not x and y.
        let has_axes = self.plane.normal().xy() == Point::ZERO;
        let mut plot = Plot::new(if has_axes { Paper::Plane } else { Paper::Blank });
        let image = |point| projection.apply(point, &mut Untraced);
        let having = |column| {
            Vec::from_iter(
                rows(&run.steps)
                    .filter(|row| row.get(column).is_some())
                    .map(|row| row.number),
            )
        };
        let (matrices, directions) = (having("matrix"), having("direction"));
        for &(axis, [a, b]) in &subject.edges {
            let ends = [self.place(image(a)?), self.place(image(b)?)];
            let Some(axis) = axis else {
                plot.add(Ink::Output, Shape::Line(ends.into()))
                    .from(run.step_count());
                continue;
            };
            if let Some(&Some(point)) = vanishing.get(axis) {
                plot.add(Ink::Faint, Shape::Dashes(vec![ends[0], self.place(point)]))
                    .from(directions[axis]);
            }
            plot.add(Ink::Series(axis), Shape::Line(ends.into()))
                .from(*matrices.last().unwrap_or(&0));
            plot.key(
                Ink::Series(axis),
                format!("a cube's edges along {}", ["x", "y", "z"][axis]),
            );
        }
        for ((name, point), step) in subject.points.iter().zip(having("image")) {
            let image = image(*point)?;
            plot.point(
                Ink::Output,
                self.place(image),
                format!("{name} {}", caption(image)),
                step,
            );
        }
        for (point, step) in vanishing.iter().zip(directions) {
            if let Some(point) = *point {
                plot.point(Ink::Alert, self.place(point), caption(point), step);
                plot.key(Ink::Alert, "vanishing points");
            }
        }
        Ok(plot)
    }

    /// The subject as each rotation leaves it, and then its projectors to the plane.
    pub fn in_space(
        &self,
        run: &Run,
        projection: &Projection<Number>,
        subject: &Subject,
    ) -> Result<Plot> {
        let mut corners = Vec::from_iter(subject.points.iter().map(|&(_, point)| point));
        corners.extend(subject.edges.iter().flat_map(|&(_, ends)| ends));
        let images = corners
            .iter()
            .map(|&corner| projection.apply(corner, &mut Untraced));
        let images = images.collect::<Result<Vec<_>>>()?;
        let mut plot = sketch::with_axes(&[&corners[..], &images, self.eye.as_slice()].concat());
        (plot.heading, plot.is_for_steps) = ("in space", true);

        let area = Bounds::around(images.iter().map(|&image| self.place(image)));
        let area = Bounds::centred(
            area.centre(),
            area.size()
                .map(|side| side + 0.5 * area.size().length().max(1.0)),
        );
        let front = self.right.cross(self.up);
        let foot = front * front.dot(images[0].map(Scalar::to_f64));
        let patch = area
            .corners()
            .map(|at| sketch::place(foot + self.right * at.x + self.up * at.y));
        plot.add(Ink::Faint, Shape::Area(vec![patch.into()]));
        if let Some(eye) = self.eye {
            plot.point(Ink::Reference, sketch::at(eye), "eye".into(), 0);
        }

        // Every matrix but the last only poses the subject.
        let matrices = Vec::from_iter(rows(&run.steps).filter_map(|row| row.matrix::<4>()));
        let (flattening, count) = (matrices.len(), subject.points.len());
        for step in 0..flattening {
            if step > 0 {
                corners
                    .iter_mut()
                    .for_each(|corner| *corner = matrices[step - 1].apply(*corner));
            }
            let until = if step + 1 == flattening {
                usize::MAX
            } else {
                step
            };
            for ((name, _), &corner) in subject.points.iter().zip(&corners) {
                plot.add(Ink::Input, Shape::Dot(sketch::at(corner)))
                    .during(step, until);
                plot.add(Ink::Input, Shape::Label(sketch::at(corner), name.clone()))
                    .during(step, until);
            }
            for (ends, (axis, _)) in corners[count..].chunks(2).zip(&subject.edges) {
                let line = Shape::Line(ends.iter().copied().map(sketch::at).collect());
                plot.add(axis.map_or(Ink::Input, Ink::Series), line)
                    .during(step, until);
            }
        }
        for (index, (&corner, &image)) in corners.iter().zip(&images).enumerate() {
            let step = flattening + if index < count { index + 1 } else { count };
            let projector =
                Vec::from_iter([corner, image].into_iter().chain(self.eye).map(sketch::at));
            plot.add(Ink::Faint, Shape::Dashes(projector.clone()))
                .from(step);
            plot.add(Ink::Output, Shape::Dot(projector[1])).from(step);
            if index < count {
                plot.highlight(step, projector);
            }
        }
        for ends in images[count..].chunks(2) {
            plot.add(
                Ink::Reference,
                Shape::Line(ends.iter().copied().map(sketch::at).collect()),
            )
            .from(flattening + count);
        }
        Ok(plot)
    }
}

/// What is projected.
pub(super) struct Subject {
    points: Vec<(String, Exact3)>,
    /// A cube's edge has the axis that it runs along.
    edges: Vec<(Option<usize>, [Exact3; 2])>,
}
