//! Formulas: calibrations, conditions, sizes and rules.

mod eval;
mod parse;

pub(crate) use eval::{Operand, Scope, Unknown};

/// A parsed formula.
#[derive(Clone, Debug)]
pub(crate) struct Expr {
    root: Term,
    source: Box<str>,
    /// Its tokens, which bound the work of one evaluation.
    cost: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Number(f64),
    Text(String),
    Name(String),
    /// `raw(name)`, `has(name)` or `size(name)`.
    About(Aspect, String),
    Call(&'static eval::Function, Vec<Term>),
    /// Evaluates only the branch that it takes.
    If(Box<[Term; 3]>),
    /// Year, month, day, and any of hour, minute and second.
    Date(Vec<Term>),
}

/// What a formula asks about a name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Aspect {
    Value,
    Raw,
    Presence,
    Size,
}

impl Expr {
    pub fn constant(number: f64) -> Self {
        Self {
            root: Term::Number(number),
            source: number.to_string().into(),
            cost: 1,
        }
    }

    pub fn root(&self) -> &Term {
        &self.root
    }

    /// The formula as it was written.
    pub fn source(&self) -> &str {
        &self.source
    }

    pub fn as_constant(&self) -> Option<f64> {
        match self.root {
            Term::Number(number) => Some(number),
            _ => None,
        }
    }

    /// The names that it uses, each once.
    pub fn names(&self) -> Vec<&str> {
        let (mut names, mut terms) = (Vec::new(), vec![&self.root]);
        while let Some(term) = terms.pop() {
            match term {
                Term::Name(name) | Term::About(_, name) if !names.contains(&name.as_str()) => {
                    names.push(name.as_str());
                }
                Term::Call(_, arguments) | Term::Date(arguments) => terms.extend(arguments),
                Term::If(parts) => terms.extend(parts.iter()),
                _ => {}
            }
        }
        names
    }

    /// The name that it uses, if it uses just one.
    pub fn sole_name(&self) -> Option<&str> {
        match self.names()[..] {
            [name] => Some(name),
            _ => None,
        }
    }
}
