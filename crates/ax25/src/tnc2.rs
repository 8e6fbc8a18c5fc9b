//! The TNC2 monitor line: `SOURCE>DESTINATION,REPEATER*:payload`.
//!
//! A line carries addresses and payload, and is read as a UI command frame. It has no place for
//! other control bytes, protocol identifiers or C bits: [`is_exact`] tells when that matters.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Write;

use crate::address::split_ssid;
use crate::{Address, AddressError, Frame, FrameError, FrameView};

const ESCAPE_LEN: usize = "<0x0d>".len();

/// Why text is not a TNC2 line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A separator is missing.
    #[error("expected SOURCE>DESTINATION:payload")]
    Shape,
    /// This address is wrong in this way.
    #[error("in the address {0:?}: {1}")]
    Address(String, AddressError),
    /// The line is well formed, but its frame is over a limit.
    #[error(transparent)]
    Frame(#[from] FrameError),
}

/// The line for a frame (without FCS). A frame with no header gives `>:` and all its bytes.
pub fn format(frame: &[u8]) -> String {
    let view = FrameView::new(frame);
    let name = |address: Option<Address>| address.map(|a| a.to_string()).unwrap_or_default();
    let mut line = name(view.source()) + ">" + &name(view.destination());
    for repeater in format_path(&view.path()) {
        line.push(',');
        line += &repeater;
    }
    line + ":" + &escape(view.info())
}

/// The repeaters as a line shows them: the last one used has a `*`.
pub fn format_path(path: &[Address]) -> Vec<String> {
    let last_used = path.iter().rposition(Address::flag);
    let star = |index| if Some(index) == last_used { "*" } else { "" };
    path.iter()
        .enumerate()
        .map(|(index, address)| address.to_string() + star(index))
        .collect()
}

/// Reads a line, without its line ending. Callsigns may be in either case, and may break the
/// rules as real ones do: check [`FrameView::warnings`] before sending the result.
pub fn parse(line: &str) -> Result<Frame, Error> {
    let (header, payload) = line.split_once(':').ok_or(Error::Shape)?;
    let arrow = (0..header.len())
        .find(|&at| header.as_bytes()[at] == b'>' && !ends_escape(header.as_bytes(), at))
        .ok_or(Error::Shape)?;
    let mut after_arrow = header[arrow + 1..].split(',');
    let source = parse_address(&header[..arrow])?;
    let destination = parse_address(after_arrow.next().unwrap_or_default())?;
    let mut frame = Frame::ui(source, destination, unescape(payload));
    for repeater in after_arrow {
        frame.path.push(parse_address(repeater)?);
        if repeater.trim_end().ends_with('*') {
            frame
                .path
                .iter_mut()
                .for_each(|used| *used = used.with_flag(true));
        }
    }
    frame.to_bytes()?;
    Ok(frame)
}

/// Whether reading the frame's line gives back the very same bytes.
pub fn is_exact(frame: &[u8]) -> bool {
    parse(&format(frame)).is_ok_and(|parsed| parsed.to_bytes().is_ok_and(|bytes| bytes == frame))
}

/// A payload as one line that is safe to print: an unprintable byte reads like `<0x0d>`.
/// A payload that is UTF-8 throughout keeps its letters.
pub fn escape(payload: &[u8]) -> String {
    let mut text = String::new();
    let utf8 = core::str::from_utf8(payload).ok();
    let mut at = 0;
    while let Some(&byte) = payload.get(at) {
        let character = match utf8 {
            Some(all) => all.get(at..).and_then(|rest| rest.chars().next()),
            None => byte.is_ascii().then_some(char::from(byte)),
        };
        // Editors strip a space at the end of a line.
        let ambiguous = escaped_byte(&payload[at..]).is_some() || &payload[at..] == b" ";
        if let Some(character) = character.filter(|&c| is_visible(c) && !ambiguous) {
            text.push(character);
            at += character.len_utf8();
        } else {
            let _ = write!(text, "<0x{byte:02x}>");
            at += 1;
        }
    }
    text
}

/// The inverse of [`escape`].
pub fn unescape(text: &str) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(text.len());
    let mut rest = text.as_bytes();
    while let Some(&first) = rest.first() {
        let (byte, len) = escaped_byte(rest).map_or((first, 1), |byte| (byte, ESCAPE_LEN));
        bytes.push(byte);
        rest = &rest[len..];
    }
    bytes
}

/// False for characters that move the cursor, hide, or reorder the text around them.
fn is_visible(character: char) -> bool {
    !character.is_control()
        && !matches!(character,
            '\u{61c}' | '\u{200b}'..='\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}')
}

fn escaped_byte(text: &[u8]) -> Option<u8> {
    let &[b'<', b'0', b'x' | b'X', high, low, b'>', ..] = text else {
        return None;
    };
    let digit = |byte| char::from(byte).to_digit(16);
    Some((digit(high)? << 4 | digit(low)?) as u8)
}

fn ends_escape(text: &[u8], at: usize) -> bool {
    (at + 1)
        .checked_sub(ESCAPE_LEN)
        .is_some_and(|start| escaped_byte(&text[start..]).is_some())
}

fn parse_address(text: &str) -> Result<Address, Error> {
    let read = || {
        let (callsign, ssid) = split_ssid(text.trim().trim_end_matches('*'))?;
        if let Some(bad) = callsign.chars().find(|c| !c.is_ascii() || c.is_control()) {
            return Err(AddressError::Character(bad));
        }
        Address::from_characters(&unescape(&callsign.to_ascii_uppercase()), ssid)
    };
    read().map_err(|error| Error::Address(text.into(), error))
}
