//! Numbers, points and equations as people type them, read exactly.

use std::str::FromStr;

use crate::base::error::require;
use crate::course::textbook::{Number, Pixel, Point, Point3, Scalar, Vector, Window};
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

/// Degrees, as `45` or `45°`; or radians, as `pi/4` or `0.5 rad`.
pub(super) fn angle(text: &str) -> Result<Number> {
    let tight = text
        .to_lowercase()
        .replace([' ', '*'], "")
        .replace("pi", "π");
    let without = |units: &[&str]| units.iter().find_map(|unit| tight.strip_suffix(unit));
    let radians = without(&["radians", "radian", "rad"]);
    match (radians.unwrap_or(&tight).split_once('π'), radians) {
        (Some((sign @ ("" | "-" | "−"), rest)), _) if rest.is_empty() || rest.starts_with('/') => {
            number(&format!("{sign}180{rest}"))
        }
        (Some((factor, rest)), _) if rest.is_empty() || rest.starts_with('/') => {
            Ok(number(factor)? * number(&format!("180{rest}"))?)
        }
        (_, Some(radians)) => Ok(number(radians)?.to_f64().to_degrees().into()),
        _ => number(without(&["°", "º", "degrees", "degree", "deg"]).unwrap_or(text)),
    }
}

/// Numbers with commas or spaces between them, in brackets or not.
pub(super) fn numbers(text: &str) -> Result<Vec<Number>> {
    let unnamed = text
        .split_once('(')
        .filter(|(before, _)| name(before).is_some());
    let bare = unnamed
        .map_or(text, |(_, rest)| rest)
        .trim()
        .trim_start_matches(['(', '[']);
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

/// The name in `A`, `P1 =` or `and B'`, which stands before a point's bracket.
fn name(text: &str) -> Option<&str> {
    let text = text.trim_matches(|letter: char| letter.is_whitespace() || ",;:=[".contains(letter));
    let text = text.strip_prefix("and ").unwrap_or(text).trim();
    let fits = text
        .chars()
        .all(|letter| letter.is_alphanumeric() || "'′_".contains(letter));
    let is_axis = ["x", "y", "z"].contains(&text);
    (fits && !is_axis && text.starts_with(char::is_alphabetic)).then_some(text)
}

/// Splits `1,2 3,4` or `A(1, 2), (3, 4)` into each point's name, if it has one, and its text.
pub(super) fn named_groups(text: &str) -> Vec<(Option<String>, String)> {
    let is_separator = |letter: char| letter.is_whitespace() || ",;[]".contains(letter);
    let (mut groups, mut named) = (Vec::new(), None);
    if text.contains('(') {
        for part in text.split_inclusive(['(', ')']) {
            match part.strip_suffix('(').and_then(name) {
                Some(name) => named = (name != "and").then(|| name.to_owned()),
                None => groups.push((
                    named.take(),
                    part.trim_end_matches(['(', ')'])
                        .trim_matches(is_separator)
                        .to_owned(),
                )),
            }
        }
    } else {
        let tight = Vec::from_iter(text.split(',').map(str::trim)).join(",");
        let parts = tight.split(|letter: char| letter.is_whitespace() || letter == ';');
        groups.extend(parts.map(|part| (None, part.to_owned())));
    }
    groups.retain(|(_, part)| !part.is_empty());
    groups
}

pub(super) fn groups(text: &str) -> Vec<String> {
    named_groups(text)
        .into_iter()
        .map(|(_, part)| part)
        .collect()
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

/// The points of a flag that takes a list of them, and any name that each was given.
#[derive(Clone, Debug)]
pub(super) struct Points<P = Exact>(pub Vec<P>, Vec<Option<String>>);

impl<P> Points<P> {
    pub fn read(text: &str, point: impl Fn(&str) -> Result<P>) -> Result<Self> {
        let names = named_groups(text).into_iter().map(|(name, _)| name);
        Ok(Self(list(text, point)?, names.collect()))
    }

    pub fn given_name(&self, index: usize) -> Option<String> {
        self.1.get(index).cloned().flatten()
    }

    /// Those without one are A to Z by their places, then A1 to Z1, and so on.
    pub fn name(&self, index: usize) -> String {
        let letter = char::from(b'A' + (index % 26) as u8);
        self.given_name(index).unwrap_or_else(|| match index / 26 {
            0 => letter.into(),
            round => format!("{letter}{round}"),
        })
    }

    /// `A'(4, 4), B'(6, 6)`, if the points were given names.
    pub fn name_images(&self, images: &[impl std::fmt::Display]) -> Option<String> {
        let each = (images.iter().enumerate())
            .map(|(index, image)| format!("{}'{image}", self.name(index)));
        self.1
            .iter()
            .any(Option::is_some)
            .then(|| Vec::from_iter(each).join(", "))
    }
}

impl FromStr for Points {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text, point)
    }
}

impl FromStr for Points<Exact3> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::read(text, point3)
    }
}

/// Groups with the same count of numbers: points of any dimension, colours, or a matrix's rows.
pub(super) type Rows = Points<Vec<Number>>;

impl Rows {
    pub fn points<P: Vector<Number>>(&self) -> Result<Vec<P>> {
        let (found, form) = (self.0[0].len(), &"X,Y,Z"[..2 * P::AXES - 1]);
        require!(
            found == P::AXES,
            "a point has {found} number(s), but here it takes {}: {form}",
            P::AXES
        );
        Ok(self
            .0
            .iter()
            .map(|row| P::from_axes(|axis| row[axis]))
            .collect())
    }
}

impl FromStr for Rows {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let rows = Self::read(text, numbers)?;
        require!(
            rows.0.iter().all(|row| row.len() == rows.0[0].len()),
            "each of these must have as many numbers as the first"
        );
        Ok(rows)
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
