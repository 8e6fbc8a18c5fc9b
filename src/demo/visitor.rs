//! A visitor's turn: a name, its packet, and what came out of the decoder.

use std::rc::Rc;

use beaconscope_modem::{Mode, packet};
use beaconscope_station::Dissection;
use beaconscope_station::ax25::Frame;

pub const LONGEST_NAME: usize = 20;
/// Visitors have no callsign, and this is nobody's.
const SOURCE: &str = "GUEST";
const GREETING: &str = "Hello from ";
/// Long enough for a phone's microphone to settle its gain, and for the ear to notice.
const PREAMBLE_MS: f64 = 500.0;
/// Silence lets the pass's sound die away before the packet, and the room's echo after it.
const SILENCE_S: (f64, f64) = (0.3, 1.5);
/// A visitor who does nothing for this long has left.
const IDLE_MS: f64 = 45_000.0;
const LONGEST_SENDING_MS: f64 = 15_000.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Stage {
    #[default]
    Waiting,
    Sending,
    /// The text, as it was decoded from the sound.
    Heard(String),
    Unheard,
}

#[derive(Default)]
pub struct Visitor {
    pub name: String,
    pub stage: Stage,
    /// Leave was pressed, and waits to be confirmed.
    pub is_leaving: bool,
    /// The name that was sent, and its packet's sound.
    pub sent: Option<(String, Rc<[f32]>)>,
    frame: Vec<u8>,
    due_ms: Option<f64>,
}

impl Visitor {
    pub fn name(&mut self, name: &str, now_ms: f64) {
        self.name = name
            .chars()
            .filter(|letter| !letter.is_control())
            .take(LONGEST_NAME)
            .collect();
        self.touch(now_ms);
    }

    /// Someone is using the stand, so its reset is due a full idle time from now.
    pub fn touch(&mut self, now_ms: f64) {
        if self.stage != Stage::Sending {
            self.due_ms = Some(now_ms + IDLE_MS);
        }
    }

    pub fn can_send(&self) -> bool {
        self.stage != Stage::Sending && !self.name.trim().is_empty()
    }

    /// The audio to put on the air, if there is a name to send.
    pub fn send(&mut self, rate_hz: u32, now_ms: f64) -> Option<Vec<f32>> {
        let name = self.can_send().then(|| self.name.trim().to_owned())?;
        let frame = Frame::ui(
            SOURCE.parse().ok()?,
            "CQ".parse().ok()?,
            [GREETING, &name].concat(),
        );
        self.frame = frame.to_bytes().ok()?;
        let mut transmitter = packet::Transmitter::new(Mode::Afsk1200, rate_hz).ok()?;
        transmitter.preamble_flags = transmitter.flags_lasting(PREAMBLE_MS);
        let sound = transmitter.modulate(&self.frame);
        let silence = |seconds: f64| vec![0.0; (seconds * f64::from(rate_hz)) as usize];
        let audio = [&silence(SILENCE_S.0)[..], &sound, &silence(SILENCE_S.1)].concat();
        self.sent = Some((name, sound.into()));
        (self.stage, self.due_ms) = (Stage::Sending, Some(now_ms + LONGEST_SENDING_MS));
        Some(audio)
    }

    /// Takes a decoded frame if it is the visitor's, and says whether it was.
    pub fn hear(&mut self, frame: &[u8]) -> bool {
        if frame == self.frame {
            self.stage = Stage::Heard(
                String::from_utf8_lossy(Dissection::new(frame, None).payload()).into(),
            );
            self.start_idle_time();
        }
        frame == self.frame
    }

    pub fn is_due(&self, now_ms: f64) -> bool {
        self.due_ms.is_some_and(|due_ms| now_ms >= due_ms)
    }

    /// Gives up on a packet that was not heard, or else clears the stand for the next visitor.
    /// Says whether it cleared the stand.
    pub fn expire(&mut self) -> bool {
        let is_sending = self.stage == Stage::Sending;
        if is_sending {
            self.stage = Stage::Unheard;
            self.start_idle_time();
        } else {
            *self = Self::default();
        }
        !is_sending
    }

    /// Moves the deadline from that of sending to that of idling.
    fn start_idle_time(&mut self) {
        self.due_ms = self
            .due_ms
            .map(|due_ms| due_ms - LONGEST_SENDING_MS + IDLE_MS);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn sending(name: &str) -> Visitor {
        let mut visitor = Visitor::default();
        visitor.name(name, 0.0);
        assert!(visitor.send(8000, 1000.0).is_some());
        visitor
    }

    #[test]
    fn a_name_is_cut_to_size_and_a_blank_one_is_not_sent() {
        let mut visitor = Visitor::default();
        visitor.name(&"é\n".repeat(99), 0.0);
        assert_eq!(visitor.name, "é".repeat(20));
        visitor.name("  ", 0.0);
        assert_eq!(visitor.send(8000, 0.0), None);
    }

    #[test]
    fn only_the_visitors_own_frame_ends_the_turn() {
        let mut visitor = sending(" Zoë ");
        assert_eq!(visitor.send(8000, 1500.0), None);
        assert!(!visitor.hear(&sending("Zoe").frame));
        assert!(visitor.hear(&visitor.frame.clone()));
        assert_eq!(visitor.stage, Stage::Heard("Hello from Zoë".into()));
    }

    #[test]
    fn a_packet_that_is_not_heard_says_so_and_then_the_stand_resets() {
        let mut visitor = sending("Ada");
        assert!(!visitor.is_due(15_999.0) && visitor.is_due(16_000.0));
        visitor.expire();
        assert_eq!(visitor.stage, Stage::Unheard);
        assert!(!visitor.is_due(45_999.0) && visitor.is_due(46_000.0));
        visitor.expire();
        assert!(visitor.name.is_empty() && visitor.sent.is_none() && !visitor.is_due(f64::MAX));
    }
}
