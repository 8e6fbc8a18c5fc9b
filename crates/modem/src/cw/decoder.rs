//! Audio to Morse events. Only the interface exists so far.

use super::Event;

pub(crate) struct Decoder;

impl Decoder {
    pub(crate) fn new() -> Self {
        Self
    }

    pub(crate) fn pin_tone(&mut self, _tone_hz: Option<f32>) {}

    pub(crate) fn push(&mut self, _audio: &[f32], _events: &mut Vec<Event>) {}

    pub(crate) fn finish(&mut self, _events: &mut Vec<Event>) {}
}
