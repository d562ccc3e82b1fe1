//! Numbers as a student would write them: 47/9, 2√2, or else 0.9397.

use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::str::FromStr;

use num_rational::Ratio;
use num_traits::{CheckedAdd, CheckedMul, Zero};

use super::Scalar;
use crate::base::error::require;
use crate::{Error, Result};

/// The largest number kept under a root sign; anything larger is no help to a reader.
const MAX_RADICAND: i128 = 1_000_000;
/// A sum of approximate numbers that is this small beside its terms is only rounding error.
const CANCELLED: f64 = 1e-13;

/// A number that stays exact for as long as it can be written as a fraction times a square root.
///
/// A result with no such form (√2 + 1, sin 20°), or whose fraction outgrows 126 bits, carries on
/// as an `f64`. Arithmetic never panics: division by zero gives an infinity or NaN.
///
/// `{}` prints the exact form where there is one, and `{:#}` always prints decimals.
///
/// ```
/// use rasterlab::textbook::{Number, Scalar};
///
/// let third: Number = "1/3".parse()?;
/// assert_eq!((third + "0.5".parse()?).to_string(), "5/6");
/// assert_eq!(Number::from(8).sqrt().to_string(), "2√2");
/// assert_eq!(format!("{third:#}"), "0.3333");
/// # Ok::<(), rasterlab::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Number(Form);

#[derive(Clone, Copy, Debug)]
enum Form {
    /// A fraction times the root of a square-free number, which is 1 for a plain fraction.
    Exact(Ratio<i128>, u32),
    Approximate(f64),
}

use Form::{Approximate, Exact};

impl Number {
    /// `numerator / denominator`.
    pub(crate) fn fraction(numerator: i128, denominator: i128) -> Self {
        Self::integer(numerator) / Self::integer(denominator)
    }

    pub(crate) fn integer(value: i128) -> Self {
        Self::exact(Ratio::from_integer(value), 1).unwrap_or(Self(Approximate(value as f64)))
    }

    /// Keeps clear of `i128::MIN`, which cannot be negated.
    fn exact(ratio: Ratio<i128>, radicand: i128) -> Option<Self> {
        let radicand = if ratio.is_zero() { 1 } else { radicand };
        let fits = ratio.numer().unsigned_abs() < 1 << 126 && radicand <= MAX_RADICAND;
        fits.then_some(Self(Exact(ratio, radicand as u32)))
    }

    /// Whether nothing has been rounded away.
    pub fn is_exact(self) -> bool {
        matches!(self.0, Exact(..))
    }

    /// The value, if it is exactly a whole number.
    pub fn to_integer(self) -> Option<i128> {
        match self.0 {
            Exact(ratio, 1) if ratio.is_integer() => Some(*ratio.numer()),
            _ => None,
        }
    }

    fn exact_sum(self, other: Self) -> Option<Self> {
        if let (Some(a), Some(b)) = (self.to_integer(), other.to_integer()) {
            return Some(Self::integer(a + b));
        }
        match (self.0, other.0) {
            (Exact(a, _), _) if a.is_zero() => Some(other),
            (_, Exact(b, _)) if b.is_zero() => Some(self),
            (Exact(a, m), Exact(b, n)) if m == n => Self::exact(a.checked_add(&b)?, m.into()),
            _ => None,
        }
    }

    fn exact_product(self, other: Self) -> Option<Self> {
        if let (Some(a), Some(b)) = (self.to_integer(), other.to_integer()) {
            return a.checked_mul(b).map(Self::integer);
        }
        match (self.0, other.0) {
            (Exact(a, m), Exact(b, n)) if m == 1 || n == 1 => {
                Self::exact(a.checked_mul(&b)?, m.max(n).into())
            }
            (Exact(a, m), Exact(b, n)) => {
                // A factor that both radicands have comes out from under the root.
                let unshared = Ratio::new(i128::from(m), i128::from(n));
                let shared = Ratio::from_integer(i128::from(m) / unshared.numer());
                let ratio = a.checked_mul(&b)?.checked_mul(&shared)?;
                Self::exact(ratio, unshared.numer() * unshared.denom())
            }
            (Exact(zero, _), Approximate(x)) | (Approximate(x), Exact(zero, _)) => {
                (zero.is_zero() && x.is_finite()).then_some(Self::ZERO)
            }
            _ => None,
        }
    }

    fn exact_reciprocal(self) -> Option<Self> {
        let Exact(ratio, radicand) = self.0 else {
            return None;
        };
        let scaled = ratio.checked_mul(&Ratio::from_integer(radicand.into()))?;
        let fits = !scaled.is_zero() && *scaled.numer() != i128::MIN;
        Self::exact(fits.then(|| scaled.recip())?, radicand.into())
    }

    fn exact_root(self) -> Option<Self> {
        let Exact(ratio, 1) = self.0 else {
            return None;
        };
        // √(n/d) = √(nd)/d
        let (top, top_rest) = split_square(*ratio.numer())?;
        let (bottom, bottom_rest) = split_square(*ratio.denom())?;
        Self::exact(
            Ratio::new(top, bottom * bottom_rest),
            top_rest * bottom_rest,
        )
    }
}

/// Writes `value` as `root² × rest` with a square-free rest, where that is quick.
fn split_square(value: i128) -> Option<(i128, i128)> {
    let root = value.checked_isqrt()?;
    if root * root == value {
        return Some((root, 1));
    }
    let small = i32::try_from(value)
        .ok()
        .filter(|_| value <= MAX_RADICAND)?;
    let root = (1..=root as i32).rfind(|root| small % (root * root) == 0)?;
    Some((root.into(), (small / (root * root)).into()))
}

impl Scalar for Number {
    const ZERO: Self = Self(Exact(Ratio::new_raw(0, 1), 1));
    const ONE: Self = Self(Exact(Ratio::new_raw(1, 1), 1));

    fn to_f64(self) -> f64 {
        match self.0 {
            Exact(ratio, radicand) => {
                *ratio.numer() as f64 / *ratio.denom() as f64 * f64::from(radicand).sqrt()
            }
            Approximate(value) => value,
        }
    }

    fn from_f64(value: f64) -> Self {
        Self(Approximate(value))
    }

    fn sqrt(self) -> Self {
        self.exact_root()
            .unwrap_or_else(|| self.to_f64().sqrt().into())
    }

    fn ceiling(self) -> i32 {
        match self.0 {
            Exact(ratio, 1) => {
                let floor = ratio.numer().div_euclid(*ratio.denom());
                let ceiling = floor + i128::from(!ratio.is_integer());
                ceiling.clamp(i32::MIN.into(), i32::MAX.into()) as i32
            }
            _ => self.to_f64().ceiling(),
        }
    }
}

impl From<i32> for Number {
    fn from(value: i32) -> Self {
        Self::integer(value.into())
    }
}

/// The result counts as approximate.
impl From<f64> for Number {
    fn from(value: f64) -> Self {
        Self::from_f64(value)
    }
}

impl Add for Number {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        self.exact_sum(other).unwrap_or_else(|| {
            let (a, b) = (self.to_f64(), other.to_f64());
            let cancelled = (a + b).abs() < CANCELLED * a.abs();
            Self::from(if cancelled { 0.0 } else { a + b })
        })
    }
}

impl Sub for Number {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for Number {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        self.exact_product(other)
            .unwrap_or_else(|| Self::from(self.to_f64() * other.to_f64()))
    }
}

impl Div for Number {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        other
            .exact_reciprocal()
            .and_then(|reciprocal| self.exact_product(reciprocal))
            .unwrap_or_else(|| Self::from(self.to_f64() / other.to_f64()))
    }
}

impl Neg for Number {
    type Output = Self;

    fn neg(self) -> Self {
        Self(match self.0 {
            Exact(ratio, radicand) => Exact(-ratio, radicand),
            Approximate(value) => Approximate(-value),
        })
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.partial_cmp(other) == Some(Ordering::Equal)
    }
}

impl PartialOrd for Number {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        match (self.0, other.0) {
            (Exact(a, m), Exact(b, n)) if m == n => Some(a.cmp(&b)),
            _ => self.to_f64().partial_cmp(&other.to_f64()),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(integer) = self.to_integer() {
            return write!(f, "{integer}");
        }
        let Exact(ratio, radicand) = self.0 else {
            return write_decimal(f, self.to_f64());
        };
        if f.alternate() {
            return write_decimal(f, self.to_f64());
        }
        match (*ratio.numer(), radicand) {
            (numerator, 1) => write!(f, "{numerator}")?,
            (1, _) => write!(f, "√{radicand}")?,
            (-1, _) => write!(f, "-√{radicand}")?,
            (numerator, _) => write!(f, "{numerator}√{radicand}")?,
        }
        match ratio.denom() {
            1 => Ok(()),
            denominator => write!(f, "/{denominator}"),
        }
    }
}

/// Four places without trailing zeros, or an exponent where that would hide the size.
fn write_decimal(f: &mut fmt::Formatter<'_>, value: f64) -> fmt::Result {
    if value == 0.0 {
        f.write_str("0")
    } else if (1e-4..1e15).contains(&value.abs()) {
        // Formatting would round halves to even; by hand they go away from zero.
        let rounded = value.trunc() + (value.fract() * 1e4).round() / 1e4;
        let text = format!("{rounded:.4}");
        f.write_str(text.trim_end_matches('0').trim_end_matches('.'))
    } else {
        write!(f, "{value:.3e}")
    }
}

/// Reads `12`, `-0.25`, `3/4` or `2.5e-3` exactly. A typographic minus is a minus.
impl FromStr for Number {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let plain = text.replace(['−', '–'], "-");
        let (top, bottom) = plain.split_once('/').unwrap_or((&plain, "1"));
        let (Some(top), Some(bottom)) = (decimal(top.trim()), decimal(bottom.trim())) else {
            return Err(Error::Invalid(format!(
                "{text:?} is not a number; write it like 12, -0.25 or 3/4"
            )));
        };
        require!(bottom != Self::ZERO, "{text:?} divides by zero");
        let value = top / bottom;
        require!(value.to_f64().is_finite(), "{text:?} is too large");
        Ok(value)
    }
}

fn decimal(text: &str) -> Option<Number> {
    let has_digit = text.contains(|c: char| c.is_ascii_digit());
    let approximate: f64 = text.parse().ok().filter(|_| has_digit)?;
    let exact = || {
        let (digits, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let (whole, places) = digits.split_once('.').unwrap_or((digits, ""));
        let digits = Number::integer(format!("{whole}{places}").parse().ok()?);
        let shift = i32::from(exponent.parse::<i16>().ok()?) - i32::try_from(places.len()).ok()?;
        let scale = Number::integer(10i128.checked_pow(shift.unsigned_abs())?);
        Some(if shift < 0 {
            digits / scale
        } else {
            digits * scale
        })
    };
    Some(exact().unwrap_or(approximate.into()))
}
