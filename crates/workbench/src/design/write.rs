//! From the table to TOML that a person could have written.

use std::fmt::Display;

use beaconscope_ax25::{Address, tnc2};
use beaconscope_modem::framing::csp;

use super::cells::{example, fraction_comment, number, size, states};
use super::{Cell, Checksum, Column, FieldType, Table, TableField};
use crate::format::{quoted, slug};
use crate::{HeaderKind, Problems};

/// The language takes 64, and a number may yet be added to tell two apart.
const MAX_NAME_LEN: usize = 56;
/// Words that formulas give a meaning, and the checksum's own name.
const TAKEN_NAMES: [&str; 7] = ["and", "or", "not", "true", "false", "raw", "checksum"];

#[derive(Default)]
pub(super) struct Written {
    pub text: String,
    pub problems: Problems<Cell>,
    /// The cell that each line came from.
    cells: Vec<Cell>,
    names: Vec<String>,
    /// How far into a byte the fields so far end.
    odd_bits: u32,
}

pub(super) fn toml(table: &Table) -> Written {
    let mut written = Written {
        names: TAKEN_NAMES.map(String::from).into(),
        ..Written::default()
    };
    written.heading(table);
    for (row, field) in table.fields.iter().enumerate() {
        let label = field.get(Column::Name).trim();
        let is_twin = |other: &TableField| {
            other.kind.has(Column::Name) && other.get(Column::Name).trim() == label
        };
        if field.kind.has(Column::Name) && label.is_empty() {
            written
                .problems
                .add(Cell::Field(row, Column::Name), "Give the field a name");
        } else if field.kind.has(Column::Name) && table.fields[..row].iter().any(is_twin) {
            written.problems.add(
                Cell::Field(row, Column::Name),
                "Another field has this name",
            );
        }
        written.field(row, field, row + 1 == table.fields.len());
    }
    written.fill_byte();
    if table.fields.is_empty() {
        written
            .problems
            .add(Cell::Table, "A format needs at least one field");
    }
    if table.checksum != Checksum::None {
        written.section(Cell::Table, "[[field]]");
        written.text_key(Cell::Table, "name", "checksum");
        written.text_key(Cell::Table, "checksum", table.checksum.name());
        if table.checksum == Checksum::Crc32c {
            written.text_key(Cell::Table, "byte_order", "big");
        }
    }
    written
}

impl Written {
    pub fn cell_of_line(&self, line: usize) -> Cell {
        self.cells
            .get(line.wrapping_sub(1))
            .copied()
            .unwrap_or(Cell::Table)
    }

    fn line(&mut self, cell: Cell, line: &str) {
        self.cells.extend(line.split('\n').map(|_| cell));
        self.text += line;
        self.text.push('\n');
    }

    fn section(&mut self, cell: Cell, header: &str) {
        self.line(cell, &format!("\n{header}"));
    }

    fn key(&mut self, cell: Cell, key: &str, value: impl Display) {
        self.line(cell, &format!("{key} = {value}"));
    }

    fn optional_key(&mut self, cell: Cell, key: &str, value: Option<impl Display>) {
        if let Some(value) = value {
            self.key(cell, key, value);
        }
    }

    fn text_key(&mut self, cell: Cell, key: &str, text: &str) {
        self.key(cell, key, quoted(text));
    }

    fn heading(&mut self, table: &Table) {
        let name = table.name.trim();
        if name.is_empty() {
            self.problems.add(Cell::Name, "Give the format a name");
        }
        let prefix = tnc2::unescape(&table.prefix);
        let [norad, length] =
            [(Cell::Norad, &table.norad), (Cell::Length, &table.length)].map(|(cell, text)| {
                let text = Some(text.trim()).filter(|text| !text.is_empty())?;
                self.problems
                    .take(cell, text.parse::<u32>().map_err(|_| "Give a whole number"))
            });
        let is_known_otherwise = norad.is_some() || length.is_some();
        let has_callsign = table.header == HeaderKind::Ax25
            && !(is_known_otherwise && table.callsign.trim().is_empty());
        let callsign = has_callsign.then(|| {
            self.problems
                .take(Cell::Callsign, table.callsign.parse::<Address>())
        });
        let callsign = callsign
            .flatten()
            .map(|address| quoted(&address.to_string()));
        if !has_callsign && !is_known_otherwise && prefix.is_empty() {
            self.problems.add(
                Cell::Prefix,
                "With no callsign, Listen needs the first bytes, the length or the satellite",
            );
        }
        self.key(Cell::Table, "version", 1);
        self.text_key(Cell::Name, "id", &identifier(name, "-", "format"));
        self.text_key(Cell::Name, "name", name);
        self.optional_key(Cell::Norad, "norad", norad);
        let period = Some(table.period.trim()).filter(|period| !period.is_empty());
        let period = period.and_then(|period| self.problems.take(Cell::Period, number(period)));
        self.optional_key(Cell::Period, "period", period);
        if table.header != HeaderKind::Ax25 {
            self.text_key(Cell::Table, "carrier", "raw");
        }
        self.text_key(
            Cell::Table,
            "byte_order",
            if table.big_endian { "big" } else { "little" },
        );
        if table
            .fields
            .iter()
            .any(|field| matches!(field.kind, FieldType::Flag | FieldType::Bits))
        {
            // As C packs bit fields on a processor of that byte order.
            self.text_key(
                Cell::Table,
                "bit_order",
                if table.big_endian { "msb" } else { "lsb" },
            );
        }

        let [match_key, field_key, spelling] = match String::from_utf8(prefix.clone()) {
            Ok(text) if text == table.prefix => ["prefix".into(), "constant".into(), text],
            _ => [
                "sync".into(),
                "sync".into(),
                crate::bytes::spaced_hex(&prefix),
            ],
        };
        let is_csp = table.header == HeaderKind::Csp;
        self.section(Cell::Table, "[match]");
        if prefix.is_empty() {
            self.optional_key(Cell::Callsign, "source", callsign.as_ref());
        } else {
            self.text_key(Cell::Prefix, &match_key, &spelling);
            self.optional_key(Cell::Prefix, "at", is_csp.then_some(csp::HEADER_LEN));
        }
        self.optional_key(Cell::Length, "length", length);
        self.section(Cell::Table, "[transmit]");
        self.optional_key(Cell::Callsign, "source", callsign);
        let link = Some(table.link.trim()).filter(|link| !link.is_empty());
        self.optional_key(Cell::Link, "mode", link.map(quoted));
        if is_csp {
            self.section(Cell::Table, "[[field]]");
            self.text_key(Cell::Table, "name", "csp");
            self.text_key(Cell::Table, "type", "csp");
            self.names.push("csp".into());
        }
        if !prefix.is_empty() {
            self.section(Cell::Prefix, "[[field]]");
            self.text_key(Cell::Prefix, &field_key, &spelling);
        }
    }

    /// Bits are packed together; whatever else follows them starts on a whole byte.
    fn fill_byte(&mut self) {
        if self.odd_bits != 0 {
            self.section(Cell::Table, "[[field]]");
            self.text_key(Cell::Table, "type", "padding");
            self.key(Cell::Table, "bits", 8 - self.odd_bits);
            self.odd_bits = 0;
        }
    }

    fn field(&mut self, row: usize, field: &TableField, is_last: bool) {
        let cell = |column| Cell::Field(row, column);
        let typed = |column| {
            Some(field.get(column).trim()).filter(|text| field.kind.has(column) && !text.is_empty())
        };
        let takes_rest = is_last && field.kind != FieldType::Bits && typed(Column::Size).is_none();
        let size = (field.kind.has(Column::Size) && !takes_rest).then(|| size(field));
        let size = size.and_then(|size| self.problems.take(cell(Column::Size), size));
        match field.kind {
            FieldType::Flag => self.odd_bits = (self.odd_bits + 1) % 8,
            FieldType::Bits => self.odd_bits = (self.odd_bits + size.unwrap_or_default()) % 8,
            _ => self.fill_byte(),
        }

        self.section(Cell::Row(row), "[[field]]");
        if let Some(label) = typed(Column::Name) {
            let name = self.free_name(label);
            self.text_key(cell(Column::Name), "name", &name);
            self.text_key(cell(Column::Name), "label", label);
        }
        match (field.kind, size) {
            (FieldType::Bits, Some(bits)) => {
                self.text_key(cell(Column::Size), "type", &format!("u{bits}"))
            }
            (FieldType::Time, _) => self.line(Cell::Row(row), "type = \"u32\"\nepoch = \"unix\""),
            (kind, size) => {
                self.text_key(Cell::Row(row), "type", kind.name());
                self.optional_key(cell(Column::Size), "size", size);
            }
        }
        self.optional_key(cell(Column::Unit), "unit", typed(Column::Unit).map(quoted));
        let number_in = |written: &mut Self, column| {
            written.problems.take(cell(column), number(typed(column)?))
        };
        for (column, key) in [(Column::Scale, "scale"), (Column::Offset, "offset")] {
            let (value, comment) = (number_in(self, column), fraction_comment(field.get(column)));
            self.optional_key(cell(column), key, value.map(|value| value + &comment));
        }
        for (key, lower, upper) in [
            ("range", Column::Lowest, Column::Highest),
            ("yellow", Column::YellowBelow, Column::YellowAbove),
            ("red", Column::RedBelow, Column::RedAbove),
        ] {
            let (low, high) = (number_in(self, lower), number_in(self, upper));
            if low.is_some() || high.is_some() {
                let blamed = if high.is_some() { upper } else { lower };
                let (low, high) = (low.unwrap_or("-inf".into()), high.unwrap_or("inf".into()));
                self.key(cell(blamed), key, format!("[{low}, {high}]"));
            }
        }
        if let Some(text) = typed(Column::States)
            && let Some(states) = self.problems.take(cell(Column::States), states(text))
        {
            self.key(cell(Column::States), "enum", states);
        }
        if let Some(text) = typed(Column::Example) {
            self.key(cell(Column::Example), "example", example(field.kind, text));
        }
    }

    fn free_name(&mut self, label: &str) -> String {
        let mut stem = identifier(label, "_", "field");
        if stem.starts_with(|first: char| first.is_ascii_digit()) {
            stem.insert_str(0, "f_");
        }
        let numbered = (2..).map(|number| format!("{stem}_{number}"));
        let name = [stem.clone()]
            .into_iter()
            .chain(numbered)
            .find(|name| !self.names.contains(name));
        self.names.extend(name.clone());
        name.unwrap_or_default()
    }
}

/// The name for programs. One in another script has no ASCII to go by, so it gets `fallback`.
fn identifier(name: &str, separator: &str, fallback: &str) -> String {
    let mut identifier = slug(name, separator);
    identifier.truncate(MAX_NAME_LEN);
    if identifier.is_empty() {
        fallback.into()
    } else {
        identifier
    }
}
