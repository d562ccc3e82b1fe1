//! What is made once, and kept from frame to frame or from scene to scene.

use super::{camera, confetti, cramped};
use crate::render::compute::Compute;
use crate::render::{Buffers, Pipeline, View};
use crate::{Settings, Stats};

#[test]
fn stages_are_timed_when_their_stamps_must_be_waited_for() {
    let (gpu, scene, settings) = (cramped(), confetti(40, 0.6, 1.0), Settings::sized(64, 64));
    let view = View::new(&scene, &camera(), &settings).unwrap();
    let [at_once, waited] = [false, true].map(|must_wait| {
        let (mut compute, mut stats) = (Compute::new(&gpu, &scene).unwrap(), Stats::default());
        compute
            .recorder()
            .timer
            .as_mut()
            .unwrap()
            .must_wait_for_stamps = must_wait;
        compute.draw(&view, Buffers::default(), &mut stats).unwrap();
        assert!(stats.stages.iter().any(|stage| stage.name == "raster"));
        stats.triangles_drawn
    });
    assert!(waited == at_once && waited > Some(30));
}
