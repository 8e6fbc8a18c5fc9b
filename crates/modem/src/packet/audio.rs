//! The recent audio that the packet decoders share, each at its own pace.

use std::borrow::Cow;

use crate::dsp::history::History;
use crate::dsp::resampler::Resampler;

/// Slow links that are only searched for share audio at this rate or a little more.
const NARROW_RATE_HZ: u32 = 11_000;
/// That audio holds this much, which is enough for 3000 baud.
pub(super) const NARROW_PASS_HZ: f64 = 3300.0;
/// A decoder that is far behind is served this much at a time, which bounds the memory.
const PIECE_SAMPLES: i64 = 1 << 16;

/// The recent audio, as it came and decimated.
pub(super) struct Audio {
    pub wide: History<f32>,
    narrow: History<f32>,
    pub decimation: u32,
    decimator: Resampler,
    narrowed_to: i64,
}

impl Audio {
    pub fn new(rate_hz: u32) -> Self {
        let factors = 1..=rate_hz / NARROW_RATE_HZ;
        let decimation = factors
            .rev()
            .find(|factor| rate_hz.is_multiple_of(*factor))
            .unwrap_or(1);
        let narrow_hz = rate_hz / decimation;
        Self {
            wide: History::default(),
            narrow: History::default(),
            decimation,
            decimator: Resampler::new(
                rate_hz,
                narrow_hz,
                NARROW_PASS_HZ,
                f64::from(narrow_hz) - NARROW_PASS_HZ,
            ),
            narrowed_to: 0,
        }
    }

    pub fn end(&self) -> u64 {
        self.wide.end() as u64
    }

    /// The audio from a position on, and the position at which it ends.
    pub fn since(&mut self, position: u64, is_narrow: bool) -> (Cow<'_, [f32]>, u64) {
        let (history, step) = if is_narrow {
            // Whatever has been forgotten comes as silence, a piece at a time.
            while self.narrowed_to < self.wide.end() {
                let end = self.wide.end().min(self.narrowed_to + PIECE_SAMPLES);
                self.decimator.push(
                    &self.wide.view(self.narrowed_to..end),
                    &mut self.narrow.recent,
                );
                self.narrow.forget_before(
                    (position as i64 / i64::from(self.decimation))
                        .min(self.narrow.end() - PIECE_SAMPLES),
                );
                self.narrowed_to = end;
            }
            (&self.narrow, i64::from(self.decimation))
        } else {
            (&self.wide, 1)
        };
        let start = position as i64 / step;
        (
            history.view(start..history.end()),
            (history.end().max(start) * step) as u64,
        )
    }

    pub fn forget_before(&mut self, position: i64) {
        self.wide.forget_before(position);
    }
}
