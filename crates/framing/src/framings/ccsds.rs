//! CCSDS 131.0-B, "TM Synchronization and Channel Coding": a marker and a Reed-Solomon codeblock,
//! alone or concatenated with the convolutional code. Nothing announces the size, basis or convention.

use beaconscope_fec::convolutional::{self, Convention};

use super::{Framing, Payload, Row, Synchronisation};
use crate::Modulation::{Bpsk, Fsk};
use crate::ccsds_block::{Codeblock, Corrected, MAX_DATA_LEN, PARITY_LEN};
use crate::encoded::Encoder;
use crate::sync::{Burst, Decoded, Failure, SyncWord};
use crate::{Error, SpanKind, bits};

pub(super) const CONCATENATED: Row = Row {
    name: "ccsds",
    label: "CCSDS concatenated",
    payload: Payload::Bytes,
    options: &["conventional", "differential", "size=", "dsn", "uninverted"],
    common: &[(Fsk, 9600), (Bpsk, 9600)],
    idle: 0x55,
    encode: |packet, out| encode(packet, true, out),
    synchronisation: Synchronisation::Words {
        words: |framing| words(framing, &CONVENTIONS.map(Some)),
        decode,
    },
};

pub(super) const REED_SOLOMON: Row = Row {
    name: "ccsds-rs",
    label: "CCSDS Reed-Solomon",
    options: &["conventional", "differential", "size="],
    encode: |packet, out| encode(packet, false, out),
    synchronisation: Synchronisation::Words {
        words: |framing| words(framing, &[None]),
        decode,
    },
    ..CONCATENATED
};

const MARKER: [u8; 4] = [0x1A, 0xCF, 0xFC, 0x1D];
/// The sizes on the air, shortest first. Any other size up to 223 is found too, in a stronger signal.
const SIZES: [usize; 5] = [114, 128, MAX_DATA_LEN, 4 * MAX_DATA_LEN, 5 * MAX_DATA_LEN];
const MAX_DEPTH: usize = 5;
/// Whether the symbols are swapped, and whether G2 is inverted.
const CONVENTIONS: [(bool, bool); 4] = [(false, true), (true, true), (false, false), (true, false)];
/// The marker's first bits are coded together with whatever came before it.
const UNKNOWN_BITS: usize = 7;
/// A decoder needs this many bytes of the stream after a block to be sure of its last bits.
const FILLER: [u8; 4] = [0x55; 4];

/// Everything that a decoder must guess but the basis.
#[derive(Clone, Copy)]
struct Variant {
    size: usize,
    convention: Option<(bool, bool)>,
    differential: bool,
}

impl Variant {
    fn pack(self) -> usize {
        let convention = CONVENTIONS
            .iter()
            .position(|known| Some(*known) == self.convention);
        self.size << 4
            | convention.unwrap_or(CONVENTIONS.len()) << 1
            | usize::from(self.differential)
    }

    fn unpack(packed: usize) -> Self {
        Self {
            size: packed >> 4,
            convention: CONVENTIONS.get(packed >> 1 & 7).copied(),
            differential: packed & 1 == 1,
        }
    }

    fn code(self) -> Option<Convention> {
        self.convention
            .map(|(swapped, inverted)| Convention::new(swapped, inverted))
    }

    fn symbols(self, bytes: &[u8]) -> Vec<bool> {
        // NRZ-M: a one changes the level.
        let levels = bits::of(bytes).scan(false, |level, bit| {
            *level = bit != (*level && self.differential);
            Some(*level)
        });
        match self.code() {
            Some(code) => convolutional::encode(levels, code),
            None => levels.collect(),
        }
    }

    /// How many of the marker's bits come before its sync word.
    fn skipped_bits(self) -> usize {
        self.convention.map_or(0, |_| UNKNOWN_BITS - 1)
    }
}

fn words(framing: Framing, conventions: &[Option<(bool, bool)>]) -> Vec<SyncWord> {
    let sizes = framing
        .number()
        .map_or(SIZES.to_vec(), |size| vec![size as usize]);
    let mut words = Vec::new();
    for (&convention, differential) in conventions
        .iter()
        .flat_map(|one| [(one, false), (one, true)])
    {
        for &size in sizes.iter().filter(|&&size| depth(size).is_some()) {
            let variant = Variant {
                size,
                convention,
                differential,
            };
            let marker = variant
                .symbols(&MARKER)
                .split_off(2 * variant.skipped_bits());
            words.push(
                SyncWord::new(bits::word(marker.iter().copied()), marker.len())
                    .variant(variant.pack()),
            );
        }
    }
    words
}

/// How many codewords a frame of this size has, if it divides among them.
fn depth(size: usize) -> Option<usize> {
    Some(size.div_ceil(MAX_DATA_LEN))
        .filter(|&depth| (1..=MAX_DEPTH).contains(&depth) && size.is_multiple_of(depth))
}

fn encode(packet: &[u8], is_concatenated: bool, out: &mut Encoder) -> Result<(), Error> {
    let size = match (out.link.framing().number(), packet.len()) {
        (Some(size), _) => size as usize,
        (None, len @ ..=MAX_DATA_LEN) => len,
        (None, len) => SIZES.into_iter().find(|&size| size >= len).unwrap_or(0),
    };
    let fits = "1 to 1115, in a size that divides among its codewords of up to 223";
    out.require(1..=size, fits)?;
    let block = Codeblock {
        dual_basis: !out.has("conventional"),
        depth: depth(size).ok_or_else(|| out.refuse(fits))?,
        ..Codeblock::DUAL
    };
    let variant = Variant {
        size,
        convention: is_concatenated.then(|| (out.has("dsn"), !out.has("uninverted"))),
        differential: out.has("differential"),
    };
    let block = block.encode(&out.padded(size), out);
    let data = if is_concatenated {
        SpanKind::Coded
    } else {
        SpanKind::Data
    };
    let parity = if is_concatenated {
        SpanKind::Coded
    } else {
        SpanKind::Parity
    };
    let parts = [
        (SpanKind::Preamble, &FILLER[..]),
        (SpanKind::Sync, &MARKER),
        (data, &block[..size]),
        (parity, &block[size..]),
        (SpanKind::Tail, &FILLER),
    ];
    let symbols = variant.symbols(&parts.map(|(_, bytes)| bytes).concat());
    if is_concatenated {
        out.show_convolutional(&symbols[16 * (FILLER.len() + MARKER.len())..][..16 * block.len()]);
    }
    let mut symbols = symbols.into_iter();
    for (kind, bytes) in parts {
        out.bits(
            kind,
            symbols
                .by_ref()
                .take(bytes.len() * if is_concatenated { 16 } else { 8 }),
        );
    }
    Ok(())
}

fn decode(burst: &Burst) -> Result<Decoded, Failure> {
    let variant = Variant::unpack(burst.variant);
    let depth = depth(variant.size).ok_or(Failure::NoPacket)?;
    let start = 32 - variant.skipped_bits();
    let end = start + 8 * (variant.size + PARITY_LEN * depth);
    let (mut llrs, len) = match variant.code() {
        Some(code) => (
            convolutional::decode(burst.bits(0..2 * (end + UNKNOWN_BITS))?, code),
            2 * end,
        ),
        None => (burst.bits(0..end)?.to_vec(), end),
    };
    if variant.differential {
        (start..end)
            .rev()
            .for_each(|at| llrs[at] = -bits::equal(llrs[at], llrs[at - 1]));
    }
    let llrs = &llrs[start..end];
    let bases =
        [Codeblock::DUAL, Codeblock::CONVENTIONAL].map(|block| Codeblock { depth, ..block });
    // A run of zeros is a codeword of every size, so it cannot tell which it has.
    let has_data = |block: &Corrected| block.data.iter().any(|&byte| byte != 0);
    if depth > 1 {
        return Decoded::of_block(
            bases
                .iter()
                .find_map(|block| block.decode(llrs).filter(has_data)),
            len,
        );
    }
    // Each step finds the sizes just under it too, at the price of as many errors.
    let shorter = SIZES
        .into_iter()
        .rfind(|&size| size < variant.size)
        .unwrap_or(0);
    let sizes = (shorter + 1..=variant.size).rev().step_by(10);
    let block = sizes
        .flat_map(|size| bases.map(|block| (block, size)))
        .find_map(|(block, size)| {
            block
                .decode_at_most(&llrs[..8 * (size + PARITY_LEN)])
                .filter(has_data)
        });
    let unused = block
        .as_ref()
        .map_or(0, |block| 8 * (variant.size - block.data.len()));
    Decoded::of_block(block, len - unused * (len / end))
}
