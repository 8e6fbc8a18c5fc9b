//! Messages for the user, each with a way on.

use beaconscope_modem::Settings;
use beaconscope_station::Finding;
use beaconscope_telemetry::sky::Satellite;
use web_sys::File;

use super::IqQuestion;
use crate::browser::microphone::{Input, Refusal};
use crate::state::PassId;
use crate::ui::Tone;
use crate::words::{count, isolate};

pub(super) const MICROPHONE: &str = "microphone";
pub(super) const DELETED: &str = "deleted";
pub(super) const STALLED: &str = "stalled";
pub(super) const INPUT_QUALITY: &str = "input";

#[derive(Clone, Debug, PartialEq)]
pub enum Remedy {
    /// Asks for the input again.
    TryAgain,
    ChooseDongle,
    DescribeIq(IqQuestion),
    /// A place in the manual.
    Read(&'static str),
    OpenFile,
    Undelete(Vec<PassId>),
    /// Restores a backup again, letting it win where it differs.
    PreferBackup(File),
    /// Keeps the format with this source, in place of the one with its id.
    ReplaceFormat(String),
    /// Keeps the format with this source, for a satellite that the user chooses.
    BindFormat(String),
    /// Brings back a satellite of the user's.
    RecallSatellite(Satellite),
}

#[derive(Clone, Debug, PartialEq)]
pub struct Note {
    /// A later note on the same topic replaces this one.
    pub topic: String,
    pub tone: Tone,
    pub title: String,
    pub text: String,
    pub lines: Vec<String>,
    /// How many lines were left out.
    pub more_lines: usize,
    pub remedies: Vec<Remedy>,
}

impl Note {
    pub fn new(tone: Tone, title: impl Into<String>, text: impl Into<String>) -> Self {
        let (title, text) = (title.into(), text.into());
        Self {
            topic: title.clone(),
            tone,
            title,
            text,
            lines: Vec::new(),
            more_lines: 0,
            remedies: Vec::new(),
        }
    }

    #[must_use]
    pub fn on(self, topic: &str) -> Self {
        Self {
            topic: topic.to_owned(),
            ..self
        }
    }

    /// Whether it offers an Undo, which must be in sight.
    pub fn is_undoable(&self) -> bool {
        self.topic == DELETED
    }

    #[must_use]
    pub fn with(mut self, remedy: Remedy) -> Self {
        self.remedies.push(remedy);
        self
    }

    pub(super) fn refusal(refusal: &Refusal) -> Self {
        let (title, text) = match refusal {
            Refusal::Insecure => (
                "The microphone needs HTTPS",
                "Browsers give the microphone only to pages on HTTPS or localhost. Open this site by an \
                 https:// address. Files and the demo pass work here as well.",
            ),
            Refusal::Denied => (
                "Permission for the microphone was refused",
                "Allow the microphone in this site's settings, behind the icon at the left of the address \
                 bar, and try again. The audio never leaves this device.",
            ),
            Refusal::NoDevice => (
                "No microphone or line input was found",
                "Plug in a sound card or start your virtual audio cable, and try again.",
            ),
            Refusal::Busy => (
                "The audio input is in use",
                "Another program has it, or the system will not let the browser use it. Close that program, \
                 and try again.",
            ),
            Refusal::Other(reason) => ("The audio input could not be started", reason.as_str()),
        };
        let note = Self::new(Tone::Bad, title, text).on(MICROPHONE);
        let note = if *refusal == Refusal::Insecure {
            note
        } else {
            note.with(Remedy::TryAgain)
        };
        note.with(Remedy::OpenFile)
    }

    pub(super) fn unplugged(label: &str) -> Self {
        let text = format!(
            "Plug {label} in again and listening goes on by itself, or choose another input. \
             What was heard is kept."
        );
        Self::new(Tone::Bad, "The audio input was unplugged", text).on(MICROPHONE)
    }

    pub(super) fn stalled() -> Self {
        let text = "The browser or the system has paused the input, as a phone does for a call. \
                    Touch the page to wake it. If that does not help, stop and listen again.";
        Self::new(Tone::Bad, "No audio is arriving", text).on(STALLED)
    }

    pub(super) fn unreadable_log(parts: usize) -> Self {
        let text = format!(
            "{} damaged, or from a newer Beaconscope, and stored unchanged. The rest is here.",
            count(parts, "entry is", "entries are")
        );
        Self::new(Tone::Warn, "Part of the stored log could not be read", text)
    }

    pub(super) fn plugged_in(label: &str) -> Self {
        let text = format!("Listening goes on with {label}. The log shows the gap.");
        Self::new(
            Tone::Good,
            "The audio input was unplugged, and is back",
            text,
        )
        .on(MICROPHONE)
    }

    pub(super) fn other_input(label: &str) -> Self {
        let text = format!("Listening with {label} instead.");
        Self::new(Tone::Warn, "The input that you chose is not there", text).on(MICROPHONE)
    }

    /// What about the input will cost frames with these settings, if anything.
    pub(super) fn input_quality(input: &Input, settings: &Settings) -> Option<Self> {
        let mut note = Self::new(Tone::Warn, "This input may lose frames", "").on(INPUT_QUALITY);
        if !input.processing.is_empty() {
            note.lines.push(format!(
                "The browser would not switch off {}, and voice processing eats tones. Switch it off in the \
                 system's sound settings, or use another input.",
                input.processing.join(" and ")
            ));
        }
        if let Some(rate_hz) = input.rate_hz {
            let modes = settings
                .modes
                .iter()
                .map(|mode| (mode.min_rate_hz(), mode.label().to_owned()));
            let links = settings
                .links
                .iter()
                .map(|link| (link.min_rate_hz(), link.label()));
            let lost: Vec<_> = (modes.chain(links))
                .filter_map(|(needed_hz, label)| (needed_hz > rate_hz).then_some(label))
                .collect();
            if !lost.is_empty() {
                note.lines.push(format!(
                    "Its sample rate of {rate_hz} Hz is too low for {}. Bluetooth headsets do this: use a cable.",
                    lost.join(" and ")
                ));
            }
        }
        (!note.lines.is_empty()).then_some(note)
    }

    pub(super) fn unreadable(name: &str, reason: &str) -> Self {
        Self::new(
            Tone::Bad,
            format!("{} could not be read", isolate(name)),
            sentence(reason),
        )
        .with(Remedy::OpenFile)
    }

    pub(super) fn nothing_heard(name: &str, finding: &Finding) -> Self {
        let text = format!("{}. {}", finding.title, finding.advice);
        Self::new(Tone::Warn, format!("Nothing was decoded from {name}"), text)
    }

    pub(super) fn decoder_restarted(reason: &str) -> Self {
        let text = format!("The log is intact. The cause: {reason}.");
        Self::new(Tone::Warn, "The decoder stopped, and was restarted", text).on("decoder")
    }

    pub(super) fn decoder_lost(reason: &str) -> Self {
        let text = format!("The log is intact. Reload the page to try again. The cause: {reason}.");
        Self::new(
            Tone::Bad,
            "The decoder stopped, and would not restart",
            text,
        )
        .on("decoder")
    }
}

/// A message from a library, as a sentence of its own.
pub fn sentence(message: &str) -> String {
    let mut letters = message.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    let stop = (!message.ends_with('.')).then_some('.');
    first.chain(letters).chain(stop).collect()
}

#[cfg(test)]
mod tests {
    use beaconscope_modem::Mode;

    use super::*;

    #[test]
    fn a_headset_is_too_slow_only_for_the_modes_that_need_more() {
        let headset = Input {
            rate_hz: Some(16_000),
            ..Input::default()
        };
        let note = Note::input_quality(&headset, &Settings::new(Mode::ALL, true)).unwrap();
        assert!(
            note.lines[0].contains("16000 Hz is too low for FSK 9600."),
            "{:?}",
            note.lines
        );
        assert_eq!(
            Note::input_quality(&headset, &Settings::new(&[Mode::Afsk1200], true)),
            None
        );
    }
}
