//! A shot as a TOML file, which users know as a saved view.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::mem::take;
use std::path::Path;

use toml::Spanned;

use super::Shot;
use super::options::{OPTIONS, ShotOption};
use crate::base::atomic_file;
use crate::base::toml_file::{TomlFile, unknown};
use crate::{Error, Result};

/// The newest version of the file.
const VERSION: i64 = 2;

impl Shot {
    /// Writes a saved view, whole or not at all. It gets the lowest version that has all its keys,
    /// so that older releases open what they can.
    pub fn save(&self, path: &Path) -> Result<()> {
        let (mut version, mut tables) = (1, String::new());
        for group in OPTIONS.iter() {
            let Some(table) = group.table else { continue };
            let mut heading = format!("\n[{table}]\n");
            for option in &group.options {
                if let Some(value) = option.get(self) {
                    let _ = writeln!(tables, "{}{} = {value}", take(&mut heading), option.name);
                    version = version.max(option.since);
                }
            }
        }
        let comment = "# A rasterlab view. Use it with --view FILE; each key is a flag.";
        let text = format!("{comment}\nversion = {version}\n{tables}");
        atomic_file::write_bytes(path, text.as_bytes())
    }

    /// Reads a saved view; what the file leaves out comes from `defaults`.
    pub fn load_over(path: &Path, defaults: Self) -> Result<Self> {
        let given = options_in(&TomlFile::open(path)?)?;
        (defaults.with(&given)).map_err(|cause| Error::Data(format!("{}: {cause}", path.display())))
    }
}

/// The file's options as [`Shot::with`] takes them. Each is checked here, where its line is known.
fn options_in(file: &TomlFile) -> Result<Vec<(&'static str, String)>> {
    type Table<T> = BTreeMap<Spanned<String>, T>;

    let mut given = Vec::new();
    for (name, table) in file.parse::<Table<Table<Spanned<toml::Value>>>>(VERSION)? {
        let (place, name) = (name.span(), name.get_ref().as_str());
        let Some(group) = OPTIONS.iter().find(|group| group.table == Some(name)) else {
            let tables = OPTIONS.iter().filter_map(|group| group.table);
            return Err(file.error(place, unknown("key", name, tables)));
        };
        for (key, value) in table {
            let Some(option) = group.options.iter().find(|one| one.name == key.get_ref()) else {
                let keys = group.options.iter().map(|option| option.name);
                return Err(file.error(key.span(), unknown("key", key.get_ref(), keys)));
            };
            for text in option.texts_of(value.get_ref()) {
                let text = accepted(option, text).map_err(|why| file.error(value.span(), why))?;
                given.push((option.name, text));
            }
        }
    }
    Ok(given)
}

/// The text, in lower case if only that is a value of the option; or else what is wrong with it.
fn accepted(option: &ShotOption, text: String) -> Result<String, String> {
    let lower = text.to_lowercase();
    match (option.check)(&text) {
        Ok(()) => Ok(text),
        Err(_) if (option.check)(&lower).is_ok() => Ok(lower),
        Err(cause) if option.choices.is_empty() => Err(cause.to_string()),
        Err(_) => Err(unknown("value", &text, option.choices.iter().copied())),
    }
}
