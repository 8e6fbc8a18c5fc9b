//! A definition's fields as the reader and the writer walk them.

use std::ops::Add;
use std::sync::Arc;

use crate::Value;
use crate::bits::Packing;
use crate::checksum::Checksum;
use crate::codec::Codec;
use crate::expr::{Expr, Operand, Scope};
use crate::field::Info;
use crate::meaning::{Code, Meaning};
use crate::wire::Wire;
use crate::wording::{one_of, quote};

/// The longest payload that is read or built. Far beyond any frame, and small enough to bound all work.
pub(crate) const MAX_PAYLOAD_BYTES: usize = 65_536;
/// The most fields that one packet may yield.
pub(crate) const MAX_FIELDS: usize = 8192;

/// One entry of a `fields` list.
#[derive(Debug)]
pub(crate) struct Node {
    pub info: Arc<Info>,
    /// Its full name with no indices.
    pub path: String,
    pub when: Option<Expr>,
    pub repeat: Option<Repeat>,
    pub optional: bool,
    /// Spellings of the text before it and after it; the first is the one written.
    pub prefix: Vec<String>,
    pub suffix: Vec<String>,
    pub suffix_size: Size,
    pub extent: Extent,
    /// Its key in a key=value group.
    pub key: String,
    pub warning: Option<String>,
    pub packing: Packing,
    pub body: Body,
    /// The room taken by one occurrence, and by the entry as a whole.
    pub once: Size,
    pub size: Size,
    /// The room taken by the entries after it in its list.
    pub after: Size,
}

#[derive(Debug)]
pub(crate) enum Repeat {
    Count(Expr),
    Rest,
}

/// Where an entry ends.
#[derive(Debug)]
pub(crate) enum Extent {
    /// Where its content does.
    Natural,
    Size(Expr),
    Rest,
    Until {
        mark: String,
        last: bool,
    },
}

#[derive(Debug)]
pub(crate) enum Body {
    /// Literal text, or a sync word that follows the encoding.
    Constant {
        bytes: Vec<u8>,
        sync: bool,
    },
    Padding {
        fill: u8,
        bits: Option<u32>,
    },
    Scalar(Box<Scalar>),
    Computed(Expr, Meaning),
    Group(Group),
    Switch(Switch),
}

#[derive(Debug)]
pub(crate) struct Scalar {
    pub wire: Wire,
    pub meaning: Meaning,
    pub role: Role,
    /// One for each element of the array around it; the last serves for the rest.
    pub examples: Vec<Value>,
    /// Raw values that mean that there is no reading.
    pub missing: Vec<i128>,
}

#[derive(Debug)]
pub(crate) enum Role {
    Value,
    Constant(i128),
    Length(Span),
    Checksum(Checksum, Span),
}

/// The stretch of a packet that a length counts or a checksum covers, both ends included.
#[derive(Debug)]
pub(crate) struct Span {
    pub from: Anchor,
    pub to: Anchor,
}

#[derive(Clone, Debug)]
pub(crate) enum Anchor {
    /// The packet's first or last byte.
    Edge,
    /// The byte next to the length or checksum itself.
    Beside,
    Byte(usize),
    Field(String),
}

#[derive(Debug, Default)]
pub(crate) struct Group {
    pub nodes: Vec<Node>,
    /// Its name is not put before its fields' names.
    pub flat: bool,
    pub separator: Option<String>,
    /// What stands between key and value, in a key=value group.
    pub assign: Option<String>,
    /// The byte that fills it when it is absent.
    pub blank: Option<u8>,
    /// Its name stands alone, without those of the records around it.
    pub top_level: bool,
    /// Its bytes are sent as text.
    pub codec: Option<Codec>,
}

/// The separated list being read or written.
#[derive(Clone, Copy)]
pub(crate) struct List<'f> {
    pub separator: &'f str,
    pub assign: Option<&'f str>,
    pub started: bool,
}

#[derive(Debug)]
pub(crate) struct Switch {
    pub on: Expr,
    /// Each case with the codes that select it; none for `else`, which comes last.
    pub cases: Vec<(Vec<Code>, Vec<Node>)>,
}

/// Room in the payload: at least `bits`, and exactly that if `fixed`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Size {
    pub bits: usize,
    pub fixed: bool,
}

impl Size {
    pub const ZERO: Self = Self::exactly(0);
    pub const UNKNOWN: Self = Self::at_least(0);

    pub const fn exactly(bits: usize) -> Self {
        Self { bits, fixed: true }
    }

    pub const fn at_least(bits: usize) -> Self {
        Self { bits, fixed: false }
    }

    /// The room of something that is one or the other.
    pub fn either(self, other: Self) -> Self {
        Self {
            bits: self.bits.min(other.bits),
            fixed: self.fixed && self == other,
        }
    }

    pub fn times(self, count: usize) -> Self {
        Self {
            bits: self.bits.saturating_mul(count),
            ..self
        }
    }

    pub fn of(nodes: &[Node]) -> Self {
        nodes
            .first()
            .map_or(Self::ZERO, |first| first.size + first.after)
    }
}

impl Add for Size {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            bits: self.bits.saturating_add(other.bits),
            fixed: self.fixed && other.fixed,
        }
    }
}

impl Node {
    /// An entry with no name and nothing around it.
    pub fn plain(body: Body, size: Size, packing: Packing) -> Self {
        Self {
            info: Arc::default(),
            path: String::new(),
            when: None,
            repeat: None,
            optional: false,
            prefix: Vec::new(),
            suffix: Vec::new(),
            suffix_size: Size::ZERO,
            extent: Extent::Natural,
            key: String::new(),
            warning: None,
            packing,
            body,
            once: size,
            size,
            after: Size::ZERO,
        }
    }

    pub fn name(&self) -> &str {
        &self.info.name
    }

    /// Payload bits in one unit of its `size`.
    pub fn unit_bits(&self) -> usize {
        8 * self.packing.stride()
    }

    /// Its `size`, where that is a plain number.
    pub fn width(&self) -> Option<usize> {
        match &self.extent {
            Extent::Size(size) => size.as_constant().map(|size| size as usize),
            _ => None,
        }
    }

    /// What messages call it.
    pub fn title(&self) -> String {
        match (self.name(), self.info.label.as_str()) {
            ("", "") => "a part of the payload".into(),
            ("", label) => format!("the {}", label.to_lowercase()),
            (name, _) => format!("`{name}`"),
        }
    }

    /// Whether it takes one item of a separated list, rather than passing the list on to its fields.
    pub fn is_item(&self) -> bool {
        match &self.body {
            Body::Computed(..) | Body::Switch(_) => false,
            Body::Group(group) => {
                let framed = !self.prefix.is_empty() || !self.suffix.is_empty();
                framed
                    || group.codec.is_some()
                    || group.separator.is_some()
                    || !matches!(self.extent, Extent::Natural)
            }
            _ => true,
        }
    }

    /// The entries directly inside it, of every case.
    pub fn children(&self) -> impl Iterator<Item = &Node> {
        let (own, cases): (&[Node], &[_]) = match &self.body {
            Body::Group(group) => (&group.nodes, &[]),
            Body::Switch(switch) => (&[], &switch.cases),
            _ => (&[], &[]),
        };
        own.iter().chain(cases.iter().flat_map(|(_, nodes)| nodes))
    }

    /// Whether its fields' names begin with its own.
    pub fn opens_scope(&self) -> bool {
        matches!(&self.body, Body::Group(group) if !group.flat && !self.name().is_empty())
    }
}

impl Scalar {
    pub fn is_missing(&self, raw: &Value) -> bool {
        !self.missing.is_empty()
            && raw
                .as_integer()
                .is_some_and(|raw| self.missing.contains(&raw))
    }
}

impl Group {
    pub fn list(&self) -> Option<List<'_>> {
        let (separator, assign) = (self.separator.as_deref()?, self.assign.as_deref());
        Some(List {
            separator,
            assign,
            started: false,
        })
    }
}

impl Switch {
    pub fn case(&self, operand: Option<&Operand>, scope: &dyn Scope) -> Option<&[Node]> {
        let selects =
            |code: &Code| scope.spend(1) && operand.is_some_and(|operand| code.selects(operand));
        let case = self
            .cases
            .iter()
            .find(|(codes, _)| codes.is_empty() || codes.iter().any(selects));
        case.map(|(_, nodes)| nodes.as_slice())
    }

    pub fn no_case(&self, operand: Option<&Operand>) -> String {
        let subject = self
            .on
            .sole_name()
            .map_or("the switch".into(), |name| format!("`{name}`"));
        let got = operand
            .and_then(Operand::spelt)
            .map_or("absent".into(), |got| quote(&*got).replace('"', ""));
        let codes = one_of(self.cases.iter().flat_map(|(codes, _)| codes));
        format!("{subject} is {got}, for which there is no layout; expected {codes}")
    }
}
