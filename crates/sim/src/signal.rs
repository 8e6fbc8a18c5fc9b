//! What goes on air, and how it sounds.

use std::f32::consts::FRAC_1_SQRT_2;

use beaconscope_ax25::{Address, Frame};
use beaconscope_modem::{Mode, SAMPLE_RATES_HZ, Transmission, cw, packet, sstv};
use beaconscope_telemetry::{Definition, Values, builtin};

use super::Error;
use super::antelsat::{Scene, photograph};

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
    transmitter: packet::Transmitter,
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
            // Drawing the picture takes time, and changes nothing.
            Self::Picture(snapshot) => snapshot.mode.duration_s(),
            _ => self.transmission(MEASURING_RATE_HZ)?.duration_s(),
        })
    }

    /// The sound from key-up on, with the power of a full-scale sine.
    pub(crate) fn samples(&self, rate_hz: u32) -> Result<Samples, Error> {
        // Direct FSK is nearly a square wave, which has twice the power of a sine as high.
        let level = match self {
            Self::Packet(packet) if packet.mode != Mode::Afsk1200 => FRAC_1_SQRT_2,
            _ => 1.0,
        };
        Ok(self.transmission(rate_hz)?.with_level(level).samples())
    }

    fn transmission(&self, rate_hz: u32) -> Result<Transmission, Error> {
        Ok(match self {
            Self::Packet(packet) => {
                Transmission::packet(packet.transmitter.at_rate(rate_hz)?, &packet.frame)?
            }
            Self::Morse(text) => Transmission::morse(text, cw::Keying::default(), rate_hz)?,
            Self::Picture(snapshot) => {
                Transmission::picture(snapshot.picture()?.into(), snapshot.mode, rate_hz)?
            }
        })
    }
}

impl Packet {
    /// `frame`, sent as the mission of `format` sends its own.
    pub(crate) fn new(frame: &Frame, format: &Format, mode: Mode) -> Result<Self, Error> {
        let own = format.definition.transmit();
        let mut transmitter = packet::Transmitter::new(mode, MEASURING_RATE_HZ)?;
        transmitter.set_preamble(own.preamble_flags, own.preamble_ms.map(f64::from));
        transmitter.set_tail(own.tail_flags, own.tail_ms.map(f64::from));
        Ok(Self {
            frame: frame.to_bytes()?,
            mode,
            transmitter,
        })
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
