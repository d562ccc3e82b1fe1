//! A picture that shows next to nothing gets a warning, with its cause.

use crate::{SQUARE, folder};

#[test]
fn the_warning_names_the_cause() {
    let folder = folder();
    folder.write("m.mtl", "newmtl a\nd 0.0001\n");
    folder.write("clear.obj", format!("mtllib m.mtl\nusemtl a\n{SQUARE}"));
    folder
        .run("generate sphere --segments 16 -o stray.obj")
        .succeeds();
    let speck = b"v 1e6 0 0\nv 1e6 1 0\nv 1e6 0 1\nf -3 -2 -1\n";
    folder.write("stray.obj", [&folder.read("stray.obj")[..], speck].concat());
    for (arguments, cause) in [
        ("square.obj --hide '*'", "every object is hidden"),
        (
            "square.obj --background '#000000' --light none --ambient 0",
            "background's colour",
        ),
        ("square.obj --cull front", "--cull"),
        ("square.obj --cull front --stereo anaglyph", "--cull"),
        ("square.obj --near 50", "--near"),
        ("clear.obj", "transparent"),
        ("square.obj --eye 5,0,-1 --target 0,0,-1", "edge on"),
        ("square.obj --eye 0,0,5 --target 0,0,9", "looks past it"),
        ("square.obj --eye 0,0,900", "from -1,-1,-1 to 1,1,-1"),
        (
            "square.obj --world-to-camera 1,0,0,0,0,1,0,0,0,0,1,-3",
            "--camera-axes",
        ),
        ("stray.obj", "far from the rest"),
    ] {
        let outcome = folder.run(&format!("render {arguments} --size 160x120 -o a.png"));
        outcome.fails(0, "empty or nearly so");
        outcome.fails(0, cause);
    }
    for command in [
        "render --depth-output z.npy",
        "compare --backend cpu",
        "animate --turntable --frames 2 -o a.gif",
    ] {
        folder
            .run(&format!("{command} square.obj --size 64x48 --near 50"))
            .fails(0, "--near");
    }
}

#[test]
fn a_plain_or_sparse_picture_is_no_fault() {
    let folder = folder();
    folder.write("point.obj", "v 0 0 0\np 1\n");
    for line in [
        "render square.obj --eye 0,0,0 --shading unlit -o a.png",
        "render square.obj --eye 0,0,0 --object-output a.npy",
        "render point.obj -o a.png",
        "animate square.obj --eye 0,0,-5 --cull back --turntable --frames 2 --size 64x48 -o a.gif",
    ] {
        let outcome = folder.run(line);
        assert_eq!(outcome.text() + &outcome.stderr, "", "{line}");
    }
}
