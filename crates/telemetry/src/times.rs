//! Times written as text, and times counted from an epoch.

use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use crate::Value;
use crate::time_format::{
    DAY, DAY_OF_YEAR, HOUR, MINUTE, NANOSECOND, Parts, SECOND, TimeFormat, YEAR, date_of, parts_of,
};
use crate::wording::quote;

const ISO_8601: &str = "%Y-%m-%dT%H:%M:%SZ";
/// How a time of day with no date is shown and typed.
const CLOCKS: [&str; 2] = ["%H:%M:%S%.f", "%H:%M"];

/// 2026-01-02T07:35:00Z, shown wherever a time is needed and none is given.
pub(crate) fn example() -> Timestamp {
    Timestamp::from_second(1_767_339_300).unwrap_or_default()
}

/// Reads ISO 8601. A time with no offset is UTC, and a date alone is its midnight.
pub(crate) fn parse_instant(text: &str) -> Option<Timestamp> {
    let text = text.trim();
    text.parse().ok().or_else(|| {
        let civil: DateTime = text
            .trim_end_matches("UTC")
            .trim_end_matches(['Z', ' '])
            .parse()
            .ok()?;
        Offset::UTC.to_timestamp(civil).ok()
    })
}

pub(crate) fn after(epoch: Timestamp, seconds: f64) -> Option<Timestamp> {
    let micros = (seconds * 1e6).round();
    (micros.abs() < 1e18).then(|| {
        epoch
            .checked_add(SignedDuration::from_micros(micros as i64))
            .ok()
    })?
}

/// What `text` says: an instant, or only a date, a time of day or a bare count if that is all it has.
pub(crate) fn read(text: &str, format: Option<&TimeFormat>) -> Option<Value> {
    let Some(format) = format else {
        if let Ok(count) = text.parse::<i64>() {
            return Some(count.into());
        }
        return match text.trim_end_matches('Z').parse::<Date>() {
            Ok(date) if !text.contains(['T', 't', ' ']) => Some(date.to_string().into()),
            _ => parse_instant(text).map(Value::Time),
        };
    };
    let parts = format.read(text)?;
    let part = |index: usize| parts[index].unwrap_or(0);
    let has_day = parts[DAY].or(parts[DAY_OF_YEAR]).is_some();
    Some(match (parts[YEAR], parts[HOUR]) {
        (Some(_), None) if has_day => date_of(&parts)?.to_string().into(),
        (Some(_), Some(hour)) if has_day => {
            let time = date_of(&parts)?.at(
                hour as i8,
                part(MINUTE) as i8,
                part(SECOND).min(59) as i8,
                part(NANOSECOND),
            );
            Offset::UTC.to_timestamp(time).ok()?.into()
        }
        (None, Some(_)) if !has_day => CLOCKS
            .iter()
            .find_map(|clock| TimeFormat::parse(clock)?.write(&parts))
            .unwrap_or(text.into())
            .into(),
        _ => text.into(),
    })
}

/// Spells a time in `format`, which is ISO 8601 to the second unless given.
pub(crate) fn spell(value: &Value, format: Option<&TimeFormat>) -> Result<String, String> {
    let text = value.to_string();
    let text = text.trim();
    if format.is_some() && read(text, format).is_some() {
        return Ok(text.into());
    }
    let iso = TimeFormat::parse(ISO_8601);
    let write = |parts: Parts| format.or(iso.as_ref())?.write(&parts);
    let of_instant = |instant| parts_of(Offset::UTC.to_datetime(instant));
    let of_clock = |clock: &&str| {
        let mut parts = TimeFormat::parse(clock)?.read(text)?;
        parts[SECOND].get_or_insert(0);
        Some(parts)
    };
    let parts = parse_instant(text)
        .map(of_instant)
        .or_else(|| CLOCKS.iter().find_map(of_clock));
    parts.and_then(write).ok_or_else(|| {
        let sample = write(of_instant(example())).unwrap_or_default();
        format!("{} is not a time; write it like {sample}", quote(text))
    })
}
