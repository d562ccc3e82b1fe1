//! Saved views.

use crate::folder;

const VERSION_1: &str = include_str!("../formats/view-v1.toml");
/// What that file says.
const FLAGS: &str = "--backend reference --size 96x48 --visibility abuffer --shading gouraud \
    --cull back --aa ssaa2 --aa-filter tent --background '#102030' --edges=#ff8800 --hidden-lines \
    --point-size 5 --eye -2,3,7 --target 0.1,0,0 --up +z --fov 50 --near 0.5 --far 30 \
    --oblique 30,0.25 --eye-offset 0.1 --light direction=1,1,1:camera \
    --light position=0,4,0:colour=#ffcc88:intensity=2:attenuation=1,0.1,0.01 --ambient 0.3 \
    --use-ka --specular blinn --scale 1,-1.5,1 --rotate 10,20,30 --translate 0,0.2,0 \
    --stereo anaglyph --eye-distance 0.4";

#[test]
fn version_1_means_what_its_flags_mean() {
    let folder = folder();
    folder.write("v1.toml", VERSION_1);
    for (name, flags) in [("a", "--view v1.toml"), ("b", FLAGS)] {
        let line = format!("render builtin:cube {flags} -o {name}.png --save-view {name}.toml");
        folder.run(&line).succeeds();
    }
    assert_eq!(folder.read("a.png"), folder.read("b.png"));
    assert_eq!(folder.read("a.toml"), folder.read("b.toml"));
    let saved = String::from_utf8(folder.read("a.toml")).unwrap();
    for line in VERSION_1
        .lines()
        .filter(|line| !line.starts_with("version"))
    {
        assert!(saved.contains(line), "{line}");
    }
}

#[test]
fn version_2_means_what_its_flags_mean() {
    const VERSION_2: &str = include_str!("../formats/view-v2.toml");
    let folder = folder();
    folder.write("v2.toml", VERSION_2);
    let saved = |name: &str, flags: &str| {
        let models = "builtin:cube builtin:ball --together";
        folder
            .run(&format!(
                "render {models} {flags} -o {name}.png --save-view {name}.toml"
            ))
            .succeeds();
        String::from_utf8(folder.read(&format!("{name}.toml"))).unwrap()
    };
    let flags = "--size 96x48 --intrinsics 60,55,40.5,20,2 --pixel-centre 0.5 --camera-axes opengl \
        --world-to-camera 1,0,0,0,0,0.8,-0.6,0,0,0.6,0.8,-4 --hide ball --only 'b*' --only cub? \
        --section -y=-0.25 --explode 0.5 --texture-filter nearest --environment studio \
        --exposure 0.5 --tone-map neutral --shadows --occlusion --floor";
    let text = saved("a", "--view v2.toml");
    assert_eq!(text, saved("b", flags));
    assert_eq!(text, saved("c", "--view b.toml"));
    assert!(VERSION_2.lines().all(|line| text.contains(line)), "{text}");
    assert_eq!(folder.read("a.png"), folder.read("b.png"));

    let overridden = saved("d", "--view v2.toml --fov 30 --eye 1,2,3");
    assert!(!overridden.contains("intrinsics") && !overridden.contains("world-to-camera"));
}

#[test]
fn a_view_names_its_model_relative_to_itself_and_stands_in_its_place() {
    let folder = folder();
    folder.write("old/models/a b.obj", crate::SQUARE);
    folder.write("old/views/.keep", "");
    let line = "render 'old/models/a b.obj' --eye 1,2,3 --size 32x24 -o a.png";
    (folder.run(&format!("{line} --save-view old/views/v.toml"))).succeeds();
    std::fs::rename(folder.path("old"), folder.path("new")).unwrap();
    folder.run("render new/views/v.toml -o b.png").succeeds();
    assert_eq!(folder.read("a.png"), folder.read("b.png"));
    folder
        .run("explain new/views/v.toml --pixel 1,1")
        .succeeds();

    folder.write("v1.toml", VERSION_1);
    (folder.run("render v1.toml -o c.png")).fails(2, "names no model");
}

#[test]
fn flags_override_a_view_wherever_they_stand() {
    let folder = folder();
    folder.write("v1.toml", VERSION_1);
    let line = "render square.obj --size 20x10 --view v1.toml --use-ka=false --edges=none \
                --stereo none --light none --projection perspective -o a.png --save-view a.toml";
    folder.run(line).succeeds();
    assert_eq!(folder.picture("a.png").dimensions(), (20, 10));
    let saved = String::from_utf8(folder.read("a.toml")).unwrap();
    for line in [
        "use-ka = false",
        "edges = \"none\"",
        "stereo = \"none\"",
        "light = [\"none\"]",
        "projection = \"perspective\"",
        "fov = 50.0",
    ] {
        assert!(saved.contains(line), "{line}");
    }
}

#[test]
fn every_command_with_picture_flags_takes_a_view() {
    let folder = folder();
    folder.write("v1.toml", VERSION_1);
    for command in [
        "compare --backend cpu",
        "bench --backend cpu --frames 1",
        "explain --pixel 48,24",
        "animate --turntable --frames 2 -o a.gif",
    ] {
        let line = format!("{command} builtin:cube --view");
        folder.run(&format!("{line} v1.toml")).succeeds();
        folder
            .run(&format!("{line} absent.toml"))
            .fails(1, "absent.toml");
    }
}

#[test]
fn a_faulty_view_is_named_with_its_line_and_cause() {
    let folder = folder();
    for (text, words) in [
        (&b"version = 3\n[hologram]\n"[..], "update rasterlab"),
        (b"[camera]\nfov = 30\n", "no version"),
        (
            b"version = 1\n[camera]\nfob = 30\n",
            "v.toml:3:1: unknown key `fob`",
        ),
        (
            b"version = 1\n[picture]\nsize = \"big\"\n",
            "v.toml:3:8: write WIDTHxHEIGHT",
        ),
        (
            b"version = 1\n[camera]\nfov = 200\n",
            "v.toml: the field of view",
        ),
        (b"version = 1\n[camera]\neye = [nan, 0, 0]\n", "finite"),
        (b"version = 1\n[[", "v.toml:2"),
        (b"\x89PNG\xff", "text in UTF-8"),
    ] {
        folder.write("v.toml", text);
        folder
            .run("render square.obj --view v.toml -o a.png")
            .fails(1, words);
    }
}

#[test]
fn a_format_gives_the_up_axis_unless_a_flag_or_a_view_does() {
    let folder = folder();
    let facet = "facet normal 0 0 0\nouter loop\nvertex 0 0 0\nvertex 2 0 0\nvertex 0 1 1";
    folder.write(
        "a.stl",
        format!("solid a\n{facet}\nendloop\nendfacet\nendsolid a\n"),
    );
    let picture = |flags: &str| {
        folder
            .run(&format!("render a.stl --size 32x32 -o a.png {flags}"))
            .succeeds();
        folder.read("a.png")
    };
    let [z_up, y_up] = ["--save-view z.toml", "--up y --save-view y.toml"].map(picture);
    assert!(z_up == picture("--up z") && z_up != y_up);
    assert!(z_up == picture("--view z.toml") && y_up == picture("--view y.toml"));
}
