//! One entry of a `fields` list: its name, and all that does not depend on its type.

use std::mem::{replace, take};
use std::sync::Arc;

use super::context::Context;
use super::names::{Names, Need};
use super::size::{gap, padding};
use super::table::{Item, Result, Table, mistake};
use crate::Carrier;
use crate::expr::Expr;
use crate::field::{Info, UNCONFIRMED_MARK};
use crate::layout::{Body, Extent, Group, MAX_FIELDS, MAX_PAYLOAD_BYTES, Node, Repeat, Role, Size};
use crate::wire::Wire;
use crate::wording::label_for;

pub(super) const MAX_DEPTH: usize = 16;
const MAX_NAME_BYTES: usize = 64;
/// Words that a formula would not take for a field's name.
const RESERVED_NAMES: &[&str] = &["and", "or", "not", "true", "false", "raw"];

const FIELD_KEYS: &[&str] = &[
    "name",
    "type",
    "label",
    "help",
    "unit",
    "group",
    "main",
    "example",
    "scale",
    "offset",
    "polynomial",
    "table",
    "formula",
    "range",
    "raw_range",
    "yellow",
    "red",
    "tracks",
    "decimals",
    "enum",
    "bits",
    "bool",
    "epoch",
    "size",
    "max_size",
    "until",
    "until_last",
    "at",
    "prefix",
    "suffix",
    "pad",
    "radix",
    "digits",
    "format",
    "ascii",
    "key",
    "repeat",
    "when",
    "optional",
    "warning",
    "constant",
    "sync",
    "fill",
    "length_of",
    "checksum",
    "over",
    "either_order",
    "field",
    "fields",
    "flat",
    "separator",
    "assign",
    "blank",
    "switch",
    "cases",
    "encoding",
    "byte_order",
    "bit_order",
    "items",
    "missing",
    "top_level",
    "unconfirmed",
];

pub(super) struct Parser<'a> {
    /// The entries of `[types]`.
    pub types: Vec<Item<'a>>,
    pub names: Names,
    /// Each field that has an example, and where that is written.
    pub examples: Vec<(String, usize)>,
    pub has_binary: bool,
    pub has_keys: bool,
    pub morse: bool,
    entries: usize,
}

/// An entry whose body is being read.
pub(super) struct Draft<'a> {
    pub table: Table<'a>,
    pub context: Context,
    pub info: Info,
    /// It set `encoding` itself.
    pub own_encoding: bool,
    /// It has a `size` or an end mark.
    pub bounded: bool,
    /// It starts a new count for `at`.
    pub is_record: bool,
}

impl<'a> Parser<'a> {
    pub fn new(top: &mut Table<'a>, carrier: Carrier, shared: Table<'a>) -> Result<Self> {
        let types = top.get("types", |item| item.table("[types.temperature]"))?;
        Ok(Self {
            // A definition's own type hides a shared one of the same name.
            types: types
                .into_iter()
                .chain([shared])
                .flat_map(|types| types.items)
                .collect(),
            names: Names::default(),
            examples: Vec::new(),
            has_binary: false,
            has_keys: false,
            morse: carrier == Carrier::Morse,
            entries: 0,
        })
    }

    /// Replaces a `type` from `[types]` by its keys, except those that the entry has itself.
    fn expand_types(&self, table: &mut Table<'a>) -> Result<()> {
        for _ in 0..=MAX_DEPTH {
            table.allow(FIELD_KEYS, "in a field")?;
            let used = table.peek("type").and_then(|item| item.value.as_str());
            let Some(definition) = self
                .types
                .iter()
                .find(|item| Some(item.key) == used && !super::scalar::is_built_in(item.key))
            else {
                return Ok(());
            };
            table.take("type");
            let inherited = definition.table("{ type = \"i16\", scale = 0.1 }")?.items;
            let missing: Vec<_> = inherited
                .into_iter()
                .filter(|item| table.peek(item.key).is_none())
                .collect();
            table.items.extend(missing);
        }
        mistake(
            table.at,
            format!("its type is defined by itself, or through over {MAX_DEPTH} others"),
        )
    }

    /// Reads an entry, and adds it to `nodes` after any padding that its `at` calls for.
    pub fn entry(&mut self, item: Item<'a>, outer: &Context, nodes: &mut Vec<Node>) -> Result<()> {
        let mut table = item.table("{ name = \"battery\", type = \"u16\" }")?;
        self.entries += 1;
        if self.entries > MAX_FIELDS {
            return mistake(
                table.at,
                format!("a definition may have at most {MAX_FIELDS} fields"),
            );
        }
        self.expand_types(&mut table)?;
        let own_encoding = table.peek("encoding").is_some();
        let mut context = outer.inherit(&mut table)?;
        if let Some(gap) = table.get("at", |item| gap(item, &mut context))? {
            nodes.push(padding(gap, context.packing));
        }
        let name_at = table.peek("name").map_or(table.at, |item| item.at);
        let name = table.get("name", name)?.unwrap_or_default();
        let when = table.get("when", |item| {
            self.names.formula(item, &context.scope, Need::Condition)
        })?;
        let items = table.list("items", Item::text)?;
        let repeat = table.get("repeat", |item| {
            Ok(self
                .amount(item, &context)?
                .map_or(Repeat::Rest, Repeat::Count))
        })?;
        let one_each = (!items.is_empty()).then(|| Expr::constant(items.len() as f64));
        let repeat = repeat.or(one_each.map(Repeat::Count));
        if repeat.is_some() {
            context.items.push(items.into());
        }
        if table
            .peek("top_level")
            .is_some_and(|item| item.value.as_bool() == Some(true))
        {
            context.scope.clear();
            context.items.clear();
        }
        let extent = self.extent(&mut table, &context)?;
        let (prefix, suffix) = (
            table.list("prefix", Item::mark)?,
            table.list("suffix", Item::mark)?,
        );
        let (optional, warning) = (table.flag("optional")?, table.text("warning")?);
        let key = table
            .get("key", Item::mark)?
            .unwrap_or_else(|| name.clone());
        context.conditional |= when.is_some();
        let info = Info {
            label: table.text("label")?.unwrap_or_else(|| label_for(&name)),
            help: table.text("help")?.unwrap_or_default(),
            group: table
                .text("group")?
                .unwrap_or_else(|| context.heading.clone()),
            name: name.into(),
            items: context.items.clone(),
            ..Info::default()
        };
        item.spend(context.scope.len() + info.group.len())?;
        let bounded = !matches!(extent, Extent::Natural);
        let is_record = bounded || repeat.is_some() || !prefix.is_empty() || !info.name.is_empty();
        let mut draft = Draft {
            table,
            context,
            info,
            own_encoding,
            bounded,
            is_record,
        };
        let body = self.body(&mut draft)?;
        let separator = match (&body, &repeat) {
            (Body::Scalar(_), Some(_)) => {
                draft.table.get("separator", |item| self.divider(item))?
            }
            _ => None,
        };
        let Draft {
            table,
            context,
            mut info,
            ..
        } = draft;
        if context.codec.is_some() && !matches!(body, Body::Group(_)) {
            return mistake(
                table.at,
                "Base64 and Ascii85 are for a group; put this field in the `fields` of one",
            );
        }
        if context.unconfirmed && matches!(body, Body::Scalar(_) | Body::Computed(..)) {
            info.unconfirmed = true;
            info.label += UNCONFIRMED_MARK;
            info.help = format!("{} No real packet confirms this.", info.help)
                .trim()
                .into();
        }
        let mut node = Node {
            path: format!("{}{}", context.scope, info.name),
            info: Arc::new(info),
            packing: context.packing,
            suffix_size: self.affix(&suffix),
            when,
            repeat,
            optional,
            prefix,
            suffix,
            extent,
            key,
            warning,
            body,
            once: Size::ZERO,
            size: Size::ZERO,
            after: Size::ZERO,
        };
        let list = separator.map(|separator| list_around(&mut node, separator));
        self.measure(&mut node, table.at)?;
        check(&node, &table, context.offset)?;
        if !node.name().is_empty() {
            let fillable = node.size.fixed
                && node.repeat.is_none()
                && matches!(&node.body, Body::Scalar(scalar) if scalar.wire.is_numeric());
            self.names.declare(
                &node.path,
                name_at,
                &context.branch,
                context.conditional,
                fillable,
            )?;
        }
        if let Some((mut list, group)) = list {
            list.body = Body::Group(Group {
                nodes: vec![node],
                ..group
            });
            node = list;
            self.measure(&mut node, table.at)?;
        }
        nodes.push(node);
        Ok(())
    }

    /// A `size` or a `repeat`; `None` for "rest".
    fn amount(&mut self, item: Item, context: &Context) -> Result<Option<Expr>> {
        if item.value.as_str() == Some("rest") {
            return Ok(None);
        }
        if item.value.is_str() && !item.formula()?.names().is_empty() {
            return self
                .names
                .formula(item, &context.scope, Need::Amount { sole: false })
                .map(Some);
        }
        item.whole(0, MAX_PAYLOAD_BYTES)
            .map(|amount| Some(Expr::constant(amount as f64)))
    }

    fn extent(&mut self, table: &mut Table, context: &Context) -> Result<Extent> {
        Ok(match table.take_one_of(&["size", "until", "until_last"])? {
            None => Extent::Natural,
            Some(item) if item.key == "size" => self
                .amount(item, context)?
                .map_or(Extent::Rest, Extent::Size),
            Some(item) => Extent::Until {
                mark: self.divider(item)?,
                last: item.key == "until_last",
            },
        })
    }

    /// A separator or an end mark.
    pub fn divider(&self, item: Item) -> Result<String> {
        match item.mark()? {
            mark if self.morse && mark.contains(' ') => item.refuse(
                "cannot hold a space, since Morse is read without them; give each field a `size`",
            ),
            mark if self.morse => Ok(mark.to_ascii_uppercase()),
            mark => Ok(mark),
        }
    }
}

/// An array with a `separator` is a list of its own, which takes over what surrounds the array.
fn list_around(array: &mut Node, separator: String) -> (Node, Group) {
    let list = Node {
        when: array.when.take(),
        optional: take(&mut array.optional),
        prefix: take(&mut array.prefix),
        suffix: take(&mut array.suffix),
        suffix_size: replace(&mut array.suffix_size, Size::ZERO),
        ..Node::plain(Body::Group(Group::default()), Size::UNKNOWN, array.packing)
    };
    (
        list,
        Group {
            separator: Some(separator),
            ..Group::default()
        },
    )
}

/// What cannot be told from one key alone.
fn check(node: &Node, unused: &Table, offset: Option<usize>) -> Result<()> {
    let (kind, needs_name, is_bytewise) = match &node.body {
        Body::Constant { .. } => ("a constant", false, true),
        Body::Padding { bits, .. } => ("padding", false, bits.is_none()),
        Body::Computed(..) => ("a computed field", true, false),
        Body::Group(group) if group.flat && node.repeat.is_some() => {
            return mistake(unused.at, "a repeated group cannot be `flat`");
        }
        Body::Group(group) if group.top_level && (group.flat || node.repeat.is_some()) => {
            return mistake(unused.at, "a `top_level` group has no `flat` or `repeat`");
        }
        Body::Group(group) if group.top_level => ("a group", true, false),
        Body::Group(group) if group.codec.is_some() => ("a group", node.repeat.is_some(), true),
        Body::Group(_) => ("a group", node.repeat.is_some(), false),
        Body::Switch(_) if node.repeat.is_some() || !node.name().is_empty() => {
            return mistake(
                unused.at,
                "a switch has no `name` or `repeat`; put it in a group that has",
            );
        }
        Body::Switch(_) => ("a switch", false, false),
        Body::Scalar(scalar) => {
            let has_affix = !node.prefix.is_empty() || !node.suffix.is_empty();
            if has_affix && !scalar.missing.is_empty() {
                return mistake(
                    unused.at,
                    "a field with `missing` has no `prefix` or `suffix`; put those on a group around it",
                );
            }
            if matches!(scalar.role, Role::Length(_) | Role::Checksum(..)) && !node.once.fixed {
                return mistake(
                    unused.at,
                    "a length or a checksum written as text needs a `size`",
                );
            }
            let is_binary = matches!(scalar.wire, Wire::Integer { .. } | Wire::Float { .. });
            (
                "a field of this type",
                !matches!(scalar.role, Role::Constant(_)),
                !is_binary,
            )
        }
    };
    if let Some(item) = unused.items.first() {
        return item.refuse(format!("does not apply to {kind}; take it out"));
    }
    if needs_name && node.name().is_empty() {
        return mistake(
            unused.at,
            "this field needs a `name`; to skip bytes, write `type = \"padding\"`",
        );
    }
    let is_bytewise =
        is_bytewise || !matches!(node.extent, Extent::Natural) || !node.prefix.is_empty();
    match offset.map(|bits| bits % 8) {
        Some(bit @ 1..) if is_bytewise => mistake(
            unused.at,
            format!(
                "this would begin {bit} bits into a byte; put `{{ type = \"padding\", bits = {} }}` before it",
                (8 - bit) / node.packing.stride()
            ),
        ),
        _ => Ok(()),
    }
}

fn name(item: Item) -> Result<String> {
    let name = item.text()?;
    let plain: String = name
        .trim()
        .chars()
        .map(|c| if c.is_ascii_alphanumeric() { c } else { '_' })
        .take(MAX_NAME_BYTES)
        .collect();
    let starts_well = plain.starts_with(|c: char| !c.is_ascii_digit())
        && !RESERVED_NAMES.contains(&plain.as_str());
    if starts_well && plain == name {
        return Ok(name);
    }
    let suggestion = if starts_well {
        plain.to_lowercase()
    } else {
        format!("field_{plain}")
    };
    item.refuse(format!(
        "must be up to {MAX_NAME_BYTES} letters, digits and `_`, such as \"{suggestion}\"; words for people go in `label`"
    ))
}
