//! FX.25 (Stensat Group, "Forward Error Correction Extension to AX.25", 2006): a whole HDLC frame
//! within a Reed-Solomon block, after a tag that names the code. Bytes go lowest bit first.

use beaconscope_ax25::hdlc::{self, BitRole, FLAG};
use beaconscope_fec::ReedSolomon;

use super::ax25::show_hdlc;
use super::{Framing, Payload, Row, Synchronisation};
use crate::Modulation::{Afsk, Fsk};
use crate::encoded::Encoder;
use crate::line::LineCode;
use crate::link::MAX_PLAIN_BAUD;
use crate::sync::{Burst, Decoded, Failure, SyncWord};
use crate::{Error, SpanKind, Step, bits};

pub(super) const ROW: Row = Row {
    name: "fx25",
    label: "FX.25",
    payload: Payload::Ax25,
    options: &["parity="],
    common: &[(Afsk, 1200), (Fsk, 9600)],
    idle: FLAG,
    encode,
    synchronisation: Synchronisation::Words { words, decode },
};

/// Each tag, with the bytes of data and of parity that follow it.
const CODES: [(u64, usize, u8); 11] = [
    (0x8F05_6EB4_3696_60EE, 32, 16),
    (0xC7DC_0508_F3D9_B09E, 64, 16),
    (0x26FF_60A6_00CC_8FDE, 128, 16),
    (0xB74D_B7DF_8A53_2F3E, 239, 16),
    (0xDBF8_69BD_2DBB_1776, 32, 32),
    (0x1EB7_B9CD_BC09_C00E, 64, 32),
    (0xFF94_DC63_4F1C_FF4E, 128, 32),
    (0x6E26_0B1A_C583_5FAE, 223, 32),
    (0x4A4A_BEC4_A724_B796, 64, 64),
    (0xAB69_DB6A_5431_88D6, 128, 64),
    (0x3ADB_0C13_DEAE_2836, 191, 64),
];
const TAG_BITS: usize = 64;

fn words(_: Framing) -> Vec<SyncWord> {
    let word = |code: usize, line| {
        SyncWord::new(CODES[code].0.reverse_bits(), TAG_BITS)
            .under(line)
            .variant(code)
    };
    let both = |code| [LineCode::Nrzi, LineCode::NrziG3ruh].map(|line| word(code, line));
    (0..CODES.len()).flat_map(both).collect()
}

fn encode(frame: &[u8], out: &mut Encoder) -> Result<(), Error> {
    let stuffed = hdlc::encode(frame, 1, 1);
    let wanted = out.link.framing().number().unwrap_or(16);
    let fits = |&(_, len, parity): &(u64, usize, u8)| {
        u32::from(parity) == wanted && 8 * len >= stuffed.len()
    };
    let code = CODES.into_iter().find(fits);
    let (tag, len, parity) =
        code.ok_or_else(|| out.refuse("up to about 230, 215 or 185, with parity=16, 32 or 64"))?;
    let padding = bits::of(&[FLAG]).collect::<Vec<_>>().into_iter().cycle();
    let sent: Vec<bool> = stuffed
        .iter()
        .map(|bit| bit.value)
        .chain(padding)
        .take(8 * len)
        .collect();
    let roles = stuffed
        .iter()
        .map(|bit| bit.role)
        .chain(std::iter::repeat(BitRole::Flag));
    show_hdlc(
        frame,
        sent.iter()
            .zip(roles)
            .map(|(bit, role)| (*bit, role, SpanKind::Data)),
        out,
    );
    let mut data: Vec<u8> = sent
        .chunks(8)
        .map(|byte| bits::word(byte.iter().rev().copied()) as u8)
        .collect();
    // The zeros that shorten the code stand after the data.
    data.resize(ReedSolomon::BLOCK_LEN - usize::from(parity), 0);
    out.line = if out.link.baud() > MAX_PLAIN_BAUD {
        LineCode::NrziG3ruh
    } else {
        LineCode::Nrzi
    };
    out.bits(SpanKind::Sync, hdlc::bits_of(&tag.to_le_bytes()));
    let parity = ReedSolomon::new(1, parity).parity(&data);
    out.show_in_place(
        Step::ReedSolomon,
        sent.iter().copied().chain(hdlc::bits_of(&parity)),
        SpanKind::Parity,
    );
    out.bits(SpanKind::Data, sent);
    out.bits(SpanKind::Parity, hdlc::bits_of(&parity));
    Ok(())
}

fn decode(burst: &Burst) -> Result<Decoded, Failure> {
    let (_, len, parity) = CODES[burst.variant];
    let llrs = burst.bytes(TAG_BITS, len + usize::from(parity))?;
    let unsent = ReedSolomon::BLOCK_LEN - llrs.len() / 8;
    let mut block: Vec<u8> = bits::decide(llrs)
        .into_iter()
        .map(u8::reverse_bits)
        .collect();
    let mut reliabilities = bits::reliabilities(llrs);
    block.splice(len..len, vec![0; unsent]);
    reliabilities.splice(len..len, vec![f32::MAX; unsent]);
    let end = TAG_BITS + llrs.len();
    let corrected = ReedSolomon::new(1, parity).correct_soft(&mut block, &reliabilities);
    let corrected = corrected.filter(|_| block[len..len + unsent].iter().all(|&byte| byte == 0));
    let frame = crate::hdlc::deframe(&Vec::from_iter(hdlc::bits_of(&block[..len])), 0);
    let (corrected, (frame, _)) = corrected.zip(frame).ok_or(Failure::Errors(end))?;
    Ok(Decoded::new(frame, end, corrected as u32))
}
