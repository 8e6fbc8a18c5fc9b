//! Bell 202 AFSK at 1200 bit/s.

mod baseband;
mod branch;
mod carrier;
mod demodulator;
mod model;
mod modulator;
mod sequence;
mod slicers;

pub(crate) use demodulator::Afsk;
pub(crate) use modulator::modulate;
