//! Joins the slices of an OBJ file, in their order, into one mesh.

use std::mem::take;
use std::path::Path;

use super::faults::Faults;
use super::materials::Uses;
use super::names::Objects;
use super::slice::{Setting, Slice, Subject};
use super::vertices::Lists;
use crate::Result;
use crate::base::memory::{self, OutOfMemory};
use crate::geometry::{Attribute, Elements, Kind, NONE, Style};
use crate::load::loader::{TOO_MANY_CORNERS, check_count};
use crate::load::{Warning, colours, encoding};

/// The slices so far. Once memory runs out it drops the mesh but goes on counting, so that a file
/// beyond a limit is still refused for that reason.
pub(super) struct Joiner<'a> {
    file: &'a Path,
    lines: u64,
    /// How many triangles, segments and points there have been, by [`Kind`].
    primitives: [usize; 3],
    pub mesh: Result<Mesh, OutOfMemory>,
}

impl<'a> Joiner<'a> {
    pub fn new(file: &'a Path) -> Self {
        Self {
            file,
            lines: 0,
            primitives: [0; 3],
            mesh: Ok(Mesh::default()),
        }
    }

    pub fn add(&mut self, slice: Slice) -> Result<()> {
        if let Some(line) = slice.overlong_face {
            return Err(Warning::new(self.file, self.lines + line, TOO_MANY_CORNERS).into_error());
        }
        for element in &slice.elements {
            let count = &mut self.primitives[element.kind as usize];
            *count += element.kind.primitives(element.corners as usize);
            check_count(
                self.file,
                element.kind,
                *count,
                self.lines + u64::from(element.line),
            )?;
        }
        let lines_before = self.lines;
        self.lines += slice.lines;
        if let Ok(mesh) = &mut self.mesh
            && let Err(cause) = mesh.append(slice, lines_before)
        {
            self.mesh = Err(cause);
        }
        Ok(())
    }
}

/// An OBJ file's contents.
#[derive(Default)]
pub(super) struct Mesh {
    pub elements: Elements,
    pub lists: Lists,
    pub materials: Uses,
    objects: Objects,
    pub faults: Faults,
    pub defines_materials: bool,
    /// For `vt` and for `vn`.
    citations: [Citations; 2],
    smoothing_group: u32,
    /// The elements that cite something not yet defined, with their lines.
    doubtful: Vec<(usize, u64)>,
}

/// How corners cite the `vt` or the `vn` list. The first two cases are usual, and take no memory.
#[derive(Default)]
enum Citations {
    #[default]
    Never,
    /// Each corner gives its vertex's index again.
    AsVertices,
    OfCorners(Vec<u32>),
}

impl Citations {
    /// Adds the indices of the last corners of `vertices`.
    fn extend(&mut self, indices: &[u32], vertices: &[u32]) -> Result<(), OutOfMemory> {
        let (earlier, latest) = vertices.split_at(vertices.len() - indices.len());
        let mut all = match take(self) {
            Self::Never if indices.iter().all(|&index| index == NONE) => return Ok(()),
            known @ (Self::Never | Self::AsVertices)
                if indices == latest
                    && (earlier.is_empty() || matches!(known, Self::AsVertices)) =>
            {
                *self = Self::AsVertices;
                return Ok(());
            }
            Self::Never => memory::filled(NONE, earlier.len())?,
            Self::AsVertices => memory::copy(earlier)?,
            Self::OfCorners(all) => all,
        };
        memory::extend(&mut all, indices)?;
        *self = Self::OfCorners(all);
        Ok(())
    }

    fn index(&self, corner: usize, vertex: u32) -> u32 {
        match self {
            Self::Never => NONE,
            Self::AsVertices => vertex,
            Self::OfCorners(all) => all[corner],
        }
    }

    fn into_attribute<T: Copy + Default>(self, values: Vec<T>, vertices: usize) -> Attribute<T> {
        match self {
            // Scripts write one for each vertex, and take the matching for granted.
            Self::Never if values.len() == vertices => Attribute::of_vertices(values),
            Self::Never => Attribute::default(),
            Self::AsVertices => Attribute::of_vertices(values),
            Self::OfCorners(of_corners) => Attribute { values, of_corners },
        }
    }
}

impl Mesh {
    fn lengths(&self) -> [usize; 3] {
        let lists = &self.lists;
        [lists.positions.len(), lists.uvs.len(), lists.normals.len()]
    }

    fn append(&mut self, slice: Slice, lines_before: u64) -> Result<(), OutOfMemory> {
        let before = self.lengths();
        self.lists.append(&slice.lists)?;
        self.faults.append(slice.faults, lines_before);
        self.defines_materials |= slice.defines_materials;

        let mut end = self.elements.corner_vertices.len();
        let mut has_doubts = false;
        for (list, indices) in slice.indices.iter().enumerate() {
            let indices = memory::collect(indices.iter().map(|index| index.resolve(before[list])))?;
            let length = self.lengths()[list];
            has_doubts |=
                (indices.iter()).fold(false, |any, &index| any | is_beyond(list, index, length));
            match list {
                0 => memory::extend(&mut self.elements.corner_vertices, &indices)?,
                _ => self.citations[list - 1].extend(&indices, &self.elements.corner_vertices)?,
            }
        }

        self.elements.ends.try_reserve(slice.elements.len())?;
        let mut settings = slice.settings.into_iter().peekable();
        for (place, element) in slice.elements.iter().enumerate() {
            while let Some(setting) = settings.next_if(|setting| setting.place == place) {
                self.apply(setting, lines_before)?;
            }
            end += element.corners as usize;
            self.elements.ends.push(end as u32);
            let style = self.style(element.kind)?;
            self.elements.end_run(style)?;
            let number = self.elements.ends.len() - 1;
            if has_doubts && self.list_out_of_range(number).is_some() {
                memory::push(
                    &mut self.doubtful,
                    (number, lines_before + u64::from(element.line)),
                )?;
            }
        }
        settings.try_for_each(|setting| self.apply(setting, lines_before))
    }

    fn apply(&mut self, setting: Setting, lines_before: u64) -> Result<(), OutOfMemory> {
        let (argument, line) = (setting.argument, lines_before + setting.line);
        match setting.subject {
            Subject::SmoothingGroup => {
                self.smoothing_group = smoothing_group(&argument);
                self.elements.has_smoothing_groups = true;
            }
            Subject::Object => self.objects.start_object(argument),
            Subject::Group => self.objects.start_group(argument),
            Subject::Material => self.materials.select(&argument, line),
            Subject::Libraries => self.materials.name_libraries(argument, line)?,
        }
        Ok(())
    }

    fn style(&mut self, kind: Kind) -> Result<Style, OutOfMemory> {
        Ok(Style {
            kind,
            material: self.materials.names.selected()?,
            part: self.objects.selected()?,
            one_sided: false,
            smoothing_group: self.smoothing_group,
        })
    }

    /// The first list beyond whose end a corner of this element points.
    fn list_out_of_range(&self, element: usize) -> Option<usize> {
        (0..3).find(|&list| {
            self.elements.corners_of(element).any(|corner| {
                let vertex = self.elements.corner_vertices[corner];
                let index = match list {
                    0 => vertex,
                    _ => self.citations[list - 1].index(corner, vertex),
                };
                is_beyond(list, index, self.lengths()[list])
            })
        })
    }

    /// Settles what had to wait for the end of the file, and moves the attributes to `elements`.
    pub fn finish(&mut self) -> Result<(), OutOfMemory> {
        let lengths = self.lengths();
        for (element, line) in take(&mut self.doubtful) {
            if let Some(list) = self.list_out_of_range(element) {
                self.faults.out_of_range(line, list, lengths[list]);
            }
        }
        if self.elements.ends.is_empty() {
            let style = self.style(Kind::Points)?;
            self.elements.add_point_cloud(lengths[0] as u32, style)?;
        }
        let [uvs, normals] = take(&mut self.citations);
        self.elements.uvs = uvs.into_attribute(take(&mut self.lists.uvs), lengths[0]);
        self.elements.normals = normals.into_attribute(take(&mut self.lists.normals), lengths[0]);
        self.elements.colours = Attribute::of_vertices(match take(&mut self.lists.colours) {
            colours if colours.is_empty() => {
                colours::to_linear(take(&mut self.lists.polypaint), 255.0)
            }
            colours => colours::to_linear(colours, 1.0),
        });
        let objects = take(&mut self.objects).names;
        objects.check_room()?;
        self.elements.part_names = memory::collect(
            objects
                .used
                .iter()
                .map(|used| encoding::to_text(&used.name)),
        )?;
        Ok(())
    }
}

/// Whether an index is out of range. A corner needs no `vt` or `vn`, but it needs a vertex.
fn is_beyond(list: usize, index: u32, length: usize) -> bool {
    index as usize >= length && (list == 0 || index != NONE)
}

/// The number after `s`. Some programs write `on` or a name in its place.
fn smoothing_group(argument: &[u8]) -> u32 {
    let text = String::from_utf8_lossy(&argument[..argument.len().min(64)]).to_ascii_lowercase();
    match text.as_str() {
        "" | "off" | "null" => 0,
        text => text.parse().unwrap_or(1),
    }
}
