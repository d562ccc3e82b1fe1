//! What frames cost: bars for the stages, a graph, the funnel of triangles, and the benchmark.

use egui::{Align2, Button, Color32, FontId, Rect, RichText, Sense, Stroke, Ui, pos2, vec2};

use super::widgets::{fact, heading, key, note, rgb, row, swatch};
use crate::base::text::thousands;
use crate::measure::stages::{COLOURS, members};
use crate::measure::timing::milliseconds;
use crate::viewer::results::{GRAPH_FRAMES, Results, time_text};
use crate::viewer::state::{Action, BACKENDS, State};
use crate::viewer::theme;
use crate::viewer::work::Sample;
use crate::{Backend, Stats};

pub(super) fn show(ui: &mut Ui, state: &mut State, results: &Results) {
    ui.spacing_mut().interact_size.y = 15.0;
    ui.spacing_mut().item_spacing.y = 3.0;
    let chosen = state.shot.backend;
    let backends: Vec<Backend> = (Backend::ALL.iter().copied())
        .filter(|backend| BACKENDS.contains(backend) || *backend == chosen)
        .collect();
    let latest = |backend| Some(&results.timings.get(&backend)?.latest.as_ref()?.1);

    heading(ui, "Stages, in milliseconds");
    let samples = (backends.iter()).filter_map(|&backend| latest(backend)?.as_ref().ok());
    let longest = samples.map(|sample| sample.stats.total).max();
    for &backend in &backends {
        match latest(backend) {
            Some(Ok(sample)) => stages(ui, sample, milliseconds(longest.unwrap_or_default())),
            Some(Err(cause)) => note(ui, format!("{backend}: {cause}")),
            None => note(ui, format!("{backend}: waiting for a frame")),
        }
        ui.add_space(3.0);
    }
    (ui.checkbox(
        &mut state.lab.times_all_while_moving,
        "Time all three while moving",
    ))
    .on_hover_text("Otherwise the others are timed when the view comes to rest");

    heading(ui, "Frame time");
    graph(ui, &backends, results);
    heading(ui, &format!("Triangles on {chosen}"));
    if let Some(Ok(sample)) = latest(chosen) {
        funnel(ui, &sample.stats);
    }
    ui.add_space(6.0);
    benchmark(ui, state, results);
}

fn stage_colour(name: &str) -> Color32 {
    (members(name).next()).map_or(theme::FAINT, |index| rgb(COLOURS[index]))
}

fn backend_colour(backend: Backend) -> Color32 {
    match backend {
        Backend::Cpu => theme::BLUE,
        Backend::Compute => theme::WARNING,
        Backend::Hardware => theme::GOOD,
        Backend::Reference => theme::FAINT,
    }
}

/// Room for a bar, as wide as there is.
fn track(ui: &mut Ui, height: f32) -> Rect {
    let (rect, _) = ui.allocate_exact_size(vec2(ui.available_width(), height), Sense::hover());
    ui.painter().rect_filled(rect, 2.0, theme::WELL);
    rect
}

/// The part of a track between two fractions of its width.
fn part(track: Rect, from: f64, to: f64) -> Rect {
    let x = |fraction: f64| track.left() + track.width() * fraction.clamp(0.0, 1.0) as f32;
    Rect::from_x_y_ranges(x(from)..=x(to), track.y_range())
}

/// All the back ends' bars are to one scale, on which `longest` milliseconds fill the width.
fn stages(ui: &mut Ui, sample: &Sample, longest: f64) {
    ui.horizontal(|ui| {
        ui.label(format!("{} {}", sample.backend, sample.time_text()));
        let text = RichText::new(sample.device_in_brief()).weak().small();
        (ui.add(egui::Label::new(text).truncate())).on_hover_text(&sample.device);
    });
    let (bar, longest) = (track(ui, 10.0), longest.max(f64::MIN_POSITIVE));
    let whole = part(bar, 0.0, milliseconds(sample.stats.total) / longest);
    ui.painter().rect_filled(whole, 0.0, Color32::from_gray(75));
    let mut stages = sample.stats.stages.clone();
    stages.sort_by_key(|stage| members(stage.name).next());
    let mut start = 0.0;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
        for stage in stages {
            let (time, colour) = (milliseconds(stage.time), stage_colour(stage.name));
            let end = start + time / longest;
            let painter = ui.ctx().layer_painter(ui.layer_id());
            (painter.with_clip_rect(ui.clip_rect())).rect_filled(
                part(bar, start, end),
                0.0,
                colour,
            );
            let number = time_text(time);
            key(
                ui,
                colour,
                &format!("{} {}", stage.name, number.trim_end_matches(" ms")),
            );
            start = end;
        }
    });
}

fn graph(ui: &mut Ui, backends: &[Backend], results: &Results) {
    let lines: Vec<_> = (backends.iter())
        .filter_map(|backend| Some((*backend, &results.timings.get(backend)?.milliseconds)))
        .collect();
    let times = lines.iter().flat_map(|(_, times)| times.iter().copied());
    let top = times.fold(0.01, f32::max) * 1.25;
    let rect = track(ui, 64.0);
    let (painter, plot) = (ui.painter(), rect.shrink(3.0));
    for (backend, times) in &lines {
        let point = |(age, time): (usize, &f32)| {
            let x = plot.right() - plot.width() * age as f32 / (GRAPH_FRAMES - 1) as f32;
            pos2(x, plot.bottom() - plot.height() * time / top)
        };
        let points: Vec<_> = times.iter().rev().enumerate().map(point).collect();
        let colour = backend_colour(*backend);
        if let Some(&newest) = points.first() {
            painter.circle_filled(newest, 2.0, colour);
        }
        painter.line(points, Stroke::new(1.2, colour));
    }
    for (corner, text) in [
        (Align2::LEFT_TOP, time_text(top.into())),
        (Align2::LEFT_BOTTOM, "0".into()),
    ] {
        let font = FontId::proportional(11.0);
        painter.text(corner.pos_in_rect(&plot), corner, text, font, theme::FAINT);
    }
    ui.horizontal_wrapped(|ui| {
        for (backend, _) in lines {
            key(ui, backend_colour(backend), backend.name());
        }
    });
}

fn funnel(ui: &mut Ui, stats: &Stats) {
    for (label, count) in [
        ("In", Some(stats.triangles_in)),
        ("Culled", stats.triangles_culled),
        ("Clipped", stats.triangles_clipped),
        ("Drawn", stats.triangles_drawn),
    ] {
        row(ui, label, |ui| {
            let bar = track(ui, 15.0);
            let fraction = count.unwrap_or(0) as f64 / stats.triangles_in.max(1) as f64;
            let text = count.map_or("not known on this back end".into(), thousands);
            let (painter, font) = (ui.painter(), FontId::proportional(12.0));
            painter.rect_filled(part(bar, 0.0, fraction), 2.0, theme::ACCENT);
            let at = bar.left_center() + vec2(5.0, 0.0);
            painter.text(at, Align2::LEFT_CENTER, text, font, Color32::WHITE);
        });
    }
    if stats.order_tests > 0 {
        fact(ui, "Order tests", thousands(stats.order_tests));
        fact(ui, "Splits", thousands(stats.splits));
    }
}

fn benchmark(ui: &mut Ui, state: &mut State, results: &Results) {
    let benchmark = &results.benchmark;
    let button = Button::new("Benchmark this view on every back end");
    let button = ui.add_enabled(benchmark.waiting.is_empty(), button);
    if button.clicked() {
        state.apply(Action::Benchmark);
    }
    for (backend, outcome) in &benchmark.rows {
        match outcome {
            Ok((sample, timing)) => {
                ui.horizontal(|ui| {
                    swatch(ui, backend_colour(*backend));
                    ui.label(format!("{backend}: median {}", time_text(timing.median_ms)));
                });
                let (p95, device) = (time_text(timing.p95_ms), sample.device_in_brief());
                note(
                    ui,
                    format!("p95 {p95} of {} frames; {device}", timing.frames),
                );
            }
            Err(cause) => note(ui, format!("{backend}: {cause}")),
        }
    }
    if let Some(backend) = benchmark.waiting.front() {
        ui.colored_label(theme::WARNING, format!("Timing {backend}…"));
    } else if !benchmark.rows.is_empty() && benchmark.subject != state.subject() {
        note(ui, "The view has changed since.");
    }
    // New rows appear below the visible area, so scroll to each once.
    let (id, rows) = (ui.scope_id().with("rows"), benchmark.rows.len());
    if ui.data(|data| data.get_temp(id)).unwrap_or(0) != rows {
        ui.data_mut(|data| data.insert_temp(id, rows));
        ui.scroll_to_cursor(None);
    }
}
