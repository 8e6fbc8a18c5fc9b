//! IQ recordings: two-channel WAV, SigMF, and samples with no header.
//!
//! [`FileDecoder::open_with`](crate::FileDecoder::open_with) decodes them, and an [`IqReader`] gives
//! their samples. Each fact comes from the user's [`IqOptions`], else the header, else the name.

mod auxi;
mod format;
mod names;
mod open;
mod sigmf;
mod tar;

use serde::{Deserialize, Serialize};

pub use format::IqFormat;
pub(crate) use open::{Opened, open};
pub use sigmf::{MAX_SIGMF_META_BYTES, sigmf_data_name, sigmf_meta_name};

use crate::modem::iq::Sample;
use crate::{AudioReader, Error, Source, Timestamp};

/// What the user says about an IQ recording.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct IqOptions {
    /// The file is IQ, whatever it looks like.
    pub is_iq: bool,
    /// How samples with no header are stored.
    pub format: Option<IqFormat>,
    /// The sample rate, for a file that has no header to give it.
    pub rate_hz: Option<u32>,
    /// The frequency at the centre of the band.
    pub centre_hz: Option<f64>,
    /// The signal's frequency. One under half the sample rate is an offset from the centre. Any
    /// other is taken for the centre too, if that is unknown.
    pub frequency_hz: Option<f64>,
    /// The contents of the `.sigmf-meta` file that goes with this `.sigmf-data`.
    pub sigmf_meta: Option<Vec<u8>>,
}

/// What an IQ recording holds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct IqInfo {
    /// Samples a second, which is also the width of the band.
    pub rate_hz: u32,
    /// The frequency at the centre of the band.
    pub centre_hz: Option<f64>,
    /// The UTC of the first sample.
    pub start: Option<Timestamp>,
    /// The start by a clock in an unknown zone, such as `2023-05-03 09:38:56`, where the name has that.
    pub local_start: Option<String>,
    /// The length, where it is known before the end is reached.
    pub duration_s: Option<f64>,
    /// The container and the sample format, such as "SigMF, 16-bit PCM".
    pub encoding: String,
}

impl IqInfo {
    /// Where `frequency_hz` lies from the centre, if the centre is known and the band holds it.
    pub fn offset_of(&self, frequency_hz: f64) -> Option<f64> {
        Some(frequency_hz - self.centre_hz?).filter(|offset_hz| self.spans(*offset_hz))
    }

    fn spans(&self, offset_hz: f64) -> bool {
        offset_hz.abs() <= f64::from(self.rate_hz) / 2.0
    }
}

impl IqOptions {
    /// Where the user says that the signal lies from the centre.
    pub(crate) fn offset_hz(&self, info: &IqInfo) -> Result<Option<f64>, Error> {
        let Some(frequency_hz) = self.frequency_hz else {
            return Ok(None);
        };
        let as_offset = info.spans(frequency_hz).then_some(frequency_hz);
        if let Some(offset_hz) = info.offset_of(frequency_hz).or(as_offset) {
            return Ok(Some(offset_hz));
        }
        let (centre_hz, half_hz) = (info.centre_hz.unwrap_or(0.0), f64::from(info.rate_hz / 2));
        Err(Error::OverLimit(format!(
            "{:.4} MHz is outside the recording, which holds {:.4} to {:.4} MHz",
            frequency_hz / 1e6,
            (centre_hz - half_hz) / 1e6,
            (centre_hz + half_hz) / 1e6
        )))
    }
}

/// What a header or a name says.
#[derive(Default)]
struct Facts {
    /// `Some(false)` for what is marked as audio.
    is_iq: Option<bool>,
    rate_hz: Option<u32>,
    centre_hz: Option<f64>,
    start: Option<Timestamp>,
    local_start: Option<String>,
}

impl Facts {
    fn or(self, other: Self) -> Self {
        Self {
            is_iq: self.is_iq.or(other.is_iq),
            rate_hz: self.rate_hz.or(other.rate_hz),
            centre_hz: (self.centre_hz.filter(is_frequency))
                .or(other.centre_hz.filter(is_frequency)),
            start: self.start.or(other.start),
            local_start: self.local_start.or(other.local_start),
        }
    }
}

/// Programs write 0 for a centre that they do not know.
fn is_frequency(hz: &f64) -> bool {
    (1.0..1e12).contains(hz)
}

/// Reads the samples of an IQ recording, in bounded memory.
pub struct IqReader {
    reader: AudioReader,
    info: IqInfo,
    samples: Vec<Sample>,
}

impl IqReader {
    /// Opens a file that is known to be IQ. `name` may give its format, rate, centre and start.
    pub fn open(source: Source, name: &str, options: &IqOptions) -> Result<Self, Error> {
        let options = IqOptions {
            is_iq: true,
            ..options.clone()
        };
        match open(source, name, &options)? {
            Opened::Iq(reader, info) => Ok(Self {
                reader,
                info,
                samples: Vec::new(),
            }),
            _ => Err(Error::NotRecognised("the file is not IQ".into())),
        }
    }

    /// What the file holds.
    pub fn info(&self) -> &IqInfo {
        &self.info
    }

    /// Moves forward to `offset_s`. A place that has been passed is not returned to.
    pub fn seek(&mut self, offset_s: f64) {
        self.reader.seek(offset_s);
    }

    /// The next samples. `None` at the end.
    pub fn next_samples(&mut self) -> Option<&[Sample]> {
        let unwanted = self.reader.advance_to_wanted()?;
        interleave(&self.reader.block().planes, &mut self.samples);
        self.samples.get(unwanted..)
    }
}

/// Replaces `samples` with the first two planes, as I and Q.
pub(crate) fn interleave(planes: &[Vec<f32>], samples: &mut Vec<Sample>) {
    samples.clear();
    if let [i, q, ..] = planes {
        samples.extend(i.iter().zip(q).map(|(i, q)| Sample::new(*i, *q)));
    }
}
