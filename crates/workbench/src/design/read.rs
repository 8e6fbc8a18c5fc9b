//! From TOML back to the table.

use std::collections::BTreeMap;

use beaconscope_ax25::tnc2;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Checksum, Column, FieldType, Table, TableField, cells, write};
use crate::HeaderKind;
use crate::bytes::parse_hex;

/// A document's values as text, by paths such as `.field.2.range.0`.
type Leaves = BTreeMap<String, String>;

/// The table that says exactly what `source` says, if there is one.
pub(super) fn table(source: &str) -> Option<Table> {
    let document = leaves(source)?;
    let text = |path: &str| document.get(path).cloned().unwrap_or_default();
    let mut table = Table {
        name: text(".name"),
        callsign: text(".transmit.source"),
        big_endian: text(".byte_order") == "big",
        header: if text(".carrier") == "raw" {
            HeaderKind::None
        } else {
            HeaderKind::Ax25
        },
        link: text(".transmit.mode"),
        norad: text(".norad"),
        length: text(".match.length"),
        period: text(".period"),
        ..Table::default()
    };
    for field in (0..).map(|index| under(&document, &format!(".field.{index}."))) {
        if field.is_empty() {
            break;
        } else if field.get("type").is_some_and(|kind| kind == "csp") {
            table.header = HeaderKind::Csp;
        } else if let Some(constant) = field.get("constant") {
            table.prefix.clone_from(constant);
        } else if let Some(sync) = field.get("sync") {
            table.prefix = tnc2::escape(&parse_hex(sync).ok()?);
        } else if let Some(checksum) = field.get("checksum") {
            table.checksum = Checksum::from_name(checksum)?;
        } else if !field.contains_key("bits") {
            table.fields.push(row(&field)?);
        }
    }
    if table.fields.len() > Table::MAX_FIELDS {
        return None;
    }
    // Whatever the table has no cell for is missing when it is written again.
    (leaves(&write::toml(&table).text)? == document).then_some(table)
}

fn leaves(source: &str) -> Option<Leaves> {
    let mut leaves = Leaves::new();
    gather(
        source,
        String::new(),
        &Spanned::new(
            0..0,
            DeValue::Table(DeTable::parse(source).ok()?.into_inner()),
        ),
        &mut leaves,
    );
    // A label that is the field's name says nothing.
    let is_idle = |path: &&String| {
        let name = path
            .strip_suffix(".label")
            .and_then(|field| leaves.get(&format!("{field}.name")));
        name == leaves.get(*path)
    };
    for path in leaves.keys().filter(is_idle).cloned().collect::<Vec<_>>() {
        leaves.remove(&path);
    }
    Some(leaves)
}

fn gather(source: &str, path: String, value: &Spanned<DeValue>, leaves: &mut Leaves) {
    let text = match value.get_ref() {
        DeValue::Table(table) => {
            return table.iter().for_each(|(key, value)| {
                gather(source, format!("{path}.{}", key.get_ref()), value, leaves)
            });
        }
        DeValue::Array(array) => {
            return array
                .iter()
                .enumerate()
                .for_each(|(at, value)| gather(source, format!("{path}.{at}"), value, leaves));
        }
        DeValue::String(text) => text.to_string(),
        DeValue::Boolean(yes) => if *yes { "yes" } else { "no" }.into(),
        DeValue::Integer(integer) => integer.to_string(),
        DeValue::Float(float) => match float.as_str().parse::<f64>() {
            Ok(number) if number.is_finite() => fraction(&source[value.span().end..], number)
                .filter(|_| path.ends_with(".scale") || path.ends_with(".offset"))
                .unwrap_or_else(|| number.to_string()),
            // An open end of a range is a blank cell.
            _ => String::new(),
        },
        DeValue::Datetime(time) => time.to_string(),
    };
    leaves.insert(path, text);
}

/// The fraction in the comment that begins `after`, if it still comes to `quotient`.
fn fraction(after: &str, quotient: f64) -> Option<String> {
    let comment = after.lines().next()?.trim().strip_prefix('#')?.trim();
    let is_it = comment.contains('/') && cells::parse_number(comment) == Ok(quotient);
    is_it.then(|| comment.replace(char::is_whitespace, ""))
}

fn under(leaves: &Leaves, prefix: &str) -> Leaves {
    let within = |(path, text): (&String, &String)| {
        Some((path.strip_prefix(prefix)?.to_owned(), text.clone()))
    };
    leaves
        .range(prefix.to_owned()..)
        .map_while(within)
        .collect()
}

fn row(field: &Leaves) -> Option<TableField> {
    let text = |key: &str| field.get(key).map_or("", String::as_str);
    let (kind, size) = match FieldType::from_name(text("type")) {
        _ if field.contains_key("epoch") => (FieldType::Time, ""),
        Some(kind) => (kind, text("size")),
        None => (FieldType::Bits, text("type").strip_prefix('u')?),
    };
    let mut states: Vec<_> = under(field, "enum.")
        .iter()
        .map(|(code, name)| format!("{code}={name}"))
        .collect();
    // They come in the order of text, which puts 10 before 2.
    states.sort_by_cached_key(|state| state.find('=').unwrap_or_default() as u64);
    Some(TableField::new(
        kind,
        &[
            (
                Column::Name,
                field.get("label").map_or(text("name"), String::as_str),
            ),
            (Column::Size, size),
            (Column::Unit, text("unit")),
            (Column::Scale, text("scale")),
            (Column::Offset, text("offset")),
            (Column::Example, text("example")),
            (Column::Lowest, text("range.0")),
            (Column::Highest, text("range.1")),
            (Column::YellowBelow, text("yellow.0")),
            (Column::YellowAbove, text("yellow.1")),
            (Column::RedBelow, text("red.0")),
            (Column::RedAbove, text("red.1")),
            (Column::States, &states.join(", ")),
        ],
    ))
}
