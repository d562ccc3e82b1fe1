//! What a render pass lets us count: its draw calls, and how often the fragment shader ran.

use glam::UVec2;

use super::RENDER_STAGES;
use super::pipelines::Commands;
use crate::Result;
use crate::render::gpu::recorder::Recorder;

/// A region's render passes. Each one's count comes back from the GPU under its name.
pub(super) const OPAQUE_PASS: &str = "opaque pass";
pub(super) const ABUFFER_PASS: &str = "A-buffer pass";

impl Commands<'_> {
    /// Records a render pass with these draw calls, and counts its work if that is wanted.
    pub fn render(
        &self,
        recorder: &mut Recorder,
        name: &'static str,
        colours: &[Option<wgpu::RenderPassColorAttachment>],
        depth: Option<wgpu::RenderPassDepthStencilAttachment>,
        size: UVec2,
    ) -> Result<()> {
        (recorder.stats).add_work(|work| &mut work.dispatches, self.count() as u64);
        let device = &recorder.gpu.device;
        let can_count = (device.features()).contains(wgpu::Features::PIPELINE_STATISTICS_QUERY);
        if !can_count || recorder.stats.work.is_none() {
            return recorder.render(RENDER_STAGES, colours, depth, |pass| {
                self.record(pass, size)
            });
        }

        // A counter in the shader itself would turn off the early depth test.
        let invocations = wgpu::PipelineStatisticsTypes::FRAGMENT_SHADER_INVOCATIONS;
        let query = device.create_query_set(&wgpu::QuerySetDescriptor {
            label: Some(name),
            ty: wgpu::QueryType::PipelineStatistics(invocations),
            count: 1,
        });
        recorder.render(RENDER_STAGES, colours, depth, |pass| {
            pass.begin_pipeline_statistics_query(&query, 0);
            self.record(pass, size);
            pass.end_pipeline_statistics_query();
        })?;
        recorder.fetch_query(name, &query);
        Ok(())
    }
}

/// Once the region has been drawn.
pub(super) fn add_pixels_shaded(recorder: &mut Recorder) {
    for name in [OPAQUE_PASS, ABUFFER_PASS] {
        if let Some(count) = recorder.fetched::<u64>(name) {
            (recorder.stats).add_work(|work| &mut work.pixels_shaded, count);
        }
    }
}
