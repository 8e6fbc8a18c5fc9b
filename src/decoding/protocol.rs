//! What the page and its worker say to each other.

use beaconscope_modem::iq::Tuning;
use beaconscope_modem::{Channel, Settings};
use beaconscope_station::iq::{IqInfo, IqOptions};
use beaconscope_station::{AudioInfo, Event, Finding, Level, Record, Rows, Timestamp};
use js_sys::{Array, Float32Array};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;

use super::Dial;

/// The audio kept on either side of a frame, for the demodulator to settle on.
pub(crate) const CLIP_MARGIN_S: f64 = 0.15;

/// Numbers a request and the reports that answer it.
pub(crate) type Job = u32;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StreamOptions {
    pub rate_hz: u32,
    pub settings: Settings,
    pub pinned_hz: Option<f32>,
    /// Which of the microphone's channels to decode. `None` mixes them.
    pub channel: Option<u32>,
    /// Where in its pass the stream begins.
    pub offset_s: f64,
    /// The UTC of the pass's offset 0.
    pub start: Option<Timestamp>,
    /// Whether each frame's audio is reported before it.
    pub clips: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct FileRequest {
    /// It may say what the file holds.
    pub name: String,
    pub settings: Settings,
    pub pinned_hz: Option<f32>,
    pub start: Option<Timestamp>,
    /// The user's formats, which tell a bare payload from stray text.
    pub definitions: Vec<String>,
    pub iq: IqOptions,
    /// `None` searches the band, if the file is IQ.
    pub tuning: Option<Tuning>,
}

/// How an RTL-SDR is set. `www/dongle.js` reads it as JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct DongleSetup {
    /// The USB serial number of the one that the user chose.
    pub serial: String,
    pub centre_hz: f64,
    pub rate_hz: u32,
    /// `None` leaves it to the tuner.
    pub gain_db: Option<f32>,
    pub ppm: f64,
    pub bias_tee: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum DongleState {
    /// It gives samples. This is its name.
    Streaming(String),
    Unplugged,
    /// The system will not let the browser have it, for this reason.
    Withheld(String),
    /// It opened, and then failed for this reason.
    Faulty(String),
    /// The driver could not be fetched, for this reason.
    NoDriver(String),
}

/// From the page. What JSON cannot hold travels beside it, as the attachment.
#[derive(Debug, Serialize, Deserialize)]
pub(crate) enum Request {
    /// Answered when all earlier requests have been served.
    Ping,
    /// Finishes any stream and opens another.
    OpenStream(StreamOptions),
    /// The same for I and Q, which come from the dongle or are pushed in turn.
    OpenBand(StreamOptions, Dial),
    /// Listens elsewhere in the open band.
    TurnDial(Dial),
    /// Reports the dongle's state, and opens it again whenever it is lost, until it is closed.
    OpenDongle(DongleSetup),
    SetDongle(DongleSetup),
    CloseDongle,
    /// Attached: the microphone's outlet, which replaces any other, or nothing.
    Capture,
    PickChannel(Option<u32>),
    /// Attached: samples.
    Push,
    Tune(Settings),
    PinTone(Option<f32>),
    Record(bool),
    Finish,
    /// Attached: the file.
    DecodeFile(FileRequest),
    /// Attached: samples.
    DecodeAll {
        rate_hz: u32,
        settings: Settings,
    },
    /// Attached: samples.
    Impair {
        rate_hz: u32,
        channel: Channel,
    },
    /// Attached: the file.
    ReadClip {
        from_s: f64,
        to_s: f64,
    },
    /// Attached: the file.
    ReadWaterfall {
        from_s: f64,
        to_s: f64,
        settings: Settings,
    },
    /// Starts reading a file for playback. Attached: the file.
    ReadFrom {
        offset_s: f64,
    },
    ReadOn,
}

/// Mono audio.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Clip {
    #[serde(skip)]
    pub samples: Vec<f32>,
    pub rate_hz: u32,
}

/// The shape of an unbroken stretch of audio.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outline {
    pub from_s: f64,
    pub to_s: f64,
    /// Evenly spaced, with 255 for full scale.
    #[serde(with = "hex::serde")]
    pub peaks: Vec<u8>,
}

/// Why a job failed, as far as the page can do something about it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Cause {
    UnsupportedCodec,
    /// It is IQ, and the user must say more about it.
    IqUnknown {
        needs_format: bool,
    },
    /// It may be IQ with no header.
    UnknownContent,
    Other,
}

/// From the worker.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Report {
    /// The worker has started.
    Alive,
    /// A file has been recognised: as audio, or with `None` as a log.
    Opened(Option<AudioInfo>),
    /// The file is IQ. Each [`Spectrum`](Self::Spectrum) from now on is all of it so far.
    OpenedIq(IqInfo),
    /// A frame, Morse text or picture from a stream.
    Record(Record),
    /// The same from a file, many at a time.
    Records(Vec<Record>),
    /// Anything heard that is not a record.
    Event(Event),
    Spectrum(Rows),
    Meter {
        level: Level,
        position_s: f64,
    },
    /// The signals that are being followed in a band, by frequency.
    Carriers(Vec<f64>),
    Dongle(DongleState),
    /// The dongle's samples were not taken in time, and some are lost.
    FellBehind,
    /// How much of a file has been read, from 0 to 1.
    Progress(Option<f64>),
    /// Replaces any earlier outline that starts at the same place.
    Outline(Outline),
    /// Why nothing is being decoded.
    Finding(Option<Finding>),
    /// The UTC of offset 0, as the microphone's clock first gives it.
    Started(Timestamp),
    /// Audio that was asked for, or in a stream that of the next record.
    Audio(Clip),
    /// The next piece of a recording.
    Recorded {
        offset_s: f64,
        /// The UTC of offset 0, as its frames were dated.
        start: Option<Timestamp>,
        audio: Clip,
    },
    /// The last report of a job that went well.
    Finished,
    /// The last report of a job that did not.
    Failed {
        message: String,
        cause: Cause,
    },
    /// The worker has stopped, and all its jobs with it.
    Died(String),
}

impl Report {
    fn audio(&mut self) -> Option<&mut Clip> {
        match self {
            Self::Audio(audio) | Self::Recorded { audio, .. } => Some(audio),
            _ => None,
        }
    }

    pub(crate) fn pack(mut self, job: Job) -> JsValue {
        let samples = self
            .audio()
            .map(|audio| Float32Array::from(&audio.samples[..]).into());
        pack(job, &self, &samples.unwrap_or_default())
    }

    pub(crate) fn unpack(message: &JsValue) -> Option<(Job, Self)> {
        let (job, mut report, samples) = unpack::<Self>(message)?;
        if let Some(audio) = report.audio() {
            audio.samples = samples.dyn_into::<Float32Array>().ok()?.to_vec();
        }
        Some((job, report))
    }
}

pub(crate) fn pack(job: Job, body: &impl Serialize, attachment: &JsValue) -> JsValue {
    let json = serde_json::to_string(body).unwrap_or_default();
    Array::of3(&job.into(), &json.into(), attachment).into()
}

pub(crate) fn unpack<T: DeserializeOwned>(message: &JsValue) -> Option<(Job, T, JsValue)> {
    let parts = message.dyn_ref::<Array>()?;
    let body = serde_json::from_str(&parts.get(1).as_string()?).ok()?;
    Some((parts.get(0).as_f64()? as Job, body, parts.get(2)))
}
