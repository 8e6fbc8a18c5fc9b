//! TNC2 lines after a time, as loggers and the archives of APRS-IS write them.
//!
//! ```text
//! 2023-05-03 09:38:56 CEST: N0CALL>CQ,qAR,K1A:hello     aprs.fi
//! 20230503073856,N0CALL>CQ,qAR,K1A:hello                findu
//! 20230503073856 : N0CALL]CQ,qAR,K1A:hello              ariss.net
//! ```

use super::{Dialect, Log, Next, monitor, tnc};
use crate::telemetry::Library;
use crate::{text, time};

/// How aprs.fi begins the remark that it adds, in brackets, to a packet that it did not use.
const REMARKS: [&str; 7] = [
    "Duplicate ",
    "Rate limited",
    "Location changes too fast",
    "Delayed or out-of-order",
    "Unsupported packet format",
    "Invalid ",
    "Latitude and longitude are both 0",
];

pub(super) struct Archive;

impl Dialect for Archive {
    fn begin(&mut self, line: &str, log: &mut Log, _: &Library) -> Option<Next> {
        let is_separator =
            |letter| text::SEPARATORS.contains(&letter) || matches!(letter, ' ' | ':' | '\u{a0}');
        let line = line.trim_start();
        let arrow = line.find(['>', ']'])?;
        let (prefix, source) = line[..arrow].rsplit_once(is_separator)?;
        let clock = prefix.trim_end_matches(is_separator).trim_matches('"');
        let time = time::read_with_zone_name(clock);
        if time.is_none() && !is_like_a_time(clock) {
            return None;
        }
        let line = format!("{source}>{}", without_remark(&line[arrow + 1..]));
        let record = match tnc::split(&line) {
            Some((header, payload)) => header.frame(payload),
            None => monitor::read(&line)?,
        };
        if time.is_none() {
            log.unclear_time(clock);
        }
        log.report_at(time, record);
        Some(Next::Nothing)
    }
}

fn is_like_a_time(text: &str) -> bool {
    let digits = text.bytes().filter(u8::is_ascii_digit).count();
    text.starts_with(|first: char| first.is_ascii_digit())
        && text.contains(':')
        && digits >= 4
        && text.split_whitespace().count() <= 4
        && 2 * digits >= text.len()
}

fn without_remark(line: &str) -> &str {
    let is_remark = |remark: &str| {
        remark.trim_end().ends_with(']') && REMARKS.iter().any(|start| remark.starts_with(start))
    };
    match line.rsplit_once(" [") {
        Some((packet, remark)) if is_remark(remark) && line.contains(",qA") => packet,
        _ => line,
    }
}
