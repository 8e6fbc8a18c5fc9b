//! What a raw value stands for: a calibrated number, a label, a boolean or a time.

use std::fmt;
use std::sync::Arc;

use jiff::Timestamp;

use crate::calibration::Calibration;
use crate::environment::Environment;
use crate::expr::{Operand, Scope};
use crate::layout::{Node, Scalar};
use crate::wire::Wire;
use crate::wording::{one_of, quote, with_unit};
use crate::{Field, Value, times};

#[derive(Debug, Default)]
pub(crate) struct Meaning {
    pub calibration: Option<Calibration>,
    pub labels: Vec<(Code, String)>,
    /// The labels name only special values, and the rest are measurements.
    pub open: bool,
    pub boolean: bool,
    pub epoch: Option<Timestamp>,
    pub range: Option<(f64, f64)>,
    pub raw_range: Option<(f64, f64)>,
}

/// The key of an enum's entry or of a switch's case.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Code {
    /// Both ends included.
    Numbers(i128, i128),
    Text(String),
}

impl Code {
    pub fn matches(&self, raw: &Value) -> bool {
        match (self, raw) {
            (Self::Text(code), Value::Text(text)) => code == text,
            (Self::Text(_), _) => false,
            (Self::Numbers(min, max), _) => raw
                .as_integer()
                .is_some_and(|raw| (*min..=*max).contains(&raw)),
        }
    }

    pub fn selects(&self, operand: &Operand) -> bool {
        let text = operand.text.as_deref();
        match self {
            Self::Text(code) => text == Some(code),
            Self::Numbers(..) => {
                let number = operand.number.or_else(|| text?.parse().ok());
                number.is_some_and(|number| self.matches(&Value::Float(number)))
            }
        }
    }

    pub fn first(&self) -> Value {
        match self {
            Self::Numbers(min, _) => Value::Integer(*min),
            Self::Text(text) => text.into(),
        }
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Numbers(min, max) if min == max => min.fmt(f),
            Self::Numbers(min, max) => write!(f, "{min} to {max}"),
            Self::Text(text) => text.fmt(f),
        }
    }
}

impl Meaning {
    pub fn label(&self, raw: &Value) -> Option<&str> {
        let entry = self.labels.iter().find(|(code, _)| code.matches(raw));
        entry.map(|(_, label)| label.as_str())
    }

    pub fn is_closed_enum(&self) -> bool {
        !self.labels.is_empty() && !self.open
    }

    /// Fills in the value and the warning of a field that so far has only its raw value.
    pub fn interpret(&self, field: &mut Field, env: &mut Environment) {
        env.spend(self.labels.len());
        if let Some(label) = self.label(&field.raw) {
            field.value = label.into();
            field.number = field.number.filter(|_| !self.open);
            field.rank = field
                .raw
                .as_str()
                .and_then(|_| self.labels.iter().position(|(_, other)| other == label));
        } else if self.is_closed_enum() {
            let raw = field
                .raw
                .as_str()
                .map_or_else(|| field.raw.to_string(), quote);
            let codes = one_of(self.labels.iter().map(|(code, _)| code));
            field.warning = Some(format!("{raw} has no known meaning; expected {codes}"));
        } else if let Some(raw) = field.number {
            field.warning = self.measure(raw, field, env).err();
        }
    }

    fn measure(&self, raw: f64, field: &mut Field, env: &mut Environment) -> Result<(), String> {
        if self.boolean {
            if raw != 0.0 && raw != 1.0 {
                return Err(format!("{raw} is neither 0 nor 1"));
            }
            field.value = Value::Bool(raw == 1.0);
            return Ok(());
        }
        let mut number = raw;
        if let Some(calibration) = &self.calibration {
            let result = calibration.apply(raw, env);
            env.unresolved += usize::from(result.is_err());
            field.uncalibrated = !result.is_ok_and(f64::is_finite);
            number =
                match result {
                    Ok(number) if number.is_finite() => number,
                    Ok(_) => {
                        return Err(
                            "its calibration has no result here, so this is the raw value".into(),
                        );
                    }
                    Err(_) => return Err(
                        "its calibration needs a field that is absent, so this is the raw value"
                            .into(),
                    ),
                };
            let whole = calibration.keeps_whole() && matches!(field.raw, Value::Integer(_));
            field.value = if whole {
                Value::from_number(number)
            } else {
                Value::Float(number)
            };
            field.number = Some(number);
        }
        if let Some(epoch) = self.epoch {
            field.value = times::after(epoch, number)
                .ok_or("it is too large to be a time")?
                .into();
        }
        let outside = |range: Option<(f64, f64)>, number| {
            range.filter(|(min, max)| !(*min..=*max).contains(&number))
        };
        if let Some((min, max)) = outside(self.range, number) {
            let range = describe_range(min, max, &field.info.unit);
            return Err(format!("{} is outside its range, {range}", field.display()));
        }
        match outside(self.raw_range, raw) {
            Some((min, max)) => Err(format!(
                "the count {raw} is outside its range, {}",
                describe_range(min, max, "")
            )),
            None => Ok(()),
        }
    }
}

impl Scalar {
    /// The field that `raw` makes, with its value and any warning.
    pub fn field(&self, node: &Node, name: Arc<str>, raw: Value, env: &mut Environment) -> Field {
        let mut field = Field::new(name, node.info.clone(), raw);
        self.meaning.interpret(&mut field, env);
        let (text, bytes) = match &field.raw {
            Value::Text(text) => (text.as_str(), text.len()),
            Value::Bytes(bytes) => ("", bytes.len()),
            _ => ("", 0),
        };
        match &self.wire {
            Wire::Numeral(numeral) => field.raw = numeral.raw(field.raw, node.width()),
            Wire::Time { format } => match times::read(text, format.as_ref()) {
                Some(time) => field.value = time,
                None => field.warning = Some(format!("{} is not a time", quote(text))),
            },
            Wire::Text {
                max_bytes: Some(max),
                ..
            }
            | Wire::Bytes {
                max_bytes: Some(max),
            } if bytes > *max => {
                field.warning = Some(format!("it has {bytes} bytes, over its limit of {max}"));
            }
            Wire::Text { ascii, .. } => {
                let is_foreign = |c: &char| *ascii && !(' '..='~').contains(c);
                if text.contains(char::REPLACEMENT_CHARACTER) {
                    field.warning = Some("some of its bytes are not text".into());
                } else if let Some(foreign) = text.chars().find(is_foreign) {
                    field.warning = Some(format!("{foreign:?} is not printable ASCII"));
                }
            }
            _ => {}
        }
        field
    }
}

pub(crate) fn describe_range(min: f64, max: f64, unit: &str) -> String {
    let (low, high) = (Value::Float(min), Value::Float(max));
    match (min.is_finite(), max.is_finite()) {
        (true, false) => format!("at least {}", with_unit(low, unit)),
        (false, true) => format!("at most {}", with_unit(high, unit)),
        _ => format!("{low} to {}", with_unit(high, unit)),
    }
}
