//! One demodulator and the deframer that reads it.

use beaconscope_framing::{Deframer, Miss, MissCause, Outcome, Packet};

use super::demodulator::{Demodulator, demodulator};
use super::reading::Reading;
use super::{HeardFrame, MissedBurst, Quality, Trace};
use crate::{Event, Framing, Link, Mode};

/// Bauds in use that a demodulator for a rounder one hears.
const ODD_BAUDS: [u32; 5] = [1250, 2500, 5000, 9766, 20_000];
/// A clock this near to one of those is taken for it.
const ODD_BAUD_TOLERANCE: f32 = 0.006;

/// A streaming decoder for the links of one signal: one modulation, baud and pair of tones.
pub(super) struct PacketDecoder {
    link: Link,
    demodulator: Box<dyn Demodulator>,
    deframer: Deframer,
    /// How many symbols have been demodulated.
    available: i64,
    samples_per_symbol: f64,
    /// The sample of the whole stream at which this decoder began.
    origin: u64,
    /// How many samples of the whole stream make one of this decoder's audio.
    decimation: u32,
}

impl PacketDecoder {
    pub fn new(links: &[Link], rate_hz: u32, carrier_hz: f32, repair: bool, origin: u64) -> Self {
        Self {
            link: links[0],
            demodulator: demodulator(links[0], rate_hz, carrier_hz),
            deframer: Deframer::new(links, repair),
            samples_per_symbol: f64::from(rate_hz) / f64::from(links[0].baud()),
            origin,
            available: 0,
            decimation: 1,
        }
    }

    /// For a decoder whose audio has been decimated by this factor.
    pub fn decimated(self, decimation: u32) -> Self {
        Self { decimation, ..self }
    }

    pub fn is_busy(&self) -> bool {
        self.deframer.is_busy()
    }

    pub fn has_preamble(&self) -> bool {
        self.deframer.has_preamble()
    }

    pub fn push(&mut self, audio: &[f32]) -> Vec<Outcome> {
        self.demodulator
            .forget_before(self.deframer.oldest_needed());
        self.available = self.demodulator.push(audio);
        self.deframer
            .advance(&mut *self.demodulator, self.available)
    }

    /// Leaves out some samples of the whole stream, and all that was under way before them.
    pub fn skip(&mut self, samples: u64) {
        self.origin += samples;
        self.deframer.skip_to(self.available);
    }

    /// Plays silence until all that was under way has come out.
    pub fn finish(&mut self) -> Vec<Outcome> {
        let symbols = self.deframer.flush_symbols() + self.demodulator.delay();
        let silence = vec![0.0; (symbols as f64 * self.samples_per_symbol) as usize];
        [self.push(&silence), self.deframer.finish()].concat()
    }

    /// An outcome of the last push, measured and in terms of the audio.
    pub fn event(&self, outcome: Outcome) -> Option<Event> {
        match outcome {
            Outcome::Packet(packet) => Some(Event::Frame(self.heard(&packet))),
            Outcome::Miss(miss) => self.missed(&miss).map(Event::Missed),
            _ => None,
        }
    }

    pub fn trace(&self, packet: Packet) -> Trace {
        let reading = Reading::of(&packet.symbols);
        let signal = reading.eye(&self.demodulator.signal(&reading), Trace::POINTS_PER_BIT);
        Trace {
            frame: self.heard(&packet),
            instants: reading
                .times()
                .map(|time| time * self.samples_per_symbol)
                .collect(),
            soft: signal
                .chunks(Trace::POINTS_PER_BIT)
                .map(|level| level[Trace::POINTS_PER_BIT / 2])
                .collect(),
            scrambled: packet.framing == Framing::hdlc(true),
            levels: reading.levels,
            repaired: packet.repaired,
            signal,
        }
    }

    fn heard(&self, packet: &Packet) -> HeardFrame {
        let reading = Reading::of(&packet.symbols);
        let quality = self.demodulator.measure(&reading);
        let link = self.link_of(packet.framing, quality);
        HeardFrame {
            bytes: packet.bytes.clone(),
            mode: Mode::of(link),
            link,
            start: self.sample(reading.times().next().unwrap_or_default() - 0.5),
            end: self.sample(reading.times().next_back().unwrap_or_default() + 0.5),
            repaired_bits: packet.repaired.len() as u32,
            corrected_bytes: packet.corrected_bytes,
            doubtful: packet.doubtful,
            quality,
        }
    }

    fn missed(&self, miss: &Miss) -> Option<MissedBurst> {
        /// Under this, what no framing matched may be no signal of this kind at all.
        const CLEAR_SYMBOL_SNR_DB: f32 = 8.0;
        let quality = self.demodulator.measure(&Reading::of(&miss.symbols));
        let usual = Link::ax25(self.link.modulation(), self.link.baud()).framing();
        let link = self.link_of(miss.framing.unwrap_or(usual), quality);
        let burst = MissedBurst {
            mode: Mode::of(link),
            link,
            cause: miss.cause,
            start: self.sample(miss.span.start as f64),
            end: self.sample(miss.span.end as f64),
            quality,
        };
        (miss.cause != MissCause::NoFraming || quality.symbol_snr_db() > CLEAR_SYMBOL_SNR_DB)
            .then_some(burst)
    }

    /// AX.25 keeps its nominal baud however far off its clock is, as AO-27's is.
    fn link_of(&self, framing: Framing, quality: Quality) -> Link {
        let is_near = |baud: &u32| (quality.baud / *baud as f32 - 1.0).abs() < ODD_BAUD_TOLERANCE;
        let odd = ODD_BAUDS
            .into_iter()
            .find(is_near)
            .filter(|_| !framing.is_hdlc() && !is_near(&self.link.baud()));
        Link::new(
            self.link.modulation(),
            odd.unwrap_or(self.link.baud()),
            framing,
        )
    }

    fn sample(&self, symbols: f64) -> u64 {
        self.origin
            + (symbols * self.samples_per_symbol * f64::from(self.decimation)).round() as u64
    }
}
