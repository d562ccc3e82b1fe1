//! Reads one slice of an OBJ file, knowing nothing of the others.

use super::corners::{Index, last_is_cut_short, read_corner};
use super::faults::Faults;
use super::statements::{Statement, Statements};
use super::vertices::{CleanText, Lists};
use crate::base::memory::{self, OutOfMemory};
use crate::geometry::Kind;
use crate::load::loader::MAX_FACE_CORNERS;
use crate::load::words::words;

/// Statements that change nothing in our picture.
const IGNORED: &[u8] = b"mg vp vw vc t cstype deg bmat step curv2 parm trim hole scrv sp end \
    con bevel c_interp d_interp lod maplib usemap shadow_obj trace_obj ctech stech call csh";

/// What a slice holds. Its lines count from 1.
#[derive(Default)]
pub(super) struct Slice {
    pub lines: u64,
    pub lists: Lists,
    /// For each list, the index that each corner gives.
    pub indices: [Vec<Index>; 3],
    pub elements: Vec<Element>,
    pub settings: Vec<Setting>,
    pub faults: Faults,
    /// The line of the first face with too many corners.
    pub overlong_face: Option<u64>,
    pub defines_materials: bool,
}

/// An `f`, `l` or `p` statement.
#[derive(Clone, Copy)]
pub(super) struct Element {
    pub kind: Kind,
    pub corners: u32,
    pub line: u32,
}

/// A statement that bears on the elements after it.
pub(super) struct Setting {
    pub subject: Subject,
    pub argument: Vec<u8>,
    pub line: u64,
    /// How many of the slice's elements come before it.
    pub place: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Subject {
    SmoothingGroup,
    Material,
    Libraries,
    Object,
    Group,
}

impl Slice {
    pub fn read(text: &[u8]) -> Result<Self, OutOfMemory> {
        let (mut slice, mut clean) = (Self::default(), CleanText::default());
        let mut statements = Statements::new(text);
        while let Some(statement) = statements.read()? {
            slice.statement(statement, &mut clean)?;
        }
        slice.lines = statements.lines_read;
        slice.lists = clean.parse()?;
        Ok(slice)
    }

    fn statement(
        &mut self,
        statement: Statement,
        clean: &mut CleanText,
    ) -> Result<(), OutOfMemory> {
        let faults = &mut self.faults;
        match statement.keyword {
            b"v" => clean.vertex(statement, faults)?,
            b"vt" => clean.attribute::<2>(1, 1, statement, faults)?,
            b"vn" => clean.attribute::<3>(2, 3, statement, faults)?,
            b"f" | b"fo" => self.element(Kind::Face, statement, clean.counts)?,
            b"l" => self.element(Kind::Polyline, statement, clean.counts)?,
            b"p" => self.element(Kind::Points, statement, clean.counts)?,
            b"s" => self.setting(Subject::SmoothingGroup, statement)?,
            b"usemtl" => self.setting(Subject::Material, statement)?,
            b"mtllib" => self.setting(Subject::Libraries, statement)?,
            b"o" => self.setting(Subject::Object, statement)?,
            b"g" => self.setting(Subject::Group, statement)?,
            b"#mrgb" => clean.polypaint(statement.arguments)?,
            b"curv" | b"surf" => faults.free_form(statement.line),
            keyword if words(IGNORED).any(|known| known == keyword) => {}
            keyword => {
                self.defines_materials |= keyword == b"newmtl";
                faults.unreadable(statement, "it is left out");
            }
        }
        Ok(())
    }

    fn setting(&mut self, subject: Subject, statement: Statement) -> Result<(), OutOfMemory> {
        let setting = Setting {
            subject,
            argument: memory::copy(statement.arguments)?,
            line: statement.line,
            place: self.elements.len(),
        };
        memory::push(&mut self.settings, setting)
    }

    /// `defined` is the length of each list in this slice so far.
    fn element(
        &mut self,
        kind: Kind,
        statement: Statement,
        defined: [usize; 3],
    ) -> Result<(), OutOfMemory> {
        let (first, mut rest) = (self.indices[0].len(), statement.arguments);
        for list in &mut self.indices {
            list.try_reserve(rest.len().div_ceil(2))?;
        }
        while let Some((corner, after)) = read_corner(rest, defined) {
            (0..3).for_each(|list| self.indices[list].push(corner[list]));
            rest = after;
        }
        let corners = self.indices[0].len() - first;
        if kind == Kind::Face && corners > MAX_FACE_CORNERS {
            self.overlong_face.get_or_insert(statement.line);
        }
        let is_whole = rest.is_empty()
            && !statement.is_too_long
            && !(statement.ends_file && last_is_cut_short(statement.arguments));
        if !is_whole || kind.primitives(corners) == 0 {
            self.faults.unreadable(statement, "it is left out");
            self.indices
                .iter_mut()
                .for_each(|list| list.truncate(first));
            return Ok(());
        }
        let (corners, line) = (corners as u32, statement.line as u32);
        memory::push(
            &mut self.elements,
            Element {
                kind,
                corners,
                line,
            },
        )
    }
}
