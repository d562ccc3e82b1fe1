//! Small scenes made of loose triangles, and ways to draw them.

use rasterlab::{
    Backend, Camera, Frame, Material, Mesh, Projection, Renderer, Scene, Settings, Shading, Texture,
};

pub const BLACK: [u8; 4] = [0, 0, 0, 255];
pub const WHITE: [u8; 4] = [255; 4];
pub const RED: [u8; 4] = [255, 0, 0, 255];

#[derive(Clone, Debug, Default)]
pub struct Soup {
    positions: Vec<[f32; 3]>,
    uvs: Vec<[f32; 2]>,
    materials: Vec<Material>,
    of_triangles: Vec<u32>,
}

impl Soup {
    /// A soup whose first material is a plain colour.
    pub fn of(colour: [f32; 3]) -> Self {
        let mut soup = Self::default();
        soup.material(paint(colour, 1.0));
        soup
    }

    /// Sets the material of the triangles that follow.
    pub fn material(&mut self, material: Material) -> &mut Self {
        self.materials.push(material);
        self
    }

    pub fn triangle(&mut self, corners: [[f32; 3]; 3]) -> &mut Self {
        self.mapped(corners, [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])
    }

    fn mapped(&mut self, corners: [[f32; 3]; 3], uvs: [[f32; 2]; 3]) -> &mut Self {
        self.positions.extend(corners);
        self.uvs.extend(uvs);
        self.of_triangles.push(self.materials.len() as u32 - 1);
        self
    }

    /// A rectangle that faces +z and shows a texture once.
    pub fn rectangle(&mut self, min: [f32; 2], max: [f32; 2], z: f32) -> &mut Self {
        for uvs in [
            [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0]],
            [[0.0, 0.0], [1.0, 1.0], [0.0, 1.0]],
        ] {
            let along = |k: usize, t: f32| min[k] + (max[k] - min[k]) * t;
            self.mapped(uvs.map(|[u, v]| [along(0, u), along(1, v), z]), uvs);
        }
        self
    }

    pub fn build(&self) -> Scene {
        self.build_in_order(&(0..self.of_triangles.len() as u32).collect::<Vec<_>>())
    }

    pub fn build_in_order(&self, order: &[u32]) -> Scene {
        let triangles: Vec<_> = order.iter().map(|t| [0, 1, 2].map(|k| 3 * t + k)).collect();
        let materials: Vec<_> = order
            .iter()
            .map(|&t| self.of_triangles[t as usize])
            .collect();
        Mesh::new(&self.positions, &triangles)
            .uvs(&self.uvs)
            .materials(&self.materials, &materials)
            .build()
            .unwrap()
    }
}

/// A material with no highlight.
pub fn paint(colour: [f32; 3], opacity: f32) -> Material {
    let mut material = Material::default();
    (material.diffuse, material.specular, material.opacity) = (colour, [0.0; 3], opacity);
    material
}

/// A white material under a texture.
pub fn textured(width: u32, height: u32, texel: impl Fn(u32, u32) -> [u8; 4]) -> Material {
    let texels: Vec<u8> = (0..width * height)
        .flat_map(|k| texel(k % width, k / width))
        .collect();
    let mut material = paint([1.0; 3], 1.0);
    material.colour_map = Some(Texture::from_rgba(width, height, &texels).unwrap().into());
    material
}

/// Unlit, on black.
pub fn plain(width: u32, height: u32) -> Settings {
    let mut settings = Settings::sized(width, height);
    (settings.shading, settings.background) = (Shading::Unlit, Some([0; 3]));
    settings
}

/// A camera under which x and y are in pixels, from the picture's lower left corner.
pub fn pixel_camera(settings: &Settings) -> Camera {
    let [x, y] = [settings.width, settings.height].map(|side| f64::from(side) / 2.0);
    let mut camera = Camera::looking_at([x, y, y], [x, y, 0.0]);
    (camera.projection, camera.fov) = (Projection::Orthographic, 90.0);
    camera
}

pub fn draw(backend: Backend, scene: &Scene, camera: &Camera, settings: &Settings) -> Frame {
    let mut renderer = Renderer::new(backend, scene).unwrap();
    renderer.render(camera, settings).unwrap().clone()
}

pub fn draw_in_pixels(backend: Backend, scene: &Scene, settings: &Settings) -> Frame {
    draw(backend, scene, &pixel_camera(settings), settings)
}

/// The pixel in column `x`, and row `y` from the top.
pub fn pixel(frame: &Frame, x: u32, y: u32) -> [u8; 4] {
    frame.pixels()[(y * frame.width() + x) as usize]
}

pub fn count(frame: &Frame, colour: [u8; 4]) -> usize {
    frame
        .pixels()
        .iter()
        .filter(|&&pixel| pixel == colour)
        .count()
}

/// Linear light as an opaque sRGB pixel, worked out apart from the crate.
pub fn srgb(light: [f64; 3]) -> [u8; 4] {
    let [r, g, b] = light.map(|light| {
        let curved = 1.055 * light.min(1.0).powf(1.0 / 2.4) - 0.055;
        (255.0
            * if light < 0.003_130_8 {
                12.92 * light
            } else {
                curved
            })
        .round() as u8
    });
    [r, g, b, 255]
}
