//! Standard output and standard error. A closed pipe is no failure, and a name from a file cannot
//! send commands to the terminal.

use std::fmt::{Display, Write as _};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use super::progress;
use crate::base::text::{is_command, safe};
use crate::{Error, Result};

/// Writes bytes to standard output as they are.
pub(crate) fn bytes(bytes: &[u8]) -> Result<()> {
    let mut stdout = io::stdout().lock();
    match stdout.write_all(bytes).and_then(|()| stdout.flush()) {
        // The reader has all that it wants, as in `rasterlab ... | head`.
        Err(cause) if cause.kind() == ErrorKind::BrokenPipe => Ok(()),
        outcome => outcome.map_err(Error::io(Path::new("standard output"))),
    }
}

/// Writes lines to standard output, ending the last if it is not ended.
pub(crate) fn print(text: impl Display) -> Result<()> {
    bytes(safe_lines(&text.to_string()).as_bytes())
}

/// Writes one JSON value to standard output.
pub(crate) fn json(value: &impl serde::Serialize) -> Result<()> {
    let text = serde_json::to_string_pretty(value)
        .map_err(|cause| Error::Data(format!("the result cannot be written as JSON: {cause}")))?;
    // JSON itself escapes only the controls below the space.
    let mut escaped = String::with_capacity(text.len() + 1);
    for letter in text.chars() {
        if letter > ' ' && is_command(letter) {
            let _ = write!(escaped, "\\u{:04x}", u32::from(letter));
        } else {
            escaped.push(letter);
        }
    }
    escaped.push('\n');
    bytes(escaped.as_bytes())
}

/// Writes lines to standard error, above any progress bar.
pub(crate) fn note(text: impl Display) {
    let lines = safe_lines(&text.to_string());
    // If standard error is closed there is nowhere left to say so.
    let _ = progress::suspend(|| io::stderr().write_all(lines.as_bytes()));
}

/// Writes `warning: ...` to standard error, on one line.
pub(crate) fn warn(text: impl Display) {
    note(format_args!("warning: {}", safe(&text.to_string())));
}

/// Writes `error: ...` to standard error.
pub(crate) fn error(error: &Error) {
    note(format_args!("error: {error}"));
}

fn safe_lines(text: &str) -> String {
    let mut lines = String::with_capacity(text.len() + 1);
    for line in text.lines() {
        lines.push_str(&safe(line));
        lines.push('\n');
    }
    lines
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn terminal_commands_are_spelled_out() {
        assert_eq!(safe("a\x1b[2J\u{9b}\nb"), "a\\u{1b}[2J\\u{9b}\\nb");
        assert_eq!(safe("C:\\modèle 'x'"), "C:\\modèle 'x'");
        assert_eq!(safe_lines("a\x07\nb"), "a\\u{7}\nb\n");
    }
}
