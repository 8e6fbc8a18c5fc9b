//! Bell 202 AFSK at 1200 bit/s.

mod branch;
mod demodulator;
mod mixer;
mod modulator;
mod slicers;

pub(crate) use demodulator::Afsk;
pub(crate) use modulator::modulate;
