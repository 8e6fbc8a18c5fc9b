//! The ways in which IQ with no header is stored.

use serde::{Deserialize, Serialize};

use crate::audio::Pcm;
use crate::modem::iq::Sample;
use crate::time::file_name;

/// How IQ with no header is stored: I then Q, little-endian.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum IqFormat {
    /// Unsigned bytes, as an RTL-SDR gives them.
    Cu8,
    /// Signed bytes, as a HackRF gives them.
    Cs8,
    /// Signed 16-bit integers.
    Cs16,
    /// 32-bit floats, as GQRX and GNU Radio write them.
    Cf32,
}

impl IqFormat {
    /// Every format.
    pub const ALL: &[Self] = &[Self::Cu8, Self::Cs8, Self::Cs16, Self::Cf32];

    /// Its names, which are also its files' extensions. The first is the usual one.
    fn names(self) -> &'static [&'static str] {
        match self {
            Self::Cu8 => &["cu8"],
            Self::Cs8 => &["cs8", "ci8", "sc8"],
            Self::Cs16 => &["cs16", "ci16", "sc16"],
            Self::Cf32 => &["cf32", "fc32", "cfile"],
        }
    }

    /// Its name for programs, such as `cu8`.
    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    /// Its name for people.
    pub fn label(self) -> &'static str {
        match self {
            Self::Cu8 => "cu8: unsigned 8-bit (rtl_sdr)",
            Self::Cs8 => "cs8: signed 8-bit (HackRF)",
            Self::Cs16 => "cs16: signed 16-bit (SatNOGS, Airspy)",
            Self::Cf32 => "cf32: 32-bit float (GQRX, GNU Radio)",
        }
    }

    /// The format of this name, in either case.
    pub fn named(name: &str) -> Option<Self> {
        let is_named = |one: &&str| one.eq_ignore_ascii_case(name);
        (Self::ALL.iter().copied()).find(|format| format.names().iter().any(is_named))
    }

    /// The format that a file's name gives, by its extension or as GQRX and SatNOGS name theirs.
    pub fn of_file(name: &str) -> Option<Self> {
        let name = file_name(name);
        match name.rsplit_once('.')? {
            (stem, "RAW" | "SIGMF-DATA") if stem.contains("GQRX_") && stem.contains("_FC") => {
                Some(Self::Cf32)
            }
            _ if super::names::satnogs_rate(&name).is_some() => Some(Self::Cs16),
            (_, extension) => Self::named(extension),
        }
    }

    /// The whole samples in `bytes`.
    pub fn samples(self, bytes: &[u8]) -> Vec<Sample> {
        if self == Self::Cu8 {
            // A dongle's zero lies between two values.
            let level = |byte: u8| (f32::from(byte) - 127.5) / 128.0;
            let pairs = bytes.as_chunks().0.iter();
            return pairs
                .map(|[i, q]| Sample::new(level(*i), level(*q)))
                .collect();
        }
        let (mut planes, mut samples) = ([Vec::new(), Vec::new()], Vec::new());
        self.pcm().convert(bytes, false, &mut planes);
        super::interleave(&planes, &mut samples);
        samples
    }

    pub(super) fn pcm(self) -> Pcm {
        match self {
            Self::Cu8 => Pcm::U8,
            Self::Cs8 => Pcm::I8,
            Self::Cs16 => Pcm::I16,
            Self::Cf32 => Pcm::F32,
        }
    }
}
