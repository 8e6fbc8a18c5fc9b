//! A source as Symphonia takes it, with the allowances that an MP4 needs.

use std::io::{self, Read, Seek, SeekFrom};

use symphonia::core::io::{MediaSource, MediaSourceStream};

use crate::{Error, Source};

/// An MP4 has its index at the end, so one that comes through a pipe is held in memory.
const MAX_PIPED_MP4_BYTES: u64 = 32 << 20;

pub(super) fn stream(
    mut source: Source,
    is_mp4: bool,
) -> Result<MediaSourceStream<'static>, Error> {
    if is_mp4 && source.length().is_none() {
        source = hold_in_memory(source)?;
    }
    source.start_here();
    let length = if is_mp4 {
        Some(claimed_mp4_length(&mut source)?)
    } else {
        source.length()
    };
    Ok(MediaSourceStream::new(
        Box::new(Media { source, length }),
        Default::default(),
    ))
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

/// Where the file would end, if it is cut within its audio.
fn claimed_mp4_length(source: &mut Source) -> io::Result<u64> {
    /// The audio is among the first few of a file's parts.
    const PARTS_LOOKED_AT: usize = 8;
    let mut length = source.length().unwrap_or(0);
    for _ in 0..PARTS_LOOKED_AT {
        let start = source.position();
        let Some(header) = source.array::<8>()? else {
            break;
        };
        let end = start + crate::serial::number(&header[..4], true);
        if header.ends_with(b"mdat") {
            length = length.max(end);
            break;
        }
        source.go_to(end)?;
    }
    source.go_to(0)?;
    Ok(length)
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
