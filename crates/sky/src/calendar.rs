//! Passes as an iCalendar file (RFC 5545).

use jiff::Timestamp;
use jiff::tz::Offset;

use crate::{Pass, Place, Satellite, compass_point};

const LINE_BYTES: usize = 75;

/// A calendar with an event for each pass over `place`, and an alarm five minutes before it.
pub fn calendar(passes: &[(&Satellite, &Pass)], place: &Place, now: Timestamp) -> String {
    let mut lines = Vec::from(
        [
            "BEGIN:VCALENDAR",
            "VERSION:2.0",
            "PRODID:-//Beaconscope//Passes//EN",
        ]
        .map(String::from),
    );
    for (satellite, pass) in passes {
        let summary = escape(&format!(
            "{} pass, {:.0}° high",
            satellite.name, pass.peak_elevation_deg
        ));
        // Newer elements move a pass by seconds. It mostly keeps this id, and so replaces its old event.
        let slot = pass.peak.as_second() / 1800;
        lines.extend([
            "BEGIN:VEVENT".into(),
            format!("UID:{}-{slot}-{}@beaconscope", pass.norad, place.locator()),
            format!("DTSTAMP:{}", stamp(now)),
            format!("DTSTART:{}", stamp(pass.rise)),
            format!("DTEND:{}", stamp(pass.set)),
            format!("SUMMARY:{summary}"),
            format!("LOCATION:{}", place.locator()),
            format!("DESCRIPTION:{}", escape(&describe(satellite, pass))),
            "BEGIN:VALARM".into(),
            "ACTION:DISPLAY".into(),
            "TRIGGER:-PT5M".into(),
            format!("DESCRIPTION:{summary}"),
            "END:VALARM".into(),
            "END:VEVENT".into(),
        ]);
    }
    lines.push("END:VCALENDAR".into());
    lines.iter().map(|line| fold(line)).collect()
}

fn describe(satellite: &Satellite, pass: &Pass) -> String {
    let [rise, peak, set] = [
        pass.rise_azimuth_deg,
        pass.peak_azimuth_deg,
        pass.set_azimuth_deg,
    ]
    .map(compass_point);
    let mut text = format!("Rises in the {rise}, is highest in the {peak}, and sets in the {set}.");
    for downlink in &satellite.downlinks {
        text += &format!(
            "\n{:.3} MHz {}",
            downlink.frequency_hz as f64 / 1e6,
            downlink.mode
        );
    }
    text
}

fn stamp(time: Timestamp) -> String {
    format!("{:.0}Z", Offset::UTC.to_datetime(time)).replace(['-', ':'], "")
}

fn escape(text: &str) -> String {
    let mut escaped = String::new();
    for character in text.chars() {
        match character {
            '\\' | ';' | ',' => escaped.extend(['\\', character]),
            '\n' => escaped += "\\n",
            _ if character.is_control() => {}
            _ => escaped.push(character),
        }
    }
    escaped
}

fn fold(line: &str) -> String {
    let (mut folded, mut used) = (String::new(), 0);
    for character in line.chars() {
        if used + character.len_utf8() > LINE_BYTES {
            folded += "\r\n ";
            used = 1;
        }
        folded.push(character);
        used += character.len_utf8();
    }
    folded + "\r\n"
}
