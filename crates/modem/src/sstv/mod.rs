//! Slow-scan television: pictures as a tone whose pitch is the brightness.
//!
//! ```
//! use beaconscope_modem::sstv::{Mode, Picture, Transmitter};
//!
//! let mode: Mode = "robot36".parse()?;
//! let audio = Transmitter::new(&Picture::test_card("N0CALL"), mode, 8000)?;
//! assert_eq!(audio.len() / 8000, 36);
//! # Ok::<(), beaconscope_modem::sstv::Error>(())
//! ```

mod clock;
mod colour;
mod decoder;
mod discriminator;
mod incoming;
mod mode;
mod picture;
mod pulses;
mod raster;
mod sync;
mod tape;
mod test_card;
mod transmitter;
mod vis;

use serde::{Deserialize, Serialize};

pub(crate) use decoder::Decoder;
pub use mode::Mode;
pub use picture::Picture;
pub use transmitter::Transmitter;

/// What the receiver reports of SSTV. A picture is one `Started`, some `Rows` and one `Finished`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Event {
    /// A picture has begun.
    Started {
        /// Its mode, which gives its size.
        mode: Mode,
        /// When it began, in seconds from the start of the stream.
        start_s: f64,
    },
    /// Rows to paint. A row may come again, straighter than before.
    Rows {
        /// Where the strip goes, counted from the top.
        first_row: usize,
        /// One or more rows, as wide as the picture.
        strip: Picture,
    },
    /// The picture, whole or partial, drawn afresh from all that was heard.
    Finished(Reception),
    /// A header announced a mode that is not among [`Mode::all`]. See [`Mode::label_of_vis`].
    Unsupported {
        /// The header's code.
        vis: u8,
        /// When the header began.
        start_s: f64,
    },
}

/// A picture as it was received.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reception {
    /// The mode it was sent in.
    pub mode: Mode,
    /// When it began, in seconds from the start of the stream.
    pub start_s: f64,
    /// When its last row ended.
    pub end_s: f64,
    /// Always of the mode's full size. Rows that were not received are black.
    pub picture: Picture,
    /// The first row that was received. It is 0 unless the start was missed and the end heard.
    #[serde(default)]
    pub first_row: usize,
    /// How many rows were received, from `first_row` on.
    pub rows: usize,
    /// Whether the VIS code named the mode. If not, the line timing did, and the top may be missing.
    pub from_vis: bool,
    /// The slant that was corrected: how much longer the lines were than the standard's.
    pub clock_error_ppm: f32,
    /// The mistuning that was corrected: how much too high the tones were.
    pub tuning_hz: f32,
}

impl Reception {
    /// Whether every row was received.
    pub fn is_complete(&self) -> bool {
        self.rows == self.mode.height()
    }
}

/// Why a picture cannot be made or sent.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// No mode has this name.
    #[error("no SSTV mode is called {0:?}; the modes are {names}", names = Mode::names())]
    UnknownMode(String),
    /// The pixels do not fill the picture, or it has no area.
    #[error("{bytes} bytes are not the pixels of a picture of {width} by {height}")]
    Size {
        /// The width given.
        width: usize,
        /// The height given.
        height: usize,
        /// How many bytes were given.
        bytes: usize,
    },
    /// The sample rate cannot carry the tones.
    #[error("SSTV needs a sample rate of at least 6000 Hz, not {0} Hz")]
    Rate(u32),
}
