//! A catalogue of amateur satellites, which names the sender of a packet.
//!
//! ```
//! use beaconscope_ax25::tnc2;
//! use beaconscope_sky::{Catalogue, Clues};
//!
//! let frame = tnc2::parse("RS0ISS>CQ:>Hello")?.to_bytes()?;
//! let sender = Catalogue::builtin().identify(&frame, Clues::default());
//! assert_eq!(sender.satellite().unwrap().name, "ISS");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod catalogue;
mod corrections;
mod identify;
mod satellite;
mod search;
mod signature;

pub use beaconscope_framing::Link;
pub use catalogue::Catalogue;
pub use corrections::{CATALOGUE_VERSION, CatalogueError, Corrections, MAX_CATALOGUE_BYTES};
pub use identify::{Basis, Clues, Sender};
pub use satellite::{Downlink, Gives, Satellite};
pub use search::FindError;
