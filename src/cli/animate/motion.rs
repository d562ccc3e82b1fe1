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
pub(crate) struct MotionFlags {
    /// Go once round the model
    #[arg(long)]
    turntable: bool,
    /// Move the camera, the lights and objects as this TOML file says
    #[arg(long, value_name = "FILE")]
    keyframes: Option<PathBuf>,
    /// How many frames the whole animation has, up to 100,000 [default: enough for the keyframes'
    /// times, for the model's own animation, or for a turn of 4 seconds]
    #[arg(long, value_name = "N")]
    frames: Option<u64>,
    /// Frames a second [default: as the keyframes say, or 25]
    #[arg(long, value_name = "N")]
    fps: Option<f64>,
}

impl MotionFlags {
    /// Reads the keyframes and their models.
    pub fn motion(&self, loading: &LoadFlags) -> Result<Motion> {
        let keyframes = match &self.keyframes {
            Some(path) => read(path, loading)?,
            None => Keyframes::default(),
        };
        let motion = Motion {
            turntable: self.turntable,
            keyframes,
            clip: None,
            frames: self.frames,
            fps: self.fps,
        };
        motion.timing().map(|_| motion)
    }

    /// Whether the flags move anything, beside what a model moves by itself.
    pub fn are_given(&self) -> bool {
        self.turntable || self.keyframes.is_some()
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
