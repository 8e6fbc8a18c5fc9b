//! The packets of Texas Instruments' CC11xx radios: a sync word, then a length byte, the packet and a
//! CRC (design note DN502), all whitened (DN509). There is no error correction.

use beaconscope_fec::scrambler::Sequence;
use crc::{CRC_16_CMS, Crc};

use super::{Framing, Payload, Row, Synchronisation, ax100};
use crate::Modulation::Fsk;
use crate::encoded::Encoder;
use crate::layers::of_kind;
use crate::odds::{Content, MAX_REPAIR_COST, Verdict, cost_as_read, has_rival};
use crate::sync::{Burst, Decoded, Failure, SyncWord};
use crate::{Error, ErrorEvent, SpanKind, Step, bits, chase};

pub(super) const ROW: Row = Row {
    name: "cc11xx",
    label: "CC11xx",
    payload: Payload::Bytes,
    options: &["sync="],
    common: &[(Fsk, 9600)],
    idle: 0xAA,
    encode,
    synchronisation: Synchronisation::Words { words, decode },
};

/// Reaktor Hello World's. Light-1 has the AX100's.
const SYNC: u32 = 0x352E_352E;
const START: usize = 32;
const CRC_LEN: usize = 2;
static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_CMS);

fn words(framing: Framing) -> Vec<SyncWord> {
    let syncs = framing
        .number()
        .map_or(vec![SYNC, ax100::SYNC], |sync| vec![sync]);
    syncs
        .into_iter()
        .map(|sync| SyncWord::new(sync.into(), 32))
        .collect()
}

fn encode(packet: &[u8], out: &mut Encoder) -> Result<(), Error> {
    out.require(1..=255, "1 to 255")?;
    let header = [packet.len() as u8];
    out.show_by_kind(
        Step::Header,
        of_kind(SpanKind::Header, &header).chain(of_kind(SpanKind::Data, packet)),
    );
    let sent = whitened(&[&header, packet].concat(), out);
    out.bytes(
        SpanKind::Sync,
        &out.link.framing().number().unwrap_or(SYNC).to_be_bytes(),
    );
    out.bytes(SpanKind::Header, &sent[..1]);
    out.block(&sent[1..], packet.len(), SpanKind::Check);
    Ok(())
}

fn decode(burst: &Burst) -> Result<Decoded, Failure> {
    let mut header = bits::decide(burst.bytes(START, 1)?);
    Sequence::PN9.apply(&mut header);
    if header[0] == 0 {
        return Err(Failure::NoPacket);
    }
    let mut decoded = checked(burst, 1 + usize::from(header[0]))?;
    if decoded.bytes.remove(0) != header[0] {
        return Err(Failure::Errors(decoded.len));
    }
    Ok(decoded)
}

/// The bytes and their CRC, as they follow the sync word.
pub(super) fn whitened(bytes: &[u8], out: &mut Encoder) -> Vec<u8> {
    let mut sent = [bytes, &CRC.checksum(bytes).to_be_bytes()].concat();
    out.show_in_place(Step::Checksum, bits::of(&sent), SpanKind::Check);
    Sequence::PN9.apply(&mut sent);
    out.show_in_place(Step::Randomiser, bits::of(&sent), SpanKind::Check);
    sent
}

/// The `len` bytes after the sync word, if their CRC passes, as read or repaired.
pub(super) fn checked(burst: &Burst, len: usize) -> Result<Decoded, Failure> {
    let llrs = burst.bytes(START, len + CRC_LEN)?;
    let end = START + llrs.len();
    // Sixteen bits of CRC are too few to believe without the odds.
    if !burst.calibrated {
        return Err(Failure::Errors(end));
    }
    let events = ErrorEvent::of_each(burst.llrs, START..end - 1);
    // A sync word that came by chance in other data has errors that noise does not explain.
    let as_read = cost_as_read(&events) + burst.sync_cost;
    let budget = if burst.repair {
        MAX_REPAIR_COST - as_read
    } else {
        -1.0
    };
    let mut heard = bits::decide(llrs);
    Sequence::PN9.apply(&mut heard);
    let with = |inverted: &mut dyn Iterator<Item = usize>| {
        let mut bytes = heard.clone();
        inverted.for_each(|bit| bytes[(bit - START) / 8] ^= 0x80 >> (bit % 8));
        bytes
    };
    let mut tries = [(Vec::new(), 0.0)]
        .into_iter()
        .chain(chase::patterns(events.clone(), budget));
    let decoded = tries.find_map(|(inverted, cost): (Vec<usize>, f32)| {
        let bytes = with(&mut inverted.iter().copied());
        if syndrome(&bytes) != 0 {
            return None;
        }
        let rival = |event: &ErrorEvent| {
            Some(syndrome(&with(
                &mut inverted.iter().copied().chain(event.symbols()),
            )))
        };
        let verdict = match Content::Binary.judge(as_read + cost, !inverted.is_empty()) {
            Verdict::Believed if has_rival(&events, &inverted, rival) => Verdict::Doubtful,
            verdict => verdict,
        };
        (verdict != Verdict::Refused).then(|| Decoded {
            repaired: inverted,
            doubtful: verdict == Verdict::Doubtful,
            ..Decoded::new(bytes[..len].to_vec(), end, 0)
        })
    });
    decoded.ok_or(Failure::Errors(end))
}

/// By which bits the CRC at the end of `bytes` is wrong. Some transmitters go off during their last
/// bit, so that one does not count.
fn syndrome(bytes: &[u8]) -> u16 {
    let wrong =
        |(data, crc): (&[u8], &[u8; CRC_LEN])| CRC.checksum(data) ^ u16::from_be_bytes(*crc);
    bytes.split_last_chunk().map_or(u16::MAX, wrong) >> 1
}
