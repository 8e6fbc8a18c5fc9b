//! From audio or a log to events.

mod channel;
mod channels;
mod copies;
mod file;
mod iq_decoder;
mod live;
mod recording;

use serde::{Deserialize, Serialize};

pub use file::{FileDecoder, FileOptions};
pub use iq_decoder::IqDecoder;
pub use live::{LiveDecoder, decode_samples};

use crate::modem::framing::MissCause;
use crate::modem::{Link, Mode};
use crate::{Morse, Record};

/// Something that a decoder has to tell.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Event {
    /// A frame, a whole Morse transmission or a picture.
    Record(Record),
    /// A packet that gave no frame.
    Missed(Missed),
    /// All the text of a transmission that is still being keyed. Its [`Record`] follows, unless
    /// an empty text withdraws it.
    MorseSoFar(Morse),
    /// A picture has begun. Its [`Record`] follows its lines.
    PictureStarted {
        /// The picture mode's name, such as `martin1`.
        mode: String,
        /// Pixels in a line.
        width: u32,
        /// Lines in the picture.
        height: u32,
    },
    /// Lines of the picture that has begun. They may repaint earlier ones.
    PictureLines {
        /// The number of the first, from 0.
        first: u32,
        /// Red, green and blue for each pixel of whole lines.
        #[serde(with = "crate::serial::base64")]
        rgb: Vec<u8>,
    },
    /// Audio was lost.
    Gap {
        /// Where the gap starts.
        offset_s: f64,
        /// How long it is.
        length_s: f64,
    },
    /// Something is wrong with the input, and decoding goes on if it can.
    Warning(String),
    /// An SSTV header announced a mode for which there is no decoder here.
    UnreadPicture {
        /// Where the header starts.
        offset_s: f64,
        /// The mode for people, such as `AVT 90 (VIS 68)`.
        mode: String,
    },
}

/// A burst that sounded like a packet, and gave no frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Missed {
    /// About where it starts.
    pub offset_s: f64,
    /// About where it ends.
    pub end_s: f64,
    /// What it sounded like.
    pub mode: Mode,
    /// What was measured, and what that suggests.
    pub summary: String,
    /// The link that it sounded like.
    #[serde(default)]
    pub link: Option<Link>,
    /// How far decoding got.
    #[serde(default)]
    pub cause: MissCause,
    /// The measured symbol rate.
    #[serde(default)]
    pub baud: f32,
}

impl Event {
    /// Whether the event shows that something is being decoded.
    fn is_success(&self) -> bool {
        match self {
            Self::MorseSoFar(morse) => !morse.text.is_empty(),
            Self::Record(record) => !record.is_doubtful(),
            _ => matches!(self, Self::PictureLines { .. }),
        }
    }
}
