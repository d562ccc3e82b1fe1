//! One MTL file: cleaned line by line, so that a bad line costs only itself, then parsed by tobj.

use std::fmt::Write;
use std::io;
use std::path::Path;

use super::map_statement::MapStatement;
use crate::base::memory;
use crate::load::loader::Loader;
use crate::load::obj::statements::{Statement, Statements};
use crate::load::warning::{Tally, Warning, quoted};
use crate::load::words::{finite_number, unquoted, words};
use crate::load::{encoding, format, input};
use crate::scene::Encoding;
use crate::{MapSlot, Material, MetallicRoughness};

const MAX_LIBRARY_BYTES: u64 = 256 << 20;

/// The keywords of the maps that are drawn. Of two for one slot, the earlier here counts.
const MAP_KEYWORDS: [(&str, MapSlot); 10] = [
    ("map_kd", MapSlot::Colour),
    // Some scanners give their one image only as this.
    ("map_ka", MapSlot::Colour),
    ("map_d", MapSlot::Opacity),
    ("map_ke", MapSlot::Emission),
    ("map_ks", MapSlot::Specular),
    ("norm", MapSlot::Normal),
    ("map_bump", MapSlot::Normal),
    ("bump", MapSlot::Normal),
    ("map_pr", MapSlot::Roughness),
    ("map_pm", MapSlot::Metallic),
];

/// A material as its library gives it.
#[derive(Clone, Default)]
pub(super) struct Definition {
    pub name: Vec<u8>,
    values: tobj::Material,
    /// The line of its `d`.
    opacity_line: u64,
    /// `Pm` and `Pr`.
    metallic: Option<f32>,
    roughness: Option<f32>,
    /// Each with its place in [`MAP_KEYWORDS`].
    maps: Vec<(usize, MapStatement)>,
}

impl Definition {
    /// The material without its name and its textures. `plain` has the values of one that says nothing.
    pub fn to_material(&self, plain: &Material) -> Material {
        let colour =
            |given: Option<[f64; 3]>| given.map(|rgb| rgb.map(|value| value.max(0.0) as f32));
        let values = &self.values;
        let diffuse = match colour(values.diffuse) {
            None | Some([0.0, 0.0, 0.0]) if self.map(MapSlot::Colour).is_some() => [1.0; 3],
            given => given.unwrap_or(plain.diffuse),
        };
        // Exporters leave out a colour or a number that a map stands in for.
        let under_map = |slot| self.map(slot).map(|_| 1.0);
        let mapped = |given, slot| colour(given).or(under_map(slot).map(|one| [one; 3]));
        let shininess = (values.shininess).map_or(plain.shininess, |exponent| exponent as f32);
        let metallic_roughness = self.is_metallic_roughness().then(|| {
            let metallic = self.metallic.or(under_map(MapSlot::Metallic));
            let roughness = self.roughness.or(under_map(MapSlot::Roughness));
            MetallicRoughness::new(
                metallic.unwrap_or(0.0),
                roughness.unwrap_or(MetallicRoughness::roughness_of(shininess.max(0.0))),
            )
        });
        let transparency = values
            .unknown_param
            .get("Tr")
            .and_then(|text| text.parse::<f64>().ok());
        let opacity = values.dissolve.or(transparency.map(|clear| 1.0 - clear));
        Material {
            ambient: colour(values.ambient).unwrap_or(diffuse),
            diffuse,
            specular: mapped(values.specular, MapSlot::Specular)
                .filter(|_| self.has_highlight())
                .unwrap_or_default(),
            emissive: mapped(values.emissive, MapSlot::Emission).unwrap_or_default(),
            shininess,
            metallic_roughness,
            // Nobody exports an invisible surface: the program had `d` or `Tr` the other way round.
            opacity: opacity
                .filter(|&opacity| opacity > 0.0)
                .map_or(1.0, |opacity| opacity.min(1.0) as f32),
            ..plain.clone()
        }
    }

    /// An exponent of 0 would spread the highlight over the whole lit side. Exporters mean "matt".
    fn has_highlight(&self) -> bool {
        !matches!(self.values.illumination_model, Some(0 | 1)) && self.values.shininess != Some(0.0)
    }

    fn is_metallic_roughness(&self) -> bool {
        let slots = [MapSlot::Metallic, MapSlot::Roughness];
        self.metallic.or(self.roughness).is_some()
            || slots.iter().any(|&slot| self.map(slot).is_some())
    }

    fn map(&self, slot: MapSlot) -> Option<&MapStatement> {
        let candidates = self
            .maps
            .iter()
            .filter(|(row, _)| MAP_KEYWORDS[*row].1 == slot);
        candidates.min_by_key(|(row, _)| row).map(|(_, map)| map)
    }

    /// The maps that can change the picture.
    pub fn drawn_maps(&self) -> impl Iterator<Item = (MapSlot, &MapStatement)> {
        let is_not_black = |colour: Option<[f64; 3]>| colour.is_none_or(|rgb| greatest(rgb) > 0.0);
        let shows = move |slot: &&MapSlot| match slot {
            MapSlot::Emission => is_not_black(self.values.emissive),
            MapSlot::Specular => {
                is_not_black(self.values.specular)
                    && self.has_highlight()
                    && !self.is_metallic_roughness()
            }
            _ => true,
        };
        (MapSlot::ALL.iter().filter(shows)).filter_map(|&slot| Some((slot, self.map(slot)?)))
    }

    /// The same material, had it never named this map.
    pub fn without_map(&self, slot: MapSlot) -> Self {
        let mut rest = self.clone();
        rest.maps.retain(|(row, _)| MAP_KEYWORDS[*row].1 != slot);
        rest
    }

    /// The warning for `d 0`, if the material says that.
    pub fn opacity_warning(&self, library: &Path) -> Option<Warning> {
        self.values.dissolve.filter(|&opacity| opacity <= 0.0)?;
        let cause = format!(
            "material {} has d 0, which would make it invisible, so it is drawn opaque; write d 1 to say so",
            quoted(&self.name)
        );
        Some(Warning::new(library, self.opacity_line, cause))
    }
}

/// The materials in an MTL file. Every image that it names is looked for.
pub(super) fn read(path: &Path, loader: &mut Loader) -> io::Result<Vec<Definition>> {
    let Library {
        text,
        mut definitions,
        maps,
        unreadable,
    } = clean(&read_text(path, loader)?)?;
    let room = 3 * size_of::<tobj::Material>() * definitions.len() + 8 * text.len();
    memory::check_room(room)?;
    let (mut parsed, _) = tobj::load_mtl_buf(&mut text.as_bytes()).map_err(io::Error::other)?;
    scale_bytes(&mut parsed);
    for (definition, values) in definitions.iter_mut().zip(parsed) {
        definition.values = values;
    }
    for map in &maps {
        loader.find_image(map.image(path, Encoding::Srgb));
    }
    loader.warnings.extend(Tally::warnings(path, [unreadable]));
    Ok(definitions)
}

fn greatest([r, g, b]: [f64; 3]) -> f64 {
    r.max(g).max(b)
}

/// Brings colours that are plainly from 0 to 255 down to 0 to 1.
fn scale_bytes(materials: &mut [tobj::Material]) {
    // No surface reflects ten times the light that falls on it, though one may glow so brightly.
    let is_plainly_bytes =
        |colour: Option<[f64; 3]>| colour.is_some_and(|rgb| greatest(rgb) >= 10.0);
    let library_is_bytes = materials.iter().any(|one| is_plainly_bytes(one.diffuse));
    for one in materials {
        let reflected = [&mut one.ambient, &mut one.diffuse, &mut one.specular];
        let reflected = reflected
            .into_iter()
            .filter(|colour| library_is_bytes || is_plainly_bytes(**colour));
        let emitted = library_is_bytes.then_some(&mut one.emissive);
        for rgb in reflected
            .chain(emitted)
            .flatten()
            .filter(|rgb| greatest(**rgb) > 1.0)
        {
            *rgb = rgb.map(|value| value / 255.0);
        }
    }
}

fn read_text(path: &Path, loader: &Loader) -> io::Result<Vec<u8>> {
    let (mut file, size) = loader.side_files.open(path)?;
    if size > MAX_LIBRARY_BYTES {
        return Err(io::Error::other("it is over the limit of 256 MiB"));
    }
    let head = input::read_head(&mut file)?;
    if let Some(format) = format::identify(&head, Some(size)) {
        return Err(io::Error::other(format!("it is {format}")));
    }
    file.rewind()?;
    input::read_all(
        &mut encoding::narrowed(encoding::utf16_of(&head), file),
        Some(size),
    )
}

#[derive(Default)]
struct Library {
    /// What tobj is to read.
    text: String,
    definitions: Vec<Definition>,
    /// Every statement that names an image.
    maps: Vec<MapStatement>,
    unreadable: Tally,
}

fn clean(source: &[u8]) -> io::Result<Library> {
    let mut library = Library::default();
    let mut statements = Statements::new(source);
    while let Some(statement) = statements.read()? {
        library.text.try_reserve(256)?;
        library.definitions.try_reserve(1)?;
        // Names are copied by code that cannot fail gently.
        if statement.keyword == b"newmtl" || names_image(statement.keyword) {
            memory::check_room(4 * statement.text.len() + (1 << 16))?;
        }
        if names_image(statement.keyword) {
            library.maps.try_reserve(1)?;
            (library.maps).extend(MapStatement::read(statement.arguments, statement.line));
        }
        if library.add(statement).is_none() {
            library.unreadable.add(statement.line, || {
                format!(
                    "{} cannot be read, so it is left out",
                    quoted(statement.text)
                )
            });
        }
    }
    Ok(library)
}

fn names_image(keyword: &[u8]) -> bool {
    keyword.starts_with(b"map_")
        || matches!(keyword, b"bump" | b"norm" | b"disp" | b"decal" | b"refl")
}

impl Library {
    /// `None` if the statement is one that we use, and is unreadable or belongs to no material.
    fn add(&mut self, statement: Statement) -> Option<()> {
        let Statement {
            line, arguments, ..
        } = statement;
        let map = || MapStatement::read(arguments, line);
        let mut numbers = words(arguments)
            .filter(|word| !word.eq_ignore_ascii_case(b"-halo"))
            .map(finite_number);
        match statement.keyword {
            b"newmtl" => {
                let name = unquoted(arguments).to_vec();
                self.definitions.push(Definition {
                    name,
                    ..Definition::default()
                });
                // The name stays with us: it may be empty, or not UTF-8.
                self.text.push_str("newmtl m\n");
            }
            b"ka" => self.write_colour("Ka", numbers)?,
            b"kd" => self.write_colour("Kd", numbers)?,
            b"ks" => self.write_colour("Ks", numbers)?,
            b"ke" => self.write_colour("Ke", numbers)?,
            b"ns" => self.write("Ns", &[numbers.next()??])?,
            b"tr" => self.write("Tr", &[numbers.next()??])?,
            b"illum" => self.write("illum", &[f32::from(numbers.next()?? as u8)])?,
            b"d" => {
                self.write("d", &[numbers.next()??])?;
                self.definitions.last_mut()?.opacity_line = line;
            }
            b"pm" => self.definitions.last_mut()?.metallic = Some(numbers.next()??),
            b"pr" => self.definitions.last_mut()?.roughness = Some(numbers.next()??),
            keyword
                if let Some(row) =
                    (MAP_KEYWORDS.iter()).position(|(name, _)| name.as_bytes() == keyword) =>
            {
                let maps = &mut self.definitions.last_mut()?.maps;
                if let Some(map) = map() {
                    maps.retain(|(old, _)| *old != row);
                    maps.push((row, map));
                }
            }
            // Every renderer adds keywords of its own, so only what cannot be one is a fault.
            [first, ..] if first.is_ascii_alphabetic() => {}
            _ => return None,
        }
        Some(())
    }

    fn write_colour(
        &mut self,
        keyword: &str,
        mut numbers: impl Iterator<Item = Option<f32>>,
    ) -> Option<()> {
        let red = numbers.next()??;
        match numbers.next() {
            None => self.write(keyword, &[red; 3]),
            Some(green) => self.write(keyword, &[red, green?, numbers.next()??]),
        }
    }

    fn write(&mut self, keyword: &str, numbers: &[f32]) -> Option<()> {
        self.definitions.last()?;
        self.text.push_str(keyword);
        for number in numbers {
            write!(self.text, " {number}").ok()?;
        }
        writeln!(self.text).ok()
    }
}
