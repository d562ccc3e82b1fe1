//! The order itself, and the limits on work, which only huge scenes reach through the public API.

use super::*;
use crate::base::pool;
use crate::{Camera, Material, Mesh, Scene, Settings};

const NO_ROOM: Limits = Limits {
    steps: 0,
    splits: 0,
};

/// Forty triangles that all pierce each other along the y axis, behind one that covers them.
fn covered_tangle(opacity: f32) -> Scene {
    let mut corners = vec![[-9.0, -9.0, 2.0], [9.0, -9.0, 2.0], [0.0, 9.0, 2.0]];
    for k in 0..40 {
        let z = k as f32 / 20.0 - 1.0;
        corners.extend([[-1.0, -1.0, -z], [1.0, -1.0, z], [0.0, 1.0, z * z]]);
    }
    let triangles: Vec<_> = (0..41).map(|k| [3 * k, 3 * k + 1, 3 * k + 2]).collect();
    let materials = [Material {
        opacity,
        ..Material::default()
    }];
    let mesh = Mesh::new(&corners, &triangles).materials(&materials, &[]);
    mesh.build().unwrap()
}

fn sort(scene: &Scene, limits: [Limits; 2]) -> (Vec<Piece>, Stats) {
    let camera = Camera::looking_at([0.0, 0.0, 5.0], [0.0; 3]);
    let settings = Settings::sized(64, 64);
    let view = View::new(scene, &camera, &settings).unwrap();
    let mut stats = Stats::default();
    (by_newell(&view, &mut stats, limits), stats)
}

#[test]
fn hidden_triangles_are_left_out_only_past_the_first_limit() {
    let scene = covered_tangle(1.0);
    let (pieces, stats) = sort(&scene, [QUICK, PATIENT]);
    assert!(pieces.len() > 41 && stats.splits > 20);
    assert_eq!(pieces.last(), Some(&Piece::whole(PrimitiveId::default())));

    let (pieces, stats) = sort(&scene, [NO_ROOM, PATIENT]);
    assert_eq!(pieces, [Piece::whole(PrimitiveId::default())]);
    assert_eq!((stats.splits, stats.unordered), (0, 0));
}

#[test]
fn past_the_second_limit_everything_is_still_painted_once_and_counted() {
    let (pieces, stats) = sort(&covered_tangle(0.5), [NO_ROOM; 2]);
    assert!(stats.unordered > 0);
    let mut shares = [0.0; 41];
    for Piece { triangle, corners } in pieces {
        shares[triangle.index as usize] += corners[0].dot(corners[1].cross(corners[2]));
    }
    // Only slivers that hold no sample may be missing.
    assert!(
        shares.iter().all(|share| (0.98..1.001).contains(share)),
        "{shares:?}"
    );
}

#[test]
fn the_order_is_the_same_on_any_number_of_threads() {
    for scene in [Scene::builtin("knot").unwrap(), covered_tangle(0.5)] {
        let on = |threads| pool::with_threads(threads, || sort(&scene, [QUICK, PATIENT]));
        assert!(on(1) == on(7));
    }
}
