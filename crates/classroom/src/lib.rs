//! The layers, explanations and lessons behind the Explore page.
//!
//! A [`Trace`] sends a frame through the real transmitter, damages it if asked, and keeps what
//! each stage of the real receiver made of it. A [`Session`] is a trace on view. All else reads
//! those two: sentences, pictures, lessons and worksheets.

#![warn(missing_docs)]

mod action;
mod anatomy;
pub mod constellation;
mod damage;
mod diagnosis;
pub mod examples;
mod explain;
mod figure;
pub mod input;
pub mod labs;
mod layer;
pub mod lessons;
pub mod link;
mod packet;
pub mod packet_layers;
mod parts;
mod reading;
mod register;
pub mod scene;
mod session;
mod signal;
mod sound;
mod subject;
mod trace;
mod values;
mod viewport;
mod words;
pub mod worksheet;

pub use action::{Action, CloseUp};
pub use anatomy::{Anatomy, BitGroup, PlacedBit};
pub use damage::{Damage, SNR_RANGE_DB};
pub use diagnosis::{Consequence, Diagnosis, Outcome};
pub use explain::{Explanation, TrailStep, explain, trail};
pub use layer::{Caption, Layer, Lens, Span, Spot};
pub use packet::{AirByte, Packet, Received};
pub use register::{Shift, ShiftRegister};
pub use session::{Opening, Session};
pub use sound::Tune;
pub use subject::{Draft, DraftError, Subject};
pub use trace::Trace;
pub use viewport::Viewport;
