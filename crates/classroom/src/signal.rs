//! The modem's part: a frame sent, damaged on its way, and demodulated.

use std::rc::Rc;

use beaconscope_ax25::hdlc::{self, Bit};
use beaconscope_ax25::{nrzi, scrambler};
use beaconscope_modem::packet::{self, Transmitter};
use beaconscope_modem::{Channel, Mode};

use crate::damage::invert;
use crate::sound::Sound;
use crate::{Damage, Subject};

/// Five samples a bit at 9600 bit/s, and the rate of most sound cards.
const RATE_HZ: u32 = 48_000;
/// White noise fills all that a rate can hold. At this one it is near what a voice radio lets through.
const NOISY_1200_RATE_HZ: u32 = 12_000;
/// The same noise every time, so that a link shows a class the same picture.
const NOISE_SEED: u64 = 1;
/// Nearer to the threshold than to a clean signal.
pub(crate) const DOUBTFUL_SOFT_VALUE: f32 = 0.5;
pub(crate) const POINTS_PER_BIT: usize = packet::Trace::POINTS_PER_BIT;

/// What the demodulator measured for each bit on the axis.
#[derive(Clone, Debug)]
pub(crate) struct Soft {
    pub(crate) values: Vec<f32>,
    pub(crate) repaired: Vec<usize>,
    /// [`POINTS_PER_BIT`] points for each bit; the one in the middle is its sampling instant.
    pub(crate) curve: Vec<f32>,
}

/// A sound as the demodulator heard it.
#[derive(Clone, Debug)]
pub(crate) struct Reception {
    pub(crate) mode: Mode,
    pub(crate) scrambled: bool,
    sound: Rc<Sound>,
    soft: Soft,
    /// The levels on air before the opening flag.
    lead_in: Vec<bool>,
    pub(crate) line: Vec<bool>,
}

impl Reception {
    /// How the receiver finds `frame` in the audio, if it does.
    pub(crate) fn of(frame: &[u8], samples: &[f32], rate_hz: u32) -> Option<Self> {
        let found = packet::inspect(samples, rate_hz, frame)?;
        let mode = found.frame.mode;
        Some(Self {
            mode,
            scrambled: found.scrambled,
            sound: Sound::sampled_at(samples.to_vec(), rate_hz, &found.instants),
            lead_in: lead_in(
                &transmitter(mode, RATE_HZ, found.scrambled),
                frame,
                &found.levels,
            ),
            line: found.levels,
            soft: Soft {
                values: found.soft,
                repaired: found.repaired,
                curve: found.signal,
            },
        })
    }

    /// The demodulator's decisions where it finds no frame, for the bits that `like` has on its axis.
    fn of_lost_frame(like: &Signal, mode: Mode, samples: &[f32], rate_hz: u32) -> Option<Self> {
        let heard = packet::read_levels(samples, rate_hz, mode);
        let start = like.sound.sample_at(0.0);
        let first = heard.partition_point(|level| level.instant < start);
        let frame = heard.get(first..first + like.sent.len())?;
        let instants: Vec<f64> = frame.iter().map(|level| level.instant).collect();
        Some(Self {
            mode,
            scrambled: like.scrambled,
            sound: Sound::sampled_at(samples.to_vec(), rate_hz, &instants),
            lead_in: like.lead_in.clone(),
            line: frame.iter().map(|level| level.level).collect(),
            soft: Soft {
                values: frame.iter().map(|level| level.soft).collect(),
                repaired: Vec::new(),
                curve: frame.iter().flat_map(|level| level.signal).collect(),
            },
        })
    }
}

/// What the sender meant, and what reached the receiver. The axis runs from flag to flag.
#[derive(Debug)]
pub(crate) struct Signal {
    pub(crate) sent: Vec<Bit>,
    pub(crate) scrambled: bool,
    pub(crate) sound: Rc<Sound>,
    /// The level on air during each bit, as the receiver decided it: true is mark.
    pub(crate) line: Vec<bool>,
    pub(crate) soft: Option<Soft>,
    /// Whether the whole receiver, given the damaged sound, still gets the frame.
    pub(crate) recovered: Option<bool>,
    lead_in: Vec<bool>,
    /// The levels that left the transmitter.
    transmitted: Vec<bool>,
}

impl Signal {
    pub(crate) fn new(subject: &Subject, damage: &Damage) -> Self {
        let real = subject.reception.as_deref();
        let rate_hz = match (damage.snr_db, subject.mode().baud()) {
            (Some(_), Some(1200)) => NOISY_1200_RATE_HZ,
            _ => RATE_HZ,
        };
        let transmitter = transmitter(subject.mode(), rate_hz, subject.scrambled);
        let (mut signal, audio) = Self::transmit(&transmitter, rate_hz, subject, damage);
        if damage.is_none() {
            if let Some(real) = real {
                signal.hear(real.clone());
            }
            return signal;
        }
        let mut channel = Channel::default();
        (channel.snr_db, channel.seed) = (damage.snr_db.map(f32::from), NOISE_SEED);
        let audio = channel.apply(&audio, rate_hz);
        let found = Reception::of(subject.frame(), &audio, rate_hz);
        signal.recovered = Some(found.is_some());
        if damage.snr_db.is_some() {
            let heard = found
                .filter(|found| found.line.len() == signal.sent.len())
                .or_else(|| Reception::of_lost_frame(&signal, subject.mode(), &audio, rate_hz));
            if let Some(heard) = heard {
                signal.hear(heard);
            }
        }
        signal
    }

    /// The signal with everything but noise, and its audio.
    fn transmit(
        transmitter: &Transmitter,
        rate_hz: u32,
        subject: &Subject,
        damage: &Damage,
    ) -> (Self, Vec<f32>) {
        let lead_in = match &subject.first_levels {
            Some(levels) => lead_in(transmitter, subject.frame(), levels),
            None => transmitter.levels(subject.frame())[..lead_in_len(transmitter)].to_vec(),
        };
        let sent = subject.sent_bits(!damage.stuffing_off);
        let axis = lead_in.len()..lead_in.len() + sent.len();

        let scrambled = transmitter.scrambled;
        let mut bits: Vec<bool> = nrzi::decode(plain(&lead_in, scrambled)).collect();
        bits.extend(sent.iter().map(|bit| bit.value));
        bits.extend(hdlc::bits_of(&vec![hdlc::FLAG; transmitter.tail_flags]));
        invert(&mut bits[axis.clone()], &damage.bits);
        let mut levels: Vec<bool> = match scrambled {
            true => scrambler::scramble(nrzi::encode(bits)).collect(),
            false => nrzi::encode(bits).collect(),
        };
        let transmitted = levels[axis.clone()].to_vec();
        invert(&mut levels[axis.clone()], &damage.tones);

        let audio = transmitter.modulate_levels(&levels);
        let edge = |bit| bit as f64 * f64::from(rate_hz) / transmitter.baud;
        let signal = Self {
            sent,
            scrambled,
            sound: Sound::new(
                audio.clone(),
                rate_hz,
                (axis.start..=axis.end).map(edge).collect(),
            ),
            line: levels[axis].to_vec(),
            soft: None,
            recovered: None,
            lead_in,
            transmitted,
        };
        (signal, audio)
    }

    fn hear(&mut self, reception: Reception) {
        self.sound = reception.sound;
        self.soft = Some(reception.soft);
        self.lead_in = reception.lead_in;
        self.line = reception.line;
    }

    /// The NRZI levels, beginning with the one before the axis.
    pub(crate) fn plain_levels(&self) -> Vec<bool> {
        let all = [&self.lead_in[..], &self.line].concat();
        plain(&all, self.scrambled).split_off(self.lead_in.len() - 1)
    }

    /// The level on air `distance` bits before the one at `at`.
    pub(crate) fn earlier(&self, at: usize, distance: usize) -> bool {
        match at.checked_sub(distance) {
            Some(earlier) => self.line[earlier],
            None => self.lead_in[self.lead_in.len() + at - distance],
        }
    }

    pub(crate) fn is_wrong(&self, at: usize) -> bool {
        self.line[at] != self.transmitted[at]
    }

    pub(crate) fn is_repaired(&self, at: usize) -> bool {
        self.soft
            .as_ref()
            .is_some_and(|soft| soft.repaired.contains(&at))
    }
}

fn transmitter(mode: Mode, rate_hz: u32, scrambled: bool) -> Transmitter {
    let mut transmitter = Transmitter::new(mode, rate_hz).expect("a subject has a packet mode");
    transmitter.scrambled = scrambled;
    transmitter
}

fn lead_in_len(transmitter: &Transmitter) -> usize {
    8 * (transmitter.preamble_flags - 1)
}

fn plain(line: &[bool], scrambled: bool) -> Vec<bool> {
    match scrambled {
        true => scrambler::descramble(line.iter().copied()).collect(),
        false => line.to_vec(),
    }
}

/// The levels of a run of flags that lead into `line`, the start of the frame, whatever its polarity and scrambler state.
fn lead_in(transmitter: &Transmitter, frame: &[u8], line: &[bool]) -> Vec<bool> {
    let len = lead_in_len(transmitter);
    let bits = hdlc::encode(frame, transmitter.preamble_flags, 1);
    let expected: Vec<bool> = nrzi::encode(bits.iter().map(|bit| bit.value)).collect();
    let inverted = plain(line, transmitter.scrambled).last() != expected.get(len + line.len() - 1);
    let mut levels = [&vec![false; len], line].concat();
    let [near, far] = scrambler::TAPS;
    for at in (0..len).rev() {
        levels[at] = match transmitter.scrambled {
            // The descrambler's rule, solved for its oldest tap.
            true => expected[at + far] ^ inverted ^ levels[at + far] ^ levels[at + far - near],
            false => expected[at] ^ inverted,
        };
    }
    levels.truncate(len);
    levels
}
