//! A Kaitai file as it is run: its types, with every name resolved that can be before a packet comes.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::expr::Expr;
use super::process::Process;
use crate::ByteOrder;

/// A place in [`Spec::types`]. The file itself is type 0.
pub(super) type TypeId = usize;
/// A place in [`Spec::enums`].
pub(super) type EnumId = usize;
/// A number that stands for a member's name.
pub(super) type Symbol = usize;

#[derive(Debug, Default)]
pub(super) struct Spec {
    pub id: String,
    pub title: Option<String>,
    pub doc: String,
    pub types: Vec<Type>,
    pub enums: Vec<BTreeMap<i128, String>>,
    pub symbols: BTreeMap<String, Symbol>,
}

#[derive(Debug, Default)]
pub(super) struct Type {
    pub endian: Endian,
    /// Parameters, then `seq`, then instances. An object has one slot for each.
    pub members: Vec<Member>,
    pub parameters: usize,
    /// Where the instances begin in `members`.
    pub instances: usize,
    /// Each member's place, sorted by symbol.
    pub places: Vec<(Symbol, usize)>,
    /// The size of its `seq`, if that is the same in every packet.
    pub bits: Option<u64>,
}

#[derive(Debug, Default)]
pub(super) enum Endian {
    /// Each number says its own, or takes that of the object that it is read from.
    #[default]
    Inherited,
    /// The packet decides.
    Switch(Switch<ByteOrder>),
}

#[derive(Debug)]
pub(super) struct Switch<T> {
    pub on: Expr,
    pub cases: Vec<(Expr, T)>,
    pub otherwise: Option<T>,
}

/// A parameter, a `seq` attribute or an instance.
#[derive(Debug, Default)]
pub(super) struct Member {
    pub id: String,
    pub line: usize,
    pub doc: String,
    pub condition: Option<Expr>,
    pub enumeration: Option<EnumId>,
    /// For a value instance, which reads nothing.
    pub value: Option<Expr>,
    pub layout: Box<Layout>,
}

/// How a member is read.
#[derive(Debug, Default)]
pub(super) struct Layout {
    pub io: Option<Expr>,
    pub pos: Option<Expr>,
    pub repeat: Option<Repeat>,
    pub kind: Kind,
    pub extent: Extent,
    pub terminator: Option<Terminator>,
    pub pad: Option<u8>,
    pub process: Option<Process>,
    pub parent: Option<Expr>,
    /// Each must hold with `_` as the value.
    pub checks: Vec<Expr>,
    pub must_be_in_enum: bool,
}

#[derive(Debug)]
pub(super) enum Repeat {
    ToEnd,
    Count(Expr),
    Until(Expr),
}

#[derive(Debug, Default)]
pub(super) enum Extent {
    #[default]
    Natural,
    Size(Expr),
    ToEnd,
}

#[derive(Debug)]
pub(super) struct Terminator {
    pub mark: Vec<u8>,
    pub include: bool,
    pub consume: bool,
    pub is_required: bool,
}

#[derive(Debug, Default)]
pub(super) enum Kind {
    #[default]
    Bytes,
    /// The order is `None` where the packet decides it.
    Number(Number, usize, Option<ByteOrder>),
    Bits(u32, ByteOrder),
    Text(Encoding),
    Object(TypeId, Vec<Expr>),
    Switch(Box<Switch<Kind>>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Number {
    Unsigned,
    Signed,
    Float,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Encoding {
    Ascii,
    Utf8,
    Latin1,
    Utf16(ByteOrder),
}

/// What an expression or a member comes to.
#[derive(Clone, Debug, Default)]
pub(super) enum Datum {
    #[default]
    Absent,
    Integer(i128),
    Float(f64),
    Bool(bool),
    Text(Arc<str>),
    Bytes(Arc<[u8]>),
    Enum(EnumId, i128),
    Array(Arc<Vec<Placed>>),
    /// Places in the machine's lists.
    Object(usize),
    Stream(usize),
}

/// A datum, and the bits of the packet that it came from.
#[derive(Clone, Debug, Default)]
pub(super) struct Placed {
    pub datum: Datum,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Span {
    pub start: u32,
    pub end: u32,
    /// Bits are counted from the low end of each byte.
    pub low_first: bool,
}

impl Span {
    /// The least span that holds both.
    pub fn join(self, other: Self) -> Self {
        match (self.start == self.end, other.start == other.end) {
            (true, _) => other,
            (_, true) => self,
            _ => Self {
                start: self.start.min(other.start),
                end: self.end.max(other.end),
                ..self
            },
        }
    }
}

impl Type {
    pub fn place_of(&self, symbol: Symbol) -> Option<usize> {
        let found = self
            .places
            .binary_search_by_key(&symbol, |(symbol, _)| *symbol);
        found.ok().map(|found| self.places[found].1)
    }
}

impl Kind {
    /// This kind, or each case of a switch.
    pub fn alternatives(&self) -> Vec<&Self> {
        match self {
            Self::Switch(switch) => switch
                .cases
                .iter()
                .map(|(_, kind)| kind)
                .chain(&switch.otherwise)
                .collect(),
            one => vec![one],
        }
    }
}

impl Spec {
    /// The size of a member, if that is the same in every packet.
    pub fn bits_of(&self, member: &Member) -> Option<u64> {
        let layout = &member.layout;
        let once = match (&layout.extent, &layout.kind) {
            _ if member.condition.is_some() || member.value.is_some() => return None,
            (Extent::Size(size), _) => size.constant()?.checked_mul(8)?,
            (Extent::Natural, _) if layout.terminator.is_some() => return None,
            (Extent::Natural, Kind::Number(_, bytes, _)) => *bytes as u64 * 8,
            (Extent::Natural, Kind::Bits(bits, _)) => u64::from(*bits),
            (Extent::Natural, Kind::Object(id, _)) => self.types[*id].bits?,
            _ => return None,
        };
        match &layout.repeat {
            None => Some(once),
            Some(Repeat::Count(count)) => once.checked_mul(count.constant()?),
            Some(_) => None,
        }
    }
}

impl Encoding {
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_uppercase().replace(['-', '_'], "");
        Some(match name.as_str() {
            "ASCII" | "USASCII" => Self::Ascii,
            "UTF8" => Self::Utf8,
            "ISO88591" | "LATIN1" => Self::Latin1,
            "UTF16LE" => Self::Utf16(ByteOrder::Little),
            "UTF16BE" => Self::Utf16(ByteOrder::Big),
            _ => return None,
        })
    }

    /// `None` if the bytes are not text in this encoding.
    pub fn decode(self, bytes: &[u8]) -> Option<Arc<str>> {
        match self {
            Self::Ascii if !bytes.is_ascii() => None,
            Self::Ascii | Self::Utf8 => str::from_utf8(bytes).ok().map(Into::into),
            Self::Latin1 => Some(
                bytes
                    .iter()
                    .copied()
                    .map(char::from)
                    .collect::<String>()
                    .into(),
            ),
            Self::Utf16(order) => {
                let (pairs, []) = bytes.as_chunks() else {
                    return None;
                };
                let unit = |pair: &[u8; 2]| match order {
                    ByteOrder::Little => u16::from_le_bytes(*pair),
                    ByteOrder::Big => u16::from_be_bytes(*pair),
                };
                let units: Vec<_> = pairs.iter().map(unit).collect();
                String::from_utf16(&units).ok().map(Into::into)
            }
        }
    }
}
