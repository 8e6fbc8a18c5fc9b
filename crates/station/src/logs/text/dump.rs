//! Hex dumps with an offset before each line: `xxd`, `hexdump -C`, `od`, Wireshark, KISS monitors.
//!
//! ```text
//! 00000000: 86a2 4040 4040 e09c 6086 8298 9861 03f0  ..@@@@..`....a..
//!    1 > C0 00 86 A2 40 40 40 40 E0 9C 60 86 82 98 98 61 03 F0 68 69
//! ```

use super::{Dialect, Log, Next, hex};
use crate::limits::MAX_LINE_BYTES;
use crate::telemetry::Library;

#[derive(Default)]
pub(super) struct HexDump(Dump);

impl Dialect for HexDump {
    fn begin(&mut self, line: &str, _: &mut Log, _: &Library) -> Option<Next> {
        (begins(line) && self.0.push(line)).then_some(Next::Perhaps)
    }

    fn resume(&mut self, line: &str, _: &mut Log) -> Option<Next> {
        (!begins(line) && self.0.push(line)).then_some(Next::Perhaps)
    }

    fn end(&mut self, log: &mut Log, library: &Library) {
        hex::report(std::mem::take(&mut self.0).finish(), log, library);
    }
}

/// Whether `line` is the first of a dump.
pub(super) fn begins(line: &str) -> bool {
    Row::read(line).is_some_and(|row| {
        let first = row.offset.parse::<u8>();
        !row.bytes.is_empty() && (first == Ok(0) || (first == Ok(1) && row.counts_from_one))
    })
}

/// The bytes of a dump so far.
#[derive(Default)]
pub(super) struct Dump {
    bytes: Vec<u8>,
    last_row: Vec<u8>,
    /// A `*` stands for copies of the last row, up to the next offset.
    repeats: bool,
    has_gap: bool,
}

impl Dump {
    /// Takes a line, and says whether it is a line of a dump.
    pub fn push(&mut self, line: &str) -> bool {
        if line.trim() == "*" && !self.last_row.is_empty() {
            self.repeats = true;
            return true;
        }
        let Some(row) = Row::read(line) else {
            return false;
        };
        // `od` alone writes seven digits, and in octal.
        let radixes: &[u32] = match row.offset.len() {
            _ if row.counts_from_one => &[10],
            7 => &[8, 16],
            _ => &[16, 10],
        };
        let offsets: Vec<usize> = (radixes.iter())
            .filter_map(|radix| usize::from_str_radix(row.offset, *radix).ok())
            .collect();
        if let (true, Some(&offset)) = (std::mem::take(&mut self.repeats), offsets.first()) {
            while self.bytes.len() < offset.min(MAX_LINE_BYTES) {
                self.bytes.extend(&self.last_row);
            }
        }
        let length = self.bytes.len();
        let fits =
            offsets.contains(&length) || (row.counts_from_one && offsets.contains(&(length + 1)));
        if row.bytes.is_empty() {
            // A last line may give the length alone, or the offset of a row that is not there.
            return fits || line.trim().ends_with([':', '>']);
        }
        self.has_gap |= !fits || length > MAX_LINE_BYTES;
        if !self.has_gap {
            self.bytes.extend(&row.bytes);
        }
        self.last_row = row.bytes;
        true
    }

    pub fn finish(self) -> Result<Vec<u8>, String> {
        match self.has_gap {
            true => Err(
                "the offsets of the hex dump do not fit its bytes; a line may be missing".into(),
            ),
            false => Ok(self.bytes),
        }
    }
}

struct Row<'a> {
    offset: &'a str,
    /// As KISS monitors do, which write `>` after the offset.
    counts_from_one: bool,
    bytes: Vec<u8>,
}

impl<'a> Row<'a> {
    fn read(line: &'a str) -> Option<Self> {
        let line = line.trim();
        let line = line.strip_prefix("0x").unwrap_or(line);
        let digits = line.bytes().take_while(u8::is_ascii_hexdigit).count();
        let (offset, rest) = line.split_at(digits);
        let mark = rest
            .trim_start()
            .chars()
            .next()
            .filter(|mark| [':', '>'].contains(mark));
        let mut rest = rest
            .trim_start()
            .trim_start_matches([':', '>'])
            .trim_start();
        let group_digits = rest.bytes().take_while(u8::is_ascii_hexdigit).count();
        let is_row = match mark {
            Some('>') => (1..=8).contains(&digits) && group_digits <= 2,
            Some(_) => (3..=8).contains(&digits) && group_digits <= 4,
            None => (4..=8).contains(&digits) && group_digits <= 2,
        };
        let mut bytes = Vec::new();
        while is_row && !rest.is_empty() {
            let (group, after) = rest.split_once(' ').unwrap_or((rest, ""));
            match hex::bytes(group) {
                Ok(more) if group.len() <= group_digits => bytes.extend(more),
                _ if bytes.is_empty() => return None,
                _ => break,
            }
            // A wider gap comes before the column of text, and in the middle of a row.
            rest = match after.strip_prefix(' ') {
                Some(second_half) if bytes.len() == 8 && group_digits == 2 => second_half,
                _ => after,
            };
            if rest.starts_with(' ') {
                break;
            }
        }
        is_row.then_some(Self {
            offset,
            counts_from_one: mark == Some('>'),
            bytes,
        })
    }
}
