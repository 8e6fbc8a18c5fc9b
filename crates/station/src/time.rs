//! Times as people and programs write them. No date is ever guessed.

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

/// Names of zones and their hours ahead of UTC. CST, CDT and IST each name several zones.
const ZONES: [(&[&str], f64); 20] = [
    (&["HST"], -10.0),
    (&["AKST"], -9.0),
    (&["PST", "AKDT"], -8.0),
    (&["MST", "PDT"], -7.0),
    (&["MDT"], -6.0),
    (&["EST"], -5.0),
    (&["EDT"], -4.0),
    (&["ADT"], -3.0),
    (&["WET"], 0.0),
    (&["CET", "WEST", "BST", "WAT"], 1.0),
    (&["CEST", "EET", "SAST", "CAT"], 2.0),
    (&["EEST", "MSK", "EAT"], 3.0),
    (&["WIB"], 7.0),
    (&["AWST", "HKT"], 8.0),
    (&["JST", "KST"], 9.0),
    (&["ACST"], 9.5),
    (&["AEST"], 10.0),
    (&["AEDT"], 11.0),
    (&["NZST"], 12.0),
    (&["NZDT"], 13.0),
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
        return from_unix(&text).or_else(|| from_digits(&text));
    }
    let with_date = |date: &str| {
        CLOCKS.iter().find_map(|clock| {
            let mut fields = [0; 6];
            let rest = scan(clock, scan(date, &text, &mut fields)?, &mut fields)?;
            with_ending(fields, rest)
        })
    };
    let compact = || {
        marked_time(&text)
            .filter(|(_, rest)| rest.is_empty())
            .map(|(time, _)| time)
    };
    let with_slashes = || match ["d/o/y", "o/d/y"].map(with_date) {
        [Some(day_first), Some(month_first)] if day_first != month_first => None,
        [day_first, month_first] => day_first.or(month_first),
    };
    (text.parse().ok())
        .or_else(|| DATES.into_iter().find_map(with_date))
        .or_else(with_slashes)
        .or_else(compact)
}

/// As [`read`], but the time may end in the name of a zone, as in aprs.fi's raw packets.
pub(crate) fn read_with_zone_name(text: &str) -> Option<Timestamp> {
    read(text).or_else(|| {
        let (clock, name) = text.trim().rsplit_once(' ')?;
        let (_, ahead_h) = ZONES.iter().find(|(names, _)| names.contains(&name))?;
        after(read(clock).filter(|_| !has_zone(clock))?, -3600.0 * ahead_h)
    })
}

/// Whether a time that can be read says its zone, as a Unix time does too.
pub(crate) fn has_zone(text: &str) -> bool {
    let text = text.trim().to_ascii_uppercase();
    let after_clock = text.split_once(':').map_or("", |(_, rest)| rest);
    from_unix(&text).is_some()
        || after_clock.contains(['+', '-'])
        || text
            .trim_end_matches("AM")
            .trim_end_matches("PM")
            .ends_with(char::is_alphabetic)
}

/// `20230503073856`, as findu and ariss.net write it.
fn from_digits(text: &str) -> Option<Timestamp> {
    let mut fields = [0; 6];
    scan("yodhms", text, &mut fields).filter(|rest| rest.is_empty() && text.len() == 14)?;
    utc(fields).filter(|_| (1970..2200).contains(&fields[0]))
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
    let (fraction_s, rest) = split_fraction(ending);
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

pub(crate) fn utc([year, rest @ ..]: [i16; 6]) -> Option<Timestamp> {
    let [month, day, hour, minute, second] = rest.map(|field| field as i8);
    Offset::UTC
        .to_timestamp(DateTime::new(year, month, day, hour, minute, second, 0).ok()?)
        .ok()
}

/// The UTC start of a recording, if its name is of a kind that is known to carry one:
///
/// - SatNOGS: `satnogs_1848305_2020-03-11T17-16-41.ogg`, `data_1848305_2020-03-11T17-16-41`
/// - GQRX: `gqrx_20230503_073856_437500000.wav`
/// - SatDump: `2023-05-03_07-38-56_250000SPS_437500000Hz.cs16`
/// - Any name with a time that ends in `Z` or `UTC`: `SDRSharp_20230503_073856Z_437500000Hz_AF.wav`,
///   `20240210T180507Z.wav`, `03-May-2023 07h38m56sZ.wav`
pub fn start_from_name(name: &str) -> Option<Timestamp> {
    let name = file_name(name);
    let after = |prefix| name.split_once(prefix).map(|(_, rest)| rest);
    let satnogs = || observation_time(after("SATNOGS_").or_else(|| after("DATA_"))?);
    let gqrx = || starting("yod_hms", 15, after("GQRX_")?);
    let satdump = || {
        let (start, rest) = (starting("y-o-d_h-m-s", 19, &name)?, &name[19..]);
        let (fraction, rate) = rest.split_once("SPS_")?.0.split_once('_')?;
        let milliseconds = fraction.strip_prefix('-').map_or(Ok(0), str::parse::<u16>);
        rate.parse::<u32>().ok()?;
        self::after(start, f64::from(milliseconds.ok()?) / 1000.0)
    };
    let mut numbers = name
        .char_indices()
        .map(|(at, _)| at)
        .filter(|at| !name[..*at].ends_with(|before: char| before.is_ascii_digit()));
    satnogs()
        .or_else(gqrx)
        .or_else(satdump)
        .or_else(|| numbers.find_map(|at| Some(marked_time(&name[at..])?.0)))
}

/// Whether SatNOGS Network gives such a name to a file that holds one packet.
pub(crate) fn names_satnogs_packet(name: &str) -> bool {
    let name = file_name(name);
    !name.contains('.')
        && name
            .strip_prefix("DATA_")
            .and_then(observation_time)
            .is_some()
}

/// The last part of a path, in capitals.
pub(crate) fn file_name(path: &str) -> String {
    let name = path.rsplit(['/', '\\']).next();
    name.unwrap_or_default().to_ascii_uppercase()
}

/// The time in `1848305_2020-03-11T17-16-41`.
fn observation_time(text: &str) -> Option<Timestamp> {
    let (_, time) = text
        .split_once('_')
        .filter(|(id, _)| id.parse::<u64>().is_ok())?;
    starting("y-o-dTh-m-s", 19, time)
}

/// The time that the first `length` bytes of `text` spell in `layout`, taken as UTC.
pub(crate) fn starting(layout: &str, length: usize, text: &str) -> Option<Timestamp> {
    let mut fields = [0; 6];
    scan(layout, text.get(..length)?, &mut fields).filter(|rest| rest.is_empty())?;
    utc(fields)
}

/// A time that starts `text` and is marked as UTC, in a layout for file names, and what follows.
fn marked_time(text: &str) -> Option<(Timestamp, &str)> {
    const DATES: [&str; 8] = [
        "y-o-d", "y_o_d", "y.o.d", "yod", "d-n-y", "d n y", "d_n_y", "dny",
    ];
    const CLOCKS: [&str; 9] = [
        "hms", "h-m-s", "h_m_s", "h.m.s", "h:m:s", "hHmMsS", "hm", "h-m", "hHmM",
    ];
    const JOINTS: [char; 5] = ['T', '_', '-', ' ', ','];
    // With no separators, a missing digit would shift the fields after it.
    let scan_padded = |layout: &str, text, fields: &mut [i16; 6]| {
        let rest = scan(layout, text, fields)?;
        let digits = layout.chars().filter(|code| FIELDS.contains(*code)).count() * 2;
        let wanted = digits + 2 * usize::from(layout.contains('y'));
        let read: &str = &text[..str::len(text) - rest.len()];
        let found = read.bytes().filter(u8::is_ascii_digit).count();
        (found == wanted || layout.contains('n')).then_some(rest)
    };
    let mut layouts = DATES
        .iter()
        .flat_map(|date| CLOCKS.map(|clock| (date, clock)));
    layouts.find_map(|(date, clock)| {
        let mut fields = [0; 6];
        let rest = scan_padded(date, text, &mut fields)?.trim_start_matches(JOINTS);
        let (fraction_s, rest) = split_fraction(scan_padded(clock, rest, &mut fields)?);
        let rest = (rest.strip_prefix('Z'))
            .or_else(|| rest.trim_start_matches(['_', '-', ' ']).strip_prefix("UTC"))
            .filter(|rest| {
                !rest.starts_with(|next: char| next.is_ascii_alphabetic() || next == '+')
            })?;
        Some((after(utc(fields)?, fraction_s)?, rest))
    })
}

/// Takes the decimals of a second off the start of `text`.
fn split_fraction(text: &str) -> (f64, &str) {
    let rest = text.strip_prefix('.').map_or(text, |rest| {
        rest.trim_start_matches(|digit: char| digit.is_ascii_digit())
    });
    (text[..text.len() - rest.len()].parse().unwrap_or(0.0), rest)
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
