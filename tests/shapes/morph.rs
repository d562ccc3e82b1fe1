//! `rasterlab morph`.

use image::RgbaImage;

use crate::common::Folder;
use crate::frames::{BACKGROUND, differences, film, in_project, render};

fn morph(folder: &Folder, arguments: &str) -> Vec<RgbaImage> {
    film(folder, &format!("morph {arguments}"))
}

/// Saves a picture of 32 by 24 pixels.
fn paint(folder: &Folder, name: &str, colour: impl Fn(u32, u32) -> [u8; 4]) -> RgbaImage {
    let picture = RgbaImage::from_fn(32, 24, |x, y| colour(x, y).into());
    picture.save(folder.path(name)).unwrap();
    picture
}

/// No two pixels of a picture are alike, and none is the background.
fn speckle(x: u32, y: u32) -> [u8; 4] {
    [(x * 8) as u8, (y * 10) as u8, (x * y * 37) as u8 | 4, 255]
}

fn write_lines(folder: &Folder, lines: &str) {
    folder.write("lines.toml", format!("version = 1\nlines = [{lines}]"));
}

#[test]
fn the_first_and_the_last_frame_are_the_pictures() {
    let folder = Folder::new();
    let a = paint(&folder, "a.png", speckle);
    let b = paint(&folder, "b.png", |x, y| {
        [(y * x) as u8, 9, (x * 7) as u8, (1 + y * 11) as u8]
    });
    write_lines(
        &folder,
        "{ from = [[3, 2], [20, 9]], to = [[8.5, 1], [11, 19]] },
         { from = [[30, 20], [4, 21]], to = [[28, 3], [22, 22]] }",
    );
    for mapping in ["reverse", "forward"] {
        let job = format!("a.png b.png --lines lines.toml --frames 4 --mapping {mapping}");
        let frames = morph(&folder, &job);
        assert!(frames[0] == a && frames[3] == b, "{mapping}");
        assert!(frames[1] != a && frames[2] != b && frames.len() == 4);
        assert!(frames == morph(&folder, &format!("{job} --threads 1")));
        assert!(frames[1..3] == morph(&folder, &format!("{job} --frame-range 1..3")));
    }
}

#[test]
fn a_pair_of_lines_that_translates_moves_the_picture_by_that_much() {
    let folder = Folder::new();
    // The sample of version 1 goes 6 pixels right and 4 up.
    let lines = in_project("tests/formats/lines-v1.toml");
    paint(&folder, "a.png", |x, y| speckle(x + 6, y));
    paint(&folder, "b.png", |x, y| speckle(x, y + 4));
    for mapping in ["reverse", "forward"] {
        let job = format!("a.png b.png --lines {lines} --frames 3 --mapping {mapping}");
        let halfway = &morph(&folder, &job)[1];
        for (x, y) in (3..29).flat_map(|x| (2..22).map(move |y| (x, y))) {
            assert_eq!(halfway[(x, y)].0, speckle(x + 3, y + 2), "{mapping}");
        }
    }
}

#[test]
fn the_dissolve_is_in_linear_light_and_keeps_its_pace() {
    let folder = Folder::new();
    paint(&folder, "black.png", |_, _| [0, 0, 0, 255]);
    paint(&folder, "white.png", |_, _| [255; 4]);
    paint(&folder, "clear.png", |_, _| [255, 0, 0, 0]);
    let greys = |flags| -> Vec<u8> {
        let frames = morph(&folder, &format!("black.png white.png {flags}"));
        frames.iter().map(|frame| frame[(5, 5)][0]).collect()
    };
    // A half of white's light is 188, and a quarter 137.
    assert_eq!(greys("--frames 3"), [0, 188, 255]);
    assert_eq!(greys("--frames 3 --easing in"), [0, 137, 255]);
    assert_eq!(greys("--frames 4 --and-back"), [0, 188, 255, 188]);
    // The colour of a clear pixel does not show.
    let fade = morph(&folder, "white.png clear.png --frames 3");
    assert_eq!(fade[1][(5, 5)].0, [255, 255, 255, 128]);
}

#[test]
fn forward_mapping_leaves_holes_where_reverse_mapping_has_none() {
    let folder = Folder::new();
    paint(&folder, "white.png", |_, _| [255; 4]);
    // Halfway, the first picture is stretched to twice its width, and the second squeezed to 2/3.
    write_lines(
        &folder,
        "{ from = [[0, 0], [8, 0]], to = [[0, 0], [24, 0]] }",
    );
    let row = |flags| -> Vec<u8> {
        let job = format!("white.png white.png --lines lines.toml --frames 3 {flags}");
        let halfway = &morph(&folder, &job)[1];
        [4, 5, 6, 7, 28, 29].map(|x| halfway[(x, 9)][0]).into()
    };
    assert_eq!(row(""), [255; 6]);
    let forward = row("--mapping forward --background 000000");
    assert_eq!(forward, [255, 188, 255, 188, 188, 0]);
}

/// The pixels' worth of ink in each frame.
fn areas(polygons: &str) -> Vec<f64> {
    let job = format!("{polygons} --size 100x100 --background transparent --frames 3");
    let area = |frame: &RgbaImage| frame.pixels().map(|p| f64::from(p[3]) / 255.0).sum();
    morph(&Folder::new(), &job).iter().map(area).collect()
}

#[test]
fn polygons_are_in_betweened_vertex_by_vertex() {
    let square = "'-1,-1 1,-1 1,1 -1,1'";
    // The square spans 90 pixels, so its area is 8,100.
    let cases = [
        // Each corner goes to the next, through the middle of a side.
        ("'1,-1 1,1 -1,1 -1,-1'", [8100.0, 4050.0, 8100.0]),
        ("'0,0 1,0 1,1 0,1'", [8100.0, 4556.25, 2025.0]),
        // The triangle gains a vertex at 0,0, which the square's 1,1 goes to.
        ("'-1,-1 1,-1 -1,1'", [8100.0, 6075.0, 4050.0]),
    ];
    for (other, expected) in cases {
        let found = areas(&format!("{square} {other}"));
        let is_near = |k: usize| (found[k] - expected[k]).abs() < 15.0;
        assert!((0..3).all(is_near), "{other}: {found:?}");
    }
}

#[test]
fn a_polygon_has_y_up_and_changes_colour() {
    let job = "'0,0 1,0 0,1' '0,0 1,0 0,1' --size 20x20 --frames 3 --colours ff0000,0000ff";
    let frames = morph(&Folder::new(), job);
    let colours: Vec<_> = frames.iter().map(|frame| frame[(4, 15)].0).collect();
    let expected = [[255, 0, 0, 255], [188, 0, 188, 255], [0, 0, 255, 255]];
    assert_eq!(colours, expected);
    assert_eq!(frames[0][(15, 4)].0, BACKGROUND);
}

#[test]
fn a_mesh_morph_starts_and_ends_as_its_models_on_every_back_end() {
    let folder = Folder::new();
    // The cylinder has sharp rims, so its scene has more vertices than the sphere's.
    for name in ["sphere", "cylinder"] {
        (folder.run(&format!("generate {name} --segments 12,6 -o {name}.obj"))).succeeds();
    }
    let flags = "--size 64x48 --eye 1,3,4 --target 0,0,0";
    let stills = ["sphere", "cylinder"].map(|name| render(&folder, &format!("{name}.obj {flags}")));
    let on_gpu = ["compute", "hardware"].into_iter();
    let on_gpu = on_gpu.filter(|_| cfg!(feature = "gpu"));
    for backend in ["cpu", "reference"].into_iter().chain(on_gpu) {
        let job = format!("sphere.obj cylinder.obj {flags} --frames 3 --backend {backend}");
        let frames = morph(&folder, &job);
        assert!(differences(&frames[0], &stills[0]) <= 2, "{backend}");
        assert!(differences(&frames[2], &stills[1]) <= 2, "{backend}");
        assert!(stills.iter().all(|end| differences(&frames[1], end) > 100));
    }
}

#[test]
fn a_mesh_in_between_is_the_mean_even_if_the_ends_are_cut_up_differently() {
    let folder = Folder::new();
    // A square whose second corner moves in until it is concave, with a line and a point.
    for (name, x, red) in [("a", 4.0, 0.0), ("b", 1.6, 0.25), ("c", -0.8, 0.5)] {
        folder.write(&format!("{name}.mtl"), format!("newmtl m\nKd {red} 0.5 1"));
        let y = 3.0 - 0.75 * x;
        let vertices = format!("v -2 0 0\nv {x} {y} 0\nv 4 6 0\nv -2 6 0\nv {x} -1 0\nv 5 {y} 0");
        let elements = "usemtl m\nf 1 2 3 4\nl 1 5\np 6";
        let text = format!("mtllib {name}.mtl\n{vertices}\n{elements}\n");
        folder.write(&format!("{name}.obj"), text);
    }
    let flags = "--size 96x72 --eye 1.1,2.5,12 --target 1.1,2.5,0 --shading unlit";
    let frames = morph(&folder, &format!("a.obj c.obj --frames 3 {flags}"));
    for (frame, name) in frames.iter().zip(["a", "b", "c"]) {
        let still = render(&folder, &format!("{name}.obj {flags}"));
        assert_eq!(differences(frame, &still), 0, "{name}");
    }
}

#[test]
fn a_camera_left_to_us_sees_both_meshes() {
    let folder = Folder::new();
    folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3");
    folder.write("b.obj", "v 5 0 0\nv 9 0 0\nv 5 4 0\nf 1 2 3");
    for frame in morph(&folder, "a.obj b.obj --frames 3 --size 64x48") {
        let drawn = frame.enumerate_pixels().filter(|p| p.2.0 != BACKGROUND);
        let margin = drawn.map(|(x, y, _)| x.min(63 - x).min(y).min(47 - y));
        assert!(margin.min() > Some(0));
    }
}

#[test]
fn the_example_lines_bring_the_eyes_together() {
    let folder = Folder::new();
    let [cat, owl, lines] =
        ["cat.png", "owl.png", "faces.toml"].map(|f| in_project(&format!("examples/morph/{f}")));
    let job = format!("{cat} {owl} --frames 3 --frame-range 1");
    let pupil = |flags: &str| morph(&folder, &format!("{job} {flags}"))[0][(86, 118)][0];
    assert!(pupil(&format!("--lines {lines}")) < 60);
    assert!(pupil("") > 120);
}

#[test]
fn the_example_pictures_are_what_their_drawings_give() {
    let folder = Folder::new();
    for name in ["cat", "owl"] {
        let drawing = in_project(&format!("examples/morph/{name}.toml"));
        folder.run(&format!("draw {drawing} -o a.png")).succeeds();
        let kept = format!("{}/examples/morph/{name}.png", env!("CARGO_MANIFEST_DIR"));
        let kept = image::open(kept).unwrap().into_rgba8();
        assert_eq!(differences(&folder.picture("a.png"), &kept), 0, "{name}");
    }
}

#[test]
fn bad_input_is_named_and_leaves_the_output_alone() {
    let folder = Folder::new();
    folder.write("out.gif", "old");
    let refuses = |arguments: &str, code, words| {
        (folder.run(&format!("morph {arguments} -o out.gif"))).fails(code, words);
        assert_eq!(folder.read("out.gif"), b"old");
    };
    paint(&folder, "a.png", speckle);
    RgbaImage::new(3, 2).save(folder.path("b.png")).unwrap();
    folder.write("text.png", "not a picture");
    refuses("a.png b.png", 1, "32x24 and the second 3x2");
    let onto_input = folder.run("morph a.png a.png -o a.png");
    onto_input.fails(2, "would be overwritten");
    refuses("a.png gone.png", 1, "gone.png");
    refuses("a.png text.png", 1, "text.png");
    refuses("a.png builtin:cube", 2, "A is a picture and B is a model");
    refuses("a.png a.png --frames 1", 2, "at least 2 frames");
    refuses("a.png a.png --frames 100001", 2, "limit of 1 to 100,000");
    refuses("a.png a.png --frames 5 --and-back", 2, "even number");
    refuses("a.png a.png --size 8x8", 2, "--size does nothing");
    refuses("'0,0 1,1' '0,0 1,0 1,1'", 2, "3 to 10000 vertices");
    refuses("'0,0 1,x 2,2' '0,0 1,0 1,1'", 2, "\"1,x\"");
    refuses("'0,0 1,0 2,0' '0,0 1,0 3,0'", 2, "no area");

    let corners = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n";
    folder.write("a.obj", format!("{corners}f 1 2 3\nf 1 3 4\nl 1 2"));
    let meshes = [
        ("f 1 2 3 4\nl 1 2", "the first has 2 faces and the second 1"),
        ("f 1 2 3\nf 2 3 4\nl 1 2", "face 2 joins different vertices"),
        ("f 1 2 3\nf 1 3 4", "1 line segments and the second 0"),
        ("f 1 2 3\nf 1 3 4\nl 1 3", "lines or points use different"),
    ];
    for (elements, words) in meshes {
        folder.write("b.obj", format!("{corners}{elements}"));
        refuses("a.obj b.obj", 1, words);
    }
    refuses("a.obj a.obj --lines x.toml", 2, "--lines does nothing");

    let pairs = [
        ("to = [[3, 3], [3, 3]]", "2:42: this feature line has zero"),
        ("to = [[9, 9], [7, 9]]", "swap its ends"),
        ("to = [[0, 0], [nan, 0]]", "not a number"),
        ("too = [[0, 0], [1, 0]]", "did you mean `to`"),
    ];
    let with_lines = "a.png a.png --lines lines.toml";
    for (to, words) in pairs {
        write_lines(&folder, &format!("{{ from = [[0, 0], [5, 0]], {to} }}"));
        refuses(with_lines, 1, words);
    }
    let pair = "{ from = [[0, 0], [5, 0]], to = [[0, 0], [5, 1]] },";
    write_lines(&folder, &pair.repeat(1001));
    refuses(with_lines, 1, "limit of 1000");
    folder.write("lines.toml", "version = 1\nlines = []\nweights.a = 0");
    refuses(with_lines, 1, "3:13: this weight must be from 0.001");
    folder.write("lines.toml", "version = 2");
    refuses(with_lines, 1, "newer");
}
