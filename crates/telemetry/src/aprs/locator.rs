//! Positions given as a Maidenhead locator (APRS 1.0.1, chapters 8 and 16).

use super::comment::COMMENT;
use super::position::{GRID, LATITUDE, LONGITUDE, SYMBOL, is_symbol, tidy};
use super::report::Report;

/// Each pair of characters: its first one, how many there are, and a cell's height in degrees.
const PAIRS: [(u8, u8, f64); 3] = [(b'A', 18, 10.0), (b'0', 10, 1.0), (b'A', 24, 1.0 / 24.0)];

/// The latitude and longitude of the middle of a square of four or six characters.
fn centre(locator: &[u8]) -> Option<(f64, f64)> {
    let (mut north, mut east, mut height) = (-90.0, -180.0, 0.0);
    for (pair, (first, count, cell)) in locator.chunks(2).zip(PAIRS) {
        let place = |byte: u8| {
            let place = byte.to_ascii_uppercase().checked_sub(first)?;
            (place < count).then_some(f64::from(place))
        };
        east += place(pair[0])? * cell * 2.0;
        north += place(pair[1])? * cell;
        height = cell;
    }
    Some((north + height / 2.0, east + height))
}

/// Reads a locator if what follows it satisfies `ends`, which is given the locator's length too.
fn read(report: &mut Report, ends: impl Fn(usize, &[u8]) -> bool) -> Option<()> {
    let (locator, (latitude, longitude)) = [6, 4].into_iter().find_map(|length| {
        let (locator, rest) = report.rest().split_at_checked(length)?;
        Some((locator, centre(locator).filter(|_| ends(length, rest))?))
    })?;
    report.at += locator.len();
    let (square, subsquare) = locator.split_at(4);
    let grid = [square.to_ascii_uppercase(), subsquare.to_ascii_lowercase()].concat();
    report.put_last(LATITUDE, locator.len(), tidy(latitude));
    report.put_last(LONGITUDE, locator.len(), tidy(longitude));
    report.put_last(GRID, locator.len(), &*String::from_utf8_lossy(&grid));
    Some(())
}

/// What follows `[`: `JN61fv] comment`.
pub(super) fn in_brackets(report: &mut Report) -> Option<()> {
    read(report, |_, rest| rest.starts_with(b"]"))?;
    report.at += 1;
    report.remainder(COMMENT);
    Some(())
}

/// The symbol at the start of `text`. An overlay must be a capital or a digit, or words would pass.
fn symbol(text: &[u8]) -> Option<[u8; 2]> {
    let ([table, code] | [table, code, b' ', ..]) = *text else {
        return None;
    };
    (is_symbol([table, code]) && !table.is_ascii_lowercase()).then_some([table, code])
}

/// A locator at the start of a status, alone or with a symbol: `JN18du`, `IO91/G text`.
pub(super) fn in_status(report: &mut Report) -> Option<()> {
    // Four characters before a space are too often a satellite's name, such as AO73.
    read(report, |length, rest| {
        rest.is_empty() || symbol(rest).is_some() || length == 6 && rest[0] == b' '
    })?;
    let symbol = symbol(report.rest())?;
    report.at += 2;
    report.put_last(SYMBOL, 2, &*String::from_utf8_lossy(&symbol));
    Some(())
}
