//! How likely the key is to be down at each step, through noise and fading.

use std::ops::Range;

use num_complex::Complex32;

use super::baseband::{Baseband, FRAME_STEPS, STEP_NOISE_PER_BIN, STEP_S, STEP_TONE_PER_BIN};
use super::spectrum::larger;

/// The phase is averaged until it has this signal-to-noise ratio. Strong signals get a short
/// average, which forgives chirp.
const PHASE_SNR: f32 = 60.0;
/// Any longer, and the error of the tracked pitch would turn the phase within the average.
const LONGEST_REACH_S: f32 = 0.07;
/// Noise passes this about once in a thousand averages.
const SEEN_SNR: f32 = 8.0;
/// A signal is taken to be at least this far over the averaged noise, so that noise is key-up.
const LEAST_SNR: f32 = 11.0;
/// Over the noise that the average leaves, the best threshold is a little over half the level.
const THRESHOLD: f32 = 0.54;
/// A step weighs no more than at -5 dB in 2500 Hz, so that timing can overrule a click or an echo.
const MOST_STEP_SNR: f32 = 4.0;
/// A tumbling satellite fades in about a second, but by no more than 20 dB from mark to mark.
const QUICK_HOLD_S: f32 = 0.35;
const SLOW_HOLD_S: f32 = 2.0;
const DEEPEST_FADE: f32 = 0.1;
/// The level is averaged over this much signal energy, over the noise density, within these spans.
const LEVEL_SNR: f32 = 120.0;
const SHORTEST_LEVEL_S: f32 = 0.05;
const LONGEST_LEVEL_S: f32 = 0.8;

pub(super) struct Envelope {
    /// The part of each step that is in phase with its neighbours.
    pub amplitude: Vec<f32>,
    /// What `amplitude` is at each step if the key is down.
    pub level: Vec<f32>,
    /// The log-likelihood of key-down over key-up, summed over all steps before each index.
    pub evidence: Vec<f32>,
}

impl Envelope {
    /// A first look, with nothing known of the keying.
    pub fn rough(baseband: &Baseband) -> Self {
        let reach = reach_steps(baseband, LONGEST_REACH_S / 2.0);
        let (amplitude, mean) = in_phase(&baseband.steps, reach);
        let held = |span_s: f32| {
            let kept = 1.0 - STEP_S / span_s;
            both_ways(mean.len(), |carried, step| {
                larger(mean[step], kept * carried)
            })
        };
        let (quick, slow) = (held(QUICK_HOLD_S), held(SLOW_HOLD_S));
        let is_down = |step: usize| {
            // In a fade one side is too loud, and the other too quiet by as much.
            let near = (quick[step].0 * quick[step].1).sqrt();
            mean[step]
                > larger(
                    0.6 * near,
                    DEEPEST_FADE * larger(slow[step].0, slow[step].1),
                )
                && mean[step].powi(2) * (2 * reach + 1) as f32 > SEEN_SNR * noise(baseband, step)
        };
        let down: Vec<f32> = (0..mean.len())
            .map(|step| f32::from(is_down(step)))
            .collect();
        Self::weigh(baseband, (amplitude, mean), &down, reach)
    }

    /// A better look, given the marks and the length of a dot that the first one found.
    pub fn refined(
        baseband: &Baseband,
        marks: impl Iterator<Item = Range<usize>>,
        dot_s: f32,
    ) -> Self {
        let reach = reach_steps(baseband, LONGEST_REACH_S.min(0.7 * dot_s));
        let mut down = vec![0.0; baseband.steps.len()];
        for mark in marks.filter(|mark| mark.len() > 2) {
            down[mark.start + 1..mark.end - 1].fill(1.0);
        }
        Self::weigh(baseband, in_phase(&baseband.steps, reach), &down, reach)
    }

    fn weigh(
        baseband: &Baseband,
        (amplitude, mean): (Vec<f32>, Vec<f32>),
        down: &[f32],
        reach: usize,
    ) -> Self {
        let kept: Vec<f32> = (0..down.len())
            .map(|step| {
                let snr = down[step] * mean[step].powi(2) / noise(baseband, step);
                1.0 - (STEP_S / LONGEST_LEVEL_S + snr / LEVEL_SNR).min(STEP_S / SHORTEST_LEVEL_S)
            })
            .collect();
        let sums = both_ways(down.len(), |carried, step| {
            kept[step] * carried + down[step] * amplitude[step]
        });
        let counts = both_ways(down.len(), |carried, step| {
            kept[step] * carried + down[step]
        });
        let mut level: Vec<f32> = sums
            .iter()
            .zip(&counts)
            .map(|(sum, count)| (sum.0 + sum.1) / (count.0 + count.1 + 1e-12))
            .collect();
        let mut evidence = vec![0.0; level.len() + 1];
        let mut sum = 0.0;
        for (step, level) in level.iter_mut().enumerate() {
            let noise = noise(baseband, step);
            let least = (LEAST_SNR * noise / (2 * reach + 1) as f32).sqrt();
            *level = larger(*level, least);
            let snr = (*level * *level / noise).min(MOST_STEP_SNR);
            sum += 2.0 * snr * ((amplitude[step] / *level).clamp(-1.5, 2.5) - THRESHOLD);
            evidence[step + 1] = sum;
        }
        Self {
            amplitude,
            level,
            evidence,
        }
    }
}

pub(super) fn noise(baseband: &Baseband, step: usize) -> f32 {
    STEP_NOISE_PER_BIN * baseband.tone_samples[step / FRAME_STEPS].noise
}

/// How many steps either way to average the phase over.
fn reach_steps(baseband: &Baseband, longest_s: f32) -> usize {
    let snrs = baseband
        .tone_samples
        .iter()
        .map(|seen| seen.power / seen.noise);
    let (count, inverses) = snrs
        .filter(|&snr| snr > SEEN_SNR)
        .fold((0.0, 1e-6), |(n, sum), snr| (n + 1.0, sum + 1.0 / snr));
    let step_snr = count / inverses * STEP_TONE_PER_BIN / STEP_NOISE_PER_BIN;
    ((PHASE_SNR / step_snr / 2.0).min(longest_s / STEP_S) as usize).max(1)
}

/// Each step's amplitude along the mean of the steps within `reach`, and that mean's magnitude.
fn in_phase(steps: &[Complex32], reach: usize) -> (Vec<f32>, Vec<f32>) {
    let mut padded = vec![Complex32::ZERO; steps.len() + 2 * reach];
    padded[reach..][..steps.len()].copy_from_slice(steps);
    let mut sums = vec![Complex32::ZERO; steps.len()];
    for shift in 0..=2 * reach {
        for (sum, step) in sums.iter_mut().zip(&padded[shift..]) {
            *sum += step;
        }
    }
    let sizes: Vec<f32> = sums
        .iter()
        .map(|sum| (sum.norm_sqr() + 1e-30).sqrt())
        .collect();
    let along = steps
        .iter()
        .zip(&sums)
        .zip(&sizes)
        .map(|((step, sum), size)| (step * sum.conj()).re / size);
    (
        along.collect(),
        sizes
            .iter()
            .map(|size| size / (2 * reach + 1) as f32)
            .collect(),
    )
}

/// Runs a filter over the steps forwards and backwards, and gives both results for each step.
fn both_ways(steps: usize, filter: impl Fn(f32, usize) -> f32) -> Vec<(f32, f32)> {
    let mut results = vec![(0.0, 0.0); steps];
    let (mut forwards, mut backwards) = (0.0, 0.0);
    for (early, late) in (0..steps).zip((0..steps).rev()) {
        (forwards, backwards) = (filter(forwards, early), filter(backwards, late));
        (results[early].0, results[late].1) = (forwards, backwards);
    }
    results
}
