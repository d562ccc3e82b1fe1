//! `rasterlab completions`: a script that teaches a shell the commands and flags.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::Result;
use crate::report::terminal;

/// Print a script that completes commands and flags in a shell
#[derive(clap::Args, Debug)]
#[command(after_help = "Examples:
  source <(rasterlab completions bash)
  rasterlab completions fish > ~/.config/fish/completions/rasterlab.fish")]
pub(super) struct Args {
    /// The shell
    shell: Shell,
}

pub(super) fn run(args: Args) -> Result<()> {
    // `generate` panics if it cannot write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(
        args.shell,
        &mut super::Command::command(),
        "rasterlab",
        &mut script,
    );
    terminal::bytes(&script)
}
