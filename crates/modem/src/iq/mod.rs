//! A radio's complex samples, I and Q: finds the signals in the band, follows them, and decodes them.
//!
//! One filter bank serves everything. Its spectra show where the signals are, and each signal's
//! bins are turned back into the audio that a radio tuned to it would give.
//!
//! ```
//! use beaconscope_ax25::tnc2;
//! use beaconscope_modem::{Event, Mode, Settings, iq, packet::Transmitter};
//!
//! let frame = tnc2::parse("N0CALL>CQ:hello")?.to_bytes()?;
//! let audio = Transmitter::new(Mode::Afsk1200, 48_000)?.modulate(&frame);
//! let emission = iq::Emission::Fm { deviation_hz: 3000.0 };
//! let samples = iq::Modulator::new(emission, 48_000, 240_000).push(&audio, -50_000.0);
//!
//! let mut receiver = iq::Receiver::new(240_000, &Settings::default())?;
//! let mut heard = receiver.push(&samples);
//! heard.extend(receiver.finish());
//! assert!(matches!(&heard[0].event, Event::Frame(heard) if heard.bytes == frame));
//! assert!((heard[0].offset_hz + 50_000.0).abs() < 200.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod channel;
mod detector;
mod filter_bank;
mod floor;
mod modulator;
mod receiver;
mod search;
mod track;
mod tuning;

use std::ops::RangeInclusive;

pub use modulator::{Emission, Modulator};
pub use receiver::{Heard, Receiver};
pub use tuning::Tuning;

/// I and Q, at a full scale of ±1.
pub type Sample = num_complex::Complex32;

/// The sample rates that a [`Receiver`] takes.
pub const SAMPLE_RATES_HZ: RangeInclusive<u32> = 8000..=10_000_000;
