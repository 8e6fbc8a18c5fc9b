//! Classic pcap, little-endian, with times in microseconds.

use std::io::{self, Write};

use crate::Record;
use crate::logs::{LINK_AX25, MICROSECOND_MAGIC};

fn write_words(out: &mut impl Write, words: &[u32]) -> io::Result<()> {
    words
        .iter()
        .try_for_each(|word| out.write_all(&word.to_le_bytes()))
}

pub(super) fn write_header(out: &mut impl Write) -> io::Result<()> {
    const VERSION_2_4: u32 = 2 | 4 << 16;
    const SNAPSHOT_BYTES: u32 = 65_535;
    write_words(
        out,
        &[
            MICROSECOND_MAGIC,
            VERSION_2_4,
            0,
            0,
            SNAPSHOT_BYTES,
            LINK_AX25,
        ],
    )
}

/// A frame with no date is stamped with its offset, which viewers show as a time in 1970.
pub(super) fn write(out: &mut impl Write, record: &Record, frame: &[u8]) -> io::Result<()> {
    let microseconds = match record.time {
        Some(time) => time.as_microsecond().max(0) as u64,
        None => (record.offset_s.unwrap_or(0.0) * 1e6).round() as u64,
    };
    let seconds = u32::try_from(microseconds / 1_000_000).unwrap_or(0);
    let length = frame.len() as u32;
    write_words(
        out,
        &[seconds, (microseconds % 1_000_000) as u32, length, length],
    )?;
    out.write_all(frame)
}
