//! The named values from which a payload is built.

use std::collections::BTreeMap;
use std::fmt;

use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Value;

/// Values by field name. An element of an array is `name[0]`, and a part of a record `name[0].part`.
///
/// It deserialises from a map of plain values, arrays and nested records, and from the `fields` of a
/// serialised [`Decoded`](crate::Decoded).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Values(BTreeMap<String, Given>);

#[derive(Clone, Debug, Default, PartialEq, Serialize)]
pub(crate) struct Given {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub raw: Option<Value>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub value: Option<Value>,
}

impl Given {
    fn either(&self) -> Option<&Value> {
        self.value.as_ref().or(self.raw.as_ref())
    }
}

impl Values {
    /// No values.
    pub fn new() -> Self {
        Self::default()
    }

    /// These values and one more.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.set(name, value);
        self
    }

    /// Sets a field's value, in its own unit, and forgets its raw value.
    pub fn set(&mut self, name: impl Into<String>, value: impl Into<Value>) {
        let value = Some(value.into());
        self.0.insert(name.into(), Given { raw: None, value });
    }

    /// Sets what goes on air for a field, even outside its stated range.
    ///
    /// If the field has a value too and the two disagree, the value wins: someone has edited it.
    pub fn set_raw(&mut self, name: impl Into<String>, raw: impl Into<Value>) {
        self.0.entry(name.into()).or_default().raw = Some(raw.into());
    }

    /// A field's value, or its raw value if it has only that.
    pub fn get(&self, name: &str) -> Option<&Value> {
        self.0.get(name)?.either()
    }

    /// Leaves a field out.
    pub fn remove(&mut self, name: &str) {
        self.0.remove(name);
    }

    /// Whether no field has a value.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Each name with what [`get`](Self::get) gives for it, in alphabetical order.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &Value)> {
        let entries = self.0.iter();
        entries.filter_map(|(name, given)| Some((name.as_str(), given.either()?)))
    }

    pub(crate) fn given(&self, name: &str) -> Option<&Given> {
        self.0.get(name)
    }

    /// The values whose names begin with `prefix`, by the rest of their names.
    pub(crate) fn under<'a>(
        &'a self,
        prefix: &'a str,
    ) -> impl Iterator<Item = (&'a str, &'a Value)> {
        self.0
            .range(prefix.to_owned()..)
            .map_while(move |(name, given)| Some((name.strip_prefix(prefix)?, given.either()?)))
    }
}

impl<N: Into<String>, V: Into<Value>> FromIterator<(N, V)> for Values {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        let pairs = pairs.into_iter();
        pairs.fold(Self::new(), |values, (name, value)| {
            values.with(name, value)
        })
    }
}

impl Serialize for Values {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        #[serde(untagged)]
        enum Entry<'a> {
            Plain(&'a Option<Value>),
            WithRaw(&'a Given),
        }
        serializer.collect_map(self.0.iter().map(|(name, given)| match given.raw {
            None => (name, Entry::Plain(&given.value)),
            Some(_) => (name, Entry::WithRaw(given)),
        }))
    }
}

impl<'de> Deserialize<'de> for Values {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut values = Self::new();
        deserializer.deserialize_map(Slot {
            name: String::new(),
            values: &mut values,
        })?;
        Ok(values)
    }
}

/// No field's full name is longer, and the limit keeps deep input from multiplying a long key.
const MAX_NAME_BYTES: usize = 2048;

/// Flattens whatever is found under `name` into `values`.
struct Slot<'a> {
    name: String,
    values: &'a mut Values,
}

impl Slot<'_> {
    fn child(&mut self, name: String) -> Slot<'_> {
        let values = &mut *self.values;
        Slot { name, values }
    }

    fn put<E>(self, value: impl Into<Value>) -> Result<(), E> {
        self.values.set(self.name, value);
        Ok(())
    }

    /// Turns `name.raw` and `name.value` back into one field, and drops what only describes it.
    fn fold_reading(self) {
        let map = &mut self.values.0;
        let mut take = |key: &str| map.remove(&format!("{}.{key}", self.name))?.value;
        let (raw, value) = (take("raw"), take("value"));
        if raw.is_some() || value.is_some() {
            take("unit");
            take("warning");
            take("alarm");
            take("unconfirmed");
            let flags = format!("{}.flags.", self.name);
            let names: Vec<_> = self
                .values
                .under(&flags)
                .map(|(rest, _)| flags.clone() + rest)
                .collect();
            names.iter().for_each(|name| self.values.remove(name));
            self.values.0.insert(self.name, Given { raw, value });
        }
    }
}

impl<'de> DeserializeSeed<'de> for Slot<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        if self.name.len() > MAX_NAME_BYTES {
            return Err(de::Error::custom("a field's name is too long"));
        }
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for Slot<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("field names with their values")
    }

    fn visit_bool<E>(self, on: bool) -> Result<(), E> {
        self.put(on)
    }

    fn visit_i64<E>(self, integer: i64) -> Result<(), E> {
        self.put(integer)
    }

    fn visit_u64<E>(self, integer: u64) -> Result<(), E> {
        self.put(integer)
    }

    fn visit_f64<E>(self, float: f64) -> Result<(), E> {
        self.put(float)
    }

    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        self.put(text)
    }

    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut elements: A) -> Result<(), A::Error> {
        for index in 0.. {
            let name = format!("{}[{index}]", self.name);
            if elements.next_element_seed(self.child(name))?.is_none() {
                break;
            }
        }
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut entries: A) -> Result<(), A::Error> {
        let mut is_reading = !self.name.is_empty();
        while let Some(key) = entries.next_key::<String>()? {
            is_reading &= [
                "raw",
                "value",
                "unit",
                "flags",
                "warning",
                "alarm",
                "unconfirmed",
            ]
            .contains(&key.as_str());
            let name = match self.name.as_str() {
                "" => key,
                parent => format!("{parent}.{key}"),
            };
            entries.next_value_seed(self.child(name))?;
        }
        if is_reading {
            self.fold_reading();
        }
        Ok(())
    }
}
