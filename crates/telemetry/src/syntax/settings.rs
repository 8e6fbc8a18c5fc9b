//! What a user adds to a Kaitai file: its satellite, and scales and units.
//!
//! They are lines of TOML inside YAML comments, so the file stays one text that other tools still read.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::table::{Item, Result, Table};
use super::{DefinitionError, LANGUAGE_VERSION, check_version, envelope, with_table};

const MARK: &str = "#beaconscope ";

/// Turns a Kaitai file's number into a measurement: value = raw × `scale` + `offset`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scale {
    /// The value of one count.
    pub scale: f64,
    /// The value at a count of zero.
    pub offset: f64,
    /// The value's unit, or `""`.
    pub unit: String,
}

impl Scale {
    /// A scale, an offset and a unit.
    pub fn new(scale: f64, offset: f64, unit: impl Into<String>) -> Self {
        let unit = unit.into();
        Self {
            scale,
            offset,
            unit,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub norads: Vec<u32>,
    /// By the value's name.
    pub scales: BTreeMap<String, Scale>,
}

impl Settings {
    pub fn parse(source: &str) -> std::result::Result<Self, DefinitionError> {
        // Other lines are left blank, so that a mistake's line number holds.
        let lines = source
            .lines()
            .map(|line| line.strip_prefix(MARK).unwrap_or_default());
        let toml = lines.collect::<Vec<_>>().join("\n");
        if toml.trim().is_empty() {
            return Ok(Self::default());
        }
        with_table(&toml, |top, _| Self::read(top))
    }

    fn read(mut top: Table) -> Result<Self> {
        check_version(&mut top)?;
        top.allow(&["norad", "fields"], "in Beaconscope's settings")?;
        let fields = top.get("fields", |item| {
            item.table("fields.battery = { scale = 0.01 }")
        })?;
        let entries = fields.into_iter().flat_map(|fields| fields.items);
        Ok(Self {
            norads: envelope::norads(&mut top)?,
            scales: entries
                .map(|item| Ok((item.key.into(), scale(item)?)))
                .collect::<Result<_>>()?,
        })
    }

    /// `source` with these settings in place of those that it has.
    pub fn written_into(&self, source: &str) -> String {
        let others: Vec<_> = source
            .lines()
            .filter(|line| !line.starts_with(MARK))
            .collect();
        let mut text = format!(
            "{}\n{MARK}version = {LANGUAGE_VERSION}\n",
            others.join("\n")
        );
        if !self.norads.is_empty() {
            _ = writeln!(text, "{MARK}norad = {:?}", self.norads);
        }
        for (
            name,
            Scale {
                scale,
                offset,
                unit,
            },
        ) in &self.scales
        {
            let (name, unit) = (quoted(name), quoted(unit));
            let [scale, offset] =
                [scale, offset].map(|number| format!("{number:?}").to_lowercase());
            _ = writeln!(
                text,
                "{MARK}fields.{name} = {{ scale = {scale}, offset = {offset}, unit = {unit} }}"
            );
        }
        text
    }
}

fn scale(item: Item) -> Result<Scale> {
    let mut table = item.table("{ scale = 0.01, unit = \"V\" }")?;
    table.allow(&["scale", "offset", "unit"], "in a value's scale")?;
    let factor = table.get("scale", |item| match item.number()? {
        0.0 => item.refuse("must not be 0"),
        factor => Ok(factor),
    })?;
    Ok(Scale {
        scale: factor.unwrap_or(1.0),
        offset: table.get("offset", Item::number)?.unwrap_or(0.0),
        unit: table.text("unit")?.unwrap_or_default(),
    })
}

/// A TOML string on one line.
fn quoted(text: &str) -> String {
    let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
    let is_break = |c: char| c.is_control() || c.is_whitespace();
    format!("\"{}\"", escaped.replace(is_break, " "))
}
