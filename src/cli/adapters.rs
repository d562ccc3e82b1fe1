//! `rasterlab adapters`.

#[derive(clap::Args, Debug)]
pub(super) struct Args {}

pub(super) fn run(_: Args) -> crate::Result<()> {
    Err(crate::Error::Unavailable(
        "`adapters` is not built yet".into(),
    ))
}
