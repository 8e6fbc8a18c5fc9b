//! BPSK in a sideband receiver's audio, detected coherently.

mod carrier;
mod demodulator;
mod modulator;

pub(crate) use demodulator::Bpsk;
pub(crate) use modulator::{modulate, usual_carrier_hz};
