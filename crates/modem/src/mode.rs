use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Framing, Link, Modulation, framing};

/// The sample rates that the modems take.
pub const SAMPLE_RATES_HZ: RangeInclusive<u32> = 8_000..=384_000;

/// A preset: Morse, SSTV, or AX.25 on one of the commonest [`Link`]s.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Mode {
    /// Bell 202 tones at 1200 bit/s.
    Afsk1200,
    /// Direct FSK at 1200 bit/s, plain or scrambled.
    Fsk1200,
    /// G3RUH FSK at 4800 bit/s.
    Fsk4800,
    /// G3RUH FSK at 9600 bit/s.
    Fsk9600,
    /// Morse code.
    Cw,
    /// Slow-scan pictures.
    Sstv,
    /// A link that no preset names. It is not among [`Mode::ALL`].
    Other,
}

/// Why a modem cannot be set up.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// This sample rate is outside [`SAMPLE_RATES_HZ`].
    #[error("the sample rate is {0} Hz, and must be from 8000 to 384000 Hz")]
    SampleRate(u32),
    /// This mode does not fit into this sample rate.
    #[error("{0} needs a sample rate of at least {least} Hz, and this audio has {1} Hz", least = .0.min_rate_hz())]
    RateTooLow(Mode, u32),
    /// This mode carries no AX.25 frames.
    #[error("{0} does not carry packets")]
    NotPacket(Mode),
    /// No mode has this name.
    #[error("no mode is called {0:?}: use {names}", names = Mode::ALL.iter().map(|mode| mode.name()).collect::<Vec<_>>().join(", "))]
    UnknownMode(String),
    /// This link does not fit into this sample rate.
    #[error("{0} needs a sample rate of at least {least} Hz, and this audio has {1} Hz", least = .0.min_rate_hz())]
    RateTooLowForLink(Link, u32),
    /// The link's framing cannot carry the packet.
    #[error(transparent)]
    Framing(#[from] framing::Error),
    /// The sample rate of I and Q, in Hz, is outside [`iq::SAMPLE_RATES_HZ`](crate::iq::SAMPLE_RATES_HZ).
    #[error(
        "the sample rate is {0} Hz, but I and Q can be used only from {low} to {high} Hz",
        low = crate::iq::SAMPLE_RATES_HZ.start(),
        high = crate::iq::SAMPLE_RATES_HZ.end()
    )]
    IqRate(u32),
}

impl Mode {
    /// Every mode.
    pub const ALL: &[Self] = &[
        Self::Afsk1200,
        Self::Fsk1200,
        Self::Fsk4800,
        Self::Fsk9600,
        Self::Cw,
        Self::Sstv,
    ];
    /// The modes that carry AX.25 frames.
    pub const PACKET: &[Self] = &[Self::Afsk1200, Self::Fsk1200, Self::Fsk4800, Self::Fsk9600];

    /// The name in arguments, links and JSON, such as `afsk1200`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Afsk1200 => "afsk1200",
            Self::Fsk1200 => "fsk1200",
            Self::Fsk4800 => "fsk4800",
            Self::Fsk9600 => "fsk9600",
            Self::Cw => "cw",
            Self::Sstv => "sstv",
            Self::Other => "other",
        }
    }

    /// The name for people, such as `AFSK 1200`.
    pub fn label(self) -> &'static str {
        match self {
            Self::Afsk1200 => "AFSK 1200",
            Self::Fsk1200 => "FSK 1200",
            Self::Fsk4800 => "FSK 4800",
            Self::Fsk9600 => "FSK 9600",
            Self::Cw => "Morse",
            Self::Sstv => "SSTV",
            Self::Other => "Another link",
        }
    }

    /// The link of a packet mode.
    pub fn link(self) -> Option<Link> {
        let (modulation, baud) = match self {
            Self::Afsk1200 => (Modulation::Afsk, 1200),
            Self::Fsk1200 => (Modulation::Fsk, 1200),
            Self::Fsk4800 => (Modulation::Fsk, 4800),
            Self::Fsk9600 => (Modulation::Fsk, 9600),
            Self::Cw | Self::Sstv | Self::Other => return None,
        };
        Some(Link::ax25(modulation, baud))
    }

    /// The preset that hears a link, or [`Mode::Other`].
    pub fn of(link: Link) -> Self {
        if link == Link::new(Modulation::Fsk, 1200, Framing::hdlc(true)) {
            return Self::Fsk1200;
        }
        let preset = Self::PACKET.iter().find(|mode| mode.link() == Some(link));
        preset.copied().unwrap_or(Self::Other)
    }

    /// The bits a second of a packet mode.
    pub fn baud(self) -> Option<u32> {
        self.link().map(Link::baud)
    }

    /// The lowest sample rate that can hold the mode: two samples a bit.
    pub fn min_rate_hz(self) -> u32 {
        (2 * self.baud().unwrap_or(0)).max(*SAMPLE_RATES_HZ.start())
    }

    pub(crate) fn check_rate(self, rate_hz: u32) -> Result<(), Error> {
        if !SAMPLE_RATES_HZ.contains(&rate_hz) {
            Err(Error::SampleRate(rate_hz))
        } else if rate_hz < self.min_rate_hz() {
            Err(Error::RateTooLow(self, rate_hz))
        } else {
            Ok(())
        }
    }
}

/// Refuses a sample rate that cannot hold `link`.
pub(crate) fn check_rate(link: Link, rate_hz: u32) -> Result<(), Error> {
    Mode::of(link).check_rate(rate_hz)?;
    if rate_hz < link.min_rate_hz() {
        return Err(Error::RateTooLowForLink(link, rate_hz));
    }
    Ok(())
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Mode {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let mode = Self::ALL
            .iter()
            .find(|mode| mode.name().eq_ignore_ascii_case(name.trim()));
        mode.copied().ok_or_else(|| Error::UnknownMode(name.into()))
    }
}
