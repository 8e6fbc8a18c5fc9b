//! Named values, matched to a format's fields however the names were spelt.

use serde_json::{Map, Value};

use super::{Composer, Envelope, address, parse_path};
use crate::telemetry::{Definition, FormField, Kind, Values};
use crate::text::excerpt;

/// The fields that apply, given some values.
pub(super) struct Names<'a> {
    format: &'a Definition,
    fields: Vec<FormField>,
}

/// Letters and digits only, so that `Battery V` is `battery_v`.
fn plain(name: &str) -> String {
    name.chars()
        .filter(|character| character.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect()
}

impl<'a> Names<'a> {
    pub fn new(format: &'a Definition, values: &Values) -> Self {
        Self {
            format,
            fields: format.form(&format.complete(values)),
        }
    }

    /// The field that `written` means: by name or label, and with no other unit than its own.
    pub fn resolve(&self, written: &str) -> Option<String> {
        let exists = |name: &String| {
            self.format
                .unknown_names(&Values::new().with(name, 0))
                .is_empty()
        };
        let wanted = plain(written);
        let is_named = |name: &str, field: &FormField| {
            wanted == plain(name)
                || (wanted == plain(name) + &plain(&field.unit) && written.contains(&field.unit))
        };
        let only = |name_of: fn(&FormField) -> &str| {
            let mut found = self
                .fields
                .iter()
                .filter(|field| is_named(name_of(field), field));
            found
                .next()
                .filter(|_| found.next().is_none())
                .map(|field| field.name.clone())
        };
        (Some(written.to_owned()).filter(exists))
            .or_else(|| Some(written.trim().to_lowercase().replace(' ', "_")).filter(exists))
            .or_else(|| only(|field| &field.name))
            .or_else(|| only(|field| &field.label))
            .filter(|_| !wanted.is_empty())
    }

    fn field(&self, name: &str) -> Option<&FormField> {
        self.fields.iter().find(|field| field.name == name)
    }

    /// Whether `cell` is the unit of its column, as in a row of units under the names.
    pub fn is_unit(&self, column: &str, cell: &str) -> bool {
        let unit = cell.trim_matches(['(', ')', '[', ']']);
        let field = self.resolve(column).and_then(|name| self.field(&name));
        field.is_some_and(|field| field.unit == unit || unit == "-")
    }

    /// A few names, for a message.
    pub fn some(&self) -> String {
        let inputs = self
            .fields
            .iter()
            .filter(|field| field.kind != Kind::Automatic);
        inputs
            .take(4)
            .map(|field| field.name.as_str())
            .collect::<Vec<_>>()
            .join(", ")
    }
}

pub(super) fn values_of(fields: Map<String, Value>) -> Result<Values, String> {
    serde_json::from_value(fields.into()).map_err(|error| error.to_string())
}

impl Composer<'_> {
    pub(super) fn format_named(&self, id: &str) -> Result<Definition, String> {
        self.library
            .get(id)
            .cloned()
            .ok_or_else(|| format!("no format that can be encoded is called {}", excerpt(id)))
    }

    pub(super) fn send_values(
        &mut self,
        given: Map<String, Value>,
        format: &Definition,
        decimal_comma: bool,
    ) -> Result<(), String> {
        let mut fields = Map::new();
        let mut unknown: Vec<_> = given.into_iter().collect();
        // Which fields there are may depend on values that are matched in an earlier round.
        loop {
            let names = Names::new(format, &values_of(fields.clone())?);
            let matched = fields.len();
            for (written, value) in std::mem::take(&mut unknown) {
                let is_nested = value.is_array() || value.is_object();
                let is_own = || {
                    values_of(Map::from_iter([(written.clone(), value.clone())]))
                        .is_ok_and(|values| format.unknown_names(&values).is_empty())
                };
                match names
                    .resolve(&written)
                    .or_else(|| (is_nested && is_own()).then(|| written.clone()))
                {
                    Some(name) if fields.contains_key(&name) => {
                        return Err(format!("{name} is given twice"));
                    }
                    Some(name) => drop(fields.insert(name, value)),
                    None => unknown.push((written, value)),
                }
            }
            if fields.len() == matched || unknown.is_empty() {
                break;
            }
        }
        if decimal_comma {
            let names = Names::new(format, &values_of(fields.clone())?);
            for (name, value) in &mut fields {
                let is_number = names
                    .field(name)
                    .is_some_and(|field| matches!(field.kind, Kind::Number { .. }));
                if let (true, Value::String(text)) = (is_number, value) {
                    if text.contains('.') {
                        return Err(format!(
                            "{name}: the point in {} is unclear, since other numbers have decimal commas",
                            excerpt(text)
                        ));
                    }
                    *text = text.replacen(',', ".", 1);
                }
            }
        }
        let envelope = self.envelope_among(unknown, format)?;
        let payload = self.encode(format, &values_of(fields)?)?;
        self.send_payload(payload, format, &envelope)
    }

    fn envelope_among(
        &mut self,
        unknown: Vec<(String, Value)>,
        format: &Definition,
    ) -> Result<Envelope, String> {
        let mut envelope = Envelope::default();
        for (name, value) in unknown {
            match (plain(&name).as_str(), &value) {
                ("source", Value::String(text)) => envelope.source = Some(address(text)?),
                ("destination", Value::String(text)) => envelope.destination = Some(address(text)?),
                ("path", Value::String(text)) => envelope.path = Some(parse_path(text)?),
                ("path", Value::Array(list)) => {
                    envelope.path = Some(super::path(list.iter().filter_map(Value::as_str))?)
                }
                _ => self.warn(&format!(
                    "{} has no field {}, so that value is not sent",
                    format.id(),
                    excerpt(&name)
                )),
            }
        }
        Ok(envelope)
    }

    pub(super) fn encode(
        &mut self,
        format: &Definition,
        values: &Values,
    ) -> Result<Vec<u8>, String> {
        let encoded = format.encode(values).map_err(|error| error.to_string())?;
        encoded
            .decoded
            .warnings
            .iter()
            .for_each(|warning| self.warn(warning));
        Ok(encoded.payload)
    }
}
