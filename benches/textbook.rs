//! The line, circle and clipping algorithms against each other, with tracing off.
//! Within a group, all get the same input.

use std::hint::black_box;
use std::num::NonZeroU32;

use divan::Bencher;
use divan::counter::ItemsCount;
use rasterlab::textbook::{Pixel, Point, Polygon, Untraced, Window};

fn main() {
    divan::main();
}

/// Points spread evenly over the square from -300 to 300, in no order that a branch could learn.
fn scattered(count: u32) -> impl Iterator<Item = Point> {
    let along = |k: u32, step: f64| (f64::from(k * k) * step).fract() * 600.0 - 300.0;
    (0..count).map(move |k| Point::new(along(k, 0.754_877_666), along(k, 0.569_840_291)))
}

/// A ninth of the scattered points are inside.
fn window() -> Window {
    Window::new(Point::new(-100.0, -100.0), Point::new(100.0, 100.0)).unwrap()
}

/// Stands in for writing to a frame buffer, so that no loop is optimised away.
fn plot(pixel: Pixel) {
    black_box(pixel);
}

/// Items are pixels.
mod lines {
    use rasterlab::textbook::line::{self, Tie};

    use super::*;

    fn in_all_octants(bencher: Bencher, draw: impl Fn(Pixel, Pixel)) {
        let ends: Vec<Pixel> = scattered(200).map(|end| end.map(|at| at as i32)).collect();
        let pixels = |pair: &[Pixel]| {
            1 + pair[0]
                .x
                .abs_diff(pair[1].x)
                .max(pair[0].y.abs_diff(pair[1].y))
        };
        let count = ItemsCount::new(ends.windows(2).map(pixels).sum::<u32>());
        bencher.counter(count).bench_local(|| {
            black_box(&ends)
                .windows(2)
                .for_each(|pair| draw(pair[0], pair[1]))
        });
    }

    #[divan::bench]
    fn dda(bencher: Bencher) {
        in_all_octants(bencher, |from, to| line::dda(from, to, &mut Untraced, plot));
    }

    #[divan::bench]
    fn bresenham(bencher: Bencher) {
        in_all_octants(bencher, |from, to| {
            line::bresenham(from, to, Tie::Diagonal, &mut Untraced, plot)
        });
    }

    #[divan::bench]
    fn midpoint(bencher: Bencher) {
        in_all_octants(bencher, |from, to| {
            line::midpoint(from, to, Tie::Straight, &mut Untraced, plot)
        });
    }

    /// The four partitions run one after another, so this shows what starting them costs.
    #[divan::bench]
    fn parallel(bencher: Bencher) {
        let partitions = NonZeroU32::new(4).unwrap();
        in_all_octants(bencher, |from, to| {
            line::parallel(from, to, Tie::Diagonal, partitions, &mut Untraced, plot)
        });
    }
}

/// One circle of radius 1,000.
mod circles {
    use rasterlab::textbook::circle::Circle;

    use super::*;

    macro_rules! benches {
        ($($algorithm:ident),+) => {$(
            #[divan::bench]
            fn $algorithm(bencher: Bencher) {
                let circle = Circle::new(Pixel::new(0, 0), 1000).unwrap();
                bencher.bench_local(|| black_box(circle).$algorithm(&mut Untraced, plot));
            }
        )+};
    }
    benches!(
        cartesian,
        polar,
        midpoint,
        second_order,
        bresenham,
        bresenham_hdv
    );
}

/// Items are segments.
mod line_clipping {
    use rasterlab::textbook::clip_line;

    use super::*;

    fn each_segment<R>(bencher: Bencher, clip: impl Fn([Point; 2], &Window) -> R) {
        let (ends, window): (Vec<_>, _) = (scattered(4000).collect(), window());
        bencher
            .counter(ItemsCount::new(ends.len() - 1))
            .bench_local(|| {
                for pair in ends.windows(2) {
                    black_box(clip([pair[0], pair[1]], black_box(&window)));
                }
            });
    }

    #[divan::bench]
    fn cohen_sutherland(bencher: Bencher) {
        each_segment(bencher, |ends, window| {
            clip_line::cohen_sutherland(ends, window, &mut Untraced)
        });
    }

    #[divan::bench]
    fn liang_barsky(bencher: Bencher) {
        each_segment(bencher, |ends, window| {
            clip_line::liang_barsky(ends, window, &mut Untraced)
        });
    }

    #[divan::bench]
    fn nicholl_lee_nicholl(bencher: Bencher) {
        each_segment(bencher, |ends, window| {
            clip_line::nicholl_lee_nicholl(ends, window, &mut Untraced)
        });
    }

    #[divan::bench]
    fn cyrus_beck(bencher: Bencher) {
        let shape = Polygon::from(window());
        each_segment(bencher, |ends, _| {
            clip_line::cyrus_beck(ends, &shape, &mut Untraced)
        });
    }

    /// To half a pixel.
    #[divan::bench]
    fn midpoint(bencher: Bencher) {
        each_segment(bencher, |ends, window| {
            clip_line::midpoint(ends, window, 0.5, &mut Untraced)
        });
    }
}

/// Items are triangles.
mod polygon_clipping {
    use rasterlab::textbook::clip_polygon::{self, Keep};

    use super::*;

    fn each_triangle<R>(bencher: Bencher, clip: impl Fn(&Polygon, &Polygon) -> R) {
        let (corners, window): (Vec<_>, _) = (scattered(600).collect(), window().into());
        let triangles: Vec<_> = corners
            .chunks(3)
            .flat_map(|three| Polygon::new(three.to_vec()))
            .collect();
        bencher
            .counter(ItemsCount::new(triangles.len()))
            .bench_local(|| {
                for triangle in &triangles {
                    black_box(clip(triangle, &window));
                }
            });
    }

    #[divan::bench]
    fn sutherland_hodgman(bencher: Bencher) {
        each_triangle(bencher, |subject, window| {
            clip_polygon::sutherland_hodgman(subject.corners(), window, &mut Untraced)
        });
    }

    #[divan::bench]
    fn weiler_atherton(bencher: Bencher) {
        each_triangle(bencher, |subject, window| {
            clip_polygon::weiler_atherton(subject, window, Keep::Inside, &mut Untraced)
        });
    }
}
