//! A file that is the bytes of one packet, as SatNOGS Network saves each.

use std::io::Read;

use super::Reader;
use crate::limits::MAX_FRAME_BYTES;
use crate::telemetry::Library;
use crate::{Error, Event, Source};

/// `None` once it has been read.
pub(super) struct PacketFile(pub Option<Source>);

impl Reader for PacketFile {
    fn next(&mut self, _: &Library) -> Result<Option<Vec<Event>>, Error> {
        let Some(source) = self.0.take() else {
            return Ok(None);
        };
        let mut bytes = Vec::new();
        source
            .take(MAX_FRAME_BYTES as u64 + 1)
            .read_to_end(&mut bytes)?;
        let mut record = super::frame_record(bytes).map_err(Error::OverLimit)?;
        // The file's start is the packet's time.
        record.offset_s = Some(0.0);
        Ok(Some(vec![Event::Record(record)]))
    }

    fn refusal(&self, _: Option<&str>) -> Option<Error> {
        None
    }
}
