//! A report as people read it.

use std::fmt::{self, Display};

use super::report::{Bounds, FileUse, Report};
use crate::base::text::{safe, thousands};
use crate::report::table::Table;

/// `--json` lists them all.
const MOST_OBJECTS_SHOWN: usize = 50;

impl Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", safe(&self.model))?;
        for (label, value) in self.summary() {
            writeln!(f, "  {label:<11}{value}")?;
        }
        if self.objects.len() > 1 {
            write!(f, "\n{}", self.object_table())?;
        }
        if let more @ 1.. = self.objects.len().saturating_sub(MOST_OBJECTS_SHOWN) {
            writeln!(f, "and {} more, which --json lists", thousands(more as u64))?;
        }
        write!(f, "\n{}", self.material_table())?;
        for (heading, files) in [("library", &self.libraries), ("texture", &self.textures)] {
            if !files.is_empty() {
                write!(f, "\n{}", file_table(heading, files))?;
            }
        }
        writeln!(f, "\n{}", counted(self.warnings.len(), "warning"))?;
        (self.warnings.iter()).try_for_each(|warning| writeln!(f, "  {warning}"))
    }
}

impl Report {
    fn summary(&self) -> Vec<(&'static str, String)> {
        let count = |count: usize| thousands(count as u64);
        let Bounds { min, max } = self.bounds;
        let corner = |corner: [f64; 3]| corner.map(|value| rounded(value, 12)).join(", ");
        let size = self.size.map(|side| rounded(side, 6));
        let mut rows = vec![
            ("vertices", count(self.vertices)),
            ("faces", count(self.faces)),
            ("triangles", count(self.triangles)),
            ("lines", count(self.lines)),
            ("points", count(self.points)),
            ("bounds", format!("({}) to ({})", corner(min), corner(max))),
            ("size", size.join(" x ")),
        ];
        if self.triangles > 0 {
            rows.push(("area", rounded(self.health.area, 6)));
            let volume = self.health.volume.map(|volume| rounded(volume, 6));
            rows.push((
                "volume",
                volume.unwrap_or("none: the surface is open, or its faces disagree".into()),
            ));
            rows.push(("bodies", count(self.health.bodies)));
            rows.push(("surface", self.surface()));
            rows.push(("winding", self.winding()));
        }
        rows
    }

    fn surface(&self) -> String {
        let mut findings = vec![match self.health.open_edges {
            0 => "closed".into(),
            edges => format!(
                "{}, {}",
                counted(edges, "open edge"),
                counted(self.health.holes, "hole")
            ),
        }];
        if let edges @ 1.. = self.health.non_manifold_edges {
            findings.push(format!(
                "{} with over two triangles",
                counted(edges, "edge")
            ));
        }
        if let triangles @ 1.. = self.health.degenerate_triangles {
            findings.push(format!("{} with no area", counted(triangles, "triangle")));
        }
        findings.join("; ")
    }

    fn winding(&self) -> String {
        let mut findings = vec![match self.health.inconsistent_edges {
            0 => "consistent".into(),
            edges => format!("inconsistent across {}", counted(edges, "edge")),
        }];
        match (self.health.inside_out_bodies, self.health.bodies) {
            (0, _) => {}
            (_, 1) => findings.push("inside out".into()),
            (some, all) => findings.push(format!("{some} of {all} bodies inside out")),
        }
        if let faces @ 1.. = self.turned_faces {
            findings.push(format!(
                "{} turned to agree with the normals",
                counted(faces, "face")
            ));
        }
        findings.join("; ")
    }

    fn object_table(&self) -> Table {
        let mut table = Table::new(["object", "id", "triangles"]);
        for object in self.objects.iter().take(MOST_OBJECTS_SHOWN) {
            table.row([
                &object.name,
                &object.id.to_string(),
                &thousands(object.triangles as u64),
            ]);
        }
        table
    }

    fn material_table(&self) -> Table {
        let mut table = Table::new(["material", "triangles", "diffuse", "opacity", "textured"]);
        for material in &self.materials {
            table.row([
                material.name.as_str(),
                &thousands(material.triangles as u64),
                &material
                    .diffuse
                    .map(|value| format!("{value:.2}"))
                    .join(" "),
                &format!("{:.2}", material.opacity),
                if material.textured { "yes" } else { "no" },
            ]);
        }
        table
    }
}

fn file_table(heading: &str, files: &[FileUse]) -> Table {
    let mut table = Table::new([heading, "state", "path"]);
    for file in files {
        let state = match (&file.path, file.loaded) {
            (None, _) => "missing",
            (_, false) => "unusable",
            (_, true) => "found",
        };
        table.row([
            file.name.as_str(),
            state,
            file.path.as_deref().unwrap_or_default(),
        ]);
    }
    table
}

/// `no edges`, `1 edge`, `1,200 edges`.
fn counted(count: usize, thing: &str) -> String {
    match count {
        0 => format!("no {thing}s"),
        1 => format!("1 {thing}"),
        _ => format!("{} {thing}s", thousands(count as u64)),
    }
}

/// A number to at most this many significant digits, with an exponent only if it is extreme.
fn rounded(value: f64, digits: usize) -> String {
    let value: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
    if value == 0.0 || (1e-6..1e12).contains(&value.abs()) {
        format!("{}", value + 0.0)
    } else {
        format!("{value:e}")
    }
}
