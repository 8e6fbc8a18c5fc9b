//! Short lessons on the live view, and the checking of their answers.

mod frame;
mod radio;
mod signal;

use crate::labs::{Lab, Shown};
use crate::{Damage, Layer, Lens, Opening, Session, Span, Spot, Trace, examples};

/// Every lesson, in the order in which to take them.
pub static LESSONS: [Lesson; 12] = [
    signal::TONES,
    signal::NRZI,
    frame::FLAGS,
    frame::STUFFING,
    frame::ADDRESSES,
    frame::FCS,
    frame::TELEMETRY,
    signal::NOISE,
    radio::CORRECTION,
    radio::DOPPLER,
    radio::BUDGET,
    radio::SSTV,
];

/// A few steps on one idea.
#[derive(Debug)]
pub struct Lesson {
    /// Its name in links.
    pub id: &'static str,
    /// Its name.
    pub title: &'static str,
    /// A few characters that picture it.
    pub emblem: &'static str,
    /// The question that it answers.
    pub summary: &'static str,
    /// Its steps.
    pub steps: &'static [Step],
}

/// A panel that a step needs beside the layers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tool {
    /// The buttons that flip a tone or a bit.
    Flips,
    /// The switch for stuffing.
    Stuffing,
    /// The noise slider.
    Noise,
    /// The opened byte.
    Byte,
    /// The FCS's shift register.
    Register,
    /// The eye diagram.
    Eye,
}

/// Something to read, something to do, and a check.
#[derive(Debug)]
pub struct Step {
    /// The idea.
    pub text: &'static str,
    /// What to do.
    pub task: &'static str,
    /// What to answer, if doing is not enough.
    pub question: Option<Question>,
    /// The panels to show.
    pub tools: &'static [Tool],
    /// What the student works on, in place of the layers.
    pub experiment: Option<Experiment>,
    layers: &'static [Layer],
    /// What is selected at first.
    start: Spot,
    /// The layers that are blank under `start`'s byte until the step is done.
    covered: &'static [Layer],
    snr_db: Option<i8>,
    goal: Option<Goal>,
    /// Said when it is right.
    conclusion: &'static str,
}

/// A state that the student must bring the view into. The error says what is still missing.
type Goal = fn(&Session) -> Result<(), String>;

/// A lab as one step sets it up.
#[derive(Debug)]
pub struct Experiment {
    /// The lab.
    pub lab: &'static Lab,
    /// Where each of its knobs stands at first.
    pub start: &'static [f64],
    /// The knobs that the student may turn.
    pub knobs: &'static [usize],
    /// What the knobs, and what the lab then shows, must be. The error says what is still missing.
    goal: fn(&[f64], &Shown) -> Result<(), String>,
}

/// A number that the student reads from a lab.
#[derive(Debug)]
pub struct Reading {
    /// The name of the box.
    pub label: &'static str,
    accepted: (f64, f64),
    hint: &'static str,
}

/// What a step asks.
#[derive(Debug)]
pub enum Question {
    /// One of several answers.
    Choice(&'static [Choice]),
    /// An answer to type.
    Typed(Typed),
    /// A number to measure.
    Reading(Reading),
}

/// An answer on offer.
#[derive(Debug)]
pub struct Choice {
    /// The answer.
    pub text: &'static str,
    /// Why it is wrong, unless it is right.
    objection: Option<&'static str>,
}

/// A question whose answer is read from the live view.
#[derive(Debug)]
pub struct Typed {
    /// The name of the box.
    pub label: &'static str,
    form: Form,
    /// The right answer, given the stretch under the step's first byte.
    answer: fn(&Trace, &Span) -> String,
    hint: &'static str,
}

#[derive(Clone, Copy, Debug)]
enum Form {
    Bits,
    Number,
    Hex,
    Letter,
}

impl Step {
    const PLAIN: Self = Self {
        text: "",
        task: "",
        question: None,
        tools: &[],
        experiment: None,
        layers: &[],
        start: Spot::new(Layer::Air, 0),
        covered: &[],
        snr_db: None,
        goal: None,
        conclusion: "",
    };

    /// The view that the step begins with.
    pub fn opening(&self, library: &beaconscope_telemetry::Library) -> Opening {
        let subject = examples::kite();
        let trace = Trace::new(&subject, &Damage::default(), library);
        let start = trace.span(Spot::new(
            self.start.layer.max(Layer::Air),
            self.start.index,
        ));
        let byte = trace.spot_at(Layer::Bytes, start.start);
        Opening {
            subject,
            damage: Damage {
                snr_db: self.snr_db,
                ..Damage::default()
            },
            selected: Some(self.start),
            lens: Lens {
                layers: self.layers,
                covered: self.covered,
                covered_span: byte.map_or(start, |byte| trace.span(byte)),
            },
        }
    }

    /// Judges the view and the answer, which for a choice is its text. Either way, something to say.
    pub fn check(&self, session: &Session, answer: &str) -> Result<&'static str, String> {
        if let Some(goal) = self.goal {
            goal(session)?;
        }
        if let Some(Question::Typed(typed)) = &self.question {
            typed.check(session, answer)?;
        }
        self.check_answer(answer)
    }

    /// The same for a step that has an experiment, whose knobs stand at `settings`.
    pub fn check_lab(
        &self,
        settings: &[f64],
        shown: &Shown,
        answer: &str,
    ) -> Result<&'static str, String> {
        if let Some(experiment) = &self.experiment {
            (experiment.goal)(settings, shown)?;
        }
        self.check_answer(answer)
    }

    fn check_answer(&self, answer: &str) -> Result<&'static str, String> {
        match &self.question {
            None | Some(Question::Typed(_)) => {}
            Some(Question::Choice(choices)) => {
                let choice = choices.iter().find(|choice| choice.text == answer);
                if let Some(objection) = choice.ok_or("Choose an answer first.")?.objection {
                    return Err(objection.into());
                }
            }
            Some(Question::Reading(Reading { accepted, hint, .. })) => {
                let given = number(answer).ok_or(Form::Number.expectation())?;
                require(
                    (accepted.0..=accepted.1).contains(&given.abs()),
                    &format!("Not quite. {hint}"),
                )?;
            }
        }
        Ok(self.conclusion)
    }
}

impl Typed {
    fn check(&self, session: &Session, answer: &str) -> Result<(), String> {
        let right = (self.answer)(session.trace(), &session.lens().covered_span);
        let given = self.form.tidy(answer).ok_or(self.form.expectation())?;
        if Some(&given) == self.form.tidy(&right).as_ref() {
            return Ok(());
        }
        let slip = match self.form {
            Form::Bits if given.len() != right.len() => {
                format!(
                    "That is {} bits, and there should be {}.",
                    given.len(),
                    right.len()
                )
            }
            Form::Bits if given.chars().rev().eq(right.chars()) => {
                "Those are the right bits, but backwards.".into()
            }
            Form::Bits => {
                let same = given.chars().zip(right.chars()).take_while(|(a, b)| a == b);
                format!("Look again at bit {} of your answer.", same.count() + 1)
            }
            _ => "Not quite.".into(),
        };
        Err(format!("{slip} {}", self.hint))
    }
}

impl Form {
    /// The answer in its plainest form, so that spaces, case, quotes and units do not count.
    fn tidy(self, answer: &str) -> Option<String> {
        let kept = answer
            .chars()
            .filter(|c| !c.is_whitespace() && !"'\"‘’“”".contains(*c));
        let text = kept.collect::<String>().to_uppercase();
        let text = text.trim_end_matches('.');
        match self {
            Self::Bits => {
                let bits = text.trim_start_matches("0B").replace([',', '_', '-'], "");
                (!bits.is_empty() && bits.chars().all(|c| "01".contains(c))).then_some(bits)
            }
            Self::Number => number(answer).map(|number| number.to_string()),
            Self::Hex => u32::from_str_radix(text.trim_start_matches("0X"), 16)
                .ok()
                .map(|n| n.to_string()),
            Self::Letter => (text.chars().count() == 1).then(|| text.into()),
        }
    }

    fn expectation(self) -> &'static str {
        match self {
            Self::Bits => "Type the answer as 0s and 1s.",
            Self::Number => "Type the answer as a number.",
            Self::Hex => "Type the answer in hex, such as 1A2B.",
            Self::Letter => "Type the answer as one letter.",
        }
    }
}

/// A figure or a small number's name, followed by nothing but a unit that the lessons use.
fn number(answer: &str) -> Option<f64> {
    const NAMES: [&str; 5] = ["zero", "one", "two", "three", "four"];
    const UNITS: [&str; 18] = [
        "whole", "wave", "waves", "wrong", "bit", "bits", "deg", "degree", "degrees", "c",
        "celsius", "byte", "bytes", "db", "hz", "khz", "row", "rows",
    ];
    let text = answer.to_lowercase().replace(',', ".").replace('−', "-");
    let text = text.replace(|c| "'\"‘’“”°º℃".contains(c), " ");
    let text = text.trim().trim_end_matches('.');
    let figure_len = text.find(char::is_alphabetic).unwrap_or(text.len());
    let (figure, rest) = text.split_at(figure_len);
    let mut words = rest.split_whitespace();
    let number = if figure.is_empty() {
        let name = words.next()?;
        NAMES.iter().position(|known| *known == name)? as f64
    } else {
        figure.trim().parse().ok()?
    };
    words.all(|word| UNITS.contains(&word)).then_some(number)
}

const fn right(text: &'static str) -> Choice {
    Choice {
        text,
        objection: None,
    }
}

const fn wrong(text: &'static str, objection: &'static str) -> Choice {
    Choice {
        text,
        objection: Some(objection),
    }
}

fn require(met: bool, otherwise: &str) -> Result<(), String> {
    met.then_some(()).ok_or_else(|| otherwise.into())
}

/// The bits on air in `span`, as the sender meant them.
fn sent_digits(trace: &Trace, span: &Span) -> String {
    let bits = trace.subject().sent_bits(true);
    crate::words::digits(bits[span.clone()].iter().map(|bit| bit.value))
}
