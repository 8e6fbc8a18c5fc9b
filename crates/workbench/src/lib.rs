//! The state and rules behind the Build page.
//!
//! A [`Draft`] is all that the user has typed and chosen, mistakes included. An [`Edit`] changes
//! it, and a [`Preview`] is all that follows from it: the form, the mistakes, the frame, the sound.

mod built;
mod bytes;
mod change;
mod channel;
mod checklist;
mod csp;
pub mod design;
mod draft;
mod envelope;
mod form;
mod format;
mod history;
mod link;
mod message;
mod on_air;
mod preview;
mod problem;
mod query;
mod row;
mod sound;
mod sweep;
mod trial;

pub use built::{Built, Content, Packet, Span, SpanKind};
pub use change::split_at_change;
pub use channel::{ChannelSettings, Knob, Verdict};
pub use checklist::Rule;
pub use csp::{Csp, CspCrc, CspPart};
pub use draft::{Draft, Edit, PictureChoice, Signal};
pub use envelope::{Envelope, HeaderKind, Part};
pub use form::Form;
pub use format::{Format, Incoming, file_name, with_free_id};
pub use history::History;
pub use link::{LinkError, format_from_link, format_to_link};
pub use message::{Entry, Message};
pub use on_air::{OnAir, Stretch};
pub use preview::Preview;
pub use problem::{Problems, Spot};
pub use query::edits_for_query;
pub use row::{Row, Track};
pub use sound::{Flags, Sound};
pub use sweep::{Point, Sweep};
pub use trial::Trial;
