//! What the simulator asks of each satellite.

use super::timeline::Log;
use super::world::World;
use super::{Error, Setting, Transmission, Upcoming};

/// What became of a frame from the ground.
pub(crate) struct Outcome {
    pub accepted: bool,
    pub text: String,
}

impl Outcome {
    pub fn accepted(text: impl Into<String>) -> Self {
        Self {
            accepted: true,
            text: text.into(),
        }
    }

    pub fn refused(text: impl Into<String>) -> Self {
        Self {
            accepted: false,
            text: text.into(),
        }
    }
}

/// A satellite's flight software.
pub(crate) trait Craft: Send {
    /// Its settings with their present values, but for the orbit and the sunlight, which all have.
    fn settings(&self, world: &World) -> Vec<Setting>;

    /// Takes a new value for one of its [`settings`](Self::settings).
    fn set(&mut self, setting: &Setting, world: &World, log: &mut Log) -> Result<(), Error>;

    /// Makes the decisions that it makes by itself as sunlight and charge change.
    fn adapt(&mut self, _world: &mut World, _log: &mut Log) {}

    /// The packets of its next beacon, which counts as sent.
    fn beacon(&mut self, world: &mut World) -> Result<Vec<Transmission>, Error>;

    /// What it will send unless something changes.
    fn upcoming(&self) -> Vec<Upcoming>;

    /// Sends whatever is due.
    fn transmit(&mut self, world: &mut World, log: &mut Log) -> Result<(), Error>;

    /// Acts on a frame with a good FCS.
    fn receive(
        &mut self,
        _frame: &[u8],
        _world: &mut World,
        _log: &mut Log,
    ) -> Result<Outcome, Error> {
        Ok(Outcome::refused(
            "Ignored: this beacon has no published uplink.",
        ))
    }

    /// Whether it still owes an answer that is not yet queued.
    fn owes_answer(&self) -> bool {
        false
    }

    /// Why the text that the user typed would not be sent now.
    fn text_problems(&self, _world: &World) -> Vec<String> {
        Vec::new()
    }
}
