//! Packets as AFSK, direct FSK or BPSK, in any framing.
//!
//! A [`Transmitter`] makes the audio, a [`Receiver`](crate::Receiver) hears it, and [`inspect`] shows how.

mod afsk;
mod arbiter;
mod audio;
mod bank;
mod bpsk;
mod carrier_search;
mod clock;
mod clock_line;
mod cpfsk;
mod decoder;
mod demodulator;
mod downconverter;
mod fsk;
mod heard;
mod inspect;
mod pam;
mod reading;
mod transmitter;

pub(crate) use arbiter::Arbiter;
pub(crate) use bank::Bank;

pub use beaconscope_framing::MissCause;
pub use heard::{HeardFrame, MissedBurst, Quality, SoftLevel, Trace};
pub use inspect::{inspect, inspect_link, read_levels, read_link_levels};
pub use transmitter::Transmitter;

/// Bell 202's tone for a high level.
pub const MARK_HZ: f32 = 1200.0;
/// Bell 202's tone for a low level.
pub const SPACE_HZ: f32 = 2200.0;

/// Every demodulator's baseband has this many samples to a nominal bit, which is one SIMD vector.
const SAMPLES_PER_BIT: usize = 4;
/// A stretch of baseband has this many spare samples at each end, for filters and clock corrections.
const PAD: i64 = 32;
