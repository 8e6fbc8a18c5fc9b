//! What has been sent. A SiDS server stores every copy that it is given, so the sender must remember.

use std::collections::BTreeSet;
use std::fmt;

use super::{Report, Server};
use crate::Error;
use crate::text::excerpt;

const TITLE: &str = "beaconscope-sent";
const VERSION: u32 = 1;
/// The same bytes this close in time are one packet, heard live and again in a recording whose name
/// gives only whole seconds.
const SAME_TIME_MS: i64 = 2000;

/// The packets that each server has been sent.
///
/// As text it is a line with the format's version, and then a line for each packet: a hash of host
/// and bytes, and the Unix time in milliseconds. Texts can be joined end to end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sent(BTreeSet<(u64, i64)>);

impl Sent {
    /// Reads its text. Text with no lines is a memory of nothing.
    pub fn parse(text: &str) -> Result<Self, Error> {
        let mut sent = Self::default();
        let mut is_titled = false;
        for line in text
            .trim_start_matches('\u{feff}')
            .split(['\r', '\n'])
            .map(str::trim)
        {
            let entry = |(hash, time): (&str, &str)| {
                Some((u64::from_str_radix(hash, 16).ok()?, time.parse().ok()?))
            };
            let problem = match line.split_once(' ') {
                _ if line.is_empty() => continue,
                Some((TITLE, version)) if version == VERSION.to_string() => {
                    is_titled = true;
                    continue;
                }
                Some((TITLE, _)) => "was written by a later Beaconscope; update this one".into(),
                words => match words.and_then(entry).filter(|_| is_titled) {
                    Some(entry) => {
                        sent.0.insert(entry);
                        continue;
                    }
                    None => format!("is damaged at the line {}", excerpt(line)),
                },
            };
            return Err(Error::Malformed(format!(
                "the list of packets sent {problem}"
            )));
        }
        Ok(sent)
    }

    /// Whether `server` has been sent this packet.
    pub fn contains(&self, server: &Server, report: &Report) -> bool {
        let (hash, time_ms) = key(server, report);
        let near = (hash, time_ms - SAME_TIME_MS)..=(hash, time_ms + SAME_TIME_MS);
        self.0.range(near).next().is_some()
    }

    /// Remembers that it has.
    pub fn insert(&mut self, server: &Server, report: &Report) {
        self.0.insert(key(server, report));
    }

    /// Remembers all that `other` does.
    pub fn merge(&mut self, other: Self) {
        self.0.extend(other.0);
    }
}

/// The hash is 64-bit FNV-1a. It is stored, so it must never change.
fn key(server: &Server, report: &Report) -> (u64, i64) {
    let bytes = server
        .host
        .bytes()
        .chain([0])
        .chain(report.packet.iter().copied());
    let hash = bytes.fold(0xcbf2_9ce4_8422_2325, |hash, byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
    });
    (hash, report.time.as_millisecond())
}

impl fmt::Display for Sent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{TITLE} {VERSION}")?;
        (self.0.iter()).try_for_each(|(hash, time_ms)| writeln!(f, "{hash:016x} {time_ms}"))
    }
}
