//! What the student has done to a transmission.

use std::ops::RangeInclusive;

/// The signal-to-noise ratios on offer: from a frame that is surely lost to one barely touched.
pub const SNR_RANGE_DB: RangeInclusive<i8> = -6..=24;

/// Everything that makes the transmission differ from a perfect one. Places are in order.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Damage {
    /// Where a tone is swapped for the other on its way, as a crackle would do.
    pub tones: Vec<usize>,
    /// Where a single bit is inverted before it becomes a tone.
    pub bits: Vec<usize>,
    /// The sender leaves out its stuffed zeros. The receiver still expects them.
    pub stuffing_off: bool,
    /// The signal's strength over added noise.
    pub snr_db: Option<i8>,
}

impl Damage {
    /// Whether the transmission is untouched.
    pub fn is_none(&self) -> bool {
        *self == Self::default()
    }
}

/// Adds `at`, or takes it out again: two flips cancel.
pub(crate) fn toggle(flips: &mut Vec<usize>, at: usize) {
    match flips.binary_search(&at) {
        Ok(place) => _ = flips.remove(place),
        Err(place) => flips.insert(place, at),
    }
}

pub(crate) fn invert(values: &mut [bool], flips: &[usize]) {
    for &at in flips {
        if let Some(value) = values.get_mut(at) {
            *value ^= true;
        }
    }
}
