//! What ordinary scenes never reach: the device's limits, full lists, and a lost device. Each
//! picture is held against the reference's.

mod culling;
mod portability;
mod reuse;
#[cfg(target_os = "linux")]
mod tint;

use super::{Gpu, adapter};
use crate::{
    AaFilter, Antialiasing, Backend, Camera, Error, Frame, Material, Mesh, Projection, Renderer,
    RendererOptions, Scene, Settings, Texture, Visibility,
};

const BOTH: [Backend; 2] = [Backend::Compute, Backend::Hardware];
const SMALL_BINDING: u64 = 512 << 10;
const SMALL_SIDE: u32 = 256;

fn open(limits: wgpu::Limits) -> Gpu {
    let instance = adapter::instance(wgpu::InstanceDescriptor::new_without_display_handle());
    Gpu::on(adapter::choose(&instance, None, None).unwrap(), limits).unwrap()
}

/// A device with far less room than WebGPU promises. Tests share it, and so its shaders.
fn cramped() -> std::sync::MutexGuard<'static, Gpu> {
    static GPU: std::sync::LazyLock<std::sync::Mutex<Gpu>> = std::sync::LazyLock::new(|| {
        std::sync::Mutex::new(open(wgpu::Limits {
            max_storage_buffer_binding_size: SMALL_BINDING,
            max_texture_dimension_2d: SMALL_SIDE,
            ..wgpu::Limits::defaults()
        }))
    });
    GPU.lock()
        .unwrap_or_else(std::sync::PoisonError::into_inner)
}

fn renderer(gpu: &Gpu, backend: Backend, scene: &Scene) -> Renderer {
    Renderer::on_gpu(backend, scene, &RendererOptions::default(), gpu).unwrap()
}

/// Sees from -1 to 1 upward, straight down the z axis.
fn camera() -> Camera {
    let mut camera = Camera::looking_at([0.0, 0.0, 1.0], [0.0; 3]);
    (camera.fov, camera.projection) = (90.0, Projection::Orthographic);
    camera
}

/// Triangles that share no vertices, each in a colour of its own.
fn soup(count: usize, opacity: f32, corners: impl Fn(usize) -> [[f32; 3]; 3]) -> Scene {
    let positions: Vec<_> = (0..count).flat_map(corners).collect();
    let triangles: Vec<_> = (0..count as u32)
        .map(|k| [0, 1, 2].map(|c| 3 * k + c))
        .collect();
    let colour =
        |vertex: usize| [7, 11, 13].map(|prime| (vertex / 3 % prime) as f32 / prime as f32);
    let colours: Vec<_> = (0..positions.len()).map(colour).collect();
    let materials = [Material {
        diffuse: [1.0; 3],
        opacity,
        ..Material::default()
    }];
    let mesh = Mesh::new(&positions, &triangles).colours(&colours);
    mesh.materials(&materials, &[]).build().unwrap()
}

/// Distinct depths from -1 to 0 in no order. `count` must not be a multiple of the prime.
fn shuffled(k: usize, count: usize) -> f32 {
    -((k * 7919 % count) as f32) / count as f32
}

/// Triangles of this size, scattered evenly over the view.
fn confetti(count: usize, size: f32, opacity: f32) -> Scene {
    soup(count, opacity, |k| {
        let [x, y] = [0.754_877_666, 0.569_840_291].map(|step| (k as f64 * step).fract() as f32);
        let (x, y, z) = (2.2 * x - 1.2, 2.2 * y - 1.2, shuffled(k, count));
        [
            [x, y, z],
            [x + size, y + 0.13 * size, z],
            [x + 0.31 * size, y + size, z],
        ]
    })
}

/// Triangles that each fill the view.
fn layers(count: usize, opacity: f32) -> Scene {
    soup(count, opacity, |k| {
        [[-9.0, -4.0], [9.0, -4.0], [0.0, 9.0]].map(|[x, y]| [x, y, shuffled(k, count)])
    })
}

fn with_numbers(width: u32, height: u32) -> Settings {
    Settings {
        depth_and_numbers: true,
        ..Settings::sized(width, height)
    }
}

fn expected(scene: &Scene, settings: &Settings) -> Frame {
    let mut reference = Renderer::new(Backend::Reference, scene).unwrap();
    reference.render(&camera(), settings).unwrap().clone()
}

/// A GPU may round a vertex to the next subpixel, which moves about one edge pixel in 256.
#[track_caller]
fn assert_alike(frame: &Frame, expected: &Frame, what: impl std::fmt::Debug) {
    let is_off = |(a, b): &(&[u8; 4], &[u8; 4])| (0..4).any(|c| a[c].abs_diff(b[c]) > 2);
    let colours = (frame.pixels().iter().zip(expected.pixels())).filter(is_off);
    let numbers = (frame.numbers.iter().zip(&expected.numbers)).filter(|(a, b)| a != b);
    let (off, allowed) = (
        [colours.count(), numbers.count()],
        frame.pixels.len() / 1000,
    );
    assert!(
        off.iter().all(|&count| count <= allowed),
        "{what:?}: {off:?} colours and numbers differ"
    );
}

#[track_caller]
fn assert_drawn(gpu: &Gpu, backends: &[Backend], scene: &Scene, settings: &Settings) {
    let expected = expected(scene, settings);
    let background = [0x2b, 0x2e, 0x33, 0xff];
    assert!(expected.pixels().iter().any(|&pixel| pixel != background));
    for &backend in backends {
        let mut renderer = renderer(gpu, backend, scene);
        // The second frame starts with the lists and the bands that the first arrived at.
        for round in 0..2 {
            let frame = renderer.render(&camera(), settings).unwrap();
            assert_alike(frame, &expected, (backend, settings.visibility, round));
        }
    }
}

#[test]
fn a_mesh_beyond_one_binding_is_drawn_in_batches() {
    let (gpu, count) = (cramped(), 12_000);
    assert!(count > super::mesh::max_items(&gpu));
    let scene = confetti(count, 0.05, 1.0);
    assert_drawn(&gpu, &BOTH, &scene, &Settings::sized(101, 90));
    for visibility in [
        Visibility::ZBuffer,
        Visibility::Painter,
        Visibility::DepthSort,
    ] {
        let settings = Settings {
            visibility,
            ..with_numbers(101, 90)
        };
        assert_drawn(&gpu, &BOTH, &scene, &settings);
    }
    assert_drawn(
        &gpu,
        &BOTH,
        &confetti(count, 0.05, 0.5),
        &with_numbers(101, 90),
    );
}

#[test]
fn a_picture_beyond_one_texture_is_drawn_in_pages() {
    let (gpu, scene) = (cramped(), confetti(40, 0.6, 1.0));
    let (width, height) = (2 * SMALL_SIDE + 35, SMALL_SIDE + 71);
    assert_drawn(&gpu, &BOTH, &scene, &Settings::sized(width, height));
    assert_drawn(&gpu, &BOTH, &scene, &with_numbers(width, height));
}

#[test]
fn a_filter_reaches_across_the_seams_between_regions() {
    let settings = Settings {
        antialiasing: Antialiasing::Ssaa3,
        aa_filter: AaFilter::Tent,
        ..with_numbers(SMALL_SIDE / 2, SMALL_SIDE / 2)
    };
    assert_drawn(&cramped(), &BOTH, &confetti(40, 0.6, 1.0), &settings);
}

fn textured_square(width: u32, height: u32) -> Scene {
    let texel = |k: u32| {
        [
            (k % width * 255 / width) as u8,
            (k / width * 255 / height) as u8,
            90,
            255,
        ]
    };
    let texels: Vec<_> = (0..width * height).flat_map(texel).collect();
    let materials = [Material {
        name: "poster".into(),
        colour_map: Some(Texture::from_rgba(width, height, &texels).unwrap().into()),
        ..Material::default()
    }];
    let uvs = [[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]];
    let positions = uvs.map(|[u, v]| [2.0 * u - 1.0, 2.0 * v - 1.0, 0.0]);
    let mesh = Mesh::new(&positions, &[[0, 1, 2], [0, 2, 3]]).uvs(&uvs);
    mesh.materials(&materials, &[]).build().unwrap()
}

#[test]
fn an_oversize_texture_loses_its_largest_levels_with_a_warning() {
    let gpu = cramped();
    let (oversize, largest) = (
        textured_square(4 * SMALL_SIDE, 64),
        textured_square(SMALL_SIDE, SMALL_SIDE),
    );
    for backend in BOTH {
        let warnings = renderer(&gpu, backend, &oversize).warnings();
        assert_eq!(warnings.len(), 1);
        for part in ["1024x64", "\"poster\"", "256x16"] {
            assert!(warnings[0].contains(part), "{warnings:?}");
        }
        assert!(renderer(&gpu, backend, &largest).warnings().is_empty());
    }
    // From this far, the reference does not read the lost levels either.
    assert_drawn(&gpu, &BOTH, &oversize, &Settings::sized(64, 64));
    assert_drawn(
        &gpu,
        &BOTH,
        &largest,
        &Settings::sized(SMALL_SIDE, SMALL_SIDE),
    );
}

#[test]
fn clipped_triangles_that_overflow_their_list_make_it_grow() {
    // Every one is cut into several by the guard band.
    let count = 3600;
    let scene = soup(count, 1.0, |k| {
        let (y, z) = (2.0 * k as f32 / count as f32 - 1.0, shuffled(k, count));
        [
            [-900.0, y - 0.02, z],
            [900.0, y - 0.01, z],
            [0.0, y + 0.03, z],
        ]
    });
    let gpu = cramped();
    assert_drawn(&gpu, &[Backend::Compute], &scene, &with_numbers(32, 32));
    let mut renderer = renderer(&gpu, Backend::Compute, &scene);
    let stats = renderer.draw(&camera(), &with_numbers(32, 32)).unwrap();
    assert_eq!(stats.triangles_clipped, Some(count as u64));
}

#[test]
fn strokes_that_overflow_go_in_smaller_slices() {
    let settings = Settings {
        edges: Some([255, 200, 0]),
        ..Settings::sized(200, 200)
    };
    assert_drawn(
        &cramped(),
        &[Backend::Compute],
        &confetti(3500, 0.03, 1.0),
        &settings,
    );
}

#[test]
fn bins_that_overflow_grow_and_then_go_in_smaller_slices() {
    let gpu = cramped();
    for count in [30, 3000] {
        assert_drawn(
            &gpu,
            &[Backend::Compute],
            &layers(count, 1.0),
            &with_numbers(64, 48),
        );
    }
}

#[test]
fn a_bin_longer_than_one_walk_is_finished() {
    // Longer than lavapipe lets one invocation loop, too.
    let gpu = open(wgpu::Limits::defaults());
    assert_drawn(
        &gpu,
        &[Backend::Compute],
        &layers(70_000, 1.0),
        &with_numbers(4, 4),
    );
}

#[test]
fn an_abuffer_that_overflows_is_drawn_in_bands() {
    let (width, height, count) = (90, 70, 30);
    assert!(u64::from(width * height) * count as u64 * 16 > 4 * SMALL_BINDING);
    assert_drawn(
        &cramped(),
        &BOTH,
        &layers(count, 0.1),
        &with_numbers(width, height),
    );
}

#[test]
fn a_row_that_overflows_the_abuffer_is_cut_across() {
    assert_drawn(
        &cramped(),
        &BOTH,
        &layers(2000, 0.002),
        &with_numbers(24, 2),
    );
}

#[test]
fn a_list_too_long_for_one_dispatch_is_sorted_in_several() {
    assert_drawn(
        &cramped(),
        &BOTH,
        &layers(18_000, 0.05),
        &with_numbers(1, 1),
    );
}

#[test]
fn a_pixel_beyond_the_abuffer_is_an_error_and_the_next_frame_is_drawn() {
    let (gpu, scene) = (cramped(), layers(SMALL_BINDING as usize / 16, 0.5));
    for backend in BOTH {
        let mut renderer = renderer(&gpu, backend, &scene);
        let error = renderer.render(&camera(), &with_numbers(1, 1)).unwrap_err();
        assert!(
            error
                .to_string()
                .contains("pixel 0,0 has more transparent layers"),
            "{error}"
        );

        let opaque = Settings {
            visibility: Visibility::ZBuffer,
            ..with_numbers(1, 1)
        };
        let frame = renderer.render(&camera(), &opaque).unwrap();
        assert_alike(frame, &expected(&scene, &opaque), backend);
    }
}

#[test]
fn a_frame_is_finished_by_polling_alone_and_can_be_abandoned_at_any_point() {
    // Its lists overflow, and it is drawn in bands, so it pauses many times.
    let (gpu, scene, settings) = (cramped(), layers(30, 0.1), with_numbers(90, 70));
    let expected = expected(&scene, &settings);
    for backend in BOTH {
        let mut renderer = renderer(&gpu, backend, &scene);
        for steps in [0, 1, 3, 9, 27] {
            let mut abandoned = renderer.submit(&camera(), &settings);
            for _ in 0..steps {
                gpu.poll(wgpu::PollType::wait_indefinitely());
                abandoned.poll();
            }
        }
        let (mut pending, mut pauses) = (renderer.submit(&camera(), &settings), 0);
        while !pending.poll() {
            pauses += 1;
            std::thread::yield_now();
        }
        // OpenGL's software driver draws while it is being given the commands.
        assert!(pauses > 0 || gpu.is_opengl());
        assert_alike(pending.wait().unwrap(), &expected, backend);
    }
}

#[test]
fn a_lost_device_is_an_error() {
    let (scene, settings) = (confetti(10, 0.5, 1.0), Settings::sized(32, 32));
    let is_loss = |error: Error| matches!(&error, Error::Device(text) if text.contains("was lost"));
    for backend in BOTH {
        let gpu = open(wgpu::Limits::defaults());
        let [mut drawing, mut reading] = [(); 2].map(|()| renderer(&gpu, backend, &scene));
        reading.draw(&camera(), &settings).unwrap();
        gpu.device.destroy();

        assert!(is_loss(
            reading.read_back(&camera(), &settings).unwrap_err()
        ));
        for _ in 0..2 {
            assert!(is_loss(drawing.render(&camera(), &settings).unwrap_err()));
        }
        let options = RendererOptions::default();
        assert!(is_loss(
            Renderer::on_gpu(backend, &scene, &options, &gpu).unwrap_err()
        ));
    }
}

#[test]
fn with_no_adapter_the_error_names_the_package() {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.backends = wgpu::Backends::empty();
    let error = adapter::choose(&wgpu::Instance::new(descriptor), None, None).unwrap_err();
    assert!(matches!(&error, Error::Unavailable(text) if text.contains("mesa-vulkan-drivers")));
}

#[test]
fn an_adapter_is_chosen_by_index_or_name_and_a_wrong_choice_lists_them() {
    let label = Gpu::open(Some("0")).unwrap().describe().label;
    assert_eq!(
        Gpu::open(Some(&label.to_uppercase()))
            .unwrap()
            .describe()
            .label,
        label
    );
    for wrong in ["9", "no such card"] {
        let error = Gpu::open(Some(wrong)).err().unwrap().to_string();
        assert!(
            error.contains(wrong) && error.contains(&format!("0: {label}")),
            "{error}"
        );
    }
}
