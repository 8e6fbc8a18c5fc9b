//! Orbit mean-elements messages (CCSDS 502.0-B) as KVN and XML, and CelesTrak's JSON and CSV of the same keys.

use std::fmt;

use jiff::Timestamp;
use jiff::civil::{Date, DateTime};
use jiff::tz::Offset;
use serde_json::Value;

use super::{Elements, tidy_name, tle};

const HEADER: &str = "OBJECT_NAME,NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR";

/// Keys and their values.
type Message = Vec<(String, String)>;

/// Each set, or what is wrong with it. `None` if the text is not OMM.
pub(super) fn read(text: &str) -> Option<Vec<Result<Elements, String>>> {
    let start = text.trim_start();
    let is_json = start.trim_start_matches('[').trim_start().starts_with('{');
    let messages = if is_json {
        match json(start) {
            Ok(messages) => messages,
            Err(error) => return Some(vec![Err(format!("the JSON is damaged: {error}"))]),
        }
    } else if start.starts_with('<') {
        group(xml_pairs(text))
    } else {
        csv(text).unwrap_or_else(|| group(kvn_pairs(text)))
    };
    let is_elements = |message: &&Message| {
        ["MEAN_MOTION", "EPOCH", "TLE1"]
            .iter()
            .any(|key| get(message, key).is_some())
    };
    let sets = messages
        .iter()
        .filter(is_elements)
        .zip(1..)
        .map(|(message, number)| {
            elements(message).map_err(|problem| match get(message, "OBJECT_NAME") {
                Some(name) => format!("set {number}, {}: {problem}", tidy_name(name)),
                None => format!("set {number}: {problem}"),
            })
        });
    Some(sets.collect::<Vec<_>>()).filter(|sets| !sets.is_empty())
}

fn get<'a>(message: &'a Message, key: &str) -> Option<&'a str> {
    let (_, value) = message
        .iter()
        .find(|(name, _)| name.trim().eq_ignore_ascii_case(key))?;
    Some(value.trim()).filter(|value| !value.is_empty())
}

fn elements(message: &Message) -> Result<Elements, String> {
    // SatNOGS DB gives TLEs in JSON.
    if let (Some(first), Some(second)) = (get(message, "TLE1"), get(message, "TLE2")) {
        return tle::parse(get(message, "TLE0").unwrap_or_default(), first, second);
    }
    let text = |key| get(message, key).ok_or_else(|| format!("{key} is missing"));
    let number = |key| {
        let text = text(key)?;
        // KVN may add a unit in brackets, and a spreadsheet may write a decimal comma.
        let bare = text
            .split('[')
            .next()
            .unwrap_or_default()
            .trim()
            .replace(',', ".");
        bare.replace('−', "-")
            .parse::<f64>()
            .map_err(|_| format!("{key} is {text:.40?}, which is not a number"))
    };
    check_ephemeris_type(number("EPHEMERIS_TYPE").unwrap_or(0.0))?;
    if let Some(theory) = get(message, "MEAN_ELEMENT_THEORY")
        && !["SGP4", "SGP/SGP4", "SDP4", "TLE"].contains(&theory.to_ascii_uppercase().as_str())
    {
        return Err(format!("the elements are for {theory:.40?}, not for SGP4"));
    }
    let (epoch, norad) = (text("EPOCH")?, text("NORAD_CAT_ID")?);
    Elements {
        name: tidy_name(text("OBJECT_NAME").unwrap_or_default()),
        norad: (norad.trim_end_matches(".0").parse())
            .map_err(|_| format!("NORAD_CAT_ID is {norad:.40?}, which is not a whole number"))?,
        epoch: read_epoch(epoch).ok_or_else(|| {
            format!("EPOCH is {epoch:.40?}, and must be written like 2026-03-01T12:34:56.789")
        })?,
        revolutions_a_day: number("MEAN_MOTION")?,
        eccentricity: number("ECCENTRICITY")?,
        inclination_deg: number("INCLINATION")?,
        ascending_node_deg: number("RA_OF_ASC_NODE")?,
        perigee_deg: number("ARG_OF_PERICENTER")?,
        mean_anomaly_deg: number("MEAN_ANOMALY")?,
        drag: number("BSTAR")?,
    }
    .checked()
}

/// SGP4-XP's elements look like any others, but SGP4 would give wrong positions from them.
pub(super) fn check_ephemeris_type(kind: f64) -> Result<(), String> {
    match kind == 4.0 {
        true => Err("the elements are for SGP4-XP, not for SGP4".into()),
        false => Ok(()),
    }
}

/// UTC, with or without its `Z`. The date may be a day of the year, as `2026-060`.
fn read_epoch(text: &str) -> Option<Timestamp> {
    // A spreadsheet may drop the seconds, which moves a satellite by up to 450 km.
    if text.matches(':').count() < 2 {
        return None;
    }
    let bare = text
        .trim_end_matches("UTC")
        .trim_end_matches('Z')
        .trim_end();
    let ordinal = || {
        let (date, time) = bare.split_once('T')?;
        let (year, day) = date.split_once('-')?;
        let date = Date::new(year.parse().ok()?, 1, 1).ok()?;
        let date = date.with().day_of_year(day.parse().ok()?).build().ok()?;
        Some(date.to_datetime(time.parse().ok()?))
    };
    let civil = || bare.parse::<DateTime>().ok().or_else(ordinal);
    text.parse()
        .ok()
        .or_else(|| Offset::UTC.to_timestamp(civil()?).ok())
}

/// An array of objects, or objects one after another. Space-Track quotes its numbers.
fn json(text: &str) -> serde_json::Result<Vec<Message>> {
    let mut objects = Vec::new();
    for value in serde_json::Deserializer::from_str(text).into_iter() {
        match value? {
            Value::Array(items) => objects.extend(items),
            other => objects.push(other),
        }
    }
    let pair = |(key, value): (&String, &Value)| match value {
        Value::String(text) => (key.clone(), text.clone()),
        Value::Null => (key.clone(), String::new()),
        other => (key.clone(), other.to_string()),
    };
    let objects = objects.iter().filter_map(Value::as_object);
    Ok(objects
        .map(|object| object.iter().map(pair).collect())
        .collect())
}

fn csv(text: &str) -> Option<Vec<Message>> {
    let mut lines = text.split(['\n', '\r']);
    let header = lines.find(|line| {
        let line = line.to_ascii_uppercase();
        line.contains("MEAN_MOTION") && line.contains("EPOCH")
    })?;
    let separator = header.chars().find(|c| ",;\t|".contains(*c))?;
    let keys = cells(header, separator);
    let row = |line| keys.iter().cloned().zip(cells(line, separator)).collect();
    Some(lines.filter(|line| *line != header).map(row).collect())
}

fn cells(line: &str, separator: char) -> Vec<String> {
    let (mut cells, mut cell, mut is_quoted) = (Vec::new(), String::new(), false);
    let mut characters = line.chars().peekable();
    while let Some(character) = characters.next() {
        match character {
            '"' if is_quoted && characters.next_if_eq(&'"').is_some() => cell.push('"'),
            '"' => is_quoted = !is_quoted,
            _ if character == separator && !is_quoted => cells.push(std::mem::take(&mut cell)),
            _ => cell.push(character),
        }
    }
    cells.push(cell);
    cells
}

fn kvn_pairs(text: &str) -> impl Iterator<Item = (&str, String)> {
    let pairs = text
        .split(['\n', '\r'])
        .filter_map(|line| line.split_once('='));
    pairs.map(|(key, value)| (key.trim(), value.into()))
}

/// The elements that hold text. OMM nests nothing that matters.
fn xml_pairs(text: &str) -> impl Iterator<Item = (&str, String)> {
    const ENTITIES: [(&str, &str); 5] = [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&apos;", "'"),
        ("&amp;", "&"),
    ];
    text.split('<').filter_map(|piece| {
        let (tag, value) = piece.split_once('>')?;
        let unescape =
            |value: String, (entity, character): &(&str, &str)| value.replace(entity, character);
        Some((
            tag.split_whitespace().next()?,
            ENTITIES.iter().fold(value.into(), unescape),
        ))
    })
}

/// Begins a new message wherever a key comes again.
fn group<'a>(pairs: impl Iterator<Item = (&'a str, String)>) -> Vec<Message> {
    let is_used = |key: &str| {
        HEADER
            .split(',')
            .chain(["MEAN_ELEMENT_THEORY", "EPHEMERIS_TYPE"])
            .any(|used| used == key)
    };
    let mut messages: Vec<Message> = Vec::new();
    for (key, value) in pairs.filter(|(key, _)| is_used(key)) {
        match messages.last_mut() {
            Some(message) if message.iter().all(|(other, _)| other != key) => {
                message.push((key.into(), value))
            }
            _ => messages.push(vec![(key.into(), value)]),
        }
    }
    messages
}

pub(super) fn write_csv<'a>(
    f: &mut fmt::Formatter,
    sets: impl Iterator<Item = &'a Elements>,
) -> fmt::Result {
    writeln!(f, "{HEADER}")?;
    for set in sets {
        write!(
            f,
            "\"{}\",{},{}",
            set.name.replace('"', "\"\""),
            set.norad,
            set.epoch
        )?;
        for number in [
            set.revolutions_a_day,
            set.eccentricity,
            set.inclination_deg,
            set.ascending_node_deg,
            set.perigee_deg,
            set.mean_anomaly_deg,
            set.drag,
        ] {
            write!(f, ",{number}")?;
        }
        writeln!(f)?;
    }
    Ok(())
}
