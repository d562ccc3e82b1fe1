//! From names in an OBJ file to the scene's materials.

mod libraries;
mod map_statement;
mod mtl;

use std::collections::{HashMap, HashSet};
use std::path::Path;

pub(super) use libraries::Libraries;
use map_statement::MapStatement;
use mtl::Definition;

use crate::base::memory::{self, OutOfMemory};
use crate::load::loader::{Loader, plain_material};
use crate::load::textures::Textures;
use crate::load::warning::{Tally, quoted};
use crate::load::words::unquoted;
use crate::load::{LONGEST_NAME, encoding};
use crate::{Material, Result, Texture, TextureMap};

/// What follows a keyword, and the line where it first does.
#[derive(Clone, Default)]
struct Mention {
    name: Vec<u8>,
    line: u64,
}

/// An OBJ file's `mtllib` and `usemtl` statements. Names are matched at the end, since a library
/// may come after the faces that need it.
#[derive(Default)]
pub(super) struct Uses {
    libraries: Vec<Mention>,
    library_statements: HashSet<Vec<u8>>,
    selected: Mention,
    selected_number: Option<u32>,
    /// A material's number is its place here.
    used: Vec<Mention>,
    numbers: HashMap<Vec<u8>, u32>,
}

impl Uses {
    /// Acts on `mtllib`.
    pub fn name_libraries(&mut self, name: Vec<u8>, line: u64) -> Result<(), OutOfMemory> {
        self.library_statements.try_reserve(1)?;
        if !name.is_empty() && self.library_statements.insert(memory::copy(&name)?) {
            memory::push(&mut self.libraries, Mention { name, line })?;
        }
        Ok(())
    }

    /// Acts on `usemtl`.
    pub fn select(&mut self, name: &[u8], line: u64) {
        let name = match unquoted(name) {
            b"(null)" => Vec::new(),
            name => name[..name.len().min(LONGEST_NAME)].to_vec(),
        };
        self.selected = Mention { name, line };
        self.selected_number = None;
    }

    /// The number of the selected material, which now counts as used.
    pub fn selected(&mut self) -> Result<u32, OutOfMemory> {
        let Mention { name, line } = &self.selected;
        let known = (self.selected_number).or_else(|| self.numbers.get(name).copied());
        let number = known.unwrap_or(self.used.len() as u32);
        if known.is_none() {
            self.numbers.try_reserve(1)?;
            self.numbers.insert(memory::copy(name)?, number);
            let (name, line) = (memory::copy(name)?, *line);
            memory::push(&mut self.used, Mention { name, line })?;
        }
        Ok(*self.selected_number.insert(number))
    }
}

/// The materials in use, in the order of their numbers.
pub(super) fn build(uses: &Uses, has_colours: bool, loader: &mut Loader) -> Result<Vec<Material>> {
    let libraries = Libraries::read(uses, loader);
    let definitions = || uses.used.iter().map(|used| libraries.find(&used.name));
    loader.decode_images(
        definitions().flatten().flat_map(|(definition, library)| {
            definition.drawn_maps().map(|map| map.image(library))
        }),
    );

    let plain = plain_material(has_colours);
    // A missing library has had its warning, which explains any number of unknown names.
    let has_all_libraries = loader.libraries.iter().all(|library| library.is_loaded);
    let mut unknown = Tally::default();
    let mut materials = memory::with_capacity(uses.used.len()).map_err(loader.no_room())?;
    let names = uses.used.iter().map(|used| 3 * used.name.len() + 64);
    memory::check_room(names.sum()).map_err(loader.no_room())?;
    for (Mention { name, line }, definition) in uses.used.iter().zip(definitions()) {
        let mut material = match definition {
            Some((definition, library)) => material(definition, library, &plain, loader),
            None => plain.clone(),
        };
        if !name.is_empty() {
            material.name = encoding::to_text(name);
            if definition.is_none() && has_all_libraries {
                unknown.add(*line, || {
                    let name = quoted(name);
                    format!("no material library defines {name}, so it is drawn plain grey")
                });
            }
        }
        materials.push(material);
    }
    (loader.warnings).extend(Tally::warnings(loader.file, [unknown]));
    Ok(materials)
}

fn material(
    definition: &Definition,
    library: &Path,
    plain: &Material,
    loader: &mut Loader,
) -> Material {
    let mut material = definition.to_material(plain);
    loader.warnings.extend(definition.opacity_warning(library));
    material.colour_map = definition.colour_map.as_ref().and_then(|map| {
        let texture = loader.texture(map.image(library), |_, texture| Ok(texture))?;
        Some(laid_out(texture, map))
    });
    let colour_texture = material.colour_map.as_ref().map(|map| &map.texture);
    let mask = |textures: &mut Textures, texture: Texture| {
        // Exporters repeat the colour image here to mean its alpha, even where it has none.
        if colour_texture == Some(&texture) {
            Ok(texture)
        } else {
            textures.as_mask(&texture)
        }
    };
    material.opacity_map = definition.opacity_map.as_ref().and_then(|map| {
        let texture = loader.texture(map.image(library), mask)?;
        texture.has_alpha().then(|| laid_out(texture, map))
    });
    material
}

fn laid_out(texture: Texture, statement: &MapStatement) -> TextureMap {
    let mut map = TextureMap::from(texture);
    (map.scale, map.offset, map.clamp) = (statement.scale, statement.offset, statement.clamp);
    map
}
