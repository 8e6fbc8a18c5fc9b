//! Finds sync words: hard decisions pick out the few places worth a soft correlation.

use std::ops::Range;

use crate::bits;
use crate::line::LineCode;

/// A pattern that begins a packet. It is sought in both polarities.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct SyncWord {
    /// The first bit is the highest of the `len` lowest.
    pub bits: u64,
    pub len: usize,
    /// What lies between the bits and the symbols.
    pub line: LineCode,
    /// How many symbols apart its bits are.
    pub stride: usize,
    /// Whatever the framing needs to know of which word matched.
    pub variant: usize,
}

impl SyncWord {
    pub const fn new(bits: u64, len: usize) -> Self {
        Self {
            bits,
            len,
            line: LineCode::Plain,
            stride: 1,
            variant: 0,
        }
    }

    pub const fn under(self, line: LineCode) -> Self {
        Self { line, ..self }
    }

    pub const fn variant(self, variant: usize) -> Self {
        Self { variant, ..self }
    }

    /// How many symbols lie from its first to its last.
    pub fn reach(&self) -> usize {
        (self.len - 1) * self.stride
    }

    /// The share of the LLRs' weight that contradicts the word if it begins at `start`, and whether
    /// that is with the symbols inverted.
    pub fn mismatch(&self, symbols: &[f32], start: usize) -> (f32, bool) {
        let (mut against, mut total) = (0.0, f32::MIN_POSITIVE);
        for (at, bit) in (start..symbols.len())
            .step_by(self.stride)
            .zip(bits::of_word(self.bits, self.len))
        {
            let llr = self.line.llr(symbols, at);
            against += bits::cost(&[llr], [bit]);
            total += llr.abs();
        }
        let inverted = self.line.has_polarity() && against > total / 2.0;
        let share = against / total;
        (if inverted { 1.0 - share } else { share }, inverted)
    }

    /// The cost of the word's being at the start of these LLRs of bits.
    pub fn cost(&self, llrs: &[f32]) -> f32 {
        let own: Vec<f32> = llrs
            .iter()
            .copied()
            .step_by(self.stride)
            .take(self.len)
            .collect();
        bits::cost(&own, bits::of_word(self.bits, self.len))
    }

    /// Whether a better reading, with this mismatch, may still be of the word.
    pub fn tolerates(&self, mismatch: f32) -> bool {
        mismatch <= self.tolerance().1 + 0.03
    }

    /// The most wrong bits, and the most mismatch. Noise passes about once in 10⁵ symbols or less,
    /// but for the shortest words, whose framings must turn it away cheaply.
    fn tolerance(&self) -> (u32, f32) {
        match self.len {
            0..20 => (1, 0.03),
            20..28 => (3, 0.05),
            28..40 => (6, 0.09),
            40..60 => (12, 0.12),
            _ => (17, 0.15),
        }
    }
}

/// A place where a word matched.
pub(super) struct Hit {
    /// The word's first symbol.
    pub start: usize,
    pub inverted: bool,
    /// Whether so good a match is no accident in hours of data.
    pub is_sure: bool,
}

/// Seeks the words that have one line code and one stride.
pub(super) struct Correlator {
    /// The newest bits of each residue of the stride, with the next to be used first.
    registers: Vec<u64>,
    /// Each word once, with no variant.
    pub words: Vec<SyncWord>,
}

impl Correlator {
    pub fn new(word: SyncWord) -> Self {
        Self {
            registers: vec![0; word.stride],
            words: vec![word],
        }
    }

    /// The words, by their number, that end among the `fresh` symbols, which follow those of the last call.
    pub fn push(&mut self, symbols: &[f32], fresh: Range<usize>) -> Vec<(usize, Hit)> {
        let SyncWord { line, stride, .. } = self.words[0];
        let lead = fresh.start.min(LineCode::MEMORY);
        let bits = line.decide(&symbols[fresh.start - lead..fresh.end]);
        let mut states = Vec::with_capacity(fresh.len());
        for round in bits[lead..].chunks(stride) {
            for (register, &bit) in self.registers.iter_mut().zip(round) {
                *register = *register << 1 | u64::from(bit);
                states.push(*register);
            }
        }
        self.registers.rotate_left(fresh.len() % stride);

        let mut hits = Vec::new();
        for (number, word) in self.words.iter().enumerate() {
            let (most_wrong, most_mismatch) = word.tolerance();
            let mask = u64::MAX >> (64 - word.len);
            let wrong = |state: &u64| {
                let wrong = ((state ^ word.bits) & mask).count_ones();
                wrong.min(word.len as u32 - wrong)
            };
            // A run without branches lets the compiler count in SIMD lanes.
            for (run, states) in states.chunks(32).enumerate() {
                if states
                    .iter()
                    .fold(false, |any, state| any | (wrong(state) <= most_wrong))
                {
                    for (end, wrong) in (fresh.start + 32 * run..).zip(states.iter().map(wrong)) {
                        if wrong <= most_wrong
                            && let Some(start) = end.checked_sub(word.reach())
                            && let (mismatch, inverted) = word.mismatch(symbols, start)
                            && mismatch <= most_mismatch
                        {
                            let is_sure = 4 * wrong as usize + 28 <= word.len;
                            hits.push((
                                number,
                                Hit {
                                    start,
                                    inverted,
                                    is_sure,
                                },
                            ));
                        }
                    }
                }
            }
        }
        hits
    }
}
