use num_complex::Complex32;

use crate::dsp::complex4::Complex4;
use crate::dsp::{quad, quad_between};

/// A stretch of complex samples, four to a bit.
#[derive(Clone, Default)]
pub(crate) struct Baseband {
    pub re: Vec<f32>,
    pub im: Vec<f32>,
}

impl Baseband {
    #[inline(always)]
    pub fn quad(&self, at: usize) -> Complex4 {
        Complex4 {
            re: quad(&self.re, at),
            im: quad(&self.im, at),
        }
    }

    /// The four samples around each instant.
    pub fn bits_at(&self, instants: &[f32]) -> Vec<Complex4> {
        let bit = |instant: &f32| Complex4 {
            re: quad_between(&self.re, instant - 1.5),
            im: quad_between(&self.im, instant - 1.5),
        };
        instants.iter().map(bit).collect()
    }

    /// Output `n` is the taps times the input from `n` on. What is left over is dropped.
    pub fn filtered(&self, taps: &[Complex32]) -> Self {
        let taps: Vec<Complex4> = taps.iter().copied().map(Complex4::splat).collect();
        let len = (self.re.len() + 1).saturating_sub(taps.len()) / 4 * 4;
        let mut output = Self {
            re: vec![0.0; len],
            im: vec![0.0; len],
        };
        let quads = output
            .re
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(output.im.as_chunks_mut().0);
        for (index, (re, im)) in quads.enumerate() {
            let mut sum = Complex4::default();
            for (offset, &tap) in taps.iter().enumerate() {
                sum += self.quad(4 * index + offset) * tap;
            }
            (*re, *im) = (sum.re.to_array(), sum.im.to_array());
        }
        output
    }
}
