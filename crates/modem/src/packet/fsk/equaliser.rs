//! A least-squares equaliser, trained on a burst's own tentative levels.

use wide::f32x4;

use crate::dsp::solve::solve;
use crate::dsp::{between, dot, knob};

/// Two taps a bit. The last is a constant, which takes up any offset.
const TAPS: usize = 12;
/// The tap that lies on the bit's middle.
const MIDDLE_TAP: usize = 6;

/// The signal twice a bit: at each edge, then at the middle after it, with zeros to pad both ends.
pub(super) fn half_bits(signal: &[f32], instants: &[f32], baselines: &[f32]) -> Vec<f32> {
    let mut samples = Vec::with_capacity(2 * instants.len() + TAPS);
    samples.resize(MIDDLE_TAP - 1, 0.0);
    for (&instant, baseline) in instants.iter().zip(baselines) {
        samples.extend([
            between(signal, instant - 2.0) - baseline,
            between(signal, instant) - baseline,
        ]);
    }
    samples.resize(2 * instants.len() + TAPS, 0.0);
    samples
}

/// Each bit through the filter that best gives `targets`. A target of zero does not count.
pub(super) fn equalised(half_bits: &[f32], targets: &[f32]) -> Option<Vec<f32>> {
    let windows = || half_bits.windows(TAPS).step_by(2);
    let mut products = [[f32x4::ZERO; TAPS / 4]; TAPS + 1];
    for (window, &target) in windows().zip(targets).filter(|(_, target)| **target != 0.0) {
        let quads: [f32x4; TAPS / 4] =
            std::array::from_fn(|four| crate::dsp::quad(window, 4 * four));
        for (row, &factor) in products.iter_mut().zip(window.iter().chain([&target])) {
            row.iter_mut()
                .zip(quads)
                .for_each(|(sum, quad)| *sum += quad * factor);
        }
    }
    let row = |row: usize| {
        std::array::from_fn::<f64, TAPS, _>(|column| {
            f64::from(products[row][column / 4].as_array()[column % 4])
        })
    };
    let mut matrix: [[f64; TAPS]; TAPS] = std::array::from_fn(row);
    // A little loading keeps the filter from raising bands that hold nothing.
    (0..TAPS).for_each(|tap| matrix[tap][tap] *= 1.0 + knob("RIDGE", 0.002) as f64);
    let taps = solve(matrix, row(TAPS))?.map(|tap| tap as f32);
    let _ = dot;
    Some(
        windows()
            .take(targets.len())
            .map(|window| {
                (0..TAPS / 4)
                    .fold(f32x4::ZERO, |sum, four| {
                        sum + crate::dsp::quad(window, 4 * four) * crate::dsp::quad(&taps, 4 * four)
                    })
                    .reduce_add()
            })
            .collect(),
    )
}
