//! Direct FSK: the receiver's audio is the line level itself.

mod baseline;
mod demodulator;
mod modulator;
mod radio;

pub(crate) use demodulator::Fsk;
pub(crate) use modulator::modulate;
