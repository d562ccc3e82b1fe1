//! The clippers, against each other and against the `geo` crate. The grids are small, so that
//! corners and edges often coincide.

use geo::{Area, BooleanOps, Distance, Euclidean, Intersects};
use proptest::prelude::*;
use rasterlab::textbook::clip_line::{self, cyrus_beck, cyrus_beck_concave};
use rasterlab::textbook::clip_polygon::{Keep, split_bridges, sutherland_hodgman, weiler_atherton};
use rasterlab::textbook::{Number, Point, Point3, Polygon, Scalar, Untraced, Volume, Window};

use crate::{exact, rough, seeded};

/// The corners, from 0 to `side`, of a polygon that does not meet itself, in either winding.
pub fn outline(side: i32) -> impl Strategy<Value = Vec<[i32; 2]>> {
    let any_order = prop::collection::vec([0..=side, 0..=side], 3..=6);
    let star = prop::collection::vec([0..=side, 0..=side], 3..=9).prop_map(move |mut corners| {
        let angle =
            |[x, y]: [i32; 2]| (f64::from(2 * y - side) + 0.1).atan2(f64::from(2 * x - side) + 0.3);
        corners.sort_by(|&a, &b| angle(a).total_cmp(&angle(b)));
        corners
    });
    prop_oneof![any_order, star].prop_filter("it meets itself", |corners| {
        Polygon::new(
            corners
                .iter()
                .map(|corner| corner.map(f64::from).into())
                .collect::<Vec<Point>>(),
        )
        .is_ok()
    })
}

fn polygon(side: i32) -> impl Strategy<Value = Polygon<Number>> {
    outline(side)
        .prop_map(|corners| Polygon::new(corners.into_iter().map(exact).collect()).unwrap())
}

fn segment() -> impl Strategy<Value = [Point<Number>; 2]> {
    [[-2..=7, -2..=7], [-2..=7, -2..=7]].prop_map(|ends| ends.map(exact))
}

pub fn to_geo(corners: &[Point<Number>]) -> geo::Polygon {
    let ring: Vec<_> = corners
        .iter()
        .map(|&corner| rough(corner).to_array())
        .collect();
    geo::Polygon::new(ring.into(), Vec::new())
}

/// Holes count against the rest, as they run the other way.
fn area(outlines: &[Vec<Point<Number>>]) -> f64 {
    outlines
        .iter()
        .map(|outline| to_geo(outline).signed_area())
        .sum()
}

#[test]
fn all_line_clippers_agree_on_every_segment_of_a_small_grid() {
    let window = Window::new(exact([0, 0]), exact([3, 2])).unwrap();
    let (shape, tolerance) = (Polygon::from(window), Number::from(1) / Number::from(64));
    let points: Vec<_> = (0..42).map(|k| exact([k % 7 - 2, k / 7 - 2])).collect();
    for segment in points
        .iter()
        .flat_map(|&from| points.iter().map(move |&to| [from, to]))
    {
        let inside = clip_line::cohen_sutherland(segment, &window, &mut Untraced);
        let others = [
            clip_line::liang_barsky(segment, &window, &mut Untraced),
            clip_line::nicholl_lee_nicholl(segment, &window, &mut Untraced),
            clip_line::cohen_sutherland_convex(segment, &shape, &mut Untraced).unwrap(),
            cyrus_beck(segment, &shape, &mut Untraced).unwrap(),
        ];
        assert_eq!(others, [inside; 4], "{segment:?}");
        assert_eq!(
            cyrus_beck_concave(segment, &shape, &mut Untraced),
            inside.as_slice()
        );
        let [from, to] = segment.map(|end| rough(end).to_array());
        assert_eq!(
            inside.is_some(),
            to_geo(shape.corners()).intersects(&geo::Line::new(from, to))
        );

        match (
            inside,
            clip_line::midpoint(segment, &window, tolerance, &mut Untraced).unwrap(),
        ) {
            (Some(ends), Some(found)) => {
                let errors = [0, 1].map(|end| rough(ends[end] - found[end]).to_array());
                assert!(
                    errors
                        .as_flattened()
                        .iter()
                        .all(|error| error.abs() <= tolerance.to_f64()),
                    "{segment:?}"
                );
            }
            // Halving need never land on a point where the line only touches a corner.
            (Some([enters, leaves]), None) => assert_eq!(enters, leaves),
            (None, found) => assert_eq!(found, None),
        }
    }
}

#[test]
fn one_polygon_inside_the_other() {
    let square = |low, high| Polygon::from(Window::new(exact([low; 2]), exact([high; 2])).unwrap());
    let (small, large) = (square(1, 2), square(0, 4));
    let clip = |subject, window, keep| weiler_atherton(subject, window, keep, &mut Untraced);
    assert_eq!(clip(&small, &large, Keep::Inside), [small.corners()]);
    assert_eq!(clip(&large, &small, Keep::Inside), [small.corners()]);
    assert_eq!(clip(&large, &large, Keep::Inside), [large.corners()]);
    assert!(clip(&small, &large, Keep::Outside).is_empty());
    let ring = clip(&large, &small, Keep::Outside);
    assert_eq!((ring.len(), area(&ring)), (2, 15.0));
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn convex_line_clippers_agree(segment in segment(), window in polygon(5).prop_filter("concave", Polygon::is_convex)) {
        let inside = cyrus_beck(segment, &window, &mut Untraced).unwrap();
        prop_assert_eq!(clip_line::cohen_sutherland_convex(segment, &window, &mut Untraced).unwrap(), inside);
        prop_assert_eq!(cyrus_beck_concave(segment, &window, &mut Untraced), inside.as_slice());
    }

    #[test]
    fn each_point_of_a_line_is_on_the_right_side_of_a_concave_window(segment in segment(), window in polygon(5)) {
        prop_assume!(segment[0] != segment[1]);
        let inside = cyrus_beck_concave(segment, &window, &mut Untraced);
        let outside = clip_line::exterior(segment, &inside);
        for k in 0..=32 {
            let point = segment[0].lerp(segment[1], Number::from(k) / Number::from(32));
            let holds = |parts: &[[Point<Number>; 2]]| parts.iter().any(|&[a, b]| (a - point).dot(b - point) <= Number::ZERO);
            let is_inside = to_geo(window.corners()).intersects(&geo::Point::from(rough(point).to_array()));
            prop_assert_eq!(holds(&inside), is_inside);
            prop_assert!(is_inside || holds(&outside));
        }
        let length = |parts: &[[Point<Number>; 2]]| parts.iter().map(|&[a, b]| rough(b - a).length()).sum::<f64>();
        prop_assert!((length(&inside) + length(&outside) - length(&[segment])).abs() < 1e-9);
    }

    /// A box is where a prism along z and a prism along x meet.
    #[test]
    fn clipping_in_space_is_clipping_in_two_planes(ends in [[-2..=5, -2..=5, -2..=5], [-2..=5, -2..=5, -2..=5]]) {
        let [from, to] = ends.map(|end| Point3::from(end.map(Number::from)));
        prop_assume!(from.y != to.y);
        let volume = Volume::new(Point3::ZERO, [Number::from(3); 3].into()).unwrap();
        let window = Window::new(exact([0, 0]), exact([3, 3])).unwrap();
        let in_plane = |ends: [Point3<Number>; 2], flatten: fn(Point3<Number>) -> Point<Number>| {
            let inside = clip_line::liang_barsky(ends.map(flatten), &window, &mut Untraced)?;
            Some(inside.map(|end| from.lerp(to, (end.y - from.y) / (to.y - from.y))))
        };
        let expected = in_plane([from, to], Point3::xy).and_then(|ends| in_plane(ends, |at| Point::new(at.z, at.y)));
        prop_assert_eq!(clip_line::cohen_sutherland_3d([from, to], &volume, &mut Untraced), expected);
    }

    #[test]
    fn weiler_atherton_areas_match_geo(subject in polygon(4), window in polygon(4)) {
        let (ours, theirs) = (to_geo(subject.corners()), to_geo(window.corners()));
        for (keep, expected) in [(Keep::Inside, ours.intersection(&theirs)), (Keep::Outside, ours.difference(&theirs))] {
            let found = weiler_atherton(&subject, &window, keep, &mut Untraced);
            prop_assert!((area(&found) - expected.unsigned_area()).abs() < 1e-6, "{keep}: {found:?}");
            for &corner in found.iter().flatten() {
                prop_assert!(Euclidean.distance(&geo::Point::from(rough(corner).to_array()), &expected) < 1e-6);
            }
            if keep == Keep::Inside {
                prop_assert!(found.into_iter().all(|piece| Polygon::new(piece).is_ok()));
            }
        }
    }

    #[test]
    fn sutherland_hodgman_areas_match_geo(subject in outline(4), window in polygon(4).prop_filter("concave", Polygon::is_convex)) {
        let subject: Vec<_> = subject.into_iter().map(exact).collect();
        let ours = to_geo(&subject);
        let expected = ours.intersection(&to_geo(window.corners())).unsigned_area() * ours.signed_area().signum();
        let found = sutherland_hodgman(&subject, &window, &mut Untraced).unwrap();
        let pieces = split_bridges(&found);
        prop_assert_eq!(found.is_empty(), expected.abs() < 1e-6);
        prop_assert!((area(&[found]) - expected).abs() < 1e-6);
        prop_assert!((area(&pieces) - expected).abs() < 1e-6);
        let whole = weiler_atherton(&Polygon::new(subject).unwrap(), &window, Keep::Inside, &mut Untraced);
        prop_assert_eq!(pieces.len(), whole.len());
    }
}
