//! The samples of a WAV or AIFF file, or of a raw stream: blocks of fixed size, one after another.

use std::io::{self, BufRead};

use symphonia::core::audio::Channels;
use symphonia::core::codecs::audio::{AudioCodecId, AudioCodecParameters, AudioDecoder};
use symphonia::core::packet::PacketRef;
use symphonia::core::units::{Duration, Timestamp};

use super::pcm::Sample;
use super::{AudioInfo, BLOCK_SAMPLES, Block, Container, Damage};
use crate::{Error, Source};

#[derive(Clone, Copy)]
pub(super) enum Coding {
    Pcm(Sample),
    Adpcm {
        codec: AudioCodecId,
        name: &'static str,
        block_bytes: usize,
        block_samples: usize,
    },
}

pub(super) struct Layout {
    pub container: &'static str,
    pub coding: Coding,
    pub big_endian: bool,
    pub channels: usize,
    pub rate_hz: u32,
    /// What the header says. `None` means up to the end of the input.
    pub declared_bytes: Option<u64>,
}

impl Layout {
    /// The bytes of the smallest piece that can be read alone, and its samples in each channel.
    fn unit(&self) -> (usize, usize) {
        match self.coding {
            Coding::Pcm(sample) => (sample.bytes() * self.channels, 1),
            Coding::Adpcm {
                block_bytes,
                block_samples,
                ..
            } => (block_bytes, block_samples),
        }
    }
}

pub(super) struct Uncompressed {
    source: Source,
    layout: Layout,
    adpcm: Option<Box<dyn AudioDecoder>>,
    /// Bytes up to where the header says that the audio ends.
    left: Option<u64>,
    /// Whether the declared length is to be believed even if more follows, as in an archive.
    pub is_exact: bool,
}

impl Uncompressed {
    pub fn open(source: Source, layout: Layout) -> Result<(Self, AudioInfo), Error> {
        let (name, adpcm) = match layout.coding {
            Coding::Pcm(sample) => (sample.name(), None),
            Coding::Adpcm {
                codec,
                name,
                block_samples,
                ..
            } => {
                let mut parameters = AudioCodecParameters::new();
                parameters
                    .for_codec(codec)
                    .with_sample_rate(layout.rate_hz)
                    .with_channels(Channels::Discrete(layout.channels as u16))
                    .with_max_frames_per_packet(block_samples as u64)
                    .with_frames_per_block(block_samples as u64);
                let decoder = symphonia::default::get_codecs()
                    .make_audio_decoder(&parameters, &Default::default())
                    .map_err(|_| {
                        Error::UnsupportedCodec(format!("{name} in {} channels", layout.channels))
                    })?;
                (name.to_string(), Some(decoder))
            }
        };
        let (unit_bytes, unit_samples) = layout.unit();
        let bytes = source
            .remaining()
            .map(|present| match layout.declared_bytes {
                // More than an eighth of the file after the audio is audio too, not tags.
                Some(declared) if declared > present - present / 8 => declared.min(present),
                _ => present,
            });
        let samples = bytes.map(|bytes| (bytes / unit_bytes as u64) as f64 * unit_samples as f64);
        let info = AudioInfo {
            rate_hz: layout.rate_hz,
            channels: layout.channels,
            duration_s: samples.map(|samples| samples / f64::from(layout.rate_hz)),
            encoding: format!("{}, {name}", layout.container),
        };
        let left = layout.declared_bytes;
        Ok((
            Self {
                source,
                layout,
                adpcm,
                left,
                is_exact: false,
            },
            info,
        ))
    }

    /// At the end of the declared audio: whether more follows, because the header is out of date.
    fn audio_follows(&mut self, damage: &mut Vec<Damage>) -> io::Result<bool> {
        /// A padding byte, and the longest chunk header.
        const LOOK_AHEAD_BYTES: usize = 32;
        let present = self.source.remaining();
        let left = self.left.unwrap_or(0) as usize;
        let next = self
            .source
            .peek(left + LOOK_AHEAD_BYTES)?
            .get(left..)
            .unwrap_or_default();
        if next.len() < LOOK_AHEAD_BYTES {
            return Ok(false);
        }
        if next.starts_with(b"RIFF") {
            damage.push(Damage::Ended("a second WAV file is joined on here".into()));
            return Ok(false);
        }
        if (0..2).any(|padding| starts_with_tag(&next[padding..], present, &self.layout)) {
            return Ok(false);
        }
        damage.push(Damage::Note(
            "the header is unfinished, as when a recorder stops suddenly; \
             the audio is read to the end of the file"
                .into(),
        ));
        Ok(true)
    }

    fn read_block(&mut self, block: &mut Block, damage: &mut Vec<Damage>) -> io::Result<bool> {
        let (unit_bytes, unit_samples) = self.layout.unit();
        if self.left.is_some_and(|left| left < unit_bytes as u64) {
            if self.is_exact || !self.audio_follows(damage)? {
                return Ok(false);
            }
            self.left = None;
        }
        let arrived = self.source.peek(unit_bytes)?;
        let usable = self.left.unwrap_or(u64::MAX).min(arrived.len() as u64) as usize;
        let most_units = if self.adpcm.is_some() {
            1
        } else {
            BLOCK_SAMPLES
        };
        let bytes = &arrived[..(usable / unit_bytes).min(most_units) * unit_bytes];
        if bytes.is_empty() {
            if let Some(left) = self.left {
                let missing = left - usable as u64;
                damage.push(Damage::Ended(format!(
                    "the file is cut short by {missing} bytes"
                )));
            }
            return Ok(false);
        }
        block.planes.resize_with(self.layout.channels, Vec::new);
        if let Coding::Pcm(sample) = self.layout.coding {
            sample.convert(bytes, self.layout.big_endian, &mut block.planes);
        } else if let Some(decoder) = &mut self.adpcm {
            let length = Duration::new(unit_samples as u64);
            match decoder.decode_ref(&PacketRef::new(0, Timestamp::ZERO, length, bytes)) {
                Ok(audio) => audio.copy_to_vecs_planar(&mut block.planes),
                Err(_) => {
                    block.planes.fill(vec![0.0; unit_samples]);
                    damage.push(Damage::Skipped);
                }
            }
        }
        let count = bytes.len();
        self.source.consume(count);
        self.left = self.left.map(|left| left - count as u64);
        Ok(true)
    }
}

/// Whether `bytes` start as a chunk or tag does. Audio rarely spells four letters and then a size
/// that fits in the file.
fn starts_with_tag(bytes: &[u8], present: Option<u64>, layout: &Layout) -> bool {
    /// In a pipe, where the length is unknown: tags are small, even with cover art.
    const MAX_TAG_BYTES: u64 = 16 << 20;
    const KNOWN: [&[u8]; 5] = [b"LIST", b"list", b"ID3", b"TAG", b"APETAGEX"];
    let [a, b, c, d, e, f, g, h, ..] = *bytes else {
        return false;
    };
    let size = if layout.big_endian {
        u32::from_be_bytes
    } else {
        u32::from_le_bytes
    };
    let is_name = [a, b, c, d]
        .iter()
        .all(|byte| byte.is_ascii_alphanumeric() || b" _".contains(byte));
    KNOWN.iter().any(|name| bytes.starts_with(name))
        || (is_name && u64::from(size([e, f, g, h])) <= present.unwrap_or(MAX_TAG_BYTES))
}

impl Container for Uncompressed {
    fn read(&mut self, block: &mut Block, damage: &mut Vec<Damage>) -> bool {
        self.read_block(block, damage).unwrap_or_else(|error| {
            damage.push(Damage::Ended(format!("reading failed ({error})")));
            false
        })
    }

    fn skip(&mut self, samples: u64) -> u64 {
        let (unit_bytes, unit_samples) = self.layout.unit();
        let (unit_bytes, unit_samples) = (unit_bytes as u64, unit_samples as u64);
        let units = (samples / unit_samples).min(self.left.unwrap_or(u64::MAX) / unit_bytes);
        // After a failure here the next read fails too, and reports it.
        let skipped = self.source.skip(units * unit_bytes).unwrap_or(0);
        self.left = self.left.map(|left| left - skipped);
        skipped / unit_bytes * unit_samples
    }
}
