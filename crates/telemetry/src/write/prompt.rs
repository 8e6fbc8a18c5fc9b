//! Describes a field to a form.

use super::input::Input;
use super::{Goal, Writer};
use crate::calibration::Calibration;
use crate::environment::Environment;
use crate::expr::Scope;
use crate::field::{indexed_label, round_to_digits};
use crate::layout::Node;
use crate::meaning::Code;
use crate::wire::Wire;
use crate::{Choice, FormField, Kind, Value, times};

/// An enum's range of codes is listed one by one up to this many.
const MAX_CODES_PER_LABEL: i128 = 16;

impl Writer<'_> {
    pub(super) fn prompt(&mut self, node: &Node, name: &str, kind: Kind, example: Value) {
        let info = &node.info;
        let text_bytes = info.label.len() + info.help.len() + info.unit.len() + info.group.len();
        if self.goal == Goal::Payload || name.is_empty() || !self.env.spend(text_bytes) {
            return;
        }
        self.dry_run.form.push(FormField {
            name: name.into(),
            label: indexed_label(&info.label, &info.items, name)
                .unwrap_or_else(|| info.label.clone()),
            help: info.help.clone(),
            unit: info.unit.clone(),
            group: info.group.clone(),
            example,
            decides: self.format.names.selectors.contains(&node.path),
            optional: self.part.as_ref().map(|part| part.label.clone()),
            kind,
        });
    }
}

impl Input<'_> {
    pub fn kind(self, env: &Environment) -> Kind {
        let meaning = &self.scalar.meaning;
        match self.scalar.wire {
            _ if meaning.is_closed_enum() => Kind::Choice {
                options: self.choices(env),
            },
            _ if meaning.boolean => Kind::Bool,
            _ if meaning.epoch.is_some() => Kind::Time,
            Wire::Time { .. } => Kind::Time,
            Wire::Text { max_bytes, .. } => Kind::Text {
                max_bytes: self.size.or(max_bytes),
            },
            Wire::Bytes { max_bytes } => Kind::Bytes {
                max_bytes: self.size.or(max_bytes),
            },
            Wire::Integer { bits: width, .. } if !self.node.info.flags.is_empty() => {
                env.spend(
                    self.node
                        .info
                        .flags
                        .iter()
                        .map(|(_, label)| label.len())
                        .sum(),
                );
                Kind::Flags {
                    width,
                    bits: self.node.info.flags.clone(),
                }
            }
            _ => {
                let (min, max) = self.limits(env).unwrap_or((f64::MIN, f64::MAX));
                let scale = match meaning.calibration {
                    None => Some(1.0),
                    Some(Calibration::Linear { scale, .. }) => Some(scale.abs()),
                    Some(_) => None,
                };
                Kind::Number {
                    min,
                    max,
                    step: scale
                        .zip(self.scalar.wire.step())
                        .map(|(scale, step)| scale * step),
                }
            }
        }
    }

    fn choices(self, env: &Environment) -> Vec<Choice> {
        let spell = |raw: Value| match &self.scalar.wire {
            Wire::Numeral(numeral) => numeral.raw(raw, self.size),
            _ => raw,
        };
        let codes = |code: &Code| match *code {
            Code::Numbers(min, max) if max - min < MAX_CODES_PER_LABEL => {
                (min..=max).map(Value::Integer).collect()
            }
            _ => vec![code.first()],
        };
        let labels = self.scalar.meaning.labels.iter();
        let entries =
            labels.flat_map(|(code, label)| codes(code).into_iter().map(move |raw| (raw, label)));
        let affordable = entries.take_while(|(_, label)| env.spend(label.len() + 100));
        affordable
            .map(|(raw, label)| Choice {
                raw: spell(raw),
                label: label.clone(),
            })
            .collect()
    }

    /// The definition's example, or else the plainest value that fits.
    pub fn example(self, env: &Environment) -> Value {
        let meaning = &self.scalar.meaning;
        let examples = &self.scalar.examples;
        if let Some(example) = examples.get(env.index.unwrap_or(0)).or(examples.last()) {
            return example.clone();
        }
        match (&self.scalar.wire, meaning.labels.first()) {
            (_, Some((_, label))) if meaning.is_closed_enum() => label.into(),
            (Wire::Text { .. }, _) => "".into(),
            (Wire::Bytes { .. }, _) => {
                vec![0; self.size.unwrap_or(usize::from(self.node.repeat.is_some()))].into()
            }
            (Wire::Time { format }, _) => times::spell(&times::example().into(), format.as_ref())
                .unwrap_or_default()
                .into(),
            _ if meaning.boolean => false.into(),
            _ => {
                let (min, max) = self.limits(env).unwrap_or((0.0, 0.0));
                let along = |share: f64| min * (1.0 - share) + max * share;
                let numbers = [
                    0.0,
                    round_to_digits(along(0.5), 3),
                    along(0.5),
                    along(0.25),
                    min,
                    max,
                ];
                let value = |number| {
                    meaning
                        .epoch
                        .and_then(|epoch| times::after(epoch, number))
                        .map_or(Value::from_number(number), Value::Time)
                };
                let candidates = meaning
                    .epoch
                    .map(|_| times::example().into())
                    .into_iter()
                    .chain(numbers.map(value));
                let mut accepted = candidates.filter(|value| self.raw_for(value, env).is_ok());
                accepted.next().unwrap_or(0.into())
            }
        }
    }
}
