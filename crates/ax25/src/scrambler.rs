//! The G3RUH scrambler, 1 + x¹² + x¹⁷, which keeps direct FSK free of long runs.
//!
//! It works on line levels, after NRZI. The descrambler needs no start: it is right from the 18th level on.

/// How many levels back the two taps look.
pub const TAPS: [usize; 2] = [12, 17];

/// The last levels on air, the newest in the lowest bit.
#[derive(Clone, Copy, Default)]
struct History(u32);

impl History {
    fn taps(self) -> bool {
        (self.0 >> (TAPS[0] - 1) ^ self.0 >> (TAPS[1] - 1)) & 1 == 1
    }

    fn push(&mut self, on_air: bool) {
        self.0 = self.0 << 1 | u32::from(on_air);
    }
}

/// The levels on air for these plain levels.
pub fn scramble(levels: impl IntoIterator<Item = bool>) -> impl Iterator<Item = bool> {
    levels
        .into_iter()
        .scan(History::default(), |history, plain| {
            let on_air = plain ^ history.taps();
            history.push(on_air);
            Some(on_air)
        })
}

/// The plain levels for these levels on air.
pub fn descramble(levels: impl IntoIterator<Item = bool>) -> impl Iterator<Item = bool> {
    levels
        .into_iter()
        .scan(History::default(), |history, on_air| {
            let plain = on_air ^ history.taps();
            history.push(on_air);
            Some(plain)
        })
}
