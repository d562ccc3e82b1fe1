//! `rasterlab compare`.

use image::{RgbaImage, imageops};
use serde_json::json;

use crate::{column, folder, run_without_adapter};

const KNOT: &str = "builtin:knot --size 96x64";

#[test]
fn every_available_back_end_is_compared_and_on_the_sheet() {
    let folder = folder();
    let json = folder
        .run(&format!("compare {KNOT} --json -o all.png"))
        .json();
    assert_eq!(column(&json, "backend"), ["cpu", "compute", "hardware"]);
    for result in json["results"].as_array().unwrap() {
        assert!(result["differing_percent"].as_f64().unwrap() < 0.5);
        assert!(result["stages"].is_object());
        let is_labelled = result["device"].as_str().unwrap().contains("software");
        assert_eq!(result["software_adapter"], is_labelled);
    }
    assert!(json["results"][0]["stages"]["raster"].as_f64().unwrap() > 0.0);

    let table = folder
        .run(&format!(
            "compare {KNOT} --backend reference,cpu -o two.png"
        ))
        .text();
    assert!(
        table.contains("from reference's") && table.contains("shade"),
        "{table}"
    );
    assert!(folder.picture("all.png").width() > folder.picture("two.png").width());
}

#[test]
fn missing_back_ends_are_said_unless_they_were_asked_for() {
    let folder = folder();
    let outcome = run_without_adapter(&folder, &format!("compare {KNOT} --json -o a.png"));
    assert_eq!(column(&outcome.json(), "backend"), ["cpu"]);
    assert_eq!(outcome.json()["missing"][1]["backend"], "hardware");
    outcome.fails(0, "left out compute and hardware");
    for flag in ["--backend cpu,compute", "--adapter 0"] {
        run_without_adapter(&folder, &format!("compare {KNOT} {flag}")).fails(1, "adapter");
    }
}

fn recoloured(picture: &RgbaImage, change: impl Fn([u8; 3]) -> [u8; 3]) -> RgbaImage {
    RgbaImage::from_fn(picture.width(), picture.height(), |x, y| {
        let [r, g, b, a] = picture[(x, y)].0;
        let [r, g, b] = change([r, g, b]);
        [r, g, b, a].into()
    })
}

#[test]
fn the_usual_slips_are_diagnosed() {
    const BACKGROUND: [u8; 3] = [0x2b, 0x2e, 0x33];
    let folder = folder();
    folder.run(&format!("render {KNOT} -o ours.png")).succeeds();
    folder
        .run(&format!("render {KNOT} --rotate 0,60,0 -o turned.png"))
        .succeeds();
    let ours = folder.picture("ours.png");
    let gamma = |power: f32| {
        move |colour: [u8; 3]| {
            colour.map(|c| ((f32::from(c) / 255.0).powf(power) * 255.0).round() as u8)
        }
    };
    let linear = recoloured(&ours, gamma(2.2));
    let on_black = recoloured(&ours, |c| if c == BACKGROUND { [0; 3] } else { c });
    let linear_model = recoloured(&ours, |c| if c == BACKGROUND { c } else { gamma(2.2)(c) });
    for (picture, slips) in [
        (ours.clone(), json!([])),
        (folder.picture("turned.png"), json!([])),
        (imageops::flip_vertical(&ours), json!(["flipped"])),
        (imageops::flip_horizontal(&ours), json!(["mirrored"])),
        (
            imageops::flip_vertical(&linear),
            json!(["flipped", "no-srgb"]),
        ),
        (linear, json!(["no-srgb"])),
        (linear_model, json!(["no-srgb"])),
        (recoloured(&ours, gamma(1.0 / 2.2)), json!(["double-srgb"])),
        (
            recoloured(&ours, |[r, g, b]| [b, g, r]),
            json!(["red-and-blue-swapped"]),
        ),
        (on_black, json!(["other-background"])),
    ] {
        picture.save(folder.path("mine.png")).unwrap();
        let json = folder
            .run("compare builtin:knot --backend cpu --with mine.png --json")
            .json();
        assert_eq!(json["with"]["diagnosis"], slips);
        assert_eq!(json["with"]["differing_pixels"] == 0, picture == ours);
    }
}

#[test]
fn differing_pixels_are_counted_beyond_the_tolerance() {
    let folder = folder();
    folder
        .run("render square.obj --size 20x10 -o mine.png")
        .succeeds();
    let mut picture = folder.picture("mine.png");
    for (x, levels) in [(8, 2), (9, 3), (10, 40)] {
        picture[(x, 5)][1] -= levels;
    }
    picture.save(folder.path("mine.png")).unwrap();
    let line = "compare square.obj --backend cpu --with mine.png";
    let with = &folder.run(&format!("{line} --json")).json()["with"];
    assert_eq!(
        [&with["differing_percent"], &with["largest_difference"]],
        [1.0, 40.0]
    );
    assert!(
        folder
            .run(&format!("{line} --tolerance 40"))
            .text()
            .contains("matches ours")
    );

    folder
        .run(&format!("{line} --size 30x10"))
        .fails(2, "--size 20x10");
    folder
        .run("compare square.obj --with square.obj")
        .fails(1, "square.obj: cannot be read");
}
