//! A link as a value, and its text.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, Framing};

/// AX.25 is sent scrambled above this baud, unless the link says otherwise.
pub(crate) const MAX_PLAIN_BAUD: u32 = 1200;

/// How symbols become audio.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Modulation {
    /// Two audio tones.
    Afsk,
    /// Direct FSK: an FM receiver's audio is the line level itself.
    Fsk,
    /// Two phases of a carrier, heard through a sideband receiver.
    Bpsk,
}

impl Modulation {
    /// Every modulation.
    pub const ALL: &[Self] = &[Self::Afsk, Self::Fsk, Self::Bpsk];

    /// The name in a link's text, such as `afsk`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Afsk => "afsk",
            Self::Fsk => "fsk",
            Self::Bpsk => "bpsk",
        }
    }

    /// The name for people, such as `AFSK`.
    pub fn label(self) -> String {
        self.name().to_uppercase()
    }
}

/// A modulation, a baud and a framing. Its text is `afsk1200`, `fsk4800/ax100` or `bpsk9600/g3ruh`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Link {
    modulation: Modulation,
    baud: u32,
    framing: Framing,
}

impl Link {
    /// The bauds that a link may have.
    pub const BAUDS: RangeInclusive<u32> = 50..=192_000;

    /// A link. A baud outside [`Link::BAUDS`] is taken as the nearest within.
    pub fn new(modulation: Modulation, baud: u32, framing: Framing) -> Self {
        Self {
            modulation,
            baud: baud.clamp(*Self::BAUDS.start(), *Self::BAUDS.end()),
            framing,
        }
    }

    /// AX.25 as it is usually sent: scrambled above 1200 baud.
    pub fn ax25(modulation: Modulation, baud: u32) -> Self {
        let is_scrambled = baud > MAX_PLAIN_BAUD;
        Self::new(modulation, baud, Framing::hdlc(is_scrambled))
    }

    /// The usual links of each framing, for a menu.
    pub fn common() -> impl Iterator<Item = Self> {
        Framing::all().flat_map(|framing| {
            let link = move |&(modulation, baud)| Self::new(modulation, baud, framing);
            framing.row().common.iter().map(link)
        })
    }

    /// How its symbols become audio.
    pub fn modulation(self) -> Modulation {
        self.modulation
    }

    /// Channel symbols a second, after any coding.
    pub fn baud(self) -> u32 {
        self.baud
    }

    /// How its packets become symbols.
    pub fn framing(self) -> Framing {
        self.framing
    }

    /// The name for people, such as `AFSK 1200` or `FSK 4800, AX100 ASM+Golay`.
    pub fn label(self) -> String {
        let framing = self
            .named_framing()
            .map(|framing| format!(", {}", framing.label()));
        let modulation = self.modulation.label();
        format!("{modulation} {}{}", self.baud, framing.unwrap_or_default())
    }

    /// The lowest sample rate that holds the link's audio.
    pub fn min_rate_hz(self) -> u32 {
        let samples_per_symbol = match self.modulation {
            Modulation::Fsk => 2,
            Modulation::Bpsk | Modulation::Afsk => 4,
        };
        (samples_per_symbol * self.baud).max(8000)
    }

    /// The mark tone, which is the lower, and the space tone, if the link is AFSK.
    pub fn tones_hz(self) -> Option<[f32; 2]> {
        let baud = self.baud as f32;
        (self.modulation == Modulation::Afsk).then_some(match self.baud {
            // HF packet.
            0..600 => [1600.0, 1800.0],
            // GomSpace's radios send MSK at every baud.
            600..=1500 if self.framing.carries_csp() => [baud, 1.5 * baud],
            // Bell 202.
            600..=1500 => [1200.0, 2200.0],
            _ => [baud / 2.0, baud],
        })
    }

    /// The framing, unless it goes without saying. BPSK is as often plain as scrambled.
    fn named_framing(self) -> Option<Framing> {
        let is_usual = match self.modulation {
            Modulation::Bpsk if self.baud > MAX_PLAIN_BAUD => false,
            _ => self == Self::ax25(self.modulation, self.baud),
        };
        (!is_usual).then_some(self.framing)
    }
}

impl fmt::Display for Link {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let framing = self.named_framing().map(|framing| format!("/{framing}"));
        let modulation = self.modulation.name();
        f.pad(&format!(
            "{modulation}{}{}",
            self.baud,
            framing.unwrap_or_default()
        ))
    }
}

impl FromStr for Link {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let lower = text.trim().to_ascii_lowercase();
        let (signal, framing) = match lower.split_once('/') {
            Some((signal, framing)) => (signal, Some(framing)),
            None => (lower.as_str(), None),
        };
        let parsed = Modulation::ALL.iter().find_map(|&modulation| {
            Some((
                modulation,
                signal
                    .strip_prefix(modulation.name())?
                    .trim()
                    .parse()
                    .ok()?,
            ))
        });
        let (modulation, baud) = parsed.ok_or_else(|| Error::NotALink(text.into()))?;
        if !Self::BAUDS.contains(&baud) {
            return Err(Error::Baud(baud));
        }
        Ok(match framing {
            Some(framing) => Self::new(modulation, baud, framing.parse()?),
            None => Self::ax25(modulation, baud),
        })
    }
}

impl TryFrom<String> for Link {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Link> for String {
    fn from(link: Link) -> Self {
        link.to_string()
    }
}
