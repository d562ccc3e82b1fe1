//! Comparisons, stages, timings and pixels.

use egui::{Key, vec2};

use super::{App, Application, Bench, MIDDLE};
use crate::render::gpu::Gpu;
use crate::viewer::state::{Action, Mode, Tab};
use crate::viewer::work::SharedGpu;
use crate::{Backend, Shading};

fn on_a_device() -> (Bench<App>, Gpu) {
    let (mut bench, gpu) = (Bench::builtin("cube"), Gpu::open(None).unwrap());
    bench
        .application
        .use_device(SharedGpu::new(gpu.clone()), None);
    (bench, gpu)
}

#[test]
fn gpu_frames_stay_on_the_gpu_and_a_lost_device_leaves_cpu() {
    let (mut bench, gpu) = on_a_device();
    bench.drag(MIDDLE, MIDDLE + vec2(40.0, 0.0));
    bench.wait_for_picture();
    let camera = bench.state().shot.camera;
    for backend in [Backend::Compute, Backend::Hardware] {
        let registered = bench.registered;
        bench.press(Key::Space);
        bench.wait_for_picture();
        let sample = &bench.application.results.shown.as_ref().unwrap().samples[0];
        assert_eq!((sample.backend, sample.stats.readback), (backend, None));
        assert!(bench.registered > registered);
    }
    assert_eq!(bench.state().shot.camera, camera);

    gpu.device.destroy();
    bench.press(Key::M);
    bench.wait_for("Carrying on with cpu");
    bench.wait_for_picture();
    assert!(bench.application.title().contains("cpu"));
    bench.close();
}

#[test]
fn every_back_end_is_timed_and_benchmarked() {
    let (mut bench, _gpu) = on_a_device();
    bench.click_on("Timings");
    bench.wait_until(|bench| bench.application.results.timings.len() == 3);
    bench.assert_nothing_is_cut_off();
    bench.click_on("Benchmark this view");
    bench.wait_until(|bench| bench.application.results.benchmark.rows.len() == Backend::ALL.len());
    for (backend, row) in &bench.application.results.benchmark.rows {
        let (sample, timing) = row.as_ref().unwrap();
        assert!(sample.backend == *backend && timing.median_ms > 0.0);
    }
    bench.close();
}

#[test]
fn the_difference_is_counted() {
    let mut bench = Bench::builtin("ball");
    bench.application.state.lab.other.backend = Backend::Reference;
    (0..3).for_each(|_| bench.press(Key::B));
    bench.wait_for("pixels (0.000%) differ");
    bench.application.state.lab.other.shading = Shading::Unlit;
    bench.wait_for_picture();
    assert!(bench.find("%) differ").is_some() && bench.find("(0.000%)").is_none());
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
        let shown = bench.application.results.shown.as_ref().unwrap();
        assert_eq!(shown.legend.is_some(), mode.is_false_colour());
        bench.assert_nothing_is_cut_off();
    }
    for tab in [Tab::Picture, Tab::Model, Tab::Pixel] {
        bench.application.state.apply(Action::ShowTab(tab));
        bench.frame(Vec::new());
        bench.assert_nothing_is_cut_off();
    }
    bench.press(Key::H);
    bench.wait_for("Explain the pixel");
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
