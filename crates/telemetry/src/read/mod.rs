//! From a payload to fields.

mod content;
mod entries;
mod keys;
mod scalar;
mod verify;

use std::borrow::Cow;
use std::ops::Range;

use crate::bits::HexRun;
use crate::definition::Format;
use crate::environment::Environment;
use crate::expr::Scope;
use crate::layout::{List, MAX_PAYLOAD_BYTES, Node, Size};
use crate::wording::count;
use crate::{ByteOrder, Carrier, Definition, Header};

pub(crate) use verify::checksum_of;

/// A payload that had its format's layout.
pub(crate) struct Reading<'a> {
    pub env: Environment<'a>,
    pub warnings: Vec<String>,
    pub notes: Vec<String>,
    /// The bytes that the packet took.
    pub length: usize,
    /// Some text stood where a value should have.
    pub has_malformed_field: bool,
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
    /// For Morse, which is read without its spaces: the text as it came, and each letter's place in it.
    morse: Option<(&'f [u8], &'f [usize])>,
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
        Carrier::Packet | Carrier::Raw => payload.into(),
        Carrier::Morse => letters(payload).into(),
    }
}

/// Morse text as it is compared: in capitals, with no spaces.
pub(crate) fn letters(text: &[u8]) -> Vec<u8> {
    text.iter()
        .filter(|byte| **byte != b' ')
        .map(u8::to_ascii_uppercase)
        .collect()
}

pub(crate) fn read<'a>(
    definition: &Definition,
    payload: &[u8],
    header: Option<&'a Header>,
) -> Result<Reading<'a>, Fault> {
    let format = &*definition.format;
    let data = significant(format, payload);
    let length = data.len();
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
    let is_letter = |place: &usize| payload[*place] != b' ';
    let places: Option<Vec<_>> =
        (format.carrier == Carrier::Morse).then(|| (0..payload.len()).filter(is_letter).collect());
    let mut env = Environment::new(header, Some(length));
    if format.several {
        env.share_work_limit();
    }
    loop {
        let mut reader = Reader {
            morse: places.as_deref().map(|places| (payload, places)),
            ..Reader::new(
                &data,
                definition.byte_order,
                Reading::new(env, payload.len()),
            )
        };
        let outcome = reader.packet(format);
        if !reader.out.env.needs_another_pass() {
            return outcome.map(|()| reader.into_reading());
        }
        env = reader.out.env.into_next_pass();
    }
}

fn wrong_length(expected: impl std::fmt::Display, got: usize, miss: usize) -> Fault {
    let message = format!("wrong length: expected {expected}, got {got}");
    Fault { message, miss }
}

impl<'a> Reading<'a> {
    fn new(env: Environment<'a>, length: usize) -> Self {
        Self {
            env,
            warnings: Vec::new(),
            notes: Vec::new(),
            length,
            has_malformed_field: false,
        }
    }
}

impl<'f, 'a> Reader<'f, 'a> {
    fn new(data: &'f [u8], byte_order: ByteOrder, out: Reading<'a>) -> Self {
        Self {
            data,
            morse: None,
            byte_order,
            position: 0,
            hex_run: HexRun::default(),
            list: None,
            to_verify: Vec::new(),
            out,
        }
    }

    fn packet(&mut self, format: &'f Format) -> Result<(), Fault> {
        let window = Window {
            end: self.data.len() * 8,
            after: Size::ZERO,
            owner: None,
        };
        let size = Size::of(&format.nodes);
        let wanted = size.bits.div_ceil(8);
        let unpadded = if format.textual {
            self.data.trim_ascii_end()
        } else {
            self.data
        };
        if self.data.len() < wanted || size.fixed && !format.several && unpadded.len() > wanted {
            return Err(self.misfit(size, window));
        }
        self.entries(&format.nodes, window)?;
        let length = self.position.div_ceil(8);
        if format.several {
            self.out.length = self.original(0..length).end;
        } else if length < unpadded.len() {
            self.finish(window)?;
        }
        self.verify(length)
    }

    /// Where `bytes` of the data were in the payload as it came.
    fn original(&self, bytes: Range<usize>) -> Range<usize> {
        let Some((_, places)) = self.morse else {
            return bytes;
        };
        let end = bytes
            .end
            .checked_sub(1)
            .and_then(|last| places.get(last))
            .map_or(0, |last| last + 1);
        places.get(bytes.start).map_or(end, |first| end.min(*first))..end
    }

    fn into_reading(mut self) -> Reading<'a> {
        if self.morse.is_some() {
            let mut fields = std::mem::take(&mut self.out.env.fields);
            for field in &mut fields {
                let bytes = self.original(field.bytes.clone());
                field.place(bytes.start * 8..bytes.end * 8);
            }
            self.out.env.fields = fields;
        }
        self.out
    }

    /// The whole bytes from here to `end`.
    fn rest(&self, end: usize) -> &'f [u8] {
        self.data
            .get(self.position.div_ceil(8)..end / 8)
            .unwrap_or_default()
    }

    /// The fault when `window` does not end `needed` further on.
    fn misfit(&self, needed: Size, window: Window) -> Fault {
        let start = window.owner.map_or(0, |(_, start)| start);
        let needed = needed + window.after;
        let unit_bits = window.owner.map_or(8, |(owner, _)| owner.unit_bits());
        let wanted = needed
            .bits
            .saturating_add(self.position.saturating_sub(start))
            .div_ceil(unit_bits);
        let got = window.end.saturating_sub(start) / unit_bits;
        let bound = if needed.fixed { "" } else { "at least " };
        let amount = count(
            wanted,
            if self.morse.is_some() {
                "character"
            } else {
                "byte"
            },
        );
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
        let text = if self.morse.is_some() {
            letters(text).into()
        } else {
            Cow::from(text)
        };
        let found = self.out.env.spend(text.len()) && self.rest(end).starts_with(&text);
        if found {
            self.position = (self.position.div_ceil(8) + text.len()) * 8;
        }
        found
    }

    /// The position of the first or last `mark` between here and `end`.
    fn find(&self, mark: &str, last: bool, end: usize) -> Option<usize> {
        let mut places = self.rest(end).windows(mark.len());
        let is_mark = |place: &[u8]| self.out.env.spend(mark.len()) && place == mark.as_bytes();
        let offset = if last {
            places.rposition(is_mark)
        } else {
            places.position(is_mark)
        };
        offset.map(|offset| (self.position.div_ceil(8) + offset) * 8)
    }

    fn warn(&mut self, warning: &str) {
        if self.out.env.spend(self.out.warnings.len())
            && !self.out.warnings.iter().any(|given| given == warning)
        {
            self.out.warnings.push(warning.into());
        }
    }
}
