//! Packet captures, in the classic form and as pcapng, which Wireshark saves by default.

use std::io::BufRead;

use super::Dialect;
use crate::serial::number;
use crate::telemetry::Library;
use crate::{Error, Event, Record, Source, Timestamp};

pub(crate) const MICROSECOND_MAGIC: u32 = 0xa1b2_c3d4;
const NANOSECOND_MAGIC: u32 = 0xa1b2_3c4d;
const SECTION_BLOCK: u32 = 0x0a0d_0d0a;
const INTERFACE_BLOCK: u32 = 1;
const SIMPLE_PACKET_BLOCK: u32 = 3;
const PACKET_BLOCK: u32 = 6;
pub(crate) const LINK_AX25: u32 = 3;
const LINK_AX25_KISS: u32 = 202;
/// No packet or block that we need is longer. A claim beyond it means that our place is lost.
const MAX_BLOCK_BYTES: usize = 100_000;
const MAX_INTERFACES: usize = 256;
/// pcap has no way to say "no date". Times within a year of 1970 are offsets into a recording.
const FIRST_DATE_S: f64 = 365.0 * 86_400.0;

pub(crate) fn is_pcap(head: &[u8]) -> bool {
    let is_magic = |big_endian| {
        head.get(..4).is_some_and(|magic| {
            matches!(
                number(magic, big_endian) as u32,
                MICROSECOND_MAGIC | NANOSECOND_MAGIC
            )
        })
    };
    let is_section = head.starts_with(&SECTION_BLOCK.to_le_bytes())
        && matches!(
            head.get(8..12),
            Some(b"\x1a\x2b\x3c\x4d" | b"\x4d\x3c\x2b\x1a")
        );
    is_magic(false) || is_magic(true) || is_section
}

#[derive(Clone, Copy)]
struct Interface {
    link: u32,
    ticks_per_second: u64,
}

pub(super) struct PcapLog {
    source: Source,
    big_endian: bool,
    in_blocks: bool,
    interfaces: Vec<Interface>,
    packets: u64,
    ended: bool,
}

/// Why the rest of a capture cannot be read.
type Lost = String;

impl PcapLog {
    pub fn open(mut source: Source) -> Result<Self, Error> {
        let in_blocks = source.peek(4)?.starts_with(&SECTION_BLOCK.to_le_bytes());
        let mut log = Self {
            source,
            big_endian: false,
            in_blocks,
            interfaces: Vec::new(),
            packets: 0,
            ended: false,
        };
        if !in_blocks {
            let header = log
                .take(24)
                .map_err(|_| Error::malformed("the pcap header is cut short"))?;
            log.big_endian = header[0] == 0xa1;
            let is_fine = log.word(&header, 0) == NANOSECOND_MAGIC;
            let link = log.word(&header, 20) & 0xffff;
            check_link(link).map_err(Error::NotRecognised)?;
            log.interfaces.push(Interface {
                link,
                ticks_per_second: if is_fine { 1_000_000_000 } else { 1_000_000 },
            });
        }
        Ok(log)
    }

    fn word(&self, bytes: &[u8], at: usize) -> u32 {
        bytes
            .get(at..at + 4)
            .map_or(0, |word| number(word, self.big_endian) as u32)
    }

    fn take(&mut self, count: usize) -> Result<Vec<u8>, Lost> {
        if count > MAX_BLOCK_BYTES {
            return Err(format!("its header claims an absurd size, {count} bytes"));
        }
        let arrived = self.source.peek(count).map_err(|error| error.to_string())?;
        let bytes = arrived
            .get(..count)
            .ok_or("the file is cut short within it")?
            .to_vec();
        self.source.consume(count);
        Ok(bytes)
    }

    fn read_packet(&mut self) -> Result<Option<Event>, Lost> {
        let header = self.take(16)?;
        let data = self.take(self.word(&header, 8) as usize)?;
        let seconds = u64::from(self.word(&header, 0));
        let ticks =
            seconds * self.interfaces[0].ticks_per_second + u64::from(self.word(&header, 4));
        Ok(self.packet(0, Some(ticks), &data, self.word(&header, 12)))
    }

    fn read_block(&mut self) -> Result<Option<Event>, Lost> {
        let mut block = self.take(12)?;
        let kind = self.word(&block, 0);
        if kind == SECTION_BLOCK {
            self.big_endian = block[8] == 0x1a;
            self.interfaces.clear();
        }
        let rest = (self.word(&block, 4) as usize)
            .checked_sub(12)
            .ok_or("its block is damaged")?;
        block.extend(self.take(rest)?);
        let data = |start: usize, length: u32| {
            block
                .get(start..)
                .and_then(|data| data.get(..length as usize))
                .ok_or("its block is damaged")
        };
        Ok(match kind {
            INTERFACE_BLOCK if self.interfaces.len() < MAX_INTERFACES => {
                let link = number(&block[8..10], self.big_endian) as u32;
                let ticks_per_second = self.resolution(block.get(16..).unwrap_or_default());
                self.interfaces.push(Interface {
                    link,
                    ticks_per_second,
                });
                check_link(link).err().map(Event::Warning)
            }
            PACKET_BLOCK => {
                let ticks =
                    u64::from(self.word(&block, 12)) << 32 | u64::from(self.word(&block, 16));
                let data = data(28, self.word(&block, 20))?;
                self.packet(
                    self.word(&block, 8),
                    Some(ticks),
                    data,
                    self.word(&block, 24),
                )
            }
            SIMPLE_PACKET_BLOCK => self.packet(0, None, data(12, self.word(&block, 8))?, 0),
            _ => None,
        })
    }

    /// Ticks in a second, from an interface's options.
    fn resolution(&self, mut options: &[u8]) -> u64 {
        const RESOLUTION_OPTION: u64 = 9;
        while let [a, b, c, d, rest @ ..] = options {
            if let (RESOLUTION_OPTION, Some(power)) =
                (number(&[*a, *b], self.big_endian), rest.first())
            {
                let base: u64 = if power & 0x80 == 0 { 10 } else { 2 };
                return base.saturating_pow(u32::from(power & 0x7f));
            }
            let length = number(&[*c, *d], self.big_endian) as usize;
            options = rest.get(length.next_multiple_of(4)..).unwrap_or_default();
        }
        1_000_000
    }

    fn packet(
        &mut self,
        interface: u32,
        ticks: Option<u64>,
        data: &[u8],
        sent_bytes: u32,
    ) -> Option<Event> {
        self.packets += 1;
        let Interface {
            link,
            ticks_per_second,
        } = *self.interfaces.get(interface as usize)?;
        let frame = match (link, data) {
            (LINK_AX25, frame) => frame,
            (LINK_AX25_KISS, [command, frame @ ..]) if command & 0x0f == 0 => frame,
            _ => return None,
        };
        let record = if sent_bytes as usize > data.len() {
            Err(format!(
                "only {} of its {sent_bytes} bytes were captured",
                data.len()
            ))
        } else {
            super::frame_record(frame.to_vec())
        };
        Some(match record {
            Ok(record) => Event::Record(with_time(record, ticks.unwrap_or(0), ticks_per_second)),
            Err(problem) => Event::Warning(format!("packet {}: {problem}", self.packets)),
        })
    }
}

fn with_time(mut record: Record, ticks: u64, ticks_per_second: u64) -> Record {
    let seconds = ticks as f64 / ticks_per_second as f64;
    if seconds >= FIRST_DATE_S {
        let microseconds = u128::from(ticks) * 1_000_000 / u128::from(ticks_per_second);
        record.time = i64::try_from(microseconds)
            .ok()
            .and_then(|us| Timestamp::from_microsecond(us).ok());
    } else if ticks > 0 {
        record.offset_s = Some(seconds);
    }
    record
}

fn check_link(link: u32) -> Result<(), String> {
    match link {
        LINK_AX25 | LINK_AX25_KISS => Ok(()),
        _ => Err(format!(
            "the capture has link type {link}, not AX.25 ({LINK_AX25} or {LINK_AX25_KISS})"
        )),
    }
}

impl Dialect for PcapLog {
    fn next(&mut self, _: &Library) -> Result<Option<Vec<Event>>, Error> {
        if self.ended || self.source.peek(1)?.is_empty() {
            return Ok(None);
        }
        let outcome = if self.in_blocks {
            self.read_block()
        } else {
            self.read_packet()
        };
        self.ended = outcome.is_err();
        let event = outcome.unwrap_or_else(|reason| {
            Some(Event::Warning(format!(
                "packet {}: {reason}; reading stops there",
                self.packets + 1
            )))
        });
        Ok(Some(Vec::from_iter(event)))
    }

    fn refusal(&self, first_warning: Option<&str>) -> Option<Error> {
        first_warning.map(|warning| {
            Error::Malformed(format!("the capture holds no whole frame ({warning})"))
        })
    }
}
