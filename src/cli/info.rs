//! `rasterlab info`: a model's health report.

use std::fmt::{self, Display};

use serde::Serialize;

use crate::base::text::{safe, thousands};
use crate::cli::model::LoadFlags;
use crate::geometry::Health;
use crate::load::Reference;
use crate::report::table::Table;
use crate::report::terminal::{self};
use crate::shot::model::ModelSource;
use crate::{Model, Result};

/// Report a model's counts, bounds, materials, textures, holes and warnings
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  rasterlab info builtin:knot
  rasterlab info scan.obj --json --strict")]
pub(super) struct Args {
    /// An OBJ file, - for standard input, or builtin:NAME
    model: ModelSource,
    /// Print the report as JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    loading: LoadFlags,
}

pub(super) fn run(args: Args) -> Result<()> {
    let model = args.loading.load_without_warning(&args.model)?;
    let report = Report::new(&args.model, &model)?;
    if args.json {
        terminal::json(&report)
    } else {
        terminal::print(report)
    }
}

/// The fields' names are the JSON keys.
#[derive(Serialize)]
struct Report<'a> {
    model: String,
    vertices: usize,
    faces: usize,
    triangles: usize,
    lines: usize,
    points: usize,
    bounds: Bounds,
    #[serde(flatten)]
    health: Health,
    turned_faces: usize,
    materials: Vec<MaterialUse<'a>>,
    libraries: Vec<FileUse<'a>>,
    textures: Vec<FileUse<'a>>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Bounds {
    min: [f64; 3],
    max: [f64; 3],
}

#[derive(Serialize)]
struct MaterialUse<'a> {
    name: &'a str,
    triangles: usize,
    diffuse: [f32; 3],
    opacity: f32,
    textured: bool,
}

#[derive(Serialize)]
struct FileUse<'a> {
    name: &'a str,
    path: Option<String>,
    loaded: bool,
}

impl<'a> Report<'a> {
    fn new(name: &ModelSource, model: &'a Model) -> Result<Self> {
        let (scene, source) = (&model.scene, model.source.as_ref());
        let [min, max] = source.map_or(scene.bounds(), |source| source.bounds);
        Ok(Self {
            model: name.to_string(),
            vertices: source.map_or(scene.vertex_count(), |source| source.vertices),
            faces: source.map_or(scene.triangle_count(), |source| source.faces),
            triangles: scene.triangle_count(),
            lines: scene.line_count(),
            points: scene.point_count(),
            bounds: Bounds { min, max },
            health: Health::of(&scene.joined()?)?,
            turned_faces: source.map_or(0, |source| source.faces_turned),
            materials: material_uses(model),
            libraries: file_uses(&model.libraries),
            textures: file_uses(&model.textures),
            warnings: model.warnings.iter().map(ToString::to_string).collect(),
        })
    }
}

fn material_uses(model: &Model) -> Vec<MaterialUse<'_>> {
    let mut uses: Vec<_> = (model.scene.materials().iter())
        .map(|material| MaterialUse {
            name: &material.name,
            triangles: 0,
            diffuse: material.diffuse,
            opacity: material.opacity,
            textured: material.maps().next().is_some(),
        })
        .collect();
    for &material in &model.scene.draw_list().meshes[0].triangle_materials {
        uses[material as usize].triangles += 1;
    }
    uses
}

fn file_uses(references: &[Reference]) -> Vec<FileUse<'_>> {
    (references.iter())
        .map(|reference| FileUse {
            name: &reference.name,
            path: (reference.path.as_ref()).map(|path| path.display().to_string()),
            loaded: reference.is_loaded,
        })
        .collect()
}

impl Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}", safe(&self.model))?;
        for (label, value) in self.summary() {
            writeln!(f, "  {label:<11}{value}")?;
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

impl Report<'_> {
    fn summary(&self) -> Vec<(&'static str, String)> {
        let count = |count: usize| thousands(count as u64);
        let Bounds { min, max } = self.bounds;
        let corner = |corner: [f64; 3]| corner.map(|value| rounded(value, 12)).join(", ");
        let size = [0, 1, 2].map(|axis| rounded(max[axis] - min[axis], 6));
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
            rows.push(("surface", self.surface()));
            rows.push(("winding", self.winding()));
        }
        rows
    }

    fn surface(&self) -> String {
        let mut findings = vec![match self.health.open_edges {
            0 => "closed".into(),
            edges => counted(edges, "open edge"),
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
        let verdict = match self.health.inconsistent_edges {
            0 => "consistent".into(),
            edges => format!("inconsistent across {}", counted(edges, "edge")),
        };
        match self.turned_faces {
            0 => verdict,
            faces => format!(
                "{verdict}; {} turned to agree with the normals",
                counted(faces, "face")
            ),
        }
    }

    fn material_table(&self) -> Table {
        let mut table = Table::new(["material", "triangles", "diffuse", "opacity", "textured"]);
        for material in &self.materials {
            table.row([
                material.name,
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
        table.row([file.name, state, file.path.as_deref().unwrap_or_default()]);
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
