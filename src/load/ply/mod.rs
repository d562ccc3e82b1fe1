//! PLY files: [`header`] says what tables there are, [`rows`] reads them, and [`mesh`] gives them
//! their meaning. Nothing is allocated on the header's word, so a false count costs nothing.

mod header;
mod mesh;
mod paint;
mod rows;

use std::collections::HashMap;
use std::io::Read;
use std::mem::take;

use header::Header;
use mesh::Mesh;
use rows::Rows;

use super::input::{Input, read_all};
use super::loader::{Loader, TOO_MANY_CORNERS, plain_material};
use super::textures::ImageName;
use super::warning::quoted;
use super::{Model, Warning};
use crate::base::memory::{self, OutOfMemory};
use crate::base::srgb;
use crate::geometry::{Attribute, Elements, Kind, NONE, Style, tabulate};
use crate::scene::Encoding;
use crate::{Material, Result};

/// No real header comes near this, so its lists need no checks for memory.
const LONGEST_HEADER: u64 = 1 << 18;

pub(super) fn read(input: &mut Input, loader: &mut Loader) -> Result<Model> {
    let no_room = loader.no_room();
    let (header, mut mesh) = read_tables(input, loader)?;
    let vertices = mesh.positions.len();
    if vertices == 0 {
        return Err(loader.nothing_to_draw("this PLY file has no vertices with an x and a y"));
    } else if mesh.elements.ends.is_empty() {
        loader.check_count(Kind::Points, vertices, 0)?;
        (mesh
            .elements
            .add_point_cloud(vertices as u32, Style::default()))
        .map_err(no_room)?;
    }
    for kind in [Kind::Face, Kind::Polyline] {
        loader.check_count(kind, mesh.elements.primitives(kind), 0)?;
    }
    settle_attributes(&mut mesh).map_err(no_room)?;
    let has_uvs = !mesh.elements.uvs.values.is_empty();
    let textures = if has_uvs { header.textures.len() } else { 0 };
    let looks = number_looks(&mut mesh, textures).map_err(no_room)?;
    let Mesh {
        mut elements,
        positions,
        ..
    } = mesh;
    elements.sides_look_alike = matches!(
        looks[..],
        [Look {
            texture: None,
            opacity: u8::MAX
        }]
    ) && elements.colours.values.is_empty()
        && !elements.normals.values.is_empty();
    loader.one_mesh(
        elements,
        vertices,
        move |k| positions[k],
        |loader, geometry| {
            Ok(materials(
                &looks,
                &header,
                !geometry.colours.is_empty(),
                loader,
            ))
        },
    )
}

/// Looks for the textures, and reads only the header.
pub(super) fn find_side_files(input: &mut Input, loader: &mut Loader) -> Result<()> {
    read_header(&mut input.text(), loader).map(drop)
}

/// The header, and all the bytes that were read to find it.
fn read_header(source: &mut dyn Read, loader: &mut Loader) -> Result<(Header, Vec<u8>)> {
    let start = read_all(&mut source.take(LONGEST_HEADER), None).map_err(loader.cannot_read())?;
    let refusal = |(line, cause)| Warning::new(loader.file, line, cause).into_error();
    let header = Header::read(&start).map_err(refusal)?;
    for (name, line) in &header.textures {
        loader.find_image(ImageName {
            name,
            file: loader.file,
            line: *line,
            encoding: Encoding::Srgb,
        });
    }
    Ok((header, start))
}

fn read_tables(input: &mut Input, loader: &mut Loader) -> Result<(Header, Mesh)> {
    let size = input.size.unwrap_or(0) as usize;
    let mut source = input.text();
    let (header, start) = read_header(&mut source, loader)?;
    // A count is believed only as far as the file could hold that many binary triangles.
    for faces in header.tables.iter().filter(|table| table.name == b"face") {
        loader.check_count(Kind::Face, faces.rows.min(size / 13), 0)?;
    }
    let (mut mesh, mut rows) = (Mesh::default(), Rows::new(&header, start, &mut source));
    let vertex_table = header.tables.iter().find(|table| table.holds_vertices());
    mesh.stated_vertices = vertex_table.map_or(0, |table| table.rows);
    for table in &header.tables {
        let found = mesh
            .read_table(table, &mut rows)
            .map_err(loader.cannot_read())?;
        if found < table.rows {
            let (name, stated) = (quoted(&table.name), table.rows);
            let cause = format!(
                "the header counts {stated} of the element {name}, but the file holds {found}"
            );
            loader.warn(0, format!("{cause}; it may be cut off"));
            break;
        }
    }
    if let Some(line) = mesh.overlong_face {
        return Err(Warning::new(loader.file, line, TOO_MANY_CORNERS).into_error());
    }
    loader.warnings.extend(mesh.take_warnings(loader.file));
    Ok((header, mesh))
}

/// Where both vertices and faces have texture coordinates or colours, chooses between them.
fn settle_attributes(mesh: &mut Mesh) -> Result<(), OutOfMemory> {
    let elements = &mut mesh.elements;
    let corners = elements.corner_vertices.len();
    if !mesh.corner_uvs.is_empty() {
        let values = take(&mut mesh.corner_uvs);
        let is_given = |corner: usize| values.get(corner).is_some_and(|uv| !uv.is_nan());
        let of_corners = tabulate(corners, |k| if is_given(k) { k as u32 } else { NONE })?;
        elements.uvs = Attribute { values, of_corners };
    }
    // A program that writes both leaves the kind that it does not use all of one colour.
    let vertices_vary = mesh
        .vertex_paint
        .colours
        .array_windows()
        .any(|[a, b]| a != b);
    if vertices_vary || mesh.element_paint.colours.is_empty() {
        elements.colours = Attribute::of_vertices(mesh.vertex_paint.take_linear_colours());
    } else {
        let mut of_corners = memory::with_capacity(corners)?;
        for (element, &end) in (0..).zip(&elements.ends) {
            of_corners.resize(end as usize, element);
        }
        let values = mesh.element_paint.take_linear_colours();
        elements.colours = Attribute { values, of_corners };
    }
    Ok(())
}

/// What tells one of a PLY model's materials from another.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Look {
    texture: Option<usize>,
    opacity: u8,
}

/// Gives each element a material, and returns their looks. Only materials have an opacity, so a
/// face takes the mean of its vertices'.
fn number_looks(mesh: &mut Mesh, textures: usize) -> Result<Vec<Look>, OutOfMemory> {
    let of_vertices = take(&mut mesh.vertex_paint).into_opacities();
    let of_elements = take(&mut mesh.element_paint).into_opacities();
    let opacity = |elements: &Elements, face: usize| {
        let corners = &elements.corner_vertices[elements.corners_of(face)];
        let each = corners
            .iter()
            .map(|&k| of_vertices.get(k as usize).unwrap_or(&1.0));
        srgb::to_byte(
            each.sum::<f32>() / corners.len() as f32 * of_elements.get(face).unwrap_or(&1.0),
        )
    };
    let has_opacities = of_vertices.len() + of_elements.len() > 0;
    if !has_opacities
        && textures == 0
        && mesh.elements.runs.iter().all(|run| run.style.material == 0)
    {
        return Ok(vec![Look {
            texture: None,
            opacity: u8::MAX,
        }]);
    }
    let count = if has_opacities {
        mesh.elements.ends.len()
    } else {
        0
    };
    let opacities = tabulate(count, |element| opacity(&mesh.elements, element))?;
    let (mut looks, mut numbers) = (Vec::<Look>::new(), HashMap::new());
    let mut number = 0;
    mesh.elements.restyle(|element, style| {
        let opacity = opacities.get(element).filter(|_| style.kind == Kind::Face);
        let look = Look {
            texture: Some(style.material as usize).filter(|&texture| texture < textures),
            opacity: opacity.copied().unwrap_or(u8::MAX),
        };
        if looks.get(number) != Some(&look) {
            number = *numbers.entry(look).or_insert(looks.len());
            looks.extend((number == looks.len()).then_some(look));
        }
        Style {
            material: number as u32,
            ..style
        }
    })?;
    Ok(looks)
}

fn materials(
    looks: &[Look],
    header: &Header,
    has_colours: bool,
    loader: &mut Loader,
) -> Vec<Material> {
    let file = loader.file;
    let image = |look: &Look| {
        let (name, line) = &header.textures[look.texture?];
        Some(ImageName {
            name,
            file,
            line: *line,
            encoding: Encoding::Srgb,
        })
    };
    loader.decode_images(looks.iter().filter_map(image));
    let material = |look: &Look| {
        let mut material = plain_material(has_colours || look.texture.is_some());
        material.opacity = f32::from(look.opacity) / 255.0;
        if let Some(image) = image(look) {
            material.name = super::encoding::to_text(image.name);
            material.colour_map = loader
                .texture(image, |_, texture| Ok(texture))
                .map(Into::into);
        }
        material
    };
    looks.iter().map(material).collect()
}
