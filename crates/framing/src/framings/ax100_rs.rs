//! GomSpace's NanoCom AX100 in mode 6, "Reed-Solomon": a sync word, a length byte and one codeword,
//! all through the G3RUH scrambler.

use super::ax100::SYNC;
use super::{Payload, Row, Synchronisation};
use crate::Modulation::Fsk;
use crate::ccsds_block::{Codeblock, MAX_DATA_LEN, PARITY_LEN};
use crate::encoded::Encoder;
use crate::line::LineCode;
use crate::sync::{Burst, Decoded, Failure, SyncWord};
use crate::{Error, SpanKind, bits};

pub(super) const ROW: Row = Row {
    name: "ax100-rs",
    label: "AX100 Reed-Solomon",
    payload: Payload::Csp,
    options: &[],
    common: &[(Fsk, 4800), (Fsk, 9600), (Fsk, 19_200)],
    idle: 0x55,
    encode,
    synchronisation: Synchronisation::Words {
        words: |_| (0..LENGTHS_TRIED).map(|rank| WORD.variant(rank)).collect(),
        decode,
    },
};

const WORD: SyncWord = SyncWord::new(SYNC as u64, 32).under(LineCode::G3ruh);
const BLOCK_START: usize = 40;
/// Nothing protects the length byte, so this many of its likeliest values are tried.
const LENGTHS_TRIED: usize = 3;

fn encode(packet: &[u8], out: &mut Encoder) -> Result<(), Error> {
    out.require(1..=MAX_DATA_LEN - 1, "1 to 222")?;
    let block = Codeblock::UNRANDOMISED.encode(packet, out);
    out.line = LineCode::G3ruh;
    out.bytes(SpanKind::Sync, &SYNC.to_be_bytes());
    // The length counts itself.
    out.bytes(SpanKind::Header, &[block.len() as u8 + 1]);
    out.block(&block, packet.len(), SpanKind::Parity);
    Ok(())
}

fn decode(burst: &Burst) -> Result<Decoded, Failure> {
    let header = burst.bits(32..BLOCK_START)?;
    let cost_of = |len: usize| bits::cost(header, bits::of_word(len as u64 + 1, 8));
    let mut lengths: Vec<(f32, usize)> = (PARITY_LEN + 1..255)
        .map(|len| (cost_of(len), len))
        .collect();
    let (_, &mut (cost, len), _) =
        lengths.select_nth_unstable_by(burst.variant, |a, b| a.0.total_cmp(&b.0));
    let doubt = 0.7 * bits::mean_size(&burst.llrs[..BLOCK_START]);
    if burst.variant > 0 && cost > doubt {
        return Err(Failure::NoPacket);
    }
    let llrs = burst.bytes(BLOCK_START, len)?;
    // No code guards the length, so one wrong bit can raise it by one.
    let block = match cost_of(len - 1) < 2.0 * doubt {
        true => Codeblock::UNRANDOMISED.decode_at_most(llrs),
        false => Codeblock::UNRANDOMISED.decode_announced(llrs),
    };
    Decoded::of_block(block, BLOCK_START + llrs.len())
}
