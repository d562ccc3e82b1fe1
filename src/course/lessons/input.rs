//! Numbers, points and equations as people type them, read exactly.

use std::str::FromStr;

use crate::base::error::require;
use crate::course::textbook::{Number, Pixel, Point, Point3, Scalar, Window};
use crate::{Error, Result};

pub(super) type Exact = Point<Number>;
pub(super) type Exact3 = Point3<Number>;

/// Products of a few numbers of this size still fit the 126 bits of an exact fraction.
const LARGEST: f64 = 1e15;
/// Checking that an outline never meets itself takes time that grows as the square of this.
const MAX_POINTS: usize = 256;

pub(super) fn number(text: &str) -> Result<Number> {
    let number: Number = text.trim().parse()?;
    require!(
        number.to_f64().abs() <= LARGEST,
        "{text:?} is too large and would overflow; the limit is 10^15"
    );
    require!(
        number.is_exact(),
        "{text:?} has too many digits, and its fraction would overflow"
    );
    Ok(number)
}

/// Numbers with commas or spaces between them, in brackets or not.
pub(super) fn numbers(text: &str) -> Result<Vec<Number>> {
    let bare = text.trim().trim_start_matches(['(', '[']);
    let bare = bare.trim_end_matches([')', ']']);
    if bare.contains(',') {
        bare.split(',').map(number).collect()
    } else {
        bare.split_whitespace().map(number).collect()
    }
}

/// `N` numbers, which the message calls `form` if there are more or fewer.
pub(super) fn exactly<const N: usize>(text: &str, form: &str) -> Result<[Number; N]> {
    numbers(text)?.try_into().map_err(|found: Vec<_>| {
        Error::Invalid(format!(
            "{:?} has {} number(s), but {form} takes {N}",
            text.trim(),
            found.len()
        ))
    })
}

pub(super) fn point(text: &str) -> Result<Exact> {
    exactly(text, "X,Y").map(Point::from)
}

pub(super) fn point3(text: &str) -> Result<Exact3> {
    exactly(text, "X,Y,Z").map(Point3::from)
}

pub(super) fn whole(number: Number) -> Result<i32> {
    let integer = number.to_integer().ok_or_else(|| {
        Error::Invalid(format!(
            "{number:#} is not a whole number, and pixels sit on whole coordinates"
        ))
    })?;
    i32::try_from(integer)
        .map_err(|_| Error::Invalid(format!("{number} would overflow a 32-bit coordinate")))
}

pub(super) fn to_pixel(point: Exact) -> Result<Pixel> {
    Ok(Pixel::new(whole(point.x)?, whole(point.y)?))
}

pub(super) fn pixel(text: &str) -> Result<Pixel> {
    to_pixel(point(text)?)
}

/// The numbers of a flag that takes any count of them.
#[derive(Clone, Debug)]
pub(super) struct Numbers(pub Vec<Number>);

impl FromStr for Numbers {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = numbers(&groups(text).join(","))?;
        require!(!numbers.is_empty(), "there are no numbers here");
        Ok(Self(numbers))
    }
}

/// `X0,Y0,X1,Y1`, or two points.
pub(super) fn window(text: &str) -> Result<Window<Number>> {
    let [x0, y0, x1, y1] = exactly(&groups(text).join(","), "X0,Y0,X1,Y1")?;
    Window::new(Point::new(x0, y0), Point::new(x1, y1))
}

/// Splits `1,2 3,4` or `(1, 2), (3, 4)` into the text of each point.
pub(super) fn groups(text: &str) -> Vec<String> {
    let parts: Vec<String> = if text.contains('(') {
        let parts = text.split(['(', ')']);
        let is_separator = |letter: char| letter.is_whitespace() || ",;[]".contains(letter);
        parts
            .map(|part| part.trim_matches(is_separator).into())
            .collect()
    } else {
        let tight: Vec<_> = text.split(',').map(str::trim).collect();
        let is_separator = |letter: char| letter.is_whitespace() || letter == ';';
        tight
            .join(",")
            .split(is_separator)
            .map(Into::into)
            .collect()
    };
    parts.into_iter().filter(|part| !part.is_empty()).collect()
}

pub(super) fn list<P>(text: &str, read: impl Fn(&str) -> Result<P>) -> Result<Vec<P>> {
    let groups = groups(text);
    require!(!groups.is_empty(), "there are no points here");
    require!(
        groups.len() <= MAX_POINTS,
        "{} points are over the limit of {MAX_POINTS}",
        groups.len()
    );
    groups.iter().map(|group| read(group)).collect()
}

/// The points of a flag that takes a list of them.
#[derive(Clone, Debug)]
pub(super) struct Points<P = Exact>(pub Vec<P>);

impl FromStr for Points {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        list(text, point).map(Self)
    }
}

impl FromStr for Points<Exact3> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        list(text, point3).map(Self)
    }
}

/// The line or plane `normal`·p = `offset`, from text such as `y = 3x + 4` or `x+y+z=1`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Equation {
    pub normal: Exact3,
    pub offset: Number,
}

impl Equation {
    /// Where it meets an axis: y for a line if it can, as the y-intercept is the usual choice.
    pub fn intercept(&self) -> Exact3 {
        let normal = self.normal.to_array();
        let mut point = [Number::ZERO; 3];
        if let Some(axis) = (0..3).rfind(|&axis| normal[axis] != Number::ZERO) {
            point[axis] = self.offset / normal[axis];
        }
        point.into()
    }
}

impl FromStr for Equation {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let tight: String = text.split_whitespace().collect();
        let tight = tight.to_lowercase().replace(['−', '–'], "-");
        let sides = tight.split_once('=');
        let Some((Some(left), Some(right))) = sides.map(|(a, b)| (linear(a), linear(b))) else {
            return Err(Error::Invalid(format!(
                "{text:?} is not a linear equation; write it like y=3x+4 or x+y+z=1"
            )));
        };
        let [x, y, z, constant] = std::array::from_fn(|i| left[i] - right[i]);
        let normal = Point3::new(x, y, z);
        require!(normal != Point3::ZERO, "{text:?} has no x, y or z in it");
        Ok(Self {
            normal,
            offset: -constant,
        })
    }
}

/// The factors of x, y, z and 1 in a sum such as `3x-y/2+4`.
fn linear(sum: &str) -> Option<[Number; 4]> {
    let signed = sum.replace('-', "+-");
    let mut factors = [Number::ZERO; 4];
    for term in signed.strip_prefix('+').unwrap_or(&signed).split('+') {
        let axis = ['x', 'y', 'z'].iter().position(|&name| term.contains(name));
        let factor = match term.split_once(['x', 'y', 'z']) {
            None => term.to_owned(),
            Some((_, after)) if !after.is_empty() && !after.starts_with('/') => return None,
            Some((sign @ ("" | "-"), after)) => format!("{sign}1{after}"),
            Some((before, after)) => format!("{}{after}", before.trim_end_matches('*')),
        };
        let sum = &mut factors[axis.unwrap_or(3)];
        *sum = *sum + number(&factor).ok()?;
    }
    Some(factors)
}

/// The name of the point at a place in a list: A to Z, then A1 to Z1, and so on.
pub(super) fn letter(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    match index / 26 {
        0 => letter.into(),
        round => format!("{letter}{round}"),
    }
}
