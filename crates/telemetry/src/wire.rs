//! How a value is spelt in the payload.

use crate::numeral::Numeral;
use crate::times::TimeFormat;

#[derive(Debug)]
pub(crate) enum Wire {
    Integer {
        bits: u32,
        coding: Coding,
    },
    Float {
        bits: u32,
    },
    Numeral(Numeral),
    Text {
        pad: u8,
        ascii: bool,
        max_bytes: Option<usize>,
    },
    Bytes {
        max_bytes: Option<usize>,
    },
    Time {
        format: Option<TimeFormat>,
    },
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Coding {
    Unsigned,
    Signed,
    Bcd,
}

impl Wire {
    /// The raw values that it can hold, in `width` characters if it is text.
    pub fn limits(&self, width: Option<usize>) -> (f64, f64) {
        match self {
            Self::Integer { bits, coding } => {
                let (min, max) = coding.limits(*bits);
                (min as f64, max as f64)
            }
            Self::Float { bits: 32 } => (f32::MIN.into(), f32::MAX.into()),
            Self::Numeral(numeral) => numeral.limits(width),
            _ => (f64::MIN, f64::MAX),
        }
    }

    /// The difference between neighbouring raw values, where there is one.
    pub fn step(&self) -> Option<f64> {
        match self {
            Self::Integer { .. } => Some(1.0),
            Self::Numeral(numeral) => numeral
                .decimals
                .map(|decimals| 1.0 / 10f64.powi(decimals as i32)),
            _ => None,
        }
    }

    pub fn is_numeric(&self) -> bool {
        matches!(
            self,
            Self::Integer { .. } | Self::Float { .. } | Self::Numeral(_)
        )
    }
}

impl Coding {
    pub fn limits(self, bits: u32) -> (i128, i128) {
        match self {
            Self::Unsigned => (0, (1 << bits) - 1),
            Self::Signed => (-(1 << (bits - 1)), (1 << (bits - 1)) - 1),
            Self::Bcd => (0, 10i128.pow(bits / 4) - 1),
        }
    }

    /// `None` for BCD with a digit above 9.
    pub fn decode(self, pattern: u128, bits: u32) -> Option<i128> {
        match self {
            Self::Unsigned => Some(pattern as i128),
            Self::Signed => Some((pattern << (128 - bits)) as i128 >> (128 - bits)),
            Self::Bcd => format!("{pattern:x}").parse().ok(),
        }
    }

    pub fn encode(self, integer: i128) -> u128 {
        match self {
            Self::Bcd => u128::from_str_radix(&integer.to_string(), 16).unwrap_or(0),
            _ => integer as u128,
        }
    }
}
