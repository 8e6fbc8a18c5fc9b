//! The table of fields, as typed.

use serde::{Deserialize, Serialize};

use crate::HeaderKind;

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Table {
    pub name: String,
    /// The source of its frames. It is what Listen goes by when there is no prefix.
    pub callsign: String,
    /// The text that each payload starts with.
    pub prefix: String,
    pub big_endian: bool,
    pub checksum: Checksum,
    pub header: HeaderKind,
    /// What Build sends it on. Blank is AFSK 1200.
    pub link: String,
    /// The NORAD number of the only satellite that it is for, or blank.
    pub norad: String,
    /// The only length that its payloads have, or blank.
    pub length: String,
    /// The seconds between two beacons, or blank.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub period: String,
    pub fields: Vec<TableField>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct TableField {
    pub kind: FieldType,
    name: String,
    size: String,
    unit: String,
    scale: String,
    offset: String,
    example: String,
    lowest: String,
    highest: String,
    states: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    yellow_below: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    yellow_above: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    red_below: String,
    #[serde(skip_serializing_if = "String::is_empty")]
    red_above: String,
}

/// The typed cells of a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Name,
    Size,
    Unit,
    Scale,
    Offset,
    Example,
    Lowest,
    Highest,
    /// Such as `0=Off, 1=On`.
    States,
    YellowBelow,
    YellowAbove,
    RedBelow,
    RedAbove,
}

impl Column {
    /// The cell's label in a row of this type, and what it stands for while blank.
    pub fn caption(self, kind: FieldType) -> (&'static str, &'static str) {
        match self {
            Self::Name => ("Name", ""),
            Self::Size if kind == FieldType::Bits => ("Bits", ""),
            Self::Size => ("Bytes", "rest"),
            Self::Unit => ("Unit", ""),
            Self::Scale => ("Scale", "1"),
            Self::Offset => ("Offset", "0"),
            Self::Example if matches!(kind, FieldType::Bool | FieldType::Flag) => ("Example", "no"),
            Self::Example => ("Example", ""),
            Self::Lowest => ("Lowest", ""),
            Self::Highest => ("Highest", ""),
            Self::States => ("Named states", "0=Off, 1=On"),
            Self::YellowBelow => ("Yellow below", ""),
            Self::YellowAbove => ("Yellow above", ""),
            Self::RedBelow => ("Red below", ""),
            Self::RedAbove => ("Red above", ""),
        }
    }
}

/// Where a design's mistake is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cell {
    Name,
    Callsign,
    Prefix,
    Link,
    Norad,
    Length,
    Period,
    Field(usize, Column),
    /// A row as a whole.
    Row(usize),
    /// The table as a whole.
    Table,
    /// A line of the TOML, from 1.
    Line(usize),
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum FieldType {
    #[default]
    U8,
    I8,
    U16,
    I16,
    U24,
    U32,
    I32,
    F32,
    Bool,
    Flag,
    Bits,
    Text,
    Time,
    Padding,
    Bytes,
}

impl FieldType {
    /// Each type with its name in TOML and its name for people.
    const TABLE: [(Self, &str, &str); 15] = [
        (Self::U8, "u8", "u8: 0 to 255"),
        (Self::I8, "i8", "i8: -128 to 127"),
        (Self::U16, "u16", "u16: 0 to 65535"),
        (Self::I16, "i16", "i16: ±32767"),
        (Self::U24, "u24", "u24: 0 to 16 million"),
        (Self::U32, "u32", "u32: 0 to 4 billion"),
        (Self::I32, "i32", "i32: ±2 billion"),
        (Self::F32, "f32", "f32: any decimal"),
        (Self::Bool, "bool", "Yes or no: a byte"),
        (Self::Flag, "flag", "Yes or no: a bit"),
        (Self::Bits, "bits", "A number of some bits"),
        (Self::Text, "text", "Text"),
        (Self::Time, "time", "Time: Unix seconds"),
        (Self::Padding, "padding", "Unused bytes"),
        (Self::Bytes, "bytes", "Bytes, shown in hex"),
    ];

    pub fn all() -> impl Iterator<Item = Self> {
        Self::TABLE.into_iter().map(|(kind, ..)| kind)
    }

    pub fn name(self) -> &'static str {
        Self::TABLE[self as usize].1
    }

    pub fn label(self) -> &'static str {
        Self::TABLE[self as usize].2
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::all().find(|kind| kind.name() == name)
    }

    /// Whether a row of this type has that cell.
    pub fn has(self, column: Column) -> bool {
        let is_number = !matches!(
            self,
            Self::Bool | Self::Flag | Self::Text | Self::Time | Self::Padding | Self::Bytes
        );
        match column {
            Column::Name | Column::Example => self != Self::Padding,
            Column::Size => matches!(self, Self::Bits | Self::Text | Self::Padding | Self::Bytes),
            Column::States => is_number && self != Self::F32,
            _ => is_number,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Checksum {
    #[default]
    None,
    Sum8,
    Crc16,
    Crc32,
    /// As CSP sends it: high byte first.
    Crc32c,
}

impl Checksum {
    pub const ALL: [Self; 5] = [
        Self::None,
        Self::Sum8,
        Self::Crc16,
        Self::Crc32,
        Self::Crc32c,
    ];

    /// Its name in TOML.
    pub fn name(self) -> &'static str {
        match self {
            Self::None => "None",
            Self::Sum8 => "sum8",
            Self::Crc16 => "CRC-16/CCITT-FALSE",
            Self::Crc32 => "CRC-32",
            Self::Crc32c => "CRC-32C",
        }
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL
            .into_iter()
            .find(|checksum| checksum.name() == name)
    }
}

impl TableField {
    pub fn new(kind: FieldType, cells: &[(Column, &str)]) -> Self {
        let mut field = Self {
            kind,
            ..Self::default()
        };
        for &(column, text) in cells {
            field.set(column, text.into());
        }
        field
    }

    pub fn get(&self, column: Column) -> &str {
        match column {
            Column::Name => &self.name,
            Column::Size => &self.size,
            Column::Unit => &self.unit,
            Column::Scale => &self.scale,
            Column::Offset => &self.offset,
            Column::Example => &self.example,
            Column::Lowest => &self.lowest,
            Column::Highest => &self.highest,
            Column::States => &self.states,
            Column::YellowBelow => &self.yellow_below,
            Column::YellowAbove => &self.yellow_above,
            Column::RedBelow => &self.red_below,
            Column::RedAbove => &self.red_above,
        }
    }

    pub fn set(&mut self, column: Column, text: String) {
        *match column {
            Column::Name => &mut self.name,
            Column::Size => &mut self.size,
            Column::Unit => &mut self.unit,
            Column::Scale => &mut self.scale,
            Column::Offset => &mut self.offset,
            Column::Example => &mut self.example,
            Column::Lowest => &mut self.lowest,
            Column::Highest => &mut self.highest,
            Column::States => &mut self.states,
            Column::YellowBelow => &mut self.yellow_below,
            Column::YellowAbove => &mut self.yellow_above,
            Column::RedBelow => &mut self.red_below,
            Column::RedAbove => &mut self.red_above,
        } = text;
    }

    /// Changes the type. An example goes when the new type could not hold it.
    pub fn retype(&mut self, kind: FieldType) {
        if !(self.kind.has(Column::Scale) && kind.has(Column::Scale)) {
            self.example.clear();
        }
        if kind.has(Column::Size) && self.size.is_empty() {
            self.size = "4".into();
        }
        self.kind = kind;
    }
}

impl Table {
    /// A longer table would be slow to draw, and is better written as TOML with arrays.
    pub const MAX_FIELDS: usize = 256;

    pub(super) fn example() -> Self {
        use Column::{Example, Name, Scale, Unit};
        Self {
            name: "MySat".into(),
            callsign: "N0CALL".into(),
            prefix: "MYSAT".into(),
            fields: vec![
                TableField::new(
                    FieldType::U16,
                    &[
                        (Name, "Battery"),
                        (Unit, "V"),
                        (Scale, "0.001"),
                        (Example, "7.8"),
                    ],
                ),
                TableField::new(
                    FieldType::I8,
                    &[(Name, "Temperature"), (Unit, "°C"), (Example, "21")],
                ),
            ],
            ..Self::default()
        }
    }

    pub fn add_field(&mut self) {
        let is_free = |name: &String| self.fields.iter().all(|field| field.name != *name);
        let names = (self.fields.len() + 1..).map(|number| format!("Field {number}"));
        let name = names.into_iter().find(is_free).unwrap_or_default();
        self.fields.push(TableField {
            name,
            ..TableField::default()
        });
    }
}
