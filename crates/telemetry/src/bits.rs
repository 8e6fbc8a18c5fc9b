//! Integers at any bit position, in binary or spelt as hex digits.
//!
//! A position counts bits of the payload. A hex digit fills eight of them and carries four, so in hex
//! each bit of a value advances the position by two.

use std::ops::Range;

/// The order of the bytes of an integer or a float.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ByteOrder {
    /// The least significant byte comes first.
    Little,
    /// The most significant byte comes first.
    Big,
}

/// The end of each byte from which bit fields are taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum BitOrder {
    /// The first field of a byte holds its bit 7.
    #[default]
    MsbFirst,
    /// The first field of a byte holds its bit 0.
    LsbFirst,
}

/// How an integer's bits are laid on the payload.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Packing {
    pub hex: bool,
    /// The characters for 0 to 15.
    pub hex_digits: [u8; 16],
    /// `None` where the user's choice decides.
    pub byte_order: Option<ByteOrder>,
    pub bit_order: BitOrder,
}

impl Packing {
    pub const BINARY: Self = Self {
        hex: false,
        hex_digits: *b"0123456789ABCDEF",
        byte_order: None,
        bit_order: BitOrder::MsbFirst,
    };

    fn hex_digit(self, byte: u8) -> Option<u8> {
        let digit = self
            .hex_digits
            .iter()
            .position(|digit| digit.eq_ignore_ascii_case(&byte));
        digit.map(|digit| digit as u8)
    }

    /// Bytes as they stand in the payload.
    pub fn spell(self, bytes: &[u8]) -> Vec<u8> {
        let pair =
            |byte: &u8| [byte >> 4, byte & 15].map(|digit| self.hex_digits[usize::from(digit)]);
        if self.hex {
            bytes.iter().flat_map(pair).collect()
        } else {
            bytes.to_vec()
        }
    }

    /// The bytes that a stretch of the payload stands for.
    pub fn unspell(self, text: &[u8]) -> Option<Vec<u8>> {
        let byte =
            |pair: &[u8]| Some(self.hex_digit(pair[0])? << 4 | self.hex_digit(*pair.get(1)?)?);
        if self.hex {
            text.chunks(2).map(byte).collect()
        } else {
            Some(text.to_vec())
        }
    }

    /// This packing, in the user's byte order unless it has its own.
    pub fn or(self, chosen: ByteOrder) -> Self {
        Self {
            byte_order: self.byte_order.or(Some(chosen)),
            ..self
        }
    }

    /// Positions taken by one bit of a value.
    pub fn stride(self) -> usize {
        if self.hex { 2 } else { 1 }
    }

    /// The payload byte that holds the bit at `position`, and its shift in that byte or hex digit.
    fn locate(self, position: usize) -> (usize, usize) {
        let (byte, within) = (position / 8, position % 8);
        match (self.hex, self.bit_order) {
            (false, BitOrder::MsbFirst) => (byte, 7 - within),
            (false, BitOrder::LsbFirst) => (byte, within),
            (true, BitOrder::MsbFirst) => (byte, 3 - within / 2),
            (true, BitOrder::LsbFirst) => (byte, within / 2),
        }
    }

    /// Each bit of a `width`-bit integer at `start`: its payload byte, its shift there, and its weight.
    ///
    /// `pair_base` is a byte at which a pair of hex digits begins: the low digit is a pair's second.
    fn places(
        self,
        start: usize,
        width: u32,
        pair_base: usize,
    ) -> impl Iterator<Item = (usize, usize, u32)> {
        let low_first = self.bit_order == BitOrder::LsbFirst;
        let swapped = width.is_multiple_of(8)
            && self
                .byte_order
                .is_some_and(|order| (order == ByteOrder::Little) != low_first);
        (0..width).map(move |index| {
            let (mut byte, shift) = self.locate(start + index as usize * self.stride());
            if self.hex && low_first {
                byte = pair_base + (byte.saturating_sub(pair_base) ^ 1);
            }
            let weight = if low_first { index } else { width - 1 - index };
            let weight = if swapped {
                width - 8 - weight / 8 * 8 + weight % 8
            } else {
                weight
            };
            (byte, shift, weight)
        })
    }

    /// Reads an integer, or gives the index of a byte that is missing or is no hex digit.
    pub fn read(
        self,
        data: &[u8],
        start: usize,
        width: u32,
        pair_base: usize,
    ) -> Result<u128, usize> {
        self.places(start, width, pair_base)
            .try_fold(0, |integer, (index, shift, weight)| {
                let byte = *data.get(index).ok_or(index)?;
                let bits = if self.hex {
                    self.hex_digit(byte).ok_or(index)?
                } else {
                    byte
                };
                Ok(integer | u128::from(bits >> shift & 1) << weight)
            })
    }

    /// Writes an integer over whatever was there, growing `data` to hold it.
    pub fn write(
        self,
        data: &mut Vec<u8>,
        start: usize,
        width: u32,
        pair_base: usize,
        integer: u128,
    ) {
        for (index, shift, weight) in self.places(start, width, pair_base) {
            if data.len() <= index {
                data.resize(index + 1, if self.hex { self.hex_digits[0] } else { 0 });
            }
            let old = if self.hex {
                self.hex_digit(data[index]).unwrap_or(0)
            } else {
                data[index]
            };
            let new = old & !(1 << shift) | ((integer >> weight & 1) as u8) << shift;
            data[index] = if self.hex {
                self.hex_digits[usize::from(new)]
            } else {
                new
            };
        }
    }

    /// The payload bits to show for such an integer: in hex, the whole of each digit that it touches.
    pub fn shown(self, start: usize, width: u32, pair_base: usize) -> Range<usize> {
        if !self.hex {
            return start..start + width as usize;
        }
        let bytes = || self.places(start, width, pair_base).map(|place| place.0);
        bytes().min().unwrap_or(0) * 8..bytes().max().map_or(0, |last| last + 1) * 8
    }
}

/// Where the current run of hex digits began, which decides how its digits pair up into bytes.
#[derive(Clone, Copy, Default)]
pub(crate) struct HexRun {
    base: usize,
    end: usize,
}

impl HexRun {
    /// Notes an integer at `bits`, and gives the byte at which its run began.
    pub fn extend(&mut self, bits: Range<usize>) -> usize {
        if bits.start != self.end {
            self.base = bits.start / 8;
        }
        self.end = bits.end;
        self.base
    }
}
