//! Generated scenes, each of which leans on one part of the pipeline.

use std::f32::consts::TAU;

use glam::{Quat, Vec2, Vec3};

use super::Case;
use super::motion::{Motion, lattice};
use crate::base::named::named_enum;
use crate::shapes::solid;
use crate::{
    Camera, MapSlot, Material, Mesh, MetallicRoughness, Projection, Result, Scene, Settings,
    Texture,
};

named_enum! {
    /// The scenes of the suite.
    pub(crate) enum Workload as "scene" {
        Knot = "knot",
        LargeTriangles = "large-triangles",
        SmallTriangles = "small-triangles",
        Overdraw = "overdraw",
        Textures = "textures",
        Materials = "materials",
        Foliage = "foliage",
        Transparency = "transparency",
        StillInstances = "still-instances",
        Instances = "instances",
        Deforming = "deforming",
    }
}

/// The columns and rows of quads in a sheet of large triangles.
pub(super) const COARSE: [u32; 2] = [4, 2];
/// The opacity of each layer of glass.
pub(super) const GLASS: f32 = 0.25;

impl Workload {
    pub fn description(self) -> &'static str {
        match self {
            Self::Knot => "the built-in knot: an everyday model",
            Self::LargeTriangles => "16 triangles that fill the picture",
            Self::SmallTriangles => "a torus of half a million triangles",
            Self::Overdraw => "16 opaque layers that fill the picture, listed back to front",
            Self::Textures => "a receding floor with 16 textures of 512 x 512",
            Self::Materials => "that floor as metallic-roughness, with four maps on each tile",
            Self::Foliage => "a hedge of 4,000 cards, with leaves cut out by an alpha test",
            Self::Transparency => "8 transparent layers that fill the picture",
            Self::StillInstances => "1,000 copies of a torus of 512 triangles, at rest",
            Self::Instances => "those copies, each with a new pose in every frame",
            Self::Deforming => "the torus of small-triangles, with new vertices in every frame",
        }
    }

    pub fn case(self, settings: &Settings) -> Result<Case> {
        let (scene, camera) = match self {
            Self::Knot => (Scene::builtin("knot")?, Camera::default()),
            Self::LargeTriangles => sheets(COARSE, 1, 1.0, settings)?,
            Self::SmallTriangles | Self::Deforming => torus(512)?,
            Self::StillInstances | Self::Instances => (lattice(&torus(16)?.0)?, Camera::default()),
            Self::Overdraw => sheets(COARSE, 16, 1.0, settings)?,
            Self::Textures => floor(textured)?,
            Self::Materials => floor(mapped)?,
            Self::Foliage => hedge()?,
            Self::Transparency => sheets(COARSE, 8, GLASS, settings)?,
        };
        let motion = match self {
            Self::Instances => Some(Motion::Tumbling),
            Self::Deforming => Some(Motion::Rippling(scene.mesh_data()?.positions)),
            _ => None,
        };
        Ok(Case {
            motion,
            ..Case::new(self.name().into(), scene, camera, settings)
        })
    }
}

/// A torus of `2 * segments^2` triangles, seen from above and in front.
pub(super) fn torus(segments: u32) -> Result<(Scene, Camera)> {
    let scene = solid::torus(1.0, 0.4, [segments * 2, segments / 2]).to_scene()?;
    Ok((scene, Camera::looking_at([0.0, 2.2, 2.7], [0.0, -0.2, 0.0])))
}

/// Layers of quads, close together and back to front, each of which just fills the picture.
pub(super) fn sheets(
    quads: [u32; 2],
    layers: u32,
    opacity: f32,
    settings: &Settings,
) -> Result<(Scene, Camera)> {
    let aspect = settings.width as f32 / settings.height as f32;
    let mut grids = Grids::default();
    for layer in 0..layers {
        let depth = 0.002 * layer as f32;
        let position = |at: Vec2| ((at * 2.0 - 1.0) * Vec2::new(aspect, 1.0)).extend(depth);
        // Normals that fan out give every pixel its own light, as on a curved surface.
        let normal = |at: Vec2| (at - 0.5).extend(1.0);
        grids.add(quads, |at| [position(at), normal(at)], layer);
    }
    let materials: Vec<_> = (0..layers)
        .map(|layer| Material {
            diffuse: tint(layer).into(),
            opacity,
            ..Material::default()
        })
        .collect();
    let distance = 1.0 / Camera::default().half_height();
    let camera = Camera {
        projection: Projection::Orthographic,
        ..Camera::looking_at([0.0, 0.0, distance], [0.0; 3])
    };
    Ok((grids.scene(&materials)?, camera))
}

/// A floor of tiles that fills the picture, magnified in front and minified behind.
fn floor(material: fn(u32) -> Result<Material>) -> Result<(Scene, Camera)> {
    const TILES: u32 = 24;
    const TEXTURES: u32 = 16;
    let mut grids = Grids::default();
    for tile in 0..TILES * TILES {
        let (column, row) = (tile % TILES, tile / TILES);
        let corner = Vec2::new(column as f32, row as f32) - TILES as f32 / 2.0;
        let position = |at: Vec2| Vec3::new(corner.x + at.x, 0.0, -(corner.y + at.y));
        grids.add(
            [1, 1],
            |at| [position(at), Vec3::Y],
            (column + 5 * row) % TEXTURES,
        );
    }
    let materials: Vec<_> = (0..TEXTURES).map(material).collect::<Result<_>>()?;
    let camera = Camera::looking_at([0.0, 1.5, 2.5], [0.0; 3]);
    Ok((grids.scene(&materials)?, camera))
}

/// Phong's model, with a colour map.
fn textured(index: u32) -> Result<Material> {
    Ok(Material {
        diffuse: [1.0; 3],
        colour_map: Some(pattern(|level| tint(index) * level)?.into()),
        ..Material::default()
    })
}

/// glTF's model, with maps of the colour, the normal, the occlusion, and roughness with metallic.
fn mapped(index: u32) -> Result<Material> {
    let mut material = textured(index)?;
    material.metallic_roughness = Some(MetallicRoughness::new(1.0, 1.0));
    let both = pattern(|level| Vec3::new(0.0, 1.2 * level - 100.0, 2.0 * level - 255.0))?;
    let normal = pattern(|level| Vec3::new(0.5 * level + 32.0, 224.0 - 0.5 * level, 250.0))?;
    for (slot, texture) in [
        (MapSlot::Normal, normal),
        (MapSlot::Occlusion, pattern(Vec3::splat)?),
        (MapSlot::Roughness, both.clone()),
        (MapSlot::Metallic, both),
    ] {
        material.set_map(slot, Some(texture.into()));
    }
    Ok(material)
}

/// A texture with detail at every scale. `bytes` makes a texel of a level from 128 to 255.
fn pattern(bytes: impl Fn(f32) -> Vec3) -> Result<Texture> {
    const SIDE: u32 = 512;
    let texel = |at: u32| {
        let level = 128 + ((at % SIDE) ^ (at / SIDE)) / 4;
        let [r, g, b] = bytes(level as f32).to_array().map(|byte| byte as u8);
        [r, g, b, u8::MAX]
    };
    let texels: Vec<_> = (0..SIDE * SIDE).map(texel).collect();
    Texture::from_rgba(SIDE, SIDE, texels.as_flattened())
}

/// Cards at all angles, about eight deep, each of which shows a sprig.
fn hedge() -> Result<(Scene, Camera)> {
    const CARDS: u32 = 4000;
    let mut grids = Grids::default();
    for card in 0..CARDS {
        // Steps of irrational length spread the cards evenly, in no pattern.
        let spread = |steps: [f32; 3]| (Vec3::from(steps) * card as f32).fract();
        let centre = (spread([0.819_173, 0.671_044, 0.549_7]) - 0.5) * Vec3::new(4.0, 2.2, 2.0);
        let [x, y, z] = (spread([0.414_214, 0.732_051, 0.236_068]) * TAU).to_array();
        let turn = Quat::from_rotation_x(x) * Quat::from_rotation_y(y) * Quat::from_rotation_z(z);
        let position = |at: Vec2| centre + turn * ((at - 0.5) * 0.2).extend(0.0);
        grids.add([1, 1], |at| [position(at), turn * Vec3::Z], 0);
    }
    let material = Material {
        diffuse: [1.0; 3],
        colour_map: Some(sprig()?.into()),
        alpha_cutoff: Some(0.5),
        ..Material::default()
    };
    let camera = Camera::looking_at([0.0, 0.0, 3.2], [0.0; 3]);
    Ok((grids.scene(&[material])?, camera))
}

/// Five leaves around a point, with soft edges. They cover two fifths of the texture.
fn sprig() -> Result<Texture> {
    const SIDE: u32 = 256;
    let texel = |at: u32| {
        let place = (Vec2::new((at % SIDE) as f32, (at / SIDE) as f32) + 0.5) / SIDE as f32;
        let (offset, radius) = (place * 2.0 - 1.0, (place * 2.0 - 1.0).length());
        let outline = libm::cosf(2.5 * offset.to_angle()).abs();
        let alpha = ((outline - radius) * 20.0 + 0.5).clamp(0.0, 1.0);
        [0.2 + 0.3 * radius, 0.4 + 0.4 * outline, 0.15, alpha].map(|level| (level * 255.0) as u8)
    };
    let texels: Vec<_> = (0..SIDE * SIDE).map(texel).collect();
    Texture::from_rgba(SIDE, SIDE, texels.as_flattened())
}

/// A colour unlike those of the neighbouring indices.
fn tint(index: u32) -> Vec3 {
    let steps = Vec3::new(0.618, 0.414, 0.732);
    0.3 + 0.7 * (steps * (index + 1) as f32).fract()
}

/// Grids of quads, gathered into one mesh.
#[derive(Default)]
struct Grids {
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    uvs: Vec<[f32; 2]>,
    triangles: Vec<[u32; 3]>,
    triangle_materials: Vec<u32>,
}

impl Grids {
    /// `vertex` gives the position and the normal at a point of the unit square.
    fn add(
        &mut self,
        [columns, rows]: [u32; 2],
        vertex: impl Fn(Vec2) -> [Vec3; 2],
        material: u32,
    ) {
        for row in 0..=rows {
            for column in 0..=columns {
                let at = Vec2::new(column as f32 / columns as f32, row as f32 / rows as f32);
                let [position, normal] = vertex(at);
                let here = self.positions.len() as u32;
                self.positions.push(position.into());
                self.normals.push(normal.into());
                self.uvs.push(at.into());
                if row < rows && column < columns {
                    let above = here + columns + 1;
                    (self.triangles)
                        .extend([[here, here + 1, above + 1], [here, above + 1, above]]);
                }
            }
        }
        (self.triangle_materials).resize(self.triangles.len(), material);
    }

    fn scene(&self, materials: &[Material]) -> Result<Scene> {
        Mesh::new(&self.positions, &self.triangles)
            .normals(&self.normals)
            .uvs(&self.uvs)
            .materials(materials, &self.triangle_materials)
            .build()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Backend, Cull, Frame, Renderer};

    #[test]
    fn the_flat_scenes_face_the_eye_and_fill_the_picture() {
        let settings = Settings {
            cull: Cull::Back,
            depth_and_numbers: true,
            ..Settings::sized(64, 36)
        };
        for workload in [
            Workload::LargeTriangles,
            Workload::Overdraw,
            Workload::Textures,
        ] {
            let case = workload.case(&settings).unwrap();
            let mut renderer = Renderer::new(Backend::Reference, &case.scene).unwrap();
            let frame = renderer.render(&case.camera, &settings).unwrap();
            let numbers = frame.triangle_numbers().unwrap();
            assert!(!numbers.contains(&Frame::NO_TRIANGLE), "{workload}");
            if workload == Workload::Overdraw {
                assert!(numbers.iter().all(|&number| number >= 15 * 16));
            }
        }
    }

    #[test]
    fn a_torus_has_the_triangles_that_it_promises() {
        assert_eq!(torus(16).unwrap().0.triangle_count(), 512);
    }
}
