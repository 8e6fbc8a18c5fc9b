//! Two-line element sets, among any other text.

use jiff::Timestamp;

use super::{Elements, tidy_name};

const COLUMNS: usize = 69;
/// The width of each field, without the space before it. The last of each line takes the checksum too.
const WIDTHS: [[usize; 9]; 2] = [[1, 6, 8, 14, 10, 8, 8, 1, 5], [1, 5, 8, 8, 7, 8, 8, 11, 5]];

/// Each set, or what is wrong with it.
pub(super) fn read(text: &str) -> Vec<Result<Elements, String>> {
    let text = text.replace("\r\n", "\n").replace('\u{a0}', " ");
    let lines = text.split(['\n', '\r']).map(str::trim).zip(1..);
    let mut lines = lines.filter(|(line, _)| !line.is_empty()).peekable();
    let (mut sets, mut name) = (Vec::new(), "");
    while let Some((line, number)) = lines.next() {
        let set = if is_line('1', line) {
            match lines.next_if(|(next, _)| is_line('2', next)) {
                Some((second, _)) => parse(name, line, second),
                None => Err("the TLE's second line is missing".into()),
            }
        } else if is_line('2', line) {
            Err("the TLE's first line is missing".into())
        } else {
            name = line;
            continue;
        };
        sets.push(set.map_err(|problem| format!("line {number}: {problem}")));
        name = "";
    }
    sets
}

fn is_line(number: char, line: &str) -> bool {
    const LEAST_DIGITS: usize = 12;
    line.strip_prefix(number)
        .is_some_and(|rest| rest.starts_with([' ', '\t']))
        && line.bytes().filter(u8::is_ascii_digit).count() >= LEAST_DIGITS
}

pub(super) fn parse(name: &str, first: &str, second: &str) -> Result<Elements, String> {
    let (first, second) = (in_columns(first, 0)?, in_columns(second, 1)?);
    // The crate subtracts from the checksum's character without looking at it.
    if [&first, &second]
        .iter()
        .any(|line| !line.ends_with(|c: char| c.is_ascii_digit()))
    {
        return Err("the TLE is damaged: a checksum is not a digit".into());
    }
    let tle = sgp4::Elements::from_tle(None, first.as_bytes(), second.as_bytes())
        .map_err(|error| format!("the TLE is damaged: {error}"))?;
    super::omm::check_ephemeris_type(f64::from(tle.ephemeris_type))?;
    let epoch = Timestamp::from_microsecond(tle.datetime.and_utc().timestamp_micros());
    Elements {
        // Space-Track numbers the name's line 0.
        name: tidy_name(name.strip_prefix("0 ").unwrap_or(name)),
        norad: tle.norad_id.try_into().unwrap_or(0),
        epoch: epoch.map_err(|error| error.to_string())?,
        revolutions_a_day: tle.mean_motion,
        eccentricity: tle.eccentricity,
        inclination_deg: tle.inclination,
        ascending_node_deg: tle.right_ascension,
        perigee_deg: tle.argument_of_perigee,
        mean_anomaly_deg: tle.mean_anomaly,
        drag: tle.drag_term,
    }
    .checked()
}

/// Puts back the spaces that a web page or an e-mail has run together. The checksum still guards the digits.
fn in_columns(line: &str, index: usize) -> Result<String, String> {
    let is_whole = |line: &str| line.len() == COLUMNS && line.is_ascii() && !line.contains('\t');
    if is_whole(line) {
        return Ok(line.into());
    }
    let mut fields: Vec<_> = line.split_whitespace().collect();
    if index == 0 && fields.len() == 8 {
        // An object that is not yet identified has no international designator.
        fields.insert(2, "");
    }
    let padded =
        fields
            .iter()
            .zip(WIDTHS[index])
            .enumerate()
            .map(|(place, (field, width))| match (index, place) {
                (0, 2) => format!("{field:<width$}"),
                _ => format!("{field:>width$}"),
            });
    let spaced = padded.collect::<Vec<_>>().join(" ");
    match is_whole(&spaced) {
        true => Ok(spaced),
        false => Err(format!(
            "the TLE's {} line has {} characters, and must have {COLUMNS}",
            ["first", "second"][index],
            line.chars().count()
        )),
    }
}
