//! Gathers readings with no frame into one report for each burst.

use std::ops::Range;

use super::markers;
use crate::line::LineCode;
use crate::{Miss, SoftSymbols, bits};

/// Readings this close belong to one burst, which is over when none has come for as long.
const BURST_GAP_BITS: i64 = 600;
/// A burst's end is noticed this late at most, so a shorter stretch may be its tail and noise.
const SURE_DATA_BITS: usize = 340;
/// Data with a flag in every so many bits is a damaged preamble.
const PREAMBLE_BITS_PER_FLAG: usize = 40;

#[derive(Default)]
pub(super) struct Misses {
    open: Option<Miss>,
}

/// The part of a reading with no frame within `span`, if that is data rather than flags or noise.
pub(super) fn lost_data(
    reading: &SoftSymbols,
    line: LineCode,
    span: &Range<i64>,
) -> Option<SoftSymbols> {
    let levels = reading.count_before(span.start as f64)..reading.count_before(span.end as f64);
    let flags: Vec<usize> = markers(&line.decide(&reading.llrs))
        .iter()
        .filter(|marker| marker.is_flag)
        .map(|flag| flag.last)
        .collect();
    let has_tail = flags
        .windows(2)
        .any(|pair| pair[0] + 2 >= levels.end && pair[1] - pair[0] == super::FLAG_BITS);
    let is_data = flags.iter().filter(|flag| levels.contains(flag)).count()
        * PREAMBLE_BITS_PER_FLAG
        < levels.len();
    (is_data
        && ((has_tail && !has_gap(&reading.llrs[levels.clone()]))
            || levels.len() >= SURE_DATA_BITS))
        .then(|| reading.part(levels))
}

/// Whether the signal stops on the way, as between one burst's tail and the next one's preamble.
fn has_gap(llrs: &[f32]) -> bool {
    let sizes = || llrs.chunks_exact(32).map(bits::mean_size);
    sizes().any(|size| size < 0.4 * sizes().fold(0.0, f32::max))
}

impl Misses {
    /// Lengthens the open burst by a span with no frame, if that belongs to it.
    pub fn extend(&mut self, span: &Range<i64>) -> bool {
        let open = self.open.as_mut().filter(|open| span.start < open.span.end);
        open.map(|open| open.span.end = span.end).is_some()
    }

    /// Opens a burst, and returns the one before.
    pub fn begin(&mut self, miss: Miss) -> Option<Miss> {
        self.open.replace(miss)
    }

    /// Notes a frame. Returns the open burst, unless the frame came out of it after all.
    pub fn frame(&mut self, span: &Range<i64>) -> Option<Miss> {
        self.open
            .take()
            .filter(|open| open.span.start.midpoint(open.span.end) < span.start)
    }

    /// Returns the open burst if no reading can still reach back into it from `data_start`.
    pub fn ended(&mut self, now: i64, data_start: Option<i64>) -> Option<Miss> {
        self.open.take_if(|open| {
            now > open.span.end + BURST_GAP_BITS
                && data_start.is_none_or(|start| start >= open.span.end)
        })
    }
}
