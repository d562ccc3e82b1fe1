//! Drawings from TOML files. `docs/drawing.md` describes the format.

mod attributes;
mod item;
mod placement;
mod shapes;
mod value;

use std::path::Path;

use serde::de::IgnoredAny;

use self::item::Item;
use self::value::{Table, Value};
use super::{Canvas, Colour, Mask, Sampling, Style};
use crate::Result;
use crate::base::toml_file::TomlFile;

const VERSION: i64 = 1;
const KEYS: &[&str] = &[
    "version",
    "size",
    "background",
    "colours",
    "grey_levels",
    "supersample",
    "mask",
    "bundles",
    "draw",
];

/// A drawing file, drawn.
///
/// ```
/// let text = r#"
///     version = 1
///     size = [90, 40]
///     bundles.bold = { width = 3 }
///     draw = [{ shape = "koch", from = [0, 5], to = [90, 5], depth = 2, bundle = "bold" }]
/// "#;
/// let drawing = rasterlab::draw::Drawing::from_toml(text)?;
/// assert_eq!(drawing.canvas.bundle("bold")?.width, 3.0);
/// assert_eq!(format!("{:.4}", drawing.fractals[0].1), "1.2619");
/// # Ok::<(), rasterlab::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Drawing {
    /// The picture, with the file's colour table and bundles. More can be drawn on it.
    pub canvas: Canvas,
    /// The `shape` and the dimension of each fractal, in the file's order.
    pub fractals: Vec<(&'static str, f64)>,
}

impl Drawing {
    /// Draws a file. A fault in it is an [`Error::Data`](crate::Error::Data) that gives the line
    /// and the column.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(&TomlFile::open(path.as_ref())?, None)
    }

    /// As [`open`](Self::open), from the text of a file.
    pub fn from_toml(text: &str) -> Result<Self> {
        Self::read(&TomlFile::new("drawing", text), None)
    }

    /// `sampling` replaces the file's own.
    pub(crate) fn read(file: &TomlFile, sampling: Option<Sampling>) -> Result<Self> {
        file.parse::<IgnoredAny>(VERSION)?;
        let spanned = &file.tree()?;
        let top = item::check_keys(Value { file, spanned }.table()?, KEYS)?;
        let mut canvas = blank_canvas(top, sampling)?;
        define_bundles(top, &mut canvas)?;
        let everything = Item::read(top, None, &Style::default(), &canvas)?;
        everything.draw(&mut canvas)?;
        let fractals = everything.fractals();
        Ok(Self { canvas, fractals })
    }
}

fn blank_canvas(top: Table, sampling: Option<Sampling>) -> Result<Canvas> {
    let size = top.need("size")?;
    let [width, height] = size.array("2 whole numbers, as [width, height]", Value::plain)?;
    let sampling = sampling.unwrap_or(read_sampling(top)?);
    let mut canvas = size.blame(Canvas::supersampled(width, height, sampling))?;

    let entries = top.maybe("colours", |table| table.list(Ok))?;
    for (index, entry) in entries.into_iter().flatten().enumerate() {
        match (u8::try_from(index), entry.colour()?) {
            (Ok(index), Colour::Rgb(rgb)) => canvas.set_table_entry(index, rgb),
            (Ok(_), _) => return Err(entry.error("an entry is \"#rrggbb\", a name or a grey")),
            (Err(_), _) => return Err(entry.error("the colour table has at most 256 entries")),
        }
    }
    if let Some(background) = top.get("background") {
        background.blame(canvas.clear(background.colour()?))?;
    }
    if let Some(levels) = top.get("grey_levels") {
        levels.blame(canvas.set_grey_levels(Some(levels.plain()?)))?;
    }
    Ok(canvas)
}

fn read_sampling(top: Table) -> Result<Sampling> {
    let Some(count) = top.get("supersample") else {
        let needless = |mask: Value| Err(mask.error("a mask needs `supersample` as well"));
        return top.get("mask").map_or(Ok(Sampling::default()), needless);
    };
    let per_side = count.plain()?;
    let plain = count.blame(Sampling::new(per_side, Mask::Plain))?;
    match top.get("mask") {
        None => Ok(plain),
        Some(rows) if rows.is_array() => {
            let weights = rows.list(|row| row.list(Value::number))?;
            rows.blame(Sampling::with_weights(per_side, &weights))
        }
        Some(name) => Sampling::new(per_side, name.choice()?),
    }
}

/// Each bundle starts from the attributes at the top of the file, or from an earlier bundle.
fn define_bundles(top: Table, canvas: &mut Canvas) -> Result<()> {
    let Some(bundles) = top.maybe("bundles", Value::table)? else {
        return Ok(());
    };
    let base = attributes::over(top, Style::default(), canvas)?;
    for (name, _, value) in bundles.entries() {
        let table = value.table()?.only(&[attributes::KEYS])?;
        canvas.define_bundle(name, attributes::style(table, &base, canvas)?)?;
    }
    Ok(())
}
