//! Beier and Neely's field warping: pairs of lines pull the plane along with them.
//!
//! A point has a place beside each line: so far along it, and so far to its side. Each line would
//! carry the point to the same place beside its partner. The point goes to the mean of those
//! proposals, in which near lines and long lines count most.

use glam::DVec2;

/// In pixels. A shorter line has no direction to speak of.
pub(super) const SHORTEST_LINE: f64 = 1e-3;

/// A directed line along a feature, in pixels from the top left one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Line {
    pub start: DVec2,
    pub end: DVec2,
}

impl Line {
    pub fn along(self) -> DVec2 {
        self.end - self.start
    }

    fn toward(self, other: Self, share: f64) -> Self {
        Self {
            start: self.start.lerp(other.start, share),
            end: self.end.lerp(other.end, share),
        }
    }

    /// The least length of the lines between this one and `other`.
    pub fn shortest_toward(self, other: Self) -> f64 {
        let change = other.along() - self.along();
        let share = -self.along().dot(change) / change.length_squared().max(f64::MIN_POSITIVE);
        self.toward(other, share.clamp(0.0, 1.0)).along().length()
    }
}

/// A line's weight is `(length^p / (a + distance))^b`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Weights {
    pub a: f64,
    pub b: f64,
    pub p: f64,
}

impl Default for Weights {
    fn default() -> Self {
        Self {
            a: 1.0,
            b: 2.0,
            p: 0.5,
        }
    }
}

/// Where each feature is in the first picture and in the second. With none, nothing moves.
#[derive(Clone, Debug, Default)]
pub(crate) struct Features {
    /// No line between the two of a pair is shorter than [`SHORTEST_LINE`].
    pub(super) pairs: Vec<[Line; 2]>,
    pub(super) weights: Weights,
}

impl Features {
    /// The warp from where the features are at one share to where they are at each of `to`.
    pub(super) fn field<const N: usize>(&self, from: f64, to: [f64; N]) -> Field<N> {
        let pull = |&[first, second]: &[Line; 2]| {
            let ruler = |share| Ruler::new(first.toward(second, share));
            Pull {
                from: ruler(from),
                to: to.map(ruler),
                strength: libm::pow(ruler(from).length, self.weights.p),
            }
        };
        Field {
            pulls: self.pairs.iter().map(pull).collect(),
            weights: self.weights,
        }
    }
}

/// A line as a frame of reference: u runs from 0 to 1 along it, and v is in pixels to its side.
#[derive(Clone, Copy)]
struct Ruler {
    start: DVec2,
    direction: DVec2,
    length: f64,
}

impl Ruler {
    fn new(line: Line) -> Self {
        let (direction, length) = line.along().normalize_and_length();
        Self {
            start: line.start,
            direction,
            length,
        }
    }

    /// A point's u and v, and its distance from the nearest point between the line's ends.
    fn measure(self, point: DVec2) -> ([f64; 2], f64) {
        let offset = point - self.start;
        let (along, v) = (self.direction.dot(offset), self.direction.perp_dot(offset));
        let beyond = along - along.clamp(0.0, self.length);
        ([along / self.length, v], DVec2::new(beyond, v).length())
    }

    fn point(self, [u, v]: [f64; 2]) -> DVec2 {
        self.start + self.direction * (u * self.length) + self.direction.perp() * v
    }
}

struct Pull<const N: usize> {
    from: Ruler,
    to: [Ruler; N],
    /// `length^p`.
    strength: f64,
}

/// `N` warps that start from the same lines, and so share their weights.
pub(super) struct Field<const N: usize> {
    pulls: Vec<Pull<N>>,
    weights: Weights,
}

impl<const N: usize> Field<N> {
    /// Where each warp takes a point.
    pub fn carry(&self, point: DVec2) -> [DVec2; N] {
        let (mut shifts, mut total) = ([DVec2::ZERO; N], 0.0);
        for pull in &self.pulls {
            let (place, distance) = pull.from.measure(point);
            let closeness = pull.strength / (self.weights.a + distance);
            let weight = match self.weights.b {
                // The usual case; `pow` would take most of the time.
                2.0 => closeness * closeness,
                b => libm::pow(closeness, b),
            };
            for (shift, partner) in shifts.iter_mut().zip(&pull.to) {
                *shift += (partner.point(place) - point) * weight;
            }
            total += weight;
        }
        shifts.map(|shift| point + shift / total.max(f64::MIN_POSITIVE))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn carry(pairs: &[[[f64; 4]; 2]], weights: Weights, point: [f64; 2]) -> DVec2 {
        let line = |[x0, y0, x1, y1]: [f64; 4]| Line {
            start: DVec2::new(x0, y0),
            end: DVec2::new(x1, y1),
        };
        let pairs = pairs.iter().map(|pair| pair.map(line)).collect();
        let features = Features { pairs, weights };
        features.field(0.0, [1.0]).carry(point.into())[0]
    }

    #[test]
    fn one_pair_turns_the_plane_and_stretches_it_only_along_the_line() {
        let pair = [[0.0, 0.0, 2.0, 0.0], [10.0, 10.0, 10.0, 16.0]];
        let found = carry(&[pair], Weights::default(), [1.0, 5.0]);
        assert!(found.distance(DVec2::new(5.0, 13.0)) < 1e-12);
    }

    #[test]
    fn lines_are_weighted_by_length_and_by_distance_from_their_nearest_point() {
        // The origin is 1 from the side of a line of length 4 that moves 10 to the right, and 5
        // from the end of a line of length 9 that stays.
        let pairs = [
            [[-2.0, 1.0, 2.0, 1.0], [8.0, 1.0, 12.0, 1.0]],
            [[3.0, 4.0, 12.0, 4.0]; 2],
        ];
        // (2 / 2)^2 against (3 / 6)^2; then 4 / 4 against 9 / 8.
        let (a, b, p) = (3.0, 1.0, 1.0);
        for (weights, x) in [
            (Weights::default(), 8.0),
            (Weights { a, b, p }, 80.0 / 17.0),
        ] {
            assert!(carry(&pairs, weights, [0.0; 2]).distance(DVec2::X * x) < 1e-12);
        }
    }
}
