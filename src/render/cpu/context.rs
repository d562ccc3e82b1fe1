//! What every thread reads during a frame.

use fearless_simd::Level;

use super::clusters::Clusters;
use super::counts::{Counts, Tallies};
use super::edges::{self, EdgeGroup};
use super::grid::Grid;
use super::refit::ClusterGeometry;
use super::shade::{self, Attributes, FastMaterial, Mode};
use crate::TextureFilter;
use crate::base::memory::{self, OutOfMemory};
use crate::base::{pool, srgb};
use crate::render::{View, ViewInstance};
use crate::scene::{Prepared, SharedMesh};

/// With their maps' own filters, and then with each filter that the settings may ask for.
type MaterialsByFilter = [Prepared; 1 + TextureFilter::ALL.len()];

/// A mesh as this back end draws it. All of it is made once, and kept in the mesh.
#[derive(Clone, Copy)]
pub(super) struct PreparedMesh<'a> {
    pub clusters: &'a Clusters,
    pub geometry: &'a ClusterGeometry,
    /// By cluster; empty in a frame that draws no edges.
    pub edges: &'a [Vec<EdgeGroup>],
    materials: &'a [FastMaterial],
    /// Where its materials start among the frame's.
    pub first_material: u32,
}

impl<'a> PreparedMesh<'a> {
    pub fn of(
        level: Level,
        mesh: &'a SharedMesh,
        filter: Option<TextureFilter>,
    ) -> Result<Self, OutOfMemory> {
        let build = || Ok((Clusters::build(mesh)?, MaterialsByFilter::default()));
        let (clusters, by_filter) = mesh.topology.prepared.get_or_prepare(build)?;
        let materials: &Vec<_> = by_filter[filter.map_or(0, |filter| 1 + filter as usize)]
            .get_or_prepare(|| shade::prepare_materials(&mesh.materials, filter))?;
        let geometry = mesh
            .prepared
            .get_or_prepare(|| ClusterGeometry::of(level, mesh, clusters))?;
        Ok(Self {
            clusters,
            geometry,
            edges: &[],
            materials,
            first_material: 0,
        })
    }
}

pub(super) struct Context<'a> {
    pub level: Level,
    pub view: &'a View<'a>,
    /// As in the scene's list of meshes.
    meshes: Vec<PreparedMesh<'a>>,
    /// The frame's materials: each mesh's in turn.
    pub materials: Vec<&'a FastMaterial>,
    /// By instance.
    pub counts: Vec<Counts>,
    /// `None` unless the frame counts its work.
    pub tallies: Option<Tallies>,
    pub grid: Grid,
    pub taps: Vec<(i32, f32)>,
    pub attributes: Attributes,
    pub mode: Mode,
    /// Whether any surface needs more than Phong's model with a colour map.
    pub has_looks: bool,
    pub sample_span: [i32; 2],
    /// Already encoded as sRGB bytes.
    pub background: [u8; 4],
    /// Whether any line, point or edge is drawn.
    pub has_strokes: bool,
    /// Whether no surface gets more than 1 from all the lights together.
    pub light_cannot_exceed_one: bool,
}

impl<'a> Context<'a> {
    pub fn new(level: Level, view: &'a View, threads: usize) -> Result<Self, OutOfMemory> {
        let (mut meshes, mut materials) =
            (memory::with_capacity(view.scene.meshes.len())?, Vec::new());
        for shared in &view.scene.meshes {
            let mut mesh = PreparedMesh {
                first_material: materials.len() as u32,
                ..PreparedMesh::of(level, shared, view.settings.texture_filter)?
            };
            if view.draws_edges() {
                let find = || pool::with_threads(threads, || edges::find(shared, mesh.clusters));
                mesh.edges = mesh.clusters.edges.get_or_prepare(find)?;
            }
            materials.try_reserve(mesh.materials.len())?;
            materials.extend(mesh.materials);
            meshes.push(mesh);
        }
        let taps = view.filter_taps();
        let attributes = Attributes::of(view, &materials);
        let brightness: f32 = view
            .lights
            .iter()
            .map(|light| light.intensity.max_element())
            .sum();
        Ok(Self {
            level,
            view,
            meshes,
            has_looks: shade::has_looks(view, &materials),
            materials,
            counts: memory::collect(view.instances.iter().map(|_| Counts::default()))?,
            tallies: None,
            grid: Grid::new(view, &taps, threads),
            taps,
            attributes,
            mode: Mode::of(view, attributes),
            sample_span: view.sample_span(),
            background: srgb::encode_premultiplied(view.background),
            has_strokes: view.draws_edges()
                || (view.scene.meshes.iter()).any(|mesh| mesh.counts()[1..] != [0, 0]),
            light_cannot_exceed_one: brightness * view.exposure <= 1.0
                && view.lights.iter().all(|light| !light.is_point),
        })
    }

    #[inline(always)]
    pub fn instance(&self, index: u32) -> (&ViewInstance<'a>, &PreparedMesh<'a>) {
        let instance = &self.view.instances[index as usize];
        (instance, &self.meshes[instance.source.mesh as usize])
    }

    /// Whether a material is alpha-blended. `material` is an index into `materials`.
    #[inline(always)]
    pub fn is_blended(&self, material: u32) -> bool {
        self.view.blends() && self.materials[material as usize].is_transparent
    }
}
