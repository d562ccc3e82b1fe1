//! Every map, model, environment and tone map together give the reference's picture.

use glam::{DVec2, DVec3};
use rasterlab::{
    Antialiasing, Backend, Camera, Environment, Light, LightSource, MapSlot, Material, Projection,
    Renderer, RendererOptions, Scene, Settings, Shading, TextureFilter, ToneMap, Visibility,
};

use crate::environment::panorama;
use crate::materials::{map_of, modelled};
use crate::still_life::{Sheets, ball};
use crate::tolerance::disagreement;

fn scene() -> Scene {
    let wave = |uv: DVec2, phase: f64| {
        let angles = DVec3::new(uv.x, uv.y, uv.x + uv.y) * std::f64::consts::TAU + phase;
        angles.map(f64::sin)
    };
    let with_maps = |mut material: Material| {
        for (&slot, k) in MapSlot::ALL.iter().zip(0u8..) {
            let mut map = map_of(16 + 8 * u32::from(k / 3), |uv| match slot {
                MapSlot::Normal => (0.5 + 0.15 * wave(uv, 0.0)).with_z(0.95),
                _ => 0.7 + 0.25 * wave(uv, k.into()),
            });
            map.strength = 0.8;
            map.scale[0] = if k % 2 == 0 { -1.0 } else { 1.0 };
            material.set_map(slot, Some(map));
        }
        material.emissive = [0.05, 0.02, 0.1];
        material
    };
    let mut glass = modelled([0.2, 0.5, 0.9], [0.0, 0.3]);
    glass.opacity = 0.4;

    let mut sheets = Sheets::default();
    let floor = |u: f32, v: f32| [4.0 * u - 2.0, 0.3 * v, 1.5 - 3.0 * v];
    sheets.add(with_maps(Material::default()), 2, floor);
    let metal = with_maps(modelled([0.9, 0.7, 0.4], [1.0, 0.7]));
    sheets.add(metal, 14, ball([-0.8, 0.9, 0.0], 0.9));
    sheets.add(glass, 8, ball([0.4, 0.9, 0.5], 0.6));
    sheets.add(Material::default(), 8, ball([1.3, 0.7, -0.3], 0.6));
    sheets.mesh().build().unwrap()
}

/// Each visibility with each lit shading, Phong's most often; the rest is drawn by lot.
fn combinations() -> Vec<(Camera, Settings)> {
    let mut random = fastrand::Rng::with_seed(11);
    let sky = panorama(|direction| (0.6 + 0.5 * direction).powf(2.0));
    let environments = [Environment::Studio, sky, Environment::None];
    let lamp = Light::new(LightSource::Position([1.0, 3.0, 2.0]));
    let shadings = [
        Shading::Phong,
        Shading::Gouraud,
        Shading::Phong,
        Shading::Flat,
        Shading::Phong,
    ];
    let visibilities = [
        Visibility::ZBuffer,
        Visibility::ABuffer,
        Visibility::Painter,
    ];
    let combination = |k: usize| {
        let mut settings = Settings::sized(101, 67);
        (settings.shading, settings.visibility) = (shadings[k % 5], visibilities[k % 3]);
        settings.environment = environments[k / 2 % 3].clone();
        settings.antialiasing = *random.choice(&Antialiasing::ALL[..3]).unwrap();
        settings.tone_map = *random.choice(ToneMap::ALL).unwrap();
        settings.exposure = *random.choice(&[0.0, -0.5, 0.7]).unwrap();
        settings.texture_filter = random.bool().then_some(TextureFilter::Bilinear);
        settings.lights.extend(random.bool().then_some(lamp));
        settings.use_ka = random.bool();
        if random.bool() {
            settings.transform.scale = [-1.0, 1.4, 0.8];
            settings.transform.rotate = [-70.0, 25.0, -5.0];
        }
        let mut camera = Camera::default();
        if random.u8(..3) == 0 {
            camera.projection = *random.choice(Projection::ALL).unwrap();
        }
        (camera, settings)
    };
    (0..45).map(combination).collect()
}

fn matches_the_reference(backend: Backend, count: usize) {
    let scene = scene();
    let [mut reference, mut renderer] =
        [Backend::Reference, backend].map(|backend| Renderer::new(backend, &scene).unwrap());
    let mut faults = String::new();
    for (k, (camera, settings)) in combinations().iter().enumerate().take(count) {
        let expected = reference.render(camera, settings).unwrap();
        let frame = renderer.render(camera, settings).unwrap();
        if let Some(fault) = disagreement(backend, frame, expected) {
            faults += &format!(
                "{k} ({} {}): {fault}\n",
                settings.shading, settings.antialiasing
            );
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

#[test]
fn cpu_matches_the_reference() {
    matches_the_reference(Backend::Cpu, usize::MAX);
}

/// Each combination has its own shaders to compile.
#[test]
#[cfg(feature = "gpu")]
fn compute_matches_the_reference() {
    matches_the_reference(Backend::Compute, 10);
}

#[test]
#[cfg(feature = "gpu")]
fn hardware_matches_the_reference() {
    matches_the_reference(Backend::Hardware, 10);
}

#[test]
fn cpu_writes_the_same_bytes_on_any_threads_and_simd_level() {
    let scene = scene();
    let on = |threads: usize, simd: &str| {
        let mut options = RendererOptions::default();
        (options.threads, options.simd) = (Some(threads), Some(simd.into()));
        Renderer::with_options(Backend::Cpu, &scene, &options)
    };
    let (mut first, mut others) = (on(1, "none").unwrap(), vec![on(7, "auto").unwrap()]);
    // Whichever of these this CPU has.
    others.extend(
        ["sse4.2", "avx2", "neon"]
            .iter()
            .flat_map(|level| on(2, level)),
    );
    for (camera, settings) in combinations() {
        let expected = first.render(&camera, &settings).unwrap();
        for other in &mut others {
            let device = other.device();
            let frame = other.render(&camera, &settings).unwrap();
            assert!(
                frame.pixels() == expected.pixels(),
                "{device}: {settings:?}"
            );
        }
    }
}
