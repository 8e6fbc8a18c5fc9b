//! From readings to frames: as read, or repaired, and believed only at good odds.

use std::ops::Range;

use beaconscope_ax25::hdlc::{Deframer, Rejection, Step};
use beaconscope_ax25::{FrameView, Warning, fcs};

use super::{FLAG_BITS, MIN_FRAME_BITS, markers};
use crate::line::LineCode;
use crate::odds::{Content, MAX_REPAIR_COST, SURE_COST, Verdict, cost_as_read, has_rival};
use crate::symbols::coincide;
use crate::{ErrorEvent, Framing, Packet, SoftSymbols, chase};

/// Errors may fake this many flags within a frame that can still be repaired.
const MAX_FALSE_FLAGS: usize = 2;

/// Most data without a preamble is no frame, and gets only this many tries at a repair.
const UNPROMISING_PATTERNS: usize = 8;

/// The frames that any number of readings have found.
#[derive(Default)]
pub(super) struct Frames {
    believed: Vec<Packet>,
    /// Frames with a good FCS that the odds do not vouch for. A second detector that agrees does.
    unconfirmed: Vec<Packet>,
    repair: bool,
}

/// A reading under one line code.
struct Reading<'a> {
    symbols: &'a SoftSymbols,
    framing: Framing,
    line: LineCode,
    bits: Vec<bool>,
}

impl Frames {
    pub fn new(repair: bool) -> Self {
        Self {
            repair,
            ..Self::default()
        }
    }

    pub fn has_any_in(&self, span: &Range<i64>) -> bool {
        let mut spans = self.believed.iter().map(Packet::span);
        spans.any(|own| coincide(&own, span))
    }

    /// Adds the frames in a reading. Returns whether it has some, and no room for another.
    /// Data that `is_promising` begins at a preamble, and so is worth every try at a repair.
    pub fn read(
        &mut self,
        symbols: &SoftSymbols,
        framing: Framing,
        line: LineCode,
        is_promising: bool,
    ) -> bool {
        let reading = Reading {
            bits: line.decide(&symbols.llrs),
            symbols,
            framing,
            line,
        };
        let regions = regions(&reading.bits);
        let patterns = if is_promising {
            usize::MAX
        } else {
            UNPROMISING_PATTERNS
        };
        for region in &regions {
            if !self.covers(symbols, region)
                && let Some((frame, verdict)) = reading.as_read(region)
            {
                self.offer_read(frame, verdict, is_promising);
            }
        }
        for region in &regions {
            if self.repair
                && symbols.calibrated
                && !self.covers(symbols, region)
                && let Some((frame, verdict)) = reading.repaired(region, patterns)
            {
                self.offer_read(frame, verdict, is_promising);
            }
        }
        !regions.is_empty() && regions.iter().all(|region| self.covers(symbols, region))
    }

    /// Random data holds flags around a good FCS once in some hours, but not after a preamble, nor
    /// with anything like addresses.
    fn offer_read(&mut self, frame: Packet, verdict: Verdict, is_promising: bool) {
        if is_promising
            || !FrameView::new(&frame.bytes)
                .warnings()
                .contains(&Warning::NoAddresses)
        {
            self.offer(frame, verdict);
        }
    }

    /// Adds a frame that one detector found.
    pub fn offer(&mut self, mut frame: Packet, verdict: Verdict) {
        let span = frame.span();
        if self.has_any_in(&span) {
            return;
        }
        let is_same = |other: &Packet| other.bytes == frame.bytes && coincide(&other.span(), &span);
        match (self.unconfirmed.iter().position(is_same), verdict) {
            // Two readings with odds come from one detector, and err alike.
            (Some(earlier), _) if !self.unconfirmed[earlier].symbols.calibrated => {
                let earlier = self.unconfirmed.remove(earlier);
                self.believed.push(Packet {
                    doubtful: false,
                    ..if frame.repaired.is_empty() {
                        frame
                    } else {
                        earlier
                    }
                });
            }
            (_, Verdict::Believed) => self.believed.push(frame),
            (None, Verdict::Doubtful) => {
                // Without odds, only well-formed text can stand on one detector's word.
                frame.doubtful =
                    frame.symbols.calibrated || Content::of_frame(&frame.bytes) != Content::Text;
                self.unconfirmed.push(frame);
            }
            _ => {}
        }
    }

    /// The frames that end before `position`, in order.
    pub fn take(&mut self, position: i64) -> Vec<Packet> {
        let has_ended = |frame: &mut Packet| frame.span().end < position;
        let mut frames: Vec<Packet> = self.believed.extract_if(.., has_ended).collect();
        for frame in self.unconfirmed.extract_if(.., has_ended) {
            let is_rival =
                |other: &Packet| !other.doubtful && coincide(&other.span(), &frame.span());
            if !frames.iter().chain(&self.believed).any(is_rival) {
                frames.push(frame);
            }
        }
        frames.sort_by_key(|frame| frame.span().end);
        frames
    }

    fn covers(&self, symbols: &SoftSymbols, region: &Range<usize>) -> bool {
        self.has_any_in(&(symbols.position(region.start)..symbols.position(region.end - 1)))
    }
}

impl Reading<'_> {
    fn as_read(&self, region: &Range<usize>) -> Option<(Packet, Verdict)> {
        let (bytes, span) = deframe(&self.bits[region.clone()], region.start)?;
        let verdict = match self.symbols.calibrated {
            true => self.judge(&bytes, &span, &[], cost_as_read(&self.errors_in(&span))),
            false => Verdict::Doubtful,
        };
        Some((self.packet(bytes, span, &[]), verdict))
    }

    fn repaired(&self, region: &Range<usize>, patterns: usize) -> Option<(Packet, Verdict)> {
        let events = self.errors_in(region);
        let as_read = cost_as_read(&events);
        let tries = chase::patterns(events, MAX_REPAIR_COST - as_read);
        tries.take(patterns).find_map(|(inverted, cost)| {
            let (bytes, span) = deframe(
                &self.bits_with(region, inverted.iter().copied()),
                region.start,
            )?;
            let verdict = self.judge(&bytes, &span, &inverted, as_read + cost);
            Some((self.packet(bytes, span, &inverted), verdict))
        })
    }

    /// Judges a frame with a good FCS, whose symbols have this cost.
    fn judge(&self, bytes: &[u8], span: &Range<usize>, inverted: &[usize], cost: f32) -> Verdict {
        let content = Content::of_frame(bytes);
        let syndrome = |event: &ErrorEvent| {
            let (rival, syndrome) =
                unchecked(&self.bits_with(span, inverted.iter().copied().chain(event.symbols())))?;
            (rival.len() == bytes.len() && Content::of_frame(&rival) >= content).then_some(syndrome)
        };
        match content.judge(cost, !inverted.is_empty()) {
            Verdict::Believed
                if cost > SURE_COST && has_rival(&self.errors_in(span), inverted, syndrome) =>
            {
                Verdict::Doubtful
            }
            verdict => verdict,
        }
    }

    /// The bits of a region, had these symbols been read otherwise.
    fn bits_with(&self, region: &Range<usize>, inverted: impl Iterator<Item = usize>) -> Vec<bool> {
        let mut bits = self.bits[region.clone()].to_vec();
        for changed in
            inverted.flat_map(|symbol| self.line.taps().iter().map(move |offset| symbol + offset))
        {
            if region.contains(&changed) {
                bits[changed - region.start] ^= true;
            }
        }
        bits
    }

    /// The error events that would change these bits.
    fn errors_in(&self, bits: &Range<usize>) -> Vec<ErrorEvent> {
        let reach = self.line.taps().last().map_or(0, |&last| last);
        self.symbols
            .errors_in(bits.start.saturating_sub(reach)..bits.end)
    }

    fn packet(&self, bytes: Vec<u8>, span: Range<usize>, inverted: &[usize]) -> Packet {
        let mut symbols = self.symbols.part(span.clone());
        for symbol in inverted.iter().filter(|symbol| span.contains(symbol)) {
            symbols.llrs[symbol - span.start] *= -1.0;
        }
        // A symbol just before the frame reaches into it through the line code, so it counts as the first.
        let repaired = inverted.iter().filter(|&&symbol| symbol < span.end);
        Packet {
            repaired: repaired
                .map(|symbol| symbol.saturating_sub(span.start))
                .collect(),
            ..Packet::new(bytes, self.framing, symbols)
        }
    }
}

/// The stretches from flag to flag that could hold a frame, longest first.
fn regions(bits: &[bool]) -> Vec<Range<usize>> {
    let flag_ends: Vec<usize> = markers(bits)
        .iter()
        .filter(|marker| marker.is_flag)
        .map(|flag| flag.last + 1)
        .collect();
    let has_data = |gap: &[usize]| gap[1] - gap[0] > FLAG_BITS;
    let mut regions: Vec<Range<usize>> = (2..=MAX_FALSE_FLAGS + 2)
        .flat_map(|count| flag_ends.windows(count))
        .filter(|ends| ends.windows(2).all(has_data))
        .map(|ends| ends[0] - FLAG_BITS..ends[ends.len() - 1])
        .filter(|region| region.len() >= MIN_FRAME_BITS + 2 * FLAG_BITS - 2)
        .collect();
    regions.sort_by_key(|region| std::cmp::Reverse(region.len()));
    regions
}

/// The first frame in `bits`, and where it lies with its two flags if they begin at `offset`.
pub(crate) fn deframe(bits: &[bool], offset: usize) -> Option<(Vec<u8>, Range<usize>)> {
    let mut deframer = Deframer::new();
    let mut opened = 0;
    for (at, &bit) in bits.iter().enumerate() {
        match deframer.push(bit) {
            Step::Frame(bytes) => return Some((bytes, offset + opened..offset + at + 1)),
            Step::Flag | Step::Rejected(_) => opened = (at + 1).saturating_sub(FLAG_BITS),
            _ => {}
        }
    }
    None
}

/// The frame that runs from the first of `bits` to the last, and by which bits its FCS is wrong.
fn unchecked(bits: &[bool]) -> Option<(Vec<u8>, u16)> {
    let mut deframer = Deframer::new();
    let mut steps = bits.iter().map(|&bit| deframer.push(bit)).zip(1..);
    let (step, end) = steps.find(|(step, _)| matches!(step, Step::Frame(_) | Step::Rejected(_)))?;
    let syndrome = match step {
        Step::Frame(_) => 0,
        Step::Rejected(Rejection::BadFcs { received, computed }) => received ^ computed,
        _ => return None,
    };
    let (frame, _) = deframer.bytes().split_last_chunk::<{ fcs::LEN }>()?;
    (end == bits.len()).then(|| (frame.to_vec(), syndrome))
}
