//! A check of one adapter: a few scenes on both GPU back ends, each held against `cpu`'s picture.

use super::bench::{Case, Workload};
use super::difference::Difference;
use crate::render::gpu::{Gpu, Tuning};
use crate::{
    Antialiasing, Backend, Camera, Frame, Renderer, RendererOptions, Result, Scene, Settings,
    Shading, Visibility,
};

/// A GPU may move a vertex by a subpixel, and approximates the mip level. So this percentage of the
/// pixels may be off by more than these levels, as in the project's own tests.
pub(crate) const ALLOWED_PERCENT: f64 = 0.5;
pub(crate) const ALLOWED_LEVELS: u8 = 6;

/// One way of drawing on the adapter.
pub(crate) struct Route {
    pub name: &'static str,
    backend: Backend,
    gpu: Gpu,
}

/// `compute` with each kind of atomics that the adapter has, and `hardware`.
pub(crate) fn routes(gpu: &Gpu) -> Vec<Route> {
    let route = |name, backend, gpu| Route { name, backend, gpu };
    let portable = gpu.with_tuning(Tuning {
        has_64_bit_atomics: false,
        ..gpu.tuning
    });
    let mut routes = vec![route("compute, 32-bit", Backend::Compute, portable)];
    if gpu.tuning.has_64_bit_atomics {
        routes.push(route("compute, 64-bit", Backend::Compute, gpu.clone()));
    }
    routes.push(route("hardware", Backend::Hardware, gpu.clone()));
    routes
}

/// Between them they run every stage's shaders.
pub(crate) fn cases() -> Result<Vec<Case>> {
    let plain = Settings::sized(480, 270);
    let model = |name: &str, builtin, change: fn(&mut Case)| -> Result<Case> {
        let scene = Scene::builtin(builtin)?;
        let mut case = Case::new(name.into(), scene, Camera::default(), &plain);
        change(&mut case);
        Ok(case)
    };
    Ok(vec![
        model("knot", "knot", |_| {})?,
        Workload::Textures.case(&plain)?,
        Workload::StillInstances.case(&plain)?,
        Workload::Transparency.case(&plain)?,
        model("msaa4", "knot", |case| {
            case.settings.antialiasing = Antialiasing::Msaa4;
            case.settings.shading = Shading::Gouraud;
        })?,
        model("edges", "ball", |case| case.settings.edges = Some([255; 3]))?,
        model("painter", "cycle", |case| {
            case.settings.visibility = Visibility::Painter
        })?,
    ])
}

/// How one route drew one case.
pub(crate) struct Finding {
    pub difference: Difference,
    /// Whether the adapter's clock gave any stage a time.
    pub is_timed: bool,
}

impl Finding {
    pub fn passes(&self) -> bool {
        self.difference.percent() <= ALLOWED_PERCENT
    }

    fn of(frame: &Frame, expected: &Frame) -> Self {
        Self {
            difference: Difference::between(frame.pixels(), expected.pixels(), ALLOWED_LEVELS),
            is_timed: (frame.stats().stages.iter()).any(|stage| !stage.time.is_zero()),
        }
    }
}

/// A finding for each route. One route's failure does not stop the others.
pub(crate) fn check(case: &Case, routes: &[Route]) -> Result<Vec<Result<Finding>>> {
    let Case {
        scene, settings, ..
    } = case;
    let camera = case.camera.framed(scene, settings)?;
    let mut cpu = Renderer::new(Backend::Cpu, scene)?;
    let expected = cpu.render(&camera, settings)?;
    let draw = |route: &Route| {
        let options = RendererOptions::default();
        let mut renderer = Renderer::on_gpu(route.backend, scene, &options, &route.gpu)?;
        // A frame from elsewhere first, so that occlusion culling has a wrong guess to put right.
        renderer.draw(&camera.turned(20.0), settings)?;
        Ok(Finding::of(renderer.render(&camera, settings)?, expected))
    };
    Ok(routes.iter().map(draw).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_picture_of_the_frame_before_fails_every_case() {
        for case in cases().unwrap() {
            let camera = case.camera.framed(&case.scene, &case.settings).unwrap();
            let mut cpu = Renderer::new(Backend::Cpu, &case.scene).unwrap();
            let [right, wrong] = [camera, camera.turned(20.0)]
                .map(|camera| cpu.render(&camera, &case.settings).unwrap().clone());
            assert!(Finding::of(&right, &right).passes());
            assert!(!Finding::of(&wrong, &right).passes(), "{}", case.name);
        }
    }
}
