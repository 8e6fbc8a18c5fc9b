//! The Unified SPUTNIX Protocol, revision 1.04: an AX.25 frame in a block of one of two sizes, under
//! the Reed-Solomon and convolutional codes of CCSDS.

use beaconscope_fec::convolutional::{self, Convention};

use super::{Payload, Row, Synchronisation};
use crate::Modulation::Fsk;
use crate::ccsds_block::{Codeblock, PARITY_LEN};
use crate::encoded::Encoder;
use crate::layers::of_kind;
use crate::sync::{Burst, Decoded, Failure, SyncWord};
use crate::{Error, SpanKind, Step, bits};

pub(super) const ROW: Row = Row {
    name: "usp",
    label: "USP",
    payload: Payload::Ax25,
    options: &[],
    common: &[(Fsk, 2400), (Fsk, 4800), (Fsk, 9600)],
    idle: 0x55,
    encode,
    synchronisation: Synchronisation::Words {
        words: |_| vec![SyncWord::new(SYNC, 64)],
        decode,
    },
};

const SYNC: u64 = 0x5072_F64B_2D90_B1F5;
/// Each size of block, and the physical layer signalling word that announces it.
const SIZES: [(usize, u64); 2] = [(48, 0x719D_83C9_5342_2DFA), (223, 0x24C8_D69C_0617_78AF)];
const BLOCK_START: usize = 128;
const AX25_TYPE: [u8; 2] = [0x08, 0xFF];
/// The type and the frame's length.
const HEADER_LEN: usize = 4;

fn encode(frame: &[u8], out: &mut Encoder) -> Result<(), Error> {
    out.require(1..=SIZES[1].0 - HEADER_LEN, "1 to 219")?;
    let (size, word) = SIZES[usize::from(HEADER_LEN + frame.len() > SIZES[0].0)];
    let mut data = [&AX25_TYPE, &(frame.len() as u16).to_le_bytes(), frame].concat();
    data.resize(size, 0);
    let (header, body) = data.split_at(HEADER_LEN);
    out.show_by_kind(
        Step::Header,
        of_kind(SpanKind::Header, header).chain(of_kind(SpanKind::Data, body)),
    );
    let block = Codeblock::DUAL.encode(&data, out);
    out.bits(SpanKind::Sync, bits::of_word(SYNC, 64));
    out.bits(SpanKind::Header, bits::of_word(word, 64));
    let coded = convolutional::encode(bits::of(&block).chain([false; 6]), Convention::CCSDS);
    out.show_convolutional(&coded);
    out.bits(SpanKind::Coded, coded.into_iter().chain([false; 4]));
    Ok(())
}

fn decode(burst: &Burst) -> Result<Decoded, Failure> {
    let header = burst.bits(64..BLOCK_START)?;
    let [short, long] = SIZES.map(|(_, word)| bits::cost(header, bits::of_word(word, 64)));
    if short.min(long) > 0.25 * 64.0 * bits::mean_size(header) {
        return Err(Failure::NoPacket);
    }
    let block_bits = 8 * (SIZES[usize::from(long < short)].0 + PARITY_LEN);
    let len = BLOCK_START + 2 * (block_bits + 6);
    let llrs = convolutional::decode(burst.bits(BLOCK_START..len)?, Convention::CCSDS);
    let mut decoded = Decoded::of_block(Codeblock::DUAL.decode(&llrs[..block_bits]), len)?;
    // A block of another type is handed over whole.
    if let Some([low, high, rest @ ..]) = decoded.bytes.strip_prefix(&AX25_TYPE)
        && let Some(frame @ [_, ..]) = rest.get(..usize::from(u16::from_le_bytes([*low, *high])))
    {
        decoded.bytes = frame.to_vec();
    }
    Ok(decoded)
}
