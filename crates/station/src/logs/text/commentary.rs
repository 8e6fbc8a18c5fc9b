//! What programs print between frames, and files that hold nothing else.

use super::log::Remarks;
use super::{Dialect, Log, Next, monitor};
use crate::telemetry::Library;
use crate::time;

/// Words that only Dire Wolf prints. It has too many other remarks to list.
const DIRE_WOLF: [&str; 5] = [
    "Dire Wolf version",
    "Dire Wolf DEVELOPMENT",
    "Dire Wolf Release",
    "Reading config file ",
    " samples per second.",
];

/// Words in single remarks of Dire Wolf, multimon-ng, GNU Radio, SoundModem and KISS monitors.
const REMARKS: [&str; 19] = [
    "audio level = ",
    "DECODED[",
    "Dire Wolf ",
    " audio bytes in file.",
    " packets decoded in ",
    "End of file on stdin.",
    "multimon-ng ",
    " by Tom Sailer",
    " by Elias Oenal",
    "Available demodulators:",
    "Enabled demodulators:",
    " :info: ",
    " :warning: ",
    "gr::log ",
    "[priority:",
    "R] [",
    "Packet number ",
    "KISS Frame",
    "Payload Bytes",
];

/// How files with no frames begin, and what to say of them.
const OTHER_FILES: [(&str, &str); 4] = [
    ("<!doctype html", WEB_PAGE),
    ("<html", WEB_PAGE),
    (
        "chan,utime,isotime,",
        "the file is Dire Wolf's CSV log, which holds no frames; its console output does",
    ),
    (
        "-> packet from ",
        "the text is gr-satellites' reading of packets, without their bytes; \
         run it with --hexdump or --kiss_out",
    ),
];
const WEB_PAGE: &str =
    "the file is a web page (HTML), not audio or a frame log; perhaps its download failed";

pub(super) struct Commentary;

impl Dialect for Commentary {
    fn begin(&mut self, line: &str, log: &mut Log, _: &Library) -> Option<Next> {
        let start = line
            .trim_start()
            .to_ascii_lowercase()
            .replace(['"', ' '], "")
            .replace([';', '\t'], ",");
        let is_start = |words: &str| start.starts_with(&words.replace(' ', ""));
        if let Some(&(_, what)) = OTHER_FILES.iter().find(|(words, _)| is_start(words)) {
            (log.refusal, log.remarks) = (Some(what), Remarks::All);
            log.warn_once(what);
        } else if DIRE_WOLF.iter().any(|words| line.contains(words)) {
            log.remarks = Remarks::All;
        } else if monitor::read(line).is_some() && log.remarks != Remarks::All {
            return None;
        } else if let Some(time) = heading_time(line).filter(|_| log.remarks == Remarks::None) {
            log.heading_time = Some(time);
        } else if log.remarks == Remarks::None && !is_remark(line) {
            return None;
        }
        Some(Next::Nothing)
    }
}

fn is_remark(line: &str) -> bool {
    let is_port_heading = line.trim_end().ends_with("R]") && line.contains(": [");
    is_port_heading || REMARKS.iter().any(|words| line.contains(words))
}

/// KISS monitors put the time above a frame's dump, alone or before a summary.
fn heading_time(line: &str) -> Option<crate::Timestamp> {
    let summarised = line
        .split_once(": ")
        .filter(|(_, rest)| is_remark(rest) || rest.starts_with("from "));
    let clock = summarised.map_or(line, |(clock, _)| clock);
    time::read(clock).filter(|_| clock.contains(':'))
}
