//! The language, the built-in formats and APRS, through the public interface.
//!
//! Payloads here are written out from the missions' documents, or field by field in the test itself.
//! Only `round_trip` uses the encoder to make them.

mod alarms;
mod antelsat;
mod aprs;
mod genesat;
mod handover;
mod hostile;
mod kaitai;
mod language;
mod library;
mod manual;
mod mistakes;
mod pictures;
mod round_trip;
mod satellites;
mod smart_qso_beacons;
mod smart_qso_packets;

use beaconscope_telemetry::{Decoded, Definition, Library, Values, builtin};

/// The one thing that the built-in formats make of a bare payload.
#[track_caller]
fn decode(payload: impl AsRef<[u8]>) -> Decoded {
    only(Library::new().decode_payload(payload.as_ref(), None))
}

#[track_caller]
fn only(mut decoded: Vec<Decoded>) -> Decoded {
    assert_eq!(decoded.len(), 1, "{decoded:?}");
    decoded.remove(0)
}

/// `name=value` for each field but constants, lengths and checksums, as people see it.
fn shown(decoded: &Decoded) -> String {
    let fields = decoded.fields.iter().filter(|field| !field.is_framing());
    let pairs: Vec<_> = fields
        .map(|field| format!("{}={}", field.name(), field.display()))
        .collect();
    decoded.error.clone().unwrap_or(pairs.join("; "))
}

#[track_caller]
fn display(decoded: &Decoded, name: &str) -> String {
    decoded
        .field(name)
        .unwrap_or_else(|| panic!("no {name} in {}", shown(decoded)))
        .display()
}

fn format(id: &str) -> &'static Definition {
    builtin(id).unwrap()
}

#[track_caller]
fn encode(id: &str, values: &Values) -> Vec<u8> {
    format(id).encode(values).unwrap().payload
}

#[track_caller]
fn refusal(definition: &Definition, values: &Values) -> String {
    definition.encode(values).unwrap_err().to_string()
}

/// A definition from all but its first two lines.
#[track_caller]
fn define(body: &str) -> Definition {
    Definition::parse(&format!("version = 1\nid = 'test'\n{body}")).unwrap()
}

fn bytes(hex: &str) -> Vec<u8> {
    hex::decode(hex.replace(char::is_whitespace, "")).unwrap()
}
