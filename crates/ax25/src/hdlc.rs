//! HDLC framing: flags around a frame, and a zero stuffed after every five ones within it.

use alloc::vec::Vec;

use crate::{MAX_FRAME_LEN, MIN_FRAME_LEN, fcs};

/// The byte that opens and closes a frame.
pub const FLAG: u8 = 0x7E;
const ONES_BEFORE_STUFFING: u8 = 5;
const ONES_IN_FLAG: u8 = 6;
/// A flag's first zero and five of its ones pass for data before it can be recognised.
const FLAG_BITS_TAKEN_AS_DATA: usize = 6;

/// Why a bit is on air.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitRole {
    /// Part of a flag.
    Flag,
    /// This bit of the frame and its FCS: bit `n % 8` of byte `n / 8`, low bit first.
    Data(usize),
    /// A zero that follows five ones, so that data cannot look like a flag.
    Stuffed,
}

/// A bit on air, before NRZI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bit {
    /// One or zero.
    pub value: bool,
    /// Where it came from.
    pub role: BitRole,
}

/// The bits of `bytes` in the order in which they are sent: low bit first.
pub fn bits_of(bytes: &[u8]) -> impl Iterator<Item = bool> + '_ {
    bytes
        .iter()
        .flat_map(|byte| (0..8).map(move |place| byte >> place & 1 == 1))
}

/// The bits on air for a frame: flags, then the frame and its FCS with stuffing, then flags.
pub fn encode(frame: &[u8], flags_before: usize, flags_after: usize) -> Vec<Bit> {
    let flags = |count| {
        let values = (0..count).flat_map(|_| bits_of(&[FLAG]));
        values.map(|value| Bit {
            value,
            role: BitRole::Flag,
        })
    };
    let fcs = fcs::compute(frame).to_le_bytes();
    let mut bits: Vec<Bit> = flags(flags_before).collect();
    let mut ones = 0;
    for (index, value) in bits_of(frame).chain(bits_of(&fcs)).enumerate() {
        bits.push(Bit {
            value,
            role: BitRole::Data(index),
        });
        ones = if value { ones + 1 } else { 0 };
        if ones == ONES_BEFORE_STUFFING {
            bits.push(Bit {
                value: false,
                role: BitRole::Stuffed,
            });
            ones = 0;
        }
    }
    bits.extend(flags(flags_after));
    bits
}

/// What a [`Deframer`] made of one bit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Ignored: no flag has opened a frame, or this is a sixth one, which cannot be data.
    Skipped,
    /// Kept as data. The first six bits of a flag are too, and are taken back when it ends.
    Kept,
    /// Dropped as a stuffed zero.
    Unstuffed,
    /// A seventh one in a row: the open frame is abandoned.
    Aborted,
    /// The open frame outgrew [`MAX_FRAME_LEN`] and is abandoned.
    Overflowed,
    /// The last bit of a flag with nothing before it.
    Flag,
    /// The last bit of a flag that closes this frame, whose FCS was right and is removed.
    Frame(Vec<u8>),
    /// The last bit of a flag that closes something else. See [`Deframer::bytes`].
    Rejected(Rejection),
}

/// Why the bits between two flags are no frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rejection {
    /// This many bits are left over after the last whole byte.
    NotWholeBytes(u8),
    /// There are too few bytes for a header and an FCS.
    TooShort,
    /// The FCS that came is not the FCS of the bytes that came.
    BadFcs {
        /// The last two bytes.
        received: u16,
        /// The FCS of the bytes before them.
        computed: u16,
    },
}

impl Step {
    /// The frame that this bit completed, if it did.
    pub fn into_frame(self) -> Option<Vec<u8>> {
        match self {
            Self::Frame(frame) => Some(frame),
            _ => None,
        }
    }
}

/// Finds frames in a stream of bits, in bounded memory.
#[derive(Clone, Debug, Default)]
pub struct Deframer {
    bytes: Vec<u8>,
    partial_byte: u8,
    bit_count: usize,
    ones: u8,
    open: bool,
}

impl Deframer {
    /// A deframer that waits for a flag.
    pub fn new() -> Self {
        Self::default()
    }

    /// Takes the next bit.
    #[inline]
    pub fn push(&mut self, bit: bool) -> Step {
        let ones_before = self.ones;
        self.ones = if bit {
            ones_before.saturating_add(1)
        } else {
            0
        };
        match (ones_before, bit) {
            (ONES_IN_FLAG, false) => self.close(),
            _ if !self.open => Step::Skipped,
            (ONES_IN_FLAG, true) => self.abandon(Step::Aborted),
            (ONES_BEFORE_STUFFING, true) => Step::Skipped,
            (ONES_BEFORE_STUFFING, false) => Step::Unstuffed,
            _ => self.keep(bit),
        }
    }

    /// The whole bytes gathered since the opening flag, FCS included. After a closing flag they
    /// stay until the next data bit.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    #[inline]
    fn keep(&mut self, bit: bool) -> Step {
        if self.bit_count == 0 {
            self.bytes.clear();
        }
        self.partial_byte = self.partial_byte >> 1 | u8::from(bit) << 7;
        self.bit_count += 1;
        if self.bit_count.is_multiple_of(8) {
            if self.bytes.len() == MAX_FRAME_LEN + fcs::LEN {
                return self.abandon(Step::Overflowed);
            }
            self.bytes.push(self.partial_byte);
        }
        Step::Kept
    }

    fn abandon(&mut self, why: Step) -> Step {
        self.open = false;
        self.bit_count = 0;
        why
    }

    fn close(&mut self) -> Step {
        let data_bits = self.bit_count.saturating_sub(FLAG_BITS_TAKEN_AS_DATA);
        self.open = true;
        self.bit_count = 0;
        self.bytes.truncate(data_bits / 8);
        if data_bits == 0 {
            return Step::Flag;
        }
        if !data_bits.is_multiple_of(8) {
            return Step::Rejected(Rejection::NotWholeBytes((data_bits % 8) as u8));
        }
        match self.bytes.split_last_chunk::<{ fcs::LEN }>() {
            Some((frame, sent)) if frame.len() >= MIN_FRAME_LEN => {
                let (received, computed) = (u16::from_le_bytes(*sent), fcs::compute(frame));
                if received == computed {
                    Step::Frame(frame.to_vec())
                } else {
                    Step::Rejected(Rejection::BadFcs { received, computed })
                }
            }
            _ => Step::Rejected(Rejection::TooShort),
        }
    }
}
