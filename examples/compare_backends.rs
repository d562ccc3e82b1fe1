//! Draws one model on every back end, and prints each one's time and how far its picture is from
//! the reference's.
//!
//!     cargo run --release --example compare_backends -- models/vase.obj

use std::time::Duration;

use rasterlab::{Backend, Camera, Frame, Model, Renderer, Result, Scene, Settings};

const FRAMES: usize = 5;
/// Back ends round differently, so a channel may be off by this much.
const TOLERANCE: u8 = 2;

fn main() -> Result<()> {
    let scene = match std::env::args_os().nth(1) {
        Some(path) => Model::load(path)?.scene,
        None => Scene::builtin("knot")?,
    };
    let settings = Settings::sized(640, 480);
    // Framing visits every vertex, so it is done once and not in each timed frame.
    let camera = Camera::default().framed(&scene, &settings)?;
    let mut reference = Renderer::new(Backend::Reference, &scene)?;
    let expected = reference.render(&camera, &settings)?;

    println!("{:<10} {:>9} {:>10}  device", "back end", "ms", "differing");
    for &backend in Backend::ALL {
        // A machine with no adapter still has the two back ends that run on the CPU.
        let mut renderer = match Renderer::new(backend, &scene) {
            Ok(renderer) => renderer,
            Err(error) => {
                println!("{backend:<10} {error}");
                continue;
            }
        };
        // This first frame also warms the back end up.
        let percent = percent_differing(renderer.render(&camera, &settings)?, expected);
        let ms = median_time(&mut renderer, &camera, &settings)?.as_secs_f64() * 1e3;
        let device = renderer.device();
        println!("{backend:<10} {ms:>9.2} {percent:>9.3}%  {device}");
    }
    Ok(())
}

fn median_time(renderer: &mut Renderer, camera: &Camera, settings: &Settings) -> Result<Duration> {
    let mut times = [Duration::ZERO; FRAMES];
    for time in &mut times {
        *time = renderer.render(camera, settings)?.stats().total;
    }
    times.sort();
    Ok(times[FRAMES / 2])
}

fn percent_differing(frame: &Frame, expected: &Frame) -> f64 {
    let differs = |a: &[u8; 4], b: &[u8; 4]| (0..4).any(|k| a[k].abs_diff(b[k]) > TOLERANCE);
    let pairs = frame.pixels().iter().zip(expected.pixels());
    100.0 * pairs.filter(|(a, b)| differs(a, b)).count() as f64 / frame.pixels().len() as f64
}
