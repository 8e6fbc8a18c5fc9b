use serde::{Deserialize, Serialize};

use crate::Mode;

/// A frame whose FCS was right.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HeardFrame {
    /// The frame, without its FCS.
    pub bytes: Vec<u8>,
    /// How it was sent.
    pub mode: Mode,
    /// The sample at which its opening flag begins.
    pub start: u64,
    /// The sample at which its closing flag ends.
    pub end: u64,
    /// How many doubtful levels were inverted to make the FCS right.
    pub repaired_bits: u32,
    /// What the signal was like.
    pub quality: Quality,
}

/// Measurements of one burst.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Quality {
    /// The signal over the noise and distortion in [`SNR_BANDWIDTH_HZ`](crate::SNR_BANDWIDTH_HZ).
    pub snr_db: f32,
    /// The bits a second.
    pub baud: f32,
    /// The lower tone of AFSK.
    pub mark_hz: Option<f32>,
    /// The higher tone of AFSK.
    pub space_hz: Option<f32>,
    /// How much louder AFSK's space is than its mark.
    pub tilt_db: Option<f32>,
}

/// A burst that had flags and data, but gave no frame.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MissedBurst {
    /// What it sounded like.
    pub mode: Mode,
    /// About the sample at which it begins.
    pub start: u64,
    /// About the sample at which it ends.
    pub end: u64,
    /// What the signal was like.
    pub quality: Quality,
}

/// How the demodulator saw one frame. Its levels run from the opening flag to the closing one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Trace {
    /// The frame.
    pub frame: HeardFrame,
    /// Each level on air, after repair. Level `n` carries bit `n` of `hdlc::encode(bytes, 1, 1)`.
    pub levels: Vec<bool>,
    /// Whether the levels are scrambled.
    pub scrambled: bool,
    /// The middle of each level, in samples of the audio.
    pub instants: Vec<f64>,
    /// [`Trace::signal`] at each instant. AFSK's sequence detector also weighs a level's
    /// neighbours, so it can be right where the sign of this is wrong.
    pub soft: Vec<f32>,
    /// Which levels repair inverted.
    pub repaired: Vec<usize>,
    /// The demodulated signal, near +1 for mark or high and -1 for space or low, for an eye diagram.
    /// It has [`Trace::POINTS_PER_BIT`] points for each level, and the instant is point `POINTS_PER_BIT / 2`.
    pub signal: Vec<f32>,
}

impl Trace {
    /// How finely [`Trace::signal`] is drawn.
    pub const POINTS_PER_BIT: usize = 8;
}

/// One level as the demodulator read it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct SoftLevel {
    /// Its middle, in samples of the audio.
    pub instant: f64,
    /// The demodulated signal there, as in [`Trace::soft`].
    pub soft: f32,
    /// The decision: `true` for mark or high.
    pub level: bool,
    /// The demodulated signal through the level, as in [`Trace::signal`].
    pub signal: [f32; Trace::POINTS_PER_BIT],
}
