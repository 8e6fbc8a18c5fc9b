//! Ranges, their ticks, and moments in words.

use std::ops::Range;

use beaconscope_station::Timestamp;

use super::history::Stamp;
use crate::words;

const DAY_S: f64 = 86_400.0;
/// Steps that fall on round clock times. Beyond these, whole days.
const CLOCK_STEPS_S: [f64; 17] = [
    1.0, 2.0, 5.0, 10.0, 15.0, 30.0, 60.0, 120.0, 300.0, 600.0, 900.0, 1800.0, 3600.0, 7200.0,
    10_800.0, 21_600.0, 43_200.0,
];

/// What runs along the plot.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Clock {
    /// Unix seconds.
    Utc,
    /// Seconds into the recording.
    Offset,
    /// The packet's number, where no time is known.
    Count,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Span {
    pub min: f64,
    pub max: f64,
}

impl Span {
    /// From the least of `numbers` to the greatest; 0 to 0 for none.
    pub fn of(numbers: impl Iterator<Item = f64>) -> Self {
        let spans = numbers.map(|number| Self {
            min: number,
            max: number,
        });
        spans
            .reduce(|a, b| Self {
                min: a.min.min(b.min),
                max: a.max.max(b.max),
            })
            .unwrap_or(Self { min: 0.0, max: 0.0 })
    }

    pub fn width(self) -> f64 {
        self.max - self.min
    }

    pub fn widened(self, margin: f64) -> Self {
        Self {
            min: self.min - margin,
            max: self.max + margin,
        }
    }

    /// How far along it `number` lies, from 0 to 1.
    pub fn share(self, number: f64) -> f64 {
        (number - self.min) / self.width()
    }

    pub fn at(self, share: f64) -> f64 {
        self.min + share * self.width()
    }

    /// The multiples of `step` in it.
    fn multiples(self, step: f64) -> impl Iterator<Item = f64> {
        const MOST: usize = 50;
        let first = (self.min / step).ceil();
        (0..MOST)
            .map(move |index| (first + index as f64) * step + 0.0)
            .take_while(move |tick| *tick <= self.max)
    }

    /// At most about `count` round numbers, with their labels.
    pub fn ticks(self, count: f64, least_step: f64) -> Vec<(f64, String)> {
        let step = round_step(self.width() / count).max(least_step);
        let decimals = (-step.log10().floor()).clamp(0.0, 12.0) as usize;
        let is_plain = step >= 1e-6 && self.min.abs().max(self.max.abs()) < 1e11;
        let label = |tick: f64| {
            if is_plain {
                format!("{tick:.decimals$}")
            } else {
                format!("{tick:.2e}")
            }
        };
        self.multiples(step)
            .map(|tick| (tick, label(tick)))
            .collect()
    }
}

/// The least of 1, 2 or 5 times a power of ten that is at least `least`.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0]
        .into_iter()
        .map(|factor| factor * power)
        .find(|step| *step >= least)
        .unwrap_or(10.0 * power)
}

fn instant(unix_s: f64) -> Timestamp {
    Timestamp::from_second(unix_s.floor() as i64).unwrap_or_default()
}

/// Some characters of `2026-01-02T07:35:00Z`.
fn iso_part(unix_s: f64, part: Range<usize>) -> String {
    instant(unix_s)
        .to_string()
        .get(part)
        .unwrap_or_default()
        .into()
}

fn date(unix_s: f64) -> String {
    iso_part(unix_s, 0..10)
}

impl Clock {
    pub fn ticks(self, span: Span, count: f64) -> Vec<(f64, String)> {
        if self == Self::Count {
            return span.ticks(count, 1.0);
        }
        let least = span.width() / count;
        let step = CLOCK_STEPS_S
            .into_iter()
            .find(|step| *step >= least)
            .unwrap_or_else(|| round_step(least / DAY_S).max(1.0) * DAY_S);
        let label = |tick: f64| match self {
            Self::Utc if tick % DAY_S == 0.0 && step >= 60.0 => date(tick),
            Self::Utc => iso_part(tick, 11..if step < 60.0 { 19 } else { 16 }),
            _ => words::duration(tick),
        };
        span.multiples(step)
            .filter(|tick| *tick >= 0.0)
            .map(|tick| (tick, label(tick)))
            .collect()
    }

    pub fn caption(self, span: Span) -> String {
        match self {
            Self::Utc => format!("UTC, from {}", date(span.min)),
            Self::Offset => "Time into the recording".into(),
            Self::Count => "Packet number (no common time is known)".into(),
        }
    }

    pub fn moment(self, x: f64) -> String {
        match self {
            Self::Utc => words::utc(instant(x)),
            Self::Offset => format!("{} into the recording", words::offset(x)),
            Self::Count => format!("Packet {x}"),
        }
    }
}

/// How old packet number `packet` is; or where it lies, if its time is unknown.
pub fn age(stamp: Stamp, packet: usize, now_s: f64) -> String {
    let Some(unix_s) = stamp.utc.map(|utc| utc.as_second() as f64) else {
        return stamp
            .offset_s
            .map_or(format!("packet {}", packet + 1), |offset_s| {
                format!("at {}", words::duration(offset_s))
            });
    };
    match (now_s - unix_s) as i64 {
        // A simulation may run ahead of the clock.
        ..-5 => words::utc(instant(unix_s)),
        seconds @ ..100 => format!("{} s ago", seconds.max(0)),
        seconds @ ..6000 => format!("{} min ago", seconds / 60),
        seconds @ ..172_800 => format!("{} h ago", seconds / 3600),
        seconds @ ..8_640_000 => format!("{} days ago", seconds / 86_400),
        _ => date(unix_s),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(ticks: Vec<(f64, String)>) -> Vec<String> {
        ticks.into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round() {
        assert_eq!(
            labels(
                Span {
                    min: -0.25,
                    max: 0.45
                }
                .ticks(4.0, 0.0)
            ),
            ["-0.2", "0.0", "0.2", "0.4"]
        );
        let midnight = Span {
            min: DAY_S - 1000.0,
            max: DAY_S + 1000.0,
        };
        assert_eq!(
            labels(Clock::Utc.ticks(midnight, 3.0)),
            ["23:45", "1970-01-02", "00:15"]
        );
        assert_eq!(
            labels(Clock::Offset.ticks(
                Span {
                    min: -2.0,
                    max: 70.0
                },
                3.0
            )),
            ["0:00", "0:30", "1:00"]
        );
    }

    #[test]
    fn an_age_is_never_invented() {
        let dated = Stamp {
            utc: Timestamp::from_second(1000).ok(),
            ..Stamp::default()
        };
        assert_eq!(age(dated, 0, 1300.0), "5 min ago");
        assert_eq!(
            age(
                Stamp {
                    offset_s: Some(83.0),
                    ..Stamp::default()
                },
                0,
                1300.0
            ),
            "at 1:23"
        );
        assert_eq!(age(Stamp::default(), 4, 1300.0), "packet 5");
    }
}
