//! Plain and compressed positions.

use std::ops::Range;

use super::report::{Report, Term, base_91, decimal};
use super::{comment, weather};

const LATITUDE: Term = Term::new(
    "latitude",
    "Latitude",
    "Position",
    "Degrees north of the equator; negative is south.",
)
.unit("°", 5)
.main();
const LONGITUDE: Term = Term::new(
    "longitude",
    "Longitude",
    "Position",
    "Degrees east of Greenwich; negative is west.",
)
.unit("°", 5)
.main();
const GRID: Term = Term::new(
    "grid",
    "Grid square",
    "Position",
    "The Maidenhead locator of the position.",
)
.main();
const AMBIGUITY: Term = Term::new(
    "ambiguity",
    "Digits withheld",
    "Position",
    "How many digits were blanked. The position is the middle of the area left.",
);
const SYMBOL: Term = Term::new(
    "symbol",
    "Symbol",
    "Position",
    "The table or overlay, then the code, of the station's map symbol.",
);
pub(super) const COURSE: Term = Term::new(
    "course",
    "Course",
    "Position",
    "Direction of travel, clockwise from north.",
)
.unit("°", 0);
pub(super) const SPEED: Term = Term::new(
    "speed",
    "Speed",
    "Position",
    "Speed over the ground, in knots.",
)
.unit("kn", 1);
pub(super) const ALTITUDE: Term = Term::new(
    "altitude",
    "Altitude",
    "Position",
    "Height above sea level.",
)
.unit("ft", 0);
const RANGE: Term = Term::new(
    "range",
    "Radio range",
    "Station",
    "How far the station reckons to reach.",
)
.unit("mi", 1);
const POWER: Term = Term::new("power", "Power", "Station", "The transmitter's power.").unit("W", 0);
const HEIGHT: Term = Term::new(
    "antenna_height",
    "Antenna height",
    "Station",
    "Above the surrounding terrain.",
)
.unit("ft", 0);
const GAIN: Term = Term::new(
    "antenna_gain",
    "Antenna gain",
    "Station",
    "Over an isotropic antenna.",
)
.unit("dB", 0);
const DIRECTION: Term = Term::new(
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

/// A place, and where in the payload each part of it was.
pub(super) struct Position {
    pub latitude: (f64, Range<usize>),
    pub longitude: (f64, Range<usize>),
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
    if is_plain {
        extension(report, is_weather);
    }
    let has_weather = is_weather && weather::readings(report);
    finish(report, position)?;
    Some(if has_weather { "Weather" } else { "Position" })
}

/// Reads the comment, which may refine the position, and puts the position before what came with it.
pub(super) fn finish(report: &mut Report, mut position: Position) -> Option<()> {
    comment::read(report, &mut position);
    let Position {
        latitude,
        longitude,
        symbol,
        ambiguity,
    } = position;
    if latitude.0.abs() > 90.0 || longitude.0.abs() > 180.0 {
        return None;
    }
    let first = report
        .fields
        .iter()
        .take_while(|field| field.bytes.end <= longitude.1.start)
        .count();
    let later = report.fields.split_off(first);
    // A millionth of a degree is finer than any APRS position.
    let tidy = |degrees: f64| (degrees * 1e6).round() / 1e6 + 0.0;
    let nowhere = longitude.1.end..longitude.1.end;
    report.put(LATITUDE, latitude.1, tidy(latitude.0));
    report.put(LONGITUDE, longitude.1, tidy(longitude.0));
    let grid = grid(latitude.0, longitude.0);
    report.put(GRID, nowhere.clone(), &grid).raw = grid.as_str().into();
    if ambiguity > 0 {
        report.put(AMBIGUITY, nowhere, ambiguity).raw = ambiguity.into();
    }
    report.put(
        SYMBOL,
        symbol.1,
        String::from_utf8_lossy(&symbol.0).into_owned(),
    );
    report.fields.extend(later);
    Some(())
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

/// `4903.50N/07201.75W-`
fn plain(report: &mut Report) -> Option<Position> {
    let start = report.at;
    let text = report.take(19)?;
    let ambiguity = text[2..7].iter().filter(|byte| **byte == b' ').count();
    let angle = |text: &[u8], hemispheres: &[u8; 2]| {
        let [whole @ .., m1, m2, b'.', h1, h2, hemisphere] = text else {
            return None;
        };
        let hundredths = [m1, m2, h1, h2].map(|digit| if *digit == b' ' { b'0' } else { *digit });
        let side = hemispheres
            .iter()
            .position(|letter| letter.eq_ignore_ascii_case(hemisphere))?;
        degrees(decimal(whole)?, decimal(&hundredths)?, ambiguity, side == 1)
    };
    Some(Position {
        latitude: (angle(&text[..8], b"NS")?, start..start + 8),
        longitude: (angle(&text[9..18], b"EW")?, start + 9..start + 18),
        symbol: ([text[8], text[18]], start + 18..start + 19),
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
            90.0 - f64::from(base_91(&text[1..5])?) / STEPS_PER_DEGREE_NORTH,
            start + 1..start + 5,
        ),
        longitude: (
            f64::from(base_91(&text[5..9])?) / STEPS_PER_DEGREE_EAST - 180.0,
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
            let (course, speed) = if is_weather {
                (weather::WIND_DIRECTION, weather::WIND_SPEED.unit("kn", 1))
            } else {
                (COURSE, SPEED)
            };
            report.put(course, start + 10..start + 11, c * 4);
            report.put(
                speed,
                start + 11..start + 12,
                tenths(1.08f64.powi(s as i32) - 1.0),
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
            let terms = if is_weather {
                (weather::WIND_DIRECTION, weather::WIND_SPEED)
            } else {
                (COURSE, SPEED)
            };
            // A course of 000 means that it is unknown; north is 360.
            if let Some(direction) =
                direction.filter(|direction| (i32::from(!is_weather)..=360).contains(direction))
            {
                report.put(terms.0, at..at + 3, direction);
            }
            if let Some(speed) = speed {
                report.put(terms.1, at + 4..at + 7, speed);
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
