//! A topic and its flags as they were typed. Keeping them so lets a lesson refuse a flag that had
//! no effect, set an exercise, and work the same problem again by another book's convention.

use clap::parser::ValueSource;
use clap::{Arg, ArgMatches, Command, FromArgMatches, Subcommand};

use super::input;
use super::topics::TopicArgs;
use crate::course::textbook::Value;
use crate::{Error, Result};

#[derive(Clone, Debug)]
pub(crate) struct Problem {
    pub(super) topic: String,
    /// Each flag's long name and its value. A switch has no value, and an operand has no name.
    pub(super) flags: Vec<(String, Option<String>)>,
    pub(super) exercise: Option<u64>,
}

impl Problem {
    fn command() -> Command {
        Self::augment_subcommands(Command::new("trace"))
    }

    pub(super) fn has(&self, flag: &str) -> bool {
        self.flags.iter().any(|(name, _)| name == flag)
    }

    /// The values that one of its topic's flags can take, if they are few.
    pub(super) fn choices(&self, flag: &str) -> Vec<String> {
        let command = Self::command();
        let flags = command
            .find_subcommand(&self.topic)
            .into_iter()
            .flat_map(Command::get_arguments);
        let values = flags
            .filter(|arg| arg.get_long() == Some(flag))
            .flat_map(Arg::get_possible_values);
        values.map(|value| value.get_name().to_owned()).collect()
    }

    pub(super) fn parse(&self) -> Result<TopicArgs> {
        let (mut words, mut operands) =
            (vec!["trace".into(), self.topic.clone()], vec!["--".into()]);
        for (name, value) in &self.flags {
            match value {
                Some(value) if name.is_empty() => operands.push(value.clone()),
                Some(value) => words.push(format!("--{name}={value}")),
                None => words.push(format!("--{name}")),
            }
        }
        let matches = Self::command().try_get_matches_from(words.into_iter().chain(operands));
        matches
            .and_then(|matches| TopicArgs::from_arg_matches(&matches))
            .map_err(|fault| {
                let text = fault.to_string();
                let cause = text.split("\n\n").next().unwrap_or_default();
                Error::Invalid(cause.trim_start_matches("error: ").into())
            })
    }

    /// The points that were typed with names: each as it is printed, and its name.
    pub(super) fn names(&self) -> Vec<(String, String)> {
        let (values, mut names) = (
            self.flags.iter().filter_map(|(_, value)| value.as_deref()),
            Vec::new(),
        );
        for (name, text) in values.flat_map(input::named_groups) {
            if let (Some(name), Ok(numbers)) = (name, input::numbers(&text)) {
                let point = Value::Point(numbers).to_string();
                if names.iter().all(|(other, _)| *other != point) {
                    names.push((point, name));
                }
            }
        }
        names
    }
}

impl Subcommand for Problem {
    fn augment_subcommands(command: Command) -> Command {
        let exercise = (Arg::new("exercise").long("exercise").value_name("SEED"))
            .value_parser(clap::value_parser!(u64))
            .help(
                "Set a problem with small whole numbers, and work it; a seed always gives the same",
            );
        TopicArgs::augment_subcommands(command).mut_subcommands(|topic| {
            let topic = topic.mut_args(|flag| {
                // So that `--from -2,-2` is a point and not a flag.
                let takes_a_value = flag.get_action().takes_values() && !flag.is_positional();
                match flag.allow_hyphen_values(takes_a_value) {
                    flag if flag.is_required_set() => flag.conflicts_with("exercise"),
                    flag => flag,
                }
            });
            topic.arg(exercise.clone())
        })
    }

    fn augment_subcommands_for_update(command: Command) -> Command {
        Self::augment_subcommands(command)
    }

    fn has_subcommand(name: &str) -> bool {
        TopicArgs::has_subcommand(name)
    }
}

impl FromArgMatches for Problem {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let missing = || clap::Error::new(clap::error::ErrorKind::MissingSubcommand);
        let (topic, matches) = matches.subcommand().ok_or_else(missing)?;
        let (command, mut flags) = (Self::command(), Vec::new());
        for flag in command
            .find_subcommand(topic)
            .ok_or_else(missing)?
            .get_arguments()
        {
            let (id, name) = (flag.get_id().as_str(), flag.get_long().unwrap_or_default());
            if id != "exercise" && matches.value_source(id) == Some(ValueSource::CommandLine) {
                for value in matches.get_raw(id).into_iter().flatten() {
                    let value = flag
                        .get_action()
                        .takes_values()
                        .then(|| value.to_string_lossy().into());
                    flags.push((name.to_owned(), value));
                }
            }
        }
        Ok(Self {
            topic: topic.into(),
            flags,
            exercise: matches.get_one("exercise").copied(),
        })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|problem| *self = problem)
    }
}
