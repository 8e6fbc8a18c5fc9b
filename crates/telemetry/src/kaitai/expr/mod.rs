//! Kaitai's expression language.

mod lex;
mod parse;

use super::spec::{Datum, Symbol, TypeId};

pub(super) use lex::integer;
pub(super) use parse::{Names, call, parse};

#[derive(Debug)]
pub(super) enum Expr {
    Literal(Datum),
    /// A member of the object being read, by its place.
    Own(usize),
    Special(Special),
    /// The member of that name if the left side is an object that has one, or else the property.
    Dot(Box<Expr>, Option<Symbol>, Option<Property>),
    Method(Box<Expr>, Method, Vec<Expr>),
    Index(Box<[Expr; 2]>),
    Unary(Unary, Box<Expr>),
    Binary(Binary, Box<[Expr; 2]>),
    If(Box<[Expr; 3]>),
    Array(Vec<Expr>),
    /// `.as<bytes>` and `.as<u1[]>`, the only casts that change anything.
    ToBytes(Box<Expr>),
    ToArray(Box<Expr>),
    /// The parts of an f-string.
    Join(Vec<Expr>),
    /// A type's size, in units of so many bits.
    SizeOfType(TypeId, u64),
    /// The size in bytes of an object's member.
    SizeOfMember(Box<Expr>, Symbol),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Special {
    This,
    Root,
    Index,
    /// `_`: the element just read.
    Element,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Property {
    Parent,
    Root,
    Io,
    Size,
    Position,
    IsAtEnd,
    First,
    Last,
    Min,
    Max,
    Reverse,
    ToInteger,
    ToText,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Method {
    /// `to_i(radix)`
    Parse,
    /// `to_s(encoding)`
    Decode(super::spec::Encoding),
    Substring,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Unary {
    Negate,
    Invert,
    Not,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Binary {
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
}

impl Expr {
    pub fn binary(operator: Binary, left: Self, right: Self) -> Self {
        Self::Binary(operator, Box::new([left, right]))
    }

    /// Its value, if it is a count made of numbers alone.
    pub fn constant(&self) -> Option<u64> {
        match self {
            Self::Literal(Datum::Integer(number)) => (*number).try_into().ok(),
            Self::Binary(operator, sides) => {
                let (left, right) = (sides[0].constant()?, sides[1].constant()?);
                match operator {
                    Binary::Add => left.checked_add(right),
                    Binary::Subtract => left.checked_sub(right),
                    Binary::Multiply => left.checked_mul(right),
                    Binary::Divide => left.checked_div(right),
                    _ => None,
                }
            }
            _ => None,
        }
    }
}
