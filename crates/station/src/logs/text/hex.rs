//! Bytes written in hex, in the ways that people and programs write them.

use super::{Dialect, Log, Next, wrapping};
use crate::Record;
use crate::ax25::{FrameView, MIN_FRAME_LEN, Warning};
use crate::describe::decode_bare;
use crate::limits::{self, MAX_LINE_BYTES};
use crate::logs::{frame_record, has_header};
use crate::modem::framing::csp;
use crate::telemetry::Library;

/// The columns at which `xxd -p`, `fold`, editors and terminals wrap unbroken hex. Longer lines of
/// one length are packets of a fixed size, as GEOSCAN sends, of which only some are AX.25.
const WRAP_COLUMNS: [usize; 10] = [32, 40, 48, 60, 64, 72, 76, 80, 100, 120];

/// Hex that begins like an AX.25 frame, on one line or wrapped over several.
#[derive(Default)]
pub(super) struct Frames {
    digits: String,
    /// The digits in the first line.
    width: usize,
}

impl Dialect for Frames {
    fn begin(&mut self, line: &str, _: &mut Log, _: &Library) -> Option<Next> {
        let digits = digits(line).filter(|digits| wrapping::begins_frame(&whole_bytes(digits)))?;
        let is_unbroken = digits.len() == line.trim().len() && digits.len().is_multiple_of(2);
        let may_wrap = match is_unbroken {
            // A SatNOGS row with no time.
            _ if line.contains('|') => false,
            true => WRAP_COLUMNS.contains(&digits.len()),
            false => WRAP_COLUMNS.iter().any(|columns| digits.len() <= *columns),
        };
        (self.width, self.digits) = (digits.len(), digits);
        Some(if may_wrap {
            Next::Perhaps
        } else {
            Next::Nothing
        })
    }

    fn resume(&mut self, line: &str, log: &mut Log) -> Option<Next> {
        let more = digits(line).filter(|more| more.len() <= self.width)?;
        if self.digits.len() > MAX_LINE_BYTES
            || !continues(&whole_bytes(&self.digits), &whole_bytes(&more))
        {
            return None;
        }
        log.warn_once(
            "the hex runs over several lines, which were joined; \
             if they are separate packets, put a blank line between them",
        );
        self.digits += &more;
        Some(if more.len() == self.width {
            Next::Perhaps
        } else {
            Next::Nothing
        })
    }

    fn end(&mut self, log: &mut Log, library: &Library) {
        report(bytes(&self.digits), log, library);
    }
}

/// Whether `more` is the rest of the frame that `so_far` begins, and not a packet of its own.
fn continues(so_far: &[u8], more: &[u8]) -> bool {
    let is_in_addresses = || {
        let warnings = FrameView::new(so_far).warnings();
        so_far.iter().all(|byte| byte & 1 == 0)
            && matches!(
                warnings.first(),
                Some(Warning::TooShort | Warning::UnterminatedAddresses)
            )
    };
    let is_packet = wrapping::begins_frame(more) || csp::find_crc(more).is_some();
    !is_packet || is_in_addresses()
}

/// Whether two packets, as lines of a hex export, would be read back as one wrapped frame.
pub(crate) fn would_join(first: &[u8], second: &[u8]) -> bool {
    WRAP_COLUMNS.contains(&(2 * first.len()))
        && second.len() <= first.len()
        && wrapping::begins_frame(first)
        && continues(first, second)
}

/// Hex that is known to hold a packet a line, on a link that need not carry AX.25.
pub(super) struct Exact;

impl Dialect for Exact {
    fn begin(&mut self, line: &str, log: &mut Log, _: &Library) -> Option<Next> {
        let digits = digits(line).filter(|_| !line.contains('|') && !super::dump::begins(line))?;
        log.report(bytes(&digits).and_then(frame_record));
        Some(Next::Nothing)
    }
}

/// Any other line of hex.
pub(super) struct Packets;

impl Dialect for Packets {
    fn begin(&mut self, line: &str, log: &mut Log, library: &Library) -> Option<Next> {
        report(bytes(&digits(line)?), log, library);
        Some(Next::Nothing)
    }
}

/// Hex may be frames in some wrapping, a packet, or a payload alone.
pub(super) fn report(bytes: Result<Vec<u8>, String>, log: &mut Log, library: &Library) {
    match bytes {
        Ok(bytes) if wrapping::report_kiss(&bytes, log) => {}
        Ok(bytes) => {
            let record = record(wrapping::unwrap(&bytes, log).to_vec(), library);
            log.report(record);
        }
        Err(problem) => log.warn(problem),
    }
}

fn record(bytes: Vec<u8>, library: &Library) -> Result<Record, String> {
    limits::check_frame(bytes.len())?;
    let is_short = bytes.len() < MIN_FRAME_LEN;
    if has_header(&bytes) || csp::find_crc(&bytes).is_some() {
        Ok(Record::frame(bytes))
    } else if (is_short || library.decode_frame(&bytes).is_empty())
        && !decode_bare(&bytes, library).is_empty()
    {
        Ok(Record::payload(bytes))
    } else if is_short && library.decode_frame(&bytes).is_empty() {
        Err(format!(
            "the hex is too short for a frame ({} of at least {MIN_FRAME_LEN} bytes), and is no known payload",
            bytes.len()
        ))
    } else {
        Ok(Record::frame(bytes))
    }
}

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

/// The bytes of `digits`, without a last odd digit.
fn whole_bytes(digits: &str) -> Vec<u8> {
    bytes(&digits[..digits.len() & !1]).unwrap_or_default()
}
