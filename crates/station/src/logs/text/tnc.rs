//! The monitors of hardware TNCs and of radios, which name the frame's type. Yaesu's radios, and
//! TNCs with HEADERLN on, put the payload on the next line.
//!
//! ```text
//! N0CALL>CQ,WIDE1-1 <UI>:hello
//! N0CALL>CQ: <<UI>>:hello
//! N0CALL>CQ [05/03/23 07:38:56] <UI R>:
//! hello
//! ```

use super::descriptor::Descriptor;
use super::{Dialect, Log, Next, monitor};
use crate::telemetry::Library;
use crate::{Record, Timestamp};

pub(super) struct Header {
    addresses: String,
    clock: Option<String>,
    descriptor: Option<Descriptor>,
}

impl Header {
    pub fn frame(&self, payload: &str) -> Result<Record, String> {
        monitor::frame(&self.addresses, self.descriptor, payload)
    }
}

#[derive(Default)]
pub(super) struct Tnc {
    header: Option<Header>,
    time: Option<Timestamp>,
    payload: String,
}

impl Dialect for Tnc {
    fn begin(&mut self, line: &str, log: &mut Log, _: &Library) -> Option<Next> {
        let (header, payload) = split(line)?;
        self.time = header
            .clock
            .as_ref()
            .and_then(|clock| log.local_time(clock));
        let has_payload = header.descriptor.is_none_or(|kind| kind.control.has_pid());
        let follows = has_payload && payload.trim().is_empty();
        self.payload = if follows {
            String::new()
        } else {
            payload.into()
        };
        self.header = Some(header);
        Some(if follows { Next::More } else { Next::Nothing })
    }

    fn resume(&mut self, line: &str, _: &mut Log) -> Option<Next> {
        if line.is_empty() {
            return Some(Next::More);
        }
        if split(line).is_some()
            || monitor::read(line).is_some_and(|frame| frame.is_ok() && !line.starts_with('>'))
        {
            return None;
        }
        self.payload = line.into();
        Some(Next::Nothing)
    }

    fn end(&mut self, log: &mut Log, _: &Library) {
        if let Some(header) = self.header.take() {
            log.report_at(self.time, header.frame(&self.payload));
        }
    }
}

/// The header of a line that has a time or a frame's type after its addresses, and the payload.
pub(super) fn split(line: &str) -> Option<(Header, &str)> {
    let line = line.trim_start().trim_start_matches("cmd:");
    let (addresses, mut rest) = line.split_at(line.find([' ', ':'])?);
    if !addresses.starts_with(char::is_alphanumeric)
        || !monitor::has_addresses(&format!("{addresses}:"))
    {
        return None;
    }
    let mut clock = None;
    if let Some((inside, after)) = rest
        .strip_prefix(" [")
        .and_then(|rest| rest.split_once(']'))
    {
        (clock, rest) = (Some(inside.to_owned()), after);
    }
    let typed = (rest.strip_prefix(':').unwrap_or(rest).strip_prefix(" <"))
        .and_then(|rest| rest.trim_start_matches('<').split_once('>'))
        .and_then(|(words, after)| Some((Descriptor::read(words)?, after.trim_start_matches('>'))))
        .filter(|(_, after)| after.starts_with(':') || after.trim().is_empty());
    let (descriptor, after) = match typed {
        Some((descriptor, after)) => (Some(descriptor), after),
        None if clock.is_some() && rest.starts_with(':') => (None, rest),
        None => return None,
    };
    let header = Header {
        addresses: addresses.into(),
        clock,
        descriptor,
    };
    Some((header, after.strip_prefix(':').unwrap_or("")))
}
