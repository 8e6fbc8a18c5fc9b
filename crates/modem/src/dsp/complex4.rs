use std::ops::{Add, AddAssign, Mul, Sub};

use num_complex::Complex32;
use wide::f32x4;

/// Four complex numbers in SIMD lanes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Complex4 {
    pub re: f32x4,
    pub im: f32x4,
}

impl Complex4 {
    #[inline(always)]
    pub fn splat(value: Complex32) -> Self {
        Self {
            re: f32x4::splat(value.re),
            im: f32x4::splat(value.im),
        }
    }

    #[inline(always)]
    pub fn from_fn(lane: impl FnMut(usize) -> Complex32) -> Self {
        let lanes: [Complex32; 4] = std::array::from_fn(lane);
        Self {
            re: lanes.map(|z| z.re).into(),
            im: lanes.map(|z| z.im).into(),
        }
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Complex32 {
        Complex32::new(self.re.as_array()[lane], self.im.as_array()[lane])
    }

    /// Swaps lanes with places.
    #[inline(always)]
    pub fn transpose(four: [Self; 4]) -> [Self; 4] {
        let (re, im) = (
            f32x4::transpose(four.map(|z| z.re)),
            f32x4::transpose(four.map(|z| z.im)),
        );
        [0, 1, 2, 3].map(|at| Self {
            re: re[at],
            im: im[at],
        })
    }

    /// `self` times the conjugate of `other`.
    #[inline(always)]
    pub fn mul_conj(self, other: Self) -> Self {
        Self {
            re: self.re * other.re + self.im * other.im,
            im: self.im * other.re - self.re * other.im,
        }
    }

    #[inline(always)]
    pub fn norm_sqr(self) -> f32x4 {
        self.re * self.re + self.im * self.im
    }

    #[inline(always)]
    pub fn sum(self) -> Complex32 {
        Complex32::new(self.re.reduce_add(), self.im.reduce_add())
    }

    #[inline(always)]
    pub fn select(mask: f32x4, if_true: Self, if_false: Self) -> Self {
        Self {
            re: mask.select(if_true.re, if_false.re),
            im: mask.select(if_true.im, if_false.im),
        }
    }
}

impl Add for Complex4 {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            re: self.re + other.re,
            im: self.im + other.im,
        }
    }
}

impl AddAssign for Complex4 {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl Sub for Complex4 {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            re: self.re - other.re,
            im: self.im - other.im,
        }
    }
}

impl Mul for Complex4 {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}

impl Mul<f32> for Complex4 {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f32) -> Self {
        Self {
            re: self.re * factor,
            im: self.im * factor,
        }
    }
}
