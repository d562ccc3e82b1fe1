//! The values in a material library.

use rasterlab::{Material, Shading};

use crate::support::*;

/// A square whose material has these lines, from line 2.
fn square_of(lines: &str) -> Loaded {
    let obj = format!("mtllib hut.mtl\n{SQUARE}usemtl paint\nf 1 2 3 4\n");
    open(&hut(obj, format!("newmtl paint\n{lines}\n")))
}

#[track_caller]
fn material(lines: &str) -> Material {
    square_of(lines).has_no_warnings().material(0).clone()
}

#[test]
fn every_value_is_read() {
    let paint = material("Ka .1 .2 .3\nKd .4 .5 .6\nKs .7 .8 .9\nKe 1 2 3\nNs 96\nd 0.5\nillum 2");
    assert_eq!(
        [paint.ambient, paint.diffuse, paint.specular, paint.emissive],
        [
            [0.1, 0.2, 0.3],
            [0.4, 0.5, 0.6],
            [0.7, 0.8, 0.9],
            [1.0, 2.0, 3.0]
        ]
    );
    assert_eq!((paint.shininess, paint.opacity), (96.0, 0.5));
}

#[test]
fn one_number_is_a_grey() {
    let paint = material("Kd 0.25\nKs 0,5");
    assert_eq!([paint.diffuse, paint.specular], [[0.25; 3], [0.5; 3]]);
}

#[test]
fn no_highlight_without_ks_or_with_illum_below_2() {
    for lines in ["Kd 1", "Ks 1\nillum 1", "illum 0\nKs 1"] {
        assert_eq!(material(lines).specular, [0.0; 3]);
    }
}

#[test]
fn black_or_absent_kd_does_not_hide_a_texture() {
    assert_eq!(material("map_Kd bricks.png").diffuse, [1.0; 3]);
    assert_eq!(material("map_Kd bricks.png\nKd 0 0 0").diffuse, [1.0; 3]);
    assert_eq!(
        material("map_Kd bricks.png\nKd 0 0.5 0").diffuse,
        [0.0, 0.5, 0.0]
    );
    assert_eq!(material("map_Kd\nKd 0 0 0").diffuse, [0.0; 3]);
}

#[test]
fn d_wins_over_tr() {
    let cases = [
        ("d 0.25\nTr 0.5", 0.25),
        ("Tr 0.5\nd 1", 1.0),
        ("d -halo 0.25", 0.25),
        ("Tr 0.25", 0.75),
        ("Tr 0", 1.0),
        ("Tr 1", 1.0),
        ("d 100", 1.0),
    ];
    for (lines, opacity) in cases {
        assert_eq!(material(lines).opacity, opacity, "{lines}");
    }
}

#[test]
fn d_0_is_opaque_with_a_warning() {
    let loaded = square_of("Kd 1\nd 0.000");
    assert_eq!(
        loaded.warns("hut.mtl:3", "'paint'").material(0).opacity,
        1.0
    );
}

#[test]
fn a_bad_line_costs_only_itself() {
    for line in [
        "Ks 0.5 0.5",
        "Ks",
        "Ks nan 0 0",
        "Kd spectral sun.rfl",
        "Ns high",
        "d 1e99",
        "0.5 0.5",
    ] {
        let loaded = square_of(&format!("Kd 1 0 0\n{line}\nKe 0 1 0"));
        let paint = loaded.warns("hut.mtl:3", line).material(0);
        assert_eq!(
            [paint.diffuse, paint.specular, paint.emissive],
            [[1.0, 0.0, 0.0], [0.0; 3], [0.0, 1.0, 0.0]]
        );
    }
    open(&hut(OBJ, format!("Kd 1 0 0\n{MTL}")))
        .warns("hut.mtl:1", "Kd")
        .is_the_hut();
}

#[test]
fn other_renderers_keywords_are_passed_over() {
    assert_hut(&hut(
        OBJ,
        format!("{MTL}Ni 1.5\nTf 1\nPc 0.5\ndisp -bm 2 gone.png\nmap_Ks\n"),
    ));
}

#[test]
fn no_name_or_an_unknown_one_is_the_default_material() {
    let with = |line| open(&hut(edit(OBJ, "usemtl roof", line), MTL));
    for line in ["usemtl", "usemtl (null)"] {
        assert_eq!(
            with(line).has_no_warnings().material(1),
            &Material::default()
        );
    }
    let unknown = with("usemtl slate");
    assert_eq!(
        unknown.warns("hut.obj:14", "'slate'").material(1).diffuse,
        [0.6; 3]
    );
}

#[test]
fn a_material_outlasts_groups_and_can_be_used_again() {
    let obj = edit(
        OBJ,
        "usemtl wall\n",
        "usemtl roof\nusemtl wall\no hut\ng front\n",
    );
    assert_hut(&hut(&obj, MTL));
    let again = open(&hut(obj + "usemtl wall\nf 1 2 5\n", MTL));
    assert_eq!(again.model.scene.materials().len(), 2);
}

#[test]
fn the_first_definition_of_a_name_stands() {
    assert_hut(&hut(OBJ, format!("{MTL}newmtl roof\nKd 1 0 0\n")));
}

#[test]
fn a_library_that_is_something_else_is_named_as_such() {
    let loaded = open(&hut(OBJ, "<!DOCTYPE html>\n<title>Not found</title>\n"));
    loaded.warns("hut.obj:1", "it is an HTML page");
}

#[test]
fn ns_0_has_no_highlight() {
    let roof = |more: &str| {
        open(&hut(OBJ, format!("{MTL}Ks 1 1 1\n{more}\n")))
            .material(1)
            .specular
    };
    assert_eq!([roof("Ns 0"), roof("Ns 0.5")], [[0.0; 3], [1.0; 3]]);
}

#[test]
fn colours_that_are_plainly_bytes() {
    let loaded = open(&hut(
        OBJ,
        edit(MTL, "Kd 0.0 0.0 1.0", "Kd 0 0 255\nKs 51 51 51\nKa 5.1 0 0"),
    ));
    loaded.has_no_warnings().is_the_hut();
    assert_eq!(loaded.material(1).specular, [0.2; 3]);
    assert!((loaded.material(1).ambient[0] - 0.02).abs() < 1e-6);
    let bright = open(&hut(OBJ, format!("{MTL}Kd 1.5 0 0\nKe 40 40 40\n")));
    assert_eq!(
        [
            bright.material(1).diffuse[0],
            bright.material(1).emissive[0]
        ],
        [1.5, 40.0]
    );
}

#[test]
fn map_ka_serves_where_there_is_no_map_kd() {
    assert_hut(&hut(OBJ, edit(MTL, "Kd 1.0 1.0 1.0\nmap_Kd", "map_Ka")));
    assert_hut(&hut(
        OBJ,
        edit(MTL, "bricks.png", "bricks.png\nmap_Ka gone.png"),
    ));
}

#[test]
fn map_ke_multiplies_ke() {
    let folder = hut(OBJ, format!("{MTL}Ke 1 0.5 1\nmap_Ke glow.ppm\n"));
    assert_eq!(
        open(&folder)
            .warns("hut.mtl:7", "glow.ppm")
            .material(1)
            .emissive,
        [0.0; 3]
    );
    folder.write("glow.ppm", "P3 1 1 255 0 255 0\n");
    let plain = open(&hut(OBJ, format!("{MTL}Ke 0 0.5 0\n")));
    assert!(open(&folder).picture(Shading::Phong) == plain.picture(Shading::Phong));
}

#[test]
fn a_library_with_no_usemtl() {
    let obj = edit(&edit(OBJ, "usemtl wall\n", ""), "usemtl roof\n", "");
    let only_wall = &MTL[..MTL.find("newmtl roof").unwrap()];
    assert_eq!(
        open(&hut(&obj, only_wall)).has_no_warnings().quarters(),
        BRICKS
    );
    open(&hut(&obj, MTL)).warns("hut.obj:1", "one of the 2 materials");
    let none = open(&hut(format!("usemtl None\n{obj}"), only_wall));
    assert_eq!(none.has_no_warnings().material(0).diffuse, [0.6; 3]);
}
