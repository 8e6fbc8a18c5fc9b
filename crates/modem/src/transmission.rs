//! One description of anything that goes on air.

use std::iter::repeat_n;
use std::sync::Arc;

use crate::{Error, cw, packet, sstv};

/// The peak of the Morse and SSTV transmitters' tones.
const TONE_PEAK: f32 = 0.8;
/// The Morse transmitter puts a word gap on either side.
const WORD_GAP_DOTS: f64 = 7.0;
/// Room for the soft edge of a first or last mark.
const MORSE_EDGE_S: f64 = 0.005;

/// What a [`Transmission`] carries.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Content {
    /// A packet.
    #[non_exhaustive]
    Packet {
        /// Its link, preamble and tail.
        transmitter: packet::Transmitter,
        /// The packet as a receiver will give it.
        bytes: Arc<[u8]>,
    },
    /// Morse.
    #[non_exhaustive]
    Morse {
        /// What is keyed.
        text: String,
        /// Its speed and tone.
        keying: cw::Keying,
    },
    /// An SSTV picture.
    #[non_exhaustive]
    Picture {
        /// Its pixels.
        picture: Arc<sstv::Picture>,
        /// How it is scanned.
        mode: sstv::Mode,
    },
}

/// A packet, a Morse text or a picture that is ready to send. It is checked when it is made, and is
/// cheap to keep and compare: its samples are made when they are asked for.
#[derive(Clone, Debug, PartialEq)]
pub struct Transmission {
    content: Content,
    rate_hz: u32,
    level: f32,
    duration_s: f64,
}

impl Transmission {
    /// A packet, at the transmitter's rate and level.
    pub fn packet(transmitter: packet::Transmitter, bytes: &[u8]) -> Result<Self, Error> {
        let encoded = transmitter.encode(bytes)?;
        let silence_s = transmitter.key_up_s + transmitter.key_down_s;
        Ok(Self {
            rate_hz: transmitter.rate_hz(),
            level: transmitter.level,
            duration_s: encoded.symbols.len() as f64 / transmitter.baud + silence_s,
            content: Content::Packet {
                transmitter,
                bytes: encoded.packet.into(),
            },
        })
    }

    /// A Morse text.
    pub fn morse(text: &str, keying: cw::Keying, rate_hz: u32) -> Result<Self, cw::Error> {
        let len = cw::Transmitter::new(text, keying, rate_hz)?.len();
        Ok(Self {
            rate_hz,
            level: TONE_PEAK,
            duration_s: len as f64 / f64::from(rate_hz) - 2.0 * morse_margin_s(keying),
            content: Content::Morse {
                text: text.into(),
                keying,
            },
        })
    }

    /// A picture.
    pub fn picture(
        picture: Arc<sstv::Picture>,
        mode: sstv::Mode,
        rate_hz: u32,
    ) -> Result<Self, sstv::Error> {
        sstv::Transmitter::new(&picture, mode, rate_hz)?;
        Ok(Self {
            rate_hz,
            level: TONE_PEAK,
            duration_s: mode.duration_s(),
            content: Content::Picture { picture, mode },
        })
    }

    /// The same with this peak, where 1 is full scale.
    #[must_use]
    pub fn with_level(mut self, level: f32) -> Self {
        if let Content::Packet { transmitter, .. } = &mut self.content {
            transmitter.level = level;
        }
        Self { level, ..self }
    }

    /// The same at another sample rate, if that can hold it.
    pub fn at_rate(&self, rate_hz: u32) -> Option<Self> {
        let again = match &self.content {
            Content::Packet { transmitter, bytes } => {
                Self::packet(transmitter.at_rate(rate_hz).ok()?, bytes).ok()
            }
            Content::Morse { text, keying } => Self::morse(text, *keying, rate_hz).ok(),
            Content::Picture { picture, mode } => {
                Self::picture(picture.clone(), *mode, rate_hz).ok()
            }
        };
        Some(again?.with_level(self.level))
    }

    /// What it carries.
    pub fn content(&self) -> &Content {
        &self.content
    }

    /// Its sample rate.
    pub fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    /// How long the transmitter is on, with a packet's key-up and key-down silence.
    pub fn duration_s(&self) -> f64 {
        self.duration_s
    }

    /// The audio for that time, with no other silence around it.
    pub fn samples(&self) -> Box<dyn Iterator<Item = f32> + Send> {
        let count = |seconds: f64| (seconds * f64::from(self.rate_hz)) as usize;
        let gain = self.level / TONE_PEAK;
        match &self.content {
            Content::Packet { transmitter, bytes } => Box::new(
                repeat_n(0.0, count(transmitter.key_up_s))
                    .chain(transmitter.modulate(bytes))
                    .chain(repeat_n(0.0, count(transmitter.key_down_s))),
            ),
            Content::Morse { text, keying } => {
                let keyed = cw::Transmitter::new(text, *keying, self.rate_hz)
                    .into_iter()
                    .flatten();
                let on_air = keyed
                    .skip(count(morse_margin_s(*keying)))
                    .take(count(self.duration_s));
                Box::new(on_air.map(move |sample| sample * gain))
            }
            Content::Picture { picture, mode } => {
                let scanned = sstv::Transmitter::new(picture, *mode, self.rate_hz);
                Box::new(
                    scanned
                        .into_iter()
                        .flatten()
                        .map(move |sample| sample * gain),
                )
            }
        }
    }
}

fn morse_margin_s(keying: cw::Keying) -> f64 {
    WORD_GAP_DOTS * 1.2 / f64::from(keying.wpm) - MORSE_EDGE_S
}
