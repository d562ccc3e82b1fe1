use glam::IVec2;

use super::*;
use crate::render::Waiter;
use crate::{Camera, Light, LightSource, Settings};

/// Does nothing but count the images that it is asked to rasterize.
#[derive(Default)]
struct Counter(usize);

#[rustfmt::skip]
impl ShadowStages for Counter {
    type Image = ();
    type Surfaces = ();

    async fn distances(&mut self, _: &View<'_>) -> Result<()> {
        self.0 += 1;
        Ok(())
    }
    fn floor_distances(&mut self, _: &Grid, _: &Floor) -> Result<()> { Ok(()) }
    fn surfaces(&mut self, _: &Grid, (): ()) -> Result<()> { Ok(()) }
    fn into_distances((): ()) {}
    fn shadow(&mut self, (): &(), _: &[(ShadowMap, &())]) -> Result<()> { Ok(()) }
    fn occlusion(&mut self, (): &(), _: f32) -> Result<()> { Ok(()) }
    fn floor_occlusion(&mut self, (): &(), _: &Floor, _: &[(ShadowMap, &())]) -> Result<()> { Ok(()) }
    fn darken(&mut self, _: &Floor, _: Option<()>, (): (), _: f32) -> Result<()> { Ok(()) }
    fn blur(&mut self, (): &(), (): (), _: IVec2) -> Result<()> { Ok(()) }
}

#[test]
fn a_map_is_kept_while_its_light_and_the_objects_stay_still() {
    let (scene, mut kept) = (Scene::builtin("cube").unwrap(), KeptMaps::default());
    let mut maps_drawn = |scene: &Scene, eye: [f64; 3], settings: &Settings| {
        let view = View::new(scene, &Camera::looking_at(eye, [0.0; 3]), settings).unwrap();
        let (mut counter, mut stats) = (Counter::default(), Stats::default());
        let work = draw(&mut counter, &mut kept, scene, &view, &mut stats);
        Waiter::default().finish(work).unwrap();
        // One image is from the eye.
        counter.0 - 1
    };
    let mut settings = Settings::sized(64, 64);
    (settings.shadows, settings.floor) = (true, true);
    let sources = [
        LightSource::Direction([1.0, 2.0, 3.0]),
        LightSource::Position([0.0, 0.7, 0.0]),
    ];
    settings.lights = sources.map(Light::new).into();
    let (here, there) = ([1.0, 2.0, 5.0], [-4.0, 1.0, 2.0]);

    // One for the sun, a cube for the lamp, and two for the floor.
    assert_eq!(maps_drawn(&scene, here, &settings), 9);
    assert_eq!(maps_drawn(&scene, there, &settings), 0);
    settings.lights[0].intensity = 0.3;
    assert_eq!(maps_drawn(&scene, there, &settings), 0);
    settings.lights[0].follows_camera = true;
    assert_eq!(maps_drawn(&scene, there, &settings), 1);
    assert_eq!(maps_drawn(&scene, there, &settings), 0);
    assert_eq!(maps_drawn(&scene, here, &settings), 1);
    settings.transform.rotate[1] = 10.0;
    assert_eq!(maps_drawn(&scene, here, &settings), 9);
    let another = Scene::builtin("cube").unwrap();
    assert_eq!(maps_drawn(&another, here, &settings), 9);
}
