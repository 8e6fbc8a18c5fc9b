//! A catalogue of amateur satellites, which names the sender of a packet, and their orbits.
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
//!
//! [`Orbits`] reads elements, and an [`Orbit`] gives passes and Doppler shift at a [`Place`].
//!
//! ```
//! use beaconscope_sky::{Orbits, Place};
//!
//! let (orbits, _warnings) = Orbits::parse("\
//! 1 25544U 98067A   08264.51782528 -.00002182  00000-0 -11606-4 0  2927
//! 2 25544  51.6416 247.4627 0006703 130.5360 325.0288 15.72125391563537")?;
//! let (iss, home) = (orbits.orbit(25544).unwrap(), "JO62qm".parse::<Place>()?);
//! let passes = iss.passes(&home, "2008-09-21T00:00Z".parse()?, "2008-09-22T00:00Z".parse()?);
//! let rising = iss.look(&home, passes[0].rise).unwrap();
//! assert!(rising.doppler_hz(145.825e6) > 0.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

mod calendar;
mod catalogue;
mod corrections;
mod elements;
mod identify;
mod orbit;
mod pass;
mod place;
mod satellite;
mod search;
mod signature;

pub use beaconscope_framing::Link;
pub use calendar::calendar;
pub use catalogue::Catalogue;
pub use corrections::{CATALOGUE_VERSION, CatalogueError, Corrections, MAX_CATALOGUE_BYTES};
pub use elements::{Elements, ElementsError, MAX_ELEMENTS_BYTES, Merged, Orbits};
pub use identify::{Basis, Clues, Sender};
pub use orbit::{Look, Orbit, SubPoint};
pub use pass::Pass;
pub use place::{Place, PlaceError, compass_point};
pub use satellite::{Downlink, Gives, Satellite};
pub use search::FindError;
