//! Times as people and programs write them. No date is ever guessed.

use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use crate::Error;

/// Layouts that can be read only one way. `13/05/2023` can too, but `03/05/2023` cannot.
const DATES: [&str; 7] = [
    "%Y-%m-%d",
    "%Y/%m/%d",
    "%Y.%m.%d",
    "%d.%m.%Y",
    "%d-%b-%Y",
    "%d %b %Y",
    "%b %d, %Y",
];
const CLOCKS: [&str; 6] = [
    " %H:%M:%S%.f",
    " %H:%M",
    "T%H:%M:%S%.f",
    "T%H-%M-%S",
    " %I:%M:%S %p",
    " %I:%M %p",
];

/// Reads a date with a time of day, such as `2023-05-03T07:38:56Z` or `2023-05-03 07:38`, or a
/// Unix time in seconds or milliseconds. Without an offset it is UTC.
pub fn parse(text: &str) -> Result<Timestamp, Error> {
    read(text).ok_or_else(|| {
        Error::Malformed(format!(
            "\"{}\" is not a date and time such as 2023-05-03T07:38:56Z",
            crate::safe_text(text.as_bytes())
        ))
    })
}

pub(crate) fn read(text: &str) -> Option<Timestamp> {
    const MAX_BYTES: usize = 48;
    let text = text.trim().to_ascii_uppercase();
    if text
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.')
    {
        return from_unix(&text);
    }
    if text.len() > MAX_BYTES || !text.contains([':', 'T']) {
        return None;
    }
    if let Ok(time) = text.parse() {
        return Some(time);
    }
    let text = ["UTC", "GMT", "Z"]
        .iter()
        .find_map(|zone| text.strip_suffix(zone))
        .unwrap_or(&text);
    let text = text.trim_end();
    if let Ok(time) = Timestamp::strptime("%Y-%m-%d %H:%M:%S%.f %z", text) {
        return Some(time);
    }
    let with_date = |date: &str| {
        CLOCKS
            .iter()
            .find_map(|clock| utc(&[date, clock].concat(), text))
    };
    DATES.into_iter().find_map(with_date).or_else(|| {
        match ["%d/%m/%Y", "%m/%d/%Y"].map(with_date) {
            [Some(day_first), Some(month_first)] if day_first != month_first => None,
            [day_first, month_first] => day_first.or(month_first),
        }
    })
}

/// Only the digit counts of the years 2001 to 2286, so that other numbers are not taken for times.
fn from_unix(text: &str) -> Option<Timestamp> {
    let milliseconds = match text.find('.').unwrap_or(text.len()) {
        10 => text.parse::<f64>().ok()? * 1000.0,
        13 => text.parse().ok()?,
        _ => return None,
    };
    Timestamp::from_millisecond(milliseconds.round() as i64).ok()
}

fn utc(layout: &str, text: &str) -> Option<Timestamp> {
    /// Before Sputnik, a year has been misread: `23/05/03` is not the year 23.
    const FIRST_YEAR: i16 = 1957;
    let time = DateTime::strptime(layout, text)
        .ok()
        .filter(|time| time.year() >= FIRST_YEAR)?;
    Offset::UTC.to_timestamp(time).ok()
}

/// The UTC start of a recording, if its name is of a kind that is known to carry one:
///
/// - SatNOGS: `satnogs_1848305_2020-03-11T17-16-41.ogg`
/// - GQRX: `gqrx_20230503_073856_437500000.wav`
/// - SDR#, and others that mark the time with a `Z`: `SDRSharp_20230503_073856Z_437500000Hz_AF.wav`
pub fn start_from_name(name: &str) -> Option<Timestamp> {
    let name = name.rsplit(['/', '\\']).next()?.to_ascii_uppercase();
    let after = |prefix| name.split_once(prefix).map(|(_, rest)| rest);
    let satnogs = || {
        utc(
            "%Y-%m-%dT%H-%M-%S",
            after("SATNOGS_")?.split_once('_')?.1.get(..19)?,
        )
    };
    let gqrx = || utc("%Y%m%d_%H%M%S", after("GQRX_")?.get(..15)?);
    let marked = |start| utc("_%Y%m%d_%H%M%SZ", name.get(start..start + 17)?);
    satnogs()
        .or_else(gqrx)
        .or_else(|| name.match_indices('_').find_map(|(start, _)| marked(start)))
}

/// `offset_s` after `start`, to the millisecond.
pub(crate) fn after(start: Timestamp, offset_s: f64) -> Option<Timestamp> {
    let time = start
        .checked_add(SignedDuration::try_from_secs_f64(offset_s + 0.0005).ok()?)
        .ok()?;
    Timestamp::from_millisecond(time.as_millisecond()).ok()
}
