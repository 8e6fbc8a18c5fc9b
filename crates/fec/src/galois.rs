//! Arithmetic in GF(256), by tables of logarithms.

/// The number of elements that are not zero.
pub(crate) const ORDER: usize = 255;

#[derive(Debug)]
pub(crate) struct Field {
    /// Two periods and then zeros, so that a product needs no remainder and no test for zero.
    exp: [u8; 1024],
    log: [u16; 256],
}

impl Field {
    pub const fn new(polynomial: u16) -> Self {
        let (mut exp, mut log) = ([0; 1024], [2 * ORDER as u16; 256]);
        let (mut element, mut power) = (1u16, 0);
        while power < ORDER {
            (exp[power], exp[power + ORDER]) = (element as u8, element as u8);
            log[element as usize] = power as u16;
            element = (element << 1) ^ if element & 0x80 != 0 { polynomial } else { 0 };
            power += 1;
        }
        Self { exp, log }
    }

    /// The primitive element to this power.
    pub fn power(&self, exponent: usize) -> u8 {
        self.exp[exponent % ORDER]
    }

    #[inline]
    pub fn mul(&self, a: u8, b: u8) -> u8 {
        self.exp[usize::from(self.log[usize::from(a)] + self.log[usize::from(b)]) % 1024]
    }

    /// `b` must not be zero.
    pub fn div(&self, a: u8, b: u8) -> u8 {
        self.mul(a, self.exp[ORDER - usize::from(self.log[usize::from(b)])])
    }

    /// A polynomial's values at `count` successive powers of the primitive element to the power `step`.
    pub fn evaluate_along(&self, polynomial: &[u8], step: usize, count: usize) -> [u8; ORDER] {
        let mut values = [0; ORDER];
        for (power, &coefficient) in polynomial.iter().enumerate().filter(|(_, own)| **own != 0) {
            let (mut log, step) = (
                usize::from(self.log[usize::from(coefficient)]),
                power * step % ORDER,
            );
            for value in &mut values[..count] {
                *value ^= self.exp[log % 1024];
                log = (log + step).min((log + step).wrapping_sub(ORDER));
            }
        }
        values
    }

    /// A polynomial's value at `x`. Its lowest power comes first.
    pub fn evaluate(&self, polynomial: &[u8], x: u8) -> u8 {
        let step = |sum, &coefficient| self.mul(sum, x) ^ coefficient;
        polynomial.iter().rev().fold(0, step)
    }
}
