//! From what a user gives for one field to its raw value.

use super::is_same;
use crate::calibration::{Counts, clean};
use crate::environment::Environment;
use crate::expr::Scope;
use crate::layout::{MAX_PAYLOAD_BYTES, Node, Scalar};
use crate::meaning::describe_range;
use crate::value::parse_hex;
use crate::values::Given;
use crate::wire::Wire;
use crate::wording::{count, one_of, quote, with_unit};
use crate::{Value, times};

/// A field about to be written.
#[derive(Clone, Copy)]
pub(super) struct Input<'f> {
    pub node: &'f Node,
    pub scalar: &'f Scalar,
    /// Its room in bytes, where that is set.
    pub size: Option<usize>,
}

impl Input<'_> {
    /// A raw value is kept unless the value beside it says something else.
    pub fn raw_from(self, given: &Given, env: &mut Environment) -> Result<Value, String> {
        let Some(raw) = &given.raw else {
            return given
                .value
                .as_ref()
                .map_or(Err(String::new()), |value| self.raw_for(value, env));
        };
        let raw = self.fit(raw);
        let Some(value) = &given.value else {
            return raw;
        };
        let agrees = |raw: &Value| {
            let meant = self
                .scalar
                .field(self.node, self.node.info.name.clone(), raw.clone(), env)
                .value;
            if self.scalar.wire.is_numeric() {
                is_same(&meant, value)
            } else {
                meant.to_string() == value.to_string()
            }
        };
        raw.ok()
            .filter(agrees)
            .map_or_else(|| self.raw_for(value, env), Ok)
    }

    /// The raw value that comes nearest to `value`.
    pub fn raw_for(self, value: &Value, env: &Environment) -> Result<Value, String> {
        let meaning = &self.scalar.meaning;
        env.spend(meaning.labels.len() * 4);
        let text = value.to_string();
        let labelled = |same: fn(&str, &str) -> bool| {
            meaning
                .labels
                .iter()
                .find(|(_, label)| same(label, text.trim()))
        };
        if let Some((code, _)) =
            labelled(|a, b| a == b).or_else(|| labelled(str::eq_ignore_ascii_case))
        {
            return self.fit(&code.first());
        }
        if meaning.is_closed_enum() {
            let code = self
                .fit(value)
                .ok()
                .filter(|raw| meaning.label(raw).is_some());
            let labels = || one_of(meaning.labels.iter().map(|(_, label)| label));
            return code.ok_or_else(|| {
                format!(
                    "{} is not one of its values; write {}",
                    quote(&text),
                    labels()
                )
            });
        }
        match &self.scalar.wire {
            Wire::Time { format } => times::spell(value, format.as_ref()).map(Value::Text),
            Wire::Text { .. } | Wire::Bytes { .. } => self.fit(value),
            _ if meaning.boolean => match text.trim().to_ascii_lowercase().as_str() {
                "true" | "yes" | "on" | "1" => Ok(1.into()),
                "false" | "no" | "off" | "0" => Ok(0.into()),
                _ => Err(format!("{} is neither true nor false", quote(&text))),
            },
            _ => self.uncalibrate(value, env),
        }
    }

    /// Reads a number, which may be followed by the field's unit, or be a time or the field's own letters.
    fn number(self, value: &Value) -> Result<Value, String> {
        let text = value.to_string();
        let unit = self.node.info.unit.as_str();
        let letters = || match &self.scalar.wire {
            Wire::Numeral(numeral) if numeral.lettered => numeral.parse(text.as_bytes()),
            _ => None,
        };
        let seconds = || {
            Some(
                times::parse_instant(&text)?
                    .duration_since(self.scalar.meaning.epoch?)
                    .as_secs_f64(),
            )
        };
        let number = value
            .to_number()
            .or_else(letters)
            .or_else(|| seconds().map(Value::from_number));
        let number = number.or_else(|| Value::parse_number(text.trim().strip_suffix(unit)?));
        number.ok_or_else(|| match Value::parse_number(&text.replace(',', ".")) {
            _ if self.scalar.meaning.epoch.is_some() => format!(
                "{} is not a time; write it like {}",
                quote(&text),
                times::example()
            ),
            Some(_) => format!(
                "{} has a comma; write decimals with a point, and no thousands separator",
                quote(&text)
            ),
            None if text.trim().is_empty() => "a number is needed".into(),
            None => format!("{} is not a number", quote(&text)),
        })
    }

    fn uncalibrate(self, value: &Value, env: &Environment) -> Result<Value, String> {
        let meaning = &self.scalar.meaning;
        let number = self.number(value)?;
        let float = number
            .as_f64()
            .filter(|float| float.is_finite())
            .ok_or_else(|| format!("{number} is not a number"))?;
        let raw = match &meaning.calibration {
            None => Some(number.clone()),
            Some(calibration) => calibration
                .invert(float, self.counts(), env)
                .map(Value::Float),
        };
        let within = |range: Option<(f64, f64)>, number: f64| {
            range.is_none_or(|(min, max)| (min..=max).contains(&number))
        };
        let raw = raw.and_then(|raw| self.fit(&raw).ok());
        let raw = raw.filter(|raw| {
            within(meaning.range, float) && within(meaning.raw_range, raw.as_f64().unwrap_or(0.0))
        });
        match raw {
            Some(raw) => match meaning.label(&raw) {
                Some(label) => Err(format!(
                    "{number} would be sent as {raw}, which means {}",
                    quote(label)
                )),
                None => Ok(raw),
            },
            None => Err(self.out_of_range(value, &number, env)),
        }
    }

    fn out_of_range(self, value: &Value, number: &Value, env: &Environment) -> String {
        let unit = &self.node.info.unit;
        let Some((min, max)) = self.limits(env) else {
            return "its calibration cannot be worked out from these values".into();
        };
        let as_time = |seconds| times::after(self.scalar.meaning.epoch?, seconds);
        match (as_time(min), as_time(max)) {
            (Some(first), Some(last)) => format!("{value} is outside its range, {first} to {last}"),
            _ => format!(
                "{} is outside its range, {}",
                with_unit(number, unit),
                describe_range(min, max, unit)
            ),
        }
    }

    /// The raw values that fit and are allowed.
    pub fn counts(self) -> Counts {
        let (min, max) = self.scalar.wire.limits(self.size);
        let is_missing = |count: f64| f64::from(self.scalar.is_missing(&count.into()));
        let (min, max) = (min + is_missing(min), max - is_missing(max));
        let (low, high) = self.scalar.meaning.raw_range.unwrap_or((min, max));
        Counts {
            min: min.max(low),
            max: max.min(high),
            whole: self.scalar.wire.step() == Some(1.0),
        }
    }

    /// The lowest and highest values that can be sent.
    pub fn limits(self, env: &Environment) -> Option<(f64, f64)> {
        let counts = self.counts();
        let (min, max) = match &self.scalar.meaning.calibration {
            Some(calibration) => calibration.reach(counts, env)?,
            None => (counts.min, counts.max),
        };
        let (low, high) = self.scalar.meaning.range.unwrap_or((min, max));
        Some((min.max(low), max.min(high)))
    }

    /// Rounds a raw value to what its type holds, or says why it does not fit.
    fn fit(self, raw: &Value) -> Result<Value, String> {
        match &self.scalar.wire {
            Wire::Text {
                ascii, max_bytes, ..
            } => {
                let text = if *ascii {
                    to_ascii(&raw.to_string())?
                } else {
                    raw.to_string()
                };
                within_limit(text.len(), *max_bytes).map(|()| text.into())
            }
            Wire::Bytes { max_bytes } => {
                let bytes = match raw {
                    Value::Bytes(bytes) => Some(bytes.clone()),
                    other => parse_hex(&other.to_string()),
                };
                let bytes = bytes.ok_or("write bytes as pairs of hex digits, such as 01 A0 FF")?;
                match self.size {
                    Some(size) if size != bytes.len() => Err(format!(
                        "it has {}, and must have {size}",
                        count(bytes.len(), "byte")
                    )),
                    _ => within_limit(bytes.len(), *max_bytes).map(|()| bytes.into()),
                }
            }
            Wire::Time { format } => {
                let text = raw.to_string();
                let is_time = times::read(&text, format.as_ref()).is_some();
                if is_time {
                    Ok(text.into())
                } else {
                    times::spell(raw, format.as_ref()).map(Value::Text)
                }
            }
            _ => self.fit_number(self.number(raw)?),
        }
    }

    fn fit_number(self, number: Value) -> Result<Value, String> {
        let wire = &self.scalar.wire;
        let float = number.as_f64().unwrap_or(f64::NAN);
        let (min, max) = wire.limits(self.size);
        let whole = || {
            number
                .as_integer()
                .or_else(|| Value::Float(float.round()).as_integer())
        };
        let fitted = match (wire, wire.step()) {
            (Wire::Integer { bits, coding }, _) => {
                let (min, max) = coding.limits(*bits);
                whole()
                    .filter(|integer| (min..=max).contains(integer))
                    .map(Value::Integer)
            }
            (Wire::Float { bits: 32 }, _) => Some(float as f32)
                .filter(|narrow| narrow.is_finite() == float.is_finite())
                .map(Value::from),
            (Wire::Numeral(numeral), step) => {
                let rounded = match step {
                    Some(1.0) => whole().map(Value::Integer),
                    Some(step) => Some(Value::Float(clean(clean(float / step).round() * step))),
                    None => Some(number.clone()),
                };
                rounded.filter(|rounded| numeral.holds(rounded, self.size))
            }
            _ => Some(Value::Float(float)),
        };
        fitted.ok_or_else(|| {
            format!(
                "the raw value {number} does not fit; it holds {}",
                describe_range(min, max, "")
            )
        })
    }
}

fn within_limit(length: usize, max_bytes: Option<usize>) -> Result<(), String> {
    match max_bytes.unwrap_or(MAX_PAYLOAD_BYTES) {
        max if length > max => Err(format!("it has {length} bytes, over its limit of {max}")),
        _ => Ok(()),
    }
}

/// Straightens the quotes and dashes that word processors put in, and refuses all else beyond ASCII.
fn to_ascii(text: &str) -> Result<String, String> {
    let straighten = |c| match c {
        ' '..='~' => Ok(c),
        '‘' | '’' => Ok('\''),
        '“' | '”' => Ok('"'),
        '–' | '—' => Ok('-'),
        _ => Err(format!("{c:?} is not printable ASCII")),
    };
    text.chars().map(straighten).collect()
}
