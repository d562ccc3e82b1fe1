//! Materials, textures and vertex colours.

use image::{Rgba, RgbaImage};
use rasterlab::{MapSlot, Shading, TextureFilter, Wrap};
use serde_json::{Value, json};

use super::*;
use crate::support::{BACKGROUND, BRICKS, WHITE, encode};

fn untextured() -> Gltf {
    Gltf::square().with(&format!("{PBR}/baseColorTexture"), Value::Null)
}

#[test]
fn a_primitive_with_no_material_is_white_and_one_sided() {
    let loaded = Gltf::square()
        .with(&format!("{PRIMITIVE}/material"), Value::Null)
        .load();
    assert_eq!(
        (loaded.quarters(), loaded.material(0).one_sided),
        ([WHITE; 4], true)
    );
}

#[test]
fn vertex_colours_are_linear() {
    assert_eq!(
        untextured()
            .with_attribute("COLOR_0", &[[0.5, 0.0, 1.0]; 4])
            .load()
            .colour_at(0.0, 0.0),
        [188, 0, 255]
    );
}

#[test]
fn the_alpha_mode_decides_what_alpha_does() {
    let faint = RgbaImage::from_pixel(1, 1, Rgba([255, 255, 255, 100]));
    let file = Gltf::square().with_image(&encode(faint, ImageFormat::Png));
    let colour = |mode: &str, cutoff: Value| {
        let file = file.clone().with("materials/0/alphaMode", mode);
        file.with("materials/0/alphaCutoff", cutoff)
            .load()
            .colour_at(0.3, 0.0)
    };
    assert_eq!(colour("OPAQUE", 0.9.into()), WHITE);
    assert_eq!(colour("MASK", Value::Null), BACKGROUND);
    assert_eq!(colour("MASK", 0.3.into()), WHITE);
    // 100/255 of white, in linear light.
    assert_eq!(colour("BLEND", Value::Null)[1], 168);
}

#[test]
fn the_alpha_of_vertex_colours_counts() {
    let fading = [0.0, 1.0, 1.0, 0.0].map(|alpha| [1.0, 1.0, 1.0, alpha]);
    let masked = |file: Gltf| {
        file.with_attribute("COLOR_0", &fading)
            .with("materials/0/alphaMode", "MASK")
            .load()
    };
    assert_eq!(
        masked(untextured()).has_no_warnings().quarters(),
        [BACKGROUND, WHITE, BACKGROUND, WHITE]
    );
    masked(Gltf::square()).warns("m.glb", "averaged");
}

#[test]
fn a_sampler_sets_wrapping_and_filtering() {
    let file = Gltf::square().with("textures/0/sampler", 0);
    let loaded = file
        .with(
            "samplers/0",
            json!({"wrapS": 33648, "wrapT": 33071, "magFilter": 9728}),
        )
        .load();
    let map = loaded.material(0).colour_map.as_ref().unwrap();
    assert_eq!(
        (map.wrap, map.filter),
        ([Wrap::Mirror, Wrap::Clamp], TextureFilter::Nearest)
    );
}

#[test]
fn a_texture_has_its_own_uv_set_and_transform() {
    let ([a, b, c, d], texture) = (BRICKS, format!("{PBR}/baseColorTexture"));
    let file = Gltf::square().with_attribute("TEXCOORD_1", &[[0.75, 0.25]; 4]);
    assert_eq!(
        file.clone()
            .with(&format!("{texture}/texCoord"), 1)
            .load()
            .quarters(),
        [b; 4]
    );
    let transformed = |transform: Value| {
        file.clone()
            .with(
                &format!("{texture}/extensions/KHR_texture_transform"),
                transform,
            )
            .load()
            .quarters()
    };
    assert_eq!(transformed(json!({"offset": [0.5, 0]})), [b, a, d, c]);
    assert_eq!(
        transformed(json!({"scale": [0.5, 0.5], "offset": [0, 0.5]})),
        [c; 4]
    );
    assert_eq!(
        transformed(json!({"rotation": std::f64::consts::FRAC_PI_2})),
        [c, a, d, b]
    );
    assert_eq!(
        transformed(json!({"texCoord": 1, "offset": [0, 0.5]})),
        [d; 4]
    );
}

#[test]
fn smoother_surfaces_have_brighter_and_tighter_highlights_in_the_colour_of_their_metal() {
    let material = |metallic: f64, roughness: f64| {
        let pbr = json!({"baseColorFactor": [1, 0.5, 0, 1], "metallicFactor": metallic, "roughnessFactor": roughness});
        Gltf::square().with(PBR, pbr).load().material(0).clone()
    };
    let (matt, satin, gloss, gold) = (
        material(0.0, 1.0),
        material(0.0, 0.5),
        material(0.0, 0.2),
        material(1.0, 0.2),
    );
    assert_eq!((matt.diffuse, matt.specular), ([1.0, 0.5, 0.0], [0.0; 3]));
    assert!(
        satin.specular[0] > 0.0
            && gloss.specular[0] > satin.specular[0]
            && gloss.shininess > satin.shininess
    );
    assert_eq!(gloss.specular, [gloss.specular[0]; 3]);
    assert_eq!(
        gold.specular,
        [1.0, 0.5, 0.0].map(|share| share * gold.specular[0])
    );
}

#[test]
fn the_material_extensions_are_read() {
    let with = |name: &str, value: Value| {
        let file = untextured().with("materials/0/emissiveFactor", json!([0.125, 0, 0]));
        file.with(
            &format!("materials/0/extensions/KHR_materials_{name}"),
            value,
        )
        .load()
    };
    assert!(with("unlit", json!({})).material(0).unlit);
    assert_eq!(
        with("emissive_strength", json!({"emissiveStrength": 4}))
            .material(0)
            .emissive,
        [0.5, 0.0, 0.0]
    );
    assert_eq!(
        with(
            "pbrSpecularGlossiness",
            json!({"diffuseTexture": {"index": 0}, "specularFactor": [0, 0, 0]})
        )
        .quarters(),
        BRICKS
    );
    let gold = with(
        "pbrSpecularGlossiness",
        json!({"diffuseFactor": [0, 0, 0, 1], "specularFactor": [1, 0.75, 0.25]}),
    );
    assert_near(&[gold.material(0).diffuse], &[[1.0, 0.75, 0.25]]);
}

#[test]
fn each_map_fills_its_slot_and_an_image_is_decoded_once_for_each_encoding() {
    let file = Gltf::square()
        .with("materials/0/emissiveFactor", json!([1, 1, 1]))
        .with("materials/0/emissiveTexture/index", 0)
        .with("materials/0/normalTexture", json!({"index": 0, "scale": 2}))
        .with(
            "materials/0/occlusionTexture",
            json!({"index": 0, "strength": 0.5}),
        )
        .with(&format!("{PBR}/metallicRoughnessTexture/index"), 0);
    let loaded = file.load();
    let map = |slot| loaded.has_no_warnings().material(0).map(slot).unwrap();
    assert_eq!(map(MapSlot::Colour).texture, map(MapSlot::Emission).texture);
    for slot in [MapSlot::Occlusion, MapSlot::Roughness, MapSlot::Metallic] {
        assert_eq!(map(slot).texture, map(MapSlot::Normal).texture);
    }
    assert_eq!(
        [MapSlot::Normal, MapSlot::Occlusion].map(|slot| map(slot).strength),
        [2.0, 0.5]
    );
}

#[test]
fn a_file_s_own_tangents_are_used_and_useless_ones_are_not() {
    let tilted = RgbaImage::from_pixel(1, 1, Rgba([70, 170, 230, 255]));
    let file = (untextured().with_image(&encode(tilted, ImageFormat::Png)))
        .with_attribute("NORMAL", &[[0.0, 0.0, 1.0]; 4])
        .with(&format!("{PBR}/metallicFactor"), 0)
        .with("materials/0/normalTexture/index", 0);
    let lit = |file: Gltf| file.load().picture(Shading::Phong)[34 * 64 + 34][0];
    let with = |tangent: [f32; 4]| lit(file.clone().with_attribute("TANGENT", &[tangent; 4]));
    // The texel leans left and up, toward the light.
    let (computed, flat) = (
        lit(file.clone()),
        lit(file.clone().with("materials/0/normalTexture", Value::Null)),
    );
    assert_eq!(with([1.0, 0.0, 0.0, 1.0]), computed);
    assert!(with([1.0, 0.0, 0.0, -1.0]) < computed - 10);
    assert!(with([-1.0, 0.0, 0.0, 1.0]) < flat - 10);
    for useless in [[0.0, 0.0, 0.0, 1.0], [0.0, 0.0, 1.0, 1.0], [f32::NAN; 4]] {
        assert!([computed, flat].contains(&with(useless)), "{useless:?}");
    }
}

#[test]
fn a_damaged_map_gives_a_warning_and_the_picture_without_it() {
    let damaged = untextured().with_image(b"\x89PNG and no more");
    let without = damaged.load().has_no_warnings().picture(Shading::Phong);
    let glowing = damaged
        .clone()
        .with("materials/0/emissiveFactor", json!([1, 1, 1]));
    for (file, map) in [
        (&damaged, "pbrMetallicRoughness/baseColorTexture"),
        (&damaged, "pbrMetallicRoughness/metallicRoughnessTexture"),
        (&damaged, "normalTexture"),
        (&damaged, "occlusionTexture"),
        (&glowing, "emissiveTexture"),
    ] {
        let loaded = file
            .clone()
            .with(&format!("materials/0/{map}/index"), 0)
            .load();
        loaded.warns("m.glb", "the image 0 is left out");
        assert!(loaded.picture(Shading::Phong) == without, "{map}");
    }
}
