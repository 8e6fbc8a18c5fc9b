//! Drops what two channels have both heard, and lets one at a time show its progress.

use std::collections::VecDeque;

use crate::modem::Mode;
use crate::{Content, Event, Morse, Record};

/// Records kept to tell whether another channel has given the same.
const REMEMBERED_RECORDS: usize = 32;
/// Morse on two channels is one transmission if the tones are this close.
const SAME_TONE_HZ: f32 = 50.0;
/// Stands for two channels read together, as I and Q.
pub(super) const AS_IQ: usize = usize::MAX;

#[derive(Default)]
pub(super) struct Copies {
    /// Recent records, and their channels.
    recent: VecDeque<(usize, Record)>,
    /// The channels whose Morse and picture are being shown as they come.
    morse_channel: Option<usize>,
    picture_channel: Option<usize>,
}

impl Copies {
    /// The event, or what is left to tell of it.
    pub fn admit(&mut self, channel: usize, event: Event) -> Option<Event> {
        let is_shown = |shown: &mut Option<usize>| *shown.get_or_insert(channel) == channel;
        let release =
            |shown: &mut Option<usize>| shown.take_if(|shown| *shown == channel).is_some();
        match &event {
            Event::MorseSoFar(morse) if morse.text.is_empty() => {
                release(&mut self.morse_channel).then_some(event)
            }
            Event::MorseSoFar(_) => is_shown(&mut self.morse_channel).then_some(event),
            Event::PictureStarted { .. } => is_shown(&mut self.picture_channel).then_some(event),
            Event::PictureLines { .. } => (self.picture_channel == Some(channel)).then_some(event),
            Event::Record(record) => {
                let ends_morse = record.mode == Some(Mode::Cw) && release(&mut self.morse_channel);
                if record.mode == Some(Mode::Sstv) {
                    self.picture_channel = None;
                }
                let is_known = |(other, earlier): &(usize, Record)| {
                    *other != channel && is_copy(earlier, record, channel.max(*other) == AS_IQ)
                };
                if self.recent.iter().any(is_known) {
                    return ends_morse.then(|| Event::MorseSoFar(Morse::default()));
                }
                self.recent.truncate(REMEMBERED_RECORDS);
                self.recent.push_front((channel, record.clone()));
                Some(event)
            }
            _ => Some(event),
        }
    }
}

/// Whether two records are one transmission: alike, and at mostly the same time. Morse that is
/// tuned in from IQ may have any tone.
fn is_copy(a: &Record, b: &Record, any_tone: bool) -> bool {
    let contains_middle = |outer: &Record, inner: &Record| {
        let middle_s = inner
            .offset_s
            .zip(inner.end_s)
            .map(|(start, end)| start.midpoint(end));
        outer.offset_s <= middle_s && middle_s <= outer.end_s
    };
    let alike = match (&a.content, &b.content) {
        (Content::Frame(a), Content::Frame(b)) => a.bytes == b.bytes,
        // A fragment from one channel must not stand in for the whole from the other.
        (Content::Morse(a), Content::Morse(b)) => {
            (any_tone || (a.tone_hz - b.tone_hz).abs() < SAME_TONE_HZ)
                && is_mostly(a.text.len(), b.text.len())
        }
        (Content::Picture(a), Content::Picture(b)) => {
            a.mode == b.mode && is_mostly(a.lines as usize, b.lines as usize)
        }
        _ => false,
    };
    alike && contains_middle(a, b)
}

fn is_mostly(part: usize, whole: usize) -> bool {
    10 * part >= 9 * whole
}
