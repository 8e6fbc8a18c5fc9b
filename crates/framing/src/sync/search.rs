//! Follows one stream of symbols, and decodes at each sync word once enough has come after it.

use super::correlator::Correlator;
use super::{Burst, Decoded, Failure, SyncWord};
use crate::deframer::{Budget, MAX_PACKET_SYMBOLS};
use crate::framings::Synchronisation;
use crate::line::LineCode;
use crate::symbols::coincide;
use crate::{Framing, Miss, MissCause, Outcome, Packet, SoftSymbols, SymbolSource, bits};

/// A better reading reaches this far past a packet's ends, for its filters and line code.
const LEAD_SYMBOLS: i64 = 40;
/// Two readings may disagree by this many symbols on where a word lies.
const MAX_SLIP: usize = 2;
/// Bounds the work on a signal that repeats a sync word without end.
const MAX_CANDIDATES: usize = 96;

/// One sync word of one framing.
#[derive(Clone, Copy)]
struct Target {
    framing: Framing,
    word: SyncWord,
    decode: fn(&Burst) -> Result<Decoded, Failure>,
}

/// A sync word that has been heard.
struct Candidate {
    target: Target,
    /// Its first symbol in the stream.
    start: usize,
    inverted: bool,
    is_sure: bool,
    /// How many symbols the decoder waits for.
    needs: usize,
}

pub(crate) struct SyncSearch {
    targets: Vec<Target>,
    correlators: Vec<Correlator>,
    /// The quick readings, joined for as long as there is a signal.
    stream: SoftSymbols,
    tracked_to: i64,
    rests: bool,
    candidates: Vec<Candidate>,
    /// Each waits for the other candidates at its place.
    misses: Vec<Miss>,
    repair: bool,
}

impl SyncSearch {
    pub fn new(framings: &[Framing], repair: bool) -> Option<Self> {
        let (mut targets, mut correlators) = (Vec::new(), Vec::<Correlator>::new());
        for &framing in framings {
            if let Synchronisation::Words { words, decode } = framing.row().synchronisation {
                targets.extend(words(framing).into_iter().map(|word| Target {
                    framing,
                    word,
                    decode,
                }));
            }
        }
        for word in targets.iter().map(|target| target.word.variant(0)) {
            let is_kin = |other: &SyncWord| (other.line, other.stride) == (word.line, word.stride);
            match correlators
                .iter_mut()
                .find(|correlator| is_kin(&correlator.words[0]))
            {
                Some(correlator) if correlator.words.contains(&word) => {}
                Some(correlator) => correlator.words.push(word),
                None => correlators.push(Correlator::new(word)),
            }
        }
        (!targets.is_empty()).then(|| Self {
            targets,
            correlators,
            stream: SoftSymbols::default(),
            tracked_to: -LEAD_SYMBOLS,
            rests: false,
            candidates: Vec::new(),
            misses: Vec::new(),
            repair,
        })
    }

    pub fn is_busy(&self) -> bool {
        !self.candidates.is_empty()
    }

    /// Whether a code around AX.25 has begun before `position`, and is still to be decoded.
    pub fn may_wrap(&self, position: i64) -> bool {
        self.candidates.iter().any(|candidate| {
            candidate.target.framing.carries_ax25()
                && self.stream.position(candidate.start) < position
        })
    }

    /// Reads on to `now`, and uses the symbols before `horizon`.
    pub fn look(
        &mut self,
        source: &dyn SymbolSource,
        now: i64,
        horizon: i64,
        budget: &mut Budget,
    ) -> Vec<Outcome> {
        // With no signal, every other look is enough.
        if std::mem::take(&mut self.rests) {
            return Vec::new();
        }
        let span = self.tracked_to - 2..now;
        let symbols = source.track(span.clone(), false);
        let has_signal = symbols.is_some();
        let Some(symbols) = symbols.or_else(|| self.is_busy().then(|| source.track(span, true))?)
        else {
            self.rests = true;
            return Vec::new();
        };
        self.extend(&symbols, horizon, has_signal);
        let mut outcomes = Vec::new();
        // The candidate that ends first goes first, so that a short packet is not read as a longer one.
        while let Some(index) = self.next_due() {
            let mut candidate = self.candidates.remove(index);
            match self.decode(&candidate, source, budget) {
                Ok(packet) => {
                    if !packet.doubtful {
                        self.forget_rivals(&packet);
                    }
                    outcomes.push(Outcome::Packet(packet));
                }
                Err(Failure::Short(needs)) if needs > candidate.needs => {
                    candidate.needs = needs;
                    self.candidates.insert(index, candidate);
                }
                Err(Failure::Errors(len)) if candidate.is_sure => self.note_miss(&candidate, len),
                Err(_) => {}
            }
        }
        let (candidates, stream) = (&self.candidates, &self.stream);
        let is_settled = |miss: &mut Miss| {
            candidates
                .iter()
                .all(|other| stream.position(other.start) != miss.span.start)
        };
        outcomes.extend(self.misses.extract_if(.., is_settled).map(Outcome::Miss));
        outcomes
    }

    pub fn restart_at(&mut self, position: i64) {
        (self.stream, self.tracked_to) = (SoftSymbols::default(), position);
        self.candidates.clear();
        self.misses.clear();
    }

    /// Ends the stream.
    pub fn finish(&mut self) -> Vec<Outcome> {
        self.candidates.clear();
        self.misses.drain(..).map(Outcome::Miss).collect()
    }

    /// Joins the new part of a quick reading to the stream, and notes its sync words.
    fn extend(&mut self, symbols: &SoftSymbols, horizon: i64, has_signal: bool) {
        if symbols.span().start > self.tracked_to + 2 || self.stream.llrs.is_empty() {
            self.candidates.clear();
            self.stream = SoftSymbols::default();
            self.stream.origin = symbols.origin;
        }
        let old = self.stream.llrs.len();
        let after = old
            .checked_sub(1)
            .map_or(f64::MIN, |last| self.stream.time(last) + 0.5);
        let new = symbols.count_before(after)..symbols.count_before(horizon as f64);
        let shift = (symbols.origin - self.stream.origin) as f32;
        self.stream
            .times
            .extend(new.clone().map(|at| symbols.times[at] + shift));
        self.stream.llrs.extend(new.map(|at| symbols.llrs[at]));
        self.tracked_to = horizon;

        for correlator in &mut self.correlators {
            for (number, hit) in correlator.push(&self.stream.llrs, old..self.stream.llrs.len()) {
                // Otherwise chance matches in noise would keep each other going.
                if !has_signal && !hit.is_sure {
                    continue;
                }
                let word = correlator.words[number];
                let targets = self
                    .targets
                    .iter()
                    .filter(|target| target.word.variant(0) == word);
                self.candidates.extend(targets.map(|&target| Candidate {
                    target,
                    start: hit.start,
                    inverted: hit.inverted,
                    is_sure: hit.is_sure,
                    needs: word.reach() + 1,
                }));
            }
        }
        self.candidates
            .drain(..self.candidates.len().saturating_sub(MAX_CANDIDATES));

        let (len, kept) = (self.stream.llrs.len(), MAX_PACKET_SYMBOLS as usize);
        if len > 2 * kept {
            self.stream = self.stream.part(len - kept..len);
            self.candidates
                .retain(|candidate| candidate.start >= len - kept);
            self.candidates
                .iter_mut()
                .for_each(|candidate| candidate.start -= len - kept);
        }
    }

    fn next_due(&self) -> Option<usize> {
        let ends = self
            .candidates
            .iter()
            .map(|candidate| candidate.start + candidate.needs);
        let (end, index) = ends.zip(0..).min()?;
        (end <= self.stream.llrs.len()).then_some(index)
    }

    /// Tries the quick reading, and then the demodulator's better ones.
    fn decode(
        &self,
        candidate: &Candidate,
        source: &dyn SymbolSource,
        budget: &mut Budget,
    ) -> Result<Packet, Failure> {
        let Candidate { target, start, .. } = *candidate;
        if !candidate.is_sure && is_noise(&self.stream.llrs[start..start + candidate.needs]) {
            return Err(Failure::NoPacket);
        }
        let mut result = self.attempt(
            target,
            &self.stream,
            start,
            candidate.inverted,
            candidate.needs,
        );
        let Err(Failure::Errors(len)) = result else {
            return result;
        };
        let len = len.max(candidate.needs);
        if !budget.allows(len) {
            return result;
        }
        let last = (start + len).min(self.stream.llrs.len()) - 1;
        let span =
            self.stream.position(start) - LEAD_SYMBOLS..self.stream.position(last) + LEAD_SYMBOLS;
        source.demodulate(span, true, &mut |symbols| {
            let near = symbols.count_before(self.stream.time(start) - 0.5);
            let matches = (near.saturating_sub(MAX_SLIP)
                ..(near + MAX_SLIP + 1).min(symbols.llrs.len()))
                .filter(|at| at + target.word.reach() < symbols.llrs.len())
                .map(|at| (at, target.word.mismatch(&symbols.llrs, at)));
            let best = matches.min_by(|(_, a), (_, b)| a.0.total_cmp(&b.0));
            let Some((at, (_, inverted))) = best
                .filter(|(_, (mismatch, _))| candidate.is_sure || target.word.tolerates(*mismatch))
            else {
                return true;
            };
            match self.attempt(target, symbols, at, inverted, usize::MAX) {
                Ok(packet) => result = Ok(packet),
                // This reading has another length in the header.
                Err(Failure::Short(needs)) if needs > len && result.is_err() => {
                    result = Err(Failure::Short(needs));
                    return true;
                }
                Err(Failure::NoPacket) if result.is_err() => result = Err(Failure::NoPacket),
                Err(_) => {}
            }
            result.as_ref().is_ok_and(|packet| !packet.doubtful) || !budget.allows(len)
        });
        result
    }

    fn attempt(
        &self,
        target: Target,
        symbols: &SoftSymbols,
        start: usize,
        inverted: bool,
        len: usize,
    ) -> Result<Packet, Failure> {
        let (lead, sign) = (
            start.min(LineCode::MEMORY),
            if inverted { -1.0 } else { 1.0 },
        );
        let own = &symbols.llrs[start - lead..start.saturating_add(len).min(symbols.llrs.len())];
        let own: Vec<f32> = own.iter().map(|llr| llr * sign).collect();
        let llrs: Vec<f32> = (lead..own.len())
            .map(|at| target.word.line.llr(&own, at))
            .collect();
        let decoded = (target.decode)(&Burst {
            llrs: &llrs,
            symbols: &own[lead..],
            variant: target.word.variant,
            sync_cost: target.word.cost(&llrs),
            calibrated: symbols.calibrated,
            repair: self.repair,
        })?;
        let mut symbols = symbols.part(start..start + decoded.len);
        decoded
            .repaired
            .iter()
            .for_each(|&at| symbols.llrs[at] *= -1.0);
        Ok(Packet {
            repaired: decoded.repaired,
            corrected_bytes: decoded.corrected_bytes,
            doubtful: decoded.doubtful,
            ..Packet::new(decoded.bytes, target.framing, symbols)
        })
    }

    /// Drops what began within a packet. The next one's sync word may follow it at once.
    fn forget_rivals(&mut self, packet: &Packet) {
        let (span, stream) = (packet.span(), &self.stream);
        self.candidates.retain(|other| {
            !(span.start - 2..span.end - LEAD_SYMBOLS).contains(&stream.position(other.start))
        });
        self.misses.retain(|miss| !coincide(&miss.span, &span));
    }

    fn note_miss(&mut self, candidate: &Candidate, len: usize) {
        let end = (candidate.start + len).min(self.stream.llrs.len());
        let symbols = self.stream.part(candidate.start..end);
        let span = symbols.span();
        // Framings that share a sync word all fail on one burst. The table has the likeliest first.
        let framing = Some(candidate.target.framing);
        self.misses
            .retain(|miss| miss.span.start != span.start || miss.framing <= framing);
        if self.misses.iter().all(|miss| miss.span.start != span.start) {
            self.misses.push(Miss {
                span,
                cause: MissCause::Uncorrectable,
                framing,
                symbols,
            });
        }
    }
}

/// Whether so many LLRs vary in size as noise's do. A signal that any code can read has a more open eye.
fn is_noise(llrs: &[f32]) -> bool {
    /// The mean size squared over the mean square is 0.64 for noise, and 0.71 at an Es/N0 of -1 dB.
    const LEAST_OPENING: f32 = 0.665;
    let power = llrs.iter().map(|llr| llr * llr).sum::<f32>() / llrs.len() as f32;
    llrs.len() > 256 && bits::mean_size(llrs).powi(2) <= LEAST_OPENING * power
}
