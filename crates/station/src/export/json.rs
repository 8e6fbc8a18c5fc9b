//! JSON Lines. Other programs rely on these keys: add to them, and change none.

use std::io::{self, Write};

use serde::ser::{SerializeMap, Serializer};
use serde_json::json;

use super::rounded;
use crate::dissection::csp_flags;
use crate::modem::framing::csp;
use crate::{Content, Description, Dissection, Header, Record};

pub(super) fn write(
    out: &mut impl Write,
    record: &Record,
    description: &Description,
) -> io::Result<()> {
    let mut line = Vec::new();
    serialize(
        &mut serde_json::Serializer::new(&mut line),
        record,
        description,
    )?;
    write_escaped(out, &line)
}

/// Writes any value as one line of JSON that is safe to print.
pub fn write_json_line(out: &mut impl Write, value: &impl serde::Serialize) -> io::Result<()> {
    write_escaped(out, &serde_json::to_vec(value)?)
}

fn write_escaped(out: &mut impl Write, line: &[u8]) -> io::Result<()> {
    // JSON escapes only the controls below space. The others can drive a terminal too.
    for part in String::from_utf8_lossy(line).split_inclusive(needs_escape) {
        match part
            .char_indices()
            .next_back()
            .filter(|(_, last)| needs_escape(*last))
        {
            Some((at, last)) => write!(out, "{}\\u{:04x}", &part[..at], u32::from(last))?,
            None => out.write_all(part.as_bytes())?,
        }
    }
    writeln!(out)
}

fn needs_escape(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

fn serialize<S: Serializer>(
    serializer: S,
    record: &Record,
    description: &Description,
) -> Result<S::Ok, S::Error> {
    let mut object = serializer.serialize_map(None)?;
    optional(&mut object, "file", description.file.as_ref())?;
    optional(&mut object, "time", record.time)?;
    optional(
        &mut object,
        "offset_s",
        record.offset_s.map(|seconds| rounded(seconds, 3)),
    )?;
    optional(
        &mut object,
        "end_s",
        record.end_s.map(|seconds| rounded(seconds, 3)),
    )?;
    optional(&mut object, "mode", record.mode_name())?;
    optional(
        &mut object,
        "frequency_hz",
        record.frequency_hz.map(|hz| hz.round() as i64),
    )?;
    optional(&mut object, "simulated", record.simulated.then_some(true))?;
    let satellite = description.sender.satellite();
    let satellite = satellite.map(|known| json!({"name": known.name, "norad": known.norad}));
    optional(&mut object, "satellite", satellite)?;
    match &record.content {
        Content::Frame(frame) => {
            object.serialize_entry("hex", &hex::encode(&frame.bytes))?;
            let packet = Dissection::new(&frame.bytes, record.link_given(&description.sender));
            match packet.header() {
                Header::Csp(header) => object.serialize_entry("csp", &csp(header))?,
                _ if description.source.is_some() => {
                    object.serialize_entry("source", &description.source)?;
                    object.serialize_entry("destination", &description.destination)?;
                    object.serialize_entry("path", &description.path)?;
                }
                _ => {}
            }
            if let Some(checksum) = packet.checksum() {
                let key = checksum.name.to_lowercase().replace('-', "");
                object.serialize_entry(&key, &checksum.hex)?;
            }
            object.serialize_entry("text", &description.text)?;
            object.serialize_entry("repaired", &record.is_repaired())?;
            optional(
                &mut object,
                "repaired_bits",
                record.is_repaired().then_some(frame.repaired_bits),
            )?;
            let corrected = Some(frame.corrected_bytes).filter(|bytes| *bytes > 0);
            optional(&mut object, "corrected_bytes", corrected)?;
            optional(&mut object, "doubtful", frame.doubtful.then_some(true))?;
            if let Some(signal) = frame.signal {
                measured(&mut object, "snr_db", Some(signal.snr_db))?;
                measured(&mut object, "baud", Some(signal.baud))?;
                measured(&mut object, "mark_hz", signal.mark_hz)?;
                measured(&mut object, "space_hz", signal.space_hz)?;
                measured(&mut object, "tilt_db", signal.tilt_db)?;
                measured(&mut object, "carrier_hz", signal.carrier_hz)?;
            }
        }
        Content::Payload(payload) => {
            object.serialize_entry("payload_hex", &hex::encode(&payload.bytes))?;
            object.serialize_entry("text", &description.text)?;
        }
        Content::Morse(morse) => {
            object.serialize_entry("text", &description.text)?;
            object.serialize_entry("doubtful", &morse.doubtful)?;
            measured(&mut object, "tone_hz", Some(morse.tone_hz))?;
            measured(&mut object, "wpm", Some(morse.wpm))?;
            measured(&mut object, "snr_db", morse.snr_db)?;
        }
        Content::Picture(picture) => {
            let facts = json!({"mode": picture.mode, "width": picture.width, "height": picture.height, "lines": picture.lines});
            object.serialize_entry("picture", &facts)?;
            optional(&mut object, "image", description.image_path.as_ref())?;
        }
    }
    object.serialize_entry("warnings", &description.all_warnings())?;
    optional(
        &mut object,
        "telemetry",
        Some(&description.telemetry).filter(|telemetry| !telemetry.is_empty()),
    )?;
    object.end()
}

fn csp(header: csp::Header) -> serde_json::Value {
    json!({
        "priority": header.priority,
        "source": header.source,
        "source_port": header.source_port,
        "destination": header.destination,
        "destination_port": header.destination_port,
        "flags": csp_flags(header),
    })
}

fn optional<M: SerializeMap>(
    object: &mut M,
    key: &str,
    value: Option<impl serde::Serialize>,
) -> Result<(), M::Error> {
    value.map_or(Ok(()), |value| object.serialize_entry(key, &value))
}

fn measured<M: SerializeMap>(
    object: &mut M,
    key: &str,
    value: Option<f32>,
) -> Result<(), M::Error> {
    optional(object, key, value.map(|value| rounded(value, 1)))
}
