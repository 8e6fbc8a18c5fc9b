//! Bytes written in hex, in the ways that people and programs write them.

use crate::Record;
use crate::ax25::{MIN_FRAME_LEN, kiss};
use crate::describe::decode_bare;
use crate::telemetry::Library;

/// The digits of `82a0`, `82 A0`, `82:a0`, `0x82, 0xa0` or `\x82\xa0`, if `text` is only that.
pub(super) fn digits(text: &str) -> Option<String> {
    let text = text
        .trim()
        .trim_matches(['"', '\'', '{', '}', '[', ']', ';']);
    let is_separator =
        |character: char| character.is_whitespace() || ",;:-|\\\"".contains(character);
    let groups: Vec<&str> = (text.split(is_separator))
        .filter(|group| !group.is_empty())
        .map(|group| {
            ["0x", "0X", "x"]
                .iter()
                .find_map(|mark| group.strip_prefix(mark))
                .unwrap_or(group)
        })
        .collect();
    // Groups of unequal length are other things, such as a date and then a frame.
    let (last, others) = groups.split_last()?;
    let regular = others.iter().all(|group| {
        group.len() == others[0].len()
            && group.len() % 2 == 0
            && group.len() >= last.len()
            && group.len() <= 8
    });
    let digits = groups.concat();
    (regular && !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_hexdigit()))
        .then_some(digits)
}

pub(super) fn bytes(digits: &str) -> Result<Vec<u8>, String> {
    ::hex::decode(digits)
        .map_err(|_| format!("the hex has an odd number of digits ({})", digits.len()))
}

/// Hex may be a frame, a frame in KISS, or a payload alone.
pub(super) fn record(digits: &str, library: &Library) -> Result<Record, String> {
    let bytes = bytes(digits)?;
    crate::limits::check_frame(bytes.len())?;
    if super::has_header(&bytes) {
        Ok(Record::frame(bytes))
    } else if let Some(frame) = unwrap_kiss(&bytes) {
        Ok(Record::frame(frame))
    } else if library.decode_frame(&bytes).is_empty() && !decode_bare(&bytes, library).is_empty() {
        Ok(Record::payload(bytes))
    } else if bytes.len() >= MIN_FRAME_LEN {
        Ok(Record::frame(bytes))
    } else if !decode_bare(&bytes, library).is_empty() {
        Ok(Record::payload(bytes))
    } else {
        Err(format!(
            "the hex is too short for a frame ({} of at least {MIN_FRAME_LEN} bytes), and is no known payload",
            bytes.len()
        ))
    }
}

fn unwrap_kiss(bytes: &[u8]) -> Option<Vec<u8>> {
    let mut decoder = kiss::Decoder::new();
    match bytes.iter().find_map(|byte| decoder.push(*byte))? {
        Ok(kiss::Packet::Frame(frame))
            if !frame.is_empty() && kiss::encode_frame(&frame) == bytes =>
        {
            Some(frame)
        }
        _ => None,
    }
}
