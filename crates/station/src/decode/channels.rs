//! A receiver for each channel that has a signal of its own.
//!
//! Mixing channels would cancel opposite phases, and add one channel's noise to another's signal.

use super::channel::ChannelDecoder;
use super::copies::{AS_IQ, Copies};
use crate::meter::{Listening, Pair};
use crate::modem::{Receiver, Settings};
use crate::wav::MarkFinder;
use crate::{Error, Event, Timestamp, limits};

/// Channels that correlate above this differ by less than -40 dB: they are one signal.
const SAME_CORRELATION: f32 = 0.99995;
/// A gap up to this long is filled with silence, so that a picture or Morse text goes on after it.
pub(super) const BRIDGED_GAP_S: f64 = 5.0;

pub(super) struct Channels {
    rate_hz: u32,
    settings: Settings,
    /// `None` for a channel that has so far been silent, or a copy of another.
    decoders: Vec<Option<ChannelDecoder>>,
    /// Samples so far, lost ones included.
    position: u64,
    cw_tone_hz: Option<f32>,
    copies: Copies,
    mark: MarkFinder,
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
            copies: Copies::default(),
            mark: MarkFinder::default(),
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
    pub fn push(&mut self, planes: &[impl AsRef<[f32]>]) -> Vec<Event> {
        let planes: Vec<&[f32]> = planes.iter().map(AsRef::as_ref).collect();
        let length = planes.first().map_or(0, |plane| plane.len());
        self.decoders
            .resize_with(self.decoders.len().max(planes.len()), || None);
        for channel in 0..planes.len() {
            if self.decoders[channel].is_none()
                && (planes.len() == 1 || self.is_distinct(&planes, channel))
            {
                self.decoders[channel] =
                    ChannelDecoder::new(self.rate_hz, &self.settings, self.position).ok();
                self.pin_cw_tone(self.cw_tone_hz);
            }
        }
        self.position += length as u64;
        self.mark.push(planes.first().copied().unwrap_or_default());
        let heard = self
            .decoders
            .iter_mut()
            .enumerate()
            .map(|(channel, decoder)| match (decoder, planes.get(channel)) {
                (Some(decoder), Some(plane)) => decoder.push(plane),
                (Some(decoder), None) => decoder.push(&vec![0.0; length]),
                (None, _) => Vec::new(),
            });
        let heard = heard.collect();
        self.merge(heard)
    }

    fn is_distinct(&self, planes: &[&[f32]], channel: usize) -> bool {
        let plane = planes[channel];
        let mut decoded = planes
            .iter()
            .zip(&self.decoders)
            .filter(|(_, decoder)| decoder.is_some());
        let is_same = |other: &[f32]| {
            other == plane || Pair::of(other, plane).correlation().abs() > SAME_CORRELATION
        };
        plane.iter().any(|sample| *sample != plane[0]) && !decoded.any(|(other, _)| is_same(other))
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

    /// Takes what the channels gave when read as I and Q, without what one of them gave alone.
    pub fn admit_iq(&mut self, events: Vec<Event>) -> Vec<Event> {
        let admit = |event| self.copies.admit(AS_IQ, event);
        events.into_iter().filter_map(admit).collect()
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
        let (start, built) = (self.start, self.mark.is_found());
        let kept = heard.into_iter().filter_map(|(channel, mut event)| {
            if let Event::Record(record) = &mut event {
                record.date_from(start);
                record.built = built;
            }
            if several {
                self.copies.admit(channel, event)
            } else {
                Some(event)
            }
        });
        kept.collect()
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
