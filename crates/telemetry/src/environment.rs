//! The environment in which formulas are evaluated: the fields read or written so far.
//!
//! A field may depend on one that comes later. Such forward references are resolved as in a
//! multi-pass assembler: each pass over the layout can see the fields of the one before.

use std::borrow::Cow;
use std::cell::Cell;
use std::ops::Range;
use std::sync::Arc;

use crate::calibration::clean;
use crate::expr::{Aspect, Expr, Operand, Scope};
use crate::layout::{Anchor, Body, MAX_FIELDS, Node, Span};
use crate::meaning::Meaning;
use crate::{Field, Header, Value};

/// Steps, comparisons and bytes that one packet may cost: tens of milliseconds, and far more than a
/// real definition needs.
const WORK_LIMIT: usize = 20_000_000;
/// The work counted for visiting one entry.
const STEP_WORK: usize = 200;
/// The longest chain of fields that each depend on a later one.
const MAX_PASSES: usize = 6;

pub(crate) const TOO_MUCH_WORK: &str = "the definition repeats too much for one packet";

/// Names that every formula may use, unless a field has taken them.
pub(crate) const BUILT_IN_NAMES: &[&str] = &[
    "payload_length",
    "position",
    "remaining",
    "index",
    "source",
    "destination",
    "path_length",
    "control",
    "pid",
];

pub(crate) struct Environment<'a> {
    pub fields: Vec<Field>,
    ahead: Vec<Field>,
    /// The payload bits of named groups and whole arrays.
    pub spans: Vec<(Arc<str>, Range<usize>)>,
    /// What comes before the names of the current record's fields, such as `sample[2].`.
    pub scope: String,
    pub header: Option<&'a Header>,
    /// The current position in bits.
    pub position: usize,
    /// Neither is known while a payload is being built.
    pub payload_length: Option<usize>,
    pub end: Option<usize>,
    pub index: Option<usize>,
    /// Formulas and switches that lacked a field in this pass.
    pub unresolved: usize,
    unresolved_before: usize,
    passes: usize,
    work_left: Cell<usize>,
}

impl<'a> Environment<'a> {
    pub fn new(header: Option<&'a Header>, payload_length: Option<usize>) -> Self {
        Self {
            fields: Vec::new(),
            ahead: Vec::new(),
            spans: Vec::new(),
            scope: String::new(),
            header,
            position: 0,
            payload_length,
            end: None,
            index: None,
            unresolved: 0,
            unresolved_before: usize::MAX,
            passes: 1,
            work_left: Cell::new(WORK_LIMIT),
        }
    }

    /// Leaves only a share of the work, for a packet that may be one of many in its payload.
    pub fn share_work_limit(&self) {
        self.work_left.set(WORK_LIMIT / 32);
    }

    /// Whether another pass could resolve more forward references.
    pub fn needs_another_pass(&self) -> bool {
        let progressing =
            self.unresolved < self.unresolved_before || self.fields.len() > self.ahead.len();
        self.unresolved > 0 && progressing && self.passes < MAX_PASSES
    }

    /// The environment of the next pass, which sees this one's fields.
    pub fn into_next_pass(self) -> Self {
        Self {
            ahead: self.fields,
            unresolved_before: self.unresolved,
            passes: self.passes + 1,
            work_left: self.work_left,
            ..Self::new(self.header, self.payload_length)
        }
    }

    /// Accounts for one more entry, and says whether the pass may go on.
    pub fn step(&self) -> bool {
        self.spend(STEP_WORK) && self.fields.len() < MAX_FIELDS
    }

    /// The full name of `node` here, or of one of its elements.
    pub fn name_of(&self, node: &Node, index: Option<usize>) -> Arc<str> {
        match index {
            _ if node.name().is_empty() => node.info.name.clone(),
            _ if matches!(&node.body, Body::Group(group) if group.top_level) => {
                self.top_level_name(node)
            }
            None if self.scope.is_empty() => node.info.name.clone(),
            None => format!("{}{}", self.scope, node.name()).into(),
            Some(index) => format!("{}{}[{index}]", self.scope, node.name()).into(),
        }
    }

    /// `power` for the first such group in a packet, then `power[1]` and so on.
    fn top_level_name(&self, node: &Node) -> Arc<str> {
        let is_same = |(name, _): &&(Arc<str>, _)| {
            let rest = name.strip_prefix(node.name());
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('[') && !rest.contains('.'))
        };
        self.spend(self.spans.len());
        match self.spans.iter().filter(is_same).count() {
            0 => node.info.name.clone(),
            earlier => format!("{}[{earlier}]", node.name()).into(),
        }
    }

    /// Moves what was found inside encoded text to its place in the payload.
    pub fn relocate(
        &mut self,
        (fields, spans): (usize, usize),
        place: impl Fn(Range<usize>) -> Range<usize>,
    ) {
        let bits = |bits: &Range<usize>| {
            let end = if bits.is_empty() {
                bits.end / 8
            } else {
                bits.end.div_ceil(8)
            };
            let bytes = place(bits.start / 8..end);
            bytes.start * 8..bytes.end * 8
        };
        for field in self.fields.iter_mut().skip(fields) {
            field.place(bits(&field.bits));
        }
        for (_, span) in self.spans.iter_mut().skip(spans) {
            *span = bits(span);
        }
    }

    /// Enters the record `name` if `node` is one, and gives the scope to come back to.
    pub fn enter(&mut self, node: &Node, name: &str) -> Option<String> {
        node.opens_scope()
            .then(|| std::mem::replace(&mut self.scope, format!("{name}.")))
    }

    pub fn leave(&mut self, outer: Option<String>) {
        if let Some(outer) = outer {
            self.scope = outer;
        }
    }

    /// The entry that `name` means here: the current record's, or else that of a record around it.
    pub fn find<'e, T: 'e, I>(
        &self,
        name: &str,
        entries: I,
        name_of: impl Fn(&T) -> &str,
    ) -> Option<&'e T>
    where
        I: Iterator<Item = &'e T> + Clone,
    {
        let ends = self.scope.rmatch_indices('.').map(|(dot, _)| dot + 1);
        ends.chain([0]).find_map(|end| {
            let prefix = &self.scope[..end];
            let mut affordable = entries.clone().take_while(|_| self.spend(1));
            affordable.find(|entry| name_of(entry).strip_prefix(prefix) == Some(name))
        })
    }

    fn field(&self, name: &str) -> Option<&Field> {
        let fields = self.fields.iter().rev().chain(&self.ahead);
        self.find(name, fields, Field::name)
    }

    fn bits_of(&self, name: &str) -> Option<Range<usize>> {
        let span = self.find(name, self.spans.iter().rev(), |(name, _)| name);
        span.map(|(_, bits)| bits.clone())
            .or_else(|| Some(self.field(name)?.bits.clone()))
    }

    /// The bytes that `span` covers, for the field at `own` bits in a packet of `length` bytes.
    pub fn resolve(
        &self,
        span: &Span,
        node: &Node,
        own: &Range<usize>,
        length: usize,
    ) -> Option<Range<usize>> {
        let stride = node.packing.stride();
        let start = match &span.from {
            Anchor::Edge => 0,
            Anchor::Beside => own.end.div_ceil(8),
            Anchor::Byte(byte) => byte * stride,
            Anchor::Field(name) => self.bits_of(name)?.start / 8,
        };
        let end = match &span.to {
            Anchor::Edge => length,
            // As in NMEA, the `*` before a checksum is no part of what it covers.
            Anchor::Beside => {
                (own.start / 8).saturating_sub(node.prefix.first().map_or(0, String::len))
            }
            Anchor::Byte(byte) => (byte + 1) * stride,
            Anchor::Field(name) => self.bits_of(name)?.end.div_ceil(8),
        };
        (start <= end && end <= length && self.spend((end - start) * 8)).then_some(start..end)
    }

    /// Works out a computed field, unless a field that it needs is absent.
    pub fn compute(
        &mut self,
        node: &Node,
        name: Arc<str>,
        formula: &Expr,
        meaning: &Meaning,
    ) -> Option<Field> {
        let raw = formula
            .eval(self)
            .ok()
            .and_then(|result| match (result.number, result.text) {
                (Some(number), _) => number
                    .is_finite()
                    .then(|| Value::from_number(clean(number))),
                (None, text) => Some(text?.into_owned().into()),
            });
        self.unresolved += usize::from(raw.is_none());
        self.spend(raw.as_ref()?.as_str().map_or(0, str::len));
        let mut field = Field::new(name, node.info.clone(), raw?);
        meaning.interpret(&mut field, self);
        Some(field)
    }

    fn built_in(&self, name: &str) -> Option<Operand<'_>> {
        let number = match name {
            "source" => return Some(Cow::Borrowed(self.header?.source.as_str()).into()),
            "destination" => return Some(Cow::Borrowed(self.header?.destination.as_str()).into()),
            "path_length" => self.header?.path.len(),
            "control" => self.header?.control.into(),
            "pid" => self.header?.pid?.into(),
            "payload_length" => self.payload_length?,
            "position" => self.position / 8,
            "remaining" => self.end?.saturating_sub(self.position) / 8,
            "index" => self.index?,
            _ => return None,
        };
        Some((number as f64).into())
    }
}

fn operand(value: &Value, number: Option<f64>) -> Operand<'_> {
    let text = match value {
        Value::Text(text) => Some(Cow::Borrowed(text.as_str())),
        Value::Bytes(_) | Value::Time(_) => Some(value.to_string().into()),
        _ => None,
    };
    Operand { number, text }
}

impl Scope for Environment<'_> {
    fn look_up(&self, name: &str, aspect: Aspect) -> Option<Operand<'_>> {
        let Some(field) = self.field(name).filter(|_| aspect != Aspect::Size) else {
            return match aspect {
                Aspect::Value | Aspect::Raw => self.built_in(name),
                _ => self
                    .bits_of(name)
                    .map(|bits| (bits.len().div_ceil(8) as f64).into()),
            };
        };
        self.spend(
            field
                .bytes
                .len()
                .max(field.value.as_str().map_or(0, str::len)),
        );
        match aspect {
            Aspect::Value if field.uncalibrated => None,
            Aspect::Value => Some(operand(&field.value, field.number)),
            _ => Some(operand(&field.raw, field.raw.as_f64())),
        }
    }

    fn spend(&self, work: usize) -> bool {
        self.work_left
            .set(self.work_left.get().saturating_sub(work));
        self.work_left.get() > 0
    }
}
