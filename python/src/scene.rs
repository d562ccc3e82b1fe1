//! Scenes that never change: from files, from arrays, and from other scenes.

use std::collections::HashMap;
use std::path::PathBuf;

use numpy::prelude::*;
use numpy::{Element, PyReadonlyArray3, PyReadonlyArrayDyn as Array};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyType};
use rasterlab::bindings::{self, Snapshot};
use rasterlab::{Error, LoadOptions, MapSlot, Mesh, MetallicRoughness, Object, Texture};

use crate::{detached, exception, pictures, rows, rows_if_any};

/// The first thing in a pickle. Raise it when [`Snapshot`] changes.
const PICKLE_VERSION: u32 = 2;

/// The arguments of `Scene::new`.
type Pickled = (u32, Vec<u8>);

#[pyclass(frozen, module = "rasterlab._native")]
pub struct Scene(pub rasterlab::Scene);

#[derive(FromPyObject)]
pub enum Vertices<'py> {
    Single(Array<'py, f32>),
    Double(Array<'py, f64>),
}

#[pymethods]
impl Scene {
    /// From what `__reduce__` gave.
    #[new]
    fn new(py: Python, version: u32, state: &[u8]) -> PyResult<Self> {
        if version != PICKLE_VERSION {
            return Err(PyValueError::new_err(
                "this model was pickled by another version of rasterlab; load its file again",
            ));
        }
        let restore = || {
            postcard::from_bytes::<Snapshot>(state)
                .map_err(damaged)?
                .into_scene()
        };
        detached(py, restore).map(Self)
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<(Bound<'py, PyType>, Pickled)> {
        let state = detached(py, || {
            postcard::to_allocvec(&Snapshot::of(&self.0)?).map_err(damaged)
        })?;
        Ok((py.get_type::<Self>(), (PICKLE_VERSION, state)))
    }

    #[getter]
    fn triangle_count(&self) -> usize {
        self.0.triangle_count()
    }

    fn bounds(&self) -> [[f64; 3]; 2] {
        self.0.bounds()
    }

    /// Each object's name, and the object alone.
    fn objects(&self, py: Python) -> PyResult<Vec<(String, Self)>> {
        let alone = |object: &Object| Ok((object.name.clone(), Self(bindings::alone(object)?)));
        detached(py, || self.0.objects().iter().map(alone).collect())
    }

    /// The geometry as one mesh, by the names of `Model`'s properties.
    fn arrays<'py>(&self, py: Python<'py>) -> PyResult<HashMap<&'static str, Bound<'py, PyAny>>> {
        let data = detached(py, || bindings::mesh_data(&self.0))?;
        Ok(HashMap::from([
            ("vertices", table(py, data.positions)?),
            ("faces", table(py, data.triangles)?),
            ("normals", table(py, data.normals)?),
            ("colors", table(py, data.colours)?),
            ("uvs", table(py, data.uvs)?),
        ]))
    }

    fn with_vertices(
        &self,
        py: Python,
        vertices: Vertices,
        normals: Option<Array<f32>>,
    ) -> PyResult<Self> {
        let normals = normals.as_ref().map(rows).transpose()?;
        match &vertices {
            Vertices::Single(array) => {
                rows(array).and_then(|rows| detached(py, || self.0.with_vertices(rows, normals)))
            }
            Vertices::Double(array) => {
                rows(array).and_then(|rows| detached(py, || self.0.with_vertices(rows, normals)))
            }
        }
        .map(Self)
    }
}

fn damaged(cause: postcard::Error) -> Error {
    Error::Data(format!("the pickled model is damaged: {cause}"))
}

fn table<T: Element, const N: usize>(py: Python, rows: Vec<[T; N]>) -> PyResult<Bound<PyAny>> {
    let shape = [rows.len(), N];
    Ok(rows
        .into_flattened()
        .into_pyarray(py)
        .reshape(shape)?
        .into_any())
}

#[pyclass(frozen, module = "rasterlab._native")]
pub struct Material(rasterlab::Material);

#[pymethods]
impl Material {
    #[new]
    #[expect(clippy::too_many_arguments, reason = "they are a material's fields")]
    fn new(
        py: Python,
        diffuse: [f32; 3],
        specular: [f32; 3],
        emissive: [f32; 3],
        shininess: f32,
        opacity: f32,
        texture: Option<PyReadonlyArray3<u8>>,
        one_sided: bool,
        unlit: bool,
        metallic: Option<f32>,
        roughness: Option<f32>,
        maps: HashMap<String, PyReadonlyArray3<u8>>,
    ) -> PyResult<Self> {
        let mut material = rasterlab::Material::default();
        (material.ambient, material.diffuse) = (diffuse, diffuse);
        (material.specular, material.emissive) = (specular, emissive);
        (material.shininess, material.opacity) = (shininess, opacity);
        (material.one_sided, material.unlit) = (one_sided, unlit);
        material.metallic_roughness = (metallic.zip(roughness))
            .map(|(metallic, roughness)| MetallicRoughness::new(metallic, roughness));

        // By the array's address, since one may fill several slots.
        let mut textures = HashMap::new();
        let colour = texture.iter().map(|picture| ("colour", picture));
        for (slot, picture) in colour.chain(maps.iter().map(|(slot, one)| (slot.as_str(), one))) {
            let (width, height, pixels) = pictures::pixels(picture)?;
            let known = textures.get(&pixels.as_ptr().addr()).cloned();
            let texture = detached(py, || {
                let new = || Texture::from_rgba(width, height, pixels.as_flattened());
                let texture = known.map_or_else(new, Ok)?;
                bindings::set_map(&mut material, slot.parse()?, &texture).map(|()| texture)
            })?;
            textures.insert(pixels.as_ptr().addr(), texture);
        }
        Ok(Self(material))
    }
}

#[pyfunction]
pub fn map_slots() -> Vec<&'static str> {
    MapSlot::ALL.iter().map(|slot| slot.name()).collect()
}

/// A camera's name, and its keywords.
type FileCamera = (String, Vec<(&'static str, String)>);
/// A model's scene, its warnings, which way is up if its format says, and its cameras.
type Loaded = (Scene, Vec<String>, Option<[f64; 3]>, Vec<FileCamera>);

#[pyfunction]
pub fn load(
    py: Python,
    path: PathBuf,
    scale: f64,
    crease: Option<f32>,
    strict: bool,
    time: Option<f64>,
    animation: Option<String>,
) -> PyResult<Loaded> {
    let mut options = LoadOptions::default();
    (options.time, options.animation) = (time, animation);
    (options.crease, options.strict) = (crease.unwrap_or(options.crease), strict);
    let (model, cameras) = detached(py, || bindings::load(&path, &options, scale))?;
    let warnings = model.warnings.iter().map(ToString::to_string).collect();
    let cameras = cameras.into_iter().map(|(name, options)| {
        let keywords = options.as_ref().map(bindings::Options::of_camera);
        (name, keywords.unwrap_or_default())
    });
    Ok((Scene(model.scene), warnings, model.up, cameras.collect()))
}

/// With no faces, the vertices are drawn as points.
#[pyfunction]
pub fn mesh(
    py: Python,
    vertices: Vertices,
    faces: Array<u32>,
    normals: Option<Array<f32>>,
    colors: Option<Array<f32>>,
    uvs: Option<Array<f32>>,
    material: Option<&Material>,
) -> PyResult<Scene> {
    let faces = rows(&faces)?;
    let (mesh, shape) = match &vertices {
        Vertices::Single(array) => (Mesh::new(rows(array)?, faces), array.shape()),
        Vertices::Double(array) => (Mesh::from_f64(rows(array)?, faces), array.shape()),
    };
    let points = Vec::from_iter(
        0..if faces.is_empty() {
            u32::try_from(shape[0])?
        } else {
            0
        },
    );
    let mesh = (mesh.points(&points))
        .normals(rows_if_any(&normals)?)
        .colours(rows_if_any(&colors)?)
        .uvs(rows_if_any(&uvs)?)
        .materials(
            material
                .map(|material| &material.0)
                .map_or(&[], std::slice::from_ref),
            &[],
        );
    detached(py, || mesh.build()).map(Scene)
}

/// The old vertex behind each new one, or none if all stay, and the faces on the new vertices.
#[pyfunction]
pub fn split_at_creases<'py>(
    py: Python<'py>,
    vertices: Array<f64>,
    faces: Array<u32>,
    degrees: f32,
) -> PyResult<(Bound<'py, PyAny>, Bound<'py, PyAny>)> {
    let (vertices, faces) = (rows(&vertices)?, rows(&faces)?);
    let (sources, faces) = detached(py, || bindings::split_at_creases(vertices, faces, degrees))?;
    Ok((sources.into_pyarray(py).into_any(), table(py, faces)?))
}

/// An object whose pose is 16 doubles by rows.
fn posed(scene: &rasterlab::Scene, pose: &[u8]) -> PyResult<Object> {
    let rows = bytemuck::try_pod_read_unaligned(pose);
    let rows = rows.map_err(|_| PyValueError::new_err("a pose must have 16 numbers"))?;
    let mut object = Object::new(scene);
    object.set_pose(rows).map(|()| object).map_err(exception)
}

#[pyfunction]
pub fn check_pose(pose: &[u8]) -> PyResult<()> {
    posed(&rasterlab::Scene::default(), pose).map(drop)
}

/// What an object shows, its pose, its id, whether it is visible, and its name.
type Entry<'py> = (Bound<'py, Scene>, Bound<'py, PyBytes>, u32, bool, String);

#[pyfunction]
pub fn compose(entries: Vec<Entry>) -> PyResult<Scene> {
    let mut scene = rasterlab::Scene::default();
    for (content, pose, id, visible, name) in entries {
        let mut object = posed(&content.get().0, pose.as_bytes())?;
        (object.id, object.visible, object.name) = (id, visible, name);
        scene.add(object).map_err(exception)?;
    }
    Ok(Scene(scene))
}
