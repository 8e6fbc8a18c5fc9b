//! The text at the end of an ICD beacon.

use super::icd::Icd;
use super::{straightened, unfit};
use crate::PowerMode;
use crate::world::World;

/// What SMART-QSO's ICD beacon says when its payload does not, by template number.
pub const FALLBACK_TEXTS: [&str; 4] = [
    "SMART-QSO CubeSat - AI Beacon Demo. Payload inactive. 73!",
    "Hello from SMART-QSO! Autonomous AI beacon experiment. 73!",
    "SMART-QSO: Experimenting with onboard AI for ham radio. 73!",
    "CQ CQ from SMART-QSO satellite. AI payload in standby. 73!",
];

const LONGEST_TEXT_BYTES: usize = 175;
pub(super) const LONGEST_INFO_BYTES: usize = 256;

/// The bytes left for text after a header, telemetry and delimiter of `taken` bytes.
pub(super) fn room_after(taken: usize) -> usize {
    LONGEST_INFO_BYTES
        .saturating_sub(taken)
        .min(LONGEST_TEXT_BYTES)
}

impl Icd {
    /// Why the payload writes no text, if it does not.
    pub(super) fn payload_silence(&self) -> Option<&'static str> {
        if !self.payload {
            Some("the payload is off")
        } else if self.mode == PowerMode::Safe {
            Some("the payload rests in SAFE")
        } else {
            self.template_is_forced.then_some("template mode is forced")
        }
    }

    /// The text to send, and how it was chosen.
    pub(super) fn text(&mut self, room: usize, world: &World) -> (String, String) {
        let cause = if let Some(silence) = self.payload_silence() {
            silence.to_owned()
        } else {
            let (text, origin) = match straightened(&self.typed) {
                typed if typed.is_empty() => (self.greeting(world), "The payload wrote the text."),
                typed => (typed, "The text is your own."),
            };
            let problems = unfit(&text, room);
            if problems.is_empty() {
                self.counts.texts = self.counts.texts.wrapping_add(1);
                return (text, origin.into());
            }
            self.counts.text_errors = self.counts.text_errors.saturating_add(1);
            format!("your text cannot be sent: {}", problems.join("; "))
        };
        let fallback = FALLBACK_TEXTS[usize::from(self.template)];
        (
            fallback.into(),
            format!("Fallback text {}, because {cause}.", self.template),
        )
    }

    /// Stands in for the language model.
    fn greeting(&self, world: &World) -> String {
        let soc = world.soc();
        let news = match (world.sunlit, self.sequence % 2) {
            (true, 0) => format!(
                "Greetings from orbit! The sun is on my panels, and my battery is at {soc}%."
            ),
            (true, _) => {
                format!("A bright day up here, and charging: {soc}% so far. Who can hear me?")
            }
            (false, 0) => {
                format!("Hello from the Earth's shadow. I am running on battery, with {soc}% left.")
            }
            (false, _) => {
                format!("Stars all round, and {soc}% in the battery to last until sunrise.")
            }
        };
        format!("{news} 73 de {}!", self.callsign)
    }
}
