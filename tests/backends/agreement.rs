//! Each choice combines with every other, and gives the reference's picture.

use rasterlab::{
    AaFilter, Antialiasing, Backend, Camera, Cull, Light, LightSource, Projection, Renderer,
    RendererOptions, Settings, Shading, Specular, Visibility,
};

use crate::still_life;
use crate::tolerance::{assert_agrees, assert_interiors_agree, disagreement};

on_every_backend!(untextured_pixels_away_from_edges_agree_closely);

/// Every visibility with every shading and every anti-aliasing; the rest is drawn by lot.
fn combinations() -> Vec<(Camera, Settings)> {
    let mut random = fastrand::Rng::with_seed(3);
    let mut lamp = Light::new(LightSource::Position([1.0, 3.0, 2.0]));
    (lamp.colour, lamp.attenuation) = ([255, 200, 120], [1.0, 0.1, 0.02]);
    let mut all = Vec::new();
    for &visibility in &Visibility::ALL[1..] {
        for &shading in Shading::ALL {
            for &antialiasing in Antialiasing::ALL {
                let mut settings = Settings::sized(101, 67);
                (settings.visibility, settings.shading) = (visibility, shading);
                settings.antialiasing = antialiasing;
                settings.aa_filter = *random.choice(AaFilter::ALL).unwrap();
                settings.cull = *random.choice(Cull::ALL).unwrap();
                settings.specular = *random.choice(Specular::ALL).unwrap();
                settings.background = settings.background.filter(|_| random.bool());
                settings.edges = Some([250, 240, 10]).filter(|_| random.u8(..4) == 0);
                settings.lights.extend(random.bool().then_some(lamp));
                (settings.use_ka, settings.show_hidden_lines) = (random.bool(), random.bool());
                settings.depth_and_numbers = random.bool();
                if random.bool() {
                    settings.transform.scale = [-1.0, 1.4, 0.8];
                    settings.transform.rotate = [10.0, 25.0, -5.0];
                }
                let mut camera = Camera::default();
                match random.u8(..3) {
                    0 => camera.projection = *random.choice(Projection::ALL).unwrap(),
                    1 => {
                        camera = Camera::looking_at([0.1, 1.0, 1.9], [0.0, 0.7, 0.0]);
                        (camera.fov, camera.near) = (80.0, Some(0.8));
                    }
                    _ => {}
                }
                all.push((camera, settings));
            }
        }
    }
    all
}

/// Tries every `step`th combination.
fn matches_the_reference(backend: Backend, step: usize) {
    let scene = still_life::build();
    let [mut reference, mut renderer] =
        [Backend::Reference, backend].map(|backend| Renderer::new(backend, &scene).unwrap());
    let mut faults = String::new();
    for (k, (camera, settings)) in combinations().iter().enumerate().step_by(step) {
        let expected = reference.render(camera, settings).unwrap();
        let frame = renderer.render(camera, settings).unwrap();
        if let Some(fault) = disagreement(backend, frame, expected) {
            let Settings {
                visibility,
                shading,
                antialiasing,
                ..
            } = settings;
            faults += &format!("{k} ({visibility} {shading} {antialiasing}): {fault}\n");
        }
    }
    assert!(faults.is_empty(), "{faults}");
}

fn untextured_pixels_away_from_edges_agree_closely(backend: Backend) {
    let mesh = still_life::build().mesh_data().unwrap();
    let scene = rasterlab::Mesh::from_f64(&mesh.positions, &mesh.triangles).normals(&mesh.normals);
    let scene = scene.colours(&mesh.colours).build().unwrap();
    let [mut reference, mut renderer] =
        [Backend::Reference, backend].map(|backend| Renderer::new(backend, &scene).unwrap());
    let filled = Shading::ALL
        .iter()
        .filter(|&&shading| shading != Shading::Wireframe);
    for (&shading, &antialiasing) in filled.zip(Antialiasing::ALL[..3].iter().cycle()) {
        let mut settings = Settings::sized(240, 180);
        (settings.shading, settings.antialiasing) = (shading, antialiasing);
        settings.depth_and_numbers = true;
        let expected = reference.render(&Camera::default(), &settings).unwrap();
        let frame = renderer.render(&Camera::default(), &settings).unwrap();
        assert_agrees(backend, frame, expected);
        let tested = assert_interiors_agree(frame, expected, &format!("{shading} {antialiasing}"));
        assert!(tested > 3000, "{tested}");
    }
}

#[test]
fn cpu_matches_the_reference() {
    matches_the_reference(Backend::Cpu, 1);
}

/// Each combination has its own shaders to compile. Every third still pairs each shading and
/// each anti-aliasing with each visibility.
#[test]
#[cfg(feature = "gpu")]
fn compute_matches_the_reference() {
    matches_the_reference(Backend::Compute, 3);
}

#[test]
#[cfg(feature = "gpu")]
fn hardware_matches_the_reference() {
    matches_the_reference(Backend::Hardware, 3);
}

#[test]
#[cfg(feature = "gpu")]
fn our_multisampling_is_the_hardware_s() {
    let (scene, camera) = (still_life::build(), Camera::default());
    let mut settings = Settings::sized(160, 120);
    (settings.visibility, settings.antialiasing) = (Visibility::ZBuffer, Antialiasing::Msaa4);
    let hardware = crate::soup::draw(Backend::Hardware, &scene, &camera, &settings);
    let ours = |settings: &Settings| crate::soup::draw(Backend::Cpu, &scene, &camera, settings);
    assert_eq!(
        disagreement(Backend::Hardware, &hardware, &ours(&settings)),
        None
    );
    // The tolerance is fine enough to tell one pattern of four samples from another.
    settings.antialiasing = Antialiasing::Ssaa2;
    assert!(disagreement(Backend::Hardware, &hardware, &ours(&settings)).is_some());
}

#[test]
fn cpu_writes_the_same_bytes_on_any_threads_and_simd_level() {
    let scene = still_life::build();
    let on = |threads: usize, simd: &str| {
        let mut options = RendererOptions::default();
        (options.threads, options.simd) = (Some(threads), Some(simd.into()));
        Renderer::with_options(Backend::Cpu, &scene, &options)
    };
    let mut first = on(1, "none").unwrap();
    let mut others = vec![on(7, "auto").unwrap()];
    // Whichever of these this CPU has.
    others.extend(
        ["sse4.2", "avx2", "neon"]
            .into_iter()
            .filter_map(|level| on(2, level).ok()),
    );
    for (camera, settings) in combinations().iter().step_by(2) {
        let expected = first.render(camera, settings).unwrap();
        for other in &mut others {
            let device = other.device();
            let frame = other.render(camera, settings).unwrap();
            assert!(
                frame.pixels() == expected.pixels(),
                "{device}: {settings:?}"
            );
            assert!(
                frame.depths() == expected.depths(),
                "{device}: {settings:?}"
            );
        }
    }
}
