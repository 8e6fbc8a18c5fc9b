//! Tells a radio's I and Q from stereo sound.
//!
//! I and Q are equally strong and unrelated at every moment: as one complex signal z they are
//! proper (Picinbono, "On circularity", 1994). Stereo sound with an echo is so only on average.

use super::Pair;

const MOMENT_SAMPLES: usize = 1024;
const MAX_IMPROPRIETY: f64 = 0.25;
/// Dither, which is near -96 dB, is proper too. This is -70 dB.
const LEAST_POWER: f64 = 1e-7;

#[derive(Clone, Copy, Default)]
pub(crate) struct Propriety {
    samples: u64,
    /// The sums over all moments of Σ|z|² and of |Σz²|.
    energy: f64,
    improper_energy: f64,
}

impl Propriety {
    pub fn add(&mut self, i: &[f32], q: &[f32]) {
        self.samples += i.len() as u64;
        for (i, q) in i.chunks(MOMENT_SAMPLES).zip(q.chunks(MOMENT_SAMPLES)) {
            let Pair {
                first,
                second,
                product,
            } = Pair::of(i, q);
            self.energy += first + second;
            self.improper_energy += (first - second).hypot(2.0 * product);
        }
    }

    pub fn is_like_iq(&self) -> bool {
        self.energy > LEAST_POWER * self.samples as f64
            && self.improper_energy < MAX_IMPROPRIETY * self.energy
    }
}
