//! The loop that every packet mode shares: scout all the time, study where a frame may have ended.

use super::demodulator::Demodulator;
use super::harvest::{Catch, Harvest, MIN_FRAME_BITS};
use super::misses::{Miss, Misses, lost_data};
use super::reading::markers;
use super::watch::{Data, MAX_FRAME_BITS, Watch};
use super::{HeardFrame, MissedBurst, SAMPLES_PER_BIT, Trace, afsk, fsk};
use crate::Mode;

/// At 1200 bit/s the scout looks this often. With the margin, it is a frame's delay: 0.13 s at most.
const SLOW_HOP_BITS: i64 = 128;
/// Faster modes can afford longer looks, which find a weaker clock.
const FAST_HOP_BITS: i64 = 384;
/// Each look takes in this much of the one before.
const OVERLAP_BITS: i64 = 128;
/// The newest bits are left for the next look, since detectors are unsure at their ends.
const MARGIN_BITS: i64 = 24;
/// A study reaches this far past its data, for the flags and the descrambler's start.
const LEAD_BITS: i64 = 56;

/// What a [`PacketDecoder`] reports.
pub(crate) enum Outcome {
    Frame(HeardFrame),
    Traced(Trace),
    Missed(MissedBurst),
}

/// A streaming decoder for one packet mode.
pub(crate) struct PacketDecoder {
    mode: Mode,
    demodulator: Box<dyn Demodulator>,
    audio_samples_per_bit: f64,
    hop_bits: i64,
    repair: bool,
    traced: bool,
    /// One for each line code that the demodulator reads.
    watches: [Watch; 2],
    misses: Misses,
    looked_to: i64,
    delivered_to: i64,
}

impl PacketDecoder {
    /// A decoder for `mode`, if that is a packet mode.
    pub fn new(mode: Mode, rate_hz: u32, repair: bool) -> Option<Self> {
        let baud = mode.baud()?;
        Some(Self {
            mode,
            demodulator: demodulator(mode, rate_hz)?,
            audio_samples_per_bit: f64::from(rate_hz) / f64::from(baud),
            hop_bits: if baud > 1200 {
                FAST_HOP_BITS
            } else {
                SLOW_HOP_BITS
            },
            repair,
            traced: false,
            watches: Default::default(),
            misses: Misses::default(),
            looked_to: 0,
            delivered_to: 0,
        })
    }

    /// Makes each frame come with its trace.
    pub fn traced(self) -> Self {
        Self {
            traced: true,
            ..self
        }
    }

    pub fn push(&mut self, audio: &[f32], outcomes: &mut Vec<Outcome>) {
        let available = self.demodulator.push(audio);
        while self.looked_to + self.hop_bits <= available {
            self.looked_to += self.hop_bits;
            self.look(outcomes);
        }
    }

    /// Plays silence until all that was under way has come out.
    pub fn finish(&mut self, outcomes: &mut Vec<Outcome>) {
        let silence_bits = (OVERLAP_BITS + 3 * self.hop_bits) as f64;
        self.push(
            &vec![0.0; (silence_bits * self.audio_samples_per_bit) as usize],
            outcomes,
        );
        let miss = self.misses.ended(i64::MAX, None);
        outcomes.extend(self.missed(miss));
    }

    fn look(&mut self, outcomes: &mut Vec<Outcome>) {
        let horizon = self.looked_to - MARGIN_BITS;
        let mut catches = self
            .scout(horizon)
            .map_or_else(Vec::new, |data| self.study(&data, outcomes));
        catches.extend(self.demodulator.take_sliced(horizon));
        self.deliver(catches, outcomes);
        let miss = self.misses.ended(
            horizon,
            self.watches.iter().filter_map(Watch::data_start).min(),
        );
        outcomes.extend(self.missed(miss));
        self.demodulator
            .forget_before(horizon - MAX_FRAME_BITS - 2 * LEAD_BITS);
    }

    /// Shows the newest signal to the watches, and returns the data that they want studied.
    fn scout(&mut self, horizon: i64) -> Option<Data> {
        let span = self.looked_to - self.hop_bits - OVERLAP_BITS..self.looked_to;
        let fresh = horizon - self.hop_bits - MARGIN_BITS..horizon;
        let in_packet = self
            .watches
            .iter()
            .any(|watch| watch.preamble_end().is_some());
        let readings = self.demodulator.scout(span.clone(), in_packet);
        let mut closed = Vec::new();
        for (index, watch) in self.watches.iter_mut().enumerate() {
            let Some(reading) = readings.get(index) else {
                // A burst shows in a look that it half fills, so it may have run into this one.
                closed.extend(watch.silence(span.start.midpoint(span.end)));
                continue;
            };
            watch.signal(&(span.start - self.hop_bits..span.end));
            for marker in markers(&reading.bits()) {
                let position = reading.position(marker.last);
                if fresh.contains(&position) {
                    closed.extend(watch.marker(position, marker.is_flag));
                }
            }
        }
        // A preamble under one line code ends whatever the other took for data.
        if let Some(end) = self.watches.iter().filter_map(Watch::preamble_end).max() {
            self.watches.iter_mut().for_each(|watch| watch.settle(end));
        }
        closed.into_iter().reduce(|a, b| Data {
            span: a.span.start.min(b.span.start)..a.span.end.max(b.span.end),
            follows_preamble: a.follows_preamble || b.follows_preamble,
        })
    }

    fn study(&mut self, data: &Data, outcomes: &mut Vec<Outcome>) -> Vec<Catch> {
        let span = data.span.start.max(self.delivered_to)..data.span.end;
        if span.end - span.start < MIN_FRAME_BITS as i64 {
            return Vec::new();
        }
        let end = (span.end + LEAD_BITS).min(self.looked_to);
        let mut harvest = Harvest::new(self.repair);
        let reading = self
            .demodulator
            .study(span.start - LEAD_BITS..end, &mut harvest);
        self.watches
            .iter_mut()
            .for_each(|watch| watch.studied(&(span.start..end - MARGIN_BITS)));
        if harvest.catches.is_empty()
            && !self.misses.extend(&span)
            && data.follows_preamble
            && let Some(lost) = lost_data(&reading, &span)
            && !self
                .demodulator
                .scout(span.start + LEAD_BITS..span.end, false)
                .is_empty()
        {
            let earlier = self.misses.begin(Miss {
                span,
                quality: self.demodulator.measure(&lost),
            });
            outcomes.extend(self.missed(earlier));
        }
        harvest.catches
    }

    /// Reports one frame for each place in the audio, in order, and an unrepaired one by choice.
    fn deliver(&mut self, mut catches: Vec<Catch>, outcomes: &mut Vec<Outcome>) {
        catches.sort_by_cached_key(|catch| catch.repaired.len() as u64);
        let mut chosen: Vec<Catch> = Vec::new();
        for catch in catches {
            let span = catch.span();
            if span.start.midpoint(span.end) > self.delivered_to
                && !chosen.iter().any(|other| other.overlaps(&span))
            {
                chosen.push(catch);
            }
        }
        chosen.sort_by_cached_key(|catch| catch.span().end as u64);
        for catch in chosen {
            let miss = self.misses.frame(&catch.span());
            outcomes.extend(self.missed(miss));
            self.delivered_to = catch.span().end;
            self.watches
                .iter_mut()
                .for_each(|watch| watch.settle(self.delivered_to));
            outcomes.push(self.heard(catch));
        }
    }

    fn heard(
        &self,
        Catch {
            bytes,
            reading,
            repaired,
        }: Catch,
    ) -> Outcome {
        let bits =
            |instant: &f32| (reading.origin as f64 + f64::from(*instant)) / SAMPLES_PER_BIT as f64;
        let frame = HeardFrame {
            bytes,
            mode: self.mode,
            start: self.audio_sample(bits(&reading.instants[0]) - 0.5),
            end: self.audio_sample(bits(&reading.instants[reading.instants.len() - 1]) + 0.5),
            repaired_bits: repaired.len() as u32,
            quality: self.demodulator.measure(&reading),
        };
        if !self.traced {
            return Outcome::Frame(frame);
        }
        let signal = reading.eye(&self.demodulator.signal(&reading), Trace::POINTS_PER_BIT);
        Outcome::Traced(Trace {
            frame,
            instants: reading
                .instants
                .iter()
                .map(|instant| bits(instant) * self.audio_samples_per_bit)
                .collect(),
            soft: signal
                .chunks(Trace::POINTS_PER_BIT)
                .map(|level| level[Trace::POINTS_PER_BIT / 2])
                .collect(),
            scrambled: reading.scrambled,
            levels: reading.levels,
            repaired,
            signal,
        })
    }

    fn missed(&self, miss: Option<Miss>) -> Option<Outcome> {
        let Miss { span, quality } = miss?;
        let (start, end) = (
            self.audio_sample(span.start as f64),
            self.audio_sample(span.end as f64),
        );
        Some(Outcome::Missed(MissedBurst {
            mode: self.mode,
            start,
            end,
            quality,
        }))
    }

    fn audio_sample(&self, bits: f64) -> u64 {
        (bits * self.audio_samples_per_bit).round() as u64
    }
}

pub(crate) fn demodulator(mode: Mode, rate_hz: u32) -> Option<Box<dyn Demodulator>> {
    Some(match mode {
        Mode::Afsk1200 => Box::new(afsk::Afsk::new(rate_hz)),
        _ => Box::new(fsk::Fsk::new(mode.baud()?, rate_hz)),
    })
}
