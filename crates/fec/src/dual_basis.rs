//! Berlekamp's dual basis, in which CCSDS 131.0-B (annex F) writes its Reed-Solomon symbols.

/// A byte of the dual basis as an element of the field.
pub fn to_conventional(byte: u8) -> u8 {
    linear(byte, [0xCC, 0xAC, 0x79, 0xF0, 0xFD, 0x2E, 0x42, 0xC5])
}

/// An element of the field as a byte of the dual basis.
pub fn from_conventional(byte: u8) -> u8 {
    linear(byte, [0x7B, 0xAF, 0x99, 0xFA, 0x86, 0xEC, 0xEF, 0x8D])
}

fn linear(byte: u8, images: [u8; 8]) -> u8 {
    (0..8).fold(0, |sum, bit| sum ^ ((byte >> bit & 1) * images[bit]))
}
