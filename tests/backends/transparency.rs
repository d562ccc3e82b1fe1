//! The A-buffer, and holes cut by textures.

use rasterlab::{Antialiasing, Backend, Camera, Settings, Visibility};

use crate::soup::*;
use crate::tolerance::{assert_agrees, assert_colour};

on_every_backend!(
    two_thousand_layers_are_exact,
    the_order_of_the_triangles_does_not_matter,
    opaque_surfaces_hide_the_glass_behind_them,
    glass_on_no_background_keeps_its_colour,
    clear_texels_are_holes,
);

fn two_thousand_layers_are_exact(backend: Backend) {
    // So faint that the farthest layers still show, and coloured so that their order does.
    let colour = |k: u32| [0, 1, 2].map(|channel| f32::from(k * 3 / 2000 == channel));
    let mut layers: Vec<u32> = (0..2000).collect();
    fastrand::Rng::with_seed(1).shuffle(&mut layers);
    let mut soup = Soup::default();
    for k in layers {
        soup.material(paint(colour(k), 0.002));
        soup.rectangle([0.0; 2], [12.0; 2], k as f32 / 256.0);
    }
    let expected = srgb((0..2000).fold([0.0; 3], |under, k| {
        [0, 1, 2].map(|channel| 0.998 * under[channel] + 0.002 * f64::from(colour(k)[channel]))
    }));
    let frame = draw_in_pixels(backend, &soup.build(), &plain(12, 9));
    frame
        .pixels()
        .iter()
        .for_each(|&pixel| assert_colour(pixel, expected));
}

fn the_order_of_the_triangles_does_not_matter(backend: Backend) {
    let mut random = fastrand::Rng::with_seed(2);
    let mut soup = Soup::default();
    for k in 0..120 {
        let opacity = if k % 9 == 0 {
            1.0
        } else {
            0.1 + 0.5 * random.f32()
        };
        soup.material(paint([(); 3].map(|()| random.f32()), opacity));
        soup.triangle([(); 3].map(|()| [(); 3].map(|()| random.f32())));
    }
    let mut order: Vec<u32> = (0..120).collect();
    random.shuffle(&mut order);
    for antialiasing in [Antialiasing::None, Antialiasing::Msaa4] {
        let mut settings = Settings::sized(61, 47);
        settings.antialiasing = antialiasing;
        let [in_order, shuffled] = [soup.build(), soup.build_in_order(&order)]
            .map(|scene| draw(backend, &scene, &Camera::default(), &settings));
        assert!(in_order.pixels() == shuffled.pixels(), "{antialiasing}");
        assert!(count(&in_order, pixel(&in_order, 0, 0)) < 61 * 47 * 3 / 4);
    }
}

#[test]
fn cpu_orders_short_and_long_lists_of_crossing_layers_as_the_reference_does() {
    for (layers, antialiasing) in [
        (40, Antialiasing::None),
        (700, Antialiasing::None),
        (700, Antialiasing::Msaa4),
    ] {
        let mut random = fastrand::Rng::with_seed(layers);
        let mut soup = Soup::default();
        for _ in 0..layers {
            soup.material(paint([(); 3].map(|()| random.f32()), 0.2));
            let corners = [[-8.0, 0.0], [24.0, 0.0], [8.0, 24.0]];
            soup.triangle(
                corners.map(|[x, y]| [x, y, 0.0].map(|at| at + 8.0 * random.f32() - 4.0)),
            );
        }
        let mut settings = plain(16, 16);
        settings.antialiasing = antialiasing;
        let [cpu, reference] = [Backend::Cpu, Backend::Reference]
            .map(|backend| draw_in_pixels(backend, &soup.build(), &settings));
        assert_agrees(Backend::Cpu, &cpu, &reference);
    }
}

fn opaque_surfaces_hide_the_glass_behind_them(backend: Backend) {
    let mut soup = Soup::default();
    soup.material(paint([1.0, 0.0, 0.0], 0.25))
        .rectangle([0.0; 2], [8.0; 2], 2.0);
    soup.material(paint([0.0, 0.0, 1.0], 0.5))
        .rectangle([0.0; 2], [8.0; 2], 0.0);
    soup.material(paint([0.0, 1.0, 0.0], 1.0))
        .rectangle([0.0; 2], [4.0, 8.0], 1.0);
    let mut settings = plain(8, 8);
    for visibility in [Visibility::Auto, Visibility::Painter, Visibility::DepthSort] {
        settings.visibility = visibility;
        let frame = draw_in_pixels(backend, &soup.build(), &settings);
        assert_colour(pixel(&frame, 1, 4), srgb([0.25, 0.75, 0.0]));
        assert_colour(pixel(&frame, 6, 4), srgb([0.25, 0.0, 0.375]));
    }
    settings.visibility = Visibility::ZBuffer;
    assert_eq!(
        count(&draw_in_pixels(backend, &soup.build(), &settings), RED),
        64
    );
}

fn glass_on_no_background_keeps_its_colour(backend: Backend) {
    let mut soup = Soup::default();
    soup.material(paint([1.0, 0.5, 0.0], 0.2))
        .rectangle([0.0; 2], [4.0; 2], 0.0);
    let mut settings = plain(8, 4);
    settings.background = None;
    let frame = draw_in_pixels(backend, &soup.build(), &settings);
    assert_colour(pixel(&frame, 1, 1), [255, 188, 0, 51]);
    assert_eq!(pixel(&frame, 6, 1), [0; 4]);
}

fn clear_texels_are_holes(backend: Backend) {
    // One texel for each pixel: clear, faint, dense and solid columns, in front of red.
    let fence = textured(4, 4, |x, _| [255, 255, 255, [0, 51, 204, 255][x as usize]]);
    let mut by_opacity_map = paint([1.0; 3], 1.0);
    by_opacity_map.opacity_map = fence.colour_map.clone();
    for material in [fence, by_opacity_map] {
        let mut soup = Soup::of([1.0, 0.0, 0.0]);
        soup.rectangle([0.0; 2], [4.0; 2], 0.0);
        soup.material(material).rectangle([0.0; 2], [4.0; 2], 1.0);
        for (visibility, shares) in [
            (Visibility::ZBuffer, [0.0, 0.0, 1.0, 1.0]),
            (Visibility::ABuffer, [0.0, 0.2, 0.8, 1.0]),
        ] {
            let mut settings = plain(4, 4);
            settings.visibility = visibility;
            let frame = draw_in_pixels(backend, &soup.build(), &settings);
            for (x, share) in (0..).zip(shares) {
                assert_colour(pixel(&frame, x, 2), srgb([1.0, share, share]));
            }
        }
    }
}
