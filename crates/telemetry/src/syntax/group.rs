//! Entries that hold others: lists, groups and switches.

use super::context::Context;
use super::entry::{Draft, MAX_DEPTH, Parser};
use super::names::Need;
use super::semantics::codes;
use super::table::{Item, Result, Table, mistake};
use crate::layout::{Body, Group, Node, Size, Switch};

impl<'a> Parser<'a> {
    pub fn top_level(&mut self, top: &mut Table<'a>, context: &Context) -> Result<Vec<Node>> {
        if top.peek("field").or(top.peek("fields")).is_none() {
            return mistake(
                0,
                "the format has no fields; add a [[field]] with a `name` and a `type`",
            );
        }
        let group = self.group(top, context.clone())?;
        Ok(match group.separator.is_some() || group.codec.is_some() {
            true => vec![Node::plain(
                Body::Group(group),
                Size::UNKNOWN,
                context.packing,
            )],
            false => group.nodes,
        })
    }

    fn list(&mut self, item: Item<'a>, mut context: Context) -> Result<Vec<Node>> {
        if context.depth > MAX_DEPTH {
            return mistake(item.at, format!("fields are nested over {MAX_DEPTH} deep"));
        }
        if !item.is_list() {
            return item.refuse(
                "must be a list: write [[field]] with double brackets, or `[{ ... }, { ... }]`",
            );
        }
        context.depth += 1;
        let mut nodes = Vec::new();
        for element in item.one_or_many()? {
            let before = nodes.len();
            self.entry(element, &context, &mut nodes)?;
            let added = nodes[before..]
                .iter()
                .fold(Size::ZERO, |sum, node| sum + node.size);
            context.offset = context
                .offset
                .filter(|_| added.fixed)
                .map(|offset| offset.saturating_add(added.bits));
        }
        let mut after = Size::ZERO;
        for node in nodes.iter_mut().rev() {
            node.after = after;
            after = after + node.size;
        }
        Ok(nodes)
    }

    fn group(&mut self, table: &mut Table<'a>, mut context: Context) -> Result<Group> {
        let separator = table.get("separator", |item| self.divider(item))?;
        let assign = table.get("assign", |item| self.divider(item))?;
        if separator.is_some() {
            context.offset = None;
        }
        let (codec, had_binary) = (context.codec, self.has_binary);
        if codec.is_some() && separator.is_none() {
            context.offset = Some(0);
        }
        let nodes = match table.take_one_of(&["fields", "field"])? {
            Some(item) => self.list(item, context)?,
            None => Vec::new(),
        };
        if codec.is_some() {
            self.has_binary = had_binary;
        }
        let is_value = |node: &Node| {
            matches!(node.body, Body::Scalar(_) | Body::Computed(..))
                && node.repeat.is_none()
                && node.when.is_none()
        };
        if assign.is_some() && separator.is_none() {
            return mistake(
                table.at,
                "a key=value group needs a `separator` beside its `assign`",
            );
        }
        if assign.is_some() && !nodes.iter().all(is_value) {
            return mistake(
                table.at,
                "a key=value group holds only single values: no groups, padding, `repeat` or `when`",
            );
        }
        self.has_keys |= assign.is_some();
        Ok(Group {
            nodes,
            separator,
            assign,
            codec,
            ..Group::default()
        })
    }

    pub fn nested_group(&mut self, draft: &mut Draft<'a>) -> Result<Body> {
        let flat = draft.table.flag("flat")?;
        let top_level = draft.table.flag("top_level")?;
        let mut context = draft.inner_context();
        if !flat && !draft.info.name.is_empty() {
            context.scope = format!("{}{}.", context.scope, draft.info.name);
        }
        let group = self.group(&mut draft.table, context)?;
        let size = Size::of(&group.nodes);
        let can_be_blank = size.fixed
            && size.bits.is_multiple_of(8)
            && group.separator.is_none()
            && group.codec.is_none()
            && !draft.bounded;
        let blank = draft.table.get("blank", |item| match can_be_blank {
            true => item.byte(),
            false => item
                .refuse("needs a group with no `size` whose fields take a fixed number of bytes"),
        })?;
        Ok(Body::Group(Group {
            flat,
            blank,
            top_level,
            ..group
        }))
    }

    pub fn switch(&mut self, on_item: Item<'a>, draft: &mut Draft<'a>) -> Result<Body> {
        let since = self.names.use_count();
        let on = self.names.formula(
            on_item,
            &draft.context.scope,
            Need::Selector { even: false },
        )?;
        let table = draft.table.get("cases", |item| {
            item.table("{ 1 = [{ name = \"a\", type = \"u8\" }], else = [] }")
        })?;
        let Some(mut items) = table
            .map(|table| table.items)
            .filter(|items| !items.is_empty())
        else {
            return on_item
                .refuse("needs its `cases`: a table with a list of fields for each value");
        };
        if let Some(place) = items.iter().position(|item| item.key == "else") {
            items[place..].rotate_left(1);
        }
        let mut cases = Vec::new();
        for (index, item) in items.into_iter().enumerate() {
            let mut context = draft.inner_context();
            context.branch.push((on_item.at, index));
            let codes = match item.key {
                "else" => Vec::new(),
                "default" | "_" => {
                    return mistake(item.at, "the case for all other values is called `else`");
                }
                _ => codes(item, false)?,
            };
            cases.push((codes, self.list(item, context)?));
        }
        if cases
            .iter()
            .map(|(_, nodes)| Size::of(nodes))
            .reduce(Size::either)
            .is_some_and(|size| size.fixed)
        {
            self.names.allow_looking_ahead(on_item.at, since);
        }
        Ok(Body::Switch(Switch { on, cases }))
    }
}

impl Draft<'_> {
    /// What the entries inside this one inherit.
    fn inner_context(&mut self) -> Context {
        let mut context = self.context.clone();
        if self.info.group == context.heading && !self.info.label.is_empty() {
            self.info.group.clone_from(&self.info.label);
        }
        context.heading.clone_from(&self.info.group);
        if self.is_record {
            // A record that begins inside a byte has no byte positions of its own.
            context.offset = context.offset.is_none_or(|bits| bits % 8 == 0).then_some(0);
        }
        context
    }
}
