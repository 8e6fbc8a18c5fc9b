//! Watches quick readings for flags, and asks for good ones where a frame may have ended.

use std::ops::Range;

use super::frames::Frames;
use super::misses::{Misses, lost_data};
use super::sliced::SlicedStream;
use super::tracker::{Data, FlagTracker};
use super::{FLAG_BITS, MIN_FRAME_BITS, Marker, markers};
use crate::deframer::{Budget, Look, MARGIN_SYMBOLS};
use crate::framings::Synchronisation;
use crate::line::LineCode;
use crate::link::MAX_PLAIN_BAUD;
use crate::odds::Verdict;
use crate::{Framing, Link, Miss, MissCause, Modulation, Outcome, SymbolSource};

/// A good reading reaches this far past its data, for the flags and the descrambler's start.
const LEAD_SYMBOLS: i64 = 56;

/// One line code that frames may come in.
struct Line {
    framing: Framing,
    code: LineCode,
    /// Whether it is so seldom used on this link that only a preamble makes it worth a try.
    is_rare: bool,
    tracker: FlagTracker,
}

pub(crate) struct FlagSearch {
    lines: Vec<Line>,
    /// Whether tones and slower links open this one's eye, so that data must prove itself.
    needs_proof: bool,
    slicers: Vec<SlicedStream>,
    frames: Frames,
    misses: Misses,
    delivered_to: i64,
}

impl FlagSearch {
    pub fn new(links: &[Link], repair: bool) -> Option<Self> {
        let line = |link: &Link| {
            let Synchronisation::Flags(code) = link.framing().row().synchronisation else {
                return None;
            };
            let is_usual = *link == Link::ax25(link.modulation(), link.baud())
                || (link.modulation() != Modulation::Afsk && link.baud() == MAX_PLAIN_BAUD);
            Some(Line {
                framing: link.framing(),
                code,
                is_rare: !is_usual && links.len() > 1,
                tracker: FlagTracker::default(),
            })
        };
        let lines: Vec<Line> = links.iter().filter_map(line).collect();
        (!lines.is_empty()).then(|| Self {
            lines,
            needs_proof: links[0].baud() > MAX_PLAIN_BAUD,
            slicers: Vec::new(),
            frames: Frames::new(repair),
            misses: Misses::default(),
            delivered_to: 0,
        })
    }

    pub fn has_preamble(&self) -> bool {
        self.lines
            .iter()
            .any(|line| line.tracker.preamble_end().is_some())
    }

    pub fn look(
        &mut self,
        source: &mut dyn SymbolSource,
        look: &Look,
        budget: &mut Budget,
    ) -> Vec<Outcome> {
        self.follow_slicers(source);
        let in_use: Vec<bool> = self.lines.iter().map(Line::is_in_use).collect();
        let miss = self
            .follow_flags(look)
            .and_then(|data| self.demodulate(source, &data, look, &in_use, budget));
        let frames = self
            .frames
            .take(look.span.end)
            .into_iter()
            .map(Outcome::Packet);
        miss.map(Outcome::Miss).into_iter().chain(frames).collect()
    }

    /// Notes a packet of any framing. Returns the miss that came before it.
    pub fn note_packet(&mut self, span: &Range<i64>) -> Option<Miss> {
        self.delivered_to = span.end;
        self.lines
            .iter_mut()
            .for_each(|line| line.tracker.settle(span.end));
        self.misses.frame(span)
    }

    pub fn restart_at(&mut self, position: i64) {
        (self.delivered_to, self.misses) = (position, Misses::default());
        self.lines
            .iter_mut()
            .for_each(|line| line.tracker = FlagTracker::default());
    }

    pub fn ended_miss(&mut self, horizon: i64) -> Option<Miss> {
        let in_use = self.lines.iter().filter(|line| line.is_in_use());
        self.misses.ended(
            horizon,
            in_use.filter_map(|line| line.tracker.data_start()).min(),
        )
    }

    pub fn finish(&mut self) -> Option<Miss> {
        self.misses.ended(i64::MAX, None)
    }

    fn follow_slicers(&mut self, source: &mut dyn SymbolSource) {
        let sliced = source.take_sliced();
        if self.lines.iter().any(|line| line.code == LineCode::Nrzi) {
            self.slicers
                .resize_with(sliced.len(), SlicedStream::default);
            for (slicer, symbols) in self.slicers.iter_mut().zip(&sliced) {
                for frame in slicer.push(symbols) {
                    self.frames.offer(frame, Verdict::Doubtful);
                }
            }
        }
    }

    /// Shows the newest markers to the trackers, and returns the data that they have seen closed.
    fn follow_flags(&mut self, look: &Look) -> Option<Data> {
        let horizon = look.span.end - MARGIN_SYMBOLS;
        let fresh = horizon - look.hop - MARGIN_SYMBOLS..horizon;
        let read = look.symbols.as_ref().map(|symbols| {
            let lines = self.lines.iter();
            (
                symbols,
                Vec::from_iter(lines.map(|line| markers(&line.code.decide(&symbols.llrs)))),
            )
        });
        let is_trusted = !self.needs_proof || look.is_random || self.has_preamble();
        let read =
            read.filter(|(_, markers)| is_trusted || markers.iter().any(|own| has_flag_run(own)));
        let mut closed = Vec::new();
        for (index, line) in self.lines.iter_mut().enumerate() {
            let mut own = Vec::new();
            if let Some((symbols, markers)) = &read {
                line.tracker
                    .signal(&(look.span.start - look.hop..look.span.end));
                for marker in &markers[index] {
                    let position = symbols.position(marker.last);
                    if fresh.contains(&position) {
                        own.extend(line.tracker.marker(position, marker.is_flag));
                    }
                }
            } else {
                // A burst shows in a look that it half fills, so it may have run into this one.
                own.extend(
                    line.tracker
                        .silence(look.span.start.midpoint(look.span.end)),
                );
            }
            closed.extend(
                own.into_iter()
                    .filter(|data| data.follows_preamble || !line.is_rare),
            );
        }
        // A preamble under one line code ends whatever the other took for data.
        if let Some(end) = self
            .lines
            .iter()
            .filter_map(|line| line.tracker.preamble_end())
            .max()
        {
            self.lines
                .iter_mut()
                .for_each(|line| line.tracker.settle(end));
        }
        closed.into_iter().reduce(|a, b| Data {
            span: a.span.start.min(b.span.start)..a.span.end.max(b.span.end),
            follows_preamble: a.follows_preamble || b.follows_preamble,
            is_promising: a.is_promising || b.is_promising,
        })
    }

    /// Reads the frames in `data`. If it has none it opens a miss, and returns the one before.
    fn demodulate(
        &mut self,
        source: &dyn SymbolSource,
        data: &Data,
        look: &Look,
        was_in_use: &[bool],
        budget: &mut Budget,
    ) -> Option<Miss> {
        let span = data.span.start.max(self.delivered_to)..data.span.end;
        let len = (span.end - span.start).max(0) as usize;
        let mut may_read = || data.is_promising || budget.allows(len);
        if len < MIN_FRAME_BITS || !may_read() {
            return None;
        }
        let end = (span.end + LEAD_SYMBOLS).min(look.span.end);
        let lines = self.lines.iter().zip(was_in_use);
        let lines: Vec<&Line> = lines
            .filter(|(line, was)| **was || line.is_in_use())
            .map(|(line, _)| line)
            .collect();
        let frames = &mut self.frames;
        let best = source.demodulate(span.start - LEAD_SYMBOLS..end, false, &mut |symbols| {
            lines
                .iter()
                .any(|line| frames.read(symbols, line.framing, line.code, data.is_promising))
                || !may_read()
        });
        let flags = |line: &&&Line| {
            markers(&line.code.decide(&best.llrs))
                .windows(3)
                .filter(|three| has_flag_run(three))
                .count()
        };
        let is_lost =
            !self.frames.has_any_in(&span) && !self.misses.extend(&span) && data.follows_preamble;
        let line = is_lost
            .then(|| lines.iter().max_by_key(flags))
            .flatten()
            .map(|line| (line.framing, line.code));
        for line in &mut self.lines {
            line.tracker
                .demodulated(&(span.start..end - MARGIN_SYMBOLS));
        }
        let (framing, code) = line?;
        let symbols = lost_data(&best, code, &span)?;
        let again = source.scan(span.start + LEAD_SYMBOLS..span.end, false)?;
        if self.needs_proof && code == LineCode::NrziG3ruh && !again.look_random() {
            return None;
        }
        self.misses.begin(Miss {
            span,
            cause: MissCause::BadChecksum,
            framing: Some(framing),
            symbols,
        })
    }
}

impl Line {
    fn is_in_use(&self) -> bool {
        !self.is_rare || self.tracker.preamble_end().is_some()
    }
}

fn has_flag_run(markers: &[Marker]) -> bool {
    markers.windows(3).any(|three| {
        three.iter().all(|marker| marker.is_flag) && three[2].last - three[0].last == 2 * FLAG_BITS
    })
}
