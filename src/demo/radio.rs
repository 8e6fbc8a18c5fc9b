//! Shows what Listen's live pass hears. Those packets are real, so they stay in the log.

use beaconscope_telemetry::Library;

use super::show::{Heard, Show};
use crate::state::{Listener, PassId};

pub struct Radio {
    listener: Listener,
    /// The pass, and how many of its records have been shown.
    shown: Option<(PassId, usize)>,
    incoming_revision: u64,
}

impl Radio {
    pub fn new(listener: Listener) -> Self {
        Self {
            listener,
            shown: None,
            incoming_revision: 0,
        }
    }

    /// Brings `show` up to date, and says whether it changed.
    pub fn update(&mut self, show: &mut Show, library: &Library) -> bool {
        let status = self.listener.status.read();
        let live = status.stream.as_ref().filter(|_| status.is_live());
        let Some(pass) = live.and_then(|(_, id)| self.listener.log.pass(id)) else {
            return false;
        };
        let shown = self
            .shown
            .take()
            .filter(|(id, _)| *id == pass.id)
            .map_or(0, |(_, shown)| shown);
        let new = pass.entries().get(shown..).unwrap_or_default();
        new.iter()
            .for_each(|entry| show.take_record(&entry.record, library));
        self.shown = Some((pass.id.clone(), pass.entries().len()));

        let revision = self.listener.incoming.revision();
        if std::mem::replace(&mut self.incoming_revision, revision) == revision {
            return !new.is_empty();
        }
        let incoming = self.listener.incoming.read();
        if let Some(picture) = &incoming.picture {
            show.pixels.borrow_mut().clone_from(&picture.rgba);
            show.heard = Heard::Picture {
                width: picture.width,
                rgba: show.pixels.clone(),
                updates: revision as u32,
            };
        } else if let Some(morse) = &incoming.morse {
            show.heard = Heard::keying(morse.text.clone());
        }
        true
    }
}
