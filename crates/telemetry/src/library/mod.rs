//! The formats at hand, and the choice among them.

mod choose;
mod index;
mod overlap;

use std::sync::{Arc, LazyLock, OnceLock};

use beaconscope_sky::{Catalogue, Clues, Sender};

use crate::{ByteOrder, Decoded, Definition, Header};
use choose::Heard;
use index::Index;

pub use overlap::Overlap;

macro_rules! formats {
    ($($id:literal)+) => { [$(include_str!(concat!("../../formats/", $id, ".toml"))),+] };
}

static BUILT_IN: LazyLock<Vec<Definition>> = LazyLock::new(|| {
    let sources = formats! {
        "genesat-1" "smart-qso-icd" "smart-qso-fixed" "smart-qso-stensat" "smart-qso-telemetry"
        "smart-qso-command" "antelsat-t1" "antelsat-t2" "antelsat-t3" "antelsat-cw-safe"
        "antelsat-cw-recovery" "antelsat-cw-ack" "antelsat-sstv-request"
        "geoscan-edelveis" "stratosat-tk1" "geoscan-3u" "geoscan-16u" "sputnix"
        "ao-73" "nayif-1" "jy1-sat" "gomx-3"
    };
    let parse = |source| Definition::parse(source).expect("a built-in format is valid");
    sources.into_iter().map(parse).collect()
});

static STANDARD: LazyLock<Library> = LazyLock::new(|| Library {
    added: Vec::new(),
    byte_order: None,
    catalogue: Catalogue::builtin().clone(),
    index: Arc::default(),
});

/// Every built-in definition. APRS is not among them: it is code, and only decodes.
pub fn builtins() -> &'static [Definition] {
    &BUILT_IN
}

/// The built-in definition with this id.
pub fn builtin(id: &str) -> Option<&'static Definition> {
    builtins().iter().find(|definition| definition.id() == id)
}

/// Who sent a packet, and the telemetry in it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// The satellite, or those that it may be.
    pub sender: Sender,
    /// One for each packet in the frame. Empty if no format recognises it.
    pub telemetry: Vec<Decoded>,
}

/// Where a format came from.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Origin {
    BuiltIn,
    Added,
    /// The user gave it for the very input that is being read.
    ForInput,
}

/// The built-in formats and the user's, with the catalogue that says which satellite has which.
#[derive(Clone, Debug)]
pub struct Library {
    added: Vec<(Definition, Origin)>,
    byte_order: Option<ByteOrder>,
    catalogue: Catalogue,
    /// Built when it is first needed after a change, and shared between clones.
    index: Arc<OnceLock<Index>>,
}

impl PartialEq for Library {
    fn eq(&self, other: &Self) -> bool {
        self.added == other.added
            && self.byte_order == other.byte_order
            && self.catalogue == other.catalogue
    }
}

impl Default for Library {
    fn default() -> Self {
        Self::new()
    }
}

impl Library {
    /// The built-in formats and catalogue.
    pub fn new() -> Self {
        STANDARD.clone()
    }

    fn changed(&mut self) {
        self.index = Arc::default();
    }

    fn index(&self) -> &Index {
        self.index.get_or_init(|| {
            let is_kept = |built_in: &&Definition| {
                self.added
                    .iter()
                    .all(|(added, _)| added.id() != built_in.id())
            };
            let built_in = builtins()
                .iter()
                .filter(is_kept)
                .map(|definition| (definition, Origin::BuiltIn));
            let added = self
                .added
                .iter()
                .map(|(definition, origin)| (definition, *origin));
            let ordered = |(definition, origin): (&Definition, _)| match self.byte_order {
                Some(order) => (definition.with_byte_order(order), origin),
                None => (definition.clone(), origin),
            };
            Index::new(built_in.chain(added).map(ordered), &self.catalogue)
        })
    }

    /// Adds a format. It takes the place of any with the same id, even a built-in one.
    ///
    /// A Kaitai file reads only its own satellite's packets. One that has no satellite reads those
    /// which have neither a known sender nor another format.
    pub fn add(&mut self, definition: Definition) {
        self.remove(definition.id());
        self.added.push((definition, Origin::Added));
    }

    /// Adds a format that the user gave for the very packets that will be read.
    ///
    /// A Kaitai file then also reads packets with no known sender, if its satellite's packets
    /// cannot be told from others. One that has no satellite reads any packet with no other format.
    pub fn add_for_input(&mut self, definition: Definition) {
        self.remove(definition.id());
        self.added.push((definition, Origin::ForInput));
    }

    /// Takes out a format that was added.
    pub fn remove(&mut self, id: &str) {
        self.added.retain(|(definition, _)| definition.id() != id);
        self.changed();
    }

    /// The format with this id.
    pub fn get(&self, id: &str) -> Option<&Definition> {
        self.index().get(id)
    }

    /// The built-in formats, then the added ones.
    pub fn definitions(&self) -> impl Iterator<Item = &Definition> {
        self.index().entries.iter().map(|entry| &entry.definition)
    }

    /// Sets the byte order of every format that only assumes one.
    pub fn set_byte_order(&mut self, order: ByteOrder) {
        self.byte_order = Some(order);
        self.changed();
    }

    /// The satellites that it can name.
    pub fn catalogue(&self) -> &Catalogue {
        &self.catalogue
    }

    /// Replaces the catalogue, as with one that a user has corrected.
    pub fn set_catalogue(&mut self, catalogue: Catalogue) {
        self.catalogue = catalogue;
        self.changed();
    }

    /// The formats that are bound to the satellite with this NORAD number.
    pub fn formats_of(&self, norad: u32) -> Vec<&Definition> {
        let index = self.index();
        index
            .bound_to(norad)
            .iter()
            .map(|place| &index.entries[*place].definition)
            .collect()
    }

    /// The NORAD numbers of the satellites that `definition` is bound to, by itself or by the catalogue.
    pub fn satellites_of(&self, definition: &Definition) -> Vec<u32> {
        index::satellites_of(definition, &self.catalogue)
    }

    /// Names the sender of a packet, AX.25 or not, and reads its telemetry. The packet has no FCS.
    pub fn read_packet(&self, packet: &[u8], clues: Clues) -> Reading {
        let framed = Header::split(packet);
        self.read(Heard {
            packet: Some(packet),
            header: framed.as_ref().map(|(header, _)| header),
            payload: framed.as_ref().map_or(packet, |(_, payload)| payload),
            is_off_air: clues.link.is_some(),
            sender: self.catalogue.identify(packet, clues),
        })
    }

    /// Reads bytes that are a payload without its header, Morse text, or a packet that is not AX.25.
    pub fn read_payload(&self, bytes: &[u8], clues: Clues) -> Reading {
        self.read(Heard {
            packet: Some(bytes),
            header: None,
            payload: bytes,
            is_off_air: false,
            sender: self.catalogue.identify(bytes, clues),
        })
    }

    /// Reads one Morse transmission. Stray letters before a beacon are passed over.
    pub fn read_morse(&self, text: &str, clues: Clues) -> Reading {
        self.morse(text, self.catalogue.identify_morse(text, clues))
    }

    /// The telemetry in an AX.25 frame, given without its FCS. Empty if no format recognises it.
    pub fn decode_frame(&self, frame: &[u8]) -> Vec<Decoded> {
        self.read_packet(frame, Clues::default()).telemetry
    }

    /// The telemetry in a payload. With no header, it may be Morse text too.
    pub fn decode_payload(&self, payload: &[u8], header: Option<&Header>) -> Vec<Decoded> {
        let Some(header) = header else {
            return self.read_payload(payload, Clues::default()).telemetry;
        };
        let frame = header.frame(payload);
        let identify = |frame: &Vec<u8>| self.catalogue.identify(frame, Clues::default());
        let heard = Heard {
            packet: None,
            header: Some(header),
            payload,
            is_off_air: false,
            sender: frame.as_ref().map(identify).unwrap_or_default(),
        };
        self.read(heard).telemetry
    }

    /// The telemetry in one Morse transmission. Stray letters before a beacon are passed over.
    pub fn decode_morse(&self, text: &str) -> Vec<Decoded> {
        self.read_morse(text, Clues::default()).telemetry
    }
}
