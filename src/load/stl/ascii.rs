//! ASCII STL. Only `solid`, `vertex` and the end of a facet matter, wherever the lines break.

use glam::DVec3;

use super::Facets;
use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use crate::geometry::Style;
use crate::load::input::Input;
use crate::load::loader::{Loader, MAX_FACE_CORNERS};
use crate::load::slices::Slices;
use crate::load::warning::Tally;
use crate::load::words::{number, split_line, split_word, trim_end, trim_start};
use crate::load::{LONGEST_NAME, encoding};

#[derive(Default)]
struct Reader {
    facets: Facets,
    line: u64,
    /// The name of a solid that has had no facet yet.
    new_solid: Option<Vec<u8>>,
    /// The corner being read, and how many numbers it still needs.
    corner: DVec3,
    numbers_due: usize,
    unreadable: Tally,
}

pub(super) fn read(input: &mut Input, loader: &mut Loader) -> Result<Facets> {
    let no_room = loader.no_room();
    let mut reader = Reader {
        new_solid: Some(Vec::new()),
        ..Reader::default()
    };
    for text in Slices::new(input.text()) {
        let text = text.map_err(loader.cannot_read())?;
        let mut rest = &text[..];
        while !rest.is_empty() {
            let line;
            (line, rest) = split_line(rest);
            reader.read_line(line).map_err(no_room)?;
        }
    }
    if reader.open_corners() > 0 || reader.numbers_due > 0 {
        loader.warn(
            reader.line,
            "the file is cut off in a facet, which is left out",
        );
        reader.drop_open_corners();
    }
    (loader.warnings).extend(Tally::warnings(loader.file, [reader.unreadable]));
    Ok(reader.facets)
}

impl Reader {
    fn read_line(&mut self, line: &[u8]) -> Result<(), OutOfMemory> {
        self.line += 1;
        let mut rest = trim_start(line);
        while !rest.is_empty() {
            let word;
            (word, rest) = split_word(rest);
            if self.numbers_due > 0 {
                let value = number(word);
                self.corner[3 - self.numbers_due] = value.unwrap_or(f64::NAN);
                self.numbers_due = value.map_or(0, |_| self.numbers_due - 1);
                if self.numbers_due == 0 {
                    self.facets.add_corner(self.corner, self.line)?;
                }
            }
            let word = word.strip_prefix("\u{feff}".as_bytes()).unwrap_or(word);
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword.as_bytes());
            if is("vertex") {
                self.numbers_due = 3;
            } else if is("endloop") || is("endfacet") || is("facet") {
                self.end_facet()?;
            } else if is("solid") || is("endsolid") {
                self.end_facet()?;
                let name;
                (name, rest) = split_name(rest);
                self.new_solid = Some(if is("solid") {
                    name.to_vec()
                } else {
                    Vec::new()
                });
            }
        }
        Ok(())
    }

    /// How many corners there have been since the last facet.
    fn open_corners(&self) -> usize {
        let elements = &self.facets.elements;
        elements.corner_vertices.len() - elements.ends.last().map_or(0, |&end| end as usize)
    }

    fn drop_open_corners(&mut self) {
        let kept = self.facets.elements.corner_vertices.len() - self.open_corners();
        self.facets.elements.corner_vertices.truncate(kept);
    }

    fn end_facet(&mut self) -> Result<(), OutOfMemory> {
        match self.open_corners() {
            0 => Ok(()),
            3..=MAX_FACE_CORNERS => {
                let elements = &mut self.facets.elements;
                if let Some(name) = self.new_solid.take() {
                    memory::push(&mut elements.part_names, encoding::to_text(&name))?;
                }
                let part = elements.part_names.len() as u32 - 1;
                elements.end_element(Style {
                    part,
                    ..Style::default()
                })
            }
            corners => {
                (self.unreadable).add(self.line, || {
                    format!("a facet has {corners} corners, so it is left out")
                });
                self.drop_open_corners();
                Ok(())
            }
        }
    }
}

/// A solid's name is the rest of its line, unless the facets are on that line too.
fn split_name(text: &[u8]) -> (&[u8], &[u8]) {
    let start = text[..text.len().min(LONGEST_NAME)].to_ascii_lowercase();
    match memchr::memmem::find(&start, b"facet normal") {
        Some(at) => (trim_end(&text[..at]), &text[at..]),
        None => (trim_end(&text[..start.len()]), &[]),
    }
}
