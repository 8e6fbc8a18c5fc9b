//! FLAC and Ogg files that were joined, as by `cat` or a recorder's restart, read part by part.

use std::io::{self, BufRead, Read};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::Source;

/// Enough bytes to know the start of a part.
const MARK_BYTES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Flac,
    Ogg,
}

/// Reads up to the end of the present part. Clones share their place.
#[derive(Clone)]
pub(super) struct Parts(Arc<Mutex<Place>>);

struct Place {
    source: Source,
    kind: Kind,
    /// Whether the part's opening has passed. An Ogg part opens with a page for each stream.
    is_open: bool,
}

impl Parts {
    pub fn new(source: Source, kind: Kind) -> Self {
        Self(Arc::new(Mutex::new(Place {
            source,
            kind,
            is_open: false,
        })))
    }

    fn place(&self) -> MutexGuard<'_, Place> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Moves to the start of the next part, and says whether there is one.
    pub fn next_part(&mut self) -> io::Result<bool> {
        io::copy(self, &mut io::sink())?;
        let mut place = self.place();
        place.is_open = false;
        Ok(!place.source.peek(1)?.is_empty())
    }
}

impl Read for Parts {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        let Place {
            source,
            kind,
            is_open,
        } = &mut *self.place();
        let first_letter = if *kind == Kind::Flac { b'f' } else { b'O' };
        let may_be_mark = source.peek(1)?.first() == Some(&first_letter);
        let arrived = source.peek(if may_be_mark { MARK_BYTES } else { 1 })?;
        let most = arrived.len().min(into.len());
        let mut letters = (0..most).filter(|at| arrived[*at] == first_letter);
        let end = letters.find(|&at| match (*kind, &arrived[at..]) {
            (_, rest) if rest.len() < MARK_BYTES => at > 0,
            // The signature, and the header of the STREAMINFO block.
            (Kind::Flac, [b'f', b'L', b'a', b'C', 0 | 0x80, 0, 0, 34, ..]) => {
                std::mem::replace(is_open, true)
            }
            // A page that begins a stream, and any other page.
            (Kind::Ogg, [b'O', b'g', b'g', b'S', 0, 2 | 6, 0, 0, ..]) => *is_open,
            (Kind::Ogg, [b'O', b'g', b'g', b'S', 0, ..]) => {
                *is_open = true;
                false
            }
            _ => false,
        });
        let count = end.unwrap_or(most);
        into[..count].copy_from_slice(&arrived[..count]);
        source.consume(count);
        Ok(count)
    }
}
