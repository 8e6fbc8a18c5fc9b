//! Two audio tones of continuous phase: Bell 202, HF packet, and MSK on a subcarrier.

mod branch;
mod demodulator;
mod modulator;
mod slicers;

pub(crate) use demodulator::Afsk;
pub(crate) use modulator::modulate;

/// A signal's nominal baud and tones. In its baseband the tones lie either side of zero.
#[derive(Clone, Copy)]
struct Plan {
    baud: f32,
    centre_hz: f32,
    deviation_hz: f32,
}

impl Plan {
    fn rate_hz(self) -> f32 {
        self.baud * super::SAMPLES_PER_BIT as f32
    }

    /// How fast the space tone turns.
    fn radians_per_sample(self) -> f32 {
        std::f32::consts::TAU * self.deviation_hz / self.rate_hz()
    }
}
