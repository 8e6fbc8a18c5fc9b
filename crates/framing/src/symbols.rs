//! The seam between demodulators and framings.

use std::ops::Range;

/// A demodulator's reading of a stretch of signal.
///
/// Time is counted in nominal symbol periods since the stream began, and a whole number of them is
/// a position. A real clock gives a few more or fewer symbols than that.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SoftSymbols {
    /// The position that `times` count from.
    pub origin: i64,
    /// The middle of each symbol.
    pub times: Vec<f32>,
    /// Each symbol's log-likelihood ratio: positive for `true`, and larger when surer.
    pub llrs: Vec<f32>,
    /// Whether `llrs` are natural logs of real odds. If not, only their signs and ratios mean anything.
    pub calibrated: bool,
    /// A sequence detector's nearest rivals to its reading. `None` if symbols go wrong one by one.
    pub errors: Option<Vec<ErrorEvent>>,
}

/// Some neighbouring symbols that may all be wrong together.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ErrorEvent {
    /// The first of them.
    pub first: usize,
    /// Bit `n` stands for symbol `first + n`.
    pub mask: u32,
    /// The natural log of the odds against it.
    pub cost: f32,
}

impl ErrorEvent {
    /// An event that costs more than this can neither repair a packet nor spoil its odds.
    pub const MAX_COST: f32 = 10.0;

    /// The symbols that would be wrong.
    pub fn symbols(self) -> impl Iterator<Item = usize> {
        crate::chase::members(self.mask.into()).map(move |n| self.first + n)
    }

    /// An event for each symbol that is in doubt.
    pub(crate) fn of_each(llrs: &[f32], symbols: Range<usize>) -> Vec<Self> {
        let event = |first: usize| Self {
            first,
            mask: 1,
            cost: llrs[first].abs(),
        };
        symbols
            .map(event)
            .filter(|event| event.cost < Self::MAX_COST)
            .collect()
    }
}

impl SoftSymbols {
    /// Calibrated LLRs on an exact clock, from the position `origin` on.
    pub fn new(origin: i64, llrs: Vec<f32>) -> Self {
        Self {
            origin,
            times: (0..llrs.len()).map(|at| at as f32 + 0.5).collect(),
            llrs,
            calibrated: true,
            errors: None,
        }
    }

    /// The positions that the symbols cover.
    pub fn span(&self) -> Range<i64> {
        match self.times.len() {
            0 => self.origin..self.origin,
            len => self.position(0)..self.position(len - 1) + 1,
        }
    }

    pub(crate) fn position(&self, symbol: usize) -> i64 {
        self.origin + self.times[symbol].floor() as i64
    }

    pub(crate) fn time(&self, symbol: usize) -> f64 {
        self.origin as f64 + f64::from(self.times[symbol])
    }

    /// How many symbols come before a time.
    pub(crate) fn count_before(&self, time: f64) -> usize {
        let time = (time - self.origin as f64) as f32;
        self.times.partition_point(|&own| own < time)
    }

    /// These symbols alone, without error events.
    pub(crate) fn part(&self, symbols: Range<usize>) -> Self {
        let times = &self.times[symbols.clone()];
        let skipped = times.first().map_or(0.0, |first| first.floor());
        Self {
            origin: self.origin + skipped as i64,
            times: times.iter().map(|time| time - skipped).collect(),
            llrs: self.llrs[symbols].to_vec(),
            calibrated: self.calibrated,
            errors: None,
        }
    }

    /// The error events that begin at one of these symbols.
    pub(crate) fn errors_in(&self, symbols: Range<usize>) -> Vec<ErrorEvent> {
        match &self.errors {
            Some(errors) => {
                let within = errors.iter().filter(|event| symbols.contains(&event.first));
                within.copied().collect()
            }
            None => ErrorEvent::of_each(&self.llrs, symbols),
        }
    }

    /// Whether symbols say nothing of those that follow. Tones and slower links repeat themselves.
    pub(crate) fn look_random(&self) -> bool {
        /// Six standard deviations, for 500 random symbols.
        const MAX_BIAS: f32 = 0.14;
        let llrs = &self.llrs;
        (1..=8.min(llrs.len())).all(|lag| {
            let pairs = llrs.iter().zip(&llrs[lag..]);
            let changes: u32 = pairs
                .map(|(a, b)| u32::from((*a > 0.0) != (*b > 0.0)))
                .sum();
            (changes as f32 / (llrs.len() - lag) as f32 - 0.5).abs() < MAX_BIAS
        })
    }
}

/// What a [`Deframer`](crate::Deframer) asks of a demodulator. Spans are positions, as in [`SoftSymbols`].
///
/// Reading well is dear, and most of a pass is noise. So a deframer watches quick readings, and
/// asks for good ones only where it suspects a packet.
pub trait SymbolSource {
    /// A quick reading of a short span, if it holds a signal clear enough to need no code.
    /// `in_packet` says that a preamble has been heard, so that less proof is needed.
    fn scan(&self, span: Range<i64>, in_packet: bool) -> Option<SoftSymbols>;

    /// A quick reading of the end of a span, from as far back as there is a signal, however weak.
    /// With `in_packet` there is always one.
    fn track(&self, span: Range<i64>, in_packet: bool) -> Option<SoftSymbols>;

    /// Offers ever better readings of a span until `accept` is content, and returns the best.
    /// `coded` says that a reading with many errors is still of use.
    fn demodulate(
        &self,
        span: Range<i64>,
        coded: bool,
        accept: &mut dyn FnMut(&SoftSymbols) -> bool,
    ) -> SoftSymbols;

    /// The new decisions of each simple detector that runs all the time, if there are any.
    fn take_sliced(&mut self) -> Vec<SoftSymbols> {
        Vec::new()
    }
}

/// Symbols that have been demodulated already.
impl SymbolSource for SoftSymbols {
    fn scan(&self, span: Range<i64>, _: bool) -> Option<SoftSymbols> {
        let [start, end] = [span.start, span.end].map(|at| self.count_before(at as f64));
        (start < end).then(|| self.part(start..end))
    }

    fn track(&self, span: Range<i64>, in_packet: bool) -> Option<SoftSymbols> {
        let silence = || Self::new(span.start, span.clone().map(|_| 0.0).collect());
        self.scan(span.clone(), in_packet)
            .or_else(|| in_packet.then(silence))
    }

    fn demodulate(
        &self,
        span: Range<i64>,
        _: bool,
        accept: &mut dyn FnMut(&SoftSymbols) -> bool,
    ) -> SoftSymbols {
        let symbols = self.scan(span, true).unwrap_or_default();
        accept(&symbols);
        symbols
    }
}

/// Whether two spans are of one place in the stream: one holds the middle of the other.
pub(crate) fn coincide(a: &Range<i64>, b: &Range<i64>) -> bool {
    a.contains(&b.start.midpoint(b.end)) || b.contains(&a.start.midpoint(a.end))
}
