//! Chooses the marks and the speed together: a Viterbi search through the possible key edges,
//! given that Morse has only a few lengths. Every speed is tried at once, each in its own lane.

use std::ops::Range;

use super::baseband::STEP_S;
use super::spectrum::{greatest, larger};

/// Lanes run from 5 to 62 WPM, 4% apart.
const LANES: usize = 64;
const LONGEST_DOT_S: f32 = 0.24;
const LANE_LOG: f32 = 0.04;
/// Lengths are tabled on the same scale, from one step to about six seconds.
const LENGTHS: usize = 180;
/// Costs are log-likelihoods, as the evidence is. A swing smaller than this is no edge.
const LEAST_SWING: f32 = 0.8;
/// No timing is worth overruling this much evidence.
const MOST_OVERRULED: f32 = 16.0;
const SPEED_CHANGE_COST: f32 = 12.0;
/// After such a pause another station may be sending.
const PAUSE_S: f32 = 1.5;
const SPEED_CHANGE_IN_PAUSE_COST: f32 = 2.0;

type Lanes = [f32; LANES];

/// A mark, in steps, and the length of a dot at that time.
pub(super) struct Keyed {
    pub steps: Range<usize>,
    pub dot_s: f32,
}

pub(super) struct Timing {
    /// By the sum of a length's index and a lane's.
    mark_costs: Vec<f32>,
    gap_costs: Vec<f32>,
}

/// One search. Even edges are key-downs and odd ones key-ups.
struct Search<'a> {
    timing: &'a Timing,
    evidence: &'a [f32],
    edges: Vec<usize>,
    weight_s: f32,
    opening: Lanes,
    /// The best score of a path that ends with each edge, and the best of its lanes.
    scores: Vec<(Lanes, f32)>,
}

impl Timing {
    pub fn new() -> Self {
        let dots = |index: usize| STEP_S / LONGEST_DOT_S * (index as f32 * LANE_LOG).exp();
        // The spreads allow for a hand on the key; the constants are how rare each length is.
        let near =
            |dots: f32, nominal: f32, spread: f32| ((dots / nominal).ln() / spread).powi(2) / 2.0;
        let mark = |dots: f32| {
            let carrier = if dots > 3.0 { 10.0 } else { f32::MAX };
            (0.9 + near(dots, 1.0, 0.2))
                .min(0.9 + near(dots, 3.0, 0.15))
                .min(carrier)
        };
        let gap = |dots: f32| {
            let pause = if dots > 3.0 { 4.0 } else { f32::MAX };
            (0.6 + near(dots, 1.0, 0.22))
                .min(1.2 + near(dots, 3.0, 0.2))
                .min(2.5 + near(dots, 7.0, 0.2))
                .min(pause)
        };
        Self {
            mark_costs: (0..LENGTHS + LANES)
                .map(|index| mark(dots(index)))
                .collect(),
            gap_costs: (0..LENGTHS + LANES).map(|index| gap(dots(index))).collect(),
        }
    }

    /// `weight_s` is how much longer than their due the marks are, and the gaps shorter.
    pub fn marks(
        &self,
        evidence: &[f32],
        weight_s: f32,
        expected_dot_s: Option<f32>,
    ) -> Vec<Keyed> {
        let opening = std::array::from_fn(|lane| match expected_dot_s {
            Some(expected) => -(20.0 * (dot_s(lane) / expected).ln().powi(2)).min(6.0),
            None => -(dot_s(lane) / 0.065).ln().powi(2),
        });
        let mut search = Search {
            timing: self,
            evidence,
            edges: edges(evidence),
            weight_s,
            opening,
            scores: Vec::new(),
        };
        search.score_edges();
        search.trace_back()
    }
}

fn dot_s(lane: usize) -> f32 {
    LONGEST_DOT_S * (-LANE_LOG * lane as f32).exp()
}

/// The turning points of the summed evidence: troughs and crests in turn.
fn edges(evidence: &[f32]) -> Vec<usize> {
    let mut edges = Vec::new();
    let (mut extreme, mut sign) = (0, -1.0);
    for (step, &sum) in evidence.iter().enumerate() {
        let beyond = sign * (sum - evidence[extreme]);
        if beyond < -LEAST_SWING {
            edges.push(extreme);
            sign = -sign;
        }
        if !(-LEAST_SWING..=0.0).contains(&beyond) {
            extreme = step;
        }
    }
    if sign > 0.0 {
        edges.push(extreme);
    }
    edges
}

impl Search<'_> {
    fn score_edges(&mut self) {
        for to in 0..self.edges.len() {
            let mut best = if to % 2 == 0 {
                self.opening
            } else {
                [f32::MIN; LANES]
            };
            for from in self.sources(to) {
                let scores = self.way(from, to);
                best = std::array::from_fn(|lane| larger(best[lane], scores[lane]));
            }
            self.scores.push((best, greatest(&best)));
        }
    }

    /// The edges that may come just before `to`, latest first.
    fn sources(&self, to: usize) -> impl Iterator<Item = usize> {
        let mut overruled = 0.0;
        (0..to).rev().step_by(2).take_while(move |&from| {
            if from + 1 < to {
                overruled += (self.evidence[self.edges[from + 2]]
                    - self.evidence[self.edges[from + 1]])
                    .abs()
                    .powi(2);
            }
            overruled < MOST_OVERRULED.powi(2)
        })
    }

    fn length_s(&self, from: usize, to: usize) -> f32 {
        (self.edges[to] - self.edges[from]) as f32 * STEP_S
            + if to.is_multiple_of(2) {
                self.weight_s
            } else {
                -self.weight_s
            }
    }

    /// The score at which a path from `from` to `to` may enter any lane.
    fn changed_speed(&self, from: usize, to: usize) -> f32 {
        match to % 2 {
            1 => f32::MIN,
            _ if self.length_s(from, to) > PAUSE_S => {
                self.scores[from].1 - SPEED_CHANGE_IN_PAUSE_COST
            }
            _ => self.scores[from].1 - SPEED_CHANGE_COST,
        }
    }

    fn way(&self, from: usize, to: usize) -> Lanes {
        let index = (((self.length_s(from, to) / STEP_S).max(1.0).ln() / LANE_LOG + 0.5) as usize)
            .min(LENGTHS);
        let (costs, gain) = match to % 2 {
            0 => (&self.timing.gap_costs, 0.0),
            _ => (
                &self.timing.mark_costs,
                self.evidence[self.edges[to]] - self.evidence[self.edges[from]],
            ),
        };
        let (costs, before, changed) = (
            &costs[index..index + LANES],
            &self.scores[from].0,
            self.changed_speed(from, to),
        );
        std::array::from_fn(|lane| larger(before[lane], changed) + gain - costs[lane])
    }

    fn trace_back(&self) -> Vec<Keyed> {
        let best_lane = |edge: usize| {
            let (lanes, best) = &self.scores[edge];
            lanes.iter().position(|score| score == best).unwrap_or(0)
        };
        let source = |to: usize, lane: usize| {
            self.sources(to)
                .find(|&from| self.way(from, to)[lane] == self.scores[to].0[lane])
        };
        let key_ups = (1..self.edges.len()).step_by(2);
        let last = key_ups.max_by(|&a, &b| self.scores[a].1.total_cmp(&self.scores[b].1));
        let mut at = last
            .filter(|&up| self.scores[up].1 > 2.0)
            .map(|up| (up, best_lane(up)));
        let mut marks = Vec::new();
        while let Some((up, lane)) = at {
            let Some(down) = source(up, lane) else { break };
            marks.push(Keyed {
                steps: self.edges[down]..self.edges[up],
                dot_s: dot_s(lane),
            });
            at = source(down, lane).map(|up| {
                let stayed = self.scores[up].0[lane] >= self.changed_speed(up, down);
                (up, if stayed { lane } else { best_lane(up) })
            });
        }
        marks.reverse();
        marks
    }
}
