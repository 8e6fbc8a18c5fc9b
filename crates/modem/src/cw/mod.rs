//! Morse code on a keyed tone.
//!
//! ```
//! use beaconscope_modem::cw::{Keying, Transmitter};
//!
//! let keying = Keying { wpm: 20.0, tone_hz: 800.0 };
//! let audio: Vec<f32> = Transmitter::new("PARIS", keying, 8000)?.collect();
//! // PARIS is 43 dots long, and a word gap of 7 stands on either side.
//! assert_eq!(audio.len(), 57 * 480);
//! # Ok::<(), beaconscope_modem::cw::Error>(())
//! ```

mod alphabet;
mod baseband;
mod classifier;
mod decoder;
mod envelope;
mod mark;
mod pitch;
mod reading;
mod spectrum;
mod timing;
mod tracker;
mod transcript;
mod transmitter;

use serde::{Deserialize, Serialize};

pub use alphabet::{Symbol, spell};
pub(crate) use decoder::Decoder;
pub use transmitter::{Keying, Transmitter};

/// What the receiver reports of Morse.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Event {
    /// The transmission so far. It replaces the last `Progress`, and a `Finished` always follows.
    Progress(Message),
    /// The whole transmission.
    Finished(Message),
}

/// One Morse transmission.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Message {
    /// When the key first went down, in seconds from the start of the stream.
    pub start_s: f64,
    /// When the key last came up.
    pub end_s: f64,
    /// Upper-case ASCII, and É. Prosigns read `<SK>`, BT reads `=`, and `*` is a pattern that is no letter.
    pub text: String,
    /// Which characters of `text` may be wrong, counted from 0 and in rising order.
    pub doubtful: Vec<usize>,
    /// The mean pitch of the tone.
    pub tone_hz: f32,
    /// The speed, in words (PARIS) a minute.
    pub wpm: f32,
    /// The key-down signal over the noise in 2500 Hz.
    pub snr_db: f32,
}

/// Why a text cannot be keyed.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is empty or blank.
    #[error("there is no text to key")]
    Empty,
    /// The text has a character outside the Morse alphabet.
    #[error("Morse has no code for {0:?}")]
    NoCode(char),
    /// A `<` does not open a prosign.
    #[error("a prosign is letters or digits between < and >, such as <SK>")]
    Prosign,
    /// The speed is outside [`Keying::WPM`].
    #[error("the speed must be 5 to 60 words a minute, not {0}")]
    Speed(f32),
    /// The tone is too low, or too high for the sample rate.
    #[error("the tone must be at least 100 Hz and under half of {rate_hz} Hz, not {tone_hz} Hz")]
    Tone {
        /// The tone asked for.
        tone_hz: f32,
        /// The sample rate asked for.
        rate_hz: u32,
    },
}
