//! How long a mesh of a million triangles takes to load, and to reach its first picture, in each format.
//!
//! `cargo bench --bench loading [-- TRIANGLES]`. Times are given against one pass of `awk` over the
//! OBJ file, which costs about what reading any text must, so that they carry between machines.

use std::error::Error;
use std::f32::consts::TAU;
use std::io::Write;
use std::process::Command;
use std::time::Instant;

use rasterlab::{Backend, Camera, Model, Renderer, Settings};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A ring. Each vertex is a position and a normal.
struct Torus {
    vertices: Vec<[f32; 6]>,
    triangles: Vec<[u32; 3]>,
}

impl Torus {
    fn new(triangles: u32) -> Self {
        let side = (triangles / 2).isqrt().max(3);
        let cells = || (0..side).flat_map(|ring| (0..side).map(move |step| (ring, step)));
        let vertex = |(ring, step): (u32, u32)| {
            let [(y, x), (z, out)] = [ring, step].map(|k| (k as f32 * TAU / side as f32).sin_cos());
            [x * (2.0 + out), y * (2.0 + out), z, x * out, y * out, z]
        };
        let quad = |(ring, step): (u32, u32)| {
            let corners = [(0, 0), (1, 0), (1, 1), (0, 1)];
            let [a, b, c, d] = corners.map(|(r, s)| (ring + r) % side * side + (step + s) % side);
            [[a, b, c], [a, c, d]]
        };
        Self {
            vertices: cells().map(vertex).collect(),
            triangles: cells().flat_map(quad).collect(),
        }
    }

    fn obj(&self) -> Vec<u8> {
        let mut text = String::new();
        for (keyword, first) in [("v", 0), ("vn", 3)] {
            let line = |v: &[f32; 6]| {
                format!(
                    "{keyword} {:.6} {:.6} {:.6}\n",
                    v[first],
                    v[first + 1],
                    v[first + 2]
                )
            };
            text.extend(self.vertices.iter().map(line));
        }
        let corners = self
            .triangles
            .iter()
            .map(|triangle| triangle.map(|k| k + 1));
        text.extend(corners.map(|[a, b, c]| format!("f {a}//{a} {b}//{b} {c}//{c}\n")));
        text.into()
    }

    /// Binary, with the first so many numbers of each vertex.
    fn ply(&self, numbers: usize) -> Vec<u8> {
        let mut header = format!(
            "ply\nformat binary_little_endian 1.0\nelement vertex {}\n",
            self.vertices.len()
        );
        header.extend(
            ["x", "y", "z", "nx", "ny", "nz"][..numbers]
                .iter()
                .map(|name| format!("property float {name}\n")),
        );
        header += &format!(
            "element face {}\nproperty list uchar uint vertex_indices\nend_header\n",
            self.triangles.len()
        );
        let mut bytes = header.into_bytes();
        bytes.extend(
            self.vertices
                .iter()
                .flat_map(|vertex| &vertex[..numbers])
                .flat_map(|n| n.to_le_bytes()),
        );
        for triangle in &self.triangles {
            bytes.push(3);
            bytes.extend(triangle.map(u32::to_le_bytes).as_flattened());
        }
        bytes
    }

    fn glb(&self) -> Vec<u8> {
        let vertices: &[u8] = bytemuck::cast_slice(&self.vertices);
        let indices: &[u8] = bytemuck::cast_slice(&self.triangles);
        let (count, corners) = (self.vertices.len(), 3 * self.triangles.len());
        let (split, rest) = (vertices.len(), indices.len());
        let mut json = format!(
            r#"{{"asset": {{"version": "2.0"}}, "buffers": [{{"byteLength": {}}}],
            "bufferViews": [{{"buffer": 0, "byteLength": {split}, "byteStride": 24}},
                {{"buffer": 0, "byteOffset": {split}, "byteLength": {rest}}}],
            "accessors": [{{"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": {count},
                    "min": [-3, -3, -1], "max": [3, 3, 1]}},
                {{"bufferView": 0, "byteOffset": 12, "componentType": 5126, "type": "VEC3", "count": {count}}},
                {{"bufferView": 1, "componentType": 5125, "type": "SCALAR", "count": {corners}}}],
            "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0, "NORMAL": 1}}, "indices": 2}}]}}],
            "nodes": [{{"mesh": 0}}], "scenes": [{{"nodes": [0]}}]}}"#,
            split + rest
        );
        json += &" ".repeat(json.len().next_multiple_of(4) - json.len());
        let word = |number: usize| (number as u32).to_le_bytes();
        let header = [*b"glTF", word(2), word(28 + json.len() + split + rest)];
        let [text, data] = [
            [word(json.len()), *b"JSON"],
            [word(split + rest), *b"BIN\0"],
        ];
        let [header, text, data] = [&header[..], &text, &data].map(<[_]>::as_flattened);
        [header, text, json.as_bytes(), data, vertices, indices].concat()
    }

    fn stl(&self) -> Vec<u8> {
        let mut bytes = vec![0; 80];
        bytes.extend((self.triangles.len() as u32).to_le_bytes());
        for triangle in &self.triangles {
            let corners = triangle
                .iter()
                .flat_map(|&k| &self.vertices[k as usize][..3]);
            bytes.extend([0.0; 3].iter().chain(corners).flat_map(|n| n.to_le_bytes()));
            bytes.extend([0; 2]);
        }
        bytes
    }
}

fn median_seconds(runs: usize, work: impl Fn() -> Result<()>) -> Result<f64> {
    let time = |_| {
        let start = Instant::now();
        work().map(|()| start.elapsed().as_secs_f64())
    };
    let mut times: Vec<f64> = (0..runs).map(time).collect::<Result<_>>()?;
    times.sort_by(f64::total_cmp);
    Ok(times[runs / 2])
}

fn main() -> Result<()> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let has = |flag: &str| arguments.iter().any(|argument| argument == flag);
    let (runs, usual) = if has("--test") || !has("--bench") {
        (1, 200)
    } else {
        (5, 1_000_000)
    };
    let torus = Torus::new(
        arguments
            .iter()
            .find_map(|word| word.parse().ok())
            .unwrap_or(usual),
    );
    let (folder, mut out) = (tempfile::tempdir()?, std::io::stdout());
    let files = [
        ("OBJ", torus.obj()),
        ("binary PLY", torus.ply(6)),
        ("binary PLY, no normals", torus.ply(3)),
        ("binary STL", torus.stl()),
        ("GLB", torus.glb()),
    ];
    for (name, bytes) in &files {
        std::fs::write(folder.path().join(name), bytes)?;
    }
    let awk = median_seconds(runs, || {
        let mut awk = Command::new("awk");
        awk.args(["{n += $2} END {print n}", "OBJ"])
            .current_dir(&folder)
            .output()?;
        Ok(())
    })?;
    writeln!(
        out,
        "{} triangles; awk takes {awk:.3} s",
        torus.triangles.len()
    )?;
    for (name, _) in files {
        let path = folder.path().join(name);
        let load = median_seconds(runs, || Ok(Model::load(&path).map(drop)?))?;
        let picture = median_seconds(runs, || {
            let mut renderer = Renderer::new(Backend::Cpu, &Model::load(&path)?.scene)?;
            let frame = renderer.render(&Camera::default(), &Settings::default())?;
            Ok(frame.save(folder.path().join("picture.png"))?)
        })?;
        let [load, picture] =
            [load, picture].map(|time| format!("{time:.3} s, {:.2} x awk", time / awk));
        writeln!(out, "{name:<24} load {load}; first picture {picture}")?;
    }
    Ok(())
}
