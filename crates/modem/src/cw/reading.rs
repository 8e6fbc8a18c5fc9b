//! Marks to text.

use super::Message;
use super::alphabet::CODES;
use super::mark::{Mark, SHORT_LONG_DOTS, WORD_GAP_DOTS, letters, mean, median, weight_s};
use super::spectrum::BIN_NOISE_HZ;

/// A letter is doubtful when some other reading of a part of it comes within this log-likelihood,
const SURE_MARGIN: f32 = 1.5;
/// or when a length in it is within this ratio of being the other kind.
const SURE_RATIO: f32 = 1.13;
/// A dot with more energy than this, over the noise density, is not noise.
const WEAK_ENERGY: f32 = 22.0;
/// The bandwidth in which amateurs state the noise.
const REFERENCE_HZ: f32 = 2500.0;

/// The lengths of marks and of the gaps between them, in dots, with the sender's weight taken out.
pub(super) struct Rhythm {
    pub marks: Vec<f32>,
    pub gaps: Vec<f32>,
    pub dot_s: f32,
}

impl Rhythm {
    pub fn of(marks: &[Mark]) -> Self {
        let weight_s = weight_s(marks);
        let mut rhythm = Self {
            marks: marks
                .iter()
                .map(|mark| (mark.length_s() - weight_s) / mark.dot_s)
                .collect(),
            gaps: marks
                .windows(2)
                .map(|pair| (pair[0].gap_s(&pair[1]) + weight_s) / pair[0].dot_s)
                .collect(),
            dot_s: mean(marks.iter().map(|mark| mark.dot_s)),
        };
        // The search knows the speed only to 4%, and stretched gaps between letters pull at it.
        let inner_gaps = rhythm.gaps.iter().filter(|&&gap| gap < SHORT_LONG_DOTS);
        let elements = rhythm.marks.iter().chain(inner_gaps);
        let scale = mean(elements.clone().copied()) / mean(elements.map(|&dots| nominal(dots)));
        rhythm
            .marks
            .iter_mut()
            .chain(&mut rhythm.gaps)
            .for_each(|dots| *dots /= scale);
        rhythm.dot_s *= scale;
        rhythm
    }

    /// The usual gap between letters, which many beacons and all learners stretch.
    pub fn letter_gap(&self) -> f32 {
        let mut long: Vec<f32> = self
            .gaps
            .iter()
            .copied()
            .filter(|&gap| gap > SHORT_LONG_DOTS)
            .collect();
        long.sort_unstable_by(f32::total_cmp);
        let Some(&low) = long.get(long.len() / 5) else {
            return 3.0;
        };
        let usual = median(long.iter().copied().filter(|&gap| gap < 1.5 * low));
        // Gaps that are all seven dots long part words of one letter.
        if (6.3..7.7).contains(&usual) && long[long.len().saturating_sub(2)] < 1.5 * usual {
            3.0
        } else {
            usual.max(3.0)
        }
    }
}

/// The length, of one dot or three, that a mark or gap was meant to have.
pub(super) fn nominal(dots: f32) -> f32 {
    if dots < SHORT_LONG_DOTS { 1.0 } else { 3.0 }
}

/// Reads marks, of which there is at least one.
pub(super) fn read(marks: &[Mark]) -> Message {
    let marks = &without_strays(marks);
    let rhythm = Rhythm::of(marks);
    let word_gap = rhythm.letter_gap() * WORD_GAP_DOTS / 3.0;
    let mut message = Message {
        start_s: marks[0].start_s,
        end_s: marks[marks.len() - 1].end_s,
        tone_hz: mean(marks.iter().map(|mark| mark.tone_hz)),
        wpm: 1.2 / rhythm.dot_s,
        snr_db: snr_db(marks, &rhythm),
        ..Message::default()
    };
    let mut first = 0;
    for end in 1..=marks.len() {
        let gap = rhythm.gaps.get(end - 1).copied();
        if gap.is_none_or(|gap| gap > SHORT_LONG_DOTS) {
            write_letter(marks, &rhythm, first..end, false, &mut message);
            if gap.is_some_and(|gap| gap > word_gap) {
                message.text.push(' ');
            }
            first = end;
        }
    }
    message
}

/// Noise in the gap between two letters joins them into a pattern that is no letter. If leaving out
/// a weak dot parts it into two that are, the dot was that noise.
fn without_strays(marks: &[Mark]) -> Vec<Mark> {
    let is_letter =
        |marks: &[Mark]| letter_of(marks.iter().map(|mark| mark.length_s() / mark.dot_s)).is_some();
    let mut kept = Vec::with_capacity(marks.len());
    for pattern in letters(marks) {
        let strays = (1..pattern.len() - 1).filter(|&at| {
            let mark = &pattern[at];
            mark.energy < WEAK_ENERGY
                && mark.length_s() < SHORT_LONG_DOTS * mark.dot_s
                && !is_letter(pattern)
                && is_letter(&pattern[..at])
                && is_letter(&pattern[at + 1..])
        });
        match strays.min_by(|&a, &b| pattern[a].energy.total_cmp(&pattern[b].energy)) {
            Some(at) => {
                kept.extend_from_slice(&pattern[..at - 1]);
                kept.push(Mark {
                    gap_margin: 0.0,
                    ..pattern[at - 1]
                });
                kept.extend_from_slice(&pattern[at + 1..]);
            }
            None => kept.extend_from_slice(pattern),
        }
    }
    kept
}

/// The letter that marks of these lengths, in dots, spell.
fn letter_of(lengths: impl Iterator<Item = f32>) -> Option<&'static str> {
    let code: String = lengths
        .map(|dots| if dots < SHORT_LONG_DOTS { '.' } else { '-' })
        .collect();
    CODES
        .iter()
        .find(|(_, known)| *known == code)
        .map(|&(text, _)| text)
}

fn write_letter(
    marks: &[Mark],
    rhythm: &Rhythm,
    letter: std::ops::Range<usize>,
    guessed: bool,
    message: &mut Message,
) {
    let known = letter_of(rhythm.marks[letter.clone()].iter().copied());
    let widest =
        (letter.start..letter.end - 1).max_by(|&a, &b| rhythm.gaps[a].total_cmp(&rhythm.gaps[b]));
    if let (None, false, Some(gap)) = (known, guessed, widest.filter(|&gap| rhythm.gaps[gap] > 1.4))
    {
        // Two letters that the sender ran together.
        write_letter(marks, rhythm, letter.start..gap + 1, true, message);
        return write_letter(marks, rhythm, gap + 1..letter.end, true, message);
    }
    let gaps = letter.start.saturating_sub(1)..letter.end.min(rhythm.gaps.len());
    let mut lengths = rhythm.marks[letter.clone()]
        .iter()
        .chain(&rhythm.gaps[gaps.clone()]);
    let doubtful = guessed
        || known.is_none()
        || lengths.any(|dots| {
            (SHORT_LONG_DOTS / SURE_RATIO..SHORT_LONG_DOTS * SURE_RATIO).contains(dots)
        })
        || rhythm.marks[letter.clone()]
            .iter()
            .any(|dots| !(0.5..4.5).contains(dots))
        || marks[letter].iter().any(|mark| mark.margin < SURE_MARGIN)
        || marks[gaps].iter().any(|mark| mark.gap_margin < SURE_MARGIN);
    let text = known.unwrap_or("*");
    if doubtful {
        let at = message.text.chars().count();
        message.doubtful.extend(at..at + text.chars().count());
    }
    message.text.push_str(text);
}

fn snr_db(marks: &[Mark], rhythm: &Rhythm) -> f32 {
    // A dot may be shorter than a spectrum's window, and its edges splash into the bins beside it.
    let has_dashes = rhythm.marks.iter().any(|&dots| dots > SHORT_LONG_DOTS);
    let clean = || {
        marks
            .iter()
            .zip(&rhythm.marks)
            .filter(|&(_, &dots)| !has_dashes || dots > SHORT_LONG_DOTS)
    };
    let snr =
        mean(clean().map(|(mark, _)| mark.power)) / mean(clean().map(|(mark, _)| mark.beside));
    10.0 * (snr.max(1.0) * BIN_NOISE_HZ / REFERENCE_HZ)
        .min(1e6)
        .log10()
}
