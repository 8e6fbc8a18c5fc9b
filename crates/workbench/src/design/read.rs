//! From TOML back to the table.

use beaconscope_ax25::tnc2;
use toml::Value;

use super::{Checksum, Column, FieldType, Table, TableField, write};
use crate::bytes::parse_hex;

/// The table that says exactly what `source` says, if there is one.
pub(super) fn table(source: &str) -> Option<Table> {
    let document: toml::Table = source.parse().ok()?;
    let mut table = Table {
        name: text(document.get("name")),
        callsign: text(document.get("transmit")?.get("source")),
        big_endian: text(document.get("byte_order")) == "big",
        ..Table::default()
    };
    for field in document.get("field")?.as_array()? {
        if let Some(constant) = field.get("constant") {
            table.prefix = constant.as_str()?.into();
        } else if let Some(sync) = field.get("sync") {
            table.prefix = tnc2::escape(&parse_hex(sync.as_str()?).ok()?);
        } else if let Some(checksum) = field.get("checksum") {
            table.checksum = Checksum::from_name(checksum.as_str()?)?;
        } else if field.get("bits").is_none() {
            table.fields.push(row(field)?);
        }
    }
    // Whatever the table has no cell for is missing when it is written again.
    let written: toml::Table = write::toml(&table).text.parse().ok()?;
    (comparable(written) == comparable(document)).then_some(table)
}

/// A field with no label is shown under its name, which says the same.
fn comparable(mut document: toml::Table) -> toml::Table {
    let fields = document
        .get_mut("field")
        .and_then(Value::as_array_mut)
        .into_iter()
        .flatten();
    for field in fields.filter_map(Value::as_table_mut) {
        if field.get("label") == field.get("name") {
            field.remove("label");
        }
    }
    document
}

fn text(value: Option<&Value>) -> String {
    match value {
        None => String::new(),
        Some(Value::String(text)) => text.clone(),
        Some(Value::Boolean(yes)) => if *yes { "yes" } else { "no" }.into(),
        Some(Value::Float(open)) if open.is_infinite() => String::new(),
        Some(other) => other.to_string(),
    }
}

fn row(field: &Value) -> Option<TableField> {
    let type_name = field.get("type")?.as_str()?;
    let (kind, size) = match FieldType::from_name(type_name) {
        _ if field.get("epoch").is_some() => (FieldType::Time, String::new()),
        Some(kind) => (kind, text(field.get("size"))),
        None => (FieldType::Bits, type_name.strip_prefix('u')?.into()),
    };
    let bound = |index: usize| text(field.get("range").and_then(|range| range.get(index)));
    let states = field
        .get("enum")
        .and_then(Value::as_table)
        .into_iter()
        .flatten();
    let mut states: Vec<_> = states
        .map(|(code, name)| (code.parse::<i64>().ok(), text(Some(name))))
        .collect();
    states.sort();
    let states: Option<Vec<_>> = states
        .into_iter()
        .map(|(code, name)| Some(format!("{}={name}", code?)))
        .collect();
    Some(TableField::new(
        kind,
        &[
            (
                Column::Name,
                &text(field.get("label").or(field.get("name"))),
            ),
            (Column::Size, &size),
            (Column::Unit, &text(field.get("unit"))),
            (Column::Scale, &text(field.get("scale"))),
            (Column::Offset, &text(field.get("offset"))),
            (Column::Example, &text(field.get("example"))),
            (Column::Lowest, &bound(0)),
            (Column::Highest, &bound(1)),
            (Column::States, &states?.join(", ")),
        ],
    ))
}
