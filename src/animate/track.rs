//! In-betweening: one value, known at some times, worked out for any time.

use glam::{DQuat, DVec3};

use crate::base::named::named_enum;
use crate::course::textbook::curve::bezier_basis;

/// A time this close to a key's, in seconds, is the key's: frame times are rounded quotients.
const SAME_TIME: f64 = 1e-9;

named_enum! {
    /// The path from key to key.
    pub(crate) enum Interpolation as "interpolation" {
        /// Straight, with a corner at each key.
        Linear = "linear",
        /// A Catmull-Rom spline, which passes through the keys with no jolt.
        Spline = "spline",
    }
}

named_enum! {
    /// The pace along the path from one key to the next.
    pub(crate) enum Easing as "easing" {
        /// Even.
        None = "none",
        /// Starts from rest.
        In = "in",
        /// Comes to rest.
        Out = "out",
        /// Starts from rest and comes to rest.
        InOut = "in-out",
        /// Stays until the next key, then jumps.
        Hold = "hold",
    }
}

impl Easing {
    /// The share of the way that is covered in this share of the time.
    pub fn apply(self, t: f64) -> f64 {
        match self {
            Self::None => t,
            Self::In => t * t,
            Self::Out => t * (2.0 - t),
            Self::InOut => t * t * (3.0 - 2.0 * t),
            Self::Hold => t.floor(),
        }
    }
}

/// A value that can be in-betweened. A *step* leads from one value to another, and a share of a
/// step leads part of the way.
pub(super) trait Value: Copy {
    fn step_to(self, other: Self) -> DVec3;
    fn after(self, step: DVec3) -> Self;
}

impl Value for f64 {
    fn step_to(self, other: Self) -> DVec3 {
        DVec3::X * (other - self)
    }

    fn after(self, step: DVec3) -> Self {
        self + step.x
    }
}

impl Value for DVec3 {
    fn step_to(self, other: Self) -> DVec3 {
        other - self
    }

    fn after(self, step: DVec3) -> Self {
        self + step
    }
}

/// A step is an axis times an angle, the short way round. Taking a share t of it is slerp:
/// `(b a^-1)^t a`.
impl Value for DQuat {
    fn step_to(self, other: Self) -> DVec3 {
        let turn = other * self.inverse();
        (if turn.w < 0.0 { -turn } else { turn }).to_scaled_axis()
    }

    fn after(self, step: DVec3) -> Self {
        DQuat::from_scaled_axis(step) * self
    }
}

/// A vector that swings along a great circle, and so never shrinks to nothing on the way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Direction(pub DVec3);

impl Value for Direction {
    fn step_to(self, other: Self) -> DVec3 {
        DQuat::from_rotation_arc(self.0.normalize(), other.0.normalize()).to_scaled_axis()
    }

    fn after(self, step: DVec3) -> Self {
        Self(DQuat::from_scaled_axis(step) * self.0)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Key<T> {
    pub time: f64,
    pub value: T,
    /// For the way to the next key.
    pub easing: Easing,
}

/// One value's keys.
#[derive(Clone, Debug)]
pub(super) struct Track<T> {
    /// Times rise strictly.
    pub keys: Vec<Key<T>>,
    pub interpolation: Interpolation,
    /// Whether the first key follows the last, so that a spline must be smooth there too.
    pub wraps: bool,
}

impl<T> Default for Track<T> {
    fn default() -> Self {
        Self {
            keys: Vec::new(),
            interpolation: Interpolation::Linear,
            wraps: false,
        }
    }
}

impl<T: Value> Track<T> {
    /// The value rests before the first key and after the last. `None` if there are no keys.
    pub fn at(&self, time: f64) -> Option<T> {
        let next = (self.keys).partition_point(|key| key.time <= time + SAME_TIME);
        let from = self.keys.get(next.saturating_sub(1))?;
        if next == self.keys.len() || time <= from.time + SAME_TIME {
            return Some(from.value);
        }
        let (step, duration) = self.leg(next - 1);
        let share = from.easing.apply((time - from.time) / duration);
        Some(match self.interpolation {
            Interpolation::Linear => from.value.after(step * share),
            Interpolation::Spline => self.on_spline(next - 1, share),
        })
    }

    pub fn changes(&self) -> bool {
        self.keys.len() > 1
    }

    /// The step and the time from a key to the next.
    fn leg(&self, index: usize) -> (DVec3, f64) {
        let (from, to) = (&self.keys[index], &self.keys[index + 1]);
        (from.value.step_to(to.value), to.time - from.time)
    }

    /// Catmull-Rom's velocity at a key: the mean over the legs on both sides.
    fn velocity(&self, index: usize) -> DVec3 {
        let last_leg = self.keys.len() - 2;
        let [before, after] = match index {
            _ if self.wraps && (index == 0 || index > last_leg) => [last_leg, 0],
            _ => [index.saturating_sub(1), index.min(last_leg)],
        }
        .map(|leg| self.leg(leg));
        // Two equal keys mean a pause, which the spline must not wander out of.
        if before.0 == DVec3::ZERO || after.0 == DVec3::ZERO {
            return DVec3::ZERO;
        }
        (before.0 + after.0) / (before.1 + after.1)
    }

    /// A cubic Bezier curve written as three steps, from control point to control point, since
    /// rotations cannot be weighted and summed. Each step is taken as far as the weights of the
    /// control points beyond it add up to.
    fn on_spline(&self, index: usize, share: f64) -> T {
        let (from, to) = (self.keys[index].value, self.keys[index + 1].value);
        let third = self.leg(index).1 / 3.0;
        let [leaving, arriving] = [index, index + 1].map(|key| self.velocity(key) * third);
        let between = from.after(leaving).step_to(to.after(-arriving));
        let weights = bezier_basis(3, share);
        let steps = [leaving, between, arriving].into_iter().zip(1..);
        steps.fold(from, |value, (step, beyond)| {
            value.after(step * weights[beyond..].iter().sum::<f64>())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn track<T: Copy>(interpolation: Interpolation, keys: &[(f64, T)]) -> Track<T> {
        let key = |&(time, value): &(f64, T)| Key {
            time,
            value,
            easing: Easing::None,
        };
        Track {
            keys: keys.iter().map(key).collect(),
            interpolation,
            wraps: false,
        }
    }

    const UNEVEN: [(f64, f64); 4] = [(0.1, 0.7), (0.3, -1.1), (1.7, 3.3), (2.0, 0.9)];

    #[test]
    fn keys_are_hit_exactly_and_held_beyond_the_ends() {
        for &interpolation in Interpolation::ALL {
            let track = track(interpolation, &UNEVEN);
            for (time, value) in UNEVEN {
                assert_eq!(track.at(time), Some(value));
            }
            assert_eq!(track.at(0.1 + 0.2), Some(-1.1));
            assert_eq!([track.at(0.0), track.at(9.0)], [Some(0.7), Some(0.9)]);
        }
    }

    #[test]
    fn a_spline_has_catmull_roms_midpoint() {
        let keys = [(0.0, 1.0), (1.0, 2.0), (2.0, 6.0), (3.0, 3.0)];
        // (-1 + 9 * 2 + 9 * 6 - 3) / 16.
        let midpoint = track(Interpolation::Spline, &keys).at(1.5).unwrap();
        assert!((midpoint - 4.25).abs() < 1e-14, "{midpoint}");
        assert_eq!(track(Interpolation::Linear, &keys).at(1.5), Some(4.0));
    }

    #[test]
    fn easings_have_their_values_at_a_quarter() {
        let values = Easing::ALL.iter().map(|&easing| {
            let mut track = track(Interpolation::Linear, &[(0.0, 0.0), (4.0, 32.0)]);
            track.keys[0].easing = easing;
            track.at(1.0).unwrap()
        });
        assert_eq!(values.collect::<Vec<_>>(), [8.0, 2.0, 14.0, 5.0, 0.0]);
    }

    #[test]
    fn rotations_slerp_the_short_way() {
        let (a, b) = (DQuat::from_rotation_x(0.9), DQuat::from_rotation_y(5.0));
        let found = track(Interpolation::Linear, &[(0.0, a), (1.0, b)]).at(0.3);
        assert!(found.unwrap().angle_between(a.slerp(b, 0.3)) < 1e-7);
    }

    fn velocity<T: Value>(track: &Track<T>, from: f64) -> DVec3 {
        let [a, b] = [from, from + 1e-5].map(|time| track.at(time).unwrap());
        a.step_to(b) / 1e-5
    }

    #[test]
    fn a_spline_of_rotations_has_no_jolt_at_a_key() {
        let keys = [
            (0.0, DQuat::IDENTITY),
            (1.0, DQuat::from_rotation_x(1.5)),
            (3.0, DQuat::from_rotation_y(2.0)),
        ];
        let jolt = |interpolation| {
            let track = track(interpolation, &keys);
            velocity(&track, 1.0 - 1e-5).distance(velocity(&track, 1.0))
        };
        assert!(jolt(Interpolation::Spline) < 1e-3);
        assert!(jolt(Interpolation::Linear) > 1.0);
    }

    #[test]
    fn a_spline_that_wraps_ends_as_fast_as_it_starts() {
        let keys = [(0.0, 0.0), (1.0, 3.0), (2.0, -1.0), (3.0, 0.0)];
        let mut track = track(Interpolation::Spline, &keys);
        track.wraps = true;
        for time in [0.0, 3.0 - 1e-5] {
            assert!((velocity(&track, time).x - 2.0).abs() < 1e-3);
        }
    }

    #[test]
    fn a_spline_rests_between_equal_keys() {
        let keys = [(0.0, 0.0), (1.0, 5.0), (2.0, 5.0), (3.0, 9.0)];
        assert_eq!(track(Interpolation::Spline, &keys).at(1.3), Some(5.0));
    }

    #[test]
    fn opposite_directions_swing_round() {
        let keys = [(0.0, Direction(DVec3::X)), (1.0, Direction(-DVec3::X))];
        let halfway = track(Interpolation::Linear, &keys).at(0.5).unwrap().0;
        assert!(halfway.x.abs() < 1e-12 && (halfway.length() - 1.0).abs() < 1e-12);
    }
}
