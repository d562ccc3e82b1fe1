//! The window under weston, with no screen. weston's own client takes the screenshots.

use std::fs::{self, File};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::desktop::{ADAPTER, PATIENCE, Process};
use crate::{count, red_square};

#[test]
fn it_draws_under_wayland() {
    let folder = red_square();
    let connect = |mut command: Command| {
        command.current_dir(folder.path("")).stdout(Stdio::null());
        command.env("XDG_RUNTIME_DIR", folder.path(""));
        command.env("WAYLAND_DISPLAY", "socket");
        command
    };
    let start = Instant::now();
    let wait = |what: &str| {
        let stderr = fs::read_to_string(folder.path("stderr")).unwrap_or_default();
        assert!(start.elapsed() < PATIENCE, "waited until {what}:\n{stderr}");
        std::thread::sleep(Duration::from_millis(200));
    };

    let mut weston = connect(Command::new("weston"));
    weston.args([
        "--backend=headless-backend.so",
        "--use-pixman",
        "--socket=socket",
    ]);
    // A screenshot needs --debug.
    weston.args(["--no-config", "--debug", "--width=1280", "--height=720"]);
    let weston = weston.stderr(Stdio::null()).spawn();
    let _weston = Process(weston.expect("weston is missing; run scripts/setup"));
    while !folder.path("socket").exists() {
        wait("weston starts");
    }

    let view = "square.obj --shading unlit --aa none";
    let arguments = format!("view {view} --size 400x380 --adapter {ADAPTER}");
    let mut program = connect(folder.command(arguments.split(' ')));
    program.stderr(File::create(folder.path("stderr")).unwrap());
    let _program = Process(program.spawn().unwrap());

    let is_red = |pixel| pixel == [255, 0, 0, 255];
    let expected = count(&crate::rendered(&folder, view, [400, 380]), is_red);
    let red_on_screen = || {
        connect(Command::new("weston-screenshooter"))
            .status()
            .unwrap();
        let name =
            (folder.files().into_iter()).find(|name| name.starts_with("wayland-screenshot"))?;
        let picture = folder.picture(&name);
        fs::remove_file(folder.path(&name)).unwrap();
        Some(count(&picture, is_red))
    };
    while red_on_screen() != Some(expected) {
        wait("the square shows, pixel for pixel");
    }
}
