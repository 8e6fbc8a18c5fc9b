//! A browser file as `Read + Seek`.
//!
//! Any place can be read at once with `FileReaderSync`, but Chromium does not free what that
//! returns until long after, so reading a whole file that way costs the file's size in memory.
//! A [`ReadAhead`] therefore streams what comes next through one reused buffer, between reads.

use std::collections::VecDeque;
use std::io::{self, Read, Seek, SeekFrom};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use js_sys::{Function, Uint8Array};
use wasm_bindgen::prelude::*;
use web_sys::{Blob, FileReaderSync};

use crate::browser::{call, error_text, object, property};

/// Each fetch is a round trip to another process, so it had better be large.
const SLICE_BYTES: u32 = 512 << 10;
/// More than one step of the decoder takes from any common file.
const AHEAD_BYTES: u64 = 4 << 20;

/// An unbroken part of the file, and the place that is being read.
#[derive(Default)]
struct Window {
    bytes: VecDeque<Vec<u8>>,
    start: u64,
    end: u64,
    position: u64,
}

impl Window {
    /// Lets go of what lies behind, or of everything if reading has moved elsewhere.
    fn catch_up(&mut self) {
        if !(self.start..self.end).contains(&self.position) {
            self.bytes.clear();
            (self.start, self.end) = (self.position, self.position);
        }
        while let Some(end) = self
            .bytes
            .front()
            .map(|first| self.start + first.len() as u64)
            && end <= self.position
        {
            self.bytes.pop_front();
            self.start = end;
        }
    }

    fn push(&mut self, bytes: Vec<u8>) {
        self.end += bytes.len() as u64;
        self.bytes.push_back(bytes);
    }
}

#[derive(Clone)]
pub(super) struct BlobReader {
    blob: Blob,
    length: u64,
    window: Arc<Mutex<Window>>,
}

impl BlobReader {
    pub fn new(blob: Blob) -> Self {
        Self {
            length: blob.size() as u64,
            blob,
            window: Arc::default(),
        }
    }

    fn window(&self) -> MutexGuard<'_, Window> {
        self.window.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn fetch(&self, start: u64) -> Result<Vec<u8>, JsValue> {
        let slice = self
            .blob
            .slice_with_f64_and_f64(start as f64, start as f64 + f64::from(SLICE_BYTES))?;
        Ok(Uint8Array::new(&FileReaderSync::new()?.read_as_array_buffer(&slice)?.into()).to_vec())
    }
}

impl Read for BlobReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut window = self.window();
        if window.position >= self.length {
            return Ok(0);
        }
        window.catch_up();
        if window.bytes.is_empty() {
            let bytes = self
                .fetch(window.position)
                .map_err(|error| io::Error::other(error_text(&error)))?;
            window.push(bytes);
        }
        let count = (&window.bytes[0][(window.position - window.start) as usize..]).read(buffer)?;
        window.position += count as u64;
        Ok(count)
    }
}

impl Seek for BlobReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let mut window = self.window();
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(step) => self.length.checked_add_signed(step),
            SeekFrom::Current(step) => window.position.checked_add_signed(step),
        };
        window.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(window.position)
    }
}

/// Keeps a [`BlobReader`] supplied.
pub(super) struct ReadAhead {
    reader: BlobReader,
    /// A stream's reader, and where in the file its next byte is.
    stream: Option<(JsValue, u64)>,
    buffer: JsValue,
    /// Set where the browser cannot stream into a buffer, or the file cannot be read.
    failed: bool,
}

impl ReadAhead {
    pub fn new(reader: &BlobReader) -> Self {
        let buffer = Uint8Array::new_with_length(SLICE_BYTES).buffer().into();
        Self {
            reader: reader.clone(),
            stream: None,
            buffer,
            failed: false,
        }
    }

    /// After a failure it does nothing, and the reader fetches for itself.
    pub async fn top_up(&mut self) {
        while let Some(start) = self.wanted().filter(|_| !self.failed) {
            match self.next(start).await {
                Ok(bytes) if !bytes.is_empty() => self.reader.window().push(bytes),
                _ => self.failed = true,
            }
        }
    }

    fn wanted(&self) -> Option<u64> {
        let mut window = self.reader.window();
        window.catch_up();
        (window.end < self.reader.length && window.end - window.position < AHEAD_BYTES)
            .then_some(window.end)
    }

    async fn next(&mut self, start: u64) -> Result<Vec<u8>, JsValue> {
        let stream = match self.stream.take() {
            Some((stream, position)) if position == start => stream,
            elsewhere => {
                if let Some((stream, _)) = elsewhere {
                    call(&stream, "cancel", &JsValue::UNDEFINED).await?;
                }
                self.open(start)?
            }
        };
        let read = call(&stream, "read", &Uint8Array::new(&self.buffer)).await?;
        let filled: Uint8Array = property(&read, "value").dyn_into()?;
        self.buffer = filled.buffer().into();
        self.stream = Some((stream, start + u64::from(filled.length())));
        Ok(filled.to_vec())
    }

    fn open(&self, start: u64) -> Result<JsValue, JsValue> {
        let method = |of: &JsValue, name| property(of, name).dyn_into::<Function>();
        let rest = self.reader.blob.slice_with_f64(start as f64)?;
        let stream = method(&rest, "stream")?.call0(&rest)?;
        method(&stream, "getReader")?.call1(&stream, &object(&[("mode", &"byob".into())]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_window_keeps_only_what_is_still_to_be_read() {
        let mut window = Window::default();
        [vec![0; 10], vec![1; 10], vec![2; 10]]
            .into_iter()
            .for_each(|bytes| window.push(bytes));
        window.position = 10;
        window.catch_up();
        assert_eq!((window.start, window.end, window.bytes[0][0]), (10, 30, 1));
        window.position = 9;
        window.catch_up();
        assert_eq!((window.start, window.end, window.bytes.len()), (9, 9, 0));
    }
}
