//! Weather readings: a letter, then a fixed count of digits.

use super::report::{Report, Term, decimal};

const fn term(name: &'static str, label: &'static str, help: &'static str) -> Term {
    Term::new(name, label, "Weather", help)
}

pub(super) const WIND_DIRECTION: Term = term(
    "wind_direction",
    "Wind direction",
    "Where the wind comes from.",
)
.unit("°", 0);
pub(super) const WIND_SPEED: Term = term("wind_speed", "Wind speed", "Sustained over a minute.")
    .unit("mph", 0)
    .main();
const GUST: Term = term("wind_gust", "Gusts", "The peak of the last five minutes.").unit("mph", 0);
const TEMPERATURE: Term = term("temperature", "Temperature", "Of the air.")
    .unit("°F", 0)
    .main();
const RAIN_HOUR: Term =
    term("rain_1h", "Rain, last hour", "Rainfall in the last hour.").unit("in", 2);
const RAIN_DAY: Term = term(
    "rain_24h",
    "Rain, last 24 hours",
    "Rainfall in the last 24 hours.",
)
.unit("in", 2);
const RAIN_TODAY: Term = term(
    "rain_since_midnight",
    "Rain since midnight",
    "Rainfall since local midnight.",
)
.unit("in", 2);
const SNOW: Term = term(
    "snow_24h",
    "Snow, last 24 hours",
    "Snowfall in the last 24 hours.",
)
.unit("in", 0);
const HUMIDITY: Term = term("humidity", "Humidity", "Relative humidity.").unit("%", 0);
const PRESSURE: Term = term("pressure", "Pressure", "Barometric pressure.").unit("hPa", 1);
const LUMINOSITY: Term = term(
    "luminosity",
    "Sunlight",
    "Power of the light on a square metre.",
)
.unit("W/m²", 0);
const STATION_TYPE: Term = term(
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

fn next_reading(report: &mut Report, previous: u8) -> Option<u8> {
    let letter = *report.rest().first()?;
    let (term, digits, meaning): (_, _, fn(f64) -> f64) = match letter {
        b'c' => (WIND_DIRECTION, 3, |degrees| degrees),
        b's' if previous == b'c' => (WIND_SPEED, 3, |mph| mph),
        b's' => (SNOW, 3, |inches| inches),
        b'g' => (GUST, 3, |mph| mph),
        b't' => (TEMPERATURE, 3, |fahrenheit| fahrenheit),
        b'r' => (RAIN_HOUR, 3, |hundredths| hundredths / 100.0),
        b'p' => (RAIN_DAY, 3, |hundredths| hundredths / 100.0),
        b'P' => (RAIN_TODAY, 3, |hundredths| hundredths / 100.0),
        b'h' => (
            HUMIDITY,
            2,
            |percent| if percent == 0.0 { 100.0 } else { percent },
        ),
        b'b' => (PRESSURE, 5, |tenths| tenths / 10.0),
        b'L' => (LUMINOSITY, 3, |watts| watts),
        b'l' => (LUMINOSITY, 3, |watts| watts + 1000.0),
        _ => return None,
    };
    let count = reading(report.rest().get(1..=digits)?)?;
    report.at += 1 + digits;
    if let Some(count) = count {
        report.put_last(term, digits, meaning(count.into())).raw = count.into();
    }
    Some(letter)
}
