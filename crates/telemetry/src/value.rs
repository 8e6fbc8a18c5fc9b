//! One value of a field.

use std::fmt;

use jiff::Timestamp;
use serde::{Serialize, Serializer};

/// A raw or calibrated value.
///
/// Where a value is given for encoding, [`Value::Text`] may spell any of the other kinds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Value {
    /// A whole number.
    Integer(i128),
    /// A number that may have a fraction.
    Float(f64),
    /// True or false.
    Bool(bool),
    /// Text, or the label of an enum.
    Text(String),
    /// Bytes with no further meaning; written as hex.
    Bytes(Vec<u8>),
    /// An instant; written as ISO 8601 in UTC.
    Time(Timestamp),
}

impl Value {
    /// The value as a number, if it is a number or a boolean.
    pub fn as_f64(&self) -> Option<f64> {
        match *self {
            Self::Integer(integer) => Some(integer as f64),
            Self::Float(float) => Some(float),
            Self::Bool(on) => Some(f64::from(on)),
            _ => None,
        }
    }

    /// The value as a whole number, if it is one.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_integer()?.try_into().ok()
    }

    /// The value as text, if it is text.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::Text(text) => Some(text),
            _ => None,
        }
    }

    pub(crate) fn as_integer(&self) -> Option<i128> {
        match *self {
            Self::Integer(integer) => Some(integer),
            Self::Float(float) if float.fract() == 0.0 && float.abs() < 1e30 => Some(float as i128),
            Self::Bool(on) => Some(i128::from(on)),
            _ => None,
        }
    }

    /// A whole number where `number` is one that a float holds exactly.
    pub(crate) fn from_number(number: f64) -> Self {
        if number.fract() == 0.0 && number.abs() < 9e15 {
            Self::Integer(number as i128)
        } else {
            Self::Float(number)
        }
    }

    /// Reads `12`, `-7.5`, `1e3`, `0x1F` or `0b101`.
    pub(crate) fn parse_number(text: &str) -> Option<Self> {
        let text = text.trim().replace('\u{2212}', "-").to_ascii_lowercase();
        for (prefix, radix) in [("0x", 16), ("0b", 2)] {
            if let Some(digits) = text.strip_prefix(prefix) {
                return u64::from_str_radix(digits, radix).ok().map(Self::from);
            }
        }
        let integer = text.parse().map(Self::Integer).ok();
        integer.or_else(|| text.parse().map(Self::Float).ok())
    }

    /// This value as an integer or a float, reading text if need be.
    pub(crate) fn to_number(&self) -> Option<Self> {
        match self {
            Self::Integer(_) | Self::Float(_) => Some(self.clone()),
            Self::Bool(on) => Some(Self::Integer(i128::from(*on))),
            Self::Text(text) => Self::parse_number(text),
            _ => None,
        }
    }
}

/// Reads hex bytes, with or without spaces or a leading `0x`.
pub(crate) fn parse_hex(text: &str) -> Option<Vec<u8>> {
    let digits: String = text
        .split(|c: char| c.is_whitespace() || c == ',' || c == ':')
        .map(|word| word.trim_start_matches("0x").trim_start_matches("0X"))
        .collect();
    hex::decode(digits).ok()
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => integer.fmt(f),
            Self::Float(float) if *float != 0.0 && !(1e-7..1e16).contains(&float.abs()) => {
                write!(f, "{float:e}")
            }
            Self::Float(float) => float.fmt(f),
            Self::Bool(on) => on.fmt(f),
            Self::Text(text) => text.fmt(f),
            Self::Bytes(bytes) => hex::encode(bytes).fmt(f),
            Self::Time(time) => time.fmt(f),
        }
    }
}

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match *self {
            Self::Integer(integer) => match (i64::try_from(integer), u64::try_from(integer)) {
                (Ok(signed), _) => serializer.serialize_i64(signed),
                (_, Ok(unsigned)) => serializer.serialize_u64(unsigned),
                _ => serializer.collect_str(self),
            },
            Self::Float(float) if float.is_finite() => serializer.serialize_f64(float),
            Self::Bool(on) => serializer.serialize_bool(on),
            // JSON has no NaN or infinity, so these go as text too.
            _ => serializer.collect_str(self),
        }
    }
}

macro_rules! value_from {
    ($variant:ident: $($type:ty),+) => {$(
        impl From<$type> for Value {
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )+};
}

value_from!(Integer: u8, u16, u32, u64, i8, i16, i32, i64, i128);
value_from!(Float: f64);
value_from!(Bool: bool);
value_from!(Text: &str, String, &String);
value_from!(Bytes: Vec<u8>, &[u8]);
value_from!(Time: Timestamp);

impl From<usize> for Value {
    fn from(count: usize) -> Self {
        Self::Integer(count as i128)
    }
}

impl From<f32> for Value {
    /// Keeps the shortest decimal spelling: `0.1f32` becomes `0.1`, not `0.10000000149`.
    fn from(float: f32) -> Self {
        Self::Float(format!("{float:e}").parse().unwrap_or(f64::from(float)))
    }
}
