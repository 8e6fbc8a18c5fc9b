//! From counts to units, and back.

use crate::expr::{Expr, Scope, Unknown};
use crate::field::round_to_digits;

/// What a calibration formula calls the count.
pub(crate) const RAW_NAMES: &[&str] = &["raw", "x"];

/// Keeps 0.1 * 3 from being 0.30000000000000004.
const CLEAN_DIGITS: usize = 14;
/// Points at which a curve is sampled to find its way back; enough to visit every count of ten bits.
const SAMPLES: usize = 1024;
/// Halvings that narrow any interval of floats to a point.
const BISECTIONS: usize = 128;

#[derive(Debug)]
pub(crate) enum Calibration {
    Linear {
        scale: f64,
        offset: f64,
    },
    /// Coefficients from the constant term up.
    Polynomial(Vec<f64>),
    /// Pairs of count and value, by rising count, joined by straight lines.
    Table(Vec<(f64, f64)>),
    Formula(Expr),
}

impl Calibration {
    pub fn apply(&self, raw: f64, scope: &dyn Scope) -> Result<f64, Unknown> {
        let value = match self {
            Self::Linear { scale, offset } => raw * scale + offset,
            Self::Polynomial(terms) => terms.iter().rev().fold(0.0, |sum, term| sum * raw + term),
            Self::Table(points) => {
                let upper = points
                    .partition_point(|point| point.0 < raw)
                    .clamp(1, points.len() - 1);
                let ((x0, y0), (x1, y1)) = (points[upper - 1], points[upper]);
                y0 + (raw - x0) * (y1 - y0) / (x1 - x0)
            }
            Self::Formula(formula) => formula.number_given(RAW_NAMES, raw, scope)?,
        };
        Ok(clean(value))
    }

    /// Whether whole counts always give whole values.
    pub fn keeps_whole(&self) -> bool {
        matches!(self, Self::Linear { scale, offset } if scale.fract() == 0.0 && offset.fract() == 0.0)
    }

    /// The count that gives `value`, or the nearest one. `None` where the curve does not reach it.
    pub fn invert(&self, value: f64, counts: Counts, scope: &dyn Scope) -> Option<f64> {
        match self {
            Self::Linear { scale, offset } => Some(clean((value - offset) / scale)),
            _ => solve(|raw| self.at(raw, scope), value, counts),
        }
    }

    /// The lowest and highest values over `counts`.
    pub fn reach(&self, counts: Counts, scope: &dyn Scope) -> Option<(f64, f64)> {
        let points = match self {
            Self::Linear { .. } => vec![counts.min, counts.max],
            _ => counts.samples(),
        };
        let values = points.into_iter().filter_map(|raw| self.at(raw, scope));
        values
            .map(|value| (value, value))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    fn at(&self, raw: f64, scope: &dyn Scope) -> Option<f64> {
        scope
            .spend(8)
            .then(|| self.apply(raw, scope).ok())?
            .filter(|value| value.is_finite())
    }
}

pub(crate) fn clean(value: f64) -> f64 {
    if value.fract() == 0.0 {
        value + 0.0
    } else {
        round_to_digits(value, CLEAN_DIGITS)
    }
}

/// The raw values that a field can hold.
#[derive(Clone, Copy)]
pub(crate) struct Counts {
    pub min: f64,
    pub max: f64,
    pub whole: bool,
}

impl Counts {
    fn snap(self, raw: f64) -> f64 {
        (if self.whole { raw.round() } else { raw }).clamp(self.min, self.max.max(self.min))
    }

    /// Points spread evenly, and at each power of two so that a wide range is seen near zero too.
    fn samples(self) -> Vec<f64> {
        let along = |share: f64| self.min * (1.0 - share) + self.max * share;
        let even = (0..=SAMPLES).map(|index| along(index as f64 / SAMPLES as f64));
        let powers = (-32..64).flat_map(|power| [2f64.powi(power), -(2f64.powi(power))]);
        let mut points: Vec<_> = even
            .chain(powers)
            .chain([0.0])
            .map(|raw| self.snap(raw))
            .collect();
        points.sort_unstable_by(f64::total_cmp);
        points.dedup();
        points
    }
}

/// The count at which `curve` comes nearest to `target`, among those where it crosses or touches it.
pub(crate) fn solve(
    curve: impl Fn(f64) -> Option<f64>,
    target: f64,
    counts: Counts,
) -> Option<f64> {
    let miss = |raw: f64| Some((raw, curve(raw)? - target));
    let points: Vec<_> = counts.samples().into_iter().filter_map(miss).collect();
    let crossings = points
        .windows(2)
        .filter(|pair| pair[0].1 * pair[1].1 < 0.0)
        .flat_map(|pair| {
            let (mut low, mut high) = (pair[0], pair[1]);
            for _ in 0..BISECTIONS {
                match miss(counts.snap(low.0 / 2.0 + high.0 / 2.0)) {
                    Some(middle) if middle.0 == low.0 || middle.0 == high.0 => break,
                    Some(middle) if middle.1 * low.1 > 0.0 => low = middle,
                    Some(middle) => high = middle,
                    None => break,
                }
            }
            [low, high]
        });
    // A value shown rounded may lie a hair beyond the end of the curve.
    let touches = points
        .iter()
        .copied()
        .filter(|point| point.1.abs() <= target.abs() * 1e-5);
    let rank = |point: &(f64, f64)| (point.1.abs(), point.0 < 0.0, point.0.abs());
    let nearer = |a, b| if rank(&b) < rank(&a) { b } else { a };
    crossings.chain(touches).reduce(nearer).map(|(raw, _)| raw)
}
