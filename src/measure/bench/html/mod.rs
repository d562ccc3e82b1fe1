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
             <h1>rasterlab benchmark</h1>\n{machine}{summary}\
             <h2>Frame times by stage</h2>\n{bars}{caveat}\
             <h2>All figures</h2>\n{table}{caveat}{METHOD}</html>\n",
            machine = self.machine_list(),
            bars = bars::chart(self, |row| self.heading(row, is_suite)),
            table = self.table(),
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

    fn table(&self) -> String {
        let mut headings = vec![self.sweep.map_or("scene", |sweep| sweep.unit()), "back end"];
        headings.extend(Row::FIGURES);
        headings.extend(["load ms", "prepare ms", "readback ms"]);
        if self.has_baseline() {
            headings.extend(Row::CHANGES);
        }
        let mut rows = format!("<tr>{}</tr>\n", elements("th", headings));
        for (row, label) in self.results.iter().zip(self.labels()) {
            let mut cells = vec![self.case_of(row), label];
            cells.extend(row.figure_cells());
            let apart = [row.load_ms, Some(row.prepare_ms), row.timing.readback_ms];
            cells.extend(apart.map(|time| time.map_or("-".into(), figure)));
            if self.has_baseline() {
                cells.extend(row.change_cells());
            }
            rows += &format!("<tr>{}</tr>\n", elements("td", cells));
        }
        format!("<div class=\"wide\"><table>\n{rows}</table></div>\n")
    }
}

fn elements(tag: &str, texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let element = |text: &str| format!("<{tag}>{}</{tag}>", escape(text));
    (texts.into_iter().map(|text| element(text.as_ref()))).collect()
}
