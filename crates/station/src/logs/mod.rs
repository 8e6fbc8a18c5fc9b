//! Frame logs: text in several dialects, KISS, pcap, single packets and backups.

mod kiss;
mod packet;
mod pcap;
mod text;

pub(crate) use kiss::is_kiss;
pub(crate) use pcap::{LINK_AX25, MICROSECOND_MAGIC, is_pcap};
pub(crate) use text::{EXACT_COMMENT, json_problem, reads_back, record_of, would_join};

use crate::backup::{BackupReader, Item};
use crate::modem::Link;
use crate::sniff::Kind;
use crate::telemetry::Library;
use crate::{Error, Event, Record, Source};

/// Warnings kept while it is not yet known whether the input is a log at all.
const MAX_HELD_WARNINGS: usize = 1000;

/// What was read from pasted text.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Imported {
    /// The frames and payloads, in order.
    pub records: Vec<Record>,
    /// The lines that could not be read, by number.
    pub warnings: Vec<String>,
}

/// Reads TNC2 lines, hex frames, SatNOGS rows, JSON, or payloads that `library` knows.
/// Text that has none of them is an error.
pub fn read_text(text: &str, library: &Library) -> Result<Imported, Error> {
    LogReader::open(Source::bytes(text), Kind::Text, None)?.read_all(library)
}

/// One kind of log.
trait Reader: Send + Sync {
    /// Reads a line or a packet. `None` at the end.
    fn next(&mut self, library: &Library) -> Result<Option<Vec<Event>>, Error>;

    /// The error for an input that gave no record, unless that is in order.
    fn refusal(&self, first_warning: Option<&str>) -> Option<Error>;
}

pub(crate) struct LogReader {
    reader: Box<dyn Reader>,
    /// Warnings wait for the first record: what is not a log gets one message, not one a line.
    held: Option<Vec<String>>,
    dropped_warnings: u64,
    stopped: bool,
    link: Option<Link>,
}

impl LogReader {
    /// `link` is the one that the user says carried the packets. It matters if it is not AX.25.
    pub fn open(source: Source, kind: Kind, link: Option<Link>) -> Result<Self, Error> {
        let link = link.filter(|link| !link.framing().carries_ax25());
        let reader: Box<dyn Reader> = match kind {
            Kind::Text => Box::new(text::TextLog::new(source, link)),
            Kind::Kiss => Box::new(kiss::KissLog::new(source)),
            Kind::Packet => Box::new(packet::PacketFile(Some(source))),
            Kind::Pcap => Box::new(pcap::PcapLog::open(source)?),
            Kind::Backup => Box::new(BackupReader::open(source)?),
            Kind::Wav | Kind::Aiff | Kind::Compressed(_) | Kind::Unknown => {
                return Err(Error::NotRecognised(
                    "the file is not text or a frame log".into(),
                ));
            }
        };
        Ok(Self {
            reader,
            held: Some(Vec::new()),
            dropped_warnings: 0,
            stopped: false,
            link,
        })
    }

    pub fn stop(&mut self) {
        self.stopped = true;
    }

    pub fn step(&mut self, library: &Library) -> Result<Option<Vec<Event>>, Error> {
        if self.stopped {
            return Ok(None);
        }
        let mut next = self.reader.next(library)?;
        for event in next.iter_mut().flatten() {
            if let (Event::Record(record), Some(link)) = (event, self.link)
                && record.mode.is_none()
                && record.frame_bytes().is_some()
            {
                record.set_link(link);
            }
        }
        let Some(held) = &mut self.held else {
            return Ok(next);
        };
        let events = match next {
            Some(events) if events.iter().any(|event| matches!(event, Event::Record(_))) => events,
            Some(events) => {
                for event in events {
                    match event {
                        Event::Warning(warning) if held.len() < MAX_HELD_WARNINGS => {
                            held.push(warning)
                        }
                        _ => self.dropped_warnings += 1,
                    }
                }
                return Ok(Some(Vec::new()));
            }
            None => match self.reader.refusal(held.first().map(String::as_str)) {
                Some(refusal) => return Err(refusal),
                None => Vec::new(),
            },
        };
        if self.dropped_warnings > 0 {
            held.push(format!(
                "{} more lines could not be read",
                self.dropped_warnings
            ));
        }
        let held = self.held.take().into_iter().flatten();
        Ok(Some(held.map(Event::Warning).chain(events).collect()))
    }

    pub fn read_all(mut self, library: &Library) -> Result<Imported, Error> {
        let mut imported = Imported::default();
        while let Some(events) = self.step(library)? {
            for event in events {
                match event {
                    Event::Record(record) => imported.records.push(record),
                    Event::Warning(warning) => imported.warnings.push(warning),
                    _ => {}
                }
            }
        }
        Ok(imported)
    }
}

impl Reader for BackupReader {
    fn next(&mut self, _: &Library) -> Result<Option<Vec<Event>>, Error> {
        Ok(BackupReader::next(self)?.map(|item| match item {
            Ok(Item::Record(record)) => {
                let mut record = record.into_owned();
                record.simulated |= self.in_simulated_pass;
                vec![Event::Record(record)]
            }
            Ok(_) => Vec::new(),
            Err(warning) => vec![Event::Warning(warning)],
        }))
    }

    fn refusal(&self, _: Option<&str>) -> Option<Error> {
        None
    }
}

/// A record of a frame that is within the limits.
fn frame_record(bytes: Vec<u8>) -> Result<Record, String> {
    crate::limits::check_frame(bytes.len())?;
    Ok(Record::frame(bytes))
}

/// Whether `bytes` begin with addresses written as the standard has them.
pub(crate) fn has_header(bytes: &[u8]) -> bool {
    let view = crate::ax25::FrameView::new(bytes);
    let is_shifted = |byte: &u8| byte & 1 == 0 && (b' '..=b'z').contains(&(byte >> 1));
    view.source().is_some() && bytes[..6].iter().chain(&bytes[7..13]).all(is_shifted)
}
