//! `rasterlab render` and the picture flags.

use crate::{SQUARE, folder, run_without_adapter};

/// The square fills the middle four columns of an 8 x 4 picture, 4 units from the eye.
const FACING: &str = "--size 8x4 --eye 0,0,3 --target 0,0,2 --fov 90 --projection orthographic";

#[test]
fn the_extension_chooses_the_format() {
    let folder = folder();
    for extension in ["png", "jpg", "bmp", "tiff", "gif", "webp", "tga", "ppm"] {
        let name = format!("out.{extension}");
        let line = format!("render square.obj --size 40x30 -o {name}");
        assert_eq!(folder.run(&line).text(), "");
        assert_eq!(folder.picture(&name).dimensions(), (40, 30));
    }
}

#[test]
fn a_model_can_be_piped_in_and_the_picture_out() {
    let folder = folder();
    folder
        .run("render square.obj --size 40x30 -o file.png")
        .succeeds();
    let piped = folder.run_with_input("render - --size 40x30 -o -", SQUARE.as_bytes());
    piped.succeeds();
    assert_eq!(piped.stdout, folder.read("file.png"));
}

#[test]
fn one_bad_model_does_not_stop_the_rest() {
    let folder = folder();
    folder.write("empty.obj", "# nothing\n");
    folder.write("empty.png", "old");
    let outcome =
        folder.run("render empty.obj square.obj absent.obj builtin:cube --size 8x8 -o {model}.png");
    for words in ["empty.obj", "absent.obj", "2 of 4 models failed"] {
        outcome.fails(1, words);
    }
    let expected = [
        "cube.png",
        "empty.obj",
        "empty.png",
        "square.obj",
        "square.png",
    ];
    assert_eq!(folder.files(), expected);
    assert_eq!(folder.read("empty.png"), b"old");
}

#[test]
fn wrong_calls_are_refused_before_anything_is_written() {
    let folder = folder();
    let nine_lights = " --light direction=0,0,1".repeat(9);
    for (flags, words) in [
        ("builtin:cube", "{model}"),
        ("other/square.obj -o {model}.png", "both be written"),
        ("--id-output a.png", "two outputs"),
        ("builtin:cube -o -", "one picture"),
        ("knot", "builtin:knot"),
        ("--edges '#ff0000'", "--edges=#ff0000"),
        ("-o a.xyz", "png"),
        ("-o a.jpg --background transparent", "transparent"),
        ("--save-view square.obj", ".toml"),
        ("--depth-output a.png", "pfm"),
        ("--depth-output a.pfm --stereo anaglyph", "stereo"),
        ("--size 16385x1", "16,384"),
        ("--size 0x5", "16,384"),
        ("--size 99999999999x5", "16,384"),
        ("--eye 1,2", "3 finite numbers"),
        ("--eye nan,0,0", "3 finite numbers"),
        ("--eye 1,1,1 --target 1,1,1", "both at"),
        ("--up w", "+z"),
        ("--fov -5", "between 0 and 180"),
        ("--near 5 --far 2", "less than far"),
        ("--oblique 30,1 --projection cabinet", "--oblique"),
        ("--scale 0", "scale"),
        ("--shading smooth", "gouraud"),
        ("--backend cpu,reference", "compare"),
        ("--shading flat,phong", "bench"),
        ("--background red", "#rrggbb"),
        ("--light 1,2,3", "direction="),
        ("--light direction=0,0,0", "not zero"),
        ("--light position=0,0,1:power=2", "intensity"),
        (&nine_lights, "limit of 8"),
        ("--eye-distance 1", "--stereo"),
        ("--threads 0", "--threads"),
        ("--simd quantum", "quantum"),
        ("--crease 200", "0 to 180"),
    ] {
        let line = format!("render -o a.png --size 8x8 square.obj {flags}");
        folder.run(&line).fails(2, words);
    }
    folder
        .run("render square.obj -o no/a.png")
        .fails(1, "no folder no");
    assert_eq!(folder.files(), ["square.obj"]);
}

#[test]
fn a_named_back_end_is_never_replaced() {
    let folder = folder();
    let line = "render square.obj --size 8x8 -o a.png";
    run_without_adapter(&folder, &format!("{line} --backend gpu")).fails(1, "adapter");
    assert_eq!(folder.files(), ["square.obj"]);
    run_without_adapter(&folder, line).succeeds();
}

#[test]
fn warnings_are_printed_and_strict_makes_them_errors() {
    let folder = folder();
    folder.write("a.obj", format!("mtllib absent.mtl\n{SQUARE}"));
    let line = "render a.obj --size 8x8 -o a.png";
    folder
        .run(&format!("{line} --strict"))
        .fails(1, "absent.mtl");
    assert!(!folder.path("a.png").exists());
    folder.run(line).fails(0, "warning: a.obj:1");
}

#[test]
fn what_a_back_end_gave_up_is_said_once() {
    let folder = folder();
    let too_wide = image::RgbImage::from_pixel(16_000, 1, [9; 3].into());
    too_wide.save(folder.path("wide.png")).unwrap();
    folder.write("a.mtl", "newmtl a\nmap_Kd wide.png\n");
    let faces = "v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n";
    folder.write("a.obj", format!("mtllib a.mtl\nusemtl a\n{faces}"));
    for command in [
        "render -o a.png",
        "compare",
        "bench --frames 1 --shading flat,unlit",
    ] {
        let outcome = folder.run(&format!("{command} a.obj --size 8x8 --backend hardware"));
        outcome.fails(0, "texture");
        let is_of_texture = |line: &&str| line.starts_with("warning") && line.contains("texture");
        assert_eq!(
            outcome.stderr.lines().filter(is_of_texture).count(),
            1,
            "{command}"
        );
    }
}

#[test]
fn negative_values_need_no_equals_sign() {
    let folder = folder();
    let flags = [
        ("eye", "-1,-2,4"),
        ("target", "-.1,0,-1"),
        ("up", "-y"),
        ("near", "-1e-3"),
        ("oblique", "-30,0.5"),
        ("scale", "-1"),
        ("rotate", "-10,0,0"),
        ("translate", "-0.1,0,0"),
    ];
    let [spaced, joined] = [" ", "="].map(|between| {
        let flags = flags.map(|(name, value)| format!("--{name}{between}{value}"));
        let outcome = folder.run(&format!(
            "render square.obj --size 40x30 -o - {}",
            flags.join(" ")
        ));
        outcome.succeeds();
        outcome.stdout
    });
    assert_eq!(spaced, joined);
}

#[test]
fn colours_and_lights_are_what_was_asked_for() {
    let folder = folder();
    let corner_and_middle = |flags: &str| {
        folder
            .run(&format!("render square.obj {FACING} -o a.png {flags}"))
            .succeeds();
        let picture = folder.picture("a.png");
        [picture[(0, 0)].0, picture[(4, 1)].0]
    };
    // Kd is 0.6, which is 203 in sRGB; with Ks 0.2 added, 0.8 is 231.
    let flags = "--background '#102030' --light none --ambient 1";
    assert_eq!(
        corner_and_middle(flags),
        [[16, 32, 48, 255], [203, 203, 203, 255]]
    );
    let flags = "--background transparent --ambient 0 \
                 --light direction=0,0,1:colour=#ff0000:intensity=1 \
                 --light direction=0,0,1:camera:colour=0000ff:intensity=1";
    assert_eq!(corner_and_middle(flags), [[0; 4], [231, 0, 231, 255]]);
}

#[test]
fn depths_and_numbers_have_the_right_values_and_row_order() {
    let folder = folder();
    // Moved up by half, the square covers the top two rows only.
    let line = format!("render square.obj {FACING} --translate 0,1,0 -o a.png");
    folder
        .run(&format!("{line} --depth-output d.pfm --id-output n.npy"))
        .succeeds();
    folder
        .run(&format!("{line} --depth-output d.npy --id-output n.png"))
        .succeeds();
    let words = |name: &str, header: &[u8], length: usize| {
        let file = folder.read(name);
        assert!(file.starts_with(header), "{name}");
        assert_eq!(file.len(), length + 4 * 32, "{name}");
        file[length..].as_chunks::<4>().0.to_vec()
    };
    let npy = |kind: &str| {
        let fields = format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': (4, 8), }}");
        [b"\x93NUMPY\x01\x00\x76\x00", fields.as_bytes()].concat()
    };

    let depths = words("d.npy", &npy("<f4"), 128);
    assert!((f32::from_le_bytes(depths[3]) - 4.0).abs() < 1e-4);
    assert_eq!(f32::from_le_bytes(depths[3 * 8 + 3]), f32::INFINITY);
    let from_the_bottom = words("d.pfm", b"Pf\n8 4\n-1.0\n", 12);
    assert!(from_the_bottom.chunks(8).rev().eq(depths.chunks(8)));

    let numbers = words("n.npy", &npy("<i4"), 128);
    assert_eq!(
        [0, 2, 5].map(|x| i32::from_le_bytes(numbers[x])),
        [-1, 1, 0]
    );
    let colours = folder.picture("n.png");
    assert_eq!([0, 2, 5].map(|x| colours[(x, 0)][2]), [0, 2, 1]);
}

#[test]
fn side_by_side_is_the_two_eyes_pictures() {
    let folder = folder();
    let line = "render builtin:cube --eye 2,2,6 --target 0,0,0";
    let stereo = "--size 80x30 --stereo side-by-side --eye-distance 1";
    folder
        .run(&format!("{line} {stereo} -o both.png"))
        .succeeds();
    let both = folder.picture("both.png");
    for (left, offset) in [(0, -0.5), (40, 0.5)] {
        folder
            .run(&format!(
                "{line} --size 40x30 --eye-offset {offset} -o eye.png"
            ))
            .succeeds();
        let half = image::imageops::crop_imm(&both, left, 0, 40, 30).to_image();
        assert!(half == folder.picture("eye.png"));
    }
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn a_loaded_model_takes_under_100_bytes_a_triangle() {
    use std::fmt::Write;
    use std::io::Read;

    let (side, mut text) = (720, String::new());
    let mut random = fastrand::Rng::with_seed(1);
    for (x, y) in (0..side * side).map(|v| (v % side, v / side)) {
        writeln!(text, "v {x} {y} 0.{}", random.u8(..3)).unwrap();
    }
    for v in (1..side * (side - 1)).filter(|v| v % side != 0) {
        writeln!(text, "f {v} {} {} {}", v + 1, v + side + 1, v + side).unwrap();
    }
    let folder = folder();
    folder.write("rough.obj", text);

    let mut child = folder
        .command("render rough.obj --shading normals --threads 2 -o -".split(' '))
        .env("RAYON_NUM_THREADS", "2")
        .stdout(std::process::Stdio::piped())
        .spawn()
        .unwrap();
    // The picture overfills the pipe, so the command waits here with its renderer in memory.
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    assert!(child.wait_with_output().unwrap().status.success());

    let mut words = status.split_whitespace();
    words.find(|&word| word == "RssAnon:").unwrap();
    let kibibytes: usize = words.next().unwrap().parse().unwrap();
    let bytes = kibibytes * 1024 / (2 * (side - 1) * (side - 1));
    assert!((40..100).contains(&bytes), "{bytes} bytes a triangle");
}
