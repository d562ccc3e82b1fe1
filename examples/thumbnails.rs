//! Writes a thumbnail of each model, with a transparent background. It needs no graphics driver.
//!
//!     cargo run --release --example thumbnails -- thumbnails models/*.obj

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use rasterlab::{Antialiasing, Backend, Camera, Model, Renderer, Settings};

fn main() -> ExitCode {
    let arguments: Vec<PathBuf> = std::env::args_os().skip(1).map(Into::into).collect();
    let [folder, models @ ..] = &arguments[..] else {
        return usage();
    };
    if models.is_empty() {
        return usage();
    }
    if let Err(error) = std::fs::create_dir_all(folder) {
        eprintln!("error: {}: {error}", folder.display());
        return ExitCode::FAILURE;
    }

    // One bad file should not cost the others their pictures.
    let mut outcome = ExitCode::SUCCESS;
    for model in models {
        let name = model.file_name().unwrap_or_default();
        let picture = folder.join(name).with_extension("png");
        match thumbnail(model, &picture) {
            Ok(()) => println!("{}", picture.display()),
            Err(error) => {
                eprintln!("error: {error}");
                outcome = ExitCode::FAILURE;
            }
        }
    }
    outcome
}

fn thumbnail(model: &Path, picture: &Path) -> rasterlab::Result<()> {
    let model = Model::load(model)?;
    for warning in &model.warnings {
        eprintln!("warning: {warning}");
    }
    let mut settings = Settings::sized(256, 256);
    settings.antialiasing = Antialiasing::Msaa4;
    settings.background = None;
    let mut renderer = Renderer::new(Backend::Cpu, &model.scene)?;
    // The default camera frames the whole model.
    renderer
        .render(&Camera::default(), &settings)?
        .save(picture)
}

fn usage() -> ExitCode {
    eprintln!("usage: thumbnails FOLDER MODEL.obj...");
    ExitCode::from(2)
}
