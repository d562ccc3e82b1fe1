//! What explains a wrong cell: another book's convention, or one of the usual slips.

use super::marking::{Marking, Pairing};
use super::sheet::{self, Column};
use crate::course::lessons::run::{Run, rows};
use crate::course::lessons::{Lesson, Problem};

/// The flags that books differ on, each with the values to try if its own are not listed.
const CONVENTIONS: [(&str, &[&str]); 12] = [
    ("tie", &[]),
    ("start", &[]),
    (
        "outcode-bits",
        &[
            "tbrl", "lrbt", "tblr", "lrtb", "btrl", "btlr", "rltb", "ltrb", "trbl",
        ],
    ),
    (
        "clip-order",
        &["lrbt", "tbrl", "tblr", "lrtb", "lbrt", "ltrb"],
    ),
    ("normals", &[]),
    ("unit-normals", &[]),
    ("edges", &[]),
    ("nearer", &[]),
    ("connect", &[]),
    ("by", &[]),
    ("highlight", &[]),
    ("algorithm", &[]),
];
/// Books that differ in one of these mostly differ in the other too.
const PAIRS: [[&str; 2]; 2] = [["normals", "unit-normals"], ["outcode-bits", "clip-order"]];

/// What becomes of a value, and the words for that.
type Rule = (fn(f64) -> f64, &'static str);
type Flag = (String, Option<String>);

/// Each other way to work the problem, in words, with its run.
fn other_ways(problem: &Problem, lesson: &Lesson) -> Vec<(String, Run)> {
    let settings = |flag: &str| -> Vec<Flag> {
        let listed = CONVENTIONS
            .iter()
            .filter(|(name, _)| *name == flag)
            .flat_map(|(_, values)| *values);
        let values = problem
            .choices(flag)
            .into_iter()
            .chain(listed.map(|&value| value.into()));
        let values = values.filter(|value| value != "all");
        values
            .map(|value| (flag.into(), (value != "true").then_some(value)))
            .collect()
    };
    let mut changes = Vec::from_iter(
        CONVENTIONS
            .iter()
            .flat_map(|(flag, _)| settings(flag))
            .map(|flag| vec![flag]),
    );
    for [first, second] in PAIRS.map(|pair| pair.map(settings)) {
        changes.extend(
            first
                .iter()
                .flat_map(|a| second.iter().map(|b| vec![a.clone(), b.clone()])),
        );
    }
    let mut ways = Vec::new();
    for change in changes {
        let mut other = problem.clone();
        other
            .flags
            .retain(|(name, _)| change.iter().all(|(changed, _)| changed != name));
        other.flags.extend(change.clone());
        let spell = |(name, value): &Flag| {
            format!("--{name} {}", value.as_deref().unwrap_or_default())
                .trim()
                .to_owned()
        };
        let flags = Vec::from_iter(change.iter().map(spell)).join(" ");
        let runs = other.parse().and_then(|mut topic| topic.get().runs());
        ways.push((format!("the convention or method of `{flags}`"), runs));
    }
    let misread = lesson.topic.clone().get().misreadings();
    ways.extend(
        misread
            .into_iter()
            .map(|(words, runs)| (words.to_owned(), runs)),
    );
    ways.into_iter()
        .filter_map(|(words, runs)| Some((words, runs.ok()?.into_iter().next()?)))
        .collect()
}

/// The other way that makes most of the table right, if it gets past the line that is wrong.
pub(super) fn convention(
    problem: &Problem,
    lesson: &Lesson,
    columns: &[Column],
    ours: &Marking,
    line: usize,
) -> Option<(String, bool)> {
    let transposed = Marking::of_matrix(columns, &lesson.runs()[0], true);
    if transposed.is_some_and(|marking| marking.first_wrong().is_none()) {
        return Some((
            "This is the transpose, as in books whose vectors are rows; here they are columns."
                .into(),
            true,
        ));
    }
    let judge = |(words, run): (String, Run)| {
        let marking = Marking::new(columns, &run);
        let reach = marking.first_wrong().map_or(usize::MAX, |(.., line)| line);
        let is_better = reach > line
            && marking.right() > ours.right()
            && marking.pairings.len() >= ours.pairings.len();
        is_better.then_some((reach, marking.right(), words))
    };
    let best = other_ways(problem, lesson)
        .into_iter()
        .rev()
        .filter_map(judge);
    let (reach, _, words) = best.max_by_key(|&(reach, right, _)| (reach, right))?;
    Some(match reach {
        usize::MAX => (format!("The whole table is right for {words}."), true),
        _ => (
            format!("Up to line {} the table is right for {words}.", reach - 1),
            false,
        ),
    })
}

/// The usual slip that would give a column's wrong cell.
pub(super) fn slip(lesson: &Lesson, pairing: &Pairing, index: usize) -> Option<&'static str> {
    let (run, cells) = (&lesson.runs()[0], &pairing.sequence.cells);
    let ((step, value), found) = (cells.get(index)?, &pairing.column.cells[index].1);
    let expected = sheet::flatten(value);
    let all = Vec::from_iter(rows(&run.steps).take(*step));
    let mut slips: Vec<(Vec<f64>, &str)> = Vec::new();

    if ["decision", "error"].contains(&pairing.sequence.source) {
        let is_all = |change: fn(f64) -> f64| {
            let mut pairs = pairing.column.cells.iter().zip(cells);
            pairs.all(|((_, cell), (_, value))| {
                sheet::holds(
                    cell,
                    &Vec::from_iter(sheet::flatten(value).into_iter().map(change)),
                )
            })
        };
        let forms: [Rule; 5] = [
            (
                |p| p / 2.0,
                "Each decision is half of ours. Books that leave out the factor 2 get the same pixels.",
            ),
            (
                |p| p * 2.0,
                "Each decision is twice ours, which gives the same pixels.",
            ),
            (
                |p| p * 4.0,
                "Each decision is four times ours, as in books that clear the fractions; the pixels are the same.",
            ),
            (
                |p| p + 0.25,
                "Each decision is 1/4 more than ours, as in books that start at 5/4 - r; the pixels are the same.",
            ),
            (
                |p| -p,
                "Each decision has the other sign, as in books that subtract the other way round.",
            ),
        ];
        if let Some((_, words)) = forms.into_iter().find(|&(change, _)| is_all(change)) {
            return Some(words);
        }
        if let Some((&row, before)) = all.split_last() {
            let own = lesson.topic.clone().get().slips(run, before, row);
            slips.extend(own.into_iter().map(|(value, words)| (vec![value], words)));
        }
    }
    if let (Some(row), "pixel") = (all.last(), pairing.sequence.source) {
        // The part of the pixel that the column has, as another rule would make it from x and y.
        let pixel = sheet::flatten(row.get("pixel")?);
        let by = |rule: fn(f64) -> f64| {
            let other = [rule(row.number("x")?), rule(row.number("y")?)];
            match expected[..] {
                [part] => (0..2)
                    .find(|&axis| pixel[axis] == part && other[axis] != part)
                    .map(|axis| vec![other[axis]]),
                _ => Some(other.to_vec()),
            }
        };
        let rules: [Rule; 4] = match &*run.algorithm {
            "dda" => [
                (
                    f64::round_ties_even,
                    "A half was rounded toward zero or to the even number; here halves round away from zero.",
                ),
                (
                    f64::floor,
                    "The fraction was dropped; round to the nearest pixel.",
                ),
                (
                    f64::ceil,
                    "The fraction was rounded up; round to the nearest pixel.",
                ),
                (|at| at, "This was not rounded to a pixel."),
            ],
            _ => [(|at| at, "The centre has not been added."); 4],
        };
        slips.extend(
            rules
                .into_iter()
                .filter_map(|(rule, words)| Some((by(rule)?, words))),
        );
    }
    let neighbour =
        |other: Option<usize>| cells.get(other?).map(|(_, value)| sheet::flatten(value));
    slips.push((
        expected.iter().map(|value| -value).collect(),
        "The sign is wrong.",
    ));
    match expected[..] {
        [x, y] => slips.push((vec![y, x], "x and y have changed places.")),
        [value] if pairing.sequence.source != "decision" => {
            slips.push((vec![1.0 / value], "The fraction is upside down."))
        }
        _ => {}
    }
    // Neighbouring coordinates are often alike by chance, so the next cell must be out of step too.
    for (shift, words) in [
        (1, "A step has been left out."),
        (-1, "A step has been written twice."),
    ] {
        let is_shifted = |at: usize| {
            let other = neighbour(at.checked_add_signed(shift));
            pairing
                .column
                .cells
                .get(at)
                .is_none_or(|(_, cell)| other.is_some_and(|other| sheet::holds(cell, &other)))
        };
        if (index..pairing.column.cells.len()).all(is_shifted)
            && index + 1 < pairing.column.cells.len()
        {
            return Some(words);
        }
    }
    slips
        .into_iter()
        .find(|(value, _)| sheet::holds(found, value))
        .map(|(_, words)| words)
}
