//! A payload, entered in one of three ways.

use beaconscope_ax25::tnc2;
use beaconscope_telemetry::{Decoded, Definition, Library};
use serde::{Deserialize, Serialize};

use crate::bytes::{parse_hex, spaced_hex};
use crate::problem::{Problems, Spot};
use crate::{Form, Format};

/// How the payload is entered.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Entry {
    #[default]
    Form,
    Text,
    Hex,
}

/// The payload of a packet, or the text of a Morse transmission.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Message {
    pub entry: Entry,
    pub form: Form,
    #[serde(default)]
    pub text: String,
    #[serde(default)]
    pub hex: String,
}

impl Message {
    pub(crate) fn new(format: Format) -> Self {
        Self {
            entry: Entry::Form,
            form: Form::new(format),
            text: String::new(),
            hex: String::new(),
        }
    }

    /// Shows `payload` in the most telling way that keeps every byte.
    pub(crate) fn open(&mut self, payload: &[u8], decoded: &[Decoded], library: &Library) {
        self.write(payload);
        let printable = payload
            .iter()
            .filter(|byte| (b' '..=b'~').contains(byte))
            .count();
        let is_text = printable * 10 >= payload.len() * 8;
        self.entry = if is_text { Entry::Text } else { Entry::Hex };
        let mut formats = decoded.iter().filter_map(|read| library.get(&read.format));
        if let Some(form) = formats.find_map(|format| Form::matching(format, payload)) {
            (self.entry, self.form) = (Entry::Form, form);
        }
    }

    pub(crate) fn write(&mut self, payload: &[u8]) {
        self.text = tnc2::escape(payload);
        self.hex = spaced_hex(payload);
    }

    /// Puts `payload` into the form of the format that it is recognised as, as nearly as it goes.
    pub(crate) fn fill_form(&mut self, payload: &[u8], format: &Definition) {
        self.form =
            Form::matching(format, payload).unwrap_or_else(|| Form::read(format, payload, false));
    }

    /// The bytes, and for a form what a receiver will read from them.
    pub(crate) fn payload(
        &self,
        definition: &Result<Definition, String>,
        problems: &mut Problems,
    ) -> Option<(Vec<u8>, Option<Decoded>)> {
        let definition = match self.entry {
            Entry::Text => return Some((tnc2::unescape(&self.text), None)),
            Entry::Hex => return Some((problems.take(Spot::Payload, parse_hex(&self.hex))?, None)),
            Entry::Form => problems.take(Spot::Format, definition.as_ref())?,
        };
        match definition.encode(&self.form.values(definition)) {
            Ok(encoded) => Some((encoded.payload, Some(encoded.decoded))),
            Err(error) => {
                for problem in error.problems {
                    problems.add(
                        problem.field.map_or(Spot::Payload, Spot::Field),
                        problem.message,
                    );
                }
                None
            }
        }
    }
}
