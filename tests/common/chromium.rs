//! Finds Chromium, which brings the Tint compiler and the SwiftShader driver.

use std::path::PathBuf;

/// The program itself, with its libraries beside it: not a script that starts it.
pub fn program() -> PathBuf {
    let usual = [
        "/usr/lib/chromium/chromium",
        "/opt/google/chrome/chrome",
        "/snap/chromium/current/usr/lib/chromium-browser/chrome",
    ];
    let named = std::env::var_os("CHROMIUM").map(PathBuf::from);
    let found = || {
        usual
            .into_iter()
            .map(PathBuf::from)
            .find(|path| path.exists())
    };
    (named.or_else(found)).expect("install Chromium (scripts/setup does), or name it in CHROMIUM")
}
