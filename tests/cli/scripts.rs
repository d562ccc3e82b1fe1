//! Installing: `scripts/setup`, with stand-ins for the system's package tools, and what cargo finds.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::common::{Folder, Outcome};

/// Runs it on a system that lacks these packages.
fn set_up(purpose: &str, lacking: &str) -> Outcome {
    let folder = Folder::new();
    let query = format!(r#"case " {lacking} " in *" $3 "*) exit 1 ;; esac; echo installed"#);
    for (name, body) in [
        ("dpkg-query", query.as_str()),
        ("apt-get", r#"echo "ran apt-get $*""#),
        ("sudo", r#"exec "$@""#),
    ] {
        folder.write(name, format!("#!/bin/sh\n{body}\n"));
        std::fs::set_permissions(folder.path(name), PermissionsExt::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:/usr/bin:/bin", folder.path("").display());
    let mut setup = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/setup"));
    setup
        .arg(purpose)
        .env("PATH", path)
        .output()
        .unwrap()
        .into()
}

#[test]
fn only_what_is_missing_is_installed_and_that_is_said_first() {
    let outcome = set_up("test", "mesa-vulkan-drivers xvfb");
    assert_eq!(outcome.text(), "");
    let lines: Vec<_> = outcome.stderr.lines().collect();
    assert!(lines[0].ends_with("with apt-get: mesa-vulkan-drivers xvfb"));
    assert!(lines[2].ends_with("--no-install-recommends mesa-vulkan-drivers xvfb"));

    let outcome = set_up("run", "xvfb");
    assert_eq!(outcome.text() + &outcome.stderr, "");
}

/// `cargo install --git` searches every folder that is not hidden, and refuses a second package
/// that has a program.
#[test]
fn cargo_finds_one_package_to_install() {
    let mut folders = vec![std::path::PathBuf::from(env!("CARGO_MANIFEST_DIR"))];
    let mut manifests = Vec::new();
    while let Some(folder) = folders.pop() {
        for entry in std::fs::read_dir(folder).unwrap().map(Result::unwrap) {
            let name = entry.file_name().to_string_lossy().into_owned();
            if name == "Cargo.toml" {
                let manifest = std::fs::read_to_string(entry.path()).unwrap();
                let has_program = manifest.contains("[[bin]]")
                    || (["src/main.rs", "src/bin"].iter())
                        .any(|path| entry.path().with_file_name(path).exists());
                manifests.extend(has_program.then(|| entry.path()));
            } else if entry.file_type().unwrap().is_dir() && !name.starts_with('.') {
                folders.extend((name != "target").then(|| entry.path()));
            }
        }
    }
    assert_eq!(manifests.len(), 1, "{manifests:?}");
}
