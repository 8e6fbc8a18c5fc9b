//! A picture that is being received.

use super::clock::Clock;
use super::discriminator::MARGIN;
use super::mode::{HEADER_MS, length_ms};
use super::pulses::Train;
use super::raster::{draw, span, sync_index};
use super::tape::{PER_MS, Tape, seconds};
use super::vis::Announcement;
use super::{Event, Mode, Picture, Reception, sync};

/// A satellite's tumbling, or a house in the way, can take the signal for this long.
const LONGEST_FADE_S: f64 = 60.0;
/// After this long, only a train within this much of when it is due is the same picture.
const LONGEST_BREAK_S: f64 = 20.0;
const IN_STEP_MS: f64 = 10.0;
/// After this many lines without a pulse, a train at another time is believed instead.
const LOST_LINES: usize = 6;
/// The picture counts as whole though its last few pulses went unheard.
const UNHEARD_LAST_LINES: usize = 4;

pub(super) struct Incoming {
    pub mode: Mode,
    /// Where the header begins, or without one the first row.
    pub start: f64,
    /// The end of the last line whose pulse was heard.
    pub heard_until: f64,
    from_vis: bool,
    clock: Clock,
    /// How many lines' pulses have been looked for, and how many groups drawn.
    lines: usize,
    drawn_groups: usize,
    /// Where the tape must reach for there to be more to do.
    awaited: f64,
    /// The line at which a train was last found.
    hoped_line: usize,
}

impl Announcement {
    /// Which line the first pulse of a train belongs to, and how many positions late it is.
    pub(super) fn place(&self, train: &Train) -> (f64, f64) {
        let mode = self.mode;
        let to_pulse_ms = length_ms(mode.0.opening) + mode.first_sync_ms() + mode.sync_ms() / 2.0;
        let lines = (train.first - self.end - to_pulse_ms * PER_MS) / train.period;
        (lines.round(), (lines - lines.round()) * train.period)
    }
}

impl Incoming {
    pub fn new(
        tape: &Tape,
        mut train: Train,
        header: Option<Announcement>,
        events: &mut Vec<Event>,
    ) -> Self {
        let mode = train.mode;
        let line = match header {
            Some(header) => header.place(&train).0,
            None => {
                let sync_start = train.first - mode.sync_ms() * PER_MS / 2.0;
                let index = sync_index(tape, mode, sync_start, train.period, train.tuning_hz, 3);
                // A group that began before the first pulse may have begun before the signal.
                if index > 0 || mode.first_sync_ms() > 0.0 {
                    index as f64 - mode.group_syncs() as f64
                } else {
                    0.0
                }
            }
        };
        train.first -= line.min(0.0) * train.period;
        let line = line.max(0.0) as usize;
        let mut clock = Clock::default();
        clock.restart(0, line, train);
        let start = header.map_or(span(mode, &clock, 0).start, |header| {
            header.end - HEADER_MS * PER_MS
        });
        events.push(Event::Started {
            mode,
            start_s: seconds(start),
        });
        Self {
            mode,
            start,
            heard_until: start,
            from_vis: header.is_some(),
            clock,
            lines: line,
            drawn_groups: 0,
            awaited: 0.0,
            hoped_line: line,
        }
    }

    /// Whether the pulses have stopped coming when they are due.
    pub fn is_lost(&self) -> bool {
        self.lines > self.last_line() + LOST_LINES
    }

    fn last_line(&self) -> usize {
        self.clock.last_heard().unwrap_or(0).max(self.hoped_line)
    }

    /// Whether a train can be the rest of this picture.
    pub fn is_continued_by(&self, train: &Train) -> bool {
        let last = self.clock.line(self.last_line());
        let silence = train.first - train.mode.sync_ms() * PER_MS / 2.0 - last.sync_start;
        let late = silence - (silence / last.period).round() * last.period;
        self.mode == train.mode
            && (seconds(silence) < LONGEST_BREAK_S || late.abs() < IN_STEP_MS * PER_MS)
    }

    /// Goes on by a train of this mode that came at another time.
    pub fn realign(&mut self, train: Train) {
        let heard = self.clock.last_heard().unwrap_or(0);
        let lines_later =
            ((train.first - self.clock.line(heard).sync_start) / train.period).round();
        let line = (heard as f64 + lines_later).max(0.0) as usize;
        self.lines = line.max(heard + 1).min(self.lines);
        self.hoped_line = self.lines;
        self.clock.restart(self.lines, line, train);
        self.drawn_groups = self.drawn_groups.min(self.lines / self.mode.group_syncs());
        self.awaited = 0.0;
    }

    /// Measures and draws what has come onto the tape. Says whether the picture goes on.
    pub fn advance(&mut self, tape: &Tape, events: &mut Vec<Event>) -> bool {
        let (mode, now) = (self.mode, tape.end() as f64 - MARGIN as f64);
        if now < self.awaited {
            return true;
        }
        self.awaited = f64::INFINITY;
        while self.lines < mode.groups() * mode.group_syncs() {
            let due = self.clock.line(self.lines);
            let needed = due.sync_start + mode.sync_ms() * PER_MS + sync::REACH as f64;
            if needed > now {
                self.awaited = needed;
                break;
            }
            self.clock.offer(
                self.lines,
                sync::measure(tape, mode, due.sync_start, due.tuning_hz),
            );
            self.lines += 1;
        }
        while self.drawn_groups < mode.groups() {
            let needed = span(mode, &self.clock, self.drawn_groups).end;
            if needed > now {
                self.awaited = self.awaited.min(needed);
                break;
            }
            let rgb = draw(tape, mode, &self.clock, self.drawn_groups, self.lines);
            let first_row = self.drawn_groups * mode.group_rows();
            events.push(Event::Rows {
                first_row,
                strip: Picture::from_rows(mode.width(), rgb),
            });
            self.drawn_groups += 1;
        }
        self.heard_until = self.clock.line(self.last_line() + 1).sync_start;
        let silent_lines = self.lines.saturating_sub(self.last_line());
        self.drawn_groups < mode.groups()
            && silent_lines as f64 * mode.sync_period_ms() < LONGEST_FADE_S * 1000.0
    }

    /// Draws the picture afresh, as far as it was heard before the position `end`.
    pub fn finish(self, tape: &Tape, end: f64) -> Reception {
        let (mode, clock) = (self.mode, &self.clock);
        let heard_lines = clock.last_heard().unwrap_or(self.hoped_line) + 1;
        let all_heard = heard_lines + UNHEARD_LAST_LINES >= mode.groups() * mode.group_syncs();
        let heard_groups = if all_heard {
            mode.groups()
        } else {
            heard_lines.div_ceil(mode.group_syncs())
        };
        // A file may end a moment before its last row does.
        let is_on_tape =
            |&group: &usize| span(mode, clock, group).end - 0.03 * mode.group_ms() * PER_MS < end;
        let groups = (0..heard_groups)
            .rev()
            .find(is_on_tape)
            .map_or(1, |last| last + 1);
        let mut rgb: Vec<u8> = (0..groups)
            .flat_map(|group| draw(tape, mode, clock, group, heard_lines))
            .collect();
        rgb.resize(3 * mode.width() * mode.height(), 0);
        // With no header, only the picture's end can tell where its rows belong.
        let is_over =
            clock.line(heard_lines + LOST_LINES / 2).sync_start < end && clock.stops_abruptly();
        let rows = groups * mode.group_rows();
        let first_row = if is_over && !self.from_vis {
            mode.height() - rows
        } else {
            0
        };
        rgb.rotate_right(3 * mode.width() * first_row);
        let lines = (0..heard_lines).map(|line| clock.line(line));
        let (periods, tunings_hz) = lines.fold((0.0, 0.0), |sums, line| {
            (sums.0 + line.period, sums.1 + line.tuning_hz)
        });
        Reception {
            mode,
            start_s: seconds(self.start),
            end_s: seconds(span(mode, clock, groups - 1).end.min(end)),
            picture: Picture::from_rows(mode.width(), rgb),
            first_row,
            rows,
            from_vis: self.from_vis,
            clock_error_ppm: ((periods / heard_lines as f64 / (mode.sync_period_ms() * PER_MS)
                - 1.0)
                * 1e6) as f32,
            tuning_hz: tunings_hz / heard_lines as f32,
        }
    }
}
