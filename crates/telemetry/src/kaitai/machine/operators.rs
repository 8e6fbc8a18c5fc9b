//! Operators and methods on plain data. Division rounds down, as the language defines it.

use std::cmp::Ordering;

use super::{Fault, Outcome, fault};
use crate::kaitai::expr::{Binary, Method, Property, Unary};
use crate::kaitai::spec::Datum;
use crate::wording::quote;

pub(super) fn mismatch<T>(datum: &Datum) -> Outcome<T> {
    match datum {
        Datum::Absent => fault("it uses a field that is absent"),
        _ => fault(format!("{} is of the wrong type here", datum.quoted())),
    }
}

impl Datum {
    /// Bytes or elements; 0 for a number.
    pub(in crate::kaitai) fn length(&self) -> usize {
        match self {
            Self::Text(text) => text.len(),
            Self::Bytes(bytes) => bytes.len(),
            Self::Array(elements) => elements.len(),
            _ => 0,
        }
    }

    /// An absent field is false, as in the code that Kaitai's compiler makes.
    pub(super) fn truth(&self) -> Outcome<bool> {
        match self {
            Self::Bool(on) => Ok(*on),
            Self::Absent => Ok(false),
            other => mismatch(other),
        }
    }

    pub(super) fn integer(&self) -> Outcome<i128> {
        match self {
            Self::Integer(number) | Self::Enum(_, number) => Ok(*number),
            Self::Bool(on) => Ok((*on).into()),
            other => mismatch(other),
        }
    }

    fn float(&self) -> Outcome<f64> {
        match self {
            Self::Float(float) => Ok(*float),
            other => Ok(other.integer()? as f64),
        }
    }

    pub(super) fn spelt(&self) -> Outcome<String> {
        match self {
            Self::Text(text) => Ok(text.to_string()),
            Self::Float(float) => Ok(format!("{float:?}")),
            other => Ok(other.integer()?.to_string()),
        }
    }

    /// For a message.
    pub(super) fn quoted(&self) -> String {
        match self {
            Self::Text(text) => quote(&**text),
            Self::Bytes(bytes) => quote(hex::encode_upper(&bytes[..bytes.len().min(32)])),
            Self::Integer(number) | Self::Enum(_, number) => number.to_string(),
            Self::Float(float) => float.to_string(),
            Self::Bool(on) => on.to_string(),
            Self::Absent | Self::Array(_) | Self::Object(_) | Self::Stream(_) => {
                "a structure".into()
            }
        }
    }

    pub(super) fn compare(&self, other: &Self) -> Option<Ordering> {
        let whole = |datum: &Self| match *datum {
            Self::Integer(number) | Self::Enum(_, number) => Some(number),
            Self::Bool(on) => Some(on.into()),
            _ => None,
        };
        match (self, other) {
            (Self::Text(a), Self::Text(b)) => Some(a.cmp(b)),
            (Self::Bytes(a), Self::Bytes(b)) => Some(a.cmp(b)),
            (Self::Float(a), Self::Float(b)) => a.partial_cmp(b),
            (Self::Float(a), b) => a.partial_cmp(&(whole(b)? as f64)),
            (a, Self::Float(b)) => (whole(a)? as f64).partial_cmp(b),
            (a, b) => Some(whole(a)?.cmp(&whole(b)?)),
        }
    }

    pub(super) fn equals(&self, other: &Self) -> bool {
        self.compare(other) == Some(Ordering::Equal)
    }
}

pub(super) fn unary(operator: Unary, operand: Datum) -> Outcome<Datum> {
    Ok(match (operator, operand) {
        (Unary::Not, operand) => Datum::Bool(!operand.truth()?),
        (Unary::Negate, Datum::Float(float)) => Datum::Float(-float),
        (Unary::Negate, operand) => return whole(Binary::Subtract, 0, operand.integer()?),
        (Unary::Invert, operand) => Datum::Integer(!operand.integer()?),
    })
}

pub(super) fn binary(operator: Binary, left: Datum, right: Datum) -> Outcome<Datum> {
    let ordered = |holds: fn(Ordering) -> bool| match left.compare(&right) {
        Some(order) => Ok(Datum::Bool(holds(order))),
        // Only a NaN has no order among numbers.
        None => left.float().and(right.float()).map(|_| Datum::Bool(false)),
    };
    match (operator, &left, &right) {
        (Binary::And | Binary::Or, ..) => right.truth().map(Datum::Bool),
        (Binary::Equal, ..) => Ok(Datum::Bool(left.equals(&right))),
        (Binary::Unequal, ..) => Ok(Datum::Bool(!left.equals(&right))),
        (Binary::Less, ..) => ordered(Ordering::is_lt),
        (Binary::AtMost, ..) => ordered(Ordering::is_le),
        (Binary::Greater, ..) => ordered(Ordering::is_gt),
        (Binary::AtLeast, ..) => ordered(Ordering::is_ge),
        (Binary::Add, Datum::Text(a), Datum::Text(b)) => Ok(Datum::Text([&**a, b].concat().into())),
        (_, Datum::Float(_), _) | (_, _, Datum::Float(_)) => {
            real(operator, left.float()?, right.float()?)
        }
        _ => whole(operator, left.integer()?, right.integer()?),
    }
}

fn real(operator: Binary, a: f64, b: f64) -> Outcome<Datum> {
    Ok(Datum::Float(match operator {
        Binary::Add => a + b,
        Binary::Subtract => a - b,
        Binary::Multiply => a * b,
        Binary::Divide | Binary::Modulo if b == 0.0 => return fault("it divides by zero"),
        Binary::Divide => a / b,
        Binary::Modulo => a - b * (a / b).floor(),
        _ => return fault("a bit operator needs whole numbers"),
    }))
}

fn whole(operator: Binary, a: i128, b: i128) -> Outcome<Datum> {
    let modulo = || {
        let remainder = a.checked_rem(b)?;
        Some(if remainder != 0 && (remainder < 0) != (b < 0) {
            remainder + b
        } else {
            remainder
        })
    };
    let shift = || u32::try_from(b).ok();
    let result = match operator {
        Binary::Add => a.checked_add(b),
        Binary::Subtract => a.checked_sub(b),
        Binary::Multiply => a.checked_mul(b),
        Binary::Divide | Binary::Modulo if b == 0 => return fault("it divides by zero"),
        Binary::Divide => modulo().and_then(|modulo| a.checked_sub(modulo)?.checked_div(b)),
        Binary::Modulo => modulo(),
        Binary::BitOr => Some(a | b),
        Binary::BitXor => Some(a ^ b),
        Binary::BitAnd => Some(a & b),
        Binary::ShiftLeft if a == 0 => shift().map(|_| 0),
        Binary::ShiftLeft => shift().and_then(|bits| a.checked_mul(2i128.checked_pow(bits)?)),
        _ => shift().map(|bits| a >> bits.min(127)),
    };
    result
        .map(Datum::Integer)
        .ok_or_else(|| Fault::new("a result does not fit in 128 bits"))
}

pub(super) fn property(of: &Datum, property: Property) -> Outcome<Datum> {
    Ok(match (property, of) {
        (Property::Size, Datum::Text(text)) => Datum::Integer(text.chars().count() as i128),
        (Property::Reverse, Datum::Text(text)) => {
            Datum::Text(text.chars().rev().collect::<String>().into())
        }
        (Property::ToInteger, Datum::Text(text)) => parse(text, 10)?,
        (Property::ToInteger, Datum::Float(float)) if float.abs() < 1e38 => {
            Datum::Integer(*float as i128)
        }
        (Property::ToInteger, _) => Datum::Integer(of.integer()?),
        (Property::ToText, _) => Datum::Text(of.spelt()?.into()),
        _ => return mismatch(of),
    })
}

pub(super) fn method(of: &Datum, method: Method, [first, second]: [usize; 2]) -> Outcome<Datum> {
    match (method, of) {
        (Method::Parse, Datum::Text(text)) if (2..=36).contains(&first) => {
            parse(text, first as u32)
        }
        (Method::Substring, Datum::Text(text)) => Ok(Datum::Text(
            text.chars()
                .take(second)
                .skip(first)
                .collect::<String>()
                .into(),
        )),
        (Method::Decode(encoding), Datum::Bytes(bytes)) => {
            let text = encoding.decode(bytes).map(Datum::Text);
            text.ok_or_else(|| Fault::new("its bytes are not text in that encoding"))
        }
        _ => mismatch(of),
    }
}

fn parse(text: &str, radix: u32) -> Outcome<Datum> {
    let digits = text.trim();
    let hex = digits
        .strip_prefix("0x")
        .or(digits.strip_prefix("0X"))
        .filter(|_| radix == 16);
    let number = i128::from_str_radix(hex.unwrap_or(digits), radix);
    number
        .map(Datum::Integer)
        .or_else(|_| fault(format!("{} is not a whole number", quote(text))))
}
