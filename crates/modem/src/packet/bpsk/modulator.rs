use std::f64::consts::{PI, TAU};

use crate::packet::pam::pulse_train;

/// As most satellites have it.
const ROLL_OFF: f64 = 0.35;
const PULSE_REACH: usize = 5;
/// The highest sum of pulses that any run of symbols gives.
const OVERSHOOT: f64 = 1.65;

/// Hams tune narrow signals to 1500 Hz, and SatNOGS records wide ones at 12 kHz.
pub(crate) fn usual_carrier_hz(baud: u32, rate_hz: u32) -> f64 {
    match baud {
        ..=2400 => 1500.0,
        _ => f64::from(baud).max(12_000.0).min(f64::from(rate_hz) / 4.0),
    }
}

/// Root-raised-cosine pulses on a carrier, with a peak of at most 1.
pub(crate) fn modulate(levels: &[bool], samples_per_bit: f64, cycles_per_sample: f64) -> Vec<f32> {
    let pulses = pulse_train(levels, samples_per_bit, PULSE_REACH, root_raised_cosine);
    let on_carrier =
        |(at, value): (usize, f64)| value / OVERSHOOT * (TAU * cycles_per_sample * at as f64).cos();
    pulses
        .enumerate()
        .map(|sample| on_carrier(sample) as f32)
        .collect()
}

/// The pulse, and its own matched filter, at a time in symbols.
pub(super) fn root_raised_cosine(time: f64) -> f64 {
    // A hair's offset steps around the formula's three removable singularities.
    let time = time + 1e-7;
    let scaled = 4.0 * ROLL_OFF * time;
    ((PI * time * (1.0 - ROLL_OFF)).sin() + scaled * (PI * time * (1.0 + ROLL_OFF)).cos())
        / (PI * time * (1.0 - scaled * scaled))
}
