//! The `rasterlab` command.

fn main() -> std::process::ExitCode {
    rasterlab::cli_main()
}
