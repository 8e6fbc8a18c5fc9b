//! The pitch at each position, smoothed as much as the noise calls for and no more.

use std::iter::Sum;
use std::ops::Mul;

use num_complex::Complex32;

use super::mode::{BLACK_HZ, LEADER_HZ, WHITE_HZ};
use super::tape::{CENTRE_HZ, RATE_HZ, Tape, low_pass, pitch_hz, turn};

/// The blur, in positions, at a signal-to-noise ratio of one. The noise of a pitch falls with the
/// cube of the time taken over it, so the blur goes by the cube root of the ratio.
const BLUR_AT_0_DB: f32 = 3.6;
/// Under this blur, at about 20 dB, noise no longer makes clicks and the plain way serves.
const PLAIN_BLUR: f32 = 0.8;
/// The band that noise is let in through, to either side of mid-grey: at 0 dB, and more for each
/// doubling of the ratio.
const NARROWEST_HZ: f32 = 620.0;
const WIDENING_HZ: f32 = 110.0;
/// A pitch this far outside black and white is a click.
const OVERSHOOT_HZ: f32 = 400.0;
/// The filters need this many positions to either side.
pub(super) const MARGIN: usize = 48;

/// How many positions the pitch is smeared over at a signal-to-noise ratio.
pub(super) fn blur(snr: f32) -> f32 {
    BLUR_AT_0_DB / snr.max(0.5).cbrt()
}

/// The pitch between each of `count` positions from `start` and the next, less the mistuning.
pub(super) fn pitches_hz(
    tape: &Tape,
    start: i64,
    count: usize,
    tuning_hz: f32,
    snr: f32,
) -> Vec<f32> {
    let samples = tape.cut(start - MARGIN as i64, count + 2 * MARGIN + 1);
    let blur = blur(snr);
    let radians: Vec<f32> = if blur < PLAIN_BLUR {
        turns(&samples).map(Complex32::arg).collect()
    } else {
        tracked(&samples, tuning_hz, snr)
    };
    let pitches_hz: Vec<f32> = radians
        .iter()
        .map(|&radians| {
            (pitch_hz(radians) - tuning_hz).clamp(BLACK_HZ - OVERSHOOT_HZ, WHITE_HZ + OVERSHOOT_HZ)
        })
        .collect();
    let smoothed = filter(
        &pitches_hz,
        &bell(if blur < PLAIN_BLUR { blur } else { 0.7 * blur }),
    );
    smoothed[MARGIN..][..count].to_vec()
}

/// Follows the pitch roughly, and measures it through a narrow filter that moves along with it.
/// Most of the noise stays outside, and with it the clicks.
fn tracked(samples: &[Complex32], tuning_hz: f32, snr: f32) -> Vec<f32> {
    let half_band_hz = NARROWEST_HZ + WIDENING_HZ * snr.max(1.0).log2();
    let band = low_pass(half_band_hz / RATE_HZ, 10).into_iter().zip(-10..);
    let band: Vec<Complex32> = band
        .map(|(tap, i)| tap * turn(CENTRE_HZ - LEADER_HZ - tuning_hz, i as f32))
        .collect();
    let samples = filter(samples, &band);
    let rough = filter(&turns(&samples).collect::<Vec<_>>(), &bell(1.2 * blur(snr)));
    let mut phase = Complex32::ONE;
    let mut steadied = vec![samples[0]];
    steadied.extend(samples[1..].iter().zip(&rough).map(|(sample, step)| {
        phase = (phase * step.conj() + 1e-18)
            .unscale((step.norm_sqr() * phase.norm_sqr()).sqrt() + 1e-18);
        sample * phase
    }));
    let steadied = filter(&steadied, &bell(0.7 * blur(snr)));
    turns(&steadied)
        .zip(&rough)
        .map(|(left, rough)| (left * rough).arg())
        .collect()
}

fn turns(samples: &[Complex32]) -> impl Iterator<Item = Complex32> {
    samples.windows(2).map(|pair| pair[1] * pair[0].conj())
}

/// A Gaussian of the given deviation, in positions.
fn bell(deviation: f32) -> Vec<f32> {
    let reach = (2.5 * deviation).round() as i32;
    let taps: Vec<f32> = (-reach..=reach)
        .map(|i| (-0.5 * (i as f32 / deviation).powi(2)).exp())
        .collect();
    let sum: f32 = taps.iter().sum();
    taps.iter().map(|tap| tap / sum).collect()
}

/// Filters without delay. The ends, where the taps do not fit, stay as they were.
fn filter<T: Copy + Sum + Mul<Tap, Output = T>, Tap: Copy>(values: &[T], taps: &[Tap]) -> Vec<T> {
    let mut filtered = values.to_vec();
    for (out, near) in filtered[taps.len() / 2..]
        .iter_mut()
        .zip(values.windows(taps.len()))
    {
        *out = near
            .iter()
            .zip(taps)
            .map(|(&value, &tap)| value * tap)
            .sum();
    }
    filtered
}
