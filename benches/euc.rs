//! `cpu` against the euc crate, on the same untextured torus with the same camera and lighting.
//!
//! `cargo bench --bench euc`. euc 0.5 draws on one thread, so `cpu` is timed on one as well as on
//! all. Before any timing, the two pictures are checked to be alike.

use divan::Bencher;
use euc::buffer::Buffer2d;
use euc::{Pipeline, Target, rasterizer};
use glam::{Mat4, Vec3, Vec4};
use rasterlab::{Backend, Camera, Cull, Mesh, Renderer, RendererOptions, Settings};

const SIZE: [usize; 2] = [1280, 720];
const TRIANGLES: [u32; 3] = [2_048, 32_768, 524_288];
/// The torus lies in front of an eye at the origin, so world space is view space.
const CENTRE: Vec3 = Vec3::new(0.0, 0.0, -4.0);
const BLACK: [u8; 4] = [0, 0, 0, 255];

fn main() {
    assert_pictures_are_alike();
    divan::main();
}

#[divan::bench(args = TRIANGLES, max_time = 3)]
fn euc_one_thread(bencher: Bencher, triangles: u32) {
    let mut euc = Euc::new(&Torus::new(triangles));
    bencher.bench_local(|| euc.draw());
}

#[divan::bench(args = TRIANGLES, max_time = 3)]
fn cpu_one_thread(bencher: Bencher, triangles: u32) {
    let mut ours = Ours::new(&Torus::new(triangles), Some(1));
    bencher.bench_local(|| ours.draw().len());
}

#[divan::bench(args = TRIANGLES, max_time = 3)]
fn cpu_all_threads(bencher: Bencher, triangles: u32) {
    let mut ours = Ours::new(&Torus::new(triangles), None);
    bencher.bench_local(|| ours.draw().len());
}

/// euc samples a pixel at its corner and not its centre, so the outlines may differ a little.
fn assert_pictures_are_alike() {
    let torus = Torus::new(TRIANGLES[1]);
    let (mut euc, mut ours) = (Euc::new(&torus), Ours::new(&torus, None));
    euc.draw();
    let ours = ours.draw();
    let covered = ours.iter().filter(|&&pixel| pixel != BLACK).count();
    let pairs = ours.iter().zip(euc.colour.as_ref());
    let differing = pairs.filter(|(a, b)| a[0].abs_diff(b[0]) > 4).count();
    assert!(differing * 50 < covered, "{differing} of {covered} differ");
}

struct Torus {
    positions: Vec<[f32; 3]>,
    normals: Vec<[f32; 3]>,
    triangles: Vec<[u32; 3]>,
}

impl Torus {
    fn new(triangles: u32) -> Self {
        let side = (triangles / 2).isqrt();
        let tilt = glam::Quat::from_rotation_x(0.8);
        let angle = |step: u32| (step as f32 / side as f32 * std::f32::consts::TAU).sin_cos();
        let index = |ring: u32, step: u32| ring % side * side + step % side;
        let (mut positions, mut normals, mut triangles) = (Vec::new(), Vec::new(), Vec::new());
        for (ring, step) in (0..side * side).map(|at| (at / side, at % side)) {
            let ((x, z), (up, out)) = (angle(ring), angle(step));
            let (spoke, normal) = (Vec3::new(x, 0.0, z), Vec3::new(x * out, up, z * out));
            positions.push((CENTRE + tilt * (spoke + 0.4 * normal)).into());
            normals.push((tilt * normal).into());
            let [a, b, c, d] =
                [(0, 0), (1, 0), (1, 1), (0, 1)].map(|(i, j)| index(ring + i, step + j));
            triangles.extend([[a, b, c], [a, c, d]]);
        }
        Self {
            positions,
            normals,
            triangles,
        }
    }
}

struct Ours {
    renderer: Renderer,
    settings: Settings,
}

impl Ours {
    fn new(torus: &Torus, threads: Option<usize>) -> Self {
        let mesh = Mesh::new(&torus.positions, &torus.triangles).normals(&torus.normals);
        let mut options = RendererOptions::default();
        options.threads = threads;
        let renderer = Renderer::with_options(Backend::Cpu, &mesh.build().unwrap(), &options);
        let mut settings = Settings::sized(SIZE[0] as u32, SIZE[1] as u32);
        (settings.cull, settings.background) = (Cull::Back, Some([0; 3]));
        Self {
            renderer: renderer.unwrap(),
            settings,
        }
    }

    fn draw(&mut self) -> &[[u8; 4]] {
        let camera = Camera::looking_at([0.0; 3], CENTRE.as_dvec3().into());
        let frame = self.renderer.render(&camera, &self.settings);
        frame.unwrap().pixels()
    }
}

struct Euc {
    shader: Phong,
    /// euc takes no indices: a position and a normal for each corner of each triangle.
    corners: Vec<[Vec3; 2]>,
    colour: Buffer2d<[u8; 4]>,
    depth: Buffer2d<f32>,
}

impl Euc {
    fn new(torus: &Torus) -> Self {
        let corner = |&index: &u32| {
            [&torus.positions, &torus.normals].map(|list| Vec3::from(list[index as usize]))
        };
        Self {
            shader: Phong::new(),
            corners: torus.triangles.as_flattened().iter().map(corner).collect(),
            colour: Buffer2d::new(SIZE, BLACK),
            depth: Buffer2d::new(SIZE, 1.0),
        }
    }

    fn draw(&mut self) {
        self.colour.clear(BLACK);
        self.depth.clear(1.0);
        let depth = Some(&mut self.depth);
        (self.shader).draw::<rasterizer::Triangles<_>, _>(&self.corners, &mut self.colour, depth);
    }
}

/// rasterlab's default light and material.
struct Phong {
    to_clip: Mat4,
    to_light: Vec3,
    /// A table spares euc a `powf` in each pixel.
    to_srgb: Vec<u8>,
}

impl Phong {
    const LEVELS: f32 = 4095.0;

    fn new() -> Self {
        let (near, far) = (1.0, 8.0);
        let focal = 1.0 / 20_f32.to_radians().tan();
        let encode = |level: u16| {
            let light = f32::from(level) / Self::LEVELS;
            let curved = 1.055 * light.powf(1.0 / 2.4) - 0.055;
            (255.0
                * if light > 0.003_130_8 {
                    curved
                } else {
                    12.92 * light
                })
            .round() as u8
        };
        Self {
            to_clip: Mat4::from_cols(
                Vec4::X * focal * SIZE[1] as f32 / SIZE[0] as f32,
                Vec4::Y * focal,
                Vec4::new(0.0, 0.0, far / (near - far), -1.0),
                Vec4::Z * near * far / (near - far),
            ),
            to_light: Vec3::new(-0.3, 0.5, 1.0).normalize(),
            to_srgb: (0..=Self::LEVELS as u16).map(encode).collect(),
        }
    }
}

/// A position and a normal.
#[derive(Clone)]
struct Varying([Vec3; 2]);

impl euc::Interpolate for Varying {
    fn lerp2(a: Self, b: Self, x: f32, y: f32) -> Self {
        Self([0, 1].map(|k| a.0[k] * x + b.0[k] * y))
    }

    fn lerp3(a: Self, b: Self, c: Self, x: f32, y: f32, z: f32) -> Self {
        Self([0, 1].map(|k| a.0[k] * x + b.0[k] * y + c.0[k] * z))
    }
}

impl Pipeline for Phong {
    type Vertex = [Vec3; 2];
    type VsOut = Varying;
    type Pixel = [u8; 4];

    fn vert(&self, corner: &[Vec3; 2]) -> ([f32; 4], Varying) {
        (
            (self.to_clip * corner[0].extend(1.0)).into(),
            Varying(*corner),
        )
    }

    fn frag(&self, &Varying([position, normal]): &Varying) -> [u8; 4] {
        let normal = normal.normalize();
        let facing = normal.dot(self.to_light);
        let mut light = 0.6 * 0.15;
        if facing > 0.0 {
            let reflected = 2.0 * facing * normal - self.to_light;
            let highlight = reflected.dot(-position.normalize()).max(0.0).powi(32);
            light += 0.85 * (0.6 * facing + 0.2 * highlight);
        }
        let grey = self.to_srgb[(light.min(1.0) * Self::LEVELS) as usize];
        [grey, grey, grey, 255]
    }
}
