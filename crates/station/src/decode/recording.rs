//! The samples of a file on their way to the receivers: as audio, as IQ, or both while it is not
//! known which they are.

use super::channels::Channels;
use crate::audio::Block;
use crate::iq::{self, IqInfo, IqOptions};
use crate::meter::{Evidence, Listening, Propriety};
use crate::modem::Settings;
use crate::modem::iq::{Sample, Tuning};
use crate::{AudioReader, Error, Event, FileOptions, IqDecoder, Timestamp};

pub(super) struct Recording {
    pub reader: AudioReader,
    /// `None` for what is known to be IQ.
    channels: Option<Channels>,
    /// `None` for what cannot be IQ.
    band: Option<Band>,
    settings: Settings,
    /// Samples so far, lost ones included.
    position: u64,
    /// Gathered until something is decoded.
    pub evidence: Option<Evidence>,
    stopped: bool,
    pub finished: bool,
}

/// Two channels read as I and Q.
struct Band {
    decoder: IqDecoder,
    info: IqInfo,
    samples: Vec<Sample>,
    /// While it is not known to be IQ: whether it looks so.
    doubt: Option<Propriety>,
    /// Samples that the decoder was not given, because they did not look like IQ.
    passed_over: u64,
}

impl Recording {
    /// `if_iq` is what two channels are if they turn out to be IQ.
    pub fn audio(
        reader: AudioReader,
        if_iq: Option<IqInfo>,
        options: &FileOptions,
        iq_options: &IqOptions,
    ) -> Result<Self, Error> {
        let channels = Channels::new(reader.info().rate_hz, &options.settings)?;
        let band = if_iq.map(|info| Band::new(info, options, iq_options));
        let band = band.transpose()?.map(|band| Band {
            doubt: Some(Propriety::default()),
            ..band
        });
        Ok(Self::new(reader, Some(channels), band, options))
    }

    pub fn iq(
        reader: AudioReader,
        info: IqInfo,
        options: &FileOptions,
        iq_options: &IqOptions,
    ) -> Result<Self, Error> {
        let band = Band::new(info, options, iq_options)?;
        Ok(Self::new(reader, None, Some(band), options))
    }

    fn new(
        reader: AudioReader,
        channels: Option<Channels>,
        band: Option<Band>,
        options: &FileOptions,
    ) -> Self {
        let mut recording = Self {
            reader,
            channels,
            band,
            settings: options.settings.clone(),
            position: 0,
            evidence: Some(Evidence::default()),
            stopped: false,
            finished: false,
        };
        if let Some(start) = options.start {
            recording.set_start(start);
        }
        recording
    }

    pub fn step(&mut self) -> Result<Option<Vec<Event>>, Error> {
        if self.finished {
            return Ok(None);
        }
        self.finished = self.reader.advance().is_none();
        if self.finished && self.position == 0 && !self.stopped {
            let cause = self.reader.take_warnings().pop();
            let cause = cause.map(|cause| format!(" ({cause})")).unwrap_or_default();
            return Err(Error::Malformed(format!("there is no audio in it{cause}")));
        }
        let mut events = self.decode_block();
        if events.iter().any(is_good_record) {
            self.evidence = None;
        } else if let Some(evidence) = &mut self.evidence {
            evidence.add(&self.reader.block().planes, &events);
        }
        events.extend(self.reader.take_warnings().into_iter().map(Event::Warning));
        Ok(Some(events))
    }

    fn decode_block(&mut self) -> Vec<Event> {
        let block = Some(self.reader.block()).filter(|_| !self.finished);
        self.position += block.map_or(0, |block| block.lost + block.len() as u64);
        let as_iq = (self.band.as_mut()).map_or(Vec::new(), |band| band.decode(block));
        let Some(channels) = &mut self.channels else {
            return as_iq;
        };
        let mut events: Vec<_> = channels.notes.drain(..).map(Event::Warning).collect();
        match block {
            Some(block) => {
                events.extend(channels.skip(block.lost));
                events.extend(channels.push(&block.planes));
            }
            None => events.extend(channels.finish()),
        }
        // Two radios may look like I and Q. So the channels speak of gaps and misses, and IQ adds
        // only what it decodes.
        let is_news = |event: &Event| {
            !matches!(
                event,
                Event::Gap { .. } | Event::Warning(_) | Event::Missed(_)
            )
        };
        let as_iq = channels.admit_iq(as_iq.into_iter().filter(is_news).collect());
        if let Some(band) = self
            .band
            .as_mut()
            .filter(|_| as_iq.iter().any(is_good_record))
        {
            band.doubt = None;
        }
        events.extend(as_iq);
        events
    }

    pub fn stop(&mut self) {
        self.stopped = true;
        self.reader.stop();
    }

    pub fn position_s(&self) -> f64 {
        self.position as f64 / f64::from(self.reader.info().rate_hz)
    }

    pub fn listening(&self, is_live: bool) -> Listening<'_> {
        match &self.channels {
            Some(channels) => channels.listening(is_live),
            None => Listening {
                settings: &self.settings,
                cw_tone_hz: None,
                is_live,
            },
        }
    }

    pub fn samples(&self) -> &[f32] {
        match (&self.channels, self.reader.block().planes.first()) {
            (None, Some(i)) => i,
            _ => self.reader.mono(),
        }
    }

    pub fn iq_info(&self) -> Option<&IqInfo> {
        let band = self.band.as_ref()?;
        band.doubt.is_none().then_some(&band.info)
    }

    pub fn iq_samples(&self) -> &[Sample] {
        self.band.as_ref().map_or(&[], |band| &band.samples)
    }

    pub fn carriers(&self) -> Vec<f64> {
        (self.band.as_ref()).map_or(Vec::new(), |band| band.decoder.carriers())
    }

    pub fn tune(&mut self, tuning: Tuning) -> Vec<Event> {
        (self.band.as_mut()).map_or(Vec::new(), |band| band.decoder.tune(tuning))
    }

    pub fn set_start(&mut self, start: Timestamp) {
        if let Some(channels) = &mut self.channels {
            channels.start = Some(start);
        }
        if let Some(band) = &mut self.band {
            band.decoder.set_start(start);
            band.info.start = Some(start);
        }
    }

    pub fn pin_cw_tone(&mut self, tone_hz: Option<f32>) {
        if let Some(channels) = &mut self.channels {
            channels.pin_cw_tone(tone_hz);
        }
    }
}

impl Band {
    fn new(info: IqInfo, options: &FileOptions, iq_options: &IqOptions) -> Result<Self, Error> {
        let mut decoder = IqDecoder::new(info.rate_hz, info.centre_hz, &options.settings)?;
        if let Some(offset_hz) = iq_options.offset_hz(&info)? {
            decoder.tune(Tuning::at(offset_hz).or_swapped());
        }
        Ok(Self {
            decoder,
            info,
            samples: Vec::new(),
            doubt: None,
            passed_over: 0,
        })
    }

    /// `None` is the end.
    fn decode(&mut self, block: Option<&Block>) -> Vec<Event> {
        self.samples.clear();
        let Some(block) = block else {
            return self.decoder.finish();
        };
        self.passed_over += block.lost;
        if let (Some(propriety), [i, q]) = (&mut self.doubt, &block.planes[..]) {
            propriety.add(i, q);
            if !propriety.is_like_iq() {
                self.passed_over += block.len() as u64;
                return Vec::new();
            }
        }
        iq::interleave(&block.planes, &mut self.samples);
        let mut events = match std::mem::take(&mut self.passed_over) {
            0 => Vec::new(),
            lost => self.decoder.skip(lost),
        };
        events.extend(self.decoder.push(&self.samples));
        events
    }
}

fn is_good_record(event: &Event) -> bool {
    matches!(event, Event::Record(record) if !record.is_doubtful())
}
