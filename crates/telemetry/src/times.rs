//! Times written as text, and times counted from an epoch.

use jiff::civil::{Date, DateTime};
use jiff::fmt::strtime::BrokenDownTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use crate::Value;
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

/// Seconds since 1970 of a year, month, day, hour, minute and second in UTC, if that time exists.
pub(crate) fn unix_seconds([year, month, day, hour, minute, second]: [f64; 6]) -> Option<f64> {
    let [month, day, hour, minute] = [month, day, hour, minute].map(|part| part as i8);
    let civil = DateTime::new(year as i16, month, day, hour, minute, 0, 0).ok()?;
    let whole = Offset::UTC.to_timestamp(civil).ok()?.as_second();
    (0.0..61.0)
        .contains(&second)
        .then_some(whole as f64 + second)
}

/// A `strftime` format, limited to the codes that beacons use.
#[derive(Debug)]
pub(crate) struct TimeFormat(String);

impl TimeFormat {
    /// `None` if it has a `%` code that is not supported.
    pub fn parse(format: &str) -> Option<Self> {
        let (mut checked, mut chars) = (String::new(), format.chars());
        while let Some(c) = chars.next() {
            checked.push(c);
            if c != '%' {
                continue;
            }
            match chars.next()? {
                // In a definition `%f` includes the point, as `%.f` does.
                'f' => checked.push_str(".f"),
                '.' if chars.next() == Some('f') => checked.push_str(".f"),
                code if "YymbdjHMSFT%".contains(code) => checked.push(code),
                _ => return None,
            }
        }
        Some(Self(checked))
    }
}

/// What `text` says: an instant, or only a date, a time of day or a bare count if that is all it has.
pub(crate) fn read(text: &str, format: Option<&TimeFormat>) -> Option<Value> {
    let Some(TimeFormat(format)) = format else {
        if let Ok(count) = text.parse::<i64>() {
            return Some(count.into());
        }
        return match text.trim_end_matches('Z').parse::<Date>() {
            Ok(date) if !text.contains(['T', 't', ' ']) => Some(date.to_string().into()),
            _ => parse_instant(text).map(Value::Time),
        };
    };
    let parts = BrokenDownTime::parse(format, text).ok()?;
    let has_day = parts.day().is_some() || parts.day_of_year().is_some();
    Some(match (parts.year(), parts.hour()) {
        (Some(_), None) if has_day => parts.to_date().ok()?.to_string().into(),
        (Some(_), Some(hour)) if has_day => {
            let time = parts.to_date().ok()?.at(
                hour,
                parts.minute().unwrap_or(0),
                parts.second().unwrap_or(0),
                parts.subsec_nanosecond().unwrap_or(0),
            );
            Offset::UTC.to_timestamp(time).ok()?.into()
        }
        (None, Some(_)) if !has_day => CLOCKS
            .iter()
            .find_map(|clock| parts.to_string(clock).ok())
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
    let format = format.map_or(ISO_8601, |format| &format.0);
    let write = |parts: BrokenDownTime| parts.to_string(format).ok();
    let of_instant = |instant| BrokenDownTime::from(Offset::UTC.to_datetime(instant));
    let of_clock = |clock: &&str| {
        let time = BrokenDownTime::parse(clock, text).ok()?.to_time().ok()?;
        Some(BrokenDownTime::from(time))
    };
    let parts = parse_instant(text)
        .map(of_instant)
        .or_else(|| CLOCKS.iter().find_map(of_clock));
    parts.and_then(write).ok_or_else(|| {
        let sample = write(of_instant(example())).unwrap_or_default();
        format!("{} is not a time; write it like {sample}", quote(text))
    })
}
