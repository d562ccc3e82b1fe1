//! What the Python package needs beyond the public API. Nothing here is promised to anyone else.

mod batch;
mod keywords;
mod photograph;

use std::path::Path;

use glam::{DMat4, DVec3};

pub use batch::{Batch, Job};
pub use keywords::{OpenCvMatrices, Options, keywords};

use crate::base::memory::{self, OutOfMemory};
use crate::base::picture_file;
use crate::geometry::{Elements, Style};
pub use crate::scene::Snapshot;
use crate::scene::normals;
use crate::shot::Shot;
use crate::shot::model::ModelSource;
use crate::{LoadOptions, MapSlot, Material, MeshData, Model, Object, Result, Scene, Texture};

/// A file's cameras by name. One that cannot be used is `None`.
type FileCameras = Vec<(String, Option<Options>)>;

/// Reads a file or `builtin:NAME`, and scales it and its cameras about the origin.
pub fn load(source: &Path, options: &LoadOptions, scale: f64) -> Result<(Model, FileCameras)> {
    let source = ModelSource::from(source.as_os_str().to_owned());
    let mut model = source.read(options, &|_, _| {})?;
    let camera = |index: usize| {
        let mut camera = model
            .playback
            .camera_at(index, options.time, &model.scene)
            .ok()?;
        for point in [&mut camera.eye, &mut camera.target].into_iter().flatten() {
            *point = point.map(|coordinate| coordinate * scale);
        }
        for distance in [&mut camera.near, &mut camera.far].into_iter().flatten() {
            *distance *= scale;
        }
        Some(Options(Shot {
            camera,
            ..Shot::default()
        }))
    };
    let cameras = model.cameras().into_iter().enumerate();
    let cameras = cameras.map(|(index, name)| (name, camera(index))).collect();
    if scale != 1.0 {
        let factors = DMat4::from_diagonal(DVec3::splat(scale).extend(1.0));
        for object in model.scene.objects_mut() {
            // Rows read as columns are the transpose, so the factors go on the right.
            let scaled = DMat4::from_cols_array_2d(&object.pose()) * factors;
            object.set_pose(scaled.to_cols_array_2d())?;
        }
    }
    Ok((model, cameras))
}

/// One of a model's objects alone, where it stood, with its triangles numbered from 0.
pub fn alone(object: &Object) -> Result<Scene> {
    let (mut copy, mut scene) = (Object::new(&object.scene()?), Scene::default());
    copy.name.clone_from(&object.name);
    copy.set_pose(object.pose())?;
    scene.add(copy).map(|()| scene)
}

/// [`Scene::mesh_data`], but even a mirrored object's corners are in the order of its barycentrics.
pub fn mesh_data(scene: &Scene) -> Result<MeshData> {
    let (mut data, list) = (scene.mesh_data()?, scene.draw_list());
    let mut triangles = data.triangles.iter_mut();
    for instance in &list.instances {
        let is_mirrored = normals::is_mirror(instance.to_scene.matrix3);
        for corners in (&mut triangles).take(list.mesh_of(instance).triangles.len()) {
            if is_mirrored {
                corners.swap(1, 2);
            }
        }
    }
    Ok(data)
}

/// Splits vertices along the edges that bend by over `degrees`. Returns the old vertex behind each
/// new one, which is empty if each kept its number, and the same triangles on the new vertices.
pub fn split_at_creases(
    positions: &[[f64; 3]],
    triangles: &[[u32; 3]],
    degrees: f32,
) -> Result<(Vec<u32>, Vec<[u32; 3]>)> {
    let split = || {
        let mut elements = Elements::default();
        for triangle in triangles {
            memory::extend(&mut elements.corner_vertices, triangle)?;
            elements.end_element(Style::default())?;
        }
        elements.place(positions.len(), |vertex| positions[vertex].into())?;
        elements.assemble(degrees)
    };
    let split = split().map_err(OutOfMemory::error)?;
    Ok((split.source_vertices, split.geometry.triangles))
}

/// Fills a slot with the texture in the form that is drawn, so that a material which is kept beside
/// its meshes holds no second copy.
pub fn set_map(material: &mut Material, slot: MapSlot, texture: &Texture) -> Result<()> {
    let drawn = texture.encoded_as(slot.encoding());
    material.set_map(slot, Some(drawn.map_err(OutOfMemory::error)?.into()));
    Ok(())
}

/// A picture file's width, height and sRGB pixels, top row first.
pub fn read_picture(path: &Path) -> Result<(u32, u32, Vec<u8>)> {
    Texture::load(path)?.to_rgba().map_err(OutOfMemory::error)
}

/// Writes pixels as [`Frame::save`](crate::Frame::save) does.
pub fn save_picture(path: &Path, width: u32, height: u32, pixels: &[[u8; 4]]) -> Result<()> {
    picture_file::save(path, width, height, pixels)
}

/// The bytes of a PNG file.
pub fn encode_png(width: u32, height: u32, pixels: &[[u8; 4]]) -> Result<Vec<u8>> {
    picture_file::encode(image::ImageFormat::Png, width, height, pixels)
}
