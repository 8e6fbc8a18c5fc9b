//! The coded telemetry of AO-40, FUNcube and SMOG (P. Karn KA9Q, "Proposed Coded AO-40 Telemetry
//! Format"): Reed-Solomon and convolutional codes under a block interleaver, which also spreads the
//! sync vector through the frame. On BPSK it is sent differentially.

use beaconscope_fec::convolutional::{self, Convention};
use beaconscope_fec::scrambler::Sequence;

use super::{Framing, Payload, Row, Synchronisation};
use crate::Modulation::{Bpsk, Fsk};
use crate::ccsds_block::{Codeblock, PARITY_LEN};
use crate::encoded::Encoder;
use crate::line::LineCode;
use crate::sync::{Burst, Decoded, Failure, SyncWord};
use crate::{Error, SpanKind, Step, bits};

pub(super) const ROW: Row = Row {
    name: "ao40",
    label: "AO-40 FEC",
    payload: Payload::Bytes,
    options: &["short"],
    common: &[(Bpsk, 1200), (Fsk, 1250)],
    idle: 0xAA,
    encode,
    synchronisation: Synchronisation::Words { words, decode },
};

const LONG: Shape = Shape {
    depth: 2,
    rows: 80,
    columns: 65,
    sync_bits: 65,
};
const SHORT: Shape = Shape {
    depth: 1,
    rows: 51,
    columns: 52,
    sync_bits: 80,
};
/// Each variant.
const VARIANTS: [(Shape, LineCode); 3] = [
    (LONG, LineCode::Plain),
    (SHORT, LineCode::Plain),
    (LONG, LineCode::Nrzi),
];
const CODEWORD_DATA_LEN: usize = 128;
/// Rounds between the differential and the convolutional decoder.
const TURBO_ROUNDS: usize = 8;
/// Max-log decoders are too sure of what they pass on.
const EXTRINSIC_SCALE: f32 = 0.75;

#[derive(Clone, Copy)]
struct Shape {
    depth: usize,
    rows: usize,
    columns: usize,
    sync_bits: usize,
}

impl Shape {
    fn len(self) -> usize {
        self.rows * self.columns
    }

    fn block(self) -> Codeblock {
        Codeblock {
            depth: self.depth,
            ..Codeblock::CONVENTIONAL
        }
    }

    fn block_bits(self) -> usize {
        8 * self.depth * (CODEWORD_DATA_LEN + PARITY_LEN)
    }

    /// Where the interleaver sends each sync bit, and then each coded symbol.
    fn places(self) -> impl Iterator<Item = usize> + Clone {
        (0..self.sync_bits + 2 * (self.block_bits() + 6))
            .map(move |n| self.rows * (n % self.columns) + n / self.columns)
    }

    fn sync(self) -> Vec<bool> {
        let bytes: Vec<u8> = Sequence::AO40_SYNC.bytes().take(10).collect();
        bits::of(&bytes).take(self.sync_bits).collect()
    }

    /// The coded symbols among a frame's LLRs.
    fn deinterleaved(self, llrs: &[f32]) -> Vec<f32> {
        self.places()
            .skip(self.sync_bits)
            .map(|at| llrs[at])
            .collect()
    }
}

fn words(_: Framing) -> Vec<SyncWord> {
    let word = |(variant, (shape, line)): (usize, (Shape, LineCode))| {
        let len = shape.columns.min(64);
        let word = SyncWord::new(bits::word(shape.sync().into_iter().take(len)), len);
        SyncWord {
            stride: shape.rows,
            ..word.under(line).variant(variant)
        }
    };
    VARIANTS.into_iter().enumerate().map(word).collect()
}

fn encode(packet: &[u8], out: &mut Encoder) -> Result<(), Error> {
    let is_bpsk = out.link.modulation() == Bpsk;
    let is_short = !is_bpsk && (out.has("short") || packet.len() == CODEWORD_DATA_LEN);
    let shape = if is_short { SHORT } else { LONG };
    let size = shape.depth * CODEWORD_DATA_LEN;
    out.require(1..=size, "up to 256, or 128 in a short frame")?;
    let block = shape.block().encode(&out.padded(size), out);
    let coded = convolutional::encode(bits::of(&block).chain([false; 6]), Convention::CCSDS);
    out.show_convolutional(&coded);
    let sync = shape.sync().into_iter().map(|bit| (bit, SpanKind::Sync));
    let symbols = sync.chain(coded.iter().map(|&bit| (bit, SpanKind::Coded)));
    out.show_by_kind(Step::SyncVector, symbols.clone());
    let (mut frame, mut origins) = (vec![false; shape.len()], vec![None; shape.len()]);
    for (origin, (at, (symbol, _))) in shape.places().zip(symbols).enumerate() {
        (frame[at], origins[at]) = (symbol, Some(origin));
    }
    out.show_coded(Step::Interleaver, &frame, |at| origins[at]);
    out.line = if is_bpsk {
        LineCode::Nrzi
    } else {
        LineCode::Plain
    };
    out.bits(SpanKind::Coded, frame);
    Ok(())
}

fn decode(burst: &Burst) -> Result<Decoded, Failure> {
    let (shape, line) = VARIANTS[burst.variant];
    let mut coded = shape.deinterleaved(burst.bits(0..shape.len())?);
    let rounds = if line == LineCode::Nrzi {
        TURBO_ROUNDS
    } else {
        0
    };
    for round in 0.. {
        let llrs = convolutional::decode(&coded, Convention::CCSDS);
        let block = shape.block().decode(&llrs[..shape.block_bits()]);
        if block.is_some() || round == rounds {
            return Decoded::of_block(block, shape.len());
        }
        let mut known = vec![0.0; shape.len()];
        let sync = shape
            .sync()
            .into_iter()
            .map(|bit| if bit { f32::MAX } else { f32::MIN });
        let learnt = convolutional::extrinsic(&coded, Convention::CCSDS).into_iter();
        for (at, llr) in shape
            .places()
            .zip(sync.chain(learnt.map(|llr| llr * EXTRINSIC_SCALE)))
        {
            known[at] = llr;
        }
        coded = shape.deinterleaved(&differential_extrinsic(burst.symbols, &known));
    }
    Err(Failure::NoPacket)
}

/// The LLR that each symbol equals the one before, given what is `known` of all the other pairs.
/// Differential coding under an interleaver is the inner code of a turbo code (Peleg and Shamai, 1997).
fn differential_extrinsic(symbols: &[f32], known: &[f32]) -> Vec<f32> {
    let mut before = vec![0.0; known.len()];
    for at in 1..known.len() {
        before[at] = symbols[at - 1] + bits::equal(before[at - 1], known[at - 1]);
    }
    let mut after = 0.0;
    for at in (0..known.len()).rev() {
        let own = symbols[at] + after;
        (before[at], after) = (bits::equal(before[at], own), bits::equal(own, known[at]));
    }
    before
}
