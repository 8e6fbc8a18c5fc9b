//! Short spectra of the audio, and what in them is mere background.

use std::collections::VecDeque;
use std::f32::consts::PI;
use std::sync::Arc;

use num_complex::Complex32;
use realfft::{RealFftPlanner, RealToComplex};

pub(super) const RATE_HZ: f32 = 9600.0;
/// 53 ms, about a dot at 20 WPM.
pub(super) const WINDOW_SAMPLES: usize = 512;
pub(super) const HOP_SAMPLES: usize = 192;
pub(super) const BLOCK_FRAMES: usize = 10;
pub(super) const BLOCK_SAMPLES: usize = BLOCK_FRAMES * HOP_SAMPLES;
pub(super) const BIN_HZ: f32 = RATE_HZ / WINDOW_SAMPLES as f32;
/// The bandwidth of the noise in one bin, under a Hann window.
pub(super) const BIN_NOISE_HZ: f32 = 1.5 * BIN_HZ;
/// The bins kept are 225 to 3200 Hz.
const FIRST_BIN: usize = 12;
pub(super) const BINS: usize = 160;

/// The noise is the median of this many bins: 320 Hz, which a receiver's CW filter still fills.
const MEDIAN_BINS: usize = 17;
const MEDIAN_STEP_BINS: usize = 4;
/// No mark lasts 1.6 s, and no letter either without a gap: what does is a carrier.
const STEADY_BLOCKS: usize = 8;
/// Rounding noise and leakage 50 dB under the strongest tone are never signals of their own.
const DYNAMIC_RANGE: f32 = 1e-5;
/// Far under the noise of 24-bit samples. It keeps digital silence from dividing by zero.
const LEAST_POWER: f32 = 1e-14;

pub(super) type Bins = [f32; BINS];

pub(super) fn bin_hz(bin: f32) -> f32 {
    (bin + FIRST_BIN as f32) * BIN_HZ
}

/// 0.2 s of spectra.
pub(super) struct Block {
    pub power: [Bins; BLOCK_FRAMES],
    pub noise: Bins,
    /// The power of carriers that never key up.
    pub steady: Bins,
}

pub(super) struct Spectrum {
    fft: Arc<dyn RealToComplex<f32>>,
    window: Vec<f32>,
    input: Vec<f32>,
    output: Vec<Complex32>,
    scratch: Vec<Complex32>,
    mean_power: Bins,
    least_powers: VecDeque<Bins>,
}

impl Spectrum {
    pub fn new() -> Self {
        let fft = RealFftPlanner::new().plan_fft_forward(WINDOW_SAMPLES);
        let hann = |i| (PI * i as f32 / WINDOW_SAMPLES as f32).sin().powi(2);
        Self {
            window: (0..WINDOW_SAMPLES).map(hann).collect(),
            input: fft.make_input_vec(),
            output: fft.make_output_vec(),
            scratch: fft.make_scratch_vec(),
            fft,
            mean_power: [0.0; BINS],
            least_powers: vec![[f32::MAX; BINS]; STEADY_BLOCKS].into(),
        }
    }

    /// Takes the audio from the start of the first window to the end of the last.
    pub fn block(&mut self, audio: &[f32]) -> Block {
        let power: [Bins; BLOCK_FRAMES] =
            std::array::from_fn(|frame| self.frame(&audio[frame * HOP_SAMPLES..]));
        Block {
            noise: self.noise(&power),
            steady: self.steady(&power),
            power,
        }
    }

    fn frame(&mut self, audio: &[f32]) -> Bins {
        for ((input, sample), weight) in self.input.iter_mut().zip(audio).zip(&self.window) {
            *input = sample * weight;
        }
        self.fft
            .process_with_scratch(&mut self.input, &mut self.output, &mut self.scratch)
            .expect("the plan made these buffers");
        let kept = &self.output[FIRST_BIN..FIRST_BIN + BINS];
        std::array::from_fn(|bin| kept[bin].norm_sqr())
    }

    fn noise(&mut self, power: &[Bins]) -> Bins {
        let mut latest = [0.0; BINS];
        for frame in power {
            for (mean, power) in latest.iter_mut().zip(frame) {
                *mean += power / BLOCK_FRAMES as f32;
            }
        }
        // The long mean is the more exact, but noise that sets in must count at once.
        for (mean, latest) in self.mean_power.iter_mut().zip(&mut latest) {
            *mean += 0.25 * (*latest + LEAST_POWER - *mean);
            *latest = mean.max(0.7 * *latest);
        }
        let least = DYNAMIC_RANGE * greatest(&latest) + LEAST_POWER;
        let medians: [f32; BINS / MEDIAN_STEP_BINS + 1] = std::array::from_fn(|step| {
            let first = (step * MEDIAN_STEP_BINS)
                .saturating_sub(MEDIAN_BINS / 2)
                .min(BINS - MEDIAN_BINS);
            // Powers are positive, so their bits sort as they do.
            let mut near: [u32; MEDIAN_BINS] = std::array::from_fn(|i| latest[first + i].to_bits());
            f32::from_bits(*near.select_nth_unstable(MEDIAN_BINS / 2).1).max(least)
        });
        std::array::from_fn(|bin| {
            medians[bin / MEDIAN_STEP_BINS].max(medians[bin / MEDIAN_STEP_BINS + 1])
        })
    }

    fn steady(&mut self, power: &[Bins]) -> Bins {
        let mut least = [f32::MAX; BINS];
        for frame in power {
            // A carrier may drift into the next bin.
            for (least, near) in least[1..].iter_mut().zip(frame.windows(3)) {
                *least = smaller(*least, larger(larger(near[0], near[1]), near[2]));
            }
        }
        (least[0], least[BINS - 1]) = (least[1], least[BINS - 2]);
        self.least_powers.pop_front();
        self.least_powers.push_back(least);
        for earlier in &self.least_powers {
            least = std::array::from_fn(|bin| smaller(least[bin], earlier[bin]));
        }
        least
    }
}

/// Unlike `f32::max`, which must mind NaN, this is one vector instruction.
pub(super) fn larger(a: f32, b: f32) -> f32 {
    if a > b { a } else { b }
}

fn smaller(a: f32, b: f32) -> f32 {
    if a < b { a } else { b }
}

/// The largest of `values`, which are a multiple of eight in number.
pub(super) fn greatest(values: &[f32]) -> f32 {
    let lanes = values.chunks_exact(8).fold([f32::MIN; 8], |most, next| {
        std::array::from_fn(|i| larger(most[i], next[i]))
    });
    lanes.into_iter().fold(f32::MIN, larger)
}
