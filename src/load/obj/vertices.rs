//! A slice's `v`, `vt` and `vn` statements: cleaned, then parsed by tobj. Each gives tobj exactly
//! one line, however bad, so that indices stay true.

use std::io::Write;

use glam::{DVec2, DVec3, Vec2, Vec3};

use super::faults::Faults;
use super::statements::Statement;
use crate::base::memory::{self, OutOfMemory};
use crate::load::words::{finite_number, is_plain_number, number, words};

/// The three lists that corners cite, in the order in which a corner cites them.
pub(super) const KEYWORDS: [&str; 3] = ["v", "vt", "vn"];

/// The values of those lists.
#[derive(Default)]
pub(super) struct Lists {
    /// Not finite where a vertex cannot be used.
    pub positions: Vec<DVec3>,
    pub uvs: Vec<Vec2>,
    /// Of unit length, or zero where one cannot be used.
    pub normals: Vec<Vec3>,
    /// As written, up to the last vertex that has one; not a number where a vertex has none.
    pub colours: Vec<Vec3>,
    /// The bytes of `#MRGB` lines, which colour the vertices in order.
    pub polypaint: Vec<Vec3>,
}

impl Lists {
    pub fn append(&mut self, later: &Self) -> Result<(), OutOfMemory> {
        if !later.colours.is_empty() {
            memory::resize(&mut self.colours, self.positions.len(), Vec3::NAN)?;
            memory::extend(&mut self.colours, &later.colours)?;
        }
        memory::extend(&mut self.positions, &later.positions)?;
        memory::extend(&mut self.polypaint, &later.polypaint)?;
        memory::extend(&mut self.uvs, &later.uvs)?;
        memory::extend(&mut self.normals, &later.normals)
    }
}

/// OBJ text that leaves tobj nothing to refuse.
#[derive(Default)]
pub(super) struct CleanText {
    text: Vec<u8>,
    /// The length of each list.
    pub counts: [usize; 3],
    /// tobj takes colours only on all vertices or none, so they stay here.
    colours: Vec<Vec3>,
    polypaint: Vec<Vec3>,
}

impl CleanText {
    pub fn vertex(&mut self, statement: Statement, faults: &mut Faults) -> Result<(), OutOfMemory> {
        const OUTCOME: &str = "whatever uses this vertex is left out";
        let mut words = words(statement.arguments);
        let position = [(); 3].map(|()| words.next().unwrap_or_default());
        if position.iter().all(|word| is_plain_number(word)) {
            self.write_words(0, &position)?;
        } else {
            let numbers = position.map(number);
            if numbers.contains(&None) {
                faults.unreadable(statement, OUTCOME);
            } else if !numbers.iter().flatten().all(|n| n.is_finite()) {
                faults.not_finite(statement, OUTCOME);
            }
            self.write_numbers(0, &numbers.map(|n| n.unwrap_or(f64::NAN)))?;
        }
        // One more number is a weight, which only curves use. Three or four are a colour.
        let mut channel = || words.next().and_then(finite_number);
        if let Some(r) = channel()
            && let (Some(g), Some(b)) = (channel(), channel())
        {
            memory::resize(&mut self.colours, self.counts[0] - 1, Vec3::NAN)?;
            memory::push(&mut self.colours, Vec3::new(r, g, b))?;
        }
        Ok(())
    }

    /// Reads eight hexadecimal digits for each vertex: a mask, then red, green and blue.
    pub fn polypaint(&mut self, digits: &[u8]) -> Result<(), OutOfMemory> {
        for entry in words(digits).flat_map(|word| word.as_chunks::<8>().0) {
            let value = u32::from_str_radix(&String::from_utf8_lossy(entry), 16);
            let [_, rgb @ ..] = value.unwrap_or(u32::MAX).to_be_bytes();
            memory::push(&mut self.polypaint, rgb.map(f32::from).into())?;
        }
        Ok(())
    }

    /// Writes a `vt` (list 1) or `vn` (list 2) with exactly `N` numbers, of which it must give
    /// `least`. Zeros, which mean none, replace a bad one.
    pub fn attribute<const N: usize>(
        &mut self,
        list: usize,
        least: usize,
        statement: Statement,
        faults: &mut Faults,
    ) -> Result<(), OutOfMemory> {
        let mut words = words(statement.arguments);
        let filler = |k| if k < least { &b""[..] } else { b"0" };
        let words: [&[u8]; N] = std::array::from_fn(|k| words.next().unwrap_or(filler(k)));
        if words.iter().all(|word| is_plain_number(word)) {
            return self.write_words(list, &words);
        }
        let numbers = words.map(number);
        if numbers.contains(&None) {
            faults.unreadable(statement, "corners that use it go without");
        }
        let is_usable = numbers.iter().all(|n| n.is_some_and(f64::is_finite));
        self.write_numbers(
            list,
            &numbers.map(|n| n.filter(|_| is_usable).unwrap_or(0.0)),
        )
    }

    fn start_line(&mut self, list: usize) -> Result<(), OutOfMemory> {
        self.text.try_reserve(512)?;
        self.counts[list] += 1;
        self.text.push(b'\n');
        self.text.extend_from_slice(KEYWORDS[list].as_bytes());
        Ok(())
    }

    fn write_words(&mut self, list: usize, numbers: &[&[u8]]) -> Result<(), OutOfMemory> {
        self.start_line(list)?;
        for number in numbers {
            self.text.push(b' ');
            self.text.extend_from_slice(number);
        }
        Ok(())
    }

    fn write_numbers(&mut self, list: usize, numbers: &[f64]) -> Result<(), OutOfMemory> {
        self.start_line(list)?;
        (numbers.iter()).try_for_each(|n| write!(self.text, " {n:e}").map_err(|_| OutOfMemory))
    }

    /// Has tobj read the text. It returns only what faces cite, so a face is added for each list
    /// that cites all of it.
    pub fn parse(mut self) -> Result<Lists, OutOfMemory> {
        let entries: usize = self.counts.iter().sum();
        if entries == 0 {
            return Ok(Lists {
                polypaint: self.polypaint,
                ..Lists::default()
            });
        }
        self.text.try_reserve(16 * entries + 64)?;
        // The corners that cite a `vt` or a `vn` need a vertex too.
        self.text.extend_from_slice(b"\nv 0 0 0");
        for (count, prefix) in self.counts.into_iter().zip([" ", " 1/", " 1//"]) {
            if count > 0 {
                self.text.extend_from_slice(b"\ng\nf");
            }
            for index in 1..=count {
                self.text.extend_from_slice(prefix.as_bytes());
                push_index(&mut self.text, index);
            }
        }
        // tobj's own lists and tables cannot fail gently.
        let _room = memory::Promise::of(400 * entries)?;
        let options = tobj::LoadOptions {
            single_index: true,
            triangulate: false,
            ignore_points: false,
            ignore_lines: false,
        };
        let no_library = |_: &_| Err(tobj::LoadError::OpenFileFailed);
        let (groups, _) = tobj::load_obj_buf(&mut &self.text[..], &options, no_library)
            .expect("the text has been cleaned");
        let mut meshes = groups.into_iter().map(|group| group.mesh);
        let [v, vt, vn] = (self.counts).map(|count| (count > 0).then(|| meshes.next()).flatten());
        let [v, vt, vn] = [v, vt, vn].map(Option::unwrap_or_default);
        let uv = |&uv| Some(DVec2::from_array(uv).as_vec2()).filter(|uv| uv.is_finite());
        let normal = |&xyz| DVec3::from_array(xyz).normalize_or_zero().as_vec3();
        Ok(Lists {
            positions: memory::collect(
                v.positions
                    .as_chunks()
                    .0
                    .iter()
                    .copied()
                    .map(DVec3::from_array),
            )?,
            uvs: memory::collect(
                vt.texcoords
                    .as_chunks()
                    .0
                    .iter()
                    .map(uv)
                    .map(Option::unwrap_or_default),
            )?,
            normals: memory::collect(vn.normals.as_chunks().0.iter().map(normal))?,
            colours: self.colours,
            polypaint: self.polypaint,
        })
    }
}

/// As `write!` would, in a third of its time.
fn push_index(text: &mut Vec<u8>, index: usize) {
    if index >= 10 {
        push_index(text, index / 10);
    }
    text.push(b'0' + (index % 10) as u8);
}
