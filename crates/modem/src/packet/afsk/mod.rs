mod modulator;

pub(crate) use modulator::modulate;
