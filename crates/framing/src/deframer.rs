//! Finds the packets of some framings in one stream of symbols.

use std::ops::Range;

use crate::hdlc::FlagSearch;
use crate::link::MAX_PLAIN_BAUD;
use crate::sync::SyncSearch;
use crate::{Framing, Link, Miss, MissCause, Outcome, Packet, SoftSymbols, SymbolSource};

/// The longest HDLC frame with the most stuffing, or CCSDS frame with both codes, on a slow clock.
pub(crate) const MAX_PACKET_SYMBOLS: i64 = 22_000;
/// The newest symbols are left for the next look, since detectors are unsure at their ends.
pub(crate) const MARGIN_SYMBOLS: i64 = 24;
/// Each look takes in at least this much of the one before.
const OVERLAP_SYMBOLS: i64 = 128;
/// A shorter look would not find a weak clock.
const MIN_LOOK_SYMBOLS: i64 = 256;
/// Clear random symbols for this long are a burst, and no accident of noise.
const MIN_BURST_SYMBOLS: i64 = 768;

/// One quick reading of the newest signal.
pub(crate) struct Look {
    pub span: Range<i64>,
    pub hop: i64,
    pub symbols: Option<SoftSymbols>,
    pub is_random: bool,
}

/// Bounds the dear readings that a signal can cause, in symbols read for each one received.
pub(crate) struct Budget(i64);

impl Budget {
    const RATIO: i64 = 6;
    const MOST: i64 = 8 * MAX_PACKET_SYMBOLS;

    /// Spends on a reading of `len` symbols, if anything is left.
    pub fn allows(&mut self, len: usize) -> bool {
        let allowed = self.0 > 0;
        self.0 -= len as i64 * i64::from(allowed);
        allowed
    }
}

/// Turns the soft symbols of one modulation and baud into packets, in bounded memory.
pub struct Deframer {
    flags: Option<FlagSearch>,
    sync: Option<SyncSearch>,
    /// How often it looks, which is most of a packet's delay.
    hop: i64,
    looked_to: i64,
    delivered_to: i64,
    budget: Budget,
    /// HDLC frames that may lie within a codeblock, which would vouch for them.
    held: Vec<Packet>,
    /// The run of clear symbols that is under way.
    burst: Option<Miss>,
}

impl Deframer {
    /// A deframer for the framings of `links`, which share a modulation and a baud. With `repair`,
    /// a packet whose CRC fails may be mended by inverting its least reliable symbols.
    pub fn new(links: &[Link], repair: bool) -> Self {
        let framings: Vec<Framing> = links.iter().map(|link| link.framing()).collect();
        Self {
            flags: FlagSearch::new(links, repair),
            sync: SyncSearch::new(&framings, repair),
            hop: match links.first().map_or(MAX_PLAIN_BAUD, |link| link.baud()) {
                0..1000 => 64,
                1000..2000 => 128,
                _ => 384,
            },
            looked_to: 0,
            delivered_to: i64::MIN,
            budget: Budget(Budget::MOST / 4),
            held: Vec::new(),
            burst: None,
        }
    }

    /// Carries on as far as `source` has symbols: to the position `available`.
    pub fn advance(&mut self, source: &mut dyn SymbolSource, available: i64) -> Vec<Outcome> {
        let mut outcomes = Vec::new();
        while self.looked_to + self.hop <= available {
            self.looked_to += self.hop;
            self.look(source, &mut outcomes);
        }
        outcomes
    }

    /// How many symbols of silence bring out the packets that have ended.
    pub fn flush_symbols(&self) -> i64 {
        MIN_LOOK_SYMBOLS + 3 * self.hop
    }

    /// Ends the stream, and returns what was waiting for more of it.
    pub fn finish(&mut self) -> Vec<Outcome> {
        let mut outcomes = self.sync.as_mut().map_or_else(Vec::new, SyncSearch::finish);
        self.deliver(Vec::new(), &mut outcomes);
        outcomes.extend(
            self.flags
                .as_mut()
                .and_then(FlagSearch::finish)
                .map(Outcome::Miss),
        );
        self.end_burst(&mut outcomes);
        outcomes
    }

    /// The packets in symbols that have been demodulated already.
    pub fn decode_all(mut self, mut symbols: SoftSymbols) -> Vec<Packet> {
        symbols.origin = 0;
        let end = symbols.span().end + self.flush_symbols();
        let outcomes = [self.advance(&mut symbols, end), self.finish()].concat();
        let packets = outcomes.into_iter().filter_map(|outcome| match outcome {
            Outcome::Packet(packet) if !packet.doubtful => Some(packet),
            _ => None,
        });
        packets.collect()
    }

    /// Whether a packet seems to be under way.
    pub fn is_busy(&self) -> bool {
        self.sync.as_ref().is_some_and(SyncSearch::is_busy) || self.has_preamble()
    }

    /// No signal before this position will be asked for again.
    pub fn oldest_needed(&self) -> i64 {
        self.looked_to - MAX_PACKET_SYMBOLS - 2 * MIN_LOOK_SYMBOLS
    }

    /// Passes over the signal before `position`, which is known to be of another link.
    pub fn skip_to(&mut self, position: i64) {
        if position >= self.looked_to {
            (self.looked_to, self.delivered_to, self.burst) = (position, position, None);
            self.sync
                .iter_mut()
                .for_each(|sync| sync.restart_at(position));
            self.flags
                .iter_mut()
                .for_each(|flags| flags.restart_at(position));
        }
    }

    /// Whether HDLC flags have begun a burst that is still going on.
    pub fn has_preamble(&self) -> bool {
        self.flags.as_ref().is_some_and(FlagSearch::has_preamble)
    }

    fn look(&mut self, source: &mut dyn SymbolSource, outcomes: &mut Vec<Outcome>) {
        self.budget.0 = (self.budget.0 + self.hop * Budget::RATIO).min(Budget::MOST);
        let now = self.looked_to;
        let span = now - (self.hop + OVERLAP_SYMBOLS).max(MIN_LOOK_SYMBOLS)..now;
        let symbols = source.scan(span.clone(), self.has_preamble());
        let look = Look {
            is_random: symbols.as_ref().is_some_and(SoftSymbols::look_random),
            hop: self.hop,
            span,
            symbols,
        };
        let mut found = Vec::new();
        if let Some(sync) = &mut self.sync {
            found = sync.look(source, now, now - MARGIN_SYMBOLS, &mut self.budget);
        }
        if let Some(flags) = &mut self.flags {
            found.extend(flags.look(source, &look, &mut self.budget));
        }
        self.deliver(found, outcomes);
        if let Some(flags) = &mut self.flags {
            outcomes.extend(flags.ended_miss(now - MARGIN_SYMBOLS).map(Outcome::Miss));
        }
        self.follow_burst(look, outcomes);
    }

    /// Reports one packet for each place in the stream, in order.
    fn deliver(&mut self, found: Vec<Outcome>, outcomes: &mut Vec<Outcome>) {
        let mut packets = Vec::new();
        for outcome in found {
            match outcome {
                Outcome::Packet(packet) if packet.doubtful => {
                    outcomes.push(Outcome::Packet(packet))
                }
                Outcome::Packet(packet) if packet.framing.is_hdlc() => self.held.push(packet),
                Outcome::Packet(packet) => packets.push(packet),
                miss => outcomes.push(miss),
            }
        }
        let sync = self.sync.as_ref();
        let is_free =
            |frame: &mut Packet| !sync.is_some_and(|sync| sync.may_wrap(frame.span().start));
        packets.extend(self.held.extract_if(.., is_free));
        for packet in packets {
            let span = packet.span();
            if span.start.midpoint(span.end) > self.delivered_to {
                self.delivered_to = span.end;
                let miss = self
                    .flags
                    .as_mut()
                    .and_then(|flags| flags.note_packet(&span));
                outcomes.extend(miss.map(Outcome::Miss));
                outcomes.push(Outcome::Packet(packet));
            }
        }
    }

    /// Gathers clear random symbols into bursts. Whoever knows what else was heard there may drop them.
    fn follow_burst(&mut self, look: Look, outcomes: &mut Vec<Outcome>) {
        match (look.symbols.filter(|_| look.is_random), &mut self.burst) {
            (None, _) => self.end_burst(outcomes),
            (Some(symbols), Some(burst)) => {
                // The look at a burst's edge is half noise, and so a poor one to measure.
                if burst.span.end - burst.span.start < MIN_BURST_SYMBOLS - self.hop {
                    burst.symbols = symbols;
                }
                burst.span.end = look.span.end;
                if burst.span.end - burst.span.start > MAX_PACKET_SYMBOLS - 2 * self.hop {
                    self.end_burst(outcomes);
                }
            }
            (Some(symbols), None) => {
                self.burst = Some(Miss {
                    span: look.span,
                    cause: MissCause::NoFraming,
                    framing: None,
                    symbols,
                })
            }
        }
    }

    fn end_burst(&mut self, outcomes: &mut Vec<Outcome>) {
        let is_news = |burst: &Miss| {
            burst.span.end - burst.span.start >= MIN_BURST_SYMBOLS
                && burst.span.start > self.delivered_to
        };
        outcomes.extend(self.burst.take().filter(is_news).map(Outcome::Miss));
    }
}
