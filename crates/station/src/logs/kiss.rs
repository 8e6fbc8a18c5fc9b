//! KISS files and streams, with the time stamps that gr-satellites writes.

use super::Reader;
use crate::ax25::kiss::{Decoder, FEND, Packet};
use crate::telemetry::Library;
use crate::{Error, Event, Record, Source, Timestamp};

pub(crate) fn is_kiss(head: &[u8]) -> bool {
    let starts_packet = head.first() == Some(&FEND)
        && head
            .iter()
            .find(|byte| **byte != FEND)
            .is_none_or(|command| matches!(command & 0x0f, 0..=6 | 9));
    // A capture may begin in the middle of a packet. The command's high half is the port.
    starts_packet
        || (0..head.len()).any(|at| {
            matches!(&head[at..], [FEND, command, frame @ ..]
                if command & 0x0f == 0 && super::has_header(frame))
        })
}

pub(super) struct KissLog {
    source: Source,
    /// `None` up to the first separator, and again at the end.
    decoder: Option<Decoder>,
    packets: u64,
    time: Option<Timestamp>,
}

impl KissLog {
    pub fn new(source: Source) -> Self {
        Self {
            source,
            decoder: None,
            packets: 0,
            time: None,
        }
    }

    fn next_packet(&mut self) -> Result<Option<Result<Packet, String>>, Error> {
        while let Some([byte]) = self.source.array()? {
            match &mut self.decoder {
                Some(decoder) => {
                    if let Some(packet) = decoder.push(byte) {
                        return Ok(Some(packet.map_err(|error| error.to_string())));
                    }
                }
                None if byte == FEND => {
                    self.decoder = Some(Decoder::new());
                    if self.source.position() > 1 {
                        return Ok(Some(Err("its start is missing".into())));
                    }
                }
                None => {}
            }
        }
        let is_cut = self
            .decoder
            .take()
            .is_some_and(|decoder| decoder.is_inside_packet());
        Ok(is_cut.then(|| Err("the file is cut short within it".into())))
    }

    fn next_events(&mut self) -> Result<Option<Vec<Event>>, Error> {
        let Some(packet) = self.next_packet()? else {
            return Ok(None);
        };
        self.packets += 1;
        let time = self.time.take();
        let record = match packet {
            Ok(Packet::Frame(frame)) => super::frame_record(frame),
            Ok(Packet::Timestamp(unix_ms)) => {
                self.time = i64::try_from(unix_ms)
                    .ok()
                    .and_then(|ms| Timestamp::from_millisecond(ms).ok());
                return Ok(Some(Vec::new()));
            }
            Ok(_) => return Ok(Some(Vec::new())),
            Err(problem) => Err(problem),
        };
        Ok(Some(vec![match record {
            Ok(record) => Event::Record(Record { time, ..record }),
            Err(problem) => Event::Warning(format!("packet {}: {problem}", self.packets)),
        }]))
    }
}

impl Reader for KissLog {
    fn next(&mut self, _: &Library) -> Result<Option<Vec<Event>>, Error> {
        self.next_events()
    }

    fn refusal(&self, first_warning: Option<&str>) -> Option<Error> {
        first_warning.map(|warning| {
            Error::Malformed(format!("the KISS file holds no whole frame ({warning})"))
        })
    }
}

/// The frames in `bytes`, if these are whole KISS packets and nothing else.
pub(super) fn whole_packets(bytes: &[u8]) -> Option<Vec<Record>> {
    if bytes.last() != Some(&FEND) || bytes.first() != Some(&FEND) {
        return None;
    }
    let mut log = KissLog::new(Source::bytes(bytes));
    let mut records = Vec::new();
    while let Some(events) = log.next_events().ok()? {
        for event in events {
            match event {
                Event::Record(record) => records.push(record),
                _ => return None,
            }
        }
    }
    Some(records)
}
