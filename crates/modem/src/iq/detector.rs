//! The ways from a signal's samples to audio, as the modes of a radio are.

use std::f32::consts::PI;

use wide::f32x4;

use super::Sample;
use super::filter_bank::{Grid, Passband, Synthesis};
use super::search::Shape;
use super::track::Width;
use crate::receiver::Scope;
use crate::{Mode, Modulation};

/// Enough for 9600 baud. Wider signals get more.
const LEAST_RATE_HZ: f64 = 36_000.0;
const MORSE_RATE_HZ: f64 = 8000.0;
const MORSE_TONE_HZ: f64 = 1000.0;
/// BPSK is put on this carrier, which leaves room for 9600 baud. Wider signals get more.
const BPSK_CARRIER_HZ: f64 = 8500.0;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// FM that carries tones.
    Tones,
    /// FM that carries levels: direct FSK.
    Levels,
    Sideband,
    Morse,
}

impl Kind {
    pub fn all_for(shape: Shape) -> &'static [Self] {
        match shape {
            Shape::Line => &[Self::Morse],
            Shape::Modulated => &[Self::Tones, Self::Levels, Self::Sideband],
        }
    }

    /// What its audio may hold.
    pub fn scope(self) -> Scope {
        let (modulations, voice): (&[Modulation], &[Mode]) = match self {
            Self::Tones => (&[Modulation::Afsk], &[Mode::Cw, Mode::Sstv]),
            Self::Levels => (&[Modulation::Fsk], &[]),
            Self::Sideband => (&[Modulation::Bpsk], &[]),
            Self::Morse => (&[], &[Mode::Cw]),
        };
        Scope { modulations, voice }
    }

    /// The least sample rate for a signal, and where in the audio its carrier is put.
    fn layout_hz(self, width: Width) -> (f64, f64) {
        match self {
            Self::Tones => (LEAST_RATE_HZ, 0.0),
            Self::Levels => (LEAST_RATE_HZ.max(4.5 * width.reach_hz), 0.0),
            Self::Sideband => {
                let carrier_hz = BPSK_CARRIER_HZ.max(1.6 * width.reach_hz).min(24_000.0);
                (4.2 * carrier_hz, carrier_hz)
            }
            Self::Morse => (MORSE_RATE_HZ, MORSE_TONE_HZ),
        }
    }
}

pub(super) struct Detector {
    pub kind: Kind,
    /// Where in the audio the tuned frequency lies.
    pub carrier_hz: f64,
    synthesis: Synthesis,
    last: Sample,
    /// The recent mean power.
    power: f32,
}

impl Detector {
    pub fn new(kind: Kind, grid: Grid, width: Width) -> Self {
        let (rate_hz, carrier_hz) = kind.layout_hz(width);
        Self {
            kind,
            carrier_hz,
            synthesis: Synthesis::new(grid, rate_hz, carrier_hz),
            last: Sample::ZERO,
            power: 0.0,
        }
    }

    pub fn rate_hz(&self) -> f64 {
        self.synthesis.rate_hz()
    }

    /// Whether a much wider signal has come than this was made for.
    pub fn is_outgrown(&self, width: Width) -> bool {
        self.kind.layout_hz(width).0 > 1.3 * self.rate_hz()
    }

    /// The audio of one frame.
    pub fn push(&mut self, spectrum: &[Sample], tuned_hz: f64, width: Width) -> Vec<f32> {
        let samples = self
            .synthesis
            .push(spectrum, tuned_hz, self.passband(width));
        match self.kind {
            // Direct FSK's sequence detector rebuilds the phase from the audio, and needs it whole.
            Kind::Levels => self.discriminate(&samples, None),
            Kind::Tones => {
                let power =
                    samples.iter().map(Sample::norm_sqr).sum::<f32>() / samples.len() as f32;
                self.power += (power - self.power) * 0.3;
                self.discriminate(&samples, Some(self.power + f32::MIN_POSITIVE))
            }
            Kind::Sideband | Kind::Morse => samples.iter().map(|sample| sample.re).collect(),
        }
    }

    fn passband(&self, width: Width) -> Passband {
        // The filter is half down at its edge, and slopes over this share of that on each side.
        let (edge_hz, slope) = match self.kind {
            Kind::Tones => (1.1 * width.reach_hz, 0.65),
            Kind::Levels => (1.35 * width.reach_hz, 0.3),
            Kind::Sideband | Kind::Morse => {
                return Passband {
                    flat_hz: 0.85 * self.carrier_hz,
                    stop_hz: self.carrier_hz,
                };
            }
        };
        // Noise costs a weak signal more than distortion does, and a strong one less.
        let easing = (width.snr / 10.0).powf(0.2).clamp(1.0, 1.7);
        let edge_hz = edge_hz * easing;
        Passband {
            flat_hz: (1.0 - slope) * edge_hz,
            stop_hz: (1.0 + slope) * edge_hz + 100.0,
        }
    }

    /// The turn from each sample to the next, in half turns. Where the power is under `knee` it is
    /// turned down in proportion, since that is where noise makes its clicks.
    fn discriminate(&mut self, samples: &[Sample], knee: Option<f32>) -> Vec<f32> {
        let mut audio = Vec::with_capacity(samples.len());
        for four in samples.as_chunks::<4>().0 {
            let turns =
                four.map(|sample| sample * std::mem::replace(&mut self.last, sample).conj());
            let re = f32x4::from(turns.map(|turn| turn.re));
            let im = f32x4::from(turns.map(|turn| turn.im));
            let weight = knee.map_or(f32x4::ONE, |knee| {
                let (re, im) = (re / knee, im / knee);
                (re * re + im * im).sqrt().min(f32x4::ONE)
            });
            audio.extend((im.atan2(re) * weight / PI).to_array());
        }
        audio
    }
}
