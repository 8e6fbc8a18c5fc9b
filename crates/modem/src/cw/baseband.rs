//! The last few seconds of the tone, shifted to 0 Hz and sampled 200 times a second.

use std::f32::consts::TAU;

use num_complex::Complex32;

use super::spectrum::{HOP_SAMPLES, RATE_HZ};
use super::tracker::ToneSample;
use crate::dsp::dot;

/// A step is a sixth of a dot at 40 WPM.
const STEP_SAMPLES: usize = 48;
pub(super) const STEP_S: f32 = STEP_SAMPLES as f32 / RATE_HZ;
pub(super) const FRAME_STEPS: usize = HOP_SAMPLES / STEP_SAMPLES;
/// Six seconds hold three letters even at 8 WPM, which is enough to tell the speed.
const KEPT_FRAMES: usize = 300;
/// The noise in a step over the noise in a bin: the sums of their squared weights.
pub(super) const STEP_NOISE_PER_BIN: f32 = STEP_SAMPLES as f32 / 192.0;
/// The same for a tone: the squares of their summed weights.
pub(super) const STEP_TONE_PER_BIN: f32 = (STEP_SAMPLES * STEP_SAMPLES) as f32 / (256.0 * 256.0);
const LANES: usize = 8;

pub(super) struct Baseband {
    pub steps: Vec<Complex32>,
    /// One for every [`FRAME_STEPS`] steps.
    pub tone_samples: Vec<ToneSample>,
    dropped_steps: u64,
    phase_turns: f32,
    /// The rising half of the next step's triangular window.
    carried: Complex32,
}

impl Baseband {
    pub fn new() -> Self {
        Self {
            steps: Vec::new(),
            tone_samples: Vec::new(),
            dropped_steps: 0,
            phase_turns: 0.0,
            carried: Complex32::ZERO,
        }
    }

    /// The time in the stream at which `steps[step]` begins.
    pub fn time_s(&self, step: usize) -> f64 {
        let samples = ((self.dropped_steps + step as u64) * STEP_SAMPLES as u64)
            .saturating_sub(STEP_SAMPLES as u64 / 2);
        samples as f64 / f64::from(RATE_HZ)
    }

    pub fn now_s(&self) -> f64 {
        self.time_s(self.steps.len())
    }

    /// Takes a hop of audio for each tone_sample.
    pub fn extend(&mut self, audio: &[f32], tone_samples: &[ToneSample]) {
        for (hop, tone_sample) in audio.chunks_exact(HOP_SAMPLES).zip(tone_samples) {
            self.mix(hop, tone_sample.tone_hz / RATE_HZ);
        }
        self.tone_samples.extend(tone_samples);
        let surplus = self.tone_samples.len().saturating_sub(KEPT_FRAMES);
        self.tone_samples.drain(..surplus);
        self.steps.drain(..surplus * FRAME_STEPS);
        self.dropped_steps += (surplus * FRAME_STEPS) as u64;
    }

    fn mix(&mut self, hop: &[f32], turns_per_sample: f32) {
        // One step's worth of the oscillator serves all four, turned by where each begins.
        let turn = Complex32::cis(-TAU * turns_per_sample);
        let mut oscillator = [Complex32::ONE; STEP_SAMPLES];
        for i in 1..=LANES {
            oscillator[i] = oscillator[i - 1] * turn;
        }
        for i in LANES + 1..STEP_SAMPLES {
            oscillator[i] = oscillator[i - LANES] * oscillator[LANES];
        }
        let (cosine, sine) = (oscillator.map(|o| o.re), oscillator.map(|o| o.im));
        let ramp: [f32; STEP_SAMPLES] = std::array::from_fn(|i| i as f32 / STEP_SAMPLES as f32);
        let mut phase = Complex32::cis(-TAU * self.phase_turns);
        for audio in hop.chunks_exact(STEP_SAMPLES) {
            let ramped: [f32; STEP_SAMPLES] = std::array::from_fn(|i| audio[i] * ramp[i]);
            let [whole, rising] = [audio, &ramped]
                .map(|audio| phase * Complex32::new(dot(audio, &cosine), dot(audio, &sine)));
            self.steps.push(self.carried + whole - rising);
            self.carried = rising;
            phase *= oscillator[STEP_SAMPLES - 1] * turn;
        }
        self.phase_turns = (self.phase_turns + turns_per_sample * HOP_SAMPLES as f32).fract();
    }
}
