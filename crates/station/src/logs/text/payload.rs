//! A payload with no header, which a telemetry format knows.

use super::log::Remarks;
use super::{Dialect, Log, Next, monitor};
use crate::ax25::tnc2;
use crate::describe::decode_bare;
use crate::telemetry::Library;
use crate::{Record, limits, text};

pub(super) struct Bare;

impl Dialect for Bare {
    fn begin(&mut self, line: &str, log: &mut Log, library: &Library) -> Option<Next> {
        let (record, is_aprs) = known(line, library)?;
        // APRS finds a position anywhere in a line, so also behind a header that was refused.
        let has_header = monitor::may_be_header(line) && !line.starts_with(APRS_TYPES);
        if is_aprs && has_header {
            return None;
        }
        log.report(match is_aprs && log.after_unread_header {
            true => Err("this payload belongs to the header above, which cannot be read".into()),
            false => Ok(record),
        });
        Some(Next::Nothing)
    }
}

/// The characters with which an APRS payload that holds values begins.
const APRS_TYPES: [char; 9] = ['!', '=', '/', '@', ';', ')', '_', '$', '}'];

/// Blank lines and comments. A format of the user's may well start with `#`.
pub(super) struct Filler;

impl Dialect for Filler {
    fn begin(&mut self, line: &str, log: &mut Log, library: &Library) -> Option<Next> {
        if !text::is_filler(line) {
            return None;
        }
        if log.remarks == Remarks::UntilBlankLine && line.trim().is_empty() {
            log.remarks = Remarks::None;
        }
        if log.remarks == Remarks::None {
            Bare.begin(line, log, library);
        }
        Some(Next::Nothing)
    }
}

/// The payload, and whether only APRS reads it. Spaces may be part of a payload, so the line is
/// tried as it is before it is tidied.
fn known(line: &str, library: &Library) -> Option<(Record, bool)> {
    let mut candidates = vec![line, line.trim(), line.trim().trim_matches('"')];
    candidates.dedup();
    let known = (candidates.into_iter().map(tnc2::unescape))
        .filter(|payload| limits::check_frame(payload.len()).is_ok())
        .filter_map(|payload| {
            let decoded = decode_bare(&payload, library);
            let is_faulty = decoded.iter().all(|decoded| decoded.error.is_some());
            let is_aprs = library.get(&decoded.first()?.format).is_none();
            Some((is_faulty, payload, is_aprs))
        });
    known
        .min_by_key(|(is_faulty, ..)| *is_faulty)
        .map(|(_, payload, is_aprs)| (Record::payload(payload), is_aprs))
}
