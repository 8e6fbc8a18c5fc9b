//! Finds the few formats that may read a frame, however many there are.

use std::collections::BTreeMap;

use beaconscope_sky::{Catalogue, Satellite};

use super::Origin;
use crate::recognise::{Match, unpadded};
use crate::{Carrier, Definition, Header};

#[derive(Debug)]
pub(super) struct Entry {
    pub definition: Definition,
    pub origin: Origin,
    /// The NORAD numbers that it is bound to, in order.
    pub satellites: Vec<u32>,
}

/// The numbers in it are places in `entries`.
#[derive(Debug, Default)]
pub(super) struct Index {
    pub entries: Vec<Entry>,
    by_id: BTreeMap<String, usize>,
    by_satellite: BTreeMap<u32, Vec<usize>>,
    by_source: BTreeMap<String, Vec<usize>>,
    by_destination: BTreeMap<String, Vec<usize>>,
    /// By the bytes that a payload must have at each position.
    by_start: BTreeMap<usize, Trie>,
    /// Formats that go by a callsign, which a payload with no header may be of all the same.
    addressed: Vec<usize>,
    /// Formats with nothing to look them up by.
    others: Vec<usize>,
    /// Kaitai files that may read more than their satellite's packets.
    pub loose_kaitai: Vec<usize>,
}

/// A prefix tree over bytes, in which case does not count.
#[derive(Debug, Default)]
struct Trie {
    ends: Vec<usize>,
    children: BTreeMap<u8, Trie>,
}

impl Trie {
    fn insert(&mut self, start: &[u8], place: usize) {
        let step = |node, byte: &u8| Self::child(node, byte.to_ascii_uppercase());
        start.iter().fold(self, step).ends.push(place);
    }

    fn child(&mut self, byte: u8) -> &mut Self {
        self.children.entry(byte).or_default()
    }

    fn starts_of<'a>(&'a self, bytes: &'a [u8]) -> impl Iterator<Item = &'a usize> {
        let path = bytes.iter().scan(self, |node, byte| {
            *node = node.children.get(&byte.to_ascii_uppercase())?;
            Some(&node.ends)
        });
        path.flatten()
    }
}

fn callsign_of(address: &str) -> String {
    let callsign = address.split('-').next().unwrap_or_default();
    unpadded(callsign).to_ascii_uppercase()
}

/// A Kaitai file that the user has not bound belongs to the satellites for which SatNOGS has it.
pub(super) fn satellites_of(definition: &Definition, catalogue: &Catalogue) -> Vec<u32> {
    // SatNOGS's file names and ids differ in their underscores.
    fn letters(id: &str) -> impl Iterator<Item = u8> {
        id.bytes().filter(u8::is_ascii_alphanumeric)
    }
    let goes_by_file_name = definition.is_kaitai() && definition.norads().is_empty();
    let has_it = |satellite: &&Satellite| {
        let file = satellite.satnogs.as_deref().filter(|_| goes_by_file_name);
        satellite.formats.iter().any(|id| id == definition.id())
            || file.is_some_and(|file| letters(file).eq(letters(definition.id())))
    };
    let listed = catalogue
        .satellites()
        .iter()
        .map(AsRef::as_ref)
        .filter(has_it);
    let mut norads: Vec<_> = listed.map(|satellite| satellite.norad).collect();
    norads.extend(definition.norads());
    norads.sort_unstable();
    norads.dedup();
    norads
}

impl Index {
    pub fn new(formats: impl Iterator<Item = (Definition, Origin)>, catalogue: &Catalogue) -> Self {
        let mut index = Self::default();
        for (place, (definition, origin)) in formats.enumerate() {
            let satellites = satellites_of(&definition, catalogue);
            index.by_id.insert(definition.id().into(), place);
            for norad in &satellites {
                index.by_satellite.entry(*norad).or_default().push(place);
            }
            if definition.is_kaitai() && (satellites.is_empty() || origin == Origin::ForInput) {
                index.loose_kaitai.push(place);
            }
            // A user's own `[match]` may recognise packets that the catalogue cannot.
            if satellites.is_empty() || origin != Origin::BuiltIn {
                for test in &definition.format.matches {
                    index.insert(test, definition.carrier(), satellites.is_empty(), place);
                }
            }
            index.entries.push(Entry {
                definition,
                origin,
                satellites,
            });
        }
        index
    }

    fn insert(&mut self, test: &Match, carrier: Carrier, is_unbound: bool, place: usize) {
        let starts = test.signatures.iter().find_map(|patterns| {
            let starts: Vec<_> = patterns
                .iter()
                .map(|pattern| pattern.literal_start())
                .collect();
            starts
                .iter()
                .all(|start| !start.is_empty())
                .then_some(starts)
        });
        let (callsigns, by_callsign) = match test.sources.is_empty() {
            false => (&test.sources, &mut self.by_source),
            true => (&test.destinations, &mut self.by_destination),
        };
        match starts {
            // Morse is matched without its spaces, and a raw packet from before any header.
            _ if carrier == Carrier::Morse => self.others.push(place),
            _ if !callsigns.is_empty() && carrier == Carrier::Packet => {
                for callsign in callsigns {
                    by_callsign
                        .entry(callsign_of(callsign))
                        .or_default()
                        .push(place);
                }
                self.addressed.push(place);
            }
            Some(starts) => {
                let trie = self.by_start.entry(test.skip).or_default();
                starts.iter().for_each(|start| trie.insert(start, place));
            }
            None if is_unbound || !test.signatures.is_empty() => self.others.push(place),
            None => {}
        }
    }

    pub fn get(&self, id: &str) -> Option<&Definition> {
        Some(&self.entries[*self.by_id.get(id)?].definition)
    }

    pub fn bound_to(&self, norad: u32) -> &[usize] {
        self.by_satellite.get(&norad).map_or(&[], Vec::as_slice)
    }

    /// The formats whose `[match]` may fit any of `bodies`, perhaps with repeats.
    pub fn candidates(
        &self,
        bodies: &[&[u8]],
        header: Option<&Header>,
        may_have_lost_header: bool,
    ) -> Vec<usize> {
        let mut places = self.others.clone();
        for (skip, trie) in &self.by_start {
            for body in bodies {
                places.extend(trie.starts_of(body.get(*skip..).unwrap_or_default()));
            }
        }
        match header {
            Some(header) => {
                let lists = [
                    (&self.by_source, &header.source),
                    (&self.by_destination, &header.destination),
                ];
                for (by_callsign, address) in lists {
                    places.extend(by_callsign.get(&callsign_of(address)).into_iter().flatten());
                }
            }
            None if may_have_lost_header => places.extend(&self.addressed),
            None => {}
        }
        places
    }
}

#[cfg(test)]
mod tests {
    use crate::{Definition, Header, Library};

    /// Counts the formats tried, which is what a frame costs.
    #[test]
    fn two_hundred_formats_cost_a_frame_no_more_than_ten() {
        let tried = |count: usize| {
            let mut library = Library::new();
            for n in 0..count {
                let binding = match n % 5 {
                    0 => format!("match = {{ source = 'SAT{n}', prefix = 'TLM' }}"),
                    1 => format!("match = {{ prefix = 'TLM{n:03}' }}"),
                    2 => format!("match = {{ sync = '{n:04X}', at = 2 }}"),
                    3 => format!("norad = {}", 90_000 + n),
                    _ => {
                        let file = Definition::parse(&format!(
                            "meta: {{id: k{n}}}\nseq: [{{id: a, type: u1}}]"
                        ));
                        library.add(file.unwrap().bound_to(90_000 + n as u32));
                        continue;
                    }
                };
                let fields = "fields = [{ name = 'rest', type = 'bytes' }]";
                let source = format!("version = 1\nid = 'f{n}'\n{binding}\n{fields}");
                library.add(Definition::parse(&source).unwrap());
            }
            let (index, header) = (library.index(), Header::new("SAT5", "CQ"));
            index.candidates(&[b"TLM006"], Some(&header), false).len() + index.loose_kaitai.len()
        };
        assert_eq!(tried(10), tried(0) + 2);
        assert_eq!(tried(200), tried(10));
    }
}
