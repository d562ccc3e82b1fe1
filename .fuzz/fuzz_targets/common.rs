//! What both targets do: load a model from files, and check what is said about it.

use std::sync::LazyLock;

use rasterlab::Model;
use tempfile::TempDir;

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("maps")).unwrap();
    for name in ["a.ppm", "maps/b c.ppm"] {
        std::fs::write(folder.path().join(name), "P3 2 1 255 255 0 0 0 9 0\n").unwrap();
    }
    folder
});

/// Loads `m.obj`, with `m.mtl` beside it. The error is its message.
pub fn load(obj: &[u8], mtl: &[u8]) -> Result<Model, String> {
    let path = |name| FOLDER.path().join(name);
    std::fs::write(path("m.obj"), obj).unwrap();
    std::fs::write(path("m.mtl"), mtl).unwrap();
    let model = Model::load(path("m.obj")).map_err(|error| error.to_string())?;
    for warning in &model.warnings {
        assert!(
            !warning.to_string().contains(char::is_control),
            "{warning:?}"
        );
    }
    Ok(model)
}
