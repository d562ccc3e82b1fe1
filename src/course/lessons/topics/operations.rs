//! The small language of `trace transform`: `rotate 90 about 5,4 then scale 2`.

use crate::base::error::require;
use crate::course::lessons::input::{self, Equation, Exact, Exact3};
use crate::course::textbook::transform::{self, Transform, Transform3};
use crate::course::textbook::{Number, Point, Point3, Scalar, Steps};
use crate::{Error, Result};

/// Each verb, the keywords that may follow it, and how to write it.
const VERBS: [(&str, &[&str], &str); 8] = [
    ("translate", &[], "translate X,Y[,Z]"),
    ("scale", &["about"], "scale S|X,Y[,Z] [about POINT]"),
    (
        "rotate",
        &["about", "axis"],
        "rotate DEGREES [about POINT] [axis x|y|z|X,Y,Z]",
    ),
    (
        "reflect",
        &["in", "through"],
        "reflect in EQUATION|POINT, or reflect through POINT POINT [POINT]",
    ),
    (
        "shear",
        &["about"],
        "shear XY,YX|XY,XZ,YX,YZ,ZX,ZY [about POINT]",
    ),
    ("align", &["with"], "align VECTOR [with VECTOR]"),
    (
        "frame",
        &["axes"],
        "frame ORIGIN axes VECTOR VECTOR [VECTOR]",
    ),
    (
        "camera",
        &["target", "up"],
        "camera EYE [target POINT] [up VECTOR]",
    ),
];

pub(super) fn help() -> String {
    let forms = VERBS.map(|(_, _, form)| format!("  {form}\n")).concat();
    format!(
        "Operations, applied in the order written:\n{forms}
Examples (quote an operation that has a minus sign):
  rasterlab trace transform rotate 90 about 5,4 --points \"5,5 7,3 3,3\"
  rasterlab trace transform \"translate -1,-1\" \"scale 2\" \"reflect in y=3x+4\""
    )
}

pub(super) struct Operation {
    verb: &'static str,
    form: &'static str,
    /// The text after each keyword; first, that after the verb.
    clauses: Vec<(&'static str, String)>,
}

pub(super) fn parse(text: &str) -> Result<Vec<Operation>> {
    let mut operations: Vec<Operation> = Vec::new();
    let mut keywords: &[&str] = &[];
    for word in text.split_whitespace().filter(|&word| word != "then") {
        if let Some(&(verb, allowed, form)) = VERBS.iter().find(|(verb, ..)| *verb == word) {
            keywords = allowed;
            operations.push(Operation {
                verb,
                form,
                clauses: vec![(verb, String::new())],
            });
            continue;
        }
        let Some(operation) = operations.last_mut() else {
            let verbs = VERBS.map(|(verb, ..)| verb).join(", ");
            return Err(Error::Invalid(format!(
                "unknown operation {word:?}; choose from {verbs}"
            )));
        };
        if let Some(&keyword) = keywords.iter().find(|&&keyword| keyword == word) {
            require!(
                operation.clause(keyword).is_none(),
                "`{}` has `{keyword}` twice",
                operation.verb
            );
            operation.clauses.push((keyword, String::new()));
        } else if let Some((_, clause)) = operation.clauses.last_mut() {
            clause.extend([" ", word]);
        }
    }
    require!(
        !operations.is_empty(),
        "there is no operation; write one like `rotate 45`"
    );
    Ok(operations)
}

impl std::fmt::Display for Operation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let clauses = self
            .clauses
            .iter()
            .map(|(keyword, text)| format!("{keyword}{text}"));
        f.write_str(&clauses.collect::<Vec<_>>().join(" "))
    }
}

impl Operation {
    fn clause(&self, keyword: &str) -> Option<&str> {
        let found = self.clauses.iter().find(|(name, _)| *name == keyword);
        found.map(|(_, text)| text.trim())
    }

    fn argument(&self) -> &str {
        self.clauses[0].1.trim()
    }

    /// Whether anything in it has a third dimension.
    pub fn is_in_space(&self) -> bool {
        let is_spatial = |(keyword, text): &(&str, String)| {
            let has_three = |group: &String| group.matches(',').count() >= 2;
            *keyword == "axis"
                || text.contains('=') && text.contains('z')
                || input::groups(text).iter().any(has_three)
        };
        matches!(self.verb, "align" | "camera") || self.clauses.iter().any(is_spatial)
    }

    /// Two points of the mirror, if this is a reflection of the plane in a line.
    pub fn mirror_line(&self) -> Result<Option<[Exact; 2]>> {
        match (self.clause("in"), self.clause("through")) {
            (Some(text), None) if text.contains('=') => {
                let line: Equation = text.parse()?;
                let along = Point::new(line.normal.y, -line.normal.x);
                let along = if along.x < Number::ZERO {
                    -along
                } else {
                    along
                };
                Ok(Some([line.intercept().xy(), line.intercept().xy() + along]))
            }
            (None, Some(text)) => several(text, input::point).map(Some),
            _ => Ok(None),
        }
    }

    /// The point that it holds still, if it names one.
    pub fn pivot(&self) -> Option<Exact> {
        input::point(self.clause("about").or(self.clause("in"))?).ok()
    }

    pub fn in_plane(&self, trace: &mut Steps) -> Result<Transform<Number>> {
        self.explained(|| {
            let (text, about) = (
                self.argument(),
                self.clause("about").map_or(Ok(Point::ZERO), input::point)?,
            );
            Ok(match self.verb {
                "translate" => transform::translate(input::point(text)?, trace),
                "scale" => transform::scale(factors(text)?.into(), about, trace),
                "rotate" => transform::rotate(input::number(text)?, about, trace),
                "shear" => transform::shear(input::point(text)?, about, trace),
                "frame" => transform::frame(
                    input::point(text)?,
                    several(self.needs("axes")?, input::point)?,
                    trace,
                )?,
                _ => {
                    self.check_mirror()?;
                    match self.mirror_line()? {
                        Some([a, b]) => transform::reflect(a, b, trace)?,
                        None => transform::scale(
                            [-Number::ONE; 2].into(),
                            input::point(self.needs("in")?)?,
                            trace,
                        ),
                    }
                }
            })
        })
    }

    pub fn in_space(&self, trace: &mut Steps) -> Result<Transform3<Number>> {
        self.explained(|| {
            let or = |keyword, default| vector(self.clause(keyword).unwrap_or(default));
            let (text, about) = (self.argument(), or("about", "0,0,0")?);
            match self.verb {
                "translate" => Ok(transform::translate_3d(input::point3(text)?, trace)),
                "scale" => Ok(transform::scale_3d(factors(text)?.into(), about, trace)),
                "rotate" => {
                    transform::rotate_3d(input::number(text)?, or("axis", "z")?, about, trace)
                }
                "shear" => Ok(transform::shear_3d(
                    input::exactly(text, "a shear of space")?,
                    about,
                    trace,
                )),
                "align" => transform::align(vector(text)?, or("with", "z")?, trace),
                "frame" => transform::frame_3d(
                    input::point3(text)?,
                    several(self.needs("axes")?, vector)?,
                    trace,
                ),
                "camera" => transform::camera_to_world(
                    input::point3(text)?,
                    or("target", "0,0,0")?,
                    or("up", "y")?,
                    trace,
                ),
                _ => self.reflect_space(trace),
            }
        })
    }

    fn reflect_space(&self, trace: &mut Steps) -> Result<Transform3<Number>> {
        self.check_mirror()?;
        match self.clause("in") {
            Some(text) if text.contains('=') => {
                let plane: Equation = text.parse()?;
                transform::reflect_3d(plane.normal, plane.intercept(), trace)
            }
            Some(text) => Ok(transform::scale_3d(
                [-Number::ONE; 3].into(),
                input::point3(text)?,
                trace,
            )),
            None => {
                let [a, b, c] = several(self.needs("through")?, input::point3)?;
                let normal = (b - a).cross(c - a);
                require!(
                    normal != Point3::ZERO,
                    "the three points are in a line, and fix no plane"
                );
                transform::reflect_3d(normal, a, trace)
            }
        }
    }

    fn check_mirror(&self) -> Result<()> {
        require!(
            self.argument().is_empty() && self.clauses.len() == 2,
            "it needs one of `in` and `through`"
        );
        Ok(())
    }

    fn needs(&self, keyword: &str) -> Result<&str> {
        self.clause(keyword)
            .ok_or_else(|| Error::Invalid(format!("it needs `{keyword}`")))
    }

    /// Says which operation an error is in, and how to write it.
    fn explained<M>(&self, work: impl FnOnce() -> Result<M>) -> Result<M> {
        work()
            .map_err(|cause| Error::Invalid(format!("in `{self}`: {cause}\nusage: {}", self.form)))
    }
}

/// `X,Y,Z`, or an axis such as `z` or `-y`.
fn vector(text: &str) -> Result<Exact3> {
    let sign = if text.starts_with(['-', '−']) {
        -Number::ONE
    } else {
        Number::ONE
    };
    let name = text.trim_start_matches(['+', '-', '−']);
    match ["x", "y", "z"].iter().position(|&axis| axis == name) {
        Some(axis) => {
            Ok(std::array::from_fn(|other| if other == axis { sign } else { Number::ZERO }).into())
        }
        None => input::point3(text),
    }
}

/// A factor for each axis, or one for all.
fn factors<const N: usize>(text: &str) -> Result<[Number; N]> {
    match input::numbers(text)?[..] {
        [all] => Ok([all; N]),
        _ => input::exactly(text, "a scaling here"),
    }
}

fn several<P, const N: usize>(text: &str, read: fn(&str) -> Result<P>) -> Result<[P; N]> {
    let wrong = |found: Vec<P>| {
        Error::Invalid(format!(
            "{text:?} has {} point(s), but this takes {N}",
            found.len()
        ))
    };
    input::list(text, read)?.try_into().map_err(wrong)
}
