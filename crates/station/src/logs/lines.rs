//! Text logs. Each line is judged alone, so dialects can be mixed.

use super::table::{self, Columns, Row};
use super::{Dialect, hex, json, monitor};
use crate::ax25::tnc2;
use crate::describe::decode_bare;
use crate::limits::{self, MAX_LINE_BYTES};
use crate::telemetry::Library;
use crate::text::{self, Line, Lines};
use crate::{Error, Event, Record, Source};

pub(super) struct TextLog {
    lines: Lines,
    objects: json::Objects,
    columns: Option<Columns>,
    /// The frame that a comment gave for the next monitor line.
    exact: Option<Vec<u8>>,
    warned_of_time: bool,
    is_web_page: bool,
    events: Vec<Event>,
}

impl TextLog {
    pub fn new(source: Source) -> Self {
        Self {
            lines: Lines::new(source, MAX_LINE_BYTES),
            objects: json::Objects::default(),
            columns: None,
            exact: None,
            warned_of_time: false,
            is_web_page: false,
            events: Vec::new(),
        }
    }

    fn warn(&mut self, line_number: u64, problem: &str) {
        self.events
            .push(Event::Warning(format!("line {line_number}: {problem}")));
    }

    fn report(&mut self, outcome: Result<Option<Record>, String>) {
        match outcome {
            Ok(record) => self.events.extend(record.map(Event::Record)),
            Err(problem) => self.warn(self.lines.number, &problem),
        }
    }

    fn close_object(&mut self, next_line: Option<&str>) {
        if self.objects.drop_unfinished(next_line) {
            let last_line = self.lines.number - u64::from(next_line.is_some());
            self.warn(last_line, "the JSON object is cut short");
        }
    }

    fn read(&mut self, line: &str, library: &Library) {
        let line = &*monitor::without_colours(line);
        self.close_object(Some(line));
        if self.objects.takes(line) {
            for object in self.objects.push(line) {
                self.report(object.and_then(|object| json::record_of(&object)));
            }
        } else {
            let outcome = self.read_plain(line, library);
            self.report(outcome);
        }
    }

    fn read_plain(&mut self, line: &str, library: &Library) -> Result<Option<Record>, String> {
        if let Some(digits) = line.trim_start().strip_prefix(monitor::EXACT_COMMENT) {
            let frame = hex::digits(digits).and_then(|digits| hex::bytes(&digits).ok());
            self.exact = frame.filter(|frame| limits::check_frame(frame.len()).is_ok());
            return Ok(None);
        }
        if text::is_filler(line) {
            // A format of the user's may well start with `#`.
            return Ok(bare_payload(line, library));
        }
        // The comment counts only while its line has not been edited.
        if let Some(frame) = self
            .exact
            .take()
            .filter(|frame| tnc2::format(frame).trim() == line.trim())
        {
            return Ok(Some(Record::frame(frame)));
        }
        if let Some(row) = self.columns.as_ref().and_then(|columns| columns.read(line)) {
            return row.map(|row| self.take_row(row)).transpose();
        }
        let monitored = match monitor::read(line) {
            Some(Ok(record)) => return Ok(Some(record)),
            faulty => faulty,
        };
        // A frame with good addresses is surer than any format's way of knowing its payloads.
        let in_hex = hex::digits(line).map(|digits| hex::record(&digits, library).map(Row::from));
        let row = in_hex.or_else(|| table::read_untitled(line));
        let is_sure = matches!(&row, Some(Ok(row)) if row.record.time.is_some() || row.record.frame_bytes().is_some_and(super::has_header));
        if !is_sure {
            if let Some(record) = bare_payload(line, library) {
                return Ok(Some(record));
            }
            monitored.transpose()?;
        }
        if let Some(row) = row {
            return self.take_row(row).map(Some);
        }
        if let Some(columns) = Columns::of_title(line) {
            self.columns = Some(columns);
        } else if !monitor::is_chatter(line) {
            let start = line.trim_start().to_ascii_lowercase();
            self.is_web_page |= start.starts_with("<!doctype html") || start.starts_with("<html");
            return Err(format!(
                "{} is not a TNC2 line, a frame in hex or a known payload",
                text::excerpt(line)
            ));
        }
        Ok(None)
    }

    fn take_row(&mut self, row: Result<Row, String>) -> Result<Record, String> {
        let Row {
            record,
            unread_time,
        } = row?;
        if let Some(time) = unread_time
            && !std::mem::replace(&mut self.warned_of_time, true)
        {
            let problem = format!(
                "the time {} is unclear, so frames with such times get none; write it like 2023-05-03 07:38:56",
                text::excerpt(&time)
            );
            self.warn(self.lines.number, &problem);
        }
        Ok(record)
    }
}

/// Spaces may be part of a payload, so the line is tried as it is before it is tidied.
fn bare_payload(line: &str, library: &Library) -> Option<Record> {
    let mut candidates = vec![line, line.trim(), line.trim().trim_matches('"')];
    candidates.dedup();
    let known = (candidates.into_iter().map(tnc2::unescape))
        .filter(|payload| limits::check_frame(payload.len()).is_ok())
        .filter_map(|payload| {
            let decoded = decode_bare(&payload, library);
            let is_faulty = decoded.iter().all(|decoded| decoded.error.is_some());
            (!decoded.is_empty()).then_some((is_faulty, payload))
        });
    known
        .min_by_key(|(is_faulty, _)| *is_faulty)
        .map(|(_, payload)| Record::payload(payload))
}

impl Dialect for TextLog {
    fn next(&mut self, library: &Library) -> Result<Option<Vec<Event>>, Error> {
        match self.lines.next()? {
            Some(Line::Text(line)) => self.read(&line, library),
            Some(Line::TooLong) => {
                let problem = format!("the line is over the limit of {} KB", MAX_LINE_BYTES / 1024);
                self.warn(self.lines.number, &problem);
            }
            None => {
                self.close_object(None);
                if self.events.is_empty() {
                    return Ok(None);
                }
            }
        }
        Ok(Some(std::mem::take(&mut self.events)))
    }

    fn refusal(&self, first_warning: Option<&str>) -> Option<Error> {
        Some(Error::NotRecognised(match first_warning {
            _ if self.is_web_page => {
                "the file is a web page (HTML), not audio or a frame log; perhaps its download failed".into()
            }
            Some(warning) => format!("the text holds no frame or known payload ({warning})"),
            None => "the text holds no frame or known payload".into(),
        }))
    }
}
