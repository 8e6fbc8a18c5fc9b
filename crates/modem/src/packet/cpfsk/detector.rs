use wide::f32x4;

use super::baseband::Baseband;
use super::carrier::Carrier;
use super::model::{Model, Tones, WHITENING_ORDER, patterns, whitening_taps};
use super::sequence::Trellis;
use crate::dsp::complex4::Complex4;
use crate::packet::clock::{self, mean_period};
use crate::packet::reading::Reading;

/// Each leak is the share of a phase reference kept from bit to bit. This one bears tones that are 130 Hz off.
const PLAIN_LEAK: f32 = 0.6;
/// Tones are estimated first over a short lag, at which a large error cannot wrap around.
const FIRST_TONE_LEAK: f32 = 0.5;
/// Then over a longer one, which is more exact.
const LATER_TONE_LEAK: f32 = 0.75;
/// For the phase against which the clock is judged.
const CLOCK_LEAK: f32 = 0.8;
/// With the levels known, the clock is smoothed over this many either side.
const STEADY_BITS: usize = 512;
/// For the phase by which bits are turned back before their shapes are learnt.
const PHASE_LEAK: f32 = 0.85;
/// Bears the errors of a first estimate.
const ROUGH_LEAK: f32 = 0.85;
/// Nearly coherent: a longer memory gains nothing.
const FINE_LEAK: f32 = 0.95;
/// Clicks, and tones that the estimate has missed, want a shorter one.
const CLICK_LEAK: f32 = 0.91;
/// A model fits the burst that it was learnt from too well, so its noise is taken as this much more.
const NOISE_ALLOWANCE: f32 = 1.3;
/// A sample with this many times the mean power is halved.
const CLICK_POWER_RATIO: f32 = 2.5;

/// The levels under the tones as given, with a phase memory short enough to bear their being wrong.
pub(crate) fn plain_levels(baseband: &Baseband, instants: &[f32], tones: Tones) -> Vec<bool> {
    let model = Model::ideal(tones, mean_period(instants));
    Trellis::<2>::search(&baseband.bits_at(instants), &model, PLAIN_LEAK).levels()
}

/// How hard [`Detector::reread`] tries.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Effort {
    /// 16 states, for a reading that may have many errors.
    Rough,
    /// 64 states and a long phase memory, for a reading that is nearly right.
    Fine,
    /// The same, with the tallest samples turned down, in case the noise comes in clicks.
    FineAgainstClicks,
}

/// Improves a reading step by step, each time with what the last one reveals of the burst.
pub(crate) struct Detector<'a> {
    /// The burst with little noise around it, for estimates.
    narrow: &'a Baseband,
    /// The burst unfiltered, for detection.
    wide: &'a Baseband,
    nominal: Tones,
    tones: Tones,
    fine_leak: f32,
}

impl<'a> Detector<'a> {
    pub fn new(narrow: &'a Baseband, wide: &'a Baseband, nominal: Tones) -> Self {
        Self {
            narrow,
            wide,
            nominal,
            tones: nominal,
            fine_leak: FINE_LEAK,
        }
    }

    /// For a signal whose phase wanders, as one rebuilt from a discriminator's audio does.
    pub fn of_wandering(baseband: &'a Baseband, nominal: Tones) -> Self {
        Self {
            fine_leak: CLICK_LEAK,
            ..Self::new(baseband, baseband, nominal)
        }
    }

    /// Learns the tones, the clock, the bits' shapes and the noise's colour from `reading`, and
    /// replaces its levels and error events. Returns a bit's energy over the noise's density.
    pub fn reread(&mut self, reading: &mut Reading, effort: Effort) -> f32 {
        let (patterns, period) = (patterns(&reading.levels), mean_period(&reading.instants));
        let bits = self.narrow.bits_at(&reading.instants);
        let carrier = Carrier::new(&bits, &patterns, &Model::ideal(self.tones, period));
        let burst = carrier.burst(&bits);
        let tone_leak = if effort == Effort::Rough {
            FIRST_TONE_LEAK
        } else {
            LATER_TONE_LEAK
        };
        self.tones = carrier
            .within(&burst)
            .corrected(self.tones, period, tone_leak)
            .near(self.nominal);

        let mut model = Model::ideal(self.tones, period);
        let carrier = Carrier::new(&bits, &patterns, &model).within(&burst);

        clock::correct(
            &mut reading.instants,
            &carrier.clock_evidence(self.tones, CLOCK_LEAK),
            STEADY_BITS,
        );
        let phases = carrier.phases(PHASE_LEAK);

        let mut bits = self.wide.bits_at(&reading.instants);
        model.learn(&bits, &patterns, &phases);
        if let Some(taps) = whitening_taps(&model.residue(&bits, &patterns, &phases)) {
            let instants: Vec<f32> = reading
                .instants
                .iter()
                .map(|instant| instant - WHITENING_ORDER as f32)
                .collect();
            bits = self.wide.filtered(&taps).bits_at(&instants);
        }
        if effort == Effort::FineAgainstClicks {
            turn_down_peaks(&mut bits, &burst);
        }
        model.learn(&bits, &patterns, &phases);
        let (energy, noise) = model.energy_and_noise(&bits, &patterns, &phases);
        reading.llrs.clear();
        reading.calibrated = effort != Effort::Rough;
        (reading.levels, reading.errors) = if reading.calibrated {
            let leak = if effort == Effort::Fine {
                self.fine_leak
            } else {
                CLICK_LEAK
            };
            let trellis = Trellis::<16>::search(&bits, &model, leak);
            (
                trellis.levels(),
                Some(trellis.errors(noise * NOISE_ALLOWANCE)),
            )
        } else {
            (
                Trellis::<4>::search(&bits, &model, ROUGH_LEAK).levels(),
                None,
            )
        };
        energy / noise
    }
}

fn turn_down_peaks(bits: &mut [Complex4], burst: &[bool]) {
    let inside = || bits.iter().zip(burst).filter(|(_, inside)| **inside);
    let power = inside()
        .map(|(bit, _)| bit.norm_sqr().reduce_add())
        .sum::<f32>()
        / (4 * inside().count()) as f32;
    let scale = (power * CLICK_POWER_RATIO).recip();
    for bit in bits {
        let excess = bit.norm_sqr() * scale;
        let gain = f32x4::ONE / (excess * excess + 1.0);
        (bit.re, bit.im) = (bit.re * gain, bit.im * gain);
    }
}

/// What a burst is like, if the reading is right.
pub(crate) struct Measurement {
    pub tones: Tones,
    /// A bit's energy over the noise's density.
    pub bit_snr: f32,
    /// The power of space over the power of mark.
    pub tilt: f32,
}

pub(crate) fn measure(baseband: &Baseband, reading: &Reading, nominal: Tones) -> Measurement {
    let (patterns, period) = (patterns(&reading.levels), mean_period(&reading.instants));
    let bits = baseband.bits_at(&reading.instants);
    let tones = [FIRST_TONE_LEAK, LATER_TONE_LEAK]
        .into_iter()
        .fold(nominal, |tones, leak| {
            Carrier::new(&bits, &patterns, &Model::ideal(tones, period))
                .corrected(tones, period, leak)
                .near(nominal)
        });
    let mut model = Model::ideal(tones, period);
    let phases = Carrier::new(&bits, &patterns, &model).phases(PHASE_LEAK);
    model.learn(&bits, &patterns, &phases);
    let (energy, noise) = model.energy_and_noise(&bits, &patterns, &phases);
    Measurement {
        tones,
        bit_snr: energy / noise,
        tilt: (model.energy(0b000) + 1e-30) / (model.energy(0b111) + 1e-30),
    }
}
