//! From names in an OBJ file to the scene's materials.

mod libraries;
mod map_statement;
mod mtl;

use std::collections::HashSet;
use std::path::Path;

pub(super) use libraries::Libraries;
use map_statement::MapStatement;
use mtl::Definition;

use super::names::{Mention, Names};
use crate::base::memory::{self, OutOfMemory};
use crate::base::srgb;
use crate::load::loader::{Loader, plain_material};
use crate::load::textures::Textures;
use crate::load::warning::{Tally, quoted};
use crate::load::words::unquoted;
use crate::load::{LONGEST_NAME, encoding};
use crate::{Material, Result, Texture, TextureMap};

/// An OBJ file's `mtllib` and `usemtl` statements. Names are matched at the end, since a library
/// may come after the faces that need it.
#[derive(Default)]
pub(super) struct Uses {
    libraries: Vec<Mention>,
    library_statements: HashSet<Vec<u8>>,
    pub names: Names,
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
        let name = Some(unquoted(name)).filter(|&name| name != b"(null)");
        self.names.select(name.unwrap_or_default(), line);
    }
}

/// The materials in use, in the order of their numbers.
pub(super) fn build(uses: &Uses, has_colours: bool, loader: &mut Loader) -> Result<Vec<Material>> {
    let libraries = Libraries::read(uses, loader);
    let used = &uses.names.used;
    let implied = implied_material(uses, &libraries, loader);
    let definitions = || {
        used.iter()
            .map(|used| implied.or_else(|| libraries.find(&used.name)))
    };
    loader.decode_images(
        definitions().flatten().flat_map(|(definition, library)| {
            definition.drawn_maps().map(|map| map.image(library))
        }),
    );

    let plain = plain_material(has_colours);
    // A missing library has had its warning, which explains any number of unknown names.
    let has_all_libraries = loader.libraries.iter().all(|library| library.is_loaded);
    let mut unknown = Tally::default();
    let mut materials = memory::with_capacity(used.len()).map_err(loader.no_room())?;
    uses.names.check_room().map_err(loader.no_room())?;
    for (Mention { name, line }, definition) in used.iter().zip(definitions()) {
        let mut material = match definition {
            Some((definition, library)) => material(definition, library, &plain, loader),
            None => plain.clone(),
        };
        let name = implied.map_or(name, |(definition, _)| &definition.name);
        if !name.is_empty() {
            material.name = encoding::to_text(&name[..name.len().min(LONGEST_NAME)]);
            // Blender writes `None` for faces that have no material.
            if definition.is_none() && has_all_libraries && name != b"None" {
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

/// Scanners write a library of one material, and no `usemtl`.
fn implied_material<'a>(
    uses: &Uses,
    libraries: &'a Libraries,
    loader: &mut Loader,
) -> Option<(&'a Definition, &'a Path)> {
    let ([Mention { line: 0, .. }], [library, ..]) = (&uses.names.used[..], &uses.libraries[..])
    else {
        return None;
    };
    match libraries.all().count() {
        0 | 1 => libraries.all().next(),
        count => {
            let cause = format!(
                "no usemtl picks one of the {count} materials, so the model is drawn plain grey"
            );
            loader.warn(library.line, cause);
            None
        }
    }
}

fn material(
    definition: &Definition,
    library: &Path,
    plain: &Material,
    loader: &mut Loader,
) -> Material {
    let mut material = definition.to_material(plain);
    loader.warnings.extend(definition.opacity_warning(library));
    material.colour_map = definition.colour_map().and_then(|map| {
        let texture = loader.texture(map.image(library), |_, texture| Ok(texture))?;
        Some(laid_out(texture, map))
    });
    // No back end draws an emission map, so its mean colour stands in for it.
    if let Some(map) = definition.emission_map() {
        let texture = loader.texture(map.image(library), |_, texture| Ok(texture));
        let mean = texture.and_then(|texture| Some(texture.levels().last()?.texels[0]));
        let mean = srgb::decode_rgba(mean.unwrap_or_default()).truncate();
        material.emissive = (mean * glam::Vec3::from(material.emissive)).into();
    }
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
