//! The part of strftime that beacons use. jiff has all of it, at a size that the page cannot afford.

use jiff::civil::{Date, DateTime};

const MONTHS: [&str; 12] = [
    "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
];
/// Two-digit years from here up are in the 1900s, as in POSIX.
const FIRST_SHORT_YEAR_OF_1900S: i32 = 69;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Piece {
    Literal(char),
    /// A part of `Parts`, and its count of digits.
    Number(usize, usize),
    ShortYear,
    MonthName,
    /// A point and decimals of a second, if there are any.
    Fraction,
}

pub(crate) const YEAR: usize = 0;
pub(crate) const MONTH: usize = 1;
pub(crate) const DAY: usize = 2;
pub(crate) const HOUR: usize = 3;
pub(crate) const MINUTE: usize = 4;
pub(crate) const SECOND: usize = 5;
pub(crate) const DAY_OF_YEAR: usize = 6;
pub(crate) const NANOSECOND: usize = 7;

/// What a text gave, by the indices above.
pub(crate) type Parts = [Option<i32>; 8];

/// Each part's lowest and highest value.
const LIMITS: [(i32, i32); 7] = [
    (0, 9999),
    (1, 12),
    (1, 31),
    (0, 23),
    (0, 59),
    (0, 60),
    (1, 366),
];

#[derive(Debug)]
pub(crate) struct TimeFormat(Vec<Piece>);

impl TimeFormat {
    /// `None` if it has a `%` code that is not known.
    pub fn parse(format: &str) -> Option<Self> {
        let format = format
            .replace("%F", "%Y-%m-%d")
            .replace("%T", "%H:%M:%S")
            .replace("%.f", "%f");
        let (mut pieces, mut chars) = (Vec::new(), format.chars());
        while let Some(c) = chars.next() {
            pieces.push(match if c == '%' { chars.next()? } else { '\0' } {
                '\0' | '%' => Piece::Literal(c),
                'Y' => Piece::Number(YEAR, 4),
                'm' => Piece::Number(MONTH, 2),
                'd' => Piece::Number(DAY, 2),
                'j' => Piece::Number(DAY_OF_YEAR, 3),
                'H' => Piece::Number(HOUR, 2),
                'M' => Piece::Number(MINUTE, 2),
                'S' => Piece::Number(SECOND, 2),
                'y' => Piece::ShortYear,
                'b' => Piece::MonthName,
                'f' => Piece::Fraction,
                _ => return None,
            });
        }
        Some(Self(pieces))
    }

    pub fn read(&self, mut text: &str) -> Option<Parts> {
        let mut parts = Parts::default();
        for piece in &self.0 {
            match *piece {
                Piece::Literal(c) => text = text.strip_prefix(c)?,
                Piece::Number(part, most) => {
                    let (min, max) = LIMITS[part];
                    parts[part] = Some(
                        digits(&mut text, most)
                            .parse()
                            .ok()
                            .filter(|number| (min..=max).contains(number))?,
                    );
                }
                Piece::ShortYear => {
                    let year: i32 = digits(&mut text, 2).parse().ok()?;
                    parts[YEAR] = Some(
                        year + if year < FIRST_SHORT_YEAR_OF_1900S {
                            2000
                        } else {
                            1900
                        },
                    );
                }
                Piece::MonthName => {
                    let (name, rest) = text.split_at_checked(3)?;
                    parts[MONTH] = Some(
                        MONTHS
                            .iter()
                            .position(|month| month.eq_ignore_ascii_case(name))?
                            as i32
                            + 1,
                    );
                    text = rest;
                }
                Piece::Fraction => {
                    if let Some(rest) = text.strip_prefix('.') {
                        text = rest;
                        parts[NANOSECOND] = format!("{:0<9}", digits(&mut text, 9)).parse().ok();
                    }
                }
            }
        }
        text.is_empty().then_some(parts)
    }

    /// `None` if it needs a part that is missing.
    pub fn write(&self, parts: &Parts) -> Option<String> {
        let spell = |piece: &Piece| {
            Some(match *piece {
                Piece::Literal(c) => c.into(),
                Piece::Number(part, width) => {
                    format!("{:0width$}", parts[part].filter(|number| *number >= 0)?)
                }
                Piece::ShortYear => format!("{:02}", parts[YEAR]?.rem_euclid(100)),
                Piece::MonthName => MONTHS[parts[MONTH]? as usize - 1].into(),
                Piece::Fraction => format!(".{:09}", parts[NANOSECOND].unwrap_or(0))
                    .trim_end_matches('0')
                    .trim_end_matches('.')
                    .into(),
            })
        };
        self.0
            .iter()
            .map(spell)
            .collect::<Option<Vec<String>>>()
            .map(|pieces| pieces.concat())
    }
}

/// Takes up to `most` digits off the front of `text`.
fn digits<'a>(text: &mut &'a str, most: usize) -> &'a str {
    let (digits, rest) = text.split_at(
        text.bytes()
            .take(most)
            .take_while(u8::is_ascii_digit)
            .count(),
    );
    *text = rest;
    digits
}

pub(crate) fn parts_of(time: DateTime) -> Parts {
    let [month, day, hour, minute, second] = [
        time.month(),
        time.day(),
        time.hour(),
        time.minute(),
        time.second(),
    ]
    .map(i32::from);
    [
        time.year().into(),
        month,
        day,
        hour,
        minute,
        second,
        time.day_of_year().into(),
        time.subsec_nanosecond(),
    ]
    .map(Some)
}

/// `None` if `parts` name no day that exists.
pub(crate) fn date_of(parts: &Parts) -> Option<Date> {
    let year = parts[YEAR]? as i16;
    match parts[DAY_OF_YEAR] {
        Some(day) => Date::new(year, 1, 1)
            .ok()?
            .with()
            .day_of_year(day as i16)
            .build()
            .ok(),
        None => Date::new(year, parts[MONTH]? as i8, parts[DAY]? as i8).ok(),
    }
}
