//! `--look`, `--shadows`, `--occlusion` and `--floor`.

use crate::folder;

const MODEL: &str = "builtin:materials --size 64x48";

#[test]
fn a_look_is_its_flags_and_a_view_keeps_it() {
    let folder = folder();
    let picture = |flags: &str| {
        let line = format!("render {MODEL} {flags} -o a.png --save-view last.toml");
        folder.run(&line).succeeds();
        folder.read("a.png")
    };
    let (plain, studio) = (picture(""), picture("--look studio"));
    let saved = String::from_utf8(folder.read("last.toml")).unwrap();
    for line in [
        "version = 2",
        "shadows = true",
        "occlusion = true",
        "floor = true",
    ] {
        assert!(saved.contains(line), "{line} in {saved}");
    }
    folder.write("studio.toml", saved);
    assert!(studio != plain && picture("--view studio.toml") == studio);
    assert!(picture("--view studio.toml --look plain") == plain);

    for flag in [
        "--shadows=false",
        "--occlusion=false",
        "--floor=false",
        "--aa none",
    ] {
        let before = picture(&format!("{flag} --look studio"));
        assert!(before != studio, "{flag}");
        assert!(
            before == picture(&format!("--view studio.toml {flag}")),
            "{flag}"
        );
    }
    let unknown = folder.run("render builtin:cube --look shop -o a.png");
    unknown.fails(2, "studio");
}

#[test]
fn explain_says_how_much_light_arrives_and_gives_the_colour_drawn() {
    let (folder, view) = (
        folder(),
        format!("{MODEL} --look studio --background '#ffffff'"),
    );
    folder.run(&format!("render {view} -o a.png")).succeeds();
    let (picture, mut least_ambient, mut most_on_floor) = (folder.picture("a.png"), 1.0, 0.0);
    (folder.run(&format!("render {view} --occlusion=false -o b.png"))).succeeds();
    let open = folder.picture("b.png");
    let darkening =
        |&(x, y, pixel): &(u32, u32, &image::Rgba<u8>)| open[(x, y)][1].saturating_sub(pixel[1]);
    let (x, y, _) = picture.enumerate_pixels().max_by_key(darkening).unwrap();
    for [x, y] in [[x, y], [20, 22], [32, 30], [38, 33], [46, 37]] {
        let line = format!("explain {view} --pixel {x},{y} --json");
        let history = folder.run(&line).json();
        for (channel, drawn) in picture.get_pixel(x, y).0.into_iter().enumerate() {
            let explained = history["colour"][channel].as_u64().unwrap();
            assert!(explained.abs_diff(drawn.into()) <= 1, "{history}");
        }
        let ambient = history["fragments"][0]["reached_by"]["ambient"].as_f64();
        least_ambient = ambient.unwrap_or(1.0).min(least_ambient);
        most_on_floor = history["floor_shadow"].as_f64().unwrap().max(most_on_floor);
    }
    assert!(
        least_ambient < 0.95 && most_on_floor > 0.2,
        "{least_ambient}, {most_on_floor}"
    );
}

#[test]
fn the_floor_is_in_no_data_output() {
    let folder = folder();
    for (name, look) in [("a", "plain"), ("b", "studio")] {
        let flags = format!("--eye 1,3,6 --look {look} --depth-output {name}.npy");
        (folder.run(&format!("render {MODEL} {flags} -o a.png"))).succeeds();
    }
    assert!(folder.read("a.npy") == folder.read("b.npy"));
}
