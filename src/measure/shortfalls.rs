//! Where a picture is not all that was asked for.

use crate::base::text::thousands;
use crate::{Renderer, Stats};

/// What a back end gave up over any number of frames, each thing once.
#[derive(Default)]
pub(crate) struct Shortfalls {
    warnings: Vec<String>,
    /// The most in any one frame.
    unordered: u64,
}

impl Shortfalls {
    pub fn of<'a>(renderer: &Renderer, frames: impl IntoIterator<Item = &'a Stats>) -> Self {
        let mut all = Self::default();
        all.add_renderer(renderer);
        frames.into_iter().for_each(|stats| all.add_frame(stats));
        all
    }

    pub fn add_renderer(&mut self, renderer: &Renderer) {
        self.add(renderer.warnings());
    }

    fn add(&mut self, warnings: impl IntoIterator<Item = String>) {
        for warning in warnings {
            if !self.warnings.contains(&warning) {
                self.warnings.push(warning);
            }
        }
    }

    pub fn add_frame(&mut self, stats: &Stats) {
        self.unordered = self.unordered.max(stats.unordered);
        self.add(stats.warning.clone());
    }

    /// A sentence for each.
    pub fn warnings(mut self) -> Vec<String> {
        if self.unordered > 0 {
            self.warnings.push(format!(
                "the scene is too tangled for the painter, which placed {} polygons by depth \
                 alone, so the picture may be wrong where they overlap; --visibility abuffer is exact",
                thousands(self.unordered)
            ));
        }
        self.warnings
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_worst_frame_is_reported_once() {
        let warnings = |counts: &[u64]| {
            let mut shortfalls = Shortfalls::default();
            for &unordered in counts {
                shortfalls.add_frame(&Stats {
                    unordered,
                    ..Stats::default()
                });
            }
            shortfalls.warnings()
        };
        assert!(warnings(&[0, 0]).is_empty());
        let found = warnings(&[3, 1200, 0]);
        assert!(found.len() == 1 && found[0].contains(" 1,200 polygons"));
    }
}
