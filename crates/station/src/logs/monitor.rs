//! TNC2 monitor lines, with what Dire Wolf and other programs put around them.

use std::borrow::Cow;

use crate::ax25::tnc2;
use crate::{Record, Timestamp, text, time};

/// Starts a comment with the bytes of the next line's frame, where the line cannot hold them all.
pub(crate) const EXACT_COMMENT: &str = "# bytes: ";

/// What Dire Wolf and multimon-ng print between frames.
const CHATTER: [&str; 7] = [
    "audio level = ",
    "DECODED[",
    "Dire Wolf ",
    " samples per second.",
    " audio bytes in file.",
    " packets decoded in ",
    "Enabled demodulators:",
];

pub(super) fn is_chatter(line: &str) -> bool {
    CHATTER.iter().any(|words| line.contains(words))
}

/// Whether the frame's monitor line is read as the same bytes.
pub(crate) fn reads_back(frame: &[u8]) -> bool {
    let record = read(&tnc2::format(frame)).and_then(Result::ok);
    record.is_some_and(|record| record.frame_bytes() == Some(frame))
}

/// `None` if the line does not have the shape of a monitor line.
pub(super) fn read(line: &str) -> Option<Result<Record, String>> {
    let (time, line) = split_prefix(line.trim_start())?;
    let line = unquote(line);
    if !has_addresses(&line) {
        return None;
    }
    let frame = tnc2::parse(&as_on_air(&line)).and_then(|frame| Ok(frame.to_bytes()?));
    Some(match frame {
        Ok(bytes) => Ok(Record {
            time,
            ..Record::frame(bytes)
        }),
        Err(error) => Err(text::printable(&error.to_string())),
    })
}

/// Takes off `[0.3] `, `APRS: ` or a date. Any other prefix makes the line something else.
fn split_prefix(line: &str) -> Option<(Option<Timestamp>, &str)> {
    if let Some((inside, rest)) = line.strip_prefix('[').and_then(|line| line.split_once(']')) {
        // Dire Wolf's own time stamps are local, so only a time marked as UTC is used.
        let is_utc = inside.ends_with('Z') || inside.ends_with("UTC");
        let after_channel = || time::read(inside.split_once(' ')?.1);
        return Some((
            time::read(inside).or_else(after_channel).filter(|_| is_utc),
            rest.trim_start(),
        ));
    }
    if let Some(rest) = line.strip_prefix("APRS: ") {
        return Some((None, rest));
    }
    let is_separator =
        |character| text::SEPARATORS.contains(&character) || matches!(character, ' ' | ':');
    let before_arrow = &line[..line.find('>')?];
    let dated = before_arrow
        .rsplit_once(is_separator)
        .and_then(|(prefix, _)| {
            let time = time::read(prefix.trim_end_matches(is_separator).trim_matches('"'))?;
            Some((Some(time), &line[prefix.len() + 1..]))
        });
    dated.or(Some((None, line)))
}

fn unquote(line: &str) -> Cow<'_, str> {
    let trimmed = line.trim_end().trim_end_matches(text::SEPARATORS);
    let inside = |quote| trimmed.strip_prefix(quote)?.strip_suffix(quote);
    match (inside('"'), inside('\'')) {
        (Some(inside), _) => inside.replace("\"\"", "\"").into(),
        (_, Some(inside)) => inside.into(),
        _ => line.into(),
    }
}

/// Takes off the end of the path that APRS-IS adds, such as `,qAR,GATEWAY`.
fn as_on_air(line: &str) -> Cow<'_, str> {
    let cut = line.split_once(':').and_then(|(header, payload)| {
        let (heard, added) = header.split_once(",qA")?;
        (added.get(1..2) == Some(",")).then(|| format!("{heard}:{payload}"))
    });
    cut.map_or(line.into(), Cow::Owned)
}

/// Tells a monitor line, even a faulty one, from HTML, code or prose that has a `>` and a `:`.
fn has_addresses(line: &str) -> bool {
    let Some((header, _)) = line.split_once(':') else {
        return false;
    };
    let header = header.replace("<0x", "").replace("<0X", "");
    let Some((source, rest)) = header.split_once('>') else {
        return false;
    };
    let is_address =
        |character: char| character.is_ascii_alphanumeric() || " -*/".contains(character);
    let is_quotation = source.is_empty() && rest.starts_with(' ');
    source.chars().all(is_address)
        && source.split(' ').count() <= 3
        && !rest.contains('<')
        && !is_quotation
}

/// A line without the colour codes of a terminal. Codes within a payload are the payload's own.
pub(super) fn without_colours(line: &str) -> Cow<'_, str> {
    const START: &str = "\u{1b}[";
    let before_payload = line.split(':').next().unwrap_or(line);
    if !before_payload.contains(START) {
        return line.into();
    }
    let mut parts = line.split(START);
    let first = parts.next().unwrap_or_default();
    let rest = parts.map(|part| {
        let part = part
            .trim_start_matches(|character: char| character.is_ascii_digit() || character == ';');
        part.strip_prefix(|character: char| character.is_ascii_alphabetic())
            .unwrap_or(part)
    });
    std::iter::once(first)
        .chain(rest)
        .collect::<String>()
        .into()
}
