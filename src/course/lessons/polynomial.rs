//! Polynomials in one variable, exactly: as typed, as printed, and through given values.

use std::str::FromStr;

use super::input;
use crate::course::textbook::{Number, Scalar, sum_of_terms};
use crate::{Error, Result};

/// Beyond this the factors outgrow both exact fractions and a reader.
pub(super) const MAX_DEGREE: usize = 12;

/// The factors of 1, t, t² and so on.
#[derive(Clone, Debug)]
pub(super) struct Polynomial(pub Vec<Number>);

impl Polynomial {
    /// The one of least degree through each (t, value), by Lagrange's formula.
    pub fn through(samples: &[(Number, Number)]) -> Self {
        let term = |&(own, value): &(Number, Number)| {
            let others = samples.iter().filter(|(t, _)| *t != own);
            others.fold(Self(vec![value]), |product, &(t, _)| {
                product.times(&Self(vec![-t / (own - t), Number::ONE / (own - t)]))
            })
        };
        samples
            .iter()
            .map(term)
            .fold(Self(Vec::new()), |sum, term| sum.plus(&term))
    }

    pub fn factor(&self, power: usize) -> Number {
        self.0.get(power).copied().unwrap_or(Number::ZERO)
    }

    pub fn plus(&self, other: &Self) -> Self {
        let powers = 0..self.0.len().max(other.0.len());
        Self(
            powers
                .map(|power| self.factor(power) + other.factor(power))
                .collect(),
        )
    }

    pub fn times(&self, other: &Self) -> Self {
        let factor = |power: usize| {
            (0..=power).fold(Number::ZERO, |sum, k| {
                sum + self.factor(k) * other.factor(power - k)
            })
        };
        Self(
            (0..(self.0.len() + other.0.len()).saturating_sub(1))
                .map(factor)
                .collect(),
        )
    }

    pub fn derivative(&self) -> Self {
        Self(
            (1..)
                .zip(self.0.iter().skip(1))
                .map(|(power, &factor)| factor * power.into())
                .collect(),
        )
    }

    pub fn at(&self, t: Number) -> Number {
        self.0
            .iter()
            .rfold(Number::ZERO, |sum, &factor| sum * t + factor)
    }

    /// With the highest power first: `2t³ - 3t² + 1`.
    pub fn spell(&self, variable: char) -> String {
        let terms = self.0.iter().enumerate().rev();
        sum_of_terms(terms.map(|(exponent, &factor)| (factor, power(variable, exponent))))
    }
}

const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// `t³`, `t`, or nothing for the power 0.
pub(super) fn power(variable: char, exponent: usize) -> String {
    match exponent {
        0 => String::new(),
        1 => variable.into(),
        2 | 3 => format!("{variable}{}", RAISED[exponent]),
        _ => format!("{variable}^{exponent}"),
    }
}

/// Reads `t^2 - 2t + 1`, `3u(1 - u)²` or `t/2`.
impl FromStr for Polynomial {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut plain = text
            .to_lowercase()
            .replace(['−', '–'], "-")
            .replace("**", "^")
            .replace(['·', '×'], "*");
        for (digit, raised) in RAISED.into_iter().enumerate() {
            plain = plain.replace(raised, &format!("^{digit}"));
        }
        plain.retain(|letter| !letter.is_whitespace());
        let mut reader = Reader(&plain);
        // The length bounds how deep brackets nest.
        let whole = (plain.len() <= 500).then(|| reader.sum()).flatten();
        whole.filter(|_| reader.0.is_empty()).ok_or_else(|| {
            Error::Invalid(format!(
                "{:?} is not a polynomial in t of degree {MAX_DEGREE} or less; write it like t^2-2t+1",
                text.trim()
            ))
        })
    }
}

/// The text that is left.
struct Reader<'a>(&'a str);

impl Reader<'_> {
    fn take(&mut self, letters: &[char]) -> bool {
        self.0
            .strip_prefix(letters)
            .map(|rest| self.0 = rest)
            .is_some()
    }

    fn sum(&mut self) -> Option<Polynomial> {
        let mut sum = Polynomial(Vec::new());
        while sum.0.is_empty() || self.0.starts_with(['+', '-']) {
            let is_negative = !self.take(&['+']) && self.take(&['-']);
            let sign = Polynomial(vec![Number::from(if is_negative { -1 } else { 1 })]);
            sum = sum.plus(&self.product()?.times(&sign));
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<Polynomial> {
        let mut product = self.power()?;
        while product.0.len() <= MAX_DEGREE + 1 {
            if self.take(&['/']) {
                let divisor = self
                    .power()
                    .filter(|by| by.0.len() == 1 && by.0[0] != Number::ZERO)?;
                product = product.times(&Polynomial(vec![Number::ONE / divisor.0[0]]));
            } else if self.take(&['*']) || self.0.starts_with(['(', 't', 'u', 's']) {
                product = product.times(&self.power()?);
            } else {
                return Some(product);
            }
        }
        None
    }

    fn power(&mut self) -> Option<Polynomial> {
        let base = if self.take(&['t', 'u', 's']) {
            Polynomial(vec![Number::ZERO, Number::ONE])
        } else if self.take(&['(']) {
            self.sum().filter(|_| self.take(&[')']))?
        } else {
            Polynomial(vec![self.number()?])
        };
        let exponent = if self.take(&['^']) {
            self.number()?.to_integer()?
        } else {
            1
        };
        let is_small = (0..=MAX_DEGREE as i128).contains(&exponent);
        is_small.then(|| {
            (0..exponent).fold(Polynomial(vec![Number::ONE]), |product, _| {
                product.times(&base)
            })
        })
    }

    fn number(&mut self) -> Option<Number> {
        let rest = self
            .0
            .trim_start_matches(|letter: char| letter.is_ascii_digit() || letter == '.');
        let digits = &self.0[..self.0.len() - rest.len()];
        self.0 = rest;
        input::number(digits).ok()
    }
}
