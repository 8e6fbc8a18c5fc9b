//! From what a user wrote to what is sent: logs, values as JSON or CSV, and our own JSON export.
//!
//! Reading a log goes on after a bad line. Here one is an error, since audio that lacks a frame
//! looks just like audio that has it.

mod decoded;
mod json;
mod table;
mod values;

use crate::ax25::{Address, Control, Frame};
use crate::describe::decode_bare;
use crate::logs::LogReader;
use crate::modem::{Link, cw};
use crate::sniff::{Kind, sniff};
use crate::telemetry::{Carrier, Definition, Library};
use crate::text::{self, Encoding};
use crate::{Content, Dissection, Record, Source};

/// What the input is, and what to change in it.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The format of which the input holds values, a message in each row or object.
    pub format: Option<Definition>,
    /// Takes plain text as Morse, a transmission a line, rather than as a log.
    pub morse: bool,
    /// Replaces every frame's source.
    pub source: Option<Address>,
    /// Replaces every frame's destination.
    pub destination: Option<Address>,
    /// Replaces every frame's repeaters.
    pub path: Option<Vec<Address>>,
    /// The link that will carry the packets. If it is not AX.25, each line of hex is a packet as it stands.
    pub link: Option<Link>,
}

/// One thing to send.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Message {
    /// A frame without its FCS.
    Frame(Vec<u8>),
    /// Text to key.
    Morse(String),
    /// A packet of a link that is not AX.25, and that link.
    Packet(Vec<u8>, Link),
}

/// All that an input asks to send.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Composed {
    /// In order, and at least one.
    pub messages: Vec<Message>,
    /// What is odd about them.
    pub warnings: Vec<String>,
}

/// Reads a whole input. The error lists every problem, each with its line where it has one.
pub fn messages(
    input: &[u8],
    library: &Library,
    options: &Options,
) -> Result<Composed, Vec<String>> {
    let mut composer = Composer {
        library,
        options,
        composed: Composed::default(),
        problems: Vec::new(),
        line: None,
    };
    if let Err(problem) = composer.read(input) {
        composer.problems.push(problem);
    }
    if composer.problems.is_empty() && composer.composed.messages.is_empty() {
        composer.problems.push("there is nothing to send".into());
    }
    if composer.problems.is_empty() {
        Ok(composer.composed)
    } else {
        Err(composer.problems)
    }
}

struct Composer<'a> {
    library: &'a Library,
    options: &'a Options,
    composed: Composed,
    problems: Vec<String>,
    /// Where the row or object in hand begins.
    line: Option<usize>,
}

impl Composer<'_> {
    fn read(&mut self, input: &[u8]) -> Result<(), String> {
        let mut source = Source::bytes(input);
        let kind = sniff(&mut source).map_err(|error| error.to_string())?;
        let text = if kind == Kind::Text {
            text::decode(input)
        } else {
            String::new()
        };
        match &self.options.format {
            _ if json::is_json(&text) => check_utf8(input).and_then(|()| self.read_json(&text)),
            Some(format) if kind == Kind::Text => {
                check_utf8(input).and_then(|()| self.read_table(&text, format))
            }
            Some(_) => Err("the values must be JSON or CSV text".into()),
            None if self.options.morse && kind == Kind::Text => {
                check_utf8(input).map(|()| self.read_morse(&text))
            }
            None => {
                let log = LogReader::open(source, kind, self.options.link)
                    .and_then(|log| log.read_all(self.library));
                let log = log.map_err(|error| error.to_string())?;
                self.problems.extend(log.warnings);
                for record in log.records {
                    let outcome = self.send_record(record);
                    self.settle(outcome);
                }
                Ok(())
            }
        }
    }

    fn read_morse(&mut self, text: &str) {
        for (index, line) in text
            .lines()
            .enumerate()
            .filter(|(_, line)| !line.trim().is_empty())
        {
            self.line = Some(index + 1);
            let outcome = self.send_morse(line.trim().as_bytes());
            self.settle(outcome);
        }
    }

    fn send_morse(&mut self, text: &[u8]) -> Result<(), String> {
        /// Half an hour at an ordinary speed.
        const MAX_CHARACTERS: usize = 4096;
        if text.len() > MAX_CHARACTERS {
            return Err(format!(
                "the text is over the limit of {MAX_CHARACTERS} characters in one transmission"
            ));
        }
        let text = String::from_utf8_lossy(text);
        cw::spell(&text).map_err(|error| error.to_string())?;
        self.composed.messages.push(Message::Morse(text.into()));
        Ok(())
    }

    fn located(&self, message: &str) -> String {
        let message = text::printable(message);
        self.line
            .map_or_else(|| message.clone(), |line| format!("line {line}: {message}"))
    }

    fn settle(&mut self, outcome: Result<(), String>) {
        self.problems
            .extend(outcome.err().map(|problem| self.located(&problem)));
    }

    /// Says each thing once, however many rows it is true of.
    fn warn(&mut self, warning: &str) {
        const MAX_WARNINGS: usize = 100;
        let located = self.located(warning);
        let warnings = &mut self.composed.warnings;
        if warnings.len() < MAX_WARNINGS
            && !warnings.iter().any(|earlier| earlier.ends_with(warning))
        {
            warnings.push(located);
        }
    }

    fn send_record(&mut self, record: Record) -> Result<(), String> {
        let link = record.link();
        match record.content {
            Content::Frame(frame) => {
                return self.send_frame(frame.bytes, link, &Envelope::default());
            }
            Content::Payload(payload) => {
                let decoded = decode_bare(&payload.bytes, self.library);
                let format = decoded
                    .first()
                    .and_then(|decoded| self.library.get(&decoded.format));
                let format = format
                    .ok_or("a payload has no header, and no format says what it should be")?;
                return self.send_payload(payload.bytes, format, &Envelope::default());
            }
            Content::Morse(morse) => return self.send_morse(morse.text.as_bytes()),
            Content::Picture(_) => self.warn("pictures are left out"),
        }
        Ok(())
    }

    /// Sends a payload as its format does, apart from what `envelope` and the options change.
    fn send_payload(
        &mut self,
        payload: Vec<u8>,
        format: &Definition,
        envelope: &Envelope,
    ) -> Result<(), String> {
        if format.carrier() == Carrier::Morse {
            return self.send_morse(&payload);
        }
        let usual = format.transmit();
        let link = usual.mode.parse().ok();
        if format.carrier() == Carrier::Raw {
            return self.send_frame(payload, link, envelope);
        }
        let mut frame = Frame::ui(
            address(&usual.source)?,
            address(&usual.destination)?,
            payload,
        );
        frame.path = path(usual.path.iter().map(String::as_str))?;
        frame.control = Control(usual.control);
        frame.pid = frame.control.has_pid().then_some(usual.pid);
        self.send_frame(
            frame.to_bytes().map_err(|error| error.to_string())?,
            link,
            envelope,
        )
    }

    fn send_frame(
        &mut self,
        mut bytes: Vec<u8>,
        link: Option<Link>,
        envelope: &Envelope,
    ) -> Result<(), String> {
        let source = self.options.source.or(envelope.source);
        let destination = self.options.destination.or(envelope.destination);
        let path = self.options.path.as_ref().or(envelope.path.as_ref());
        if source.is_some() || destination.is_some() || path.is_some() {
            let view = Dissection::new(&bytes, link).ax25();
            let (mut frame, length) = view
                .and_then(|view| Some((view.to_frame()?, view.bytes().len())))
                .ok_or("the frame has no addresses to replace")?;
            frame.source = source.map_or(frame.source, |new| new.with_flag(frame.source.flag()));
            frame.destination = destination.map_or(frame.destination, |new| {
                new.with_flag(frame.destination.flag())
            });
            frame.path = path.cloned().unwrap_or(frame.path);
            bytes.truncate(bytes.len() - length);
            bytes.extend(frame.to_bytes().map_err(|error| error.to_string())?);
        }
        for warning in Dissection::new(&bytes, link).warnings() {
            self.warn(&warning);
        }
        if let Some(link) = self.options.link {
            link.encode(&bytes, 0, 0)
                .map_err(|error| error.to_string())?;
        }
        self.composed.messages.push(match link {
            Some(link) if !link.framing().carries_ax25() => Message::Packet(bytes, link),
            _ => Message::Frame(bytes),
        });
        Ok(())
    }
}

/// The addresses that one row or object asks for.
#[derive(Default)]
struct Envelope {
    source: Option<Address>,
    destination: Option<Address>,
    path: Option<Vec<Address>>,
}

fn address(text: &str) -> Result<Address, String> {
    text.parse()
        .map_err(|error| format!("in the address {}: {error}", text::excerpt(text)))
}

/// Reads repeaters as a TNC2 line has them: those up to one with a `*` have been used.
fn path<'a>(repeaters: impl Iterator<Item = &'a str>) -> Result<Vec<Address>, String> {
    let repeaters: Vec<_> = repeaters
        .map(str::trim)
        .filter(|text| !text.is_empty())
        .collect();
    let last_used = repeaters.iter().rposition(|text| text.ends_with('*'));
    let read = |(index, text): (usize, &&str)| {
        Ok(address(text.trim_end_matches('*'))?.with_flag(Some(index) <= last_used))
    };
    repeaters.iter().enumerate().map(read).collect()
}

/// Reads repeaters written like `WIDE1-1*,WIDE2-1`.
pub fn parse_path(text: &str) -> Result<Vec<Address>, String> {
    path(text.split(','))
}

/// Values in a legacy code page would be sent as other letters than were meant.
fn check_utf8(input: &[u8]) -> Result<(), String> {
    match (Encoding::detect(input).0, str::from_utf8(input)) {
        (Encoding::Bytes, Err(error)) => {
            let line = 1 + input[..error.valid_up_to()]
                .iter()
                .filter(|byte| **byte == b'\n')
                .count();
            Err(format!(
                "line {line}: the text is not UTF-8; save the file as UTF-8"
            ))
        }
        _ => Ok(()),
    }
}
