//! What every target does: load a model, and check what is said about it.

#![allow(dead_code, reason = "no target uses all of it")]

use rasterlab::{LoadOptions, Model};

/// Loads `m.obj`, with `m.mtl` and two images beside it. The error is its message.
pub fn load(model: &[u8], mtl: &[u8]) -> Result<Model, String> {
    let model = Model::from_bytes(model, "m.obj", &LoadOptions::default(), |path| {
        match path.to_str()? {
            "m.mtl" => Some(mtl.to_vec()),
            "a.ppm" | "maps/b c.ppm" => Some(b"P3 2 1 255 255 0 0 0 9 0\n".to_vec()),
            _ => None,
        }
    });
    let model = model.map_err(|error| error.to_string())?;
    for warning in &model.warnings {
        assert!(
            !warning.to_string().contains(char::is_control),
            "{warning:?}"
        );
    }
    Ok(model)
}

/// A reader may refuse the bytes, but must never hand on a mesh that the scene's own checks refuse.
pub fn load_or_refuse(model: &[u8]) {
    if let Err(message) = load(model, b"newmtl a\nKd 1 0 0\n") {
        assert!(!message.starts_with("m.obj: the mesh "), "{message}");
    }
}
