//! `mtllib` and `usemtl`: from names in an OBJ file to the scene's materials.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use super::map_statement::MapStatement;
use super::mtl::{self, Definition};
use super::paths::{self, Finder, folder_of};
use super::textures::Textures;
use super::warning::{Tally, Warning, quoted};
use super::words::{is_space, split_word, trim_start, unquoted};
use super::{Reference, encoding};
use crate::{Material, Texture, TextureMap};

/// Names are compared and shown by this many of their first bytes.
const LONGEST_NAME: usize = 4096;

/// A material's name, and the line where it is first used.
#[derive(Clone, Default)]
struct Use {
    name: Vec<u8>,
    line: u64,
}

/// Gathers the libraries and the materials in use while the OBJ file is read. Names are matched
/// at the end, since a library may come after the faces that need it.
#[derive(Default)]
pub(super) struct Materials {
    model: PathBuf,
    finder: Finder,
    textures: Textures,
    library_statements: HashSet<Vec<u8>>,
    library_identities: HashSet<PathBuf>,
    /// Each with the library that it is in.
    definitions: Vec<(Definition, PathBuf)>,
    definitions_by_name: HashMap<String, usize>,
    selected: Use,
    selected_number: Option<u32>,
    /// A material's number is its place here.
    used: Vec<Use>,
    numbers: HashMap<Vec<u8>, u32>,
    texture_names: HashSet<(PathBuf, Vec<u8>)>,
    outcome: Outcome,
}

/// The scene's materials, and where they came from.
#[derive(Default)]
pub(super) struct Outcome {
    pub materials: Vec<Material>,
    pub libraries: Vec<Reference>,
    pub textures: Vec<Reference>,
    pub files: Vec<PathBuf>,
    pub warnings: Vec<Warning>,
}

impl Materials {
    pub fn new(model: &Path) -> Self {
        Self {
            model: model.to_owned(),
            ..Self::default()
        }
    }

    /// Acts on `usemtl`.
    pub fn select(&mut self, name: &[u8], line: u64) {
        let name = match unquoted(name) {
            b"(null)" => Vec::new(),
            name => name[..name.len().min(LONGEST_NAME)].to_vec(),
        };
        self.selected = Use { name, line };
        self.selected_number = None;
    }

    /// The number of the selected material, which now counts as used.
    pub fn selected(&mut self) -> u32 {
        let known =
            (self.selected_number).or_else(|| self.numbers.get(&self.selected.name).copied());
        let number = known.unwrap_or_else(|| {
            let number = self.used.len() as u32;
            self.numbers.insert(self.selected.name.clone(), number);
            self.used.push(self.selected.clone());
            self.request_textures(number as usize);
            number
        });
        *self.selected_number.insert(number)
    }

    /// Acts on `mtllib`: tries the whole name, then its parts, then the model's own name.
    pub fn add_libraries(&mut self, names: &[u8], line: u64) {
        if names.is_empty() || !self.library_statements.insert(names.to_vec()) {
            return;
        }
        let whole = unquoted(names);
        if self.add_library(whole, line) {
            return;
        }
        let parts = library_names(names);
        let missing: Vec<&[u8]> = (parts.iter().copied())
            .filter(|&part| part == whole || !self.add_library(part, line))
            .collect();
        if missing.len() == parts.len() && self.add_library_named_as_model(line) {
            return;
        }
        // With no library among the parts, they are most likely the words of one name.
        let is_one_name =
            missing.len() == parts.len() && !parts.iter().all(|part| has_mtl_extension(part));
        for name in if is_one_name { vec![whole] } else { missing } {
            let cause = "was not found, so its materials are plain grey; put it beside the model";
            self.library_fault(name, None, line, cause);
        }
    }

    fn add_library_named_as_model(&mut self, line: u64) -> bool {
        let path = self.model.with_extension("mtl");
        (path.file_name()).is_some_and(|name| self.add_library(name.as_encoded_bytes(), line))
    }

    /// Reads a library, unless that has been done. Says whether there is such a file.
    fn add_library(&mut self, name: &[u8], line: u64) -> bool {
        let Some(path) = self.finder.find(name, &[folder_of(&self.model)]) else {
            return false;
        };
        if !self.library_identities.insert(paths::identity(&path)) {
            return true;
        }
        match mtl::read(&path) {
            Ok((definitions, warnings)) => {
                for definition in definitions {
                    self.define(definition, &path);
                }
                self.outcome.warnings.extend(warnings);
                self.outcome
                    .libraries
                    .push(reference(name, Some(path), true));
            }
            Err(cause) => {
                self.library_fault(name, Some(path), line, &format!("is left out: {cause}"))
            }
        }
        true
    }

    fn library_fault(&mut self, name: &[u8], path: Option<PathBuf>, line: u64, fault: &str) {
        let cause = format!("the material library {} {fault}", quoted(name));
        self.outcome
            .warnings
            .push(Warning::new(&self.model, line, cause));
        self.outcome.libraries.push(reference(name, path, false));
    }

    /// Of two definitions of a name, the first stands.
    fn define(&mut self, definition: Definition, library: &Path) {
        let name = &definition.name[..definition.name.len().min(LONGEST_NAME)];
        for reading in encoding::readings(name) {
            self.definitions_by_name
                .entry(reading)
                .or_insert(self.definitions.len());
        }
        self.definitions.push((definition, library.to_owned()));
    }

    fn definition_of(&self, number: usize) -> Option<usize> {
        let name = Some(&self.used[number].name).filter(|name| !name.is_empty())?;
        (encoding::readings(name).iter())
            .find_map(|reading| self.definitions_by_name.get(reading).copied())
    }

    fn request_textures(&mut self, number: usize) {
        let Some(index) = self.definition_of(number) else {
            return;
        };
        let (definition, library) = &self.definitions[index];
        for map in definition.colour_map.iter().chain(&definition.opacity_map) {
            if let Some(path) = self
                .finder
                .find(&map.name, &[folder_of(library), folder_of(&self.model)])
            {
                self.textures.request(&path);
            }
        }
    }

    /// Starts to decode whatever textures had to wait for the end of the OBJ file.
    pub fn end_of_model(&mut self) {
        let first_named = self.used.iter().find(|used| !used.name.is_empty());
        if let (Some(used), true) = (first_named, self.library_statements.is_empty()) {
            self.add_library_named_as_model(used.line);
        }
        (0..self.used.len()).for_each(|number| self.request_textures(number));
    }

    /// Waits for the textures, and makes the materials in use, in the order of their numbers.
    pub fn finish(mut self, has_vertex_colours: bool) -> Outcome {
        let mut plain = Material::default();
        if has_vertex_colours {
            plain.diffuse = [1.0; 3];
        }
        // A missing library has had its warning, which explains any number of unknown names.
        let has_all_libraries = self
            .outcome
            .libraries
            .iter()
            .all(|library| library.is_loaded);
        let mut unknown = Tally::default();
        for number in 0..self.used.len() {
            let definition = self.definition_of(number);
            let mut material = definition.map_or(plain.clone(), |index| self.build(index, &plain));
            let Use { name, line } = &self.used[number];
            if !name.is_empty() {
                material.name = encoding::to_text(name);
                if definition.is_none() && has_all_libraries {
                    unknown.add(*line, || {
                        format!("no material library defines {}, so it is drawn as the default material", quoted(name))
                    });
                }
            }
            self.outcome.materials.push(material);
        }
        self.outcome
            .warnings
            .extend(Tally::warnings(&self.model, [unknown]));
        self.outcome.files = self.finder.into_files();
        self.outcome
    }

    fn build(&mut self, index: usize, plain: &Material) -> Material {
        let (definition, library) = &self.definitions[index];
        let mut material = definition.to_material(plain);
        self.outcome
            .warnings
            .extend(definition.opacity_warning(library));
        let (colour, opacity) = (
            definition.colour_map.clone(),
            definition.opacity_map.clone(),
        );
        let library = library.clone();
        material.colour_map =
            colour.and_then(|map| self.map(&map, &library, |_, texture| Ok(texture)));
        let colour_texture = material.colour_map.as_ref().map(|map| &map.texture);
        let mask = |textures: &mut Textures, texture: Texture| {
            // Exporters repeat the colour image here to mean its alpha, even where it has none.
            if colour_texture == Some(&texture) {
                Ok(texture)
            } else {
                textures.as_mask(&texture)
            }
        };
        let opacity_map = opacity.and_then(|map| self.map(&map, &library, mask));
        material.opacity_map = opacity_map.filter(|map| map.texture.has_alpha());
        material
    }

    /// The map that a statement asks for. The first time that it names a file, the outcome is noted.
    fn map(
        &mut self,
        statement: &MapStatement,
        library: &Path,
        convert: impl FnOnce(&mut Textures, Texture) -> Result<Texture, String>,
    ) -> Option<TextureMap> {
        let MapStatement {
            name,
            line,
            scale,
            offset,
            clamp,
        } = statement.clone();
        let path = self
            .finder
            .find(&name, &[folder_of(library), folder_of(&self.model)]);
        let texture = match &path {
            Some(path) => {
                (self.textures.get(path)).and_then(|texture| convert(&mut self.textures, texture))
            }
            None => Err("it was not found; put it beside this file".into()),
        };
        if self
            .texture_names
            .insert((folder_of(library).to_owned(), name.clone()))
        {
            if let Err(cause) = &texture {
                let cause = format!("the texture {} is left out: {cause}", quoted(&name));
                self.outcome
                    .warnings
                    .push(Warning::new(library, line, cause));
            }
            self.outcome
                .textures
                .push(reference(&name, path, texture.is_ok()));
        }
        texture.ok().map(|texture| TextureMap {
            texture,
            scale,
            offset,
            clamp,
        })
    }
}

fn reference(name: &[u8], path: Option<PathBuf>, is_loaded: bool) -> Reference {
    let name = encoding::to_text(&name[..name.len().min(LONGEST_NAME)]);
    Reference {
        name,
        path,
        is_loaded,
    }
}

fn has_mtl_extension(name: &[u8]) -> bool {
    name.last_chunk::<4>()
        .is_some_and(|end| end.eq_ignore_ascii_case(b".mtl"))
}

/// The names in a list. One ends at its closing quote, or with `.mtl` if that is to come, or else
/// at a space.
fn library_names(mut list: &[u8]) -> Vec<&[u8]> {
    const MOST: usize = 256;
    let mut names = Vec::new();
    while !list.is_empty() && names.len() < MOST {
        let first_word = split_word(list).0.len();
        let length = if let [b'"', inside @ ..] = list {
            memchr::memchr(b'"', inside).map(|length| length + 2)
        } else {
            let ends_word = |end: usize| list.get(end).is_none_or(|&byte| is_space(byte));
            (4..=list.len().min(LONGEST_NAME))
                .find(|&end| has_mtl_extension(&list[..end]) && ends_word(end))
        };
        let (name, rest) = list.split_at(length.unwrap_or(first_word));
        names.push(unquoted(name));
        list = trim_start(rest);
    }
    names
}
