//! The flags of every command that draws a model, made from the table of a shot's options.

use std::cell::OnceCell;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{PossibleValue, StringValueParser, TypedValueParser};
use clap::{Arg, ArgAction, ArgMatches, Command};

use super::model::LoadFlags;
use crate::base::error::require;
use crate::base::pool;
use crate::report::terminal;
use crate::shot::Shot;
use crate::shot::model::ModelSource;
use crate::shot::options::{OPTIONS, ShotOption};
use crate::shot::saved::SavedView;
use crate::shot::values::Form;
use crate::{Backend, Error, Result, Shading, Visibility};

pub(super) const WITH_STEREO: bool = true;
/// `compare` and `bench` take lists of these.
const LISTS: [&str; 3] = ["backend", "visibility", "shading"];

/// The picture flags that were given.
#[derive(Clone, Debug, Default)]
pub(super) struct PictureFlags<const STEREO: bool = false> {
    view: Option<PathBuf>,
    /// That file once it has been read. It may be a pipe, which can be read only once.
    saved: OnceCell<SavedView>,
    given: Vec<(&'static str, String)>,
}

impl<const STEREO: bool> PictureFlags<STEREO> {
    /// The defaults, then the saved view, then the flags; checked.
    pub fn shot(&self) -> Result<Shot> {
        self.shot_over(Shot::default())
    }

    /// [`shot`](Self::shot), for a command with defaults of its own.
    pub fn shot_over(&self, defaults: Shot) -> Result<Shot> {
        require!(
            self.list::<Backend>("backend").len() <= 1,
            "give one --backend here; `compare` and `bench` take a list"
        );
        self.require_one_method()?;
        self.first_shot_over(defaults)
    }

    pub fn require_one_method(&self) -> Result<()> {
        require!(
            self.list::<Visibility>("visibility").len() <= 1
                && self.list::<Shading>("shading").len() <= 1,
            "give one --visibility and one --shading here; `bench` takes lists"
        );
        Ok(())
    }

    /// [`shot_over`](Self::shot_over), with the first value of each list. From here on `--threads`
    /// holds for the whole process, so call this before loading a model.
    pub fn first_shot_over(&self, defaults: Shot) -> Result<Shot> {
        let saved = match self.saved_view()? {
            Some(view) => view.shot_over(defaults)?,
            None => defaults,
        };
        let mut given = self.given.clone();
        given.dedup_by(|(later, _), (first, _)| later == first && LISTS.contains(first));
        let shot = saved.with(&given)?;
        if let Some(threads) = shot.options.threads {
            pool::set_default_threads(threads);
        }
        if shot.stereo.is_some() && !STEREO {
            terminal::warn("the view is in stereo; this command draws it from between the eyes");
        }
        Ok(shot)
    }

    /// The file of `--view`.
    pub fn saved_view(&self) -> Result<Option<&SavedView>> {
        if let (Some(path), None) = (&self.view, self.saved.get()) {
            let view = SavedView::open(path)?;
            self.saved.get_or_init(|| view);
        }
        Ok(self.saved.get())
    }

    /// Makes this file the one of `--view`.
    pub fn use_view(&mut self, path: &Path) -> Result<()> {
        let is_only_one = self.view.replace(path.into()).is_none();
        require!(
            is_only_one,
            "give one saved view; {} is a second",
            path.display()
        );
        Ok(())
    }

    /// A saved view that stands among `models` becomes `--view`, and its model takes its place.
    /// Then any view fills in the loading flags that were not given.
    pub fn apply_view(
        &mut self,
        models: &mut [ModelSource],
        loading: &mut LoadFlags,
    ) -> Result<()> {
        for model in models {
            let Some(path) = model.as_saved_view() else {
                continue;
            };
            self.use_view(path)?;
            let named = self.saved_view()?.and_then(|view| view.model.clone());
            *model = named.ok_or_else(|| {
                Error::Invalid(format!(
                    "{model} is a saved view that names no model; give the model, and --view {model}"
                ))
            })?;
        }
        if let Some(view) = self.saved_view()? {
            loading.fill_in(&view.loading);
        }
        Ok(())
    }

    /// Whether a flag or the saved view sets this option.
    #[cfg(feature = "viewer")]
    pub fn sets(&self, option: &str) -> bool {
        let saved = self.saved.get().into_iter().flat_map(|view| &view.options);
        saved.chain(&self.given).any(|(name, _)| *name == option)
    }

    /// The shot of the flags alone; the default one, if they make sense only with the saved view.
    #[cfg(feature = "viewer")]
    pub fn shot_without_view(&self) -> Shot {
        Shot::default().with(&self.given).unwrap_or_default()
    }

    /// What one of the [`LISTS`] holds; empty if its flag was not given.
    pub fn list<T: FromStr>(&self, flag: &str) -> Vec<T> {
        let given = self.given.iter().filter(|(name, _)| *name == flag);
        given.filter_map(|(_, text)| text.parse().ok()).collect()
    }

    /// Each option that the command takes, with its heading.
    fn options() -> impl Iterator<Item = (&'static str, &'static ShotOption)> {
        let groups = (OPTIONS.iter()).filter(|group| STEREO || group.table != Some("stereo"));
        groups.flat_map(|group| group.options.iter().map(|option| (group.heading, option)))
    }
}

impl<const STEREO: bool> clap::Args for PictureFlags<STEREO> {
    fn augment_args(command: Command) -> Command {
        let view = Arg::new("view")
            .long("view")
            .value_name("FILE")
            .value_parser(clap::value_parser!(PathBuf))
            .help("Start from a saved view; the flags below override it")
            .help_heading(OPTIONS[0].heading);
        let flags = Self::options().map(|(heading, option)| flag(option).help_heading(heading));
        command.arg(view).args(flags)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}

impl<const STEREO: bool> clap::FromArgMatches for PictureFlags<STEREO> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let given = Self::options().flat_map(|(_, option)| {
            let texts = matches.get_many::<String>(option.name).unwrap_or_default();
            texts.map(|text| (option.name, text.clone()))
        });
        Ok(Self {
            view: matches.get_one("view").cloned(),
            saved: OnceCell::new(),
            given: given.collect(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

fn flag(option: &'static ShotOption) -> Arg {
    let flag = Arg::new(option.name)
        .long(option.name)
        .value_name(option.placeholder)
        .value_parser(option)
        .aliases((option.name == "pixel-centre").then_some("pixel-center"))
        .help(option.help);
    match option.form {
        _ if LISTS.contains(&option.name) => flag.value_delimiter(','),
        Form::Word => flag,
        Form::Numbers => flag.allow_hyphen_values(true),
        Form::Switch(value) => (flag.num_args(0..=1))
            .require_equals(true)
            .default_missing_value(value),
        Form::Repeated => flag.action(ArgAction::Append),
    }
}

/// Checks the text as it is parsed, so that clap names the flag in its error.
impl TypedValueParser for &'static ShotOption {
    type Value = String;

    fn parse_ref(
        &self,
        command: &Command,
        flag: Option<&Arg>,
        value: &OsStr,
    ) -> Result<String, clap::Error> {
        let check = self.check;
        let parser = StringValueParser::new().try_map(move |text| check(&text).map(|()| text));
        parser.parse_ref(command, flag, value)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let names = self.choices.iter().map(PossibleValue::new);
        (!self.choices.is_empty()).then(|| Box::new(names) as _)
    }
}

#[cfg(all(test, feature = "viewer"))]
mod tests {
    use clap::Parser;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::{Light, LightSource, LoadOptions};

    #[derive(Parser)]
    struct Render {
        model: ModelSource,
        #[arg(long)]
        output: String,
        #[command(flatten)]
        picture: PictureFlags<WITH_STEREO>,
        #[command(flatten)]
        loading: LoadFlags,
    }

    /// Has every setting off its default.
    fn unusual() -> Shot {
        let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/formats/view-v1.toml");
        SavedView::open(Path::new(path))
            .unwrap()
            .shot_over(Shot::default())
            .unwrap()
    }

    #[test]
    fn defaults_are_left_out() {
        let mut shot = Shot::default();
        shot.camera.eye = Some([-1.0, 0.5, 100.0]);
        shot.settings.background = Some([255; 3]);
        let line = shot.command_line(&ModelSource::Stdin, &LoadOptions::default(), "a b.png");
        let expected =
            "rasterlab render - --background='#ffffff' --eye=-1,0.5,100 --output='a b.png'";
        assert_eq!(line, expected);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 64,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn the_command_and_the_file_bring_back_the_same_shot(
            eye in prop::array::uniform3(prop::num::f64::NORMAL),
            amount in prop::num::f32::POSITIVE,
            lights in 0..3_usize,
            name in "[-a $'\"`;*\\\\é]{1,12}",
        ) {
            let mut shot = unusual();
            shot.camera.eye = Some(eye);
            shot.settings.ambient = amount;
            let light = Light { intensity: amount, ..Light::new(LightSource::Position(eye)) };
            shot.settings.lights = vec![light; lights];
            let folder = tempfile::tempdir().unwrap();
            let model = ModelSource::File(folder.path().join(format!("{name}.obj")));
            let loading = LoadOptions { crease: 12.3, ..LoadOptions::default() };

            let line = shot.command_line(&model, &loading, &name);
            let parsed = Render::try_parse_from(&shlex::split(&line).unwrap()[1..]).unwrap();
            prop_assert_eq!(&parsed.picture.shot().unwrap(), &shot);
            prop_assert_eq!(&parsed.loading.options(), &loading);
            prop_assert_eq!((&parsed.model, parsed.output), (&model, name));

            let path = folder.path().join("view.toml");
            shot.save(&path, Some(&model), &loading).unwrap();
            let view = SavedView::open(&path).unwrap();
            prop_assert_eq!(view.shot_over(Shot::default()).unwrap(), shot);
            prop_assert_eq!((view.model, view.loading), (Some(model), loading));
        }
    }
}
