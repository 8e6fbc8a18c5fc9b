use beaconscope_framing::SymbolSource;

use super::reading::Reading;
use super::{Quality, afsk, bpsk, fsk};
use crate::{Link, Modulation};

/// One modulation's signal processing. It gives soft symbols, and knows no framing. It keeps its
/// baseband at four samples a symbol, and is addressed in nominal symbols since its stream began.
pub(crate) trait Demodulator: SymbolSource + Send {
    /// Takes audio, and returns how many symbols of baseband are complete.
    fn push(&mut self, audio: &[f32]) -> i64;

    /// The signal's quality, if the reading is right.
    fn measure(&self, reading: &Reading) -> Quality;

    /// The demodulated signal, positive for mark or high, over [`Reading::samples`].
    fn signal(&self, reading: &Reading) -> Vec<f32>;

    fn forget_before(&mut self, position: i64);

    /// How many symbols its output lags behind the audio, beside its filters' few.
    fn delay(&self) -> i64 {
        0
    }
}

/// The demodulator for a link. BPSK needs to be told about where its carrier is.
pub(crate) fn demodulator(link: Link, rate_hz: u32, carrier_hz: f32) -> Box<dyn Demodulator> {
    match (link.tones_hz(), link.modulation()) {
        (Some(tones_hz), _) => Box::new(afsk::Afsk::new(link.baud(), tones_hz, rate_hz)),
        (_, Modulation::Bpsk) => Box::new(bpsk::Bpsk::new(link.baud(), carrier_hz, rate_hz)),
        _ => Box::new(fsk::Fsk::new(link.baud(), rate_hz)),
    }
}
