//! A format's layout as the rows of a table, as a mission's document would print it.

use crate::calibration::{Calibration, clean};
use crate::layout::{Body, Extent, Node, Repeat, Role, Scalar, Size};
use crate::meaning::{Meaning, describe_range};
use crate::wire::{Coding, Wire};
use crate::wording::count;
use crate::{BitOrder, ByteOrder, Definition, Value};

/// One row of a format's table. A cell that does not apply is empty.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OutlineRow {
    /// Whether it heads the rows after it: a group, a case or a repeat.
    pub is_heading: bool,
    /// How many headings it is under.
    pub depth: usize,
    /// Its byte in the payload: `6`, `6.3` for three bits into that byte, `+2` in a repeat, or `key BV`.
    pub offset: String,
    /// The room that it takes.
    pub size: String,
    /// Its name for programs.
    pub name: String,
    /// Its name for people.
    pub label: String,
    /// How it is spelt, such as `u16 LE`.
    pub kind: String,
    /// How a count becomes a value, such as `× 0.001`.
    pub scale: String,
    /// The value's unit.
    pub unit: String,
    /// Its help, states, limits and conditions.
    pub remarks: String,
}

/// Where an entry begins.
#[derive(Clone, Copy)]
struct At {
    bits: Option<usize>,
    /// It counts from the start of a repeated record.
    is_relative: bool,
    is_keyed: bool,
    depth: usize,
}

impl Definition {
    /// Its fields in the order sent, with their offsets, types and scales. A Kaitai file has no rows.
    pub fn outline(&self) -> Vec<OutlineRow> {
        let (mut rows, at) = (
            Vec::new(),
            At {
                bits: Some(0),
                is_relative: false,
                is_keyed: false,
                depth: 0,
            },
        );
        add_rows(&self.format.nodes, at, self.byte_order, &mut rows);
        rows
    }
}

fn add_rows(nodes: &[Node], mut at: At, order: ByteOrder, rows: &mut Vec<OutlineRow>) {
    for node in nodes {
        add_row(node, at, order, rows);
        at.bits = at
            .bits
            .filter(|_| node.size.fixed)
            .map(|bits| bits + node.size.bits);
    }
}

fn add_row(node: &Node, at: At, order: ByteOrder, rows: &mut Vec<OutlineRow>) {
    let mut row = OutlineRow {
        depth: at.depth,
        offset: offset(node, at),
        size: size(node),
        name: if node.name().is_empty() {
            String::new()
        } else {
            node.path.clone()
        },
        label: node.info.label.clone(),
        unit: node.info.unit.clone(),
        remarks: remarks(node, &Meaning::default()),
        ..OutlineRow::default()
    };
    let prefix_bits = node.prefix.first().map_or(0, |prefix| 8 * prefix.len());
    let mut inner = match node.repeat {
        Some(_) => At {
            bits: Some(prefix_bits),
            is_relative: true,
            ..at
        },
        None => At {
            bits: at.bits.map(|bits| bits + prefix_bits),
            ..at
        },
    };
    match &node.body {
        Body::Constant { bytes, sync: true } => {
            row.kind = format!("always {} in hex", hex::encode_upper(bytes))
        }
        Body::Constant { bytes, .. } => {
            row.kind = format!("always {:?}", String::from_utf8_lossy(bytes))
        }
        Body::Padding { .. } if node.size == Size::ZERO => return,
        Body::Padding { .. } => row.kind = "unused".into(),
        Body::Computed(formula, meaning) => {
            (row.offset, row.kind) = (String::new(), "computed".into());
            (row.scale, row.remarks) = (formula.source().into(), remarks(node, meaning));
        }
        Body::Scalar(scalar) => {
            row.kind = kind(node, scalar, order);
            row.scale = scalar
                .meaning
                .calibration
                .as_ref()
                .map(scale)
                .unwrap_or_default();
            row.remarks = remarks(node, &scalar.meaning);
        }
        Body::Group(group) => {
            let words = [
                group
                    .codec
                    .map(|codec| format!("Sent as {codec}; offsets count the decoded bytes.")),
                group
                    .separator
                    .as_ref()
                    .map(|mark| format!("Items are divided by {mark:?}.")),
                group
                    .assign
                    .as_ref()
                    .map(|mark| format!("Each is a key, {mark:?} and a value, in any order.")),
                group
                    .blank
                    .map(|filler| format!("Absent when every byte is {filler:#04X}.")),
            ];
            row.remarks = sentences(words.into_iter().flatten().chain([row.remarks]));
            inner.is_keyed = group.assign.is_some();
            if group.separator.is_some() {
                inner.bits = None;
            } else if group.codec.is_some() {
                (inner.bits, inner.is_relative) = (Some(0), true);
            }
            if !(row.label.is_empty() && row.remarks.is_empty()) {
                inner.depth += 1;
                rows.push(OutlineRow {
                    is_heading: true,
                    ..row
                });
            }
            return add_rows(&group.nodes, inner, order, rows);
        }
        Body::Switch(switch) => {
            inner.depth += 1;
            for (codes, nodes) in &switch.cases {
                let codes: Vec<_> = codes.iter().map(ToString::to_string).collect();
                let codes = if codes.is_empty() {
                    "anything else".into()
                } else {
                    codes.join(" or ")
                };
                let label = format!("When {} is {codes}", switch.on.source());
                rows.push(OutlineRow {
                    is_heading: true,
                    label,
                    ..row.clone()
                });
                add_rows(nodes, inner, order, rows);
            }
            return;
        }
    }
    rows.push(row);
}

fn offset(node: &Node, at: At) -> String {
    let sign = if at.is_relative { "+" } else { "" };
    match at.bits.map(|bits| (bits / 8, bits % 8)) {
        _ if at.is_keyed => format!("key {}", node.key),
        Some((byte, 0)) => format!("{sign}{byte}"),
        Some((byte, bit)) => format!("{sign}{byte}.{bit}"),
        None => "next".into(),
    }
}

fn size(node: &Node) -> String {
    let once = match (&node.extent, node.once) {
        (_, Size::ZERO) => return String::new(),
        (_, Size { bits, fixed: true }) if bits.is_multiple_of(8) => count(bits / 8, "byte"),
        (_, Size { bits, fixed: true }) => count(bits, "bit"),
        (Extent::Size(size), _) => format!("({}) bytes", size.source()),
        (Extent::Until { mark, last }, _) => {
            format!("up to {}{mark:?}", if *last { "the last " } else { "" })
        }
        _ => "varies".into(),
    };
    match &node.repeat {
        None => once,
        Some(Repeat::Count(times)) => format!("{} × {once}", times.source()),
        Some(Repeat::Rest) => format!("{once}, repeated to the end"),
    }
}

fn kind(node: &Node, scalar: &Scalar, order: ByteOrder) -> String {
    let packing = node.packing.or(order);
    let orders = |bits: u32| match (
        bits.is_multiple_of(8),
        packing.byte_order,
        packing.bit_order,
    ) {
        (true, ..) if bits == 8 => "",
        (true, Some(ByteOrder::Little), _) => " LE",
        (true, ..) => " BE",
        (false, _, BitOrder::MsbFirst) => " from bit 7",
        (false, _, BitOrder::LsbFirst) => " from bit 0",
    };
    let kind = match &scalar.wire {
        Wire::Integer { bits, coding } => {
            let letter = match coding {
                Coding::Unsigned => "u",
                Coding::Signed => "i",
                Coding::Bcd => "bcd",
            };
            format!("{letter}{bits}{}", orders(*bits))
        }
        Wire::Float { bits } => format!("f{bits}{}", orders(*bits)),
        Wire::Numeral(numeral) => match &numeral.digits {
            Some(digits) => format!("integer in the digits {}", String::from_utf8_lossy(digits)),
            None => format!(
                "{} as text",
                if numeral.whole { "integer" } else { "decimal" }
            ),
        },
        Wire::Text { .. } => "text".into(),
        Wire::Bytes { .. } => "bytes".into(),
        Wire::Time { .. } => "time as text".into(),
    };
    let kind = if packing.hex {
        kind + " in hex digits"
    } else {
        kind
    };
    match &scalar.role {
        Role::Value => kind,
        Role::Constant(constant) => format!("{kind}, always {constant}"),
        Role::Length(_) => format!("{kind}, a length"),
        Role::Checksum(checksum, _) => format!("{kind}, {}", checksum.methods[0].0),
    }
}

fn scale(calibration: &Calibration) -> String {
    let number = |number: f64| Value::Float(clean(number));
    let signed = |term: f64| {
        format!(
            "{} {}",
            if term < 0.0 { '−' } else { '+' },
            number(term.abs())
        )
    };
    match calibration {
        Calibration::Linear { scale, offset } if *offset == 0.0 => format!("× {}", number(*scale)),
        Calibration::Linear { scale, offset } if *scale == 1.0 => signed(*offset),
        Calibration::Linear { scale, offset } => {
            format!("× {} {}", number(*scale), signed(*offset))
        }
        Calibration::Polynomial(terms) => {
            let term = |(power, term): (usize, &f64)| match power {
                0 => number(*term).to_string(),
                1 => format!(" {} raw", signed(*term)),
                _ => format!(" {} raw^{power}", signed(*term)),
            };
            terms.iter().enumerate().map(term).collect()
        }
        Calibration::Table(points) => {
            let points: Vec<_> = points
                .iter()
                .map(|(raw, value)| format!("{raw} → {value}"))
                .collect();
            format!("lines through {}", points.join(", "))
        }
        Calibration::Formula(formula) => formula.source().into(),
    }
}

fn sentences(parts: impl IntoIterator<Item = String>) -> String {
    let parts: Vec<_> = parts.into_iter().filter(|part| !part.is_empty()).collect();
    parts.join(" ")
}

/// All that is said of an entry besides its place, its type and its scale.
pub(crate) fn remarks(node: &Node, meaning: &Meaning) -> String {
    let info = &node.info;
    let list = |start: &str, items: Vec<String>| {
        (!items.is_empty()).then(|| format!("{start}{}.", items.join(", ")))
    };
    let missing = match &node.body {
        Body::Scalar(scalar) => scalar.missing.iter().map(ToString::to_string).collect(),
        _ => Vec::new(),
    };
    let items = info.items.last().filter(|_| node.repeat.is_some());
    let parts = [
        Some(info.help.clone()),
        items.and_then(|items| list("In order: ", items.to_vec())),
        list(
            "",
            meaning
                .labels
                .iter()
                .map(|(code, label)| format!("{code} = {label}"))
                .collect(),
        ),
        list(
            "Bits: ",
            info.flags
                .iter()
                .map(|(bit, label)| format!("{bit} {label}"))
                .collect(),
        ),
        meaning.boolean.then(|| "1 is yes.".into()),
        meaning.epoch.map(|epoch| format!("Seconds since {epoch}.")),
        meaning
            .range
            .map(|(min, max)| format!("Range: {}.", describe_range(min, max, &info.unit))),
        meaning
            .raw_range
            .map(|(min, max)| format!("Counts: {}.", describe_range(min, max, ""))),
        list(
            "Alarms ",
            info.limits
                .iter()
                .map(|limit| limit.breach(&info.unit))
                .collect(),
        ),
        list("No reading: ", missing),
        node.prefix
            .first()
            .map(|prefix| format!("After {prefix:?}.")),
        node.suffix
            .first()
            .map(|suffix| format!("Followed by {suffix:?}.")),
        node.when
            .as_ref()
            .map(|when| format!("Only when {}.", when.source())),
        node.optional.then(|| "Optional.".into()),
    ];
    sentences(parts.into_iter().flatten())
}
