//! Names the satellite that sent a packet.

use std::fmt;
use std::sync::Arc;

use beaconscope_ax25::{Address, FrameView};
use beaconscope_framing::Modulation;

use crate::{Catalogue, Link, Satellite};

/// What is known of a packet besides its bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Clues {
    /// The link that it was heard on.
    pub link: Option<Link>,
    /// The NORAD number of the satellite that the user chose.
    pub chosen: Option<u32>,
    /// The NORAD number of the one satellite that it fits and that was above the horizon.
    pub overhead: Option<u32>,
}

/// How a sender was named.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Basis {
    /// The frame's source is its callsign.
    Callsign,
    /// The packet has its marks.
    Payload,
    /// It repeated the frame for another station.
    Repeater,
    /// No other known satellite uses the link.
    Link,
    /// The user chose it, and the packet does not say otherwise.
    Choice,
    /// Of the satellites that the packet fits, it alone was above the horizon.
    Overhead,
}

/// Who sent a packet: one satellite, one of several, or nobody known.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sender {
    named: Option<(Arc<Satellite>, Basis)>,
    candidates: Vec<Arc<Satellite>>,
}

/// A frame's addresses, without padding. They are blank if it has no header.
#[derive(Default)]
pub(crate) struct Addresses {
    pub source: (String, u8),
    pub destination: String,
    /// Both are proper callsigns.
    pub are_valid: bool,
    /// The last repeater that has sent the frame on.
    repeater: Option<(String, u8)>,
}

impl Clues {
    /// The link that a packet was heard on, and the NORAD number that the user chose.
    pub fn new(link: Option<Link>, chosen: Option<u32>) -> Self {
        Self {
            link,
            chosen,
            overhead: None,
        }
    }
}

impl Sender {
    /// A sender that is known.
    pub fn named(satellite: Arc<Satellite>, basis: Basis) -> Self {
        Self {
            named: Some((satellite, basis)),
            candidates: Vec::new(),
        }
    }

    /// The satellite, if it is known.
    pub fn satellite(&self) -> Option<&Arc<Satellite>> {
        self.named.as_ref().map(|(satellite, _)| satellite)
    }

    /// How it is known.
    pub fn basis(&self) -> Option<Basis> {
        self.named.as_ref().map(|(_, basis)| *basis)
    }

    /// If it is not known, the satellites that share the packet's callsign or link.
    pub fn candidates(&self) -> &[Arc<Satellite>] {
        &self.candidates
    }

    /// Names the one candidate whose NORAD number `is_overhead`, or keeps the several that are.
    /// If none is, or the sender is known already, nothing changes.
    #[must_use]
    pub fn among(self, is_overhead: impl Fn(u32) -> bool) -> Self {
        let mut candidates = self.candidates.clone();
        candidates.retain(|satellite| is_overhead(satellite.norad));
        match &candidates[..] {
            [] => self,
            [only] => Self::named(only.clone(), Basis::Overhead),
            _ => Self { candidates, ..self },
        }
    }
}

impl Addresses {
    fn of(packet: &[u8]) -> Self {
        let view = FrameView::new(packet);
        let (Some(source), Some(destination)) = (view.source(), view.destination()) else {
            return Self::default();
        };
        // Some satellites pad with zeros instead of spaces.
        let unpadded = |address: Address| {
            let callsign = address.callsign();
            let callsign = callsign.trim_end_matches("<0x00>").trim_end();
            (callsign.to_ascii_uppercase(), address.ssid())
        };
        let (source, (destination, _)) = (unpadded(source), unpadded(destination));
        let is_valid = |text: &str| !text.is_empty() && text.chars().all(char::is_alphanumeric);
        Self {
            are_valid: is_valid(&source.0) && is_valid(&destination),
            repeater: view
                .path()
                .into_iter()
                .rev()
                .filter(Address::flag)
                .map(unpadded)
                .find(
                    // A repeater marks the alias that it answered to, after its own callsign.
                    |(callsign, _)| !callsign.starts_with("WIDE") && callsign != "ARISS",
                ),
            source,
            destination,
        }
    }
}

impl Catalogue {
    /// Names the sender of a packet, given without its checksum.
    ///
    /// The packet's own bytes count first, then the user's choice, then the link. Where several
    /// satellites remain and none of them is known to have been overhead, all are candidates.
    pub fn identify(&self, packet: &[u8], clues: Clues) -> Sender {
        let sender = self.identify_unseen(packet, clues);
        match clues.overhead {
            Some(overhead) => sender.among(|norad| norad == overhead),
            None => sender,
        }
    }

    fn identify_unseen(&self, packet: &[u8], clues: Clues) -> Sender {
        let addresses = Addresses::of(packet);
        let on_link = clues
            .link
            .map(|link| self.places_on(link))
            .unwrap_or_default();
        let mut signed = self.0.with_signatures.clone();
        signed.retain(|place| {
            self.0.satellites[*place]
                .signatures
                .iter()
                .any(|signature| {
                    signature.fits(packet, &addresses)
                        && (!signature.needs_link() || on_link.contains(place))
                })
        });
        let called = self.places_of(&addresses.source);
        let repeated = addresses
            .repeater
            .iter()
            .flat_map(|repeater| self.places_of(repeater));
        // A signature may settle a shared callsign, but does not overrule one.
        signed.retain(|place| called.is_empty() || called.len() > 1 && called.contains(place));
        let evidence = [
            (signed, Basis::Payload),
            (called, Basis::Callsign),
            (repeated.collect(), Basis::Repeater),
        ];
        if let Some((places, basis)) = evidence.into_iter().find(|(places, _)| !places.is_empty()) {
            return self.narrow(places, basis, &on_link, clues.chosen);
        }
        if let Some(chosen) = clues.chosen.and_then(|norad| self.get(norad)) {
            return Sender::named(chosen.clone(), Basis::Choice);
        }
        match (clues.link, &on_link[..]) {
            // Stations on the ground use AX.25 too, and nearly all of them in AFSK.
            (Some(link), _) if addresses.are_valid && link.modulation() == Modulation::Afsk => {
                Sender::default()
            }
            (Some(link), &[only]) if !addresses.are_valid && !link.framing().carries_ax25() => {
                Sender::named(self.0.satellites[only].clone(), Basis::Link)
            }
            _ => self.one_of(&on_link),
        }
    }

    /// Names the sender of Morse text by a callsign among its words, or else by the user's choice.
    pub fn identify_morse(&self, text: &str, clues: Clues) -> Sender {
        let words = text.split(|c: char| !c.is_ascii_alphanumeric());
        // A callsign with no digit may be an ordinary word.
        let callsigns = words.filter(|word| word.contains(|c: char| c.is_ascii_digit()));
        let mut found = callsigns.map(|word| self.places_of(&(word.to_ascii_uppercase(), 0)));
        match (
            found.find(|places| !places.is_empty()),
            clues.chosen.and_then(|norad| self.get(norad)),
        ) {
            (Some(places), _) => self.narrow(places, Basis::Callsign, &[], clues.chosen),
            (None, Some(chosen)) => Sender::named(chosen.clone(), Basis::Choice),
            (None, None) => Sender::default(),
        }
    }

    fn places_of(&self, (callsign, ssid): &(String, u8)) -> Vec<usize> {
        let users = self.0.by_callsign.get(callsign).into_iter().flatten();
        let users = users.filter(|(only, _)| only.is_none_or(|only| only == *ssid));
        let mut places: Vec<_> = users.map(|(_, place)| *place).collect();
        places.dedup();
        places
    }

    /// Picks among satellites that the packet fits alike, by the user's choice or else the link.
    fn narrow(
        &self,
        mut places: Vec<usize>,
        basis: Basis,
        on_link: &[usize],
        chosen: Option<u32>,
    ) -> Sender {
        let satellites = &self.0.satellites;
        let chosen = places
            .iter()
            .find(|place| Some(satellites[**place].norad) == chosen);
        if let Some(place) = chosen.filter(|_| places.len() > 1) {
            return Sender::named(satellites[*place].clone(), Basis::Choice);
        }
        if places.iter().any(|place| on_link.contains(place)) {
            places.retain(|place| on_link.contains(place));
        }
        match places[..] {
            [only] => Sender::named(satellites[only].clone(), basis),
            _ => self.one_of(&places),
        }
    }

    fn one_of(&self, places: &[usize]) -> Sender {
        let satellite = |place: &usize| self.0.satellites[*place].clone();
        Sender {
            named: None,
            candidates: places.iter().map(satellite).collect(),
        }
    }
}

impl fmt::Display for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Callsign => "by its callsign",
            Self::Payload => "by its payload",
            Self::Repeater => "as the repeater",
            Self::Link => "by its link",
            Self::Choice => "by your choice",
            Self::Overhead => "by being overhead",
        })
    }
}
