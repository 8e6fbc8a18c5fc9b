//! The formats at hand, and the choice among them.

use std::sync::LazyLock;

use crate::layout::MAX_FIELDS;
use crate::rules::Level;
use crate::{ByteOrder, Carrier, Decoded, Definition, Header, aprs};

macro_rules! formats {
    ($($id:literal)+) => { [$(include_str!(concat!("../formats/", $id, ".toml"))),+] };
}

static BUILT_IN: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    let sources = formats! {
        "genesat-1" "smart-qso-icd" "smart-qso-fixed" "smart-qso-stensat" "smart-qso-telemetry"
        "smart-qso-command" "antelsat-t1" "antelsat-t2" "antelsat-t3" "antelsat-cw-safe"
        "antelsat-cw-recovery" "antelsat-cw-ack" "antelsat-sstv-request"
    };
    let parse = |source| Definition::parse(source).expect("a built-in format is valid");
    sources.into_iter().map(parse).collect()
});

/// As many of the shortest SMART-QSO commands as fill the longest frame.
const MAX_PACKETS: usize = 256;
/// Words of noise that may come before a Morse beacon's first.
const MAX_STRAY_WORDS: usize = 8;

/// Every built-in definition. APRS is not among them: it is code, and only decodes.
pub fn builtins() -> &'static [Definition] {
    &BUILT_IN
}

/// The built-in definition with this id.
pub fn builtin(id: &str) -> Option<&'static Definition> {
    builtins().iter().find(|definition| definition.id() == id)
}

/// The built-in formats and the user's.
#[derive(Clone, Debug, PartialEq)]
pub struct Library {
    added: Vec<Definition>,
    built_in: Vec<Definition>,
    byte_order: Option<ByteOrder>,
}

impl Default for Library {
    fn default() -> Self {
        Self::new()
    }
}

impl Library {
    /// The built-in formats.
    pub fn new() -> Self {
        Self {
            added: Vec::new(),
            built_in: builtins().to_vec(),
            byte_order: None,
        }
    }

    /// Adds a format. It takes the place of any with the same id, even a built-in one.
    pub fn add(&mut self, definition: Definition) {
        self.remove(definition.id());
        self.added.push(match self.byte_order {
            Some(order) => definition.with_byte_order(order),
            None => definition,
        });
    }

    /// Takes out a format that was added.
    pub fn remove(&mut self, id: &str) {
        self.added.retain(|definition| definition.id() != id);
    }

    /// The format with this id.
    pub fn get(&self, id: &str) -> Option<&Definition> {
        self.definitions().find(|definition| definition.id() == id)
    }

    /// The built-in formats, then the added ones.
    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        self.unreplaced().chain(&self.added)
    }

    /// Sets the byte order of every format that only assumes one.
    pub fn set_byte_order(&mut self, order: ByteOrder) {
        self.byte_order = Some(order);
        for definition in self.built_in.iter_mut().chain(&mut self.added) {
            *definition = definition.with_byte_order(order);
        }
    }

    /// The telemetry in an AX.25 frame, given without its FCS. Empty if no format recognises it.
    pub fn decode_frame(&self, frame: &[u8]) -> Vec<Decoded> {
        match Header::split(frame) {
            Some((header, payload)) => self.decode_payload(payload, Some(&header)),
            None => self.decode_payload(frame, None),
        }
    }

    /// The telemetry in a payload. With no header, it may be Morse text too.
    pub fn decode_payload(&self, payload: &[u8], header: Option<&Header>) -> Vec<Decoded> {
        let fits =
            |definition: &Definition| header.is_none() || definition.carrier() == Carrier::Packet;
        let mut packets = self.choose(payload, header, fits);
        if packets.is_empty() {
            return aprs::decode(payload, header).into_iter().collect();
        }
        let mut fields = 0;
        for count in 1.. {
            let Some(last) = packets.last_mut() else {
                break;
            };
            fields += last.fields.len();
            let has_room = count < MAX_PACKETS && fields < MAX_FIELDS;
            let start = last.bytes.end;
            if start >= payload.len() {
                break;
            }
            let following = |definition: &Definition| definition.format.several && fits(definition);
            let next = self
                .choose(&payload[start..], header, following)
                .into_iter()
                .next();
            let Some(mut next) = next.filter(|next| has_room && !next.bytes.is_empty()) else {
                last.warn_of_leftover(payload.len());
                break;
            };
            next.shift(start);
            packets.push(next);
        }
        packets
    }

    /// The telemetry in one Morse transmission. Stray letters before a beacon are passed over.
    pub fn decode_morse(&self, text: &str) -> Vec<Decoded> {
        let is_morse = |definition: &Definition| definition.carrier() == Carrier::Morse;
        let whole = self.choose(text.as_bytes(), None, is_morse);
        let later_words = text
            .match_indices(' ')
            .map(|(space, _)| space + 1)
            .take(MAX_STRAY_WORDS);
        let mut from_later = later_words.flat_map(|start| {
            let mut found = self.choose(&text.as_bytes()[start..], None, is_morse);
            // A bare acknowledgement or a faulty beacon would be found at the end of any chatter.
            found.retain(|decoded| decoded.main().next().is_some());
            found.iter_mut().for_each(|decoded| decoded.shift(start));
            found
        });
        match whole.first() {
            Some(first) if first.error.is_none() => whole,
            _ => from_later.next().map_or(whole, |decoded| vec![decoded]),
        }
    }

    fn unreplaced(&self) -> impl Iterator<Item = &Definition> {
        let replaced = |id: &str| self.added.iter().any(|added| added.id() == id);
        self.built_in
            .iter()
            .filter(move |definition| !replaced(definition.id()))
    }

    /// Every added format that reads the payload, and the first built-in one that does. If none does,
    /// the one that recognised it and came nearest.
    fn choose(
        &self,
        payload: &[u8],
        header: Option<&Header>,
        fits: impl Fn(&Definition) -> bool,
    ) -> Vec<Decoded> {
        let added = self.added.iter().map(|definition| (definition, false));
        let candidates = added.chain(self.unreplaced().map(|definition| (definition, true)));
        let (mut read, mut nearest) = (Vec::new(), None::<(usize, Decoded)>);
        for (definition, is_built_in) in candidates.filter(|(definition, _)| fits(definition)) {
            let Some(outcome) = definition.claim(payload, header) else {
                continue;
            };
            let miss = outcome.as_ref().err().map(|fault| fault.miss);
            let decoded = definition.report(outcome, payload.len(), Level::Warning);
            match miss {
                Some(miss) if nearest.as_ref().is_none_or(|(least, _)| miss < *least) => {
                    nearest = Some((miss, decoded))
                }
                Some(_) => {}
                None => {
                    read.push(decoded);
                    if is_built_in {
                        break;
                    }
                }
            }
        }
        if read.is_empty() {
            read.extend(nearest.map(|(_, decoded)| decoded));
        }
        read
    }
}
