//! Weather readings: a letter, then a fixed count of digits (APRS 1.0.1, chapter 12).

use super::report::{FieldSpec, Report, decimal};
use crate::Value;

pub(super) const MPH_PER_KNOT: f64 = 1.852 / 1.609_344;

const fn spec(name: &'static str, label: &'static str, help: &'static str) -> FieldSpec {
    FieldSpec::new(name, label, "Weather", help)
}

pub(super) const WIND_DIRECTION: FieldSpec = spec(
    "wind_direction",
    "Wind direction",
    "Where the wind comes from.",
)
.unit("°", 0);
pub(super) const WIND_SPEED: FieldSpec =
    spec("wind_speed", "Wind speed", "Sustained over a minute.")
        .unit("mph", 0)
        .main();
const GUST: FieldSpec =
    spec("wind_gust", "Gusts", "The peak of the last five minutes.").unit("mph", 0);
const TEMPERATURE: FieldSpec = spec("temperature", "Temperature", "Of the air.")
    .unit("°F", 0)
    .main();
const RAIN_HOUR: FieldSpec =
    spec("rain_1h", "Rain, last hour", "Rainfall in the last hour.").unit("in", 2);
const RAIN_DAY: FieldSpec = spec(
    "rain_24h",
    "Rain, last 24 hours",
    "Rainfall in the last 24 hours.",
)
.unit("in", 2);
const RAIN_TODAY: FieldSpec = spec(
    "rain_since_midnight",
    "Rain since midnight",
    "Rainfall since local midnight.",
)
.unit("in", 2);
const SNOW: FieldSpec = spec(
    "snow_24h",
    "Snow, last 24 hours",
    "Snowfall in the last 24 hours.",
)
.unit("in", 1);
const RAIN_COUNTER: FieldSpec = spec(
    "rain_counter",
    "Rain counter",
    "Tips of the rain gauge's bucket, uncalibrated.",
)
.unit("", 0);
const HUMIDITY: FieldSpec = spec("humidity", "Humidity", "Relative humidity.").unit("%", 0);
const PRESSURE: FieldSpec = spec("pressure", "Pressure", "Barometric pressure.").unit("hPa", 1);
const LUMINOSITY: FieldSpec = spec(
    "luminosity",
    "Sunlight",
    "Power of the light on a square metre.",
)
.unit("W/m²", 0);
const STATION_TYPE: FieldSpec = spec(
    "comment",
    "Comment",
    "The weather station's software and make, or free text.",
);

/// `Some(None)` for the dots or spaces of a sensor that is missing.
pub(super) fn reading(text: &[u8]) -> Option<Option<i32>> {
    if text.iter().all(|byte| matches!(byte, b'.' | b' ')) {
        Some(None)
    } else {
        decimal(text).map(Some)
    }
}

pub(super) fn positionless(report: &mut Report) -> Option<&'static str> {
    report.long_timestamp()?;
    readings(report).then(|| report.remainder(STATION_TYPE))?;
    Some("Weather")
}

/// Reads as many readings as there are, and says whether there were any.
pub(super) fn readings(report: &mut Report) -> bool {
    let start = report.at;
    let mut previous = 0;
    while let Some(letter) = next_reading(report, previous) {
        previous = letter;
    }
    report.at > start
}

/// What a reading's letter stands for.
struct Sensor {
    spec: FieldSpec,
    width: usize,
    /// The value, or `None` for a count that cannot be.
    convert: fn(f64) -> Option<f64>,
}

fn sensor(letter: u8, previous: u8) -> Option<Sensor> {
    let unsigned = |count: f64| (count >= 0.0).then_some(count);
    let hundredths = |count: f64| (count >= 0.0).then_some(count / 100.0);
    let (spec, width, convert): (_, _, fn(f64) -> Option<f64>) = match letter {
        b'c' => (WIND_DIRECTION, 3, |degrees| {
            (0.0..=360.0).contains(&degrees).then_some(degrees)
        }),
        b's' if previous == b'c' => (WIND_SPEED, 3, unsigned),
        b's' => (SNOW, 3, unsigned),
        b'g' => (GUST, 3, unsigned),
        b't' => (TEMPERATURE, 3, Some),
        b'r' => (RAIN_HOUR, 3, hundredths),
        b'p' => (RAIN_DAY, 3, hundredths),
        b'P' => (RAIN_TODAY, 3, hundredths),
        b'#' => (RAIN_COUNTER, 3, unsigned),
        b'h' => (HUMIDITY, 2, |percent| match percent {
            0.0 => Some(100.0),
            _ => (1.0..=100.0).contains(&percent).then_some(percent),
        }),
        b'b' => (PRESSURE, 5, |tenths| {
            (tenths >= 0.0).then_some(tenths / 10.0)
        }),
        b'L' => (LUMINOSITY, 3, unsigned),
        b'l' => (LUMINOSITY, 3, |watts| {
            (watts >= 0.0).then_some(watts + 1000.0)
        }),
        _ => return None,
    };
    Some(Sensor {
        spec,
        width,
        convert,
    })
}

/// The digits, points and signs at the start of `text`.
fn figures(text: &[u8]) -> &[u8] {
    let is_figure = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'.' | b'-' | b'+');
    &text[..text.iter().take_while(is_figure).count()]
}

fn starts_with_reading(text: &[u8]) -> bool {
    matches!(text, [letter, rest @ ..] if sensor(*letter, 0).is_some() && figures(rest).len() >= 2)
}

fn next_reading(report: &mut Report, previous: u8) -> Option<u8> {
    let (&letter, rest) = report.rest().split_first()?;
    let (start, run) = (report.at + 1, figures(rest));
    let after = &rest[run.len()..];
    let Some(Sensor {
        spec,
        width,
        convert,
    }) = sensor(letter, previous)
    else {
        // An extension that is not read here must not hide the readings after it.
        if !letter.is_ascii_alphabetic() || run.len() < 2 || !starts_with_reading(after) {
            return None;
        }
        report.at = start + run.len();
        let name = char::from(letter);
        report
            .warnings
            .push(format!("The weather reading `{name}` is not known"));
        return Some(letter);
    };
    // A comment may begin with a point or a dash, as `.DsVP` does, but not with a digit.
    let digits_run_on = run.iter().skip(width).any(u8::is_ascii_digit);
    let text = match rest.get(..width) {
        _ if !run.is_empty() && reading(run) == Some(None) => run,
        Some(blank) if reading(blank) == Some(None) => blank,
        Some(text) if run.len() >= width && !digits_run_on => text,
        // Of the wrong width, it is a reading only where it cannot be the start of a comment.
        _ if run.is_empty() => return None,
        _ if run.len() > width
            || matches!(after, [] | [b' ', ..])
            || starts_with_reading(after) =>
        {
            run
        }
        _ => return None,
    };
    report.at = start + text.len();
    if reading(text) == Some(None) {
        return Some(letter);
    }
    // Many stations send 100 % in three digits, and snow may have a point.
    let fits = text.len() == width || letter == b'h' && text.len() == 3;
    let has_point = letter == b's' && previous != b'c';
    let count = match decimal(text) {
        None if has_point => str::from_utf8(text).ok().and_then(|text| text.parse().ok()),
        count => count.map(f64::from),
    };
    match count
        .filter(|_| fits)
        .and_then(|count| Some((count, convert(count)?)))
    {
        Some((count, value)) => {
            report.put(spec, start..report.at, value).raw = Value::from_number(count)
        }
        None => report.malformed(spec, start..report.at),
    }
    Some(letter)
}
