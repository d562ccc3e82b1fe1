//! The median time of each stage, on every back end that this machine has.
//!
//! `cargo bench --bench stages [-- FILTER]`. Stages run interleaved on many threads and cannot be
//! called one by one, so this reads the times that the renderer itself keeps, in `Stats`.

use std::io::Write;
use std::time::{Duration, Instant};

use rasterlab::{
    Antialiasing, Backend, Camera, Error, Renderer, Scene, Settings, Stats, Visibility,
};

const TIME_EACH: Duration = Duration::from_secs(1);
const LEAST_FRAMES: usize = 5;

/// Between them, these give every stage something to do.
const CASES: [(&str, Visibility, Antialiasing); 5] = [
    ("knot", Visibility::ZBuffer, Antialiasing::None),
    ("knot", Visibility::ZBuffer, Antialiasing::Msaa4),
    ("vase", Visibility::ZBuffer, Antialiasing::None),
    ("glass", Visibility::ABuffer, Antialiasing::None),
    ("cycle", Visibility::Painter, Antialiasing::None),
];

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let has = |flag: &str| arguments.iter().any(|argument| argument == flag);
    let is_only_a_test = has("--test") || !has("--bench");
    let filter = arguments.iter().find(|argument| !argument.starts_with('-'));
    let mut out = std::io::stdout();

    for (model, visibility, antialiasing) in CASES {
        let scene = Scene::builtin(model)?;
        let mut settings = if is_only_a_test {
            Settings::sized(64, 36)
        } else {
            Settings::default()
        };
        (settings.visibility, settings.antialiasing) = (visibility, antialiasing);
        let camera = Camera::default().framed(&scene, &settings)?;
        for &backend in Backend::ALL {
            let name = format!("{model}/{visibility}/{antialiasing}/{backend}");
            if filter.is_some_and(|filter| !name.contains(filter)) {
                continue;
            }
            let mut renderer = match Renderer::new(backend, &scene) {
                Err(Error::Unavailable(reason)) => {
                    writeln!(out, "{name}: left out: {reason}")?;
                    continue;
                }
                renderer => renderer?,
            };
            let mut draw = || Ok::<_, Error>(renderer.render(&camera, &settings)?.stats().clone());
            draw()?;
            let (start, mut frames) = (Instant::now(), vec![draw()?]);
            while !is_only_a_test && (frames.len() < LEAST_FRAMES || start.elapsed() < TIME_EACH) {
                frames.push(draw()?);
            }
            writeln!(out, "{name} on {}\n{}", renderer.device(), medians(&frames))?;
        }
    }
    Ok(())
}

fn medians(frames: &[Stats]) -> String {
    let line = |name: &str, time_in: &dyn Fn(&Stats) -> Duration| {
        let mut times: Vec<_> = frames.iter().map(time_in).collect();
        times.sort();
        let milliseconds = times[times.len() / 2].as_secs_f64() * 1000.0;
        format!("  {milliseconds:9.3} ms  {name}\n")
    };
    let stages = frames[0].stages.iter().map(|stage| {
        line(stage.name, &|frame| {
            let same = frame.stages.iter().filter(|other| other.name == stage.name);
            same.map(|other| other.time).sum()
        })
    });
    stages
        .chain([line("frame", &|frame| frame.total)])
        .collect()
}
