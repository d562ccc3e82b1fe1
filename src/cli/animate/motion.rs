//! The flags that set a model in motion.

use std::cell::RefCell;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::Result;
use crate::animate::{Keyframes, Motion};
use crate::cli::model::LoadFlags;
use crate::shot::model::ModelSource;

/// The flags of `animate` and `view`.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "Animation")]
#[command(group = clap::ArgGroup::new("motion").args(["turntable", "keyframes"]).multiple(true))]
pub(crate) struct MotionFlags {
    /// Go once round the model
    #[arg(long)]
    turntable: bool,
    /// Move the camera, the lights and objects as this TOML file says
    #[arg(long, value_name = "FILE")]
    keyframes: Option<PathBuf>,
    /// How many frames the whole animation has, up to 100,000 [default: enough for the keyframes'
    /// times, or for a turn of 4 seconds]
    #[arg(long, value_name = "N", requires = "motion")]
    frames: Option<u64>,
    /// Frames a second [default: as the keyframes say, or 25]
    #[arg(long, value_name = "N", requires = "motion")]
    fps: Option<f64>,
}

impl MotionFlags {
    /// Reads the keyframes and their models. `None` if nothing was asked to move.
    pub fn motion(&self, loading: &LoadFlags) -> Result<Option<Motion>> {
        let keyframes = match &self.keyframes {
            Some(path) => read(path, loading)?,
            None if self.turntable => Keyframes::default(),
            None => return Ok(None),
        };
        let motion = Motion {
            turntable: self.turntable,
            keyframes,
            frames: self.frames,
            fps: self.fps,
        };
        motion.timing().map(|_| Some(motion))
    }
}

fn read(path: &Path, loading: &LoadFlags) -> Result<Keyframes> {
    let files = RefCell::new(vec![path.to_owned()]);
    let mut keyframes = Keyframes::load(path, &|name| {
        let source = match ModelSource::from(OsString::from(name)) {
            builtin @ ModelSource::Builtin(_) => builtin,
            _ => ModelSource::File(path.parent().unwrap_or(path).join(name)),
        };
        let model = loading.load(&source)?;
        files.borrow_mut().extend(model.files);
        Ok(model.scene)
    })?;
    keyframes.files = files.into_inner();
    Ok(keyframes)
}
