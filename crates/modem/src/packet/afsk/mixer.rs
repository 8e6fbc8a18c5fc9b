//! AFSK as complex samples, four to a bit, with the two tones either side of zero.

use std::f32::consts::TAU;
use std::ops::Range;

use num_complex::Complex32;

use crate::dsp::history::History;
use crate::dsp::resampler::Resampler;
use crate::dsp::{dot, fir};
use crate::packet::cpfsk::Baseband;
use crate::packet::{MARK_HZ, SAMPLES_PER_BIT, SPACE_HZ};

pub(super) const RATE_HZ: f32 = 4800.0;
pub(super) const CENTRE_HZ: f32 = (MARK_HZ + SPACE_HZ) / 2.0;
/// The tones' distance from the centre.
pub(super) const DEVIATION_RADIANS_PER_SAMPLE: f32 = TAU * (SPACE_HZ - CENTRE_HZ) / RATE_HZ;
/// As wide as can be, so that white noise stays white for the sequence detector.
const BAND_HZ: Range<f64> = 400.0..4400.0;
/// What lies above the second figure would fold down to below the first.
const RESAMPLER_EDGES_HZ: (f64, f64) = (3400.0, 6200.0);
/// The centre frequency is back in phase after this many samples.
const MIXER_PERIOD: usize = 48;
/// Long enough to pass 700 Hz and stop mains hum.
const ANALYTIC_TAPS: usize = 48;

/// The recent part of a stream of baseband.
#[derive(Default)]
pub(super) struct Stream {
    re: History<f32>,
    im: History<f32>,
}

impl Stream {
    pub fn extend(&mut self, baseband: &Baseband) {
        self.re.recent.extend(&baseband.re);
        self.im.recent.extend(&baseband.im);
    }

    pub fn end(&self) -> i64 {
        self.re.end()
    }

    pub fn samples(&self, span: Range<i64>) -> Baseband {
        Baseband {
            re: self.re.copy(span.clone()),
            im: self.im.copy(span),
        }
    }

    pub fn forget_before(&mut self, bit: i64) {
        self.re.forget_before(bit * SAMPLES_PER_BIT as i64);
        self.im.forget_before(bit * SAMPLES_PER_BIT as i64);
    }
}

/// Turns audio into baseband, with no delay: sample `n` is the audio at `n / RATE_HZ`.
pub(super) struct Mixer {
    resampler: Resampler,
    /// Real audio at twice the baseband's rate.
    audio: Vec<f32>,
    taps: (Vec<f32>, Vec<f32>),
    oscillator: [Complex32; MIXER_PERIOD],
    phase: usize,
}

impl Mixer {
    pub fn new(rate_hz: u32) -> Self {
        let real_rate_hz = 2.0 * f64::from(RATE_HZ);

        let gain = |hz| if BAND_HZ.contains(&hz) { 1.0 } else { 0.0 };
        Self {
            resampler: Resampler::new(
                rate_hz,
                real_rate_hz as u32,
                RESAMPLER_EDGES_HZ.0,
                RESAMPLER_EDGES_HZ.1,
            ),
            audio: vec![0.0; ANALYTIC_TAPS / 2],
            taps: fir::analytic(ANALYTIC_TAPS, real_rate_hz, gain),
            oscillator: std::array::from_fn(|n| {
                Complex32::cis(-TAU * CENTRE_HZ / RATE_HZ * n as f32)
            }),
            phase: 0,
        }
    }

    pub fn push(&mut self, audio: &[f32]) -> Baseband {
        self.resampler.push(audio, &mut self.audio);
        let (re, im): (Vec<f32>, Vec<f32>) = (self.audio.windows(ANALYTIC_TAPS).step_by(2))
            .map(|window| {
                let mixed = Complex32::new(dot(window, &self.taps.0), dot(window, &self.taps.1))
                    * self.oscillator[self.phase];
                self.phase = (self.phase + 1) % MIXER_PERIOD;
                (mixed.re, mixed.im)
            })
            .unzip();
        self.audio.drain(..2 * re.len());
        Baseband { re, im }
    }
}
