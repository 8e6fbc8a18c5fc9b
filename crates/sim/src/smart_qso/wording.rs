//! The sentence at the start of a Stensat beacon.

use super::{straightened, unfit};
use crate::{Forecast, PowerMode};

const LONGEST_TEXT_BYTES: usize = 120;
const CONSERVE_BELOW_PERCENT: u8 = 25;
const TRANSPONDER_ON: &str = "transponder ACTIVE";
const SIGN_OFF: &str = "73!";
const CONSERVING_STEM: &str = "conserv";

/// What the generator knows.
pub(super) struct Status {
    pub callsign: String,
    pub mode: PowerMode,
    pub soc: u8,
    pub sunlit: bool,
    pub transponder: bool,
    pub forecast: Forecast,
}

impl Status {
    /// The text to send, and how it was chosen. `typed` stands in for the generator unless it is blank.
    pub fn wording(&self, typed: &str) -> (String, String) {
        let (text, origin) = match straightened(typed) {
            typed if typed.is_empty() => self.generated(),
            typed => (typed, "Your own text"),
        };
        match self.broken_rules(&text) {
            broken if broken.is_empty() => (text, format!("{origin} keeps every style rule.")),
            broken => (
                self.fallback(),
                format!("{origin} gave way to the fallback: {}.", broken.join("; ")),
            ),
        }
    }

    pub fn broken_rules(&self, text: &str) -> Vec<String> {
        let (opening, lower) = (format!("de {}:", self.callsign), text.to_ascii_lowercase());
        let mut broken = unfit(text, LONGEST_TEXT_BYTES);
        if !text.starts_with(&opening) {
            broken.push(format!("it must begin with \"{opening}\""));
        }
        if self.must_conserve() && !lower.contains(CONSERVING_STEM) {
            broken.push(format!(
                "it must speak of conserving in SAFE or under {CONSERVE_BELOW_PERCENT}%"
            ));
        }
        if self.transponder && !text.contains(TRANSPONDER_ON) {
            broken.push(format!("it must say \"{TRANSPONDER_ON}\" while that is on"));
        }
        if self.mode != PowerMode::Safe && !text.ends_with(SIGN_OFF) {
            broken.push(format!("it must end with \"{SIGN_OFF}\" outside SAFE"));
        }
        broken
    }

    fn must_conserve(&self) -> bool {
        self.mode == PowerMode::Safe || self.soc < CONSERVE_BELOW_PERCENT
    }

    fn rf_state(&self) -> &'static str {
        if self.transponder { "ON" } else { "OFF" }
    }

    /// One of the mission's templates, completed so that it keeps the style rules.
    fn generated(&self) -> (String, &'static str) {
        let soc = self.soc;
        let (mut body, template) = if !self.sunlit {
            (
                format!("Coasting in eclipse, conserving power-SOC {soc}%"),
                "The eclipse template",
            )
        } else if self.must_conserve() {
            (
                format!("Sunlit but conserving-SOC {soc}%. RF {}", self.rf_state()),
                "The conserving template",
            )
        } else if self.forecast == Forecast::Low {
            (
                format!("Clouds ahead in the power budget-SOC {soc}%, planning lighter ops"),
                "The low-forecast template",
            )
        } else {
            (
                format!("I'm sunlit and feeling energetic-SOC {soc}%"),
                "The healthy template",
            )
        };
        if self.transponder {
            body = format!("{body}, {TRANSPONDER_ON}");
        }
        let mut text = format!("de {}: {body}.", self.callsign);
        if self.mode != PowerMode::Safe {
            text = format!("{text} {SIGN_OFF}");
        }
        (text, template)
    }

    fn fallback(&self) -> String {
        let light = if self.sunlit { "SUN" } else { "ECLIPSE" };
        format!(
            "de {}: SOC={} {light} RF={}. {SIGN_OFF}",
            self.callsign,
            self.soc,
            self.rf_state()
        )
    }
}
