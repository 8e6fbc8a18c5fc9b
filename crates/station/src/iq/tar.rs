//! As much of the tar format (POSIX ustar and pax, and GNU's long names) as a SigMF archive needs.

use std::io::Read;

use crate::serial::number;
use crate::{Error, Source};

const BLOCK_BYTES: usize = 512;
const MAX_EXTENSION_BYTES: u64 = 1 << 16;

pub(super) struct Entry {
    pub name: String,
    /// Where its contents start in the archive.
    pub start: u64,
    pub bytes: u64,
}

impl Entry {
    /// Where the next entry's header starts.
    pub fn end(&self) -> u64 {
        let padded = self.bytes.checked_next_multiple_of(BLOCK_BYTES as u64);
        self.start.saturating_add(padded.unwrap_or(u64::MAX))
    }

    pub fn read(&self, source: &mut Source, max_bytes: u64) -> Result<Vec<u8>, Error> {
        if self.bytes > max_bytes {
            let problem = format!("the archive's {:?} is too long to be real", self.name);
            return Err(Error::OverLimit(problem));
        }
        let mut contents = Vec::new();
        source.take(self.bytes).read_to_end(&mut contents)?;
        Ok(contents)
    }
}

pub(super) fn is_tar(head: &[u8]) -> bool {
    head.get(257..262) == Some(b"ustar")
}

/// Leaves `source` at the contents of the next entry. `None` at the end.
pub(super) fn next(source: &mut Source) -> Result<Option<Entry>, Error> {
    let (mut long_name, mut long_size) = (None, None);
    while let Some(header) = source.array::<BLOCK_BYTES>()?.filter(|block| is_tar(block)) {
        let entry = Entry {
            name: text(&header[..100]),
            start: source.position(),
            bytes: size(&header[124..136])?,
        };
        match header[156] {
            b'L' => long_name = Some(text(&entry.read(source, MAX_EXTENSION_BYTES)?)),
            // Lines such as `30 path=pass/pass.sigmf-data`.
            b'x' => {
                let lines = text(&entry.read(source, MAX_EXTENSION_BYTES)?);
                let value = |key| Some(lines.split_once(key)?.1.lines().next()?.to_owned());
                long_name = value(" path=");
                long_size = value(" size=").and_then(|size| size.parse().ok());
            }
            _ => {
                return Ok(Some(Entry {
                    name: long_name.unwrap_or(entry.name),
                    bytes: long_size.unwrap_or(entry.bytes),
                    ..entry
                }));
            }
        }
        source.go_to(entry.end())?;
    }
    Ok(None)
}

fn text(field: &[u8]) -> String {
    String::from_utf8_lossy(field.split(|byte| *byte == 0).next().unwrap_or_default()).into()
}

/// Octal, or binary after a marker for 8 GB and more.
fn size(field: &[u8]) -> Result<u64, Error> {
    match field[0] {
        0x80 => Ok(number(&field[4..], true)),
        _ => u64::from_str_radix(text(field).trim(), 8)
            .map_err(|_| Error::malformed("the archive is damaged: an entry has no size")),
    }
}
