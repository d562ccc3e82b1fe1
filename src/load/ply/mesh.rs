//! What a PLY file's rows mean: vertices, faces, triangle strips and edges.

use std::io;
use std::path::Path;

use glam::{DVec2, DVec3, Vec2};

use super::header::Table;
use super::paint::{Paint, PaintColumns};
use super::rows::{Row, Rows};
use crate::base::memory::{self, OutOfMemory};
use crate::geometry::{Elements, Kind, NONE, Style};
use crate::load::loader::MAX_FACE_CORNERS;
use crate::load::warning::{Tally, Warning};
use crate::scene::MAX_TRIANGLES;

const INDEX_LISTS: &[&str] = &["vertex_indices", "vertex_index"];

#[derive(Default)]
pub(super) struct Mesh {
    /// For now, each element's material is the number of its texture.
    pub elements: Elements,
    pub positions: Vec<DVec3>,
    pub vertex_paint: Paint,
    /// By element.
    pub element_paint: Paint,
    /// By corner, from the faces' `texcoord` lists; not a number where a corner has none.
    pub corner_uvs: Vec<Vec2>,
    /// How many vertices the header says that there are.
    pub stated_vertices: usize,
    /// The line of the first face with too many corners.
    pub overlong_face: Option<u64>,
    not_finite: Tally,
    out_of_range: Tally,
    too_few_corners: Tally,
}

/// Which columns of a table of faces, strips or edges hold what.
#[derive(Clone, Copy)]
struct ElementColumns {
    paint: PaintColumns,
    uvs: Option<usize>,
    texture: Option<usize>,
}

impl Mesh {
    /// Reads a table, and says how many of its rows the file held.
    pub fn read_table(&mut self, table: &Table, rows: &mut Rows) -> io::Result<usize> {
        let position = table.columns(&[["x", "y", "z"], ["x", "y", "y"]]);
        if let (true, Some(position), []) = (table.holds_vertices(), position, &self.positions[..])
        {
            return self.read_vertices(table, position, rows);
        }
        let columns = ElementColumns {
            paint: self.element_paint.columns_of(table),
            uvs: table.column(&["texcoord"]),
            texture: table.column(&["texnumber"]),
        };
        let ends = table.columns(&[["vertex1", "vertex2"]]);
        match (&table.name[..], table.column(INDEX_LISTS), ends) {
            (b"face" | b"faces" | b"polygon", Some(list), _) => {
                let mut done = 0;
                while let count @ 1.. =
                    self.add_plain_triangles(rows.plain_triangles(table, table.rows - done)?)?
                {
                    done += count;
                }
                each_row(table, done, rows, |row| {
                    self.add(Kind::Face, row.list(list), row, columns)
                })
            }
            (b"tristrips", Some(list), _) => each_row(table, 0, rows, |row| {
                self.add_strips(row.list(list), row, columns)
            }),
            (b"edge", Some(list), _) => each_row(table, 0, rows, |row| {
                self.add(Kind::Polyline, row.list(list), row, columns)
            }),
            (b"edge", _, Some(ends)) => each_row(table, 0, rows, |row| {
                self.add(Kind::Polyline, &row.get(ends), row, columns)
            }),
            _ if table.columns.is_empty() => Ok(table.rows),
            _ => each_row(table, 0, rows, |_| Ok(())),
        }
    }

    fn read_vertices(
        &mut self,
        table: &Table,
        xyz: [usize; 3],
        rows: &mut Rows,
    ) -> io::Result<usize> {
        let normal = table.columns(&[["nx", "ny", "nz"], ["normal_x", "normal_y", "normal_z"]]);
        let uv = table.columns(&[
            ["s", "t"],
            ["u", "v"],
            ["texture_u", "texture_v"],
            ["texture_s", "texture_t"],
        ]);
        let paint = self.vertex_paint.columns_of(table);
        // A drawing in the plane has no z.
        let axes = DVec3::new(1.0, 1.0, if xyz[1] == xyz[2] { 0.0 } else { 1.0 });
        each_row(table, 0, rows, |row| {
            let (vertex, position) = (self.positions.len(), DVec3::from(row.get(xyz)) * axes);
            if !position.is_finite() {
                self.not_finite.add(row.line, || {
                    format!(
                        "vertex {vertex} is not a finite position, so whatever uses it is left out"
                    )
                });
            }
            memory::push(&mut self.positions, position)?;
            if let Some(normal) = normal {
                let normal = DVec3::from(row.get(normal)).normalize_or_zero();
                memory::push(&mut self.elements.normals.values, normal.as_vec3())?;
            }
            if let Some(uv) = uv {
                memory::push(&mut self.elements.uvs.values, finite_uv(row.get(uv)))?;
            }
            self.vertex_paint.set(vertex, row, paint)
        })
    }

    /// -1 starts a new strip. In a strip, every other triangle is wound backwards.
    fn add_strips(
        &mut self,
        indices: &[f64],
        row: &Row,
        columns: ElementColumns,
    ) -> Result<(), OutOfMemory> {
        for strip in indices.split(|&index| index < 0.0 || index == f64::from(u32::MAX)) {
            for (k, &[a, b, c]) in strip.array_windows().enumerate() {
                // A repeated index only joins two strips.
                if a != b && b != c && c != a {
                    let corners = if k % 2 == 0 { [a, b, c] } else { [b, a, c] };
                    self.add(Kind::Face, &corners, row, columns)?;
                }
            }
        }
        Ok(())
    }

    #[inline]
    fn add(
        &mut self,
        kind: Kind,
        indices: &[f64],
        row: &Row,
        columns: ElementColumns,
    ) -> Result<(), OutOfMemory> {
        let elements = &mut self.elements;
        if kind.primitives(indices.len()) == 0 {
            let cause = || "a face or an edge has too few corners, so it is left out".into();
            self.too_few_corners.add(row.line, cause);
            return Ok(());
        } else if elements.ends.len() > 2 * MAX_TRIANGLES {
            // The model will be refused, so there is no use in keeping more.
            return Ok(());
        } else if kind == Kind::Face && indices.len() > MAX_FACE_CORNERS {
            self.overlong_face.get_or_insert(row.line);
        }
        let first = elements.corner_vertices.len();
        elements.corner_vertices.try_reserve(indices.len())?;
        let vertex = |&index: &f64| if index >= 0.0 { index as u32 } else { NONE };
        elements.corner_vertices.extend(indices.iter().map(vertex));
        if let Some(uvs) = columns.uvs.map(|column| row.list(column))
            && uvs.len() == 2 * indices.len()
        {
            memory::resize(&mut self.corner_uvs, first, Vec2::NAN)?;
            self.corner_uvs.try_reserve(indices.len())?;
            self.corner_uvs
                .extend(uvs.as_chunks().0.iter().copied().map(finite_uv));
        }
        self.element_paint
            .set(elements.ends.len(), row, columns.paint)?;
        let material = columns
            .texture
            .map_or(0, |column| vertex(&row.get([column])[0]));
        elements.end_element(Style {
            kind,
            material,
            ..Style::default()
        })?;
        self.check_indices(first, row.line);
        Ok(())
    }

    /// Returns how many there were.
    fn add_plain_triangles(
        &mut self,
        triangles: impl ExactSizeIterator<Item = [u32; 3]>,
    ) -> Result<usize, OutOfMemory> {
        let count = triangles.len();
        self.elements.corner_vertices.try_reserve(3 * count)?;
        self.elements.ends.try_reserve(count)?;
        for triangle in triangles {
            let first = self.elements.corner_vertices.len();
            self.elements.corner_vertices.extend(triangle);
            self.elements.ends.push(first as u32 + 3);
            self.check_indices(first, 0);
        }
        self.elements.end_run(Style::default()).map(|()| count)
    }

    /// Checks the corners from `first` on, which are one element's.
    #[inline]
    fn check_indices(&mut self, first: usize, line: u64) {
        let (corners, vertices) = (
            &self.elements.corner_vertices[first..],
            self.stated_vertices,
        );
        if corners.iter().any(|&vertex| vertex as usize >= vertices) {
            self.out_of_range.add(line, || {
                format!("a vertex index is missing or out of range (the file has {vertices} vertices), so whatever uses it is left out")
            });
        }
    }

    pub fn take_warnings(&mut self, file: &Path) -> Vec<Warning> {
        let tallies = [
            &mut self.not_finite,
            &mut self.out_of_range,
            &mut self.too_few_corners,
        ];
        Tally::warnings(file, tallies.map(std::mem::take))
    }
}

/// Visits the rows from `first` on, and returns how many of the table's rows the file held.
fn each_row(
    table: &Table,
    first: usize,
    rows: &mut Rows,
    mut visit: impl FnMut(&Row) -> Result<(), OutOfMemory>,
) -> io::Result<usize> {
    for count in first..table.rows {
        match rows.next(table)? {
            Some(row) => visit(row)?,
            None => return Ok(count),
        }
    }
    Ok(table.rows)
}

fn finite_uv(uv: [f64; 2]) -> Vec2 {
    let uv = DVec2::from(uv).as_vec2();
    if uv.is_finite() { uv } else { Vec2::ZERO }
}
