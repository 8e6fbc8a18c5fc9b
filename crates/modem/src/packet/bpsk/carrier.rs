//! Feed-forward carrier recovery from the signal's square (A. and A. Viterbi, "Nonlinear Estimation of
//! PSK-Modulated Carrier Phase", 1983). It looks ahead as far as back, so there is no loop to lock.

use std::f32::consts::TAU;
use std::ops::Range;

use num_complex::Complex32;

use crate::dsp::history::History;
use crate::dsp::{fft, moving_mean};
use crate::packet::SAMPLES_PER_BIT;
use crate::packet::cpfsk::Baseband;

/// The frequency is estimated once in this many symbols.
pub(super) const BLOCK_SYMBOLS: i64 = 64;
/// It is estimated from this many either side.
pub(super) const REACH_SYMBOLS: i64 = 128;
/// Squares are summed over this many samples, which leaves room for a carrier half a baud off.
const SAMPLES_PER_SUM: usize = 2;
const MAX_OFFSET_BAUDS: f32 = 0.38;
/// A line's power over the mean: for a carrier near the last one, and for one anywhere.
const LEAST_NEAR_STRENGTH: f32 = 7.0;
const LEAST_STRENGTH: f32 = 13.0;
const NEAR_BINS: usize = 3;

/// Follows the carrier's frequency, and takes it off.
#[derive(Default)]
pub(super) struct FrequencyTracker {
    raw: History<Complex32>,
    /// At the start of each block: the offset in cycles a sample, and whether a carrier was found.
    estimates: History<(f32, bool)>,
    phase_cycles: f32,
}

impl FrequencyTracker {
    /// Takes baseband, and returns what it can of it with the carrier near zero.
    pub fn push(&mut self, baseband: &Baseband) -> Baseband {
        const BLOCK: i64 = BLOCK_SYMBOLS * SAMPLES_PER_BIT as i64;
        const REACH: i64 = REACH_SYMBOLS * SAMPLES_PER_BIT as i64;
        let samples = baseband.re.iter().zip(&baseband.im);
        self.raw
            .recent
            .extend(samples.map(|(&re, &im)| Complex32::new(re, im)));
        let mut tuned = Baseband::default();
        while let at = self.estimates.end() * BLOCK
            && at + REACH <= self.raw.end()
        {
            let (before, was_found) = self.estimates.recent.last().copied().unwrap_or_default();
            let found = estimate(&self.raw.copy(at - REACH..at + REACH), before);
            let after = found.unwrap_or(before);
            self.estimates.recent.push((after, found.is_some()));
            let before = if was_found { before } else { after };
            let mut oscillator = Complex32::cis(-TAU * self.phase_cycles);
            let (mut turn, chirp) = (
                Complex32::cis(-TAU * before),
                Complex32::cis(-TAU * (after - before) / BLOCK as f32),
            );
            for sample in self.raw.copy((at - BLOCK).max(0)..at) {
                let sample = sample * oscillator;
                tuned.re.push(sample.re);
                tuned.im.push(sample.im);
                (oscillator, turn) = (oscillator * turn, turn * chirp);
            }
            self.phase_cycles = -oscillator.arg() / TAU;
            self.raw.forget_before(at - REACH);
        }
        tuned
    }

    /// The mean offset, in cycles a sample, over the part of a span of symbols that has a carrier.
    pub fn offset(&self, span: &Range<i64>) -> Option<f32> {
        let blocks = self
            .estimates
            .copy(span.start.div_euclid(BLOCK_SYMBOLS)..span.end.div_euclid(BLOCK_SYMBOLS) + 1);
        let found: Vec<f32> = blocks
            .iter()
            .filter_map(|&(offset, found)| found.then_some(offset))
            .collect();
        (!found.is_empty()).then(|| found.iter().sum::<f32>() / found.len() as f32)
    }

    pub fn forget_before(&mut self, position: i64) {
        self.estimates.forget_before(position / BLOCK_SYMBOLS - 1);
    }
}

/// The carrier's offset in cycles a sample, if there is a carrier.
fn estimate(samples: &[Complex32], before: f32) -> Option<f32> {
    let power = samples.iter().map(Complex32::norm_sqr).sum::<f32>() / samples.len() as f32;
    let (count, scale) = (samples.len() / SAMPLES_PER_SUM, (power + 1e-24).recip());
    let square = |(at, run): (usize, &[Complex32])| {
        let taper = 1.0 - 0.6 * (2.0 * at as f32 / count as f32 - 1.0).powi(2);
        run.iter()
            .map(|sample| sample * sample * scale)
            .sum::<Complex32>()
            * taper
    };
    let powers = fft::powers(
        samples
            .chunks(SAMPLES_PER_SUM)
            .enumerate()
            .map(square)
            .collect(),
        2 * count,
    );
    let bins_per_cycle = (2 * SAMPLES_PER_SUM * powers.len()) as f32;
    let bin = |offset: f32| (count as f32 + offset * bins_per_cycle).round() as usize;
    let limit = MAX_OFFSET_BAUDS / SAMPLES_PER_BIT as f32;
    let all = bin(-limit)..bin(limit);
    let floor = powers[all.clone()].iter().sum::<f32>() / all.len() as f32;
    let last = bin(before.clamp(-limit, limit));
    let (best, near) = (
        fft::strongest(&powers, all),
        fft::strongest(&powers, last - NEAR_BINS..last + NEAR_BINS + 1),
    );
    let is_elsewhere = powers[best] > LEAST_STRENGTH * floor && powers[best] > 1.3 * powers[near];
    let line = if is_elsewhere { best } else { near };
    (powers[line] > LEAST_NEAR_STRENGTH * floor)
        .then(|| (line as f32 + fft::peak_offset(&powers, line) - count as f32) / bins_per_cycle)
}

/// The mean of the values within `reach` of each.
pub(super) fn smoothed(values: &[Complex32], reach: usize) -> Vec<Complex32> {
    let part =
        |part: fn(&Complex32) -> f32| moving_mean(&Vec::from_iter(values.iter().map(part)), reach);
    let (re, im) = (part(|value| value.re), part(|value| value.im));
    re.into_iter()
        .zip(im)
        .map(|(re, im)| Complex32::new(re, im))
        .collect()
}

/// The unit phasor whose square points along `square`: of the two, the one nearer to `before`.
pub(super) fn root_near(square: Complex32, before: Complex32) -> Complex32 {
    // Halfway between the reference and the square as seen from the reference.
    let seen = square * (before * before).conj();
    let root = (seen + seen.norm_sqr().sqrt()) * before;
    let size = root.norm_sqr().sqrt();
    if size.is_normal() {
        root / size
    } else {
        before
    }
}
