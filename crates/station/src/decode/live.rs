//! Decoding of samples as they arrive.

use super::channels::Channels;
use crate::meter::Evidence;
use crate::modem::Settings;
use crate::{Diagnosis, Error, Event, Finding, Record, Timestamp};

/// The diagnosis rests on between one and two spans of this length.
const EVIDENCE_SPAN_S: f64 = 3.0;
/// After a success nothing is diagnosed for this long: beacons have pauses.
const PATIENCE_S: f64 = 20.0;

/// Decodes one channel of live audio, in chunks of any size.
pub struct LiveDecoder {
    channels: Channels,
    /// The last whole span, and the one being gathered.
    evidence: (Option<Evidence>, Evidence),
    last_success_s: Option<f64>,
    /// When something was last heard that could not be decoded, and what.
    last_signs: Option<(f64, Evidence)>,
}

impl LiveDecoder {
    /// A decoder for the modes in `settings` that fit into the sample rate.
    pub fn new(rate_hz: u32, settings: &Settings) -> Result<Self, Error> {
        let channels = Channels::new(rate_hz, settings)?;
        Ok(Self {
            channels,
            evidence: Default::default(),
            last_success_s: None,
            last_signs: None,
        })
    }

    /// Sets the UTC of the first sample, from which later records take their time.
    pub fn set_start(&mut self, start: Timestamp) {
        self.channels.start = Some(start);
    }

    /// Reads Morse at this tone only, or with `None` at whichever tone is keyed.
    pub fn pin_cw_tone(&mut self, tone_hz: Option<f32>) {
        self.channels.pin_cw_tone(tone_hz);
    }

    /// Changes what is listened for. A picture or Morse text goes on, if its mode is still wanted.
    /// Returns what the change completes. After an error nothing has changed.
    pub fn retune(&mut self, settings: &Settings) -> Result<Vec<Event>, Error> {
        let events = self.channels.retune(settings)?;
        (self.evidence, self.last_signs) = Default::default();
        Ok(events)
    }

    /// Takes the next samples, and returns what they complete.
    pub fn push(&mut self, samples: &[f32]) -> Vec<Event> {
        let events = self.channels.push(&[samples]);
        let (last, gathering) = &mut self.evidence;
        gathering.add(&[samples], &events);
        if self.channels.seconds(gathering.samples) >= EVIDENCE_SPAN_S {
            *last = Some(std::mem::take(gathering));
        }
        // A burst or a header is brief, and what it shows holds through the pause after it.
        if events
            .iter()
            .any(|event| matches!(event, Event::Missed(_) | Event::UnreadPicture { .. }))
        {
            let mut signs = Evidence::default();
            signs.note(&events);
            self.last_signs = Some((self.channels.position_s(), signs));
        }
        if events.iter().any(Event::is_success) {
            self.last_success_s = Some(self.position_s());
        }
        events
    }

    /// Accounts for samples that never arrived, so that later times stay right.
    pub fn skip(&mut self, lost_samples: u64) -> Vec<Event> {
        self.channels.skip(lost_samples)
    }

    /// Returns what was still under way, such as a partial picture.
    pub fn finish(&mut self) -> Vec<Event> {
        self.channels.finish()
    }

    /// The length of the audio so far, with its gaps.
    pub fn position_s(&self) -> f64 {
        self.channels.position_s()
    }

    /// What the user should know from the start: modes that the sample rate is too low for.
    pub fn notes(&self) -> Vec<String> {
        self.channels.notes.clone()
    }

    /// Why the last few seconds gave nothing. `None` at the start, and for a while after a success.
    pub fn diagnosis(&self) -> Option<Diagnosis> {
        Some(self.recent_evidence()?.diagnosis())
    }

    /// The [`diagnosis`](Self::diagnosis), in words that fit what was heard and the settings.
    pub fn finding(&self) -> Option<Finding> {
        Some(
            self.recent_evidence()?
                .finding(&self.channels.listening(true)),
        )
    }

    fn recent_evidence(&self) -> Option<Evidence> {
        let is_recent = |at_s: f64| self.position_s() - at_s < PATIENCE_S;
        if self.last_success_s.is_some_and(is_recent) {
            return None;
        }
        let mut evidence = self.evidence.0.clone()?;
        evidence.merge(&self.evidence.1);
        if let Some((_, signs)) = self
            .last_signs
            .as_ref()
            .filter(|(at_s, _)| is_recent(*at_s))
        {
            evidence.merge(signs);
        }
        Some(evidence)
    }
}

/// Everything in a clip of mono audio.
pub fn decode_samples(
    samples: &[f32],
    rate_hz: u32,
    settings: &Settings,
) -> Result<Vec<Record>, Error> {
    let mut channels = Channels::new(rate_hz, settings)?;
    let events = channels
        .push(&[samples])
        .into_iter()
        .chain(channels.finish());
    let records = events.filter_map(|event| match event {
        Event::Record(record) => Some(record),
        _ => None,
    });
    Ok(records.collect())
}
