//! What a form needs to know to ask for a field's value.

use crate::Value;

/// One input of a form.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FormField {
    /// Its name in [`Values`](crate::Values).
    pub name: String,
    /// Its name for people.
    pub label: String,
    /// A line that explains it, or `""`.
    pub help: String,
    /// The unit of its value, or `""`.
    pub unit: String,
    /// The heading that it is shown under, or `""`.
    pub group: String,
    /// A value that it accepts.
    pub example: Value,
    /// The part that it belongs to, if that may be left out. A part's fields go or stay together.
    pub optional: Option<String>,
    /// Whether its value decides which other fields there are.
    pub decides: bool,
    /// The kind of input.
    pub kind: Kind,
}

/// The kind of value that a field takes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Kind {
    /// A number in the field's unit.
    Number {
        /// The lowest that can be sent.
        min: f64,
        /// The highest that can be sent.
        max: f64,
        /// The distance between neighbouring values, where it is the same throughout.
        step: Option<f64>,
    },
    /// One of a list.
    Choice {
        /// The list.
        options: Vec<Choice>,
    },
    /// An integer whose bits have names.
    Flags {
        /// How many bits it has.
        width: u32,
        /// Each named bit; 0 is the least significant.
        bits: Vec<(u32, String)>,
    },
    /// True or false.
    Bool,
    /// Text.
    Text {
        /// The most that fits.
        max_bytes: Option<usize>,
    },
    /// Bytes, typed as hex.
    Bytes {
        /// The most that fit.
        max_bytes: Option<usize>,
    },
    /// An instant or a time of day, typed as in the example.
    Time,
    /// A constant, a length, a checksum or a computed field: no input, since encoding fills it in.
    Automatic,
}

/// One entry of an enum.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Choice {
    /// What goes on air.
    pub raw: Value,
    /// What it means. Several entries may share a label.
    pub label: String,
}
