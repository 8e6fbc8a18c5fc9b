//! Records for people: a line for each, then its values and warnings.

use std::io::{self, Write};

use super::counted;
use crate::ax25::tnc2;
use crate::telemetry::{Decoded, Field};
use crate::text::printable;
use crate::{Content, Description, Record};

pub(super) fn write(
    out: &mut impl Write,
    record: &Record,
    description: &Description,
) -> io::Result<()> {
    let mut parts = Vec::new();
    parts.extend(match (record.time, record.offset_s) {
        (Some(time), _) => Some(format!("{time:.1}").replace('T', " ")),
        (None, offset_s) => offset_s.map(clock),
    });
    parts.extend(record.mode.map(|mode| format!("{:8}", mode.name())));
    parts.extend(
        record
            .snr_db()
            .map(|snr_db| format!("{:3} dB", snr_db.round() as i32)),
    );
    match &record.content {
        Content::Frame(frame) => {
            if record.is_repaired() {
                parts.push(format!(
                    "(repaired: {})",
                    counted(frame.repaired_bits.into(), "bit")
                ));
            }
            parts.push(match description.source {
                Some(_) => tnc2::format(&frame.bytes),
                None => description.text.clone(),
            });
        }
        Content::Morse(morse) => {
            parts.push(format!("{:.0} Hz, {:.0} WPM", morse.tone_hz, morse.wpm));
            parts.push(description.text.clone());
        }
        _ => parts.push(description.text.clone()),
    }
    parts.extend(
        description
            .image_path
            .iter()
            .map(|path| format!("saved as {}", printable(path))),
    );
    writeln!(out, "{}", parts.join("  "))?;
    for warning in super::all_warnings(description) {
        writeln!(out, "    warning: {}", printable(&warning))?;
    }
    description
        .telemetry
        .iter()
        .try_for_each(|decoded| write_values(out, decoded))
}

/// `01:02.5`, or `1:01:02.5` past the hour.
fn clock(offset_s: f64) -> String {
    let tenths = (offset_s * 10.0).round() as u64;
    let (hours, minutes, seconds) = (tenths / 36_000, tenths / 600 % 60, tenths / 10 % 60);
    let hours = if hours > 0 {
        format!("{hours}:")
    } else {
        String::new()
    };
    format!("{hours}{minutes:02}:{seconds:02}.{}", tenths % 10)
}

fn write_values(out: &mut impl Write, decoded: &Decoded) -> io::Result<()> {
    if decoded.fields.is_empty() {
        return Ok(());
    }
    writeln!(out, "    {}", printable(&decoded.name))?;
    let labels: Vec<_> = decoded
        .fields
        .iter()
        .map(|field| printable(field.label()))
        .collect();
    let width = labels
        .iter()
        .map(|label| label.chars().count())
        .max()
        .unwrap_or(0);
    for (label, field) in labels.iter().zip(&decoded.fields) {
        writeln!(out, "      {label:width$}  {}", printable(&value(field)))?;
    }
    decoded
        .notes
        .iter()
        .try_for_each(|note| writeln!(out, "      note: {}", printable(note)))
}

fn value(field: &Field) -> String {
    let shown = field.display();
    let set: Vec<_> = field
        .flags()
        .into_iter()
        .filter(|flag| flag.set)
        .map(|flag| flag.label)
        .collect();
    if set.iter().all(|label| shown.contains(label)) {
        shown
    } else {
        format!("{shown} ({})", set.join(", "))
    }
}
