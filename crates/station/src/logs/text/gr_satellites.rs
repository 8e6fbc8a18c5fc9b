//! The output of `gr_satellites --hexdump`, as GNU Radio prints it before and since 3.10.
//!
//! ```text
//! ***** VERBOSE PDU DEBUG PRINT ******
//! ((transmitter . 1k2 AFSK downlink))
//! pdu length =         18 bytes
//! pdu vector contents =
//! 0000: 86 a2 40 40 40 40 e0 9c 60 86 82 98 98 61 03 f0
//! 0010: 68 69
//! ************************************
//! ```

use super::dump::Dump;
use super::{Dialect, Log, Next};
use crate::logs::frame_record;
use crate::telemetry::Library;

#[derive(Default)]
pub(super) struct Hexdump {
    length: Option<usize>,
    dump: Dump,
}

impl Dialect for Hexdump {
    fn begin(&mut self, line: &str, _: &mut Log, _: &Library) -> Option<Next> {
        self.length = stated_length(line);
        let is_banner = line.trim_start().starts_with('*') && line.contains("DEBUG PRINT");
        let is_metadata = line.trim_start().starts_with("((transmitter . ");
        (is_banner || is_metadata || self.length.is_some()).then_some(Next::More)
    }

    fn resume(&mut self, line: &str, _: &mut Log) -> Option<Next> {
        let text = line.trim();
        if text.len() > 1 && text.bytes().all(|byte| byte == b'*') {
            return Some(Next::Nothing);
        }
        let is_taken = match self.length {
            None => {
                self.length = stated_length(line);
                self.length.is_some() || text.starts_with('(') || text.is_empty()
            }
            Some(_) => text.is_empty() || text.ends_with("contents =") || self.dump.push(line),
        };
        is_taken.then_some(Next::More)
    }

    fn end(&mut self, log: &mut Log, _: &Library) {
        let Self { length, dump } = std::mem::take(self);
        log.report(dump.finish().and_then(|bytes| match length {
            Some(length) if length != bytes.len() => Err(format!(
                "the dump has {} bytes of a packet of {length}",
                bytes.len()
            )),
            _ => frame_record(bytes),
        }));
    }
}

fn stated_length(line: &str) -> Option<usize> {
    let (name, value) = line.split_once('=')?;
    let is_length = ["pdu_length", "pdu length"].contains(&name.trim());
    value
        .split_whitespace()
        .next()?
        .parse()
        .ok()
        .filter(|_| is_length)
}
