//! What is inside an entry.

use std::sync::Arc;

use super::{Fault, Reader, Reading, Window};
use crate::codec::Codec;
use crate::environment::Environment;
use crate::expr::{Expr, Scope};
use crate::layout::{Body, Group, List, Node, Size, Switch};
use crate::meaning::Meaning;
use crate::{Field, Value};

impl<'f> Reader<'f, '_> {
    /// Reads the body of `node`. `tight` says that it must fill `window`.
    pub(super) fn content(
        &mut self,
        node: &'f Node,
        index: Option<usize>,
        window: Window<'f>,
        tight: bool,
    ) -> Result<(), Fault> {
        let name = self.out.env.name_of(node, index);
        let start = self.position;
        let field = match &node.body {
            Body::Group(group) => return self.group(node, group, name, window),
            Body::Switch(switch) => return self.switch(node, switch, window),
            Body::Padding { bits, .. } => {
                let rest = window.limit().saturating_sub(start);
                let bits = bits.map_or(rest, |bits| bits as usize * node.packing.stride());
                self.need(bits, window)?;
                self.hex_run.extend(start..start + bits);
                self.position += bits;
                return Ok(());
            }
            Body::Computed(formula, meaning) => self.computed(node, name, formula, meaning),
            Body::Constant { bytes, sync } => {
                Some(self.constant(node, name, bytes, *sync, window)?)
            }
            Body::Scalar(scalar) => Some(self.scalar(node, name, scalar, window, tight)?)
                .filter(|field| !scalar.is_missing(&field.raw)),
        };
        self.out
            .env
            .fields
            .extend(field.filter(|field| !field.name().is_empty()));
        Ok(())
    }

    fn group(
        &mut self,
        node: &'f Node,
        group: &'f Group,
        name: Arc<str>,
        window: Window<'f>,
    ) -> Result<(), Fault> {
        let start = self.position;
        let outer = self.out.env.enter(node, &name);
        match group.codec {
            Some(codec) => self.encoded(node, group, codec, window)?,
            None => self.members(node, group, window)?,
        }
        self.out.env.leave(outer);
        if !name.is_empty() {
            self.out.env.spans.push((name, start..self.position));
        }
        Ok(())
    }

    fn members(
        &mut self,
        node: &'f Node,
        group: &'f Group,
        window: Window<'f>,
    ) -> Result<(), Fault> {
        match (group.list(), &group.assign) {
            (Some(list), Some(assign)) => self.keys(node, group, list.separator, assign, window),
            (Some(list), None) => self.items(group, list, window),
            (None, _) => self.entries(&group.nodes, window),
        }
    }

    /// Decodes Base64 or Ascii85, and reads the group from the result as if that were a payload.
    fn encoded(
        &mut self,
        node: &'f Node,
        group: &'f Group,
        codec: Codec,
        window: Window,
    ) -> Result<(), Fault> {
        self.align(node)?;
        let (start, text) = (self.position / 8, self.rest(window.limit()));
        let data = codec
            .decode(text)
            .filter(|data| self.out.env.spend(text.len() + data.len()))
            .ok_or_else(|| format!("{} is not {codec}", node.title()))?;
        let before = (self.out.env.fields.len(), self.out.env.spans.len());
        let out = std::mem::replace(&mut self.out, Reading::new(Environment::new(None, None), 0));
        let mut inner = Reader::new(&data, self.byte_order, out);
        let window = Window {
            end: data.len() * 8,
            after: Size::ZERO,
            owner: Some((node, 0)),
        };
        let outcome = inner
            .members(node, group, window)
            .and_then(|()| inner.finish(window))
            .and_then(|()| inner.verify(data.len()));
        self.out = inner.out;
        let places = codec.places(text);
        self.out.env.relocate(before, |bytes| {
            let bytes = places.of(bytes);
            start + bytes.start..start + bytes.end
        });
        self.position += text.len() * 8;
        outcome
    }

    fn items(&mut self, group: &'f Group, list: List<'f>, window: Window<'f>) -> Result<(), Fault> {
        self.list = Some(list);
        for node in &group.nodes {
            self.entry(node, window.before(Size::UNKNOWN))?;
        }
        self.list = None;
        // Many senders end a list with its separator.
        if self.rest(window.limit()) == list.separator.as_bytes() {
            self.position = window.limit();
        }
        Ok(())
    }

    fn switch(
        &mut self,
        node: &'f Node,
        switch: &'f Switch,
        window: Window<'f>,
    ) -> Result<(), Fault> {
        let env = &self.out.env;
        let operand = switch.on.eval(env);
        if operand.is_err() && node.once.fixed {
            self.need(node.once.bits, window)?;
            self.position += node.once.bits;
            self.out.env.unresolved += 1;
            self.warn("Some fields are left out, since the field that selects them is absent");
            return Ok(());
        }
        let Some(nodes) = switch.case(operand.as_ref().ok(), env) else {
            return Err(switch.no_case(operand.as_ref().ok()).into());
        };
        self.entries(nodes, window)
    }

    fn computed(
        &mut self,
        node: &Node,
        name: Arc<str>,
        formula: &Expr,
        meaning: &Meaning,
    ) -> Option<Field> {
        let mut field = self.out.env.compute(node, name, formula, meaning)?;
        field.place(self.position..self.position);
        Some(field)
    }

    fn constant(
        &mut self,
        node: &Node,
        name: Arc<str>,
        bytes: &[u8],
        sync: bool,
        window: Window,
    ) -> Result<Field, Fault> {
        let start = self.position;
        self.align(node)?;
        let raw = if sync {
            let found = self.bytes(node, bytes.len(), window)?;
            if found != bytes {
                let (wanted, found) = (hex::encode_upper(bytes), hex::encode_upper(found));
                return Err(format!(
                    "expected the sync word {wanted} at byte {}, got {found}",
                    start / 8
                )
                .into());
            }
            Value::Bytes(found)
        } else if self.eat(bytes, window.end) {
            String::from_utf8_lossy(bytes).trim().into()
        } else {
            return Err(self.lacks(bytes, "", window));
        };
        let mut field = Field::new(name, node.info.clone(), raw);
        field.place(start..self.position);
        Ok(field)
    }
}
