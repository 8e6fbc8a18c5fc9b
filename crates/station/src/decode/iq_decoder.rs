//! Decoding of a radio's I and Q as they arrive.

use super::channel::Timebase;
use super::channels::BRIDGED_GAP_S;
use super::copies::Copies;
use crate::modem::Settings;
use crate::modem::iq::{Heard, Receiver, Sample, Tuning};
use crate::{Error, Event, Timestamp};

/// Decodes the signals in a band, in chunks of any size.
pub struct IqDecoder {
    receiver: Receiver,
    timebase: Timebase,
    centre_hz: Option<f64>,
    start: Option<Timestamp>,
    copies: Copies,
}

impl IqDecoder {
    /// A decoder that searches the whole band. With `centre_hz`, records say their frequency.
    pub fn new(rate_hz: u32, centre_hz: Option<f64>, settings: &Settings) -> Result<Self, Error> {
        Ok(Self {
            receiver: Receiver::new(rate_hz, settings)?,
            timebase: Timebase {
                rate_hz: rate_hz.into(),
                origin_s: 0.0,
            },
            centre_hz: centre_hz.filter(|hz| hz.is_finite()),
            start: None,
            copies: Copies::default(),
        })
    }

    /// Sets the UTC of the first sample, from which later records take their time.
    pub fn set_start(&mut self, start: Timestamp) {
        self.start = Some(start);
    }

    /// Changes where to listen. Returns what was under way elsewhere.
    pub fn tune(&mut self, tuning: Tuning) -> Vec<Event> {
        let heard = self.receiver.tune(tuning);
        self.translate(heard)
    }

    /// Changes what to listen for. Returns what the change completes.
    pub fn retune(&mut self, settings: &Settings) -> Vec<Event> {
        let heard = self.receiver.retune(settings);
        self.translate(heard)
    }

    /// Takes the next samples, and returns what they complete.
    pub fn push(&mut self, samples: &[Sample]) -> Vec<Event> {
        let heard = self.receiver.push(samples);
        self.translate(heard)
    }

    /// Accounts for samples that never arrived, so that later times stay right.
    pub fn skip(&mut self, lost_samples: u64) -> Vec<Event> {
        const PIECE: u64 = 1 << 14;
        if lost_samples == 0 {
            return Vec::new();
        }
        let offset_s = self.position_s();
        let length_s = lost_samples as f64 / self.timebase.rate_hz;
        let heard = if length_s <= BRIDGED_GAP_S {
            let pieces = (0..lost_samples).step_by(PIECE as usize);
            let silence =
                pieces.map(|at| vec![Sample::ZERO; PIECE.min(lost_samples - at) as usize]);
            silence
                .flat_map(|piece| self.receiver.push(&piece))
                .collect()
        } else {
            self.receiver.skip(lost_samples)
        };
        let mut events = self.translate(heard);
        events.push(Event::Gap { offset_s, length_s });
        events
    }

    /// Returns what was still under way, such as a partial picture.
    pub fn finish(&mut self) -> Vec<Event> {
        let heard = self.receiver.finish();
        self.translate(heard)
    }

    /// The length of the stream so far, with its gaps.
    pub fn position_s(&self) -> f64 {
        self.receiver.position_s()
    }

    /// The carriers that are being followed, in Hz from the band's centre.
    pub fn carriers(&self) -> Vec<f64> {
        self.receiver.carriers_hz()
    }

    fn translate(&mut self, heard: Vec<Heard>) -> Vec<Event> {
        let translate = |heard: Heard| {
            let mut event = self.timebase.translate(heard.event)?;
            if let Event::Record(record) = &mut event {
                record.date_from(self.start);
                record.frequency_hz = self.centre_hz.map(|hz| (hz + heard.offset_hz).round());
            }
            self.copies.admit(heard.channel, event)
        };
        heard.into_iter().filter_map(translate).collect()
    }
}
