//! One field of a form, and what its kind of input needs.

use beaconscope_ax25::tnc2;
use beaconscope_telemetry::{Field, FormField, Kind};

/// Beyond this many steps a slider is too coarse to be of use.
const MAX_SLIDER_STEPS: f64 = 1e6;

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
                let shown = sent
                    .display()
                    .split(' ')
                    .next()
                    .and_then(|number| number.parse().ok());
                ![shown, sent.number()].contains(&self.number())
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
