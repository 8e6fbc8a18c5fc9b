//! The level that lies between high and low. Doppler shift moves it slowly, and a sound card's AC
//! coupling drags it after the data.

use wide::f32x4;

use crate::dsp::{moving_mean, upper_quartile};

/// The share of the signal that AC coupling loses in one bit: corners of 0, 19, 48 and 95 Hz at 1200 bit/s.
const DROOPS_PER_BIT: [f32; 4] = [0.0, 0.1, 0.25, 0.5];
/// Over this many bits either side, scrambled data is balanced to a tenth of its swing.
const BALANCE_REACH_BITS: usize = 64;
/// An offset that lasts this long was added after the coupling, and does not droop.
const OFFSET_REACH_BITS: usize = 96;
/// Follows drift within ten bits, and adds 0.2 dB of noise.
const TRACK_GAIN_PER_BIT: f32 = 0.1;
/// Takes in a dozen edges even of flags.
const SIZE_REACH_BITS: usize = 24;
/// Steps this much smaller than the usual are silence, which says nothing of the coupling.
const SILENCE_SHARE: f32 = 0.25;

/// For scrambled data, which is as often high as low.
pub(super) fn balanced(values: &[f32]) -> Vec<f32> {
    moving_mean(values, BALANCE_REACH_BITS)
}

/// For any data: follows its own decisions under each guess at the coupling, and keeps the best fit.
pub(super) fn tracked(values: &[f32]) -> Vec<f32> {
    let (sizes, offsets) = (sizes(values), moving_mean(values, OFFSET_REACH_BITS));
    let least_power = (upper_quartile(&sizes) * SILENCE_SHARE).powi(2) + 1e-20;
    let droops = f32x4::from(DROOPS_PER_BIT);
    let (mut baseline, mut misfit) = (
        f32x4::splat(offsets.first().copied().unwrap_or_default()),
        f32x4::ZERO,
    );

    let mut tracks = Vec::with_capacity(values.len());
    for ((&value, size), offset) in values.iter().zip(sizes).zip(offsets) {
        let half_droop = droops * ((value - offset) / 2.0);
        baseline -= half_droop;
        tracks.push(baseline);
        let height = f32x4::splat(value) - baseline;
        let error = height - f32x4::splat(size).copysign(height);
        // Nothing lies two steps from a true baseline, so a jump breaks a lock on the wrong level.
        let jump = (height.abs() - 2.0 * size)
            .fast_max(f32x4::ZERO)
            .copysign(height);
        baseline += error * TRACK_GAIN_PER_BIT + jump - half_droop;
        misfit += (error * error).fast_min(f32x4::splat(size * size)) / (size * size + least_power);
    }
    let best = (0..4)
        .min_by(|&a, &b| misfit.as_array()[a].total_cmp(&misfit.as_array()[b]))
        .unwrap_or(0);
    tracks.iter().map(|track| track.as_array()[best]).collect()
}

/// Half the distance from low to high around each bit, judged by the steps, which no baseline changes.
fn sizes(values: &[f32]) -> Vec<f32> {
    let steps = || {
        values
            .first()
            .into_iter()
            .chain(values)
            .zip(values)
            .map(|(before, after)| (after - before).abs())
    };
    let squares = moving_mean(
        &steps().map(|step| step * step).collect::<Vec<_>>(),
        SIZE_REACH_BITS,
    );
    let cubes = moving_mean(
        &steps().map(|step| step * step * step).collect::<Vec<_>>(),
        SIZE_REACH_BITS,
    );
    cubes
        .iter()
        .zip(squares)
        .map(|(cube, square)| cube / (square + 1e-20) / 2.0)
        .collect()
}
