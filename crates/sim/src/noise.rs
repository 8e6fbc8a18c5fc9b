//! A receiver's hiss, made a sample at a time.

use std::f32::consts::{PI, SQRT_2};

use beaconscope_modem::SNR_BANDWIDTH_HZ;

/// Like a radio's audio filter, this spares the ear and leaves the modems' tones alone.
const CUTOFF_HZ: f32 = 4000.0;
/// At low sample rates the cutoff stays this far up the band, where the filter is stable.
const HIGHEST_CUTOFF_RATIO: f32 = 0.45;

/// Noise that is flat where the modems listen.
pub(crate) struct Hiss {
    random: fastrand::Rng,
    gain: f32,
    /// A Butterworth low-pass of the second order.
    feedback: [f32; 2],
    state: [f32; 2],
}

impl Hiss {
    /// Noise with the power `power` in every [`SNR_BANDWIDTH_HZ`].
    pub fn new(power: f32, rate_hz: u32, seed: u64) -> Self {
        let rate = rate_hz as f32;
        let k = (PI * (CUTOFF_HZ / rate).min(HIGHEST_CUTOFF_RATIO)).tan();
        let scale = 1.0 + SQRT_2 * k + k * k;
        // The difference of two uniform numbers has a variance of one sixth.
        let deviation = (6.0 * power * rate / 2.0 / SNR_BANDWIDTH_HZ).sqrt();
        Self {
            random: fastrand::Rng::with_seed(seed),
            gain: deviation * k * k / scale,
            feedback: [
                2.0 * (k * k - 1.0) / scale,
                (1.0 - SQRT_2 * k + k * k) / scale,
            ],
            state: [0.0; 2],
        }
    }

    pub fn sample(&mut self) -> f32 {
        let input = self.gain * (self.random.f32() - self.random.f32());
        let output = input + self.state[0];
        self.state = [
            2.0 * input - self.feedback[0] * output + self.state[1],
            input - self.feedback[1] * output,
        ];
        output
    }
}
