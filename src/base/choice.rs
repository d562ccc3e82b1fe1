//! Named enums as the values of flags.

use std::ffi::OsStr;
use std::str::FromStr;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};

use crate::Error;

/// A flag's parser for a `named_enum!`, which lists the names in help and completions:
/// `#[arg(long, value_parser = Choice(Shading::ALL, Shading::name))]`.
#[derive(Clone)]
pub(crate) struct Choice<T: 'static>(pub &'static [T], pub fn(T) -> &'static str);

impl<T: FromStr<Err = Error> + Copy + Send + Sync> TypedValueParser for Choice<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        value: &OsStr,
    ) -> Result<T, clap::Error> {
        let parser = StringValueParser::new().try_map(|text| text.parse());
        parser.parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let names = self.0.iter().map(|&value| self.1(value));
        Some(Box::new(names.map(PossibleValue::new)))
    }
}
