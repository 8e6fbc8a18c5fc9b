//! The header of a WAV file, in its RIFF, RIFX, RF64 and Wave64 forms.
//!
//! General readers trust the sizes in the header. A recorder that crashed or wrote to a pipe has
//! left them wrong, and that recording is the one that cannot be made again.

use std::io::BufRead;

use symphonia::core::codecs::audio::well_known::{CODEC_ID_ADPCM_IMA_WAV, CODEC_ID_ADPCM_MS};

use super::pcm::Sample;
use super::uncompressed::{Coding, Layout};
use crate::{Error, Source, limits};

/// A format chunk has 40 bytes, or some more for ADPCM's coefficients.
const MAX_FORMAT_BYTES: u64 = 4096;
/// An SDR program's `auxi` chunk has 164 bytes, or a few thousand as XML.
const MAX_AUXI_BYTES: u64 = 1 << 16;
/// No disk holds 256 TB of audio.
const MAX_DATA_BYTES: u64 = 1 << 48;

pub(super) enum Contents {
    Samples(Layout),
    Mpeg,
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    LittleEndian,
    BigEndian,
    Wave64,
}

impl Form {
    fn number(self, bytes: &[u8]) -> u64 {
        crate::serial::number(bytes, self == Self::BigEndian)
    }

    /// The next chunk's name and the size of its body.
    fn chunk(self, source: &mut Source) -> Result<([u8; 4], u64), Error> {
        let name = take(source)?;
        if self == Self::Wave64 {
            let rest: [u8; 20] = take(source)?;
            return Ok((name, self.number(&rest[12..]).saturating_sub(24)));
        }
        Ok((name, self.number(&take::<4>(source)?)))
    }

    fn skip_padding(self, source: &mut Source, size: u64) -> Result<(), Error> {
        let padding = match self {
            Self::Wave64 => size.wrapping_neg() % 8,
            // Some writers leave out the byte that should follow a chunk of odd size.
            _ if source.peek(1)?.first().is_some_and(u8::is_ascii_alphabetic) => 0,
            _ => size % 2,
        };
        source.skip(padding)?;
        Ok(())
    }
}

fn cut_short() -> Error {
    Error::malformed("the WAV header is cut short: the file ends before any audio")
}

fn take<const N: usize>(source: &mut Source) -> Result<[u8; N], Error> {
    source.array()?.ok_or_else(cut_short)
}

/// Leaves `source` at the first sample, and puts the body of any `auxi` chunk in `auxi`.
pub(super) fn read_header(source: &mut Source, auxi: &mut Vec<u8>) -> Result<Contents, Error> {
    let form = read_form(source)?;
    let (mut contents, mut long_size) = (None, None);
    loop {
        let (name, size) = form.chunk(source)?;
        let absurd = || {
            let name = name.escape_ascii();
            Error::OverLimit(format!(
                "the WAV header claims an absurd size: {size} bytes for its \"{name}\" chunk"
            ))
        };
        match &name {
            b"data" => {
                let mut contents = contents.ok_or_else(|| {
                    Error::malformed("the WAV header has no format chunk before its audio")
                })?;
                if let Contents::Samples(layout) = &mut contents {
                    layout.declared_bytes = data_size(size, long_size)?;
                }
                return Ok(contents);
            }
            b"fmt " | b"ds64" if size > MAX_FORMAT_BYTES => return Err(absurd()),
            b"fmt " | b"ds64" => {
                let size = size as usize;
                let body = source.peek(size)?.get(..size).ok_or_else(cut_short)?;
                if &name == b"ds64" {
                    long_size = body.get(8..16).map(|bytes| form.number(bytes));
                } else {
                    contents = Some(read_format(body, form)?);
                }
                source.consume(size);
            }
            b"auxi" if size <= MAX_AUXI_BYTES => {
                let size = size as usize;
                *auxi = source.peek(size)?.get(..size).ok_or_else(cut_short)?.into();
                source.consume(size);
            }
            _ if size > i32::MAX as u64 => return Err(absurd()),
            _ if source.skip(size)? < size => return Err(cut_short()),
            _ => {}
        }
        form.skip_padding(source, size)?;
    }
}

fn read_form(source: &mut Source) -> Result<Form, Error> {
    let start: [u8; 12] = take(source)?;
    match (&start[..4], &start[8..]) {
        (b"riff", _) => take::<28>(source).map(|_| Form::Wave64),
        (b"RIFX", b"WAVE") => Ok(Form::BigEndian),
        (_, b"WAVE") => Ok(Form::LittleEndian),
        (_, other) => Err(Error::NotRecognised(format!(
            "the file is RIFF of type \"{}\", not WAV audio",
            other.escape_ascii()
        ))),
    }
}

/// `None` for the placeholders of programs that write to a pipe.
fn data_size(size: u64, long_size: Option<u64>) -> Result<Option<u64>, Error> {
    const UNSET: u64 = u32::MAX as u64;
    match (size, long_size) {
        // ffmpeg, then sox and arecord.
        (UNSET, None) | (0x7fff_0000..=0x8000_0000, None) => Ok(None),
        (UNSET, Some(size)) | (size, _) => match size {
            ..=MAX_DATA_BYTES => Ok(Some(size)),
            0x7fff_ffff_ffff_0000.. => Ok(None),
            _ => Err(Error::OverLimit(format!(
                "the WAV header claims an absurd size: {size} bytes of audio"
            ))),
        },
    }
}

fn read_format(body: &[u8], form: Form) -> Result<Contents, Error> {
    const EXTENSIBLE: u64 = 0xfffe;
    let field = |start: usize, length: usize| match body.get(start..start + length) {
        Some(bytes) => Ok(form.number(bytes)),
        None => Err(Error::malformed(
            "the WAV header's format chunk is too short",
        )),
    };
    let tag = match field(0, 2)? {
        EXTENSIBLE => field(24, 2)?,
        tag => tag,
    };
    let (channels, rate_hz) = (field(2, 2)? as usize, field(4, 4)? as u32);
    let (block_bytes, bits) = (field(12, 2)? as usize, field(14, 2)? as usize);
    limits::check_channels(channels)?;
    // 24-bit samples sometimes sit in 4 bytes. Otherwise the block size is the less reliable.
    let padded = bits == 24 && block_bytes == 4 * channels;
    let adpcm = |codec, name, header_bytes, header_samples| {
        let coded_bytes = (block_bytes / channels).saturating_sub(header_bytes);
        let block_samples = coded_bytes * 2 + header_samples;
        Coding::Adpcm {
            codec,
            name,
            block_bytes,
            block_samples,
        }
    };
    let coding = match (tag, if padded { 4 } else { bits.div_ceil(8) }) {
        (0x01, 1) => Coding::Pcm(Sample::U8),
        (0x01, 2) => Coding::Pcm(Sample::I16),
        (0x01, 3) => Coding::Pcm(Sample::I24),
        (0x01, 4) => Coding::Pcm(Sample::I32),
        (0x01, 8) => Coding::Pcm(Sample::I64),
        (0x03, 4) => Coding::Pcm(Sample::F32),
        (0x03, 8) => Coding::Pcm(Sample::F64),
        (0x01 | 0x03, _) => {
            return Err(Error::Malformed(format!(
                "the WAV header claims {bits} bits a sample"
            )));
        }
        (0x06, _) => Coding::Pcm(Sample::ALaw),
        (0x07, _) => Coding::Pcm(Sample::MuLaw),
        (0x02 | 0x11, _) if block_bytes < 8 * channels => {
            return Err(Error::Malformed(format!(
                "the WAV header claims ADPCM blocks of only {block_bytes} bytes"
            )));
        }
        (0x02, _) if bits == 4 => adpcm(CODEC_ID_ADPCM_MS, "Microsoft ADPCM", 7, 2),
        (0x11, _) if bits == 4 && block_bytes % (4 * channels) == 0 => {
            adpcm(CODEC_ID_ADPCM_IMA_WAV, "IMA ADPCM", 4, 1)
        }
        (0x55, _) => return Ok(Contents::Mpeg),
        _ => {
            return Err(Error::UnsupportedCodec(format!(
                "{} in a WAV file",
                codec_name(tag)
            )));
        }
    };
    Ok(Contents::Samples(Layout {
        container: "WAV",
        coding,
        big_endian: form == Form::BigEndian,
        channels,
        rate_hz,
        declared_bytes: None,
    }))
}

fn codec_name(tag: u64) -> String {
    match tag {
        0x02 | 0x11 | 0x20 => "an uncommon kind of ADPCM".into(),
        0x22 => "TrueSpeech".into(),
        0x31 => "GSM 6.10".into(),
        0x45 | 0x64 => "G.726".into(),
        0x50 => "MP2".into(),
        0x65 | 0x28f => "G.722".into(),
        0xff => "AAC".into(),
        0x160..=0x163 => "Windows Media Audio".into(),
        0x2000 => "AC-3".into(),
        _ => format!("codec {tag:#06x}"),
    }
}
