//! A cursor over an APRS payload, and the fields found so far.

use std::ops::Range;
use std::sync::Arc;

use crate::field::Info;
use crate::wording::quote;
use crate::{Field, Value};

const TIMESTAMP: FieldSpec = FieldSpec::new(
    "timestamp",
    "Time",
    "Station",
    "When the report was made. APRS sends no month or year.",
);

/// The description of one APRS field.
#[derive(Clone, Copy)]
pub(super) struct FieldSpec {
    name: &'static str,
    label: &'static str,
    group: &'static str,
    help: &'static str,
    unit: &'static str,
    decimals: Option<usize>,
    main: bool,
    state: bool,
}

impl FieldSpec {
    pub const fn new(
        name: &'static str,
        label: &'static str,
        group: &'static str,
        help: &'static str,
    ) -> Self {
        Self {
            name,
            label,
            group,
            help,
            unit: "",
            decimals: None,
            main: false,
            state: false,
        }
    }

    pub const fn unit(self, unit: &'static str, decimals: usize) -> Self {
        Self {
            unit,
            decimals: Some(decimals),
            ..self
        }
    }

    pub const fn main(self) -> Self {
        Self { main: true, ..self }
    }

    pub const fn state(self) -> Self {
        Self {
            state: true,
            ..self
        }
    }

    fn info(self) -> Info {
        Info {
            name: self.name.into(),
            label: self.label.into(),
            unit: self.unit.into(),
            help: self.help.into(),
            group: self.group.into(),
            main: self.main,
            state: self.state,
            decimals: self.decimals,
            ..Info::default()
        }
    }
}

pub(super) struct Report<'a> {
    payload: &'a [u8],
    pub at: usize,
    pub fields: Vec<Field>,
    pub warnings: Vec<String>,
}

impl<'a> Report<'a> {
    pub fn new(mut payload: &'a [u8]) -> Self {
        while let [rest @ .., b'\r' | b'\n' | 0] = payload {
            payload = rest;
        }
        Self {
            payload,
            at: 0,
            fields: Vec::new(),
            warnings: Vec::new(),
        }
    }

    pub fn rest(&self) -> &'a [u8] {
        self.payload.get(self.at..).unwrap_or_default()
    }

    /// Whether `byte` was the last one taken.
    pub fn follows(&self, byte: u8) -> bool {
        self.payload[..self.at].ends_with(&[byte])
    }

    pub fn ignore_last(&mut self, bytes: usize) {
        self.payload = &self.payload[..self.payload.len().saturating_sub(bytes)];
    }

    /// Whether the rest could have been typed.
    pub fn is_text(&self) -> bool {
        self.rest()
            .iter()
            .all(|byte| !byte.is_ascii_control() || byte.is_ascii_whitespace())
    }

    pub fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.rest().get(..length).inspect(|_| self.at += length)
    }

    pub fn take_text(&mut self, length: usize) -> Option<&'a str> {
        std::str::from_utf8(self.take(length)?)
            .ok()
            .filter(|text| !text.contains(char::is_control))
    }

    pub fn eat(&mut self, text: &[u8]) -> bool {
        self.rest().starts_with(text) && self.take(text.len()).is_some()
    }

    /// Adds a field whose raw value is the text in `bytes`.
    pub fn put(
        &mut self,
        spec: FieldSpec,
        bytes: Range<usize>,
        value: impl Into<Value>,
    ) -> &mut Field {
        let info = Arc::new(spec.info());
        let mut field = Field::new(info.name.clone(), info, value.into());
        field.raw = String::from_utf8_lossy(self.payload.get(bytes.clone()).unwrap_or_default())
            .into_owned()
            .into();
        field.place(bytes.start * 8..bytes.end * 8);
        // A later reading of the same thing, such as an altitude in the comment, is the finer one.
        self.fields.retain(|earlier| earlier.name != field.name);
        self.fields.push(field);
        let last = self.fields.len() - 1;
        &mut self.fields[last]
    }

    /// Warns of a field that is there but cannot be read. It gets no value.
    pub fn malformed(&mut self, spec: FieldSpec, bytes: Range<usize>) {
        let text = match self.payload.get(bytes).unwrap_or_default() {
            [] => "it".into(),
            text => quote(text),
        };
        self.warnings
            .push(format!("{}: {text} is malformed", spec.label));
    }

    /// Adds a field, or a warning if it has no value.
    pub fn put_checked(
        &mut self,
        spec: FieldSpec,
        bytes: Range<usize>,
        value: Option<impl Into<Value>>,
    ) {
        match value {
            Some(value) => _ = self.put(spec, bytes, value),
            None => self.malformed(spec, bytes),
        }
    }

    /// Adds a field for the `length` bytes just taken.
    pub fn put_last(
        &mut self,
        spec: FieldSpec,
        length: usize,
        value: impl Into<Value>,
    ) -> &mut Field {
        self.put(spec, self.at - length..self.at, value)
    }

    /// Adds the rest as a field of text, unless it is blank.
    pub fn remainder(&mut self, spec: FieldSpec) {
        let rest = self.rest();
        self.at += rest.len();
        if !rest.trim_ascii().is_empty() {
            self.put_last(
                spec,
                rest.len(),
                String::from_utf8_lossy(rest.trim_ascii()).into_owned(),
            );
        }
    }

    pub fn timestamp(&mut self) -> Option<()> {
        let (digits, [kind]) = self.rest().get(..7)?.split_at(6) else {
            return None;
        };
        let [a, b, c] = [
            decimal(&digits[..2])?,
            decimal(&digits[2..4])?,
            decimal(&digits[4..])?,
        ];
        let is_dated = (1..=31).contains(&a) && is_clock(b, c);
        let time = match kind {
            b'z' | b'Z' => is_dated.then(|| format!("day {a}, {b:02}:{c:02} UTC")),
            b'/' => is_dated.then(|| format!("day {a}, {b:02}:{c:02} local time")),
            b'h' => (is_clock(a, b) && (0..=60).contains(&c))
                .then(|| format!("{a:02}:{b:02}:{c:02} UTC")),
            _ => return None,
        };
        self.at += 7;
        // Trackers with no clock send zeros.
        if time.is_some() || [a, b, c] != [0; 3] {
            self.put_checked(TIMESTAMP, self.at - 7..self.at, time);
        }
        Some(())
    }

    /// The month, day, hour and minute of a weather report that has no position.
    pub fn long_timestamp(&mut self) -> Option<()> {
        let parts: Option<Vec<_>> = self.take(8)?.chunks(2).map(decimal).collect();
        let [month, day, hour, minute] = parts?[..] else {
            return None;
        };
        let exists = (1..=12).contains(&month) && (1..=31).contains(&day) && is_clock(hour, minute);
        let time = exists.then(|| format!("month {month}, day {day}, {hour:02}:{minute:02} UTC"));
        self.put_checked(TIMESTAMP, self.at - 8..self.at, time);
        Some(())
    }
}

fn is_clock(hour: i32, minute: i32) -> bool {
    (0..24).contains(&hour) && (0..60).contains(&minute)
}

/// A few digits, perhaps after a minus sign.
pub(super) fn decimal(digits: &[u8]) -> Option<i32> {
    std::str::from_utf8(digits)
        .ok()
        .filter(|text| !text.starts_with('+'))?
        .parse()
        .ok()
}

/// Up to four base-91 characters.
pub(super) fn base_91(digits: &[u8]) -> Option<u32> {
    digits.iter().try_fold(0, |sum, digit| {
        (b'!'..=b'{')
            .contains(digit)
            .then(|| sum * 91 + u32::from(digit - b'!'))
    })
}
