//! The cleaning pass: one trip through an OBJ file's statements, which mends what can be mended,
//! counts what cannot, and leaves tobj nothing to refuse.

mod corners;
mod elements;
mod faults;
mod vertices;

use std::io::BufRead;
use std::path::Path;

pub(super) use corners::Indices;
use elements::Held;
use faults::Faults;

use super::feed::{Feed, Kind, Notes};
use super::materials::Materials;
use super::statements::{Statement, Statements};
use super::words::words;
use super::{out_of_memory, refusal, refusal_with};
use crate::load::warning::Warning;
use crate::{Error, Result};

/// Statements that change nothing in our picture.
const IGNORED: &[u8] = b"o g mg vp vw vc t cstype deg bmat step curv2 parm trim hole scrv sp end \
    con bevel c_interp d_interp lod maplib usemap shadow_obj trace_obj ctech stech call csh";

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
        held: Held::default(),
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
    held: Held,
    /// How many triangles, segments and points there have been, by [`Kind`].
    primitives: [usize; 3],
    is_material_library: bool,
    faults: Faults,
}

impl Pass<'_> {
    fn statement(&mut self, statement: Statement) -> Result<()> {
        let (line, arguments) = (statement.line, statement.arguments);
        match statement.keyword {
            b"v" => self.vertex(statement),
            b"vt" => self.uv(statement),
            b"vn" => self.normal(statement),
            b"f" | b"fo" => self.element(Kind::Face, statement)?,
            b"l" => self.element(Kind::Polyline, statement)?,
            b"p" => self.element(Kind::Points, statement)?,
            b"s" => self.smoothing_group = Some(smoothing_group(arguments)),
            b"usemtl" => self.materials.select(arguments, line),
            b"mtllib" => self.materials.add_libraries(arguments, line),
            b"curv" | b"surf" => self.faults.free_form(line),
            keyword if words(IGNORED).any(|known| known == keyword) => {}
            keyword => {
                self.is_material_library |= keyword == b"newmtl";
                self.faults.unreadable(statement, "it is left out");
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Cleaned> {
        self.release_held();
        if self.primitives == [0; 3] {
            self.vertices_as_points()?;
        }
        let warnings = self.faults.into_warnings(self.file);
        let mut notes = self.feed.finish().map_err(|_| out_of_memory(self.file))?;
        notes.vertex_count = self.defined.vertex as usize;
        notes.has_smoothing_groups = self.smoothing_group.is_some();
        if !notes.runs.is_empty() {
            self.materials.end_of_model();
            return Ok(Cleaned {
                notes,
                materials: self.materials,
                warnings,
            });
        }
        let cause = match (self.defined.vertex, warnings.is_empty()) {
            (0, _) if self.is_material_library => {
                let cause = "this is an MTL material library, not an OBJ model; \
                             open the .obj file that uses it";
                return Err(refusal(self.file, cause));
            }
            (0, true) => "it has no vertices; export the model again, with its objects selected",
            (0, false) => "it has no vertices, and may not be an OBJ model",
            _ => "every face, line and point had to be left out",
        };
        let cause = format!("there is nothing to draw: {cause}");
        Err(refusal_with(self.file, &cause, &warnings))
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
