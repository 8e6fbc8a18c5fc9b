//! The monitor of UZ7HO's SoundModem, and of AGWPE and its clients.
//!
//! ```text
//! 1:Fm N0CALL To CQ Via RELAY* <UI R Pid=F0 Len=5> [07:38:56R] [+++]
//! hello
//! ```

use super::descriptor::Descriptor;
use super::{Dialect, Log, Next, hex, monitor};
use crate::ax25::tnc2;
use crate::limits::MAX_FRAME_BYTES;
use crate::telemetry::Library;

#[derive(Default)]
pub(super) struct Agw {
    header: Option<Header>,
    lines: Vec<String>,
}

struct Header {
    addresses: String,
    /// `None` if it cannot be read.
    descriptor: Option<Descriptor>,
    is_sent: bool,
}

impl Header {
    fn read(line: &str) -> Option<Self> {
        let line = monitor::with_plain_spaces(line);
        let (port, rest) = line.split_once("Fm ")?;
        let is_port = |byte: u8| byte.is_ascii_digit() || b": ".contains(&byte);
        let (addresses, rest) = rest
            .split_once(" <")
            .filter(|_| port.bytes().all(is_port))?;
        let (descriptor, clock) = rest.split_once('>')?;
        Some(Self {
            addresses: monitor::addresses_in_words(addresses)?,
            descriptor: Descriptor::read(descriptor),
            is_sent: clock
                .split(']')
                .next()
                .is_some_and(|clock| clock.ends_with('T')),
        })
    }

    fn length(&self) -> usize {
        let stated = self
            .descriptor
            .map_or(Some(1), |descriptor| descriptor.length);
        stated.unwrap_or(0).min(MAX_FRAME_BYTES + 1)
    }
}

impl Agw {
    /// The payload so far. One that is not text may be shown in hex.
    fn payload(&self, length: usize) -> Vec<u8> {
        let spaced = self.lines.join(" ");
        let in_hex = hex::digits(&spaced)
            .filter(|digits| spaced.trim().len() > digits.len() && spaced.trim().len() != length)
            .and_then(|digits| hex::bytes(&digits).ok());
        in_hex.unwrap_or_else(|| tnc2::unescape(&self.lines.join("\r")))
    }
}

impl Dialect for Agw {
    fn begin(&mut self, line: &str, _: &mut Log, _: &Library) -> Option<Next> {
        let header = self.header.insert(Header::read(line)?);
        self.lines.clear();
        Some(if header.length() > 0 {
            Next::More
        } else {
            Next::Nothing
        })
    }

    fn resume(&mut self, line: &str, _: &mut Log) -> Option<Next> {
        let length = self.header.as_ref()?.length();
        if Header::read(line).is_some() || (line.is_empty() && !self.lines.is_empty()) {
            return None;
        }
        self.lines.extend((!line.is_empty()).then(|| line.into()));
        Some(match length.saturating_sub(self.payload(length).len()) {
            0 => Next::Nothing,
            _ if self.lines.is_empty() => Next::More,
            _ => Next::Perhaps,
        })
    }

    fn end(&mut self, log: &mut Log, _: &Library) {
        let Some(header) = self.header.take() else {
            return;
        };
        if header.is_sent {
            return log.not_heard();
        }
        let Some(descriptor) = header.descriptor else {
            return log.warn("the frame's type, between < and >, cannot be read");
        };
        let mut payload = self.payload(header.length());
        payload.truncate(header.length().max(payload.trim_ascii_end().len()));
        if payload.len() != header.length() {
            log.warn_once(
                "the payload shown is not as long as Len says; this monitor leaves out \
                 line ends and unprintable bytes, which a KISS file would keep",
            );
        }
        let payload = tnc2::escape(&payload);
        log.report(monitor::frame(
            &header.addresses,
            Some(descriptor),
            &payload,
        ));
    }
}
