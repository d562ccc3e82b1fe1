//! The indices in `f`, `l` and `p` statements.

use crate::load::obj::words::words;

/// One number each for the `v`, `vt` and `vn` lists: a corner's indices, or the lists' lengths.
/// Indices count from 1, and 0 stands for none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Indices {
    pub vertex: u32,
    pub uv: u32,
    pub normal: u32,
}

impl Indices {
    /// Stands for an index that is out of range however long the lists become.
    const NOWHERE: u32 = u32::MAX;

    /// Reads `v`, `v/vt`, `v//vn` or `v/vt/vn`. Negative indices count back from `defined`.
    pub fn read(word: &[u8], defined: Self) -> Option<Self> {
        let (vertex, rest) = read_index(word, defined.vertex)?;
        let (uv, rest) = read_index(rest, defined.uv)?;
        let (normal, rest) = read_index(rest, defined.normal)?;
        (rest.is_empty() && !word.starts_with(b"/")).then_some(Self { vertex, uv, normal })
    }

    /// Whether the corner cites something beyond the ends of lists of these lengths.
    pub fn exceeds(self, defined: Self) -> bool {
        self.vertex > defined.vertex || self.uv > defined.uv || self.normal > defined.normal
    }
}

/// The index up to the next slash, and what follows the slash.
fn read_index(text: &[u8], defined: u32) -> Option<(u32, &[u8])> {
    let (is_negative, mut rest) = match text {
        [sign @ (b'-' | b'+'), b'0'..=b'9', ..] => (*sign == b'-', &text[1..]),
        _ => (false, text),
    };
    let mut magnitude = 0u64;
    while let [digit @ b'0'..=b'9', after @ ..] = rest {
        magnitude = (10 * magnitude + u64::from(digit - b'0')).min(Indices::NOWHERE.into());
        rest = after;
    }
    // Scripts that keep indices in arrays of floats write `7.0`.
    if let ([b'.', fraction @ ..], 1..) = (rest, magnitude) {
        rest = &fraction[fraction.iter().take_while(|&&digit| digit == b'0').count()..];
    }
    let index = match magnitude as u32 {
        index if !is_negative => index,
        back if (1..=defined).contains(&back) => defined - back + 1,
        _ => Indices::NOWHERE,
    };
    match rest {
        [] => Some((index, rest)),
        [b'/', after @ ..] => Some((index, after)),
        _ => None,
    }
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
