//! The real window, under Xvfb. Its picture area is compared with what `render` writes.
#![cfg(all(feature = "viewer", target_os = "linux"))]

#[path = "../common/mod.rs"]
pub mod common;
mod desktop;
mod wayland;

use std::time::Duration;

use common::Folder;
use desktop::{ADAPTER, SIZE, TOOLBAR, Window};
use image::{Rgba, RgbaImage, imageops};

/// Puts away the ground and the axes, which are no part of the picture.
const NO_GUIDES: &str = "g o";
const MIDDLE: [u32; 2] = [SIZE[0] / 2, TOOLBAR + SIZE[1] / 2];
const SELECTION: [u8; 4] = [0xff, 0xa0, 0x28, 255];
const SQUARE: &str = "mtllib square.mtl\nusemtl paint\n\
    v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n";

fn rendered(folder: &Folder, arguments: &str, [width, height]: [u32; 2]) -> RgbaImage {
    let line =
        format!("render {arguments} --size {width}x{height} --adapter {ADAPTER} -o expected.png");
    folder.run(&line).succeeds();
    folder.picture("expected.png")
}

fn count(picture: &RgbaImage, is_wanted: impl Fn([u8; 4]) -> bool) -> usize {
    picture.pixels().filter(|pixel| is_wanted(pixel.0)).count()
}

fn red_square() -> Folder {
    let folder = Folder::new();
    folder.write("square.obj", SQUARE);
    folder.write("square.mtl", "newmtl paint\nKd 1 0 0\n");
    folder
}

#[test]
fn a_drag_changes_the_picture_and_the_copied_command_draws_it_again() {
    let folder = Folder::new();
    folder
        .run("generate cube -o \"it's a cube.obj\"")
        .succeeds();
    let window = Window::view(&folder, "\"it's a cube.obj\" --aa msaa4");
    let title = window.title();
    assert!(
        title.starts_with("it's a cube - cpu ") && title.ends_with("rasterlab"),
        "{title}"
    );
    window.press(NO_GUIDES);
    let before = rendered(&folder, "\"it's a cube.obj\" --aa msaa4", SIZE);
    window.wait_for_picture(&before);

    window.drag(MIDDLE, [MIDDLE[0] + 70, MIDDLE[1] + 30]);
    window.wait_until("the picture changes", || window.picture(SIZE) != before);
    window.press("ctrl+c");
    window.wait_until("it copies", || window.output("stdout").ends_with('\n'));
    let command = window.output("stdout");
    folder
        .run(command.strip_prefix("rasterlab ").unwrap())
        .succeeds();
    let after = folder.picture("it's a cube-render.png");
    assert!(after != before);
    window.press("Escape");
    window.wait_for_picture(&after);

    folder.write("it's a cube-001.png", "mine");
    window.press("F12");
    window.wait_for_message("cube-002.png");
    assert!(folder.picture("it's a cube-002.png") == after);
    assert_eq!(folder.read("it's a cube-001.png"), b"mine");

    window.press("ctrl+s");
    window.wait_for_message("cube-001.toml");
    assert!(rendered(&folder, "\"it's a cube-001.toml\"", SIZE) == after);
    window.quit();

    for arguments in [
        "\"it's a cube-001.toml\"",
        "view --view \"it's a cube-001.toml\"",
    ] {
        let window = Window::open(&folder, arguments, 1);
        window.press(NO_GUIDES);
        window.wait_for_picture(&after);
        window.quit();
    }
}

#[test]
fn a_clicked_object_is_outlined_and_hidden_and_the_rest_is_cut() {
    let folder = Folder::new();
    let view = "builtin:ball builtin:knot --together --eye 0,0,12 --target 0,0,0";
    let window = Window::view(&folder, view);
    window.press(&format!("{NO_GUIDES} Tab"));
    let whole = rendered(&folder, view, SIZE);
    window.wait_for_picture(&whole);
    window.click(MIDDLE);
    let is_orange = |pixel| pixel == SELECTION;
    window.wait_until("it is outlined", || {
        count(&window.picture(SIZE), is_orange) > 200
    });
    window.press("h");
    window.wait_for_picture(&rendered(&folder, &format!("{view} --hide ball"), SIZE));
    window.press("alt+h k ctrl+c");
    window.wait_until("it copies", || {
        window.output("stdout").contains("--section")
    });
    window.wait_for_picture(&rendered(&folder, &format!("{view} --section +x"), SIZE));
    window.quit();
}

#[test]
fn space_shows_the_same_view_on_each_back_end() {
    let folder = Folder::new();
    let view = "builtin:ball --eye 2,3,4";
    let window = Window::view(&folder, view);
    window.press(NO_GUIDES);
    for backend in ["compute", "hardware", "cpu"] {
        window.press("space");
        let expected = rendered(&folder, &format!("{view} --backend {backend}"), SIZE);
        window.wait_for_title(backend);
        window.wait_for_picture(&expected);
    }
    window.quit();
}

#[test]
fn the_split_views_show_each_side_as_it_is_drawn() {
    let folder = Folder::new();
    let window = Window::view(&folder, "builtin:ball");
    // Side A becomes flat; side B stays Phong, on hardware.
    window.press(&format!("{NO_GUIDES} m m b"));
    window.wait_for_title("| hardware");
    let sides = [
        "builtin:ball --shading flat",
        "builtin:ball --backend hardware",
    ];
    // Below the captions.
    let band = |picture: &RgbaImage, left, width| {
        imageops::crop_imm(picture, left, 60, width, 300).to_image()
    };
    let shows = |left, expected: RgbaImage| {
        window.wait_until("the side is right", || {
            band(&window.picture(SIZE), left, expected.width()) == expected
        });
    };
    for (side, left) in sides.into_iter().zip([0, 201]) {
        shows(left, band(&rendered(&folder, side, [199, SIZE[1]]), 0, 199));
    }

    window.press("b");
    let [a, b] = sides.map(|side| rendered(&folder, side, SIZE));
    shows(220, band(&b, 220, 180));
    window.drag(MIDDLE, [300, MIDDLE[1]]);
    shows(0, band(&a, 0, 280));
    shows(320, band(&b, 320, 80));
    window.quit();
}

#[test]
fn a_click_magnifies_the_pixel_and_tells_its_history() {
    let folder = red_square();
    let window = Window::view(&folder, "square.obj --shading unlit");
    let panel = || window.screen([SIZE[0], TOOLBAR], [320, SIZE[1]]);
    let is_red = |pixel| pixel == [255, 0, 0, 255];
    // The colour of the word "visible".
    let is_green = |[r, g, b, _]: [u8; 4]| g.saturating_sub(r.max(b)) > 30;
    assert_eq!(count(&panel(), is_red) + count(&panel(), is_green), 0);
    window.click(MIDDLE);
    window.wait_until("the magnifier shows", || count(&panel(), is_red) > 10_000);
    window.wait_until("the history shows", || count(&panel(), is_green) > 50);
    window.quit();
}

#[test]
fn changed_files_are_reloaded_and_a_bad_one_leaves_the_model() {
    let folder = red_square();
    let window = Window::view(&folder, "square.obj --shading unlit");
    let colour_at = |x, y| *window.picture(SIZE).get_pixel(x, y);
    window.press(NO_GUIDES);
    let red = rendered(&folder, "square.obj --shading unlit", SIZE);
    window.wait_for_picture(&red);

    folder.write("square.mtl", "newmtl paint\nKd 0 0 1.0\n");
    let blue = Rgba([0, 0, 255, 255]);
    window.wait_until("it is blue", || colour_at(200, 190) == blue);

    folder.write("square.obj", [0, 1, 2, 3]);
    window.wait_for_message("error: square.obj");
    let is_message = |[r, g, ..]: [u8; 4]| r > 200 && g > 90;
    window.wait_until("the message shows", || {
        count(&window.picture(SIZE), is_message) > 50
    });
    assert_eq!(colour_at(200, 280), blue);

    // As an editor saves. The camera is kept, so a square half as big looks it.
    folder.write(
        "new",
        SQUARE
            .replace("1 -1 0", "0.5 -1 0")
            .replace("1 1 0", "0.5 1 0"),
    );
    std::fs::rename(folder.path("new"), folder.path("square.obj")).unwrap();
    let whole = count(&red, |pixel| pixel == [255, 0, 0, 255]);
    window.wait_until("it is half as wide", || {
        window.press("Escape");
        let percent = 100 * count(&window.picture(SIZE), |pixel| pixel == blue.0) / whole;
        (48..=51).contains(&percent)
    });
    window.quit();
}

#[test]
fn it_is_sharp_at_double_density_survives_resizing_and_then_rests() {
    let folder = Folder::new();
    let window = Window::open(&folder, "view builtin:cube --size 800x760", 2);
    window.press(NO_GUIDES);
    window.wait_for_picture(&rendered(&folder, "builtin:cube --aa msaa4", [800, 760]));
    window.resize([1540, 924]);
    let larger = rendered(&folder, "builtin:cube --aa msaa4", [900, 800]);
    window.wait_for_picture(&larger);
    window.hide_and_show();
    window.wait_for_picture(&larger);

    window.wait_until("a second passes with no work", || {
        let before = window.ticks();
        std::thread::sleep(Duration::from_secs(1));
        window.ticks() == before
    });
    window.quit();
}

#[test]
fn it_shows_stereo_and_plays_a_turntable() {
    let folder = Folder::new();
    let view = "builtin:cube --stereo anaglyph";
    let window = Window::view(&folder, view);
    window.press(NO_GUIDES);
    let mut last = rendered(&folder, view, SIZE);
    window.wait_for_picture(&last);
    window.press("p");
    for _ in 0..3 {
        window.wait_until("it turns", || window.picture(SIZE) != last);
        last = window.picture(SIZE);
    }
    window.quit();
}

#[test]
fn with_no_command_a_built_in_model_opens() {
    let folder = Folder::new();
    let window = Window::open(&folder, "", 1);
    window.wait_for_title("knot - cpu");
    window.quit();
}

#[test]
fn with_no_display_view_names_render() {
    let outcome = Folder::new().run("view builtin:cube");
    outcome.fails(1, "no display");
    outcome.fails(1, "rasterlab render");
    Folder::new()
        .run("view missing.obj")
        .fails(1, "missing.obj");
}

#[test]
fn a_trace_steps_plays_and_is_dragged() {
    let folder = Folder::new();
    let line = "trace line --from 0,0 --to 6,4 --algorithm bresenham --show";
    let window = Window::open(&folder, line, 1);
    window.wait_for_title("step 1 of 6");
    // The top of the marked row, which is the widest run of the accent's colour in the table.
    let marked = || {
        let table = window.screen([800, TOOLBAR], [400, 600]);
        let is_marked =
            |y: &u32| (0..400).all(|x| table.get_pixel(x, *y).0 == [0x2f, 0x62, 0xa8, 255]);
        (0..600).find(is_marked)
    };
    window.wait_until("a row is marked", || marked().is_some());
    let (first, plot) = (marked().unwrap(), || window.picture([700, 640]));
    let before = plot();
    window.press("Right Right Right Left");
    window.wait_for_title("step 3 of 6");
    window.wait_until("the mark moves", || {
        marked() == Some(first + 40) && plot() != before
    });
    window.press("space");
    window.wait_for_title("step 6 of 6");

    // The rightmost ring is the line's end; one column to the left, there is a step less.
    let rings = plot();
    let ring = (rings.enumerate_pixels()).filter(|(.., pixel)| pixel.0 == [0x2f, 0x62, 0xa8, 255]);
    let (x, y, _) = ring.max_by_key(|&(x, ..)| x).unwrap();
    window.drag([x - 10, y + TOOLBAR], [x - 90, y + TOOLBAR]);
    window.wait_for_title("step 5 of 5");
    window.quit();
}
