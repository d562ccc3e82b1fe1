//! What is made once, and kept from frame to frame or from scene to scene.

use super::{camera, confetti, cramped};
use crate::render::compute::{Compute, ComputeStages};
use crate::render::gpu::Gpu;
use crate::render::gpu::backend::{GpuBackend, Stages};
use crate::render::gpu::pool::Storage;
use crate::render::gpu::scene::{GpuScene, GpuTopology, Materials};
use crate::render::hardware::HardwareStages;
use crate::render::{Buffers, Pipeline, View};
use crate::{Object, Result, Scene, Settings, Stats};

fn copies(of: &[&Scene]) -> Scene {
    let mut scene = Scene::default();
    for mesh in of {
        scene.add(Object::new(mesh)).unwrap();
    }
    scene
}

/// After each of six frames, while the camera moves.
fn bind_group_counts<S: Stages>(scene: &Scene) -> Vec<usize> {
    let (gpu, settings) = (cramped(), Settings::sized(64, 64));
    let mut backend = GpuBackend::<S>::new(&gpu, scene).unwrap();
    let count_after = |frame: u32| {
        let camera = crate::Camera::looking_at([0.01 * f64::from(frame), 0.0, 3.0], [0.0; 3]);
        let view = View::new(scene, &camera, &settings).unwrap();
        backend.prepare(scene).unwrap();
        (backend.draw(&view, Buffers::default(), &mut Stats::default())).unwrap();
        backend.recorder().reused.bind_group_count()
    };
    (0..6).map(count_after).collect()
}

#[test]
fn later_frames_make_no_bind_groups() {
    // A new one would be kept beside the one that it replaced.
    let mesh = confetti(10, 0.3, 1.0);
    let scene = copies(&[&mesh, &mesh]);
    for counts in [
        bind_group_counts::<ComputeStages>(&scene),
        bind_group_counts::<HardwareStages>(&scene),
    ] {
        assert!(counts[0] > 0 && counts == [counts[0]; 6], "{counts:?}");
    }
}

/// How many meshes it was given at each update.
struct Updates(Vec<usize>);

impl Materials for Updates {
    fn new(_: &Gpu) -> Self {
        Self(Vec::new())
    }

    fn update(&mut self, _: &Gpu, topologies: &[&GpuTopology]) -> Result<Vec<String>> {
        self.0.push(topologies.len());
        Ok(Vec::new())
    }
}

#[test]
fn only_what_is_new_is_uploaded_and_into_the_room_that_was_freed() {
    let (gpu, [a, b, c]) = (
        cramped(),
        [10, 20, 8].map(|count| confetti(count, 0.3, 1.0)),
    );
    let mut uploaded = GpuScene::<Updates>::empty(&gpu, Storage::Table);
    // Where each mesh's vertices start. The first's 30 are followed by a cluster.
    let mut places = |scene: &Scene| -> Vec<u32> {
        uploaded.update(&gpu, scene).unwrap();
        let meshes = scene.draw_list().meshes.iter();
        meshes
            .map(|mesh| uploaded.meshes.get(mesh).1[0].range.start)
            .collect()
    };
    let mut scene = copies(&[&a, &b, &a]);
    assert_eq!(places(&scene), [0, 31]);
    scene.objects_mut()[1].visible = false;
    assert_eq!(places(&scene), [0]);
    let deformed = a.with_vertices(&[[0.5f32; 3]; 30], None).unwrap();
    assert_eq!(places(&copies(&[&b, &deformed])), [31, 0]);
    assert_eq!(places(&copies(&[&b, &c])), [31, 0]);
    assert!(places(&Scene::default()).is_empty());
    // Hiding and deforming changed no topology.
    assert_eq!(uploaded.materials.0, [2, 2, 0]);
}

#[test]
fn stages_are_timed_when_their_stamps_must_be_waited_for() {
    let (gpu, scene, settings) = (cramped(), confetti(40, 0.6, 1.0), Settings::sized(64, 64));
    let view = View::new(&scene, &camera(), &settings).unwrap();
    let [at_once, waited] = [false, true].map(|must_wait| {
        let (mut compute, mut stats) = (Compute::new(&gpu, &scene).unwrap(), Stats::default());
        compute.recorder().copies_stamps_later = must_wait;
        compute.draw(&view, Buffers::default(), &mut stats).unwrap();
        assert!(stats.stages.iter().any(|stage| stage.name == "raster"));
        stats.triangles_drawn
    });
    assert!(waited == at_once && waited > Some(30));
}
