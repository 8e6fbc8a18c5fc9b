//! Why nothing was decoded, and what to try.

use serde::{Deserialize, Serialize};

use super::{Pair, at_full_scale, decibels, variance};
use crate::Event;

/// Dither on a 16-bit input with nothing connected is near -96 dB.
const NO_SIGNAL_DB: f32 = -80.0;
/// Below this the signal competes with a sound card's own hum and noise.
const TOO_QUIET_DB: f32 = -50.0;
/// The share of samples at full scale from which clipping is the likely harm.
const CLIPPING_SHARE: f64 = 0.02;
/// I and Q are unrelated, where the channels of stereo audio from one radio are alike.
const IQ_MAX_CORRELATION: f32 = 0.5;
/// I and Q are equally strong, within this ratio of powers.
const IQ_MAX_IMBALANCE: f64 = 3.0;

/// The likely reason why audio gave nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Diagnosis {
    /// The input is silent.
    NoSignal,
    /// There is sound, but very little.
    TooQuiet,
    /// The input is overdriven.
    Clipping,
    /// Something like a packet was heard, but no frame passed its check.
    TonesButNoFrame,
    /// The level is good, and nothing in it is a known signal.
    OnlyNoise,
    /// The two channels look like a radio's I and Q, not like audio.
    LikelyIq,
}

impl Diagnosis {
    /// The finding, in a few words.
    pub fn title(self) -> &'static str {
        match self {
            Self::NoSignal => "No signal",
            Self::TooQuiet => "The audio is too quiet",
            Self::Clipping => "The audio is clipping",
            Self::TonesButNoFrame => "Tones heard, but no good frame",
            Self::OnlyNoise => "Sound, but no known signal",
            Self::LikelyIq => "This is likely an IQ recording",
        }
    }

    /// What to try.
    pub fn advice(self) -> &'static str {
        match self {
            Self::NoSignal => {
                "The input is silent. Check that it is the right device and is not muted, that \
                 the cable is in, and that the radio's squelch is open."
            }
            Self::TooQuiet => {
                "Turn up the radio's volume or the input gain until the noise between packets \
                 peaks at about a quarter of full scale."
            }
            Self::Clipping => {
                "Turn down the radio's volume or the input gain, and switch off any microphone \
                 boost, until the peaks stay below full scale."
            }
            Self::TonesButNoFrame => {
                "The signal is too weak, mistuned or distorted. Follow the Doppler shift, widen \
                 the filter to 15 kHz or more, and switch off noise reduction. 9600 bit/s needs \
                 unfiltered audio from a data port or an SDR."
            }
            Self::OnlyNoise => {
                "Check the frequency and the time of the pass, and that the \
                 receiver is set to FM for packets and pictures, or to USB or CW for Morse."
            }
            Self::LikelyIq => {
                "Its two channels are equally strong and unrelated, like I and Q, and the decoder \
                 needs demodulated audio. Play it in an SDR program such as GQRX, SDR++ or SDR#, \
                 tune to the signal in narrow FM, and record the audio."
            }
        }
    }
}

/// What a stretch of audio showed.
#[derive(Clone, Copy, Default)]
pub(crate) struct Evidence {
    /// Samples in each channel.
    pub samples: u64,
    missed_burst: bool,
    clipped_samples: u64,
    loudest_power: f32,
    stereo: Pair,
}

impl Evidence {
    pub fn add(&mut self, planes: &[impl AsRef<[f32]>], events: &[Event]) {
        let each = || planes.iter().map(AsRef::as_ref);
        self.merge(&Self {
            samples: each().next().map_or(0, <[f32]>::len) as u64,
            missed_burst: events.iter().any(|event| matches!(event, Event::Missed(_))),
            clipped_samples: each().map(at_full_scale).max().unwrap_or(0) as u64,
            loudest_power: each().map(variance).fold(0.0, f32::max),
            stereo: match planes {
                [i, q] => Pair::of(i.as_ref(), q.as_ref()),
                _ => Pair::default(),
            },
        });
    }

    pub fn merge(&mut self, other: &Self) {
        self.samples += other.samples;
        self.missed_burst |= other.missed_burst;
        self.clipped_samples += other.clipped_samples;
        self.loudest_power = self.loudest_power.max(other.loudest_power);
        self.stereo.first += other.stereo.first;
        self.stereo.second += other.stereo.second;
        self.stereo.product += other.stereo.product;
    }

    pub fn diagnosis(&self) -> Diagnosis {
        let loudest_db = decibels(self.loudest_power);
        let Pair { first, second, .. } = self.stereo;
        let balanced = first.max(second) < IQ_MAX_IMBALANCE * first.min(second);
        if loudest_db < NO_SIGNAL_DB && !self.missed_burst {
            Diagnosis::NoSignal
        } else if balanced && self.stereo.correlation().abs() < IQ_MAX_CORRELATION {
            Diagnosis::LikelyIq
        } else if self.clipped_samples as f64 > CLIPPING_SHARE * self.samples as f64 {
            Diagnosis::Clipping
        } else if self.missed_burst {
            Diagnosis::TonesButNoFrame
        } else if loudest_db < TOO_QUIET_DB {
            Diagnosis::TooQuiet
        } else {
            Diagnosis::OnlyNoise
        }
    }
}
