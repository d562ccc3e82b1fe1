use glam::Vec3;

use super::history::Outcome::{self, Blended, Clipped, Culled, Hidden, Visible};
use super::{History, explain};
use crate::{
    AaFilter, Antialiasing, Backend, Camera, Cull, Material, Mesh, Renderer, Scene, Settings,
    Visibility,
};

/// Three screen-filling triangles, nearest first: glass, an opaque one, and one facing away.
pub(super) fn layers() -> Scene {
    let corners: Vec<[f32; 3]> = [1.0, 0.0, -1.0]
        .into_iter()
        .flat_map(|z| [[-40.0, -40.0, z], [40.0, -40.0, z], [0.0, 40.0, z]])
        .collect();
    let glass = Material {
        opacity: 0.5,
        ..Material::default()
    };
    Mesh::new(&corners, &[[0, 1, 2], [3, 4, 5], [6, 8, 7]])
        .materials(&[glass, Material::default()], &[0, 1, 1])
        .build()
        .unwrap()
}

pub(super) fn camera() -> Camera {
    Camera::looking_at([0.0, 0.0, 5.0], [0.0; 3])
}

fn middle_of_layers(change: impl FnOnce(&mut Camera, &mut Settings)) -> History {
    let (mut camera, mut settings) = (camera(), Settings::sized(41, 21));
    change(&mut camera, &mut settings);
    explain(&layers(), &camera, &settings, [20, 10]).unwrap()
}

fn outcomes(history: &History) -> Vec<Outcome> {
    history.fragments.iter().map(|f| f.outcome).collect()
}

#[test]
fn each_layer_has_its_depth_weights_and_share() {
    let history = middle_of_layers(|_, _| {});
    assert_eq!(outcomes(&history), [Blended, Visible, Hidden]);
    for (fragment, (depth, share)) in
        (history.fragments.iter()).zip([(4.0, 0.5), (5.0, 0.5), (6.0, 0.0)])
    {
        assert!((fragment.depth - depth).abs() < 1e-4, "{fragment:?}");
        assert_eq!(fragment.share, share);
    }
    let weights = Vec3::from(history.fragments[0].barycentrics);
    assert!(weights.abs_diff_eq(Vec3::new(0.25, 0.25, 0.5), 1e-4));
    assert_eq!(history.fragments[2].reason, "behind triangle 1");
}

#[test]
fn what_never_reached_the_raster_is_listed_too() {
    let history = middle_of_layers(|_, settings| {
        (settings.cull, settings.visibility) = (Cull::Back, Visibility::ZBuffer);
    });
    assert_eq!(outcomes(&history), [Visible, Hidden, Culled]);
    let history = middle_of_layers(|camera, _| (camera.near, camera.far) = (Some(4.5), Some(5.5)));
    assert_eq!(outcomes(&history), [Clipped, Visible, Clipped]);
}

#[test]
fn the_colour_is_the_one_drawn_and_the_terms_add_up_to_it() {
    use Antialiasing::{Msaa4, Ssaa2};
    use Visibility::{ABuffer, Painter, ZBuffer};
    let camera = Camera::default();
    for (model, visibility, antialiasing) in [
        ("glass", ZBuffer, Antialiasing::None),
        ("glass", ABuffer, Antialiasing::None),
        ("glass", ABuffer, Msaa4),
        ("vase", ZBuffer, Antialiasing::None),
        ("cube", ZBuffer, Ssaa2),
        ("cycle", Painter, Antialiasing::None),
    ] {
        let scene = Scene::builtin(model).unwrap();
        let settings = Settings {
            visibility,
            antialiasing,
            aa_filter: AaFilter::Tent,
            ..Settings::sized(48, 36)
        };
        let mut renderer = Renderer::new(Backend::Cpu, &scene).unwrap();
        let frame = renderer.render(&camera, &settings).unwrap();
        let mut covered = 0;
        for (index, drawn) in frame.pixels().iter().enumerate().step_by(29) {
            let pixel = [index as u32 % 48, index as u32 / 48];
            let history = explain(&scene, &camera, &settings, pixel).unwrap();
            let is_drawn =
                |colour: &[u8]| (colour.iter().zip(drawn)).all(|(a, b)| a.abs_diff(*b) <= 1);
            assert!(is_drawn(&history.colour), "{drawn:?} for {history:?}");
            covered += usize::from(history.background_share < 1.0);

            // Under supersampling a fragment is lit several times, and only one is reported.
            if antialiasing != Ssaa2 {
                let sum = sum_of_terms(&history, &settings).to_array();
                let sum = sum.map(crate::base::srgb::encode_byte);
                assert!(is_drawn(&sum), "{sum:?} for {history:?}");
            }
        }
        assert!(covered >= 5, "{model} is on {covered} of the pixels");
    }
}

fn sum_of_terms(history: &History, settings: &Settings) -> Vec3 {
    let background = crate::base::srgb::decode_rgb(settings.background.unwrap());
    let parts = history.fragments.iter().map(|fragment| {
        let lit = fragment.lighting.unwrap();
        let terms = [lit.emissive, lit.ambient, lit.diffuse, lit.specular].map(Vec3::from);
        terms.iter().sum::<Vec3>().min(Vec3::ONE) * fragment.share
    });
    parts.sum::<Vec3>() + background * history.background_share
}
