//! Formats that would read one another's frames.

use std::fmt;

use beaconscope_sky::Clues;

use super::Library;
use crate::recognise::Evidence;
use crate::{Carrier, Decoded, Definition};

/// Another format that reads frames which the one being saved reads too.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overlap {
    /// The other format's id.
    pub id: String,
    /// Its name for people.
    pub name: String,
    /// Whether it would be used for those frames, and the one being saved would not.
    pub wins: bool,
}

impl fmt::Display for Overlap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let outcome = match self.wins {
            true => "is more specific, so it will be used for them",
            false => "will no longer be used for them",
        };
        write!(
            f,
            "\"{}\" reads some of the same frames, and {outcome}. To keep both, give each its own callsign or first bytes.",
            self.name
        )
    }
}

impl Library {
    /// The other formats that would compete with `definition` if it were added.
    ///
    /// It tries each format's example on the other, so it finds the usual overlaps and not all.
    pub fn overlaps(&self, definition: &Definition) -> Vec<Overlap> {
        let satellites = self.satellites_of(definition);
        let mut with_it = self.clone();
        with_it.add(definition.clone());
        let own_example = with_it.example_of(definition);
        let overlap = |other: &Definition| {
            let others = self.satellites_of(other);
            let shared = satellites.iter().find(|norad| others.contains(norad));
            let wins = if definition.is_kaitai() || other.is_kaitai() {
                // A Kaitai file has no example, and may read any packet of its satellite.
                shared?;
                definition.is_kaitai()
                    && !other.is_kaitai()
                    && crate::builtin(other.id()) != Some(other)
            } else {
                let are_apart = shared.is_none() && !satellites.is_empty() && !others.is_empty();
                if are_apart
                    || (definition.carrier() == Carrier::Morse)
                        != (other.carrier() == Carrier::Morse)
                {
                    return None;
                }
                let examples = own_example.iter().cloned().chain(with_it.example_of(other));
                let mut contested = examples.filter(|example| {
                    with_it.would_read(definition, example) && with_it.would_read(other, example)
                });
                let example = contested.next()?;
                with_it
                    .first_reading(&example)
                    .is_some_and(|used| used.format == other.id())
            };
            Some(Overlap {
                id: other.id().into(),
                name: other.name().into(),
                wins,
            })
        };
        let others = self
            .definitions()
            .filter(|other| other.id() != definition.id());
        others.filter_map(overlap).collect()
    }

    fn example_of(&self, definition: &Definition) -> Option<Example> {
        let payload = definition.encode(&definition.example()).ok()?.payload;
        let packet = match definition.carrier() {
            Carrier::Packet => definition.transmit().header().frame(&payload)?,
            _ => payload,
        };
        Some(Example {
            packet,
            carrier: definition.carrier(),
            clues: Clues::new(None, self.satellites_of(definition).first().copied()),
        })
    }

    fn first_reading(&self, example: &Example) -> Option<Decoded> {
        let reading = match example.carrier {
            Carrier::Morse => {
                self.read_morse(&String::from_utf8_lossy(&example.packet), example.clues)
            }
            _ => self.read_packet(&example.packet, example.clues),
        };
        reading.telemetry.into_iter().next()
    }

    /// Whether `definition` would give values for the example if it had no rival.
    fn would_read(&self, definition: &Definition, example: &Example) -> bool {
        let framed = crate::Header::split(&example.packet)
            .filter(|_| definition.carrier() == Carrier::Packet);
        let (header, payload) = framed.map_or((None, &example.packet[..]), |(header, payload)| {
            (Some(header), payload)
        });
        let satellites = self.satellites_of(definition);
        let sender = self.catalogue.identify(&example.packet, example.clues);
        let claim = definition
            .claim(payload, header.as_ref())
            .filter(|claim| claim.outcome.is_ok());
        claim.is_some_and(|claim| match sender.satellite() {
            _ if satellites.is_empty() => true,
            Some(sender) => satellites.contains(&sender.norad),
            None => {
                claim.evidence == Evidence::Firm
                    && crate::builtin(definition.id()) != Some(definition)
            }
        })
    }
}

/// A typical packet of a format.
#[derive(Clone)]
struct Example {
    packet: Vec<u8>,
    carrier: Carrier,
    clues: Clues,
}
