//! Decoding of a radio on the network, for as long as it is wanted.

mod feed;
mod rtl_tcp;
mod udp;

use std::path::PathBuf;
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::Duration;

use beaconscope_station::iq::IqFormat;
use beaconscope_station::modem::Settings;
use beaconscope_station::{Error, Event, Finding, IqDecoder, LiveDecoder, Timestamp};

use crate::aim::{Aim, FORECAST_S};
use crate::arguments::Decode;
use crate::failure::{Failure, say};
use feed::Arrival;
use rtl_tcp::{Dongle, Tuner};

/// How soon Ctrl-C is noticed while nothing arrives.
const POLL: Duration = Duration::from_millis(100);

pub struct Radio {
    /// Its address, to stand in messages as a file's name does.
    pub name: PathBuf,
    arrivals: Receiver<Arrival>,
    decoder: Decoder,
    rate_hz: u32,
    start: Option<Timestamp>,
    duration_s: f64,
    finished: bool,
}

enum Decoder {
    Audio(Box<LiveDecoder>),
    Iq(Box<Band>),
}

struct Band {
    decoder: IqDecoder,
    aim: Aim,
    tuner: Tuner,
    /// When in the stream the course is next predicted.
    forecast_due_s: f64,
    _dongle: Dongle,
}

impl Radio {
    /// `None` if the arguments name no radio.
    pub fn open(
        arguments: &Decode,
        settings: Settings,
        aim: &Aim,
    ) -> Result<Option<Self>, Failure> {
        let usage = |error: Error| Failure::Usage(error.to_string());
        let (name, arrivals, decoder, rate_hz) = if let Some(address) = &arguments.radio.rtl_tcp {
            let tuner = Tuner::new(arguments, &aim.frequencies_hz()).map_err(Failure::Usage)?;
            let decoder =
                IqDecoder::new(tuner.rate_hz, Some(tuner.centre_hz), &settings).map_err(usage)?;
            aim.check_age(Timestamp::now());
            let (dongle, arrivals) = Dongle::connect(address, tuner)
                .map_err(|error| Failure::Failed(format!("{address}: {error}")))?;
            let band = Band {
                decoder,
                aim: aim.clone(),
                tuner,
                forecast_due_s: 0.0,
                _dongle: dongle,
            };
            (
                address.clone(),
                arrivals,
                Decoder::Iq(Box::new(band)),
                tuner.rate_hz,
            )
        } else if let Some(address) = arguments.radio.udp {
            let rate_hz = arguments.rate.unwrap_or(udp::USUAL_RATE_HZ);
            let mut decoder = LiveDecoder::new(rate_hz, &settings).map_err(usage)?;
            decoder.pin_cw_tone(arguments.tone);
            decoder
                .notes()
                .iter()
                .for_each(|note| say(format_args!("note: {note}")));
            let (bound, arrivals) = udp::listen(address, rate_hz).map_err(|error| {
                Failure::Failed(format!("cannot listen on UDP {address}: {error}"))
            })?;
            say(format_args!("listening for audio on UDP {bound}"));
            (
                bound.to_string(),
                arrivals,
                Decoder::Audio(Box::new(decoder)),
                rate_hz,
            )
        } else {
            return Ok(None);
        };
        Ok(Some(Self {
            name: name.into(),
            arrivals,
            decoder,
            rate_hz,
            start: None,
            duration_s: arguments.radio.duration.map_or(f64::INFINITY, f64::from),
            finished: false,
        }))
    }

    /// Decodes what comes next. `None` at the end.
    pub fn step(&mut self, stop: bool) -> Option<Vec<Event>> {
        if self.finished {
            return None;
        }
        let is_over = stop || self.position_s() >= self.duration_s;
        Some(match (!is_over).then(|| self.arrivals.recv_timeout(POLL)) {
            Some(Ok(Arrival::Start(start))) => {
                self.start = Some(start);
                match &mut self.decoder {
                    Decoder::Audio(decoder) => decoder.set_start(start),
                    Decoder::Iq(band) => band.decoder.set_start(start),
                }
                Vec::new()
            }
            Some(Ok(Arrival::Samples(bytes))) => self.push(&bytes),
            Some(Ok(Arrival::Lost(samples, cause))) => self.skip(samples, cause),
            Some(Ok(Arrival::Trouble(trouble))) => vec![Event::Warning(trouble)],
            Some(Err(RecvTimeoutError::Timeout)) => Vec::new(),
            Some(Err(RecvTimeoutError::Disconnected)) | None => {
                self.finished = true;
                match &mut self.decoder {
                    Decoder::Audio(decoder) => decoder.finish(),
                    Decoder::Iq(band) => band.decoder.finish(),
                }
            }
        })
    }

    pub fn finding(&self) -> Option<Finding> {
        match &self.decoder {
            Decoder::Audio(decoder) => decoder.finding(),
            Decoder::Iq(_) => None,
        }
    }

    fn position_s(&self) -> f64 {
        match &self.decoder {
            Decoder::Audio(decoder) => decoder.position_s(),
            Decoder::Iq(band) => band.decoder.position_s(),
        }
    }

    /// The time of the next sample.
    fn time(&self) -> Timestamp {
        self.start.unwrap_or_else(Timestamp::now) + Duration::from_secs_f64(self.position_s())
    }

    fn push(&mut self, bytes: &[u8]) -> Vec<Event> {
        let (time, position_s) = (self.time(), self.position_s());
        match &mut self.decoder {
            Decoder::Audio(decoder) => {
                let level = |sample: &[u8; 2]| f32::from(i16::from_le_bytes(*sample)) / 32_768.0;
                decoder.push(&bytes.as_chunks().0.iter().map(level).collect::<Vec<_>>())
            }
            Decoder::Iq(band) => {
                let mut events = Vec::new();
                if let Some(hz) = band
                    .tuner
                    .frequency_hz
                    .filter(|_| position_s >= band.forecast_due_s)
                {
                    let tuning =
                        band.aim
                            .tuning(hz, band.tuner.centre_hz, time, position_s, FORECAST_S);
                    events = band.decoder.tune(tuning);
                    band.forecast_due_s = position_s + FORECAST_S;
                }
                events.extend(band.decoder.push(&IqFormat::Cu8.samples(bytes)));
                events
            }
        }
    }

    fn skip(&mut self, samples: u64, cause: &str) -> Vec<Event> {
        let (time, length_s) = (self.time(), samples as f64 / f64::from(self.rate_hz));
        let mut events = match &mut self.decoder {
            Decoder::Audio(decoder) => decoder.skip(samples),
            Decoder::Iq(band) => band.decoder.skip(samples),
        };
        events.push(Event::Warning(format!(
            "a gap of {length_s:.1} s from {time:.1}: {cause}; decoding goes on"
        )));
        events
    }
}
