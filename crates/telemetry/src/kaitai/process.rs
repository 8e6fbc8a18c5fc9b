//! What `process` does to bytes before they are read.

use super::expr::Expr;
use crate::codec::Codec;

/// SatNOGS's own routines are named under this.
const SATNOGS: &str = "satnogsdecoders.process.";
/// ELFIN puts this before itself, 5E and 93.
const ELFIN_ESCAPE: u8 = 0x27;

#[derive(Debug)]
pub(super) struct Process {
    pub routine: Routine,
    pub arguments: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Routine {
    Xor,
    RotateLeft,
    RotateRight,
    Zlib,
    Encode(Codec),
    Decode(Codec),
    ToHex,
    FromHex,
    Elfin,
    Scramble,
}

impl Routine {
    /// The routine, and how many arguments it takes.
    pub fn named(name: &str) -> Option<(Self, usize)> {
        Some(
            match (name, name.strip_prefix(SATNOGS).unwrap_or_default()) {
                ("xor", _) => (Self::Xor, 1),
                ("rol", _) => (Self::RotateLeft, 1),
                ("ror", _) => (Self::RotateRight, 1),
                ("zlib", _) => (Self::Zlib, 0),
                (_, "b64encode") => (Self::Encode(Codec::Base64), 0),
                (_, "b64decode") => (Self::Decode(Codec::Base64), 0),
                (_, "b85encode") => (Self::Encode(Codec::Ascii85), 0),
                (_, "b85decode") => (Self::Decode(Codec::Ascii85), 0),
                (_, "hexl") => (Self::ToHex, 0),
                (_, "unhexl") => (Self::FromHex, 0),
                (_, "elfin_pp") => (Self::Elfin, 0),
                (_, "scrambler") => (Self::Scramble, 3),
                _ => return None,
            },
        )
    }

    /// `key` is the argument of `xor`, and `numbers` those of the others. The result has at most
    /// `limit` bytes if it is inflated. An error completes "its bytes are not ...".
    pub fn apply(
        self,
        bytes: &[u8],
        key: &[u8],
        numbers: &[i128],
        limit: usize,
    ) -> Result<Vec<u8>, String> {
        let turn = numbers.first().map_or(0, |bits| bits.rem_euclid(8) as u32);
        let each = bytes.iter();
        Ok(match self {
            Self::Xor if key.is_empty() => bytes.to_vec(),
            Self::Xor => each
                .zip(key.iter().cycle())
                .map(|(byte, key)| byte ^ key)
                .collect(),
            Self::RotateLeft => each.map(|byte| byte.rotate_left(turn)).collect(),
            Self::RotateRight => each.map(|byte| byte.rotate_right(turn)).collect(),
            Self::Zlib => miniz_oxide::inflate::decompress_to_vec_zlib_with_limit(bytes, limit)
                .or(Err(format!("zlib data of at most {limit} bytes")))?,
            Self::Encode(codec) => codec.encode(bytes),
            Self::Decode(codec) => codec.decode(bytes).ok_or_else(|| codec.to_string())?,
            Self::ToHex => hex::encode(bytes).into_bytes(),
            Self::FromHex => hex::decode(bytes).or(Err("hex digits"))?,
            Self::Elfin => unescape(bytes),
            Self::Scramble => match *numbers {
                [mask, seed, length @ 0..64] => {
                    scramble(bytes, mask as u64, seed as u64, length as u32)
                }
                _ => return Err("for a scrambler of over 63 bits".into()),
            },
        })
    }
}

fn unescape(mut bytes: &[u8]) -> Vec<u8> {
    let mut plain = Vec::with_capacity(bytes.len());
    while let [ELFIN_ESCAPE, byte @ (ELFIN_ESCAPE | 0x5E | 0x93), rest @ ..] | [byte, rest @ ..] =
        bytes
    {
        plain.push(*byte);
        bytes = rest;
    }
    plain
}

/// An additive scrambler: a Fibonacci shift register whose bit 0 is XORed onto the data, high bit first.
fn scramble(bytes: &[u8], mask: u64, mut register: u64, length: u32) -> Vec<u8> {
    let mut next_bit = || {
        let (bit, feedback) = (register & 1, (register & mask).count_ones() & 1);
        register = register >> 1 | u64::from(feedback) << length;
        bit as u8
    };
    let mut next_byte = || (0..8).fold(0, |byte, _| byte << 1 | next_bit());
    bytes.iter().map(|byte| byte ^ next_byte()).collect()
}
