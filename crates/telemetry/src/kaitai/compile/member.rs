//! One parameter, `seq` attribute or instance.

use super::{Scope, doc, encoding, unreadable};
use crate::ByteOrder;
use crate::kaitai::expr::{self, Binary, Expr, Names, Special};
use crate::kaitai::process::{Process, Routine};
use crate::kaitai::spec::{
    Datum, Encoding, Extent, Kind, Layout, Member, Number, Repeat, Terminator,
};
use crate::kaitai::yaml::Node;
use crate::kaitai::{Result, mistake};
use crate::wording::{count, quote};

const PARAMETER_KEYS: &[&str] = &["id", "doc", "doc-ref", "type", "enum"];
const VALUE_KEYS: &[&str] = &["doc", "doc-ref", "value", "if", "enum"];
/// The first two are for instances only.
const READ_KEYS: &[&str] = &[
    "pos",
    "io",
    "id",
    "doc",
    "doc-ref",
    "type",
    "if",
    "enum",
    "contents",
    "valid",
    "repeat",
    "repeat-expr",
    "repeat-until",
    "size",
    "size-eos",
    "process",
    "encoding",
    "pad-right",
    "terminator",
    "consume",
    "include",
    "eos-error",
    "parent",
];

fn byte(node: &Node) -> Result<u8> {
    let number = node.integer().or_else(|| expr::integer(node.text().ok()?));
    let byte = number
        .filter(|number| (-128..256).contains(number))
        .map(|number| number as u8);
    byte.map_or_else(
        || mistake(node.line, "a byte from 0 to 255 is expected here"),
        Ok,
    )
}

/// Numbers are bytes, and text stands for its UTF-8.
fn contents(node: &Node) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    for item in node.one_or_many() {
        match (item.integer(), item.text()?) {
            (None, text) if !text.starts_with("0x") || byte(item).is_err() => {
                bytes.extend(text.bytes())
            }
            _ => bytes.push(byte(item)?),
        }
    }
    Ok(bytes)
}

fn flag(node: &Node, key: &str, default: bool) -> Result<bool> {
    node.get(key).map_or(Ok(default), Node::boolean)
}

fn element(operator: Binary, other: Expr) -> Expr {
    Expr::binary(operator, Expr::Special(Special::Element), other)
}

/// One `or` of all, as a balanced tree so that it is not deep.
fn any_of(mut tests: Vec<Expr>) -> Expr {
    if tests.len() < 2 {
        return tests.pop().unwrap_or(Expr::Literal(Datum::Bool(false)));
    }
    let second_half = tests.split_off(tests.len() / 2);
    Expr::binary(Binary::Or, any_of(tests), any_of(second_half))
}

impl Scope<'_, '_> {
    pub(super) fn member(self, place: usize, id: &str, node: &Node) -> Result<Member> {
        let declaration = self.declaration();
        let (is_parameter, is_instance) = (
            place < declaration.parameters,
            place >= declaration.instances,
        );
        let is_value = is_instance && node.get("value").is_some();
        node.allow(match () {
            () if is_parameter => PARAMETER_KEYS,
            () if is_value => VALUE_KEYS,
            () if is_instance => READ_KEYS,
            () => &READ_KEYS[2..],
        })?;
        let enumeration = node.get("enum").map(|name| {
            let path: Vec<_> = name.text()?.split("::").map(str::trim).collect();
            let missing = || {
                mistake(
                    name.line,
                    format!("there is no enum {}", quote(path.join("::"))),
                )
            };
            self.enum_at(&path).map_or_else(missing, Ok)
        });
        Ok(Member {
            id: id.into(),
            line: node.line,
            doc: crate::kaitai::values::one_line(doc(node).lines()),
            condition: self.optional(node, "if")?,
            enumeration: enumeration.transpose()?,
            value: self.optional(node, "value")?,
            layout: if is_parameter || is_value {
                Box::default()
            } else {
                Box::new(self.layout(node)?)
            },
        })
    }

    fn optional(self, node: &Node, key: &str) -> Result<Option<Expr>> {
        node.get(key).map(|value| self.expr(value)).transpose()
    }

    fn layout(self, node: &Node) -> Result<Layout> {
        let encoding = node
            .get("encoding")
            .map(encoding)
            .transpose()?
            .or(self.declaration().defaults.encoding);
        let mut layout = Layout {
            io: self.optional(node, "io")?,
            pos: self.optional(node, "pos")?,
            parent: self.optional(node, "parent")?,
            repeat: self.repeat(node)?,
            kind: match node.get("type") {
                Some(switch) if switch.is_map() => Kind::Switch(Box::new(
                    self.switch(switch, |case| self.kind(case, encoding))?,
                )),
                Some(name) => self.kind(name, encoding)?,
                None => Kind::Bytes,
            },
            extent: match (self.optional(node, "size")?, flag(node, "size-eos", false)?) {
                (Some(_), true) => {
                    return mistake(node.line, "`size` and `size-eos` do not go together");
                }
                (Some(size), _) => Extent::Size(size),
                (None, true) => Extent::ToEnd,
                (None, false) => Extent::Natural,
            },
            terminator: terminator(node, encoding)?,
            pad: node.get("pad-right").map(byte).transpose()?,
            process: node
                .get("process")
                .map(|process| self.process(process))
                .transpose()?,
            ..Layout::default()
        };
        if let Some(bytes) = node.get("contents").map(contents).transpose()? {
            layout.extent = Extent::Size(Expr::Literal(Datum::Integer(bytes.len() as i128)));
            layout.checks.push(element(
                Binary::Equal,
                Expr::Literal(Datum::Bytes(bytes.into())),
            ));
        }
        if let Some(valid) = node.get("valid") {
            self.valid(valid, &mut layout)?;
        }
        let is_endless = matches!(layout.extent, Extent::Natural) && layout.terminator.is_none();
        if is_endless
            && layout
                .kind
                .alternatives()
                .iter()
                .any(|kind| matches!(kind, Kind::Bytes | Kind::Text(_)))
        {
            return mistake(node.line, "this needs `size`, `size-eos` or `terminator`");
        }
        Ok(layout)
    }

    fn repeat(self, node: &Node) -> Result<Option<Repeat>> {
        let Some(repeat) = node.get("repeat") else {
            return match node.get("repeat-expr").or(node.get("repeat-until")) {
                Some(stray) => mistake(
                    stray.line,
                    "this needs `repeat: expr` or `repeat: until` beside it",
                ),
                None => Ok(None),
            };
        };
        Ok(Some(match repeat.text()? {
            "eos" => Repeat::ToEnd,
            "expr" => Repeat::Count(self.expr(node.need("repeat-expr")?)?),
            "until" => Repeat::Until(self.expr(node.need("repeat-until")?)?),
            _ => return mistake(repeat.line, "`repeat` must be `eos`, `expr` or `until`"),
        }))
    }

    fn valid(self, valid: &Node, layout: &mut Layout) -> Result<()> {
        if !valid.is_map() {
            layout
                .checks
                .push(element(Binary::Equal, self.expr(valid)?));
            return Ok(());
        }
        valid.allow(&["eq", "min", "max", "any-of", "in-enum", "expr"])?;
        for (key, operator) in [
            ("eq", Binary::Equal),
            ("min", Binary::AtLeast),
            ("max", Binary::AtMost),
        ] {
            layout.checks.extend(
                self.optional(valid, key)?
                    .map(|limit| element(operator, limit)),
            );
        }
        if let Some(list) = valid.get("any-of") {
            let tests = list
                .list()?
                .iter()
                .map(|one| Ok(element(Binary::Equal, self.expr(one)?)));
            layout.checks.push(any_of(tests.collect::<Result<_>>()?));
        }
        layout.checks.extend(self.optional(valid, "expr")?);
        layout.must_be_in_enum = flag(valid, "in-enum", false)?;
        Ok(())
    }

    fn call(self, node: &Node) -> Result<(&str, Vec<Expr>)> {
        let source = node.text()?;
        expr::call(source, &self).or_else(|reason| unreadable(node, source, &reason))
    }

    fn process(self, node: &Node) -> Result<Process> {
        let (name, arguments) = self.call(node)?;
        match Routine::named(name) {
            Some((routine, wanted)) if wanted == arguments.len() => {
                Ok(Process { routine, arguments })
            }
            Some((_, wanted)) => mistake(
                node.line,
                format!("`{name}` takes {}", count(wanted, "argument")),
            ),
            None => mistake(
                node.line,
                format!("the process {name:.80?} is not supported"),
            ),
        }
    }

    fn kind(self, node: &Node, encoding: Option<Encoding>) -> Result<Kind> {
        let (name, arguments) = self.call(node)?;
        if let Some(kind) = self
            .number(name, node.line)
            .filter(|_| arguments.is_empty())
        {
            return kind;
        }
        if name == "str" || name == "strz" {
            return encoding.map_or_else(
                || mistake(node.line, "text needs an `encoding`, here or in `meta`"),
                |encoding| Ok(Kind::Text(encoding)),
            );
        }
        let Some(id) = self.type_at(&name.split("::").map(str::trim).collect::<Vec<_>>()) else {
            let message = format!(
                "there is no type {}; imported and opaque types are not supported",
                quote(name)
            );
            return mistake(node.line, message);
        };
        match self.compiler.declarations[id].parameters {
            wanted if wanted == arguments.len() => Ok(Kind::Object(id, arguments)),
            wanted => mistake(
                node.line,
                format!("`{name}` takes {}", count(wanted, "argument")),
            ),
        }
    }

    /// `u2le`, `f4` or `b3`. `None` for any other name.
    fn number(self, name: &str, line: usize) -> Option<Result<Kind>> {
        let defaults = self.declaration().defaults;
        let (stem, order) = match (name.strip_suffix("le"), name.strip_suffix("be")) {
            (Some(stem), _) => (stem, Some(ByteOrder::Little)),
            (_, Some(stem)) => (stem, Some(ByteOrder::Big)),
            _ => (name, None),
        };
        let (letter, digits) = stem.split_at_checked(1)?;
        let (number, width) = match (letter, digits.parse().ok()?) {
            ("b", bits @ 1..=65_536) => {
                return Some(Ok(Kind::Bits(
                    bits as u32,
                    order.unwrap_or(defaults.bit_endian),
                )));
            }
            ("b", _) => {
                return Some(mistake(line, "a bit field has 1 to 65536 bits"));
            }
            ("u", width @ (1 | 2 | 4 | 8)) => (Number::Unsigned, width),
            ("s", width @ (1 | 2 | 4 | 8)) => (Number::Signed, width),
            ("f", width @ (4 | 8)) => (Number::Float, width),
            _ => return None,
        };
        Some(match order.map(Some).or(defaults.endian) {
            _ if width == 1 => Ok(Kind::Number(number, width, Some(ByteOrder::Big))),
            Some(order) => Ok(Kind::Number(number, width, order)),
            None => mistake(
                line,
                format!("`{name}` needs `endian` in `meta`, or write `{name}le` or `{name}be`"),
            ),
        })
    }
}

fn terminator(node: &Node, encoding: Option<Encoding>) -> Result<Option<Terminator>> {
    let is_strz = node
        .get("type")
        .is_some_and(|name| name.text().is_ok_and(|name| name == "strz"));
    let mark = match (node.get("terminator"), encoding) {
        (Some(mark), _) => mark.one_or_many().iter().map(byte).collect::<Result<_>>()?,
        (None, Some(Encoding::Utf16(_))) if is_strz => vec![0, 0],
        (None, _) if is_strz => vec![0],
        (None, _) => return Ok(None),
    };
    if mark.is_empty() {
        return mistake(node.line, "`terminator` needs at least one byte");
    }
    Ok(Some(Terminator {
        mark,
        include: flag(node, "include", false)?,
        consume: flag(node, "consume", true)?,
        is_required: flag(node, "eos-error", true)?,
    }))
}
