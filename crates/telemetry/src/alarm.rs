//! What a definition says about a satellite's health: limits on values, and signs of a restart.

use std::fmt;

use serde::Serialize;

/// How serious a crossed limit is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Severity {
    /// The value needs watching.
    Yellow,
    /// The value needs action.
    Red,
}

impl fmt::Display for Severity {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Yellow => "yellow",
            Self::Red => "red",
        })
    }
}

/// One limit on a field's value. A value on the limit itself has not crossed it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Limit {
    /// How serious it is to cross it.
    pub severity: Severity,
    /// Whether it is crossed by falling below it, and not by rising above it.
    pub is_lower: bool,
    /// The limit, in the field's unit.
    pub value: f64,
}

impl Limit {
    /// The limits at the ends of `range` that are not open.
    pub(crate) fn around(
        (low, high): (f64, f64),
        severity: Severity,
    ) -> impl Iterator<Item = Self> {
        let limit = move |(is_lower, value)| Self {
            severity,
            is_lower,
            value,
        };
        let ends = [(true, low), (false, high)].into_iter();
        ends.filter(|(_, value)| value.is_finite()).map(limit)
    }

    /// The most serious of `limits` that `number` has crossed.
    pub fn crossed(limits: &[Self], number: f64) -> Option<Self> {
        let is_crossed = |limit: &&Self| match limit.is_lower {
            true => number < limit.value,
            false => number > limit.value,
        };
        let crossed = limits.iter().filter(is_crossed);
        crossed.max_by_key(|limit| limit.severity).copied()
    }

    /// What a value that has crossed it is: `below the yellow limit of 7.2 V`.
    pub fn breach(&self, unit: &str) -> String {
        let side = if self.is_lower { "below" } else { "above" };
        let limit = crate::wording::with_unit(crate::Value::Float(self.value), unit);
        format!("{side} the {} limit of {limit}", self.severity)
    }
}

/// How a field shows that its satellite has restarted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RestartSign {
    /// It counts restarts, so it changes.
    Count,
    /// It is the time since the last one, so it falls.
    Uptime,
}

impl RestartSign {
    /// The sign that a field gives by its name, such as `uptime`, `radio_resets` or `boot_count`.
    pub(crate) fn of_name(name: &str) -> Option<Self> {
        let name = name.to_ascii_lowercase();
        let words: Vec<_> = name.split(['_', '.']).collect();
        let is_start =
            |word: &str| matches!(word, "restart" | "reset" | "reboot" | "boot" | "startup");
        match words[..] {
            [.., last] if last.strip_suffix('s').is_some_and(is_start) => Some(Self::Count),
            [.., start, "count" | "counter" | "cnt"] if is_start(start) => Some(Self::Count),
            _ => words.contains(&"uptime").then_some(Self::Uptime),
        }
    }

    /// Whether there was a restart between two readings.
    pub fn shows_restart(self, before: f64, after: f64) -> bool {
        match self {
            Self::Count => after != before,
            Self::Uptime => after < before,
        }
    }
}
