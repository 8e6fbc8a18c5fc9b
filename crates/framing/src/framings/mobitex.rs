//! Mobitex (Mobitex Interface Specification), and TU Berlin's Mobitex-NX: a short header, then blocks
//! of 18 bytes, each with a CRC, under an interleaved Hamming code. A one is the lower frequency.

use beaconscope_fec::BlockCode;
use beaconscope_fec::scrambler::Sequence;
use crc::{CRC_16_XMODEM, Crc};

use super::{Payload, Row, Synchronisation};
use crate::Modulation::Fsk;
use crate::encoded::Encoder;
use crate::sync::{Burst, Decoded, Failure, SyncWord};
use crate::{Error, LayerBit, SpanKind, Step, bits};

pub(super) const ROW: Row = Row {
    name: "mobitex",
    label: "Mobitex",
    payload: Payload::Bytes,
    options: &[],
    common: &[(Fsk, 4800)],
    idle: 0x33,
    encode,
    synchronisation: Synchronisation::Words {
        words: |_| {
            vec![
                word(SYNC, PLAIN),
                word(NX_SYNC, NX),
                word(NX_SYNC, NX_ANONYMOUS),
            ]
        },
        decode,
    },
};

const SYNC: u16 = 0x5765;
const NX_SYNC: u16 = 0x0EF0;
const PLAIN: usize = 0;
const NX: usize = 1;
/// BEESAT-1 sends no callsign.
const NX_ANONYMOUS: usize = 2;

const CONTROL_LEN: usize = 2;
/// Six characters and their CRC.
const CALLSIGN_LEN: usize = 8;
const BLOCK_LEN: usize = 18;
const WORDS: usize = BLOCK_LEN + 2;
const BLOCK_BITS: usize = 12 * WORDS;
const PLAIN_BLOCKS: usize = 6;
const MAX_BLOCKS: usize = 32;
/// The one sender whose header does not count its blocks: BEESAT-9 always has the most.
const BEESAT_9: &[u8] = b"DP0BEM";
const CODE: BlockCode = BlockCode::HAMMING_12_8;
static CALLSIGN_CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_XMODEM);

fn word(sync: u16, variant: usize) -> SyncWord {
    SyncWord::new(sync.into(), 16).variant(variant)
}

fn encode(packet: &[u8], out: &mut Encoder) -> Result<(), Error> {
    let callsign = packet
        .get(CONTROL_LEN..CONTROL_LEN + CALLSIGN_LEN)
        .filter(|own| is_callsign(own));
    let blocks = match callsign {
        Some(_) if packet.len() == CONTROL_LEN + CALLSIGN_LEN + MAX_BLOCKS * BLOCK_LEN => {
            MAX_BLOCKS
        }
        Some(_) => counted_blocks(packet[0]),
        None => PLAIN_BLOCKS,
    };
    let header_len = CONTROL_LEN + callsign.map_or(0, <[u8]>::len);
    let size = header_len + blocks * BLOCK_LEN;
    out.require(
        1..=size,
        "up to 110, or after a Mobitex-NX header the blocks that it counts",
    )?;
    let packet = out.padded(size);
    let parity = (CODE.parity(packet[0].into()) << 4 | CODE.parity(packet[1].into())) as u8;
    let with_crc =
        |data: &[u8]| [data, &beaconscope_ax25::fcs::compute(data).to_be_bytes()].concat();
    let checked: Vec<u8> = packet[header_len..]
        .chunks(BLOCK_LEN)
        .flat_map(with_crc)
        .collect();
    out.show(Step::Checksum, |_| {
        let bit = |(at, bit): (usize, bool)| match (at / (8 * WORDS), at % (8 * WORDS)) {
            (_, within) if within >= 8 * BLOCK_LEN => LayerBit::new(bit, SpanKind::Check, None),
            (block, within) => LayerBit::new(
                bit,
                SpanKind::Data,
                Some(8 * (header_len + block * BLOCK_LEN) + within),
            ),
        };
        bits::of(&checked).enumerate().map(bit).collect()
    });
    let word =
        |&byte: &u8| bits::of_word((u16::from(byte) << 4 | CODE.parity(byte.into())).into(), 12);
    let words: Vec<bool> = checked.iter().flat_map(word).collect();
    out.show_coded(Step::Hamming, &words, |at| {
        (at % 12 < 8).then_some(at / 12 * 8 + at % 12)
    });
    // A block sends the first bit of each of its words, then the second of each.
    let origin =
        |at: usize| at / BLOCK_BITS * BLOCK_BITS + at % WORDS * 12 + at % BLOCK_BITS / WORDS;
    let body: Vec<bool> = (0..words.len()).map(|at| words[origin(at)]).collect();
    out.show_coded(Step::Interleaver, &body, |at| Some(origin(at)));
    let mask: Vec<u8> = Sequence::MOBITEX.bytes().take(body.len() / 8).collect();
    let body: Vec<bool> = body
        .into_iter()
        .zip(bits::of(&mask))
        .map(|(bit, mask)| bit == mask)
        .collect();
    out.show_coded(Step::Randomiser, &body, Some);
    let sync = if callsign.is_some() { NX_SYNC } else { SYNC };
    let header = [
        &packet[..CONTROL_LEN],
        &[parity],
        &packet[CONTROL_LEN..header_len],
    ]
    .concat();
    out.bytes(SpanKind::Sync, &(!sync).to_be_bytes());
    out.bits(SpanKind::Header, bits::of(&header).map(|bit| !bit));
    out.bits(SpanKind::Coded, body);
    Ok(())
}

fn decode(burst: &Burst) -> Result<Decoded, Failure> {
    let header = burst.bits(16..40)?;
    let control = [0, 1].map(|n| CODE.decode(&header[8 * n..], &header[16 + 4 * n..]));
    let mut packet = control.map(|(byte, _)| byte as u8).to_vec();
    let mut start = 40;
    if burst.variant == NX {
        packet.extend(bits::decide(burst.bytes(start, CALLSIGN_LEN)?));
        start += 8 * CALLSIGN_LEN;
    }
    // So short a sync word comes by chance many times a second, and only a block can tell.
    let first = burst.bits(start..start + BLOCK_BITS)?;
    if blocks(first).all(|block| block.cost > 0.035 * BLOCK_BITS as f32 * bits::mean_size(first)) {
        return Err(Failure::NoPacket);
    }
    let count = match burst.variant {
        PLAIN => PLAIN_BLOCKS,
        _ if packet[CONTROL_LEN..].starts_with(BEESAT_9) && packet[0] & 0x1F != 0 => MAX_BLOCKS,
        _ => counted_blocks(packet[0]),
    };
    let end = start + count * BLOCK_BITS;
    let llrs = burst.bits(start..end)?;
    // A packet needs two CRCs. The control bytes have none, so their code must hardly have been needed.
    let is_vouched = if burst.variant == NX {
        is_callsign(&packet[CONTROL_LEN..])
    } else {
        count > 1
    };
    if !is_vouched
        || control
            .iter()
            .any(|(_, cost)| *cost > 0.5 * bits::mean_size(first))
    {
        return Err(Failure::Errors(end));
    }
    let mut corrected = 0;
    for block in blocks(llrs) {
        let (data, crc) = block.bytes.split_at(BLOCK_LEN);
        if crc != beaconscope_ax25::fcs::compute(data).to_be_bytes() {
            return Err(Failure::Errors(end));
        }
        packet.extend(data);
        corrected += block.corrected;
    }
    Ok(Decoded::new(packet, end, corrected))
}

fn counted_blocks(control: u8) -> usize {
    usize::from(control & 0x1F) + 1
}

fn is_callsign(with_crc: &[u8]) -> bool {
    CALLSIGN_CRC.checksum(with_crc) == 0 && with_crc[0].is_ascii_graphic()
}

/// A block after the Hamming code.
#[derive(Default)]
struct Block {
    bytes: Vec<u8>,
    corrected: u32,
    cost: f32,
}

fn blocks(llrs: &[f32]) -> impl Iterator<Item = Block> {
    // One click must not outweigh the rest of its word.
    let most = 1.2 * bits::mean_size(llrs);
    let mut llrs: Vec<f32> = llrs.iter().map(|llr| llr.min(most).max(-most)).collect();
    Sequence::MOBITEX.apply_soft(&mut llrs);
    (0..llrs.len() / BLOCK_BITS).map(move |number| {
        let mut block = Block::default();
        for word in 0..WORDS {
            let own: [f32; 12] =
                std::array::from_fn(|bit| llrs[number * BLOCK_BITS + bit * WORDS + word]);
            let (byte, cost) = CODE.decode(&own[..8], &own[8..]);
            block.bytes.push(byte as u8);
            block.corrected += u32::from(bits::decide(&own)[0] != byte as u8);
            block.cost += cost;
        }
        block
    })
}
