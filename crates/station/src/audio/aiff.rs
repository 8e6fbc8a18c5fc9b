//! The header of an AIFF or AIFF-C file. As with WAV, its sizes may be wrong.

use std::io::BufRead;

use symphonia::core::codecs::audio::well_known::CODEC_ID_ADPCM_IMA_QT;

use super::pcm::Sample;
use super::uncompressed::{Coding, Layout};
use crate::serial::number;
use crate::{Error, Source, limits};

/// The common chunk has 18 bytes, and in AIFF-C a codec's code and name as well.
const MAX_COMMON_BYTES: u64 = 512;
/// The sound chunk starts with an offset to the samples, and a block size.
const SOUND_HEADER_BYTES: u64 = 8;

fn cut_short() -> Error {
    Error::malformed("the AIFF header is cut short: the file ends before any audio")
}

/// Leaves `source` at the first sample.
pub(super) fn read_header(source: &mut Source) -> Result<Layout, Error> {
    let is_aifc = source
        .array::<12>()?
        .ok_or_else(cut_short)?
        .ends_with(b"AIFC");
    let mut layout = None;
    // Where the samples start, and how many bytes they claim.
    let mut sound = None;
    loop {
        let header: [u8; 8] = source.array()?.ok_or_else(cut_short)?;
        let (name, size) = (&header[..4], number(&header[4..], true));
        let end = source.position() + size.next_multiple_of(2);
        if name == b"SSND" {
            let fields: [u8; 8] = source.array()?.ok_or_else(cut_short)?;
            let offset = number(&fields[..4], true);
            // Programs that write to a pipe leave 0, or nearly the largest size.
            let bytes = size
                .checked_sub(SOUND_HEADER_BYTES + offset)
                .filter(|_| size < 0x7f00_0000);
            sound = Some((source.position() + offset, bytes));
        } else if size
            > if name == b"COMM" {
                MAX_COMMON_BYTES
            } else {
                i32::MAX as u64
            }
        {
            return Err(Error::OverLimit(format!(
                "the AIFF header claims an absurd size: {size} bytes for its \"{}\" chunk",
                name.escape_ascii()
            )));
        } else if name == b"COMM" {
            let body = source
                .peek(size as usize)?
                .get(..size as usize)
                .ok_or_else(cut_short)?;
            layout = Some(read_common(body, is_aifc)?);
            source.consume(size as usize);
        }
        if let Some((start, declared_bytes)) = sound
            && let Some(layout) = layout.take()
        {
            source.go_to(start)?;
            return Ok(Layout {
                declared_bytes,
                ..layout
            });
        }
        source.go_to(end)?;
    }
}

fn read_common(body: &[u8], is_aifc: bool) -> Result<Layout, Error> {
    let too_short = || Error::malformed("the AIFF header's common chunk is too short");
    let fields = body.get(..18).ok_or_else(too_short)?;
    let (channels, bits) = (
        number(&fields[..2], true) as usize,
        number(&fields[6..8], true),
    );
    limits::check_channels(channels)?;
    let codec = if is_aifc {
        body.get(18..22).ok_or_else(too_short)?
    } else {
        b"NONE"
    };
    let codec = codec.to_ascii_lowercase();
    let coding = match (&codec[..], bits.div_ceil(8)) {
        (b"none" | b"twos" | b"sowt", 1) => Coding::Pcm(Sample::I8),
        (b"none" | b"twos" | b"sowt", 2) => Coding::Pcm(Sample::I16),
        (b"none" | b"twos" | b"sowt", 3) | (b"in24", _) => Coding::Pcm(Sample::I24),
        (b"none" | b"twos" | b"sowt", 4) | (b"in32", _) => Coding::Pcm(Sample::I32),
        (b"none" | b"twos" | b"sowt", _) => {
            return Err(Error::Malformed(format!(
                "the AIFF header claims {bits} bits a sample"
            )));
        }
        (b"raw ", _) => Coding::Pcm(Sample::U8),
        (b"fl32", _) => Coding::Pcm(Sample::F32),
        (b"fl64", _) => Coding::Pcm(Sample::F64),
        (b"alaw", _) => Coding::Pcm(Sample::ALaw),
        (b"ulaw", _) => Coding::Pcm(Sample::MuLaw),
        (b"ima4", _) => Coding::Adpcm {
            codec: CODEC_ID_ADPCM_IMA_QT,
            name: "IMA ADPCM",
            block_bytes: 34 * channels,
            block_samples: 64,
        },
        _ => {
            return Err(Error::UnsupportedCodec(format!(
                "\"{}\" in an AIFF file",
                codec.escape_ascii()
            )));
        }
    };
    Ok(Layout {
        container: "AIFF",
        coding,
        big_endian: codec != b"sowt",
        channels,
        rate_hz: extended_float(&fields[8..]).round() as u32,
        declared_bytes: None,
    })
}

/// An 80-bit float, taken as positive: a 15-bit exponent, then 64 bits with the point after the first.
fn extended_float(bytes: &[u8]) -> f64 {
    const EXPONENT_BIAS: i32 = 16_383;
    let exponent = (number(&bytes[..2], true) & 0x7fff) as i32 - EXPONENT_BIAS;
    number(&bytes[2..], true) as f64 * 2f64.powi(exponent - 63)
}
