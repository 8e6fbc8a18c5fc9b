//! Text files in whatever encoding and line ending they were saved.

use std::fmt::Write;
use std::io::{self, BufRead};

use crate::Source;

/// A whole text file as a string, with `\n` line ends and no byte-order mark.
///
/// UTF-16 and UTF-32 are recognised. A byte that is not UTF-8 becomes an escape such as `<0xb0>`,
/// since its code page is unknown.
pub fn decode(bytes: &[u8]) -> String {
    let mut text = String::new();
    let mut lines = Lines::new(Source::bytes(bytes), usize::MAX);
    while let Ok(Some(Line::Text(line))) = lines.next() {
        text += &line;
        text.push('\n');
    }
    text
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Encoding {
    /// UTF-8, or a code page that leaves ASCII alone.
    Bytes,
    Utf16 {
        big_endian: bool,
    },
    Utf32 {
        big_endian: bool,
    },
}

impl Encoding {
    /// The encoding that a byte-order mark names, and the mark's length.
    pub fn marked(head: &[u8]) -> Option<(Self, usize)> {
        Some(match head {
            [0xef, 0xbb, 0xbf, ..] => (Self::Bytes, 3),
            [0xff, 0xfe, 0, 0, ..] => (Self::Utf32 { big_endian: false }, 4),
            [0, 0, 0xfe, 0xff, ..] => (Self::Utf32 { big_endian: true }, 4),
            [0xff, 0xfe, ..] => (Self::Utf16 { big_endian: false }, 2),
            [0xfe, 0xff, ..] => (Self::Utf16 { big_endian: true }, 2),
            _ => return None,
        })
    }

    /// As `marked`, but UTF-16 is also known by ASCII with a zero beside each byte.
    pub fn detect(head: &[u8]) -> (Self, usize) {
        const PAIRS_LOOKED_AT: usize = 16;
        let pairs = head.as_chunks::<2>().0;
        let is_ascii = |big_endian: &bool| {
            let mut units = pairs
                .iter()
                .take(PAIRS_LOOKED_AT)
                .map(|pair| unit(pair, *big_endian));
            pairs.len() > 1 && units.all(|unit| matches!(unit, 0x20..=0x7e | 9 | 10 | 13))
        };
        let unmarked = [false, true].into_iter().find(is_ascii);
        let unmarked = unmarked.map_or(Self::Bytes, |big_endian| Self::Utf16 { big_endian });
        Self::marked(head).unwrap_or((unmarked, 0))
    }
}

fn unit(bytes: &[u8], big_endian: bool) -> u32 {
    crate::serial::number(bytes, big_endian) as u32
}

pub(crate) enum Line {
    Text(String),
    TooLong,
}

/// Reads lines in bounded memory, each as soon as its end has arrived.
pub(crate) struct Lines {
    source: Source,
    encoding: Option<Encoding>,
    max_bytes: usize,
    /// Carriage returns that ended the last line. A line feed after them belongs to it.
    after_return: bool,
    /// The number of the last line returned, from 1.
    pub number: u64,
}

impl Lines {
    pub fn new(source: Source, max_bytes: usize) -> Self {
        Self {
            source,
            encoding: None,
            max_bytes,
            after_return: false,
            number: 0,
        }
    }

    pub fn next(&mut self) -> io::Result<Option<Line>> {
        let mut line = Vec::new();
        loop {
            let had = line.len();
            let end = self.read_part(&mut line)?;
            let is_pair = self.after_return && end == Some(b'\n') && line.is_empty();
            self.after_return = end == Some(b'\r');
            match end {
                Some(_) if is_pair => {}
                None if line.len() > had => line.truncate(self.max_bytes.saturating_add(1)),
                None if line.is_empty() => return Ok(None),
                _ => break,
            }
        }
        self.number += 1;
        Ok(Some(match line.len() > self.max_bytes {
            true => Line::TooLong,
            false => Line::Text(escape_invalid(&line)),
        }))
    }

    /// Whether the input is a pipe, and no further line has begun to arrive.
    pub fn would_wait(&self) -> bool {
        let is_line_end = |byte: &u8| self.after_return && matches!(byte, b'\n' | 0);
        self.source.length().is_none() && self.source.arrived().iter().all(is_line_end)
    }

    /// Adds to `line` up to a line end, which it returns. At the end of input it adds nothing.
    fn read_part(&mut self, line: &mut Vec<u8>) -> io::Result<Option<u8>> {
        let character = match self.encoding()? {
            Encoding::Bytes => {
                let arrived = self.source.fill_buf()?;
                let end = arrived
                    .iter()
                    .position(|byte| matches!(byte, b'\n' | b'\r'));
                let part = &arrived[..end.unwrap_or(arrived.len())];
                line.extend_from_slice(part);
                let (length, end) = (part.len(), end.map(|end| arrived[end]));
                self.source.consume(length + usize::from(end.is_some()));
                return Ok(end);
            }
            Encoding::Utf16 { big_endian } => self.read_utf16(big_endian)?,
            Encoding::Utf32 { big_endian } => self
                .source
                .array::<4>()?
                .map(|bytes| unit(&bytes, big_endian)),
        };
        match character.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)) {
            Some(end @ ('\n' | '\r')) => return Ok(Some(end as u8)),
            Some(character) => line.extend(character.encode_utf8(&mut [0; 4]).bytes()),
            None => {}
        }
        Ok(None)
    }

    fn read_utf16(&mut self, big_endian: bool) -> io::Result<Option<u32>> {
        let first = self
            .source
            .array::<2>()?
            .map(|bytes| unit(&bytes, big_endian));
        if let Some(high @ 0xd800..0xdc00) = first
            && let Some(bytes) = self.source.peek(2)?.get(..2)
            && let low @ 0xdc00..0xe000 = unit(bytes, big_endian)
        {
            self.source.consume(2);
            return Ok(Some(0x1_0000 + ((high - 0xd800) << 10) + (low - 0xdc00)));
        }
        Ok(first)
    }

    fn encoding(&mut self) -> io::Result<Encoding> {
        if let Some(encoding) = self.encoding {
            return Ok(encoding);
        }
        let (encoding, mark_bytes) = Encoding::detect(self.source.peek(4)?);
        self.source.consume(mark_bytes);
        Ok(*self.encoding.insert(encoding))
    }
}

fn escape_invalid(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        for byte in chunk.invalid() {
            let _ = write!(text, "<0x{byte:02x}>");
        }
    }
    // Files that were joined have a mark at the start of each part.
    text.strip_prefix('\u{feff}')
        .map(str::to_owned)
        .unwrap_or(text)
}

/// The start of `text`, safe to print, for a message.
pub(crate) fn excerpt(text: &str) -> String {
    const MAX_CHARACTERS: usize = 40;
    let start: String = text.trim().chars().take(MAX_CHARACTERS).collect();
    let more = if start.len() < text.trim().len() {
        "…"
    } else {
        ""
    };
    format!("\"{}{more}\"", printable(&start))
}

/// `text` with every character that could act on a terminal written like `<0x1b>`.
pub fn printable(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            ' '..='~' => safe.push(character),
            _ => safe += &crate::safe_text(character.encode_utf8(&mut [0; 4]).as_bytes()),
        }
    }
    safe
}

/// The cells of one line of a table, without quotes or surrounding space.
pub(crate) fn cells(line: &str, separator: char) -> Vec<String> {
    let mut cells = vec![String::new()];
    let mut quoted = false;
    let mut characters = line.chars().peekable();
    while let (Some(character), Some(cell)) = (characters.next(), cells.last_mut()) {
        match character {
            '"' if quoted && characters.next_if_eq(&'"').is_some() => cell.push('"'),
            '"' if quoted || cell.trim().is_empty() => quoted = !quoted,
            _ if character == separator && !quoted => cells.push(String::new()),
            _ => cell.push(character),
        }
    }
    cells.iter().map(|cell| cell.trim().to_owned()).collect()
}

/// What separates cells, the most telling first: a comma may also be a decimal mark.
pub(crate) const SEPARATORS: [char; 4] = ['\t', '|', ';', ','];

/// Whether a line carries no data: a blank, a comment, a Markdown fence, or a spreadsheet's hint
/// or empty row.
pub(crate) fn is_filler(line: &str) -> bool {
    let line = line.trim();
    let is_padding =
        |character| SEPARATORS.contains(&character) || matches!(character, '"' | ' ' | '\u{1a}');
    line.chars().all(is_padding)
        || ["#", "//", "```", "sep=", "\"sep="]
            .iter()
            .any(|start| line.starts_with(start))
}
