//! GomSpace's NanoCom U482C: the AX100's header, whose flags say which codes the block has.

use beaconscope_fec::convolutional::{self, Convention};
use beaconscope_fec::scrambler::Sequence;

use super::ax100::{BLOCK_START, read_header, write_header};
use super::{Payload, Row, Synchronisation};
use crate::Modulation::Afsk;
use crate::ccsds_block::{Codeblock, MAX_DATA_LEN};
use crate::encoded::Encoder;
use crate::sync::{Burst, Decoded, Failure, SyncWord};
use crate::{Error, SpanKind, bits, csp};

pub(super) const ROW: Row = Row {
    name: "u482c",
    label: "U482C",
    payload: Payload::Csp,
    options: &["convolutional"],
    common: &[(Afsk, 1200), (Afsk, 4800)],
    idle: 0x55,
    encode,
    synchronisation: Synchronisation::Words {
        words: |_| vec![SyncWord::new(SYNC.into(), 32)],
        decode,
    },
};

const SYNC: u32 = 0xC3AA_6655;
const REED_SOLOMON: u16 = 0x400;
const RANDOMISED: u16 = 0x200;
const CONVOLUTIONAL: u16 = 0x100;
const CONVENTION: Convention = Convention::new(true, false);

fn encode(packet: &[u8], out: &mut Encoder) -> Result<(), Error> {
    out.require(1..=MAX_DATA_LEN, "1 to 223")?;
    let block = Codeblock::CONVENTIONAL.encode(packet, out);
    out.bytes(SpanKind::Sync, &SYNC.to_be_bytes());
    if out.has("convolutional") {
        out.require(1..=94, "1 to 94")?;
        let coded = convolutional::encode(bits::of(&block).chain([false; 8]), CONVENTION);
        out.show_convolutional(&coded);
        write_header(
            REED_SOLOMON | RANDOMISED | CONVOLUTIONAL | (coded.len() / 8) as u16,
            out,
        );
        out.bits(SpanKind::Coded, coded);
    } else {
        write_header(REED_SOLOMON | RANDOMISED | block.len() as u16, out);
        out.block(&block, packet.len(), SpanKind::Parity);
    }
    Ok(())
}

fn decode(burst: &Burst) -> Result<Decoded, Failure> {
    let (header, _) = read_header(burst)?;
    let mut llrs = burst
        .bytes(BLOCK_START, usize::from(header & 0xFF))?
        .to_vec();
    let len = BLOCK_START + llrs.len();
    if header & CONVOLUTIONAL != 0 {
        llrs = convolutional::decode(&llrs, CONVENTION);
        llrs.truncate(llrs.len().saturating_sub(8));
    }
    let randomised = header & RANDOMISED != 0;
    if header & REED_SOLOMON != 0 {
        let block = Codeblock {
            randomised,
            ..Codeblock::CONVENTIONAL
        };
        return Decoded::of_block(block.decode_announced(&llrs), len);
    }
    if randomised {
        Sequence::CCSDS.apply_soft(&mut llrs);
    }
    // The Golay code passes most random words, so without a code only a CRC-32C is evidence.
    let packet = bits::decide(&llrs);
    csp::find_crc(&packet).ok_or(Failure::Errors(len))?;
    Ok(Decoded::new(packet, len, 0))
}
