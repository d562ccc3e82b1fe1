//! Shapes to OBJ, MTL and PNG files.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use image::ImageFormat;

use super::shape::{Shape, Vertex};
use crate::base::{atomic_file, picture_file};
use crate::{Error, MapSlot, Result, Texture};

/// Positions keep this many digits of the shape's size: about what the renderer's f32 holds.
const POSITION_DIGITS: i32 = 6;
const NORMAL_DECIMALS: usize = 6;
const UV_DECIMALS: usize = 5;
const COLOUR_DECIMALS: usize = 3;

/// The maps that shapes have: each with its keyword, and the end of its file's name.
const MAP_STATEMENTS: [(MapSlot, &str, &str); 4] = [
    (MapSlot::Colour, "map_Kd", ""),
    (MapSlot::Normal, "norm", "-normal"),
    (MapSlot::Metallic, "map_Pm", "-metallic"),
    (MapSlot::Roughness, "map_Pr", "-roughness"),
];

/// The first line of every OBJ file that is written here.
pub(crate) const SIGNATURE: &str = "# Made by `rasterlab generate`.";

/// The name and the contents of a file that goes beside an OBJ file.
pub(crate) type SideFile = (String, Vec<u8>);

impl Shape {
    /// What `NAME.obj` needs beside it: any `NAME-MATERIAL.png`, and last `NAME.mtl`.
    pub fn side_files(&self, obj: &Path) -> Result<Vec<SideFile>> {
        let stem = readable(&obj.file_stem().unwrap_or_default().to_string_lossy());
        let (mut files, mut lines) = (Vec::new(), Vec::new());
        for material in &self.materials {
            let rgb = |colour: [f32; 3]| numbers(&colour.map(f64::from), COLOUR_DECIMALS);
            lines.extend([
                format!("newmtl {}", material.name),
                format!("Ka{}", rgb(material.ambient)),
                format!("Kd{}", rgb(material.diffuse)),
                format!("Ks{}", rgb(material.specular)),
                format!("Ns {}", material.shininess),
                format!("d {}", material.opacity),
            ]);
            if let Some(model) = material.metallic_roughness {
                lines.push(format!("Pm {}\nPr {}", model.metallic, model.roughness));
            }
            for (slot, keyword, suffix) in MAP_STATEMENTS {
                if let Some(map) = material.map(slot) {
                    let name = format!("{stem}-{}{suffix}.png", material.name);
                    lines.push(format!("{keyword} {name}"));
                    files.push((name, png_of(&map.texture)?));
                }
            }
            lines.push(String::new());
        }
        if !lines.is_empty() {
            files.push((format!("{stem}.mtl"), lines.join("\n").into_bytes()));
        }
        Ok(files)
    }

    /// Writes the OBJ file with its [`side_files`](Self::side_files).
    pub fn save(&self, path: &Path, side_files: &[SideFile]) -> Result<()> {
        // The OBJ file appears last, so that whoever watches it finds its materials ready.
        atomic_file::write(path, |file| {
            let library = side_files.last().map(|(name, _)| name.as_str());
            self.write_obj(file, library).map_err(Error::io(path))?;
            (side_files.iter()).try_for_each(|(name, bytes)| {
                atomic_file::write_bytes(&path.with_file_name(name), bytes)
            })
        })
    }

    /// Writes OBJ text, which names the materials only if there is a `library` to hold them.
    pub fn write_obj(&self, out: &mut dyn Write, library: Option<&str>) -> io::Result<()> {
        writeln!(out, "{SIGNATURE}")?;
        if let Some(library) = library {
            writeln!(out, "mtllib {library}")?;
        }
        let [min, max] = self.bounds();
        let magnitude = libm::log10((max - min).max_element()).ceil() as i32;
        let decimals = POSITION_DIGITS.saturating_sub(magnitude).clamp(0, 40) as usize;
        let positions = self.write_distinct(out, "v", |vertex| {
            let position = numbers(&vertex.position.to_array(), decimals);
            let colour = (vertex.colour).map(|c| numbers(&c.to_array(), COLOUR_DECIMALS));
            Some(position + &colour.unwrap_or_default())
        })?;
        let uvs = self.write_distinct(out, "vt", |vertex| {
            Some(numbers(&vertex.uv?.to_array(), UV_DECIMALS))
        })?;
        let normals = self.write_distinct(out, "vn", |vertex| {
            Some(numbers(&vertex.normal.to_array(), NORMAL_DECIMALS))
        })?;

        for run in self.faces.chunk_by(|a, b| a.material == b.material) {
            let material = self.materials.get(run[0].material as usize);
            if let Some(material) = library.and(material) {
                writeln!(out, "usemtl {}", material.name)?;
            }
            for face in run {
                write!(out, "f")?;
                for corner in face.corners.iter().map(|&corner| corner as usize) {
                    match (positions[corner], uvs[corner], normals[corner]) {
                        (position, 0, normal) => write!(out, " {position}//{normal}")?,
                        (position, uv, normal) => write!(out, " {position}/{uv}/{normal}")?,
                    }
                }
                writeln!(out)?;
            }
        }
        Ok(())
    }

    /// Writes each distinct value once, which welds seams and poles. Returns each vertex's OBJ
    /// index, or 0 where it has no value.
    fn write_distinct(
        &self,
        out: &mut dyn Write,
        keyword: &str,
        value_of: impl Fn(&Vertex) -> Option<String>,
    ) -> io::Result<Vec<usize>> {
        let mut written = HashMap::new();
        let mut indices = Vec::with_capacity(self.vertices.len());
        for value in self.vertices.iter().map(value_of) {
            let next = written.len() + 1;
            indices.push(match value {
                None => 0,
                Some(value) => {
                    if !written.contains_key(&value) {
                        writeln!(out, "{keyword}{value}")?;
                    }
                    *written.entry(value).or_insert(next)
                }
            });
        }
        Ok(indices)
    }
}

/// Each number after a space, with no trailing zeros and no negative zero.
fn numbers(values: &[f64], decimals: usize) -> String {
    let mut text = String::new();
    for value in values {
        let digits = format!("{value:.decimals$}");
        let digits = match decimals {
            0 => &digits,
            _ => digits.trim_end_matches('0').trim_end_matches('.'),
        };
        text.push(' ');
        text.push_str(if digits == "-0" { "0" } else { digits });
    }
    text
}

/// A file name that OBJ and MTL statements can hold. They have no escapes, so `_` replaces what
/// would be read as a comment, an option, a folder or a gap between names.
fn readable(name: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || "_-+.,()".contains(letter);
    let is_word =
        |word: &str| !word.is_empty() && !word.starts_with('-') && word.chars().all(is_plain);
    match name.split(' ').all(is_word) {
        true => name.to_owned(),
        false => name.replace(|letter: char| !letter.is_alphanumeric(), "_"),
    }
}

fn png_of(texture: &Texture) -> Result<Vec<u8>> {
    let image = &texture.levels()[0];
    let texels = Vec::from_iter((0..image.height).rev().flat_map(|y| image.row(y)));
    picture_file::encode(ImageFormat::Png, image.width, image.height, &texels)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        assert_eq!(numbers(&[1.5, -1e-9, 100.0, -0.25], 3), " 1.5 0 100 -0.25");
        assert_eq!(numbers(&[1200.0, -0.1], 0), " 1200 0");
    }
}
