//! Results as one web page that needs no other file and no script.

mod bars;
mod curves;

use super::{Report, Row, Workload};
use crate::base::text::{figure, thousands};
use crate::measure::SOFTWARE_CAVEAT;
use crate::report::chart::escape;

const STYLE: &str = include_str!("style.css");
const METHOD: &str = include_str!("method.html");

impl Report {
    /// `is_suite` says that the scenes are the generated ones, which the page then describes.
    pub fn html(&self, is_suite: bool) -> String {
        let caveat = if self.has_software_adapter() {
            format!("<p class=\"caveat\">{}</p>\n", escape(SOFTWARE_CAVEAT))
        } else {
            String::new()
        };
        let busy = (self.busy_warning()).map_or(String::new(), |warning| {
            format!("<p class=\"caveat\">Warning: {}.</p>\n", escape(&warning))
        });
        let findings = elements("li", self.findings());
        let summary = match self.sweep {
            None if findings.is_empty() => String::new(),
            None => format!("<h2>Summary</h2>\n<ul>{findings}</ul>\n{caveat}"),
            Some(sweep) => format!(
                "<h2>Sweep: {sweep}</h2>\n<p>The scenes: {}.</p>\n{}<ul>{findings}</ul>\n{caveat}",
                sweep.description(),
                curves::chart(self, sweep),
            ),
        };
        format!(
            "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
             <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
             <title>rasterlab benchmark</title>\n<style>\n{STYLE}</style>\n\
             <h1>rasterlab benchmark</h1>\n{machine}{busy}{summary}\
             <h2>Frame times by stage</h2>\n{bars}{caveat}\
             <h2>Work in a frame</h2>\n{work}<ul>{reasons}</ul>\n\
             <h2>All figures</h2>\n{table}{caveat}{METHOD}</html>\n",
            machine = self.machine_list(),
            bars = bars::chart(self, |row| self.heading(row, is_suite)),
            work = self.table(Row::WORK.into(), |row| row.work_cells().into()),
            reasons = elements("li", self.reasons()),
            table = self.figures(),
        )
    }

    fn machine_list(&self) -> String {
        let mut facts = vec![("machine", self.machine.to_string())];
        let devices = self.devices().into_iter();
        facts.extend(devices.map(|(backend, device)| (backend.name(), device.to_owned())));
        for missing in &self.missing {
            facts.push((
                missing.backend.name(),
                format!("left out: {}", missing.reason),
            ));
        }
        for row in &self.results {
            for warning in &row.warnings {
                let fact = (
                    "warning",
                    format!("{} on {}: {warning}", row.scene, row.backend),
                );
                facts.extend((!facts.contains(&fact)).then_some(fact));
            }
        }
        facts.push(("picture", self.conditions()));
        facts.push(("rasterlab", self.rasterlab.clone()));
        let items: String = (facts.iter())
            .map(|(name, fact)| format!("<dt>{name}</dt><dd>{}</dd>\n", escape(fact)))
            .collect();
        format!("<dl>\n{items}</dl>\n")
    }

    /// The name of a result's case, and a few words about it.
    fn heading(&self, row: &Row, is_suite: bool) -> [String; 2] {
        let triangles = format!("{} triangles", thousands(row.triangles));
        match (self.sweep, row.scene.parse::<Workload>()) {
            (Some(sweep), _) => [
                format!("{}: {}", sweep.unit(), sweep.label(row)),
                String::new(),
            ],
            (None, Ok(workload)) if is_suite => [row.scene.clone(), workload.description().into()],
            (None, _) => [row.scene.clone(), triangles],
        }
    }

    fn figures(&self) -> String {
        let mut headings = Vec::from(Row::FIGURES);
        headings.extend(["load ms", "prepare ms", "readback ms"]);
        if self.has_baseline() {
            headings.extend(Row::CHANGES);
        }
        self.table(headings, |row| {
            let mut cells = Vec::from(row.figure_cells());
            let apart = [row.load_ms, Some(row.prepare_ms), row.timing.readback_ms];
            cells.extend(apart.map(|time| time.map_or("-".into(), figure)));
            if self.has_baseline() {
                cells.extend(row.change_cells());
            }
            cells
        })
    }

    /// A line for each result: its case, its label, and then these cells.
    fn table(&self, headings: Vec<&str>, cells: impl Fn(&Row) -> Vec<String>) -> String {
        let names = [self.sweep.map_or("scene", |sweep| sweep.unit()), "back end"];
        let mut rows = format!(
            "<tr>{}</tr>\n",
            elements("th", names.into_iter().chain(headings))
        );
        for (row, label) in self.results.iter().zip(self.labels()) {
            let cells = [self.case_of(row), label].into_iter().chain(cells(row));
            rows += &format!("<tr>{}</tr>\n", elements("td", cells));
        }
        format!("<div class=\"wide\"><table>\n{rows}</table></div>\n")
    }
}

fn elements(tag: &str, texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let element = |text: &str| format!("<{tag}>{}</{tag}>", escape(text));
    (texts.into_iter().map(|text| element(text.as_ref()))).collect()
}
