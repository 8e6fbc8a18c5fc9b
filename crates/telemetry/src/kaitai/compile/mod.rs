//! From YAML to a checked [`Spec`]. Every type is declared first, since any may use any other.

mod member;

use std::collections::BTreeMap;

use super::expr::{self, Expr, Names};
use super::spec::{Datum, Encoding, Endian, EnumId, Spec, Switch, Symbol, Type, TypeId};
use super::yaml::{Content, Node};
use super::{Result, mistake};
use crate::ByteOrder;
use crate::wording::quote;

const MAX_ID_BYTES: usize = 128;
/// How deep types inside one another may be and still have a `sizeof`.
const MAX_SIZED_DEPTH: usize = 32;

const TYPE_KEYS: &[&str] = &[
    "meta",
    "doc",
    "doc-ref",
    "to-string",
    "params",
    "seq",
    "instances",
    "types",
    "enums",
];
const META_KEYS: &[&str] = &[
    "id",
    "title",
    "application",
    "file-extension",
    "xref",
    "tags",
    "license",
    "ks-version",
    "ks-debug",
    "ks-opaque-types",
    "ks-zero-copy-substream",
    "imports",
    "encoding",
    "endian",
    "bit-endian",
];

/// A type as it was written, with what it inherits from those around it.
struct Declaration<'y> {
    node: &'y Node,
    name: &'y str,
    outer: Option<TypeId>,
    types: BTreeMap<&'y str, TypeId>,
    enums: BTreeMap<&'y str, EnumId>,
    /// Each member's id and its YAML, in the order of `Type::members`.
    members: Vec<(String, &'y Node)>,
    places: BTreeMap<String, usize>,
    parameters: usize,
    instances: usize,
    defaults: Defaults,
}

#[derive(Clone, Copy)]
struct Defaults {
    /// `Some(None)` where the packet decides.
    endian: Option<Option<ByteOrder>>,
    bit_endian: ByteOrder,
    encoding: Option<Encoding>,
}

#[derive(Default)]
struct Compiler<'y> {
    declarations: Vec<Declaration<'y>>,
    /// For each enum, its numbers by name.
    enum_numbers: Vec<BTreeMap<&'y str, i128>>,
    spec: Spec,
}

/// The compiler, as one type sees it.
#[derive(Clone, Copy)]
struct Scope<'c, 'y> {
    compiler: &'c Compiler<'y>,
    id: TypeId,
}

pub(super) fn compile(top: &Node) -> Result<Spec> {
    let meta = top.need("meta")?;
    let id = identifier(meta.need("id")?)?;
    if id == crate::aprs::FORMAT_ID {
        return mistake(
            meta.line,
            "this `id` is taken by the built-in APRS decoder; choose another",
        );
    }
    let mut compiler = Compiler::default();
    let defaults = Defaults {
        endian: None,
        bit_endian: ByteOrder::Big,
        encoding: None,
    };
    compiler.declare(top, id, None, defaults)?;
    let scopes = (0..compiler.declarations.len()).map(|id| Scope {
        compiler: &compiler,
        id,
    });
    let types = scopes.map(Scope::define).collect::<Result<_>>()?;
    let title = meta.get("title").map(Node::text).transpose()?;
    let mut spec = Spec {
        id: id.into(),
        title: title
            .map(|title| super::values::one_line(title.lines()))
            .filter(|title| !title.is_empty()),
        doc: doc(top).into(),
        types,
        ..compiler.spec
    };
    measure(&mut spec);
    Ok(spec)
}

/// Works out the types' sizes, from the innermost outwards.
fn measure(spec: &mut Spec) {
    for _ in 0..MAX_SIZED_DEPTH {
        let mut has_changed = false;
        for id in (0..spec.types.len()).rev() {
            let Type {
                members,
                parameters,
                instances,
                ..
            } = &spec.types[id];
            let mut seq = members[*parameters..*instances].iter();
            let bits = seq.try_fold(0u64, |sum, member| sum.checked_add(spec.bits_of(member)?));
            has_changed |= std::mem::replace(&mut spec.types[id].bits, bits) != bits;
        }
        if !has_changed {
            return;
        }
    }
}

fn doc(node: &Node) -> &str {
    node.get("doc")
        .and_then(|doc| doc.text().ok())
        .unwrap_or_default()
}

fn identifier(node: &Node) -> Result<&str> {
    let id = node.text()?;
    let is_plain = id
        .bytes()
        .all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    match is_plain && id.len() <= MAX_ID_BYTES && id.starts_with(|c: char| c.is_ascii_alphabetic())
    {
        true => Ok(id),
        false => mistake(
            node.line,
            format!(
                "{} is not an id, which is a letter, then letters, digits and `_`",
                quote(id)
            ),
        ),
    }
}

fn order(node: &Node) -> Result<ByteOrder> {
    match node.text()? {
        "le" => Ok(ByteOrder::Little),
        "be" => Ok(ByteOrder::Big),
        other => mistake(
            node.line,
            format!("{} is not an order; write `le` or `be`", quote(other)),
        ),
    }
}

fn encoding(node: &Node) -> Result<Encoding> {
    let name = node.text()?;
    let advice = "ASCII, UTF-8, ISO-8859-1, UTF-16LE and UTF-16BE are";
    let unsupported = || {
        mistake(
            node.line,
            format!("the encoding {} is not supported; {advice}", quote(name)),
        )
    };
    Encoding::named(name).map_or_else(unsupported, Ok)
}

fn entries<'y>(node: &'y Node, key: &str) -> Result<&'y [(Node, Node)]> {
    node.get(key).map_or(Ok(&[]), Node::entries)
}

impl Defaults {
    fn with(mut self, meta: &Node) -> Result<Self> {
        meta.allow(META_KEYS)?;
        if let Some(imports) = meta
            .get("imports")
            .filter(|imports| !imports.list().is_ok_and(<[_]>::is_empty))
        {
            return mistake(
                imports.line,
                "`imports` is not supported; copy the imported types into `types`",
            );
        }
        if let Some(endian) = meta.get("endian") {
            self.endian = Some(if endian.is_map() {
                None
            } else {
                Some(order(endian)?)
            });
        }
        self.bit_endian = meta.get("bit-endian").map_or(Ok(self.bit_endian), order)?;
        self.encoding = meta
            .get("encoding")
            .map(encoding)
            .transpose()?
            .or(self.encoding);
        Ok(self)
    }
}

impl<'y> Compiler<'y> {
    fn declare(
        &mut self,
        node: &'y Node,
        name: &'y str,
        outer: Option<TypeId>,
        defaults: Defaults,
    ) -> Result<TypeId> {
        node.allow(TYPE_KEYS)?;
        let defaults = node
            .get("meta")
            .map_or(Ok(defaults), |meta| defaults.with(meta))?;
        let list = |key| node.get(key).map_or(Ok(&[][..]), Node::list);
        let (parameters, seq) = (list("params")?, list("seq")?);
        let mut members = Vec::new();
        for (index, member) in parameters.iter().enumerate().chain(seq.iter().enumerate()) {
            let id = member.get("id").map(identifier).transpose()?;
            members.push((
                id.map_or_else(|| format!("_unnamed{index}"), Into::into),
                member,
            ));
        }
        for (id, instance) in entries(node, "instances")? {
            members.push((identifier(id)?.into(), instance));
        }
        let mut places = BTreeMap::new();
        for (place, (id, member)) in members.iter().enumerate() {
            if places.insert(id.clone(), place).is_some() {
                return mistake(member.line, format!("this type already has a field `{id}`"));
            }
            let next = self.spec.symbols.len();
            self.spec.symbols.entry(id.clone()).or_insert(next);
        }
        let mut enums = BTreeMap::new();
        for (name, values) in entries(node, "enums")? {
            enums.insert(identifier(name)?, self.declare_enum(values)?);
        }
        let id = self.declarations.len();
        self.declarations.push(Declaration {
            node,
            name,
            outer,
            types: BTreeMap::new(),
            enums,
            members,
            places,
            parameters: parameters.len(),
            instances: parameters.len() + seq.len(),
            defaults,
        });
        for (name, inner) in entries(node, "types")? {
            let name = identifier(name)?;
            let inner = self.declare(inner, name, Some(id), defaults)?;
            self.declarations[id].types.insert(name, inner);
        }
        Ok(id)
    }

    fn declare_enum(&mut self, node: &'y Node) -> Result<EnumId> {
        let (mut names, mut numbers) = (BTreeMap::new(), BTreeMap::new());
        for (key, value) in node.entries()? {
            let Some(number) = key.integer().or_else(|| expr::integer(key.text().ok()?)) else {
                return mistake(key.line, "an enum's key must be a whole number");
            };
            let name = identifier(if value.is_map() {
                value.need("id")?
            } else {
                value
            })?;
            names.insert(number, name.into());
            numbers.insert(name, number);
        }
        self.spec.enums.push(names);
        self.enum_numbers.push(numbers);
        Ok(self.spec.enums.len() - 1)
    }
}

impl<'c, 'y> Scope<'c, 'y> {
    fn declaration(self) -> &'c Declaration<'y> {
        &self.compiler.declarations[self.id]
    }

    /// This type, then each one around it.
    fn outwards(self) -> impl Iterator<Item = TypeId> {
        std::iter::successors(Some(self.id), move |id| {
            self.compiler.declarations[*id].outer
        })
    }

    fn enum_at(self, path: &[&str]) -> Option<EnumId> {
        let own = |id: TypeId, name: &str| self.compiler.declarations[id].enums.get(name).copied();
        match path.split_last()? {
            (name, []) => self.outwards().find_map(|id| own(id, name)),
            (name, owner) => own(self.type_at(owner)?, name),
        }
    }

    fn define(self) -> Result<Type> {
        let declaration = self.declaration();
        let endian = declaration
            .node
            .get("meta")
            .and_then(|meta| meta.get("endian"));
        let symbols = &self.compiler.spec.symbols;
        let mut places: Vec<_> = declaration
            .places
            .iter()
            .map(|(id, place)| (symbols[id], *place))
            .collect();
        places.sort_unstable();
        let members = declaration.members.iter().enumerate();
        Ok(Type {
            endian: match endian.filter(|endian| endian.is_map()) {
                Some(switch) => Endian::Switch(self.switch(switch, order)?),
                None => Endian::Inherited,
            },
            members: members
                .map(|(place, (id, node))| self.member(place, id, node))
                .collect::<Result<_>>()?,
            parameters: declaration.parameters,
            instances: declaration.instances,
            places,
            bits: None,
        })
    }

    fn switch<T>(self, node: &Node, read: impl Fn(&Node) -> Result<T>) -> Result<Switch<T>> {
        node.allow(&["switch-on", "cases"])?;
        let mut switch = Switch {
            on: self.expr(node.need("switch-on")?)?,
            cases: Vec::new(),
            otherwise: None,
        };
        for (key, value) in entries(node, "cases")? {
            match key.text() {
                Ok("_") => switch.otherwise = Some(read(value)?),
                _ => switch.cases.push((self.expr(key)?, read(value)?)),
            }
        }
        Ok(switch)
    }

    fn expr(self, node: &Node) -> Result<Expr> {
        if let Some(integer) = node.integer() {
            return Ok(Expr::Literal(Datum::Integer(integer)));
        }
        let source = match &*node.content {
            Content::List(items) => format!(
                "[{}]",
                items
                    .iter()
                    .map(Node::text)
                    .collect::<Result<Vec<_>>>()?
                    .join(",")
            ),
            _ => node.text()?.into(),
        };
        expr::parse(&source, &self).or_else(|reason| unreadable(node, &source, &reason))
    }
}

fn unreadable<T>(node: &Node, source: &str, reason: &str) -> Result<T> {
    mistake(
        node.line,
        format!("{} cannot be read: {reason}", quote(source.trim())),
    )
}

impl Names for Scope<'_, '_> {
    fn this(&self) -> TypeId {
        self.id
    }

    fn own(&self, name: &str) -> Option<usize> {
        self.declaration().places.get(name).copied()
    }

    fn symbol(&self, name: &str) -> Option<Symbol> {
        self.compiler.spec.symbols.get(name).copied()
    }

    fn type_at(&self, path: &[&str]) -> Option<TypeId> {
        let all = &self.compiler.declarations;
        let inner = |id: TypeId, name: &&str| all[id].types.get(name).copied();
        let (first, rest) = path.split_first()?;
        self.outwards().find_map(|id| {
            let from = |start: TypeId| rest.iter().try_fold(start, inner);
            inner(id, first)
                .and_then(from)
                .or_else(|| (all[id].name == *first).then(|| from(id))?)
        })
    }

    fn enum_value(&self, path: &[&str]) -> Option<Datum> {
        let (name, owner) = path.split_last()?;
        let id = self.enum_at(owner)?;
        Some(Datum::Enum(id, *self.compiler.enum_numbers[id].get(name)?))
    }
}
