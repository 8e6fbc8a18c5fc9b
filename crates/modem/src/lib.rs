//! Modems for amateur satellites: packets as AFSK, direct FSK or BPSK, Morse and SSTV.
//!
//! Audio is mono `f32` at a full scale of ±1. A [`Receiver`] takes it in chunks of any size, gives
//! the same result however it is cut, and holds bounded memory.
//!
//! ```
//! use beaconscope_ax25::tnc2;
//! use beaconscope_modem::{Channel, Event, Mode, Receiver, Settings, packet::Transmitter};
//!
//! let frame = tnc2::parse("N0CALL>CQ:hello")?.to_bytes()?;
//! let clean = Transmitter::new(Mode::Afsk1200, 48_000)?.modulate(&frame);
//! let mut channel = Channel::default();
//! channel.snr_db = Some(8.0);
//!
//! let mut receiver = Receiver::new(48_000, &Settings::default())?;
//! let mut events = receiver.push(&channel.apply(&clean, 48_000));
//! events.extend(receiver.finish());
//! assert!(matches!(&events[..], [Event::Frame(heard)] if heard.bytes == frame));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod channel;
pub mod cw;
mod dsp;
pub mod iq;
mod mode;
pub mod packet;
mod receiver;
mod settings;
pub mod sstv;
mod transmission;
mod voice;

pub use beaconscope_framing as framing;
pub use beaconscope_framing::{Framing, Link, Modulation};
pub use channel::Channel;
pub use mode::{Error, Mode, SAMPLE_RATES_HZ};
pub use receiver::{Event, Receiver};
pub use settings::Settings;
pub use transmission::{Content, Transmission};

/// Every SNR here compares the signal with the noise in this much bandwidth, as hams usually do.
pub const SNR_BANDWIDTH_HZ: f32 = 2500.0;
