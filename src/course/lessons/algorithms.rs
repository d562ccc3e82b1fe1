//! The `--algorithm` flag, which takes one name, several, or `all`.

use std::marker::PhantomData;

use clap::ValueEnum;
use clap::builder::{PossibleValue, PossibleValuesParser};

use super::run::Run;
use crate::Result;
use crate::report::terminal;

const ALL: &str = "all";

#[derive(clap::Args, Clone, Debug)]
pub(super) struct Algorithms<A: ValueEnum> {
    /// The algorithm; several, with commas between them, are compared
    #[arg(
        short = 'a',
        long = "algorithm",
        value_name = "NAME",
        value_delimiter = ',',
        value_parser = names::<A>()
    )]
    names: Vec<String>,
    #[arg(skip)]
    choices: PhantomData<A>,
}

fn names<A: ValueEnum>() -> PossibleValuesParser {
    let each = A::value_variants().iter().filter_map(A::to_possible_value);
    let all = PossibleValue::new(ALL).help("Every one that can take the input");
    PossibleValuesParser::new(each.chain([all]))
}

/// The name that picks an algorithm.
pub(super) fn name_of(algorithm: &impl ValueEnum) -> String {
    let value = algorithm.to_possible_value();
    value.map_or_else(String::new, |value| value.get_name().to_owned())
}

impl<A: ValueEnum + Copy + PartialEq> Algorithms<A> {
    pub fn are_several(&self) -> bool {
        self.names.len() > 1 || self.names == [ALL]
    }

    /// Runs each algorithm that was named, or `default` if none was.
    pub fn run_each(&self, default: A, run: impl Fn(A) -> Result<Run>) -> Result<Vec<Run>> {
        if self.names.iter().any(|name| name == ALL) {
            return Self::run_all(default, run);
        }
        let mut chosen = Vec::new();
        for algorithm in self.names.iter().flat_map(|name| A::from_str(name, false)) {
            if !chosen.contains(&algorithm) {
                chosen.push(algorithm);
            }
        }
        if chosen.is_empty() {
            chosen.push(default);
        }
        chosen.into_iter().map(run).collect()
    }

    /// The default takes any input that the others do, so its failure is the input's fault.
    fn run_all(default: A, run: impl Fn(A) -> Result<Run>) -> Result<Vec<Run>> {
        let (mut runs, mut refusals) = (Vec::new(), Vec::new());
        for &algorithm in A::value_variants() {
            match run(algorithm) {
                Ok(done) => runs.push(done),
                Err(error) if algorithm == default => return Err(error),
                Err(error) => {
                    refusals.push(format!("{} is left out: {error}", name_of(&algorithm)))
                }
            }
        }
        refusals.iter().for_each(terminal::warn);
        Ok(runs)
    }
}
