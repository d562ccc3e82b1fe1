//! OBJ and MTL files.
//!
//! tobj refuses or misreads much that exporters write, and it uses one core, so it never sees a
//! file's own text:
//!
//! 1. [`Slices`] cuts the text into pieces, and each core takes the next.
//! 2. [`slice`] goes through a piece's [`statements`], and mends each or counts it among the
//!    [`faults`]. tobj parses its [`vertices`]. Its [`corners`] cite other pieces, which tobj cannot
//!    follow, so they are kept as indices.
//! 3. [`join`] puts the pieces together in order, and checks the indices.
//! 4. [`materials`] reads the libraries, with tobj again, and the textures in use.

mod corners;
mod faults;
mod join;
mod materials;
mod names;
mod slice;
mod statements;
mod vertices;

use std::collections::BTreeMap;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use join::{Joiner, Mesh};
use materials::Uses;
use slice::Slice;
use statements::Statements;

use super::Model;
use super::input::Input;
use super::loader::Loader;
use super::slices::Slices;
use crate::Result;
use crate::base::pool;
use crate::geometry::Kind;

pub(super) fn read(input: &mut Input, loader: &mut Loader) -> Result<Model> {
    let mut mesh = read_slices(input, loader)?;
    let vertices = mesh.lists.positions.len();
    if mesh.elements.ends.is_empty() {
        loader.check_count(Kind::Points, vertices, 0)?;
    }
    mesh.finish().map_err(loader.no_room())?;
    (loader.warnings).extend(mesh.faults.into_warnings(loader.file));
    match (vertices, loader.warnings.is_empty()) {
        (0, _) if mesh.defines_materials => Err(loader.refusal(
            "this is an MTL material library, not a model; open the .obj file that uses it",
        )),
        (0, true) => Err(loader.nothing_to_draw(
            "it has no vertices; export the model again, with its objects selected",
        )),
        (0, false) => {
            Err(loader.nothing_to_draw("it has no vertices, and may not be an OBJ model"))
        }
        _ => {
            let positions = mesh.lists.positions;
            loader.one_mesh(
                mesh.elements,
                vertices,
                move |k| positions[k],
                |loader, geometry| {
                    materials::build(&mesh.materials, !geometry.colours.is_empty(), loader)
                },
            )
        }
    }
}

/// Reads slices on every core. Whichever thread finishes the one that is due joins it on.
fn read_slices(input: &mut Input, loader: &Loader) -> Result<Mesh> {
    let (no_room, cannot_read) = (loader.no_room(), loader.cannot_read());
    let has_failed = AtomicBool::new(false);
    let slices = Slices::new(input.text()).take_while(|_| !has_failed.load(Relaxed));
    let state = Mutex::new((Ok(Joiner::new(loader.file)), BTreeMap::new(), 0));
    pool::for_each(slices.enumerate(), |(number, text)| {
        let slice =
            (text.map_err(cannot_read)).and_then(|text| Slice::read(&text).map_err(no_room));
        let (outcome, waiting, due) = &mut *pool::lock(&state);
        waiting.insert(number, slice);
        while let (Ok(joiner), Some(slice)) = (&mut *outcome, waiting.remove(due)) {
            *due += 1;
            if let Err(error) = slice.and_then(|slice| joiner.add(slice)) {
                *outcome = Err(error);
                has_failed.store(true, Relaxed);
            }
        }
    });
    let (outcome, ..) = state.into_inner().unwrap_or_else(|lock| lock.into_inner());
    outcome?.mesh.map_err(no_room)
}

/// Looks for the libraries and all their maps, and reads no geometry.
pub(super) fn find_side_files(input: &mut Input, loader: &mut Loader) -> Result<()> {
    let (mut uses, no_room) = (Uses::default(), loader.no_room());
    for text in Slices::new(input.text()) {
        let text = text.map_err(loader.cannot_read())?;
        // Most slices hold only numbers, and `mtllib` and `usemtl` both have an `m`.
        if memchr::memchr2(b'm', b'M', &text).is_none() {
            continue;
        }
        let mut statements = Statements::new(&text);
        while let Some(statement) = statements.read().map_err(no_room)? {
            match statement.keyword {
                b"mtllib" => uses
                    .name_libraries(statement.arguments.to_vec(), 0)
                    .map_err(no_room)?,
                b"usemtl" => {
                    uses.select(statement.arguments, 0);
                    uses.names.selected().map_err(no_room)?;
                }
                _ => {}
            }
        }
    }
    materials::Libraries::read(&uses, loader);
    Ok(())
}
