//! The console output of Dire Wolf, and of its `atest` and `kissutil`.
//!
//! ```text
//! [0.3 2023-05-03T07:38:56Z] N0CALL>CQ:(I cmd, n(s)=0, n(r)=0, p=0, pid=0xf0)hello
//! ```

use std::borrow::Cow;

use super::descriptor::Descriptor;
use super::dump::Dump;
use super::log::Remarks;
use super::{Dialect, Log, Next, monitor};
use crate::ax25::{Control, tnc2};
use crate::logs::frame_record;
use crate::telemetry::Library;
use crate::{Record, Timestamp};

/// With `-d p`, this stands before and after a dump of the frame's exact bytes.
const RULE: &str = "------";

#[derive(Default)]
pub(super) struct DireWolf {
    /// The monitor line, without what is in brackets before it.
    shown: Option<String>,
    time: Option<Timestamp>,
    dump: Option<Dump>,
}

impl Dialect for DireWolf {
    fn begin(&mut self, line: &str, log: &mut Log, _: &Library) -> Option<Next> {
        let (tag, rest) = line.trim_start().strip_prefix('[')?.split_once(']')?;
        let mut rest = rest.trim_start();
        let (mut channel, mut time) = tag.split_once(' ').unwrap_or((tag, ""));
        if channel.contains([':', '-', '/']) || channel.len() >= 10 {
            // The whole tag is a time, as `ts` writes it before a line.
            (channel, time) = ("0", tag);
            if let Some((inner, after)) =
                rest.strip_prefix('[').and_then(|rest| rest.split_once(']'))
            {
                (channel, rest) = (inner.split(' ').next()?, after.trim_start());
            }
        }
        let is_heard = is_number(channel) && channel.split('.').count() <= 3;
        let is_frame = monitor::has_addresses(rest) || rest.starts_with("(Not AX.25)");
        if !is_heard && (is_frame || is_other_traffic(channel)) && is_known(channel) {
            log.not_heard();
            return Some(Next::Nothing);
        }
        if !(is_frame || is_heard && rest.starts_with("<0x")) {
            return None;
        }
        self.shown = Some(rest.into());
        self.time = Some(time)
            .filter(|time| time.contains(|letter: char| letter.is_ascii_digit()))
            .and_then(|time| log.local_time(time));
        if log.remarks == Remarks::None {
            log.remarks = Remarks::UntilBlankLine;
        }
        Some(Next::Perhaps)
    }

    fn resume(&mut self, line: &str, _: &mut Log) -> Option<Next> {
        match (&mut self.dump, line.trim()) {
            (None, RULE) => self.dump = Some(Dump::default()),
            (Some(_), RULE) => return Some(Next::Nothing),
            (Some(dump), text) if !text.is_empty() && !text.starts_with('[') => {
                dump.push(line);
            }
            _ => return None,
        }
        Some(Next::More)
    }

    fn end(&mut self, log: &mut Log, _: &Library) {
        let dumped = self.dump.take().and_then(|dump| dump.finish().ok());
        let Some(shown) = self.shown.take() else {
            return;
        };
        let record = match dumped.filter(|bytes| !bytes.is_empty()) {
            Some(bytes) => frame_record(bytes),
            None => read_shown(&shown, log),
        };
        log.report_at(self.time, record);
    }
}

fn is_number(text: &str) -> bool {
    !text.is_empty()
        && text
            .bytes()
            .all(|byte| byte.is_ascii_digit() || byte == b'.')
}

/// What passes to or from the internet, or is no packet.
fn is_other_traffic(channel: &str) -> bool {
    let mut words = channel.split(['.', '>']);
    words.any(|word| ["ig", "is", "nt", "AIS", "dtmf", "speech", "morse"].contains(&word))
}

/// `0L` and `0H` are frames that the station sent, at low and high priority.
fn is_known(channel: &str) -> bool {
    is_other_traffic(channel) || channel.strip_suffix(['L', 'H']).is_some_and(is_number)
}

fn read_shown(shown: &str, log: &mut Log) -> Result<Record, String> {
    let after_addresses = shown.split_once(':').map_or("", |(_, rest)| rest);
    if ["(XID ", "(U other???)"]
        .iter()
        .any(|start| after_addresses.starts_with(start))
    {
        return Err("Dire Wolf shows the bytes of such a frame only with -d p".into());
    }
    if split_descriptor(after_addresses).is_some_and(|(found, _)| found.control == Control::UI) {
        log.warn_once("Dire Wolf shows the PID of such a frame only with -d p; F0 was assumed");
    }
    match shown.strip_prefix("(Not AX.25)") {
        Some(bytes) => frame_record(tnc2::unescape(bytes)),
        None => monitor::read(shown).unwrap_or_else(|| frame_record(tnc2::unescape(shown))),
    }
}

/// Takes `(UI cmd, p=0)` off the start of a payload.
pub(super) fn split_descriptor(text: &str) -> Option<(Descriptor, &str)> {
    let inside = text.strip_prefix('(')?;
    let mut ends = inside.match_indices(')').map(|(at, _)| at);
    let end =
        ends.find(|at| !inside[at + 1..].starts_with('=') || !inside[..*at].ends_with(['r', 's']))?;
    let words = &inside[..end];
    let has_role = [" cmd,", " res,", " cc="]
        .iter()
        .any(|role| words.contains(role));
    Some((
        Descriptor::read(words).filter(|_| has_role)?,
        &inside[end + 1..],
    ))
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
