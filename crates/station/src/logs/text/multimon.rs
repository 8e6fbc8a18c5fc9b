//! The output of multimon-ng: its default, and that of `-A`. `--timestamp` dates every line.
//!
//! ```text
//! AFSK1200: fm N0CALL-0 to CQ-0 via RELAY-0 UI^ pid=F0
//! hello
//! 2023-05-03 07:38:56: APRS: N0CALL>CQ:hello
//! ```

use super::descriptor::Descriptor;
use super::{Dialect, Log, Next, monitor};
use crate::limits::MAX_FRAME_BYTES;
use crate::telemetry::Library;
use crate::{Timestamp, time};

const DEMODULATORS: [&str; 7] = [
    "AFSK1200",
    "AFSK2400",
    "AFSK2400_2",
    "AFSK2400_3",
    "FSK9600",
    "HAPN4800",
    "UFSK1200",
];

#[derive(Default)]
pub(super) struct Multimon {
    /// What follows `fm`.
    header: Option<String>,
    time: Option<Timestamp>,
    payload: Option<String>,
}

impl Dialect for Multimon {
    fn begin(&mut self, line: &str, log: &mut Log, _: &Library) -> Option<Next> {
        let (clock, line) = split_clock(line);
        if let Some(line) = line.trim_start().strip_prefix("APRS: ") {
            let record = monitor::read(line)?;
            let time = clock.and_then(|clock| log.local_time(clock));
            log.report_at(time, record);
            return Some(Next::Nothing);
        }
        let header = header(line)?;
        self.time = clock.and_then(|clock| log.local_time(clock));
        let header = self.header.insert(header);
        Some(if header.contains(" pid=") {
            Next::More
        } else {
            Next::Nothing
        })
    }

    fn resume(&mut self, line: &str, _: &mut Log) -> Option<Next> {
        let line = match split_clock(line) {
            (_, rest) if self.time.is_some() => rest,
            (_, rest) if header(rest).is_some() => return None,
            _ => line,
        };
        if header(line).is_some() {
            return None;
        }
        match &mut self.payload {
            None => self.payload = Some(line.into()),
            Some(payload) if payload.len() > MAX_FRAME_BYTES || ends_payload(line) => return None,
            Some(payload) => payload.extend(["\r", line]),
        }
        Some(Next::Perhaps)
    }

    fn end(&mut self, log: &mut Log, _: &Library) {
        let Self {
            header: Some(header),
            time,
            payload,
        } = std::mem::take(self)
        else {
            return;
        };
        let payload = payload.unwrap_or_default();
        if payload.contains("..") || payload.contains('\r') {
            log.warn_once(
                "multimon-ng shows an unprintable byte as a dot, and any line end alike, \
                 so such payloads may not be as they were sent",
            );
        }
        let record = read_header(&header)
            .ok_or_else(|| "the frame's type cannot be read".to_owned())
            .and_then(|(addresses, kind)| monitor::frame(&addresses, Some(kind), &payload));
        log.report_at(time, record);
    }
}

fn split_clock(line: &str) -> (Option<&str>, &str) {
    let split = line
        .split_once(": ")
        .filter(|(clock, _)| clock.contains(':') && time::read(clock).is_some());
    split.map_or((None, line), |(clock, rest)| (Some(clock), rest))
}

/// A payload that ends in unprintable bytes leaves its dots before the next header.
fn header(line: &str) -> Option<String> {
    let line = monitor::with_plain_spaces(line);
    let (name, header) = line.trim_start_matches(['.', ' ']).split_once(": fm ")?;
    DEMODULATORS.contains(&name).then(|| header.into())
}

/// A blank line, or one from another decoder or another program.
fn ends_payload(line: &str) -> bool {
    let is_name = |name: &str| {
        name.len() > 1
            && name
                .bytes()
                .all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'))
    };
    line.trim().is_empty()
        || line.split_once(": ").is_some_and(|(name, _)| is_name(name))
        || monitor::may_be_header(line)
        || line.starts_with("Enabled demodulators:")
}

/// Reads `N0CALL-0 to CQ-0 I52- pid=F0`: an I frame with N(R) 5 and N(S) 2, as a final response.
fn read_header(header: &str) -> Option<(String, Descriptor)> {
    let (header, pid) = header.split_once(" pid=").unwrap_or((header, ""));
    let (addresses, kind) = header.trim_end().rsplit_once(' ')?;
    let numbered = kind.trim_end_matches(['^', '+', 'v', '-', '!']);
    let name = numbered.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let mut descriptor = Descriptor::named(name)?;
    let numbers = &numbered[name.len()..];
    if let Some((receive, send)) = numbers.split_at_checked(1) {
        descriptor.set_receive_sequence(receive)?;
        if !send.is_empty() {
            descriptor.set_send_sequence(send)?;
        }
    }
    let mark = &kind[numbered.len()..];
    descriptor.c_bits = match mark {
        "^" | "+" => Descriptor::COMMAND,
        "v" | "-" => Descriptor::RESPONSE,
        _ => [false; 2],
    };
    if ["+", "-", "!"].contains(&mark) {
        descriptor.set_poll_final();
    }
    descriptor.pid = u8::from_str_radix(pid.trim(), 16).ok();
    Some((monitor::addresses_in_words(addresses)?, descriptor))
}
