//! From TOML to a checked format.

mod context;
mod entry;
mod envelope;
mod file;
mod group;
mod names;
mod role;
mod scalar;
mod semantics;
mod settings;
mod size;
mod table;

use std::cell::Cell;
use std::sync::{Arc, LazyLock};

use toml::de::DeTable;

use crate::bits::Packing;
use crate::definition::Format;
use crate::write::{Goal, dry_run};
use crate::{ByteOrder, Carrier, Definition, Values, kaitai};
use context::Context;
use entry::Parser;
use table::{Item, Mistake, Result, Table, mistake};

pub(crate) use file::file_text;
pub(crate) use names::{FieldNames, without_indices};
pub(crate) use semantics::decimals_for;
pub use settings::Scale;
pub(crate) use settings::Settings;

/// The newest `version` of the definition language that this release reads.
pub const LANGUAGE_VERSION: u32 = 1;
/// The largest definition that is read.
pub const MAX_DEFINITION_BYTES: usize = 256 * 1024;
/// Room for a definition with each use of a type written out.
const EXPANDED_BYTES: usize = 16 * 1024 * 1024;

/// Types that every definition may use.
static SHARED_TYPES: LazyLock<DeTable<'static>> = LazyLock::new(|| {
    let types = DeTable::parse(include_str!("shared_types.toml"));
    types.expect("the shared types are TOML").into_inner()
});

const TOP_KEYS: &[&str] = &[
    "version",
    "id",
    "name",
    "satellite",
    "norad",
    "unconfirmed",
    "description",
    "assumptions",
    "carrier",
    "encoding",
    "hex_digits",
    "byte_order",
    "byte_order_assumed",
    "bit_order",
    "ascii",
    "separator",
    "assign",
    "length",
    "several",
    "period",
    "match",
    "transmit",
    "types",
    "field",
    "fields",
    "rule",
];

/// What people try first, and the key that they mean.
const SYNONYMS: &[(&str, &str)] = &[
    ("endian", "byte_order"),
    ("endianness", "byte_order"),
    ("callsign", "source"),
    ("description", "help"),
    ("doc", "help"),
    ("units", "unit"),
    ("length", "size"),
    ("width", "size"),
    ("bytes", "size"),
    ("count", "repeat"),
    ("if", "when"),
    ("condition", "when"),
    ("factor", "scale"),
    ("gain", "scale"),
    ("min", "range"),
    ("max", "range"),
    ("limits", "yellow"),
    ("warn", "yellow"),
    ("alarm", "red"),
    ("critical", "red"),
    ("interval", "period"),
    ("values", "enum"),
    ("flags", "bits"),
    ("crc", "checksum"),
    ("delimiter", "separator"),
    ("default", "example"),
    ("expression", "formula"),
    ("equation", "formula"),
    ("position", "at"),
    ("magic", "sync"),
    ("id", "name"),
];

/// A mistake in a definition.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
#[non_exhaustive]
pub struct DefinitionError {
    /// Counted from 1.
    pub line: usize,
    /// Counted from 1, in characters.
    pub column: usize,
    /// What is wrong, and what would be right.
    pub message: String,
}

impl DefinitionError {
    fn at(source: &str, offset: usize, message: String) -> Self {
        let before = String::from_utf8_lossy(&source.as_bytes()[..offset.min(source.len())]);
        Self {
            line: before.split('\n').count(),
            column: before.chars().rev().take_while(|c| *c != '\n').count() + 1,
            message: message.replace(char::is_control, " "),
        }
    }

    pub(crate) fn on_line(line: usize, message: impl Into<String>) -> Self {
        Self {
            line,
            ..Self::at("", 0, message.into())
        }
    }

    pub(crate) fn too_large(limit: usize) -> Self {
        Self::on_line(
            1,
            format!("a definition may be at most {} KB", limit / 1024),
        )
    }
}

pub(crate) fn parse(source: &str) -> std::result::Result<Definition, DefinitionError> {
    let length = source.len();
    let source = source
        .trim_start_matches('\u{feff}')
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    let source = file::without_fences(&source);
    if kaitai::is_kaitai(&source) {
        return kaitai::parse(source);
    }
    if length > MAX_DEFINITION_BYTES {
        return Err(DefinitionError::too_large(MAX_DEFINITION_BYTES));
    }
    with_table(&source, |top, budget| {
        definition(&source, top, Table::new(0, &SHARED_TYPES, budget))
    })
}

/// Parses TOML, and gives its top table to `read` with the budget of memory that is left.
fn with_table<T>(
    source: &str,
    read: impl for<'a> FnOnce(Table<'a>, &'a Cell<usize>) -> Result<T>,
) -> std::result::Result<T, DefinitionError> {
    let budget = Cell::new(EXPANDED_BYTES);
    file::document(source)
        .and_then(|document| read(Table::new(0, document.get_ref(), &budget), &budget))
        .map_err(|Mistake { at, message }| DefinitionError::at(source, at, message))
}

fn check_version(top: &mut Table) -> Result<()> {
    let Some(item) = top.take("version") else {
        return mistake(
            0,
            format!("a definition begins with `version = {LANGUAGE_VERSION}`"),
        );
    };
    match item.whole(1, u32::MAX as usize) {
        Ok(version) if version as u32 <= LANGUAGE_VERSION => Ok(()),
        Ok(version) => mistake(
            item.at,
            format!(
                "this definition is of version {version}, newer than the version {LANGUAGE_VERSION} that this release reads; update Beaconscope"
            ),
        ),
        Err(_) => item.refuse(format!(
            "is that of the language; write `version = {LANGUAGE_VERSION}`"
        )),
    }
}

fn id(item: Item) -> Result<String> {
    let id = item.text()?;
    let is_plain = (1..=64).contains(&id.len())
        && id
            .bytes()
            .all(|byte| byte.is_ascii_alphanumeric() || b"-_.".contains(&byte));
    match id.as_str() {
        crate::aprs::FORMAT_ID => {
            item.refuse("is taken by the built-in APRS decoder; choose another")
        }
        _ if is_plain => Ok(id),
        _ => item.refuse("must be up to 64 letters, digits, `-`, `_` or `.`, such as \"mysat-1\""),
    }
}

fn period(item: Item) -> Result<f64> {
    match item.number()? {
        seconds if seconds > 0.0 => Ok(seconds),
        _ => item.refuse("must be the seconds between two beacons, such as 30"),
    }
}

fn hex_digits(item: Item) -> Result<[u8; 16]> {
    let digits = scalar::alphabet(item)?.try_into();
    digits.or_else(|_| item.refuse("must be the 16 characters that stand for 0 to F"))
}

fn definition<'a>(source: &str, mut top: Table<'a>, shared: Table<'a>) -> Result<Definition> {
    check_version(&mut top)?;

    top.allow(TOP_KEYS, "at the top of a definition")?;
    let Some(id) = top.get("id", id)? else {
        return mistake(
            0,
            "the format needs an id near the top, such as `id = \"mysat-1\"`",
        );
    };
    let name = top
        .text("name")?
        .filter(|name| !name.is_empty())
        .unwrap_or_else(|| id.clone());
    let carriers = [
        ("packet", Carrier::Packet),
        ("morse", Carrier::Morse),
        ("raw", Carrier::Raw),
    ];
    let carrier = top
        .get("carrier", |item| item.choice(&carriers))?
        .unwrap_or(Carrier::Packet);
    let mut packing = Packing::BINARY;
    packing.hex_digits = top
        .get("hex_digits", hex_digits)?
        .unwrap_or(packing.hex_digits);
    let mut context = Context::top(packing).inherit(&mut top)?;
    let mut assumed_byte_order = None;
    if top.flag("byte_order_assumed")? {
        assumed_byte_order = context.packing.byte_order.take();
    }

    let mut parser = Parser::new(&mut top, carrier, shared)?;
    // These are looked over before the fields, since a `fields` list is easily misplaced in one of them.
    let matches = envelope::matches(&mut top, &mut parser.names, context.packing, carrier)?;
    let transmit = envelope::transmit(&mut top, matches.first(), carrier)?;
    let rules = top.list("rule", |item| envelope::rule(item, &mut parser.names))?;
    let nodes = parser.top_level(&mut top, &context)?;
    let names = parser.names.check()?;
    let format = Format {
        source: source.into(),
        satellite: top
            .text("satellite")?
            .filter(|name| !name.is_empty())
            .unwrap_or_else(|| name.clone()),
        description: top.text("description")?.unwrap_or_default(),
        assumptions: top.list("assumptions", Item::text)?,
        norads: envelope::norads(&mut top)?,
        kaitai: None,
        several: top.flag("several")?,
        period_s: top.get("period", period)?,
        lengths: envelope::lengths(&mut top)?,
        textual: !parser.has_binary,
        has_keys: parser.has_keys,
        id,
        name,
        carrier,
        assumed_byte_order,
        matches,
        transmit,
        nodes,
        rules,
        names,
    };
    let definition = Definition {
        format: Arc::new(format),
        byte_order: assumed_byte_order.unwrap_or(ByteOrder::Big),
    };
    check_examples(&definition, &parser.examples).map(|()| definition)
}

/// Refuses an `example` that its own field would refuse.
fn check_examples(definition: &Definition, examples: &[(String, usize)]) -> Result<()> {
    if examples.is_empty() {
        return Ok(());
    }
    for problem in dry_run(definition, &Values::new(), Goal::Example).problems {
        let path = without_indices(problem.field.as_deref().unwrap_or_default());
        if let Some((_, at)) = examples.iter().find(|(example, _)| *example == path) {
            return mistake(
                *at,
                format!("`example` does not suit its field: {}", problem.message),
            );
        }
    }
    Ok(())
}
