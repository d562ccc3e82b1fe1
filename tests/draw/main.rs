//! The 2D canvas and the `draw` command, against values worked out beforehand.

mod areas;
mod clipping;
#[cfg(feature = "cli")]
mod command;
#[cfg(feature = "cli")]
#[path = "../common/mod.rs"]
pub mod common;
mod files;
mod lines;
mod text;

use std::collections::BTreeSet;

use rasterlab::draw::{Canvas, Drawing};

const BLACK: [u8; 4] = [0, 0, 0, 255];
const WHITE: [u8; 4] = [255; 4];

/// A transparent picture of 100 by 100 pixels, with these keys at the top and these items.
fn file(top: &str, items: &str) -> String {
    format!("version = 1\nsize = [100, 100]\nbackground = 'transparent'\n{top}\ndraw = [{items}]")
}

#[track_caller]
fn canvas(top: &str, items: &str) -> Canvas {
    Drawing::from_toml(&file(top, items)).unwrap().canvas
}

/// The pixels that the items paint, with no anti-aliasing.
#[track_caller]
fn painted(items: &str) -> BTreeSet<(i32, i32)> {
    let pixels = canvas("", items).pixels().into_iter().zip(0..);
    let painted = pixels.filter(|(pixel, _)| pixel[3] > 0);
    painted.map(|(_, k)| (k % 100, 99 - k / 100)).collect()
}

/// The area that the items cover, in pixels, from 64 samples in each.
#[track_caller]
fn area(items: &str) -> f64 {
    let pixels = canvas("supersample = 8", items).pixels();
    pixels.iter().map(|p| f64::from(p[3]) / 255.0).sum()
}

#[track_caller]
fn assert_area(items: &str, expected: f64) {
    let found = area(items);
    let is_near = (found - expected).abs() <= 0.003 * expected;
    assert!(is_near, "{items} covers {found}, not {expected}");
}

/// The least x and y, then the greatest.
#[track_caller]
fn bounds(items: &str) -> [i32; 4] {
    let grow = |[x0, y0, x1, y1]: [i32; 4], (x, y)| [x0.min(x), y0.min(y), x1.max(x), y1.max(y)];
    painted(items).into_iter().fold([99, 99, 0, 0], grow)
}

fn block([x0, y0, x1, y1]: [i32; 4]) -> BTreeSet<(i32, i32)> {
    let column = |x| (y0..=y1).map(move |y| (x, y));
    (x0..=x1).flat_map(column).collect()
}

fn pixel(canvas: &Canvas, x: u32, y: u32) -> [u8; 4] {
    canvas.pixels()[((canvas.height() - 1 - y) * canvas.width() + x) as usize]
}
