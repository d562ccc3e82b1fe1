//! From names in an OBJ file to the scene's materials.

mod libraries;
mod map_statement;
mod mtl;

use std::borrow::Cow;
use std::collections::HashSet;
use std::path::Path;

pub(super) use libraries::Libraries;
use map_statement::MapStatement;
use mtl::Definition;

use super::names::{Mention, Names};
use crate::base::memory::{self, OutOfMemory};
use crate::load::loader::{Loader, plain_material};
use crate::load::textures::Textures;
use crate::load::warning::{Tally, quoted};
use crate::load::words::unquoted;
use crate::load::{LONGEST_NAME, encoding};
use crate::{MapSlot, Material, Result, Texture, TextureMap};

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
    loader.decode_images(definitions().flatten().flat_map(|(definition, library)| {
        definition
            .drawn_maps()
            .map(|(slot, map)| map.image(library, slot.encoding()))
    }));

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
    loader.warnings.extend(definition.opacity_warning(library));
    let (mut usable, mut lacks_emission) = (Cow::Borrowed(definition), false);
    let mut maps: Vec<(MapSlot, TextureMap)> = Vec::new();
    for (slot, statement) in definition.drawn_maps() {
        let colour_map = maps.first().filter(|(slot, _)| *slot == MapSlot::Colour);
        let is_colour_map = |one: &Texture| colour_map.is_some_and(|(_, map)| map.texture == *one);
        let convert = |textures: &mut Textures, texture: Texture| match slot {
            // Exporters repeat the colour image here to mean its alpha, even where it has none.
            MapSlot::Opacity if !is_colour_map(&texture) => textures.as_mask(&texture),
            MapSlot::Normal => textures.as_normal_map(&texture),
            _ => Ok(texture),
        };
        let texture = loader.texture(statement.image(library, slot.encoding()), convert);
        match (slot, texture) {
            (MapSlot::Opacity, Some(texture)) if !texture.has_alpha() => {}
            (_, Some(texture)) => maps.push((slot, laid_out(texture, statement))),
            // With no image the surface is white, which shows that it was to have one.
            (MapSlot::Colour, None) => {}
            (MapSlot::Emission, None) => lacks_emission = true,
            (_, None) => usable = Cow::Owned(usable.without_map(slot)),
        }
    }
    let mut material = usable.to_material(plain);
    for (slot, map) in maps {
        material.set_map(slot, Some(map));
    }
    // An emission whose map is missing must not light the whole surface.
    if lacks_emission {
        material.emissive = [0.0; 3];
    }
    material
}

fn laid_out(texture: Texture, statement: &MapStatement) -> TextureMap {
    TextureMap {
        scale: statement.scale,
        offset: statement.offset,
        clamp: statement.clamp,
        strength: statement.strength,
        ..texture.into()
    }
}
