//! `rasterlab draw`, as a user runs it.

use std::path::Path;

use super::common::Folder;
use super::*;

const KOCH: &str = "{ shape = 'koch', from = [0, 5], to = [90, 5], depth = 2 }";

#[test]
fn every_example_draws_the_picture_that_the_manual_shows() {
    let (root, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")), Folder::new());
    let examples: Vec<_> = std::fs::read_dir(root.join("examples/draw"))
        .unwrap()
        .collect();
    assert!(examples.len() >= 5);
    for example in examples.into_iter().map(|entry| entry.unwrap().path()) {
        folder.write("in.toml", std::fs::read(&example).unwrap());
        folder.run("draw in.toml -o out.png").succeeds();
        let name = example.file_stem().unwrap().display();
        let shown = image::open(root.join(format!("docs/images/draw-{name}.png"))).unwrap();
        assert!(
            folder.picture("out.png") == shown.into_rgba8(),
            "{name} has changed"
        );
    }
}

#[test]
fn it_works_in_a_pipe_and_reports_dimensions() {
    let (folder, text) = (Folder::new(), file("", KOCH));
    folder.write("k.toml", &text);
    assert_eq!(
        folder.run("draw k.toml -o k.png").text(),
        "koch: dimension 1.2619\n"
    );
    let piped = folder.run_with_input("draw - -o -", text.as_bytes());
    assert_eq!(piped.stdout, folder.read("k.png"));

    let report = folder
        .run("draw k.toml -o k.png --json --supersample 4 --mask tent")
        .json();
    let dimension = report["fractals"][0]["dimension"].as_f64().unwrap();
    assert!((dimension - 4_f64.ln() / 3_f64.ln()).abs() < 1e-12);
    assert_eq!(report["width"], 100);
    let smooth = canvas("supersample = 4\nmask = 'tent'", KOCH).pixels();
    assert_eq!(folder.picture("k.png").into_raw(), smooth.as_flattened());
}

#[test]
fn a_failure_names_its_cause_and_leaves_the_output_alone() {
    let folder = Folder::new();
    folder.write("k.toml", file("", KOCH));
    folder.write("deep.toml", file("", &KOCH.replace("= 2", "= 11")));
    folder.write("out.png", "precious");
    for (line, code, words) in [
        ("deep.toml -o out.png", 1, "deep.toml:5:9: a depth of 11"),
        ("absent.toml -o out.png", 1, "absent.toml"),
        ("k.toml -o out.png --supersample 0", 2, "from 1 to 8"),
        ("k.toml -o out.txt", 2, "no picture format"),
        ("k.toml -o out.jpg", 2, "transparent"),
        ("k.toml -o - --json", 2, "both"),
    ] {
        folder.run(&format!("draw {line}")).fails(code, words);
    }
    assert_eq!(folder.read("out.png"), b"precious");
    assert_eq!(folder.files(), ["deep.toml", "k.toml", "out.png"]);
}
