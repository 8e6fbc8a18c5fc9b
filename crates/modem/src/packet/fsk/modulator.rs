use std::f64::consts::PI;

use crate::dsp::fir::sinc;

/// Ends the spectrum at 0.8 of the bit rate, inside an FM channel, with little overshoot.
const ROLL_OFF: f64 = 0.6;
/// Beyond this many bits from its middle, the pulse is below 1%.
const PULSE_REACH_BITS: usize = 3;
/// The highest sum of pulses that any run of bits gives.
const OVERSHOOT: f64 = 1.4;

/// Raised-cosine pulses of peak at most 1, which leave each other's middles untouched.
pub(crate) fn modulate(levels: &[bool], samples_per_bit: f64) -> Vec<f32> {
    let len = (levels.len() as f64 * samples_per_bit).ceil() as usize;
    let sample = |at: usize| {
        let position = at as f64 / samples_per_bit;
        let bit = position as usize;
        let near =
            bit.saturating_sub(PULSE_REACH_BITS)..(bit + PULSE_REACH_BITS + 1).min(levels.len());
        let pulses = near
            .map(|bit| pulse(position - bit as f64 - 0.5) * if levels[bit] { 1.0 } else { -1.0 });
        (pulses.sum::<f64>() / OVERSHOOT) as f32
    };
    (0..len).map(sample).collect()
}

fn pulse(bits: f64) -> f64 {
    sinc(bits) * PI / 4.0 * (sinc(ROLL_OFF * bits + 0.5) + sinc(ROLL_OFF * bits - 0.5))
}
