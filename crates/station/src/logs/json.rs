//! Our JSON export, also after a tool has indented it or wrapped it in an array.

use serde_json::{Map, Value};

use super::hex;
use crate::ax25::tnc2;
use crate::limits::MAX_LINE_BYTES;
use crate::modem::Mode;
use crate::{Content, Morse, Record, text, time};

/// Gathers objects that may span lines.
#[derive(Default)]
pub(super) struct Objects {
    text: String,
    depth: usize,
}

impl Objects {
    /// Whether `line` begins an object, goes on with one, or is the punctuation of an array.
    pub fn takes(&self, line: &str) -> bool {
        let rest = line.trim_start_matches(|character: char| {
            character.is_whitespace() || "[],".contains(character)
        });
        let opens = rest.strip_prefix('{').is_some_and(|inside| {
            let inside = inside.trim();
            inside.is_empty() || inside.starts_with('"')
        });
        let goes_on = self.depth > 0 && (line.starts_with([' ', '\t', '"', '}']));
        opens || goes_on || (rest.is_empty() && line.contains(['[', ']']))
    }

    /// Whether an object was open that `line` does not go on with. It is dropped.
    pub fn drop_unfinished(&mut self, line: Option<&str>) -> bool {
        let goes_on = line
            .is_some_and(|line| line.is_empty() || (self.takes(line) && !line.starts_with('{')));
        let dropped = self.depth > 0 && (!goes_on || self.text.len() > MAX_LINE_BYTES);
        if dropped {
            *self = Self::default();
        }
        dropped
    }

    /// The objects that `line` completes.
    pub fn push(&mut self, line: &str) -> Vec<Result<Map<String, Value>, String>> {
        let mut objects = Vec::new();
        let (mut in_string, mut escaped) = (false, false);
        for character in line.chars() {
            if self.depth > 0 || character == '{' {
                self.text.push(character);
            }
            match character {
                _ if std::mem::take(&mut escaped) => {}
                '\\' => escaped = in_string,
                '"' => in_string = !in_string,
                '{' if !in_string => self.depth += 1,
                '}' if !in_string && self.depth > 0 => {
                    self.depth -= 1;
                    if self.depth == 0 {
                        let object = serde_json::from_str(&std::mem::take(&mut self.text));
                        objects.push(object.map_err(|error| json_problem(&error)));
                    }
                }
                _ => {}
            }
        }
        objects
    }
}

/// The message of an error in one line of a file, without the position within that line.
pub(crate) fn json_problem(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let message = message
        .rsplit_once(" at line ")
        .map_or(&*message, |(message, _)| message);
    format!("the JSON cannot be read ({})", text::printable(message))
}

struct Object<'a>(&'a Map<String, Value>);

impl<'a> Object<'a> {
    fn get(&self, key: &str) -> Option<&'a Value> {
        self.0
            .iter()
            .find(|(name, _)| name.trim().eq_ignore_ascii_case(key))
            .map(|(_, value)| value)
    }

    fn text(&self, key: &str) -> Option<&'a str> {
        self.get(key)?.as_str()
    }

    fn number(&self, key: &str) -> Option<f64> {
        let number = self
            .get(key)?
            .as_f64()
            .or_else(|| self.text(key)?.trim().parse().ok());
        number.filter(|number| (*number as f32).is_finite())
    }

    fn single(&self, key: &str) -> Option<f32> {
        self.number(key).map(|number| number as f32)
    }

    fn bytes(&self, key: &str) -> Option<Result<Vec<u8>, String>> {
        let written = self.text(key)?;
        let digits = hex::digits(written)
            .ok_or_else(|| format!("\"{key}\" is not hex: {}", text::excerpt(written)));
        Some(digits.and_then(|digits| hex::bytes(&digits)))
    }

    fn frame_from_text(&self) -> Option<Result<Vec<u8>, String>> {
        let mut line = format!("{}>{}", self.text("source")?, self.text("destination")?);
        for repeater in self
            .get("path")
            .and_then(Value::as_array)
            .into_iter()
            .flatten()
        {
            line = format!("{line},{}", repeater.as_str()?);
        }
        let frame = tnc2::parse(&format!("{line}:{}", self.text("text")?));
        Some(
            frame
                .and_then(|frame| Ok(frame.to_bytes()?))
                .map_err(|error| text::printable(&error.to_string())),
        )
    }
}

/// `None` for a picture, whose pixels the export does not carry.
pub(crate) fn record_of(object: &Map<String, Value>) -> Result<Option<Record>, String> {
    let object = Object(object);
    let mode = object
        .text("mode")
        .and_then(|name| name.trim().to_lowercase().parse().ok());
    // The SatNOGS database's own JSON has "frame" and "timestamp".
    let frame = (object.bytes("hex").or_else(|| object.bytes("frame")))
        .or_else(|| object.frame_from_text());
    let mut record = match (frame, object.text("text"), mode) {
        (Some(frame), ..) => super::frame_record(frame?)?,
        (None, _, Some(Mode::Sstv)) => return Ok(None),
        (None, Some(text), Some(Mode::Cw)) => Record::new(Content::Morse(Morse {
            text: text.into(),
            doubtful: object
                .get("doubtful")
                .and_then(|list| serde_json::from_value(list.clone()).ok())
                .unwrap_or_default(),
            tone_hz: object.single("tone_hz").unwrap_or(0.0),
            wpm: object.single("wpm").unwrap_or(0.0),
            snr_db: object.single("snr_db"),
        })),
        (None, ..) => {
            let payload = object
                .bytes("payload_hex")
                .ok_or("the JSON object has no \"hex\" key with a frame")??;
            crate::limits::check_frame(payload.len())?;
            Record::payload(payload)
        }
    };
    record.mode = mode;
    record.offset_s = object.number("offset_s");
    record.end_s = object.number("end_s");
    record.time = object
        .get("time")
        .or_else(|| object.get("timestamp"))
        .and_then(|time| match time {
            Value::String(text) => time::read(text),
            number => time::read(&number.to_string()),
        });
    if let Content::Frame(frame) = &mut record.content {
        let repaired = object.get("repaired") == Some(&Value::Bool(true));
        frame.repaired_bits = object
            .number("repaired_bits")
            .map_or(repaired.into(), |bits| bits as u32);
        frame.signal = object
            .single("snr_db")
            .zip(object.single("baud"))
            .map(|(snr_db, baud)| crate::Signal {
                snr_db,
                baud,
                mark_hz: object.single("mark_hz"),
                space_hz: object.single("space_hz"),
                tilt_db: object.single("tilt_db"),
            });
    }
    Ok(Some(record))
}
