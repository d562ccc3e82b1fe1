//! The cleaning pass: one trip through an OBJ file's statements, which mends what can be mended,
//! counts what cannot, and leaves tobj nothing to refuse.

use std::io::BufRead;
use std::path::Path;

use glam::Vec3;

use super::corners::{Indices, last_is_cut_short};
use super::feed::{Feed, Kind, Notes, Style};
use super::materials::Materials;
use super::memory::{self, OutOfMemory};
use super::statements::{Statement, Statements};
use super::warning::{Tally, Warning, quoted};
use super::words::{finite_number, is_plain_number, number, words};
use super::{out_of_memory, refusal};
use crate::scene::MAX_TRIANGLES;
use crate::{Error, Result};

const MAX_FACE_CORNERS: usize = 100_000;

/// Statements that change nothing in our picture.
const IGNORED: &[&str] = &[
    "o",
    "g",
    "mg",
    "vp",
    "vw",
    "vc",
    "t",
    "cstype",
    "deg",
    "bmat",
    "step",
    "curv2",
    "parm",
    "trim",
    "hole",
    "scrv",
    "sp",
    "end",
    "con",
    "bevel",
    "c_interp",
    "d_interp",
    "lod",
    "maplib",
    "usemap",
    "shadow_obj",
    "trace_obj",
    "ctech",
    "stech",
    "call",
    "csh",
];

/// What the pass learnt, besides the text that it fed to tobj.
pub(super) struct Cleaned {
    pub notes: Notes,
    pub materials: Materials,
    pub warnings: Vec<Warning>,
}

/// Cleans the OBJ file `file`, whose text `source` gives, into `feed`.
pub(super) fn clean(source: impl BufRead, file: &Path, feed: Feed) -> Result<Cleaned> {
    let mut pass = Pass {
        file,
        feed,
        materials: Materials::new(file),
        defined: Indices::default(),
        unusable_vertices: Vec::new(),
        smoothing_group: None,
        corners: Vec::new(),
        held: Vec::new(),
        held_corners: Vec::new(),
        primitives: [0; 3],
        is_material_library: false,
        faults: Faults::default(),
    };
    let mut statements = Statements::new(source);
    while let Some(statement) = statements.read().map_err(Error::io(file))? {
        pass.statement(statement)?;
    }
    pass.finish()
}

#[derive(Default)]
struct Faults {
    unreadable: Tally,
    not_finite: Tally,
    vertex_out_of_range: Tally,
    attribute_out_of_range: Tally,
    free_form: Tally,
}

/// An element that waits for the end of the file.
struct Held {
    line: u64,
    style: Style,
    corners: usize,
}

struct Pass<'a> {
    file: &'a Path,
    feed: Feed,
    materials: Materials,
    /// How many `v`, `vt` and `vn` there have been.
    defined: Indices,
    /// In rising order. Each keeps its place, so that later indices keep their meaning.
    unusable_vertices: Vec<u32>,
    /// `None` until the first `s`.
    smoothing_group: Option<u32>,
    /// Those of the element being read.
    corners: Vec<Indices>,
    /// The first element to cite something not yet defined and, to keep their order, all after it.
    held: Vec<Held>,
    held_corners: Vec<Indices>,
    /// How many triangles, segments and points there have been, by [`Kind`].
    primitives: [usize; 3],
    is_material_library: bool,
    faults: Faults,
}

impl Pass<'_> {
    fn statement(&mut self, statement: Statement) -> Result<()> {
        let Statement {
            line, arguments, ..
        } = statement;
        match statement.keyword {
            b"v" => self.vertex(statement),
            b"vt" => {
                self.defined.uv += 1;
                self.attribute::<2>(statement, 1);
            }
            b"vn" => {
                self.defined.normal += 1;
                self.attribute::<3>(statement, 3);
            }
            b"f" | b"fo" => self.element(Kind::Face, statement)?,
            b"l" => self.element(Kind::Polyline, statement)?,
            b"p" => self.element(Kind::Points, statement)?,
            b"s" => self.smoothing_group = Some(smoothing_group(arguments)),
            b"usemtl" => self.materials.select(arguments, line),
            b"mtllib" => self.materials.add_libraries(arguments, line),
            b"curv" | b"surf" => self.faults.free_form.add(line, || {
                "free-form curves and surfaces are not drawn; export the model as polygons".into()
            }),
            keyword if IGNORED.iter().any(|known| known.as_bytes() == keyword) => {}
            keyword => {
                self.is_material_library |= keyword == b"newmtl";
                self.unreadable(statement, "it is left out");
            }
        }
        Ok(())
    }

    fn unreadable(&mut self, statement: Statement, outcome: &str) {
        self.faults.unreadable.add(statement.line, || {
            let fault = match statement {
                Statement {
                    is_too_long: true, ..
                } => "is over the limit of 16 MiB for a line",
                Statement {
                    ends_file: true, ..
                } => "is cut off or unreadable",
                _ => "cannot be read",
            };
            format!("{} {fault}, so {outcome}", quoted(statement.text))
        });
    }

    fn vertex(&mut self, statement: Statement) {
        self.defined.vertex += 1;
        let mut words = words(statement.arguments);
        let position = [(); 3].map(|()| words.next().unwrap_or_default());
        if position.iter().all(|word| is_plain_number(word)) {
            self.feed.words(b"v", &position);
        } else {
            self.mend_position(statement, position);
        }
        // One more number is a weight, which only curves use. Three or four are a colour.
        if let [Some(r), Some(g), Some(b)] = [(); 3].map(|()| words.next().and_then(finite_number))
        {
            let vertex = self.defined.vertex as usize - 1;
            self.feed.colour(vertex, Vec3::new(r, g, b));
        }
    }

    fn mend_position(&mut self, statement: Statement, position: [&[u8]; 3]) {
        const OUTCOME: &str = "whatever uses this vertex is left out";
        match position.map(number) {
            [Some(x), Some(y), Some(z)] if [x, y, z].iter().all(|n| n.is_finite()) => {
                return self.feed.numbers(b"v", &[x, y, z]);
            }
            [Some(_), Some(_), Some(_)] => self.faults.not_finite.add(statement.line, || {
                format!(
                    "{} is not a finite position, so {OUTCOME}",
                    quoted(statement.text)
                )
            }),
            _ => self.unreadable(statement, OUTCOME),
        }
        self.feed.numbers(b"v", &[0.0; 3]);
        if memory::push(&mut self.unusable_vertices, self.defined.vertex).is_err() {
            self.feed.give_up();
        }
    }

    /// Writes a `vt` or `vn` with exactly `N` numbers. Zeros, which mean none, replace a bad one.
    fn attribute<const N: usize>(&mut self, statement: Statement, least: usize) {
        let mut words = words(statement.arguments);
        let filler = |k| if k < least { &b""[..] } else { b"0" };
        let words: [&[u8]; N] = std::array::from_fn(|k| words.next().unwrap_or(filler(k)));
        if words.iter().all(|word| is_plain_number(word)) {
            return self.feed.words(statement.keyword, &words);
        }
        let numbers = words.map(number);
        if numbers.contains(&None) {
            self.unreadable(statement, "corners that use it go without");
        }
        let is_usable = numbers.iter().all(|n| n.is_some_and(f64::is_finite));
        let numbers = numbers.map(|n| n.filter(|_| is_usable).unwrap_or(0.0));
        self.feed.numbers(statement.keyword, &numbers);
    }

    fn element(&mut self, kind: Kind, statement: Statement) -> Result<()> {
        let is_readable = self.read_corners(kind, statement)?
            && !statement.is_too_long
            && !(statement.ends_file && last_is_cut_short(statement.arguments));
        let primitives = self.corners.len().saturating_sub(match kind {
            Kind::Face => 2,
            Kind::Polyline => 1,
            Kind::Points => 0,
        });
        if !is_readable || primitives == 0 {
            self.unreadable(statement, "it is left out");
            return Ok(());
        }
        self.count(kind, primitives, statement.line)?;
        let style = self.style(kind);
        let looks_ahead = self
            .corners
            .iter()
            .any(|corner| corner.exceeds(self.defined));
        if self.held.is_empty() && !looks_ahead {
            self.pass_on(style, statement.line);
        } else if self.feed.is_out_of_memory() || self.hold(style, statement.line).is_err() {
            (self.held, self.held_corners) = Default::default();
            self.feed.give_up();
        }
        Ok(())
    }

    /// Fills `corners`, and says whether every word was one.
    fn read_corners(&mut self, kind: Kind, statement: Statement) -> Result<bool> {
        self.corners.clear();
        for word in words(statement.arguments) {
            let Some(corner) = Indices::read(word, self.defined) else {
                return Ok(false);
            };
            if kind == Kind::Face && self.corners.len() == MAX_FACE_CORNERS {
                let cause = "this face is over the limit of 100,000 corners; \
                             triangulate the model when you export it";
                return Err(self.refusal_at(statement.line, cause));
            }
            memory::push(&mut self.corners, corner).map_err(|_| out_of_memory(self.file))?;
        }
        Ok(true)
    }

    fn count(&mut self, kind: Kind, primitives: usize, line: u64) -> Result<()> {
        self.primitives[kind as usize] += primitives;
        if self.primitives[kind as usize] <= MAX_TRIANGLES {
            return Ok(());
        }
        let things = ["triangles", "line segments", "points"][kind as usize];
        let cause =
            format!("the model is over the limit of 100 million {things}; simplify or split it");
        Err(self.refusal_at(line, &cause))
    }

    fn refusal_at(&self, line: u64, cause: &str) -> Error {
        Error::Data(Warning::new(self.file, line, cause).to_string())
    }

    fn style(&mut self, kind: Kind) -> Style {
        Style {
            kind,
            material: self.materials.selected(),
            smoothing_group: self.smoothing_group.unwrap_or(0),
        }
    }

    fn hold(&mut self, style: Style, line: u64) -> Result<(), OutOfMemory> {
        let corners = self.corners.len();
        self.held_corners.try_reserve(corners)?;
        self.held_corners.extend_from_slice(&self.corners);
        memory::push(
            &mut self.held,
            Held {
                line,
                style,
                corners,
            },
        )
    }

    /// Feeds the element in `corners` to tobj, less whatever cites a vertex that cannot be used.
    fn pass_on(&mut self, style: Style, line: u64) {
        let defined = self.defined;
        let is_defined = |corner: &Indices| (1..=defined.vertex).contains(&corner.vertex);
        if !self.corners.iter().all(is_defined) {
            self.faults.vertex_out_of_range.add(line, || {
                let range = format!("the file's vertices are 1 to {}", defined.vertex);
                format!("a vertex index is out of range ({range}), so whatever uses it is left out")
            });
        } else if self.corners.iter().any(|corner| corner.exceeds(defined)) {
            self.faults.attribute_out_of_range.add(line, || {
                "a vt or vn index is out of range, so it counts as absent".into()
            });
        }
        let or_none = |index, length| if index > length { 0 } else { index };
        for corner in &mut self.corners {
            corner.uv = or_none(corner.uv, defined.uv);
            corner.normal = or_none(corner.normal, defined.normal);
        }
        let is_unusable = |corner: &Indices| {
            !is_defined(corner) || self.unusable_vertices.binary_search(&corner.vertex).is_ok()
        };
        let least = match style.kind {
            Kind::Face => self.corners.len(),
            Kind::Polyline => 2,
            Kind::Points => 1,
        };
        for piece in self.corners.split(is_unusable) {
            if piece.len() >= least {
                self.feed.element(style, piece);
            }
        }
    }

    fn release_held(&mut self) {
        let mut corners = std::mem::take(&mut self.held_corners).into_iter();
        for held in std::mem::take(&mut self.held) {
            self.corners.clear();
            self.corners.extend(corners.by_ref().take(held.corners));
            self.pass_on(held.style, held.line);
        }
    }

    fn vertices_as_points(&mut self) -> Result<()> {
        const AT_ONCE: usize = 4096;
        let count = self.defined.vertex;
        if count as usize > MAX_TRIANGLES {
            let cause = "the model is over the limit of 100 million points; thin or split it";
            return Err(refusal(self.file, cause));
        }
        let style = self.style(Kind::Points);
        for first in (1..=count).step_by(AT_ONCE) {
            let corner = |vertex| Indices {
                vertex,
                ..Indices::default()
            };
            self.corners.clear();
            self.corners
                .extend((first..=count).take(AT_ONCE).map(corner));
            self.pass_on(style, 0);
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Cleaned> {
        self.release_held();
        if self.primitives == [0; 3] {
            self.vertices_as_points()?;
        }
        let Faults {
            unreadable,
            not_finite,
            vertex_out_of_range,
            attribute_out_of_range,
            free_form,
        } = self.faults;
        let tallies = [
            unreadable,
            not_finite,
            vertex_out_of_range,
            attribute_out_of_range,
            free_form,
        ];
        let warnings = Tally::warnings(self.file, tallies);
        let mut notes = self.feed.finish().map_err(|_| out_of_memory(self.file))?;
        notes.vertex_count = self.defined.vertex as usize;
        notes.has_smoothing_groups = self.smoothing_group.is_some();
        if !notes.runs.is_empty() {
            self.materials.end_of_model();
            let materials = self.materials;
            return Ok(Cleaned {
                notes,
                materials,
                warnings,
            });
        }
        let cause = match (self.defined.vertex, warnings.is_empty()) {
            (0, _) if self.is_material_library => {
                let cause = "this is an MTL material library, not an OBJ model; open the .obj file that uses it";
                return Err(refusal(self.file, cause));
            }
            (0, true) => "it has no vertices; export the model again, with its objects selected",
            (0, false) => "it has no vertices, and may not be an OBJ model",
            _ => "every face, line and point had to be left out",
        };
        let cause = format!("there is nothing to draw: {cause}");
        Err(super::refusal_with(self.file, &cause, &warnings))
    }
}

/// The number after `s`. Some programs write `on` or a name in its place.
fn smoothing_group(argument: &[u8]) -> u32 {
    let text = String::from_utf8_lossy(argument).to_ascii_lowercase();
    match text.as_str() {
        "" | "off" | "null" => 0,
        text => text.parse().unwrap_or(1),
    }
}
