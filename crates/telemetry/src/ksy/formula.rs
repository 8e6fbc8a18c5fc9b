//! Formulas and calibrations as Kaitai's expressions, which have types and few functions.

use super::{Exporter, Outcome, Place};
use crate::calibration::{Calibration, RAW_NAMES};
use crate::environment::Environment;
use crate::expr::{Aspect, Expr, Term};
use crate::meaning::{Code, Meaning};

/// A curve that Kaitai cannot work out is listed point by point, for a field of up to this many counts.
const MAX_LISTED_COUNTS: f64 = 1024.0;
/// Powers are written out as products.
const MAX_EXPONENT: f64 = 8.0;
/// Products and chosen branches repeat their parts, so a short formula can grow beyond use.
const MAX_EXPRESSION_BYTES: usize = 4096;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Integer,
    Float,
    Bool,
    Text,
    Bytes,
}

impl Type {
    /// The type of something that is one or the other.
    pub fn joined(self, other: Self) -> Option<Self> {
        match (self, other) {
            (Self::Integer, Self::Float) | (Self::Float, Self::Integer) => Some(Self::Float),
            _ => (self == other).then_some(self),
        }
    }
}

#[derive(Clone)]
pub(super) struct Typed {
    pub text: String,
    pub kind: Type,
}

impl Typed {
    pub fn new(kind: Type, text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            kind,
        }
    }

    fn of_number(number: f64) -> Outcome<Self> {
        match number.fract() == 0.0 && number.abs() < 9e15 {
            true if number < 0.0 => Ok(Self::new(Type::Integer, format!("({number})"))),
            true => Ok(Self::new(Type::Integer, number.abs().to_string())),
            false if number.is_finite() => Ok(Self::new(Type::Float, float(number))),
            false => Err("a number in it is not finite".into()),
        }
    }

    pub fn of_text(text: &str) -> Outcome<Self> {
        match text
            .bytes()
            .all(|byte| (b' '..=b'~').contains(&byte) && !b"\"\\".contains(&byte))
        {
            true => Ok(Self::new(Type::Text, format!("\"{text}\""))),
            false => Err("it compares text that is not plain ASCII".into()),
        }
    }

    pub fn number(self) -> Outcome<Self> {
        match self.kind {
            Type::Integer | Type::Float => Ok(self),
            Type::Bool => Ok(Self::new(Type::Integer, format!("({} ? 1 : 0)", self.text))),
            Type::Text | Type::Bytes => Err("it does sums on text".into()),
        }
    }

    pub fn truth(self) -> Outcome<String> {
        match self.kind {
            Type::Bool => Ok(self.text),
            _ => Ok(format!("({} != 0)", self.number()?.text)),
        }
    }

    pub fn whole(self) -> Outcome<String> {
        match self.number()? {
            Self {
                text,
                kind: Type::Integer,
            } => Ok(text),
            Self { text, .. } => Ok(format!("({text}).to_i")),
        }
    }

    /// Whether it is one of the values that `code` stands for, by its number or by its label in `meaning`.
    pub fn is(&self, code: &Code, meaning: Option<&Meaning>) -> Outcome<String> {
        let labels = meaning.into_iter().flat_map(|meaning| &meaning.labels);
        let labelled =
            labels.filter(|(_, label)| matches!(code, Code::Text(text) if text == label));
        let tests: Vec<_> = labelled
            .map(|(code, _)| self.is(code, None))
            .collect::<Outcome<_>>()?;
        if !tests.is_empty() {
            return Ok(format!("({})", tests.join(" or ")));
        }
        Ok(match code {
            Code::Text(text) if self.kind == Type::Text => {
                format!("({} == {})", self.text, Self::of_text(text)?.text)
            }
            Code::Text(_) => "false".into(),
            Code::Numbers(min, max) => match self.clone().number()?.text {
                number if min == max => format!("({number} == {min})"),
                number => format!("({number} >= {min} and {number} <= {max})"),
            },
        })
    }
}

/// A literal that is a float, however round the number.
pub(super) fn float(number: f64) -> String {
    let text = format!("{number:?}");
    let text = if text.contains('.') {
        text
    } else {
        text.replace('e', ".0e")
    };
    if number < 0.0 {
        format!("({text})")
    } else {
        text
    }
}

impl<'f> Exporter<'f> {
    pub(super) fn formula(&mut self, formula: &Expr, place: &Place) -> Outcome<Typed> {
        self.term(formula.root(), None, place)
    }

    /// The meaning of the field that `term` names, for its labels.
    pub(super) fn meaning_of(&mut self, term: &Term, place: &Place) -> Option<&'f Meaning> {
        let Term::Name(name) = term else { return None };
        let meaning = self.symbol(name, place).ok()?.meaning;
        meaning.calibration.is_none().then_some(meaning)
    }

    fn term(&mut self, term: &Term, raw: Option<&Typed>, place: &Place) -> Outcome<Typed> {
        let typed = match (term, raw) {
            (Term::Number(number), _) => Typed::of_number(*number)?,
            (Term::Text(text), _) => Typed::of_text(text)?,
            (Term::Name(name), Some(raw)) if RAW_NAMES.contains(&name.as_str()) => raw.clone(),
            (Term::Name(name), _) => match self.symbol(name, place) {
                Ok(symbol) => symbol
                    .value
                    .ok_or_else(|| format!("it uses `{name}`, which stays raw"))?,
                Err(_) if name == "payload_length" => {
                    Typed::new(Type::Integer, self.path_to(0, "_io.size"))
                }
                Err(reason) => return Err(reason),
            },
            (Term::About(Aspect::Raw, name), _) => self.symbol(name, place)?.raw,
            (Term::If(parts), _) => {
                let condition = self.term(&parts[0], raw, place)?.truth()?;
                let mut branch = |term| match self.term(term, raw, place)? {
                    typed if typed.kind == Type::Bool => typed.number(),
                    typed => Ok(typed),
                };
                let (then, otherwise) = (branch(&parts[1])?, branch(&parts[2])?);
                let kind = then
                    .kind
                    .joined(otherwise.kind)
                    .ok_or("it is sometimes text and sometimes a number")?;
                Typed::new(
                    kind,
                    format!("({condition} ? {} : {})", then.text, otherwise.text),
                )
            }
            (Term::Call(function, arguments), _) => {
                self.call(function.name, arguments, raw, place)?
            }
            (Term::About(..) | Term::Date(_), _) => {
                return Err("Kaitai has no `has`, `size` or `date`".into());
            }
        };
        match typed.text.len() > MAX_EXPRESSION_BYTES {
            true => Err("its formula would be too long".into()),
            false => Ok(typed),
        }
    }

    fn call(
        &mut self,
        name: &str,
        arguments: &[Term],
        raw: Option<&Typed>,
        place: &Place,
    ) -> Outcome<Typed> {
        if let ("==" | "!=", [other, Term::Text(text)] | [Term::Text(text), other]) =
            (name, arguments)
        {
            let meaning = self.meaning_of(other, place);
            let test = self
                .term(other, raw, place)?
                .is(&Code::Text(text.clone()), meaning)?;
            return Ok(Typed::new(
                Type::Bool,
                if name == "==" {
                    test
                } else {
                    format!("(not {test})")
                },
            ));
        }
        let mut numbers = Vec::new();
        for argument in arguments {
            numbers.push(self.term(argument, raw, place)?.number()?);
        }
        let is_whole = numbers.iter().all(|number| number.kind == Type::Integer);
        let same = if is_whole { Type::Integer } else { Type::Float };
        let (a, b) = (&numbers[0].text, &numbers[numbers.len() - 1].text);
        let (kind, text) = match (name, arguments) {
            ("+" | "-" | "*", _) => (same, format!("{a} {name} {b}")),
            ("/", _) => (Type::Float, format!("{a} * 1.0 / {b}")),
            ("<" | "<=" | ">" | ">=" | "==" | "!=", _) => (Type::Bool, format!("{a} {name} {b}")),
            ("!", _) => (Type::Bool, format!("{a} == 0")),
            ("abs", _) => (same, format!("{a} < 0 ? 0 - {a} : {a}")),
            ("min", _) => (same, format!("{a} < {b} ? {a} : {b}")),
            ("max", _) => (same, format!("{a} > {b} ? {a} : {b}")),
            ("^" | "pow", [_, Term::Number(power)])
                if power.fract() == 0.0 && (1.0..=MAX_EXPONENT).contains(power) =>
            {
                (same, vec![a.as_str(); *power as usize].join(" * "))
            }
            ("%" | "&" | "|" | "<<" | ">>", _) if is_whole => (same, format!("{a} {name} {b}")),
            ("xor", _) if is_whole => (same, format!("{a} ^ {b}")),
            ("bit", _) if is_whole => (same, format!("({a} >> {b}) & 1")),
            ("signed", [_, Term::Number(bits @ 1.0..=52.0)]) if is_whole => {
                let half = 1i64 << (*bits as u32 - 1);
                (same, format!("({a} + {half}) % {} - {half}", 2 * half))
            }
            _ => return Err(format!("Kaitai cannot work out its `{name}`")),
        };
        Ok(Typed::new(kind, format!("({text})")))
    }

    /// The value of `raw`, whose counts lie in `counts`.
    pub(super) fn calibrated(
        &mut self,
        calibration: &Calibration,
        raw: &Typed,
        counts: (f64, f64),
        place: &Place,
    ) -> Outcome<Typed> {
        let x = &raw.text;
        let text = match calibration {
            Calibration::Linear { scale, offset } => {
                let (factor, sum) = (Typed::of_number(*scale)?, Typed::of_number(offset.abs())?);
                let mut text = if *scale == 1.0 {
                    x.clone()
                } else {
                    format!("{x} * {}", factor.text)
                };
                if *offset != 0.0 {
                    text += &format!(" {} {}", if *offset < 0.0 { '-' } else { '+' }, sum.text);
                }
                let is_whole = [raw, &factor, &sum]
                    .iter()
                    .all(|part| part.kind == Type::Integer);
                return Ok(Typed::new(
                    if is_whole { Type::Integer } else { Type::Float },
                    text,
                ));
            }
            Calibration::Polynomial(terms) => {
                let terms = terms.iter().rev().map(|term| float(*term));
                terms
                    .reduce(|sum, term| format!("({sum} * {x} + {term})"))
                    .unwrap_or_default()
            }
            Calibration::Table(points) => {
                let line = |(place, pair): (usize, &[(f64, f64)])| {
                    let [(x0, y0), (x1, y1)] = [pair[0], pair[1]];
                    let line = format!(
                        "{} + ({x} - {}) * {}",
                        float(y0),
                        float(x0),
                        float((y1 - y0) / (x1 - x0))
                    );
                    if place + 2 == points.len() {
                        line
                    } else {
                        format!("{x} <= {} ? {line} : ", float(x1))
                    }
                };
                points.windows(2).enumerate().map(line).collect()
            }
            Calibration::Formula(formula) => {
                let listed = |reason| listed(calibration, raw, counts).ok_or(reason);
                return self
                    .term(formula.root(), Some(raw), place)
                    .and_then(Typed::number)
                    .or_else(listed);
            }
        };
        Ok(Typed::new(Type::Float, text))
    }
}

fn listed(calibration: &Calibration, raw: &Typed, (min, max): (f64, f64)) -> Option<Typed> {
    (raw.kind == Type::Integer && max - min < MAX_LISTED_COUNTS).then_some(())?;
    let value = |count: i64| {
        let value = calibration
            .apply(count as f64, &Environment::new(None, None))
            .ok()?;
        value.is_finite().then(|| float(value))
    };
    let values: Vec<_> = (min as i64..=max as i64)
        .map(value)
        .collect::<Option<_>>()?;
    Some(Typed::new(
        Type::Float,
        format!("[{}][{} + {}]", values.join(", "), raw.text, min.abs()),
    ))
}
