//! `compute`'s shortcuts must save work and change no picture: culling whole clusters, and each
//! tuning for an adapter.

use super::{assert_alike, camera, confetti, expected, layers, open, renderer, soup, with_numbers};
use crate::render::gpu::Tuning;
use crate::shapes::solid;
use crate::{Antialiasing, Backend, Camera, Cull, Frame, Object, Renderer, Scene, Settings};

fn together(parts: &[Scene]) -> Scene {
    let mut scene = Scene::default();
    for part in parts {
        scene.add(Object::new(part)).unwrap();
    }
    scene
}

fn assert_same(frame: &Frame, other: &Frame, what: impl std::fmt::Debug) {
    assert!(frame.pixels() == other.pixels(), "{what:?}");
    assert!(frame.numbers == other.numbers, "{what:?}");
}

#[test]
fn every_tuning_draws_the_same_picture() {
    // Tiny, small for software only, large, and huge triangles; each twice over, so that all tie.
    // The layers' bins are longer than a workgroup stages at once.
    let sizes =
        [(3000, 0.03), (200, 0.2), (20, 0.7)].map(|(count, size)| confetti(count, size, 1.0));
    let far = soup(150, 1.0, |k| {
        [[-9.0, -4.0], [9.0, -4.0], [0.0, 9.0]].map(|[x, y]| [x, y, -1.1 - (k % 77) as f32 / 99.0])
    });
    let scene = together(&[&sizes[..], &sizes, &[far]].concat());
    let device = open(wgpu::Limits::defaults());
    let is_possible =
        |tuning: &Tuning| tuning.has_64_bit_atomics <= device.tuning.has_64_bit_atomics;
    for antialiasing in [Antialiasing::None, Antialiasing::Msaa4] {
        let settings = Settings {
            antialiasing,
            ..with_numbers(131, 100)
        };
        let mut first = None;
        for tuning in Tuning::ALL.into_iter().filter(is_possible) {
            let mut renderer = renderer(&device.with_tuning(tuning), Backend::Compute, &scene);
            let frame = renderer.render(&camera(), &settings).unwrap();
            assert_same(frame, first.get_or_insert_with(|| frame.clone()), tuning);
        }
        assert_alike(&first.unwrap(), &expected(&scene, &settings), antialiasing);
    }
}

/// The percentage of the clusters that a frame keeps.
fn kept(renderer: &mut Renderer, camera: &Camera, settings: &Settings) -> u64 {
    let work = renderer.count_work(camera, settings).unwrap();
    100 * work.clusters_kept.unwrap() / work.clusters.unwrap()
}

#[test]
fn clusters_out_of_view_or_facing_away_are_culled() {
    let gpu = open(wgpu::Limits::defaults());
    let torus = solid::torus(1.0, 0.4, [256, 64]).to_scene().unwrap();
    let whole = Camera::looking_at([0.0, 5.0, 0.1], [0.0; 3]);
    let part = Camera::looking_at([1.0, 1.0, 0.1], [1.0, 0.0, 0.0]);
    for (camera, cull, percent) in [
        (whole, Cull::None, 100..=100),
        (whole, Cull::Back, 40..=75),
        (whole, Cull::Front, 50..=85),
        (part, Cull::None, 1..=35),
    ] {
        let settings = Settings {
            cull,
            ..with_numbers(96, 96)
        };
        // A first frame has no depths from which to cull by occlusion.
        let mut compute = renderer(&gpu, Backend::Compute, &torus);
        let share = kept(&mut compute, &camera, &settings);
        assert!(percent.contains(&share), "{cull}: {share} %");
        let mut reference = Renderer::new(Backend::Reference, &torus).unwrap();
        let frame = compute.render(&camera, &settings).unwrap();
        assert_alike(frame, reference.render(&camera, &settings).unwrap(), cull);
    }
}

#[test]
fn hidden_clusters_are_culled_and_show_again_at_once() {
    let gpu = open(wgpu::Limits::defaults());
    let settings = with_numbers(100, 75);
    for opacity in [1.0, 0.5] {
        let behind = confetti(6000, 0.04, opacity);
        let wall = soup(1, 1.0, |_| {
            [[-9.0, -4.0, 0.3], [9.0, -4.0, 0.3], [0.0, 9.0, 0.3]]
        });
        let fence = soup(1, 1.0, |_| {
            [[-9.0, -4.0, 0.3], [0.1, -4.0, 0.3], [0.0, 9.0, 0.3]]
        });
        let mut compute = renderer(&gpu, Backend::Compute, &layers(1, 1.0));
        for (front, percent) in [(&wall, 0..=3), (&fence, 50..=90), (&wall, 0..=3)] {
            let scene = together(&[behind.clone(), front.clone()]);
            compute.set_scene(&scene).unwrap();
            // This frame starts from the depths of the scene before, which are now wrong.
            let mut fresh = renderer(&gpu, Backend::Compute, &scene);
            let frame = compute.render(&camera(), &settings).unwrap();
            assert_same(frame, fresh.render(&camera(), &settings).unwrap(), &percent);
            assert_alike(frame, &expected(&scene, &settings), &percent);
            let share = kept(&mut compute, &camera(), &settings);
            assert!(percent.contains(&share), "{share} %, not {percent:?}");
        }
    }
}
