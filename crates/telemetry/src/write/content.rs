//! Puts what is inside an entry into the payload.

use std::mem::take;
use std::sync::Arc;

use super::entries::Walk;
use super::input::Input;
use super::{EXTRA_KEYS, Goal, Writer};
use crate::codec::Codec;
use crate::expr::Scope;
use crate::layout::{Body, Group, Node, Role, Scalar, Switch};
use crate::wire::Wire;
use crate::wording::{count, quote};
use crate::{Field, Kind, Value};

impl<'f> Writer<'f> {
    /// Writes the body of `node`, into `size` bytes if that is set.
    pub(super) fn content(
        &mut self,
        node: &'f Node,
        index: Option<usize>,
        size: Option<usize>,
    ) -> Walk {
        let name = self.env.name_of(node, index);
        match &node.body {
            Body::Group(group) => return self.group(node, group, name),
            Body::Switch(switch) => return self.switch(switch),
            Body::Padding { fill, bits } => {
                let bits = bits
                    .map(|bits| bits as usize)
                    .or(size.map(|size| size * 8))
                    .unwrap_or(0);
                self.pad(node, bits * node.packing.stride(), *fill);
            }
            Body::Constant { bytes, sync } => {
                let start = self.position;
                self.put_bytes(node, bytes);
                let text = || String::from_utf8_lossy(bytes).trim().into();
                let raw = if *sync {
                    Value::Bytes(bytes.clone())
                } else {
                    text()
                };
                self.prompt(node, &name, Kind::Automatic, raw.clone());
                self.remember(Field::new(name, node.info.clone(), raw), start);
            }
            Body::Computed(formula, meaning) => {
                let field = self.env.compute(node, name.clone(), formula, meaning);
                self.prompt(
                    node,
                    &name,
                    Kind::Automatic,
                    field.as_ref().map_or(0.into(), |field| field.value.clone()),
                );
                self.env.fields.extend(field);
            }
            Body::Scalar(scalar) => self.scalar(node, scalar, name, size),
        }
        Ok(())
    }

    pub(super) fn remember(&mut self, mut field: Field, start: usize) {
        field.place(start..self.position);
        if !field.name().is_empty() {
            self.env.fields.push(field);
        }
    }

    fn group(&mut self, node: &'f Node, group: &'f Group, name: Arc<str>) -> Walk {
        let start = self.position;
        let outer = self.env.enter(node, &name);
        match group.codec {
            Some(codec) => self.encoded(group, codec)?,
            None => self.members(group)?,
        }
        self.env.leave(outer);
        if !name.is_empty() {
            self.env.spans.push((name, start..self.position));
        }
        Ok(())
    }

    fn members(&mut self, group: &'f Group) -> Walk {
        self.list = group.list().or(self.list);
        self.entries(&group.nodes)?;
        if group.assign.is_some() {
            self.extra_keys();
        }
        if group.separator.is_some() {
            self.list = None;
        }
        Ok(())
    }

    /// Writes the group as a payload of its own, and puts that in as Base64 or Ascii85.
    fn encoded(&mut self, group: &'f Group, codec: Codec) -> Walk {
        let (payload, position) = (take(&mut self.payload), take(&mut self.position));
        let (pending, end_marks) = (take(&mut self.pending), take(&mut self.end_marks));
        let before = (self.env.fields.len(), self.env.spans.len());
        let outcome = self.members(group);
        if self.goal == Goal::Payload && self.dry_run.problems.is_empty() {
            self.fill_in();
        }
        let text = codec.encode(&self.payload);
        (self.payload, self.position) = (payload, position);
        (self.pending, self.end_marks) = (pending, end_marks);
        let (start, places) = (position.div_ceil(8), codec.places(&text));
        self.env.relocate(before, |bytes| {
            let bytes = places.of(bytes);
            start + bytes.start..start + bytes.end
        });
        self.put(&text);
        outcome
    }

    /// Writes the values that were kept from keys which the format does not list.
    fn extra_keys(&mut self) {
        let prefix = format!("{}{EXTRA_KEYS}", self.env.scope);
        for (key, value) in self.values.under(&prefix) {
            let Some(list) = self.list else { return };
            let text = value.to_string();
            let marks = self.end_marks.iter().copied().chain([list.separator]);
            let clash = { marks }.find(|mark| key.contains(mark) || text.contains(mark));
            if let Some(mark) = clash {
                self.problem(
                    &format!("{prefix}{key}"),
                    format!("{} would end it early", quote(mark)),
                );
            } else if self.env.spend(key.len() + text.len() + 1) && !text.is_empty() {
                self.begin_item(list, key);
                self.put(text.as_bytes());
            }
        }
    }

    fn switch(&mut self, switch: &'f Switch) -> Walk {
        let operand = switch.on.eval(&self.env).ok();
        let case = switch.case(operand.as_ref(), &self.env);
        let fault = operand
            .as_ref()
            .filter(|_| case.is_none())
            .map(|operand| switch.no_case(Some(operand)));
        // The field may come later, and then the next walk will know it.
        self.env.unresolved += usize::from(operand.is_none());
        if let Some(message) = fault {
            self.problem(switch.on.sole_name().unwrap_or_default(), message);
            return Ok(());
        }
        self.entries(case.unwrap_or(&switch.cases[0].1))
    }

    fn scalar(&mut self, node: &'f Node, scalar: &'f Scalar, name: Arc<str>, size: Option<usize>) {
        let start = self.position;
        let input = Input { node, scalar, size };
        let raw = match scalar.role {
            Role::Constant(constant) => {
                self.prompt(node, &name, Kind::Automatic, constant.into());
                constant.into()
            }
            Role::Value if !self.format.names.length_fields.contains(&node.path) => {
                self.choose(input, &name)
            }
            _ => return self.reserve(input, name),
        };
        if let Err(message) = self.put_raw(input, &raw) {
            self.problem(&name, message);
        }
        if scalar.is_missing(&raw) {
            self.problem(
                &name,
                format!("it would be sent as {raw}, which means that there is no reading"),
            );
        }
        let field = scalar.field(node, name, raw, &mut self.env);
        self.remember(field, start);
    }

    /// The raw value for a field that the user gives, or that of its example if it is missing or bad.
    fn choose(&mut self, input: Input<'f>, name: &Arc<str>) -> Value {
        let given = self
            .values
            .given(name)
            .map(|given| input.raw_from(given, &mut self.env));
        if let (Goal::Payload, Some(Ok(raw))) = (self.goal, &given) {
            return raw.clone();
        }
        let example = input.example(&self.env);
        self.prompt(input.node, name, input.kind(&self.env), example.clone());
        let fallback = input.raw_for(&example, &self.env);
        let problem = match (given, &fallback) {
            (Some(Ok(raw)), _) => return raw,
            (Some(Err(message)), _) => Some(message),
            (None, _) if self.goal == Goal::Payload => Some(format!(
                "a value is needed, such as {}",
                quote(example.to_string())
            )),
            (None, fallback) => {
                if !self.part.as_ref().is_some_and(|part| part.left_out) {
                    self.dry_run.completed.set(&**name, example);
                }
                fallback.clone().err()
            }
        };
        if let Some(message) = problem {
            self.problem(name, message);
        }
        fallback.unwrap_or_else(|_| {
            if input.scalar.wire.is_numeric() {
                0.into()
            } else {
                "".into()
            }
        })
    }

    pub(super) fn put_raw(
        &mut self,
        Input { node, scalar, size }: Input,
        raw: &Value,
    ) -> Result<(), String> {
        let float = raw.as_f64().unwrap_or(0.0);
        let pattern = match scalar.wire {
            Wire::Integer { bits, coding } => {
                Some((bits, coding.encode(raw.as_integer().unwrap_or(0))))
            }
            Wire::Float { bits: 32 } => Some((32, (float as f32).to_bits().into())),
            Wire::Float { .. } => Some((64, float.to_bits().into())),
            _ => None,
        };
        if let Some((bits, pattern)) = pattern {
            self.put_pattern(node, bits, pattern);
            return Ok(());
        }
        let (mut bytes, pad) = match (&scalar.wire, raw) {
            (Wire::Numeral(numeral), _) => (numeral.spell(raw, size.unwrap_or(0)), numeral.pad),
            (Wire::Text { pad, .. }, _) => (raw.to_string().into_bytes(), *pad),
            (_, Value::Bytes(bytes)) => (bytes.clone(), 0),
            _ => (raw.to_string().into_bytes(), b' '),
        };
        let holds = |mark: &&&str| {
            !node.packing.hex
                && bytes
                    .windows(mark.len())
                    .any(|part| part == mark.as_bytes())
        };
        let fault = match (size, self.end_marks.iter().find(holds)) {
            (Some(size), _) if bytes.len() > size => Some(format!(
                "{} takes {}, and there is room for {size}",
                quote(raw.to_string()),
                count(bytes.len(), "byte")
            )),
            (_, Some(mark)) => Some(format!("it may not contain {}, which ends it", quote(mark))),
            _ => None,
        };
        bytes.resize(size.unwrap_or(bytes.len()), pad);
        self.put_bytes(node, &bytes);
        fault.map_or(Ok(()), Err)
    }

    fn put_pattern(&mut self, node: &Node, bits: u32, pattern: u128) {
        let (packing, start) = (node.packing.or(self.byte_order), self.position);
        self.position += bits as usize * packing.stride();
        let base = self.hex_run.extend(start..self.position);
        packing.write(&mut self.payload, start, bits, base, pattern);
    }

    /// Writes bytes in the entry's encoding.
    fn put_bytes(&mut self, node: &Node, bytes: &[u8]) {
        self.put(&node.packing.spell(bytes));
    }

    pub(super) fn put(&mut self, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        let start = self.position.div_ceil(8);
        let end = start + bytes.len();
        self.payload.resize(self.payload.len().max(end), 0);
        self.payload[start..end].copy_from_slice(bytes);
        self.position = end * 8;
        self.env.spend(bytes.len());
    }

    /// Fills `bits` bits of the payload.
    pub(super) fn pad(&mut self, node: &Node, bits: usize, fill: u8) {
        let bits = bits / node.packing.stride();
        if self.env.spend(bits) {
            let widths = std::iter::repeat_n(8, bits / 8).chain([bits as u32 % 8]);
            widths.for_each(|width| self.put_pattern(node, width, fill.into()));
        }
    }
}
