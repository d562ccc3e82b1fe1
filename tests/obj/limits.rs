//! Files at and beyond the limits, and shapes that would take a careless reader quadratic time.

use std::f64::consts::TAU;
use std::fmt::Write;
use std::time::{Duration, Instant};

use crate::common::Folder;
use crate::support::*;

/// Loads in a time that only a quadratic step would exceed, even on a busy machine.
#[track_caller]
fn load_promptly(obj: &str) -> Loaded {
    let start = Instant::now();
    let loaded = load(obj);
    assert!(start.elapsed() < Duration::from_secs(20));
    loaded
}

fn polygon(corners: usize, place: impl Fn(usize) -> (f64, f64)) -> String {
    let mut obj = String::new();
    for (x, y) in (0..corners).map(place) {
        writeln!(obj, "v {x} {y} 0").unwrap();
    }
    obj.push('f');
    (1..=corners).for_each(|index| write!(obj, " {index}").unwrap());
    obj + "\n"
}

#[test]
fn a_comb_of_50_000_corners() {
    // 24,999 teeth on a bar of height 1. Each is 2 wide and 100 high.
    let obj = polygon(50_001, |k| match k {
        49_999 => (49_998.0, -1.0),
        50_000 => (0.0, -1.0),
        _ => (k as f64, (k % 2 * 100) as f64),
    });
    assert_eq!(load_promptly(&obj).counts(), [49_999, 0, 0]);
    let report = alone(obj).run("info hut.obj --json").json();
    assert_eq!(report["area"], 24_999.0 * 100.0 + 49_998.0);
}

#[test]
fn a_tangle_of_50_000_corners() {
    let obj = polygon(50_000, |k| {
        ((k * k % 10_007) as f64, (k * k * k % 9973) as f64)
    });
    assert_eq!(load_promptly(&obj).counts(), [49_998, 0, 0]);
}

#[test]
fn a_face_that_goes_round_12_500_times() {
    let obj = polygon(50_000, |k| {
        [(0.0, 0.0), (1.0, 0.0), (0.5, 0.2), (0.5, 1.0)][k % 4]
    });
    assert_eq!(load_promptly(&obj).counts(), [49_998, 0, 0]);
}

#[test]
fn a_vertex_of_100_000_faces() {
    let mut cone = String::from("v 0 0 1\n");
    for k in 0..=100_000 {
        let (y, x) = (f64::from(k) * TAU / 1e5).sin_cos();
        writeln!(cone, "v {x:.7} {y:.7} 0").unwrap();
    }
    (2..100_002).for_each(|k| writeln!(cone, "f 1 {k} {}", k + 1).unwrap());
    for smoothing in ["", "s 1\n", "s off\n"] {
        assert_eq!(
            load_promptly(&format!("{smoothing}{cone}")).counts(),
            [100_000, 0, 0]
        );
    }
}

#[test]
fn a_face_may_have_100_000_corners_and_no_more() {
    let face = format!("{SQUARE}f{}", " 1 2 3 4".repeat(25_000));
    assert_eq!(load_promptly(&face).counts(), [99_998, 0, 0]);
    let message = refusal(face + " 1");
    assert!(
        message.contains("hut.obj:5: this face is over the limit of 100,000 corners"),
        "{message}"
    );
}

#[test]
fn an_endless_line_is_left_out() {
    let loaded = load(format!(
        "{SQUARE}p{}\nf 1 2 3\n",
        " 0000000000000001".repeat(1 << 20)
    ));
    assert_eq!(
        loaded.warns("hut.obj:5", "limit of 16 MiB").counts(),
        [1, 0, 0]
    );
}

/// Lengthens a file with zeros, which take no room on the disk.
fn stretch(folder: &Folder, name: &str, bytes: u64) {
    let file = std::fs::File::options().write(true).open(folder.path(name));
    file.unwrap().set_len(bytes).unwrap();
}

#[test]
fn a_library_over_256_mib_is_left_out() {
    let folder = hut(OBJ, MTL);
    stretch(&folder, "hut.mtl", (256 << 20) + 1);
    open(&folder).warns("hut.obj:1", "limit of 256 MiB");
}

#[test]
fn a_ply_file_of_over_100_million_faces_is_refused_by_its_header() {
    let folder = alone("ply\nformat ascii 1.0\nelement face 100000001\nend_header\n");
    stretch(&folder, "hut.obj", 2 << 30);
    folder
        .run("info hut.obj")
        .fails(1, "limit of 100 million triangles");
}

#[cfg(target_os = "linux")]
mod under_a_memory_cap {
    use std::process::Command;

    use super::*;
    use crate::common::{BINARY, Outcome};

    /// Runs `info` in 256 MiB of address space.
    fn info(folder: &Folder) -> Outcome {
        let mut shell = Command::new("sh");
        shell.args(["-c", "ulimit -v 262144 && exec \"$0\" info hut.obj", BINARY]);
        shell.current_dir(folder.path(""));
        shell.output().unwrap().into()
    }

    /// Just under `hundred_thousands` times 100,000 triangles.
    fn triangles(hundred_thousands: usize) -> Folder {
        let face = format!("f{}\n", " 1 2 3 4".repeat(25_000));
        alone(SQUARE.to_owned() + &face.repeat(hundred_thousands))
    }

    #[test]
    fn a_file_over_4_gib_is_refused() {
        let folder = alone(OBJ);
        stretch(&folder, "hut.obj", (4 << 30) + 1);
        info(&folder).fails(1, "hut.obj: the file is over the limit of 4 GiB");
    }

    #[test]
    fn over_100_million_triangles_are_refused() {
        info(&triangles(1001)).fails(
            1,
            "hut.obj:1005: the model is over the limit of 100 million triangles",
        );
    }

    #[test]
    fn a_model_that_fits_is_not_crowded_out_by_threads() {
        assert!(info(&triangles(5)).text().contains("499,990"));
    }

    #[test]
    fn a_model_that_does_not_fit_is_an_error() {
        info(&triangles(100)).fails(1, "hut.obj: there is not enough memory");
    }

    #[test]
    fn a_texture_that_does_not_fit_is_left_out() {
        let folder = hut(OBJ, MTL);
        folder.write("bricks.png", "P6 16384 16384 255\n");
        assert!(
            info(&folder)
                .text()
                .contains("'bricks.png' is left out: there is not enough memory")
        );
    }
}
