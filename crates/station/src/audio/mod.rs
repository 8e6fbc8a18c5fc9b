//! Audio files of any supported kind, read a block at a time.

mod aiff;
mod compressed;
mod joined;
mod media;
mod mixer;
mod mp4;
mod pcm;
mod riff;
mod uncompressed;

use std::sync::OnceLock;

use serde::{Deserialize, Serialize};

use crate::sniff::{Kind, sniff};
use crate::{Error, Source, limits};
use compressed::Compressed;
pub use mixer::Mixer;
pub(crate) use pcm::Sample as Pcm;
use uncompressed::{Coding, Layout, Uncompressed};

/// Samples in each channel of a block: 0.17 s at 48 kHz, and 32 KB, which stays in cache.
const BLOCK_SAMPLES: usize = 8192;
/// Audio may outlast its stated length by an encoder's padding, which is less than this.
const OVERRUN_S: f64 = 1.0;

/// What an audio file holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct AudioInfo {
    /// Samples a second.
    pub rate_hz: u32,
    /// The number of channels.
    pub channels: usize,
    /// The length, where it is known before the end is reached.
    pub duration_s: Option<f64>,
    /// The container and codec, such as "WAV, 16-bit PCM".
    pub encoding: String,
}

/// How samples with no header of their own are stored.
#[derive(Clone, Copy)]
pub(crate) struct Headerless {
    pub container: &'static str,
    pub pcm: Pcm,
    pub big_endian: bool,
    pub channels: usize,
    pub rate_hz: u32,
    /// `None` means up to the end of the input.
    pub bytes: Option<u64>,
}

/// A stretch of audio.
#[derive(Default)]
pub(crate) struct Block {
    /// The samples of each channel.
    pub planes: Vec<Vec<f32>>,
    /// Samples that damage took from before this block.
    pub lost: u64,
}

impl Block {
    pub fn len(&self) -> usize {
        self.planes.first().map_or(0, Vec::len)
    }
}

/// What a container's reader found wrong. The reader of the whole file adds the place.
enum Damage {
    /// Part of the audio is unreadable, and more follows.
    Skipped,
    /// Nothing can be read from here on, for this reason.
    Ended(String),
    /// Something to know that costs no audio.
    Note(String),
}

trait Container: Send + Sync {
    /// Fills `block`, or returns false at the end.
    fn read(&mut self, block: &mut Block, damage: &mut Vec<Damage>) -> bool;

    /// Passes quickly over at most `samples`, and says over how many.
    fn skip(&mut self, samples: u64) -> u64;
}

/// Reads the samples of an audio file, in bounded memory.
pub struct AudioReader {
    container: Box<dyn Container>,
    info: AudioInfo,
    block: Block,
    /// `block` as one channel, made when first asked for.
    mix: OnceLock<Vec<f32>>,
    /// Samples up to the end of `block`.
    position: u64,
    /// The first sample that `next_mono` may return.
    wanted: u64,
    pub(crate) warnings: Vec<String>,
    damaged_places: u32,
    ended: bool,
    /// Whether `block` was read ahead, and `advance` has yet to give it.
    is_held: bool,
    /// The body of a WAV file's `auxi` chunk, or nothing.
    pub(crate) auxi: Vec<u8>,
}

impl AudioReader {
    /// Opens WAV, RF64, Wave64, FLAC, Ogg Vorbis, MP3, M4A or AIFF, told apart by content.
    pub fn open(mut source: Source) -> Result<Self, Error> {
        let kind = sniff(&mut source)?;
        let reader = Self::open_kind(source, kind)?;
        limits::check_rate(reader.info.rate_hz)?;
        Ok(reader)
    }

    /// The caller checks the sample rate, since IQ has other limits than audio.
    pub(crate) fn open_kind(mut source: Source, kind: Kind) -> Result<Self, Error> {
        let mut auxi = Vec::new();
        match kind {
            Kind::Wav => match riff::read_header(&mut source, &mut auxi)? {
                riff::Contents::Samples(layout) => Ok(Self {
                    auxi,
                    ..Self::new(Uncompressed::open(source, layout)?)?
                }),
                riff::Contents::Mpeg => Self::new(Compressed::open(source, Some("MP3"))?),
            },
            Kind::Aiff => {
                let layout = aiff::read_header(&mut source)?;
                Self::new(Uncompressed::open(source, layout)?)
            }
            Kind::Compressed(name) => Self::new(Compressed::open(source, Some(name))?),
            Kind::Unknown => Self::new(Compressed::open(source, None)?),
            Kind::Text | Kind::Backup | Kind::Kiss | Kind::Pcap | Kind::Packet => {
                Err(Error::NotRecognised("the file is not audio".into()))
            }
        }
    }

    /// Opens headerless mono samples, signed 16-bit little-endian, as `rtl_fm` writes them.
    pub fn raw(source: Source, rate_hz: u32) -> Result<Self, Error> {
        limits::check_rate(rate_hz)?;
        let stored = Headerless {
            container: "raw",
            pcm: Pcm::I16,
            big_endian: false,
            channels: 1,
            rate_hz,
            bytes: None,
        };
        Self::headerless(source, stored)
    }

    pub(crate) fn headerless(source: Source, stored: Headerless) -> Result<Self, Error> {
        limits::check_channels(stored.channels)?;
        let layout = Layout {
            container: stored.container,
            coding: Coding::Pcm(stored.pcm),
            big_endian: stored.big_endian,
            channels: stored.channels,
            rate_hz: stored.rate_hz,
            declared_bytes: stored.bytes,
        };
        let (mut container, info) = Uncompressed::open(source, layout)?;
        container.is_exact = true;
        Self::new((container, info))
    }

    fn new((container, info): (impl Container + 'static, AudioInfo)) -> Result<Self, Error> {
        limits::check_channels(info.channels)?;
        Ok(Self {
            container: Box::new(container),
            info,
            block: Block::default(),
            mix: OnceLock::new(),
            position: 0,
            wanted: 0,
            warnings: Vec::new(),
            damaged_places: 0,
            ended: false,
            is_held: false,
            auxi: Vec::new(),
        })
    }

    /// What the file holds.
    pub fn info(&self) -> &AudioInfo {
        &self.info
    }

    /// Where the next samples start.
    pub fn position_s(&self) -> f64 {
        self.position.max(self.wanted) as f64 / f64::from(self.info.rate_hz)
    }

    /// The next samples, with all channels mixed so that opposite phases do not cancel.
    /// `None` at the end, or where damage makes the rest unreadable.
    pub fn next_mono(&mut self) -> Option<&[f32]> {
        let unwanted = self.advance_to_wanted()?;
        Some(&self.mono()[unwanted..])
    }

    /// Reads the next block that has wanted samples, and says how many others come first in it.
    pub(crate) fn advance_to_wanted(&mut self) -> Option<usize> {
        self.advance()?;
        while self.position <= self.wanted {
            self.advance()?;
        }
        let start = self.position - self.block.len() as u64;
        Some(self.wanted.saturating_sub(start) as usize)
    }

    /// Moves forward to `offset_s`. A place that has been passed is not returned to.
    pub fn seek(&mut self, offset_s: f64) {
        self.wanted = (offset_s * f64::from(self.info.rate_hz)).round() as u64;
        self.is_held &= self.wanted < self.position;
        self.position += self
            .container
            .skip(self.wanted.saturating_sub(self.position));
    }

    /// What was found wrong with the file since the last call.
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.warnings)
    }

    pub(crate) fn stop(&mut self) {
        self.ended = true;
    }

    /// The block that [`advance`](Self::advance) will give next.
    pub(crate) fn peek(&mut self) -> Option<&Block> {
        self.is_held = self.advance().is_some();
        self.is_held.then_some(&self.block)
    }

    /// The last block.
    pub(crate) fn block(&self) -> &Block {
        &self.block
    }

    /// Reads the next block.
    pub(crate) fn advance(&mut self) -> Option<&Block> {
        if std::mem::take(&mut self.is_held) {
            return Some(&self.block);
        }
        let mut damage = Vec::new();
        self.block.lost = 0;
        self.mix.take();
        self.ended = self.ended || !self.container.read(&mut self.block, &mut damage);
        damage.into_iter().for_each(|damage| self.report(damage));
        if self.ended {
            self.block.planes.clear();
            return None;
        }
        self.position += self.block.lost + self.block.len() as u64;
        // The header of joined files gives the length of the first.
        let position_s = self.position as f64 / f64::from(self.info.rate_hz);
        self.info
            .duration_s
            .take_if(|duration_s| position_s > *duration_s + OVERRUN_S);
        Some(&self.block)
    }

    /// The last block as one channel.
    pub(crate) fn mono(&self) -> &[f32] {
        match self.block.planes.as_slice() {
            [only] => only,
            [] => &[],
            planes => self.mix.get_or_init(|| Mixer::default().mix(planes)),
        }
    }

    fn report(&mut self, damage: Damage) {
        const MOST_PLACES_NAMED: u32 = 5;
        let at_s = self.position as f64 / f64::from(self.info.rate_hz);
        self.warnings.push(match damage {
            Damage::Skipped => {
                self.damaged_places += 1;
                match self.damaged_places {
                    ..MOST_PLACES_NAMED => {
                        format!("the audio is damaged at {at_s:.1} s; decoding goes on after it")
                    }
                    MOST_PLACES_NAMED => format!(
                        "the audio is damaged at {at_s:.1} s; further damage is skipped silently"
                    ),
                    _ => return,
                }
            }
            Damage::Ended(reason) => format!("{reason}; the first {at_s:.1} s were read"),
            Damage::Note(note) => note,
        });
    }
}

/// The mono samples of an audio file from `start_s` to `end_s`, and their rate in Hz.
pub fn read_clip(source: Source, start_s: f64, end_s: f64) -> Result<(Vec<f32>, u32), Error> {
    let mut reader = AudioReader::open(source)?;
    let rate_hz = reader.info().rate_hz;
    let length = ((end_s - start_s.max(0.0)) * f64::from(rate_hz)).round() as usize;
    let mut clip = Vec::new();
    reader.seek(start_s);
    while clip.len() < length
        && let Some(samples) = reader.next_mono()
    {
        clip.extend_from_slice(samples);
    }
    clip.truncate(length);
    Ok((clip, rate_hz))
}
