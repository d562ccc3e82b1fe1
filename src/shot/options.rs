//! A shot's options, set from text and read back. Flags, saved views, "Copy as command" and
//! Python's keywords all go through [`OPTIONS`], so a new option is one row of that table.

use super::Shot;
pub(crate) use super::table::OPTIONS;
use super::values::{Form, Value, spell};
use crate::base::error::require;
use crate::base::toml_file::unknown;
use crate::{Error, Projection, Result};

/// The options that a world-to-camera matrix stands in place of.
const LOOK_AT: [&str; 3] = ["eye", "target", "up"];

/// The options that a file's camera stands in place of.
const OF_FILE_CAMERA: [&str; 8] = [
    "eye",
    "target",
    "up",
    "fov",
    "projection",
    "oblique",
    "intrinsics",
    "world-to-camera",
];

/// A heading in `--help`, and a table in a saved view.
pub(crate) struct Group {
    pub heading: &'static str,
    /// `None` for options that belong to one machine, and so are not saved.
    pub table: Option<&'static str>,
    pub options: Vec<ShotOption>,
}

/// One row of [`OPTIONS`].
pub(crate) struct ShotOption {
    /// The flag without its dashes, and the key in a saved view.
    pub name: &'static str,
    /// What stands for the value in `--help`.
    pub placeholder: &'static str,
    pub help: &'static str,
    pub form: Form,
    /// Every value's name, if the values are a fixed set.
    pub choices: Vec<&'static str>,
    /// The first version of saved views that has it.
    pub since: i64,
    /// Fails unless the text is a value of this option.
    pub check: fn(&str) -> Result<()>,
    get: Box<Getter>,
    set: Box<Setter>,
}

type Getter = dyn Fn(&Shot) -> Option<toml::Value> + Send + Sync;
type Setter = dyn Fn(&mut Shot, &[&str]) -> Result<()> + Send + Sync;

/// An option's name, placeholder and help.
type Words = [&'static str; 3];

impl ShotOption {
    /// An option that is one field of a shot.
    pub(super) fn field<T: Value>(words: Words, field: fn(&mut Shot) -> &mut T) -> Self {
        let get = move |shot: &Shot| Some(field(&mut shot.clone()).clone());
        Self::new(words, get, move |shot, value| *field(shot) = value)
    }

    /// Any other option. `get` gives `None` where the option does not apply.
    pub(super) fn new<T: Value>(
        [name, placeholder, help]: Words,
        get: impl Fn(&Shot) -> Option<T> + Send + Sync + 'static,
        set: impl Fn(&mut Shot, T) + Send + Sync + 'static,
    ) -> Self {
        Self {
            name,
            placeholder,
            help,
            form: T::FORM,
            choices: T::choices(),
            since: 1,
            check: |text| T::parse(text).map(drop),
            get: Box::new(move |shot| get(shot)?.store()),
            set: Box::new(move |shot, texts| {
                let values = texts.iter().map(|text| T::parse(text));
                let values: Vec<T> = values.collect::<Result<_>>()?;
                if let Some(value) = values.into_iter().reduce(T::followed_by) {
                    set(shot, value);
                }
                Ok(())
            }),
        }
    }

    /// Lets the flag stand alone, meaning this value.
    pub(super) fn alone_means(self, value: &'static str) -> Self {
        let form = Form::Switch(value);
        Self { form, ..self }
    }

    pub(super) fn since(self, since: i64) -> Self {
        Self { since, ..self }
    }

    pub fn all() -> impl Iterator<Item = &'static Self> {
        OPTIONS.iter().flat_map(|group| &group.options)
    }

    /// The shot's value as a saved view holds it, or `None` if it has none.
    pub fn get(&self, shot: &Shot) -> Option<toml::Value> {
        let is_replaced = shot.file_camera.is_some() && OF_FILE_CAMERA.contains(&self.name);
        (self.get)(shot).filter(|_| !is_replaced)
    }

    /// A stored value as text, once for each time that the flag would be given.
    pub fn texts_of(&self, value: &toml::Value) -> Vec<String> {
        match value {
            toml::Value::Array(values) if self.form == Form::Repeated => {
                values.iter().map(spell).collect()
            }
            value => vec![spell(value)],
        }
    }
}

impl Shot {
    /// This shot with some options changed, and then checked. Each is a name and a text, in any
    /// order. Of an option that is given twice the last counts, unless it is [`Form::Repeated`].
    pub fn with(mut self, given: &[(&str, String)]) -> Result<Self> {
        let names = || ShotOption::all().map(|option| option.name);
        if let Some((name, _)) = given.iter().find(|(name, _)| !names().any(|n| n == *name)) {
            return Err(Error::Invalid(unknown("option", name, names())));
        }
        let texts_of = |wanted: &str| -> Vec<&str> {
            let matches = given.iter().filter(|(name, _)| *name == wanted);
            matches.map(|(_, text)| text.as_str()).collect()
        };
        let is_given = |name: &str| !texts_of(name).is_empty();
        // What is given takes over from what the shot has in its place.
        self.has_up |= is_given("up") || is_given("world-to-camera");
        let camera = &mut self.camera;
        if is_given("oblique") {
            camera.projection = Projection::Oblique;
        }
        camera.intrinsics.take_if(|_| is_given("fov"));
        camera
            .world_to_camera
            .take_if(|_| LOOK_AT.into_iter().any(is_given));
        (self.file_camera).take_if(|_| OF_FILE_CAMERA.into_iter().any(is_given));
        for option in ShotOption::all() {
            (option.set)(&mut self, &texts_of(option.name))?;
        }
        self.check(is_given)?;
        Ok(self)
    }

    /// Refuses values that are out of range, and options that contradict each other.
    fn check(&self, is_given: impl Fn(&str) -> bool) -> Result<()> {
        let projection = self.camera.projection;
        require!(
            !is_given("oblique") || projection == Projection::Oblique,
            "--oblique is a projection of its own; leave out --projection {projection}"
        );
        require!(
            !is_given("eye-distance") || self.stereo.is_some(),
            "--eye-distance needs --stereo anaglyph or --stereo side-by-side"
        );
        require!(
            !is_given("pixel-centre") || self.camera.intrinsics.is_some(),
            "--pixel-centre needs --intrinsics"
        );
        let rivals = LOOK_AT.map(|name| ["world-to-camera", name]);
        let rivals = (rivals.into_iter().chain([["intrinsics", "fov"]]))
            .chain(OF_FILE_CAMERA.map(|name| ["camera", name]));
        for [one, other] in rivals {
            require!(
                !(is_given(one) && is_given(other)),
                "--{one} stands in place of --{other}; give only one of them"
            );
        }
        let explode = self.selection.explode;
        require!(
            (0.0..=1000.0).contains(&explode),
            "--explode must be from 0 to 1,000, not {explode}"
        );
        self.camera.validate()?;
        self.settings.validate()
    }

    /// The flags that ask for this picture, leaving out those that are at their defaults.
    pub fn flags(&self) -> Vec<String> {
        let (defaults, mut flags) = (Self::default(), Vec::new());
        let saved = OPTIONS.iter().filter(|group| group.table.is_some());
        for option in saved.flat_map(|group| &group.options) {
            let name = option.name;
            match option.get(self) {
                value if value == option.get(&defaults) => {}
                None => {}
                Some(toml::Value::Boolean(true)) => flags.push(format!("--{name}")),
                Some(value) => {
                    let texts = option.texts_of(&value);
                    flags.extend(texts.iter().map(|text| format!("--{name}={text}")));
                }
            }
        }
        flags
    }
}
