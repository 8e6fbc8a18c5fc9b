//! The way by which a packet came.

use std::fmt;

use crate::Record;
use crate::ax25::{Address, FrameView};
use crate::telemetry::Library;
use crate::telemetry::sky::{Basis, Sender};

/// What a station writes in its path to ask any repeater, which therefore names none.
const ALIASES: [&str; 5] = ["WIDE", "TRACE", "RELAY", "ARISS", "APRSAT"];

/// How a station was heard.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Route {
    /// No repeater had sent the packet on.
    Direct,
    /// The satellite of this name repeated it.
    Satellite(String),
    /// This digipeater was the last to repeat it.
    Digipeater(String),
    /// This gateway sent it on from another network.
    Gateway(String),
}

impl Route {
    pub(super) fn of(frame: &FrameView, relay: Option<String>, gateway: Option<String>) -> Self {
        let used: Vec<_> = frame.path().into_iter().filter(Address::flag).collect();
        let is_named = |one: &&Address| {
            !ALIASES
                .iter()
                .any(|alias| one.callsign().starts_with(alias))
        };
        let digipeater = used.iter().rfind(is_named).or(used.last());
        (relay.map(Self::Satellite))
            .or(gateway.map(Self::Gateway))
            .or(digipeater.map(|one| Self::Digipeater(one.to_string())))
            .unwrap_or(Self::Direct)
    }
}

impl fmt::Display for Route {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Direct => f.write_str("direct"),
            Self::Satellite(name) | Self::Digipeater(name) => write!(f, "via {name}"),
            Self::Gateway(name) => write!(f, "via gateway {name}"),
        }
    }
}

/// A doubtful frame may be noise, and would put a station anywhere.
pub(super) fn trusted_frame(record: &Record) -> Option<&[u8]> {
    record.frame_bytes().filter(|_| !record.is_doubtful())
}

/// The name of the satellite that repeated the packet.
pub(super) fn relay(sender: &Sender) -> Option<String> {
    let satellite = sender
        .satellite()
        .filter(|_| sender.basis() == Some(Basis::Repeater));
    Some(crate::text::printable(&satellite?.name))
}

/// The name of the satellite that repeated this record, if it is from `callsign`, with any SSID.
/// It is quick to ask.
pub fn echo(record: &Record, callsign: &str, library: &Library) -> Option<String> {
    let source = FrameView::new(trusted_frame(record)?).source()?.callsign();
    // AX.25 has no room for the prefix or suffix of `EA/N0CALL/P`.
    let mut parts = callsign.trim().split('-').next()?.split('/');
    parts.find(|part| !part.is_empty() && part.eq_ignore_ascii_case(&source))?;
    relay(&record.sender(library))
}

/// Whether this record is an APRS packet. It is quick to ask of most others.
pub fn is_aprs(record: &Record, library: &Library) -> bool {
    const FIRST_BYTES: &[u8] = b"!=/@`'\x1c\x1d:>[;)_T}";
    let first = trusted_frame(record).and_then(|frame| FrameView::new(frame).info().first());
    first.is_some_and(|first| FIRST_BYTES.contains(first))
        && (record.describe(library).telemetry.iter()).any(|read| read.format == super::FORMAT)
}
