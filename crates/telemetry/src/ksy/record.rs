//! A Kaitai type in the making, and its YAML.

use std::collections::BTreeSet;
use std::fmt::Write;

use super::formula::Type;

/// Words that YAML, Kaitai's expressions or the Python that SatNOGS compiles to would not take for a name.
const RESERVED: &str = "and as assert async await break class close continue def del elif else except false \
    finally for from global if import in is lambda n no nonlocal not null off on or pass raise return sizeof \
    true try while with y yes yield";

/// An entry of `seq` or `instances`: its id, and its keys with their values in YAML.
pub(super) struct Attribute {
    pub id: String,
    pub keys: Keys,
}

pub(super) type Keys = Vec<(&'static str, String)>;

/// A value that gets a `:field` line.
#[derive(Clone)]
pub(super) struct Output {
    pub name: String,
    pub path: String,
    /// The booleans that are all true when it is there.
    pub guards: Vec<String>,
    /// `None` inside a repeat, where no expression reaches it.
    pub kind: Option<Type>,
}

#[derive(Default)]
pub(super) struct Record {
    pub seq: Vec<Attribute>,
    pub instances: Vec<Attribute>,
    pub outputs: Vec<Output>,
    /// Whether the next field begins inside a byte, or may.
    pub odd_bits: Option<usize>,
    /// Something of unknown size was left out, so nothing after it can be found.
    pub is_lost: bool,
    ids: Ids,
}

#[derive(Default)]
pub(super) struct Ids(BTreeSet<String>);

impl Ids {
    /// An identifier like `wanted` that differs from the others in camel case too.
    pub fn free(&mut self, wanted: &str) -> String {
        let stem = identifier(wanted);
        let numbered = (2..).map(|number| format!("{stem}_v{number}"));
        let mut ids = [stem.clone()].into_iter().chain(numbered);
        ids.find(|id| self.0.insert(id.replace('_', "")))
            .unwrap_or(stem)
    }
}

/// `Cell[2].volts` as `cell_2_volts`.
pub(super) fn identifier(name: &str) -> String {
    let name = name.to_ascii_lowercase();
    let words = name
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    match words.collect::<Vec<_>>().join("_") {
        id if !id.starts_with(|c: char| c.is_ascii_alphabetic()) => format!("f{id}"),
        id if RESERVED.split_whitespace().any(|word| word == id) => id + "_value",
        id => id,
    }
}

pub(super) fn quoted(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// Text that stays one line of a comment in any language that the compiler writes.
pub(super) fn prose(text: &str) -> String {
    let text = text.replace(|c: char| c.is_control() || c.is_whitespace(), " ");
    let text = text
        .replace('"', "'")
        .replace('\\', "/")
        .replace("*/", "* /");
    text.replace(":field", ": field").trim().into()
}

impl Record {
    pub fn new() -> Self {
        Self {
            odd_bits: Some(0),
            ..Self::default()
        }
    }

    fn attribute(&mut self, name: &str, mut keys: Keys, guard: Option<&String>) -> Attribute {
        keys.extend(guard.map(|guard| ("if", quoted(guard))));
        Attribute {
            id: self.ids.free(name),
            keys,
        }
    }

    /// Adds a field that is read if `guard` holds, and gives its id.
    pub fn field(&mut self, name: &str, keys: Keys, guard: Option<&String>) -> String {
        let attribute = self.attribute(name, keys, guard);
        let id = attribute.id.clone();
        self.seq.push(attribute);
        id
    }

    pub fn instance(&mut self, name: &str, keys: Keys, guard: Option<&String>) -> String {
        let attribute = self.attribute(name, keys, guard);
        let id = attribute.id.clone();
        self.instances.push(attribute);
        id
    }

    pub fn value(&mut self, name: &str, expression: &str, guard: Option<&String>) -> String {
        self.instance(name, vec![("value", quoted(expression))], guard)
    }

    pub fn document(&mut self, id: &str, doc: &str) {
        let mut attributes = self.seq.iter_mut().chain(&mut self.instances);
        if let Some(attribute) = attributes.find(|attribute| attribute.id == id && !doc.is_empty())
        {
            attribute.keys.push(("doc", quoted(&prose(doc))));
        }
    }

    /// Gives each name one value. Those of one name in several cases of a switch become one instance.
    pub fn merge_outputs(&mut self) -> Vec<Output> {
        let mut groups: Vec<Vec<Output>> = Vec::new();
        for output in std::mem::take(&mut self.outputs) {
            let fits = |group: &&mut Vec<Output>| {
                let kinds = group[0].kind.zip(output.kind);
                group[0].name == output.name
                    && !(group[0].guards.is_empty() || output.guards.is_empty())
                    && kinds.is_some_and(|(a, b)| a.joined(b).is_some())
            };
            match groups.iter_mut().find(fits) {
                Some(group) => group.push(output),
                None => groups.push(vec![output]),
            }
        }
        let merge = |group: Vec<Output>| {
            let mut merged = group[0].clone();
            if let [others @ .., last] = &group[..]
                && !others.is_empty()
            {
                let guard = |output: &Output| output.guards.join(" and ");
                let choices: String = others
                    .iter()
                    .map(|it| format!("{} ? {} : ", guard(it), it.path))
                    .collect();
                let any = group.iter().map(guard).collect::<Vec<_>>().join(" or ");
                merged.path = self.value(
                    &format!("any_{}", last.name),
                    &(choices + &last.path),
                    Some(&any),
                );
            }
            merged
        };
        groups.into_iter().map(merge).collect()
    }

    pub fn write(&self, indent: &str, yaml: &mut String) {
        _ = writeln!(
            yaml,
            "{indent}seq:{}",
            if self.seq.is_empty() { " []" } else { "" }
        );
        for Attribute { id, keys } in &self.seq {
            _ = writeln!(yaml, "{indent}  - id: {id}");
            write_keys(keys, indent, yaml);
        }
        if !self.instances.is_empty() {
            _ = writeln!(yaml, "{indent}instances:");
        }
        for Attribute { id, keys } in &self.instances {
            _ = writeln!(yaml, "{indent}  {id}:");
            write_keys(keys, indent, yaml);
        }
    }
}

fn write_keys(keys: &Keys, indent: &str, yaml: &mut String) {
    for (key, value) in keys {
        _ = writeln!(yaml, "{indent}    {key}: {value}");
    }
}
