//! A small model to vary, and ways to see what a file was read as.

use std::io::Cursor;

use image::{ImageFormat, Rgb, RgbImage};
use rasterlab::{Backend, Camera, Material, Model, Renderer, Settings, Shading};

use crate::common::Folder;

/// A textured square from (-1, -1) to (1, 1), and a blue triangle above it.
pub const OBJ: &str = "\
mtllib hut.mtl
v -1.0 -1.0 0.0
v 1.0 -1.0 0.0
v 1.0 1.0 0.0
v -1.0 1.0 0.0
v 0.0 1.75 0.5
vt 0.0 0.0
vt 1.0 0.0
vt 1.0 1.0
vt 0.0 1.0
vn 0.0 0.6 0.8
usemtl wall
f 1/1/1 2/2/1 3/3/1 4/4/1
usemtl roof
f 4 3 5
";

pub const MTL: &str = "\
newmtl wall
Kd 1.0 1.0 1.0
map_Kd bricks.png
newmtl roof
Kd 0.0 0.0 1.0
";

/// Four lines: the corners of the square.
pub const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n";

pub const RED: [u8; 3] = [255, 0, 0];
pub const GREEN: [u8; 3] = [0, 255, 0];
pub const BLUE: [u8; 3] = [0, 0, 255];
pub const YELLOW: [u8; 3] = [255, 255, 0];
pub const WHITE: [u8; 3] = [255; 3];
pub const BACKGROUND: [u8; 3] = [40, 0, 40];

/// The colours of the texture's quarters, in reading order.
pub const BRICKS: [[u8; 3]; 4] = [RED, GREEN, YELLOW, WHITE];

pub fn bricks(format: ImageFormat) -> Vec<u8> {
    let quarter = |x: u32, y: u32| Rgb(BRICKS[(y / 8 * 2 + x / 8) as usize]);
    encode(RgbImage::from_fn(16, 16, quarter), format)
}

pub fn encode(image: impl Into<image::DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    image.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// `text` with `old`, which must be there, replaced.
#[track_caller]
pub fn edit(text: &str, old: &str, new: &str) -> String {
    assert!(text.contains(old), "{old:?} in {text:?}");
    text.replace(old, new)
}

/// A folder with `hut.obj`, `hut.mtl` and `bricks.png`.
pub fn hut(obj: impl AsRef<[u8]>, mtl: impl AsRef<[u8]>) -> Folder {
    let folder = alone(obj);
    folder.write("hut.mtl", mtl);
    folder.write("bricks.png", bricks(ImageFormat::Png));
    folder
}

/// A folder with only `hut.obj`.
pub fn alone(obj: impl AsRef<[u8]>) -> Folder {
    let folder = Folder::new();
    folder.write("hut.obj", obj);
    folder
}

/// `hut.obj`, loaded.
pub struct Loaded {
    pub model: Model,
    /// With paths that start inside the folder.
    pub warnings: Vec<String>,
}

#[track_caller]
pub fn open(folder: &Folder) -> Loaded {
    let model = Model::load(folder.path("hut.obj")).unwrap();
    let root = folder.path("").display().to_string();
    let warnings = (model.warnings.iter())
        .map(|warning| warning.to_string().replace(&root, ""))
        .collect();
    Loaded { model, warnings }
}

#[track_caller]
pub fn load(obj: impl AsRef<[u8]>) -> Loaded {
    open(&alone(obj))
}

/// The message with which this text is refused.
#[track_caller]
pub fn refusal(obj: impl AsRef<[u8]>) -> String {
    let folder = alone(obj);
    Model::load(folder.path("hut.obj")).unwrap_err().to_string()
}

const SIDE: usize = 64;

impl Loaded {
    /// Triangles, segments and points.
    pub fn counts(&self) -> [usize; 3] {
        let scene = &self.model.scene;
        [
            scene.triangle_count(),
            scene.line_count(),
            scene.point_count(),
        ]
    }

    pub fn material(&self, number: usize) -> &Material {
        &self.model.scene.materials()[number]
    }

    /// Shows the plane z = 0 from (-2, -2) to (2, 2).
    pub fn picture(&self, shading: Shading) -> Vec<[u8; 4]> {
        let mut camera = Camera::looking_at([0.0, 0.0, 8.0], [0.0; 3]);
        camera.fov = 2.0 * 0.25f64.atan().to_degrees();
        let mut settings = Settings::sized(SIDE as u32, SIDE as u32);
        (settings.shading, settings.background) = (shading, Some(BACKGROUND));
        let mut renderer = Renderer::new(Backend::Reference, &self.model.scene).unwrap();
        renderer.render(&camera, &settings).unwrap().pixels().into()
    }

    /// The unlit colour at a place in the plane z = 0.
    pub fn colour_at(&self, x: f32, y: f32) -> [u8; 3] {
        let [column, row] = [2.0 + x, 2.0 - y].map(|along| (along * SIDE as f32 / 4.0) as usize);
        let [r, g, b, _] = self.picture(Shading::Unlit)[row * SIDE + column];
        [r, g, b]
    }

    /// The colours of the square's quarters, in reading order.
    pub fn quarters(&self) -> [[u8; 3]; 4] {
        [(-0.5, 0.5), (0.5, 0.5), (-0.5, -0.5), (0.5, -0.5)].map(|(x, y)| self.colour_at(x, y))
    }

    /// Whether both show the same colours and the same normals.
    pub fn looks_like(&self, other: &Self) -> bool {
        [Shading::Unlit, Shading::Normals].iter().all(|&shading| {
            let [ours, theirs] = [self, other].map(|loaded| loaded.picture(shading).concat());
            ours.iter().zip(theirs).all(|(a, b)| a.abs_diff(b) <= 1)
        })
    }

    #[track_caller]
    pub fn has_no_warnings(&self) -> &Self {
        assert_eq!(self.warnings, [""; 0]);
        self
    }

    /// Asserts that there is just one warning, at this `file:line`, and that it holds these words.
    #[track_caller]
    pub fn warns(&self, place: &str, words: &str) -> &Self {
        let is_it = |text: &str| text.starts_with(&format!("{place}: ")) && text.contains(words);
        assert!(
            matches!(&self.warnings[..], [warning] if is_it(warning)),
            "{place} and {words:?} in {:?}",
            self.warnings
        );
        self
    }

    /// Asserts that it was read as [`OBJ`] and [`MTL`] are.
    #[track_caller]
    pub fn is_the_hut(&self) {
        assert_eq!(self.counts(), [3, 0, 0]);
        assert_eq!(self.quarters(), BRICKS);
        assert_eq!(self.colour_at(0.0, 1.3), BLUE);
        assert!(self.looks_like(&open(&hut(OBJ, MTL))));
    }
}

/// Asserts that the folder holds the hut, and that nothing is amiss.
#[track_caller]
pub fn assert_hut(folder: &Folder) {
    open(folder).has_no_warnings().is_the_hut();
}

/// What `info --json` says of these bytes.
#[track_caller]
pub fn report(model: impl AsRef<[u8]>) -> serde_json::Value {
    alone(model).run("info hut.obj --json").json()
}
