//! A least-squares equaliser, trained on a burst's own tentative levels.

use wide::f32x4;

use crate::dsp::solve::solve;
use crate::dsp::{between, moving_mean, quad, upper_quartile};
use crate::packet::reading::{Doubt, Reading};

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

/// A burst with its baseline removed.
pub(super) struct Equaliser {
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

    /// Trains on the levels so far, and replaces `reading`'s levels and doubts. Returns the SNR of the values.
    pub fn reread(&mut self, reading: &mut Reading) -> f32 {
        let targets = self.targets();
        if let Some(taps) = self.train(&targets) {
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
        let (mut count, mut sum, mut squares) = (0.0, 0.0, 0.0);
        for (value, target) in self.values.iter().zip(&targets) {
            let size = (value * target).abs();
            (count, sum, squares) = (count + target.abs(), sum + size, squares + size * size);
        }
        let size = sum / count;
        let noise = (squares / count - size * size).max(1e-4 * size * size);
        let cost_per_value = 2.0 * size / noise / NOISE_ALLOWANCE;
        let doubt = |(first, value): (usize, &f32)| Doubt {
            first,
            mask: 1,
            cost: value.abs() * cost_per_value,
        };
        reading.levels = self.values.iter().map(|&value| value > 0.0).collect();
        reading.doubts = self
            .values
            .iter()
            .enumerate()
            .map(doubt)
            .filter(|doubt| doubt.cost < Doubt::MAX_COST)
            .collect();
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

/// How alike in size each [`OPENING_BITS`] values and their neighbours are: 1 for a clean eye, 0.81 for a tone, 0.64 for noise.
pub(super) fn openings(values: &[f32]) -> Vec<f32> {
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
