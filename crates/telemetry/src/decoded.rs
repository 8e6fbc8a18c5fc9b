//! What one format made of one packet.

use std::ops::Range;

use serde::{Serialize, Serializer};

use crate::wording::count;
use crate::{Field, Severity, Values};

/// How many fields lead when a definition marks none as main.
const DEFAULT_MAIN_FIELDS: usize = 3;

/// A packet's telemetry, or the reason that it has none.
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Decoded {
    /// The format's id, such as `genesat-1`.
    pub format: String,
    /// The format's name for people.
    #[serde(skip)]
    pub name: String,
    /// The satellite; for APRS, the station.
    pub satellite: String,
    /// The fields, in the definition's order. Empty when there is an `error`.
    #[serde(serialize_with = "by_name")]
    pub fields: Vec<Field>,
    /// Broken rules and each field's warning.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
    /// Facts that are no fault, such as which checksum matched.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// Why there are no values: what was expected and what came.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error: Option<String>,
    /// The part of the payload that this packet takes; a frame may carry several.
    #[serde(skip)]
    pub bytes: Range<usize>,
    /// The byte of the whole packet from which `bytes`, and those of each field, count. It is the
    /// length of the AX.25 header if the format reads only what follows that.
    #[serde(skip)]
    pub offset: usize,
}

/// `offset` does not count, so a payload reads the same with its header and without.
impl PartialEq for Decoded {
    fn eq(&self, other: &Self) -> bool {
        (&self.format, &self.name, &self.satellite, &self.bytes)
            == (&other.format, &other.name, &other.satellite, &other.bytes)
            && (&self.fields, &self.error) == (&other.fields, &other.error)
            && (&self.warnings, &self.notes) == (&other.warnings, &other.notes)
    }
}

fn by_name<S: Serializer>(fields: &[Field], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(fields.iter().map(|field| (field.name(), field)))
}

impl Decoded {
    /// The field of this name, if the packet has it.
    pub fn field(&self, name: &str) -> Option<&Field> {
        self.fields.iter().find(|field| field.name() == name)
    }

    /// The few fields to show first.
    pub fn main(&self) -> impl Iterator<Item = &Field> {
        let marked = self.fields.iter().any(|field| field.info.main);
        self.fields
            .iter()
            .filter(move |field| {
                if marked {
                    field.info.main
                } else {
                    !field.is_framing()
                }
            })
            .take(if marked {
                usize::MAX
            } else {
                DEFAULT_MAIN_FIELDS
            })
    }

    /// Each crossed limit with its severity, in words: `Battery: 6.95 V is below the yellow limit of 7.2 V`.
    pub fn alarms(&self) -> impl Iterator<Item = (Severity, String)> {
        self.fields.iter().filter_map(|field| {
            let limit = field.alarm()?;
            let (value, breach) = (field.display(), limit.breach(field.unit()));
            Some((
                limit.severity,
                format!("{}: {value} is {breach}", field.label()),
            ))
        })
    }

    /// The values, raw ones included, from which the format builds this packet again.
    pub fn values(&self) -> Values {
        let mut values = Values::new();
        for field in &self.fields {
            values.set(field.name(), field.value.clone());
            values.set_raw(field.name(), field.raw.clone());
        }
        values
    }

    /// Adds each field's warning to the packet's.
    pub(crate) fn gather_warnings(&mut self) {
        let labelled =
            |field: &Field| Some(format!("{}: {}", field.label(), field.warning.as_ref()?));
        self.warnings
            .extend(self.fields.iter().filter_map(labelled));
    }

    pub(crate) fn warn_of_leftover(&mut self, payload_length: usize) {
        if self.bytes.end < payload_length {
            let leftover = count(payload_length - self.bytes.end, "more byte");
            self.warnings
                .push(format!("The packet is followed by {leftover}"));
        }
    }

    /// Moves every range on by `bytes`, for a packet that did not begin its payload.
    pub(crate) fn shift(&mut self, bytes: usize) {
        self.bytes = self.bytes.start + bytes..self.bytes.end + bytes;
        for field in &mut self.fields {
            field.place(field.bits.start + bytes * 8..field.bits.end + bytes * 8);
        }
    }
}
