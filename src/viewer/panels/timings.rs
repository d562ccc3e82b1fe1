//! What frames cost: bars for the stages, a graph, the funnel of triangles, and the benchmark.

use egui::{Align2, Button, Color32, FontId, Rect, RichText, Sense, Stroke, Ui, pos2, vec2};

use super::widgets::{dimmed, fact, heading, key, note, rgb, row, swatch};
use crate::base::text::thousands;
use crate::measure::stages::{COLOURS, members};
use crate::measure::timing::milliseconds;
use crate::shot::Shot;
use crate::viewer::results::{GRAPH_FRAMES, Results, Timings, time_text};
use crate::viewer::state::{Action, State};
use crate::viewer::theme;
use crate::viewer::work::{SameScene, Sample, Subject, are_alike};
use crate::{Backend, Settings, Stats};

/// The colour of what a frame takes beside its stages.
const OVERHEAD: Color32 = Color32::from_gray(90);

pub(super) fn show(ui: &mut Ui, state: &mut State, results: &Results) {
    ui.spacing_mut().interact_size.y = 15.0;
    ui.spacing_mut().item_spacing.y = 3.0;
    let Some(subject) = state.subject() else {
        return;
    };
    let (chosen, backends) = (state.shot.backend, state.timed_backends());
    // Times of another model or of other methods are never shown beside these.
    let timings_of =
        |backend| (results.timings.get(&backend)).filter(|old| are_alike(&old.subject, &subject));
    let is_stale = |timings: &Timings| {
        let shown = results
            .shown
            .iter()
            .map(|shown| (&shown.job.scene, &shown.job.shots[0]));
        let mut current = shown.chain([(&subject.0, &subject.1)]);
        !current.any(|(scene, shot)| is_same_moment(&timings.subject, scene, shot))
    };

    heading(ui, "Stages, in milliseconds");
    note(ui, describe(&subject));
    let samples =
        (backends.iter()).filter_map(|&backend| timings_of(backend)?.latest.as_ref().ok());
    let longest = milliseconds(
        samples
            .map(|sample| sample.stats.total)
            .max()
            .unwrap_or_default(),
    );
    for &backend in &backends {
        match timings_of(backend).map(|timings| (&timings.latest, is_stale(timings))) {
            Some((Ok(sample), is_stale)) => {
                dimmed(ui, is_stale, |ui| stages(ui, sample, longest, is_stale))
            }
            Some((Err(cause), _)) => note(ui, format!("{backend}: {cause}")),
            None => {
                drop(ui.colored_label(theme::WARNING, format!("{backend}: a frame is on its way…")))
            }
        }
        ui.add_space(3.0);
    }
    (ui.checkbox(
        &mut state.lab.times_all_while_moving,
        "Time all three while moving",
    ))
    .on_hover_text("Otherwise the others are timed when the view comes to rest");

    heading(ui, "Frame time");
    graph(
        ui,
        &Vec::from_iter(backends.iter().filter_map(|&backend| timings_of(backend))),
    );
    heading(ui, &format!("Triangles on {chosen}"));
    if let Some(
        timings @ Timings {
            latest: Ok(sample), ..
        },
    ) = timings_of(chosen)
    {
        dimmed(ui, is_stale(timings), |ui| funnel(ui, &sample.stats));
    }
    ui.add_space(6.0);
    benchmark(ui, state, results, &subject);
}

/// Of two frames that are [alike](are_alike), whether they differ only in their back ends.
fn is_same_moment((timed_scene, timed): &Subject, scene: &SameScene, shot: &Shot) -> bool {
    (timed_scene, timed.camera, &timed.settings) == (scene, shot.camera, &shot.settings)
}

fn describe((scene, Shot { settings, .. }): &Subject) -> String {
    let Settings {
        width,
        height,
        visibility,
        shading,
        antialiasing,
        ..
    } = settings;
    let name = &scene.model.name;
    format!(
        "{name} at {width} x {height}: {shading}, visibility {visibility}, anti-aliasing {antialiasing}"
    )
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
fn stages(ui: &mut Ui, sample: &Sample, longest: f64, is_stale: bool) {
    ui.horizontal(|ui| {
        ui.label(format!("{} {}", sample.backend, sample.time_text()));
        let text = if is_stale {
            "of an earlier view"
        } else {
            sample.device_in_brief()
        };
        let text = RichText::new(text).weak().small();
        (ui.add(egui::Label::new(text).truncate())).on_hover_text(&sample.device);
    });
    let (bar, longest) = (track(ui, 10.0), longest.max(f64::MIN_POSITIVE));
    let whole = part(bar, 0.0, milliseconds(sample.stats.total) / longest);
    ui.painter().rect_filled(whole, 0.0, OVERHEAD);
    let mut stages = sample.stats.stages.clone();
    stages.sort_by_key(|stage| members(stage.name).next());
    let mut start = 0.0;
    ui.horizontal_wrapped(|ui| {
        ui.spacing_mut().item_spacing = vec2(4.0, 0.0);
        for stage in stages {
            let (time, colour) = (milliseconds(stage.time), stage_colour(stage.name));
            let end = start + time / longest;
            ui.painter().rect_filled(part(bar, start, end), 0.0, colour);
            timed_key(ui, colour, stage.name, time);
            start = end;
        }
        let name = match sample.backend.needs_adapter() {
            _ if sample.overlaps_painting => "other, and the window's painting",
            _ if sample.stats.stages.is_empty() => "all stages",
            true => "recording and waiting",
            false => "other",
        };
        timed_key(
            ui,
            OVERHEAD,
            name,
            (milliseconds(sample.stats.total) - start * longest).max(0.0),
        );
    });
}

fn timed_key(ui: &mut Ui, colour: Color32, name: &str, milliseconds: f64) {
    let time = time_text(milliseconds);
    key(
        ui,
        colour,
        &format!("{name} {}", time.trim_end_matches(" ms")),
    );
}

fn graph(ui: &mut Ui, timings: &[&Timings]) {
    let lines: Vec<_> = (timings.iter())
        .map(|one| (one.subject.1.backend, &one.milliseconds))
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

fn benchmark(ui: &mut Ui, state: &mut State, results: &Results, subject: &Subject) {
    let benchmark = results.benchmark.as_ref();
    let button = Button::new("Benchmark this view on every back end");
    if ui
        .add_enabled(benchmark.is_none_or(|one| one.waiting.is_empty()), button)
        .clicked()
    {
        state.apply(Action::Benchmark);
    }
    let Some(benchmark) = benchmark else { return };
    let is_stale = !is_same_moment(&benchmark.subject, &subject.0, &subject.1);
    if is_stale {
        note(ui, "These are of an earlier view.");
    }
    for (backend, outcome) in &benchmark.rows {
        dimmed(ui, is_stale, |ui| match outcome {
            Ok((timing, sample)) => {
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
        });
    }
    if let Some(backend) = benchmark.waiting.front() {
        ui.colored_label(theme::WARNING, format!("Timing {backend}…"));
    }
    // New rows appear below the visible area, so scroll to each once.
    let (id, rows) = (ui.scope_id().with("rows"), benchmark.rows.len());
    if ui.data(|data| data.get_temp(id)) != Some(rows) {
        ui.data_mut(|data| data.insert_temp(id, rows));
        ui.scroll_to_cursor(None);
    }
}
