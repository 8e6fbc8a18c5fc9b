//! Works a formula out.

use std::borrow::Cow;

use super::{Aspect, Expr, Term};

/// A value in a formula. An enum is both its code and its label, so either can be compared with it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Operand<'a> {
    pub number: Option<f64>,
    pub text: Option<Cow<'a, str>>,
}

impl From<f64> for Operand<'_> {
    fn from(number: f64) -> Self {
        Self {
            number: Some(number),
            text: None,
        }
    }
}

impl<'a> From<Cow<'a, str>> for Operand<'a> {
    fn from(text: Cow<'a, str>) -> Self {
        Self {
            number: None,
            text: Some(text),
        }
    }
}

/// A formula has no result: it uses a field that is not there, or does sums on text.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unknown;

/// Where a formula's names are looked up.
pub(crate) trait Scope {
    fn look_up(&self, name: &str, aspect: Aspect) -> Option<Operand<'_>>;

    /// Accounts for work, and says whether any more may be done.
    fn spend(&self, work: usize) -> bool;
}

/// A scope in which one more name has a value.
struct Binding<'a> {
    names: &'a [&'a str],
    number: f64,
    outer: &'a dyn Scope,
}

impl Scope for Binding<'_> {
    fn look_up(&self, name: &str, aspect: Aspect) -> Option<Operand<'_>> {
        if self.names.contains(&name) {
            return Some(self.number.into());
        }
        self.outer.look_up(name, aspect)
    }

    fn spend(&self, work: usize) -> bool {
        self.outer.spend(work)
    }
}

#[derive(Debug)]
pub(crate) struct Function {
    pub name: &'static str,
    does: Does,
}

#[derive(Debug)]
enum Does {
    One(fn(f64) -> f64),
    Two(fn(f64, f64) -> f64),
    Bits(fn(i64, i64) -> Option<i64>),
    Equality(bool),
    Text(fn(&str) -> f64),
    Texts(fn(&str, &str) -> bool),
    Join,
}

macro_rules! functions {
    ($($name:literal $does:expr;)+) => {
        &[$(Function { name: $name, does: { use Does::*; $does } }),+]
    };
}

pub(super) static FUNCTIONS: &[Function] = functions! {
    "+" Two(|a, b| a + b);
    "-" Two(|a, b| a - b);
    "*" Two(|a, b| a * b);
    "/" Two(|a, b| a / b);
    "%" Two(f64::rem_euclid);
    "^" Two(f64::powf);
    "<" Two(|a, b| f64::from(a < b));
    "<=" Two(|a, b| f64::from(a <= b));
    ">" Two(|a, b| f64::from(a > b));
    ">=" Two(|a, b| f64::from(a >= b));
    "==" Equality(true);
    "!=" Equality(false);
    "!" One(|a| f64::from(a == 0.0));
    "&" Bits(|a, b| Some(a & b));
    "|" Bits(|a, b| Some(a | b));
    "<<" Bits(|a, b| a.checked_shl(b.try_into().ok()?));
    ">>" Bits(|a, b| a.checked_shr(b.try_into().ok()?));
    "abs" One(f64::abs);
    "sqrt" One(f64::sqrt);
    "exp" One(f64::exp);
    "ln" One(f64::ln);
    "log10" One(f64::log10);
    "log2" One(f64::log2);
    "round" One(f64::round);
    "floor" One(f64::floor);
    "ceil" One(f64::ceil);
    "min" Two(f64::min);
    "max" Two(f64::max);
    "pow" Two(f64::powf);
    "sin" One(f64::sin);
    "cos" One(f64::cos);
    "tan" One(f64::tan);
    "asin" One(f64::asin);
    "acos" One(f64::acos);
    "atan" One(f64::atan);
    "atan2" Two(f64::atan2);
    "xor" Bits(|a, b| Some(a ^ b));
    "bit" Bits(|a, b| Some(a.checked_shr(b.try_into().ok()?)? & 1));
    "signed" Bits(|a, width| {
        let spare = u32::try_from(64i64.checked_sub(width)?).ok()?;
        a.checked_shl(spare)?.checked_shr(spare)
    });
    "len" Text(|text| text.len() as f64);
    "is_ascii" Text(|text| f64::from(text.bytes().all(|byte| (b' '..=b'~').contains(&byte))));
    "is_callsign" Text(|text| f64::from(text.parse::<beaconscope_ax25::Address>().is_ok()));
    "starts_with" Texts(|text, part| text.starts_with(part));
    "ends_with" Texts(|text, part| text.ends_with(part));
    "contains" Texts(|text, part| text.contains(part));
    "join" Join;
};

impl Function {
    pub fn arity(&self) -> usize {
        match self.does {
            Does::One(_) | Does::Text(_) => 1,
            _ => 2,
        }
    }

    fn apply(&self, a: &Operand, b: &Operand) -> Option<Operand<'static>> {
        let number = match self.does {
            Does::One(function) => function(a.number?),
            Does::Two(function) => function(a.number?, b.number?),
            Does::Bits(function) => function(a.number? as i64, b.number? as i64)? as f64,
            Does::Equality(wanted) => f64::from(a.equals(b) == wanted),
            Does::Text(function) => function(&a.spelt()?),
            Does::Texts(function) => f64::from(function(&a.spelt()?, &b.spelt()?)),
            Does::Join => {
                return Some(Cow::<str>::Owned(format!("{}{}", a.spelt()?, b.spelt()?)).into());
            }
        };
        Some(number.into())
    }
}

impl Operand<'_> {
    fn equals(&self, other: &Self) -> bool {
        let same_number = self.number.is_some() && self.number == other.number;
        same_number || self.text.is_some() && self.text == other.text
    }

    pub fn spelt(&self) -> Option<Cow<'_, str>> {
        let text = self.text.as_deref().map(Cow::Borrowed);
        text.or_else(|| Some(self.number?.to_string().into()))
    }

    fn is_true(&self) -> bool {
        match self.number {
            Some(number) => number != 0.0,
            None => self.text.as_ref().is_some_and(|text| !text.is_empty()),
        }
    }
}

impl Term {
    fn eval<'a>(&'a self, scope: &'a dyn Scope) -> Option<Operand<'a>> {
        match self {
            Self::Number(number) => Some((*number).into()),
            Self::Text(text) => Some(Cow::Borrowed(text.as_str()).into()),
            Self::Name(name) => scope.look_up(name, Aspect::Value),
            Self::About(Aspect::Presence, name) => {
                Some(f64::from(scope.look_up(name, Aspect::Presence).is_some()).into())
            }
            Self::About(aspect, name) => scope.look_up(name, *aspect),
            Self::If(parts) => parts[if parts[0].eval(scope)?.is_true() {
                1
            } else {
                2
            }]
            .eval(scope),
            Self::Date(terms) => {
                let mut parts = [0.0; 6];
                for (part, term) in parts.iter_mut().zip(terms) {
                    *part = term.eval(scope)?.number?;
                }
                crate::times::unix_seconds(parts).map(Into::into)
            }
            Self::Call(function, arguments) => {
                let first = arguments.first()?.eval(scope)?;
                let second = arguments
                    .get(1)
                    .map_or(Some(Operand::default()), |term| term.eval(scope))?;
                let text_bytes = [&first, &second]
                    .map(|operand| operand.text.as_ref().map_or(0, |text| text.len()));
                scope
                    .spend(text_bytes[0] + text_bytes[1])
                    .then(|| function.apply(&first, &second))?
            }
        }
    }
}

impl Expr {
    pub fn eval<'a>(&'a self, scope: &'a dyn Scope) -> Result<Operand<'a>, Unknown> {
        scope
            .spend(self.cost)
            .then(|| self.root.eval(scope))
            .flatten()
            .ok_or(Unknown)
    }

    pub fn number(&self, scope: &dyn Scope) -> Result<f64, Unknown> {
        self.eval(scope)?.number.ok_or(Unknown)
    }

    pub fn holds(&self, scope: &dyn Scope) -> Result<bool, Unknown> {
        Ok(self.eval(scope)?.is_true())
    }

    /// Its result when each of `names` stands for `number`.
    pub fn number_given(
        &self,
        names: &[&str],
        number: f64,
        outer: &dyn Scope,
    ) -> Result<f64, Unknown> {
        self.number(&Binding {
            names,
            number,
            outer,
        })
    }
}
