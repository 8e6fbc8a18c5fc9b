//! Frames received against noise: coarse steps to find the threshold, then fine ones around it.

use crate::{Knob, Verdict};

const COARSE_STEP_DB: i32 = 4;
/// Fading loses some frames far above the threshold, so it takes this many empty steps to stop.
const EMPTY_STEPS: usize = 2;

/// The outcome at one signal-to-noise ratio.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Point {
    pub snr_db: i32,
    pub sent: usize,
    /// Repaired ones included.
    pub received: usize,
    pub repaired: usize,
}

impl Point {
    pub fn share(&self) -> f64 {
        self.received as f64 / self.sent.max(1) as f64
    }
}

/// A sweep so far. Ask it for the next ratio, try that, and tell it what came.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Sweep {
    /// From the weakest signal to the strongest.
    points: Vec<Point>,
}

impl Sweep {
    pub fn points(&self) -> &[Point] {
        &self.points
    }

    /// Nothing once the curve is whole.
    pub fn next_snr_db(&self) -> Option<i32> {
        let range = Knob::Noise.range();
        let Some(weakest) = self.points.first() else {
            return Some(*range.end() as i32);
        };
        let lower = weakest.snr_db - COARSE_STEP_DB;
        let empty = self
            .points
            .iter()
            .take_while(|point| point.received == 0)
            .count();
        if empty < EMPTY_STEPS && f64::from(lower) >= *range.start() && self.is_coarse() {
            return Some(lower);
        }
        let unresolved = |pair: &&[Point]| {
            pair[0].received != pair[1].received && pair[1].snr_db - pair[0].snr_db > 1
        };
        let pair = self.points.windows(2).find(unresolved)?;
        Some(pair[0].snr_db.midpoint(pair[1].snr_db))
    }

    fn is_coarse(&self) -> bool {
        self.points
            .windows(2)
            .all(|pair| pair[1].snr_db - pair[0].snr_db == COARSE_STEP_DB)
    }

    pub fn record(&mut self, snr_db: i32, verdicts: &[Verdict]) {
        let count = |wanted: fn(&&Verdict) -> bool| verdicts.iter().filter(wanted).count();
        let point = Point {
            snr_db,
            sent: verdicts.len(),
            received: count(|verdict| verdict.is_received()),
            repaired: count(|verdict| **verdict == Verdict::Repaired),
        };
        let at = self.points.partition_point(|other| other.snr_db < snr_db);
        self.points.insert(at, point);
    }

    /// Where the curve first rises through one half, if it does.
    pub fn half_way_db(&self) -> Option<f64> {
        let crosses = |pair: &&[Point]| pair[0].share() < 0.5 && pair[1].share() >= 0.5;
        let &[below, above] = self.points.windows(2).find(crosses)? else {
            return None;
        };
        let along = (0.5 - below.share()) / (above.share() - below.share());
        Some(f64::from(below.snr_db) + along * f64::from(above.snr_db - below.snr_db))
    }

    /// How much weaker a signal this sweep bears than `other`, once both are whole.
    pub fn gain_db(&self, other: &Self) -> Option<f64> {
        let is_whole = self.next_snr_db().is_none() && other.next_snr_db().is_none();
        Some(other.half_way_db()? - self.half_way_db()?).filter(|_| is_whole)
    }

    /// `noun` is what was sent, in the singular.
    pub fn summary(&self, noun: &str) -> String {
        match self.half_way_db() {
            _ if self.next_snr_db().is_some() => "The sweep was stopped before its end.".into(),
            Some(db) => format!("Half of the {noun}s get through at {db:.1}\u{a0}dB."),
            None if self.points.iter().all(|point| point.share() >= 0.5) => {
                format!("Most {noun}s get through at every noise level.")
            }
            None => {
                format!("Most {noun}s are lost even with a strong signal: ease the other sliders.")
            }
        }
    }

    pub fn to_csv(&self) -> String {
        let row =
            |Point {
                 snr_db,
                 sent,
                 received,
                 repaired,
             }: &Point| { format!("{snr_db},{sent},{received},{repaired}\n") };
        "snr_db,sent,received,repaired\n".to_owned()
            + &self.points.iter().map(row).collect::<String>()
    }
}
