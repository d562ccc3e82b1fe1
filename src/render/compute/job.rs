//! The dispatches that draw one region, in order.

use std::ops::Range;

use glam::UVec2;

use super::is_one_pass;
use super::lists::{Indirect, Lists};
use super::occlusion::{OcclusionTest, build_pyramid};
use super::order::PaintOrder;
use crate::render::View;
use crate::render::gpu::batch::{Batch, Batches};
use crate::render::gpu::recorder::{Groups, Recorder};
use crate::render::gpu::region::Region;
use crate::render::gpu::variant::{GROUP_SIZE, Pass, Variant};
use crate::{Result, Shading};

pub(super) struct Job<'a> {
    pub recorder: &'a mut Recorder,
    pub lists: &'a Lists,
    pub order: &'a PaintOrder,
    pub batches: &'a Batches<'a>,
    pub view: &'a View<'a>,
    pub region: &'a Region,
    pub variant: Variant,
    pub occlusion_test: OcclusionTest,
}

impl Job<'_> {
    pub fn opaque_triangles(&mut self) -> Result<()> {
        const OPAQUE: [Pass; 2] = [Pass::Solid, Pass::Cutout];
        let batches = &self.batches.triangles.batches;
        let has_opaque = |batch: &&Batch| OPAQUE.iter().any(|pass| batch.passes.contains(pass));
        if !self.view.draws_surfaces() || !batches.iter().any(|batch| has_opaque(&batch)) {
            // No pyramid is built, and the last frame's says nothing of this one.
            self.occlusion_test = OcclusionTest::None;
            return Ok(());
        }
        self.triangles(&OPAQUE, self.occlusion_test)?;
        if self.occlusion_test == OcclusionTest::FirstPass {
            build_pyramid(self.recorder, self.variant, self.region)?;
            self.triangles(&OPAQUE, OcclusionTest::SecondPass)?;
        }
        self.shade(Pass::Solid, batches.iter().filter(has_opaque))
    }

    /// These are shaded as they are rasterized. By now any pyramid is this frame's.
    pub fn transparent_triangles(&mut self) -> Result<()> {
        self.triangles(&[Pass::Blended], self.occlusion_test)
    }

    /// Takes the triangles that belong to these passes as far as the raster stage.
    fn triangles(&mut self, passes: &[Pass], test: OcclusionTest) -> Result<()> {
        for (index, batch) in self.batches.triangles.batches.iter().enumerate() {
            for &pass in passes.iter().filter(|pass| batch.passes.contains(pass)) {
                batch.bind(self.recorder);
                if pass == Pass::Blended {
                    self.light(batch)?;
                }
                if !self.variant.paints {
                    self.clusters(pass, batch.cluster_count, test)?;
                }
                for pieces in self.order.of_batch(index) {
                    self.recorder.bind("pieces", &pieces.buffer);
                    self.pieces(pass, pieces.count)?;
                }
            }
        }
        Ok(())
    }

    fn clusters(&mut self, pass: Pass, count: u32, test: OcclusionTest) -> Result<()> {
        let kept = self.lists.groups(Indirect::Transform);
        for slice in slices(count, self.lists.slice_size().div_ceil(GROUP_SIZE)) {
            self.lists.begin_slice(self.recorder, &slice, test);
            self.run("cull", "cull_clusters", pass, along(&slice))?;
            self.size_dispatches("cull")?;
            self.run("transform", "transform_clusters", pass, kept)?;
            self.clip(pass)?;
            self.bin_and_raster(pass)?;
        }
        Ok(())
    }

    fn pieces(&mut self, pass: Pass, count: u32) -> Result<()> {
        for slice in slices(count, self.lists.slice_size()) {
            (self.lists).begin_slice(self.recorder, &slice, OcclusionTest::None);
            self.run("transform", "transform_pieces", pass, along(&slice))?;
            self.clip(pass)?;
            self.bin_and_raster(pass)?;
        }
        Ok(())
    }

    pub fn strokes(&mut self) -> Result<()> {
        self.strokes_of(Pass::Lines, &self.batches.lines.batches, 1)?;
        if self.view.draws_edges() {
            self.strokes_of(Pass::Edges, &self.batches.triangles.batches, 3)?;
        }
        Ok(())
    }

    fn strokes_of(&mut self, pass: Pass, batches: &[Batch], in_a_primitive: u32) -> Result<()> {
        if batches.is_empty() {
            return Ok(());
        }
        for batch in batches {
            batch.bind(self.recorder);
            let count = in_a_primitive * batch.primitive_count;
            for slice in slices(count, self.lists.slice_size()) {
                (self.lists).begin_slice(self.recorder, &slice, OcclusionTest::None);
                self.run("clip", "clip_strokes", pass, along(&slice))?;
                self.bin_and_raster(pass)?;
            }
        }
        self.shade(pass, batches.iter())
    }

    fn clip(&mut self, pass: Pass) -> Result<()> {
        let one = Groups::Grid(UVec2::ONE);
        (self.recorder).dispatch("clip", "size_clip_dispatch", Variant::default(), one)?;
        self.run("clip", "clip", pass, self.lists.groups(Indirect::Clip))
    }

    fn bin_and_raster(&mut self, pass: Pass) -> Result<()> {
        let large = self.lists.groups(Indirect::Bin);
        self.size_dispatches("bin")?;
        self.run("bin", "count_bins", pass, large)?;
        self.run(
            "bin",
            "allocate_bins",
            pass,
            Groups::over(self.region.tiles),
        )?;
        self.size_dispatches("bin")?;
        self.run("bin", "fill_bins", pass, large)?;

        let is_one_pass = is_one_pass(self.variant.in_pass(pass), self.recorder.gpu.tuning);
        let small_passes = 1 + u32::from(!is_one_pass && pass != Pass::Blended);
        let variant = match pass {
            Pass::Cutout | Pass::Blended => self.variant.in_pass(pass),
            _ => self.variant.in_pass(pass).without_shading(),
        };
        for (entry, groups, repeats) in [
            ("raster_small", Indirect::RasterSmall, small_passes),
            ("raster_large", Indirect::RasterLarge, self.lists.walks()),
        ] {
            for index in 0..repeats {
                self.recorder.bind_numbers("repeat", [index]);
                (self.recorder).dispatch("raster", entry, variant, self.lists.groups(groups))?;
            }
        }
        Ok(())
    }

    /// Gouraud and flat shading light the bound batch's vertices or triangles beforehand.
    fn light(&mut self, batch: &Batch) -> Result<()> {
        let (entry, count) = match self.variant.options.shading {
            Shading::Gouraud => ("light_vertices", batch.vertex_count),
            Shading::Flat => ("light_triangles", batch.primitive_count),
            _ => return Ok(()),
        };
        (self.recorder).dispatch("shade", entry, self.variant, Groups::Along(count))
    }

    /// Shades the samples that show what these batches have just drawn in this pass.
    fn shade<'b>(&mut self, pass: Pass, batches: impl Iterator<Item = &'b Batch>) -> Result<()> {
        if !self.view.outputs.colour {
            return Ok(());
        }
        let tiles = Groups::over(self.region.tiles);
        (self.recorder).dispatch("shade", "list_tiles_to_shade", Variant::default(), tiles)?;
        self.size_dispatches("shade")?;
        for batch in batches {
            batch.bind(self.recorder);
            if !pass.is_stroke() {
                self.light(batch)?;
            }
            let groups = self.lists.groups(Indirect::Shade);
            (self.recorder).dispatch("shade", "shade", self.variant.in_pass(pass), groups)?;
        }
        Ok(())
    }

    /// Runs one of the shaders that come before the raster stage.
    fn run(
        &mut self,
        stage: &'static str,
        entry: &'static str,
        pass: Pass,
        groups: Groups,
    ) -> Result<()> {
        let variant = self.variant.in_pass(pass).for_geometry();
        self.recorder.dispatch(stage, entry, variant, groups)
    }

    fn size_dispatches(&mut self, stage: &'static str) -> Result<()> {
        let one = Groups::Grid(UVec2::ONE);
        (self.recorder).dispatch(stage, "size_dispatches", Variant::default(), one)
    }
}

/// Usually there is just one.
fn slices(count: u32, size: u32) -> impl Iterator<Item = Range<u32>> {
    ((0..count).step_by(size as usize)).map(move |first| first..count.min(first + size))
}

fn along(slice: &Range<u32>) -> Groups<'static> {
    Groups::Along(slice.len() as u32)
}
