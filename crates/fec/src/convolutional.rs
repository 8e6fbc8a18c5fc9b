//! The convolutional code of CCSDS 131.0-B: rate 1/2, constraint length 7.
//!
//! The decoder is max-log-MAP (Robertson, Villebrun and Hoeher, 1995). It decides as Viterbi's does,
//! and also says how sure each bit is, which tells a Reed-Solomon decoder what to erase.

use alloc::vec;
use alloc::vec::Vec;

use wide::f32x4;

/// The taps of G1 (171 octal) and G2 (133 octal), with the newest bit lowest.
const POLYNOMIALS: [u8; 2] = [0b100_1111, 0b110_1101];
/// The 64 states, in SIMD vectors.
const VECTORS: usize = 16;

type Metrics = [f32x4; VECTORS];

/// How the two symbols for each bit are put on air.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Convention {
    swapped: bool,
    inverted: bool,
}

impl Convention {
    /// G1, then G2 inverted.
    pub const CCSDS: Self = Self::new(false, true);

    /// `swapped` sends G2 first, as NASA's Deep Space Network does, and `inverted` inverts G2.
    pub const fn new(swapped: bool, inverted: bool) -> Self {
        Self { swapped, inverted }
    }

    /// The two symbols for the seven newest bits.
    fn symbols(self, register: u8) -> [bool; 2] {
        let [g1, g2] = POLYNOMIALS.map(|taps| (register & taps).count_ones() & 1 == 1);
        let g2 = g2 != self.inverted;
        if self.swapped { [g2, g1] } else { [g1, g2] }
    }
}

/// Two symbols for each bit, from the zero state.
pub fn encode(bits: impl IntoIterator<Item = bool>, convention: Convention) -> Vec<bool> {
    let mut register = 0;
    let symbols = bits.into_iter().flat_map(|bit| {
        register = register << 1 | u8::from(bit);
        convention.symbols(register)
    });
    symbols.collect()
}

/// The LLR of each bit, from those of its two symbols. The states at the ends are taken as unknown.
pub fn decode(llrs: &[f32], convention: Convention) -> Vec<f32> {
    let mut bits = vec![0.0; llrs.len() / 2];
    Trellis::new(convention).run(llrs, |step, _, butterflies| {
        let (mut zero, mut one) = (f32x4::splat(f32::MIN), f32x4::splat(f32::MIN));
        for [[low_zero, high_zero], [low_one, high_one]] in butterflies {
            zero = zero.fast_max(low_zero.fast_max(*high_zero));
            one = one.fast_max(low_one.fast_max(*high_one));
        }
        bits[step] = largest(one) - largest(zero);
    });
    bits
}

/// What the code and the other symbols say of each symbol, for iterative decoding.
pub fn extrinsic(llrs: &[f32], convention: Convention) -> Vec<f32> {
    let mut symbols = vec![0.0; llrs.len()];
    Trellis::new(convention).run(llrs, |step, signs, butterflies| {
        for (index, signs) in signs.iter().enumerate() {
            let (mut zero, mut one) = (f32x4::splat(f32::MIN), f32x4::splat(f32::MIN));
            for ([[low_zero, high_zero], [low_one, high_one]], sign) in
                butterflies.iter().zip(signs)
            {
                let (same, other) = (low_zero.fast_max(*high_one), high_zero.fast_max(*low_one));
                let is_one = sign.simd_gt(f32x4::ZERO);
                one = one.fast_max(is_one.select(same, other));
                zero = zero.fast_max(is_one.select(other, same));
            }
            let at = 2 * step + index;
            symbols[at] = largest(one) - largest(zero) - llrs[at];
        }
    });
    symbols
}

/// The best whole path through each branch of four butterflies: by the new bit, then by the oldest.
type Butterflies = [[[f32x4; 2]; 2]; VECTORS / 2];
type Signs = [[f32x4; VECTORS / 2]; 2];

/// States `s` and `s + 32` lead to `2s` and `2s + 1`. Both polynomials tap the newest bit and the
/// oldest, so the four branches of such a butterfly have one metric or its negative.
struct Trellis {
    /// ±½ for each symbol of the branch from `s` to `2s`.
    signs: Signs,
}

impl Trellis {
    fn new(convention: Convention) -> Self {
        let sign = |symbol: usize, state: usize| {
            f32::from(convention.symbols(2 * state as u8)[symbol]) - 0.5
        };
        let signs = [0, 1].map(|symbol| {
            core::array::from_fn(|four| {
                [0, 1, 2, 3]
                    .map(|lane| sign(symbol, 4 * four + lane))
                    .into()
            })
        });
        Self { signs }
    }

    fn branch(&self, four: usize, [first, second]: [f32; 2]) -> f32x4 {
        self.signs[0][four] * first + self.signs[1][four] * second
    }

    fn run(&self, llrs: &[f32], mut visit: impl FnMut(usize, &Signs, &Butterflies)) {
        const HALF: usize = VECTORS / 2;
        let pairs = llrs.as_chunks::<2>().0;
        let mut forward: Vec<Metrics> = Vec::with_capacity(pairs.len());
        let mut metrics = Metrics::default();
        for &pair in pairs {
            forward.push(metrics);
            let (before, base) = (metrics, metrics[0].as_array()[0]);
            for four in 0..HALF {
                let branch = self.branch(four, pair);
                let (low, high) = (before[four] - base, before[four + HALF] - base);
                let zero = (low + branch).fast_max(high - branch);
                let one = (low - branch).fast_max(high + branch);
                metrics[2 * four] = zero.interleave_low(one);
                metrics[2 * four + 1] = zero.interleave_high(one);
            }
        }
        let mut backward = Metrics::default();
        let mut butterflies = Butterflies::default();
        for (step, (&pair, before)) in pairs.iter().zip(&forward).enumerate().rev() {
            let (after, base) = (backward, backward[0].as_array()[0]);
            for four in 0..HALF {
                let branch = self.branch(four, pair);
                let [a, b] =
                    [after[2 * four] - base, after[2 * four + 1] - base].map(f32x4::to_array);
                let zero = f32x4::from([a[0], a[2], b[0], b[2]]);
                let one = f32x4::from([a[1], a[3], b[1], b[3]]);
                let (from_low, from_high) =
                    ([zero + branch, one - branch], [zero - branch, one + branch]);
                backward[four] = from_low[0].fast_max(from_low[1]);
                backward[four + HALF] = from_high[0].fast_max(from_high[1]);
                butterflies[four] = [0, 1].map(|bit| {
                    [
                        before[four] + from_low[bit],
                        before[four + HALF] + from_high[bit],
                    ]
                });
            }
            visit(step, &self.signs, &butterflies);
        }
    }
}

fn largest(vector: f32x4) -> f32 {
    let [a, b, c, d] = vector.to_array();
    a.max(b).max(c.max(d))
}
