//! The stages as reports show them. A back end may time several together, as `cull+clip`.

use crate::render::STAGES;

/// An sRGB colour for each of [`STAGES`]: cool for work on triangles, warm for work on pixels.
pub(crate) const COLOURS: [[u8; 3]; STAGES.len()] = [
    [0x5b, 0x8d, 0xef],
    [0x4f, 0xc3, 0xe8],
    [0xa7, 0x8b, 0xfa],
    [0x3f, 0xc3, 0x9a],
    [0xf2, 0xc9, 0x4c],
    [0xe8, 0x84, 0xc4],
    [0xf2, 0x80, 0x4f],
    [0xb5, 0xd3, 0x5a],
    [0xc9, 0x5d, 0x63],
    [0xb0, 0x8a, 0x66],
    [0xd9, 0xc2, 0xa3],
];

/// Where in [`STAGES`] each of the stages that were timed under this name comes.
pub(crate) fn members(name: &str) -> impl Iterator<Item = usize> {
    (name.split('+')).filter_map(|part| STAGES.iter().position(|&stage| stage == part))
}

/// What is known of one stage.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Column {
    /// The back end has no such stage, or cannot time it.
    Absent,
    Milliseconds(f64),
    /// Its time is counted under an earlier stage.
    Joined,
}

/// Named times, as a column for each of [`STAGES`].
pub(crate) fn columns(times: &[(String, f64)]) -> [Column; STAGES.len()] {
    let mut columns = [Column::Absent; STAGES.len()];
    for (name, time) in times {
        for (place, stage) in members(name).enumerate() {
            columns[stage] = match (place, columns[stage]) {
                (0, Column::Milliseconds(so_far)) => Column::Milliseconds(so_far + time),
                (0, _) => Column::Milliseconds(*time),
                (_, Column::Absent) => Column::Joined,
                (_, known) => known,
            };
        }
    }
    columns
}

#[cfg(test)]
mod tests {
    use super::Column::{Absent, Joined, Milliseconds};
    use super::*;

    #[test]
    fn stages_timed_together_count_once() {
        let times = [("cull+clip".into(), 2.0), ("shade".into(), 3.0)];
        let found = columns(&times);
        assert_eq!(found[..4], [Absent, Milliseconds(2.0), Joined, Absent]);
        assert_eq!(found[6], Milliseconds(3.0));
    }
}
