//! `rasterlab generate`, and the built-in models.

use std::collections::HashMap;
use std::f64::consts::PI;
use std::path::Path;

use glam::DVec3;

use crate::common::Folder;

const BUILTINS: [&str; 8] = [
    "knot",
    "shell",
    "vase",
    "glass",
    "cycle",
    "ball",
    "cube",
    "materials",
];

fn in_project(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

/// An OBJ file as written, read without our loader.
struct Obj {
    positions: Vec<DVec3>,
    normals: Vec<DVec3>,
    /// Each corner's position and normal, by index.
    faces: Vec<Vec<[usize; 2]>>,
}

impl Obj {
    fn generate(folder: &Folder, what: &str) -> Self {
        let text = folder.run(&format!("generate {what} -o -")).text();
        let lines = |keyword| text.lines().filter_map(move |l| l.strip_prefix(keyword));
        let vector = |line: &str| {
            let numbers: Vec<f64> = line.split(' ').map(|n| n.parse().unwrap()).collect();
            DVec3::from_slice(&numbers)
        };
        let corner = |text: &str| {
            let parts: Vec<&str> = text.split('/').collect();
            [0, 2].map(|k| parts[k].parse::<usize>().unwrap() - 1)
        };
        Self {
            positions: lines("v ").map(vector).collect(),
            normals: lines("vn ").map(vector).collect(),
            faces: (lines("f ").map(|line| line.split(' ').map(corner).collect())).collect(),
        }
    }

    fn corners(&self) -> impl Iterator<Item = (DVec3, DVec3)> {
        (self.faces.iter().flatten()).map(|&[p, n]| (self.positions[p], self.normals[n]))
    }

    fn triangles(&self) -> impl Iterator<Item = [DVec3; 3]> {
        self.faces.iter().flat_map(move |face| {
            (2..face.len()).map(move |k| [0, k - 1, k].map(|k| self.positions[face[k][0]]))
        })
    }

    /// Positive if the faces look outward.
    fn volume(&self) -> f64 {
        let cone = |[a, b, c]: [DVec3; 3]| a.dot(b.cross(c)) / 6.0;
        self.triangles().map(cone).sum()
    }

    fn area(&self) -> f64 {
        let area = |[a, b, c]: [DVec3; 3]| (b - a).cross(c - a).length() / 2.0;
        self.triangles().map(area).sum()
    }

    /// Whether each edge is run along as often one way as the other.
    fn is_closed(&self) -> bool {
        let mut balance = HashMap::<_, i32>::new();
        for face in &self.faces {
            for k in 0..face.len() {
                let (a, b) = (face[k][0], face[(k + 1) % face.len()][0]);
                *balance.entry((a.min(b), a.max(b))).or_default() += if a < b { 1 } else { -1 };
            }
        }
        balance.values().all(|&count| count == 0)
    }

    fn normals_match_winding(&self) -> bool {
        self.faces.iter().all(|face| {
            let [a, b, c] = [0, 1, 2].map(|k| self.positions[face[k][0]]);
            let normal: DVec3 = face.iter().map(|&[_, n]| self.normals[n]).sum();
            (b - a).cross(c - a).dot(normal) > 0.0
        })
    }
}

#[test]
fn it_reproduces_the_models_folder() {
    let folder = Folder::new();
    for name in BUILTINS {
        (folder.run(&format!("generate {name} -o {name}.obj"))).succeeds();
    }
    let listed = format!("choose from {}\n", BUILTINS.join(", "));
    folder.run("render builtin:x -o x.png").fails(2, &listed);
    let models = Path::new(env!("CARGO_MANIFEST_DIR")).join("models");
    let kept = std::fs::read_dir(&models).unwrap().count();
    assert_eq!(kept, folder.files().len());
    for name in folder.files() {
        let is_same = if name.ends_with(".png") {
            // Another version of the encoder may pack the same pixels differently.
            folder.picture(&name) == image::open(models.join(&name)).unwrap().into_rgba8()
        } else {
            // Git may have changed the line ends.
            let lines = |bytes| String::from_utf8(bytes).unwrap().replace('\r', "");
            lines(folder.read(&name)) == lines(in_project(&format!("models/{name}")))
        };
        assert!(is_same, "models/{name} is not what `generate` writes");
    }
}

/// The share of the pixels in which two pictures plainly differ.
fn difference(folder: &Folder, first: &str, second: &str) -> f64 {
    let [a, b] = [first, second].map(|arguments| {
        (folder.run(&format!("render {arguments} --size 160x120 -o a.png"))).succeeds();
        folder.picture("a.png")
    });
    let differs = |a: &[u8; 4], b: &[u8; 4]| (0..4).any(|k| a[k].abs_diff(b[k]) > 3);
    let pairs = a.pixels().zip(b.pixels());
    pairs.filter(|(a, b)| differs(&a.0, &b.0)).count() as f64 / (160.0 * 120.0)
}

#[test]
fn a_builtin_looks_like_its_file() {
    let folder = Folder::new();
    for name in BUILTINS {
        (folder.run(&format!("generate {name} -o 'my {name}.obj'"))).succeeds();
        let file = format!("'my {name}.obj' --strict");
        let share = difference(&folder, &format!("builtin:{name}"), &file);
        assert!(share < 0.001, "{name}: {share}");
    }
}

#[test]
fn cycle_and_glass_show_what_simpler_methods_get_wrong() {
    let folder = Folder::new();
    for (name, method) in [("cycle", "depth-sort"), ("glass", "zbuffer")] {
        let model = format!("builtin:{name}");
        let share = difference(&folder, &model, &format!("{model} --visibility {method}"));
        assert!(share > 0.003, "{name}: {share}");
    }
}

#[test]
fn solids_are_closed_and_have_their_volumes() {
    let solids = [
        ("sphere --radius 2", 32.0 / 3.0 * PI),
        ("sphere --radius 1e-6", 4e-18 / 3.0 * PI),
        ("ellipsoid --radii 1,2,3", 8.0 * PI),
        ("cylinder --radius 2 --height 3", 12.0 * PI),
        ("cone --radius 2 --height 3", 4.0 * PI),
        ("torus --radius 3 --tube 1", 6.0 * PI * PI),
        ("revolution --profile '0,0 1,1 0,2'", 2.0 / 3.0 * PI),
        ("revolution --profile '0,2 1,1 0,0'", 2.0 / 3.0 * PI),
        // r = 4t(1 - t) and y = 2t.
        (
            "revolution --profile '0,0 2,1 0,2' --curve bezier",
            16.0 / 15.0 * PI,
        ),
        (
            "revolution --profile '0,0 2,1 0,2' --curve bspline",
            16.0 / 15.0 * PI,
        ),
        // Each half has r = (3y - y^3) / 2.
        (
            "revolution --profile '0,0 1,1 0,2' --curve spline",
            34.0 / 35.0 * PI,
        ),
    ];
    for (what, volume) in solids {
        let obj = Obj::generate(&Folder::new(), &format!("{what} --segments 96"));
        assert!(obj.is_closed() && obj.normals_match_winding(), "{what}");
        assert!((obj.volume() / volume - 1.0).abs() < 0.002, "{what}");
    }
}

#[test]
fn quadrics_lie_on_their_equations_with_the_gradient_as_normal() {
    // The coefficients of x^2, y^2, z^2, y and 1.
    let quadrics = [
        ("ellipsoid --radii 1,2,4", [1.0, 0.25, 0.0625, 0.0, -1.0]),
        (
            "paraboloid --radius 2 --height 4",
            [1.0, 0.0, 1.0, -1.0, -2.0],
        ),
        (
            "hyperboloid --radius 2 --height 2",
            [1.0, -3.0, 1.0, 0.0, -1.0],
        ),
        ("saddle --radius 2 --height 8", [-1.0, 0.0, 1.0, 1.0, 0.0]),
    ];
    for (what, [xx, yy, zz, y, constant]) in quadrics {
        let (obj, squares) = (Obj::generate(&Folder::new(), what), DVec3::new(xx, yy, zz));
        assert!(obj.normals_match_winding(), "{what}");
        for (p, normal) in obj.corners() {
            let gradient = 2.0 * squares * p + DVec3::Y * y;
            assert!(
                (squares.dot(p * p) + y * p.y + constant).abs() < 1e-4,
                "{what}"
            );
            assert!(gradient.normalize().distance(normal) < 1e-4, "{what}");
        }
    }
}

#[test]
fn patches_have_exact_normals_however_coarse_they_are() {
    let folder = Folder::new();
    // The surface z = x^2 y over the unit square.
    let net = "version = 1\n[[patch]]\npoints = [
        [[0, 0, 0], [0.5, 0, 0], [1, 0, 0]],
        [[0, 1, 0], [0.5, 1, 0], [1, 1, 1]]]";
    folder.write("net.toml", net);
    for kind in ["bezier", "bspline"] {
        let obj = Obj::generate(&folder, &format!("{kind} net.toml --segments 4,2"));
        assert_eq!((obj.positions.len(), obj.faces.len()), (15, 8));
        for (p, normal) in obj.corners() {
            let exact = DVec3::new(-2.0 * p.x * p.y, -p.x * p.x, 1.0).normalize();
            assert!((p.z - p.x * p.x * p.y).abs() < 1e-6 && normal.distance(exact) < 2e-6);
        }
    }
}

#[test]
fn a_patch_that_pinches_to_a_point_keeps_its_normal_there() {
    let folder = Folder::new();
    let net = "[[[0, 0, 7], [1, 0, 7], [3, 0, 7]], [[0.3, 1, 7], [0.3, 1, 7], [0.3, 1, 7]]]";
    folder.write(
        "net.toml",
        format!("version = 1\n[[patch]]\npoints = {net}"),
    );
    let obj = Obj::generate(&folder, "bezier net.toml --segments 7");
    assert_eq!(obj.normals, [DVec3::Z]);
    assert_eq!(obj.faces.iter().filter(|face| face.len() == 3).count(), 7);
}

#[test]
fn a_net_of_version_1_opens() {
    let folder = Folder::new();
    folder.write("net.toml", in_project("tests/formats/net-v1.toml"));
    // A square tube, and a strip between the midpoints of its control polygon's sides.
    let area = Obj::generate(&folder, "bspline net.toml --segments 8").area();
    assert!((area - (4.0 * 2f64.sqrt() + 6.0)).abs() < 1e-4, "{area}");
}

#[test]
fn the_examples_work() {
    let folder = Folder::new();
    for (kind, name, patches) in [("bezier", "sail", 2), ("bspline", "bowl", 1)] {
        let net = in_project(&format!("examples/generate/{name}.toml"));
        folder.write("net.toml", net);
        let obj = Obj::generate(&folder, &format!("{kind} net.toml"));
        assert_eq!(obj.faces.len(), patches * 48 * 48);
        assert!(obj.normals_match_winding(), "{name}");
    }
}

#[test]
fn each_sierpinski_level_keeps_the_area_and_halves_the_volume() {
    for depth in 0..4 {
        let obj = Obj::generate(&Folder::new(), &format!("sierpinski --depth {depth}"));
        assert_eq!(obj.faces.len(), 4 << (2 * depth));
        assert!((obj.area() - 4.0 * 3f64.sqrt()).abs() < 1e-3);
        assert!((obj.volume() * f64::from(1 << depth) - 8f64.sqrt() / 3.0).abs() < 1e-3);
    }
}

#[test]
fn terrain_follows_its_seed_and_gains_detail_with_depth() {
    let terrain = |flags| Obj::generate(&Folder::new(), &format!("terrain {flags}"));
    let (coarse, fine) = (terrain("--depth 3"), terrain("--depth 5"));
    assert_eq!(fine.positions.len(), 33 * 33);
    assert!(coarse.positions.iter().all(|p| fine.positions.contains(p)));
    assert!(fine.positions.iter().any(|p| p.y > 0.3));
    assert_ne!(coarse.positions, terrain("--depth 3 --seed 2").positions);
    assert!(terrain("--depth 5 --roughness 0.8").area() > 1.5 * fine.area());
}

#[test]
fn bad_input_is_named_and_leaves_the_output_alone() {
    let folder = Folder::new();
    folder.write("out.obj", "old");
    let refuses = |what: &str, code, words| {
        (folder.run(&format!("generate {what} -o out.obj"))).fails(code, words);
        assert_eq!(folder.read("out.obj"), b"old");
    };
    refuses("sierpinski --depth 10", 2, "limit of 9");
    refuses("terrain --depth 4000000000", 2, "limit of 10");
    refuses("terrain --roughness 2", 2, "from 0 to 1");
    refuses("sphere --segments 70000", 2, "over the limit");
    refuses("sphere --radius 0", 2, "a length must be");
    refuses("sphere --segments 1", 2, "no faces");
    refuses("torus --tube 2", 2, "through itself");
    refuses("revolution --profile '1,1 1,1'", 2, "different points");
    refuses("revolution --profile '-1,0 1,1'", 2, "cannot be negative");
    refuses("teapot", 2, "teapot");
    let square = "points = [[[0, 0, 0], [1, 0, 0]], [[0, 1, 0], [1, 1, 0]]]\n";
    let nets = [
        (
            "points = [[[0, 0, 0], [1, 0, 0]],\n[[0, 1, 0]]]".into(),
            "net.toml:4:1: this row has 1",
        ),
        ("points = []".into(), "needs 2 to 256 points"),
        (square.replace("1, 1", "1, nan"), "not a number"),
        (
            format!("{square}u = {{ degree = 2 }}"),
            "net.toml:4:5: a B-spline of degree 2",
        ),
        (
            format!("{square}u = {{ knots = [0, 1] }}"),
            "need 4 finite knots",
        ),
        (
            format!("{square}v = {{ knots = [0, 2, 1, 3] }}"),
            "must not decrease",
        ),
        (
            format!("{square}v = {{ degre = 1 }}"),
            "did you mean `degree`",
        ),
    ];
    for (patch, words) in nets {
        folder.write("net.toml", format!("version = 1\n[[patch]]\n{patch}"));
        refuses("bspline net.toml", 1, words);
    }
    folder.write("net.toml", "version = 2");
    refuses("bezier net.toml", 1, "newer");
    folder.run("generate cube -o cube.mtl").fails(2, ".obj");
    assert_eq!(folder.files(), ["net.toml", "out.obj"]);
}
