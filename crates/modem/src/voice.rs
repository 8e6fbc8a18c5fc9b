//! The modes that live in the voice band, Morse and SSTV, which share one resampler.

use std::ops::Range;

use crate::dsp::resampler::Resampler;
use crate::{Event, Mode, cw, sstv};

const RATE_HZ: u32 = 9600;
/// What lies above the second figure would fold down to below the first.
const EDGES_HZ: (f64, f64) = (3200.0, 6400.0);

pub(crate) struct Voice {
    resampler: Resampler,
    /// Each decoder, and the time in the stream at which it began.
    cw: Option<(cw::Decoder, f64)>,
    sstv: Option<(sstv::Decoder, f64)>,
    rate_hz: u32,
    tone_hz: Option<f32>,
}

impl Voice {
    pub fn new(rate_hz: u32) -> Self {
        Self {
            resampler: Resampler::new(rate_hz, RATE_HZ, EDGES_HZ.0, EDGES_HZ.1),
            cw: None,
            sstv: None,
            rate_hz,
            tone_hz: None,
        }
    }

    /// Ends the decoders that are not among `modes`, starts those that are, and leaves the rest alone.
    pub fn choose(&mut self, modes: &[Mode], now_s: f64, events: &mut Vec<Event>) {
        if self.cw.is_none() && self.sstv.is_none() {
            self.resampler = Self::new(self.rate_hz).resampler;
        }
        if modes.contains(&Mode::Cw) {
            self.cw.get_or_insert_with(|| {
                let mut cw = cw::Decoder::new();
                cw.pin_tone(self.tone_hz);
                (cw, now_s)
            });
        } else {
            self.morse(events, cw::Decoder::finish);
            self.cw = None;
        }
        if modes.contains(&Mode::Sstv) {
            self.sstv
                .get_or_insert_with(|| (sstv::Decoder::new(), now_s));
        } else {
            self.pictures(events, sstv::Decoder::finish);
            self.sstv = None;
        }
    }

    pub fn pin_tone(&mut self, tone_hz: Option<f32>) {
        self.tone_hz = tone_hz;
        if let Some((cw, _)) = &mut self.cw {
            cw.pin_tone(tone_hz);
        }
    }

    pub fn push(&mut self, audio: &[f32], events: &mut Vec<Event>) {
        let mut voice = Vec::new();
        if self.cw.is_some() || self.sstv.is_some() {
            self.resampler.push(audio, &mut voice);
        }
        if let (Some(picture_s), Some((cw, origin_s))) = (self.picture_s(), &mut self.cw) {
            cw.note_picture(picture_s.start - *origin_s..picture_s.end - *origin_s);
        }
        self.morse(events, |cw, heard| cw.push(&voice, heard));
        self.pictures(events, |sstv, heard| sstv.push(&voice, heard));
    }

    pub fn finish(&mut self, events: &mut Vec<Event>) {
        self.morse(events, cw::Decoder::finish);
        self.pictures(events, sstv::Decoder::finish);
    }

    /// Keeps a packet's sound from being read as Morse or a picture too.
    pub fn note_frame(&mut self, span_s: Range<f64>) {
        if let Some((sstv, origin_s)) = &mut self.sstv {
            sstv.note_frame(span_s.start - *origin_s);
        }
        if let Some((cw, origin_s)) = &mut self.cw {
            cw.note_frame(span_s.start - *origin_s..span_s.end - *origin_s);
        }
    }

    fn picture_s(&self) -> Option<Range<f64>> {
        let (sstv, origin_s) = self.sstv.as_ref()?;
        let span_s = sstv.picture_s();
        Some(span_s.start + origin_s..span_s.end + origin_s)
    }

    fn morse(
        &mut self,
        events: &mut Vec<Event>,
        decode: impl FnOnce(&mut cw::Decoder, &mut Vec<cw::Event>),
    ) {
        let Some((cw, origin_s)) = &mut self.cw else {
            return;
        };
        let mut heard = Vec::new();
        decode(cw, &mut heard);
        for mut event in heard {
            let (cw::Event::Progress(message) | cw::Event::Finished(message)) = &mut event;
            message.start_s += *origin_s;
            message.end_s += *origin_s;
            events.push(Event::Cw(event));
        }
    }

    fn pictures(
        &mut self,
        events: &mut Vec<Event>,
        decode: impl FnOnce(&mut sstv::Decoder, &mut Vec<sstv::Event>),
    ) {
        let Some((sstv, origin_s)) = &mut self.sstv else {
            return;
        };
        let mut heard = Vec::new();
        decode(sstv, &mut heard);
        for mut event in heard {
            match &mut event {
                sstv::Event::Started { start_s, .. } | sstv::Event::Unsupported { start_s, .. } => {
                    *start_s += *origin_s
                }
                sstv::Event::Finished(reception) => {
                    reception.start_s += *origin_s;
                    reception.end_s += *origin_s;
                }
                _ => {}
            }
            events.push(Event::Sstv(event));
        }
    }
}
