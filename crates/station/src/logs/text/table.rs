//! Tables with a frame in each row: SatNOGS exports, and our telemetry CSV.

use super::{Dialect, Log, Next, hex};
use crate::ax25::MIN_FRAME_LEN;
use crate::export::{DOUBTFUL, SIMULATED};
use crate::logs::{frame_record, has_header};
use crate::telemetry::Library;
use crate::text::{SEPARATORS, cells};
use crate::{Content, Record, time};

/// Where a title row puts what we read.
struct Columns {
    separator: char,
    names: Vec<String>,
    frame: usize,
}

/// A row's record, and the text of a time in it that could not be read.
struct Row {
    record: Record,
    unread_time: Option<String>,
}

/// A title row, and the rows under it.
#[derive(Default)]
pub(super) struct Titled(Option<Columns>);

impl Dialect for Titled {
    fn begin(&mut self, line: &str, log: &mut Log, _: &Library) -> Option<Next> {
        match self.0.as_ref().and_then(|columns| columns.read(line)) {
            Some(Some(row)) => report(row, log),
            Some(None) => {}
            None if line.contains('>') => return None,
            None => self.0 = Some(Columns::of_title(line)?),
        }
        Some(Next::Nothing)
    }
}

/// A row with no title.
pub(super) struct Untitled {
    /// Takes only a row with a time or with good addresses, which no payload could be.
    pub only_sure: bool,
}

impl Dialect for Untitled {
    fn begin(&mut self, line: &str, log: &mut Log, _: &Library) -> Option<Next> {
        if hex::digits(line).is_some() || super::dump::begins(line) {
            return None;
        }
        let row = read_untitled(line)?;
        let is_sure = row.as_ref().is_ok_and(|Row { record, .. }| {
            record.time.is_some() || record.frame_bytes().is_some_and(has_header)
        });
        (is_sure || !self.only_sure).then(|| {
            report(row, log);
            Next::Nothing
        })
    }
}

fn report(row: Result<Row, String>, log: &mut Log) {
    if let Ok(Row {
        unread_time: Some(time),
        ..
    }) = &row
    {
        log.unclear_time(time);
    }
    log.report(row.map(|row| row.record));
}

impl Columns {
    /// `None` unless the line is a row of column names, one of them the frame's.
    fn of_title(line: &str) -> Option<Self> {
        SEPARATORS.into_iter().find_map(|separator| {
            let names: Vec<_> = cells(line, separator)
                .iter()
                .map(|name| name.to_lowercase().replace(' ', "_"))
                .collect();
            let position = |wanted: &&str| names.iter().position(|name| name == wanted);
            let frame = ["hex", "frame", "data"].iter().find_map(position)?;
            (names.len() > 1).then_some(Self {
                separator,
                names,
                frame,
            })
        })
    }

    /// `None` if the row does not fit the title; `Some(None)` if it fits and has no frame, as the
    /// rows of a frame's further values have not.
    fn read(&self, line: &str) -> Option<Option<Result<Row, String>>> {
        let cells = cells(line, self.separator);
        let named = |wanted| cells.get(self.names.iter().position(|name| name == wanted)?);
        let frame = cells
            .get(self.frame)
            .filter(|_| cells.len() >= self.names.len())?;
        if frame.is_empty() {
            return Some(None);
        }
        // Many a table has a column of "data" that is not frames.
        let is_frame =
            |digits: &String| digits.len() >= 2 * MIN_FRAME_LEN || self.names[self.frame] != "data";
        let digits = hex::digits(frame).filter(is_frame)?;
        let times = self
            .names
            .iter()
            .zip(&cells)
            .filter(|(name, _)| name.contains("time") || name.contains("date"));
        Some(Some(
            row(&digits, times.map(|(_, cell)| cell.as_str())).map(|mut row| {
                row.record.offset_s = named("offset_s").and_then(|cell| offset(cell));
                row.record
                    .set_mode_name(named("mode").map_or("", String::as_str));
                let is_marked = |mark| named("warnings").is_some_and(|cell| cell.contains(mark));
                row.record.simulated = is_marked(SIMULATED);
                if let Content::Frame(frame) = &mut row.record.content {
                    frame.doubtful = is_marked(DOUBTFUL);
                    frame.repaired_bits = named("repaired_bits")
                        .and_then(|cell| cell.parse().ok())
                        .unwrap_or(0);
                }
                row
            }),
        ))
    }
}

fn offset(cell: &str) -> Option<f64> {
    cell.replace(',', ".")
        .parse()
        .ok()
        .filter(|offset_s: &f64| offset_s.is_finite())
}

/// A row with no title: the frame is its longest cell of hex, wherever that stands.
fn read_untitled(line: &str) -> Option<Result<Row, String>> {
    let in_cells = SEPARATORS
        .into_iter()
        .map(|separator| cells(line, separator));
    in_cells
        .chain(split_after_time(line))
        .filter(|cells| cells.len() > 1)
        .find_map(|cells| {
            let candidates = cells.iter().filter_map(|cell| hex::digits(cell));
            let digits = candidates.max_by_key(String::len)?;
            // SatNOGS also keeps frames too short for AX.25. Those are known by their place.
            let is_dated = || {
                time::read(&cells[0]).is_some() && hex::digits(&cells[1]).as_ref() == Some(&digits)
            };
            let is_frame = digits.len() >= 2 * MIN_FRAME_LEN || is_dated();
            is_frame.then(|| row(&digits, cells.iter().map(String::as_str)))
        })
}

/// `2023-05-03 07:38:56 82A0…`, where only a space follows the time.
fn split_after_time(line: &str) -> Option<Vec<String>> {
    const MOST_WORDS_IN_A_TIME: usize = 3;
    let line = line.trim();
    let ends: Vec<_> = line.match_indices(' ').take(MOST_WORDS_IN_A_TIME).collect();
    let mut splits = ends
        .iter()
        .rev()
        .map(|(end, _)| (line[..*end].trim_end_matches(':'), &line[*end..]));
    let (time, rest) = splits.find(|(start, _)| time::read(start).is_some())?;
    Some(vec![time.into(), rest.into()])
}

fn row<'a>(digits: &str, others: impl Iterator<Item = &'a str> + Clone) -> Result<Row, String> {
    let looks_like_date = |cell: &&str| {
        cell.starts_with(|first: char| first.is_ascii_digit())
            && cell.contains(['/', '-', '.'])
            && hex::digits(cell).as_deref() != Some(digits)
    };
    let mut record = frame_record(hex::bytes(digits)?)?;
    record.time = others.clone().find_map(time::read_with_zone_name);
    let unread_time = others
        .filter(|_| record.time.is_none())
        .find(looks_like_date)
        .map(str::to_owned);
    Ok(Row {
        record,
        unread_time,
    })
}
