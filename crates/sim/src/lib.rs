//! Simulated satellites: timelines of beacons on a clock that can run fast, and their audio.
//!
//! ```
//! use beaconscope_sim::{Satellite, Setting, Simulator, Sound};
//!
//! let mut satellite = Simulator::new(Satellite::SmartQsoStensat, "2026-01-02T12:00:00Z".parse()?, 1)?;
//! satellite.set(Setting::Charge(34))?;
//! satellite.advance(300.0)?;
//!
//! // A battery between 20 and 40% slows the beacon to one in two minutes.
//! let beacons = satellite.timeline().iter().filter(|entry| entry.transmission().is_some());
//! assert_eq!(beacons.map(|entry| entry.at_s).collect::<Vec<_>>(), [0.0, 120.0, 240.0]);
//!
//! let audio = Sound::default().render(satellite.timeline())?;
//! assert!(audio.duration_s() > 240.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod antelsat;
mod audio;
mod craft;
mod demo;
mod genesat;
mod noise;
mod overflight;
mod requests;
mod satellite;
mod setting;
mod signal;
mod simulator;
mod smart_qso;
mod timeline;
mod world;

pub use audio::{Audio, Sound};
pub use demo::{DEMO_TITLE, demo_pass, demo_picture};
pub use overflight::Overflight;
pub use requests::Request;
pub use satellite::Satellite;
pub use setting::{Forecast, Module, ModuleState, PowerMode, Setting};
pub use signal::{Packet, Signal, Snapshot};
pub use simulator::{Sample, Simulator};
pub use smart_qso::FALLBACK_TEXTS;
pub use timeline::{Entry, Event, Interval, Transmission, Upcoming, Uplink};
pub use world::ORBIT_S;

use beaconscope_modem::{cw, sstv};

/// Why a satellite cannot do what it is asked.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The satellite lacks this setting: see [`Simulator::settings`].
    #[error("this satellite has no setting \"{0}\"")]
    NoSuchSetting(&'static str),
    /// A setting's value is not one that the satellite can take.
    #[error("{0}")]
    Value(String),
    /// The satellite's state does not fit into its beacon's format.
    #[error("{format} cannot be built: {reason}")]
    Payload {
        /// The format's id.
        format: &'static str,
        /// What does not fit.
        reason: String,
    },
    /// A callsign is not valid.
    #[error(transparent)]
    Address(#[from] beaconscope_ax25::AddressError),
    /// A frame breaks the limits of AX.25.
    #[error(transparent)]
    Frame(#[from] beaconscope_ax25::FrameError),
    /// The sample rate cannot carry the audio.
    #[error(transparent)]
    Modem(#[from] beaconscope_modem::Error),
    /// A text cannot be keyed.
    #[error(transparent)]
    Morse(#[from] cw::Error),
    /// A picture cannot be sent.
    #[error(transparent)]
    Picture(#[from] sstv::Error),
}
