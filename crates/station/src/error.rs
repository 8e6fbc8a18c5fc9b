//! Why an input could not be read.

use crate::limits::RATES_HZ;

/// Why an input could not be read. Each message names the cause, and reads well after a file name.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input has no bytes.
    #[error("the file is empty")]
    Empty,
    /// The input is something other than audio or a log.
    #[error("{0}")]
    NotRecognised(String),
    /// The input is of a known kind, but broken.
    #[error("{0}")]
    Malformed(String),
    /// The input is audio in the named codec or container, for which there is no decoder here.
    #[error(
        "the audio is {0}, which this decoder cannot read; convert it first, \
         for example with: ffmpeg -i INPUT output.wav"
    )]
    UnsupportedCodec(String),
    /// The sample rate, in Hz, is outside [`RATES_HZ`].
    #[error(
        "the sample rate is {0} Hz, but only {low} to {high} Hz can be used",
        low = RATES_HZ.start(),
        high = RATES_HZ.end()
    )]
    SampleRate(u32),
    /// The input exceeds one of the [`limits`](crate::limits).
    #[error("{0}")]
    OverLimit(String),
    /// The input was written by a later release.
    #[error(
        "the backup has format version {found}, and this Beaconscope reads up to version \
         {supported}; update Beaconscope to open it"
    )]
    NewerVersion {
        /// The version in the file.
        found: u64,
        /// The latest version that this release reads.
        supported: u64,
    },
    /// No chosen mode can be used at this sample rate.
    #[error(transparent)]
    Modem(#[from] crate::modem::Error),
    /// The system could not read the input.
    #[error(transparent)]
    Io(#[from] std::io::Error),
    /// The input has no signature and is not text. It may be samples with no header.
    #[error("the file is neither audio (WAV, FLAC, Ogg Vorbis, MP3, M4A, AIFF) nor a frame log")]
    UnknownContent,
    /// The input is IQ with no header. Ask the user, and open it again with
    /// [`IqOptions`](crate::iq::IqOptions).
    #[error("the file is IQ with no header, and its name does not give {}", match (needs_format, needs_rate) {
        (true, true) => "the sample format or the sample rate",
        (true, false) => "the sample format",
        (false, _) => "the sample rate",
    })]
    IqUnknown {
        /// Whether the sample format is unknown.
        needs_format: bool,
        /// Whether the sample rate is unknown.
        needs_rate: bool,
    },
}

impl Error {
    pub(crate) fn malformed(message: impl Into<String>) -> Self {
        Self::Malformed(message.into())
    }
}
