//! A format in the making: a table of fields, or the TOML itself.

mod cells;
mod describe;
mod read;
mod sample;
mod table;
mod write;

use beaconscope_telemetry::Definition;
use serde::{Deserialize, Serialize};

use crate::Problems;
pub use cells::parse_number;
pub use describe::same_sender;
pub use sample::{Reading, Sample};
pub use table::{Cell, Checksum, Column, FieldType, Table, TableField};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Body {
    Table(Table),
    Toml(String),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Design {
    pub body: Body,
    #[serde(default)]
    pub sample: Sample,
    /// The id of the saved format that the user opened, which saving replaces without asking.
    /// A share link leaves it out, so that it cannot replace a format of whoever opens it.
    #[serde(skip)]
    pub replaces: Option<String>,
}

/// A design's TOML, and whether it is a definition.
#[derive(Clone, Debug, PartialEq)]
pub struct Review {
    pub source: String,
    pub definition: Option<Definition>,
    pub problems: Problems<Cell>,
}

impl Review {
    /// The line of the TOML that is wrong, and why.
    pub fn mistake(&self) -> Option<(usize, String)> {
        self.problems.iter().find_map(|(cell, message)| match cell {
            Cell::Line(line) => Some((*line, message.into())),
            _ => None,
        })
    }
}

impl Default for Design {
    /// A small working format to change.
    fn default() -> Self {
        Self {
            body: Body::Table(Table::example()),
            sample: Sample::default(),
            replaces: None,
        }
    }
}

impl Design {
    /// Opens as a table if that loses nothing, not even a comment.
    pub fn of_source(source: &str) -> Self {
        let table = read::table(source).filter(|table| write::toml(table).text == source);
        let body = table.map_or_else(|| Body::Toml(source.into()), Body::Table);
        Self {
            body,
            ..Self::default()
        }
    }

    #[must_use]
    pub fn with_body(&self, body: Body) -> Self {
        Self {
            body,
            ..self.clone()
        }
    }

    pub fn review(&self) -> Review {
        let (source, mut problems, written) = match &self.body {
            Body::Toml(source) => (source.clone(), Problems::default(), None),
            Body::Table(table) => {
                let written = write::toml(table);
                (
                    written.text.clone(),
                    written.problems.clone(),
                    Some(written),
                )
            }
        };
        let mut definition = None;
        if problems.is_empty() {
            match Definition::parse(&source) {
                Ok(parsed) => definition = Some(parsed),
                Err(error) => match written {
                    Some(written) => problems.add(
                        written.cell_of_line(error.line),
                        cells::in_table_words(&error.message),
                    ),
                    None => problems.add(Cell::Line(error.line), error.message),
                },
            }
        }
        Review {
            source,
            definition,
            problems,
        }
    }

    /// The same design as TOML, or why not yet.
    pub fn as_toml(&self) -> Result<Self, &'static str> {
        let review = self.review();
        if matches!(self.body, Body::Table(_)) && review.definition.is_none() {
            return Err("Mend the marked cells first, so that nothing you typed is lost.");
        }
        Ok(self.with_body(Body::Toml(review.source)))
    }

    /// The same design as a table, or why not.
    pub fn as_table(&self) -> Result<Self, &'static str> {
        let Body::Toml(source) = &self.body else {
            return Ok(self.clone());
        };
        match read::table(source) {
            Some(table) => Ok(self.with_body(Body::Table(table))),
            None if self.review().definition.is_none() => Err("Mend the TOML's mistake first."),
            None => Err("This format says more than the table can show, so it stays as TOML."),
        }
    }

    pub(crate) fn is_in_range(&self) -> bool {
        !matches!(&self.body, Body::Table(table) if table.fields.len() > Table::MAX_FIELDS)
    }

    /// Whether only typing lies between the two.
    pub(crate) fn has_shape_of(&self, other: &Self) -> bool {
        match (&self.body, &other.body) {
            (Body::Table(one), Body::Table(other)) => one.fields.len() == other.fields.len(),
            (Body::Toml(one), Body::Toml(other)) => one.lines().count() == other.lines().count(),
            _ => false,
        }
    }
}
