//! What the table says of each framing, and a row of it with its options as a value.

use std::fmt;
use std::str::FromStr;

use super::TABLE;
use crate::encoded::Encoder;
use crate::line::LineCode;
use crate::sync::{Burst, Decoded, Failure, SyncWord};
use crate::{Error, Modulation};

pub(crate) struct Row {
    pub name: &'static str,
    pub label: &'static str,
    pub payload: Payload,
    /// The words that may follow the name. One that ends in `=` takes a number; a row has one such at most.
    pub options: &'static [&'static str],
    /// The modulations and bauds that it is mostly sent with.
    pub common: &'static [(Modulation, u32)],
    /// The byte that fills the preamble and the tail.
    pub idle: u8,
    pub encode: fn(&[u8], &mut Encoder) -> Result<(), Error>,
    pub synchronisation: Synchronisation,
}

/// What a framing's packets hold, as a rule.
#[derive(PartialEq)]
pub(crate) enum Payload {
    Ax25,
    Csp,
    Bytes,
}

/// How a framing's packets are found.
pub(crate) enum Synchronisation {
    /// Between HDLC flags.
    Flags(LineCode),
    /// After one of some sync words.
    Words {
        words: fn(Framing) -> Vec<SyncWord>,
        decode: fn(&Burst) -> Result<Decoded, Failure>,
    },
}

/// How packets become channel symbols. Its text is a name and any options: `ccsds:conventional`.
///
/// Options are for sending. A decoder tries every variant by itself, and needs only a `sync=` or a
/// `size=` that no known satellite uses.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Framing {
    row: u8,
    /// A bit for each of the row's options that is given.
    options: u8,
    number: u32,
}

impl Framing {
    /// Every framing, with no options.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        (0..TABLE.len() as u8).map(Self::at)
    }

    /// AX.25 in HDLC, plain or through the G3RUH scrambler.
    pub fn hdlc(scrambled: bool) -> Self {
        Self::at(scrambled.into())
    }

    fn at(row: u8) -> Self {
        Self {
            row,
            options: 0,
            number: 0,
        }
    }

    /// The name in a link's text, without options.
    pub fn name(self) -> &'static str {
        self.row().name
    }

    /// The name for people.
    pub fn label(self) -> &'static str {
        self.row().label
    }

    /// The options that may follow the name, each after a colon. One that ends in `=` takes a number.
    pub fn options(self) -> &'static [&'static str] {
        self.row().options
    }

    /// Whether its packets are AX.25 frames, without their FCS.
    pub fn carries_ax25(self) -> bool {
        self.row().payload == Payload::Ax25
    }

    /// Whether its packets begin with a [CSP header](crate::csp).
    pub fn carries_csp(self) -> bool {
        self.row().payload == Payload::Csp
    }

    /// Whether its frames lie between HDLC flags, with no code around them.
    pub fn is_hdlc(self) -> bool {
        matches!(self.row().synchronisation, Synchronisation::Flags(_))
    }

    pub(crate) fn row(self) -> &'static Row {
        &TABLE[usize::from(self.row)]
    }

    pub(crate) fn has(self, option: &str) -> bool {
        self.given().any(|given| given == option)
    }

    /// The number of the option that takes one, if it is given.
    pub(crate) fn number(self) -> Option<u32> {
        self.given()
            .find(|given| given.ends_with('='))
            .and(Some(self.number))
    }

    fn given(self) -> impl Iterator<Item = &'static str> {
        let options = self.options().iter().enumerate();
        options.filter_map(move |(bit, &option)| (self.options >> bit & 1 == 1).then_some(option))
    }

    pub(crate) fn options_help(self) -> String {
        let shown = |option: &&str| match *option {
            "sync=" => "sync=HEX".into(),
            _ => option.replace('=', "=NUMBER"),
        };
        match self.options() {
            [] => "it has none".into(),
            options => format!(
                "use {}",
                Vec::from_iter(options.iter().map(shown)).join(", ")
            ),
        }
    }

    fn with(self, option: &str) -> Option<Self> {
        let (word, digits) = option.split_at(option.find('=').map_or(option.len(), |at| at + 1));
        let bit = self.options().iter().position(|known| *known == word)?;
        let number = match word {
            "sync=" => u32::from_str_radix(digits.trim_start_matches("0x"), 16).ok()?,
            _ if word.ends_with('=') => digits.parse::<std::num::NonZeroU16>().ok()?.get().into(),
            _ => self.number,
        };
        Some(Self {
            options: self.options | 1 << bit,
            number,
            ..self
        })
    }
}

impl fmt::Display for Framing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())?;
        self.given().try_for_each(|option| match option {
            "sync=" => write!(f, ":{option}{:08x}", self.number),
            _ if option.ends_with('=') => write!(f, ":{option}{}", self.number),
            _ => write!(f, ":{option}"),
        })
    }
}

impl fmt::Debug for Framing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Framing {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = text.to_ascii_lowercase();
        let mut words = text.split(':').map(str::trim);
        let name = words.next().unwrap_or_default();
        let bare = Self::all().find(|framing| framing.name() == name);
        let bare = bare.ok_or_else(|| Error::UnknownFraming(name.into()))?;
        words.try_fold(bare, |framing, option| {
            let unknown = || Error::UnknownOption(bare, option.into());
            framing.with(option).ok_or_else(unknown)
        })
    }
}
