//! One decoded field.

use std::ops::Range;
use std::sync::Arc;

use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

use crate::wording::with_unit;
use crate::{BitOrder, Limit, RestartSign, Value};

/// Digits shown of a number whose resolution is unknown: one worked out, and one sent as it is.
const CALIBRATED_DIGITS: usize = 6;
const SENT_DIGITS: usize = 9;

/// Ends the label of a field that no real packet confirms.
pub(crate) const UNCONFIRMED_MARK: &str = " (?)";

/// What a definition says about a field, shared by all its readings.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Info {
    pub name: Arc<str>,
    pub label: String,
    pub unit: String,
    pub help: String,
    pub group: String,
    pub main: bool,
    pub framing: bool,
    pub state: bool,
    pub in_hex: bool,
    pub decimals: Option<usize>,
    pub flags: Vec<(u32, String)>,
    /// For each array that it is in, outermost first, the labels of that array's items, if any.
    pub items: Vec<Arc<[String]>>,
    pub unconfirmed: bool,
    /// Its format says nothing of its scale or unit.
    pub raw: bool,
    pub limits: Vec<Limit>,
    /// Its `tracks`. Without that, its name decides.
    pub tracks: Option<Option<RestartSign>>,
}

/// A field as it was read from a payload.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Field {
    /// What was on air: a count, a code or text.
    pub raw: Value,
    /// What it means: the calibrated number, an enum's label, a time.
    pub value: Value,
    /// The payload bytes that it touches. Empty for a computed field.
    pub bytes: Range<usize>,
    /// Its bits in the payload, counted within each byte in `bit_order`.
    pub bits: Range<usize>,
    /// The end of each byte from which `bits` counts.
    pub bit_order: BitOrder,
    /// What is wrong with it, such as a value outside its stated range.
    pub warning: Option<String>,
    pub(crate) name: Arc<str>,
    pub(crate) info: Arc<Info>,
    /// The label with its indices, for an element of an array.
    indexed_label: Option<String>,
    /// What a formula sees.
    pub(crate) number: Option<f64>,
    /// Its place in its enum, for a code that is a word and so has no number of its own.
    pub(crate) rank: Option<usize>,
    /// The value is only the raw one, because it could not be worked out.
    pub(crate) uncalibrated: bool,
}

/// One named bit of a field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Flag {
    /// Its place in the raw value; 0 is the least significant.
    pub bit: u32,
    /// What it stands for.
    pub label: String,
    /// Whether it is 1.
    pub set: bool,
}

impl Field {
    /// A field whose value is its raw value, and which is nowhere yet.
    pub(crate) fn new(name: Arc<str>, info: Arc<Info>, raw: Value) -> Self {
        Self {
            number: raw.as_f64(),
            value: raw.clone(),
            raw,
            bytes: 0..0,
            bits: 0..0,
            bit_order: BitOrder::MsbFirst,
            warning: None,
            indexed_label: indexed_label(&info.label, &info.items, &name),
            rank: None,
            uncalibrated: false,
            name,
            info,
        }
    }

    pub(crate) fn place(&mut self, bits: Range<usize>) {
        let end = if bits.is_empty() {
            bits.end / 8
        } else {
            bits.end.div_ceil(8)
        };
        self.bytes = bits.start / 8..end;
        self.bits = bits;
    }

    /// Its name in JSON, CSV and [`Values`](crate::Values).
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its name for people.
    pub fn label(&self) -> &str {
        self.indexed_label.as_deref().unwrap_or(&self.info.label)
    }

    /// The unit of its value, or `""`.
    pub fn unit(&self) -> &str {
        let is_number = matches!(self.value, Value::Integer(_) | Value::Float(_));
        if is_number && !self.uncalibrated {
            &self.info.unit
        } else {
            ""
        }
    }

    /// A line that explains it, or `""`.
    pub fn help(&self) -> &str {
        &self.info.help
    }

    /// The heading that it is shown under, or `""`.
    pub fn group(&self) -> &str {
        &self.info.group
    }

    /// Whether its definition marks it as one to show first.
    pub fn is_main(&self) -> bool {
        self.info.main
    }

    /// Whether it is an enum or a boolean.
    pub fn is_state(&self) -> bool {
        self.info.state
    }

    /// Whether it only holds the packet together: a constant, a length or a checksum.
    pub fn is_framing(&self) -> bool {
        self.info.framing
    }

    /// Whether no real packet confirms its place or its scale.
    pub fn is_unconfirmed(&self) -> bool {
        self.info.unconfirmed
    }

    /// Whether it is a number from a Kaitai file, to which nobody has given a scale or unit.
    pub fn is_raw(&self) -> bool {
        self.info.raw && matches!(self.value, Value::Integer(_) | Value::Float(_))
    }

    /// The number to plot: the value, or the code of a state.
    pub fn number(&self) -> Option<f64> {
        let plottable = !self.uncalibrated && !matches!(self.value, Value::Time(_));
        let number = self.number.or(self.rank.map(|rank| rank as f64));
        number.filter(|number| plottable && number.is_finite())
    }

    /// Its yellow and red limits.
    pub fn limits(&self) -> &[Limit] {
        &self.info.limits
    }

    /// The most serious limit that its value has crossed.
    pub fn alarm(&self) -> Option<Limit> {
        Limit::crossed(self.limits(), self.number()?)
    }

    /// How it shows that its satellite has restarted, if it does.
    pub fn restart_sign(&self) -> Option<RestartSign> {
        let by_name = || RestartSign::of_name(&self.name).filter(|_| !self.is_state());
        self.info.tracks.unwrap_or_else(by_name)
    }

    /// Its named bits.
    pub fn flags(&self) -> Vec<Flag> {
        let Value::Integer(raw) = self.raw else {
            return Vec::new();
        };
        let flag = |(bit, label): &(u32, String)| Flag {
            bit: *bit,
            label: label.clone(),
            set: raw >> bit & 1 == 1,
        };
        self.info.flags.iter().map(flag).collect()
    }

    /// Whether it holds bit `bit` (0 is the least significant) of payload byte `byte`.
    pub fn covers(&self, byte: usize, bit: u8) -> bool {
        let within = match self.bit_order {
            BitOrder::MsbFirst => 7 - bit % 8,
            BitOrder::LsbFirst => bit % 8,
        };
        self.bytes.contains(&byte) && self.bits.contains(&(byte * 8 + usize::from(within)))
    }

    /// The value for people, rounded to its resolution and with its unit: `7.8 V`, `ACTIVE`.
    ///
    /// Text comes as it was received, control characters included.
    pub fn display(&self) -> String {
        match (&self.value, self.info.decimals) {
            (Value::Integer(raw), _) if !self.info.flags.is_empty() => {
                let set = self.flags().into_iter().filter(|flag| flag.set);
                let labels: Vec<_> = set.map(|flag| flag.label).collect();
                let labels = if labels.is_empty() {
                    "none".into()
                } else {
                    labels.join(", ")
                };
                format!("0x{raw:02X} ({labels})")
            }
            (Value::Integer(raw), _) if self.info.in_hex => format!("0x{raw:02X}"),
            (Value::Float(float), Some(decimals)) if float.abs() < 1e15 => {
                with_unit(format_args!("{float:.decimals$}"), self.unit())
            }
            (Value::Float(float), _) => {
                let whole_digits = float.abs().log10().clamp(0.0, 14.0) as usize + 1;
                let is_as_sent = self.raw == self.value && !self.bits.is_empty();
                let digits = if is_as_sent {
                    SENT_DIGITS
                } else {
                    CALIBRATED_DIGITS
                };
                let rounded = round_to_digits(*float, whole_digits.max(digits));
                with_unit(Value::Float(rounded), self.unit())
            }
            (Value::Bool(on), _) => (if *on { "yes" } else { "no" }).into(),
            (value, _) => with_unit(value, self.unit()),
        }
    }
}

/// `Voltage [2]` for the field named `cell[2].voltage`, or `Voltage X+` if the items have labels.
/// Nothing for a name with no index.
pub(crate) fn indexed_label(label: &str, items: &[Arc<[String]>], name: &str) -> Option<String> {
    name.find('[')?;
    let indices = name
        .rsplit('[')
        .filter_map(|rest| Some(rest.split_once(']')?.0));
    let mut items = items.iter().rev();
    let mut words: Vec<_> = indices
        .map(|index| {
            let item = items
                .next()
                .and_then(|labels| labels.get(index.parse::<usize>().ok()?));
            item.map_or_else(|| format!(" [{index}]"), |item| format!(" {item}"))
        })
        .collect();
    words.reverse();
    let (label, mark) = match label.strip_suffix(UNCONFIRMED_MARK) {
        Some(label) => (label, UNCONFIRMED_MARK),
        None => (label, ""),
    };
    Some(format!(
        "{label}{}{mark}",
        words.concat().replace("] [", "][")
    ))
}

pub(crate) fn round_to_digits(number: f64, digits: usize) -> f64 {
    let decimals = digits as f64 - 1.0 - number.abs().log10().floor();
    // Powers of ten up to 1e22 are exact, so the quotient is the float nearest the decimal.
    if (0.0..=22.0).contains(&decimals) {
        let scale = 10f64.powi(decimals as i32);
        return (number * scale).round() / scale;
    }
    format!("{number:.*e}", digits - 1)
        .parse()
        .unwrap_or(number)
}

impl Serialize for Field {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct Flags(Vec<Flag>);
        impl Serialize for Flags {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.collect_map(self.0.iter().map(|flag| (&flag.label, flag.set)))
            }
        }

        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("raw", &self.raw)?;
        map.serialize_entry("value", &self.value)?;
        if !self.unit().is_empty() {
            map.serialize_entry("unit", self.unit())?;
        }
        if !self.info.flags.is_empty() {
            map.serialize_entry("flags", &Flags(self.flags()))?;
        }
        if self.info.unconfirmed {
            map.serialize_entry("unconfirmed", &true)?;
        }
        if let Some(limit) = self.alarm() {
            map.serialize_entry("alarm", &limit.severity)?;
        }
        if let Some(warning) = &self.warning {
            map.serialize_entry("warning", warning)?;
        }
        map.end()
    }
}
