//! The maps and numbers of an MTL file that go beyond a colour and an opacity.

use image::{GrayImage, ImageFormat, Luma};
use rasterlab::{MapSlot, MetallicRoughness, Shading};

use crate::support::*;

/// The hut, with these statements for its wall.
fn wall(statements: &str) -> Loaded {
    let folder = hut(
        OBJ,
        format!("newmtl roof\nnewmtl wall\nKd 0.5\n{statements}\n"),
    );
    folder.write("grey.pgm", "P2 1 1 255 102\n");
    folder.write("left.ppm", "P3 1 1 255 100 128 252\n");
    folder.write("damaged.png", b"\x89PNG and no more");
    let ramp = GrayImage::from_fn(256, 4, |x, _| Luma([x as u8]));
    folder.write("ramp.png", encode(ramp, ImageFormat::Png));
    open(&folder)
}

/// Its red, a little off the middle.
fn lit(loaded: &Loaded) -> u8 {
    loaded.picture(Shading::Phong)[34 * 64 + 34][0]
}

#[test]
fn pm_or_pr_makes_a_material_metallic_roughness() {
    let model = |statements| {
        wall(statements)
            .has_no_warnings()
            .material(0)
            .metallic_roughness
    };
    assert_eq!(model("Ns 20"), None);
    assert_eq!(
        model("Pm 0.25\nPr 7"),
        Some(MetallicRoughness::new(0.25, 1.0))
    );
    assert_eq!(model("Pr 0.5"), Some(MetallicRoughness::new(0.0, 0.5)));
    assert!(model("Pm 1\nNs 900").unwrap().roughness < model("Pm 1\nNs 9").unwrap().roughness);
    let mapped = wall("map_Pm grey.pgm\nmap_Pr grey.pgm");
    assert_eq!(lit(&mapped), lit(&wall("Pm 0.4\nPr 0.4")));
}

#[test]
fn map_ks_multiplies_ks() {
    // 102 is 0.133 in linear light.
    let mapped = lit(&wall("Ks 1\nNs 1\nmap_Ks grey.pgm"));
    assert_eq!(mapped, lit(&wall("Ks 0.133\nNs 1")));
    assert_ne!(mapped, lit(&wall("Ks 1\nNs 1")));
}

#[test]
fn a_bump_map_is_a_normal_map_or_if_grey_a_height() {
    // The light is on the left, which is the way that both maps tilt the wall.
    let (flat, tilted) = (lit(&wall("")), lit(&wall("norm left.ppm")));
    assert!(tilted > flat);
    for keyword in ["bump", "map_Bump"] {
        assert_eq!(lit(&wall(&format!("{keyword} left.ppm"))), tilted);
        assert_eq!(lit(&wall(&format!("{keyword} -bm 0 left.ppm"))), flat);
        assert!(lit(&wall(&format!("{keyword} -bm 20 ramp.png"))) > flat);
        assert!(lit(&wall(&format!("{keyword} -bm -20 ramp.png"))) < flat);
    }
}

#[test]
fn one_image_is_one_texture_in_all_its_slots() {
    let loaded = wall("map_Pm ramp.png\nmap_Pr ./ramp.png");
    let texture = |slot| &loaded.material(0).map(slot).unwrap().texture;
    assert_eq!(texture(MapSlot::Metallic), texture(MapSlot::Roughness));
}

#[test]
fn a_broken_map_gives_a_warning_and_the_picture_without_it() {
    let without = wall("").picture(Shading::Phong);
    for keyword in ["norm", "bump", "map_Ke", "map_Ks", "map_Pm", "map_Pr"] {
        for name in ["damaged.png", "absent.png"] {
            let loaded = wall(&format!("{keyword} {name}"));
            let picture = loaded.warns("hut.mtl:4", name).picture(Shading::Phong);
            assert!(picture == without, "{keyword} {name}");
        }
    }
}
