//! A least-squares equaliser, trained on a burst's own tentative levels.

use wide::f32x4;

use crate::dsp::solve::solve;
use crate::dsp::{between, moving_mean, quad, upper_quartile};
use crate::packet::reading::Reading;

/// Two taps a bit.
const TAPS: usize = 12;
/// The tap that lies on the bit's middle.
const MIDDLE_TAP: usize = 6;

/// The eye is judged in steps of this many bits.
const OPENING_BITS: usize = 16;
/// Bits whose eye is less open than this share of the usual lie outside the burst.
const BURST_OPENING_SHARE: f32 = 0.88;
/// So do bits this much weaker than the usual: squelched silence beside a baseline looks like an open eye.
const BURST_SIZE_SHARE: f32 = 0.4;
/// Real noise has longer tails than its power suggests.
const NOISE_ALLOWANCE: f32 = 1.3;
/// Keeps the filter from raising bands that hold nothing.
const LOADING: f64 = 0.002;
/// Each verdict takes in this many steps either side, which tells noise from a weak eye.
const OPENING_REACH: usize = 2;

/// Noise seldom opens the eye this far, and any signal that can be read without a code does.
const LEAST_OPENING: f32 = 0.8;
/// Rounds of training on soft decisions.
const SOFT_ROUNDS: usize = 2;

/// A burst with its baseline removed.
pub(crate) struct Equaliser {
    /// The signal at each bit's edge and then its middle, with zeros to pad both ends.
    half_bits: Vec<f32>,
    /// The best value so far for each bit.
    values: Vec<f32>,
}

impl Equaliser {
    pub fn new(signal: &[f32], instants: &[f32], baselines: &[f32]) -> Self {
        let mut half_bits = vec![0.0; 2 * instants.len() + TAPS];
        let mut before = baselines.first().copied().unwrap_or_default();
        for ((pair, &instant), &baseline) in half_bits[MIDDLE_TAP - 1..]
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(instants)
            .zip(baselines)
        {
            *pair = [
                between(signal, instant - 2.0) - (before + baseline) / 2.0,
                between(signal, instant) - baseline,
            ];
            before = baseline;
        }
        let values = half_bits[MIDDLE_TAP..]
            .iter()
            .step_by(2)
            .take(instants.len())
            .copied()
            .collect();
        Self { half_bits, values }
    }

    /// Each bit's level as ±1, or zero in the noise or silence around a burst.
    pub fn targets(&self) -> Vec<f32> {
        let openings = openings(&self.values);
        let least = upper_quartile(&openings) * BURST_OPENING_SHARE;
        let open_size = |(step, &opening): (&[f32], &f32)| {
            let size = step.iter().map(|value| value.abs()).sum::<f32>() / step.len() as f32;
            if opening >= least { size } else { 0.0 }
        };
        let steps = self.values.chunks(OPENING_BITS).zip(&openings);
        let sizes: Vec<f32> = steps.map(open_size).collect();
        let least_size = upper_quartile(&sizes) * BURST_SIZE_SHARE;
        let target = |(bit, &value): (usize, &f32)| {
            if sizes[bit / OPENING_BITS] > least_size {
                1f32.copysign(value)
            } else {
                0.0
            }
        };
        self.values.iter().enumerate().map(target).collect()
    }

    /// Trains on the levels so far, and replaces `reading`'s levels and LLRs. Returns the SNR of the values.
    pub fn reread(&mut self, reading: &mut Reading) -> f32 {
        let targets = self.targets();
        self.filter(&targets);
        let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
        for (value, target) in self.values.iter().zip(&targets) {
            let size = (value * target).abs();
            (count, sum, squares) = (count + target.abs(), sum + size, squares + size * size);
        }
        let size = sum / count;
        let noise = (squares / count - size * size).max(1e-4 * size * size);
        self.decide(reading, size, noise)
    }

    /// The same for a signal in which many levels are wrong. It trains on what each is expected to be,
    /// which is the EM algorithm (Dempster, Laird and Rubin, 1977).
    pub fn reread_weak(&mut self, reading: &mut Reading) -> f32 {
        let matched = |window: &[f32]| {
            window[MIDDLE_TAP] + 0.25 * (window[MIDDLE_TAP - 1] + window[MIDDLE_TAP + 1])
        };
        self.values = self.windows().map(matched).collect();
        for _ in 0..SOFT_ROUNDS {
            self.filter(&self.expected().0);
        }
        let (_, size, noise) = self.expected();
        self.decide(reading, size, noise)
    }

    /// The expected level of each bit, the size of the signal and the power of the noise. The ends of
    /// a span lie outside its packet, and do not count.
    fn expected(&self) -> (Vec<f32>, f32, f32) {
        let edge = (self.values.len() / 8).min(56);
        let inner = &self.values[edge..self.values.len() - edge];
        let mean = |term: &dyn Fn(f32) -> f32| {
            inner.iter().map(|&value| term(value)).sum::<f32>() / inner.len() as f32
        };
        // This is within 0.03 of tanh.
        let soft = |half_llr: f32| {
            let x = half_llr.clamp(-3.0, 3.0);
            x * (27.0 + x * x) / (27.0 + 9.0 * x * x)
        };
        let power = mean(&|value| value * value) + 1e-24;
        let noise = |size: f32| (power - size * size).max(1e-4 * power);
        let mut size = mean(&f32::abs);
        for _ in 0..3 {
            let scale = size / noise(size);
            size = mean(&|value| value * soft(value * scale));
        }
        let mut levels = vec![0.0; self.values.len()];
        for (level, value) in levels[edge..].iter_mut().zip(inner) {
            *level = soft(value * size / noise(size));
        }
        (levels, size, noise(size))
    }

    fn filter(&mut self, targets: &[f32]) {
        if let Some(taps) = self.train(targets) {
            let filter = |window: &[f32]| {
                (0..TAPS).step_by(4).fold(f32x4::ZERO, |sum, at| {
                    sum + quad(window, at) * quad(&taps, at)
                })
            };
            self.values = self
                .windows()
                .map(|window| filter(window).reduce_add())
                .collect();
        }
    }

    fn decide(&self, reading: &mut Reading, size: f32, noise: f32) -> f32 {
        let scale = 2.0 * size / noise / NOISE_ALLOWANCE;
        // Silence has no odds at all.
        let scale = if scale.is_finite() { scale } else { 0.0 };
        *reading = std::mem::take(reading)
            .with_values(self.values.iter().map(|value| value * scale).collect());
        reading.calibrated = true;
        size * size / noise
    }

    fn windows(&self) -> impl Iterator<Item = &[f32]> {
        self.half_bits
            .windows(TAPS)
            .step_by(2)
            .take(self.values.len())
    }

    fn train(&self, targets: &[f32]) -> Option<[f32; TAPS]> {
        // The correlations of the taps with each other, and in the last row with the targets.
        let mut products = [[f32x4::ZERO; TAPS / 4]; TAPS + 1];
        for (window, &target) in self
            .windows()
            .zip(targets)
            .filter(|(_, target)| **target != 0.0)
        {
            let quads: [f32x4; TAPS / 4] = std::array::from_fn(|four| quad(window, 4 * four));
            for (tap, row) in products.iter_mut().enumerate() {
                let factor = window.get(tap).copied().unwrap_or(target);
                row.iter_mut()
                    .zip(quads)
                    .for_each(|(sum, quad)| *sum += quad * factor);
            }
        }
        let row = |row: usize| {
            std::array::from_fn(|column| {
                f64::from(products[row][column / 4].as_array()[column % 4])
            })
        };
        let mut matrix: [[f64; TAPS]; TAPS] = std::array::from_fn(row);

        (0..TAPS).for_each(|tap| matrix[tap][tap] *= 1.0 + LOADING);
        Some(solve(matrix, row(TAPS))?.map(|tap| tap as f32))
    }
}

pub(crate) fn has_open_eye(values: &[f32]) -> bool {
    openings(values)
        .iter()
        .any(|&opening| opening > LEAST_OPENING)
}

/// How alike in size each [`OPENING_BITS`] values and their neighbours are: 1 for a clean eye, 0.81 for a tone, 0.64 for noise.
fn openings(values: &[f32]) -> Vec<f32> {
    let chunk_means = |chunk: &[f32]| {
        let (sizes, powers) = chunk.iter().fold((0.0, 0.0), |(sizes, powers), value| {
            (sizes + value.abs(), powers + value * value)
        });
        (sizes / chunk.len() as f32, powers / chunk.len() as f32)
    };
    let (sizes, powers): (Vec<f32>, Vec<f32>) =
        values.chunks(OPENING_BITS).map(chunk_means).unzip();

    moving_mean(&sizes, OPENING_REACH)
        .iter()
        .zip(moving_mean(&powers, OPENING_REACH))
        .map(|(size, power)| size * size / (power + 1e-30))
        .collect()
}
