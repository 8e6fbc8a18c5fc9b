//! The bytes of an input, with look-ahead, whether it is a file or a pipe.

use std::io::{self, BufRead, Cursor, Read, Seek, SeekFrom};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

/// Large enough that reads cost little, small enough to stay in the processor's cache.
const BUFFER_BYTES: usize = 128 * 1024;

trait ReadSeek: Read + Seek + Send + Sync {}
impl<T: Read + Seek + Send + Sync> ReadSeek for T {}

enum Reader {
    Seekable(Box<dyn ReadSeek>),
    Stream(Box<dyn Read + Send + Sync>),
}

/// An input of unknown kind: a file, a pipe or bytes in memory.
pub struct Source {
    reader: Reader,
    buffer: Box<[u8]>,
    /// The part of `buffer` that has not been consumed.
    unread: std::ops::Range<usize>,
    /// Where position 0 lies in the reader.
    origin: u64,
    progress: Progress,
}

/// How far a [`Source`] has been read. It stays valid after the source is handed to a reader.
#[derive(Clone)]
pub(crate) struct Progress {
    position: Arc<AtomicU64>,
    length: Option<u64>,
}

impl Progress {
    pub fn fraction(&self) -> Option<f64> {
        let position = self.position.load(Ordering::Relaxed) as f64;
        Some((position / self.length?.max(1) as f64).min(1.0))
    }
}

impl Source {
    /// A file, from its present position. If it cannot seek after all, it is read as a stream.
    pub fn seekable(mut reader: impl Read + Seek + Send + Sync + 'static) -> Self {
        let mut measure = || -> io::Result<(u64, u64)> {
            let origin = reader.stream_position()?;
            let end = reader.seek(SeekFrom::End(0))?;
            reader.seek(SeekFrom::Start(origin))?;
            Ok((origin, end.saturating_sub(origin)))
        };
        match measure() {
            Ok((origin, length)) => {
                Self::new(Reader::Seekable(Box::new(reader)), origin, Some(length))
            }
            Err(_) => Self::stream(reader),
        }
    }

    /// A pipe. What arrives is passed on at once, without waiting for a buffer to fill.
    pub fn stream(reader: impl Read + Send + Sync + 'static) -> Self {
        Self::new(Reader::Stream(Box::new(reader)), 0, None)
    }

    /// Bytes in memory.
    pub fn bytes(bytes: impl Into<Vec<u8>>) -> Self {
        Self::seekable(Cursor::new(bytes.into()))
    }

    fn new(reader: Reader, origin: u64, length: Option<u64>) -> Self {
        Self {
            reader,
            buffer: vec![0; BUFFER_BYTES].into(),
            unread: 0..0,
            origin,
            progress: Progress {
                position: Arc::default(),
                length,
            },
        }
    }

    pub(crate) fn progress(&self) -> Progress {
        self.progress.clone()
    }

    pub(crate) fn length(&self) -> Option<u64> {
        self.progress.length
    }

    pub(crate) fn position(&self) -> u64 {
        self.progress.position.load(Ordering::Relaxed)
    }

    fn set_position(&self, position: u64) {
        self.progress.position.store(position, Ordering::Relaxed);
    }

    pub(crate) fn remaining(&self) -> Option<u64> {
        Some(self.length()?.saturating_sub(self.position()))
    }

    /// Makes the present position the start, for a reader that must not see what came before.
    pub(crate) fn start_here(&mut self) {
        self.origin += self.position();
        self.progress.length = self.remaining();
        self.set_position(0);
    }

    /// What can be read without waiting.
    pub(crate) fn arrived(&self) -> &[u8] {
        &self.buffer[self.unread.clone()]
    }

    /// All that has arrived, after waiting for at least `wanted` bytes or for the end.
    pub(crate) fn peek(&mut self, wanted: usize) -> io::Result<&[u8]> {
        while self.unread.len() < wanted.min(BUFFER_BYTES) {
            self.buffer.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
            let space = &mut self.buffer[self.unread.end..];
            let outcome = match &mut self.reader {
                Reader::Seekable(reader) => reader.read(space),
                Reader::Stream(reader) => reader.read(space),
            };
            match outcome {
                Ok(0) => break,
                Ok(count) => self.unread.end += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(&self.buffer[self.unread.clone()])
    }

    /// The next `N` bytes, or `None` if the input ends first.
    pub(crate) fn array<const N: usize>(&mut self) -> io::Result<Option<[u8; N]>> {
        let bytes = self.peek(N)?.first_chunk().copied();
        if bytes.is_some() {
            self.consume(N);
        }
        Ok(bytes)
    }

    /// Moves to `position`, or to the end if that comes first. A stream cannot go back.
    pub(crate) fn go_to(&mut self, position: u64) -> io::Result<()> {
        match position.checked_sub(self.position()) {
            Some(ahead) => self.skip(ahead).map(drop),
            None => self.seek(SeekFrom::Start(position)).map(drop),
        }
    }

    /// Passes over up to `count` bytes, and says how many there were.
    pub(crate) fn skip(&mut self, count: u64) -> io::Result<u64> {
        match self.remaining() {
            Some(remaining) if count > self.unread.len() as u64 => {
                let count = count.min(remaining);
                self.seek(SeekFrom::Start(self.position() + count))?;
                Ok(count)
            }
            _ => io::copy(&mut self.by_ref().take(count), &mut io::sink()),
        }
    }
}

impl BufRead for Source {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.peek(1)
    }

    fn consume(&mut self, count: usize) {
        let count = count.min(self.unread.len());
        self.unread.start += count;
        self.set_position(self.position().saturating_add(count as u64));
    }
}

impl Read for Source {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(into)?;
        self.consume(count);
        Ok(count)
    }
}

impl Seek for Source {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let target = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::Current(step) => self.position().checked_add_signed(step),
            SeekFrom::End(step) => self.length().and_then(|end| end.checked_add_signed(step)),
        };
        let (Reader::Seekable(reader), Some(target)) = (&mut self.reader, target) else {
            return Err(io::ErrorKind::NotSeekable.into());
        };
        reader.seek(SeekFrom::Start(self.origin.saturating_add(target)))?;
        self.unread = 0..0;
        self.set_position(target);
        Ok(target)
    }
}
