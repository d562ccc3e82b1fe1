//! The flags of every command that draws a model, and the [`Shot`] that they describe.

mod groups;
pub(crate) mod model;
mod saved;
mod stereo;
pub(crate) mod values;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use self::groups::{CameraGroup, LightingGroup, PictureGroup, TransformGroup};
pub(crate) use self::saved::Shot;
pub(crate) use self::stereo::StereoFlags;
use crate::base::error::require;
use crate::{Backend, Projection, RendererOptions, Result, Shading, Visibility};

/// The picture flags. Flatten them after a command's own, which would else fall under their last
/// heading.
#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct PictureFlags {
    /// Start from a saved view; the flags below override it
    #[arg(long, value_name = "FILE", help_heading = "Picture")]
    view: Option<PathBuf>,
    #[command(flatten)]
    groups: Groups,
    #[command(flatten)]
    machine: MachineFlags,
}

/// The flags that a saved view holds.
#[derive(clap::Args, Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Groups {
    /// The version of the file's format.
    #[arg(skip)]
    version: Option<u32>,
    #[command(flatten)]
    picture: PictureGroup,
    #[command(flatten)]
    camera: CameraGroup,
    #[command(flatten)]
    lighting: LightingGroup,
    #[command(flatten)]
    transform: TransformGroup,
    /// Only some commands take these, so they flatten them themselves.
    #[arg(skip)]
    stereo: StereoFlags,
}

impl Groups {
    fn of(shot: &Shot) -> Self {
        Self {
            version: None,
            picture: PictureGroup::of(shot),
            camera: CameraGroup::of(shot),
            lighting: LightingGroup::of(shot),
            transform: TransformGroup::of(shot),
            stereo: StereoFlags::of(shot),
        }
    }

    fn over(&self, mut shot: Shot) -> Result<Shot> {
        if let (Some(projection), Some(_)) = (self.camera.projection, self.camera.oblique) {
            require!(
                projection == Projection::Oblique,
                "--oblique is a projection of its own; leave out --projection {projection}"
            );
        }
        self.picture.apply(&mut shot);
        self.camera.apply(&mut shot);
        self.lighting.apply(&mut shot);
        self.transform.apply(&mut shot);
        shot.camera.validate()?;
        shot.settings.validate()?;
        self.stereo.over(shot)
    }
}

#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Machine")]
struct MachineFlags {
    /// For cpu [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
    /// For cpu: auto, none, or a level that `rasterlab adapters` lists
    #[arg(long, value_name = "LEVEL")]
    simd: Option<String>,
    /// For compute and hardware: an index or part of a name from `rasterlab adapters`
    #[arg(long, value_name = "INDEX|NAME")]
    adapter: Option<String>,
}

impl PictureFlags {
    /// The defaults, then the saved view, then the flags; checked.
    pub fn shot(&self) -> Result<Shot> {
        self.shot_over(Shot::default())
    }

    /// [`shot`](Self::shot), for a command with defaults of its own.
    pub fn shot_over(&self, defaults: Shot) -> Result<Shot> {
        require!(
            self.backends().len() <= 1,
            "give one --backend here; `compare` and `bench` take a list"
        );
        self.require_one_method()?;
        self.first_shot_over(defaults)
    }

    pub(crate) fn require_one_method(&self) -> Result<()> {
        require!(
            self.visibilities().len() <= 1 && self.shadings().len() <= 1,
            "give one --visibility and one --shading here; `bench` takes lists"
        );
        Ok(())
    }

    /// [`shot_over`](Self::shot_over), with the first value of each list.
    pub(crate) fn first_shot_over(&self, defaults: Shot) -> Result<Shot> {
        let saved = match &self.view {
            Some(path) => Shot::load_over(path, defaults)?,
            None => defaults,
        };
        if let Some(threads) = self.machine.threads {
            crate::base::pool::set_default_threads(threads.into());
        }
        let options = RendererOptions {
            threads: self.machine.threads.map(usize::from),
            simd: self.machine.simd.clone().filter(|level| level != "auto"),
            adapter: self.machine.adapter.clone(),
        };
        self.groups.over(Shot { options, ..saved })
    }

    /// What `--backend` lists; empty if it was not given, as with the next two.
    pub fn backends(&self) -> &[Backend] {
        &self.groups.picture.backend
    }

    pub fn visibilities(&self) -> &[Visibility] {
        &self.groups.picture.visibility
    }

    pub fn shadings(&self) -> &[Shading] {
        &self.groups.picture.shading
    }
}
