//! Our JSON export and the SatNOGS database's, also indented or wrapped in an array.

use serde_json::{Map, Value};

use super::{Dialect, Log, Next, hex};
use crate::ax25::tnc2;
use crate::limits::MAX_JSON_LINE_BYTES;
use crate::modem::Mode;
use crate::telemetry::Library;
use crate::{Content, Morse, Record, text, time};

/// Gathers objects that may span lines.
#[derive(Default)]
pub(super) struct Json {
    text: String,
    depth: usize,
    /// Within the SatNOGS database's answer, `{"next": …, "results": [OBJECT, …]}`.
    in_results: bool,
}

fn without_punctuation(line: &str) -> &str {
    line.trim_start_matches(|character: char| {
        character.is_whitespace() || "[],".contains(character)
    })
}

/// Whether `line` begins an object.
pub(super) fn opens(line: &str) -> bool {
    let inside = without_punctuation(line).strip_prefix('{').map(str::trim);
    inside.is_some_and(|inside| inside.is_empty() || inside.starts_with('"'))
}

impl Dialect for Json {
    fn begin(&mut self, line: &str, log: &mut Log, _: &Library) -> Option<Next> {
        let rest = without_punctuation(line);
        let is_punctuation = rest.is_empty() && line.contains(['[', ']']);
        let ends_results = self.in_results && rest.starts_with(['"', '}']);
        (opens(line) || is_punctuation || ends_results).then(|| self.push(line, log))
    }

    fn resume(&mut self, line: &str, log: &mut Log) -> Option<Next> {
        let is_inner = line.is_empty() || line.starts_with([' ', '\t', '"', '}', '[', ']']);
        let goes_on = is_inner && self.text.len() <= MAX_JSON_LINE_BYTES;
        goes_on.then(|| self.push(line, log))
    }

    fn end(&mut self, log: &mut Log, _: &Library) {
        if self.depth > 0 {
            *self = Self::default();
            log.warn("the JSON object is cut short");
        }
    }
}

impl Json {
    fn push(&mut self, line: &str, log: &mut Log) -> Next {
        let (mut in_string, mut escaped) = (false, false);
        for character in line.chars() {
            if self.depth > 0 || (character == '{' && !in_string) {
                self.text.push(character);
            }
            match character {
                _ if std::mem::take(&mut escaped) => {}
                '\\' => escaped = in_string,
                '"' => in_string = !in_string,
                _ if in_string => {}
                '[' if self.depth == 1 && self.is_at_results() => {
                    (self.text, self.depth, self.in_results) = (String::new(), 0, true);
                }
                '{' => self.depth += 1,
                '}' if self.depth == 0 => self.in_results = false,
                '}' => {
                    self.depth -= 1;
                    if self.depth == 0 {
                        report(&std::mem::take(&mut self.text), log);
                    }
                }
                _ => {}
            }
        }
        if self.depth > 0 {
            Next::More
        } else {
            Next::Nothing
        }
    }

    fn is_at_results(&self) -> bool {
        let before = self.text.strip_suffix('[').unwrap_or_default().trim_end();
        (before.strip_suffix(':')).is_some_and(|key| key.trim_end().ends_with("\"results\""))
    }
}

fn report(object: &str, log: &mut Log) {
    let object = serde_json::from_str(object).map_err(|error| json_problem(&error));
    match object.and_then(|object| record_of(&object)).transpose() {
        Some(outcome) => log.report(outcome),
        None => log.warn_once("a JSON export holds no pixels, so its pictures are left out"),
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

    fn is_true(&self, key: &str) -> bool {
        self.get(key) == Some(&Value::Bool(true))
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
        (Some(frame), ..) => crate::logs::frame_record(frame?)?,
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
    record.set_mode_name(object.text("mode").unwrap_or_default());
    record.frequency_hz = object
        .number("frequency_hz")
        .filter(|hz| (0.0..1e12).contains(hz));
    let norad = object
        .get("satellite")
        .and_then(|satellite| satellite.get("norad"));
    let norad = norad
        .or_else(|| object.get("norad_cat_id"))
        .and_then(Value::as_u64);
    record.satellite = norad.and_then(|norad| norad.try_into().ok());
    record.simulated = object.is_true("simulated");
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
        let repaired = object.is_true("repaired");
        frame.doubtful = object.is_true("doubtful");
        frame.corrected_bytes = object.number("corrected_bytes").unwrap_or(0.0) as u32;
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
                carrier_hz: object.single("carrier_hz"),
            });
    }
    Ok(Some(record))
}
