//! Filter design by the window method.

use std::f64::consts::{PI, TAU};

use num_complex::Complex32;

/// A Hamming window stops 53 dB, over a transition of this many cycles per filter length.
pub(crate) const TRANSITION_CYCLES: f64 = 3.3;

/// The window at `position`, which runs from -1 to 1.
pub(crate) fn hamming(position: f64) -> f64 {
    if position.abs() > 1.0 {
        0.0
    } else {
        0.54 + 0.46 * (PI * position).cos()
    }
}

pub(crate) fn sinc(x: f64) -> f64 {
    if x.abs() < 1e-9 {
        1.0
    } else {
        (PI * x).sin() / (PI * x)
    }
}

/// Taps whose dot product with real audio gives its analytic signal at tap `len / 2`, with `gain(hz)`.
pub(crate) fn analytic(
    len: usize,
    rate_hz: f64,
    gain: impl Fn(f64) -> f64,
) -> (Vec<f32>, Vec<f32>) {
    let steps = 2 * len;
    let response: Vec<(f64, f64)> = (0..steps)
        .map(|step| (step as f64 + 0.5) / steps as f64 / 2.0)
        .map(|cycles| (cycles, gain(cycles * rate_hz) / steps as f64))
        .collect();
    let middle = (len / 2) as f64;
    (0..len)
        .map(|tap| {
            let age = middle - tap as f64;
            let tones = response.iter().map(|(cycles, gain)| {
                Complex32::from_polar(*gain as f32, (TAU * cycles * age) as f32)
            });
            let value = tones.sum::<Complex32>() * hamming(age / middle) as f32;
            (value.re, value.im)
        })
        .unzip()
}
