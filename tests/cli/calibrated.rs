//! Calibrated cameras, and the data outputs.

use crate::{array, folder};

/// At (0, 0, 3), looking down the z axis at the square, which is 4 units away.
const OPENCV: &str = "--world-to-camera 1,0,0,0,0,-1,0,0,0,0,-1,3";
const OPENGL: &str =
    "--camera-axes opengl --world-to-camera '[[1 0 0 0] [0 1 0 0] [0 0 1 -3] [0 0 0 1]]'";

#[test]
fn every_output_describes_the_point_that_the_intrinsics_put_there() {
    let folder = folder();
    let outputs = ["depth", "object", "id", "normal", "position", "barycentric"];
    let outputs = outputs
        .map(|name| format!("--{name}-output {name}.npy"))
        .join(" ");
    for (camera, toward_viewer) in [
        (format!("{OPENCV} --intrinsics 16,8,5,3"), -1.0),
        (
            format!("{OPENGL} --pixel-centre 0.5 --intrinsics 16,8,5.5,3.5 --aa ssaa2"),
            1.0,
        ),
    ] {
        folder
            .run(&format!("render square.obj --size 12x8 {camera} {outputs}"))
            .succeeds();
        // Two pixels right of the principal point, and one down.
        let at = 4 * 12 + 7;
        for (name, expected) in [
            ("position", [0.5, -0.5, -1.0]),
            ("normal", [0.0, 0.0, toward_viewer]),
            ("barycentric", [0.25, 0.5, 0.25]),
        ] {
            let found: Vec<[f32; 3]> = array(&folder, &format!("{name}.npy"), "8, 12, 3");
            assert!(
                (0..3).all(|k| (found[at][k] - expected[k]).abs() < 1e-3),
                "{name}: {:?}",
                found[at]
            );
            assert_eq!(found[0], [0.0; 3]);
        }
        assert!((array::<f32>(&folder, "depth.npy", "8, 12")[at] - 4.0).abs() < 1e-4);
        for name in ["object.npy", "id.npy"] {
            let found: Vec<i32> = array(&folder, name, "8, 12");
            assert_eq!([found[at], found[0]], [0, -1]);
        }
    }
    assert_eq!(folder.files().len(), 7);
}

#[test]
fn each_frame_of_an_animation_gets_its_data() {
    let folder = folder();
    let keys = "keys = [{ time = 0, translate = [0, 0, 0] }, { time = 1, translate = [0, 0, -2] }]";
    folder.write(
        "k.toml",
        format!("version = 1\n[[object]]\nmodel = 'square.obj'\n{keys}"),
    );
    let line = format!(
        "animate builtin:cube --translate 0,0,-9 --keyframes k.toml --frames 3 --size 12x8 {OPENCV} \
         --intrinsics 16,8,5,3 --object-output 'ids/{{frame}}.npy' --depth-output"
    );
    folder.run(&format!("{line} z.npy")).fails(2, "{frame}");
    folder
        .run(&format!("{line} 'ids/{{frame}}.npy'"))
        .fails(2, "two outputs");
    folder.run(&format!("{line} 'z{{frame}}.npy'")).succeeds();
    for (frame, depth) in [4.0, 5.0, 6.0].into_iter().enumerate() {
        let depths: Vec<f32> = array(&folder, &format!("z000{frame}.npy"), "8, 12");
        assert!((depths[3 * 12 + 5] - depth).abs() < 1e-4);
        assert_eq!(
            array::<i32>(&folder, &format!("ids/000{frame}.npy"), "8, 12")[3 * 12 + 5],
            1
        );
    }
}

#[test]
fn a_camera_that_makes_no_sense_is_refused() {
    for (flags, words) in [
        ("--intrinsics 1,2,3", "FX,FY,CX,CY"),
        ("--intrinsics 0,9,3,3", "focal lengths"),
        ("--intrinsics 9,9,3,3 --fov 30", "in place of --fov"),
        ("--intrinsics 9,9,3,3 --pixel-center 1", "0 or 0.5"),
        ("--pixel-centre 0.5", "needs --intrinsics"),
        ("--world-to-camera 1,0,0,0,1,0,0,0,1", "not 9"),
        ("--world-to-camera 2,0,0,0,0,2,0,0,0,0,2,0", "scales"),
        (&format!("{OPENCV} --up z"), "in place of --up"),
        ("--normal-output n.png", ".npy"),
    ] {
        folder()
            .run(&format!("render square.obj -o a.png {flags}"))
            .fails(2, words);
    }
    folder().run("render square.obj").fails(2, "--output");
}

#[test]
fn barycentrics_hold_on_a_triangle_far_larger_than_the_view() {
    let corners = [
        [-500.0, -0.5, 500.0],
        [500.0, -0.5, 500.0],
        [37.0, -0.5, -700.0],
    ];
    let folder = crate::folder();
    let vertices = corners.map(|[x, y, z]| format!("v {x} {y} {z}\n"));
    folder.write("floor.obj", vertices.concat() + "f 1 2 3\n");
    let backends = ["cpu", "reference", "compute", "hardware"];
    for backend in &backends[..if cfg!(feature = "gpu") { 4 } else { 2 }] {
        // Straight down, from 0.75 above.
        let view = "--size 64x48 --intrinsics 800,800,0,0 \
            --world-to-camera 1,0,0,-0.5,0,0,1,-2.5,0,-1,0,0.25";
        let line =
            format!("render floor.obj {view} --backend {backend} --barycentric-output b.npy");
        folder.run(&line).succeeds();
        let all = crate::array::<[f32; 3]>(&folder, "b.npy", "48, 64, 3");
        for (pixel, weights) in (0..).zip(all) {
            let z: f64 = (0..3).map(|k| f64::from(weights[k]) * corners[k][2]).sum();
            // Rounding the three weights moves it by up to 0.03 of a pixel.
            let (v, row) = (800.0 * (z - 2.5) / 0.75, f64::from(pixel / 64));
            assert!((v - row).abs() < 0.035, "{backend}: {v} in row {row}");
        }
    }
}
