//! A source as Symphonia takes it, with the allowances that an MP4 needs.

use std::io::{self, Read, Seek, SeekFrom};

use symphonia::core::io::{MediaSource, MediaSourceStream, ReadOnlySource};

use super::joined::Parts;
use super::mp4;
use crate::serial::number;
use crate::{Error, Source};

/// An MP4 has its index at the end, so one that comes through a pipe is held in memory.
const MAX_PIPED_MP4_BYTES: u64 = 32 << 20;

/// An input that has been made ready for Symphonia.
pub(super) struct Prepared {
    pub stream: MediaSourceStream<'static>,
    /// Samples that come before the recording's first.
    pub priming: u64,
}

pub(super) fn prepare(mut source: Source, is_mp4: bool) -> Result<Prepared, Error> {
    if is_mp4 && source.length().is_none() {
        source = hold_in_memory(source)?;
    }
    source.start_here();
    let outline = is_mp4.then(|| mp4::outline(&mut source)).transpose()?;
    let length = outline.map(|outline| outline.length).or(source.length());
    Ok(Prepared {
        stream: MediaSourceStream::new(Box::new(Media { source, length }), Default::default()),
        priming: outline.unwrap_or_default().priming,
    })
}

/// The present one of several parts, which is read as a pipe is.
pub(super) fn part(parts: &Parts) -> MediaSourceStream<'static> {
    MediaSourceStream::new(
        Box::new(ReadOnlySource::new(parts.clone())),
        Default::default(),
    )
}

/// The length of an Ogg file's stream in samples, which is the position on its last page.
pub(super) fn ogg_samples(source: &mut Source) -> io::Result<Option<u64>> {
    const MAX_PAGE_BYTES: u64 = 65_307;
    const SERIAL: std::ops::Range<usize> = 14..18;
    let (Some(length), Some(first)) = (
        source.length(),
        source.peek(18)?.first_chunk::<18>().copied(),
    ) else {
        return Ok(None);
    };
    source.go_to(length.saturating_sub(MAX_PAGE_BYTES))?;
    let mut headers = source.peek(MAX_PAGE_BYTES as usize)?.windows(first.len());
    let last = headers.rfind(|header| header.starts_with(b"OggS\0"));
    let position = last
        .filter(|last| last[SERIAL] == first[SERIAL])
        .map(|last| number(&last[6..14], false));
    source.go_to(0)?;
    Ok(position.filter(|samples| (1..1 << 48).contains(samples)))
}

struct Media {
    source: Source,
    /// The length that Symphonia is told. It refuses a whole MP4 that is shorter than it should be.
    length: Option<u64>,
}

impl Read for Media {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.source.read(into)
    }
}

impl Seek for Media {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match (to, self.length) {
            (SeekFrom::End(step), Some(length)) => self
                .source
                .seek(SeekFrom::Start(length.saturating_add_signed(step))),
            _ => self.source.seek(to),
        }
    }
}

impl MediaSource for Media {
    fn is_seekable(&self) -> bool {
        self.length.is_some()
    }

    fn byte_len(&self) -> Option<u64> {
        self.length
    }
}

fn hold_in_memory(source: Source) -> Result<Source, Error> {
    let mut bytes = Vec::new();
    source
        .take(MAX_PIPED_MP4_BYTES + 1)
        .read_to_end(&mut bytes)?;
    if bytes.len() as u64 > MAX_PIPED_MP4_BYTES {
        return Err(Error::OverLimit(format!(
            "an MP4 file over {} MB cannot be read from a pipe; give its name instead",
            MAX_PIPED_MP4_BYTES >> 20
        )));
    }
    Ok(Source::bytes(bytes))
}
