//! What was heard, as it is stored: raw, so that a format added later can still read it.
//!
//! The serialised form is kept in browsers and backups. Fields may be added, with defaults, and
//! none may be renamed or removed.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::modem::Mode;

/// One frame, Morse transmission or picture.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Record {
    /// Where it starts in its audio.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub offset_s: Option<f64>,
    /// Where it ends in its audio.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub end_s: Option<f64>,
    /// When it started, if that is known.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub time: Option<Timestamp>,
    /// How it was sent. Most logs do not say.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mode: Option<Mode>,
    /// What it is.
    pub content: Content,
}

/// The kinds of record.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Content {
    /// A frame whose FCS was good.
    Frame(FrameRecord),
    /// A payload that came as text, with no header.
    Payload(PayloadRecord),
    /// A Morse transmission.
    Morse(Morse),
    /// An SSTV picture, perhaps partial.
    Picture(Picture),
}

/// A frame, and how well it was heard.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct FrameRecord {
    /// The frame without its FCS.
    #[serde(rename = "hex", with = "hex::serde")]
    pub bytes: Vec<u8>,
    /// How many doubtful bits were changed to make the FCS good.
    #[serde(default)]
    pub repaired_bits: u32,
    /// What was measured, if the frame came from audio.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub signal: Option<Signal>,
}

/// Measurements of the burst that carried a frame.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Signal {
    /// The signal-to-noise ratio.
    pub snr_db: f32,
    /// The measured bit rate.
    pub baud: f32,
    /// The measured mark tone of AFSK.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub mark_hz: Option<f32>,
    /// The measured space tone of AFSK.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub space_hz: Option<f32>,
    /// How much louder the space tone is than the mark tone.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tilt_db: Option<f32>,
}

/// A payload with no header.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct PayloadRecord {
    /// The payload.
    #[serde(rename = "hex", with = "hex::serde")]
    pub bytes: Vec<u8>,
}

/// A Morse transmission.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Morse {
    /// In capitals, with prosigns written like `<SK>`.
    pub text: String,
    /// The positions in `text` of characters that may be wrong.
    pub doubtful: Vec<usize>,
    /// The tone.
    pub tone_hz: f32,
    /// The speed, in words a minute.
    pub wpm: f32,
    /// The signal-to-noise ratio with the key down.
    pub snr_db: Option<f32>,
}

/// An SSTV picture.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Picture {
    /// The picture mode's name, such as `martin1`.
    pub mode: String,
    /// Pixels in a line.
    pub width: u32,
    /// Lines in a whole picture.
    pub height: u32,
    /// Lines received. The others are black.
    pub lines: u32,
    /// The picture as a PNG file.
    #[serde(with = "crate::serial::base64")]
    pub png: Vec<u8>,
}

impl Record {
    /// A record with no time or mode.
    pub fn new(content: Content) -> Self {
        Self {
            offset_s: None,
            end_s: None,
            time: None,
            mode: None,
            content,
        }
    }

    /// A record of a frame, given without its FCS.
    pub fn frame(bytes: impl Into<Vec<u8>>) -> Self {
        Self::new(Content::Frame(FrameRecord {
            bytes: bytes.into(),
            ..Default::default()
        }))
    }

    /// A record of a payload that has no header.
    pub fn payload(bytes: impl Into<Vec<u8>>) -> Self {
        Self::new(Content::Payload(PayloadRecord {
            bytes: bytes.into(),
        }))
    }

    /// The frame without its FCS, if this is a frame.
    pub fn frame_bytes(&self) -> Option<&[u8]> {
        match &self.content {
            Content::Frame(frame) => Some(&frame.bytes),
            _ => None,
        }
    }

    /// Whether this is a frame in which bits were changed to make the FCS good.
    pub fn is_repaired(&self) -> bool {
        matches!(&self.content, Content::Frame(frame) if frame.repaired_bits > 0)
    }

    /// The signal-to-noise ratio, if it was measured.
    pub fn snr_db(&self) -> Option<f32> {
        match &self.content {
            Content::Frame(frame) => frame.signal.map(|signal| signal.snr_db),
            Content::Morse(morse) => morse.snr_db,
            _ => None,
        }
    }

    /// Gives a record that has only an offset its time.
    pub(crate) fn date_from(&mut self, start: Option<Timestamp>) {
        self.time = self
            .time
            .or_else(|| crate::time::after(start?, self.offset_s?));
    }
}
