//! A diagnosis in words that fit what was heard and what was asked for.

use serde::{Deserialize, Serialize};

use super::{Diagnosis, Evidence};
use crate::modem::framing::MissCause;
use crate::modem::{Mode, Settings};

/// Why audio gave nothing, and what to try.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Finding {
    /// The kind of finding.
    pub diagnosis: Diagnosis,
    /// What is there, in a few words and with no full stop.
    pub title: String,
    /// What to try, in sentences.
    pub advice: String,
}

/// How the audio was listened to.
pub(crate) struct Listening<'a> {
    pub settings: &'a Settings,
    pub cw_tone_hz: Option<f32>,
    pub is_live: bool,
}

impl Evidence {
    pub fn finding(&self, listening: &Listening) -> Finding {
        let diagnosis = self.diagnosis();
        let (mut title, mut advice) = (diagnosis.title().to_owned(), diagnosis.advice().to_owned());
        match (diagnosis, &self.missed, &self.unread_picture) {
            (Diagnosis::NoSignal, ..) if !listening.is_live => {
                title = "No signal: the recording is silent".into();
                advice = "It holds no sound at all. Check which input the recorder takes, and record again.".into();
            }
            (Diagnosis::TooQuiet, ..) if !listening.is_live => {
                advice = "Nothing in it is a known signal. When you record again, turn up the level until \
                          the noise peaks at about a quarter of full scale.".into();
            }
            (Diagnosis::UnknownPictureMode, _, Some(mode)) => {
                title = format!("An SSTV picture in {mode}, which this decoder lacks");
            }
            (Diagnosis::UnknownFraming, Some(missed), _) => {
                title = format!(
                    "Bursts at about {} baud that match no framing here",
                    round_baud(missed.baud)
                );
            }
            (Diagnosis::TonesButNoFrame, Some(missed), _) => {
                let link = missed
                    .link
                    .map_or_else(|| missed.mode.label().into(), |link| link.label());
                if missed.cause == MissCause::Uncorrectable {
                    // Several framings share a sync word, so none is named.
                    let baud = round_baud(missed.baud);
                    title =
                        format!("Sync found at about {baud} baud, but too many errors to correct");
                    advice =
                        "The signal is too weak, mistuned or distorted. Follow the Doppler shift, \
                              and switch off noise reduction and any narrow filter."
                            .into();
                } else {
                    title += &format!(" ({link})");
                }
            }
            _ => {}
        }
        if matches!(
            diagnosis,
            Diagnosis::OnlyNoise | Diagnosis::TonesButNoFrame | Diagnosis::UnknownFraming
        ) {
            let sentences: Vec<String> = listening.limits().chain([advice]).collect();
            advice = sentences.join(" ");
        }
        Finding {
            diagnosis,
            title,
            advice,
        }
    }
}

impl Listening<'_> {
    /// The user's own choices that may explain why nothing was heard.
    fn limits(&self) -> impl Iterator<Item = String> {
        let Settings { modes, links, .. } = self.settings;
        let is_auto = Mode::ALL.iter().all(|mode| modes.contains(mode));
        let labels = modes.iter().map(|mode| mode.label().to_owned());
        let labels: Vec<_> = labels
            .chain(links.iter().map(|link| link.label()))
            .collect();
        let mode = (!is_auto).then(|| {
            format!(
                "The mode is set to {} only; auto listens for every mode.",
                labels.join(" and ")
            )
        });
        let tone = self.cw_tone_hz.filter(|_| modes.contains(&Mode::Cw));
        let tone = tone.map(|hz| format!("Morse is read only at the pinned tone, {hz:.0} Hz."));
        mode.into_iter().chain(tone)
    }
}

/// To two figures: real clocks are up to 1% off.
pub(crate) fn round_baud(baud: f32) -> f32 {
    let step = 10f32.powf(baud.max(10.0).log10().floor() - 1.0);
    (baud / step).round() * step
}
