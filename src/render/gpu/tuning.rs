//! How `compute` is fitted to an adapter. No picture depends on it.

use wgpu::Features;

use super::adapter::AdapterSummary;
use crate::{Error, Result};

pub(super) const ATOMICS_64: Features =
    Features::SHADER_INT64.union(Features::SHADER_INT64_ATOMIC_MIN_MAX);

const VARIABLE: &str = "RASTERLAB_TUNING";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Tuning {
    /// Otherwise the adapter runs on the CPU, where workgroup memory is no faster than any other.
    pub is_for_a_card: bool,
    pub has_64_bit_atomics: bool,
}

impl Tuning {
    /// What suits the adapter, unless the environment says otherwise.
    pub(super) fn of(adapter: &wgpu::Adapter) -> Result<Self> {
        let suitable = Self {
            is_for_a_card: !AdapterSummary::of(adapter).is_software,
            has_64_bit_atomics: adapter.features().contains(ATOMICS_64),
        };
        suitable.changed_by(
            &std::env::var_os(VARIABLE)
                .unwrap_or_default()
                .to_string_lossy(),
        )
    }

    fn changed_by(mut self, words: &str) -> Result<Self> {
        for word in words.split(',').map(str::trim) {
            match word {
                "" => {}
                "card" => self.is_for_a_card = true,
                "software" => self.is_for_a_card = false,
                "32-bit" => self.has_64_bit_atomics = false,
                _ => {
                    return Err(Error::Invalid(format!(
                        "{VARIABLE} takes card, software and 32-bit, joined by commas; not {word:?}"
                    )));
                }
            }
        }
        Ok(self)
    }
}

#[cfg(test)]
impl Tuning {
    pub(super) const ALL: [Self; 4] = {
        const fn with(is_for_a_card: bool, has_64_bit_atomics: bool) -> Tuning {
            Tuning {
                is_for_a_card,
                has_64_bit_atomics,
            }
        }
        [
            with(false, false),
            with(false, true),
            with(true, false),
            with(true, true),
        ]
    };
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_change_the_tuning_and_others_are_refused() {
        let [portable, software, portable_card, card] = Tuning::ALL;
        assert_eq!(software.changed_by("").unwrap(), software);
        assert_eq!(software.changed_by("card, 32-bit").unwrap(), portable_card);
        assert_eq!(card.changed_by("32-bit,software").unwrap(), portable);
        let error = card.changed_by("64-bit").unwrap_err().to_string();
        assert!(error.contains("RASTERLAB_TUNING") && error.contains("\"64-bit\""));
    }
}
