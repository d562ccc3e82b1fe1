//! PLY files. They are all named `hut.obj`, since only the contents count.

use rasterlab::Shading;

use crate::sources::gzip;
use crate::support::*;

pub const ENCODINGS: [&str; 3] = ["ascii", "binary_little_endian", "binary_big_endian"];

/// A table's name, its properties and its rows, as in `("edge", "int a, int b", "0 1, 1 2")`.
type Table<'a> = (&'a str, &'a str, &'a str);

const CORNERS: Table = (
    "vertex",
    "float x, float y, float z",
    "-1 -1 0, 1 -1 0, 1 1 0, -1 1 0",
);
const QUAD: Table = ("face", "list uchar int vertex_indices", "4 0 1 2 3");

fn ply(encoding: &str, comments: &str, tables: &[Table]) -> Vec<u8> {
    let (mut header, mut body) = (
        format!("ply\nformat {encoding} 1.0\n{comments}"),
        Vec::new(),
    );
    for (name, properties, rows) in tables {
        header += &format!("element {name} {}\n", rows.split(", ").count());
        header.extend(
            properties
                .split(", ")
                .map(|property| format!("property {property}\n")),
        );
        for row in rows.split(", ") {
            match encoding {
                "ascii" => body.extend(format!("{row}\n").bytes()),
                _ => body.extend(packed(properties, row, encoding.contains("big"))),
            }
        }
    }
    [(header + "end_header\n").into_bytes(), body].concat()
}

fn packed(properties: &str, row: &str, is_big_endian: bool) -> Vec<u8> {
    let (mut values, mut bytes) = (
        row.split(' ').map(|word| word.parse::<f64>().unwrap()),
        Vec::new(),
    );
    let mut put = |kind: &str| {
        let value = values.next().unwrap();
        let whole = (value as i64).to_le_bytes();
        let mut value_bytes = match kind {
            "float" | "float32" => (value as f32).to_le_bytes().to_vec(),
            "double" => value.to_le_bytes().to_vec(),
            "char" | "uchar" | "uint8" => whole[..1].to_vec(),
            "short" | "ushort" => whole[..2].to_vec(),
            _ => whole[..4].to_vec(),
        };
        if is_big_endian {
            value_bytes.reverse();
        }
        bytes.extend(value_bytes);
        value as usize
    };
    for property in properties.split(", ") {
        match property.split(' ').collect::<Vec<_>>()[..] {
            ["list", length, item, _] => (0..put(length)).for_each(|_| _ = put(item)),
            ref words => _ = put(words[0]),
        }
    }
    bytes
}

/// A file with something of everything.
pub fn every_table(encoding: &str) -> Vec<u8> {
    let vertices = (
        "vertex",
        "float x, short y, double z, uchar red, uchar green, uchar blue, uchar alpha",
        "0 0 0 1 2 3 4, 1 0 0 5 6 7 8, 0 1 0 9 9 9 9, 1 1 1 0 0 0 255",
    );
    let face = (
        "face",
        "list uchar int vertex_index, list uchar float texcoord, int texnumber",
        "3 0 1 2 6 0 0 1 0 0 1 0",
    );
    let strips = ("tristrips", "list int int vertex_indices", "4 0 1 2 3");
    let edge = ("edge", "int vertex1, int vertex2", "0 3");
    ply(
        encoding,
        "comment TextureFile bricks.png\n",
        &[vertices, face, strips, edge],
    )
}

#[track_caller]
fn assert_same(comments: &str, tables: &[Table], obj: &str) {
    let twin = open(&hut(obj, MTL));
    for encoding in ENCODINGS {
        let loaded = open(&hut(ply(encoding, comments, tables), ""));
        assert_eq!(
            loaded.has_no_warnings().counts(),
            twin.counts(),
            "{encoding}"
        );
        assert!(loaded.looks_like(&twin), "{encoding}");
    }
}

#[test]
fn tables_and_columns_in_any_order_and_of_any_type() {
    let vertices = (
        "vertex",
        "uint8 flags, char y, list short double junk, double z, short x",
        "10 -1 0 0 -1, 0 -1 2 7 7 0 1, 0 1 0 0 1, 0 1 1 7 0 -1",
    );
    let face = (
        "face",
        "float32 quality, list uint8 ushort vertex_index",
        "0.5 4 0 1 2 3",
    );
    let camera = ("camera", "float x, float y, float z", "9 9 9");
    let square = format!("{SQUARE}f 1 2 3 4\n");
    assert_same("", &[vertices, face], &square);
    assert_same("made by hand\n", &[face, camera, vertices], &square);
}

#[test]
fn a_header_may_end_its_lines_in_any_way() {
    // The body's first byte is a line feed.
    let vertices = (
        "vertex",
        "uchar flags, float x, float y, float z",
        "10 -1 -1 0, 0 1 -1 0, 0 1 1 0, 0 -1 1 0",
    );
    let bytes = ply(ENCODINGS[1], "", &[vertices, QUAD]);
    let (header, body) = bytes.split_at(bytes.len() - 4 * 13 - 17);
    for ending in ["\n", "\r\n", "\r"] {
        let header = str::from_utf8(header).unwrap().replace('\n', ending);
        assert_eq!(
            report(gzip([header.as_bytes(), body].concat()))["area"],
            4.0,
            "{ending:?}"
        );
    }
}

#[test]
fn strips_edges_and_points() {
    let strips = (
        "tristrips",
        "list int int vertex_indices",
        "9 0 1 3 2 -1 1 1 2 2",
    );
    assert_same(
        "",
        &[CORNERS, strips],
        &format!("{SQUARE}f 1 2 4\nf 4 2 3\n"),
    );
    assert_eq!(
        report(ply("ascii", "", &[CORNERS, strips]))["inconsistent_edges"],
        0
    );
    let edges = ("edge", "int vertex1, int vertex2", "0 1, 1 3");
    assert_same("", &[CORNERS, edges], &format!("{SQUARE}l 1 2 4\n"));
    assert_same("", &[CORNERS], SQUARE);
}

#[test]
fn normals_are_used_and_a_survey_keeps_its_detail() {
    let vertices = (
        "vertex",
        "float x, float y, float z, float nx, float ny, float nz",
        "-1 -1 0 0 3 4, 1 -1 0 0 3 4, 1 1 0 0 3 4, -1 1 0 0 3 4",
    );
    assert_same(
        "",
        &[vertices, QUAD],
        &format!("{SQUARE}vn 0 0.6 0.8\nf 1//1 2//1 3//1 4//1\n"),
    );
    let far = (
        "vertex",
        "double x, double y, double z",
        "9e8 0 0, 900000001 0 0, 900000001 1 0, 9e8 1 0",
    );
    assert_eq!(report(ply(ENCODINGS[2], "", &[far, QUAD]))["area"], 1.0);
}

#[test]
fn colours_on_vertices_or_faces_on_any_scale() {
    for (kind, prefix, full) in [
        ("uchar", "", 255),
        ("ushort", "", 65_535),
        ("float", "diffuse_", 1),
        ("float", "", 255),
    ] {
        let colour = ["red", "green", "blue", "alpha"]
            .map(|name| format!(", {kind} {prefix}{name}"))
            .concat();
        let yellow = format!(" {full} {full} 0 0");
        let painted = |(_, properties, rows): Table| {
            (
                properties.to_owned() + &colour,
                rows.replace(',', &format!("{yellow},")) + &yellow,
            )
        };
        let (vertices, face) = (painted(CORNERS), painted(QUAD));
        for tables in [
            [("vertex", &*vertices.0, &*vertices.1), QUAD],
            [CORNERS, ("face", &face.0, &face.1)],
        ] {
            assert_eq!(
                load(ply(ENCODINGS[1], "", &tables)).quarters(),
                [YELLOW; 4],
                "{kind}"
            );
        }
    }
    let face = (
        "face",
        "list uchar int vertex_indices, uchar red, uchar green, uchar blue, uchar alpha",
        "4 0 1 2 3 1 1 1 51",
    );
    let glass = load(ply("ascii", "", &[CORNERS, face]));
    assert_eq!(glass.material(0).opacity, 0.2);
    assert!(
        glass
            .picture(Shading::Unlit)
            .iter()
            .all(|pixel| pixel[1] <= 1)
    );
}

#[test]
fn textures_by_vertex_or_by_corner() {
    let wall = edit(OBJ, "f 4 3 5", "")
        .replace("/1 ", " ")
        .replace("/1\n", "\n")
        .replace("f 1 ", "f 1/1 ");
    let vertices = (
        "vertex",
        "float x, float y, float z, float s, float t",
        "-1 -1 0 0 0, 1 -1 0 1 0, 1 1 0 1 1, -1 1 0 0 1",
    );
    assert_same("comment TextureFile bricks.png\n", &[vertices, QUAD], &wall);
    let face = (
        "face",
        "list uchar int vertex_indices, list uchar float texcoord, int texnumber",
        "4 0 1 2 3 8 0 0 1 0 1 1 0 1 1",
    );
    assert_same(
        "comment TextureFile not used.png\ncomment TextureFile bricks.png\n",
        &[CORNERS, face],
        &wall,
    );

    let folder = hut(
        ply("ascii", "comment TextureFile bricks.png\n", &[CORNERS]),
        "",
    );
    assert_ne!(folder.run("render hut.obj -o bricks.png").code, Some(0));
    assert_eq!(folder.read("bricks.png"), bricks(image::ImageFormat::Png));
}

#[test]
fn a_bad_row_costs_only_itself() {
    for (row, cause) in [
        ("3 0 1 4", "out of range"),
        ("3 0 1 -1", "out of range"),
        ("4 0 1 2", "missing"),
        ("2 0 1", "too few"),
    ] {
        let rows = format!("{row}, 3 0 1 2 99 99");
        let loaded = load(ply("ascii", "", &[CORNERS, ("face", QUAD.1, &rows)]));
        assert_eq!(loaded.warns("hut.obj:14", cause).counts(), [1, 0, 0]);
    }
    let loaded = load(ply(
        "ascii",
        "",
        &[("vertex", CORNERS.1, "0 0 0, 1 1, 2 2 2 2")],
    ));
    assert_eq!(loaded.warns("hut.obj:9", "vertex 1").counts(), [0, 0, 2]);
}

#[test]
fn a_file_that_holds_less_than_its_header_says() {
    let bytes = ply(
        ENCODINGS[1],
        "",
        &[CORNERS, ("face", QUAD.1, "3 0 1 2, 3 0 2 3")],
    );
    assert_eq!(
        load(&bytes[..bytes.len() - 1])
            .warns("hut.obj", "holds 1")
            .counts(),
        [1, 0, 0]
    );
    let start = "ply\nformat binary_little_endian 1.0\nelement vertex 4000000000\nproperty float x\nproperty float y\n";
    assert!(refusal(format!("{start}end_header\n")).contains("nothing to draw"));
    assert!(refusal(start).contains("no end_header"));
    assert!(
        refusal(format!("{start}property half z\n")).contains("hut.obj:6: 'half' is not a type")
    );
}

#[test]
fn rows_survive_the_cuts_between_blocks() {
    const STEPS: usize = 20_000;
    let list =
        |row: &dyn Fn(usize) -> String, count| (0..count).map(row).collect::<Vec<_>>().join(", ");
    let vertices = list(&|k| format!("{} {} 0", k / 2, k % 2), 2 * STEPS + 2);
    // Triangles, and then a quad.
    let faces = list(&|k| format!("3 {k} {} {}", k + 1, k + 2), 2 * STEPS) + ", 4 0 2 3 1";
    for encoding in ENCODINGS {
        let report = report(ply(
            encoding,
            "",
            &[("vertex", CORNERS.1, &vertices), ("face", QUAD.1, &faces)],
        ));
        assert_eq!(report["area"], STEPS as f64 + 1.0, "{encoding}");
        assert_eq!(report["warnings"], serde_json::json!([]));
    }
}
