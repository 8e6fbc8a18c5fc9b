use serde::{Deserialize, Serialize};

/// Where in the band to listen. Offsets are from the band's centre.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Tuning {
    from_s: f64,
    step_s: f64,
    /// Empty for the whole band.
    offsets_hz: Vec<f64>,
    may_be_swapped: bool,
}

impl Tuning {
    /// A signal is sought this far either side of where it is expected. That is a whole Doppler
    /// shift at 437 MHz, and some error in both radios.
    pub const REACH_HZ: f64 = 15_000.0;

    /// Every signal in the band.
    pub fn search() -> Self {
        Self::default()
    }

    /// The signals within [`REACH_HZ`](Self::REACH_HZ) of an offset.
    pub fn at(offset_hz: f64) -> Self {
        Self::along(0.0, 1.0, vec![offset_hz])
    }

    /// The same about a predicted course, which has an offset for each step from a second of the
    /// stream on. The carrier is still measured, so a recording that was corrected already is heard too.
    pub fn along(from_s: f64, step_s: f64, offsets_hz: Vec<f64>) -> Self {
        Self {
            from_s,
            step_s,
            offsets_hz,
            may_be_swapped: false,
        }
    }

    /// Also listens where the signal would be if I and Q were swapped, until one side gives a packet.
    #[must_use]
    pub fn or_swapped(mut self) -> Self {
        self.may_be_swapped = true;
        self
    }

    /// Where the signal is expected at a second of the stream. `None` for the whole band.
    pub fn offset_hz(&self, at_s: f64) -> Option<f64> {
        let last = self.offsets_hz.len().checked_sub(1)?;
        let steps = ((at_s - self.from_s) / self.step_s)
            .max(0.0)
            .min(last as f64);
        let [before, after] = [0, 1].map(|n| self.offsets_hz[last.min(steps as usize + n)]);
        Some(before + (after - before) * steps.fract()).filter(|hz| hz.is_finite())
    }

    /// What the offset is multiplied by, for each place to listen.
    pub(super) fn sides(&self) -> Vec<f64> {
        match self.may_be_swapped && !self.offsets_hz.is_empty() {
            true => vec![1.0, -1.0],
            false => vec![1.0],
        }
    }
}
