//! Drawings from TOML files. `docs/drawing.md` describes the format.

mod item;
mod keys;
mod placement;
mod shapes;
mod types;

use std::path::Path;

use self::item::Item;
use self::keys::{Table, need, value};
use self::types::{Fault, Key, OneOrList, Placed};
use super::{Canvas, Colour, Mask, Sampling, Style};
use crate::Result;
use crate::base::toml_file::TomlFile;

/// Version 2 added `text_bold` and `text_italic`, CSS colours, and accents and lines in text.
const VERSION: i64 = 2;
const KEYS: &str = "size background colours grey_levels supersample mask bundles";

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
        let (value, span) = (file.parse(VERSION)?, 0..0);
        Self::draw(&Key { value, span }, sampling)
            .map_err(|Fault(cause, span)| file.error(span.unwrap_or(0..0), cause))
    }

    fn draw(top: &Key<Table>, sampling: Option<Sampling>) -> Placed<Self> {
        let mut canvas = blank_canvas(&top.value, sampling)?;
        define_bundles(&top.value, &mut canvas)?;
        let everything = Item::read(top, KEYS, &Style::default(), &canvas)?;
        everything.draw(&mut canvas)?;
        let fractals = everything.fractals();
        Ok(Self { canvas, fractals })
    }
}

fn blank_canvas(top: &Table, sampling: Option<Sampling>) -> Placed<Canvas> {
    let (size, sampling) = (need!(top.size), sampling.unwrap_or(read_sampling(top)?));
    let mut canvas = size.blame(Canvas::supersampled(size.value[0], size.value[1], sampling))?;
    for (index, entry) in top.colours.iter().flat_map(|all| &all.value).enumerate() {
        match (u8::try_from(index), entry.value) {
            (Ok(index), Colour::Rgb(rgb)) => canvas.set_table_entry(index, rgb),
            (Ok(_), _) => return entry.refuse("an entry is \"#rrggbb\", a name or a grey"),
            (Err(_), _) => return entry.refuse("the colour table has at most 256 entries"),
        }
    }
    if let Some(background) = &top.background {
        background.blame(canvas.clear(background.value))?;
    }
    if let Some(levels) = &top.grey_levels {
        levels.blame(canvas.set_grey_levels(Some(levels.value)))?;
    }
    Ok(canvas)
}

fn read_sampling(top: &Table) -> Placed<Sampling> {
    let per_side = value(&top.supersample).unwrap_or(1);
    let plain = Sampling::new(per_side, Mask::Plain);
    match (&top.supersample, &top.mask) {
        (None, None) => Ok(plain?),
        (None, Some(mask)) => mask.refuse("a mask needs `supersample` as well"),
        (Some(count), Some(mask)) if plain.is_ok() => match &mask.value {
            OneOrList::One(name) => count.blame(Sampling::new(per_side, *name)),
            OneOrList::List(weights) => mask.blame(Sampling::with_weights(per_side, weights)),
        },
        (Some(count), _) => count.blame(plain),
    }
}

/// Each bundle starts from the attributes at the top of the file, or from an earlier bundle.
fn define_bundles(top: &Table, canvas: &mut Canvas) -> Placed<()> {
    let base = top.over(Style::default(), canvas)?;
    let mut bundles = Vec::from_iter(top.bundles.iter().flat_map(|all| &all.value));
    bundles.sort_by_key(|(_, bundle)| bundle.span.start);
    for (name, bundle) in bundles {
        bundle.value.only("a bundle", &[])?;
        canvas.define_bundle(name, bundle.value.style(&base, canvas)?)?;
    }
    Ok(())
}
