//! Times as people and programs write them. No date is ever guessed.
//!
//! The layouts are matched here because `strptime` would add 25 KB to the page.

use jiff::civil::DateTime;
use jiff::tz::Offset;
use jiff::{SignedDuration, Timestamp};

use crate::Error;

/// Layouts that can be read only one way. `13/05/2023` can too, but `03/05/2023` cannot.
const DATES: [&str; 7] = [
    "y-o-d", "y/o/d", "y.o.d", "d.o.y", "d-n-y", "d n y", "n d, y",
];
const CLOCKS: [&str; 5] = [" h:m:s", " h:m", "Th:m:s", "Th:m", "Th-m-s"];
/// In a layout: the year, month, day, hour, minute and second. `n` is a month's short name.
const FIELDS: &str = "yodhms";
const MONTHS: [&str; 12] = [
    "JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC",
];

/// Reads a date with a time of day, such as `2023-05-03T07:38:56Z` or `2023-05-03 07:38`, or a
/// Unix time in seconds or milliseconds. Without an offset it is UTC.
pub fn parse(text: &str) -> Result<Timestamp, Error> {
    read(text).ok_or_else(|| {
        let text = crate::text::excerpt(text);
        Error::Malformed(format!(
            "{text} is not a date and time such as 2023-05-03T07:38:56Z"
        ))
    })
}

pub(crate) fn read(text: &str) -> Option<Timestamp> {
    const MAX_BYTES: usize = 48;
    let text = Some(text.trim())
        .filter(|text| text.len() <= MAX_BYTES)?
        .to_ascii_uppercase();
    if text
        .bytes()
        .all(|byte| byte.is_ascii_digit() || byte == b'.')
    {
        return from_unix(&text);
    }
    let with_date = |date: &str| {
        CLOCKS.iter().find_map(|clock| {
            let mut fields = [0; 6];
            let rest = scan(clock, scan(date, &text, &mut fields)?, &mut fields)?;
            with_ending(fields, rest)
        })
    };
    let with_slashes = || match ["d/o/y", "o/d/y"].map(with_date) {
        [Some(day_first), Some(month_first)] if day_first != month_first => None,
        [day_first, month_first] => day_first.or(month_first),
    };
    (text.parse().ok())
        .or_else(|| DATES.into_iter().find_map(with_date))
        .or_else(with_slashes)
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

/// Fills `fields` from the start of `text`, and returns what follows.
fn scan<'a>(layout: &str, mut text: &'a str, fields: &mut [i16; 6]) -> Option<&'a str> {
    for code in layout.chars() {
        text = match FIELDS.find(code) {
            Some(field) => {
                let (fewest, most) = if code == 'y' { (4, 4) } else { (1, 2) };
                let digits = text
                    .bytes()
                    .take(most)
                    .take_while(u8::is_ascii_digit)
                    .count();
                fields[field] = text[..digits].parse().ok().filter(|_| digits >= fewest)?;
                &text[digits..]
            }
            None if code == 'n' => {
                fields[1] = 1 + MONTHS.iter().position(|month| text.starts_with(month))? as i16;
                &text[3..]
            }
            None => text.strip_prefix(code)?,
        };
    }
    Some(text)
}

/// Applies what may follow a clock: a fraction, AM or PM, and a zone.
fn with_ending(mut fields: [i16; 6], ending: &str) -> Option<Timestamp> {
    let rest = ending.strip_prefix('.').map_or(ending, |rest| {
        rest.trim_start_matches(|digit: char| digit.is_ascii_digit())
    });
    let fraction_s: f64 = ending[..ending.len() - rest.len()].parse().unwrap_or(0.0);
    let mut rest = rest.trim_start();
    for (half, hours) in [("AM", 0), ("PM", 12)] {
        if let Some(zone) = rest.strip_prefix(half).filter(|_| fields[3] <= 12) {
            (fields[3], rest) = (fields[3] % 12 + hours, zone.trim_start());
        }
    }
    let offset = ["UTC", "GMT", "Z"]
        .iter()
        .find_map(|name| rest.strip_prefix(name))
        .unwrap_or(rest);
    let mut ahead = [0; 6];
    let sign = match offset.bytes().next() {
        None => 0.0,
        Some(b'+') => 1.0,
        Some(b'-') => -1.0,
        _ => return None,
    };
    let is_offset = |layout: &&str| scan(layout, &offset[1..], &mut ahead) == Some("");
    if !offset.is_empty() {
        ["h", "h:m", "hm"]
            .into_iter()
            .find(is_offset)
            .filter(|_| ahead[3] < 24)?;
    }
    let ahead_s = sign * 60.0 * f64::from(60 * ahead[3] + ahead[4]);
    after(utc(fields)?, fraction_s - ahead_s)
}

fn utc([year, rest @ ..]: [i16; 6]) -> Option<Timestamp> {
    let [month, day, hour, minute, second] = rest.map(|field| field as i8);
    Offset::UTC
        .to_timestamp(DateTime::new(year, month, day, hour, minute, second, 0).ok()?)
        .ok()
}

/// The UTC start of a recording, if its name is of a kind that is known to carry one:
///
/// - SatNOGS: `satnogs_1848305_2020-03-11T17-16-41.ogg`
/// - GQRX: `gqrx_20230503_073856_437500000.wav`
/// - SDR#, and others that mark the time with a `Z`: `SDRSharp_20230503_073856Z_437500000Hz_AF.wav`
pub fn start_from_name(name: &str) -> Option<Timestamp> {
    let name = name.rsplit(['/', '\\']).next()?.to_ascii_uppercase();
    let after = |prefix| name.split_once(prefix).map(|(_, rest)| rest);
    let starting = |layout: &str, length: usize, text: &str| {
        let mut fields = [0; 6];
        scan(layout, text.get(..length)?, &mut fields).filter(|rest| rest.is_empty())?;
        utc(fields)
    };
    let satnogs = || starting("y-o-dTh-m-s", 19, after("SATNOGS_")?.split_once('_')?.1);
    let gqrx = || starting("yod_hms", 15, after("GQRX_")?);
    let marked = |(start, _)| starting("_yod_hmsZ", 17, &name[start..]);
    satnogs()
        .or_else(gqrx)
        .or_else(|| name.match_indices('_').find_map(marked))
}

/// `offset_s` after `start`, to the millisecond.
pub(crate) fn after(start: Timestamp, offset_s: f64) -> Option<Timestamp> {
    /// Thirty years. Only a damaged log has a longer offset.
    const MAX_OFFSET_S: f64 = 1e9;
    let start = Timestamp::from_millisecond(start.as_millisecond())
        .ok()
        .filter(|_| offset_s.abs() < MAX_OFFSET_S)?;
    start
        .checked_add(SignedDuration::from_millis(
            (offset_s * 1000.0).round() as i64
        ))
        .ok()
}

/// `2023-05-03 07:38:56`, in UTC.
pub(crate) fn to_second(time: Timestamp) -> String {
    format!("{time:.0}").replace('T', " ").replace('Z', "")
}
