use serde::{Deserialize, Serialize};

use crate::packet::{Bank, HeardFrame, MissedBurst};
use crate::voice::Voice;
use crate::{Error, Link, Mode, Modulation, Settings, cw, sstv};

/// Audio is worked on in blocks of a fixed length, so that the caller's chunks cannot matter.
const BLOCKS_PER_SECOND: u32 = 50;
/// No audio is this far over full scale, and below it no power sum can overflow.
const SAMPLE_LIMIT: f32 = 1e5;

/// Something that a [`Receiver`] heard.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Event {
    /// A frame, or a packet of another framing.
    Frame(HeardFrame),
    /// A burst that gave none.
    Missed(MissedBurst),
    /// Morse.
    Cw(cw::Event),
    /// A picture.
    Sstv(sstv::Event),
}

/// What a stream of audio can hold, whatever the settings ask for.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    pub modulations: &'static [Modulation],
    pub voice: &'static [Mode],
}

impl Scope {
    const ALL: Self = Self {
        modulations: Modulation::ALL,
        voice: &[Mode::Cw, Mode::Sstv],
    };

    /// Whether the settings ask for any of it.
    pub fn serves(self, settings: &Settings) -> bool {
        let is_held = |link: &Link| self.modulations.contains(&link.modulation());
        settings.is_auto()
            || !self.voice_modes(settings).is_empty()
            || settings.chosen_links().iter().any(is_held)
    }

    fn voice_modes(self, settings: &Settings) -> Vec<Mode> {
        let modes = self.voice.iter().copied();
        modes.filter(|mode| settings.modes.contains(mode)).collect()
    }
}

/// Decodes any number of modes and links at once from one stream of audio.
pub struct Receiver {
    scope: Scope,
    rate_hz: u32,
    block: Vec<f32>,
    /// The samples of the whole blocks so far.
    position: u64,
    skipped: (Vec<Mode>, Vec<Link>),
    packets: Bank,
    voice: Voice,
}

impl Receiver {
    /// A receiver for what of `settings` fits into the sample rate. It is an error if nothing does.
    pub fn new(rate_hz: u32, settings: &Settings) -> Result<Self, Error> {
        Self::within(Scope::ALL, rate_hz, settings)
    }

    pub(crate) fn within(scope: Scope, rate_hz: u32, settings: &Settings) -> Result<Self, Error> {
        let mut receiver = Self {
            scope,
            rate_hz,
            block: Vec::new(),
            position: 0,
            skipped: settings.too_fast_for(rate_hz)?,
            packets: Bank::new(rate_hz),
            voice: Voice::new(rate_hz),
        };
        receiver.retune(settings)?;
        Ok(receiver)
    }

    /// Changes the settings in mid-stream. Decoders that the change does not concern go on, and the
    /// others return what they had under way. After an error nothing has changed.
    pub fn retune(&mut self, settings: &Settings) -> Result<Vec<Event>, Error> {
        self.skipped = settings.too_fast_for(self.rate_hz)?;
        let mut events = self.packets.choose(settings, self.scope.modulations);
        self.voice.choose(
            &self.scope.voice_modes(settings),
            self.seconds(self.position),
            &mut events,
        );
        Ok(events)
    }

    /// The modes that were asked for, but that the sample rate is too low for.
    pub fn skipped_modes(&self) -> &[Mode] {
        &self.skipped.0
    }

    /// The same for [`Settings::links`].
    pub fn skipped_links(&self) -> &[Link] {
        &self.skipped.1
    }

    /// Reads Morse at this tone only, or with `None` at whichever tone is keyed.
    pub fn pin_cw_tone(&mut self, tone_hz: Option<f32>) {
        self.voice.pin_tone(tone_hz);
    }

    /// Takes the next samples, and returns what they complete.
    pub fn push(&mut self, mut samples: &[f32]) -> Vec<Event> {
        let mut events = Vec::new();
        while !samples.is_empty() {
            let (taken, rest) =
                samples.split_at(samples.len().min(self.block_len() - self.block.len()));
            self.block.extend(taken.iter().copied().map(sane));
            if self.block.len() == self.block_len() {
                self.decode_block(&mut events);
            }
            samples = rest;
        }
        events
    }

    /// Ends the stream, and returns what was still under way.
    pub fn finish(&mut self) -> Vec<Event> {
        let mut events = Vec::new();
        self.block.resize(self.block_len(), 0.0);
        self.decode_block(&mut events);
        let packets = self.packets.finish();
        self.report(packets, &mut events);
        self.voice.finish(&mut events);
        events
    }

    fn block_len(&self) -> usize {
        (self.rate_hz / BLOCKS_PER_SECOND) as usize
    }

    fn seconds(&self, samples: u64) -> f64 {
        samples as f64 / f64::from(self.rate_hz)
    }

    fn decode_block(&mut self, events: &mut Vec<Event>) {
        let packets = self.packets.push(&self.block);
        self.report(packets, events);
        self.voice.push(&self.block, events);
        self.position += self.block.len() as u64;
        self.block.clear();
    }

    fn report(&mut self, packets: Vec<Event>, events: &mut Vec<Event>) {
        for event in &packets {
            if let Event::Frame(frame) = event {
                self.voice
                    .note_frame(self.seconds(frame.start)..self.seconds(frame.end));
            }
        }
        events.extend(packets);
    }
}

/// The sample, or silence in place of one that is absurd or not a number.
pub(crate) fn sane(sample: f32) -> f32 {
    if sample.abs() < SAMPLE_LIMIT {
        sample
    } else {
        0.0
    }
}
