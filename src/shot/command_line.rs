//! A shot as a command, for the window's "Copy as command".

use super::Shot;
use super::model::ModelSource;
use crate::LoadOptions;

impl Shot {
    /// The `rasterlab render` line that writes this very picture, quoted for a POSIX shell.
    pub fn command_line(&self, model: &ModelSource, loading: &LoadOptions, output: &str) -> String {
        let mut flags = self.flags();
        if loading.crease != LoadOptions::default().crease {
            flags.push(format!("--crease={}", loading.crease));
        }
        flags.extend(loading.time.map(|time| format!("--time={time}")));
        flags.extend((loading.animation.iter()).map(|name| format!("--animation={name}")));
        if let (Some(adapter), true) = (&self.options.adapter, self.backend.needs_adapter()) {
            flags.push(format!("--adapter={adapter}"));
        }
        flags.push(format!("--output={output}"));
        let mut line = format!("rasterlab render {}", arguments(model));
        for flag in flags {
            line.push(' ');
            line.push_str(&match flag.split_once('=') {
                Some((name, value)) => format!("{name}={}", quote(value)),
                None => flag,
            });
        }
        line
    }
}

fn arguments(model: &ModelSource) -> String {
    match model {
        // The line may be run from another folder, and no absolute path looks like a flag.
        ModelSource::File(path) => {
            let whole = std::path::absolute(path).unwrap_or_else(|_| path.clone());
            quote(&whole.display().to_string())
        }
        ModelSource::Together(sources) => {
            let each: Vec<_> = sources.iter().map(arguments).collect();
            each.join(" ") + " --together"
        }
        other => quote(&other.to_string()),
    }
}

fn quote(word: &str) -> String {
    // `shlex` would quote every list of numbers, which only braces could make unsafe.
    let is_plain = |letter: char| letter.is_ascii_digit() || "+-.,e".contains(letter);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    let quoted = shlex::Quoter::new().allow_nul(true).quote(word);
    quoted.unwrap_or_default().into_owned()
}
