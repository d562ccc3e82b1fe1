//! Metallic-roughness materials and maps, each against another route to the same picture.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use rasterlab::{
    Backend, Environment, Light, LightSource, MapSlot, Material, Mesh, MetallicRoughness, Scene,
    Settings, Shading, Texture, TextureFilter, TextureMap,
};

use crate::soup::*;
use crate::tolerance::{assert_alike, assert_colour};

/// From a place on a sheet to its UVs.
type UvLayout = fn(DVec2) -> DVec2;

on_every_backend!(
    the_reflection_model_is_gltf_s,
    a_map_multiplies_its_number,
    a_normal_map_looks_like_the_same_bumps_as_geometry,
    useless_uvs_and_texels_leave_a_surface_lit,
    the_settings_can_choose_every_texture_s_filter,
);

/// A flat patch of surface, seen along z.
#[derive(Clone, Copy, Debug)]
pub struct Swatch {
    pub normal: DVec3,
    pub base: DVec3,
    pub metallic: f64,
    pub roughness: f64,
}

impl Swatch {
    pub fn by_lot(random: &mut fastrand::Rng, roughnesses: [f64; 2]) -> Self {
        let mut three = || DVec3::new(random.f64(), random.f64(), random.f64());
        let (tilt, base, numbers) = (three() - DVec3::new(0.5, 0.5, -0.1), three(), three());
        Self {
            normal: tilt.normalize(),
            base,
            metallic: (2.0 * numbers.x - 0.5).clamp(0.0, 1.0),
            roughness: roughnesses[0] + (roughnesses[1] - roughnesses[0]) * numbers.y,
        }
    }

    /// The BRDF for light from `l`, term by term as appendix B of glTF 2.0 has it.
    pub fn brdf(&self, l: DVec3) -> DVec3 {
        let (n, v) = (self.normal, DVec3::Z);
        let (h, a2) = ((l + v).normalize(), self.roughness.powi(4));
        let d = a2 / (PI * (n.dot(h).powi(2) * (a2 - 1.0) + 1.0).powi(2));
        let lambda = |w: DVec3| ((1.0 + a2 * (n.dot(w).powi(-2) - 1.0)).sqrt() - 1.0) / 2.0;
        let g = 1.0 / (1.0 + lambda(l) + lambda(v));
        let specular = d * g / (4.0 * n.dot(l) * n.dot(v));
        let fresnel = |f0: DVec3| f0 + (1.0 - f0) * (1.0 - v.dot(h)).powi(5);
        let varnish = fresnel(DVec3::splat(0.04));
        let dielectric = (1.0 - varnish) * self.base / PI + varnish * specular;
        dielectric.lerp(fresnel(self.base) * specular, self.metallic)
    }

    /// A row of them for [`pixel_camera`], each on one pixel.
    pub fn row(swatches: &[Self]) -> Scene {
        let (mut positions, mut normals, mut materials) = (vec![], vec![], vec![]);
        for (swatch, x) in swatches.iter().zip(0u16..) {
            let x = f32::from(x);
            positions.extend([[x, 0.0, 0.0], [x + 1.0, 0.0, 0.0], [x + 0.5, 2.0, 0.0]]);
            normals.extend([swatch.normal.as_vec3().to_array(); 3]);
            let numbers = [swatch.metallic, swatch.roughness].map(|number| number as f32);
            materials.push(modelled(swatch.base.as_vec3().into(), numbers));
        }
        let numbers = Vec::from_iter(0..swatches.len() as u32);
        let triangles = Vec::from_iter(numbers.iter().map(|t| [0, 1, 2].map(|k| 3 * t + k)));
        let mesh = Mesh::new(&positions, &triangles).normals(&normals);
        mesh.materials(&materials, &numbers).build().unwrap()
    }
}

pub fn modelled(base: [f32; 3], [metallic, roughness]: [f32; 2]) -> Material {
    let mut material = paint(base, 1.0);
    material.metallic_roughness = Some(MetallicRoughness::new(metallic, roughness));
    material
}

/// `texel` is given u and v.
pub fn map_of(side: u32, texel: impl Fn(DVec2) -> DVec3) -> TextureMap {
    let bytes = (0..side * side).flat_map(|k| {
        let place = DVec2::new((k % side).into(), (side - 1 - k / side).into());
        let bytes = (texel((place + 0.5) / f64::from(side)) * 255.0).round();
        bytes.extend(255.0).to_array().map(|byte| byte as u8)
    });
    let texture = Texture::from_rgba(side, side, &Vec::from_iter(bytes));
    texture.unwrap().into()
}

fn the_reflection_model_is_gltf_s(backend: Backend) {
    let mut random = fastrand::Rng::with_seed(5);
    let swatches = Vec::from_iter((0..200).map(|_| Swatch::by_lot(&mut random, [0.1, 1.0])));
    let lights = [DVec3::new(0.2, 0.3, 1.0), DVec3::new(-1.0, 0.2, -0.5)];
    let mut settings = Settings::sized(200, 1);
    settings.lights = Vec::from(lights.map(|l| Light::new(LightSource::Direction(l.into()))));
    let frame = draw_in_pixels(backend, &Swatch::row(&swatches), &settings);

    for (swatch, &found) in swatches.iter().zip(frame.pixels()) {
        let facing = lights.map(DVec3::normalize).into_iter();
        let direct = (facing.filter(|&l| swatch.normal.dot(l) > 0.0))
            .map(|l| PI * swatch.brdf(l) * 0.85 * swatch.normal.dot(l));
        let light = 0.15 * swatch.base + direct.sum::<DVec3>();
        assert_colour(found, srgb(light.into()));
    }
}

fn a_map_multiplies_its_number(backend: Backend) {
    let flat = |bytes: DVec3| Some(map_of(2, |_| bytes / 255.0));
    // 188 is a half in sRGB, and 51 a fifth as a plain number.
    let (colour, numbers) = (
        flat([188.0, 255.0, 0.0].into()),
        flat([51.0, 102.0, 204.0].into()),
    );
    let mut phong = paint([0.3; 3], 1.0);
    (phong.specular, phong.emissive) = ([0.2; 3], [0.1; 3]);
    let mut pairs = [phong, modelled([0.8, 0.5, 0.2], [0.5, 0.9])].map(|one| [one.clone(), one]);

    let [[mapped, plain], [mapped_metal, plain_metal]] = &mut pairs;
    mapped.set_map(MapSlot::Emission, colour.clone());
    mapped.set_map(MapSlot::Specular, colour);
    (plain.specular, plain.emissive) = ([0.1006, 0.2, 0.0], [0.0503, 0.1, 0.0]);
    for slot in [MapSlot::Occlusion, MapSlot::Roughness, MapSlot::Metallic] {
        mapped_metal.set_map(slot, numbers.clone());
    }
    plain_metal.metallic_roughness = Some(MetallicRoughness::new(0.5 * 0.8, 0.9 * 0.4));

    let lit = |material: &Material, ambient: f32| {
        let mut settings = Settings::sized(4, 4);
        (settings.environment, settings.ambient) = (Environment::None, ambient);
        settings.lights = vec![Light::new(LightSource::Direction([0.2, 0.1, 1.0]))];
        settings.lights[0].intensity = 0.1;
        let mut soup = Soup::default();
        soup.material(material.clone())
            .rectangle([0.0; 2], [4.0; 2], 0.0);
        pixel(&draw_in_pixels(backend, &soup.build(), &settings), 1, 1)
    };
    assert_colour(lit(mapped, 0.5), lit(plain, 0.5));
    assert_colour(lit(mapped_metal, 0.5), lit(plain_metal, 0.1));
}

/// A square from -1 to 1 on a grid. `vertex` gives the height and the UVs at a place.
fn sheet(material: Material, cells: u32, vertex: impl Fn(DVec2) -> (f64, DVec2)) -> Scene {
    let (side, mut positions, mut uvs) = (cells + 1, vec![], vec![]);
    for k in 0..side * side {
        let place = DVec2::new((k % side).into(), (k / side).into()) * 2.0 / f64::from(cells) - 1.0;
        let (height, uv) = vertex(place);
        positions.push(place.extend(height).as_vec3().to_array());
        uvs.push(uv.as_vec2().to_array());
    }
    let corners = (0..cells * cells).map(|k| k / cells * side + k % cells);
    let triangles = corners.flat_map(|a| [[a, a + 1, a + side + 1], [a, a + side + 1, a + side]]);
    let triangles = Vec::from_iter(triangles);
    let mesh = Mesh::new(&positions, &triangles).uvs(&uvs);
    mesh.materials(&[material], &[]).build().unwrap()
}

/// Settings for [`pixel_camera`] under which a [`sheet`] more than fills the picture.
fn over_a_sheet() -> Settings {
    let mut settings = Settings::sized(64, 64);
    (settings.transform.scale, settings.transform.translate) = ([34.0; 3], [32.0, 32.0, 0.0]);
    settings.lights = vec![Light::new(LightSource::Direction([0.6, 0.4, 1.0]))];
    settings
}

fn a_normal_map_looks_like_the_same_bumps_as_geometry(backend: Backend) {
    let height = |uv: DVec2| 0.07 * (2.0 * PI * uv.x).cos() * (2.0 * PI * uv.y + 1.0).sin();
    let normal = |uv: DVec2| {
        let slope = |step: DVec2| (height(uv + step * 1e-6) - height(uv)) / 1e-6;
        DVec3::new(-slope(DVec2::X), -slope(DVec2::Y), 1.0).normalize()
    };
    let plain = modelled([0.6, 0.4, 0.2], [0.0, 0.7]);
    let mut mapped = plain.clone();
    mapped.set_map(
        MapSlot::Normal,
        Some(map_of(128, |uv| normal(uv) / 2.0 + 0.5)),
    );

    let layouts: [(&str, UvLayout); 3] = [
        ("upright", |place| place),
        ("turned", |place| place.perp()),
        ("mirrored at a seam", |place| place.with_x(place.x.abs())),
    ];
    for (layout, uv) in layouts {
        let bumpy = sheet(plain.clone(), 96, |place| (height(uv(place)), uv(place)));
        let flat = sheet(mapped.clone(), 2, |place| (0.0, uv(place)));
        let mut poses = [(); 3].map(|()| over_a_sheet());
        poses[1].transform.scale[0] *= -1.0;
        poses[2].transform.rotate = [0.0, 180.0, 0.0];
        for (pose, settings) in poses.iter().enumerate() {
            let expected = draw_in_pixels(Backend::Reference, &bumpy, settings);
            let reds = || expected.pixels().iter().map(|pixel| pixel[0]);
            assert!(reds().max().unwrap() - reds().min().unwrap() > 30);
            let frame = draw_in_pixels(backend, &flat, settings);
            assert_alike(&frame, &expected, &format!("{layout}, in pose {pose}"));
        }
    }
}

fn useless_uvs_and_texels_leave_a_surface_lit(backend: Backend) {
    let (plain, settings) = (modelled([0.6; 3], [0.0, 0.7]), over_a_sheet());
    let bare = sheet(plain.clone(), 2, |place| (0.0, place));
    let expected = draw_in_pixels(backend, &bare, &settings);
    let cases: [(&str, DVec3, UvLayout); 5] = [
        ("one point", [0.9, 0.2, 0.7].into(), |_| DVec2::splat(0.3)),
        ("a line", [0.9, 0.2, 0.7].into(), |at| DVec2::splat(at.x)),
        ("huge", [0.5, 0.5, 1.0].into(), |at| at * 1e30),
        ("tiny", [0.5, 0.5, 1.0].into(), |at| at * 1e-30),
        ("inward", [0.5, 0.5, 0.0].into(), |_| DVec2::ZERO),
    ];
    for (case, texel, uv) in cases {
        let mut mapped = plain.clone();
        mapped.set_map(MapSlot::Normal, Some(map_of(4, |_| texel)));
        let scene = sheet(mapped, 2, |place| (0.0, uv(place)));
        assert_alike(&draw_in_pixels(backend, &scene, &settings), &expected, case);
    }
}

fn the_settings_can_choose_every_texture_s_filter(backend: Backend) {
    let scene = |filter: TextureFilter| {
        let mut material = textured(32, 4, |x, y| [(x * 90) as u8, (y * 80) as u8, 0, 255]);
        material.colour_map.as_mut().unwrap().filter = filter;
        let mut soup = Soup::default();
        soup.material(material).rectangle([0.0; 2], [11.0; 2], 0.0);
        soup.build()
    };
    let mut settings = plain(11, 11);
    let own = |&filter: &TextureFilter| draw_in_pixels(backend, &scene(filter), &settings);
    let expected = Vec::from_iter(TextureFilter::ALL.iter().map(own));
    for (k, &filter) in TextureFilter::ALL.iter().enumerate() {
        let other = (k + 1) % expected.len();
        settings.texture_filter = Some(filter);
        let frame = draw_in_pixels(backend, &scene(TextureFilter::ALL[other]), &settings);
        assert_eq!(frame.pixels(), expected[k].pixels(), "{filter}");
        assert_ne!(frame.pixels(), expected[other].pixels(), "{filter}");
    }
}

#[test]
fn gouraud_and_flat_shading_use_the_nearest_phong_material() {
    let gold = sheet(modelled([1.0, 0.7, 0.3], [1.0, 0.6]), 2, |at| (0.0, at));
    let mut nearest = gold.materials()[0].clone();
    nearest.metallic_roughness = None;
    assert!(nearest.specular[0] > nearest.specular[2]);
    let (nearest, mut settings) = (sheet(nearest, 2, |at| (0.0, at)), over_a_sheet());
    for shading in [Shading::Gouraud, Shading::Flat, Shading::Phong] {
        settings.shading = shading;
        let [a, b] = [&gold, &nearest].map(|one| draw_in_pixels(Backend::Cpu, one, &settings));
        assert_eq!(a.pixels() == b.pixels(), shading != Shading::Phong);
    }
}
