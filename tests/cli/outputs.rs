//! No output replaces an input or another output.

use crate::common::Folder;
use crate::{SQUARE, folder};

/// Adds `table.obj`, whose material has this statement, and the picture `wood.png`.
fn with_table(statement: &str) -> Folder {
    let folder = folder();
    folder
        .run("render square.obj --size 8x8 -o wood.png")
        .succeeds();
    folder.write("wood.obj", SQUARE);
    folder.write("table.mtl", format!("newmtl a\n{statement}\n"));
    folder.write("table.obj", format!("mtllib table.mtl\nusemtl a\n{SQUARE}"));
    folder.write(
        "k.toml",
        "version = 1\n[[object]]\nmodel = 'table.obj'\nkeys = []\n",
    );
    folder
}

#[test]
fn no_command_replaces_a_file_that_any_of_its_models_names() {
    for statement in [
        "map_Kd wood.png",
        "map_Bump wood.png",
        "newmtl unused\nmap_Ns wood.png",
    ] {
        let folder = with_table(statement);
        let (files, wood) = (folder.files(), folder.read("wood.png"));
        for line in [
            "render square.obj wood.obj table.obj -o {model}.png",
            "render square.obj wood.obj - -o {model}.png",
            "render table.obj -o b.png --id-output ./wood.png",
            "compare table.obj -o wood.png",
            "compare square.obj --with wood.png -o wood.png",
            "bench square.obj table.obj --last-frame wood.png",
            "animate table.obj --turntable -o wood.png",
            "animate square.obj --keyframes k.toml -o wood.png",
            "morph square.obj table.obj -o wood.png",
            "morph wood.png wood.png -o wood.png",
            "draw wood.png -o wood.png",
        ] {
            let outcome = folder.run_with_input(line, &folder.read("table.obj"));
            outcome.fails(2, "would be overwritten");
            assert_eq!(
                (folder.files(), folder.read("wood.png")),
                (files.clone(), wood.clone())
            );
        }
    }
}

#[cfg(unix)]
#[test]
fn two_names_of_one_file_are_refused() {
    let folder = folder();
    folder.write("sub/keep", "");
    std::os::unix::fs::symlink("a.png", folder.path("link.png")).unwrap();
    std::os::unix::fs::symlink(".", folder.path("here")).unwrap();
    let files = folder.files();
    let whole = folder.path("a.png").display().to_string();
    for other in ["./a.png", "sub/../a.png", "link.png", "here/a.png", &whole] {
        let line = format!("render square.obj -o a.png --id-output {other}");
        folder.run(&line).fails(2, "named for two outputs");
    }
    assert_eq!(folder.files(), files);
}

#[test]
fn path_keeps_the_folders_of_models_with_one_name() {
    let folder = folder();
    folder.write("a/m.v2.obj", SQUARE);
    folder.write("b/c/m.v2.obj", SQUARE);
    let render = "render a/m.v2.obj ./b/c/m.v2.obj --size 8x8 -o";
    folder
        .run(&format!("{render} {{model}}.png"))
        .fails(2, "{path}");
    folder.run(&format!("{render} out/{{path}}.png")).succeeds();
    folder
        .run(&format!("{render} {{path}}-small.png"))
        .succeeds();
    for name in [
        "out/a/m.v2",
        "out/b/c/m.v2",
        "a/m.v2-small",
        "b/c/m.v2-small",
    ] {
        assert_eq!(folder.picture(&format!("{name}.png")).dimensions(), (8, 8));
    }
    let mut from_inside = folder.command(["render", "../square.obj", "-o", "out/{path}.png"]);
    assert!(
        from_inside
            .current_dir(folder.path("a"))
            .status()
            .unwrap()
            .success()
    );
    assert!(folder.path("a/out/square.png").exists());
}

#[test]
fn generate_replaces_only_its_own_materials() {
    let folder = with_table("Kd 1 0 0");
    folder
        .run("generate cube -o table.obj")
        .fails(2, "table.mtl would be overwritten");
    assert_eq!(folder.read("table.mtl"), b"newmtl a\nKd 1 0 0\n");
    for name in ["vase", "cube", "vase"] {
        folder
            .run(&format!("generate {name} -o mine.obj"))
            .succeeds();
    }
    let texture = folder
        .files()
        .into_iter()
        .find(|name| name.starts_with("mine-"));
    folder.write(&texture.unwrap().replace("mine", "other"), "precious");
    folder
        .run("generate vase -o other.obj")
        .fails(2, ".png would be overwritten");
}

#[cfg(unix)]
#[test]
fn generate_can_read_back_any_name() {
    let folder = Folder::new();
    for name in [
        "a # b", "-s 1", " a  b ", "a\\b", "a\nb", "100%20", "\"q\"", "a.mtl b", "é 1",
    ] {
        let file = shlex::try_quote(&format!("./{name}.obj"))
            .unwrap()
            .into_owned();
        folder.run(&format!("generate vase -o {file}")).succeeds();
        folder.run(&format!("info --strict {file}")).succeeds();
    }
}

#[test]
fn a_transparent_tiff_says_that_it_has_alpha() {
    let folder = folder();
    let line = "render square.obj --size 16x8 --background transparent -o";
    folder.run(&format!("{line} a.tiff")).succeeds();
    folder.run(&format!("{line} a.png")).succeeds();
    assert!(folder.picture("a.tiff") == folder.picture("a.png"));
    let mut tiff =
        tiff::decoder::Decoder::new(std::io::Cursor::new(folder.read("a.tiff"))).unwrap();
    assert_eq!(tiff.get_tag_u32(tiff::tags::Tag::ExtraSamples).unwrap(), 2);
}

#[test]
fn a_driver_adds_nothing_to_standard_error() {
    let outcome = folder().run("render square.obj --size 8x8 --backend hardware -o a.png");
    assert_eq!(outcome.text() + &outcome.stderr, "");
}
