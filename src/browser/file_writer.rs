//! Writes a file of any size in bounded memory.

use std::io::{self, Write};

use js_sys::{Array, Uint8Array};
use web_sys::Blob;

use super::{blob, download_blob, error_text, read_part};

const PART_BYTES: usize = 1 << 20;

/// Hands what is written to the browser a part at a time. The browser keeps large blobs on disk.
#[derive(Default)]
pub struct FileWriter {
    parts: Array,
    pending: Vec<u8>,
}

impl Write for FileWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.pending.extend_from_slice(bytes);
        if self.pending.len() >= PART_BYTES {
            self.flush()?;
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if !self.pending.is_empty() {
            let part = blob(&Array::of1(&Uint8Array::from(&self.pending[..])), "")
                .map_err(|error| io::Error::other(error_text(&error)))?;
            self.parts.push(&part);
            self.pending.clear();
        }
        Ok(())
    }
}

impl FileWriter {
    /// Whether nothing has been written.
    pub fn is_empty(&self) -> bool {
        self.parts.length() == 0 && self.pending.is_empty()
    }

    /// Adds a blob without reading it.
    pub fn append(&mut self, part: &Blob) -> io::Result<()> {
        self.flush()?;
        self.parts.push(part);
        Ok(())
    }

    /// Offers the file to save.
    pub async fn download(mut self, name: &str, mime: &str) -> io::Result<()> {
        self.flush()?;
        let file = blob(&self.parts, mime).map_err(|error| io::Error::other(error_text(&error)))?;
        // A browser that had no room for a part says so only when the blob is read.
        read_part(&file, 0, 1).await.map_err(|reason| {
            let megabytes = file.size() / 1e6;
            io::Error::other(format!(
                "the browser could not hold a file of {megabytes:.0} MB: {reason}"
            ))
        })?;
        download_blob(name, &file);
        Ok(())
    }
}
