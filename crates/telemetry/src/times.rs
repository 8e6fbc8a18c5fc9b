//! Times written as text, and times counted from an epoch.

use jiff::civil::{Date, DateTime};
use jiff::fmt::strtime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use crate::Value;
use crate::wording::quote;

const ISO_8601: &str = "%Y-%m-%dT%H:%M:%SZ";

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
pub(crate) fn read(text: &str, format: Option<&str>) -> Option<Value> {
    let Some(format) = format else {
        if let Ok(count) = text.parse::<i64>() {
            return Some(count.into());
        }
        return match text.trim_end_matches('Z').parse::<Date>() {
            Ok(date) if !text.contains(['T', 't', ' ']) => Some(date.to_string().into()),
            _ => parse_instant(text).map(Value::Time),
        };
    };
    let parts = strtime::parse(format, text).ok()?;
    if let Ok(instant) = parts.to_timestamp() {
        return Some(instant.into());
    }
    Some(match (parts.to_date(), parts.to_time()) {
        (Ok(date), _) if parts.hour().is_none() => date.to_string().into(),
        (Ok(_), _) => Offset::UTC
            .to_timestamp(parts.to_datetime().ok()?)
            .ok()?
            .into(),
        (_, Ok(time)) if parts.day().is_none() && parts.day_of_year().is_none() => {
            match parts.second() {
                Some(_) => time.to_string().into(),
                None => format!("{:02}:{:02}", time.hour(), time.minute()).into(),
            }
        }
        _ => text.into(),
    })
}

/// Spells a time in `format`, which is ISO 8601 to the second unless given.
pub(crate) fn spell(value: &Value, format: Option<&str>) -> Result<String, String> {
    let pattern = format.unwrap_or(ISO_8601);
    let text = value.to_string();
    let text = text.trim();
    if format.is_some() && read(text, format).is_some() {
        return Ok(text.into());
    }
    let spelt = match parse_instant(text) {
        Some(instant) => strtime::format(pattern, instant).ok(),
        None => ["%H:%M:%S%.f", "%H:%M"]
            .iter()
            .find_map(|clock| strtime::parse(clock, text).ok()?.to_time().ok())
            .and_then(|time| strtime::format(pattern, time).ok()),
    };
    spelt.ok_or_else(|| {
        let sample = strtime::format(pattern, example()).unwrap_or_default();
        format!("{} is not a time; write it like {sample}", quote(text))
    })
}

/// Checks that `format` can both write a time and read it back.
pub(crate) fn check_format(format: &str) -> Result<(), String> {
    let sample = strtime::format(format, example()).map_err(|error| error.to_string())?;
    strtime::parse(format, sample)
        .map(drop)
        .map_err(|error| error.to_string())
}
