//! A PLY file's body, a row at a time. Every value becomes an f64, which holds any that matters.

use std::io::{self, Read};

use super::header::{Column, Encoding, Header, Table, Type};
use crate::base::memory::{self, OutOfMemory};
use crate::load::words::{number, split_line, trim_start, words};

/// How much is read at a time, unless a row is longer.
const BLOCK_BYTES: usize = 1 << 17;

/// The values of one row. One that is missing or unreadable is not a number.
#[derive(Default)]
pub(super) struct Row {
    /// For each column. A list's is its length.
    cells: Vec<f64>,
    /// The items of all the lists, and for each column where its own start.
    items: Vec<f64>,
    starts: Vec<usize>,
    /// 0 in a binary file.
    pub line: u64,
}

impl Row {
    #[inline]
    pub fn get<const N: usize>(&self, columns: [usize; N]) -> [f64; N] {
        std::array::from_fn(|k| self.cells[columns[k]])
    }

    /// Empty if the column is no list.
    pub fn list(&self, column: usize) -> &[f64] {
        let end = self.starts.get(column + 1).copied();
        &self.items[self.starts[column]..end.unwrap_or(self.items.len())]
    }
}

pub(super) struct Rows<'a> {
    /// `None` once it has ended.
    source: Option<&'a mut dyn Read>,
    /// What has been read from it, and how much of that has been used.
    buffer: Vec<u8>,
    used: usize,
    encoding: Encoding,
    row: Row,
}

impl<'a> Rows<'a> {
    /// `start` is the start of the file, header and all, and `source` has the rest.
    pub fn new(header: &Header, start: Vec<u8>, source: &'a mut dyn Read) -> Self {
        let line = if header.encoding == Encoding::Ascii {
            header.lines
        } else {
            0
        };
        Self {
            source: Some(source),
            buffer: start,
            used: header.bytes,
            encoding: header.encoding,
            row: Row {
                line,
                ..Row::default()
            },
        }
    }

    /// Reads more, and says whether that is worth another look.
    fn refill(&mut self) -> io::Result<bool> {
        let Some(source) = &mut self.source else {
            return Ok(false);
        };
        self.buffer.drain(..std::mem::take(&mut self.used));
        let wanted = self.buffer.len().max(BLOCK_BYTES);
        self.buffer.try_reserve_exact(wanted + 1)?;
        if source.take(wanted as u64).read_to_end(&mut self.buffer)? < wanted {
            self.source = None;
        }
        Ok(true)
    }

    /// Nearly every large file has a table of nothing but triangles, each a byte and three 32-bit
    /// indices. This takes up to `most` such rows at once; none, if the next is not one.
    pub fn plain_triangles(
        &mut self,
        table: &Table,
        most: usize,
    ) -> io::Result<impl ExactSizeIterator<Item = [u32; 3]>> {
        let is_plain = self.encoding == Encoding::LittleEndian
            && matches!(
                &table.columns[..],
                [Column {
                    length: Some(Type::U8),
                    value: Type::I32 | Type::U32,
                    ..
                }]
            );
        if self.buffer.len() - self.used < 13 {
            self.refill()?;
        }
        let rows = self.buffer[self.used..].as_chunks::<13>().0;
        let count = rows
            .iter()
            .take(most)
            .take_while(|row| is_plain && row[0] == 3)
            .count();
        self.used += 13 * count;
        let index = |row: &[u8; 13], k: usize| u32::from_le_bytes(row[1..].as_chunks().0[k]);
        Ok((rows[..count].iter()).map(move |row| [index(row, 0), index(row, 1), index(row, 2)]))
    }

    /// The next row, or `None` if the file ends before it does.
    #[inline]
    pub fn next(&mut self, table: &Table) -> io::Result<Option<&Row>> {
        self.row.cells.resize(table.columns.len(), 0.0);
        self.row.starts.resize(table.columns.len(), 0);
        loop {
            let (row, bytes) = (&mut self.row, &self.buffer[self.used..]);
            row.items.clear();
            let rest = match self.encoding {
                Encoding::Ascii => row.read_line(table, bytes, self.source.is_none())?,
                Encoding::LittleEndian => row.read_binary::<false>(table, bytes)?,
                Encoding::BigEndian => row.read_binary::<true>(table, bytes)?,
            };
            if let Some(rest) = rest {
                self.used = self.buffer.len() - rest.len();
                return Ok(Some(&self.row));
            } else if !self.refill()? {
                return Ok(None);
            }
        }
    }
}

/// What follows a row; or `None`, if the bytes end before it does.
type Rest<'a> = Result<Option<&'a [u8]>, OutOfMemory>;

impl Row {
    /// A line is a row, so that one with too few or too many values spoils no other.
    fn read_line<'a>(&mut self, table: &Table, mut rest: &'a [u8], ends_file: bool) -> Rest<'a> {
        let (mut line, mut lines) = (&[][..], 0);
        while trim_start(line).is_empty() {
            (line, rest) = split_line(rest);
            lines += 1;
            if rest.is_empty() && (!ends_file || trim_start(line).is_empty()) {
                return Ok(None);
            }
        }
        self.line += lines;
        let mut values = words(line).map(|word| number(word).unwrap_or(f64::NAN));
        for (place, column) in table.columns.iter().enumerate() {
            let cell = values.next().unwrap_or(f64::NAN);
            (self.cells[place], self.starts[place]) = (cell, self.items.len());
            // Of the items that a short line lacks, one is enough to show that the list is bad.
            let length = column.length.map_or(0, |_| cell as usize);
            for item in values.by_ref().chain([f64::NAN]).take(length) {
                memory::push(&mut self.items, item)?;
            }
        }
        Ok(Some(rest))
    }

    #[inline]
    fn read_binary<'a, const IS_BIG_ENDIAN: bool>(
        &mut self,
        table: &Table,
        mut rest: &'a [u8],
    ) -> Rest<'a> {
        for ((column, cell), start) in table
            .columns
            .iter()
            .zip(&mut self.cells)
            .zip(&mut self.starts)
        {
            let Some(value) =
                take::<IS_BIG_ENDIAN>(column.length.unwrap_or(column.value), &mut rest)
            else {
                return Ok(None);
            };
            (*cell, *start) = (value, self.items.len());
            if column.length.is_some() {
                let length = value as u32 as usize;
                if length > rest.len() {
                    return Ok(None);
                }
                self.items.try_reserve(length)?;
                for _ in 0..length {
                    let Some(item) = take::<IS_BIG_ENDIAN>(column.value, &mut rest) else {
                        return Ok(None);
                    };
                    self.items.push(item);
                }
            }
        }
        Ok(Some(rest))
    }
}

/// Takes one value from the front of `bytes`.
#[inline(always)]
fn take<const IS_BIG_ENDIAN: bool>(kind: Type, bytes: &mut &[u8]) -> Option<f64> {
    macro_rules! take {
        ($number:ty) => {{
            let (&value, rest) = bytes.split_first_chunk()?;
            *bytes = rest;
            if IS_BIG_ENDIAN {
                <$number>::from_be_bytes(value)
            } else {
                <$number>::from_le_bytes(value)
            }
        }};
    }
    Some(match kind {
        Type::I8 => take!(i8).into(),
        Type::U8 => take!(u8).into(),
        Type::I16 => take!(i16).into(),
        Type::U16 => take!(u16).into(),
        Type::I32 => take!(i32).into(),
        Type::U32 => take!(u32).into(),
        Type::I64 => take!(i64) as f64,
        Type::U64 => take!(u64) as f64,
        Type::F32 => take!(f32).into(),
        Type::F64 => take!(f64),
    })
}
