//! A receiver for each channel that has a signal of its own.
//!
//! Mixing channels would cancel opposite phases, and add one channel's noise to another's signal.

use std::collections::VecDeque;

use super::channel::ChannelDecoder;
use crate::meter::{Listening, Pair};
use crate::modem::{Mode, Receiver, Settings};
use crate::{Content, Error, Event, Morse, Record, Timestamp, limits};

/// Channels that correlate above this differ by less than -40 dB: they are one signal.
const SAME_CORRELATION: f32 = 0.99995;
/// A gap up to this long is filled with silence, so that a picture or Morse text goes on after it.
const BRIDGED_GAP_S: f64 = 5.0;
/// Records kept to tell whether another channel has given the same.
const REMEMBERED_RECORDS: usize = 32;
/// Morse on two channels is one transmission if the tones are this close.
const SAME_TONE_HZ: f32 = 50.0;

pub(super) struct Channels {
    rate_hz: u32,
    settings: Settings,
    /// `None` for a channel that has so far been silent, or a copy of another.
    decoders: Vec<Option<ChannelDecoder>>,
    /// Samples so far, lost ones included.
    position: u64,
    cw_tone_hz: Option<f32>,
    /// Recent records, and their channels.
    recent: VecDeque<(usize, Record)>,
    /// The channels whose Morse and picture are being shown as they come.
    morse_channel: Option<usize>,
    picture_channel: Option<usize>,
    pub start: Option<Timestamp>,
    pub notes: Vec<String>,
}

impl Channels {
    pub fn new(rate_hz: u32, settings: &Settings) -> Result<Self, Error> {
        limits::check_rate(rate_hz)?;
        Ok(Self {
            rate_hz,
            settings: settings.clone(),
            decoders: Vec::new(),
            position: 0,
            cw_tone_hz: None,
            recent: VecDeque::new(),
            morse_channel: None,
            picture_channel: None,
            start: None,
            notes: rate_notes(rate_hz, settings)?,
        })
    }

    pub fn position_s(&self) -> f64 {
        self.seconds(self.position)
    }

    pub fn seconds(&self, samples: u64) -> f64 {
        samples as f64 / f64::from(self.rate_hz)
    }

    pub fn listening(&self, is_live: bool) -> Listening<'_> {
        Listening {
            settings: &self.settings,
            cw_tone_hz: self.cw_tone_hz,
            is_live,
        }
    }

    pub fn retune(&mut self, settings: &Settings) -> Result<Vec<Event>, Error> {
        self.notes = rate_notes(self.rate_hz, settings)?;
        self.settings = settings.clone();
        let heard = self.decoders.iter_mut().map(|decoder| match decoder {
            Some(decoder) => decoder.retune(settings),
            None => Ok(Vec::new()),
        });
        let heard = heard.collect::<Result<_, _>>()?;
        self.pin_cw_tone(self.cw_tone_hz);
        Ok(self.merge(heard))
    }

    pub fn pin_cw_tone(&mut self, tone_hz: Option<f32>) {
        self.cw_tone_hz = tone_hz;
        for decoder in self.decoders.iter_mut().flatten() {
            decoder.receiver.pin_cw_tone(tone_hz);
        }
    }

    /// Takes the next samples of every channel.
    pub fn push(&mut self, pdecoders: &[impl AsRef<[f32]>]) -> Vec<Event> {
        let pdecoders: Vec<&[f32]> = pdecoders.iter().map(AsRef::as_ref).collect();
        let length = pdecoders.first().map_or(0, |pdecoder| pdecoder.len());
        self.decoders
            .resize_with(self.decoders.len().max(pdecoders.len()), || None);
        for channel in 0..pdecoders.len() {
            if self.decoders[channel].is_none()
                && (pdecoders.len() == 1 || self.is_distinct(&pdecoders, channel))
            {
                self.decoders[channel] =
                    ChannelDecoder::new(self.rate_hz, &self.settings, self.position).ok();
                self.pin_cw_tone(self.cw_tone_hz);
            }
        }
        self.position += length as u64;
        let heard = self
            .decoders
            .iter_mut()
            .enumerate()
            .map(
                |(channel, decoder)| match (decoder, pdecoders.get(channel)) {
                    (Some(decoder), Some(pdecoder)) => decoder.push(pdecoder),
                    (Some(decoder), None) => decoder.push(&vec![0.0; length]),
                    (None, _) => Vec::new(),
                },
            );
        let heard = heard.collect();
        self.merge(heard)
    }

    fn is_distinct(&self, pdecoders: &[&[f32]], channel: usize) -> bool {
        let pdecoder = pdecoders[channel];
        let mut decoded = pdecoders
            .iter()
            .zip(&self.decoders)
            .filter(|(_, decoder)| decoder.is_some());
        let is_same = |other: &[f32]| {
            other == pdecoder || Pair::of(other, pdecoder).correlation().abs() > SAME_CORRELATION
        };
        pdecoder.iter().any(|sample| *sample != pdecoder[0])
            && !decoded.any(|(other, _)| is_same(other))
    }

    pub fn skip(&mut self, lost_samples: u64) -> Vec<Event> {
        if lost_samples == 0 {
            return Vec::new();
        }
        let (offset_s, length_s) = (self.position_s(), self.seconds(lost_samples));
        let mut events = if length_s <= BRIDGED_GAP_S {
            self.push(&[vec![0.0; lost_samples as usize]])
        } else {
            self.position = self.position.saturating_add(lost_samples);
            self.finish()
        };
        events.push(Event::Gap { offset_s, length_s });
        events
    }

    /// Gives what was under way. Later samples go to new receivers.
    pub fn finish(&mut self) -> Vec<Event> {
        let heard = self.decoders.iter_mut().map(|decoder| {
            decoder
                .take()
                .map(ChannelDecoder::finish)
                .unwrap_or_default()
        });
        let heard = heard.collect();
        self.merge(heard)
    }

    /// Joins the channels' events, without what two of them have both heard.
    fn merge(&mut self, heard: Vec<Vec<Event>>) -> Vec<Event> {
        let several = heard.len() > 1;
        let mut heard: Vec<_> = (heard.into_iter().enumerate())
            .flat_map(|(channel, events)| events.into_iter().map(move |event| (channel, event)))
            .collect();
        if several {
            // Of two copies of a frame, the one that needed no repair comes first and is kept.
            heard.sort_by_cached_key(|(_, event)| match event {
                Event::Record(record) => (record.is_doubtful(), record.is_repaired()),
                _ => (false, false),
            });
        }
        let start = self.start;
        let kept = heard.into_iter().filter_map(|(channel, mut event)| {
            if let Event::Record(record) = &mut event {
                record.date_from(start);
            }
            if several {
                self.admit(channel, event)
            } else {
                Some(event)
            }
        });
        kept.collect()
    }

    fn admit(&mut self, channel: usize, event: Event) -> Option<Event> {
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
                if self
                    .recent
                    .iter()
                    .any(|(other, earlier)| *other != channel && is_copy(earlier, record))
                {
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

/// Names the modes that the sample rate is too low for. It is an error if that is all of them.
fn rate_notes(rate_hz: u32, settings: &Settings) -> Result<Vec<String>, Error> {
    let receiver = Receiver::new(rate_hz, settings)?;
    let modes = receiver
        .skipped_modes()
        .iter()
        .filter_map(|mode| mode.link());
    let links = settings
        .links
        .iter()
        .copied()
        .filter(|link| link.min_rate_hz() > rate_hz);
    let mut skipped: Vec<_> = modes
        .chain(links)
        .map(|link| format!("{} (needs {} Hz)", link.label(), link.min_rate_hz()))
        .collect();
    skipped.dedup();
    let note = format!(
        "the sample rate, {rate_hz} Hz, is too low for {}",
        skipped.join(" and ")
    );
    Ok(Vec::from_iter((!skipped.is_empty()).then_some(note)))
}

/// Whether two records are one transmission: alike, and at mostly the same time.
fn is_copy(a: &Record, b: &Record) -> bool {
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
            (a.tone_hz - b.tone_hz).abs() < SAME_TONE_HZ && is_mostly(a.text.len(), b.text.len())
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
