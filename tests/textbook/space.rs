//! Transforms against glam, projections against their definition, and the depth sort against the
//! Z-buffer.

use std::collections::BTreeMap;

use glam::{DQuat, DVec3};
use proptest::prelude::*;
use rasterlab::textbook::fill::scanline;
use rasterlab::textbook::hidden::{DepthBuffer, Face, Nearer, depth_sort};
use rasterlab::textbook::projection::Projection;
use rasterlab::textbook::{Number, Pixel, Plane, Point3, Scalar, Untraced, transform};

use crate::{assert_near, seeded};

fn vector() -> impl Strategy<Value = Point3<Number>> {
    [-5..=5, -5..=5, -5..=5].prop_map(|at| at.map(Number::from).into())
}

fn direction() -> impl Strategy<Value = Point3<Number>> {
    vector().prop_filter("it is zero", |&vector| vector != Point3::ZERO)
}

fn to_glam(point: Point3<Number>) -> DVec3 {
    point.map(Scalar::to_f64).to_array().into()
}

#[track_caller]
fn assert_at(found: Point3<Number>, expected: DVec3) {
    assert_near(&to_glam(found).to_array(), &expected.to_array(), 1e-9);
}

fn face(name: &str, corners: &[[i32; 3]]) -> rasterlab::Result<Face<Number>> {
    Face::new(
        name,
        corners
            .iter()
            .map(|at| at.map(Number::from).into())
            .collect(),
    )
}

/// Paints the sorted faces with no depth test, and compares each pixel's depth with the Z-buffer's.
/// Returns how many faces there were to paint.
fn assert_painting_is_right(faces: &[Face<Number>], nearer: Nearer) -> usize {
    let mut buffer = DepthBuffer::new(nearer);
    faces
        .iter()
        .for_each(|face| buffer.draw(face, &mut Untraced));
    let expected: BTreeMap<_, _> = buffer
        .covered()
        .map(|pixel| (pixel, buffer.get(pixel).unwrap().0))
        .collect();

    let order = depth_sort(faces, nearer, &mut Untraced).unwrap();
    let mut painted = BTreeMap::new();
    for face in &order {
        let outline: Vec<_> = face.corners().iter().map(|corner| corner.xy()).collect();
        scanline(&[outline], -99..99, &mut Untraced, |y, span| {
            for x in span {
                let below = Point3::new(x.into(), y.into(), Number::ZERO);
                painted.insert(
                    Pixel::new(x, y),
                    -face.plane().height(below) / face.plane().normal().z,
                );
            }
        });
    }
    assert_eq!(painted, expected);
    order.len()
}

#[test]
fn a_cycle_of_three_is_cut() {
    let faces = [
        face("A", &[[0, 0, 0], [30, 2, 6], [30, 6, 6]]),
        face("B", &[[30, 0, 0], [16, 30, 6], [12, 28, 6]]),
        face("C", &[[16, 34, 0], [0, 2, 6], [4, -2, 6]]),
    ];
    assert!(assert_painting_is_right(&faces.map(Result::unwrap), Nearer::Larger) > 3);
}

#[test]
fn a_concave_face_is_cut_into_all_its_pieces() {
    let fork = [
        [0, 0],
        [9, 0],
        [9, 9],
        [6, 9],
        [6, 3],
        [3, 3],
        [3, 9],
        [0, 9],
    ]
    .map(|[x, y]| [x, y, y]);
    let floor = [[-1, -1], [10, -1], [10, 10], [-1, 10]].map(|[x, y]| [x, y, 5]);
    let faces = [face("fork", &fork).unwrap(), face("floor", &floor).unwrap()];
    assert_eq!(assert_painting_is_right(&faces, Nearer::Larger), 4);
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn painting_in_newells_order_gives_the_z_buffers_picture(
        triangles in prop::collection::vec(prop::array::uniform3([0..=4, 0..=4, 0..=4]), 2..=5),
        nearer in prop::sample::select(Nearer::ALL),
    ) {
        let enlarged = triangles.iter().map(|corners| corners.map(|[x, y, z]| [5 * x, 5 * y, z]));
        let faces: Vec<_> = enlarged.flat_map(|corners| face("T", &corners)).collect();
        assert_painting_is_right(&faces, nearer);
    }

    #[test]
    fn transforms_of_space_match_glam(axis in direction(), other in direction(), fixed in vector(), point in vector(), degrees in -24..24) {
        let (unit, offset) = (to_glam(axis).normalize(), to_glam(point - fixed));
        let rotation = transform::rotate_3d(Number::from(15 * degrees), axis, fixed, &mut Untraced).unwrap();
        let turned = DQuat::from_axis_angle(unit, f64::from(15 * degrees).to_radians()) * offset;
        assert_at(rotation.apply(point), to_glam(fixed) + turned);
        assert_at(rotation.inverse().unwrap().apply(rotation.apply(point)), to_glam(point));

        let mirror = transform::reflect_3d(axis, fixed, &mut Untraced).unwrap();
        assert_at(mirror.apply(point), to_glam(fixed) + offset.reflect(unit));
        let aligned = transform::align(other, axis, &mut Untraced).unwrap().apply(other);
        assert_at(aligned, unit * to_glam(other).length());
    }

    #[test]
    fn an_image_is_where_the_projector_meets_the_plane(normal in direction(), on in vector(), centre in vector(), along in direction(), point in vector()) {
        let plane = Plane::new(normal, on).unwrap();
        let parallel = Projection::parallel(along, &plane, &mut Untraced);
        prop_assert_eq!(parallel.is_err(), normal.dot(along) == Number::ZERO);
        if let Ok(parallel) = parallel {
            let image = parallel.apply(point, &mut Untraced).unwrap();
            prop_assert_eq!((plane.height(image), (image - point).cross(along)), (Number::ZERO, Point3::ZERO));
        }

        prop_assume!(plane.height(centre) != Number::ZERO);
        let perspective = Projection::perspective(centre, &plane, &mut Untraced).unwrap();
        let image = perspective.apply(point, &mut Untraced).ok();
        for (found, sight) in [(image, point - centre), (perspective.vanishing_point(along), along)] {
            prop_assert_eq!(found.is_none(), normal.dot(sight) == Number::ZERO);
            if let Some(found) = found {
                prop_assert_eq!((plane.height(found), (found - centre).cross(sight)), (Number::ZERO, Point3::ZERO));
            }
        }
    }
}
