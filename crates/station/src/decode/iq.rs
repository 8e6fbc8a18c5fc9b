//! Two channels that may be a radio's I and Q, demodulated as FM.

use std::f32::consts::PI;

use crate::meter::Propriety;

/// An FM discriminator over the whole band, with no tuning and no filter.
#[derive(Default)]
pub(super) struct Discriminator {
    propriety: Propriety,
    last: (f32, f32),
}

impl Discriminator {
    /// The frequency at each sample, where 1 is half the sample rate. `None` unless the channels
    /// so far look like I and Q.
    pub fn push(&mut self, planes: &[Vec<f32>]) -> Option<Vec<f32>> {
        let [i, q] = planes else {
            return None;
        };
        self.propriety.add(i, q);
        let turn = |(&i, &q): (&f32, &f32)| {
            let (last_i, last_q) = std::mem::replace(&mut self.last, (i, q));
            (q * last_i - i * last_q).atan2(i * last_i + q * last_q) / PI
        };
        let is_iq = self.propriety.is_like_iq();
        is_iq.then(|| i.iter().zip(q).map(turn).collect())
    }
}
