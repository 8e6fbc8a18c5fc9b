//! Gathers marks into transmissions, and reports them.

use super::Event;
use super::classifier::{STRAY_ENERGY, Setting, is_morse, is_same_sender, trimmed};
use super::mark::{Mark, SHORT_LONG_DOTS, WORD_GAP_DOTS, letters};
use super::pitch;
use super::reading::{Rhythm, read};

/// A mark is final once this much of what follows has been heard.
pub(super) const SETTLED_S: f64 = 2.4;
/// Silence ends a transmission when it lasts this long, and five gaps between letters.
const END_S: f32 = 2.0;
const LONGEST_END_S: f32 = 4.0;
/// Marks that are not yet known to be Morse are kept up to this number.
const MOST_WAITING: usize = 64;
/// A sender who never pauses is cut at a word after about 600 letters, and anywhere after twice that.
const MOST_MARKS: usize = 2000;
/// So many of the latest marks stand for the sender.
const RECENT_MARKS: usize = 24;

#[derive(Default)]
pub(super) struct Transcript {
    /// The marks of the open transmission. Those that end after `settled_s` may yet change.
    heard: Vec<Mark>,
    /// Later marks, not known to be Morse.
    waiting: Vec<Mark>,
    settled_s: f64,
    shown: String,
}

impl Transcript {
    /// The latest mark of the open transmission.
    pub fn latest(&self) -> Option<&Mark> {
        self.heard.last()
    }

    /// Where the open transmission's tone should be at `at_s`.
    pub fn expected_hz(&self, at_s: f64) -> Option<f32> {
        pitch::expected_hz(&self.heard, at_s)
    }

    /// Replaces the marks that were not final by those of a fresh look.
    pub fn revise(&mut self, marks: Vec<Mark>, now_s: f64) {
        self.heard.retain(|mark| mark.end_s <= self.settled_s);
        self.waiting.retain(|mark| mark.end_s <= self.settled_s);
        self.waiting.extend(
            marks
                .into_iter()
                .filter(|mark| (mark.start_s + mark.end_s) / 2.0 > self.settled_s)
                .map(|mark| Mark {
                    start_s: mark.start_s.max(self.settled_s),
                    ..mark
                }),
        );
        // The line is drawn just after a mark, so that none is cut in two or taken twice.
        let settled = self
            .waiting
            .iter()
            .map(|mark| mark.end_s)
            .filter(|&end_s| end_s < now_s - SETTLED_S);
        self.settled_s = settled.fold(self.settled_s, f64::max);
    }

    /// Takes up what is Morse, and reports. At the stream's end `now_s` is infinite.
    pub fn advance(&mut self, now_s: f64, pinned: bool, events: &mut Vec<Event>) {
        while self.take_up(now_s, pinned, events) {}
        if self
            .latest()
            .is_some_and(|last| (now_s - last.end_s) as f32 > self.end_s())
            && !self.may_go_on(now_s)
        {
            self.close(events);
        }
        let stale = self
            .waiting
            .iter()
            .take_while(|mark| now_s - mark.end_s > 30.0)
            .count();
        self.waiting
            .drain(..stale.max(self.waiting.len().saturating_sub(MOST_WAITING)));
        self.show(now_s, events);
    }

    /// Whether marks that began in time could still prove to be the sender's, on another tone.
    fn may_go_on(&self, now_s: f64) -> bool {
        let (Some(last), Some(next)) = (self.latest(), self.waiting.last()) else {
            return false;
        };
        now_s - last.end_s < f64::from(self.end_s()) + 1.0 && now_s - next.end_s < 0.5
    }

    fn end_s(&self) -> f32 {
        let rhythm = Rhythm::of(recent(&self.heard));
        (5.0 * rhythm.letter_gap() * rhythm.dot_s).clamp(END_S, LONGEST_END_S)
    }

    /// Moves the first run of waiting marks that is Morse into the transmission, if there is one.
    fn take_up(&mut self, now_s: f64, pinned: bool, events: &mut Vec<Event>) -> bool {
        let mut start = 0;
        while start < self.waiting.len() {
            let length = self.waiting[start..]
                .chunk_by(is_same_tone)
                .next()
                .map_or(1, <[_]>::len);
            let run = start..start + length;
            start = run.end;
            let (taken, is_new) = match self.continuation(run.clone(), now_s) {
                Some(taken) => (taken, false),
                None => match self.opening(run, now_s, pinned) {
                    Some(taken) => (taken, true),
                    None => continue,
                },
            };
            let marks: Vec<Mark> = self.waiting.drain(..taken.end).skip(taken.start).collect();
            if self.latest().is_some_and(|last| {
                last.gap_s(&marks[0]) > self.end_s()
                    || self.is_full(last.gap_s(&marks[0]) / last.dot_s)
            }) {
                self.close(events);
            }
            if is_new {
                // A fresh look must not take back what opened the transmission.
                self.settled_s = self.settled_s.max(marks[marks.len() / 2].end_s);
            }
            self.heard.extend(marks);
            return true;
        }
        false
    }

    fn is_full(&self, gap_dots: f32) -> bool {
        self.heard.len() > MOST_MARKS * if gap_dots > WORD_GAP_DOTS { 1 } else { 2 }
    }

    /// The part of a run of waiting marks that carries on the open transmission.
    fn continuation(&self, run: Run, now_s: f64) -> Option<Run> {
        let (last, known, marks) = (
            self.latest()?,
            recent(&self.heard),
            &self.waiting[run.clone()],
        );
        let own = trimmed(marks, known);
        let first = marks[own.clone()].first()?;
        if last.gap_s(first) > self.end_s() {
            return None;
        }
        // After another signal, a mark or two on the sender's tone may be part of that signal.
        let interrupted = self.waiting[..run.start]
            .iter()
            .any(|mark| mark.power > 0.2 * last.power && mark.length_s() > 4.0 * last.dot_s);
        if interrupted && own.len() <= 3 {
            return None;
        }
        if is_same_tone(last, &marks[0]) {
            return Some(run.start..run.start + own.end);
        }
        let is_over = run.end < self.waiting.len() || now_s - marks[marks.len() - 1].end_s > 0.5;
        ((is_over || own.len() > 3) && is_same_sender(known, &marks[own.clone()]))
            .then_some(run.start + own.start..run.start + own.end)
    }

    /// The part of a run of waiting marks that is Morse in its own right.
    fn opening(&self, run: Run, now_s: f64, pinned: bool) -> Option<Run> {
        let all = &self.waiting;
        // The last mark may still be sounding.
        let end = run.end - usize::from(now_s - all[run.end - 1].end_s < 0.03);
        let word_starts = (run.start + 1..end)
            .filter(|&i| all[i - 1].gap_s(&all[i]) > WORD_GAP_DOTS * all[i].dot_s);
        let found = [run.start]
            .into_iter()
            .chain(word_starts)
            .filter(|start| start + 3 <= end)
            .find_map(|start| {
                let own = trimmed(&all[start..end], &all[start..end]);
                let own = start + own.start..start + own.end;
                let (first, last) = (all[own.clone()].first()?, all[own.clone()].last()?);
                let is_tone =
                    |mark: &&Mark| mark.power > 0.2 * first.power && mark.energy > STRAY_ENERGY;
                let setting = Setting {
                    clear_before_s: all[..own.start]
                        .iter()
                        .rfind(is_tone)
                        .map_or(f32::MAX, |mark| mark.gap_s(first)),
                    clear_after_s: all[own.end..]
                        .iter()
                        .find(is_tone)
                        .map_or(f32::MAX, |mark| last.gap_s(mark)),
                    is_over: (now_s - last.end_s) as f32 > END_S,
                    pinned,
                };
                is_morse(&all[own.clone()], setting).then_some(own)
            })?;
        // The sender may have been retuned within the first letters.
        let mut start = found.start;
        for earlier in all[..found.start].chunk_by(is_same_tone).rev() {
            let own = trimmed(earlier, &all[found.clone()]);
            // One mark alone could be anything, unless it is part of the same letter.
            let longest_gap_s = if own.len() > 1 {
                END_S
            } else {
                SHORT_LONG_DOTS * all[start].dot_s
            };
            let leads_in = own.end == earlier.len()
                && !own.is_empty()
                && all[start - 1].gap_s(&all[start]) < longest_gap_s;
            if !leads_in || !is_same_sender(&all[found.clone()], &earlier[own.clone()]) {
                break;
            }
            start -= own.len();
            if own.start > 0 {
                break;
            }
        }
        Some(start..found.end)
    }

    fn show(&mut self, now_s: f64, events: &mut Vec<Event>) {
        let Some(last) = self.latest() else { return };

        let is_unfinished = ((now_s - last.end_s) as f32) < SHORT_LONG_DOTS * last.dot_s;
        let unfinished = letters(&self.heard)
            .next_back()
            .filter(|_| is_unfinished)
            .map_or(0, <[_]>::len);
        if let finished @ [_, ..] = &self.heard[..self.heard.len() - unfinished] {
            let message = read(finished);
            if message.text != self.shown {
                self.shown.clone_from(&message.text);
                events.push(Event::Progress(message));
            }
        }
    }

    /// Ends the open transmission, and forgets its tone.
    pub fn abandon(&mut self, now_s: f64, events: &mut Vec<Event>) {
        self.close(events);
        self.waiting.clear();
        self.settled_s = now_s;
    }

    fn close(&mut self, events: &mut Vec<Event>) {
        if let Some(last) = self.latest() {
            self.settled_s = self.settled_s.max(last.end_s);
            events.push(Event::Finished(read(&self.heard)));
        }
        self.heard.clear();
        self.shown.clear();
    }
}

/// Indices into the waiting marks.
type Run = std::ops::Range<usize>;

fn recent(marks: &[Mark]) -> &[Mark] {
    &marks[marks.len().saturating_sub(RECENT_MARKS)..]
}

fn is_same_tone(mark: &Mark, next: &Mark) -> bool {
    mark.gap_s(next) < END_S && pitch::follows(mark, next)
}
