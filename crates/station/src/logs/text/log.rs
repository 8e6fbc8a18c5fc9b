//! Where dialects report, and what they know of the lines before.

use std::fmt::Display;

use super::wrapping::FcsTally;
use crate::text::excerpt;
use crate::{Event, Record, Timestamp, time};

/// Which lines that no dialect is sure of are a program's own remarks.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(super) enum Remarks {
    #[default]
    None,
    UntilBlankLine,
    All,
}

#[derive(Default)]
pub(super) struct Log {
    /// The number of the line on which the entry in hand begins.
    pub line: u64,
    pub remarks: Remarks,
    /// Whether the last line was refused, and may have held the addresses of this one.
    pub after_unread_header: bool,
    /// A time that stood on a line before its frame.
    pub heading_time: Option<Timestamp>,
    /// What the text is, for the case that it gives no record.
    pub refusal: Option<&'static str>,
    pub fcs: FcsTally,
    events: Vec<Event>,
    said: Vec<&'static str>,
}

impl Log {
    pub fn take_events(&mut self) -> Vec<Event> {
        std::mem::take(&mut self.events)
    }

    pub fn report(&mut self, outcome: Result<Record, String>) {
        let heading_time = self.heading_time.take();
        match outcome {
            Ok(mut record) => {
                record.time = record.time.or(heading_time);
                self.events.push(Event::Record(record));
            }
            Err(problem) => self.warn(problem),
        }
    }

    pub fn report_at(&mut self, time: Option<Timestamp>, outcome: Result<Record, String>) {
        self.report(outcome.map(|record| Record { time, ..record }));
    }

    pub fn warn(&mut self, problem: impl Display) {
        self.events
            .push(Event::Warning(format!("line {}: {problem}", self.line)));
    }

    /// Warns only of the first line of which `fact` is true.
    pub fn warn_once(&mut self, fact: &'static str) {
        self.warn_once_of("", fact);
    }

    fn warn_once_of(&mut self, subject: &str, fact: &'static str) {
        if !self.said.contains(&fact) {
            self.said.push(fact);
            self.warn(format!("{subject}{fact}"));
        }
    }

    pub fn not_heard(&mut self) {
        self.warn_once(
            "this frame was sent by the station, or came from the internet; \
             such frames were not heard, and are left out",
        );
    }

    pub fn unclear_time(&mut self, text: &str) {
        self.warn_once_of(
            &format!("the time {} ", excerpt(text)),
            "is unclear, so frames with such times get none; write it like 2023-05-03 07:38:56Z",
        );
    }

    /// Reads a time from a program that writes local time, and warns if it does not say which.
    pub fn local_time(&mut self, text: &str) -> Option<Timestamp> {
        let time = time::read_with_zone_name(text);
        match time {
            None => self.unclear_time(text),
            Some(_) if time::has_zone(text) => {}
            Some(_) => self.warn_once_of(
                &format!("the time {} ", excerpt(text)),
                "has no zone; such times are read as UTC, which is wrong if the clock was local",
            ),
        }
        time
    }
}
