//! Direct FSK: the receiver's audio is the line level itself.

mod demodulator;
mod equaliser;
mod modulator;

pub(crate) use demodulator::Fsk;
pub(crate) use modulator::modulate;
