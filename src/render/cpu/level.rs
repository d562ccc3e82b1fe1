//! Choosing a SIMD level at run time.

use fearless_simd::{Level, Simd};

use crate::{Error, Result};

/// Runs vector code that is compiled once for each level. It is `fearless_simd::dispatch!` without
/// SSE4.2, which was a twentieth faster than SSE2 and took as long again to compile.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($level:expr, $simd:ident => $work:expr) => {{
        use fearless_simd::{Level, Simd};
        let level: Level = $level;
        match level {
            // The unit tests are of other things; `tests/backends/` tries every level.
            #[cfg(not(test))]
            Level::Avx512($simd) => Simd::vectorize(
                $simd,
                #[inline(always)]
                || $work,
            ),
            #[cfg(not(test))]
            Level::Avx2($simd) => Simd::vectorize(
                $simd,
                #[inline(always)]
                || $work,
            ),
            _ => {
                let $simd = level.as_sse2().expect("every x86-64 CPU has SSE2");
                Simd::vectorize(
                    $simd,
                    #[inline(always)]
                    || $work,
                )
            }
        }
    }};
}
#[cfg(target_arch = "x86_64")]
pub(super) use dispatch;
#[cfg(not(target_arch = "x86_64"))]
pub(super) use fearless_simd::dispatch;

/// The levels that this CPU has, best first.
fn available() -> Vec<(&'static str, Level)> {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let named = [
        ("avx512", best.as_avx512().map(Simd::level)),
        ("avx2", best.as_avx2().map(Simd::level)),
        ("sse2", best.as_sse2().map(Simd::level)),
    ];
    #[cfg(target_arch = "aarch64")]
    let named = [("neon", best.as_neon().map(Simd::level))];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
    let named = [(
        "portable",
        Some(fearless_simd::dispatch!(best, simd => Simd::level(simd))),
    )];

    let found = named
        .into_iter()
        .filter_map(|(name, level)| Some((name, level?)));
    found.chain([("none", Level::baseline())]).collect()
}

/// The names of the SIMD levels that this CPU has, best first.
pub(crate) fn simd_levels() -> Vec<&'static str> {
    available().into_iter().map(|(name, _)| name).collect()
}

pub(super) fn choose(wanted: Option<&str>) -> Result<(&'static str, Level)> {
    let wanted = wanted.filter(|&name| name != "auto");
    // Scripts may name this level, which has no code of its own.
    let wanted = wanted.map(|name| {
        if name.eq_ignore_ascii_case("sse4.2") {
            "sse2"
        } else {
            name
        }
    });
    let is_wanted = |name: &str| wanted.is_none_or(|wanted| wanted.eq_ignore_ascii_case(name));
    available()
        .into_iter()
        .find(|(name, _)| is_wanted(name))
        .ok_or_else(|| {
            Error::Invalid(format!(
                "this CPU has no SIMD level {:?}; choose from auto, {}",
                wanted.unwrap_or_default(),
                simd_levels().join(", ")
            ))
        })
}
