//! Turns a band of audio into complex samples, four to a symbol.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::{Complex32, Complex64};

use super::SAMPLES_PER_BIT;
use super::cpfsk::Baseband;
use crate::dsp::history::History;
use crate::dsp::resampler::Resampler;
use crate::dsp::{dot, fir};

/// The resampler keeps this share of its output's rate, and stops what would fold down into that.
const PASS_SHARE: f64 = 3400.0 / 9600.0;
/// The analytic filter spans this many samples of baseband: at 1200 baud it passes 700 Hz and stops mains hum.
const FILTER_SAMPLES: usize = 24;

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

/// It has no delay: sample `n` is the audio at `n / 4` symbols.
pub(super) struct Downconverter {
    resampler: Resampler,
    /// Real audio at a multiple of the baseband's rate.
    audio: Vec<f32>,
    multiple: usize,
    taps: (Vec<f32>, Vec<f32>),
    oscillator: Complex64,
    turn: Complex64,
}

impl Downconverter {
    /// Keeps `band_hz`, and moves `centre_hz` to zero.
    pub fn new(rate_hz: u32, baud: u32, centre_hz: f64, band_hz: Range<f64>) -> Self {
        let baseband_hz = f64::from(baud) * SAMPLES_PER_BIT as f64;
        let top_hz = centre_hz + f64::from(baud);
        let multiple = ((top_hz / PASS_SHARE / baseband_hz).ceil() as usize).max(2);
        let real_hz = multiple as f64 * baseband_hz;
        let gain = |hz| if band_hz.contains(&hz) { 1.0 } else { 0.0 };
        Self {
            resampler: Resampler::new(
                rate_hz,
                real_hz as u32,
                PASS_SHARE * real_hz,
                (1.0 - PASS_SHARE) * real_hz,
            ),
            audio: vec![0.0; multiple * FILTER_SAMPLES / 2],
            multiple,
            taps: fir::analytic(multiple * FILTER_SAMPLES, real_hz, gain),
            oscillator: Complex64::ONE,
            turn: Complex64::cis(-TAU * centre_hz / baseband_hz),
        }
    }

    pub fn push(&mut self, audio: &[f32]) -> Baseband {
        self.resampler.push(audio, &mut self.audio);
        let (re, im): (Vec<f32>, Vec<f32>) =
            (self.audio.windows(self.taps.0.len()).step_by(self.multiple))
                .map(|window| {
                    let mixed =
                        Complex32::new(dot(window, &self.taps.0), dot(window, &self.taps.1))
                            * Complex32::new(self.oscillator.re as f32, self.oscillator.im as f32);
                    self.oscillator *= self.turn;
                    (mixed.re, mixed.im)
                })
                .unzip();
        self.audio.drain(..self.multiple * re.len());
        Baseband { re, im }
    }
}
