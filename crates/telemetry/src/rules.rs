//! A format's rules: what a good payload and its header must satisfy.

use crate::environment::Environment;
use crate::expr::Expr;

#[derive(Debug)]
pub(crate) struct Rule {
    pub text: String,
    pub check: Expr,
    pub when: Option<Expr>,
    pub level: Level,
    /// The field at which a breach is explained when building.
    pub field: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub(crate) enum Level {
    /// Warns only when building.
    Advice,
    Warning,
    /// Warns when reading, and refuses to build.
    Error,
}

/// One line of a format's checklist.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Check {
    /// What should be so, as a sentence.
    pub rule: String,
    /// Whether it is so.
    pub passed: bool,
}

impl Rule {
    /// `None` where the rule does not apply, or needs a field or a header that is not there.
    pub fn holds(&self, env: &Environment) -> Option<bool> {
        let applies = self
            .when
            .as_ref()
            .map_or(Ok(true), |when| when.holds(env))
            .ok()?;
        applies.then(|| self.check.holds(env).ok())?
    }

    pub fn breach(&self) -> String {
        format!("Rule not met: {}", self.text)
    }
}
