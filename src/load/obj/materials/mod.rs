//! From names in an OBJ file to the scene's materials.

mod libraries;
mod map_statement;
mod mtl;

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use crate::load::paths::{Finder, folder_of};
use crate::load::textures::Textures;
use map_statement::MapStatement;
use mtl::Definition;

use super::Reference;
use super::words::unquoted;
use crate::load::encoding;
use crate::load::warning::{Tally, Warning, quoted};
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
                        let name = quoted(name);
                        format!("no material library defines {name}, so it is drawn plain grey")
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
