//! A shot as a TOML file, which users know as a saved view.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::fmt::Write;
use std::mem::take;
use std::path::{Component, Path, PathBuf};

use toml::{Spanned, Value};

use super::Shot;
use super::model::ModelSource;
use super::options::{OPTIONS, ShotOption};
use super::values::Value as _;
use crate::base::atomic_file;
use crate::base::toml_file::{TomlFile, unknown};
use crate::{Error, LoadOptions, Result};

/// The newest version of the file.
const VERSION: i64 = 2;
/// The table that names the model, since version 2, and its keys.
const MODEL: &str = "model";
const MODEL_KEYS: [&str; 4] = ["path", "crease", "time", "animation"];

type Table<T> = BTreeMap<Spanned<String>, T>;

/// A saved view that has been read.
#[derive(Clone, Debug, Default)]
pub(crate) struct SavedView {
    pub path: PathBuf,
    /// As [`Shot::with`] takes them.
    pub options: Vec<(&'static str, String)>,
    /// What it is a view of, if it says.
    pub model: Option<ModelSource>,
    pub loading: LoadOptions,
}

impl ModelSource {
    /// The path, if what stands in a model's place is named like a saved view.
    pub fn as_saved_view(&self) -> Option<&Path> {
        let Self::File(path) = self else { return None };
        (path.extension()?.eq_ignore_ascii_case("toml")).then_some(path)
    }
}

impl Shot {
    /// Writes a saved view, whole or not at all. It gets the lowest version that has all its keys,
    /// so that older releases open what they can.
    pub fn save(
        &self,
        path: &Path,
        model: Option<&ModelSource>,
        loading: &LoadOptions,
    ) -> Result<()> {
        let mut tables = model_table(model, loading, &folder_of(path));
        let mut version = if tables.is_empty() { 1 } else { 2 };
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
}

fn model_table(model: Option<&ModelSource>, loading: &LoadOptions, folder: &Path) -> String {
    let crease = Some(loading.crease).filter(|&crease| crease != LoadOptions::default().crease);
    let values = [
        model.and_then(|model| stored_path(model, folder)),
        crease.store(),
        loading.time.store(),
        loading.animation.store(),
    ];
    let (mut text, mut heading) = (String::new(), format!("\n[{MODEL}]\n"));
    for (key, value) in MODEL_KEYS.iter().zip(values) {
        if let Some(value) = value {
            let _ = writeln!(text, "{}{key} = {value}", take(&mut heading));
        }
    }
    text
}

impl SavedView {
    pub fn open(path: &Path) -> Result<Self> {
        let file = TomlFile::open(path)?;
        let mut view = Self {
            path: path.into(),
            ..Self::default()
        };
        for (name, table) in file.parse::<Table<Table<Spanned<Value>>>>(VERSION)? {
            match name.get_ref().as_str() {
                MODEL => view.read_model(&file, table, &folder_of(path))?,
                _ => view.options.extend(options_in(&file, &name, table)?),
            }
        }
        Ok(view)
    }

    /// What the file leaves out comes from `defaults`.
    pub fn shot_over(&self, defaults: Shot) -> Result<Shot> {
        (defaults.with(&self.options))
            .map_err(|cause| Error::Data(format!("{}: {cause}", self.path.display())))
    }

    fn read_model(
        &mut self,
        file: &TomlFile,
        table: Table<Spanned<Value>>,
        folder: &Path,
    ) -> Result<()> {
        for (key, value) in table {
            let expected = |what: &str| file.error(value.span(), format!("expected {what}"));
            let value = value.get_ref();
            let number = (value.as_float().filter(|number| number.is_finite()))
                .or(value.as_integer().map(|whole| whole as f64));
            match key.get_ref().as_str() {
                "path" => {
                    let model = model_at(value, folder);
                    self.model = Some(model.ok_or_else(|| expected("a path, or a list of them"))?);
                }
                "crease" => {
                    let degrees = number.filter(|degrees| (0.0..=180.0).contains(degrees));
                    self.loading.crease = degrees.ok_or_else(|| expected("0 to 180"))? as f32;
                }
                "time" => self.loading.time = Some(number.ok_or_else(|| expected("seconds"))?),
                "animation" => {
                    let index = value.as_integer().map(|index| index.to_string());
                    let name = value.as_str().map(String::from).or(index);
                    self.loading.animation = Some(name.ok_or_else(|| expected("a name"))?);
                }
                other => return Err(file.error(key.span(), unknown("key", other, MODEL_KEYS))),
            }
        }
        Ok(())
    }
}

/// The folder that a view's paths start from: that of the file itself, and not of a link to it.
fn folder_of(view: &Path) -> PathBuf {
    let view = match view.is_symlink() {
        true => atomic_file::resolve(view),
        false => view.to_owned(),
    };
    view.parent().map(Path::to_owned).unwrap_or_default()
}

/// `None` for a model that cannot be found again, or whose name is not Unicode.
fn stored_path(model: &ModelSource, folder: &Path) -> Option<Value> {
    match model {
        _ if model.is_pipe() => None,
        ModelSource::File(path) => {
            let text = relative(path, folder)?;
            let is_plain = matches!(OsString::from(&text).into(), ModelSource::File(_));
            Some(if is_plain { text } else { format!("./{text}") }.into())
        }
        ModelSource::Together(models) => {
            let each = models.iter().map(|model| stored_path(model, folder));
            each.collect::<Option<Vec<_>>>().map(Value::Array)
        }
        other => Some(other.to_string().into()),
    }
}

/// The way from a folder to a file, with `/` on every system; the whole path if it is on another drive.
fn relative(file: &Path, folder: &Path) -> Option<String> {
    let resolved = |folder: &Path| atomic_file::resolve(&Path::new(".").join(folder));
    // A link to a model keeps its own name, since its side files are looked for beside it.
    let (from, to) = (
        resolved(folder),
        resolved(file.parent()?).join(file.file_name()?),
    );
    let pairs = from.components().zip(to.components());
    let shared = pairs.take_while(|(ours, theirs)| ours == theirs).count();
    if shared == 0 {
        return std::path::absolute(file).ok()?.to_str().map(String::from);
    }
    let up = from.components().skip(shared).map(|_| Component::ParentDir);
    let steps = up.chain(to.components().skip(shared));
    let steps: Option<Vec<_>> = steps.map(|step| step.as_os_str().to_str()).collect();
    Some(steps?.join("/"))
}

/// The inverse of [`stored_path`].
fn model_at(value: &Value, folder: &Path) -> Option<ModelSource> {
    let one = |value: &Value| match OsString::from(value.as_str()?).into() {
        ModelSource::File(path) if path.as_os_str().is_empty() => None,
        ModelSource::File(path) => Some(ModelSource::File(folder.join(path))),
        ModelSource::Stdin => None,
        builtin => Some(builtin),
    };
    match value.as_array().filter(|values| !values.is_empty()) {
        Some(values) => (values.iter().map(one).collect::<Option<_>>()).map(ModelSource::Together),
        None => one(value),
    }
}

/// A table's options as [`Shot::with`] takes them. Each is checked here, where its line is known.
fn options_in(
    file: &TomlFile,
    name: &Spanned<String>,
    table: Table<Spanned<Value>>,
) -> Result<Vec<(&'static str, String)>> {
    let (place, name) = (name.span(), name.get_ref().as_str());
    let Some(group) = OPTIONS.iter().find(|group| group.table == Some(name)) else {
        let tables = OPTIONS.iter().filter_map(|group| group.table);
        return Err(file.error(place, unknown("key", name, tables.chain([MODEL]))));
    };
    let mut given = Vec::new();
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
