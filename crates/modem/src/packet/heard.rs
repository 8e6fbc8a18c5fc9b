use serde::{Deserialize, Serialize};

use super::MissCause;
use crate::{Link, Mode, Modulation, SNR_BANDWIDTH_HZ};

/// A frame or packet that passed its framing's checks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct HeardFrame {
    /// The frame without its FCS, or the packet without its framing's header, CRC and parity.
    pub bytes: Vec<u8>,
    /// The preset for its link, or [`Mode::Other`].
    pub mode: Mode,
    /// How it was sent.
    #[serde(default = "usual_link")]
    pub link: Link,
    /// The sample at which its opening flag or sync word begins.
    pub start: u64,
    /// The sample at which it ends.
    pub end: u64,
    /// How many unreliable symbols were inverted to make its FCS or CRC right.
    pub repaired_bits: u32,
    /// How many bytes an error-correcting code changed. That is no repair: the code vouches for them.
    #[serde(default)]
    pub corrected_bytes: u32,
    /// Whether its check may have passed by chance. Only [`Settings::doubtful`](crate::Settings::doubtful) lets such a frame through.
    #[serde(default)]
    pub doubtful: bool,
    /// What the signal was like.
    pub quality: Quality,
}

/// Measurements of one burst.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Quality {
    /// The signal over the noise and distortion in [`SNR_BANDWIDTH_HZ`].
    pub snr_db: f32,
    /// The bits a second.
    pub baud: f32,
    /// The lower tone of AFSK.
    pub mark_hz: Option<f32>,
    /// The higher tone of AFSK.
    pub space_hz: Option<f32>,
    /// How much louder AFSK's space is than its mark.
    pub tilt_db: Option<f32>,
    /// The carrier of BPSK in audio. From I and Q, any signal's carrier, counted from the band's centre.
    #[serde(default)]
    pub carrier_hz: Option<f32>,
}

impl Quality {
    pub(super) fn new(snr_db: f32, baud: f32) -> Self {
        Self {
            snr_db,
            baud,
            mark_hz: None,
            space_hz: None,
            tilt_db: None,
            carrier_hz: None,
        }
    }

    /// A symbol's energy over the noise's density, by which links of different bauds compare.
    pub(super) fn symbol_snr_db(self) -> f32 {
        self.snr_db + crate::dsp::power_to_db(SNR_BANDWIDTH_HZ / self.baud)
    }
}

/// For what was serialised before there were links.
fn usual_link() -> Link {
    Link::ax25(Modulation::Afsk, 1200)
}

/// A burst that gave no packet.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct MissedBurst {
    /// The preset for its link, or [`Mode::Other`].
    pub mode: Mode,
    /// What it sounded like. If no framing matched, only the modulation and the baud mean anything.
    #[serde(default = "usual_link")]
    pub link: Link,
    /// How far decoding got.
    #[serde(default)]
    pub cause: MissCause,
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
