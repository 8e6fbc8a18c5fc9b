//! Plain and compressed positions.

use std::ops::Range;

use super::report::{FieldSpec, Report, base_91, decimal};
use super::{comment, weather};

pub(super) const LATITUDE: FieldSpec = FieldSpec::new(
    "latitude",
    "Latitude",
    "Position",
    "Degrees north of the equator; negative is south.",
)
.unit("°", 5)
.main();
pub(super) const LONGITUDE: FieldSpec = FieldSpec::new(
    "longitude",
    "Longitude",
    "Position",
    "Degrees east of Greenwich; negative is west.",
)
.unit("°", 5)
.main();
pub(super) const GRID: FieldSpec = FieldSpec::new(
    "grid",
    "Grid square",
    "Position",
    "The Maidenhead locator of the position.",
)
.main();
const AMBIGUITY: FieldSpec = FieldSpec::new(
    "ambiguity",
    "Digits withheld",
    "Position",
    "How many digits were blanked. The position is the middle of the area left.",
);
pub(super) const SYMBOL: FieldSpec = FieldSpec::new(
    "symbol",
    "Symbol",
    "Position",
    "The table or overlay, then the code, of the station's map symbol.",
);
pub(super) const COURSE: FieldSpec = FieldSpec::new(
    "course",
    "Course",
    "Position",
    "Direction of travel, clockwise from north.",
)
.unit("°", 0);
pub(super) const SPEED: FieldSpec = FieldSpec::new(
    "speed",
    "Speed",
    "Position",
    "Speed over the ground, in knots.",
)
.unit("kn", 1);
pub(super) const ALTITUDE: FieldSpec = FieldSpec::new(
    "altitude",
    "Altitude",
    "Position",
    "Height above sea level.",
)
.unit("ft", 0);
const RANGE: FieldSpec = FieldSpec::new(
    "range",
    "Radio range",
    "Station",
    "How far the station reckons to reach.",
)
.unit("mi", 1);
const POWER: FieldSpec =
    FieldSpec::new("power", "Power", "Station", "The transmitter's power.").unit("W", 0);
const HEIGHT: FieldSpec = FieldSpec::new(
    "antenna_height",
    "Antenna height",
    "Station",
    "Above the surrounding terrain.",
)
.unit("ft", 0);
const GAIN: FieldSpec = FieldSpec::new(
    "antenna_gain",
    "Antenna gain",
    "Station",
    "Over an isotropic antenna.",
)
.unit("dB", 0);
const DIRECTION: FieldSpec = FieldSpec::new(
    "antenna_direction",
    "Antenna direction",
    "Station",
    "Where the beam points.",
)
.unit("°", 0);

/// Steps of a compressed position in one degree.
const STEPS_PER_DEGREE_NORTH: f64 = 380_926.0;
const STEPS_PER_DEGREE_EAST: f64 = 190_463.0;
/// For each count of blanked digits, the width of the area left, in hundredths of a minute.
const AMBIGUOUS_WIDTHS: [i32; 5] = [1, 10, 100, 1000, 6000];
const WEATHER_SYMBOL: u8 = b'_';
pub(super) const NO_FIX: &str = "No position";

/// A place, and where in the payload each part of it was. A malformed coordinate is `None`.
pub(super) struct Position {
    pub latitude: (Option<f64>, Range<usize>),
    pub longitude: (Option<f64>, Range<usize>),
    pub symbol: ([u8; 2], Range<usize>),
    pub ambiguity: usize,
}

/// Degrees from whole degrees and hundredths of a minute, of which `ambiguity` digits are withheld.
pub(super) fn degrees(
    whole: i32,
    hundredths: i32,
    ambiguity: usize,
    negative: bool,
) -> Option<f64> {
    let width = *AMBIGUOUS_WIDTHS.get(ambiguity)?;
    let minutes = f64::from(hundredths / width * width + width / 2) / 100.0;
    let degrees = f64::from(whole) + minutes / 60.0;
    (whole >= 0 && (0..6000).contains(&hundredths)).then_some(if negative {
        -degrees
    } else {
        degrees
    })
}

/// Reads a position and all that follows it, and names the kind of report.
pub(super) fn located(report: &mut Report) -> Option<&'static str> {
    let is_plain = report.rest().first()?.is_ascii_digit();
    let position = if is_plain {
        plain(report)?
    } else {
        compressed(report)?
    };
    let is_weather = position.symbol.0[1] == WEATHER_SYMBOL;
    if is_plain && !position.symbol.1.is_empty() {
        extension(report, is_weather);
    }
    let has_weather = is_weather && weather::readings(report);
    // Almost any text is a compressed position, so only a sound one counts.
    if !is_plain
        && position
            .latitude
            .0?
            .abs()
            .max(position.longitude.0?.abs() / 2.0)
            > 90.0
    {
        return None;
    }
    let has_fix = finish(report, position);
    Some(match (has_weather, has_fix) {
        (true, _) => "Weather",
        (_, true) => "Position",
        _ => NO_FIX,
    })
}

/// Reads the comment, which may refine the position, and puts the position before what came with it.
///
/// Gives false for 0° N, 0° W, which is how a station says that it has no position.
pub(super) fn finish(report: &mut Report, mut position: Position) -> bool {
    let has_fix = (position.latitude.0, position.longitude.0) != (Some(0.0), Some(0.0));
    comment::read(report, &mut position);
    let Position {
        latitude: (latitude, latitude_bytes),
        longitude: (longitude, longitude_bytes),
        symbol,
        ambiguity,
    } = position;
    let latitude = latitude.filter(|degrees| degrees.abs() <= 90.0);
    let longitude = longitude.filter(|degrees| degrees.abs() <= 180.0);
    let first = report
        .fields
        .iter()
        .take_while(|field| field.bytes.end <= longitude_bytes.start)
        .count();
    let later = report.fields.split_off(first);
    let nowhere = longitude_bytes.end..longitude_bytes.end;
    if has_fix {
        report.put_checked(LATITUDE, latitude_bytes, latitude.map(tidy));
        report.put_checked(LONGITUDE, longitude_bytes, longitude.map(tidy));
    }
    if let (true, Some(latitude), Some(longitude)) = (has_fix, latitude, longitude) {
        let grid = grid(latitude, longitude);
        report.put(GRID, nowhere.clone(), &grid).raw = grid.as_str().into();
        if ambiguity > 0 {
            report.put(AMBIGUITY, nowhere, ambiguity).raw = ambiguity.into();
        }
    }
    if !symbol.1.is_empty() {
        let text = String::from_utf8_lossy(&symbol.0).into_owned();
        report.put(SYMBOL, symbol.1, text);
    }
    report.fields.extend(later);
    has_fix
}

/// A millionth of a degree is finer than any APRS position.
pub(super) fn tidy(degrees: f64) -> f64 {
    (degrees * 1e6).round() / 1e6 + 0.0
}

fn grid(latitude: f64, longitude: f64) -> String {
    /// Subsquares around the globe, and from pole to pole.
    const CELLS: f64 = 18.0 * 10.0 * 24.0;
    let cell = |share: f64| (share * CELLS + 1e-7).clamp(0.0, CELLS - 1.0) as u32;
    let cells = [
        cell((longitude + 180.0) / 360.0),
        cell((latitude + 90.0) / 180.0),
    ];
    let pairs = [(b'A', 240, 18), (b'0', 24, 10), (b'a', 1, 24)];
    let pair = |(first, size, count): (u8, u32, u32)| {
        cells.map(|cell| char::from(first + (cell / size % count) as u8))
    };
    pairs.into_iter().flat_map(pair).collect()
}

pub(super) fn is_symbol([table, code]: [u8; 2]) -> bool {
    (matches!(table, b'/' | b'\\') || table.is_ascii_alphanumeric()) && code.is_ascii_graphic()
}

/// The length of what looks like a coordinate at the start of `text`: figures and a hemisphere.
fn coordinate_length(text: &[u8], hemispheres: &[u8; 2]) -> Option<usize> {
    let is_figure = |byte: &&u8| matches!(byte, b'0'..=b'9' | b'.' | b' ');
    let figures = text.iter().take(12).take_while(is_figure).count();
    let has_side = hemispheres.contains(&text.get(figures)?.to_ascii_uppercase());
    (has_side && figures >= 5 && text[..figures].contains(&b'.')).then_some(figures + 1)
}

/// How many of a coordinate's last digits are blank.
fn blanks(text: &[u8]) -> usize {
    let digits = text.iter().rev().skip(1).filter(|byte| **byte != b'.');
    digits.take(4).take_while(|byte| **byte == b' ').count()
}

/// `4903.50N`, where the degrees have `width` digits.
fn coordinate(text: &[u8], width: usize, hemispheres: &[u8; 2], ambiguity: usize) -> Option<f64> {
    let (whole, &[m1, m2, b'.', h1, h2, hemisphere]) = text.split_at_checked(width)? else {
        return None;
    };
    let mut hundredths = [m1, m2, h1, h2];
    hundredths[4 - blanks(text)..].fill(b'0');
    let side = hemispheres
        .iter()
        .position(|letter| letter.eq_ignore_ascii_case(&hemisphere))?;
    whole
        .iter()
        .chain(&hundredths)
        .all(u8::is_ascii_digit)
        .then_some(())?;
    degrees(decimal(whole)?, decimal(&hundredths)?, ambiguity, side == 1)
}

/// `4903.50N/07201.75W-`. One coordinate that looks like one is enough to take it for a position.
fn plain(report: &mut Report) -> Option<Position> {
    let (start, text) = (report.at, report.rest());
    let north_length = coordinate_length(text, b"NS");
    let (north, rest) = text.split_at_checked(north_length.unwrap_or(8))?;
    let (&table, rest) = rest.split_first()?;
    let east_length = coordinate_length(rest, b"EW");
    north_length.or(east_length)?;
    let east = &rest[..east_length.unwrap_or(9).min(rest.len())];
    let end = start + north.len() + 1 + east.len();
    // Past a longitude of unknown length, nothing is in its place.
    let code = rest.get(east.len()).filter(|_| east_length.is_some());
    report.at = end + usize::from(code.is_some());
    let ambiguity = blanks(north).max(blanks(east));
    Some(Position {
        latitude: (
            coordinate(north, 2, b"NS", ambiguity),
            start..start + north.len(),
        ),
        longitude: (coordinate(east, 3, b"EW", ambiguity), end - east.len()..end),
        symbol: ([table, code.copied().unwrap_or(0)], end..report.at),
        ambiguity,
    })
}

/// Almost any 13 characters make a compressed position, such as Światowid's `ER;MN;11111;...`.
fn is_delimited_list(text: &[u8]) -> bool {
    let is_separator = |byte: &&u8| matches!(byte, b';' | b',');
    let is_plain =
        |byte: &u8| byte.is_ascii_uppercase() || byte.is_ascii_digit() || b";,.- ".contains(byte);
    text.iter().all(is_plain) && text.iter().take(13).filter(is_separator).count() >= 2
}

/// `/5L!!<*e7>7P[`
fn compressed(report: &mut Report) -> Option<Position> {
    let start = report.at;
    if is_delimited_list(report.rest()) {
        return None;
    }
    let text = report.take(13)?;
    let table = match text[0] {
        digit @ b'a'..=b'j' => digit - b'a' + b'0',
        table @ (b'/' | b'\\' | b'A'..=b'Z') => table,
        _ => return None,
    };
    let position = Position {
        latitude: (
            Some(90.0 - f64::from(base_91(&text[1..5])?) / STEPS_PER_DEGREE_NORTH),
            start + 1..start + 5,
        ),
        longitude: (
            Some(f64::from(base_91(&text[5..9])?) / STEPS_PER_DEGREE_EAST - 180.0),
            start + 5..start + 9,
        ),
        symbol: ([table, text[9]], start + 9..start + 10),
        ambiguity: 0,
    };
    if text[10] != b' ' {
        let [c, s, kind] = [
            base_91(&text[10..11])?,
            base_91(&text[11..12])?,
            base_91(&text[12..]).filter(|kind| *kind < 64)?,
        ];
        let (from_gga_sentence, both) = (kind >> 3 & 3 == 2, start + 10..start + 12);
        let tenths = |number: f64| (number * 10.0).round() / 10.0;
        if from_gga_sentence {
            report.put(ALTITUDE, both, 1.002f64.powi((c * 91 + s) as i32).round());
        } else if c == 90 {
            report.put(RANGE, both, tenths(2.0 * 1.08f64.powi(s as i32)));
        } else {
            let is_weather = text[9] == WEATHER_SYMBOL;
            let (course, speed, per_knot) = if is_weather {
                let speed = weather::WIND_SPEED.unit("mph", 1);
                (weather::WIND_DIRECTION, speed, weather::MPH_PER_KNOT)
            } else {
                (COURSE, SPEED, 1.0)
            };
            report.put(course, start + 10..start + 11, c * 4);
            report.put(
                speed,
                start + 11..start + 12,
                tenths((1.08f64.powi(s as i32) - 1.0) * per_knot),
            );
        }
    }
    is_symbol(position.symbol.0).then_some(position)
}

/// The seven bytes that may follow a plain position.
fn extension(report: &mut Report, is_weather: bool) -> Option<()> {
    let (at, text) = (report.at, report.rest().get(..7)?);
    match text {
        [_, _, _, b'/', _, _, _] => {
            let (direction, speed) = (weather::reading(&text[..3])?, weather::reading(&text[4..])?);
            let specs = if is_weather {
                (weather::WIND_DIRECTION, weather::WIND_SPEED)
            } else {
                (COURSE, SPEED)
            };
            // A course of 000 means that it is unknown; north is 360.
            if let Some(degrees) = direction.filter(|degrees| is_weather || *degrees != 0) {
                let sound = (0..=360).contains(&degrees).then_some(degrees);
                report.put_checked(specs.0, at..at + 3, sound);
            }
            if let Some(speed) = speed {
                report.put_checked(specs.1, at + 4..at + 7, (speed >= 0).then_some(speed));
            }
        }
        [
            b'P',
            b'H',
            b'G',
            power @ b'0'..=b'9',
            height @ b'0'..=b'C',
            gain @ b'0'..=b'9',
            direction @ b'0'..=b'9',
        ] => {
            report.put(POWER, at + 3..at + 4, (power - b'0').pow(2));
            report.put(HEIGHT, at + 4..at + 5, 10u32 << (height - b'0'));
            report.put(GAIN, at + 5..at + 6, gain - b'0');
            if (b'1'..=b'8').contains(direction) {
                report.put(DIRECTION, at + 6..at + 7, u32::from(direction - b'0') * 45);
            }
        }
        [b'R', b'N', b'G', miles @ ..] => {
            report.put(RANGE, at + 3..at + 7, decimal(miles)?);
        }
        _ => return None,
    }
    report.at += 7;
    Some(())
}
