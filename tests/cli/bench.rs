//! `rasterlab bench`. Nothing here depends on how fast the machine is.

use crate::{SQUARE, column, folder, run_without_adapter};

const QUICK: &str = "bench --size 64x36 --frames 2";
const VERSION_1: &str = include_str!("../formats/bench-v1.json");

#[test]
fn every_available_back_end_is_timed() {
    let json = folder().run(&format!("{QUICK} square.obj --json")).json();
    assert_eq!(column(&json, "backend"), ["cpu", "compute", "hardware"]);
    for result in json["results"].as_array().unwrap() {
        let number = |key: &str| result[key].as_f64().unwrap();
        assert_eq!(
            (result["scene"].as_str(), number("frames")),
            (Some("square"), 2.0)
        );
        assert!(0.0 < number("median_ms") && number("median_ms") <= number("p95_ms"));
        let pixels = number("pixels_per_second") * number("median_ms") / 1000.0;
        assert!((pixels - 64.0 * 36.0).abs() < 10.0);
        assert_eq!(result["readback_ms"].is_null(), result["backend"] == "cpu");
        assert!(result["stages"].is_object() && result["device"].is_string());
    }
}

#[test]
fn each_back_end_counts_what_it_can_of_its_work() {
    let line = format!("{QUICK} --scene overdraw --backend reference,cpu,compute,hardware --json");
    let json = folder().run(&line).json();
    assert!((0.0..=100.0).contains(&json["busy_percent"].as_f64().unwrap()));
    let count = |result: usize, key: &str| json["results"][result]["work"][key].as_u64();
    let pixels = 64 * 36;
    for software in 0..3 {
        // Sixteen layers fill the picture, and only the nearest is shaded.
        assert_eq!(count(software, "pixels_shaded"), Some(pixels));
        assert!(count(software, "samples_tested") >= Some(pixels));
        assert!((Some(16)..=Some(256)).contains(&count(software, "triangles_kept")));
        assert_eq!(count(software, "clusters_kept") > Some(0), software > 0);
        assert_eq!(count(software, "dispatches").is_some(), software == 2);
    }
    assert!(count(0, "samples_tested") >= Some(16 * pixels));
    // A draw call for each layer's material. Not every adapter counts its fragments.
    assert_eq!(count(3, "dispatches"), Some(16));
    assert!(count(3, "pixels_shaded").is_none_or(|shaded| shaded >= 15 * pixels));
}

#[test]
fn a_software_adapter_is_labelled_wherever_its_times_appear() {
    let folder = folder();
    let line = format!("{QUICK} square.obj --backend hardware");
    let json = folder.run(&format!("{line} --json")).json();
    let is_software = json["results"][0]["software_adapter"] == true;
    let table = folder.run(&format!("{line} --report a.html")).text();
    for text in [table, String::from_utf8(folder.read("a.html")).unwrap()] {
        assert_eq!(text.contains("hardware*"), is_software);
        assert_eq!(text.contains("not a GPU's"), is_software);
    }
    let csv = folder.run(&format!("{line} --csv")).text();
    assert_eq!(csv.contains("(software adapter)"), is_software);
}

#[test]
fn the_last_frame_has_turned_half_a_degree_for_each_before_it() {
    let folder = folder();
    let view = "builtin:cube --size 64x36 --target 0,0,0 --backend cpu";
    let line = format!("bench {view} --eye 0,2,5 --frames 61 --last-frame last.png");
    folder.run(&line).succeeds();
    // 30 degrees, counter-clockwise seen from above.
    let eye = format!("2.5,2,{}", 2.5 * 3_f64.sqrt());
    folder
        .run(&format!("render {view} --eye {eye} -o turned.png"))
        .succeeds();
    assert!(folder.picture("last.png") == folder.picture("turned.png"));
}

#[test]
fn the_suite_runs_on_what_there_is() {
    let outcome = run_without_adapter(&folder(), &format!("{QUICK} --json"));
    let scenes = "knot large-triangles small-triangles overdraw textures materials foliage \
                  transparency still-instances instances deforming";
    assert_eq!(column(&outcome.json(), "scene").join(" "), scenes);
    assert_eq!(outcome.json()["missing"].as_array().unwrap().len(), 2);
    outcome.fails(0, "left out compute and hardware");
}

#[test]
fn lists_give_every_combination() {
    let lists = "--backend reference,cpu --visibility zbuffer,painter --shading flat,phong";
    let table = folder().run(&format!("{QUICK} square.obj {lists}")).text();
    for backend in ["reference", "cpu"] {
        for method in [
            "zbuffer flat",
            "zbuffer phong",
            "painter flat",
            "painter phong",
        ] {
            assert!(table.contains(&format!("{backend} {method}")), "{table}");
        }
    }
}

#[test]
fn each_sweep_varies_its_own_thing() {
    let folder = folder();
    for (sweep, key, expected) in [
        ("triangle-size", "triangles", "2250 598 132 36 12 2"),
        (
            "triangles",
            "triangles",
            "288 1152 4608 18432 73728 294912 1179648",
        ),
        ("resolution square.obj", "width", "16 32 64 96 128 192"),
        ("overdraw", "triangles", "16 32 64 128 256 512"),
        ("layers", "triangles", "16 32 64 128 256 512"),
        ("threads --threads 3", "sweep_value", "1.0 2.0 3.0"),
    ] {
        let line = format!("{QUICK} --backend cpu --json --report a.html --sweep {sweep}");
        let json = folder.run(&line).json();
        assert_eq!(column(&json, key).join(" "), expected);
        let page = String::from_utf8(folder.read("a.html")).unwrap();
        assert_eq!(page.matches("<circle").count(), expected.split(' ').count());
        assert_eq!(
            page.matches("<polygon").count(),
            1,
            "the band of its spread"
        );
        assert!(!page.contains("NaN"));
        if sweep.starts_with("threads") {
            assert!(column(&json, "device")[2].contains("3 threads"));
        }
    }
}

#[test]
fn names_stay_text_and_the_page_needs_nothing_else() {
    let folder = folder();
    folder.write("=a,b&amp;.obj", SQUARE);
    let line = format!("{QUICK} '=a,b&amp;.obj' --backend cpu --csv --report a.html");
    let text = folder.run(&line).text();
    let mut table = csv::Reader::from_reader(text.as_bytes());
    assert_eq!(&table.headers().unwrap()[0], "scene");
    assert_eq!(&table.records().next().unwrap().unwrap()[0], "'=a,b&amp;");
    let page = String::from_utf8(folder.read("a.html")).unwrap();
    assert!(page.contains("=a,b&amp;amp;"));
    for outside in ["<script", "src=", "href=", "url("] {
        assert!(!page.contains(outside));
    }
}

#[test]
fn version_1_serves_as_a_baseline() {
    let folder = folder();
    let verdict_against = |time: f64| {
        let mut old: serde_json::Value = serde_json::from_str(VERSION_1).unwrap();
        for key in ["median_ms", "p25_ms", "p75_ms"] {
            old["results"][0][key] = time.into();
        }
        folder.write("old.json", old.to_string());
        let line = "bench square.obj --size 64x36 --backend cpu --baseline old.json --json";
        let new = folder.run(line).json();
        assert_eq!(new["results"][0]["frames"], old["results"][0]["frames"]);
        for key in old["results"][0].as_object().unwrap().keys() {
            assert!(new["results"][0].get(key).is_some(), "{key}");
        }
        new["results"][0]["baseline"]["verdict"].clone()
    };
    assert_eq!(verdict_against(1e9), "faster");
    assert_eq!(verdict_against(1e-9), "slower");
    // As PowerShell would leave it.
    let text = format!("\u{feff}{VERSION_1}").replace(": 1,", ": 1.0,");
    assert!(text.contains("\"version\": 1.0"));
    let bytes = Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes));
    folder.write("old.json", bytes);
    let line = format!("{QUICK} builtin:cube --backend cpu --baseline old.json");
    folder.run(&line).fails(0, "none of these scenes");
}

#[test]
fn what_cannot_work_is_refused_before_any_timing() {
    let folder = folder();
    folder.write("new.json", r#"{"version": 2}"#);
    for (flags, code, words) in [
        ("--baseline new.json", 1, "update rasterlab"),
        ("--baseline square.obj", 1, "square.obj: not what"),
        ("--report no/a.html", 1, "no folder"),
        ("--report square.obj", 2, ".html"),
        ("--last-frame a.xyz", 2, "png"),
        ("--frames 0", 2, "--frames"),
        ("--eye 1,2,3", 2, "name a model"),
        ("--sweep layers square.obj", 2, "its own scenes"),
        ("--sweep threads --backend reference", 2, "only cpu"),
        ("--json --csv", 2, "--csv"),
    ] {
        let outcome = folder.run(&format!("bench {flags}"));
        outcome.fails(code, words);
        assert!(outcome.stdout.is_empty());
    }
}
