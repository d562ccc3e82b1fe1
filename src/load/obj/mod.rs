//! OBJ and MTL files to scenes.
//!
//! tobj is the parser, but it refuses or misreads much that exporters write, so it never sees a
//! file's own text:
//!
//! 1. [`statements`] cuts the text into statements, whatever its [`encoding`] and line endings.
//! 2. [`clean`] mends each one, or counts it as a fault. It writes clean text and notes of what
//!    tobj discards to the [`feed`], and has [`materials`] start on the libraries and textures.
//! 3. [`parse`] runs tobj on that text as it arrives, on another thread.
//! 4. [`normals`], triangulation and [`assemble`] make the scene.

mod assemble;
mod clean;
mod feed;
mod materials;
mod normals;
mod parse;
mod statements;
pub(super) mod words;

use std::path::Path;
use std::sync::mpsc::sync_channel;
use std::thread;

use clean::Cleaned;
use feed::{Feed, Kind};
use parse::Elements;

use super::{
    Input, LoadOptions, MAX_FILE_BYTES, Model, Reference, Source, TOO_LARGE, encoding,
    other_formats, out_of_memory, refusal, refusal_with,
};
use crate::base::error::require;
use crate::base::memory::{self, OutOfMemory};
use crate::{Error, Result, Scene};

pub(super) fn load(input: Input, file: &Path, options: &LoadOptions) -> Result<Model> {
    require!(
        (0.0..=180.0).contains(&options.crease),
        "the crease angle must be from 0 to 180 degrees, not {}",
        options.crease
    );
    let (groups, cleaned) = clean_and_parse(input, file)?;
    let Cleaned {
        notes,
        materials,
        mut warnings,
    } = cleaned;
    let no_room = |OutOfMemory| out_of_memory(file);

    let mut elements = Elements::new(groups, notes).map_err(no_room)?;
    let faces_turned = normals::turn_faces_to_their_normals(&mut elements);
    let computed_normals = normals::compute(&elements, options.crease).map_err(no_room)?;
    let (mut geometry, file_vertices) =
        assemble::assemble(&elements, computed_normals).map_err(no_room)?;

    if !assemble::covers_anything(&geometry) {
        let cause = "there is nothing to draw: no face has any area";
        return Err(refusal_with(file, cause, &warnings));
    }

    let found = materials.finish(!geometry.colours.is_empty());
    geometry.materials = found.materials;
    warnings.extend(found.warnings);
    if options.strict && !warnings.is_empty() {
        return Err(refusal_with(
            file,
            "in strict mode, warnings are errors",
            &warnings,
        ));
    }
    Ok(Model {
        scene: Scene::new(geometry).map_err(|error| refusal(file, &error.to_string()))?,
        warnings,
        files: found.files,
        file_vertices,
        source: Some(Source {
            vertices: elements.positions.len(),
            faces: elements.of_kind(Kind::Face).count(),
            faces_turned,
            bounds: elements.bounds.map(|corner| corner.to_array()),
            libraries: found.libraries,
            textures: found.textures,
        }),
    })
}

/// Runs the cleaning pass and tobj side by side, with a few chunks of text between them.
fn clean_and_parse(mut input: Input, file: &Path) -> Result<(Vec<tobj::Model>, Cleaned)> {
    if input.size > Some(MAX_FILE_BYTES) {
        return Err(refusal(file, TOO_LARGE));
    }
    let head = encoding::read_head(&mut input).map_err(Error::io(file))?;
    if head.is_empty() {
        return Err(refusal(file, "there is nothing to draw: the file is empty"));
    } else if let Some((format, advice)) = other_formats::identify(&head, input.size) {
        return Err(refusal(
            file,
            &format!("this is {format}, not an OBJ model; {advice}"),
        ));
    }
    memory::start_threads().map_err(|_| out_of_memory(file))?;
    let (sender, receiver) = sync_channel(16);
    thread::scope(|scope| {
        let feed = Feed::new(sender);
        let clean = move || clean::clean(encoding::narrowed(head, input), file, feed);
        let cleaner =
            (thread::Builder::new().spawn_scoped(scope, clean)).map_err(|_| out_of_memory(file))?;
        let parsed = parse::parse(receiver);
        let cleaned = cleaner
            .join()
            .unwrap_or_else(|panic| std::panic::resume_unwind(panic))?;
        match parsed {
            Ok(groups) => Ok((groups, cleaned)),
            Err(tobj::LoadError::ReadError) => Err(out_of_memory(file)),
            Err(cause) => Err(refusal(file, &format!("the parser failed: {cause}"))),
        }
    })
}
