//! A sender with the faults of real ones.

use std::ops::Range;

use super::RATE_HZ;
use crate::support::{gaussian, tone};

/// The code as a binary tree, row by row: a dot leads to the left child and a dash to the right.
const TREE: &str = "~~ETIANMSURWDKGOHVF~L~PJBXCYZQ~~54~3~~~2~~+~~~~16=/~~~(~7~~~8~90";
const LEAD_S: f64 = 1.3;

#[derive(Clone, Copy)]
pub struct Fist {
    pub wpm: f64,
    /// The deviation of each length, as a share of it.
    pub unevenness: f64,
    /// Dots added to each mark and taken from each gap.
    pub weight: f64,
    pub letter_gap: f64,
    pub word_gap: f64,
}

pub const fn machine(wpm: f64) -> Fist {
    Fist {
        wpm,
        unevenness: 0.0,
        weight: 0.0,
        letter_gap: 3.0,
        word_gap: 7.0,
    }
}

impl Fist {
    /// When the key is down, in seconds.
    pub fn marks(self, text: &str) -> Vec<Range<f64>> {
        let mut random = fastrand::Rng::with_seed(7);
        let mut seconds = |dots: f64, weight: f64| {
            (dots * (self.unevenness * gaussian(&mut random)).exp() + weight) * 1.2 / self.wpm
        };
        let (mut marks, mut gap) = (Vec::<Range<f64>>::new(), 0.0);
        for letter in text.chars() {
            let Some(node) = TREE.find(letter) else {
                gap = self.word_gap;
                continue;
            };
            for bit in (0..node.ilog2()).rev() {
                let start = marks
                    .last()
                    .map_or(LEAD_S, |last| last.end + seconds(gap, -self.weight));
                marks.push(
                    start
                        ..start
                            + seconds(if node >> bit & 1 == 1 { 3.0 } else { 1.0 }, self.weight),
                );
                gap = 1.0;
            }
            gap = self.letter_gap;
        }
        marks
    }

    /// Keys a tone whose pitch and amplitude are given for each time in seconds.
    pub fn key_on(self, text: &str, carrier: impl Fn(f64) -> (f64, f64)) -> Vec<f32> {
        let marks = self.marks(text);
        tone(marks[marks.len() - 1].end + LEAD_S, RATE_HZ, |time| {
            let mark = marks.get(marks.partition_point(|mark| mark.end < time));
            let (hz, amplitude) = carrier(time);
            (
                hz,
                if mark.is_some_and(|mark| mark.contains(&time)) {
                    amplitude
                } else {
                    0.0
                },
            )
        })
    }

    pub fn key(self, text: &str, hz: f64) -> Vec<f32> {
        self.key_on(text, |_| (hz, 1.0))
    }
}

/// Groups of five random letters and digits.
pub fn groups(count: usize, seed: u64) -> String {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut group = |_| {
        (0..5)
            .map(|_| random.digit(36).to_ascii_uppercase())
            .collect::<String>()
    };
    (0..count).map(&mut group).collect::<Vec<_>>().join(" ")
}

/// The fewest characters to add, drop or change that turn one text into the other.
pub fn mistakes(sent: &str, heard: &str) -> usize {
    let mut row: Vec<usize> = (0..=heard.len()).collect();
    for sent in sent.bytes() {
        let mut diagonal = row[0];
        row[0] += 1;
        for (i, heard) in heard.bytes().enumerate() {
            let best = (diagonal + usize::from(sent != heard)).min(row[i].min(row[i + 1]) + 1);
            diagonal = std::mem::replace(&mut row[i + 1], best);
        }
    }
    row[heard.len()]
}
