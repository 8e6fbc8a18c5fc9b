use std::f64::consts::PI;

use crate::dsp::fir::sinc;
use crate::packet::pam::pulse_train;

/// Ends the spectrum at 0.8 of the bit rate, inside an FM channel, with little overshoot.
const ROLL_OFF: f64 = 0.6;
/// Beyond this many bits from its middle, the pulse is below 1%.
const PULSE_REACH_BITS: usize = 3;
/// The highest sum of pulses that any run of bits gives.
const OVERSHOOT: f64 = 1.4;

/// Raised-cosine pulses of peak at most 1, which leave each other's middles untouched.
pub(crate) fn modulate(levels: &[bool], samples_per_bit: f64) -> Vec<f32> {
    let pulses = pulse_train(levels, samples_per_bit, PULSE_REACH_BITS, pulse);
    pulses.map(|value| (value / OVERSHOOT) as f32).collect()
}

fn pulse(bits: f64) -> f64 {
    sinc(bits) * PI / 4.0 * (sinc(ROLL_OFF * bits + 0.5) + sinc(ROLL_OFF * bits - 0.5))
}
