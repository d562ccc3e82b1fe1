//! Comparisons, stages, timings and pixels.

use egui::{Key, Modifiers, vec2};

use super::{App, Application, Bench, MIDDLE};
use crate::render::gpu::Gpu;
use crate::viewer::state::{Action, Mode, Tab};
use crate::viewer::work::SharedGpu;
use crate::{Backend, Error, Shading};

fn on_a_device() -> (Bench<App>, Gpu) {
    let (mut bench, gpu) = (Bench::builtin("cube"), Gpu::open(None).unwrap());
    let mut shared = SharedGpu::new(gpu.clone());
    // Otherwise the machine's speed would decide which device draws.
    shared.longest_frame = std::time::Duration::MAX;
    bench.application.use_device(shared, None);
    (bench, gpu)
}

#[test]
fn moving_frames_stay_on_the_gpu_and_a_lost_device_leaves_cpu() {
    let (mut bench, gpu) = on_a_device();
    bench.press(Key::P);
    for backend in [Backend::Compute, Backend::Hardware] {
        bench.press(Key::Space);
        bench.wait_until(|bench| {
            let samples = bench.application.results.samples();
            (samples.iter()).any(|one| (one.backend, one.stats.readback) == (backend, None))
        });
        let registered = bench.registered;
        bench.wait_until(|bench| bench.registered > registered);
    }
    bench.press(Key::P);

    gpu.device.destroy();
    bench.application.release_device();
    let (another, cause) = (
        Gpu::open(None).unwrap(),
        Error::Device("it was lost".into()),
    );
    (bench.application).use_device(SharedGpu::new(another), Some(cause));
    bench.wait_for("Carrying on with cpu");
    bench.wait_for_picture();
    assert!(bench.application.title().contains("cpu"));
    bench.close();
}

#[test]
fn every_back_end_is_timed_and_benchmarked_and_no_time_outlives_its_picture() {
    let (mut bench, _gpu) = on_a_device();
    bench.click_on("Timings");
    bench.wait_until(|bench| bench.application.results.timings.len() == 3);
    for timings in bench.application.results.timings.values() {
        assert!(!timings.latest.as_ref().unwrap().is_first);
    }
    bench.assert_nothing_is_cut_off();
    bench.application.state.apply(Action::Benchmark);
    bench.wait_until(|bench| {
        (bench.application.results.benchmark.as_ref()).is_some_and(|one| one.waiting.is_empty())
    });
    let rows = &bench.application.results.benchmark.as_ref().unwrap().rows;
    assert_eq!(rows.len(), Backend::ALL.len());
    for (backend, row) in rows {
        let (timing, sample) = row.as_ref().unwrap();
        assert!(sample.backend == *backend && timing.median_ms > 0.0);
    }

    bench.press(Key::V);
    assert!(bench.application.results.benchmark.is_none());
    for backend in ["cpu", "compute", "hardware"] {
        assert!(
            bench
                .find(&format!("{backend}: a frame is on its way"))
                .is_some()
        );
    }
    bench.close();
}

#[test]
fn the_difference_is_counted_and_ringed() {
    let mut bench = Bench::builtin("ball");
    bench.application.state.lab.other.backend = Backend::Reference;
    (0..3).for_each(|_| bench.press(Key::B));
    bench.wait_for("pixels (0.000%) differ");
    bench.application.state.lab.other.shading = Shading::Unlit;
    bench.wait_for_picture();
    assert!(bench.find("%) differ").is_some() && bench.find("(0.000%)").is_none());
    let spots = bench.shown().findings.spots.clone();
    for spot in &spots[..2] {
        bench.press(Key::J);
        assert_eq!(bench.state().picked.unwrap().pixel, spot.pixel);
        assert_ne!(spot.colours[0], spot.colours[1]);
    }
}

#[test]
fn a_screenshot_can_keep_its_divider_and_labels() {
    let folder = tempfile::tempdir().unwrap();
    let mut bench = Bench::builtin("cube");
    bench.application.folder = folder.path().into();
    bench.application.state.lab.other.backend = Backend::Cpu;
    (0..2).for_each(|_| bench.press(Key::B));
    let keys = [
        (Modifiers::NONE, "cube-001.png"),
        (Modifiers::SHIFT, "cube-002.png"),
    ];
    let [bare, labelled] = keys.map(|(modifiers, name)| {
        bench.press_with(modifiers, Key::F12);
        bench.wait_for(name);
        image::open(folder.path().join(name)).unwrap().into_rgb8()
    });
    let (band, middle) = (labelled.height() - bare.height(), bare.width() / 2);
    let is_light = |x, y| labelled.get_pixel(x, y).0.iter().all(|&level| level > 200);
    for side in [0..middle, middle..bare.width()] {
        assert!(side.into_iter().any(|x| (0..band).any(|y| is_light(x, y))));
    }
    for (x, y, pixel) in bare.enumerate_pixels() {
        let is_divider = x == middle || x + 1 == middle;
        let expected = if is_divider { [255; 3] } else { pixel.0 };
        assert_eq!(labelled.get_pixel(x, y + band).0, expected, "at {x},{y}");
    }
}

#[test]
fn the_divider_is_dragged_and_the_camera_is_not() {
    let mut bench = Bench::builtin("cube");
    bench.application.state.lab.other.backend = Backend::Cpu;
    (0..2).for_each(|_| bench.press(Key::B));
    bench.drag(MIDDLE, MIDDLE + vec2(100.0, 0.0));
    assert_eq!(bench.state().lab.divider, 0.75);
    assert_eq!(bench.state().shot.camera.eye, None);
}

#[test]
fn every_mode_and_tab_draws_and_fits() {
    let mut bench = Bench::builtin("glass");
    bench.application.state.lab.other.backend = Backend::Cpu;
    bench.click_on("Lab");
    for mode in [&Mode::COMPARISONS[..], &Mode::STAGES, &[Mode::Single]].concat() {
        bench.application.state.apply(Action::SetMode(mode));
        bench.wait_for_picture();
        bench.frame(Vec::new());
        assert_eq!(
            bench.shown().findings.legend.is_some(),
            mode.is_false_colour()
        );
        bench.assert_nothing_is_cut_off();
    }
    for tab in [Tab::Picture, Tab::Objects, Tab::Model, Tab::Pixel] {
        bench.application.state.apply(Action::ShowTab(tab));
        bench.frame(Vec::new());
        bench.assert_nothing_is_cut_off();
    }
    bench.press(Key::F1);
    bench.wait_for("Explain the pixel");
    // The list is centred by the size that it had in the frame before.
    (0..3).for_each(|_| bench.frame(Vec::new()));
    bench.assert_nothing_is_cut_off();
}

#[test]
fn the_painter_replays_from_nothing_to_everything() {
    let mut bench = Bench::builtin("cube");
    Mode::STAGES.iter().for_each(|_| bench.press(Key::T));
    bench.wait_for("12 of 12");
    bench.press(Key::P);
    for painted in 0..12 {
        bench.wait_until(|bench| bench.state().lab.paint_limit == Some(painted));
    }
    bench.wait_until(|bench| !bench.state().playback.is_playing);
    assert_eq!(bench.state().lab.paint_limit, None);
}

#[test]
fn a_click_gives_the_history_which_follows_the_settings() {
    let mut bench = Bench::builtin("cube");
    bench.click(MIDDLE);
    for words in ["Pixel 200,329", ": visible", ": hidden", "+ diffuse"] {
        bench.wait_for(words);
    }
    bench.assert_nothing_is_cut_off();
    bench.press(Key::C);
    bench.wait_for(": culled");
    bench.press(Key::Escape);
    bench.wait_for("Click a pixel");
}
