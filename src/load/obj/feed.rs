//! What the cleaning pass hands on: clean text for tobj, and notes of what tobj would discard.

use std::io::Write;
use std::sync::mpsc::SyncSender;

use glam::Vec3;

use super::clean::Indices;
use crate::base::memory::{self, OutOfMemory};

const CHUNK_BYTES: usize = 1 << 18;

/// tobj keeps about 100 bytes for each face until its group ends, so groups are kept small.
const GROUP_CORNERS: usize = 1 << 16;

/// What an *element*, a list of corners, draws.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Kind {
    Face,
    Polyline,
    Points,
}

/// All that an element has besides its corners.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Style {
    pub kind: Kind,
    pub material: u32,
    /// 0 is flat.
    pub smoothing_group: u32,
}

/// Consecutive elements of one style.
pub(super) struct Run {
    pub style: Style,
    pub elements: std::ops::Range<usize>,
}

/// What tobj would discard.
#[derive(Default)]
pub(super) struct Notes {
    pub runs: Vec<Run>,
    /// For each corner, its vertex's place in the file, from 0. tobj renumbers in every group.
    pub corner_vertices: Vec<u32>,
    pub vertex_count: usize,
    /// As written, up to the last vertex that has one; not a number where a vertex has none.
    pub colours: Vec<Vec3>,
    pub has_smoothing_groups: bool,
}

/// Whole lines of clean text.
#[derive(Default)]
pub(super) struct Chunk {
    pub text: Vec<u8>,
    /// The most by which memory use can grow while tobj reads them.
    pub room_needed: usize,
}

/// Writes clean text and notes. Once memory runs out it drops both, but lets the pass go on, so
/// that a file beyond a limit is still refused for that reason.
pub(super) struct Feed {
    parser: Option<SyncSender<Chunk>>,
    text: Vec<u8>,
    notes: Notes,
    /// The size of tobj's lists of numbers.
    parsed_bytes: usize,
    group_corners: usize,
    largest_group: usize,
    /// tobj needs every corner of a group in one form: these say which indices it has.
    writes_uvs: bool,
    writes_normals: bool,
}

impl Feed {
    pub fn new(parser: SyncSender<Chunk>) -> Self {
        Self {
            parser: Some(parser),
            // Corners with no `vt` or `vn` cite these, and the file's own come one place later.
            text: b"vt 0 0\nvn 0 0 0\n".to_vec(),
            notes: Notes {
                // Begun on the caller's thread, it grows in the caller's heap, where later stages
                // can use its room again.
                corner_vertices: Vec::with_capacity(1 << 10),
                ..Notes::default()
            },
            parsed_bytes: 0,
            group_corners: 0,
            largest_group: 0,
            writes_uvs: false,
            writes_normals: false,
        }
    }

    pub fn is_out_of_memory(&self) -> bool {
        self.parser.is_none()
    }

    pub fn give_up(&mut self) {
        self.parser = None;
        self.text = Vec::new();
        self.notes = Notes::default();
    }

    /// Runs a step that writes up to `bytes` of text.
    fn write(&mut self, bytes: usize, step: impl FnOnce(&mut Self) -> Result<(), OutOfMemory>) {
        if !self.is_out_of_memory() && self.make_room(bytes).and_then(|()| step(self)).is_err() {
            self.give_up();
        }
    }

    fn make_room(&mut self, bytes: usize) -> Result<(), OutOfMemory> {
        if self.text.len() + bytes > self.text.capacity() {
            self.send()?;
            self.text = memory::with_capacity(bytes.max(CHUNK_BYTES))?;
        }
        Ok(())
    }

    fn send(&mut self) -> Result<(), OutOfMemory> {
        let text = std::mem::take(&mut self.text);
        // A growing list doubles, and tobj needs a few hundred bytes for each corner of a group.
        let noted_bytes = size_of_val(&self.notes.corner_vertices[..]);
        let room_needed =
            self.parsed_bytes + noted_bytes + 8 * text.len() + 300 * self.largest_group;
        let chunk = Chunk { text, room_needed };
        let parser = self.parser.as_ref().ok_or(OutOfMemory)?;
        parser.send(chunk).map_err(|_| OutOfMemory)
    }

    /// Writes a `v`, `vt` or `vn` line whose words are plain numbers.
    pub fn words(&mut self, keyword: &[u8], numbers: &[&[u8]]) {
        self.write(512, |feed| {
            feed.text.extend_from_slice(keyword);
            for number in numbers {
                feed.text.push(b' ');
                feed.text.extend_from_slice(number);
            }
            feed.text.push(b'\n');
            feed.parsed_bytes += size_of::<f64>() * numbers.len();
            Ok(())
        });
    }

    /// Writes a `v`, `vt` or `vn` line.
    pub fn numbers(&mut self, keyword: &[u8], numbers: &[f64]) {
        self.write(512, |feed| {
            feed.text.extend_from_slice(keyword);
            for number in numbers {
                write!(feed.text, " {number:e}").map_err(|_| OutOfMemory)?;
            }
            feed.text.push(b'\n');
            feed.parsed_bytes += size_of_val(numbers);
            Ok(())
        });
    }

    /// Notes the colour of a vertex, counted from 0. tobj takes colours only on all or none.
    pub fn colour(&mut self, vertex: usize, colour: Vec3) {
        self.write(0, |feed| {
            let colours = &mut feed.notes.colours;
            colours.try_reserve(vertex + 1 - colours.len())?;
            colours.resize(vertex, Vec3::NAN);
            colours.push(colour);
            Ok(())
        });
    }

    /// Writes an element whose indices are all in range.
    pub fn element(&mut self, style: Style, corners: &[Indices]) {
        // Polylines and points have no limit on their corners, so long ones go in pieces.
        let mut rest = corners;
        while style.kind != Kind::Face && rest.len() > GROUP_CORNERS {
            self.element(style, &rest[..GROUP_CORNERS]);
            rest = &rest[GROUP_CORNERS - usize::from(style.kind == Kind::Polyline)..];
        }
        self.write(4 + 33 * rest.len(), |feed| {
            feed.note_element(style, rest)?;
            feed.write_element(rest);
            Ok(())
        });
    }

    fn note_element(&mut self, style: Style, corners: &[Indices]) -> Result<(), OutOfMemory> {
        let vertices = corners.iter().map(|corner| corner.vertex - 1);
        self.notes.corner_vertices.try_reserve(corners.len())?;
        self.notes.corner_vertices.extend(vertices);
        match self.notes.runs.last_mut() {
            Some(run) if run.style == style => run.elements.end += 1,
            last => {
                let start = last.map_or(0, |run| run.elements.end);
                let elements = start..start + 1;
                memory::push(&mut self.notes.runs, Run { style, elements })?;
            }
        }
        Ok(())
    }

    /// Every kind is written as `f`, which tobj passes through whatever its number of corners.
    fn write_element(&mut self, corners: &[Indices]) {
        let adds_uvs = !self.writes_uvs && corners.iter().any(|corner| corner.uv > 0);
        let adds_normals = !self.writes_normals && corners.iter().any(|corner| corner.normal > 0);
        if adds_uvs || adds_normals || self.group_corners >= GROUP_CORNERS {
            self.text.extend_from_slice(b"g\n");
            self.writes_uvs |= adds_uvs;
            self.writes_normals |= adds_normals;
            self.group_corners = 0;
        }
        self.group_corners += corners.len();
        self.largest_group = self.largest_group.max(self.group_corners);
        self.text.push(b'f');
        for corner in corners {
            push_index(&mut self.text, b' ', corner.vertex);
            if self.writes_uvs {
                push_index(&mut self.text, b'/', corner.uv + 1);
            } else if self.writes_normals {
                self.text.push(b'/');
            }
            if self.writes_normals {
                push_index(&mut self.text, b'/', corner.normal + 1);
            }
        }
        self.text.push(b'\n');
    }

    /// Ends the text.
    pub fn finish(mut self) -> Result<Notes, OutOfMemory> {
        self.send()?;
        Ok(self.notes)
    }
}

/// As `write!` would, in a third of its time.
fn push_index(text: &mut Vec<u8>, separator: u8, mut index: u32) {
    let mut digits = [separator; 11];
    let length = index.max(1).ilog10() as usize + 1;
    for digit in digits[1..=length].iter_mut().rev() {
        *digit = b'0' + (index % 10) as u8;
        index /= 10;
    }
    // A copy of fixed length needs no call to `memcpy`.
    let end = text.len() + 1 + length;
    text.extend_from_slice(&digits);
    text.truncate(end);
}
