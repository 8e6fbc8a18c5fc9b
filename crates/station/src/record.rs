//! What was heard, as it is stored: raw, so that a format added later can still read it.
//!
//! The serialised form is kept in browsers and backups. Fields may be added, with defaults, and
//! none may be renamed or removed.

use jiff::Timestamp;
use serde::{Deserialize, Serialize};

use crate::Dissection;
use crate::modem::{Link, Mode};

/// One packet, Morse transmission or picture.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(from = "Stored<Content>")]
#[non_exhaustive]
pub struct Record {
    /// Where it starts in its audio.
    pub offset_s: Option<f64>,
    /// Where it ends in its audio.
    pub end_s: Option<f64>,
    /// When it started, if that is known.
    pub time: Option<Timestamp>,
    /// How it was sent. Most logs do not say. For [`Mode::Other`], see [`link`](Self::link).
    pub mode: Option<Mode>,
    /// What it is.
    pub content: Content,
    /// Whether its audio was made up.
    pub simulated: bool,
    /// The NORAD number of the satellite that the user, or a log, says it came from.
    pub satellite: Option<u32>,
    /// The frequency on which it was heard, Doppler shift and all, if it came from I and Q.
    pub frequency_hz: Option<f64>,
    /// Whether its audio has the [mark](crate::wav::pcm16_marked) of audio that was made here.
    pub built: bool,
    /// The NORAD number of the only satellite that was overhead, of those that may have sent it.
    pub overhead: Option<u32>,
    pub(crate) other_mode: Option<OtherMode>,
}

/// What [`Mode::Other`] stands for.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum OtherMode {
    Link(Link),
    /// A name from a later release. It is kept, so that storing the record again loses nothing.
    Unknown(Box<str>),
}

/// A record as it is serialised: its mode is any text.
#[derive(Serialize, Deserialize)]
struct Stored<C> {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    offset_s: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    end_s: Option<f64>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    time: Option<Timestamp>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    mode: Option<String>,
    #[serde(default, skip_serializing_if = "is_default")]
    simulated: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    satellite: Option<u32>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    frequency_hz: Option<f64>,
    #[serde(default, skip_serializing_if = "is_default")]
    built: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    overhead: Option<u32>,
    content: C,
}

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

impl From<Stored<Content>> for Record {
    fn from(stored: Stored<Content>) -> Self {
        let mut record = Self {
            offset_s: stored.offset_s,
            end_s: stored.end_s,
            time: stored.time,
            simulated: stored.simulated,
            built: stored.built,
            overhead: stored.overhead,
            satellite: stored.satellite,
            frequency_hz: stored.frequency_hz,
            ..Self::new(stored.content)
        };
        record.set_mode_name(&stored.mode.unwrap_or_default());
        record
    }
}

impl Serialize for Record {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let stored = Stored {
            offset_s: self.offset_s,
            end_s: self.end_s,
            time: self.time,
            mode: self.mode_name(),
            simulated: self.simulated,
            built: self.built,
            overhead: self.overhead,
            satellite: self.satellite,
            frequency_hz: self.frequency_hz,
            content: &self.content,
        };
        stored.serialize(serializer)
    }
}

/// The kinds of record.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Content {
    /// A packet that passed its framing's checks: an AX.25 frame, or any other.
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
    /// The packet, without its framing's own CRC or parity. For AX.25, the frame without its FCS.
    #[serde(rename = "hex", with = "hex::serde")]
    pub bytes: Vec<u8>,
    /// How many doubtful bits were changed to make the FCS good.
    #[serde(default)]
    pub repaired_bits: u32,
    /// What was measured, if the frame came from audio.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub signal: Option<Signal>,
    /// How many bytes an error-correcting code changed. Unlike a repair, that is no cause for doubt.
    #[serde(default, skip_serializing_if = "is_default")]
    pub corrected_bytes: u32,
    /// Whether its checksum may have passed by chance.
    #[serde(default, skip_serializing_if = "is_default")]
    pub doubtful: bool,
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
    /// Where the carrier lay in the audio, or for I and Q how far from the band's centre.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub carrier_hz: Option<f32>,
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
            simulated: false,
            built: false,
            overhead: None,
            satellite: None,
            frequency_hz: None,
            other_mode: None,
        }
    }

    /// A record of a frame, given without its FCS.
    pub fn frame(bytes: impl Into<Vec<u8>>) -> Self {
        Self::new(Content::Frame(FrameRecord {
            bytes: bytes.into(),
            ..Default::default()
        }))
    }

    /// A record of a packet that was sent on `link`.
    pub fn packet(bytes: impl Into<Vec<u8>>, link: Link) -> Self {
        let mut record = Self::frame(bytes);
        record.set_link(link);
        record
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

    /// What the packet holds, if this is a packet.
    pub fn dissect(&self) -> Option<Dissection<'_>> {
        Some(Dissection::new(self.frame_bytes()?, self.link()))
    }

    /// The link that carried a packet, if that is known.
    pub fn link(&self) -> Option<Link> {
        match (self.mode?, &self.other_mode) {
            (Mode::Other, Some(OtherMode::Link(link))) => Some(*link),
            (mode, _) => mode.link(),
        }
    }

    /// Sets the link, and the mode with it.
    pub fn set_link(&mut self, link: Link) {
        let mode = Mode::of(link);
        self.mode = Some(mode);
        self.other_mode = (mode == Mode::Other).then_some(OtherMode::Link(link));
    }

    /// How it was sent, as programs write it: `fsk4800/ax100`, `cw` or `sstv`.
    pub fn mode_name(&self) -> Option<String> {
        match (self.mode?, &self.other_mode) {
            (Mode::Other, Some(OtherMode::Link(link))) => Some(link.to_string()),
            (Mode::Other, Some(OtherMode::Unknown(name))) => Some(name.to_string()),
            (mode, _) => Some(mode.name().into()),
        }
    }

    /// How it was sent, for people. It is safe to print.
    pub fn mode_label(&self) -> Option<String> {
        match (self.link(), self.mode?) {
            (Some(link), _) => Some(link.label()),
            (None, Mode::Other) => self.mode_name().map(|name| crate::text::printable(&name)),
            (None, mode) => Some(mode.label().into()),
        }
    }

    /// The inverse of [`mode_name`](Self::mode_name). It takes any text.
    pub(crate) fn set_mode_name(&mut self, name: &str) {
        match (name.parse(), name.parse()) {
            _ if name.trim().is_empty() => {}
            (Ok(link), _) => self.set_link(link),
            (_, Ok(mode)) => self.mode = Some(mode),
            _ => {
                (self.mode, self.other_mode) =
                    (Some(Mode::Other), Some(OtherMode::Unknown(name.into())))
            }
        }
    }

    /// Whether this is a frame whose checksum may have passed by chance.
    pub fn is_doubtful(&self) -> bool {
        matches!(&self.content, Content::Frame(frame) if frame.doubtful)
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
