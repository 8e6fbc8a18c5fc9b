//! AX.25 frames as AFSK or direct FSK.
//!
//! A [`Transmitter`] makes the audio, a [`Receiver`](crate::Receiver) hears it, and [`inspect`] shows how.

mod afsk;
mod clock;
mod cpfsk;
mod decoder;
mod demodulator;
mod fsk;
mod harvest;
mod heard;
mod inspect;
mod misses;
mod odds;
mod reading;
mod transmitter;
mod watch;

pub(crate) use decoder::{Outcome, PacketDecoder};

pub use heard::{HeardFrame, MissedBurst, Quality, SoftLevel, Trace};
pub use inspect::{inspect, read_levels};
pub use transmitter::Transmitter;

/// Bell 202's tone for a high level.
pub const MARK_HZ: f32 = 1200.0;
/// Bell 202's tone for a low level.
pub const SPACE_HZ: f32 = 2200.0;

/// Every demodulator's baseband has this many samples to a nominal bit, which is one SIMD vector.
const SAMPLES_PER_BIT: usize = 4;
/// A stretch of baseband has this many spare samples at each end, for filters and clock corrections.
const PAD: i64 = 32;
const FLAG_BITS: usize = 8;
