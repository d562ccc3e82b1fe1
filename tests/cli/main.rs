//! The command line's frame, `render`, `compare` and `bench`, called as users call them.

#[path = "../common/mod.rs"]
pub mod common;

mod adapters;
mod bench;
mod calibrated;
mod compare;
mod empty;
mod explain;
mod frame;
mod listing;
mod looks;
mod materials;
#[cfg(target_os = "linux")]
mod memory;
mod objects;
mod outputs;
mod render;
#[cfg(unix)]
mod scripts;
mod views;

use std::process::Command;

use common::{Folder, Outcome};

/// A square 2 units a side, 1 unit behind the origin: triangle 0 is its lower right half.
const SQUARE: &str = "v -1 -1 -1\nv 1 -1 -1\nv 1 1 -1\nv -1 1 -1\nf 1 2 3\nf 1 3 4\n";

/// A folder that holds `square.obj`.
fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("square.obj", SQUARE);
    folder
}

/// Runs a command, once `adjust` has had its say.
fn run_adjusted(
    folder: &Folder,
    line: &str,
    adjust: impl FnOnce(&mut Command) -> &mut Command,
) -> Outcome {
    let mut command = folder.command(shlex::split(line).unwrap());
    adjust(&mut command).output().unwrap().into()
}

/// Runs a command as on a machine with no adapter, by allowing only an API that is not built in.
fn run_without_adapter(folder: &Folder, line: &str) -> Outcome {
    run_adjusted(folder, line, |command| {
        command.env("WGPU_BACKEND", "webgpu")
    })
}

/// The 32-bit values in a NumPy file, whose header must give this shape.
fn array<T: bytemuck::Pod>(folder: &Folder, name: &str, shape: &str) -> Vec<T> {
    let file = folder.read(name);
    let header = String::from_utf8_lossy(&file[..128]);
    assert!(header.contains(&format!("'shape': ({shape})")), "{header}");
    bytemuck::pod_collect_to_vec(&file[128..])
}

/// One key of each of the `results`, as text.
fn column(json: &serde_json::Value, key: &str) -> Vec<String> {
    let results = json["results"].as_array().unwrap().iter();
    let text = |value: &serde_json::Value| value.as_str().map_or(value.to_string(), str::to_owned);
    results.map(|result| text(&result[key])).collect()
}
