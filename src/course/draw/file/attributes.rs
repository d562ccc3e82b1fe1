//! The keys that set a [`Style`].

use super::value::{Table, Value};
use crate::Result;
use crate::course::draw::{Canvas, Fill, LineType, Style};

/// Each key has the name of the field that it sets.
macro_rules! attributes {
    ($value:ident; $($field:ident: $read:expr,)+) => {
        pub(super) const KEYS: &[&str] = &["bundle", $(stringify!($field)),+];

        /// Whether the key was an attribute.
        fn set(style: &mut Style, key: &str, $value: Value) -> Result<bool> {
            match key {
                $(stringify!($field) => style.$field = $read,)+
                _ => return Ok(false),
            }
            Ok(true)
        }
    };
}

attributes! {
    value;
    colour: value.colour()?,
    line: value.choice()?,
    dashes: value.list(Value::number)?,
    width: value.number()?,
    cap: value.choice()?,
    join: value.choice()?,
    miter_limit: value.number()?,
    pen: value.choice()?,
    pen_angle: value.number()?,
    brush: Some(value.pattern()?),
    fill: value.choice()?,
    fill_colour: Some(value.colour()?),
    pattern: value.pattern()?,
    hatch_angle: value.number()?,
    hatch_spacing: value.number()?,
    hatch_width: value.number()?,
    marker: value.choice()?,
    marker_size: value.number()?,
    text_height: value.number()?,
    text_expansion: value.number()?,
    text_spacing: value.number()?,
    text_up: value.point()?,
    text_path: value.choice()?,
    text_align: value.choice()?,
    text_vertical_align: value.choice()?,
    text_clip: value.choice()?,
}

/// The inherited style, or the bundle that the table names, with the table's own attributes.
pub(super) fn style(table: Table, inherited: &Style, canvas: &Canvas) -> Result<Style> {
    let bundle = |name: Value| name.blame(canvas.bundle(&name.plain::<String>()?));
    let start = table.maybe("bundle", bundle)?.unwrap_or(inherited);
    over(table, start.clone(), canvas)
}

/// A style with the table's own attributes.
pub(super) fn over(table: Table, mut style: Style, canvas: &Canvas) -> Result<Style> {
    // What a table says must show, whatever it inherits.
    let has = |key| table.get(key).is_some();
    if has("pattern") {
        style.fill = Fill::Pattern;
    } else if has("fill_colour") && style.fill == Fill::Hollow {
        style.fill = Fill::Solid;
    }
    if has("line") {
        style.dashes.clear();
    }
    if has("dashes") {
        style.line = LineType::Solid;
    }
    if has("pen") {
        style.brush = None;
    }

    for (key, _, value) in table.entries() {
        if set(&mut style, key, value)? {
            value.blame(style.validate(&canvas.table))?;
        }
    }
    Ok(style)
}
