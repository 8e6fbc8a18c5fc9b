//! Our export for InfluxDB, whose points for packets hold their bytes.

use super::{Dialect, Log, Next, hex};
use crate::Timestamp;
use crate::export::INFLUX_PREFIX;
use crate::logs::frame_record;
use crate::telemetry::Library;

pub(super) struct Influx;

impl Dialect for Influx {
    fn begin(&mut self, line: &str, log: &mut Log, _: &Library) -> Option<Next> {
        let point = line
            .trim()
            .strip_prefix(INFLUX_PREFIX)
            .filter(|point| point.contains('='))?;
        if let Some((tags, fields)) = point
            .strip_prefix("packet")
            .and_then(|rest| rest.split_once(" hex=\""))
        {
            let (digits, rest) = fields.split_once('"')?;
            let nanoseconds = rest
                .rsplit_once(' ')
                .and_then(|(_, time)| time.parse::<i64>().ok());
            let time = nanoseconds.and_then(|time| Timestamp::from_nanosecond(time.into()).ok());
            let mut record = hex::bytes(digits).and_then(frame_record);
            if let Ok(record) = &mut record {
                let tag = |key| tags.split(',').find_map(|tag: &str| tag.strip_prefix(key));
                record.set_mode_name(tag("mode=").unwrap_or_default());
                record.simulated = tag("simulated=").is_some();
                if let crate::Content::Frame(frame) = &mut record.content {
                    frame.doubtful = tag("doubtful=").is_some();
                    frame.repaired_bits = rest.contains("repaired=true").into();
                }
            }
            log.report_at(time, record);
        }
        Some(Next::Nothing)
    }
}
