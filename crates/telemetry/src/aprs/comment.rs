//! The comment after a position, and the data that may hide in it.

use std::ops::Range;

use super::position::{ALTITUDE, Position};
use super::report::{FieldSpec, Report, base_91, decimal};
use super::telemetry;

pub(super) const COMMENT: FieldSpec = FieldSpec::new(
    "comment",
    "Comment",
    "Station",
    "Free text after the position.",
);

pub(super) fn read(report: &mut Report, position: &mut Position) {
    let (start, text) = (report.at, report.rest());
    let readings = telemetry::in_comment(report);
    let outside = |bytes: &Range<usize>| {
        readings
            .as_ref()
            .is_none_or(|taken| bytes.end <= taken.start || taken.end <= bytes.start)
    };
    let places = |length: usize| {
        text.windows(length)
            .enumerate()
            .map(move |(at, part)| (at..at + length, part))
    };

    let feet =
        places(9).find_map(|(bytes, part)| Some((decimal(part.strip_prefix(b"/A=")?)?, bytes)));
    if let Some((feet, bytes)) = &feet {
        report.put(ALTITUDE, start + bytes.start + 3..start + bytes.end, *feet);
    } else if let Some((mark, _)) = places(3).find(|(_, part)| part == b"/A=") {
        let end = text.len().min(mark.end + 6);
        report.malformed(ALTITUDE, start + mark.end..start + end);
    }
    let finer = places(5)
        .rev()
        .filter(|(bytes, _)| outside(bytes))
        .find_map(|(bytes, part)| Some((extra_minutes(part)?, bytes)));
    if let Some(([north, east], _)) = finer {
        let refine = |degrees: f64, minutes: f64| degrees + (minutes / 60.0).copysign(degrees);
        position.latitude.0 = position.latitude.0.map(|degrees| refine(degrees, north));
        position.longitude.0 = position.longitude.0.map(|degrees| refine(degrees, east));
    }

    let taken = [
        readings.clone(),
        feet.map(|found| found.1),
        finer.map(|found| found.1),
    ];
    let is_free = |at: &usize| !taken.iter().flatten().any(|bytes| bytes.contains(at));
    let free: Vec<_> = (0..text.len()).filter(is_free).map(|at| text[at]).collect();
    report.at += text.len();
    if !free.trim_ascii().is_empty() {
        report.put_last(
            COMMENT,
            text.len(),
            String::from_utf8_lossy(free.trim_ascii()).into_owned(),
        );
    }
}

/// The minutes that `!W12!` or `!wAb!` adds to latitude and longitude.
fn extra_minutes(text: &[u8]) -> Option<[f64; 2]> {
    let [b'!', datum, north, east, b'!'] = *text else {
        return None;
    };
    let minutes = |digit: u8| match datum {
        b'W' => Some(f64::from(decimal(&[digit])?) / 1000.0),
        b'w' => Some(f64::from(base_91(&[digit])?) / 9100.0),
        _ => None,
    };
    Some([minutes(north)?, minutes(east)?])
}
