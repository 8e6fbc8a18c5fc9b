//! Text logs. Each program's way of writing frames is a [`Dialect`], and dialects can be mixed.

mod agw;
mod aprs_is;
mod commentary;
mod descriptor;
mod dire_wolf;
mod dump;
mod gr_satellites;
mod hex;
mod influx;
mod json;
mod log;
mod monitor;
mod multimon;
mod payload;
mod table;
mod tnc;
mod wrapping;

pub(crate) use hex::would_join;
pub(crate) use json::{json_problem, record_of};
pub(crate) use monitor::{EXACT_COMMENT, reads_back};

use super::Reader;
use crate::limits::{MAX_JSON_LINE_BYTES, MAX_LINE_BYTES};
use crate::modem::Link;
use crate::telemetry::Library;
use crate::text::{Line, Lines, excerpt};
use crate::{Error, Event, Source};
use log::Log;

/// Every dialect. A line goes to the first that takes it, so the surest signs come first.
fn dialects() -> Vec<Box<dyn Dialect>> {
    vec![
        Box::new(json::Json::default()),
        Box::new(monitor::Exact::default()),
        Box::new(influx::Influx),
        Box::new(payload::Filler),
        Box::new(table::Titled::default()),
        Box::new(dire_wolf::DireWolf::default()),
        Box::new(agw::Agw::default()),
        Box::new(multimon::Multimon::default()),
        Box::new(tnc::Tnc::default()),
        Box::new(aprs_is::Archive),
        Box::new(monitor::Tnc2),
        Box::new(gr_satellites::Hexdump::default()),
        Box::new(hex::Frames::default()),
        Box::new(table::Untitled { only_sure: true }),
        Box::new(commentary::Commentary),
        Box::new(dump::HexDump::default()),
        Box::new(payload::Bare),
        Box::new(monitor::Faulty),
        Box::new(hex::Packets),
        Box::new(table::Untitled { only_sure: false }),
    ]
}

/// What a dialect expects after a line that it took.
#[derive(Clone, Copy, PartialEq)]
enum Next {
    /// The entry is complete.
    Nothing,
    /// The entry goes on in the next line.
    More,
    /// The entry may go on. A live pipe is not waited for.
    Perhaps,
}

/// One way of writing frames as text.
trait Dialect: Send + Sync {
    /// Reads a line that begins an entry. `None` if the line is not of this dialect.
    fn begin(&mut self, line: &str, log: &mut Log, library: &Library) -> Option<Next>;

    /// Reads a further line of the entry. `None` if the line is no part of it.
    fn resume(&mut self, _line: &str, _log: &mut Log) -> Option<Next> {
        None
    }

    /// Reports an entry that was held back. It is called once for each entry.
    fn end(&mut self, _log: &mut Log, _library: &Library) {}
}

pub(super) struct TextLog {
    lines: Lines,
    dialects: Vec<Box<dyn Dialect>>,
    /// The dialect whose entry is under way.
    open: Option<usize>,
    log: Log,
}

impl TextLog {
    pub fn new(source: Source, link: Option<Link>) -> Self {
        let mut dialects = dialects();
        if link.is_some() {
            dialects.insert(0, Box::new(hex::Exact));
        }
        Self {
            lines: Lines::new(source, MAX_JSON_LINE_BYTES),
            dialects,
            open: None,
            log: Log::default(),
        }
    }

    fn read(&mut self, line: &str, library: &Library) {
        let mut next = self
            .open
            .and_then(|open| self.dialects[open].resume(line, &mut self.log));
        if next.is_none() {
            self.close(library);
            self.log.line = self.lines.number;
            let mut dialects = self.dialects.iter_mut().enumerate();
            (self.open, next) = dialects
                .find_map(|(index, dialect)| {
                    Some((index, dialect.begin(line, &mut self.log, library)?))
                })
                .unzip();
        }
        self.log.after_unread_header = next.is_none() && monitor::may_be_header(line);
        match next {
            Some(Next::More) => {}
            Some(Next::Perhaps) if !self.lines.would_wait() => {}
            Some(_) => self.close(library),
            None => self.log.warn(format!(
                "{} is not a TNC2 line, a frame in hex or a known payload",
                excerpt(line)
            )),
        }
    }

    fn close(&mut self, library: &Library) {
        if let Some(open) = self.open.take() {
            self.dialects[open].end(&mut self.log, library);
        }
    }
}

impl Reader for TextLog {
    fn next(&mut self, library: &Library) -> Result<Option<Vec<Event>>, Error> {
        match self.lines.next()? {
            Some(Line::Text(line)) if line.len() <= MAX_LINE_BYTES || json::opens(&line) => {
                self.read(&dire_wolf::without_colours(&line), library)
            }
            Some(_) => {
                self.close(library);
                self.log.line = self.lines.number;
                let limit_kb = MAX_LINE_BYTES / 1024;
                self.log
                    .warn(format!("the line is over the limit of {limit_kb} KB"));
            }
            None => {
                self.close(library);
                return Ok(Some(self.log.take_events()).filter(|events| !events.is_empty()));
            }
        }
        Ok(Some(self.log.take_events()))
    }

    fn refusal(&self, first_warning: Option<&str>) -> Option<Error> {
        Some(Error::NotRecognised(
            match (self.log.refusal, first_warning) {
                (Some(refusal), _) => refusal.into(),
                (_, Some(warning)) => {
                    format!("the text holds no frame or known payload ({warning})")
                }
                _ => "the text holds no frame or known payload".into(),
            },
        ))
    }
}
