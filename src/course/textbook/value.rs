//! What a cell of a table can hold.

use std::fmt::{self, Display};

use super::{Number, Point, Point3, Scalar};

/// One cell of a [`Table`](super::Table). `{:#}` prints its numbers as decimals.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// Nothing applies here.
    Empty,
    /// A number.
    Number(Number),
    /// Yes or no.
    Flag(bool),
    /// Words, a name or a bit code.
    Text(String),
    /// The coordinates of a point or a vector.
    Point(Vec<Number>),
    /// Several values in order.
    List(Vec<Value>),
    /// A matrix, row by row.
    Matrix(Vec<Vec<Number>>),
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Empty => Ok(()),
            Self::Number(number) => number.fmt(f),
            Self::Flag(flag) => f.write_str(if *flag { "yes" } else { "no" }),
            Self::Text(text) => f.write_str(text),
            Self::Point(coordinates) => join(f, ["(", ", ", ")"], coordinates, Number::fmt),
            Self::List(values) => {
                let separator = match values.iter().find(|&value| *value != Self::Empty) {
                    Some(Self::Point(_)) => " ",
                    Some(Self::List(_)) => "; ",
                    _ => ", ",
                };
                join(f, ["", separator, ""], values, |value, f| match value {
                    Self::Empty => f.write_str("none"),
                    _ => value.fmt(f),
                })
            }
            Self::Matrix(rows) => join(f, ["[", "; ", "]"], rows, |row, f| {
                join(f, ["", " ", ""], row, Number::fmt)
            }),
        }
    }
}

fn join<T>(
    f: &mut fmt::Formatter<'_>,
    [open, separator, close]: [&str; 3],
    items: &[T],
    write: impl Fn(&T, &mut fmt::Formatter<'_>) -> fmt::Result,
) -> fmt::Result {
    f.write_str(open)?;
    for (index, item) in items.iter().enumerate() {
        f.write_str(if index == 0 { "" } else { separator })?;
        write(item, f)?;
    }
    f.write_str(close)
}

/// `3x - (1/2)y + 4`, from each factor and what it multiplies.
pub(crate) fn sum_of_terms<T: Scalar>(
    terms: impl IntoIterator<Item = (T, impl AsRef<str>)>,
) -> String {
    let mut sum = String::new();
    for (factor, name) in terms.into_iter().filter(|(factor, _)| *factor != T::ZERO) {
        sum += match (sum.is_empty(), factor < T::ZERO) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        sum += &match (super::scalar::abs(factor).to_string(), name.as_ref()) {
            (size, "") => size,
            (size, name) if size == "1" => name.to_owned(),
            (size, name) if size.contains(['/', '√']) => format!("({size}){name}"),
            (size, name) => size + name,
        };
    }
    if sum.is_empty() { "0".into() } else { sum }
}

/// Anything that an algorithm can put in a table.
pub(crate) trait Cell {
    fn value(&self) -> Value;
}

impl<T: Scalar> Cell for T {
    fn value(&self) -> Value {
        Value::Number((*self).into())
    }
}

macro_rules! integer_cells {
    ($($type:ty),+) => {$(
        impl Cell for $type {
            fn value(&self) -> Value {
                Value::Number(Number::integer(i128::try_from(*self).unwrap_or(i128::MAX)))
            }
        }
    )+};
}
integer_cells!(i32, u32, i64, i128, usize);

impl Cell for bool {
    fn value(&self) -> Value {
        Value::Flag(*self)
    }
}

impl Cell for &str {
    fn value(&self) -> Value {
        Value::Text((*self).to_owned())
    }
}

impl Cell for String {
    fn value(&self) -> Value {
        Value::Text(self.clone())
    }
}

impl Cell for Value {
    fn value(&self) -> Value {
        self.clone()
    }
}

impl<T: Copy + Into<Number>> Cell for Point<T> {
    fn value(&self) -> Value {
        Value::Point(self.map(T::into).to_array().into())
    }
}

impl<T: Copy + Into<Number>> Cell for Point3<T> {
    fn value(&self) -> Value {
        Value::Point(self.map(T::into).to_array().into())
    }
}

impl<T: Cell> Cell for Option<T> {
    fn value(&self) -> Value {
        self.as_ref().map_or(Value::Empty, T::value)
    }
}

impl<T: Cell> Cell for [T] {
    fn value(&self) -> Value {
        Value::List(self.iter().map(T::value).collect())
    }
}

impl<T: Cell, const N: usize> Cell for [T; N] {
    fn value(&self) -> Value {
        self[..].value()
    }
}

impl<T: Cell> Cell for Vec<T> {
    fn value(&self) -> Value {
        self[..].value()
    }
}
