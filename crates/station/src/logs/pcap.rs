//! Packet captures, in the classic form and as pcapng, which Wireshark saves by default.

use std::io::BufRead;

use super::Reader;
use crate::ax25::fcs;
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
/// In a classic header's link word. The top four bits then give the FCS's length in 16-bit words.
const FCS_PRESENT: u32 = 1 << 26;
/// pcapng's options: `if_tsresol`, `if_fcslen`, `if_tsoffset` and `epb_flags`.
const RESOLUTION_OPTION: u64 = 9;
const FCS_OPTION: u64 = 13;
const OFFSET_OPTION: u64 = 14;
const FLAGS_OPTION: u64 = 2;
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
    /// Added to each time stamp.
    offset_s: i64,
    /// The bytes of FCS that end each frame.
    fcs_bytes: usize,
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
            let link_word = log.word(&header, 20);
            let link = link_word & 0xffff;
            let has_fcs = link_word & FCS_PRESENT != 0;
            check_link(link).map_err(Error::NotRecognised)?;
            log.interfaces.push(Interface {
                link,
                ticks_per_second: if is_fine { 1_000_000_000 } else { 1_000_000 },
                offset_s: 0,
                fcs_bytes: if has_fcs {
                    2 * (link_word >> 28) as usize
                } else {
                    0
                },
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

    fn read_packet(&mut self) -> Result<Vec<Event>, Lost> {
        let header = self.take(16)?;
        let data = self.take(self.word(&header, 8) as usize)?;
        let seconds = u64::from(self.word(&header, 0));
        let ticks =
            seconds * self.interfaces[0].ticks_per_second + u64::from(self.word(&header, 4));
        Ok(self.packet(
            self.interface(0),
            Some(ticks),
            &data,
            self.word(&header, 12),
        ))
    }

    fn read_block(&mut self) -> Result<Vec<Event>, Lost> {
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
                let options = block.get(16..).unwrap_or_default();
                self.interfaces.push(self.interface_with(link, options));
                Vec::from_iter(check_link(link).err().map(Event::Warning))
            }
            PACKET_BLOCK => {
                let ticks =
                    u64::from(self.word(&block, 12)) << 32 | u64::from(self.word(&block, 16));
                let data = data(28, self.word(&block, 20))?;
                let options = block.get(28 + data.len().next_multiple_of(4)..);
                let flags = self.option(options.unwrap_or_default(), FLAGS_OPTION);
                let mut interface = self.interface(self.word(&block, 8));
                if let (Some(interface), fcs_bytes @ 1..) =
                    (&mut interface, flags.unwrap_or(0) >> 5 & 0xf)
                {
                    interface.fcs_bytes = fcs_bytes as usize;
                }
                self.packet(interface, Some(ticks), data, self.word(&block, 24))
            }
            SIMPLE_PACKET_BLOCK => {
                self.packet(self.interface(0), None, data(12, self.word(&block, 8))?, 0)
            }
            _ => Vec::new(),
        })
    }

    fn interface(&self, index: u32) -> Option<Interface> {
        self.interfaces.get(index as usize).copied()
    }

    fn interface_with(&self, link: u32, options: &[u8]) -> Interface {
        let resolution = self.option(options, RESOLUTION_OPTION).unwrap_or(6);
        let base: u64 = if resolution & 0x80 == 0 { 10 } else { 2 };
        let fcs_length = self.option(options, FCS_OPTION).unwrap_or(0) as usize;
        Interface {
            link,
            ticks_per_second: base.saturating_pow(resolution as u32 & 0x7f),
            offset_s: self.option(options, OFFSET_OPTION).unwrap_or(0) as i64,
            // The length is in bits, but some writers give bytes. No FCS is under 8 bits.
            fcs_bytes: if fcs_length < 8 {
                fcs_length
            } else {
                fcs_length / 8
            },
        }
    }

    /// The number that is the value of an option.
    fn option(&self, mut options: &[u8], wanted: u64) -> Option<u64> {
        while let [a, b, c, d, rest @ ..] = options {
            let length = number(&[*c, *d], self.big_endian) as usize;
            match number(&[*a, *b], self.big_endian) {
                0 => break,
                code if code == wanted => {
                    return Some(number(rest.get(..length)?, self.big_endian));
                }
                _ => options = rest.get(length.next_multiple_of(4)..)?,
            }
        }
        None
    }

    fn packet(
        &mut self,
        interface: Option<Interface>,
        ticks: Option<u64>,
        data: &[u8],
        sent_bytes: u32,
    ) -> Vec<Event> {
        self.packets += 1;
        let warning = |problem: &str| Event::Warning(format!("packet {}: {problem}", self.packets));
        let Some(interface) = interface else {
            return Vec::new();
        };
        let captured = match (interface.link, data) {
            (LINK_AX25, frame) => frame,
            (LINK_AX25_KISS, [command, frame @ ..]) if command & 0x0f == 0 => frame,
            _ => return Vec::new(),
        };
        if sent_bytes as usize > data.len() {
            let kept = data.len();
            return vec![warning(&format!(
                "only {kept} of its {sent_bytes} bytes were captured"
            ))];
        }
        let frame = &captured[..captured.len().saturating_sub(interface.fcs_bytes)];
        let mut record = match super::frame_record(frame.to_vec()) {
            Ok(record) => record,
            Err(problem) => return vec![warning(&problem)],
        };
        if let Some(ticks) = ticks {
            set_time(&mut record, ticks, interface);
        }
        let is_damaged = interface.fcs_bytes == fcs::LEN && fcs::strip(captured).is_none();
        let damage = is_damaged.then(|| warning("its FCS is wrong, so it may be damaged"));
        damage.into_iter().chain([Event::Record(record)]).collect()
    }
}

fn set_time(record: &mut Record, ticks: u64, interface: Interface) {
    let microseconds = i128::from(ticks) * 1_000_000 / i128::from(interface.ticks_per_second)
        + i128::from(interface.offset_s) * 1_000_000;
    let seconds = microseconds as f64 / 1e6;
    if seconds >= FIRST_DATE_S {
        record.time = i64::try_from(microseconds)
            .ok()
            .and_then(|us| Timestamp::from_microsecond(us).ok());
    } else if microseconds > 0 {
        record.offset_s = Some(seconds);
    }
}

fn check_link(link: u32) -> Result<(), String> {
    match link {
        LINK_AX25 | LINK_AX25_KISS => Ok(()),
        _ => Err(format!(
            "the capture has link type {link}, not AX.25 ({LINK_AX25} or {LINK_AX25_KISS})"
        )),
    }
}

impl Reader for PcapLog {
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
        Ok(Some(outcome.unwrap_or_else(|reason| {
            vec![Event::Warning(format!(
                "packet {}: {reason}; reading stops there",
                self.packets + 1
            ))]
        })))
    }

    fn refusal(&self, first_warning: Option<&str>) -> Option<Error> {
        first_warning.map(|warning| {
            Error::Malformed(format!("the capture holds no whole frame ({warning})"))
        })
    }
}
