//! Picks the one format that reads a frame.

use std::cmp::Reverse;

use beaconscope_sky::{Basis, Sender};

use super::index::Entry;
use super::{Library, Origin, Reading};
use crate::layout::MAX_FIELDS;
use crate::recognise::{CALLSIGN_SPECIFICITY, Evidence, unpadded};
use crate::rules::Level;
use crate::{Carrier, Decoded, Header, aprs};

/// As many of the shortest SMART-QSO commands as fill the longest frame.
const MAX_PACKETS: usize = 256;
/// Words of noise that may come before a Morse beacon's first.
const MAX_STRAY_WORDS: usize = 8;

/// A frame to be read.
pub(super) struct Heard<'a> {
    /// All of it, unless the header came apart from the payload.
    pub packet: Option<&'a [u8]>,
    pub header: Option<&'a Header>,
    pub payload: &'a [u8],
    /// It came over a link, so if it has no header, none was lost.
    pub is_off_air: bool,
    pub sender: Sender,
}

/// One format's reading of a frame.
struct Choice<'a> {
    entry: &'a Entry,
    evidence: Evidence,
    decoded: Decoded,
}

impl Heard<'_> {
    /// Whether the sender is one of the format's satellites, whichever of its candidates it is.
    fn is_from(&self, entry: &Entry) -> bool {
        let is_bound = |norad: u32| entry.satellites.binary_search(&norad).is_ok();
        match (self.sender.satellite(), self.sender.candidates()) {
            (Some(satellite), _) => is_bound(satellite.norad),
            (None, candidates) => {
                !candidates.is_empty() && candidates.iter().all(|one| is_bound(one.norad))
            }
        }
    }

    fn header_length(&self) -> usize {
        self.packet
            .map_or(0, |packet| packet.len() - self.payload.len())
    }
}

impl Library {
    pub(super) fn read(&self, mut heard: Heard) -> Reading {
        let fits =
            |carrier| carrier != Carrier::Morse || heard.header.is_none() && !heard.is_off_air;
        let own = self.choose(&heard, heard.payload, |entry| {
            fits(entry.definition.carrier())
        });
        let is_read = own.as_ref().is_some_and(|own| own.decoded.error.is_none());
        // The user's own description of a packet comes before a Kaitai file, and that before a built-in one.
        let is_users =
            |own: &Choice| own.entry.origin != Origin::BuiltIn && own.evidence == Evidence::Firm;
        let wants_kaitai = !(is_read && own.as_ref().is_some_and(is_users));
        let kaitai = wants_kaitai.then(|| self.kaitai(&heard, is_read)).flatten();
        let aprs = || {
            let is_possible = heard.header.is_some() || !heard.is_off_air;
            let mut decoded = aprs::decode(heard.payload, heard.header).filter(|_| is_possible)?;
            decoded.offset = heard.header_length();
            Some(decoded)
        };
        let choice = match kaitai {
            Some(kaitai) if kaitai.is_convincing(&heard) => Some(kaitai),
            _ if own.is_some() => own,
            fallback => match aprs() {
                Some(decoded) => {
                    return Reading {
                        sender: heard.sender,
                        telemetry: vec![decoded],
                    };
                }
                None => fallback,
            },
        };
        let telemetry = choice.map_or_else(Vec::new, |choice| {
            self.learn_sender(&mut heard.sender, &choice);
            self.with_following(&heard, choice)
        });
        Reading {
            sender: heard.sender,
            telemetry,
        }
    }

    /// A format that is bound to one satellite and knows a packet for its own names the sender.
    fn learn_sender(&self, sender: &mut Sender, choice: &Choice) {
        if let (None, Evidence::Firm, &[norad]) = (
            sender.satellite(),
            choice.evidence,
            &choice.entry.satellites[..],
        ) && let Some(satellite) = self.catalogue.get(norad)
        {
            *sender = Sender::named(satellite.clone(), Basis::Payload);
        }
    }

    /// The packet that was chosen, and any that follow it in the payload.
    fn with_following(&self, heard: &Heard, first: Choice) -> Vec<Decoded> {
        let is_raw = first.entry.definition.carrier() == Carrier::Raw;
        let payload = heard.packet.filter(|_| is_raw).unwrap_or(heard.payload);
        let can_follow = |entry: &Entry| {
            entry.definition.format.several
                && entry.definition.carrier() == first.entry.definition.carrier()
        };
        let (mut packets, mut last, mut fields) = (Vec::new(), first.decoded, 0);
        while last.bytes.end < payload.len() {
            fields += last.fields.len();
            let has_room = packets.len() + 1 < MAX_PACKETS && fields < MAX_FIELDS;
            let start = last.bytes.end;
            let rest = Heard {
                packet: is_raw.then(|| &payload[start..]),
                sender: heard.sender.clone(),
                ..*heard
            };
            let rest = Heard {
                payload: &payload[start..],
                ..rest
            };
            let next = self
                .choose(&rest, rest.payload, can_follow)
                .map(|next| next.decoded);
            let Some(mut next) = next.filter(|next| has_room && !next.bytes.is_empty()) else {
                last.warn_of_leftover(payload.len());
                break;
            };
            next.shift(start);
            next.offset = last.offset;
            packets.push(std::mem::replace(&mut last, next));
        }
        packets.push(last);
        packets
    }

    pub(super) fn morse(&self, text: &str, sender: Sender) -> Reading {
        let heard = Heard {
            packet: None,
            header: None,
            payload: text.as_bytes(),
            is_off_air: true,
            sender,
        };
        let from = |start: usize| {
            let is_morse = |entry: &Entry| entry.definition.carrier() == Carrier::Morse;
            let mut decoded = self
                .choose(&heard, &heard.payload[start..], is_morse)?
                .decoded;
            decoded.shift(start);
            Some(decoded)
        };
        let later_words = text
            .match_indices(' ')
            .map(|(space, _)| space + 1)
            .take(MAX_STRAY_WORDS);
        // A bare acknowledgement or a faulty beacon would be found at the end of any chatter.
        let mut later = later_words
            .filter_map(from)
            .filter(|decoded| decoded.main().next().is_some());
        let decoded = match from(0) {
            Some(whole) if whole.error.is_none() => Some(whole),
            whole => later.next().or(whole),
        };
        Reading {
            telemetry: decoded.into_iter().collect(),
            sender: heard.sender,
        }
    }

    /// The formats of the sender, or of its first candidate, since any that apply are that one's too.
    fn senders_formats(&self, heard: &Heard) -> &[usize] {
        let sender = heard
            .sender
            .satellite()
            .or(heard.sender.candidates().first());
        sender.map_or(&[], |sender| self.index().bound_to(sender.norad))
    }

    /// The most specific TOML format that reads the payload. If none does, the one that recognised
    /// it and came nearest.
    fn choose(
        &self,
        heard: &Heard,
        payload: &[u8],
        fits: impl Fn(&Entry) -> bool,
    ) -> Option<Choice<'_>> {
        let index = self.index();
        let bodies = [payload, heard.packet.unwrap_or_default()];
        let mut places = index.candidates(&bodies, heard.header, !heard.is_off_air);
        places.extend(self.senders_formats(heard));
        places.sort_unstable();
        places.dedup();
        let claims = places.into_iter().filter_map(|place| {
            let entry = Some(&index.entries[place])
                .filter(|entry| fits(entry) && !entry.definition.is_kaitai())?;
            let is_senders = heard.is_from(entry);
            let needs_proof = !entry.satellites.is_empty() && !is_senders;
            if needs_proof
                && (entry.origin == Origin::BuiltIn || heard.sender.satellite().is_some())
            {
                return None;
            }
            let (body, header, offset) = match entry.definition.carrier() {
                Carrier::Raw => (heard.packet?, None, 0),
                _ => (payload, heard.header, heard.header_length()),
            };
            let claim = entry.definition.claim(body, header)?;
            if needs_proof && claim.evidence != Evidence::Firm {
                return None;
            }
            let miss = claim.outcome.as_ref().err().map(|fault| fault.miss);
            let specificity = claim.specificity + usize::from(is_senders) * CALLSIGN_SPECIFICITY;
            // Among equals, the user's latest wins, or else the first built-in one.
            let order = match entry.origin {
                Origin::BuiltIn => -(place as isize),
                _ => place as isize + 1,
            };
            Some((
                (Reverse(miss), specificity, order),
                entry,
                claim,
                body.len(),
                offset,
                is_senders,
            ))
        });
        let (_, entry, claim, length, offset, is_senders) = claims.max_by_key(|claim| claim.0)?;
        let mut decoded = entry
            .definition
            .report(claim.outcome, length, Level::Warning);
        decoded.offset = offset;
        let evidence = if is_senders {
            Evidence::Firm
        } else {
            claim.evidence
        };
        Some(Choice::new(entry, evidence, decoded, heard))
    }

    /// The latest Kaitai file that finds values in the packet, or else the error of the sender's own.
    fn kaitai(&self, heard: &Heard, has_other_format: bool) -> Option<Choice<'_>> {
        let (index, packet) = (self.index(), heard.packet?);
        let entry = |place: &usize| &index.entries[*place];
        let bound = self.senders_formats(heard).iter().rev().map(entry);
        let bound = bound.filter(|entry| entry.definition.is_kaitai() && heard.is_from(entry));
        let loose = index.loose_kaitai.iter().rev().map(entry);
        let loose = loose.filter(|entry| {
            !has_other_format && !heard.is_from(entry) && self.may_be_for(entry, heard)
        });
        let mut failed = None;
        for entry in bound.chain(loose) {
            let choice = Choice::new(
                entry,
                Evidence::Weak,
                entry.definition.decode(packet, None),
                heard,
            );
            if !choice.decoded.fields.is_empty() {
                return Some(choice);
            }
            if choice.decoded.error.is_some() && heard.is_from(entry) {
                failed.get_or_insert(choice);
            }
        }
        failed
    }

    /// Whether a Kaitai file may be tried on a packet that is not known to be its satellite's.
    fn may_be_for(&self, entry: &Entry, heard: &Heard) -> bool {
        if heard.sender.satellite().is_some() {
            return entry.satellites.is_empty() && entry.origin == Origin::ForInput;
        }
        let destination = heard
            .header
            .and_then(|header| header.destination.split('-').next())
            .map(unpadded);
        let may_have_sent = |norad: &u32| {
            self.catalogue.get(*norad).is_none_or(|satellite| {
                // Some satellites put their own callsign in the destination.
                !satellite.names_itself()
                    || satellite
                        .callsigns
                        .iter()
                        .any(|own| Some(own.as_str()) == destination)
            })
        };
        entry.satellites.is_empty() || entry.satellites.iter().any(may_have_sent)
    }
}

impl<'a> Choice<'a> {
    fn new(entry: &'a Entry, evidence: Evidence, mut decoded: Decoded, heard: &Heard) -> Self {
        if let Some(satellite) = heard.sender.satellite().filter(|_| heard.is_from(entry)) {
            decoded.satellite.clone_from(&satellite.name);
        }
        Self {
            entry,
            evidence,
            decoded,
        }
    }

    /// Whether a Kaitai file's reading should displace another format's, or APRS.
    fn is_convincing(&self, heard: &Heard) -> bool {
        let is_unbound = self.entry.satellites.is_empty() && self.entry.origin == Origin::Added;
        // What a satellite only repeats is another station's report.
        let is_relayed = heard.sender.basis() == Some(Basis::Repeater);
        let reads_payload = self.decoded.fields.iter().any(|field| !field.is_framing());
        reads_payload && !is_unbound && !is_relayed
    }
}
