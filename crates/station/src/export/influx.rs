//! InfluxDB's line protocol: a point for each packet, and one for each format's values.

use std::io::{self, Write};

use crate::telemetry::{Field, Value};
use crate::text::printable;
use crate::{Description, Record};

/// Every measurement's name begins so.
pub(crate) const PREFIX: &str = "beaconscope_";

pub(super) fn write(
    out: &mut impl Write,
    record: &Record,
    description: &Description,
) -> io::Result<()> {
    let satellite = description.sender.satellite();
    let tags = [
        ("doubtful", record.is_doubtful().then(|| "true".into())),
        ("mode", record.mode_name()),
        (
            "satellite",
            satellite.map(|satellite| satellite.name.clone()),
        ),
        ("simulated", record.simulated.then(|| "true".into())),
        ("source", description.source.clone()),
    ];
    let tags: String = (tags.into_iter())
        .filter_map(|(key, value)| {
            Some(format!(
                ",{key}={}",
                name(&value.filter(|value| !value.is_empty())?)
            ))
        })
        .collect();
    let time = record.time.map(|time| format!(" {}", time.as_nanosecond()));
    let mut point = |measurement: &str, fields: Vec<String>| match fields.is_empty() {
        true => Ok(()),
        false => writeln!(
            out,
            "{PREFIX}{}{tags} {}{}",
            name(measurement),
            fields.join(","),
            time.as_deref().unwrap_or_default()
        ),
    };
    if let Some(packet) = record.frame_bytes() {
        let mut fields = vec![
            format!("hex=\"{}\"", hex::encode(packet)),
            format!("repaired={}", record.is_repaired()),
        ];
        fields.extend(record.snr_db().map(|snr_db| format!("snr_db={snr_db:.1}")));
        fields.extend(
            record
                .frequency_hz
                .map(|hz| format!("frequency_hz={hz:.0}")),
        );
        point("packet", fields)?;
    }
    description.telemetry.iter().try_for_each(|decoded| {
        point(
            &decoded.format,
            decoded.fields.iter().filter_map(field).collect(),
        )
    })
}

/// A field keeps one type for good, so every number is a float, and other values go under another key.
fn field(field: &Field) -> Option<String> {
    let key = name(field.name().trim_start_matches('_'));
    Some(match (&field.value, field.number()) {
        _ if key.is_empty() => return None,
        (Value::Bool(flag), _) => format!("{key}={flag}"),
        (_, Some(number)) if !number.is_finite() => return None,
        // InfluxDB keeps this key for a point's own time.
        (_, Some(number)) if key == "time" => format!("time_value={number}"),
        (_, Some(number)) => format!("{key}={number}"),
        (value, None) => {
            let text = printable(&value.to_string())
                .replace('\\', "\\\\")
                .replace('"', "\\\"");
            format!("{key}_text=\"{text}\"")
        }
    })
}

/// A backslash cannot be escaped outside a string, so it is written as an unprintable byte is.
fn name(text: &str) -> String {
    let text = printable(text).replace('\\', "<0x5c>");
    text.replace(',', "\\,")
        .replace('=', "\\=")
        .replace(' ', "\\ ")
}
