//! Detection of continuous-phase FSK, in which each bit's phase is evidence about its neighbours.
//! It serves AFSK's tones, and the radio signal that direct FSK's audio was taken from.

mod baseband;
mod carrier;
mod detector;
mod model;
mod sequence;

pub(crate) use baseband::Baseband;
pub(crate) use detector::{Detector, Effort, measure, plain_levels};
pub(crate) use model::Tones;
