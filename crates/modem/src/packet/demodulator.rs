use std::ops::Range;

use super::Quality;
use super::harvest::{Catch, Harvest};
use super::reading::Reading;

/// One packet mode's signal processing. It keeps its baseband at four samples a bit, and is
/// addressed in nominal bits since the stream began.
pub(crate) trait Demodulator: Send {
    /// Takes audio, and returns how many bits of baseband are complete.
    fn push(&mut self, audio: &[f32]) -> i64;

    /// Quick readings of a short span: none if it holds no signal, or one for each line code.
    /// `in_packet` says that a preamble has been heard, so that less proof is needed.
    fn scout(&self, span: Range<i64>, in_packet: bool) -> Vec<Reading>;

    /// Offers ever better readings of a span until `harvest` is content, and returns the best.
    fn study(&self, span: Range<i64>, harvest: &mut Harvest) -> Reading;

    /// Frames that a simpler detector has found by itself, and that end before `position`.
    fn take_sliced(&mut self, _position: i64) -> Vec<Catch> {
        Vec::new()
    }

    /// The signal's quality, if the reading is right.
    fn measure(&self, reading: &Reading) -> Quality;

    /// The demodulated signal, positive for mark or high, over [`Reading::samples`].
    fn signal(&self, reading: &Reading) -> Vec<f32>;

    fn forget_before(&mut self, position: i64);
}
