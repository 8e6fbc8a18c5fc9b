//! Telemetry as a table with a row for each value, so that formats can be mixed and rows can be
//! written as they come. A record's first row also has its text and bytes.

use std::borrow::Cow;
use std::io::{self, Write};

use super::rounded;
use crate::telemetry::{Field, Value};
use crate::text::printable;
use crate::{Content, Description, Record};

const TITLE: &str = "time,offset_s,mode,source,destination,repaired_bits,format,field,value,unit,raw,warnings,text,hex";

pub(super) fn write_title(out: &mut impl Write) -> io::Result<()> {
    writeln!(out, "{TITLE}")
}

/// Text that a spreadsheet will not take for a formula: where needed, an apostrophe goes first.
/// The result still has to be quoted as CSV.
pub fn csv_cell(text: &str) -> Cow<'_, str> {
    const FORMULA_STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    if text.trim_start().starts_with(FORMULA_STARTS) || text.starts_with(['\t', '\r']) {
        format!("'{text}").into()
    } else {
        text.into()
    }
}

/// Quotes cells with any separator too, since a spreadsheet may split at another than ours.
fn text_cell(text: &str) -> String {
    let text = printable(text);
    let text = csv_cell(&text);
    if text.contains(['"', ',', ';', '|', ' ']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.into()
    }
}

fn value_cell(value: &Value) -> String {
    match value {
        Value::Integer(_) => value.to_string(),
        Value::Float(number) if number.is_finite() => value.to_string(),
        _ => text_cell(&value.to_string()),
    }
}

/// A field's name is ASCII, and so says nothing of a label in another script.
fn heading(field: &Field) -> &str {
    let letters = field
        .label()
        .chars()
        .filter(|letter| letter.is_alphabetic());
    let (ascii, other): (Vec<char>, Vec<char>) = letters.partition(char::is_ascii);
    if other.len() > ascii.len() {
        field.label()
    } else {
        field.name()
    }
}

/// What the `warnings` column says of a doubtful frame, and of a simulated record.
pub(crate) const DOUBTFUL: &str = "doubtful: its checksum may have passed by chance";
pub(crate) const SIMULATED: &str = "simulated: it was not heard on air";

pub(super) fn write(
    out: &mut impl Write,
    record: &Record,
    description: &Description,
) -> io::Result<()> {
    let (repaired_bits, hex) = match &record.content {
        Content::Frame(frame) => (frame.repaired_bits.to_string(), hex::encode(&frame.bytes)),
        _ => Default::default(),
    };
    let origin = [
        record.time.map(|time| time.to_string()),
        record
            .offset_s
            .map(|seconds| rounded(seconds, 3).to_string()),
        record.mode_name().as_deref().map(text_cell),
        description.source.as_deref().map(text_cell),
        description.destination.as_deref().map(text_cell),
        Some(repaired_bits),
    ];
    let origin = origin.map(Option::unwrap_or_default).join(",");
    let mut values = Vec::new();
    for decoded in &description.telemetry {
        let format = text_cell(&decoded.format);
        values.extend(decoded.fields.iter().map(|field| {
            let (name, unit) = (text_cell(heading(field)), text_cell(field.unit()));
            format!(
                "{format},{name},{},{unit},{}",
                value_cell(&field.value),
                value_cell(&field.raw)
            )
        }));
    }
    let mut values = values.iter();
    let first = values.next().map_or(",,,,", String::as_str);
    let marks = [
        (record.is_doubtful(), DOUBTFUL),
        (record.simulated, SIMULATED),
    ];
    let marks = marks
        .iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, mark)| mark.to_string());
    let warnings: Vec<_> = marks.chain(description.all_warnings()).collect();
    let warnings = text_cell(&warnings.join("; "));
    writeln!(
        out,
        "{origin},{first},{warnings},{},{hex}",
        text_cell(&description.text)
    )?;
    values.try_for_each(|value| writeln!(out, "{origin},{value},,,"))
}
