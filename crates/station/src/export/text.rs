//! Records for people: a line for each, then its values and warnings.

use std::io::{self, Write};

use super::counted;
use crate::ax25::tnc2;
use crate::telemetry::{Decoded, Field};
use crate::text::printable;
use crate::{Content, Description, Dissection, Header, Record};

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
    parts.extend(
        record
            .mode_name()
            .map(|name| format!("{:8}", printable(&name))),
    );
    parts.extend(
        record
            .snr_db()
            .map(|snr_db| format!("{:3} dB", snr_db.round() as i32)),
    );
    parts.extend(record.frequency_hz.map(|hz| format!("{:.4} MHz", hz / 1e6)));
    let satellite = description.sender.satellite();
    parts.extend(satellite.map(|satellite| printable(&satellite.name)));
    parts.extend(record.simulated.then(|| "(simulated)".into()));
    match &record.content {
        Content::Frame(frame) => {
            if record.is_repaired() {
                parts.push(format!(
                    "(repaired: {})",
                    counted(frame.repaired_bits.into(), "bit")
                ));
            }
            if frame.corrected_bytes > 0 {
                parts.push(format!(
                    "(corrected: {})",
                    counted(frame.corrected_bytes.into(), "byte")
                ));
            }
            parts.extend(frame.doubtful.then(|| "(doubtful)".into()));
            let packet = Dissection::new(&frame.bytes, record.link_given(&description.sender));
            parts.extend(
                packet
                    .checksum()
                    .map(|sum| format!("{} {}", sum.name, sum.hex)),
            );
            parts.push(packet_text(&packet, description));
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
    for warning in description.all_warnings() {
        writeln!(out, "    warning: {}", printable(&warning))?;
    }
    for alarm in description.alarms() {
        writeln!(out, "    alarm: {}", printable(&alarm))?;
    }
    description
        .telemetry
        .iter()
        .try_for_each(|decoded| write_values(out, decoded))
}

fn packet_text(packet: &Dissection, description: &Description) -> String {
    let payload = || match packet.is_binary() {
        true => hex::encode(packet.payload()),
        false => description.text.clone(),
    };
    match packet.header() {
        Header::Ax25(frame) if frame.source().is_some() => tnc2::format(frame.bytes()),
        Header::Ax25(_) => description.text.clone(),
        Header::Csp(csp) => format!(
            "CSP {}:{}>{}:{}  {}",
            csp.source,
            csp.source_port,
            csp.destination,
            csp.destination_port,
            payload()
        ),
        Header::None => payload(),
    }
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
