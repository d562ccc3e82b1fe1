//! Under a cap on memory, a large output is written or refused; the process never aborts.

use std::process::Command;

use crate::common::{BINARY, Folder, Outcome};
use crate::folder;

fn capped(folder: &Folder, line: &str) -> Outcome {
    let mut shell = Command::new("sh");
    shell.args([
        "-c",
        &format!("ulimit -v 256000 && exec \"$0\" {line}"),
        BINARY,
    ]);
    shell.current_dir(folder.path("")).output().unwrap().into()
}

#[test]
fn a_png_needs_no_room_for_a_copy() {
    let (folder, line) = (
        folder(),
        "render builtin:cube --threads 1 --size 4000x4000 -o",
    );
    capped(&folder, &format!("{line} capped.png")).succeeds();
    folder.run(&format!("{line} free.png")).succeeds();
    assert!(folder.picture("capped.png") == folder.picture("free.png"));
}

#[test]
fn a_large_output_fails_with_a_message() {
    // The frame fits under the cap, and what is made of it does not.
    const FRAME: &str = "builtin:cube --threads 1 --size 8000x4000";
    for line in [
        format!("render {FRAME} -o a.bmp"),
        format!("render {FRAME} -o a.webp --background transparent"),
        format!("render {FRAME} -o a.png --stereo anaglyph"),
        format!("animate {FRAME} --turntable --frames 1 -o a.gif"),
        format!("animate {FRAME} --turntable --frames 1 -o a.png"),
        "morph '0,0 1,0 0,1' '0,0 2,0 0,1' --size 16000x16000 -o a.gif".into(),
        "generate sphere --segments 1024 -o a.obj".into(),
        "generate cylinder --segments 500000,1 -o a.obj".into(),
        "generate sierpinski --depth 9 -o -".into(),
        "generate terrain --depth 10 -o a.obj".into(),
    ] {
        let folder = folder();
        capped(&folder, &line).fails(1, "not enough memory");
        assert_eq!(folder.files(), ["square.obj"], "{line}");
    }
}
