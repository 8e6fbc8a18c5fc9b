use super::fir::{TRANSITION_CYCLES, hamming, sinc};
use super::{lane_sums, partial_dot};

/// The nearest of this many filters is within 1/128 sample: an error below -35 dB at any frequency.
const MAX_PHASES: u64 = 64;

/// A streaming low-pass filter and rate change with no delay: output `n` is the input at `n / rate_out`.
pub(crate) struct Resampler {
    /// One filter for each fraction of an input sample, from 0 to 1 inclusive.
    taps: Vec<f32>,
    filter_len: usize,
    phases: u64,
    rate_in: u64,
    rate_out: u64,
    input: Vec<f32>,
    /// How far the next output lies past the first window of `input`, in units of `1 / rate_out` samples.
    position: u64,
}

impl Resampler {
    /// Keeps what lies below `pass_hz` and stops what lies above `stop_hz`.
    pub fn new(rate_in: u32, rate_out: u32, pass_hz: f64, stop_hz: f64) -> Self {
        let rate = f64::from(rate_in);
        // The input's own mirror image must be stopped too.
        let cutoff = ((pass_hz + stop_hz) / 2.0 / rate).min(0.5);
        let transition = (stop_hz - pass_hz) / rate;
        let filter_len = ((TRANSITION_CYCLES / transition).ceil() as usize)
            .max(16)
            .next_multiple_of(8);
        let phases = if rate_in.is_multiple_of(rate_out) {
            1
        } else {
            MAX_PHASES
        };
        let half = (filter_len / 2) as f64;
        let taps = (0..=phases).flat_map(|phase| {
            let centre = half - 1.0 + phase as f64 / phases as f64;
            let shape = move |tap| {
                sinc(2.0 * cutoff * (tap as f64 - centre)) * hamming((tap as f64 - centre) / half)
            };
            let sum: f64 = (0..filter_len).map(shape).sum();
            (0..filter_len).map(move |tap| (shape(tap) / sum) as f32)
        });
        Self {
            taps: taps.collect(),
            filter_len,
            phases,
            rate_in: rate_in.into(),
            rate_out: rate_out.into(),
            input: vec![0.0; filter_len / 2 - 1],
            position: 0,
        }
    }

    /// Appends to `output` every sample that `samples` completes.
    pub fn push(&mut self, samples: &[f32], output: &mut Vec<f32>) {
        self.input.extend_from_slice(samples);
        let (whole_step, part_step) = (
            (self.rate_in / self.rate_out) as usize,
            self.rate_in % self.rate_out,
        );
        let (mut whole, mut part) = (
            (self.position / self.rate_out) as usize,
            self.position % self.rate_out,
        );
        let phases_per_part = self.phases as f32 / self.rate_out as f32;
        let (input, taps, len) = (&self.input[..], &self.taps[..], self.filter_len);
        // Output `n` from here on lies `n * rate_in + position` parts into the input.
        let parts = (input.len() + 1).saturating_sub(len) as u64 * self.rate_out;
        let count = parts.saturating_sub(self.position).div_ceil(self.rate_in) as usize;
        let mut next = || {
            let phase = (part as u32 as f32 * phases_per_part + 0.5) as u32 as usize;
            let sums = partial_dot(&input[whole..whole + len], &taps[phase * len..][..len]);
            let carries = part + part_step >= self.rate_out;
            whole += whole_step + usize::from(carries);
            part = part + part_step - u64::from(carries) * self.rate_out;
            sums
        };
        output.reserve(count);
        for _ in 0..count / 4 {
            output.extend_from_slice(lane_sums([next(), next(), next(), next()]).as_array());
        }
        output.extend((0..count % 4).map(|_| lane_sums([next(); 4]).as_array()[0]));
        let spent = whole.min(self.input.len());
        self.input.drain(..spent);
        self.position = (whole - spent) as u64 * self.rate_out + part;
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    fn tone(hz: f64, rate: u32, len: usize) -> Vec<f32> {
        (0..len)
            .map(|n| (TAU * hz * n as f64 / f64::from(rate)).sin() as f32)
            .collect()
    }

    fn worst_error(hz: f64, rate: u32, expected: &[f32]) -> f32 {
        let mut output = Vec::new();
        Resampler::new(rate, 9600, 3200.0, 5600.0)
            .push(&tone(hz, rate, rate as usize / 5), &mut output);
        (100..1000)
            .map(|n| (output[n] - expected[n]).abs())
            .fold(0.0, f32::max)
    }

    #[test]
    fn keeps_the_pass_band_in_place_and_stops_the_rest() {
        for rate in [8000, 11_025, 44_100, 48_000, 384_000] {
            assert!(
                worst_error(2200.0, rate, &tone(2200.0, 9600, 1000)) < 0.02,
                "{rate} Hz"
            );
        }
        assert!(worst_error(7400.0, 44_100, &[0.0; 1000]) < 0.01);
    }
}
