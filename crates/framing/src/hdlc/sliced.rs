//! Frames in the endless hard decisions of a slicer, which has no scrambler before it.

use beaconscope_ax25::hdlc::{self, Deframer, Step};
use beaconscope_ax25::{FrameView, nrzi};

use super::FLAG_BITS;
use crate::{Framing, Packet, SoftSymbols};

#[derive(Default)]
pub(super) struct SlicedStream {
    deframer: Deframer,
    level: bool,
    /// The time of the last symbol of the latest flag.
    opened_at: f64,
}

impl SlicedStream {
    pub fn push(&mut self, symbols: &SoftSymbols) -> Vec<Packet> {
        let mut frames = Vec::new();
        for (at, &llr) in symbols.llrs.iter().enumerate() {
            let before = std::mem::replace(&mut self.level, llr > 0.0);
            match self.deframer.push(before == self.level) {
                Step::Flag | Step::Rejected(_) => self.opened_at = symbols.time(at),
                Step::Frame(bytes) => {
                    frames.extend(self.frame(bytes, symbols.time(at)));
                    self.opened_at = symbols.time(at);
                }
                _ => {}
            }
        }
        frames
    }

    /// The frame that has just closed, on a steady clock between its flags.
    #[cold]
    fn frame(&self, bytes: Vec<u8>, closed_at: f64) -> Option<Packet> {
        // Noise passes the FCS once in some hours, but not with addresses too. A frame that has
        // none is left to the detectors that know their odds.
        FrameView::new(&bytes).source()?;
        let levels = Vec::from_iter(nrzi::encode(
            hdlc::encode(&bytes, 1, 1).iter().map(|bit| bit.value),
        ));
        let is_inverted = levels.last() != Some(&self.level);
        let period = (closed_at - self.opened_at) / (levels.len() - FLAG_BITS) as f64;
        let first = self.opened_at - period * (FLAG_BITS - 1) as f64;
        let symbols = SoftSymbols {
            origin: first.floor() as i64,
            times: (0..levels.len())
                .map(|at| (first - first.floor() + period * at as f64) as f32)
                .collect(),
            llrs: levels
                .iter()
                .map(|&level| if level != is_inverted { 1.0 } else { -1.0 })
                .collect(),
            ..SoftSymbols::default()
        };
        Some(Packet::new(bytes, Framing::hdlc(false), symbols))
    }
}
