//! What the reader of every format works with: side files, textures, warnings and refusals.

use std::io;
use std::path::Path;

use glam::DVec3;

use super::side_files::{SideFiles, stem_of};
use super::textures::Textures;
use super::{LoadOptions, Model, Reference, Source, Warning};
use crate::base::memory::{self, OutOfMemory};
use crate::base::text::printable;
use crate::geometry::{Elements, Kind, Style, area_vector};
use crate::scene::{Geometry, MAX_OBJECTS, MAX_TRIANGLES};
use crate::{Error, Material, Result, Scene};

/// The most corners that a face may have.
pub(super) const MAX_FACE_CORNERS: usize = 100_000;
pub(super) const TOO_MANY_CORNERS: &str =
    "this face is over the limit of 100,000 corners; triangulate the model when you export it";

/// The state of one model's loading.
pub(super) struct Loader<'a> {
    /// The model's path, or the name that stands for it.
    pub file: &'a Path,
    pub options: &'a LoadOptions,
    pub side_files: SideFiles<'a>,
    pub textures: Textures,
    /// The material libraries that the model names.
    pub libraries: Vec<Reference>,
    pub warnings: Vec<Warning>,
}

impl<'a> Loader<'a> {
    pub fn new(file: &'a Path, options: &'a LoadOptions, side_files: SideFiles<'a>) -> Self {
        Self {
            file,
            options,
            side_files,
            textures: Textures::default(),
            libraries: Vec::new(),
            warnings: Vec::new(),
        }
    }

    /// Warns of something in the model's own file. Line 0 stands for no line in particular.
    pub fn warn(&mut self, line: u64, cause: impl std::fmt::Display) {
        self.warnings.push(Warning::new(self.file, line, cause));
    }

    /// An error about the whole file.
    pub fn refusal(&self, cause: &str) -> Error {
        refusal(self.file, cause)
    }

    /// [`refusal`](Self::refusal), with the warnings that led to it.
    pub fn refusal_with_warnings(&self, cause: &str) -> Error {
        let reasons = self.warnings.iter().map(|warning| format!("\n  {warning}"));
        let heading = self.refusal(cause).to_string();
        Error::Data(std::iter::once(heading).chain(reasons).collect())
    }

    pub fn nothing_to_draw(&self, cause: &str) -> Error {
        self.refusal_with_warnings(&format!("there is nothing to draw: {cause}"))
    }

    /// For `map_err`: the error for a lack of memory.
    pub fn no_room(&self) -> impl Fn(OutOfMemory) -> Error + Copy + use<'a> {
        let file = self.file;
        move |OutOfMemory| read_failure(file, io::ErrorKind::OutOfMemory.into())
    }

    /// For `map_err`: the error for a failure to read the model's own file.
    pub fn cannot_read(&self) -> impl Fn(io::Error) -> Error + Copy + use<'a> {
        let file = self.file;
        move |cause| read_failure(file, cause)
    }

    /// Refuses more triangles, segments or points than a scene may hold.
    pub fn check_count(&self, kind: Kind, count: usize, line: u64) -> Result<()> {
        check_count(self.file, kind, count, line)
    }

    /// The model of a file that holds one mesh. `position` gives each of its vertices.
    /// `materials` is called only if there is something to draw.
    pub fn one_mesh(
        &mut self,
        mut elements: Elements,
        vertices: usize,
        position: impl Fn(usize) -> DVec3 + Sync,
        materials: impl FnOnce(&mut Self, &Geometry) -> Result<Vec<Material>>,
    ) -> Result<Model> {
        elements.place(vertices, position).map_err(self.no_room())?;
        if elements.runs.is_empty() {
            return Err(self.nothing_to_draw("every face, line and point had to be left out"));
        }
        let faces = elements.of_kind(Kind::Face).count();
        self.name_parts(&mut elements).map_err(self.no_room())?;
        (elements.make_doubled_faces_one_sided()).map_err(self.no_room())?;
        let mut mesh = (elements.assemble(self.options.crease)).map_err(self.no_room())?;
        if !covers_anything(&mesh.geometry) {
            return Err(self.nothing_to_draw("no face has any area"));
        }
        let materials = materials(self, &mesh.geometry)?;
        mesh.set_materials(materials).map_err(self.no_room())?;
        let scene = Scene::new(mesh.geometry).map_err(|error| match error {
            Error::Unavailable(_) => self.no_room()(OutOfMemory),
            error => self.refusal(&error.to_string()),
        })?;
        Ok(Model {
            file_vertices: mesh.source_vertices,
            source: Some(Source {
                vertices,
                faces,
                faces_turned: mesh.faces_turned,
                bounds: mesh.bounds.map(|corner| corner.to_array()),
            }),
            ..Model::of_scene(scene)
        })
    }

    /// A part with no name takes the file's.
    fn name_parts(&mut self, elements: &mut Elements) -> Result<(), OutOfMemory> {
        if elements.part_names.len() > MAX_OBJECTS {
            self.warn(
                0,
                "the file is over the limit of 1,000,000 objects, so it is taken as one",
            );
            elements.part_names.clear();
            elements.restyle(|_, style| Style { part: 0, ..style })?;
        }
        let (names, stem) = (&mut elements.part_names, stem_of(self.file));
        names.resize(names.len().max(1), String::new());
        memory::check_room(names.len() * (stem.len() + 32))?;
        (names.iter_mut().filter(|name| name.is_empty())).for_each(|name| name.clone_from(&stem));
        Ok(())
    }

    /// Adds to a model all that was noted while it was read.
    pub fn finish(self, model: Model) -> Result<Model> {
        if self.options.strict && !self.warnings.is_empty() {
            return Err(self.refusal_with_warnings("in strict mode, warnings are errors"));
        }
        Ok(Model {
            warnings: self.warnings,
            files: self.side_files.into_files(),
            libraries: self.libraries,
            textures: self.textures.references,
            ..model
        })
    }
}

/// What a surface gets whose file gives it no material: grey, or white under colours of its own.
pub(super) fn plain_material(has_colours: bool) -> Material {
    let mut plain = Material::default();
    if has_colours {
        plain.diffuse = [1.0; 3];
    }
    plain
}

/// Whether any picture could show something.
pub(super) fn covers_anything(geometry: &Geometry) -> bool {
    let has_area = |triangle| area_vector(geometry.corners(triangle).into_iter()) != DVec3::ZERO;
    !geometry.lines.is_empty()
        || !geometry.points.is_empty()
        || (0..geometry.triangles.len() as u32).any(has_area)
}

pub(super) fn check_count(file: &Path, kind: Kind, count: usize, line: u64) -> Result<()> {
    if count <= MAX_TRIANGLES {
        return Ok(());
    }
    let things = ["triangles", "line segments", "points"][kind as usize];
    let cause =
        format!("the model is over the limit of 100 million {things}; simplify or split it");
    Err(Warning::new(file, line, cause).into_error())
}

pub(super) fn refusal(file: &Path, cause: &str) -> Error {
    Warning::new(file, 0, cause).into_error()
}

fn read_failure(file: &Path, cause: io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::FileTooLarge => refusal(file, &cause.to_string()),
        io::ErrorKind::OutOfMemory => Error::Unavailable(printable(&format!(
            "{}: there is not enough memory for this model; allow more, or simplify the model",
            file.display()
        ))),
        _ => Error::io(file)(cause),
    }
}
