//! A browser file as `Read + Seek`, fetched a slice at a time.

use std::io::{self, Read, Seek, SeekFrom};

use js_sys::Uint8Array;
use wasm_bindgen::JsValue;
use web_sys::{Blob, FileReaderSync};

use crate::browser::error_text;

/// Each fetch is a round trip to another process, so it had better be large.
const SLICE_BYTES: u64 = 1 << 20;

pub(super) struct BlobReader {
    blob: Blob,
    length: u64,
    position: u64,
    slice: Vec<u8>,
    slice_start: u64,
}

impl BlobReader {
    pub fn new(blob: Blob) -> Self {
        Self {
            length: blob.size() as u64,
            blob,
            position: 0,
            slice: Vec::new(),
            slice_start: 0,
        }
    }

    fn fetch(&mut self) -> Result<(), JsValue> {
        let end = self.length.min(self.position + SLICE_BYTES);
        let slice = self
            .blob
            .slice_with_f64_and_f64(self.position as f64, end as f64)?;
        let bytes = Uint8Array::new(&FileReaderSync::new()?.read_as_array_buffer(&slice)?.into());
        self.slice.resize(bytes.length() as usize, 0);
        bytes.copy_to(&mut self.slice);
        self.slice_start = self.position;
        Ok(())
    }
}

impl Read for BlobReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.position >= self.length {
            return Ok(0);
        }
        if !(self.slice_start..self.slice_start + self.slice.len() as u64).contains(&self.position)
        {
            self.fetch()
                .map_err(|error| io::Error::other(error_text(&error)))?;
        }
        let count = (&self.slice[(self.position - self.slice_start) as usize..]).read(buffer)?;
        self.position += count as u64;
        Ok(count)
    }
}

impl Seek for BlobReader {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let position = match to {
            SeekFrom::Start(position) => Some(position),
            SeekFrom::End(step) => self.length.checked_add_signed(step),
            SeekFrom::Current(step) => self.position.checked_add_signed(step),
        };
        self.position = position.ok_or(io::ErrorKind::InvalidInput)?;
        Ok(self.position)
    }
}
