//! Between bytes, bits and LLRs, highest bit first.

pub(crate) fn of(bytes: &[u8]) -> impl Iterator<Item = bool> + Clone + '_ {
    bytes.iter().flat_map(|&byte| of_word(byte.into(), 8))
}

/// The lowest `len` bits of `word`.
pub(crate) fn of_word(word: u64, len: usize) -> impl Iterator<Item = bool> + Clone {
    (0..len).rev().map(move |bit| word >> bit & 1 == 1)
}

/// The last 64 bits at most, as a number.
pub(crate) fn word(bits: impl IntoIterator<Item = bool>) -> u64 {
    bits.into_iter()
        .fold(0, |word, bit| word << 1 | u64::from(bit))
}

/// The likeliest value of each whole byte.
pub(crate) fn decide(llrs: &[f32]) -> Vec<u8> {
    let byte = |llrs: &[f32; 8]| word(llrs.map(|llr| llr > 0.0)) as u8;
    llrs.as_chunks().0.iter().map(byte).collect()
}

/// Each whole byte is as reliable as its weakest bit.
pub(crate) fn reliabilities(llrs: &[f32]) -> Vec<f32> {
    let weakest = |llrs: &[f32; 8]| {
        llrs.iter()
            .fold(f32::MAX, |least, llr| least.min(llr.abs()))
    };
    llrs.as_chunks().0.iter().map(weakest).collect()
}

/// The sum of the sizes of the LLRs that `bits` contradict: the log of the odds against those bits.
pub(crate) fn cost(llrs: &[f32], bits: impl IntoIterator<Item = bool>) -> f32 {
    let against = |(&llr, bit): (&f32, bool)| if bit { -llr } else { llr }.max(0.0);
    llrs.iter().zip(bits).map(against).sum()
}

pub(crate) fn mean_size(llrs: &[f32]) -> f32 {
    llrs.iter().map(|llr| llr.abs()).sum::<f32>() / llrs.len().max(1) as f32
}

/// The LLR that two bits are equal, by the min-sum rule.
#[inline]
pub(crate) fn equal(a: f32, b: f32) -> f32 {
    let size = if a.abs() < b.abs() { a.abs() } else { b.abs() };
    size.copysign(a * b)
}
