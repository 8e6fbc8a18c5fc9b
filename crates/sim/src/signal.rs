//! What goes on air, and how it sounds.

use std::f32::consts::FRAC_1_SQRT_2;
use std::iter;

use beaconscope_ax25::{Address, Frame};
use beaconscope_modem::{Mode, SAMPLE_RATES_HZ, cw, packet, sstv};
use beaconscope_telemetry::{Definition, Values, builtin};

use super::Error;
use super::antelsat::{Scene, photograph};

/// The peak of the Morse and picture transmitters' tones.
const TONE_PEAK: f32 = 0.8;
/// Lengths are found by setting up a transmitter, which needs some rate.
const MEASURING_RATE_HZ: u32 = *SAMPLE_RATES_HZ.start();

pub(crate) type Samples = Box<dyn Iterator<Item = f32> + Send>;

/// What a transmission carries.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Signal {
    /// An AX.25 frame.
    Packet(Packet),
    /// Morse text.
    Morse(String),
    /// An SSTV picture.
    Picture(Snapshot),
}

/// A frame, with the mission's own preamble and tail.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Packet {
    /// The frame, without its FCS.
    pub frame: Vec<u8>,
    /// How it is modulated.
    pub mode: Mode,
    preamble: Margin,
    tail: Margin,
}

/// A preamble or a tail.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Margin {
    flags: usize,
    /// The transmitter is keyed, but not modulated.
    silence_s: f64,
}

/// A picture that is drawn when it is asked for.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Snapshot {
    /// How it is sent.
    pub mode: sstv::Mode,
    pub(crate) scene: Scene,
}

impl Snapshot {
    /// Its pixels.
    ///
    /// # Errors
    /// Never for a snapshot from a simulator.
    pub fn picture(&self) -> Result<sstv::Picture, Error> {
        Ok(photograph(&self.scene)?)
    }
}

impl Signal {
    pub(crate) fn duration_s(&self) -> Result<f64, Error> {
        Ok(match self {
            Self::Packet(packet) => {
                let transmitter = packet.transmitter(MEASURING_RATE_HZ)?;
                let bits = transmitter.levels(&packet.frame).len();
                packet.preamble.silence_s + bits as f64 / transmitter.baud + packet.tail.silence_s
            }
            Self::Morse(text) => {
                let samples =
                    cw::Transmitter::new(text, cw::Keying::default(), MEASURING_RATE_HZ)?.len();
                (samples - 2 * morse_margin(MEASURING_RATE_HZ)) as f64
                    / f64::from(MEASURING_RATE_HZ)
            }
            Self::Picture(snapshot) => snapshot.mode.duration_s(),
        })
    }

    /// The sound from key-up on, with the power of a full-scale sine.
    pub(crate) fn samples(&self, rate_hz: u32) -> Result<Samples, Error> {
        let full_scale = |sample: f32| sample / TONE_PEAK;
        Ok(match self {
            Self::Packet(packet) => {
                let key_up = iter::repeat_n(
                    0.0,
                    (packet.preamble.silence_s * f64::from(rate_hz)) as usize,
                );
                Box::new(key_up.chain(packet.transmitter(rate_hz)?.modulate(&packet.frame)))
            }
            Self::Morse(text) => {
                let keyed = cw::Transmitter::new(text, cw::Keying::default(), rate_hz)?;
                Box::new(keyed.skip(morse_margin(rate_hz)).map(full_scale))
            }
            Self::Picture(snapshot) => Box::new(
                sstv::Transmitter::new(&snapshot.picture()?, snapshot.mode, rate_hz)?
                    .map(full_scale),
            ),
        })
    }
}

/// The silence that the Morse transmitter puts on either side, less room for the soft edges.
fn morse_margin(rate_hz: u32) -> usize {
    const WORD_GAP_DOTS: f32 = 7.0;
    const EDGE_S: f32 = 0.005;
    let dot_s = 1.2 / cw::Keying::default().wpm;
    ((WORD_GAP_DOTS * dot_s - EDGE_S) * rate_hz as f32) as usize
}

impl Packet {
    /// `frame`, sent as the mission of `format` sends its own.
    pub(crate) fn new(frame: &Frame, format: &Format, mode: Mode) -> Result<Self, Error> {
        let usual = packet::Transmitter::new(mode, MEASURING_RATE_HZ)?;
        let margin = |flags: Option<u32>, ms: Option<u32>, usual_flags| match (flags, ms) {
            (Some(flags), ms) => Margin {
                flags: flags as usize,
                silence_s: (f64::from(ms.unwrap_or(0)) / 1000.0
                    - f64::from(8 * flags) / usual.baud)
                    .max(0.0),
            },
            (None, ms) => Margin {
                flags: ms.map_or(usual_flags, |ms| usual.flags_lasting(ms.into())),
                silence_s: 0.0,
            },
        };
        let own = format.definition.transmit();
        Ok(Self {
            frame: frame.to_bytes()?,
            mode,
            preamble: margin(own.preamble_flags, own.preamble_ms, usual.preamble_flags),
            tail: margin(own.tail_flags, own.tail_ms, usual.tail_flags),
        })
    }

    fn transmitter(&self, rate_hz: u32) -> Result<packet::Transmitter, Error> {
        let mut transmitter = packet::Transmitter::new(self.mode, rate_hz)?;
        transmitter.preamble_flags = self.preamble.flags;
        transmitter.tail_flags = self.tail.flags;
        // Direct FSK is nearly a square wave, which has twice the power of a sine as high.
        transmitter.level = if self.mode == Mode::Afsk1200 {
            1.0
        } else {
            FRAC_1_SQRT_2
        };
        Ok(transmitter)
    }
}

/// A built-in format, through which a satellite builds what it sends.
pub(crate) struct Format {
    id: &'static str,
    pub definition: Definition,
}

impl Format {
    pub fn new(id: &'static str) -> Result<Self, Error> {
        let missing = || Error::Payload {
            format: id,
            reason: "no such format is built in".into(),
        };
        Ok(Self {
            id,
            definition: builtin(id).ok_or_else(missing)?.clone(),
        })
    }

    pub fn payload(&self, values: &Values) -> Result<Vec<u8>, Error> {
        let refused = |reason| Error::Payload {
            format: self.id,
            reason,
        };
        Ok(self
            .definition
            .encode(values)
            .map_err(|error| refused(error.to_string()))?
            .payload)
    }

    pub fn morse(&self, values: &Values) -> Result<Signal, Error> {
        Ok(Signal::Morse(
            String::from_utf8_lossy(&self.payload(values)?).into(),
        ))
    }

    /// A frame with the format's own addresses, but for a `source` that is given.
    pub fn frame(&self, payload: &[u8], source: Option<Address>) -> Result<Frame, Error> {
        let own = self.definition.transmit();
        let source = source.map_or_else(|| own.source.parse(), Ok)?;
        let mut frame = Frame::ui(source, own.destination.parse()?, payload);
        frame.path = own
            .path
            .iter()
            .map(|repeater| repeater.parse())
            .collect::<Result<_, _>>()?;
        Ok(frame)
    }

    pub fn packet(
        &self,
        values: &Values,
        source: Option<Address>,
        mode: Mode,
    ) -> Result<Signal, Error> {
        let frame = self.frame(&self.payload(values)?, source)?;
        Ok(Signal::Packet(Packet::new(&frame, self, mode)?))
    }
}
