//! From a payload to fields.

mod content;
mod entries;
mod keys;
mod verify;

use std::borrow::Cow;

use crate::bits::HexRun;
use crate::definition::Format;
use crate::expr::Scope;
use crate::known::Known;
use crate::layout::{List, MAX_PAYLOAD_BYTES, Node, Size};
use crate::wording::count;
use crate::{ByteOrder, Carrier, Definition, Header};

pub(crate) use verify::checksum_of;

/// A payload that had its format's layout.
pub(crate) struct Reading<'a> {
    pub known: Known<'a>,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    /// The bytes that the packet took.
    pub length: usize,
    /// Some text stood where a value should have.
    pub doubtful: bool,
}

/// Why a payload yields no values.
pub(crate) struct Fault {
    pub message: String,
    /// By how many bytes its length is wrong, to rank the formats that recognised it.
    pub miss: usize,
}

impl From<String> for Fault {
    fn from(message: String) -> Self {
        Self { message, miss: 0 }
    }
}

/// The room in which an entry is read. Positions are in bits.
#[derive(Clone, Copy)]
struct Window<'f> {
    end: usize,
    /// What must still fit before `end` once the entry is read.
    after: Size,
    /// The entry that set `end`, and where it starts. `None` for the whole payload.
    owner: Option<(&'f Node, usize)>,
}

impl Window<'_> {
    /// Where the entry must end at the latest.
    fn limit(self) -> usize {
        self.end.saturating_sub(self.after.bits)
    }

    fn before(self, more: Size) -> Self {
        Self {
            after: self.after + more,
            ..self
        }
    }
}

struct Reader<'f, 'a> {
    data: &'f [u8],
    morse: bool,
    byte_order: ByteOrder,
    position: usize,
    hex_run: HexRun,
    list: Option<List<'f>>,
    /// Lengths and checksums to verify at the end: the entry, its field's index, and its scope.
    to_verify: Vec<(&'f Node, usize, String)>,
    out: Reading<'a>,
}

/// The payload without the line ending that a TNC or an editor may have put after text.
fn trimmed<'p>(format: &Format, mut payload: &'p [u8]) -> &'p [u8] {
    while let (true, [rest @ .., b'\r' | b'\n' | 0]) = (format.textual, payload) {
        payload = rest;
    }
    payload
}

/// The bytes by which a payload is recognised and measured.
pub(crate) fn significant<'p>(format: &Format, payload: &'p [u8]) -> Cow<'p, [u8]> {
    let payload = trimmed(format, payload);
    match format.carrier {
        Carrier::Packet => payload.into(),
        Carrier::Morse => payload
            .iter()
            .filter(|byte| **byte != b' ')
            .map(u8::to_ascii_uppercase)
            .collect(),
    }
}

pub(crate) fn read<'a>(
    definition: &Definition,
    payload: &[u8],
    header: Option<&'a Header>,
) -> Result<Reading<'a>, Fault> {
    let format = &*definition.format;
    let length = significant(format, payload).len();
    if payload.len() > MAX_PAYLOAD_BYTES {
        return Err(wrong_length(
            format_args!("at most {MAX_PAYLOAD_BYTES} bytes"),
            payload.len(),
            usize::MAX,
        ));
    }
    if format.lengths.miss(length) > 0 {
        return Err(wrong_length(
            format_args!("{} bytes", format.lengths),
            length,
            format.lengths.miss(length),
        ));
    }
    let mut known = Known::new(header, Some(length));
    loop {
        let mut reader = Reader {
            data: trimmed(format, payload),
            morse: format.carrier == Carrier::Morse,
            byte_order: definition.byte_order,
            position: 0,
            hex_run: HexRun::default(),
            list: None,
            to_verify: Vec::new(),
            out: Reading {
                known,
                warnings: Vec::new(),
                notes: Vec::new(),
                length: payload.len(),
                doubtful: false,
            },
        };
        let outcome = reader.packet(format);
        if !reader.out.known.is_worth_another_walk() {
            return outcome.map(|()| reader.out);
        }
        known = reader.out.known.into_next_walk();
    }
}

fn wrong_length(expected: impl std::fmt::Display, got: usize, miss: usize) -> Fault {
    let message = format!("wrong length: expected {expected}, got {got}");
    Fault { message, miss }
}

impl<'f> Reader<'f, '_> {
    fn packet(&mut self, format: &'f Format) -> Result<(), Fault> {
        let window = Window {
            end: self.data.len() * 8,
            after: Size::ZERO,
            owner: None,
        };
        let size = Size::of(&format.nodes);
        let (wanted, got) = (size.bits.div_ceil(8), self.measure(0, window.end));
        let unpadded = if format.textual {
            self.measure(0, self.data.trim_ascii_end().len() * 8)
        } else {
            got
        };
        if got < wanted || size.fixed && !format.several && unpadded > wanted {
            return Err(self.misfit(size, window));
        }
        self.entries(&format.nodes, window)?;
        let length = self.position.div_ceil(8);
        if format.several {
            self.out.length = length;
        } else if !(format.textual && self.rest(window.end).trim_ascii().is_empty()) {
            self.finish(window)?;
        }
        self.verify(length)
    }

    /// The whole bytes from here to `end`.
    fn rest(&self, end: usize) -> &'f [u8] {
        self.data
            .get(self.position.div_ceil(8)..end / 8)
            .unwrap_or_default()
    }

    /// The bytes between two positions that count towards a length.
    fn measure(&self, start: usize, end: usize) -> usize {
        let bytes = self
            .data
            .get(start / 8..end.div_ceil(8))
            .unwrap_or_default();
        if self.morse {
            bytes.iter().filter(|byte| **byte != b' ').count()
        } else {
            bytes.len()
        }
    }

    /// The fault when `window` does not end `needed` further on.
    fn misfit(&self, needed: Size, window: Window) -> Fault {
        let start = window.owner.map_or(0, |(_, start)| start);
        let needed = needed + window.after;
        let wanted = self.measure(start, self.position / 8 * 8)
            + needed.bits.saturating_add(self.position % 8).div_ceil(8);
        let got = self.measure(start, window.end);
        let bound = if needed.fixed { "" } else { "at least " };
        let amount = count(wanted, if self.morse { "character" } else { "byte" });
        let place = window
            .owner
            .map_or(String::new(), |(owner, _)| format!(" in {}", owner.title()));
        wrong_length(
            format_args!("{bound}{amount}{place}"),
            got,
            wanted.abs_diff(got),
        )
    }

    fn need(&self, bits: usize, window: Window) -> Result<(), Fault> {
        match self.position.saturating_add(bits) <= window.end {
            true => Ok(()),
            false => Err(self.misfit(Size::exactly(bits), window)),
        }
    }

    /// Checks that `window` is used up, but for the spare bits of its last byte.
    fn finish(&mut self, window: Window) -> Result<(), Fault> {
        self.skip_spaces(self.morse, window.end);
        if self.position.div_ceil(8) < window.end / 8 {
            return Err(self.misfit(
                Size::ZERO,
                Window {
                    after: Size::ZERO,
                    ..window
                },
            ));
        }
        self.position = window.end;
        Ok(())
    }

    fn skip_spaces(&mut self, wanted: bool, end: usize) {
        if wanted {
            self.position += 8 * self
                .rest(end)
                .iter()
                .take_while(|byte| **byte == b' ')
                .count();
        }
    }

    /// Steps over `text` if it comes next.
    fn eat(&mut self, text: &[u8], end: usize) -> bool {
        let start = self.position;
        let morse = self.morse;
        let found = text
            .iter()
            .filter(|byte| !morse || **byte != b' ')
            .all(|wanted| {
                self.skip_spaces(morse, end);
                let next = self.rest(end).first();
                self.position += 8;
                next.is_some_and(|next| {
                    next == wanted || morse && next.eq_ignore_ascii_case(wanted)
                })
            });
        if !found {
            self.position = start;
        }
        found
    }

    /// The position of the first or last `mark` between here and `end`.
    fn find(&self, mark: &str, last: bool, end: usize) -> Option<usize> {
        let mut places = self.rest(end).windows(mark.len());
        let is_mark = |place: &[u8]| self.out.known.spend(mark.len()) && place == mark.as_bytes();
        let offset = if last {
            places.rposition(is_mark)
        } else {
            places.position(is_mark)
        };
        offset.map(|offset| (self.position.div_ceil(8) + offset) * 8)
    }

    fn warn(&mut self, warning: &str) {
        if self.out.known.spend(self.out.warnings.len())
            && !self.out.warnings.iter().any(|given| given == warning)
        {
            self.out.warnings.push(warning.into());
        }
    }
}
