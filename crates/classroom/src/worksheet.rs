//! Questions on one frame, for paper.

use beaconscope_ax25::hdlc::BitRole;
use beaconscope_ax25::{FieldKind, tnc2};
use beaconscope_station::Dissection;
use beaconscope_telemetry::Library;

use crate::parts::{Part, PartKind};
use crate::scene::{Medium, Scene};
use crate::words::{count, digit, digits, printable};
use crate::{Damage, Layer, Lens, Span, Spot, Subject, Trace, Viewport, values};

/// Scaled to the width of a page, a bit's box is then big enough to write in.
const FIGURE_WIDTH_PX: f64 = 860.0;
/// So that a figure's bits stay readable.
const BYTES_IN_A_FIGURE: usize = 4;
/// A word or two is as much as anyone wants to decode by hand.
const MOST_LETTERS: usize = 12;

/// One question.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Exercise {
    /// What it is about.
    pub title: &'static str,
    /// What to do.
    pub task: String,
    /// Layers to fill in, as SVG: blank for the student, or complete with the answers.
    pub figures: Vec<String>,
    /// Bits or bytes to work on, with spaces between them.
    pub given: Option<String>,
    /// The answer, if answers were asked for.
    pub answer: Option<String>,
}

struct Writer<'a> {
    trace: &'a Trace,
    with_answers: bool,
}

/// The exercises that `subject` lends itself to.
pub fn exercises(subject: &Subject, library: &Library, with_answers: bool) -> Vec<Exercise> {
    let trace = &Trace::new(subject, &Damage::default(), library);
    let writer = Writer {
        trace,
        with_answers,
    };
    let all = [
        Some(writer.bits()),
        writer.callsign(),
        writer.stuffing(),
        writer.message(),
        writer.value(),
        writer.fields(),
        Some(writer.timing()),
    ];
    all.into_iter().flatten().collect()
}

/// For the teacher: how much of a text message the sheet asks for, if not all of it, and why.
pub fn omission(subject: &Subject) -> Option<String> {
    let text = str::from_utf8(Dissection::new(subject.frame(), None).payload()).ok()?;
    let text = Some(text.trim_end()).filter(|text| !text.contains(char::is_control))?;
    let asked = text.bytes().take(MOST_LETTERS).map_while(printable).count();
    let (asked, rest) = text.split_at(asked);
    let reason = match rest.chars().next()? {
        letter if asked.len() < MOST_LETTERS => format!(
            "“{}” is not in the ASCII table. Spell the message with plain letters, such as ue for ü.",
            tnc2::escape(letter.to_string().as_bytes())
        ),
        _ => format!("The class decodes at most {MOST_LETTERS} letters."),
    };
    Some(match asked {
        "" => format!("The sheet has no question on the message. {reason}"),
        _ => format!("The sheet asks only for “{asked}”. {reason}"),
    })
}

/// The codes that the exercises need, with their characters.
pub fn ascii_table() -> impl Iterator<Item = (u8, char)> {
    (0..=u8::MAX).filter_map(|code| Some((code, printable(code)?)))
}

fn spaced(items: impl Iterator<Item = impl ToString>) -> String {
    items
        .map(|item| item.to_string())
        .collect::<Vec<_>>()
        .join(" ")
}

impl Writer<'_> {
    fn exercise(&self, title: &'static str, task: impl Into<String>, answer: String) -> Exercise {
        Exercise {
            title,
            task: task.into(),
            figures: Vec::new(),
            given: None,
            answer: self.with_answers.then_some(answer),
        }
    }

    /// `span` in these layers. The last of them is left blank from `blank_from` on.
    fn figure(&self, layers: &'static [Layer], span: Span, blank_from: usize) -> String {
        let lens = Lens {
            layers,
            covered: if self.with_answers {
                &[]
            } else {
                &layers[layers.len() - 1..]
            },
            covered_span: blank_from..span.end,
        };
        let view = Viewport::of(&span, self.trace.length());
        Scene::new(self.trace, &lens, view, FIGURE_WIDTH_PX).layers(Medium::Paper)
    }

    fn field(&self, kind: FieldKind) -> Option<&Part> {
        self.trace
            .parts
            .iter()
            .find(|part| part.kind == PartKind::Field(kind))
    }

    /// The first letters of a field as figures to fill in, and their answer.
    fn spelling(&self, kind: FieldKind) -> Option<(Vec<String>, String)> {
        let bytes = self.field(kind)?.bytes.clone();
        let letters = bytes
            .clone()
            .take(MOST_LETTERS)
            .map_while(|byte| self.trace.character(byte));
        let letters: String = letters.collect();
        let text = Some(letters.trim_end()).filter(|text| !text.is_empty())?;
        let bytes: Vec<usize> = bytes.take(text.len()).collect();
        let figure = |bytes: &[usize]| {
            let span = self
                .trace
                .reading
                .span_of_bytes(bytes[0]..bytes[0] + bytes.len());
            self.figure(&[Layer::Data, Layer::Bytes], span.clone(), span.start)
        };
        let evenly = bytes
            .len()
            .div_ceil(bytes.len().div_ceil(BYTES_IN_A_FIGURE));
        let totals: Vec<u8> = bytes
            .iter()
            .map(|&byte| self.trace.reading.bytes[byte])
            .collect();
        let listed = |numbers: &[u8]| spaced(numbers.iter()).replace(' ', ", ");
        let mut numbers = listed(&totals);
        if totals != text.as_bytes() {
            numbers += &format!("; halved: {}", listed(text.as_bytes()));
        }
        Some((
            bytes.chunks(evenly).map(figure).collect(),
            format!("{numbers}: “{text}”"),
        ))
    }

    fn bits(&self) -> Exercise {
        let task = "If the level changes at the start of a bit, the bit is 0. If it stays the same, the bit is 1. \
                    The flag that opens the frame is done for you. Fill in the next 16 bits.";
        let layers = &[
            Layer::Sound,
            Layer::Tones,
            Layer::Scrambler,
            Layer::Levels,
            Layer::Air,
        ];
        let answer = digits(self.trace.bits[8..24].iter().copied());
        Exercise {
            figures: vec![self.figure(layers, 0..24, 8)],
            ..self.exercise("From sound to bits", task, answer)
        }
    }

    fn callsign(&self) -> Option<Exercise> {
        let first = self.field(FieldKind::Source)?.bytes.start;
        let shifted = self.trace.character(first)? as u8 != self.trace.reading.bytes[first];
        let (figures, answer) = self.spelling(FieldKind::Source)?;
        let task = format!(
            "Each byte is sent with its 1s place first. Add up the small numbers under the 1s of each byte{}. \
             Use the table to find the sender's callsign.",
            if shifted {
                ", then halve the total, because address letters are shifted left"
            } else {
                ""
            }
        );
        Some(Exercise {
            figures,
            ..self.exercise("Who sent it?", task, answer)
        })
    }

    fn stuffing(&self) -> Option<Exercise> {
        let sent = &self.trace.signal.sent;
        let inside = &sent[8..sent.len() - 8];
        let zero = inside.iter().position(|bit| bit.role == BitRole::Stuffed)?;
        // Begin at a zero, so that no run of ones is cut.
        let start = inside[..zero.saturating_sub(11)]
            .iter()
            .rposition(|bit| !bit.value && bit.role != BitRole::Stuffed);
        let start = start.unwrap_or(0);
        let excerpt = &inside[start..inside.len().min(start + 26).max(zero + 1)];
        let data = excerpt.iter().filter(|bit| bit.role != BitRole::Stuffed);
        let task = "After five 1s in a row the sender adds a 0, so that data never looks like a flag. \
                    Cross out every added 0 in these bits from the frame, and write what is left.";
        Some(Exercise {
            given: Some(spaced(excerpt.iter().map(|bit| digit(bit.value)))),
            ..self.exercise("Stuffed zeros", task, digits(data.map(|bit| bit.value)))
        })
    }

    fn message(&self) -> Option<Exercise> {
        let (figures, answer) = self.spelling(FieldKind::Info)?;
        let task = "These are the first bytes of the message. Add up each one and look it up, with no halving. \
            What do they spell?";
        Some(Exercise {
            figures,
            ..self.exercise("What does it say?", task, answer)
        })
    }

    /// A value that is one binary byte, since those can be worked out by hand.
    fn value(&self) -> Option<Exercise> {
        let values = &self.trace.values;
        let (span, field, raw) = values.runs.iter().find_map(|run| {
            let (field, bytes) = (
                &values.fields[run.value],
                self.trace.cells(Layer::Bytes, &run.span),
            );
            let raw = self.trace.reading.bytes[bytes.start];
            let is_the_byte =
                field.bits.len() == 8 && bytes.len() == 1 && field.raw.as_i64() == Some(raw.into());
            (is_the_byte
                && !field.is_state()
                && !field.is_framing()
                && field.flags().is_empty()
                && field.number().is_some())
            .then(|| {
                (
                    self.trace.span(Spot::new(Layer::Bytes, bytes.start)),
                    field,
                    raw,
                )
            })
        })?;
        let shown = values::shown(field);
        let (ask, answer) = match field.number() == Some(raw.into()) {
            true => ("What is its value?", shown),
            false => (
                "What number is sent? What does it mean?",
                format!("{raw}, which means {shown}"),
            ),
        };
        let task = format!(
            "These bits, 1s place first, are the value “{}”. {} {ask}",
            values::label(field),
            field.help()
        );
        let bits = self
            .trace
            .reading
            .bits_of_byte(self.trace.cells(Layer::Bytes, &span).start);
        Some(Exercise {
            given: Some(spaced(bits.iter().map(|&at| digit(self.trace.bits[at])))),
            ..self.exercise("A measurement", task, answer)
        })
    }

    fn fields(&self) -> Option<Exercise> {
        let payload = self
            .field(FieldKind::Control)
            .and(self.field(FieldKind::Info))?;
        let others = self
            .trace
            .parts
            .iter()
            .filter(|part| !part.bytes.is_empty());
        let sizes: Vec<String> = others
            .map(|part| match part.kind == payload.kind {
                true => part.kind.name(),
                false => format!("{} ({})", part.kind.name(), count(part.bytes.len(), "byte")),
            })
            .collect();
        let task = format!(
            "This is the whole frame, written in hex with two characters for each byte. Its fields are: {}. \
             Draw a box round each. How long is the payload?",
            sizes.join(", ")
        );
        let answer = format!(
            "{}: bytes {} to {}",
            count(payload.bytes.len(), "byte"),
            payload.bytes.start + 1,
            payload.bytes.end
        );
        Some(Exercise {
            given: Some(spaced(
                self.trace
                    .reading
                    .bytes
                    .iter()
                    .map(|byte| format!("{byte:02X}")),
            )),
            ..self.exercise("The whole frame", task, answer)
        })
    }

    fn timing(&self) -> Exercise {
        let (subject, total) = (self.trace.subject(), self.trace.length());
        let (bytes, zeros) = (self.trace.reading.bytes.len(), subject.stuffed_zeros());
        let baud = subject.mode().baud().unwrap_or_default();
        let task = format!(
            "With its check sequence the frame has {bytes} bytes. It also needs {} and a flag at each end. \
             How many bits is that, and how long do they take at {baud} bits a second?",
            count(zeros, "stuffed zero")
        );
        let seconds = total as f64 / f64::from(baud);
        let answer =
            format!("{bytes} × 8 + {zeros} + 16 = {total} bits, which take {seconds:.3} s");
        self.exercise("How long does it take?", task, answer)
    }
}
