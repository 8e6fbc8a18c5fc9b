use beaconscope_framing::Encoded;

use super::{afsk, bpsk, fsk};
use crate::mode::check_rate;
use crate::{Error, Framing, Link, Mode, Modulation};

/// Enough for a radio's squelch to open and a decoder's clock to lock.
const DEFAULT_PREAMBLE_MS: f64 = 250.0;
/// Enough to carry the last symbols through any decoder's filters.
const DEFAULT_TAIL_MS: f64 = 30.0;

/// Turns packets into audio. Change its fields after [`Transmitter::new`] or [`Transmitter::for_link`].
#[derive(Clone, Debug, PartialEq)]
pub struct Transmitter {
    link: Link,
    rate_hz: u32,
    /// The peak of the audio, where 1 is full scale.
    pub level: f32,
    /// Flags before the frame, the opening one included. In other framings, bytes of preamble.
    pub preamble_flags: usize,
    /// Flags after the frame, the closing one included. In other framings, bytes of tail.
    pub tail_flags: usize,
    /// Whether AX.25 passes the G3RUH scrambler. It does by default above 1200 baud.
    pub scrambled: bool,
    /// Symbols a second. Changing it leaves AFSK's tones where they are.
    pub baud: f64,
    /// BPSK's carrier: by default 1500 Hz up to 2400 baud, and 12 kHz above, as recordings have it.
    pub carrier_hz: f64,
    /// How long a [`Transmission`](crate::Transmission) is silent between key-up and the preamble.
    pub key_up_s: f64,
    /// The same between the tail and key-down.
    pub key_down_s: f64,
}

impl Transmitter {
    /// A transmitter for a packet mode, at half of full scale.
    pub fn new(mode: Mode, rate_hz: u32) -> Result<Self, Error> {
        Self::for_link(mode.link().ok_or(Error::NotPacket(mode))?, rate_hz)
    }

    /// A transmitter for any link, at half of full scale.
    pub fn for_link(link: Link, rate_hz: u32) -> Result<Self, Error> {
        check_rate(link, rate_hz)?;
        let baud = f64::from(link.baud());
        Ok(Self {
            link,
            rate_hz,
            level: 0.5,
            preamble_flags: flags_lasting(DEFAULT_PREAMBLE_MS, baud),
            tail_flags: flags_lasting(DEFAULT_TAIL_MS, baud),
            scrambled: link.framing() == Framing::hdlc(true),
            baud,
            carrier_hz: bpsk::usual_carrier_hz(link.baud(), rate_hz),
            key_up_s: 0.0,
            key_down_s: 0.0,
        })
    }

    /// The same at another sample rate, with the carrier that is usual there.
    pub fn at_rate(&self, rate_hz: u32) -> Result<Self, Error> {
        Ok(Self {
            rate_hz,
            carrier_hz: Self::for_link(self.link, rate_hz)?.carrier_hz,
            ..self.clone()
        })
    }

    /// The link that it sends.
    pub fn link(&self) -> Link {
        match self.link.framing().is_hdlc() {
            true => Link::new(
                self.link.modulation(),
                self.link.baud(),
                Framing::hdlc(self.scrambled),
            ),
            false => self.link,
        }
    }

    /// Its sample rate.
    pub fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    /// How many flags last at least `ms` milliseconds.
    pub fn flags_lasting(&self, ms: f64) -> usize {
        flags_lasting(ms, self.baud)
    }

    /// Sets the preamble by a count of flags or by its time. Given both, the time that the flags
    /// leave is key-up silence. Given neither, nothing changes.
    pub fn set_preamble(&mut self, flags: Option<u32>, ms: Option<f64>) {
        if let Some(margin) = self.margin(flags, ms) {
            (self.preamble_flags, self.key_up_s) = margin;
        }
    }

    /// The same for the tail.
    pub fn set_tail(&mut self, flags: Option<u32>, ms: Option<f64>) {
        if let Some(margin) = self.margin(flags, ms) {
            (self.tail_flags, self.key_down_s) = margin;
        }
    }

    fn margin(&self, flags: Option<u32>, ms: Option<f64>) -> Option<(usize, f64)> {
        let Some(flags) = flags else {
            return Some((self.flags_lasting(ms?), 0.0));
        };
        let left_s = ms.unwrap_or(0.0) / 1000.0 - 8.0 * f64::from(flags) / self.baud;
        Some((flags as usize, left_s.max(0.0)))
    }

    /// A packet's symbols with the preamble and tail, or why the framing cannot carry it.
    pub fn encode(&self, packet: &[u8]) -> Result<Encoded, Error> {
        Ok(self
            .link()
            .encode(packet, self.preamble_flags.max(1), self.tail_flags.max(1))?)
    }

    /// The levels on air for a frame (without FCS) or packet. There are none if [`encode`](Self::encode) refuses it.
    pub fn levels(&self, frame: &[u8]) -> Vec<bool> {
        self.encode(frame).unwrap_or_default().symbols
    }

    /// The audio for a frame (without FCS) or packet, with no silence around it.
    pub fn modulate(&self, frame: &[u8]) -> Vec<f32> {
        self.modulate_levels(&self.levels(frame))
    }

    /// The audio for bare levels: `true` is the mark tone, or a high voltage. Level `n` begins at `n / baud` seconds.
    pub fn modulate_levels(&self, levels: &[bool]) -> Vec<f32> {
        let rate = f64::from(self.rate_hz);
        let samples_per_bit = rate / self.baud.max(0.1).min(rate);
        let mut audio = match (self.link.tones_hz(), self.link.modulation()) {
            (Some(tones_hz), _) => afsk::modulate(
                levels,
                samples_per_bit,
                tones_hz.map(|hz| f64::from(hz) / rate),
            ),
            (_, Modulation::Bpsk) => {
                bpsk::modulate(levels, samples_per_bit, self.carrier_hz / rate)
            }
            _ => fsk::modulate(levels, samples_per_bit),
        };
        audio.iter_mut().for_each(|sample| *sample *= self.level);
        audio
    }
}

fn flags_lasting(ms: f64, baud: f64) -> usize {
    (ms * baud / 8000.0).ceil() as usize
}
