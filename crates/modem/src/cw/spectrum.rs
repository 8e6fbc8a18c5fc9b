//! Short spectra of the audio, and what in them is mere background.

use std::collections::VecDeque;
use std::f32::consts::PI;

use num_complex::Complex32;
use rustfft::algorithm::Radix4;
use rustfft::{Fft, FftDirection};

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
pub(super) const DYNAMIC_RANGE: f32 = 1e-5;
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
    /// A planner would choose no better for this length, and would bring every other algorithm along.
    fft: Radix4<f32>,
    window: Vec<f32>,
    buffer: Vec<Complex32>,
    scratch: Vec<Complex32>,
    mean_power: Bins,
    least_powers: VecDeque<Bins>,
}

impl Spectrum {
    pub fn new() -> Self {
        let fft = Radix4::new(WINDOW_SAMPLES, FftDirection::Forward);
        let hann = |i| (PI * i as f32 / WINDOW_SAMPLES as f32).sin().powi(2);
        Self {
            window: (0..WINDOW_SAMPLES).map(hann).collect(),
            buffer: vec![Complex32::ZERO; WINDOW_SAMPLES],
            scratch: vec![Complex32::ZERO; fft.get_inplace_scratch_len()],
            fft,
            mean_power: [0.0; BINS],
            least_powers: vec![[f32::MAX; BINS]; STEADY_BLOCKS].into(),
        }
    }

    /// Takes the audio from the start of the first window to the end of the last.
    pub fn block(&mut self, audio: &[f32]) -> Block {
        let mut power = [[0.0; BINS]; BLOCK_FRAMES];
        for (index, pair) in power.as_chunks_mut().0.iter_mut().enumerate() {
            *pair = self.two_frames(&audio[2 * index * HOP_SAMPLES..]);
        }
        Block {
            noise: self.noise(&power),
            steady: self.steady(&power),
            power,
        }
    }

    /// One complex transform serves two real frames, whose spectra are its even and odd parts.
    fn two_frames(&mut self, audio: &[f32]) -> [Bins; 2] {
        let pairs = audio.iter().zip(&audio[HOP_SAMPLES..]).zip(&self.window);
        for (slot, ((&first, &second), weight)) in self.buffer.iter_mut().zip(pairs) {
            *slot = Complex32::new(first, second) * weight;
        }
        self.fft
            .process_with_scratch(&mut self.buffer, &mut self.scratch);
        [1.0, -1.0].map(|sign: f32| {
            std::array::from_fn(|bin| {
                let mirror = self.buffer[WINDOW_SAMPLES - FIRST_BIN - bin].conj();
                (self.buffer[FIRST_BIN + bin] + sign * mirror).norm_sqr() / 4.0
            })
        })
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
            let mut near: [f32; MEDIAN_BINS] = std::array::from_fn(|i| latest[first + i]);
            near.sort_unstable_by(f32::total_cmp);
            near[MEDIAN_BINS / 2].max(least)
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
