//! `trace viewport`.

use super::Topic;
use crate::Result;
use crate::base::error::require;
use crate::base::size::Size;
use crate::course::lessons::input::{self, Exact, Points};
use crate::course::lessons::plot::{self, Ink, Paper, Plot, Shape, caption};
use crate::course::lessons::run::{Run, rows};
use crate::course::textbook::{
    Cell, Number, Point, Scalar, Steps, Trace, Window, table, transform,
};

/// Map a window to a viewport, and on to a device
#[derive(clap::Args, Clone, Debug)]
pub(crate) struct Args {
    /// In the world: the bottom left corner, then the top right
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = input::window)]
    window: Window<Number>,
    /// Where the window goes
    #[arg(long, value_name = "X0,Y0,X1,Y1", value_parser = input::window)]
    viewport: Window<Number>,
    /// The points to map
    #[arg(long, value_name = "X,Y X,Y ...")]
    points: Option<Points>,
    /// Go on to the pixels of a device, taking the viewport to be within 0,0,1,1
    #[arg(long, value_name = "WxH")]
    device: Option<Size>,
    /// Number the device's rows from the top
    #[arg(long, requires = "device")]
    y_down: bool,
}

impl Topic for Args {
    fn runs(&self) -> Result<Vec<Run>> {
        let mut steps = Steps::new();
        table!(steps, "Window to viewport");
        let to_viewport = transform::window_to_viewport(&self.window, &self.viewport, &mut steps);
        let to_device = self
            .device
            .map(|size| self.to_device(size, &mut steps))
            .transpose()?;
        let matrices_done = steps.count();

        let points = self.points.as_ref().map_or(&[][..], |points| &points.0);
        let images: Vec<_> = points
            .iter()
            .map(|&point| to_viewport.apply(point))
            .collect();
        let on_device: Vec<_> = images
            .iter()
            .filter_map(|&image| Some(to_device?.apply(image)))
            .collect();
        let pixels: Vec<_> = on_device.iter().map(|at| at.map(nearest_whole)).collect();
        if !points.is_empty() {
            table!(steps, "Points");
        }
        for (index, &point) in points.iter().enumerate() {
            let mut cells = vec![
                ("name", self.name(index).value()),
                ("world", point.value()),
                ("in_window", self.window.contains(point).value()),
                ("viewport", images[index].value()),
            ];
            if self.device.is_some() {
                cells.extend([
                    ("device", on_device[index].value()),
                    ("pixel", pixels[index].value()),
                ]);
            }
            steps.step(cells);
        }

        let mut run = Run::new("viewport", "From the world to the screen".into(), steps);
        run.answer("matrix", to_viewport);
        run.answer("points", images.clone());
        run.remarks.extend(
            self.points
                .as_ref()
                .and_then(|points| points.name_images(&images)),
        );
        let [sx, sy] = [0, 1].map(|axis| to_viewport.rows[axis][axis]);
        if sx != sy {
            run.remarks.push(format!(
                "x is scaled by {sx} and y by {sy}, so shapes are stretched"
            ));
        }
        run.plots
            .push(self.panel("window", self.window.corners(), points, None, plot::at));
        run.plots.push(self.panel(
            "viewport",
            self.viewport.corners(),
            &images,
            Some(matrices_done),
            plot::at,
        ));
        run.plots[0].handles = plot::outline(points);
        if let Some(to_device) = to_device {
            run.answer("device_matrix", to_viewport.then(to_device));
            run.answer("pixels", pixels.clone());
            let corners = self
                .viewport
                .corners()
                .map(|corner| to_device.apply(corner));
            let upside_down = |point: Exact| plot::at(Point::new(point.x, -point.y));
            let place: fn(Exact) -> Point = if self.y_down { upside_down } else { plot::at };
            let mut plot = self.panel("device", corners, &pixels, Some(matrices_done), place);
            plot.paper = Paper::Blank;
            let screen = unit_square()?
                .corners()
                .map(|corner| place(to_device.apply(corner)));
            plot.add(Ink::Faint, Shape::Dashes(plot::closed(screen.into())));
            run.plots.push(plot);
        }
        run.plots.push(self.factors(&run.steps));
        Ok(vec![run])
    }

    #[cfg(feature = "viewer")]
    fn drag(&mut self, handle: usize, to: Exact) -> Result<()> {
        if let Some(points) = &mut self.points {
            points.0[handle] = to;
        }
        Ok(())
    }
}

impl Args {
    fn name(&self, index: usize) -> String {
        self.points
            .as_ref()
            .map(|points| points.name(index))
            .unwrap_or_default()
    }

    /// The window, as each matrix takes it on toward the viewport.
    fn factors(&self, steps: &Steps) -> Plot {
        let (mut plot, mut corners) = (Plot::new(Paper::Plane), self.window.corners());
        (plot.heading, plot.is_for_steps) = ("on the way", true);
        plot.add(Ink::Input, Shape::Area(vec![plot::outline(&corners)]));
        for row in rows(steps).take_while(|row| row.title() == "Window to viewport") {
            corners = corners.map(|corner| {
                row.matrix::<3>()
                    .map_or(corner, |matrix| matrix.apply(corner))
            });
            let area = || Shape::Area(vec![plot::outline(&corners)]);
            plot.add(Ink::Faint, area()).from(row.number + 1);
            plot.at_step(row.number, Ink::Current, area());
        }
        plot
    }

    /// A rectangle and its points. Those that are worked out come one by one after the step `after`.
    fn panel(
        &self,
        heading: &'static str,
        corners: [Exact; 4],
        points: &[Exact],
        after: Option<usize>,
        place: fn(Exact) -> Point,
    ) -> Plot {
        let ink = if after.is_some() {
            Ink::Output
        } else {
            Ink::Input
        };
        let mut plot = Plot::new(Paper::Plane);
        plot.heading = heading;
        plot.add(
            Ink::Reference,
            Shape::Line(plot::closed(corners.map(place).into())),
        );
        plot.add(
            ink,
            Shape::Area(vec![points.iter().copied().map(place).collect()]),
        )
        .from(after.map_or(0, |step| step + points.len()));
        for (index, &point) in points.iter().enumerate() {
            let label = format!("{} {}", self.name(index), caption(point));
            plot.point(
                ink,
                place(point),
                label,
                after.map_or(0, |step| step + index + 1),
            );
            if let Some(step) = after {
                plot.highlight(step + index + 1, vec![place(point)]);
            }
        }
        plot
    }

    fn to_device(&self, size: Size, steps: &mut Steps) -> Result<transform::Transform<Number>> {
        let screen = unit_square()?;
        require!(
            self.viewport
                .corners()
                .iter()
                .all(|&corner| screen.contains(corner)),
            "with --device the viewport is a part of the screen, and must be within 0,0,1,1"
        );
        table!(steps, "Viewport to device");
        let size = Point::new(size.width, size.height).map(|side| Number::integer(side.into()));
        Ok(transform::to_device(size, self.y_down, steps))
    }
}

fn unit_square() -> Result<Window<Number>> {
    Window::new(Point::ZERO, Point::new(Number::ONE, Number::ONE))
}

/// Halves round away from zero.
fn nearest_whole(number: Number) -> Number {
    Number::integer(number.to_f64().round() as i128)
}
