//! From named values to a payload.
//!
//! One walk serves encoding, forms and examples: where a value is missing or bad, it notes that and goes
//! on with the field's example, so that every problem is found at once.

mod automatic;
mod content;
mod entries;
mod input;
mod prompt;

use std::fmt;

use crate::bits::HexRun;
use crate::definition::Format;
use crate::environment::Environment;
use crate::layout::List;
use crate::rules::Level;
use crate::wording::{count, quote};
use crate::{ByteOrder, Decoded, Definition, Field, FormField, Header, Value, Values, read};
use automatic::Pending;

/// What comes before the key in the name of a value that a key=value group does not list.
pub(crate) const EXTRA_KEYS: &str = "extra.";

/// A payload that was built.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Encoded {
    /// The bytes of the information field, or the Morse text.
    pub payload: Vec<u8>,
    /// The payload read back: the values really sent, after rounding, and any advice that it breaks.
    pub decoded: Decoded,
}

/// Everything that kept a payload from being built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", problems.iter().map(Problem::to_string).collect::<Vec<_>>().join("; "))]
#[non_exhaustive]
pub struct EncodeError {
    /// At least one.
    pub problems: Vec<Problem>,
}

/// One thing wrong with the values.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// The field's name, unless the payload as a whole is at fault.
    pub field: Option<String>,
    /// What is wrong, and what would be right.
    pub message: String,
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.field {
            Some(field) => write!(f, "{field}: {}", self.message),
            None => self.message.fmt(f),
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    Payload,
    /// Lists the optional fields too, and fills in only what is needed.
    Form,
    /// Fills in optional parts as well.
    Example,
}

/// What a walk found out besides the payload.
#[derive(Default)]
pub(crate) struct DryRun {
    pub form: Vec<FormField>,
    pub completed: Values,
    pub problems: Vec<Problem>,
}

/// The optional part being written.
#[derive(Clone)]
struct Part {
    label: String,
    /// It is walked only to be listed in the form.
    left_out: bool,
}

struct Writer<'f> {
    format: &'f Format,
    byte_order: ByteOrder,
    values: &'f Values,
    goal: Goal,
    payload: Vec<u8>,
    position: usize,
    hex_run: HexRun,
    env: Environment<'f>,
    list: Option<List<'f>>,
    /// The marks that would end the current text early.
    end_marks: Vec<&'f str>,
    part: Option<Part>,
    pending: Vec<Pending<'f>>,
    dry_run: DryRun,
}

fn walk<'f>(
    definition: &'f Definition,
    values: &'f Values,
    header: &'f Header,
    goal: Goal,
) -> Writer<'f> {
    let mut env = Environment::new(Some(header), None);
    loop {
        let mut writer = Writer {
            format: &definition.format,
            byte_order: definition.byte_order,
            values,
            goal,
            payload: Vec::new(),
            position: 0,
            hex_run: HexRun::default(),
            env,
            list: None,
            end_marks: Vec::new(),
            part: None,
            pending: Vec::new(),
            dry_run: DryRun::default(),
        };
        if goal != Goal::Payload {
            writer.dry_run.completed = values.clone();
        }
        if let Err(message) = writer.entries(&definition.format.nodes) {
            writer.dry_run.problems.push(Problem {
                field: None,
                message,
            });
        }
        if !writer.env.needs_another_pass() {
            return writer;
        }
        env = writer.env.into_next_pass();
    }
}

pub(crate) fn dry_run(definition: &Definition, values: &Values, goal: Goal) -> DryRun {
    walk(definition, values, &definition.transmit().header(), goal).dry_run
}

pub(crate) fn encode(definition: &Definition, values: &Values) -> Result<Encoded, EncodeError> {
    let header = definition.transmit().header();
    let mut writer = walk(definition, values, &header, Goal::Payload);
    if writer.dry_run.problems.is_empty() {
        writer.fill_in();
    }
    if let Some(max) = definition
        .transmit()
        .max_bytes
        .filter(|max| writer.payload.len() > *max)
    {
        let length = count(writer.payload.len(), "byte");
        writer.problem(
            "",
            format!("the payload would be {length}, over the format's limit of {max}"),
        );
    }
    let decoded = if writer.dry_run.problems.is_empty() {
        writer.read_back(definition, &header)
    } else {
        None
    };
    match decoded {
        Some(decoded) if writer.dry_run.problems.is_empty() => Ok(Encoded {
            payload: writer.payload,
            decoded,
        }),
        _ => Err(EncodeError {
            problems: writer.dry_run.problems,
        }),
    }
}

impl Writer<'_> {
    fn problem(&mut self, field: &str, message: String) {
        let field = (!field.is_empty()).then(|| field.to_owned());
        self.dry_run.problems.push(Problem { field, message });
    }

    /// Reads the payload as a receiver would, so that nothing is built that reads as something else.
    fn read_back(&mut self, definition: &Definition, header: &Header) -> Option<Decoded> {
        let reading = read::read(definition, &self.payload, Some(header));
        let mut reading = reading
            .map_err(|fault| {
                self.problem(
                    "",
                    format!("the payload would not read back: {}", fault.message),
                )
            })
            .ok()?;
        // The real header is not known here, so rules about it are left to `check`.
        reading.env.header = None;
        let binding = self
            .format
            .rules
            .iter()
            .filter(|rule| rule.level == Level::Error);
        for rule in binding.filter(|rule| rule.holds(&reading.env) == Some(false)) {
            self.problem(rule.field.as_deref().unwrap_or_default(), rule.breach());
        }
        let mut decoded = definition.report(Ok(reading), self.payload.len(), Level::Advice);
        let sent = decoded.values();
        let back = |field: &Field| sent.given(field.name())?.raw.as_ref();
        let written = std::mem::take(&mut self.env.fields);
        let changed = |field: &&Field| !back(field).is_some_and(|back| is_same(&field.raw, back));
        if let Some(field) = written
            .iter()
            .filter(|field| !field.bits.is_empty())
            .find(changed)
        {
            let outcome = back(field).map_or("be lost".into(), |back| {
                format!("read as {}", quote(back.to_string()))
            });
            self.problem(
                field.name(),
                format!("this value would {outcome} when the payload is received"),
            );
        }
        if let Err(reason) = definition.recognise(&self.payload, Some(header)) {
            decoded.warnings.push(format!(
                "A receiver would not recognise this format: {reason}"
            ));
        }
        Some(decoded)
    }
}

/// Whether two values are one but for spelling, padding or rounding in the last digits.
fn is_same(a: &Value, b: &Value) -> bool {
    let numbers = a.to_number().zip(b.to_number());
    let close = match numbers {
        Some((Value::Integer(a), Value::Integer(b))) => a == b,
        Some((a, b)) => a
            .as_f64()
            .zip(b.as_f64())
            .is_some_and(|(a, b)| (a - b).abs() <= a.abs() * 1e-12),
        None => false,
    };
    close
        || a.to_string()
            .trim()
            .eq_ignore_ascii_case(b.to_string().trim())
}
