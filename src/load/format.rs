//! What kind of file some bytes are. A name's extension is never asked.

use super::words::{trim_end, trim_start};
use super::{encoding, stl};

const CONVERT: &str =
    "export or convert it to OBJ, PLY, STL or glTF, for example with Blender or MeshLab";
const UNPACK: &str = "unpack it and open the model inside";
const COMPILED: &str = "the two only share the extension .obj";
const DOWNLOAD: &str = "download the raw file rather than the page that shows it";
const OPEN_MODEL: &str = "open the .obj file that uses it";

/// How a file starts, what it is then, and what to try.
const SIGNATURES: &[(&[u8], &str, &str)] = &[
    (
        b"version https://git-lfs",
        "a Git LFS pointer",
        "run `git lfs pull` to fetch the model",
    ),
    (b"<!doctype html", "an HTML page", DOWNLOAD),
    (b"<html", "an HTML page", DOWNLOAD),
    (b"<head", "an HTML page", DOWNLOAD),
    (b"Kaydara FBX", "an FBX model", CONVERT),
    (b"; FBX", "an FBX model", CONVERT),
    (b"BLENDER-", "a Blender file", CONVERT),
    (b"BLENDER_", "a Blender file", CONVERT),
    (b"ISO-10303", "a STEP model", CONVERT),
    (b"#usda", "a USD model", CONVERT),
    (b"PXR-USDC", "a USD model", CONVERT),
    (b"#VRML V", "a VRML model", CONVERT),
    (b"PK\x03\x04", "a ZIP archive", UNPACK),
    (b"\x1f\x8b", "a gzip archive", UNPACK),
    (b"7z\xbc\xaf", "a 7z archive", UNPACK),
    (b"Rar!", "a RAR archive", UNPACK),
    (b"\xfd7zXZ", "an xz archive", UNPACK),
    (b"\x28\xb5\x2f\xfd", "a Zstandard archive", UNPACK),
    (b"\x89PNG", "a PNG picture", OPEN_MODEL),
    (b"\xff\xd8\xff", "a JPEG picture", OPEN_MODEL),
    (
        b"{\\rtf",
        "a rich text (RTF) document",
        "save it as plain text",
    ),
    (b"\xff\xfe\0\0", "UTF-32 text", "save it as UTF-8"),
    (b"\0\0\xfe\xff", "UTF-32 text", "save it as UTF-8"),
];

/// COFF for x86, x86-64, ARM and ARM64; COFF's large form; ELF; Mach-O; LLVM bitcode.
const OBJECT_CODE: &[&[u8]] = &[
    b"\x4c\x01",
    b"\x64\x86",
    b"\xc4\x01",
    b"\x64\xaa",
    b"\0\0\xff\xff",
    b"\x7fELF",
    b"\xcf\xfa\xed\xfe",
    b"BC\xc0\xde",
];

/// A kind of model that can be read.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Format {
    Obj,
    Ply,
    AsciiStl,
    BinaryStl,
    Gltf,
}

impl Format {
    /// The format of a file that starts with `head`, or why it is refused. OBJ has no signature,
    /// so it is what remains.
    pub fn of(head: &[u8], size: Option<u64>) -> Result<Self, String> {
        if head.is_empty() {
            return Err("there is nothing to draw: the file is empty".into());
        }
        judge(head, size).map_err(|(what, advice)| {
            format!("this is {what}, not a model that can be read; {advice}")
        })
    }
}

/// What a file that starts with `head` is, if it is plainly neither OBJ nor MTL.
pub(super) fn identify(head: &[u8], size: Option<u64>) -> Option<&'static str> {
    match judge(head, size) {
        Ok(Format::Obj) => None,
        Ok(Format::Ply) => Some("a PLY model"),
        Ok(Format::AsciiStl | Format::BinaryStl) => Some("an STL model"),
        Ok(Format::Gltf) => Some("glTF or other JSON"),
        Err((what, _)) => Some(what),
    }
}

/// A format; or else what a file is, and what to try.
type Verdict = Result<Format, (&'static str, &'static str)>;

fn judge(head: &[u8], size: Option<u64>) -> Verdict {
    // A binary STL file may start with any text at all.
    if stl::has_binary_size(head, size.unwrap_or(head.len() as u64)) && head.len() > 84 {
        return Ok(Format::BinaryStl);
    }
    by_signature(head).unwrap_or_else(|| match encoding::utf16_of(head) {
        Some(utf16) => {
            let text = utf16.decode(head).0;
            by_signature(text.as_bytes()).unwrap_or_else(|| by_contents(text.as_bytes()))
        }
        None => by_contents(head),
    })
}

fn by_signature(head: &[u8]) -> Option<Verdict> {
    if OBJECT_CODE.iter().any(|start| head.starts_with(start)) {
        return Some(Err(("a compiler's object file", COMPILED)));
    }
    let head = head.strip_prefix("\u{feff}".as_bytes()).unwrap_or(head);
    let starts_with = |start: &[u8]| {
        let head = head.trim_ascii_start().get(..start.len());
        head.is_some_and(|head| head.eq_ignore_ascii_case(start))
    };
    if starts_with(b"ply") && trim_start(head).get(3).is_some_and(|&byte| byte <= b' ') {
        return Some(Ok(Format::Ply));
    } else if head.starts_with(b"glTF") {
        return Some(Ok(Format::Gltf));
    }
    let signature = SIGNATURES.iter().find(|(start, ..)| starts_with(start));
    signature.map(|&(_, what, advice)| Err((what, advice)))
}

/// Weaker signs, which count only where no OBJ vertex is in sight.
fn by_contents(head: &[u8]) -> Verdict {
    let lines = || head.split(|byte| b"\r\n".contains(byte)).map(trim_start);
    let is_vertex = |line: &[u8]| {
        matches!(line, [b'v', b' ' | b'\t', _, _, _, ..])
            && trim_end(line)
                .iter()
                .all(|byte| matches!(byte, b'\t' | b' '..=b'~'))
    };
    if lines().any(is_vertex) {
        return Ok(Format::Obj);
    }
    let text = head
        .strip_prefix("\u{feff}".as_bytes())
        .unwrap_or(head)
        .to_ascii_lowercase();
    let holds = |part: &[u8]| memchr::memmem::find(&text, part).is_some();
    let is_binary = trim_end(head).contains(&0) || head.starts_with(&[0; 16]);
    let is_solid = trim_start(&text).starts_with(b"solid");
    match trim_start(&text) {
        _ if holds(b"endfacet") && holds(b"vertex") && (is_solid || !is_binary) => {
            Ok(Format::AsciiStl)
        }
        _ if head.contains(&0) && stl::has_plausible_facets(head) => Ok(Format::BinaryStl),
        _ if is_solid && !is_binary => Ok(Format::AsciiStl),
        _ if head.get(83) == Some(&0) && (is_solid || holds(b"stl")) => Ok(Format::BinaryStl),
        _ if is_binary => Err(("binary data", CONVERT)),
        [b'<', ..] if holds(b"<collada") => Err(("a COLLADA model", CONVERT)),
        [b'<', ..] if holds(b"html") => Err(("an HTML page", DOWNLOAD)),
        [b'<', ..] => Err(("XML or HTML", CONVERT)),
        [b'{', ..] => Ok(Format::Gltf),
        _ => Ok(Format::Obj),
    }
}
