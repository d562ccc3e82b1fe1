//! Runs as JSON. They are written straight from the steps, of which there may be a million.

use serde::ser::{Serialize, SerializeMap, Serializer};

use crate::course::lessons::comparison::{Difference, differences};
use crate::course::lessons::run::{Answer, Run};
use crate::course::textbook::{Number, Scalar, Steps, Table, Value};

/// One run as itself, or several with their differences.
pub(crate) fn json(runs: &[Run]) -> impl Serialize {
    Json(runs)
}

struct Json<T>(T);

impl Serialize for Json<&[Run]> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        if let [only] = self.0 {
            return Json(only).serialize(to);
        }
        let differences = differences(self.0);
        let mut map = to.serialize_map(None)?;
        map.serialize_entry("runs", &each(self.0))?;
        map.serialize_entry("differences", &each(&differences))?;
        map.end()
    }
}

fn each<T>(items: &[T]) -> Vec<Json<&T>> {
    items.iter().map(Json).collect()
}

impl Serialize for Json<&Difference<'_>> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let mut map = to.serialize_map(None)?;
        map.serialize_entry("part", &Json(&self.0.part))?;
        map.serialize_entry("given_by", &self.0.given_by)?;
        map.end()
    }
}

impl Serialize for Json<&Run> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let run = self.0;
        let working = run.steps.tables().iter().flat_map(|table| &table.notes);
        let mut map = to.serialize_map(None)?;
        map.serialize_entry("algorithm", &run.algorithm)?;
        map.serialize_entry(
            "notes",
            &working
                .chain(&run.remarks)
                .chain(&run.warnings)
                .collect::<Vec<_>>(),
        )?;
        map.serialize_entry("steps", &Json(&run.steps))?;
        map.serialize_entry("result", &Json(&run.result))?;
        map.end()
    }
}

impl Serialize for Json<&Steps> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let tables = self.0.tables().iter();
        to.collect_seq(
            tables.flat_map(|table| table.rows.iter().map(move |row| Json((table, row)))),
        )
    }
}

impl Serialize for Json<(&Table, &Vec<Value>)> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        let (table, row) = self.0;
        let mut map = to.serialize_map(None)?;
        if !table.title.is_empty() {
            map.serialize_entry("table", &table.title)?;
        }
        for (column, value) in table.columns.iter().zip(row) {
            map.serialize_entry(column, &Json(value))?;
        }
        map.end()
    }
}

impl Serialize for Json<&Vec<(&'static str, Answer)>> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        to.collect_map(self.0.iter().map(|(name, answer)| (name, Json(answer))))
    }
}

impl Serialize for Json<&Answer> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Answer::Value(value) => Json(value).serialize(to),
            Answer::Pixels(pixels) => to.collect_seq(pixels.iter().map(|pixel| pixel.to_array())),
            Answer::Grid { rows, .. } => to.collect_seq(rows.iter().map(|row| each(row))),
        }
    }
}

impl Serialize for Json<&Value> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self.0 {
            Value::Empty => to.serialize_none(),
            Value::Number(number) => Json(number).serialize(to),
            Value::Flag(flag) => to.serialize_bool(*flag),
            Value::Text(text) => to.serialize_str(text),
            Value::Point(coordinates) => to.collect_seq(coordinates.iter().map(Json)),
            Value::List(values) => to.collect_seq(values.iter().map(Json)),
            Value::Matrix(rows) => to.collect_seq(rows.iter().map(|row| each(row))),
        }
    }
}

impl Serialize for Json<&Number> {
    fn serialize<S: Serializer>(&self, to: S) -> Result<S::Ok, S::Error> {
        match self.0.to_integer() {
            Some(integer) => to.serialize_i128(integer),
            // Adding zero turns -0 into 0.
            None => to.serialize_f64(self.0.to_f64() + 0.0),
        }
    }
}
