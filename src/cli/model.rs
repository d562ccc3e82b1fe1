//! A model as an argument, and what was meant by one that is none.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use clap::Subcommand;
use clap::builder::{OsStringValueParser, TypedValueParser, ValueParser, ValueParserFactory};

use crate::base::srgb;
use crate::shapes::BUILTIN_NAMES;
use crate::shot::model::ModelSource;

impl ValueParserFactory for ModelSource {
    type Parser = ValueParser;

    fn value_parser() -> ValueParser {
        let parse = |argument: OsString| slip_in(&argument).map_or(Ok(Self::from(argument)), Err);
        OsStringValueParser::new().try_map(parse).into()
    }
}

/// What was probably meant by an argument that stands where a model does, but names no file.
fn slip_in(argument: &OsStr) -> Option<String> {
    let text = argument.to_str().filter(|text| !Path::new(text).exists())?;
    if text.is_empty() {
        Some("a model's name cannot be empty".into())
    } else if BUILTIN_NAMES.contains(&text) {
        Some(format!(
            "there is no such file; the built-in model is builtin:{text}"
        ))
    } else if text.starts_with('#') && srgb::parse_hex(text).is_ok() {
        Some(format!(
            "this is a colour; for edges, write '--edges={text}'"
        ))
    } else if super::Command::has_subcommand(text) {
        Some(format!(
            "there is no such file; a command comes first, as in `rasterlab {text} ...`"
        ))
    } else {
        None
    }
}
