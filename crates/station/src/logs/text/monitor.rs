//! TNC2 monitor lines, `SOURCE>DESTINATION,PATH:payload`, on which most other dialects build.

use std::borrow::Cow;

use super::descriptor::Descriptor;
use super::{Dialect, Log, Next, hex};
use crate::ax25::tnc2;
use crate::telemetry::Library;
use crate::{Record, limits, text};

/// Starts a comment with the bytes of the next line's frame, where the line cannot hold them all.
pub(crate) const EXACT_COMMENT: &str = "# bytes: ";

/// A good line, bare or in quotes.
pub(super) struct Tnc2;

impl Dialect for Tnc2 {
    fn begin(&mut self, line: &str, log: &mut Log, _: &Library) -> Option<Next> {
        log.report(Ok(read(line)?.ok()?));
        Some(Next::Nothing)
    }
}

/// A line that has the shape, and a fault.
pub(super) struct Faulty;

impl Dialect for Faulty {
    fn begin(&mut self, line: &str, log: &mut Log, _: &Library) -> Option<Next> {
        log.report(read(line)?);
        Some(Next::Nothing)
    }
}

/// Our own export: a comment with the frame's bytes, which counts while its line is unedited.
#[derive(Default)]
pub(super) struct Exact(Option<Vec<u8>>);

impl Dialect for Exact {
    fn begin(&mut self, line: &str, _: &mut Log, _: &Library) -> Option<Next> {
        let digits = hex::digits(line.trim_start().strip_prefix(EXACT_COMMENT)?)?;
        let frame = hex::bytes(&digits).ok();
        self.0 = frame.filter(|frame| limits::check_frame(frame.len()).is_ok());
        Some(Next::More)
    }

    fn resume(&mut self, line: &str, log: &mut Log) -> Option<Next> {
        if line.trim().is_empty() {
            return Some(Next::More);
        }
        let frame = self
            .0
            .take_if(|frame| tnc2::format(frame).trim() == line.trim())?;
        log.report(Ok(Record::frame(frame)));
        Some(Next::Nothing)
    }
}

/// Whether the frame's monitor line is read as the same bytes.
pub(crate) fn reads_back(frame: &[u8]) -> bool {
    let line = tnc2::format(frame);
    let record = read(&line).and_then(Result::ok);
    record.is_some_and(|record| record.frame_bytes() == Some(frame))
        && super::tnc::split(&line).is_none()
}

/// `None` if the line does not have the shape of a monitor line.
pub(super) fn read(line: &str) -> Option<Result<Record, String>> {
    let line = unquote(line.trim_start());
    if !has_addresses(&line) {
        return None;
    }
    let line = as_on_air(&line);
    let (addresses, rest) = line.split_once(':')?;
    Some(match super::dire_wolf::split_descriptor(rest) {
        Some((descriptor, payload)) => frame(addresses, Some(descriptor), payload),
        None => frame(addresses, None, rest),
    })
}

/// The frame with these `addresses`, which are written as in a TNC2 line.
pub(super) fn frame(
    addresses: &str,
    descriptor: Option<Descriptor>,
    payload: &str,
) -> Result<Record, String> {
    let bytes = tnc2::parse(&format!("{addresses}:{payload}")).and_then(|mut frame| {
        descriptor.inspect(|descriptor| descriptor.apply(&mut frame));
        Ok(frame.to_bytes()?)
    });
    bytes
        .map(Record::frame)
        .map_err(|error| text::printable(&error.to_string()))
}

/// A header that was copied from a web page may have no-break spaces.
pub(super) fn with_plain_spaces(header: &str) -> String {
    header.replace('\u{a0}', " ")
}

/// Turns `A to B via C,D` into `A>B,C,D`.
pub(super) fn addresses_in_words(words: &str) -> Option<String> {
    let words = words.to_ascii_uppercase().replace("<0X", "<0x");
    let (source, rest) = words.split_once(" TO ")?;
    Some(format!("{source}>{}", rest.replacen(" VIA ", ",", 1)))
}

/// Whether a line names a sender and an addressee, in a layout that may be unknown.
pub(super) fn may_be_header(line: &str) -> bool {
    let line = with_plain_spaces(line).to_ascii_lowercase();
    let has_arrow = line.as_bytes().windows(3).any(|around| {
        matches!(around, [before, b'>' | b']', after]
            if before.is_ascii_alphanumeric() && after.is_ascii_alphanumeric())
    });
    has_arrow || (line.contains(" to ") && (line.contains("fm ") || line.contains("from ")))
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
pub(super) fn has_addresses(line: &str) -> bool {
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
