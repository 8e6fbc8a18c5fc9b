//! A payload as the values of a format's fields.

use std::collections::BTreeMap;

use beaconscope_ax25::tnc2;
use beaconscope_telemetry::{
    ByteOrder, Decoded, Definition, Field, FormField, Kind, Library, Value, Values,
};
use serde::{Deserialize, Serialize};

use crate::Format;
use crate::design::Design;

/// Beyond this many steps a slider is too coarse to be of use.
const MAX_SLIDER_STEPS: f64 = 1e6;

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

    pub(crate) fn fill_with_example(&mut self, definition: &Definition) {
        let example = definition.example();
        self.values = example
            .iter()
            .map(|(name, value)| (name.into(), value.to_string()))
            .collect();
    }

    /// The form that gives exactly `payload`, if there is one.
    pub(crate) fn matching(definition: &Definition, payload: &[u8]) -> Option<Self> {
        [false, true].into_iter().find_map(|big_endian| {
            let mut form = Self {
                big_endian,
                ..Self::new(Format::Library(definition.id().into()))
            };
            let definition = form.ordered(definition);
            let typed = |field: &Field| {
                // Several codes may share a label.
                let is_code = field.is_state() && !matches!(field.value, Value::Bool(_));
                (
                    field.name().to_owned(),
                    if is_code { &field.raw } else { &field.value }.to_string(),
                )
            };
            let fields = definition.decode(payload, None).fields;
            form.values = fields.iter().map(typed).collect();
            let stray = fields.iter().filter(|field| field.warning.is_some());
            form.received_counts = stray
                .map(|field| (field.name().into(), field.raw.to_string()))
                .collect();
            let encoded = definition.encode(&form.values(&definition)).ok()?;
            (encoded.payload == payload).then_some(form)
        })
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
        definition.form(&values).into_iter().map(row).collect()
    }
}

/// One field of the form as it stands.
#[derive(Clone, Debug, PartialEq)]
pub struct Row {
    pub field: FormField,
    /// Nothing for a field that is left out or filled in automatically.
    pub text: Option<String>,
    /// What a receiver will read, once the whole form encodes.
    pub sent: Option<Field>,
}

impl Row {
    pub fn text(&self) -> &str {
        self.text.as_deref().unwrap_or_default()
    }

    pub fn number(&self) -> Option<f64> {
        let typed = self
            .text()
            .trim()
            .parse()
            .ok()
            .filter(|number: &f64| number.is_finite());
        typed.or_else(|| self.sent.as_ref()?.number())
    }

    pub fn is_automatic(&self) -> bool {
        self.field.kind == Kind::Automatic
    }

    /// Whether a receiver will read something other than what was typed.
    pub fn is_changed(&self) -> bool {
        let Some(sent) = &self.sent else { return false };
        match self.field.kind {
            Kind::Number { .. } => {
                let differ = |(typed, sent): (f64, f64)| (typed - sent).abs() > typed.abs() * 1e-12;
                self.number().zip(sent.number()).is_some_and(differ)
            }
            Kind::Text { .. } | Kind::Time => sent.value.to_string() != self.text().trim_end(),
            _ => false,
        }
    }

    /// What really goes on air: always for a number, and for anything else when it is not as typed.
    pub fn note(&self) -> Option<String> {
        let Some(sent) = &self.sent else {
            return (self.field.optional.is_some() && self.text().is_empty())
                .then(|| "left out".into());
        };
        let is_number = matches!(self.field.kind, Kind::Number { .. });
        (is_number || self.is_changed())
            .then(|| format!("sends {}", tnc2::escape(sent.display().as_bytes())))
    }

    pub fn is_ticked(&self) -> bool {
        matches!(self.text(), "true" | "1")
    }

    fn bits(&self) -> u64 {
        let sent = || self.sent.as_ref()?.raw.to_string().parse().ok();
        self.text().parse().ok().or_else(sent).unwrap_or_default()
    }

    pub fn bit(&self, bit: u32) -> bool {
        self.bits()
            .checked_shr(bit)
            .is_some_and(|rest| rest & 1 == 1)
    }

    /// The field's text with one bit changed.
    pub fn with_bit(&self, bit: u32, set: bool) -> String {
        let mask = 1u64.checked_shl(bit).unwrap_or_default();
        (self.bits() & !mask | if set { mask } else { 0 }).to_string()
    }

    /// A menu's entries as the text to store and the words to show. The present value is always one.
    pub fn choices(&self) -> (Vec<(String, String)>, String) {
        let Kind::Choice { options } = &self.field.kind else {
            return Default::default();
        };
        let mut entries: Vec<_> = options
            .iter()
            .map(|option| (option.raw.to_string(), option.label.clone()))
            .collect();
        let text = self.text();
        let by_raw = entries.iter().find(|(raw, _)| raw == text);
        let chosen = by_raw.or(entries
            .iter()
            .find(|(_, label)| label.eq_ignore_ascii_case(text)));
        let chosen = chosen.map(|(raw, _)| raw.clone()).unwrap_or_else(|| {
            entries.push((text.into(), text.into()));
            text.into()
        });
        (entries, chosen)
    }

    /// The slider that goes with a number, where one helps.
    pub fn track(&self) -> Option<Track> {
        let Kind::Number { min, max, step } = self.field.kind else {
            return None;
        };
        let steps = (max - min) / step.unwrap_or(1.0);
        let step = step.unwrap_or_else(|| 10f64.powf(((max - min).log10() - 2.5).round()));
        (steps > 0.0 && steps <= MAX_SLIDER_STEPS).then_some(Track { min, max, step })
    }
}

/// A slider's travel.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Track {
    pub min: f64,
    pub max: f64,
    pub step: f64,
}

impl Track {
    /// A position as text, with just the digits that tell it from its neighbours.
    pub fn text(self, position: f64) -> String {
        let decimals = (2.0 - self.step.log10().floor()).clamp(0.0, 15.0) as i32;
        let scale = 10f64.powi(decimals);
        let (low, high) = ((self.min * scale).ceil(), (self.max * scale).floor());
        ((position * scale).round().min(high).max(low) / scale + 0.0).to_string()
    }
}
