use beaconscope_ax25::{hdlc, nrzi, scrambler};

use super::{afsk, fsk};
use crate::{Error, Mode};

/// Enough for a radio's squelch to open and a decoder's clock to lock.
const DEFAULT_PREAMBLE_MS: f64 = 250.0;
/// Enough to carry the closing flag through any decoder's filters.
const DEFAULT_TAIL_MS: f64 = 30.0;

/// Turns frames into audio. Change its fields after [`Transmitter::new`].
#[derive(Clone, Debug, PartialEq)]
pub struct Transmitter {
    mode: Mode,
    rate_hz: u32,
    /// The peak of the audio, where 1 is full scale.
    pub level: f32,
    /// Flags before the frame, the opening one included.
    pub preamble_flags: usize,
    /// Flags after the frame, the closing one included.
    pub tail_flags: usize,
    /// Whether levels pass the G3RUH scrambler. They do by default at 4800 and 9600 bit/s.
    pub scrambled: bool,
    /// Bits a second. Changing it leaves AFSK's tones where they are.
    pub baud: f64,
}

impl Transmitter {
    /// A transmitter for a packet mode, at half of full scale.
    pub fn new(mode: Mode, rate_hz: u32) -> Result<Self, Error> {
        let baud = f64::from(mode.baud().ok_or(Error::NotPacket(mode))?);
        mode.check_rate(rate_hz)?;
        Ok(Self {
            mode,
            rate_hz,
            level: 0.5,
            preamble_flags: flags_lasting(DEFAULT_PREAMBLE_MS, baud),
            tail_flags: flags_lasting(DEFAULT_TAIL_MS, baud),
            scrambled: matches!(mode, Mode::Fsk4800 | Mode::Fsk9600),
            baud,
        })
    }

    /// How many flags last at least `ms` milliseconds.
    pub fn flags_lasting(&self, ms: f64) -> usize {
        flags_lasting(ms, self.baud)
    }

    /// The levels on air for a frame (without FCS): flags, stuffing, NRZI and any scrambling.
    pub fn levels(&self, frame: &[u8]) -> Vec<bool> {
        let bits = hdlc::encode(frame, self.preamble_flags.max(1), self.tail_flags.max(1));
        let plain = nrzi::encode(bits.iter().map(|bit| bit.value));
        if self.scrambled {
            scrambler::scramble(plain).collect()
        } else {
            plain.collect()
        }
    }

    /// The audio for a frame (without FCS), with no silence around it.
    pub fn modulate(&self, frame: &[u8]) -> Vec<f32> {
        self.modulate_levels(&self.levels(frame))
    }

    /// The audio for bare levels: `true` is the mark tone, or a high voltage. Level `n` begins at `n / baud` seconds.
    pub fn modulate_levels(&self, levels: &[bool]) -> Vec<f32> {
        let rate = f64::from(self.rate_hz);
        let samples_per_bit = rate / self.baud.max(0.1).min(rate);
        let mut audio = match self.mode {
            Mode::Afsk1200 => afsk::modulate(levels, samples_per_bit, rate),
            _ => fsk::modulate(levels, samples_per_bit),
        };
        audio.iter_mut().for_each(|sample| *sample *= self.level);
        audio
    }
}

fn flags_lasting(ms: f64, baud: f64) -> usize {
    (ms * baud / 8000.0).ceil() as usize
}
