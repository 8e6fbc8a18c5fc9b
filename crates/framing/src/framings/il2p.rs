//! IL2P (N. Carrillo KK4HEJ, "Improved Layer 2 Protocol", 0.4 and 0.6): an AX.25 frame as a packed
//! header and blocks of payload, each scrambled and under a Reed-Solomon code of its own.

use beaconscope_ax25::{FrameView, MIN_FRAME_LEN, fcs};
use beaconscope_fec::{BlockCode, ReedSolomon};

use super::{Payload, Row, Synchronisation};
use crate::Modulation::{Afsk, Fsk};
use crate::encoded::Encoder;
use crate::layers::of_kind;
use crate::odds::{Content, Verdict, cost_as_read};
use crate::sync::{Burst, Decoded, Failure, SyncWord};
use crate::{Error, ErrorEvent, LayerBit, SpanKind, Step, bits};

pub(super) const ROW: Row = Row {
    name: "il2p",
    label: "IL2P",
    payload: Payload::Ax25,
    options: &[],
    common: &[(Afsk, 1200), (Fsk, 9600)],
    idle: 0x55,
    encode,
    synchronisation: Synchronisation::Words {
        words: |_| {
            [STRONG, WEAK]
                .map(|variant| SyncWord::new(SYNC, SYNC_BITS).variant(variant))
                .to_vec()
        },
        decode,
    },
};

const SYNC: u64 = 0xF1_5E48;
const SYNC_BITS: usize = 24;
const HEADER_LEN: usize = 13;
const HEADER_PARITY: u8 = 2;
const MAX_PAYLOAD_LEN: usize = 1023;
const STRONG_PARITY: u8 = 16;
/// Version 0.6 has only the strong code, and leaves the header's bit for it clear.
const STRONG: usize = 0;
const WEAK: usize = 1;
const CRC_LEN: usize = 4;
/// The protocol identifier for each code. Codes 0 and 1 are S and U frames, and zeros are not assigned.
const PIDS: [u8; 16] = [
    0, 0, 0x20, 0x01, 0x06, 0x07, 0x08, 0, 0, 0, 0, 0xCC, 0xCD, 0xCE, 0xCF, 0xF0,
];
/// The control byte for each kind of U frame, without its P/F bit.
const U_CONTROLS: [u8; 8] = [0x2F, 0x43, 0x0F, 0x63, 0x87, 0x03, 0xAF, 0xE3];
const UI: u8 = 0x03;

/// Fields that run through one bit of several header bytes: that bit, the first byte and the width.
type Field = (u8, usize, usize);
const IS_STRONG: Field = (7, 0, 1);
const IS_TRANSLATED: Field = (7, 1, 1);
const PAYLOAD_LEN: Field = (7, 2, 10);
const IS_UI: Field = (6, 0, 1);
const PID: Field = (6, 1, 4);
const CONTROL: Field = (6, 5, 7);

#[derive(Default)]
struct Header([u8; HEADER_LEN]);

impl Header {
    fn get(&self, (bit, first, width): Field) -> usize {
        bits::word(
            self.0[first..first + width]
                .iter()
                .map(|byte| byte >> bit & 1 == 1),
        ) as usize
    }

    fn set(&mut self, (bit, first, width): Field, value: usize) {
        for (byte, one) in self.0[first..]
            .iter_mut()
            .zip(bits::of_word(value as u64, width))
        {
            *byte |= u8::from(one) << bit;
        }
    }

    /// The header that stands for a frame's own, and how many bytes that has, if it comes back the same.
    fn translating(frame: &[u8]) -> Option<(Self, usize)> {
        let mut header = Self::default();
        let own = frame.get(..MIN_FRAME_LEN)?;
        for at in 0..12 {
            header.0[at] = (own[at + at / 6] >> 1).wrapping_sub(b' ') & 0x3F;
        }
        header.0[12] = (own[6] >> 1 & 15) << 4 | own[13] >> 1 & 15;
        header.set(IS_TRANSLATED, 1);
        // Searching the few codes keeps the rules in one place, which is the reading of them.
        (0..1 << 12).find_map(|codes: usize| {
            let mut header = Self(header.0);
            header.set(IS_UI, codes >> 11);
            header.set(PID, codes >> 7 & 15);
            header.set(CONTROL, codes & 127);
            let (control, pid, is_command) = header.control()?;
            let fits = control == own[14]
                && is_command == (own[6] >= 0x80)
                && pid.is_none_or(|pid| frame.get(15) == Some(&pid));
            let rebuilt = fits.then(|| header.ax25()).flatten()?;
            frame
                .starts_with(&rebuilt)
                .then_some((header, rebuilt.len()))
        })
    }

    /// The AX.25 control byte and protocol identifier, and whether the frame is a command.
    fn control(&self) -> Option<(u8, Option<u8>, bool)> {
        let (code, pid) = (self.get(CONTROL) as u8, self.get(PID));
        let (poll, number, is_command) = (code >> 6 << 4, code >> 3 & 7, code & 4 != 0);
        let unnumbered = U_CONTROLS[usize::from(number)];
        match (pid, self.get(IS_UI) == 1) {
            (0, false) => Some((number << 5 | poll | (code & 3) << 2 | 1, None, is_command)),
            (1, false) if unnumbered != UI => Some((unnumbered | poll, None, is_command)),
            _ if PIDS[pid] == 0 => None,
            (_, true) => (unnumbered == UI).then_some((UI | poll, Some(PIDS[pid]), is_command)),
            (_, false) => Some((number << 5 | poll | (code & 7) << 1, Some(PIDS[pid]), true)),
        }
    }

    /// The bytes of the frame that come before the payload.
    fn ax25(&self) -> Option<Vec<u8>> {
        if self.get(IS_TRANSLATED) == 0 {
            return Some(Vec::new());
        }
        let (control, pid, is_command) = self.control()?;
        let mut bytes: Vec<u8> = self.0[..12]
            .iter()
            .map(|byte| ((byte & 0x3F) + b' ') << 1)
            .collect();
        bytes.insert(6, 0x60 | self.0[12] >> 4 << 1 | u8::from(is_command) << 7);
        bytes.push(0x61 | (self.0[12] & 15) << 1 | u8::from(!is_command) << 7);
        bytes.extend([control].into_iter().chain(pid));
        Some(bytes)
    }
}

/// The bytes of data and of parity in each block of a payload.
fn blocks(len: usize, variant: usize) -> impl Iterator<Item = (usize, u8)> {
    let count = len.div_ceil(if variant == STRONG { 239 } else { 247 });
    (0..count).map(move |block| {
        let weak = [61, 123, 185, 247]
            .iter()
            .position(|&most| len / count <= most);
        let parity = weak
            .filter(|_| variant == WEAK)
            .map_or(STRONG_PARITY, |step| 2 * step as u8 + 2);
        (len / count + usize::from(block < len % count), parity)
    })
}

/// The multiplicative scrambler 1 + x⁴ + x⁹, which starts full of ones, in either direction.
fn scrambled(bytes: &[u8], is_sending: bool) -> Vec<u8> {
    let mut on_air = u16::MAX;
    let mut step = |bit: bool| {
        let output = bit != ((on_air >> 3 ^ on_air >> 8) & 1 == 1);
        on_air = on_air << 1 | u16::from(if is_sending { output } else { bit });
        output
    };
    bytes
        .iter()
        .map(|&byte| bits::word(bits::of_word(byte.into(), 8).map(&mut step)) as u8)
        .collect()
}

fn coded(bytes: &[u8], parity: u8) -> Vec<u8> {
    let data = scrambled(bytes, true);
    [data.clone(), ReedSolomon::new(0, parity).parity(&data)].concat()
}

fn crc(frame: &[u8]) -> [u8; CRC_LEN] {
    let crc = fcs::compute(frame);
    [12, 8, 4, 0]
        .map(|shift| crc >> shift & 15)
        .map(|nibble| (BlockCode::HAMMING_7_4.parity(nibble) << 4 | nibble) as u8)
}

fn encode(frame: &[u8], out: &mut Encoder) -> Result<(), Error> {
    out.require(MIN_FRAME_LEN..=MAX_PAYLOAD_LEN, "15 to 1023")?;
    let (mut header, translated) = Header::translating(frame).unwrap_or_default();
    let mut payload = &frame[translated..];
    header.set(IS_STRONG, 1);
    header.set(PAYLOAD_LEN, payload.len());
    out.bits(SpanKind::Sync, bits::of_word(SYNC, SYNC_BITS));
    // The packed header stands for the bytes that it translates.
    out.show(Step::Header, |_| {
        let header = bits::of(&header.0).map(|bit| LayerBit::new(bit, SpanKind::Header, None));
        let kept = bits::of(payload).zip(8 * translated..);
        header
            .chain(kept.map(|(bit, at)| LayerBit::new(bit, SpanKind::Data, Some(at))))
            .collect()
    });
    let mut parts = vec![(
        SpanKind::Header,
        SpanKind::Header,
        HEADER_LEN,
        coded(&header.0, HEADER_PARITY),
    )];
    for (len, parity) in blocks(payload.len(), STRONG) {
        parts.push((
            SpanKind::Data,
            SpanKind::Parity,
            len,
            coded(&payload[..len], parity),
        ));
        payload = &payload[len..];
    }
    out.show_by_kind(
        Step::Randomiser,
        parts
            .iter()
            .flat_map(|(kind, _, len, block)| of_kind(*kind, &block[..*len])),
    );
    let protected = parts.iter().flat_map(|(kind, rest, len, block)| {
        of_kind(*kind, &block[..*len]).chain(of_kind(*rest, &block[*len..]))
    });
    out.show_by_kind(Step::ReedSolomon, protected.clone());
    protected.for_each(|(bit, kind)| out.bits(kind, [bit]));
    out.bytes(SpanKind::Check, &crc(frame));
    Ok(())
}

/// Reads block after block.
struct Reader<'a> {
    burst: &'a Burst<'a>,
    at: usize,
    corrected: u32,
    /// The cost of the blocks whose code is too short to vouch for them.
    cost: f32,
}

impl Reader<'_> {
    fn block(&mut self, len: usize, parity: u8) -> Option<Vec<u8>> {
        let llrs = self.burst.bytes(self.at, len + usize::from(parity)).ok()?;
        self.at += llrs.len();
        let mut block = bits::decide(llrs);
        self.corrected += ReedSolomon::new(0, parity)
            .correct_soft(&mut block, &bits::reliabilities(llrs))? as u32;
        if parity < STRONG_PARITY {
            let cost = cost_as_read(&ErrorEvent::of_each(llrs, 0..llrs.len()))
                + bits::cost(llrs, bits::of(&block));
            self.cost += cost / f32::from(parity / 2);
        }
        Some(scrambled(&block[..len], false))
    }
}

fn decode(burst: &Burst) -> Result<Decoded, Failure> {
    let header_end = SYNC_BITS
        + burst
            .bytes(SYNC_BITS, HEADER_LEN + usize::from(HEADER_PARITY))?
            .len();
    let mut reader = Reader {
        burst,
        at: SYNC_BITS,
        corrected: 0,
        cost: 0.0,
    };
    let header = reader
        .block(HEADER_LEN, HEADER_PARITY)
        .and_then(|bytes| bytes.try_into().ok());
    let header = Header(header.ok_or(Failure::Errors(header_end))?);
    let mut frame = header.ax25().ok_or(Failure::Errors(header_end))?;
    let blocks: Vec<_> = blocks(header.get(PAYLOAD_LEN), burst.variant).collect();
    if burst.variant == WEAK && (header.get(IS_STRONG) == 1 || blocks.is_empty()) {
        return Err(Failure::NoPacket);
    }
    let end = header_end
        + blocks
            .iter()
            .map(|&(len, parity)| 8 * (len + usize::from(parity)))
            .sum::<usize>();
    let trailer = burst.bytes(end, CRC_LEN)?;
    for &(len, parity) in &blocks {
        frame.extend(
            reader
                .block(len, parity)
                .ok_or(Failure::Errors(end + trailer.len()))?,
        );
    }
    // Nothing announces the CRC, so a frame without one must stand on its codes and its odds.
    let nibbles = trailer
        .chunks(8)
        .map(|byte| BlockCode::HAMMING_7_4.decode(&byte[4..], &byte[1..4]).0);
    let has_crc = nibbles.fold(0, |crc, nibble| crc << 4 | nibble) == fcs::compute(&frame);
    let is_coded = burst.variant == STRONG && !blocks.is_empty();
    let is_plausible = FrameView::new(&frame).warnings().is_empty();
    let is_likely =
        burst.calibrated && Content::Binary.judge(reader.cost, false) == Verdict::Believed;
    let evidence = [has_crc, is_coded, is_likely, is_plausible];
    if frame.len() < MIN_FRAME_LEN
        || !matches!(
            evidence,
            [true, true, ..] | [true, .., true] | [_, true, true, _] | [.., true, true]
        )
    {
        return Err(Failure::Errors(end + trailer.len()));
    }
    Ok(Decoded::new(
        frame,
        end + trailer.len() * usize::from(has_crc),
        reader.corrected,
    ))
}
