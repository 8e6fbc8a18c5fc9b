//! `beaconscope formats`.

use std::io::{self, Write};

use beaconscope_station::export::csv_cell;
use beaconscope_station::telemetry::{Definition, FormField, Kind, Library, Value};
use beaconscope_station::text::printable;

use crate::arguments::Formats;
use crate::failure::{Failure, say};

/// The format with this id or title.
pub fn find(library: &Library, name: &str) -> Result<Definition, Failure> {
    let is_named = |format: &&Definition| {
        format.id().eq_ignore_ascii_case(name) || format.name().eq_ignore_ascii_case(name)
    };
    library
        .definitions()
        .find(is_named)
        .cloned()
        .ok_or_else(|| {
            let ids: Vec<_> = library.definitions().map(Definition::id).collect();
            Failure::Usage(format!(
                "no format that can be encoded is called \"{name}\"; there are: {}",
                ids.join(", ")
            ))
        })
}

fn ksy(format: &Definition) -> Result<Vec<String>, Failure> {
    let ksy = format.to_ksy().map_err(Failure::Failed)?;
    for sentence in &ksy.left_out {
        say(format_args!("not carried: {sentence}"));
    }
    Ok(ksy.text.lines().map(str::to_owned).collect())
}

pub fn run(arguments: &Formats) -> Result<(), Failure> {
    let library = crate::library::formats(&arguments.definitions)?;
    let lines = match arguments
        .name
        .as_ref()
        .map(|name| find(&library, name))
        .transpose()?
    {
        None => list(&library),
        Some(format) if arguments.toml => format
            .source()
            .lines()
            .map(|line| line.replace('\t', "    "))
            .collect(),
        Some(format) if arguments.ksy => ksy(&format)?,
        Some(format) if arguments.example => example(&format),
        Some(format) => fields(&format),
    };
    let mut out = io::stdout().lock();
    Ok(lines
        .iter()
        .try_for_each(|line| writeln!(out, "{}", printable(line.trim_end())))?)
}

fn list(library: &Library) -> Vec<String> {
    let formats = library
        .definitions()
        .map(|format| [format.id().into(), format.name().into()]);
    columns(
        formats
            .chain([["aprs".into(), "APRS (decoding only)".into()]])
            .collect(),
    )
}

fn inputs(format: &Definition) -> Vec<FormField> {
    let mut fields = format.form(&format.example());
    fields.retain(|field| field.kind != Kind::Automatic);
    fields
}

fn example(format: &Definition) -> Vec<String> {
    let values = format.example();
    if values.is_empty() {
        // A table with no columns has no rows either.
        return vec!["{}".into()];
    }
    let cell = |value: &Value| {
        let text = value.to_string();
        let is_number = matches!(value, Value::Integer(_) | Value::Float(_));
        let text = if is_number {
            text.as_str().into()
        } else {
            csv_cell(&text)
        };
        if text.contains([',', ';', '"']) {
            format!("\"{}\"", text.replace('"', "\"\""))
        } else {
            text.into()
        }
    };
    let (names, values): (Vec<_>, Vec<_>) = (inputs(format).into_iter())
        .map(|field| {
            (
                field.name.clone(),
                values.get(&field.name).map(cell).unwrap_or_default(),
            )
        })
        .unzip();
    vec![names.join(","), values.join(",")]
}

fn fields(format: &Definition) -> Vec<String> {
    let mut lines = vec![format.name().into(), format.description().into()];
    lines.extend(
        format
            .assumptions()
            .iter()
            .map(|assumption| format!("Assumed: {assumption}")),
    );
    lines.push(String::new());
    let rows = inputs(format).into_iter().map(|field| {
        let optional = if field.optional.is_some() {
            " (optional)"
        } else {
            ""
        };
        [
            field.name.clone(),
            field.label.clone(),
            format!("{} {}{optional}", takes(&field.kind), field.unit),
        ]
    });
    lines.extend(columns(rows.collect()));
    if format.is_kaitai() {
        lines.extend(format.value_names());
    }
    lines
}

fn takes(kind: &Kind) -> String {
    match kind {
        Kind::Number { min, max, .. } => {
            let [min, max] = [min, max].map(|end| {
                if end.abs() < 1e15 {
                    ((end * 1e4).round() / 1e4).to_string()
                } else {
                    format!("{end:.1e}")
                }
            });
            format!("{min} to {max}")
        }
        Kind::Choice { options } => {
            let mut labels: Vec<_> = options.iter().map(|choice| choice.label.as_str()).collect();
            labels.dedup();
            labels.join(", ")
        }
        Kind::Flags { width, .. } => format!("{width} bits, as a number"),
        Kind::Bool => "true or false".into(),
        Kind::Bytes { .. } => "bytes in hex".into(),
        Kind::Time => "a time".into(),
        _ => "text".into(),
    }
}

pub fn columns<const N: usize>(rows: Vec<[String; N]>) -> Vec<String> {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| row[column].chars().count())
            .max()
            .unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        row.iter()
            .zip(widths)
            .map(|(cell, width)| format!("{cell:width$}  "))
            .collect()
    };
    rows.iter().map(line).collect()
}
