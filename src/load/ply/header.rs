//! A PLY file's header: the tables that follow it, and the columns of each.
//!
//! PLY calls a table an "element", a word that this crate uses for a list of corners.

use crate::load::warning::quoted;
use crate::load::words::{split_line, split_word, trim_end, trim_start, unquoted, words};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Encoding {
    Ascii,
    LittleEndian,
    BigEndian,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Type {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    I64,
    U64,
    F32,
    F64,
}

impl Type {
    fn named(name: &[u8]) -> Result<Self, String> {
        Ok(match &name.to_ascii_lowercase()[..] {
            b"char" | b"int8" => Self::I8,
            b"uchar" | b"uint8" => Self::U8,
            b"short" | b"int16" => Self::I16,
            b"ushort" | b"uint16" => Self::U16,
            b"int" | b"int32" => Self::I32,
            b"uint" | b"uint32" => Self::U32,
            b"int64" => Self::I64,
            b"uint64" => Self::U64,
            b"float" | b"float32" => Self::F32,
            b"double" | b"float64" => Self::F64,
            _ => return Err(format!("{} is not a type that PLY has", quoted(name))),
        })
    }
}

pub(super) struct Column {
    /// In lower case.
    name: Vec<u8>,
    pub value: Type,
    /// The type of its length, if it is a list.
    pub length: Option<Type>,
}

pub(super) struct Table {
    /// In lower case.
    pub name: Vec<u8>,
    pub rows: usize,
    pub columns: Vec<Column>,
}

impl Table {
    pub fn holds_vertices(&self) -> bool {
        matches!(&self.name[..], b"vertex" | b"vertices" | b"point")
    }

    /// The place of the first of these columns that the table has.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        let place = |name: &&str| {
            self.columns
                .iter()
                .position(|column| column.name == name.as_bytes())
        };
        names.iter().find_map(place)
    }

    /// The places of the first of these sets of columns that the table has in full.
    pub fn columns<const N: usize>(&self, sets: &[[&str; N]]) -> Option<[usize; N]> {
        sets.iter().find_map(|names| {
            let places = names.map(|name| self.column(&[name]));
            (!places.contains(&None)).then(|| places.map(Option::unwrap_or_default))
        })
    }
}

pub(super) struct Header {
    pub encoding: Encoding,
    pub tables: Vec<Table>,
    /// The name after each `comment TextureFile`, and its line.
    pub textures: Vec<(Vec<u8>, u64)>,
    pub lines: u64,
    pub bytes: usize,
}

impl Header {
    /// The header at the start of a file; or a line, and what is wrong there.
    pub fn read(file: &[u8]) -> Result<Self, (u64, String)> {
        let mut header = Self {
            encoding: Encoding::Ascii,
            tables: Vec::new(),
            textures: Vec::new(),
            lines: 0,
            bytes: 0,
        };
        let (mut rest, mut ends_lines_with_return) = (file, false);
        while !rest.is_empty() {
            let (line, after) = split_line(rest);
            let (keyword, arguments) = split_word(trim_end(trim_start(line)));
            header.lines += 1;
            if keyword.eq_ignore_ascii_case(b"end_header") {
                // Where a lone carriage return ends lines, a line feed after it is the body's.
                let ending = rest.len() - line.len() - after.len();
                let ending = if ends_lines_with_return {
                    ending.min(1)
                } else {
                    ending
                };
                header.bytes = file.len() - rest.len() + line.len() + ending;
                return Ok(header);
            }
            header
                .add(keyword, arguments)
                .map_err(|cause| (header.lines, cause))?;
            ends_lines_with_return = &rest[line.len()..rest.len() - after.len()] == b"\r";
            rest = after;
        }
        Err((
            0,
            "the PLY header has no end_header; the file may be cut off".into(),
        ))
    }

    fn add(&mut self, keyword: &[u8], arguments: &[u8]) -> Result<(), String> {
        let unreadable = || {
            format!(
                "{} cannot be read",
                quoted(&[keyword, arguments].join(&b' '))
            )
        };
        let lower = arguments.to_ascii_lowercase();
        let words: Vec<&[u8]> = words(&lower).take(4).collect();
        match (&keyword.to_ascii_lowercase()[..], &words[..]) {
            (b"format", [b"ascii", ..]) => self.encoding = Encoding::Ascii,
            (b"format", [b"binary_little_endian", ..]) => self.encoding = Encoding::LittleEndian,
            (b"format", [b"binary_big_endian", ..]) => self.encoding = Encoding::BigEndian,
            (b"element", [name, rows, ..]) => self.tables.push(Table {
                name: name.to_vec(),
                rows: String::from_utf8_lossy(rows)
                    .parse()
                    .map_err(|_| unreadable())?,
                columns: Vec::new(),
            }),
            (b"property", [b"list", length, value, name]) => {
                self.add_column(name, value, Some(length))?
            }
            (b"property", [value, name, ..]) => self.add_column(name, value, None)?,
            (b"format" | b"element" | b"property", _) => return Err(unreadable()),
            (b"comment" | b"obj_info", [b"texturefile" | b"texturefile:", _, ..]) => {
                (self.textures).push((unquoted(split_word(arguments).1).to_vec(), self.lines));
            }
            // Old exporters leave out the word `comment`.
            _ => {}
        }
        Ok(())
    }

    fn add_column(
        &mut self,
        name: &[u8],
        value: &[u8],
        length: Option<&[u8]>,
    ) -> Result<(), String> {
        let table = self
            .tables
            .last_mut()
            .ok_or("a property comes before any element")?;
        table.columns.push(Column {
            name: name.to_vec(),
            value: Type::named(value)?,
            length: length.map(Type::named).transpose()?,
        });
        Ok(())
    }
}
