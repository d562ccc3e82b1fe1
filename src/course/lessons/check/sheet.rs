//! A student's table: CSV, cells pasted from a spreadsheet, Markdown, or columns of text.

use crate::course::lessons::input;
use crate::course::lessons::report::heading;
use crate::course::textbook::{Number, Scalar, Value};

/// The cells under one heading, through the whole file. Empty ones are left out.
pub(super) struct Column {
    /// Empty if the table has no headings.
    pub heading: String,
    /// Each with its line in the file, from 1.
    pub cells: Vec<(usize, String)>,
}

/// `names` are the lesson's own columns, by which rows of headings are told from the rest.
pub(super) fn read(text: &str, names: &[&str]) -> Vec<Column> {
    let rows = rows(text);
    let is_heading = |row: &[String]| {
        let is_known =
            |cell: &&String| is_index(cell) || names.iter().any(|name| is_called(cell, name));
        let filled = row.iter().filter(|cell| !cell.is_empty());
        let known = filled.clone().filter(is_known).count();
        known > 0 && 2 * known >= filled.count() && row.iter().all(|cell| numbers(cell).is_none())
    };
    let has_number = |row: &Vec<String>| row.iter().any(|cell| numbers(cell).is_some());
    // Whatever comes before the headings is a title or working.
    let first = rows.iter().position(|row| is_heading(row));
    let first = first.or_else(|| {
        rows.iter()
            .position(has_number)?
            .checked_sub(1)
            .filter(|&above| rows[above].len() > 1)
    });

    let (mut columns, mut places) = (Vec::<Column>::new(), Vec::new());
    for (index, row) in rows.iter().enumerate().skip(first.unwrap_or(0)) {
        if first == Some(index) || is_heading(row) {
            let earlier = std::mem::take(&mut places).len().min(1) * columns.len();
            for heading in row {
                let place = columns[..earlier]
                    .iter()
                    .position(|column| column.heading == *heading);
                places.push(place.unwrap_or(columns.len()));
                if place.is_none() {
                    columns.push(Column {
                        heading: heading.clone(),
                        cells: Vec::new(),
                    });
                }
            }
        } else if has_number(row) && (row.len() > 1 || places.len() < 2)
            || row.iter().filter(|cell| !cell.is_empty()).count() > 1
        {
            for (place, cell) in row.iter().enumerate() {
                if place == places.len() {
                    places.push(columns.len());
                    columns.push(Column {
                        heading: String::new(),
                        cells: Vec::new(),
                    });
                }
                columns[places[place]]
                    .cells
                    .extend((!cell.is_empty()).then(|| (index + 1, cell.clone())));
            }
        }
    }
    columns.retain(|column| !column.cells.is_empty());
    columns
}

/// The cells of each line.
fn rows(text: &str) -> Vec<Vec<String>> {
    let text = text
        .replace('\u{a0}', " ")
        .replace("`<br>`", " ")
        .replace('`', "");
    let lines = || text.lines().filter(|line| !line.trim().is_empty());
    let splits_most = |by: &&str| {
        3 * lines()
            .filter(|line| split(line.trim(), by).len() > 1)
            .count()
            > lines().count()
    };
    let by = ["\t", "|", ";", "  ", ","]
        .into_iter()
        .find(splits_most)
        .unwrap_or(" ");
    let row = |line: &str| {
        let mut cells = split(
            if by == "|" {
                line.trim().trim_matches('|')
            } else {
                line
            },
            by,
        );
        cells.retain(|cell| !cell.is_empty() || !by.starts_with(' '));
        // A dash stands for nothing, and so does the rule under Markdown's headings.
        cells
            .iter_mut()
            .filter(|cell| cell.chars().all(|letter| "-–—:".contains(letter)))
            .for_each(String::clear);
        cells
    };
    text.lines().map(row).collect()
}

/// Like a CSV reader, but `(1, 2)` stays whole without quotes too, as people type it.
fn split(line: &str, by: &str) -> Vec<String> {
    let (mut cells, mut start, mut depth, mut is_quoted) = (Vec::new(), 0, 0_u32, false);
    for (at, letter) in line.char_indices() {
        match letter {
            '"' => is_quoted = !is_quoted,
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ if at >= start && depth == 0 && !is_quoted && line[at..].starts_with(by) => {
                cells.push(&line[start..at]);
                start = at + by.len();
            }
            _ => {}
        }
    }
    cells.push(&line[start..]);
    cells
        .iter()
        .map(|cell| cell.replace('"', "").trim().to_owned())
        .collect()
}

/// Letters and digits alone, so that `P(k)`, `p_k` and `pk` are one name.
fn plain(text: &str) -> String {
    let spelt = text
        .to_lowercase()
        .replace('²', "2")
        .replace(['δ', '∆'], "delta")
        .replace("->", "→");
    spelt
        .chars()
        .filter(|letter| letter.is_alphanumeric())
        .collect()
}

/// Whether a heading is of a column that only counts or labels the rows.
pub(super) fn is_index(heading: &str) -> bool {
    let words = [
        "k",
        "step",
        "steps",
        "iteration",
        "iter",
        "sno",
        "row",
        "table",
        "algorithm",
    ];
    heading == "#" || words.contains(&&*plain(heading))
}

/// Whether a heading is exactly that of a lesson's column.
pub(super) fn is_exactly(typed: &str, column: &str) -> bool {
    !plain(typed).is_empty()
        && [column, &heading(column)]
            .iter()
            .any(|name| plain(name) == plain(typed))
}

/// Whether a heading is that of a lesson's column, or what books call it.
pub(super) fn is_called(typed: &str, column: &str) -> bool {
    let others: &[&str] = match column {
        "decision" => &[
            "decision",
            "p",
            "d",
            "p1",
            "p2",
            "decisionparameter",
            "decisionvariable",
        ],
        "pixel" => &[
            "pixel", "pixels", "xy", "xkyk", "xk1yk1", "xi1yi1", "plot", "point", "plotted",
        ],
        "x" => &["x", "roundx"],
        "y" => &["y", "roundy"],
        "2x" => &["2x"],
        "2y" => &["2y"],
        "move" => &["direction", "choice"],
        _ => &[],
    };
    let is_with_subscript = |name: &&str| {
        let subscripts = ["", "k", "k1", "i", "i1", "n", "n1", "plot", "new", "next"];
        plain(typed)
            .strip_prefix(name)
            .is_some_and(|rest| subscripts.contains(&rest))
    };
    is_exactly(typed, column) || others.iter().any(is_with_subscript)
}

/// The numbers of a cell that holds nothing else, each with how far rounding may have moved it.
pub(super) fn numbers(cell: &str) -> Option<Vec<(f64, f64)>> {
    let unnamed = if cell.contains('(') {
        input::groups(cell).join(" ")
    } else {
        cell.to_owned()
    };
    let words = unnamed.split(|letter: char| letter.is_whitespace() || "()[],;".contains(letter));
    let number = |word: &str| {
        let value = match word.split_once('√') {
            None => word.parse::<Number>().ok()?.to_f64(),
            Some((factor, rest)) => {
                let (radicand, divisor) = rest.split_once('/').unwrap_or((rest, "1"));
                let one = if factor.ends_with(|letter: char| letter.is_ascii_digit()) {
                    ""
                } else {
                    "1"
                };
                format!("{factor}{one}/{divisor}")
                    .parse::<Number>()
                    .ok()?
                    .to_f64()
                    * radicand.parse::<f64>().ok()?.sqrt()
            }
        };
        // Some cut decimals short and some round them, so the last place may be one out.
        let places = word.split_once('.').map(|(_, places)| places.len() as i32);
        Some((
            value,
            places.map_or(1e-9, |places| 0.999 * 0.1_f64.powi(places)),
        ))
    };
    let all: Option<Vec<_>> = words.filter(|word| !word.is_empty()).map(number).collect();
    all.filter(|all| !all.is_empty())
}

/// Every number in a value, in order.
pub(super) fn flatten(value: &Value) -> Vec<f64> {
    match value {
        Value::Number(number) => vec![number.to_f64()],
        Value::Point(numbers) => numbers.iter().map(|number| number.to_f64()).collect(),
        Value::Matrix(rows) => rows
            .iter()
            .flatten()
            .map(|number| number.to_f64())
            .collect(),
        Value::List(values) => values.iter().flat_map(flatten).collect(),
        _ => Vec::new(),
    }
}

/// Whether a cell holds these numbers. In some countries a lone number has a decimal comma.
pub(super) fn holds(cell: &str, expected: &[f64]) -> bool {
    let cell = if expected.len() == 1 {
        cell.replace(',', ".")
    } else {
        cell.to_owned()
    };
    let is_near = |(&(found, slack), expected): (&(f64, f64), &f64)| {
        (found - expected).abs() <= slack + 1e-12 * expected.abs()
    };
    numbers(&cell).is_some_and(|found| {
        found.len() == expected.len() && found.iter().zip(expected).all(is_near)
    })
}

/// Whether a cell says the same as a value.
pub(super) fn agrees(cell: &str, value: &Value) -> bool {
    match value {
        Value::Flag(true) => ["yes", "y", "true", "1"].contains(&&*plain(cell)),
        Value::Flag(false) => ["no", "n", "false", "0"].contains(&&*plain(cell)),
        // A spreadsheet drops an outcode's leading zeros.
        _ if flatten(value).is_empty() => {
            let [found, expected] = [cell, &value.to_string()].map(plain);
            found.trim_start_matches('0') == expected.trim_start_matches('0')
        }
        _ => holds(cell, &flatten(value)),
    }
}
