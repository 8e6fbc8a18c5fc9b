//! Bytes sent as text: Base64 (RFC 4648) and Ascii85 (as in PostScript, without its `<~ ~>`).

use std::fmt;
use std::ops::Range;

use base64::Engine;
use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &base64::alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Codec {
    Base64,
    Ascii85,
}

/// For each decoded byte, the characters that carry it.
pub(crate) struct Places(Vec<Range<usize>>);

impl Codec {
    pub fn encode(self, bytes: &[u8]) -> Vec<u8> {
        if self == Self::Base64 {
            return BASE64.encode(bytes).into_bytes();
        }
        let mut text = Vec::new();
        for group in bytes.chunks(4) {
            let mut word = [0; 4];
            word[..group.len()].copy_from_slice(group);
            match u32::from_be_bytes(word) {
                0 if group.len() == 4 => text.push(b'z'),
                word => {
                    let digit = |power| b'!' + (word / 85u32.pow(power) % 85) as u8;
                    text.extend((0..5).rev().map(digit).take(group.len() + 1));
                }
            }
        }
        text
    }

    /// White space is passed over.
    pub fn decode(self, text: &[u8]) -> Option<Vec<u8>> {
        let mut text = text.to_vec();
        text.retain(|byte| !byte.is_ascii_whitespace());
        if self == Self::Base64 {
            return BASE64.decode(text).ok();
        }
        let (mut bytes, mut rest) = (Vec::new(), &text[..]);
        while !rest.is_empty() {
            if let [b'z', after @ ..] = rest {
                bytes.extend([0; 4]);
                rest = after;
                continue;
            }
            let (group, after) = rest.split_at(rest.len().min(5));
            let mut padded = group.iter().copied().chain([b'u'; 4]).take(5);
            let word = padded.try_fold(0u32, |word, character| {
                let digit = character.checked_sub(b'!').filter(|digit| *digit < 85)?;
                word.checked_mul(85)?.checked_add(digit.into())
            })?;
            bytes.extend(&word.to_be_bytes()[..group.len() - 1]);
            rest = after;
        }
        Some(bytes)
    }

    pub fn places(self, text: &[u8]) -> Places {
        let is_data = |at: &usize| !text[*at].is_ascii_whitespace();
        let characters: Vec<_> = (0..text.len()).filter(is_data).collect();
        let (mut places, mut rest) = (Vec::new(), &characters[..]);
        while let Some(&first) = rest.first() {
            let width = match self {
                Self::Base64 => 4,
                Self::Ascii85 if text[first] == b'z' => 1,
                Self::Ascii85 => 5,
            };
            let (group, after) = rest.split_at(rest.len().min(width));
            match self {
                Self::Base64 => places.extend(group.windows(2).map(|pair| pair[0]..pair[1] + 1)),
                // Every character of a group bears on all four of its bytes.
                Self::Ascii85 => places.extend(vec![first..group[group.len() - 1] + 1; 4]),
            }
            rest = after;
        }
        Places(places)
    }
}

impl Places {
    pub fn of(&self, bytes: Range<usize>) -> Range<usize> {
        let end = self
            .0
            .iter()
            .take(bytes.end)
            .next_back()
            .map_or(0, |last| last.end);
        let first = self.0.get(bytes.start).filter(|_| !bytes.is_empty());
        first.map_or(end, |first| first.start)..end
    }
}

impl fmt::Display for Codec {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}
