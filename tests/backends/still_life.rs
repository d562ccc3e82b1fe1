//! One scene with something of everything: smooth, textured, tinted, transparent and cut-out
//! surfaces that pass through each other, a line and a point.

use std::f32::consts::{PI, TAU};

use rasterlab::{Material, Mesh, Scene};

use crate::soup::{paint, textured};

#[derive(Default)]
pub struct Sheets {
    positions: Vec<[f32; 3]>,
    uvs: Vec<[f32; 2]>,
    colours: Vec<[f32; 3]>,
    triangles: Vec<[u32; 3]>,
    materials: Vec<Material>,
    of_triangles: Vec<u32>,
}

impl Sheets {
    pub fn add(&mut self, material: Material, cells: u32, at: impl Fn(f32, f32) -> [f32; 3]) {
        let (first, side) = (self.positions.len() as u32, cells + 1);
        for k in 0..side * side {
            let [u, v] = [k % side, k / side].map(|step| step as f32 / cells as f32);
            self.positions.push(at(u, v));
            self.uvs.push([2.0 * u - 0.3, v]);
            self.colours.push([1.0, 1.0 - 0.3 * u, 1.0 - 0.3 * v]);
        }
        for a in (0..cells * cells).map(|k| first + k / cells * side + k % cells) {
            self.triangles
                .extend([[a, a + 1, a + side + 1], [a, a + side + 1, a + side]]);
        }
        self.of_triangles
            .resize(self.triangles.len(), self.materials.len() as u32);
        self.materials.push(material);
    }

    pub fn mesh(&self) -> Mesh<'_> {
        Mesh::new(&self.positions, &self.triangles)
            .uvs(&self.uvs)
            .colours(&self.colours)
            .materials(&self.materials, &self.of_triangles)
    }
}

pub fn ball([x, y, z]: [f32; 3], radius: f32) -> impl Fn(f32, f32) -> [f32; 3] {
    move |u, v| {
        // The seam closes exactly, or rounding would choose between its two edges.
        let (around, up) = (u.fract() * TAU, (v - 0.5) * PI * 0.95);
        let ring = radius * up.cos();
        [
            x + ring * around.sin(),
            y + radius * up.sin(),
            z + ring * around.cos(),
        ]
    }
}

pub fn build() -> Scene {
    let wave = |k: u32| (128.0 + 60.0 * (k as f32 * TAU / 24.0).sin()) as u8;
    let floor = textured(48, 24, |x, y| [wave(x), wave(y), wave(x + y), 255]);
    let fence = textured(8, 8, |x, y| {
        [40, 200, 90, if (x / 2 + y / 2) % 3 == 0 { 0 } else { 255 }]
    });
    let mut glass = Material::default();
    (glass.diffuse, glass.opacity) = ([0.2, 0.5, 0.9], 0.4);

    let mut sheets = Sheets::default();
    sheets.add(floor, 2, |u, v| [4.0 * u - 2.0, 0.3 * v, 1.5 - 3.0 * v]);
    sheets.add(Material::default(), 14, ball([-0.6, 0.8, 0.0], 0.9));
    sheets.add(glass, 8, ball([0.5, 0.9, 0.4], 0.8));
    sheets.add(fence, 1, |u, v| [0.9 + u, 1.5 * v, 1.2 - 0.9 * u]);
    sheets.add(paint([0.9, 0.2, 0.1], 0.6), 1, |u, v| {
        [u - 1.8, 1.7 * v, 1.1 - u]
    });
    let last = sheets.positions.len() as u32;
    sheets
        .positions
        .extend([[-1.9, 1.9, 1.0], [1.7, 0.6, -0.8], [1.3, 1.8, 0.2]]);
    sheets.uvs.extend([[0.4, 0.3]; 3]);
    sheets.colours.extend([[1.0; 3]; 3]);

    sheets
        .mesh()
        .lines(&[[last, last + 1]])
        .points(&[last + 2])
        .build()
        .unwrap()
}
