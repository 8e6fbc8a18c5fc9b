//! One satellite's entry.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::Link;
use crate::signature::Signature;

const MAX_NAME_CHARS: usize = 64;
const MAX_FREQUENCY_HZ: u64 = 300_000_000_000;
/// NORAD numbers have at most nine digits.
const MAX_NORAD: u32 = 999_999_999;

/// A satellite, and what is known about hearing it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Satellite {
    /// Its usual name.
    pub name: String,
    /// Its number in the NORAD catalogue. Those from 90000 to 99999 are provisional.
    pub norad: u32,
    /// Other names that it goes by.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub other_names: Vec<String>,
    /// The callsigns that it sends from. One with no SSID stands for all of its SSIDs.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub callsigns: Vec<String>,
    /// Where and how it transmits.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub downlinks: Vec<Downlink>,
    /// The ids of the formats that read its telemetry.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub formats: Vec<String>,
    /// The name of its Kaitai file at SatNOGS, without `.ksy`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub satnogs: Option<String>,
    /// Whether it sends pictures in pieces that can be put together.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub pictures: bool,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub(crate) signatures: Vec<Signature>,
}

/// One of a satellite's transmitters.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Downlink {
    /// Its frequency, before any Doppler shift.
    pub frequency_hz: u64,
    /// Its link as text, such as `fsk9600/usp`, or `sstv`. It may name a framing that cannot be decoded.
    pub mode: String,
}

/// What can be had from a satellite.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Gives {
    /// One of its links can be decoded.
    pub packets: bool,
    /// A built-in format reads its telemetry.
    pub values: bool,
    /// SatNOGS has a format for its telemetry.
    pub values_from_satnogs: bool,
    /// It sends SSTV, or pictures in pieces that can be put together.
    pub pictures: bool,
}

impl Downlink {
    /// A downlink on this frequency, with this link.
    pub fn new(frequency_hz: u64, mode: impl Into<String>) -> Self {
        let mode = mode.into();
        Self { frequency_hz, mode }
    }

    /// Its link, if that can be decoded.
    pub fn link(&self) -> Option<Link> {
        self.mode.parse().ok()
    }

    /// Whether it sends SSTV.
    pub fn is_sstv(&self) -> bool {
        self.mode.eq_ignore_ascii_case("sstv")
    }
}

impl Satellite {
    /// A satellite of which nothing more is known.
    pub fn new(name: impl Into<String>, norad: u32) -> Self {
        Self {
            name: name.into(),
            norad,
            other_names: Vec::new(),
            callsigns: Vec::new(),
            downlinks: Vec::new(),
            formats: Vec::new(),
            satnogs: None,
            pictures: false,
            signatures: Vec::new(),
        }
    }

    /// Its links that can be decoded, each once.
    pub fn links(&self) -> Vec<Link> {
        let mut links: Vec<_> = self.downlinks.iter().filter_map(Downlink::link).collect();
        links.sort();
        links.dedup();
        links
    }

    /// What can be had from it.
    pub fn gives(&self) -> Gives {
        Gives {
            packets: self.downlinks.iter().any(|down| down.link().is_some()),
            values: !self.formats.is_empty(),
            values_from_satnogs: self.satnogs.is_some(),
            pictures: self.pictures || self.downlinks.iter().any(Downlink::is_sstv),
        }
    }

    /// Whether a packet's own bytes can show that it is this satellite's.
    pub fn names_itself(&self) -> bool {
        !self.callsigns.is_empty() || !self.signatures.iter().all(Signature::needs_link)
    }

    /// Says what is wrong with an entry that a user wrote.
    pub(crate) fn check(&self) -> Result<(), String> {
        let is_name = |name: &String| {
            let length = name.trim().chars().count();
            (1..=MAX_NAME_CHARS).contains(&length) && !name.contains(char::is_control)
        };
        let is_id = |id: &String| {
            let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_.".contains(c);
            is_name(id) && id.chars().all(is_plain)
        };
        let modes = self.downlinks.iter().map(|downlink| &downlink.mode);
        let mut names = [&self.name]
            .into_iter()
            .chain(&self.other_names)
            .chain(modes);
        if let Some(name) = names.find(|name| !is_name(name)) {
            return Err(format!(
                "{name:.70?} must have 1 to {MAX_NAME_CHARS} printable characters"
            ));
        }
        if !(1..=MAX_NORAD).contains(&self.norad) {
            return Err(format!(
                "the NORAD number must be from 1 to {MAX_NORAD}; before launch, use one from 90000 to 99999"
            ));
        }
        if let Some(bad) = self
            .callsigns
            .iter()
            .find(|text| split_callsign(text).is_none())
        {
            return Err(format!(
                "{bad:.70?} is not a callsign; write it like N0CALL or N0CALL-7"
            ));
        }
        if let Some(bad) = self
            .formats
            .iter()
            .chain(&self.satnogs)
            .find(|id| !is_id(id))
        {
            return Err(format!(
                "{bad:.70?} is not a format's id, which has only letters, digits, `-`, `_` and `.`"
            ));
        }
        if self
            .downlinks
            .iter()
            .any(|down| down.frequency_hz > MAX_FREQUENCY_HZ)
        {
            return Err("a frequency is in hertz, and at most 300 GHz".into());
        }
        self.signatures.iter().try_for_each(Signature::check)
    }
}

/// A callsign in capitals, and its SSID if it has one. It may hold a space, as AO-27's does.
pub(crate) fn split_callsign(text: &str) -> Option<(String, Option<u8>)> {
    let (callsign, ssid) = match text.trim().split_once('-') {
        Some((callsign, ssid)) => (callsign, Some(ssid.parse().ok().filter(|ssid| *ssid < 16)?)),
        None => (text.trim(), None),
    };
    let is_plain = callsign
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || c == ' ');
    (is_plain && (1..=6).contains(&callsign.len())).then(|| (callsign.to_ascii_uppercase(), ssid))
}

impl fmt::Display for Gives {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let parts = [
            (self.packets, "packets"),
            (self.values, "values"),
            (
                self.values_from_satnogs && !self.values,
                "values with SatNOGS's format",
            ),
            (self.pictures, "pictures"),
        ];
        let given = parts.into_iter().filter(|part| part.0).map(|part| part.1);
        match given.collect::<Vec<_>>().join(", ").as_str() {
            "" => f.pad("nothing yet"),
            list => f.pad(list),
        }
    }
}
