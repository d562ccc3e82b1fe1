//! Shapes to OBJ, MTL and PNG files.

use std::collections::HashMap;
use std::io::{self, Write};
use std::path::Path;

use super::shape::{Shape, Vertex};
use crate::base::{atomic_file, picture_file};
use crate::{Error, Material, Result, Texture};

/// Positions keep this many digits of the shape's size: about what the renderer's f32 holds.
const POSITION_DIGITS: i32 = 6;
const NORMAL_DECIMALS: usize = 6;
const UV_DECIMALS: usize = 5;
const COLOUR_DECIMALS: usize = 3;

impl Shape {
    /// Writes `NAME.obj`, and beside it `NAME.mtl` and `NAME-MATERIAL.png` if they are needed.
    pub fn save(&self, path: &Path) -> Result<()> {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        // The OBJ file appears last, so that whoever watches it finds its materials ready.
        atomic_file::write(path, |file| {
            let library = (!self.materials.is_empty()).then(|| format!("{stem}.mtl"));
            (self.write_obj(file, library.as_deref())).map_err(Error::io(path))?;
            library.map_or(Ok(()), |name| {
                save_materials(&self.materials, &path.with_file_name(name), &stem)
            })
        })
    }

    /// Writes OBJ text, which names the materials only if there is a `library` to hold them.
    pub fn write_obj(&self, out: &mut dyn Write, library: Option<&str>) -> io::Result<()> {
        writeln!(out, "# Made by `rasterlab generate`.")?;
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

fn save_materials(materials: &[Material], path: &Path, stem: &str) -> Result<()> {
    let mut lines = Vec::new();
    for material in materials {
        let rgb = |colour: [f32; 3]| numbers(&colour.map(f64::from), COLOUR_DECIMALS);
        lines.extend([
            format!("newmtl {}", material.name),
            format!("Ka{}", rgb(material.ambient)),
            format!("Kd{}", rgb(material.diffuse)),
            format!("Ks{}", rgb(material.specular)),
            format!("Ns {}", material.shininess),
            format!("d {}", material.opacity),
        ]);
        if let Some(map) = &material.colour_map {
            let name = format!("{stem}-{}.png", material.name);
            save_texture(&map.texture, &path.with_file_name(&name))?;
            lines.push(format!("map_Kd {name}"));
        }
        lines.push(String::new());
    }
    atomic_file::write_bytes(path, lines.join("\n").as_bytes())
}

fn save_texture(texture: &Texture, path: &Path) -> Result<()> {
    let image = &texture.levels()[0];
    let rows: Vec<_> = image.texels.chunks(image.width as usize).rev().collect();
    picture_file::save(path, image.width, image.height, &rows.concat())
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
