//! The simulated path from the transmitter to the real decoder, and what gets through it.

use std::ops::RangeInclusive;

use beaconscope_modem::{Channel, Content as Sent, cw};
use beaconscope_station::{Content, Record};
use serde::{Deserialize, Serialize};

use crate::OnAir;

/// A decoder meets noise before and after a real signal, so it does here.
const NOISE_ALONE_S: f64 = 0.15;
const MOST_COPIES: usize = 20;
/// Keeps a trial of long transmissions about as quick as one of packets.
const TRIAL_S: f64 = 60.0;

/// One of the channel's sliders.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Knob {
    Noise,
    Tilt,
    ToneError,
    ClockError,
    Clipping,
    Fading,
    Echo,
}

impl Knob {
    pub const ALL: [Self; 7] = [
        Self::Noise,
        Self::Tilt,
        Self::ToneError,
        Self::ClockError,
        Self::Clipping,
        Self::Fading,
        Self::Echo,
    ];

    pub fn label(self) -> &'static str {
        match self {
            Self::Noise => "Signal over noise",
            Self::Tilt => "Tilt",
            Self::ToneError => "Tone error",
            Self::ClockError => "Clock error",
            Self::Clipping => "Clipping",
            Self::Fading => "Fading",
            Self::Echo => "Echo",
        }
    }

    pub fn help(self) -> &'static str {
        match self {
            Self::Noise => "The SNR in 2500 Hz. Slide left to sink the signal.",
            Self::Tilt => "2200 Hz against 1200 Hz, as a radio's emphasis leaves it.",
            Self::ToneError => "Every pitch shifted, as by a mistuned sideband receiver.",
            Self::ClockError => "The audio running fast or slow.",
            Self::Clipping => "An input turned up too far.",
            Self::Fading => "The depth of a tumbling satellite's fades.",
            Self::Echo => "A wall half a metre behind the microphone.",
        }
    }

    pub fn range(self) -> RangeInclusive<f64> {
        match self {
            Self::Noise => -20.0..=32.0,
            Self::Tilt => -20.0..=20.0,
            Self::ToneError => -400.0..=400.0,
            Self::ClockError => -8.0..=8.0,
            Self::Clipping | Self::Fading => 0.0..=40.0,
            Self::Echo => 0.0..=100.0,
        }
    }

    pub fn step(self) -> f64 {
        match self {
            Self::Noise | Self::Tilt => 0.5,
            Self::ToneError => 5.0,
            Self::ClockError => 0.05,
            Self::Clipping | Self::Fading | Self::Echo => 1.0,
        }
    }

    pub fn readout(self, value: f64) -> String {
        match self {
            Self::Noise => format!("{value:.1} dB"),
            _ if value == 0.0 => "none".into(),
            Self::Tilt => format!("{value:+.1} dB"),
            Self::ToneError => format!("{value:+.0} Hz"),
            Self::ClockError => format!("{value:+.2}%"),
            Self::Clipping | Self::Fading => format!("{value:.0} dB"),
            Self::Echo => format!("{value:.0}%"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ChannelSettings {
    snr_db: f64,
    tilt_db: f64,
    tone_error_hz: f64,
    clock_error_percent: f64,
    clipping_db: f64,
    fading_db: f64,
    echo_percent: f64,
    pub seed: u32,
}

impl Default for ChannelSettings {
    fn default() -> Self {
        Self {
            snr_db: 20.0,
            tilt_db: 0.0,
            tone_error_hz: 0.0,
            clock_error_percent: 0.0,
            clipping_db: 0.0,
            fading_db: 0.0,
            echo_percent: 0.0,
            seed: 1,
        }
    }
}

impl ChannelSettings {
    fn slot(&mut self, knob: Knob) -> &mut f64 {
        match knob {
            Knob::Noise => &mut self.snr_db,
            Knob::Tilt => &mut self.tilt_db,
            Knob::ToneError => &mut self.tone_error_hz,
            Knob::ClockError => &mut self.clock_error_percent,
            Knob::Clipping => &mut self.clipping_db,
            Knob::Fading => &mut self.fading_db,
            Knob::Echo => &mut self.echo_percent,
        }
    }

    pub fn get(mut self, knob: Knob) -> f64 {
        *self.slot(knob)
    }

    #[must_use]
    pub fn with(mut self, knob: Knob, value: f64) -> Self {
        *self.slot(knob) = value;
        self
    }

    #[must_use]
    pub fn with_seed(self, seed: u32) -> Self {
        Self { seed, ..self }
    }

    /// The sliders besides noise that are off their rest, such as "tilt +6.0 dB", and any other seed.
    pub fn impairments(&self) -> Vec<String> {
        let rest = Self::default();
        let is_moved = |knob: &Knob| *knob != Knob::Noise && self.get(*knob) != rest.get(*knob);
        let words = |knob: Knob| {
            format!(
                "{} {}",
                knob.label().to_lowercase(),
                knob.readout(self.get(knob))
            )
        };
        let seed = (self.seed != rest.seed).then(|| format!("seed {}", self.seed));
        Knob::ALL
            .into_iter()
            .filter(is_moved)
            .map(words)
            .chain(seed)
            .collect()
    }

    pub(crate) fn is_in_range(&self) -> bool {
        Knob::ALL
            .into_iter()
            .all(|knob| knob.range().contains(&self.get(knob)))
    }

    /// The channel that one copy meets. Each has noise and fades of its own, fixed by the seed.
    pub fn for_copy(&self, copy: usize) -> Channel {
        let mut channel = Channel::default();
        channel.snr_db = Some(self.snr_db as f32);
        channel.tilt_db = self.tilt_db as f32;
        channel.tone_error_hz = self.tone_error_hz as f32;
        channel.clock_error_percent = self.clock_error_percent as f32;
        channel.clipping_db = self.clipping_db as f32;
        channel.fading_db = self.fading_db as f32;
        channel.echo = self.echo_percent as f32 / 100.0;
        channel.seed = u64::from(self.seed) << 32 | copy as u64;
        channel
    }
}

/// What the decoder made of one copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Received,
    Repaired,
    /// Something came out, but not what went in.
    Garbled,
    Lost,
}

impl Verdict {
    pub fn is_received(self) -> bool {
        matches!(self, Self::Received | Self::Repaired)
    }

    pub fn label(self) -> &'static str {
        match self {
            Self::Received => "received",
            Self::Repaired => "repaired",
            Self::Garbled => "garbled",
            Self::Lost => "lost",
        }
    }
}

impl OnAir {
    /// How many copies make a trial.
    pub fn copies(&self) -> usize {
        let in_a_trial = (TRIAL_S / self.on_air_s()) as usize;
        match self.content() {
            Sent::Packet { .. } => in_a_trial.clamp(5, MOST_COPIES),
            Sent::Morse { .. } => in_a_trial.clamp(2, MOST_COPIES),
            _ => 1,
        }
    }

    /// The audio that goes into the channel.
    pub fn padded_samples(&self) -> impl Iterator<Item = f32> + use<> {
        let silence =
            std::iter::repeat_n(0.0, (NOISE_ALONE_S * f64::from(self.rate_hz())) as usize);
        silence.clone().chain(self.samples()).chain(silence)
    }

    pub fn judge(&self, heard: &[Record]) -> Verdict {
        let is_it = |record: &&Record| match (self.content(), &record.content) {
            (Sent::Packet { bytes, .. }, _) => record.frame_bytes() == Some(bytes),
            (Sent::Morse { text, .. }, Content::Morse(morse)) => codes(text) == codes(&morse.text),
            (Sent::Picture { .. }, Content::Picture(picture)) => picture.lines == picture.height,
            _ => false,
        };
        match heard.iter().find(is_it) {
            Some(record) if record.is_repaired() => Verdict::Repaired,
            Some(_) => Verdict::Received,
            None if heard.is_empty() => Verdict::Lost,
            None => Verdict::Garbled,
        }
    }
}

/// Dots and dashes, so that `<BT>` equals `=`, and case does not count.
fn codes(text: &str) -> Option<Vec<String>> {
    Some(
        cw::spell(text)
            .ok()?
            .into_iter()
            .map(|symbol| symbol.code.to_string())
            .collect(),
    )
}
