//! Finding libraries and textures by the names that files give them.

use image::ImageFormat;

use crate::common::Folder;
use crate::support::*;

/// The hut, with this text in place of its library's name, and the library at `path`.
fn with_library(names: &str, path: &str) -> Folder {
    let folder = alone(edit(OBJ, "hut.mtl", names));
    folder.write(path, MTL);
    folder.write("bricks.png", bricks(ImageFormat::Png));
    folder
}

/// The hut, with this name for its texture, and the image at `path`.
fn with_texture(name: &str, path: &str) -> Folder {
    let folder = alone(OBJ);
    folder.write("hut.mtl", edit(MTL, "bricks.png", name));
    folder.write(path, bricks(ImageFormat::Png));
    folder
}

#[test]
fn a_library_name_with_spaces_or_quotes() {
    for name in ["old hut 2.mtl", "\"old hut 2.mtl\"", "'old hut 2.mtl'"] {
        assert_hut(&with_library(name, "old hut 2.mtl"));
    }
}

#[test]
fn the_whole_name_comes_before_its_parts() {
    let folder = with_library("a.mtl b.mtl", "a.mtl b.mtl");
    folder.write("a.mtl", "newmtl wall\nKd 0 0 0\n");
    assert_hut(&folder);
}

#[test]
fn several_libraries() {
    let (wall, roof) = MTL.split_at(MTL.find("newmtl roof").unwrap());
    let lists = [
        ("a.mtl b.mtl", "a.mtl"),
        ("old a.mtl\tb.mtl", "old a.mtl"),
        ("\"old a\" \"b.mtl\"", "old a"),
        ("a.txt b.mtl", "a.txt"),
        ("a.mtl\nmtllib b.mtl", "a.mtl"),
    ];
    for (names, first) in lists {
        let folder = with_library(names, first);
        folder.write(first, wall);
        folder.write("b.mtl", roof);
        assert_hut(&folder);
    }
}

#[test]
fn one_missing_library_among_several() {
    let loaded = open(&with_library("gone.mtl b.mtl", "b.mtl"));
    loaded.warns("hut.obj:1", "'gone.mtl'").is_the_hut();
}

#[test]
fn a_library_that_is_late_renamed_or_never_named() {
    let bare = edit(OBJ, "mtllib hut.mtl\n", "");
    let folder = with_library("", "late.mtl");
    folder.write("hut.obj", format!("{bare}mtllib late.mtl\n"));
    assert_hut(&folder);
    assert_hut(&with_library("untitled.mtl", "hut.mtl"));
    assert_hut(&hut(bare, MTL));
}

#[test]
fn each_library_and_texture_is_loaded_once() {
    let obj = format!("mtllib ./hut.mtl\nmtllib HUT.mtl\n{OBJ}mtllib hut.mtl\n");
    let loaded = open(&hut(obj, format!("{MTL}map_Kd .\\Bricks.png\nKs oops\n")));
    loaded.warns("hut.mtl:7", "'Ks oops'");
    let texture = |number| &loaded.material(number).colour_map.as_ref().unwrap().texture;
    assert_eq!(texture(0), texture(1));
}

#[test]
fn paths_from_other_machines() {
    let cases = [
        (".\\maps\\bricks.png", "maps/bricks.png"),
        ("maps\\\\bricks.png", "maps/bricks.png"),
        ("MAPS/Bricks.PNG", "Maps/bricks.png"),
        ("C:\\Users\\Ann Lee\\bricks.png", "bricks.png"),
        ("C:\\Users\\Ann Lee\\maps\\BRICKS.png", "maps/bricks.png"),
        ("/Users/ann/maps/bricks.png", "bricks.png"),
        ("..\\lost\\bricks.png", "bricks.png"),
        ("//bricks.png", "bricks.png"),
        ("\"red bricks.png\"", "red bricks.png"),
    ];
    for (name, path) in cases {
        assert_hut(&with_texture(name, path));
    }
    assert_hut(&with_library("D:\\job\\Look.MTL", "look.mtl"));
}

#[test]
fn a_texture_is_sought_from_its_library_first_and_by_its_bare_name_last() {
    let folder = alone(edit(OBJ, "hut.mtl", "look\\a.mtl"));
    folder.write("look/a.mtl", edit(MTL, "bricks.png", "Maps/bricks.png"));
    folder.write("look/maps/bricks.png", bricks(ImageFormat::Png));
    folder.write("look/bricks.png", "the wrong one");
    folder.write("Maps/bricks.png", "the wrong one");
    assert_hut(&folder);
}

#[test]
fn a_missing_library_gets_one_warning() {
    let loaded = load(edit(OBJ, "hut.mtl", "old hut.mtl"));
    loaded.warns("hut.obj:1", "'old hut.mtl' was not found");
    assert_eq!(loaded.material(1).diffuse, [0.6; 3]);
}

#[test]
fn a_missing_texture_gets_one_warning() {
    let loaded = open(&hut(OBJ, edit(MTL, "bricks", "gone") + "map_Kd gone.png\n"));
    loaded.warns("hut.mtl:3", "'gone.png'");
    assert_eq!(loaded.quarters(), [WHITE; 4]);
}

/// Opening a pipe would wait for ever.
#[cfg(unix)]
#[test]
fn only_regular_files_are_opened() {
    let folder = hut(
        format!("mtllib pipe\n{OBJ}"),
        edit(MTL, "bricks.png", "pipe") + "map_Kd maps\n",
    );
    folder.write("maps/other.png", "");
    let made = std::process::Command::new("mkfifo")
        .arg(folder.path("pipe"))
        .status();
    assert!(made.unwrap().success());
    let warnings = open(&folder).warnings;
    assert!(
        warnings
            .iter()
            .any(|warning| warning.contains("texture 'pipe'"))
    );
    assert!(
        warnings
            .iter()
            .any(|warning| warning.contains("texture 'maps'"))
    );
}

#[test]
fn a_texture_in_a_usual_folder_or_since_converted() {
    for (name, path) in [
        ("bricks.png", "Textures/bricks.png"),
        ("C:\\job\\bricks.tga", "textures/bricks.JPG"),
        ("maps/bricks.psd", "maps/bricks.png"),
        ("bricks", "bricks.png"),
    ] {
        assert_hut(&with_texture(name, path));
    }
    let folder = Folder::new();
    folder.write("meshes/hut.obj", OBJ);
    folder.write("meshes/hut.mtl", MTL);
    folder.write("materials/textures/bricks.png", bricks(ImageFormat::Png));
    folder.run("info meshes/hut.obj --strict").succeeds();
}

#[test]
fn one_udim_tile_is_drawn_and_several_are_named_as_such() {
    let folder = with_texture("bricks.<UDIM>.png", "bricks.1001.png");
    assert_hut(&folder);
    folder.write("bricks.1012.png", bricks(ImageFormat::Png));
    open(&folder).warns("hut.mtl:3", "2 UDIM tiles");
}
