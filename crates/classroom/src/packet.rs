//! A packet on any link, a byte at a time: the framing's own spans, and what its decoder makes of damage.

use std::ops::Range;
use std::rc::Rc;

use beaconscope_modem::Link;
use beaconscope_modem::framing::{Deframer, Encoded, Layer, SoftSymbols, SpanKind};
use beaconscope_telemetry::{Decoded, Library};

use crate::damage::toggle;
use crate::values::Values;
use crate::words::{capitalised, count};

/// Enough for a descrambler to lock.
const PREAMBLE_BYTES: usize = 6;
/// A decoder that must guess a block's length waits for the longest. Only the start of it is shown.
const TAIL_BYTES: usize = 512;
const TAIL_BYTES_SHOWN: usize = 2;
/// Every symbol looks equally sure, so the decoder has no hint of where the damage is.
const LLR: f32 = 8.0;

/// A packet as it goes on air, with some of those bytes inverted.
#[derive(Clone, Debug, PartialEq)]
pub struct Packet {
    link: Link,
    satellite: Option<u32>,
    len: usize,
    encoded: Encoded,
    air: Vec<AirByte>,
    layers: Rc<[Layer]>,
    /// Places in `air`, in order.
    damaged: Vec<usize>,
}

/// Eight channel symbols, or those that are left at the end of a span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AirByte {
    /// What it is part of.
    pub kind: SpanKind,
    /// As it was sent, the first symbol in the highest bit.
    pub value: u8,
    symbols: Range<usize>,
}

/// What the link's real decoder made of the symbols.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Received {
    /// Whether the packet came out as it was sent.
    pub is_intact: bool,
    /// The outcome in a few words.
    pub headline: String,
    /// Why.
    pub detail: String,
}

impl Packet {
    /// The error is a sentence for the user.
    pub fn new(bytes: &[u8], link: Link, satellite: Option<u32>) -> Result<Self, String> {
        let encoded = link.encode(bytes, PREAMBLE_BYTES, TAIL_BYTES);
        let encoded = encoded.map_err(|error| capitalised(&error.to_string()) + ".")?;
        let mut air = Vec::new();
        for span in &encoded.spans {
            let shown = if span.kind == SpanKind::Tail {
                TAIL_BYTES_SHOWN
            } else {
                usize::MAX
            };
            for start in span.symbols.clone().step_by(8).take(shown) {
                let symbols = start..span.symbols.end.min(start + 8);
                let value = encoded.symbols[symbols.clone()]
                    .iter()
                    .fold(0, |byte, &one| byte << 1 | u8::from(one));
                air.push(AirByte {
                    kind: span.kind,
                    value,
                    symbols,
                });
            }
        }
        Ok(Self {
            link,
            satellite,
            len: bytes.len(),
            layers: link
                .layers(bytes, PREAMBLE_BYTES, TAIL_BYTES_SHOWN)
                .unwrap_or_default()
                .into(),
            encoded,
            air,
            damaged: Vec::new(),
        })
    }

    /// How it is sent.
    pub fn link(&self) -> Link {
        self.link
    }

    /// The packet, with any padding that the framing adds.
    pub fn bytes(&self) -> &[u8] {
        &self.encoded.packet
    }

    /// The packet as it was given.
    pub fn unpadded(&self) -> &[u8] {
        &self.bytes()[..self.len.min(self.bytes().len())]
    }

    /// Its values.
    pub fn telemetry(&self, library: &Library) -> Vec<Decoded> {
        Values::read(self.bytes(), self.link, self.satellite, library)
    }

    /// The bytes on air.
    pub fn air(&self) -> &[AirByte] {
        &self.air
    }

    /// What its framing made of it, step by step.
    pub fn layers(&self) -> &[Layer] {
        &self.layers
    }

    /// The places of the symbols that are inverted.
    pub(crate) fn damaged_symbols(&self) -> impl Iterator<Item = usize> {
        self.damaged
            .iter()
            .flat_map(|place| self.air[*place].symbols.clone())
    }

    /// The places on air of the packet and its parity.
    pub(crate) fn body(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.air.len()).filter(|place| {
            matches!(
                self.air[*place].kind,
                SpanKind::Data | SpanKind::Parity | SpanKind::Coded
            )
        })
    }

    /// Inverts this many bytes in a row, in the middle of the packet and its parity.
    pub fn damage_burst(&mut self, bytes: usize) {
        let body: Vec<_> = self.body().collect();
        self.damaged = body[body.len().saturating_sub(bytes) / 2..]
            .iter()
            .copied()
            .take(bytes)
            .collect();
    }

    /// Which of the bytes on air are inverted.
    pub fn damaged(&self) -> &[usize] {
        &self.damaged
    }

    /// Inverts a byte on air, or mends it.
    pub fn toggle(&mut self, place: usize) {
        if place < self.air.len() {
            toggle(&mut self.damaged, place);
        }
    }

    /// Inverts one more byte of the packet or its parity, as far as can be from those before.
    pub fn damage_another(&mut self) {
        let distance = |place: &usize| {
            self.damaged
                .iter()
                .map(|other| other.abs_diff(*place))
                .min()
        };
        let whole = self.body().filter(|place| distance(place) != Some(0));
        if let Some(place) = whole.rev().max_by_key(distance) {
            self.toggle(place);
        }
    }

    /// Takes back all damage.
    pub fn mend(&mut self) {
        self.damaged.clear();
    }

    /// What a span of this kind is for.
    pub fn explain(&self, kind: SpanKind) -> String {
        let of_kind = || self.air.iter().filter(move |byte| byte.kind == kind);
        match kind {
            SpanKind::Preamble => "A steady pattern, in which the receiver finds the level and the clock. A real one is longer.".into(),
            SpanKind::Sync => "Marks the start. The receiver looks for it all the time, and forgives a few wrong bits.".into(),
            SpanKind::Header => "Tells the receiver how to read what follows, such as its length.".into(),
            SpanKind::Data if of_kind().map(|byte| byte.value).eq(self.bytes().iter().copied()) => "The packet, as it is.".into(),
            SpanKind::Data => "The packet. It looks different on air, since it is scrambled or line coded: \
                that gives the receiver's clock changes to follow, whatever the data."
                .into(),
            SpanKind::Check => "A checksum of the packet. It shows that there was damage, but cannot mend it.".into(),
            SpanKind::Parity => format!(
                "Reed-Solomon parity. Every two of these {} bytes can mend one wrong byte, however many of its bits are wrong.",
                of_kind().count()
            ),
            SpanKind::Coded => "The packet mixed with its parity. Each bit is spread over several symbols, \
                so that the others make up for a lost one."
                .into(),
            _ => "Carries the last symbols through the receiver's filters.".into(),
        }
    }

    /// Gives the damaged symbols to the link's decoder.
    pub fn receive(&self) -> Received {
        let mut llrs: Vec<f32> = self
            .encoded
            .symbols
            .iter()
            .map(|&one| if one { LLR } else { -LLR })
            .collect();
        for symbol in self.damaged_symbols() {
            llrs[symbol] *= -1.0;
        }
        let found = Deframer::new(&[self.link], false).decode_all(SoftSymbols::new(0, llrs));
        let intact = found.iter().find(|found| found.bytes == self.bytes());
        let damage = format!("You damaged {} on air.", count(self.damaged.len(), "byte"));
        let is_hit = |kinds: &[SpanKind]| {
            self.damaged
                .iter()
                .any(|place| kinds.contains(&self.air[*place].kind))
        };
        let has_code = self
            .air
            .iter()
            .any(|byte| matches!(byte.kind, SpanKind::Parity | SpanKind::Coded));
        let (headline, cause) = match intact.map(|found| found.corrected_bytes) {
            Some(0) if self.damaged.is_empty() => ("Packet received".into(), ""),
            Some(0) if is_hit(&[SpanKind::Coded]) => (
                "Packet received".into(),
                "The code made up for them from the symbols around them.",
            ),
            Some(0) => (
                "Packet received".into(),
                "The packet still came out exactly as it was sent.",
            ),
            Some(bytes) => (
                format!(
                    "{} corrected: packet received",
                    count(bytes as usize, "byte")
                ),
                "The code found the wrong bytes and what they should be.",
            ),
            None if !found.is_empty() => (
                "A wrong packet was received".into(),
                "The checks missed this damage.",
            ),
            None if self.damaged.is_empty() => (
                "Packet lost".into(),
                "The receiver does not take such a packet on this link.",
            ),
            None if is_hit(&[SpanKind::Sync, SpanKind::Header]) => (
                "Packet lost".into(),
                "The receiver needs the sync word and the header to find the rest.",
            ),
            None if has_code => (
                "Too many errors to correct: packet lost".into(),
                "That is more than the code can mend.",
            ),
            None => (
                "Packet lost".into(),
                "This framing has a checksum, and no code that could mend them.",
            ),
        };
        Received {
            is_intact: intact.is_some(),
            headline,
            detail: if self.damaged.is_empty() {
                cause.into()
            } else {
                format!("{damage} {cause}")
            },
        }
    }
}
