//! Key=value groups, whose items come in any order.

use std::sync::Arc;

use super::{Fault, Reader, Window};
use crate::environment::TOO_MUCH_WORK;
use crate::expr::Scope;
use crate::field::Info;
use crate::layout::{Body, Group, Node, Size};
use crate::wording::quote;
use crate::write::EXTRA_KEYS;
use crate::{Field, Value};

/// An item with a longer key is no key=value pair.
const MAX_KEY_BYTES: usize = 64;

impl<'f> Reader<'f, '_> {
    pub(super) fn keys(
        &mut self,
        node: &'f Node,
        group: &'f Group,
        separator: &str,
        assign: &str,
        window: Window<'f>,
    ) -> Result<(), Fault> {
        let limit = window.limit().max(self.position);
        let mut seen = Vec::new();
        while self.position < limit {
            if !self.out.env.step() || !self.out.env.spend(group.nodes.len() + seen.len()) {
                return Err(TOO_MUCH_WORK.to_owned().into());
            }
            let end = self.find(separator, false, limit).unwrap_or(limit);
            let item = self.rest(end);
            let split = self.find(assign, false, end);
            let key = split
                .map(|split| String::from_utf8_lossy(self.rest(split).trim_ascii()).to_uppercase());
            match (
                split,
                key.filter(|key| (1..=MAX_KEY_BYTES).contains(&key.len())),
            ) {
                (_, Some(key)) if seen.contains(&key) => self.warn(&format!(
                    "The key {} comes twice; the first is shown",
                    quote(key)
                )),
                (Some(split), Some(key)) => {
                    let spelling = String::from_utf8_lossy(self.rest(split).trim_ascii());
                    self.position = split + assign.len() * 8;
                    self.keyed_value(node, group, &spelling, end);
                    seen.push(key);
                }
                _ if item.trim_ascii().is_empty() => {}
                _ => {
                    self.out.has_malformed_field = true;
                    self.warn(&format!("{} is not a key{assign}value pair", quote(item)));
                }
            }
            self.position = limit.min(end + separator.len() * 8);
        }
        for child in &group.nodes {
            if matches!(child.body, Body::Computed(..)) {
                self.entry(child, window)?;
            } else if !child.optional && !seen.contains(&child.key.to_uppercase()) {
                self.out.has_malformed_field = true;
                self.warn(&format!("The key {} is missing", child.key));
            }
        }
        Ok(())
    }

    /// Reads one value. One that cannot be read, or whose key is unknown, is kept as text.
    fn keyed_value(&mut self, node: &Node, group: &'f Group, key: &str, end: usize) {
        let (start, fields, to_verify) = (
            self.position,
            self.out.env.fields.len(),
            self.to_verify.len(),
        );
        let text = String::from_utf8_lossy(self.rest(end)).into_owned();
        let is_keyed = |child: &&Node| {
            !matches!(child.body, Body::Computed(..)) && child.key.eq_ignore_ascii_case(key)
        };
        let mut field = match group.nodes.iter().find(is_keyed) {
            Some(child) => {
                let window = Window {
                    end,
                    after: Size::ZERO,
                    owner: Some((child, start)),
                };
                let read = self
                    .framed(child, None, window, true)
                    .and_then(|_| self.finish(window));
                let Err(fault) = read else { return };
                self.out.env.fields.truncate(fields);
                self.to_verify.truncate(to_verify);
                self.out.has_malformed_field = true;
                let mut field = Field::new(
                    self.out.env.name_of(child, None),
                    child.info.clone(),
                    text.into(),
                );
                field.warning = Some(fault.message);
                field
            }
            None => {
                let info = Info {
                    label: key.into(),
                    help: "A key that the format does not list".into(),
                    group: node.info.group.clone(),
                    ..Info::default()
                };
                let name = format!("{}{EXTRA_KEYS}{key}", self.out.env.scope);
                let mut field = Field::new(name.into(), Arc::new(info), text.as_str().into());
                // Only a spelling that survives being written again becomes a number.
                if let Some(number) =
                    Value::parse_number(&text).filter(|number| number.to_string() == text)
                {
                    field.number = number.as_f64();
                    field.value = number;
                }
                field
            }
        };
        field.place(start..end);
        self.out.env.fields.push(field);
    }
}
