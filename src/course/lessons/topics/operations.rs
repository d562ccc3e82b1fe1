//! The small language of `trace transform`: `rotate 90 about 5,4 then scale 2`.

use super::wording::{by_axis, named_place, plain_words};
use crate::base::error::require;
use crate::course::lessons::input::{self, Equation, Exact, Exact3};
use crate::course::textbook::transform::{self, Transform, Transform3, ViewSpace};
use crate::course::textbook::{Number, Point, Point3, Scalar, Steps};
use crate::{Error, Result};

/// Each verb, the keywords that may follow it, and how to write it.
const VERBS: [(&str, &[&str], &str); 8] = [
    ("translate", &[], "translate X,Y[,Z]"),
    ("scale", &["about"], "scale S|X,Y[,Z] [about POINT]"),
    (
        "rotate",
        &["about", "axis", "through", "clockwise", "counterclockwise"],
        "rotate ANGLE [clockwise] [about POINT] [axis x|y|z|X,Y,Z]",
    ),
    (
        "reflect",
        &["in", "through"],
        "reflect in EQUATION|x-axis|xy-plane|POINT, or reflect through POINT POINT [POINT]",
    ),
    (
        "shear",
        &["about"],
        "shear XY,YX|XY,XZ,YX,YZ,ZX,ZY [about POINT]",
    ),
    (
        "align",
        &["with"],
        "align VECTOR [with VECTOR], or align P1 P2 [P3]: P1P2 onto z, P3 into the yz plane",
    ),
    (
        "frame",
        &["axes"],
        "frame ORIGIN axes VECTOR VECTOR [VECTOR]",
    ),
    (
        "camera",
        &["target", "up", "looking", "right-handed"],
        "camera EYE [target POINT] [up VECTOR] [looking -z|+z [right-handed]]",
    ),
];

pub(super) fn help() -> String {
    let forms = VERBS.map(|(_, _, form)| format!("  {form}\n")).concat();
    format!(
        "Operations, applied in the order written:\n{forms}
`about` and `target` are the origin unless given, `axis` and `with` are z, and `up` is y. A shear's
XY is what x gains for each unit of y. `camera` goes from view space to the world; looking along
+z, its axes are left-handed. Everyday wordings work too.

Examples (quote an operation that has a minus sign):
  rasterlab trace transform rotate 90 about 5,4 --points \"5,5 7,3 3,3\"
  rasterlab trace transform \"translate -1,-1\" \"scale 2\" \"reflect in y=3x+4\"
  rasterlab trace transform \"rotate 45° clockwise, reflect about x-axis\" --points \"A(0,0), B(1,1)\""
    )
}

#[derive(Clone)]
pub(super) struct Operation {
    typed: Vec<String>,
    verb: &'static str,
    form: &'static str,
    /// The text after each keyword; first, that after the verb.
    clauses: Vec<(&'static str, String)>,
}

pub(super) fn parse(text: &str) -> Result<Vec<Operation>> {
    let mut operations: Vec<Operation> = Vec::new();
    let mut keywords: &[&str] = &[];
    for typed in text.split_whitespace() {
        for word in plain_words(typed, operations.last().map_or("", |last| last.verb)) {
            if let Some(&(verb, allowed, form)) = VERBS.iter().find(|(verb, ..)| *verb == word) {
                keywords = allowed;
                operations.push(Operation {
                    typed: Vec::new(),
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
                clause.extend([" ", &word]);
            }
        }
        if let Some(operation) = operations.last_mut() {
            operation.typed.push(typed.into());
        }
    }
    operations.iter_mut().for_each(Operation::tidy);
    require!(
        !operations.is_empty(),
        "there is no operation; write one like `rotate 45`"
    );
    Ok(operations)
}

impl std::fmt::Display for Operation {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.typed.join(" ").trim_end_matches([',', ';']))
    }
}

impl Operation {
    /// Puts what was said in a roundabout way under the keyword that it belongs to.
    fn tidy(&mut self) {
        let joins = ["then", "and", "followed", "by", "a"];
        while self
            .typed
            .pop_if(|word| joins.contains(&&*word.to_lowercase()))
            .is_some()
        {}
        for (_, text) in &mut self.clauses {
            *text = text.trim().trim_end_matches([',', ';']).into();
        }
        let is_axis = |text: &str| ["x", "y", "z"].contains(&text);
        let (has_amount, has_axis) = (
            !self.argument().is_empty(),
            self.clause("axis").is_some_and(|text| !text.is_empty()),
        );
        let (verb, mut amount) = (self.verb, None);
        for (keyword, text) in &mut self.clauses {
            match (verb, *keyword) {
                // `rotate through 45`, `rotate clockwise 45`
                ("rotate", "through" | "clockwise" | "counterclockwise")
                    if !has_amount && !text.is_empty() && amount.is_none() =>
                {
                    amount = Some(std::mem::take(text));
                }
                ("rotate", "about") if is_axis(text) && !has_axis => *keyword = "axis",
                ("rotate", "through") if !text.is_empty() => *keyword = "about",
                ("reflect", "reflect") if !text.is_empty() => amount = Some(std::mem::take(text)),
                ("reflect", "through")
                    if text.contains('=')
                        || input::groups(text).len() == 1
                        || text.ends_with("axis") =>
                {
                    *keyword = "in"
                }
                _ => {}
            }
        }
        match amount {
            Some(text) if verb == "reflect" => self.clauses.push(("in", text)),
            Some(text) => self.clauses[0].1 = text,
            None => {}
        }
        // `about x axis` and `about axis 1,1,1` leave a keyword with nothing after it.
        let has_vector = self
            .clauses
            .iter()
            .any(|(keyword, text)| *keyword == "axis" && !text.is_empty());
        self.clauses.retain(|(keyword, text)| {
            !(has_vector && ["axis", "about"].contains(keyword) && text.is_empty())
        });
    }

    /// The same, turning the other way.
    pub fn reversed(mut self) -> Self {
        if self.clause("clockwise").is_some() {
            self.clauses.retain(|(keyword, _)| *keyword != "clockwise");
        } else if self.verb == "rotate" {
            self.clauses.push(("clockwise", String::new()));
        }
        self
    }

    /// The same, about the origin.
    pub fn unpivoted(mut self) -> Self {
        self.clauses.retain(|(keyword, _)| *keyword != "about");
        self
    }

    fn angle(&self) -> Result<Number> {
        let senses = ["clockwise", "counterclockwise"].map(|sense| self.clause(sense));
        require!(
            senses.iter().flatten().all(|rest| rest.is_empty()),
            "it has two angles"
        );
        Ok(input::angle(self.argument())? * Number::from(if senses[0].is_some() { -1 } else { 1 }))
    }

    /// The point after a keyword, or else the origin.
    fn point<const N: usize>(&self, keyword: &str) -> Result<[Number; N]> {
        let text = named_place(self.clause(keyword).unwrap_or("origin"), N);
        // A shear's reference line, such as y = -1, stands for any point of it.
        if self.verb == "shear"
            && let Some(point) = by_axis(text, Number::ZERO)?
        {
            return Ok(point);
        }
        input::exactly(text, &"X,Y,Z"[..2 * N - 1])
    }

    /// The numbers after the verb, which may name their axes.
    fn amounts<const N: usize>(&self) -> Result<[Number; N]> {
        let (text, is_scale) = (self.argument(), self.verb == "scale");
        match by_axis(text, Number::from(i32::from(is_scale)))? {
            Some(amounts) => Ok(amounts),
            None if is_scale && let [all] = input::numbers(text)?[..] => Ok([all; N]),
            None => input::exactly(text, &"X,Y,Z"[..2 * N - 1]),
        }
    }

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
                || text
                    .split([' ', ','])
                    .any(|word| ["xy", "yx"].contains(&word))
                || text.contains('z')
                || input::groups(text).iter().any(has_three)
        };
        matches!(self.verb, "align" | "camera") || self.clauses.iter().any(is_spatial)
    }

    /// Two points of the mirror, if this is a reflection of the plane in a line.
    pub fn mirror_line(&self) -> Result<Option<[Exact; 2]>> {
        if self.verb != "reflect" {
            return Ok(None);
        }
        match (
            self.clause("in").map(|text| named_place(text, 2)),
            self.clause("through"),
        ) {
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
            let (text, about) = (self.argument(), self.point("about")?.into());
            Ok(match self.verb {
                "translate" => transform::translate(self.amounts()?.into(), trace),
                "scale" => transform::scale(self.amounts()?.into(), about, trace),
                "rotate" => transform::rotate(self.angle()?, about, trace),
                "shear" => transform::shear(self.amounts()?.into(), about, trace),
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
                            self.point("in")?.into(),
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
            let (text, about) = (self.argument(), self.point("about")?.into());
            match self.verb {
                "translate" => Ok(transform::translate_3d(self.amounts()?.into(), trace)),
                "scale" => Ok(transform::scale_3d(self.amounts()?.into(), about, trace)),
                "rotate" => transform::rotate_3d(self.angle()?, or("axis", "z")?, about, trace),
                "shear" => Ok(transform::shear_3d(
                    input::exactly(text, "a shear of space")?,
                    about,
                    trace,
                )),
                "align"
                    if let Ok([p1, p2, rest @ ..]) =
                        input::list(text, input::point3).as_deref() =>
                {
                    require!(
                        rest.len() <= 1 && or("with", "z")? == vector("z")?,
                        "two or three points are aligned with z"
                    );
                    transform::align_points([*p1, *p2], rest.first().copied(), trace)
                }
                "align" => transform::align(vector(text)?, or("with", "z")?, trace),
                "frame" => transform::frame_3d(
                    input::point3(text)?,
                    several(self.needs("axes")?, vector)?,
                    trace,
                ),
                "camera" => {
                    let space = match (self.clause("looking"), self.clause("right-handed")) {
                        (None | Some("-z" | "−z"), _) => ViewSpace::Backward,
                        (Some("+z" | "z"), None) => ViewSpace::ForwardLeftHanded,
                        (Some("+z" | "z"), Some(_)) => ViewSpace::ForwardRightHanded,
                        _ => return Err(Error::Invalid("it looks along -z or +z".into())),
                    };
                    let target = or("target", "0,0,0")?;
                    transform::camera([input::point3(text)?, target, or("up", "y")?], space, trace)
                }
                _ => self.reflect_space(trace),
            }
        })
    }

    fn reflect_space(&self, trace: &mut Steps) -> Result<Transform3<Number>> {
        self.check_mirror()?;
        match self.clause("in").map(|text| named_place(text, 3)) {
            // To reflect in a line of space is to turn half way round it.
            Some(text) if let Some(axis) = text.strip_suffix("axis") => {
                transform::rotate_3d(180.into(), vector(axis.trim())?, Point3::ZERO, trace)
            }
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
    let name = text
        .trim_end_matches(" axis")
        .trim_start_matches(['+', '-', '−']);
    match ["x", "y", "z"].iter().position(|&axis| axis == name) {
        Some(axis) => {
            Ok(std::array::from_fn(|other| if other == axis { sign } else { Number::ZERO }).into())
        }
        None => input::point3(named_place(text, 3)),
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
