//! Square matrices that act on columns.

use std::array::from_fn;

use crate::course::textbook::scalar::{abs, order};
use crate::course::textbook::{Cell, Point, Point3, Scalar, Value};

/// A square matrix. Points are columns, so a translation stands in the last column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Matrix<T, const N: usize> {
    /// The entries, row by row.
    pub rows: [[T; N]; N],
}

/// A transform of the plane.
pub type Transform<T = f64> = Matrix<T, 3>;
/// A transform of space.
pub type Transform3<T = f64> = Matrix<T, 4>;

impl<T: Scalar, const N: usize> Matrix<T, N> {
    /// The transform that changes nothing.
    pub fn identity() -> Self {
        Self {
            rows: from_fn(|i| from_fn(|j| if i == j { T::ONE } else { T::ZERO })),
        }
    }

    /// This transform followed by `next`: the product `next` × `self`.
    pub fn then(self, next: Self) -> Self {
        let columns = self.transposed().rows.map(|column| next.times(column));
        Self { rows: columns }.transposed()
    }

    /// The transform that undoes this one, unless this one flattens space.
    pub fn inverse(self) -> Option<Self> {
        // Gauss-Jordan: the row operations that reduce this to the identity make the inverse.
        let (mut left, mut right) = (self.rows, Self::identity().rows);
        for k in 0..N {
            let best = (k..N).max_by(|&a, &b| order(abs(left[a][k]), abs(left[b][k])))?;
            left.swap(k, best);
            right.swap(k, best);
            let pivot = Some(left[k][k]).filter(|&pivot| abs(pivot) > T::ZERO)?;
            left[k] = left[k].map(|entry| entry / pivot);
            right[k] = right[k].map(|entry| entry / pivot);
            for i in (0..N).filter(|&i| i != k) {
                let factor = left[i][k];
                left[i] = from_fn(|j| left[i][j] - left[k][j] * factor);
                right[i] = from_fn(|j| right[i][j] - right[k][j] * factor);
            }
        }
        Some(Self { rows: right })
    }

    /// The product with a column.
    pub(crate) fn times(&self, column: [T; N]) -> [T; N] {
        self.rows
            .map(|row| (0..N).fold(T::ZERO, |sum, j| sum + row[j] * column[j]))
    }

    pub(super) fn transposed(self) -> Self {
        Self {
            rows: from_fn(|i| from_fn(|j| self.rows[j][i])),
        }
    }

    /// The identity with `block` in its top left corner.
    pub(in crate::course::textbook) fn linear<const M: usize>(block: [[T; M]; M]) -> Self {
        let mut matrix = Self::identity();
        for (row, entries) in matrix.rows.iter_mut().zip(block) {
            row[..M].copy_from_slice(&entries);
        }
        matrix
    }

    pub(in crate::course::textbook) fn scaling<const M: usize>(factors: [T; M]) -> Self {
        Self::linear::<M>(from_fn(|i| {
            from_fn(|j| if i == j { factors[i] } else { T::ZERO })
        }))
    }

    fn shifting<const M: usize>(offset: [T; M]) -> Self {
        let mut matrix = Self::identity();
        for (row, shift) in matrix.rows.iter_mut().zip(offset) {
            row[M] = shift;
        }
        matrix
    }

    /// The rotation that turns axis `from` toward axis `toward`.
    pub(in crate::course::textbook) fn turning(
        from: usize,
        toward: usize,
        (sin, cos): (T, T),
    ) -> Self {
        let mut matrix = Self::identity();
        [matrix.rows[from][from], matrix.rows[from][toward]] = [cos, -sin];
        [matrix.rows[toward][from], matrix.rows[toward][toward]] = [sin, cos];
        matrix
    }
}

impl<T: Scalar> Transform<T> {
    /// Moves every point by `offset`.
    pub fn translation(offset: Point<T>) -> Self {
        Self::shifting(offset.to_array())
    }

    /// Where a point goes. The last row is taken to be 0 0 1.
    pub fn apply(&self, point: Point<T>) -> Point<T> {
        let [x, y, _] = self.times([point.x, point.y, T::ONE]);
        Point::new(x, y)
    }
}

impl<T: Scalar> Transform3<T> {
    /// Moves every point by `offset`.
    pub fn translation(offset: Point3<T>) -> Self {
        Self::shifting(offset.to_array())
    }

    /// Where a point goes. The last row is taken to be 0 0 0 1.
    pub fn apply(&self, point: Point3<T>) -> Point3<T> {
        let [x, y, z, _] = self.times([point.x, point.y, point.z, T::ONE]);
        Point3::new(x, y, z)
    }
}

impl<T: Scalar, const N: usize> Cell for Matrix<T, N> {
    fn value(&self) -> Value {
        Value::Matrix(self.rows.map(|row| row.map(T::into).into()).into())
    }
}
