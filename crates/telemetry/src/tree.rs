//! A packet's contents, nested as its format nests them.

use serde::{Serialize, Serializer};

use crate::write::EXTRA_KEYS;
use crate::{Field, Value};

/// Everything that a format finds in a packet. It serialises as plain objects, arrays and values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Tree {
    /// A number, text, bytes, or an enum's name.
    Value(Value),
    /// The elements of a repeat.
    Array(Vec<Tree>),
    /// Named parts, in the format's order. Absent ones are left out.
    Object(Vec<(String, Tree)>),
    /// An element that is absent from an array which goes on after it.
    Absent,
}

impl Tree {
    /// Nests fields by their names, such as `sample[2].age`.
    pub(crate) fn of(fields: &[Field]) -> Self {
        let mut root = Self::Object(Vec::new());
        for field in fields {
            // A key that the format does not list is the packet's own text, and has no parts.
            let (path, key) = match field.name().find(EXTRA_KEYS) {
                Some(at) => (
                    &field.name()[..at + EXTRA_KEYS.len() - 1],
                    Some(&field.name()[at + EXTRA_KEYS.len()..]),
                ),
                None => (field.name(), None),
            };
            let steps = path.split(['.', '[']).chain(key);
            *steps.fold(&mut root, Self::child) = Self::Value(field.value.clone());
        }
        root
    }

    /// The part at `step`, which is a name or an index with its `]`. It is made if need be.
    fn child(&mut self, step: &str) -> &mut Self {
        let index = step
            .strip_suffix(']')
            .and_then(|index| index.parse::<u16>().ok());
        match (index, &mut *self) {
            (Some(_), Self::Array(_)) | (None, Self::Object(_)) => {}
            // A top-level group that comes again: the first is element 0.
            (Some(_), Self::Object(_)) => *self = Self::Array(vec![self.clone()]),
            (Some(_), _) => *self = Self::Array(Vec::new()),
            (None, _) => *self = Self::Object(Vec::new()),
        }
        match (self, index.map(usize::from)) {
            (Self::Array(elements), Some(index)) => {
                elements.resize(elements.len().max(index + 1), Self::Absent);
                &mut elements[index]
            }
            (Self::Object(parts), _) => {
                let place = parts.iter().rposition(|(name, _)| name == step);
                let place = place.unwrap_or_else(|| {
                    parts.push((step.into(), Self::Absent));
                    parts.len() - 1
                });
                &mut parts[place].1
            }
            (other, _) => other,
        }
    }
}

impl Serialize for Tree {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Value(Value::Integer(integer)) => serializer.serialize_i128(*integer),
            Self::Value(value) => value.serialize(serializer),
            Self::Array(elements) => serializer.collect_seq(elements),
            Self::Object(parts) => {
                serializer.collect_map(parts.iter().map(|(name, part)| (name, part)))
            }
            Self::Absent => serializer.serialize_none(),
        }
    }
}
