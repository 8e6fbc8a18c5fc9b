//! Pulse-amplitude modulation: a real baseband whose sign is the symbol. Direct FSK is that as it comes
//! from the receiver, and BPSK once its carrier is taken off.

mod equaliser;
mod pulses;

use std::borrow::Cow;
use std::ops::Range;

use num_complex::Complex32;
use wide::f32x4;

pub(super) use equaliser::{Equaliser, has_open_eye};
pub(super) use pulses::pulse_train;

use super::clock::{self, mean_period};
use super::reading::Reading;
use super::{Quality, SAMPLES_PER_BIT};
use crate::SNR_BANDWIDTH_HZ;
use crate::dsp::history::History;
use crate::dsp::{between, power_to_db, quad};

/// The recent signal, and a clock phasor for each of its nominal symbols.
#[derive(Default)]
pub(super) struct Pam {
    pub signal: History<f32>,
    pub phasors: History<Complex32>,
    slope_power: f32,
}

impl Pam {
    /// Carries the phasors on as far as the signal allows, and returns how many there are.
    pub fn follow(&mut self) -> i64 {
        // The slope over a whole symbol is steepest at the edges, whatever the offset. It also passes
        // most at half the baud, which is where the clock lies.
        let pending = self
            .signal
            .view(self.phasors.end() * SAMPLES_PER_BIT as i64 - 2..self.signal.end());
        let mut slope_power = self.slope_power;
        let phasor = |near: &[f32]| {
            let slopes = quad(near, 4) - quad(near, 0);
            let powers = slopes * slopes;
            let rise = (powers.reduce_add() + 1e-20 - slope_power) * clock::LEVEL_GAIN_PER_BIT;
            // A level that moved in steps of a symbol would put a clock into narrow-band noise.
            let levels = f32x4::from([0.25, 0.5, 0.75, 1.0]) * rise + slope_power;
            slope_power += rise;
            -clock::phasor(powers / levels)
        };
        self.phasors.recent.extend(
            pending
                .windows(2 * SAMPLES_PER_BIT)
                .step_by(SAMPLES_PER_BIT)
                .map(phasor),
        );
        self.slope_power = slope_power;
        self.phasors.end()
    }

    /// A reading's stretch of signal, and that signal at each instant.
    pub fn sample(&self, reading: &Reading) -> (Vec<f32>, Vec<f32>) {
        let signal = self.signal.copy(reading.samples());
        let values = at_instants(&signal, reading);
        (signal, values)
    }

    pub fn phasors(&self, span: &Range<i64>) -> Cow<'_, [Complex32]> {
        self.phasors.view(span.clone())
    }

    pub fn forget_before(&mut self, position: i64) {
        self.signal.forget_before(position * SAMPLES_PER_BIT as i64);
        self.phasors.forget_before(position);
    }
}

pub(super) fn at_instants(signal: &[f32], reading: &Reading) -> Vec<f32> {
    reading
        .instants
        .iter()
        .map(|&instant| between(signal, instant))
        .collect()
}

/// The quality of a reading of `signal`, whose noise has this bandwidth in bauds.
pub(super) fn measure(signal: &[f32], reading: &Reading, baud: u32, noise_bauds: f32) -> Quality {
    let values = reading.eye(signal, 1);
    let error = |(value, &level): (&f32, &bool)| (value - if level { 1.0 } else { -1.0 }).powi(2);
    let noise = values.iter().zip(&reading.levels).map(error).sum::<f32>() / values.len() as f32;
    let baud = baud as f32 * SAMPLES_PER_BIT as f32 / mean_period(&reading.instants);
    let snr = baud * noise_bauds / SNR_BANDWIDTH_HZ / noise.max(1e-6);
    Quality::new(power_to_db(snr.max(1e-3)), baud)
}
