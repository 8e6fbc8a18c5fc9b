//! Our JSON export, taken back. An object says the same three times, as bytes, as text and as
//! values. The bytes are sent as they are, except where one of the others has been edited.

use serde_json::{Map, Value};

use super::values::values_of;
use super::{Composer, Envelope, address, path};
use crate::ax25::tnc2;
use crate::logs::record_of;
use crate::telemetry::{Carrier, Decoded, Values};
use crate::{Content, Description, Dissection, Record};

/// One entry of "telemetry".
struct Entry<'a> {
    format: &'a str,
    values: Values,
}

impl Composer<'_> {
    pub(super) fn send_exported(&mut self, object: &Map<String, Value>) -> Result<(), String> {
        let entries = entries(object)?;
        let record = match record_of(object) {
            Ok(Some(record)) => record,
            Ok(None) => {
                self.warn("pictures are left out");
                return Ok(());
            }
            Err(problem)
                if object.contains_key("hex")
                    || object.contains_key("text") && entries.is_empty() =>
            {
                return Err(problem);
            }
            Err(_) => {
                return self.send_entries(&entries, &envelope(object, &Description::default())?);
            }
        };
        let original = record.describe(self.library);
        let mut bytes = bytes_of(&record).to_vec();
        let link = record.link_given(&original.sender);
        let packet = record
            .frame_bytes()
            .map(|bytes| Dissection::new(bytes, link));
        let payload = packet.map_or(0..bytes.len(), |packet| packet.payload_range());
        let text = object
            .get("text")
            .and_then(Value::as_str)
            .filter(|text| *text != original.text);
        // From the last, so that a packet that changes its length does not move the others.
        for (index, entry) in entries.iter().enumerate().rev() {
            let was = original
                .telemetry
                .get(index)
                .filter(|was| was.format == entry.format);
            let is_unchanged =
                was.is_some_and(|was| as_exported(was).as_ref() == Some(&entry.values));
            if is_unchanged || entry.values.is_empty() || self.library.get(entry.format).is_none() {
                continue;
            }
            let format = self.format_named(entry.format)?;
            let place = match was {
                Some(was) => was.offset + was.bytes.start..was.offset + was.bytes.end,
                None if format.carrier() == Carrier::Raw => 0..bytes.len(),
                None => payload.clone(),
            };
            let edited = self.encode(&format, &entry.values)?;
            if bytes.get(place.clone()).is_some() {
                bytes.splice(place, edited);
            }
        }
        if let Some(packet) = packet {
            bytes = packet.resealed(bytes);
        }
        if let Some(text) = text.map(tnc2::unescape) {
            let retyped = packet.map_or_else(|| text.clone(), |packet| packet.with_payload(&text));
            if bytes != bytes_of(&record) && bytes != retyped {
                return Err(
                    "both \"text\" and the values differ from \"hex\"; change only one".into(),
                );
            }
            bytes = retyped;
        }
        match &record.content {
            Content::Frame(_) => {
                crate::limits::check_frame(bytes.len())?;
                self.send_frame(bytes, record.link(), &envelope(object, &original)?)
            }
            Content::Morse(_) => self.send_morse(&bytes),
            _ => self.send_record(Record::payload(bytes)),
        }
    }

    /// Builds a frame from values alone.
    fn send_entries(&mut self, entries: &[Entry], envelope: &Envelope) -> Result<(), String> {
        let first = entries.first().ok_or(
            "the object has no \"hex\" with a frame; if it holds values, name their format",
        )?;
        let mut payload = Vec::new();
        for entry in entries {
            payload.extend(self.encode(&self.format_named(entry.format)?, &entry.values)?);
        }
        self.send_payload(payload, &self.format_named(first.format)?, envelope)
    }
}

fn entries(object: &Map<String, Value>) -> Result<Vec<Entry<'_>>, String> {
    let entries = object
        .get("telemetry")
        .and_then(Value::as_array)
        .into_iter()
        .flatten();
    entries
        .map(|entry| {
            let format = entry["format"]
                .as_str()
                .ok_or("an entry of \"telemetry\" has no \"format\"")?;
            Ok(Entry {
                format,
                values: values_of(entry["fields"].as_object().cloned().unwrap_or_default())?,
            })
        })
        .collect()
}

/// The values as they are after a trip through JSON text, so that rounding is not taken for an edit.
fn as_exported(decoded: &Decoded) -> Option<Values> {
    let exported: Value = serde_json::from_str(&serde_json::to_string(decoded).ok()?).ok()?;
    values_of(exported["fields"].as_object()?.clone()).ok()
}

fn bytes_of(record: &Record) -> &[u8] {
    match &record.content {
        Content::Frame(frame) => &frame.bytes,
        Content::Payload(payload) => &payload.bytes,
        Content::Morse(morse) => morse.text.as_bytes(),
        Content::Picture(_) => &[],
    }
}

/// The addresses in which `object` differs from `original`.
fn envelope(object: &Map<String, Value>, original: &Description) -> Result<Envelope, String> {
    let edited = |key, was: &Option<String>| {
        let text = object
            .get(key)
            .and_then(Value::as_str)
            .filter(|text| Some(*text) != was.as_deref());
        text.map(address).transpose()
    };
    let repeaters = object.get("path").and_then(Value::as_array);
    let repeaters = repeaters.map(|list| list.iter().filter_map(Value::as_str).collect::<Vec<_>>());
    let repeaters = repeaters.filter(|list| original.source.is_none() || *list != original.path);
    Ok(Envelope {
        source: edited("source", &original.source)?,
        destination: edited("destination", &original.destination)?,
        path: repeaters.map(|list| path(list.into_iter())).transpose()?,
    })
}
