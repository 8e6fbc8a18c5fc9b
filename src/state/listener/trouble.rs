//! What to say, and what to try, when a dongle or a TNC does not work.

use gloo::utils::window;

use super::{Listener, Note, Remedy, TUNABLE_HZ};
use crate::browser::device::NotChosen;
use crate::decoding::protocol::DongleState;
use crate::state::InputKind;
use crate::ui::Tone;
use crate::words::megahertz;

pub(super) const RADIO: &str = "radio";
const READ_DONGLE: Remedy = Remedy::Read("radio#when-the-dongle-does-not-work");
const READ_TNC: Remedy = Remedy::Read("radio#a-kiss-tnc");

fn failure(title: impl Into<String>, text: impl Into<String>) -> Note {
    Note::new(Tone::Bad, title, text).on(RADIO)
}

fn with_cause(advice: &str, reason: &str) -> String {
    format!("{advice} The cause: {}.", reason.trim_end_matches('.'))
}

/// What most often keeps a browser from a dongle, on the system that this user agent names.
fn dongle_advice(user_agent: &str) -> &'static str {
    let is = |system| user_agent.contains(system);
    if is("Windows") {
        "Close any other SDR program or tab. Windows also needs the WinUSB driver for it: run Zadig, choose \
         “Bulk-In, Interface (Interface 0)”, and replace its driver."
    } else if is("Android") {
        "Close any SDR app, use an OTG cable, and allow the device when Android asks."
    } else if is("Linux") {
        "Close any other SDR program or tab. Linux's TV driver may hold it: run “sudo modprobe -r dvb_usb_rtl28xxu”. \
         If access is denied, install the rtl-sdr package for its udev rule, and plug the dongle in again."
    } else {
        "Close any other SDR program or tab, and plug the dongle in again."
    }
}

fn advice_here() -> &'static str {
    dongle_advice(&window().navigator().user_agent().unwrap_or_default())
}

pub(super) fn not_chosen(kind: InputKind, reason: &NotChosen) -> Note {
    let (thing, read) = match kind {
        InputKind::Tnc => ("serial port", READ_TNC),
        _ => ("dongle", READ_DONGLE),
    };
    let note = match (reason, kind) {
        (NotChosen::Insecure, _) => failure(
            format!("A {thing} needs HTTPS"),
            "Browsers give devices only to pages on HTTPS or localhost. Open this site by an https:// address.",
        ),
        (NotChosen::Unsupported, InputKind::Tnc) => failure(
            "This browser has no Web Serial",
            "Use Chrome or Edge on a computer. Or save the TNC's frames as a KISS file, and open that.",
        ),
        (NotChosen::Unsupported, _) => failure(
            "This browser has no WebUSB",
            "Use Chrome, Edge or Opera, on a computer or on Android. Or tune the dongle with an SDR program, \
             and listen to its audio or open its IQ recording here.",
        ),
        (NotChosen::Cancelled, _) => {
            let advice = if kind == InputKind::Dongle {
                advice_here()
            } else {
                ""
            };
            let text = format!("If it was not in the list, check that it is plugged in. {advice}");
            Note {
                tone: Tone::Warn,
                ..failure(format!("No {thing} was chosen"), text).with(Remedy::TryAgain)
            }
        }
        (NotChosen::Other(reason), _) => failure(
            format!("The browser would not offer a {thing}"),
            with_cause("Allow such devices in this site's settings.", reason),
        )
        .with(Remedy::TryAgain),
    };
    note.with(read)
}

/// In a pass the dongle is tried again by itself.
pub(super) fn dongle(state: &DongleState, in_pass: bool) -> Note {
    let note = match state {
        DongleState::Withheld(reason) => failure(
            "The dongle could not be opened",
            with_cause(advice_here(), reason),
        ),
        DongleState::Faulty(reason) => failure(
            "The dongle does not work",
            with_cause(
                "Try another USB socket, with no hub. Its tuner must be an R820T, R860 or R828D, as in a V3 or V4.",
                reason,
            ),
        ),
        _ if in_pass => failure(
            "The dongle was unplugged",
            "Plug it in again and listening goes on by itself. What was heard is kept.",
        )
        .with(Remedy::ChooseDongle),
        _ => failure("The dongle is not plugged in", "Plug it in, and try again."),
    };
    if in_pass {
        note
    } else {
        note.with(Remedy::TryAgain)
    }
    .with(READ_DONGLE)
}

pub(super) fn no_driver(reason: &str) -> Note {
    let advice = "It needs the network once, and is then kept on this device.";
    failure(
        "The dongle's driver could not be fetched",
        with_cause(advice, reason),
    )
    .with(Remedy::TryAgain)
}

pub(super) fn out_of_range(frequency_hz: f64) -> Note {
    let [low_mhz, high_mhz] = [TUNABLE_HZ.start(), TUNABLE_HZ.end()].map(|hz| hz / 1e6);
    failure(
        format!("An RTL-SDR cannot tune to {}", megahertz(frequency_hz)),
        format!(
            "It reaches from {low_mhz} to {high_mhz} MHz. Behind a converter, type the converter's output as the frequency."
        ),
    )
}

pub(super) fn fell_behind() -> Note {
    let text = "The log shows each gap, and listening goes on. If it happens again, choose a satellite or a mode, \
                make the bandwidth narrower, or close other programs.";
    Note::new(Tone::Warn, "Samples from the dongle were lost", text)
}

pub(super) fn port_withheld(reason: &str) -> Note {
    let advice = "Close any other program or tab that uses it. On Linux, join the group “dialout”.";
    failure(
        "The serial port could not be opened",
        with_cause(advice, reason),
    )
    .with(Remedy::TryAgain)
    .with(READ_TNC)
}

pub(super) fn tnc_lost() -> Note {
    let text = "Plug it in again and listening goes on by itself. If it does not, stop and listen again. What was heard is kept.";
    failure("The TNC was unplugged", text)
}

pub(super) fn not_kiss() -> Note {
    let text = "Check the serial speed, and that the TNC is in KISS mode.";
    Note::new(
        Tone::Warn,
        "Some of the TNC's bytes could not be read",
        text,
    )
    .with(READ_TNC)
}

impl Listener {
    /// Says that the dongle or TNC of a pass is lost, in the words of `lost`, or that it is back.
    pub(super) fn set_connected(&self, connected: bool, lost: impl FnOnce() -> Note) {
        self.status.update(|status| {
            let was_lost = !std::mem::replace(&mut status.connected, connected);
            if !connected {
                status.tell(lost());
            } else if was_lost {
                status.tell(
                    Note::new(
                        Tone::Good,
                        "The radio is back",
                        "Listening goes on. The log shows the gap.",
                    )
                    .on(RADIO),
                );
            }
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_gets_its_own_advice() {
        for (system, word) in [
            ("Windows NT 10.0; Win64; x64", "Zadig"),
            ("X11; Linux x86_64", "dvb_usb_rtl28xxu"),
            ("Linux; Android 10; K", "OTG"),
        ] {
            assert!(
                dongle_advice(&format!("Mozilla/5.0 ({system})")).contains(word),
                "{system}"
            );
        }
    }
}
