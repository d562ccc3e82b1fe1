//! The indices in `f`, `l` and `p` statements.

use crate::geometry::NONE;
use crate::load::words::{is_space, trim_start, words};

/// An index as a slice knows it. 0 is none, and the positive count from the file's first entry.
/// One that was negative in the file counts from the slice's first entry, less [`Self::SHIFT`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Index(i32);

impl Index {
    /// More entries than any list has, since each takes some bytes of a file of at most 4 GiB.
    const SHIFT: i64 = 1 << 30;
    /// Out of range, however long the list becomes.
    const NOWHERE: Self = Self(i32::MAX);

    /// The index from 0, or [`NONE`], given how many entries came before the slice.
    pub fn resolve(self, before: usize) -> u32 {
        match i64::from(self.0) {
            0 => NONE,
            index @ 1.. => index as u32 - 1,
            shifted => u32::try_from(before as i64 + shifted + Self::SHIFT).unwrap_or(NONE - 1),
        }
    }
}

/// Reads `v`, `v/vt`, `v//vn` or `v/vt/vn`, and returns what follows the space after it. Negative
/// indices count back from `defined`.
#[inline]
pub(super) fn read_corner(mut text: &[u8], defined: [usize; 3]) -> Option<([Index; 3], &[u8])> {
    if let [] | [b'/', ..] = text {
        return None;
    }
    let mut corner = [Index::default(); 3];
    for (index, defined) in corner.iter_mut().zip(defined) {
        (*index, text) = read_index(text, defined);
        match text {
            [b'/', after @ ..] => text = after,
            _ => break,
        }
    }
    (text.first().is_none_or(|&byte| is_space(byte))).then(|| (corner, trim_start(text)))
}

/// The index at the start of `text`, and what follows it.
#[inline]
fn read_index(text: &[u8], defined: usize) -> (Index, &[u8]) {
    let (is_negative, mut rest) = match text {
        [sign @ (b'-' | b'+'), b'0'..=b'9', ..] => (*sign == b'-', &text[1..]),
        _ => (false, text),
    };
    let mut magnitude = 0;
    while let [digit @ b'0'..=b'9', after @ ..] = rest {
        magnitude = (10 * magnitude + i64::from(digit - b'0')).min(i32::MAX.into());
        rest = after;
    }
    // Scripts that keep indices in arrays of floats write `7.0`.
    if let ([b'.', fraction @ ..], 1..) = (rest, magnitude) {
        rest = &fraction[fraction.iter().take_while(|&&digit| digit == b'0').count()..];
    }
    let index = match magnitude {
        index if !is_negative => Index(index as i32),
        back @ 1..Index::SHIFT => Index((defined as i64 - back - Index::SHIFT) as i32),
        _ => Index::NOWHERE,
    };
    (index, rest)
}

/// Whether the last corner stops short of the form that all the others have.
pub(super) fn last_is_cut_short(arguments: &[u8]) -> bool {
    let form = |word: &[u8]| {
        let slashes = word.iter().filter(|&&byte| byte == b'/').count();
        (slashes, !word.ends_with(b"/"))
    };
    let mut forms = words(arguments).map(form);
    let first = forms.next();
    let mut odd_ones = forms.skip_while(|&form| Some(form) == first);
    odd_ones.next().is_some_and(|odd| Some(odd) < first) && odd_ones.next().is_none()
}
