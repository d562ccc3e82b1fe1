//! `rasterlab animate`.

use std::process::Command;

use image::RgbaImage;

use crate::common::{BINARY, Folder, Outcome};
use crate::frames::{BACKGROUND, animate, decode, differences, in_project, render};

fn keyframed(folder: &Folder, keyframes: &str, arguments: &str) -> Vec<RgbaImage> {
    folder.write("keys.toml", format!("version = 1\n{keyframes}"));
    animate(folder, &format!("{arguments} --keyframes keys.toml"))
}

#[test]
fn a_turntable_goes_counter_clockwise_on_every_back_end() {
    let folder = Folder::new();
    let eyes = ["0,1,3", "3,1,0", "0,1,-3", "-3,1,0"];
    let flags = "builtin:cycle --size 64x48 --target 0,0,0";
    let stills = eyes.map(|eye| render(&folder, &format!("{flags} --eye {eye}")));
    let on_gpu = ["compute", "hardware"]
        .into_iter()
        .filter(|_| cfg!(feature = "gpu"));
    for backend in ["cpu", "reference"].into_iter().chain(on_gpu) {
        let turntable = format!("{flags} --eye 0,1,3 --turntable --frames 4 --backend {backend}");
        let frames = animate(&folder, &turntable);
        assert_eq!(frames.len(), 4);
        for (frame, still) in frames.iter().zip(&stills) {
            assert!(differences(frame, still) <= 3, "{backend}");
        }
    }
}

#[test]
fn a_camera_left_to_us_keeps_everything_in_view() {
    let folder = Folder::new();
    let far_apart = "[[object]]\nmodel = 'builtin:ball'
        keys = [{ time = 0, translate = [0, 0, 0] }, { time = 1, translate = [9, 4, 0] }]";
    let films = [
        animate(
            &folder,
            "builtin:cube --scale 1,1,6 --size 48x64 --turntable --frames 16",
        ),
        keyframed(&folder, far_apart, "builtin:cube --size 48x64 --frames 5"),
    ];
    for film in films {
        let drawn = (film.iter().flat_map(RgbaImage::enumerate_pixels))
            .filter(|(.., pixel)| pixel.0 != BACKGROUND);
        let margin = drawn
            .map(|(x, y, _)| x.min(47 - x).min(y).min(63 - y))
            .min();
        assert!((1..6).contains(&margin.unwrap()), "{margin:?}");
    }
}

#[test]
fn a_keyframe_is_hit_exactly() {
    let folder = Folder::new();
    let flags = "builtin:vase --size 96x72";
    let key = "--eye 1,2,4 --target 0,0.1,0 --up 1,5,0 --fov 33 --scale 1,0.8,1 --rotate 10,20,30 \
               --translate 0.3,0,0 --light position=3,1,4:colour=#ffc080:intensity=0.7";
    let still = render(&folder, &format!("{flags} {key}"));
    let keys = "fps = 10
        [camera]
        keys = [
            { time = 0, eye = [0, 0, 5], target = [0, 0, 0], up = [0, 1, 0], fov = 50 },
            { time = 0.3, eye = [1, 2, 4], target = [0, 0.1, 0], up = [1, 5, 0], fov = 33 },
            { time = 0.7, eye = [5, 0, 0], target = [0, 1, 0], up = [0, 1, 1], fov = 60 },
        ]
        [[light]]
        keys = [
            { time = 0.1, position = [0, 9, 0], colour = '#ffffff', intensity = 2, easing = 'in' },
            { time = 0.3, position = [3, 1, 4], colour = '#ffc080', intensity = 0.7 },
            { time = 0.5, position = [0, 0, 9], colour = '#0000ff', intensity = 0 },
        ]
        [[object]]
        keys = [
            { time = 0, scale = 2, rotate = [90, 0, 0], translate = [0, 0, 0] },
            { time = 0.3, scale = [1, 0.8, 1], rotate = [10, 20, 30], translate = [0.3, 0, 0] },
            { time = 0.6, scale = 1, rotate = [0, 90, 0], translate = [0, 1, 0] },
        ]";
    for interpolation in ["linear", "spline"] {
        let keys = format!("interpolation = '{interpolation}'\n{keys}");
        let frames = keyframed(&folder, &keys, flags);
        let hits: Vec<usize> = (0..frames.len()).filter(|&k| frames[k] == still).collect();
        assert_eq!((frames.len(), hits), (8, vec![3]), "{interpolation}");
    }
}

#[test]
fn an_in_between_is_eased_and_slerped() {
    let folder = Folder::new();
    let flags = "builtin:cycle --size 96x72 --eye 0,0,5 --target 0,0,0";
    let keys = "[[object]]\nkeys = [
        { time = 0, rotate = [0, 0, 20], translate = [0, 0, 0], easing = 'in' },
        { time = 1, rotate = [0, 0, 260], translate = [2, 0, 0] }]";
    let frames = keyframed(&folder, keys, &format!("{flags} --frames 3"));
    // A quarter of the way, and the short way round is 120 degrees backward.
    let still = render(
        &folder,
        &format!("{flags} --rotate 0,0,-10 --translate 0.5,0,0"),
    );
    assert_eq!(differences(&frames[1], &still), 0);
}

#[test]
fn an_added_object_looks_as_it_does_alone_even_when_mirrored() {
    let folder = Folder::new();
    let flags = "--size 96x72 --eye 1,2,4 --target 0,0,0 --cull back";
    // Only flat faces are stretched unevenly: on curved ones it matters a little whether normals
    // are stretched before or after they are interpolated.
    for (model, scale) in [("vase", "-1.2,1.2,1.2"), ("cycle", "-1,0.5,2")] {
        let keys = format!(
            "[[object]]\nkeys = [{{ time = 0, translate = [0, 0, 9] }}]
            [[object]]\nmodel = 'builtin:{model}'\nkeys = [
                {{ time = 0, scale = 1 }},
                {{ time = 1, scale = [{scale}], rotate = [0, 0, 40] }}]"
        );
        let frames = keyframed(&folder, &keys, &format!("builtin:ball {flags} --frames 2"));
        let alone = format!("builtin:{model} {flags} --scale {scale} --rotate 0,0,40");
        assert!(differences(&frames[1], &render(&folder, &alone)) <= 3);
        assert!(differences(&frames[1], &frames[0]) > 300);
    }
}

#[test]
fn gnu_parallel_shares_out_a_run_and_gets_the_same_bytes() {
    let folder = Folder::new();
    let keyframes = in_project("examples/animate/bounce.toml");
    let job = format!("animate builtin:ball --keyframes {keyframes} --frames 7 --size 64x48");
    (folder.run(&format!("{job} -o whole/{{frame}}.png"))).succeeds();
    let mut parallel = Command::new("parallel");
    parallel.args(["--quote", "--jobs", "2", BINARY]);
    parallel.args(shlex::split(&job).unwrap());
    parallel.args("-o parts/{frame}.png --frame-range {} ::: 5..7 0..2 2..5".split(' '));
    let output = parallel.current_dir(folder.path("")).output();
    Outcome::from(output.expect("this test needs GNU parallel")).succeeds();

    let frames = |name| -> Vec<_> {
        assert_eq!(std::fs::read_dir(folder.path(name)).unwrap().count(), 7);
        (0..7)
            .map(|k| folder.read(&format!("{name}/000{k}.png")))
            .collect()
    };
    let whole = frames("whole");
    assert!(whole == frames("parts"));
    assert!(whole.windows(2).all(|pair| pair[0] != pair[1]));
}

#[test]
fn gif_and_apng_hold_the_frames_at_their_pace() {
    let folder = Folder::new();
    for background in ["2b2e33", "transparent"] {
        let job = format!(
            "animate builtin:knot --turntable --frames 9 --fps 30 --size 80x60 --background \
             {background} --frame-range 3..6 -o"
        );
        for name in ["{frame}.png", "a.gif", "a.apng"] {
            folder.run(&format!("{job} {name}")).succeeds();
        }
        let (gif, apng) = (decode(&folder, "a.gif"), decode(&folder, "a.apng"));
        for film in [&gif, &apng] {
            let delays = film.iter().map(|f| std::time::Duration::from(f.delay()));
            let seconds = delays.sum::<std::time::Duration>().as_secs_f64();
            assert!(film.len() == 3 && (seconds - 0.1).abs() < 1e-3, "{seconds}");
        }
        for k in 0..3 {
            let exact = folder.picture(&format!("000{}.png", k + 3));
            assert!(*apng[k].buffer() == exact);
            let pairs = gif[k].buffer().iter().zip(exact.iter());
            let error: u32 = pairs.map(|(a, b)| u32::from(a.abs_diff(*b))).sum();
            assert!(error < 80 * 60 * 2, "{error}");
            assert_eq!(gif[k].buffer()[(0, 0)], exact[(0, 0)]);
        }
    }
}

#[test]
fn the_examples_and_a_file_of_version_1_play() {
    let files = [
        ("examples/animate/tour.toml", 150),
        ("examples/animate/bounce.toml", 60),
        ("tests/formats/keyframes-v1.toml", 5),
    ];
    for (file, count) in files {
        let arguments = format!("builtin:cube --size 32x24 --keyframes {}", in_project(file));
        let frames = animate(&Folder::new(), &arguments);
        assert_eq!(frames.len(), count, "{file}");
        assert!(differences(&frames[0], &frames[count / 3]) > 10, "{file}");
    }
}

#[test]
fn a_film_cannot_overwrite_a_texture_that_it_shows() {
    let folder = Folder::new();
    folder.run("generate vase -o v.obj").succeeds();
    folder.write("keys.toml", "version = 1\n[[object]]\nmodel = 'v.obj'");
    for what in ["v.obj --turntable", "builtin:cube --keyframes keys.toml"] {
        let outcome = folder.run(&format!("animate {what} -o v-porcelain.png"));
        outcome.fails(2, "would be overwritten");
    }
}

#[test]
fn bad_input_is_named_and_leaves_the_output_alone() {
    let folder = Folder::new();
    let refuses = |arguments: &str, code, words| {
        for (output, old) in [("out.gif", "out.gif"), ("{frame}.png", "0000.png")] {
            folder.write(old, "old");
            let line = format!("animate builtin:cube --size 8x8 {arguments} -o {output}");
            folder.run(&line).fails(code, words);
            assert_eq!(folder.read(old), b"old");
        }
    };
    refuses("", 2, "--turntable or --keyframes");
    refuses("--turntable --frames 100001", 2, "limit of 1 to 100,000");
    refuses("--turntable --frames 0", 2, "limit of 1 to 100,000");
    refuses("--turntable --fps nan", 2, "limit of 0.1 to 240");
    refuses("--turntable --frame-range 90..101", 2, "0..100");
    refuses("--turntable --frame-range 5..5", 2, "no frames");
    let files = [
        (
            "[camera]\nkeys = [{ time = 2 },\n{ time = 1 }]",
            "keys.toml:4:10: the keys are out of order",
        ),
        ("[camera]\nkeys = [{ time = -1 }]", "from 0 on"),
        (
            "[camera]\nkeys = [{ time = 0, fow = 9 }]",
            "did you mean `fov`",
        ),
        (
            "[camera]\nkeys = [{ time = 0, fov = 200 }]",
            "keys.toml:3:27: the field of view",
        ),
        (
            "[camera]\nkeys = [{ time = 0, eye = [inf, 0, 0] }]",
            "inf is not a number",
        ),
        (
            "[camera]\nkeys = [{ time = 0, up = [0, 0, 0] }]",
            "cannot be zero",
        ),
        (
            "[camera]\nkeys = [{ time = 0, eye = [0, 0, 1] }, { time = 2, eye = [0, 0, -1] }]",
            "in frame 25, the eye and the target",
        ),
        (
            "[[light]]\nkeys = [{ time = 0, intensity = 1 }]",
            "either a `position` or",
        ),
        ("[[object]]\nmodel = 'gone.obj'", "keys.toml:3:9: gone.obj"),
        ("[[object]]\n[[object]]", "needs a `model`"),
        ("", "no [camera]"),
    ];
    for (keys, words) in files {
        folder.write("keys.toml", format!("version = 1\n{keys}"));
        refuses("--keyframes keys.toml", 1, words);
    }
    folder.write("keys.toml", "version = 2");
    refuses("--keyframes keys.toml", 1, "newer");
    let turntable = |flags| folder.run(&format!("animate builtin:cube --turntable {flags}"));
    turntable("-o out.mp4").fails(2, "name a gif");
    turntable("-o %04d.png").fails(2, "{frame}");
    turntable("-o out.gif --fps 60").fails(2, "at most 50");
    assert_eq!(folder.files(), ["0000.png", "keys.toml", "out.gif"]);
}
