//! APRS, as the ISS and many other satellites relay it. Decoding only.
//!
//! Satellites send their own formats behind the same first characters, so a payload is taken for APRS
//! only if it has the whole shape of one of its reports.

mod comment;
mod locator;
mod message;
mod mic_e;
mod position;
mod report;
mod telemetry;
mod weather;

use crate::header::NO_LAYER_3;
use crate::{Decoded, Header};
use report::{FieldSpec, Report};

pub use telemetry::AprsScaling;

pub(crate) const FORMAT_ID: &str = "aprs";

/// Third-party packets inside one another.
const MAX_WRAPPINGS: usize = 4;
/// Some digipeaters put this much text before the `!` of their position.
const MAX_LEADING_TEXT: usize = 40;

const KIND: FieldSpec =
    FieldSpec::new("kind", "Report", "Station", "The kind of APRS packet.").state();
const RELAYED_BY: FieldSpec = FieldSpec::new(
    "relayed_by",
    "Relayed by",
    "Station",
    "The gateway that sent this on for the station.",
);
const STATUS: FieldSpec = FieldSpec::new(
    "status",
    "Status",
    "Station",
    "What the station says of itself.",
)
.main();
const OBJECT: FieldSpec = FieldSpec::new(
    "object",
    "Name",
    "Object",
    "The thing whose place the station reports.",
)
.main();
const ALIVE: FieldSpec = FieldSpec::new(
    "alive",
    "Alive",
    "Object",
    "No once the object is withdrawn.",
)
.state();

pub(crate) fn decode(payload: &[u8], header: Option<&Header>) -> Option<Decoded> {
    if header.is_some_and(|header| header.pid != Some(NO_LAYER_3)) {
        return None;
    }
    let mut report = Report::new(payload);
    let mut station = header.map(|header| header.source.clone());
    let mut destination = header.map(|header| header.destination.clone());
    for _ in 0..MAX_WRAPPINGS {
        let Some((start, source, to)) = third_party(report.rest()) else {
            break;
        };
        if let Some(gateway) = station.replace(source).filter(|_| report.fields.is_empty()) {
            report.put(RELAYED_BY, report.at..report.at + 1, gateway);
        }
        report.at += start;
        destination = Some(to);
    }
    let start = report.at;
    let kind = body(&mut report, destination.as_deref()).or_else(|| {
        // Even when its content is not APRS, a third-party header says who sent it.
        report.fields.retain(|field| field.name() == "relayed_by");
        report.warnings.clear();
        (start > 0).then_some("Third-party packet")
    })?;
    report.put(KIND, start..(start + 1).min(payload.len()), kind);
    report.fields.rotate_right(1);
    let mut decoded = Decoded {
        format: FORMAT_ID.into(),
        name: "APRS".into(),
        satellite: station.unwrap_or_else(|| "APRS".into()),
        fields: report.fields,
        warnings: report.warnings,
        bytes: 0..payload.len(),
        ..Decoded::default()
    };
    decoded.gather_warnings();
    Some(decoded)
}

/// Reads `}SOURCE>DESTINATION,PATH:`, and gives its length and the two addresses.
fn third_party(payload: &[u8]) -> Option<(usize, String, String)> {
    let colon = payload.iter().position(|byte| *byte == b':')?;
    let header = std::str::from_utf8(&payload[..colon])
        .ok()?
        .strip_prefix('}')?;
    let (source, path) = header.split_once('>')?;
    let destination = path.split(',').next()?;
    let is_name = |name: &str| {
        (1..=9).contains(&name.len())
            && name
                .bytes()
                .all(|byte| byte.is_ascii_alphanumeric() || byte == b'-')
    };
    (is_name(source) && is_name(destination))
        .then(|| (colon + 1, source.into(), destination.into()))
}

/// Reads a report, and names its kind.
fn body(report: &mut Report, destination: Option<&str>) -> Option<&'static str> {
    match report.take(1)?[0] {
        b'!' | b'=' => position::located(report),
        b'/' | b'@' => report.timestamp().and_then(|()| position::located(report)),
        b'`' | b'\'' | 0x1C | 0x1D => mic_e::read(report, destination?),
        b':' => message::read(report),
        b'>' => status(report),
        b'[' if locator::in_brackets(report).is_some() => Some("Position"),
        b';' => object(report),
        b')' => item(report),
        b'_' => weather::positionless(report),
        b'T' if report.eat(b"#") => telemetry::read(report),
        _ => {
            let leading = report
                .rest()
                .iter()
                .take(MAX_LEADING_TEXT)
                .take_while(|byte| (b' '..=b'~').contains(byte));
            report.at += leading.into_iter().position(|byte| *byte == b'!')? + 1;
            report
                .rest()
                .first()
                .filter(|first| first.is_ascii_digit())?;
            position::located(report)
        }
    }
}

fn status(report: &mut Report) -> Option<&'static str> {
    if report.rest().get(6) == Some(&b'z') {
        report.timestamp();
    } else {
        locator::in_status(report);
    }
    report.is_text().then(|| report.remainder(STATUS))?;
    Some("Status")
}

fn object(report: &mut Report) -> Option<&'static str> {
    named(report, 9, b'*')?;
    report.timestamp()?;
    position::located(report).map(|_| "Object")
}

fn item(report: &mut Report) -> Option<&'static str> {
    let length = report
        .rest()
        .iter()
        .take(10)
        .position(|byte| matches!(byte, b'!' | b'_'))?;
    named(report, length, b'!').filter(|()| length >= 3)?;
    position::located(report).map(|_| "Item")
}

fn named(report: &mut Report, length: usize, alive: u8) -> Option<()> {
    let name = report.take_text(length)?;
    report.put_last(OBJECT, length, name.trim_end());
    let mark = report
        .take(1)
        .map(|mark| mark[0])
        .filter(|mark| [alive, b'_'].contains(mark))?;
    report.put_last(ALIVE, 1, mark == alive);
    Some(())
}
