//! Mic-E, which packs the latitude and a status into the destination address.

use super::position::{self, ALTITUDE, COURSE, Position, SPEED};
use super::report::{FieldSpec, Report, base_91};

const STATUS: FieldSpec = FieldSpec::new(
    "mic_e_status",
    "Mic-E status",
    "Station",
    "The status set on the radio.",
)
.state();

/// By the three message bits.
const STATUSES: [&str; 8] = [
    "Emergency",
    "Priority",
    "Special",
    "Committed",
    "Returning",
    "In service",
    "En route",
    "Off duty",
];
/// Added to each byte to keep it printable.
const BYTE_OFFSET: u8 = 28;
/// Altitude counts from this far below sea level.
const ALTITUDE_DATUM_M: f64 = 10_000.0;
const FEET_PER_METRE: f64 = 1.0 / 0.3048;

/// One character of the destination: a digit of the latitude unless withheld, and one more bit.
struct Character {
    digit: Option<u8>,
    bit: bool,
    custom: bool,
}

fn character(byte: u8) -> Option<Character> {
    let (zero, bit, custom) = match byte {
        b'0'..=b'9' | b'L' => (b'0', false, false),
        b'A'..=b'K' => (b'A', true, true),
        b'P'..=b'Z' => (b'P', true, false),
        _ => return None,
    };
    Some(Character {
        digit: Some(byte - zero).filter(|digit| *digit < 10),
        bit,
        custom,
    })
}

fn status(bits: &[Character]) -> String {
    let code = bits
        .iter()
        .fold(0, |code, character| code << 1 | usize::from(character.bit));
    let custom = bits.iter().filter(|character| character.custom).count();
    match custom {
        0 => STATUSES[code].into(),
        _ if custom == code.count_ones() as usize => format!("Custom {}", 7 - code),
        _ => "Unknown".into(),
    }
}

pub(super) fn read(report: &mut Report, destination: &str) -> Option<&'static str> {
    let callsign = destination.split('-').next()?;
    let address: [Character; 6] = callsign
        .bytes()
        .map(character)
        .collect::<Option<Vec<_>>>()?
        .try_into()
        .ok()?;
    let start = report.at;
    let text = report.take(8)?;
    let numbers = text[..6].iter().map(|byte| {
        byte.checked_sub(BYTE_OFFSET)
            .filter(|number| *number < 100)
            .map(i32::from)
    });
    let [degrees, minutes, hundredths, speed, shared, course] =
        numbers.collect::<Option<Vec<_>>>()?[..]
    else {
        return None;
    };
    if address[3..].iter().any(|character| character.custom)
        || !position::is_symbol([text[7], text[6]])
    {
        return None;
    }

    let is_blank = |character: &&Character| character.digit.is_none();
    let ambiguity = address.iter().rev().take(4).take_while(is_blank).count();
    let number = |digits: &[Character]| {
        digits.iter().fold(0, |sum, character| {
            sum * 10 + i32::from(character.digit.unwrap_or(0))
        })
    };
    let latitude = position::degrees(
        number(&address[..2]),
        number(&address[2..]),
        ambiguity,
        !address[3].bit,
    );
    // Degrees and minutes below 10 are sent in other ranges, to keep the bytes printable.
    let is_in_range = degrees >= 10 && (10..70).contains(&minutes);
    let degrees = match degrees + if address[4].bit { 100 } else { 0 } {
        degrees @ 180..=189 => degrees - 80,
        degrees @ 190..=199 => degrees - 190,
        degrees => degrees,
    };
    let hundredths = minutes % 60 * 100 + hundredths;
    let longitude = position::degrees(degrees, hundredths, ambiguity, address[5].bit);
    let has_gaps = address.iter().filter(is_blank).count() > ambiguity;
    let position = Position {
        latitude: (latitude.filter(|_| !has_gaps), start..start),
        longitude: (longitude.filter(|_| is_in_range), start..start + 3),
        symbol: ([text[7], text[6]], start + 6..start + 8),
        ambiguity,
    };

    report.put(
        SPEED,
        start + 3..start + 5,
        (speed * 10 + shared / 10) % 800,
    );
    if let course @ 1.. = (shared % 10 * 100 + course) % 400 {
        report.put_checked(
            COURSE,
            start + 4..start + 6,
            (course <= 360).then_some(course),
        );
    }
    skip_make(report);
    altitude(report);
    let has_fix = position::finish(report, position);
    if let Some(latitude) = report
        .fields
        .iter_mut()
        .find(|field| field.name() == "latitude")
    {
        latitude.raw = callsign.into();
    }
    report.put(STATUS, start..start, status(&address[..3])).raw = callsign[..3].into();
    Some(if has_fix {
        "Mic-E position"
    } else {
        position::NO_FIX
    })
}

/// Radios name their make before the comment and their model after it. Neither is for people.
fn skip_make(report: &mut Report) {
    let model_bytes = match report.rest() {
        [first, _, _, b'}', ..] if *first != b' ' => return,
        [b'>' | b']', .., b'=' | b'^' | b'&'] => 1,
        [b'`' | b'\'', .., b'_', b' '..=b'9'] | [b'\'', .., b'|', b'3' | b'4'] => 2,
        [b'>' | b']' | b'`' | b'\'' | b' ', ..] => 0,
        _ => return,
    };
    report.at += 1;
    report.ignore_last(model_bytes);
}

/// Three base-91 characters and `}`.
fn altitude(report: &mut Report) -> Option<()> {
    let metres =
        f64::from(base_91(report.rest().get(..4)?.strip_suffix(b"}")?)?) - ALTITUDE_DATUM_M;
    report.at += 4;
    // In feet like every other APRS altitude, so that one station's plot has one unit.
    report.put_last(ALTITUDE, 4, (metres * FEET_PER_METRE).round());
    Some(())
}
