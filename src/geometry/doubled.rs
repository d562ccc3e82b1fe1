//! Faces that a file has twice, wound both ways, as SketchUp exports them and ShapeNet keeps them.
//!
//! Drawn from both sides, the two would fight over every pixel. Each is meant to be one-sided.

use std::ops::Range;

use glam::{DVec3, Vec3};

use super::elements::{Elements, Kind, Style};
use super::tabulate;
use super::weld::position_hash;
use crate::base::memory::{self, OutOfMemory};
use crate::base::pool;

impl Elements {
    /// Makes each face one-sided that lies back to back with another, on the same vertices or on
    /// copies of them. Call it after [`place`](Self::place).
    pub fn make_doubled_faces_one_sided(&mut self) -> Result<(), OutOfMemory> {
        let count = self.ends.len();
        if self.sides_look_alike || self.of_kind(Kind::Face).nth(1).is_none() {
            return Ok(());
        }
        // A sum of hashes is the same for the same corners in any order.
        let of_vertex = tabulate(self.positions.len(), |k| {
            position_hash(self.positions[k].as_dvec3())
        })?;
        let of_corner = |corner: usize| of_vertex[self.corner_vertices[corner] as usize];
        let mut hashes = tabulate(count, |face| {
            self.corners_of(face)
                .map(of_corner)
                .fold(0, u64::wrapping_add)
        })?;
        for run in self.runs.iter().filter(|run| run.style.kind != Kind::Face) {
            hashes[run.elements.clone()].fill(NO_PATCH);
        }
        let mut is_doubled = memory::filled(false, count)?;
        self.match_patches(&hashes, |face| face..face + 1, &mut is_doubled)?;

        // If a polygon and its reverse were each cut into a fan, the triangles differ but the fans match.
        let is_free = |face: usize| hashes[face] != NO_PATCH && !is_doubled[face];
        let continues = tabulate(count, |face| {
            face > 0 && is_free(face - 1) && is_free(face) && self.continues_fan(face)
        })?;
        if continues.contains(&true) {
            for face in (0..count).rev() {
                if continues[face] {
                    // Its first two corners are the previous triangle's as well.
                    let first = self.corners_of(face).start;
                    let own = hashes[face]
                        .wrapping_sub(of_corner(first))
                        .wrapping_sub(of_corner(first + 1));
                    hashes[face - 1] = hashes[face - 1].wrapping_add(own);
                }
                if continues[face] || is_doubled[face] {
                    hashes[face] = NO_PATCH;
                }
            }
            let fan = |first: usize| {
                first
                    ..first
                        + 1
                        + continues[first + 1..]
                            .iter()
                            .take_while(|&&does| does)
                            .count()
            };
            self.match_patches(&hashes, fan, &mut is_doubled)?;
        }
        if is_doubled.contains(&true) {
            self.restyle(|element, style| Style {
                one_sided: is_doubled[element],
                ..style
            })?;
        }
        Ok(())
    }

    /// Whether a face and the one before it are the triangles `a c d` and `a b c`, nearly flat.
    fn continues_fan(&self, face: usize) -> bool {
        let vertices = |face| &self.corner_vertices[self.corners_of(face)];
        let normal = |face| self.face_vector(face).normalize_or_zero();
        matches!((vertices(face - 1), vertices(face)), ([a, _, c], [first, second, _]) if (a, c) == (first, second))
            && normal(face - 1).dot(normal(face)) > 0.9
    }

    /// Marks the faces of patches that have the same corners and face opposite ways. A patch is
    /// some consecutive faces, and has its hash at the first.
    fn match_patches(
        &self,
        hashes: &[u64],
        faces_of: impl Fn(usize) -> Range<usize>,
        is_doubled: &mut [bool],
    ) -> Result<(), OutOfMemory> {
        let suspects = repeated(hashes)?;
        let front = |first: u32| -> DVec3 {
            faces_of(first as usize)
                .map(|face| self.face_vector(face))
                .sum()
        };
        let lowest = |first: u32| {
            let corners = faces_of(first as usize).flat_map(|face| self.corners_of(face));
            corners
                .map(|corner| self.position(corner))
                .fold(Vec3::INFINITY, Vec3::min)
        };
        for alike in suspects
            .chunk_by(|a, b| a.0 == b.0)
            .filter(|alike| alike.len() > 1)
        {
            let (our_front, our_lowest) = (front(alike[0].1), lowest(alike[0].1));
            // The lowest corner guards against two hashes that are equal by chance.
            let is_opposite = |&(_, other): &(u64, u32)| {
                front(other).dot(our_front) < 0.0 && lowest(other) == our_lowest
            };
            if alike[1..].iter().any(is_opposite) {
                (alike.iter())
                    .for_each(|&(_, first)| is_doubled[faces_of(first as usize)].fill(true));
            }
        }
        Ok(())
    }
}

/// In place of a hash, where no patch starts.
const NO_PATCH: u64 = 0;

/// Each hash that may come more than once, with its index, in order. Tables of bits rule out
/// most of the others, in a fraction of the time that sorting them would take.
fn repeated(hashes: &[u64]) -> Result<Vec<(u64, u32)>, OutOfMemory> {
    // Each thread takes the hashes in one range, and so needs a smaller table.
    let shares = pool::threads().min(1 + hashes.len() / 100_000).min(8) as u64;
    let words = (hashes.len() / 4 / shares as usize).next_power_of_two();
    let place = |hash: u64| ((hash >> 6) as usize & (words - 1), 1u64 << (hash & 63));
    let found = pool::map(0..shares, |share| {
        let is_ours = |hash: u64| (hash != NO_PATCH) & (((hash >> 32) * shares) >> 32 == share);
        let mut table = memory::filled([0u64; 2], words)?;
        for &hash in hashes {
            // A branch here would be mispredicted half the time.
            let (word, bit) = place(hash);
            let ([once, twice], bit) = (&mut table[word], bit * u64::from(is_ours(hash)));
            *twice |= *once & bit;
            *once |= bit;
        }
        let mut suspects = Vec::new();
        for (&hash, index) in hashes.iter().zip(0..) {
            let (word, bit) = place(hash);
            if table[word][1] & bit != 0 && is_ours(hash) {
                memory::push(&mut suspects, (hash, index))?;
            }
        }
        suspects.sort_unstable();
        Ok::<_, OutOfMemory>(suspects)
    });
    let mut suspects = Vec::new();
    for share in found {
        memory::extend(&mut suspects, &share?)?;
    }
    Ok(suspects)
}
