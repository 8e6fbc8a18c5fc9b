use serde::{Deserialize, Serialize};

use crate::dsp::resampler::Resampler;
use crate::packet::{HeardFrame, MissedBurst, Outcome, PacketDecoder};
use crate::{Error, Mode, cw, sstv};

/// Audio is worked on in blocks of a fixed length, so that the caller's chunks cannot matter.
const BLOCKS_PER_SECOND: u32 = 50;
/// Morse and SSTV are decoded at this rate.
const VOICE_RATE_HZ: u32 = 9600;
/// What lies above the second figure would fold down to below the first.
const VOICE_EDGES_HZ: (f64, f64) = (3200.0, 6400.0);
/// No audio is this far over full scale, and below it no power sum can overflow.
const SAMPLE_LIMIT: f32 = 1e5;

/// What to listen for. The default is everything, with repair.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Settings {
    /// The modes to decode at once.
    pub modes: Vec<Mode>,
    /// Whether a frame with a wrong FCS may be mended by inverting its most doubtful levels.
    pub repair: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self::new(Mode::ALL, true)
    }
}

impl Settings {
    /// Settings for these modes.
    pub fn new(modes: &[Mode], repair: bool) -> Self {
        Self {
            modes: modes.to_vec(),
            repair,
        }
    }
}

/// Something that a [`Receiver`] heard.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Event {
    /// A frame.
    Frame(HeardFrame),
    /// A packet that gave no frame.
    Missed(MissedBurst),
    /// Morse.
    Cw(cw::Event),
    /// A picture.
    Sstv(sstv::Event),
}

/// Decodes any number of modes at once from one stream of audio.
pub struct Receiver {
    rate_hz: f64,
    block: Vec<f32>,
    block_len: usize,
    skipped: Vec<Mode>,
    packets: Vec<PacketDecoder>,
    /// Distortion can let a second mode read the same sound, or half read it.
    last_frame: Option<HeardFrame>,
    voice: Resampler,
    cw: Option<cw::Decoder>,
    sstv: Option<sstv::Decoder>,
}

impl Receiver {
    /// A receiver for those modes of `settings` that fit into the sample rate. It is an error if none does.
    pub fn new(rate_hz: u32, settings: &Settings) -> Result<Self, Error> {
        Mode::Afsk1200.check_rate(rate_hz)?;
        let wanted = Mode::ALL
            .iter()
            .filter(|mode| settings.modes.contains(mode));
        let (modes, skipped): (Vec<Mode>, Vec<Mode>) =
            wanted.partition(|mode| mode.check_rate(rate_hz).is_ok());
        if let ([], [mode, ..]) = (&modes[..], &skipped[..]) {
            return Err(Error::RateTooLow(*mode, rate_hz));
        }
        Ok(Self {
            rate_hz: f64::from(rate_hz),
            block: Vec::new(),
            block_len: (rate_hz / BLOCKS_PER_SECOND) as usize,
            skipped,
            packets: modes
                .iter()
                .filter_map(|&mode| PacketDecoder::new(mode, rate_hz, settings.repair))
                .collect(),
            last_frame: None,
            voice: Resampler::new(rate_hz, VOICE_RATE_HZ, VOICE_EDGES_HZ.0, VOICE_EDGES_HZ.1),
            cw: modes.contains(&Mode::Cw).then(cw::Decoder::new),
            sstv: modes.contains(&Mode::Sstv).then(sstv::Decoder::new),
        })
    }

    /// The modes that were asked for, but that the sample rate is too low for.
    pub fn skipped_modes(&self) -> &[Mode] {
        &self.skipped
    }

    /// Reads Morse at this tone only, or with `None` at whichever tone is keyed.
    pub fn pin_cw_tone(&mut self, tone_hz: Option<f32>) {
        if let Some(cw) = &mut self.cw {
            cw.pin_tone(tone_hz);
        }
    }

    /// Takes the next samples, and returns what they complete.
    pub fn push(&mut self, mut samples: &[f32]) -> Vec<Event> {
        let mut events = Vec::new();
        while !samples.is_empty() {
            let (taken, rest) =
                samples.split_at(samples.len().min(self.block_len - self.block.len()));
            self.block.extend(taken.iter().copied().map(sane));
            if self.block.len() == self.block_len {
                self.decode_block(&mut events);
            }
            samples = rest;
        }
        events
    }

    /// Ends the stream, and returns what was still under way.
    pub fn finish(&mut self) -> Vec<Event> {
        let mut events = Vec::new();
        self.block.resize(self.block_len, 0.0);
        self.decode_block(&mut events);
        let mut outcomes = Vec::new();
        self.packets
            .iter_mut()
            .for_each(|packets| packets.finish(&mut outcomes));
        self.report(outcomes, &mut events);
        if let Some(cw) = &mut self.cw {
            gather(&mut events, Event::Cw, |heard| cw.finish(heard));
        }
        if let Some(sstv) = &mut self.sstv {
            gather(&mut events, Event::Sstv, |heard| sstv.finish(heard));
        }
        events
    }

    fn decode_block(&mut self, events: &mut Vec<Event>) {
        let mut outcomes = Vec::new();
        self.packets
            .iter_mut()
            .for_each(|packets| packets.push(&self.block, &mut outcomes));
        self.report(outcomes, events);
        let mut voice = Vec::new();
        if self.cw.is_some() || self.sstv.is_some() {
            self.voice.push(&self.block, &mut voice);
        }
        if let Some(cw) = &mut self.cw {
            if let Some(sstv) = &self.sstv {
                cw.note_picture(sstv.picture_s());
            }
            gather(events, Event::Cw, |heard| cw.push(&voice, heard));
        }
        if let Some(sstv) = &mut self.sstv {
            gather(events, Event::Sstv, |heard| sstv.push(&voice, heard));
        }
        self.block.clear();
    }

    fn report(&mut self, outcomes: Vec<Outcome>, events: &mut Vec<Event>) {
        for outcome in outcomes {
            let last_frame_over = |start: u64, end: u64| {
                self.last_frame
                    .as_ref()
                    .filter(|last| (last.start..last.end).contains(&start.midpoint(end)))
            };
            match outcome {
                Outcome::Frame(frame)
                    if last_frame_over(frame.start, frame.end)
                        .is_none_or(|last| last.bytes != frame.bytes) =>
                {
                    self.note_frame(&frame);
                    events.push(Event::Frame(frame));
                }
                Outcome::Missed(miss) if last_frame_over(miss.start, miss.end).is_none() => {
                    events.push(Event::Missed(miss))
                }
                _ => {}
            }
        }
    }

    /// Keeps the other modes from reading the frame's sound too.
    fn note_frame(&mut self, frame: &HeardFrame) {
        let span_s = frame.start as f64 / self.rate_hz..frame.end as f64 / self.rate_hz;
        if let Some(sstv) = &mut self.sstv {
            sstv.note_frame(span_s.start);
        }
        if let Some(cw) = &mut self.cw {
            cw.note_frame(span_s);
        }
        self.last_frame = Some(frame.clone());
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

fn gather<T>(events: &mut Vec<Event>, wrap: fn(T) -> Event, decode: impl FnOnce(&mut Vec<T>)) {
    let mut heard = Vec::new();
    decode(&mut heard);
    events.extend(heard.into_iter().map(wrap));
}
