//! Audio to SSTV events. Only the interface exists so far.

use super::Event;

pub(crate) struct Decoder;

impl Decoder {
    pub(crate) fn new() -> Self {
        Self
    }

    pub(crate) fn push(&mut self, _audio: &[f32], _events: &mut Vec<Event>) {}

    pub(crate) fn finish(&mut self, _events: &mut Vec<Event>) {}
}
