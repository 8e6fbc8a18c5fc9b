//! Why nothing was decoded, and what to try.

use serde::{Deserialize, Serialize};

use super::{Propriety, at_full_scale, decibels, variance};
use crate::modem::framing::MissCause;
use crate::{Event, Missed};

/// Dither on a 16-bit input with nothing connected is near -96 dB.
const NO_SIGNAL_DB: f32 = -80.0;
/// Below this the signal competes with a sound card's own hum and noise.
const TOO_QUIET_DB: f32 = -50.0;
/// The share of samples at full scale from which clipping is the likely harm.
const CLIPPING_SHARE: f64 = 0.02;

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
    /// There are bursts of clear symbols, in no framing that is known here.
    UnknownFraming,
    /// An SSTV header announced a mode for which there is no decoder here.
    UnknownPictureMode,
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
            Self::LikelyIq => "An IQ recording, with no known signal",
            Self::UnknownFraming => "Bursts that match no framing here",
            Self::UnknownPictureMode => "An SSTV picture in a mode that this decoder lacks",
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
                "Its two channels are equally strong and unrelated, like I and Q, and no signal in \
                 their band gave anything. Check the sample rate and format, and that the band holds \
                 the satellite's frequency at the time of its pass."
            }
            Self::UnknownFraming => {
                "The receiver is hearing data, so the frequency is right. The satellite may use a \
                 framing that this decoder lacks; keep the recording for one that has it."
            }
            Self::UnknownPictureMode => {
                "The signal is being received. Keep the recording for a program that has this mode."
            }
        }
    }
}

/// What a stretch of audio showed.
#[derive(Clone, Default)]
pub(crate) struct Evidence {
    /// Samples in each channel.
    pub samples: u64,
    /// Of the bursts that gave no frame, the one that got furthest.
    pub(super) missed: Option<Missed>,
    pub(super) unread_picture: Option<String>,
    clipped_samples: u64,
    loudest_power: f32,
    /// Only files have two channels, and their evidence is never merged.
    propriety: Propriety,
}

impl Evidence {
    pub fn add(&mut self, planes: &[impl AsRef<[f32]>], events: &[Event]) {
        let each = || planes.iter().map(AsRef::as_ref);
        self.samples += each().next().map_or(0, <[f32]>::len) as u64;
        self.clipped_samples += each().map(at_full_scale).max().unwrap_or(0) as u64;
        self.loudest_power = each().map(variance).fold(self.loudest_power, f32::max);
        if let [i, q] = planes {
            self.propriety.add(i.as_ref(), q.as_ref());
        }
        self.note(events);
    }

    pub fn note(&mut self, events: &[Event]) {
        for event in events {
            match event {
                Event::Missed(missed) => self.note_missed(missed),
                Event::UnreadPicture { mode, .. } => self.unread_picture = Some(mode.clone()),
                _ => {}
            }
        }
    }

    fn note_missed(&mut self, missed: &Missed) {
        let rank = |missed: &Missed| (missed.cause, missed.end_s - missed.offset_s);
        if self
            .missed
            .as_ref()
            .is_none_or(|best| rank(best) < rank(missed))
        {
            self.missed = Some(missed.clone());
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.samples += other.samples;
        other
            .missed
            .iter()
            .for_each(|missed| self.note_missed(missed));
        self.unread_picture = other.unread_picture.clone().or(self.unread_picture.take());
        self.clipped_samples += other.clipped_samples;
        self.loudest_power = self.loudest_power.max(other.loudest_power);
    }

    pub fn diagnosis(&self) -> Diagnosis {
        let loudest_db = decibels(self.loudest_power);
        let is_clipping = self.clipped_samples as f64 > CLIPPING_SHARE * self.samples as f64;
        match self.missed.as_ref().map(|missed| missed.cause) {
            _ if self.unread_picture.is_some() => Diagnosis::UnknownPictureMode,
            None if loudest_db < NO_SIGNAL_DB => Diagnosis::NoSignal,
            _ if self.propriety.is_like_iq() => Diagnosis::LikelyIq,
            _ if is_clipping => Diagnosis::Clipping,
            Some(MissCause::NoFraming) => Diagnosis::UnknownFraming,
            Some(_) => Diagnosis::TonesButNoFrame,
            None if loudest_db < TOO_QUIET_DB => Diagnosis::TooQuiet,
            None => Diagnosis::OnlyNoise,
        }
    }
}
