//! What the real deframer makes of the bits on air, with each of its decisions kept.

use std::ops::Range;

use beaconscope_ax25::hdlc::{Deframer, Rejection, Step};

use crate::Span;

const FLAG_BITS: usize = 8;
/// The deframer keeps this many bits of a flag before it sees that they are one.
const FLAG_BITS_KEPT: usize = 6;

/// What the receiver took a bit on air for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Flag,
    /// The data bit with this index.
    Data(usize),
    Stuffed,
    /// The sixth or seventh one in a row.
    Abort,
    Ignored,
}

/// How a run of data bits ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Frame,
    Rejected(Rejection),
    Aborted,
    Unclosed,
}

impl End {
    /// Whether the receiver took the last two bytes for an FCS.
    pub(crate) fn has_fcs(self) -> bool {
        matches!(self, Self::Frame | Self::Rejected(Rejection::BadFcs { .. }))
    }
}

/// The data after one flag. An undamaged transmission has one piece: the frame.
#[derive(Clone, Debug)]
pub(crate) struct Piece {
    pub(crate) span: Span,
    pub(crate) data: Range<usize>,
    pub(crate) bytes: Range<usize>,
    pub(crate) end: End,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    pub(crate) roles: Vec<Role>,
    /// Where on air each data bit is.
    pub(crate) data: Vec<usize>,
    pub(crate) bytes: Vec<u8>,
    /// The first data bit of each byte.
    pub(crate) byte_starts: Vec<usize>,
    pub(crate) flags: Vec<Span>,
    pub(crate) pieces: Vec<Piece>,
}

impl Reading {
    pub(crate) fn of(bits: &[bool]) -> Self {
        let mut reading = Self {
            roles: vec![Role::Ignored; bits.len()],
            ..Self::default()
        };
        let mut deframer = Deframer::new();
        let mut kept = Vec::new();
        for (at, &bit) in bits.iter().enumerate() {
            match deframer.push(bit) {
                Step::Skipped => {}
                Step::Kept => kept.push(at),
                Step::Unstuffed => reading.roles[at] = Role::Stuffed,
                Step::Aborted => {
                    reading.roles[at - 1..=at].fill(Role::Abort);
                    reading.add_piece(&mut kept, deframer.bytes(), End::Aborted);
                }
                Step::Overflowed => reading.add_piece(&mut kept, deframer.bytes(), End::Unclosed),
                closing @ (Step::Flag | Step::Frame(_) | Step::Rejected(_)) => {
                    let end = match closing {
                        Step::Rejected(why) => End::Rejected(why),
                        _ => End::Frame,
                    };
                    kept.truncate(kept.len().saturating_sub(FLAG_BITS_KEPT));
                    reading.add_piece(&mut kept, deframer.bytes(), end);
                    reading.add_flag(at + 1);
                }
            }
        }
        reading.add_piece(&mut kept, deframer.bytes(), End::Unclosed);
        reading
    }

    fn add_flag(&mut self, end: usize) {
        // Two flags may share a zero.
        let earliest = self.flags.last().map_or(0, |flag| flag.end);
        let span = end.saturating_sub(FLAG_BITS).max(earliest)..end;
        self.roles[span.clone()].fill(Role::Flag);
        self.flags.push(span);
    }

    fn add_piece(&mut self, kept: &mut Vec<usize>, bytes: &[u8], end: End) {
        let (Some(&first), Some(&last)) = (kept.first(), kept.last()) else {
            return;
        };
        let (first_bit, first_byte) = (self.data.len(), self.bytes.len());
        for (index, &byte) in bytes.iter().take(kept.len() / 8).enumerate() {
            self.bytes.push(byte);
            self.byte_starts.push(first_bit + 8 * index);
        }
        for at in kept.drain(..) {
            self.roles[at] = Role::Data(self.data.len());
            self.data.push(at);
        }
        self.pieces.push(Piece {
            span: first..last + 1,
            data: first_bit..self.data.len(),
            bytes: first_byte..self.bytes.len(),
            end,
        });
    }

    /// Where on air the bits of a byte are, low bit first.
    pub(crate) fn bits_of_byte(&self, byte: usize) -> &[usize] {
        &self.data[self.byte_starts[byte]..][..8]
    }

    /// From the first bit of these bytes to the last. There must be at least one.
    pub(crate) fn span_of_bytes(&self, bytes: Range<usize>) -> Span {
        self.bits_of_byte(bytes.start)[0]..self.bits_of_byte(bytes.end - 1)[7] + 1
    }

    /// The byte that a data bit belongs to and its place there, unless it is left over.
    pub(crate) fn byte_of_bit(&self, bit: usize) -> Option<(usize, usize)> {
        let after = self.byte_starts.partition_point(|&start| start <= bit);
        let byte = after.checked_sub(1)?;
        let place = bit - self.byte_starts[byte];
        (place < 8).then_some((byte, place))
    }
}
