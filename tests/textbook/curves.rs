//! Curves, each by two routes. The arithmetic is exact, so the answers are equal and not just near.

use proptest::prelude::*;
use rasterlab::textbook::curve::{self, Knots, NaturalSpline};
use rasterlab::textbook::{Number, Point, Scalar, Untraced};

use crate::{exact, seeded};

fn share() -> impl Strategy<Value = Number> {
    (0..=12).prop_map(|k| Number::from(k) / Number::from(12))
}

fn points(count: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Vec<Point<Number>>> {
    prop::collection::vec([-9..=9, -9..=9].prop_map(exact), count)
}

fn sum(numbers: &[Number]) -> Number {
    numbers
        .iter()
        .fold(Number::ZERO, |sum, &number| sum + number)
}

#[test]
fn numbers_stay_exact_while_they_can() {
    let number = |text: &str| text.parse::<Number>().unwrap();
    let root = |text: &str| number(text).sqrt();
    for (value, text) in [
        (number("0.1") + number("0.2"), "3/10"),
        (number("−2.5e-1"), "-1/4"),
        (Number::from(1.03125), "1.0313"),
        (root("6") * root("2/3"), "2"),
        (Number::ONE / root("3"), "√3/3"),
        (root("2") + Number::ONE, "2.4142"),
        (number("1e30") * number("1e30"), "1.000e60"),
    ] {
        assert_eq!(value.to_string(), text);
    }
    for text in ["", "nan", "inf", "1/0", "1e999", "1..2"] {
        assert!(text.parse::<Number>().is_err(), "{text}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn b_spline_bases_sum_to_one(mut values in prop::collection::vec(0..6, 4..14), degree in 0..5usize, share in share()) {
        values.sort();
        let knots = Knots::new(values.into_iter().map(Number::from).collect(), degree);
        prop_assume!(knots.is_ok());
        let knots = knots.unwrap();
        let [start, end] = knots.domain();
        let t = start + (end - start) * share;
        let weights = knots.basis(t, &mut Untraced);
        prop_assert_eq!(sum(&weights), Number::ONE);
        prop_assert!(weights.iter().all(|&weight| weight >= Number::ZERO));
        prop_assert_eq!(sum(&knots.slopes(t)), Number::ZERO);
    }

    #[test]
    fn bernstein_de_casteljau_and_an_open_b_spline_agree(controls in points(2..=8), t in share()) {
        let degree = controls.len() - 1;
        let weights = curve::bezier_basis(degree, t);
        prop_assert_eq!(curve::blend(&weights, &controls), curve::de_casteljau(&controls, t, &mut Untraced));
        let knots = Knots::open(controls.len(), degree).unwrap();
        prop_assert_eq!(knots.basis(t, &mut Untraced), weights);
        prop_assert_eq!(knots.slopes(t), curve::bezier_slopes(degree, t));
    }

    #[test]
    fn hermite_and_bezier_forms_are_one_curve(form in points(4..=4), t in share()) {
        let form: [_; 4] = form.try_into().unwrap();
        let controls = curve::hermite_to_bezier(form);
        prop_assert_eq!(curve::blend(&curve::hermite_basis(t), &form), curve::de_casteljau(&controls, t, &mut Untraced));
        prop_assert_eq!(curve::bezier_to_hermite(controls), form);
    }

    #[test]
    fn four_points_of_a_cubic_give_it_back(controls in points(4..=4), t in share()) {
        let at = |t| curve::de_casteljau(&controls, t, &mut Untraced);
        let through = [0, 1, 2, 3].map(|k| at(Number::from(k) / Number::from(3)));
        prop_assert_eq!(curve::blend(&curve::interpolating_basis(t), &through), at(t));
    }

    /// Four values of a cubic fix its second derivative at the first of them.
    #[test]
    fn a_natural_spline_bends_alike_on_both_sides_and_not_at_its_ends(steps in prop::collection::vec([1..4, -9..9], 2..7)) {
        let mut time = 0;
        let times: Vec<_> = steps.iter().map(|[gap, _]| { time += gap; Number::from(time) }).collect();
        let values: Vec<_> = steps.iter().map(|&[_, value]| Number::from(value)).collect();
        let spline = NaturalSpline::new(&times, &values, &mut Untraced).unwrap();
        let bend = |time: Number, side: i32| {
            let at = |k: i32| spline.at(time + Number::from(side * k) / Number::from(4));
            sum(&[(0, 2), (1, -5), (2, 4), (3, -1)].map(|(k, weight)| at(k) * Number::from(weight)))
        };
        for (index, (&time, &value)) in times.iter().zip(&values).enumerate() {
            prop_assert_eq!(spline.at(time), value);
            let before = if index == 0 { Number::ZERO } else { bend(time, -1) };
            let after = if index + 1 == times.len() { Number::ZERO } else { bend(time, 1) };
            prop_assert_eq!(before, after);
        }
    }

    #[test]
    fn a_continuation_joins_as_it_says(first in points(3..=6), rest in points(0..=3), speed in 1..4) {
        prop_assume!(first[first.len() - 1] != first[first.len() - 2]);
        let start = curve::continuation(&first, rest.len() + 2, Number::from(speed)).unwrap();
        let join = curve::continuity(&first, &[&start, &rest[..]].concat(), &mut Untraced).unwrap();
        prop_assert_eq!((join.parametric, join.geometric), (Some(if speed == 1 { 2 } else { 0 }), Some(2)));
    }
}
