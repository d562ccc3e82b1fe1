//! The values of `--environment` and `--texture-filter`.

use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::time::SystemTime;

use super::values::Value;
use crate::{Environment, EnvironmentMap, Error, Result, TextureFilter};

impl Value for Environment {
    fn parse(text: &str) -> Result<Self> {
        if let Some(named) = Self::NAMED.iter().find(|one| one.name() == text) {
            Ok(named.clone())
        } else if text.contains(['.', '/', '\\']) {
            Ok(Self::Map(recent_map(Path::new(text))))
        } else {
            Err(Error::Invalid(format!(
                "unknown environment {text:?}; write auto, none, studio, or the name of an .hdr or .exr file"
            )))
        }
    }

    fn store(&self) -> Option<toml::Value> {
        match self {
            Self::Map(map) => Some(map.path()?.to_string_lossy().as_ref().into()),
            _ => Some(self.name().into()),
        }
    }
}

/// A file's map. The last few are kept while their files stay the same, since options are parsed
/// more than once, and from Python for every picture.
fn recent_map(path: &Path) -> EnvironmentMap {
    const KEPT: usize = 8;
    type Version = (PathBuf, Option<(u64, Option<SystemTime>)>);
    static RECENT: Mutex<Vec<(Version, EnvironmentMap)>> = Mutex::new(Vec::new());

    // A saved view must find the file from any folder.
    let path = std::path::absolute(path).unwrap_or(path.into());
    let stamp = (path.metadata().ok()).map(|file| (file.len(), file.modified().ok()));
    let version = (path, stamp);
    // Waiting for the lock could last for ever after a `fork`.
    if let Ok(recent) = RECENT.try_lock()
        && let Some((_, map)) = recent.iter().find(|(known, _)| *known == version)
    {
        return map.clone();
    }
    let map = EnvironmentMap::load_or_leave_out(&version.0);
    if let Ok(mut recent) = RECENT.try_lock() {
        recent.insert(0, (version, map.clone()));
        recent.truncate(KEPT);
    }
    map
}

/// `None` is `auto`.
#[derive(Clone)]
pub(super) struct FilterChoice(pub Option<TextureFilter>);

impl Value for FilterChoice {
    fn parse(text: &str) -> Result<Self> {
        match text {
            "auto" => Ok(Self(None)),
            _ => Ok(Self(Some(text.parse()?))),
        }
    }

    fn store(&self) -> Option<toml::Value> {
        Some(self.0.map_or("auto", TextureFilter::name).into())
    }

    fn choices() -> Vec<&'static str> {
        let filters = TextureFilter::ALL.iter().map(|filter| filter.name());
        ["auto"].into_iter().chain(filters).collect()
    }
}
