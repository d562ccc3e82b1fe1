//! Notices a picture that shows next to nothing, and finds the likely cause by experiment: one
//! setting after another is relaxed until a small test picture fills.

use glam::DVec3;

use super::Shot;
use crate::{
    Antialiasing, Backend, Camera, Cull, Frame, Outputs, Renderer, Result, Scene, Shading,
    Visibility,
};

/// A picture is nearly empty if no more than one pixel in so many shows something.
const NEARLY_EMPTY: usize = 2000;
/// The longest side of a test picture.
const TEST_SIDE: u32 = 640;
/// A mesh has stray vertices if its bounds are this many times the spread of most of them.
const STRAY_FACTOR: f32 = 100.0;

type Cure = fn(&mut Shot);

/// Each cause, with the change that would cure it.
const CAUSES: [(&str, Cure); 5] = [
    (
        "the model has the background's colour; change --background or the lights",
        |shot| shot.settings.background = None,
    ),
    (
        "--cull leaves out the faces in view, which may be wound the other way",
        |shot| shot.settings.cull = Cull::None,
    ),
    ("the model is outside --near or --far", |shot| {
        (shot.camera.near, shot.camera.far) = (None, None)
    }),
    (
        "its materials are wholly transparent; --visibility zbuffer ignores opacity",
        |shot| shot.settings.visibility = Visibility::ZBuffer,
    ),
    (
        "its faces are seen edge on or from a side that is not drawn, have no area, or are cut out \
         by a texture; --shading wireframe --hidden-lines shows their edges",
        |shot| {
            (shot.settings.shading, shot.settings.show_hidden_lines) = (Shading::Wireframe, true)
        },
    ),
];

impl Shot {
    /// A warning with the likely cause, if this shot's frame of the scene is empty or nearly so.
    pub fn emptiness_warning(&self, scene: &Scene, frame: &Frame) -> Option<String> {
        if !is_nearly_uniform(frame) {
            return None;
        }
        // If the experiments themselves fail, the picture is still as it was asked for.
        let cause = self.cause_of_emptiness(scene).ok()??;
        Some(format!("the picture is empty or nearly so: {cause}"))
    }

    fn cause_of_emptiness(&self, scene: &Scene) -> Result<Option<String>> {
        if scene.objects().iter().all(|object| !object.visible) {
            return Ok(Some(match self.selection.section {
                Some(_) => "every object is hidden or cut away by --section".into(),
                None => "every object is hidden".into(),
            }));
        }
        let mut test = self.clone();
        let size = [self.settings.width, self.settings.height];
        let divisor = size[0].max(size[1]).div_ceil(TEST_SIDE);
        test.resize(size.map(|side| side.div_ceil(divisor)));
        test.settings.antialiasing = Antialiasing::None;
        test.settings.outputs = Outputs::default();
        if !self.settings.outputs.colour {
            // Data describe the nearest surface, whatever it looks like.
            (test.settings.background, test.settings.visibility) = (None, Visibility::ZBuffer);
        }

        let mut renderer = Renderer::with_options(Backend::Cpu, scene, &self.options)?;
        // How many pixels show something, and whether that is more than next to none.
        let mut coverage = |shot: &Shot| -> Result<(usize, bool)> {
            let pixels = renderer.render(&shot.camera, &shot.settings)?.pixels();
            let shows =
                |&&[r, g, b, a]: &&[u8; 4]| a > 0 && Some([r, g, b]) != shot.settings.background;
            let count = pixels.iter().filter(shows).count();
            Ok((count, count > pixels.len() / NEARLY_EMPTY))
        };
        let (shown, is_filled) = coverage(&test)?;
        if is_filled {
            return Ok(None);
        }
        for (cause, cure) in CAUSES {
            cure(&mut test);
            // Edges make any speck a little larger, which is no cure.
            if matches!(coverage(&test)?, (count, true) if count > 8 * shown) {
                return Ok(Some(cause.into()));
            }
        }
        Ok(self.fault_of_framing(scene, shown))
    }

    /// `shown` counts the pixels that show something.
    fn fault_of_framing(&self, scene: &Scene, shown: usize) -> Option<String> {
        let list = scene.draw_list();
        let [min, max] = list.bounds(self.settings.transform.matrix());
        let point = |p: DVec3| format!("{},{},{}", p.x as f32, p.y as f32, p.z as f32);
        let bounds = format!("from {} to {}", point(min), point(max));
        let has_strays = list.meshes.iter().any(|mesh| {
            (mesh.bounds[1] - mesh.bounds[0]).max_element() > STRAY_FACTOR * mesh.typical_size()
        });
        let Camera {
            eye,
            world_to_camera,
            ..
        } = self.camera;
        // A few points are all that such a model can show.
        if scene.triangle_count() == 0 && shown > 0 && !has_strays {
            return None;
        }
        Some(if world_to_camera.is_some() {
            format!(
                "the camera is far from the model, which reaches {bounds}, or looks past it; check \
                 the units and --camera-axes, and that the matrix is not camera-to-world"
            )
        } else if eye.is_some() {
            format!("the camera is far from the model, which reaches {bounds}, or looks past it")
        } else if has_strays {
            format!(
                "a few vertices lie far from the rest, so that the model reaches {bounds}; remove \
                 them, or give --eye and --target"
            )
        } else {
            format!(
                "the model's parts are small or thin beside the space that is framed, {bounds}; \
                 choose some with --only, or give --eye and --target"
            )
        })
    }
}

/// Whether nearly all pixels are alike. This ends early on most pictures, and so costs little.
pub(crate) fn is_nearly_uniform(frame: &Frame) -> bool {
    fn holds<T: PartialEq>(values: &[T]) -> bool {
        let is_usual = |usual: &T| {
            let mut others = values.iter().filter(|&value| value != usual);
            others.nth(values.len() / NEARLY_EMPTY).is_none()
        };
        // One corner may be the exception.
        values.is_empty()
            || values
                .first()
                .into_iter()
                .chain(values.last())
                .any(is_usual)
    }
    match frame.pixels.is_empty() {
        false => holds(&frame.pixels),
        true => {
            let vectors = [&frame.normals, &frame.positions, &frame.barycentrics];
            holds(&frame.depths)
                && holds(&frame.objects)
                && holds(&frame.numbers)
                && vectors.iter().all(|array| holds(array))
        }
    }
}
