//! What may stand around a frame that was copied as hex: KISS, HDLC flags and the FCS.

use super::Log;
use crate::ax25::kiss::FEND;
use crate::ax25::{Address, MIN_FRAME_LEN, fcs};
use crate::logs::{has_header, kiss};

const FLAG: u8 = 0x7e;

/// How many frames of a log ended in their FCS, and how many did not.
#[derive(Default)]
pub(super) struct FcsTally {
    with: u64,
    without: u64,
}

impl FcsTally {
    /// One payload in 65,536 ends in a good FCS by chance. That is assumed in a log that has
    /// shown this many frames with none.
    const ENOUGH_WITHOUT: u64 = 8;

    fn strip<'a>(&mut self, bytes: &'a [u8]) -> Option<&'a [u8]> {
        let is_expected = self.with > 0 || self.without < Self::ENOUGH_WITHOUT;
        let frame = fcs::strip(bytes).filter(|frame| is_expected && has_header(frame));
        self.with += u64::from(frame.is_some());
        self.without += u64::from(frame.is_none());
        frame
    }
}

/// Whether `bytes` are an AX.25 frame, or its first line, in any wrapping.
pub(super) fn begins_frame(bytes: &[u8]) -> bool {
    without_opening(bytes).is_some() || has_start_of_header(bytes)
}

fn has_start_of_header(bytes: &[u8]) -> bool {
    let is_callsign = |callsign: &[u8]| {
        let is_letter =
            |byte: &u8| byte & 1 == 0 && matches!(byte >> 1, b'A'..=b'Z' | b'0'..=b'9' | b' ');
        callsign.iter().all(is_letter) && !callsign.is_ascii()
    };
    has_header(bytes)
        || ((Address::LEN..MIN_FRAME_LEN).contains(&bytes.len()) && is_callsign(&bytes[..6]))
}

/// What follows opening flags, or the start of a KISS packet, if that is a frame.
fn without_opening(bytes: &[u8]) -> Option<&[u8]> {
    let flags = bytes.iter().take_while(|byte| **byte == FLAG).count();
    let rest = match bytes {
        [FLAG, ..] => &bytes[flags..],
        [FEND, command, rest @ ..] if command & 0x0f == 0 => rest,
        // Higher ports cannot be told from the first letter of a callsign.
        [0x00 | 0x10 | 0x20 | 0x30, rest @ ..] => rest,
        _ => return None,
    };
    // A shifted `?` is a flag too, so a frame that is good as it stands is left alone.
    let is_good = |bytes: &[u8]| {
        let view = crate::ax25::FrameView::new(bytes);
        view.destination().is_some_and(|address| address.is_valid())
    };
    let is_better = !has_header(bytes) || (is_good(rest) && !is_good(bytes));
    (has_start_of_header(rest) && is_better).then_some(rest)
}

/// The frame within `bytes`. Each thing that is taken off is mentioned once.
pub(super) fn unwrap<'a>(bytes: &'a [u8], log: &mut Log) -> &'a [u8] {
    let mut frame = without_opening(bytes).unwrap_or(bytes);
    if frame.len() < bytes.len() {
        log.warn_once(match bytes[0] {
            FLAG => "the hex has HDLC flags around the frame, which were taken off",
            _ => "the hex begins with KISS's command byte, which was taken off",
        });
    }
    if !has_header(frame) {
        return frame;
    }
    // The FCS may end in the same byte as a flag.
    let has_flags = frame.len() < bytes.len() && bytes[0] == FLAG;
    while let [rest @ .., FLAG] = frame
        && (has_flags || fcs::strip(rest).is_some())
        && fcs::strip(frame).is_none()
    {
        frame = rest;
    }
    let stripped = log.fcs.strip(frame);
    if stripped.is_some() {
        log.warn_once("the last two bytes of the hex are the frame's FCS, and were taken off");
    }
    stripped.unwrap_or(frame)
}

/// Reports the frames in `bytes` if they are whole KISS packets, and says whether they are.
pub(super) fn report_kiss(bytes: &[u8], log: &mut Log) -> bool {
    let records = kiss::whole_packets(bytes).unwrap_or_default();
    let is_kiss = !records.is_empty();
    records
        .into_iter()
        .for_each(|record| log.report(Ok(record)));
    is_kiss
}
