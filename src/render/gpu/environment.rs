//! An environment laid out as `shaders/environment.wgsl` declares it.

use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Mat3A, Vec4};

use super::recorder::Recorder;
use crate::render::{View, ViewEnvironment};
use crate::scene::environment::{EnvironmentLight, LEVELS};

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct EnvironmentUniform {
    from_view: [Vec4; 3],
    /// By channel: the linear part and the mean, then the square part.
    irradiance: [[Vec4; 4]; 3],
    /// Each level's first texel and its side.
    levels: [[u32; 4]; LEVELS],
}

impl EnvironmentUniform {
    fn of(environment: &ViewEnvironment) -> Self {
        let columns = |matrix: Mat3A| [0, 1, 2].map(|k| matrix.col(k).extend(0.0));
        Self {
            from_view: columns(environment.from_view.into()),
            irradiance: environment.irradiance.0.map(|channel| {
                let [x, y, z] = columns(channel.square.into());
                [channel.linear.extend(channel.mean), x, y, z]
            }),
            levels: (environment.light.reflections.levels)
                .map(|level| [level.first_texel, level.side, 0, 0]),
        }
    }
}

/// Keeps the last environment's reflections on the GPU.
#[derive(Default)]
pub(super) struct EnvironmentTable {
    light: Option<Arc<EnvironmentLight>>,
    table: Option<wgpu::TextureView>,
}

impl EnvironmentTable {
    /// The shaders name both variables even where they read neither.
    pub fn bind(&mut self, recorder: &mut Recorder, view: &View) {
        let environment = view.environment.as_ref();
        if let Some(ViewEnvironment { light, .. }) = environment
            && !self
                .light
                .as_ref()
                .is_some_and(|held| Arc::ptr_eq(held, light))
        {
            (self.light, self.table) = (Some(Arc::clone(light)), None);
        }
        let table = self.table.get_or_insert_with(|| {
            let texels = self
                .light
                .as_ref()
                .map(|light| &light.reflections.texels[..]);
            recorder.gpu.upload_table(texels.unwrap_or_default())
        });
        recorder.bind("reflections", &*table);
        let uniform = environment.map_or(Zeroable::zeroed(), EnvironmentUniform::of);
        recorder.bind_uniform("environment", uniform);
    }
}
