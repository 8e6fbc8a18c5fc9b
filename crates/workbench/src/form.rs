//! A payload as the values of a format's fields.

use std::collections::{BTreeMap, BTreeSet};

use beaconscope_telemetry::{ByteOrder, Decoded, Definition, FormField, Library, Value, Values};
use serde::{Deserialize, Serialize};

use crate::design::Design;
use crate::{Format, Row};

/// A format and what was typed into its fields. A required field with no text has its example.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Form {
    pub format: Format,
    #[serde(default)]
    values: BTreeMap<String, String>,
    /// The counts of received values that are outside their range. Typed, they would be refused;
    /// left alone, they go out again as they came.
    #[serde(default)]
    received_counts: BTreeMap<String, String>,
    /// The fields that the user typed in, whose values outlast a change to the format.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    typed: BTreeSet<String>,
    /// Overrides a byte order that the format only assumes.
    #[serde(default)]
    pub big_endian: bool,
}

impl Form {
    pub(crate) fn new(format: Format) -> Self {
        Self {
            format,
            values: BTreeMap::new(),
            received_counts: BTreeMap::new(),
            typed: BTreeSet::new(),
            big_endian: false,
        }
    }

    pub(crate) fn definition(
        &self,
        design: Option<&Design>,
        library: &Library,
    ) -> Result<Definition, String> {
        Ok(self.ordered(&self.format.resolve(design, library)?))
    }

    fn ordered(&self, definition: &Definition) -> Definition {
        match (definition.byte_order_is_assumed(), self.big_endian) {
            (true, true) => definition.with_byte_order(ByteOrder::Big),
            (true, false) => definition.with_byte_order(ByteOrder::Little),
            (false, _) => definition.clone(),
        }
    }

    /// Gives every field that the user has not typed in its example.
    pub(crate) fn fill_with_example(&mut self, definition: &Definition) {
        self.values.retain(|name, _| self.typed.contains(name));
        self.received_counts.clear();
        for (name, value) in definition.example().iter() {
            self.values
                .entry(name.into())
                .or_insert_with(|| value.to_string());
        }
    }

    /// The form that gives exactly `payload`, if there is one.
    pub(crate) fn matching(definition: &Definition, payload: &[u8]) -> Option<Self> {
        let mut forms = [false, true]
            .into_iter()
            .filter(|_| definition.can_encode())
            .map(|big| Self::read(definition, payload, big));
        forms.find(|form| form.gives(definition, payload))
    }

    pub(crate) fn gives(&self, definition: &Definition, payload: &[u8]) -> bool {
        let definition = self.ordered(definition);
        let encoded = definition.encode(&self.values(&definition));
        encoded.is_ok_and(|encoded| encoded.payload == payload)
    }

    /// The values that a library's format reads from `payload`.
    pub(crate) fn read(definition: &Definition, payload: &[u8], big_endian: bool) -> Self {
        let mut form = Self::new(Format::Library(definition.id().into()));
        form.big_endian = big_endian;
        for field in form.ordered(definition).decode(payload, None).fields {
            // Several codes may share a label.
            let is_code = field.is_state() && !matches!(field.value, Value::Bool(_));
            let text = if is_code { &field.raw } else { &field.value };
            form.values.insert(field.name().into(), text.to_string());
            if field.warning.is_some() {
                form.received_counts
                    .insert(field.name().into(), field.raw.to_string());
            }
        }
        form
    }

    pub(crate) fn values(&self, definition: &Definition) -> Values {
        let mut values = Values::new();
        for (name, text) in &self.values {
            values.set(name, text);
            if let Some(count) = self.received_counts.get(name) {
                values.set_raw(name, count);
            }
        }
        definition.complete(&values)
    }

    pub(crate) fn set(&mut self, name: &str, text: String, definition: &Definition) {
        let before = definition.form(&self.values(definition));
        self.values.insert(name.into(), text);
        self.typed.insert(name.into());
        self.received_counts.remove(name);
        // Two commands may each have a "mode": what suited the one must not spoil the other.
        let values = self.values(definition);
        let Err(error) = definition.encode(&values) else {
            return;
        };
        let is_refused = |field: &FormField| {
            error
                .problems
                .iter()
                .any(|problem| problem.field.as_ref() == Some(&field.name))
        };
        for field in definition.form(&values) {
            if field.name != name && !before.contains(&field) && is_refused(&field) {
                self.values.remove(&field.name);
            }
        }
    }

    /// Gives or leaves out the optional fields that go under `label`.
    pub(crate) fn include(&mut self, label: &str, included: bool, definition: &Definition) {
        let fields = definition.form(&self.values(definition)).into_iter();
        for field in fields.filter(|field| field.optional.as_deref() == Some(label)) {
            self.received_counts.remove(&field.name);
            if included {
                self.values.insert(field.name, field.example.to_string());
            } else {
                self.values.remove(&field.name);
            }
        }
    }

    pub(crate) fn rows(&self, definition: &Definition, sent: Option<&Decoded>) -> Vec<Row> {
        let values = self.values(definition);
        let row = |field: FormField| Row {
            text: values.get(&field.name).map(Value::to_string),
            sent: sent.and_then(|sent| sent.field(&field.name)).cloned(),
            field,
        };
        let mut rows: Vec<_> = definition.form(&values).into_iter().map(row).collect();
        // What decides the other fields goes above them, where their coming and going cannot move it.
        rows.sort_by_cached_key(|row| {
            u64::from(!row.field.decides || row.field.optional.is_some())
        });
        let headings: Vec<_> = rows.iter().map(|row| row.field.group.clone()).collect();
        rows.sort_by_cached_key(|row| {
            headings
                .iter()
                .take_while(|heading| **heading != row.field.group)
                .count() as u64
        });
        // An array's elements all have the same help, and once is enough.
        for at in (1..rows.len()).rev() {
            if rows[at].field.help == rows[at - 1].field.help {
                rows[at].field.help.clear();
            }
        }
        rows
    }
}
