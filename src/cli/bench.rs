//! `rasterlab bench`: frame times.

use std::path::PathBuf;

use serde_json::{Map, json};

use super::model::{LoadFlags, ModelSource};
use super::output;
use super::picture::PictureFlags;
use crate::Result;

/// Time frames
#[derive(clap::Args, Debug)]
pub(super) struct Args {
    /// An OBJ file, - for standard input, or builtin:NAME
    model: ModelSource,
    /// How many frames to time
    #[arg(long, default_value_t = 24, value_parser = clap::value_parser!(u32).range(1..))]
    frames: u32,
    /// Save the last frame
    #[arg(long, value_name = "FILE")]
    last_frame: Option<PathBuf>,
    /// Print JSON
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    picture: PictureFlags,
    #[command(flatten)]
    loading: LoadFlags,
}

pub(super) fn run(args: Args) -> Result<()> {
    let shot = args.picture.shot()?;
    let scene = args.loading.load(&args.model)?.scene;
    let mut renderer = shot.renderer(&scene)?;
    let camera = shot.camera.framed(&scene, &shot.settings)?;
    let at = |frame: u32| camera.turned(f64::from(frame) / 2.0);
    for _ in 0..2 {
        renderer.draw(&camera, &shot.settings)?;
    }
    let mut frames = Vec::new();
    for frame in 0..args.frames {
        frames.push(renderer.draw(&at(frame), &shot.settings)?.clone());
    }
    if let Some(path) = &args.last_frame {
        (renderer.read_back(&at(args.frames - 1), &shot.settings)?).save(path)?;
    }
    frames.sort_by_key(|stats| stats.total);
    let ms = |time: std::time::Duration| time.as_secs_f64() * 1000.0;
    let median = &frames[frames.len() / 2];
    let stages: Map<_, _> = (median.stages.iter())
        .map(|stage| (stage.name.into(), json!(ms(stage.time))))
        .collect();
    output::json(&json!({"results": [{
        "scene": args.model.name(),
        "backend": shot.backend,
        "device": renderer.device(),
        "frames": args.frames,
        "median_ms": ms(median.total),
        "p95_ms": ms(frames[(frames.len() * 95).div_ceil(100) - 1].total),
        "stages": stages,
    }]}))
}
