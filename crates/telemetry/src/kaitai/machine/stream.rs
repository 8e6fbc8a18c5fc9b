//! Bytes being read: the packet, a part of it, or what a `process` made of a part.

use std::ops::Range;
use std::sync::Arc;

use super::{Outcome, fault};
use crate::ByteOrder;
use crate::kaitai::spec::{Span, Terminator};
use crate::wording::count;

/// The widest bit field that is an integer. With a byte to spare, it fits 128 bits.
pub(super) const MAX_INTEGER_BITS: u32 = 120;

#[derive(Clone)]
pub(super) struct Stream {
    buffer: Arc<[u8]>,
    /// Its part of `buffer`.
    window: Range<usize>,
    /// The bytes of the packet that all of `buffer` stands for.
    origin: Range<usize>,
    pub cursor: Cursor,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    /// The next whole byte, counted within the window.
    pub position: usize,
    /// What bit fields have left of the byte before.
    spare: u8,
    spare_bits: u32,
}

impl Stream {
    pub fn whole(packet: &[u8]) -> Self {
        Self::over(packet.into(), 0..packet.len())
    }

    fn over(buffer: Arc<[u8]>, origin: Range<usize>) -> Self {
        Self {
            window: 0..buffer.len(),
            buffer,
            origin,
            cursor: Cursor::default(),
        }
    }

    /// Other bytes that stand for this stream's.
    pub fn replaced(&self, bytes: Vec<u8>) -> Self {
        let span = self.span(0..self.len() * 8, false);
        Self::over(bytes.into(), span.start as usize / 8..span.end as usize / 8)
    }

    /// A stream of some of this one's bytes.
    pub fn part(&self, bytes: Range<usize>) -> Self {
        Self {
            window: self.window.start + bytes.start..self.window.start + bytes.end,
            cursor: Cursor::default(),
            ..self.clone()
        }
    }

    pub fn bytes(&self) -> &[u8] {
        &self.buffer[self.window.clone()]
    }

    pub fn len(&self) -> usize {
        self.window.len()
    }

    pub fn left(&self) -> usize {
        self.len().saturating_sub(self.cursor.position)
    }

    pub fn is_at_end(&self) -> bool {
        self.left() == 0 && self.cursor.spare_bits == 0
    }

    pub fn bit_position(&self) -> usize {
        self.cursor.position.min(self.len()) * 8 - self.cursor.spare_bits as usize
    }

    pub fn seek(&mut self, position: usize) {
        self.cursor = Cursor {
            position,
            ..Cursor::default()
        };
    }

    /// Where some of its bits are in the packet. If a `process` changed the length, that is
    /// worked out in proportion, to whole bytes.
    pub fn span(&self, bits: Range<usize>, low_first: bool) -> Span {
        let offset = self.window.start * 8;
        let (mut start, mut end) = (
            (offset + bits.start) as u64,
            (offset + bits.end.max(bits.start)) as u64,
        );
        let (own, original) = (self.buffer.len().max(1) as u64, self.origin.len() as u64);
        if own != original {
            (start, end) = (
                start / 8 * original / own * 8,
                (end.div_ceil(8) * original).div_ceil(own) * 8,
            );
        }
        let base = self.origin.start as u64 * 8;
        Span {
            start: (base + start) as u32,
            end: (base + end) as u32,
            low_first,
        }
    }

    /// Steps over whole bytes, and over any bits left before them.
    pub fn take(&mut self, length: usize) -> Outcome<Range<usize>> {
        let start = self.cursor.position.min(self.len());
        if length > self.left() {
            return fault(format!(
                "it needs {}, and the data ends after {}",
                count(length, "byte"),
                self.left()
            ));
        }
        self.seek(self.cursor.position + length);
        Ok(start..start + length)
    }

    /// Steps over the bytes up to a terminator.
    pub fn take_until(&mut self, terminator: &Terminator) -> Outcome<Range<usize>> {
        let rest = &self.bytes()[self.len() - self.left()..];
        let Some(length) = terminator.find(rest) else {
            return match terminator.is_required {
                true => fault("the data ends before its terminator"),
                false => self.take(self.left()),
            };
        };
        let (bytes, mark) = (self.take(length)?, terminator.mark.len());
        self.take(if terminator.consume { mark } else { 0 })?;
        Ok(bytes.start..bytes.end + if terminator.include { mark } else { 0 })
    }

    /// Reads a bit field of up to [`MAX_INTEGER_BITS`].
    pub fn bits(&mut self, width: u32, order: ByteOrder) -> Outcome<i128> {
        let Cursor {
            spare, spare_bits, ..
        } = self.cursor;
        let bytes = self.take(width.saturating_sub(spare_bits).div_ceil(8) as usize)?;
        let (mut pool, mut held) = (u128::from(spare), spare_bits);
        for byte in &self.bytes()[bytes] {
            pool = match order {
                ByteOrder::Big => pool << 8 | u128::from(*byte),
                ByteOrder::Little => pool | u128::from(*byte) << held,
            };
            held += 8;
        }
        let left = held - width;
        let (value, spare) = match order {
            ByteOrder::Big => (pool >> left, pool & ((1 << left) - 1)),
            ByteOrder::Little => (pool & ((1 << width) - 1), pool >> width),
        };
        (self.cursor.spare, self.cursor.spare_bits) = (spare as u8, left);
        Ok(value as i128)
    }
}

impl Terminator {
    /// A mark of several bytes, as in UTF-16, counts only at a multiple of its length.
    pub(super) fn find(&self, bytes: &[u8]) -> Option<usize> {
        let mut units = bytes.chunks_exact(self.mark.len());
        Some(units.position(|unit| unit == self.mark)? * self.mark.len())
    }
}
