//! GomSpace's NanoCom AX100 in mode 5, "ASM+Golay": a sync word, a length under a Golay code, and
//! one randomised Reed-Solomon codeword.

use beaconscope_fec::BlockCode;

use super::{Payload, Row, Synchronisation};
use crate::Modulation::Fsk;
use crate::ccsds_block::{Codeblock, MAX_DATA_LEN, PARITY_LEN};
use crate::encoded::Encoder;
use crate::sync::{Burst, Decoded, Failure, SyncWord};
use crate::{Error, SpanKind, bits};

pub(super) const ROW: Row = Row {
    name: "ax100",
    label: "AX100 ASM+Golay",
    payload: Payload::Csp,
    options: &["plain"],
    common: &[(Fsk, 1200), (Fsk, 4800), (Fsk, 9600)],
    idle: 0xAA,
    encode,
    synchronisation: Synchronisation::Words {
        words: |_| vec![SyncWord::new(SYNC.into(), 32)],
        decode,
    },
};

pub(super) const SYNC: u32 = 0x930B_51DE;
/// The bit at which the block begins, after the sync word and the header.
pub(super) const BLOCK_START: usize = 56;

fn encode(packet: &[u8], out: &mut Encoder) -> Result<(), Error> {
    out.require(1..=MAX_DATA_LEN, "1 to 223")?;
    let block = match out.has("plain") {
        true => Codeblock::UNRANDOMISED.encode(packet, out),
        false => Codeblock::CONVENTIONAL.encode(packet, out),
    };
    out.bytes(SpanKind::Sync, &SYNC.to_be_bytes());
    write_header(block.len() as u16, out);
    out.block(&block, packet.len(), SpanKind::Parity);
    Ok(())
}

fn decode(burst: &Burst) -> Result<Decoded, Failure> {
    // The header's flags are zero on the air, although the code and the randomiser are on.
    let (header, cost) = read_header(burst)?;
    let len = usize::from(header & 0xFF);
    if len <= PARITY_LEN {
        return Err(Failure::Errors(burst.bytes(0, 7 + PARITY_LEN)?.len()));
    }
    let llrs = burst.bytes(BLOCK_START, len)?;
    let block = [Codeblock::CONVENTIONAL, Codeblock::UNRANDOMISED]
        .into_iter()
        .find_map(|block| block.decode_announced(llrs));
    // Other framings have this sync word too, and what follows it there is about three bits from a codeword.
    if block.is_none() && burst.calibrated && cost > 1.5 * bits::mean_size(llrs) {
        return Err(Failure::NoPacket);
    }
    Decoded::of_block(block, BLOCK_START + llrs.len())
}

/// Writes twelve bits after their Golay parity.
pub(super) fn write_header(value: u16, out: &mut Encoder) {
    let word = u64::from(BlockCode::GOLAY.parity(value)) << 12 | u64::from(value);
    out.bits(SpanKind::Header, bits::of_word(word, 24));
}

/// The twelve bits, and the cost of their codeword.
pub(super) fn read_header(burst: &Burst) -> Result<(u16, f32), Failure> {
    let (parity, value) = burst.bits(32..BLOCK_START)?.split_at(12);
    Ok(BlockCode::GOLAY.decode(value, parity))
}
