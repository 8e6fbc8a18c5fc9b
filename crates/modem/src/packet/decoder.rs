//! The loop that every packet mode shares: scout all the time, study where a frame may have ended.

use std::ops::Range;

use super::demodulator::Demodulator;
use super::harvest::Catch;
use super::reading::{Reading, markers};
use super::watch::{MAX_FRAME_BITS, Watch};
use super::{HeardFrame, MissedBurst, SAMPLES_PER_BIT, Trace, afsk, fsk};
use crate::Mode;
use crate::dsp::knob;

/// The scout looks this often. With the margin, it is the delay of a frame: 0.14 s at 1200 bit/s.
const HOP_BITS: i64 = 128;
/// The newest bits are left for the next look, since detectors are unsure at their ends.
const MARGIN_BITS: i64 = 24;
/// Each look covers this much, which is enough to find the clock of a weak signal.
const LOOK_BITS: i64 = 256;
/// A study begins this far before the data, for the opening flag and the descrambler's start.
const LEAD_BITS: i64 = 56;
/// A burst that gave nothing is reported once no study can reach back into it, or after this long.
const MISS_DELAY_BITS: i64 = 4 * LOOK_BITS;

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
    repair: bool,
    traced: bool,
    /// One for each line code that the demodulator reads.
    watches: [Watch; 2],
    looked_to: i64,
    delivered_to: i64,
    miss: Option<(Range<i64>, MissedBurst)>,
}

impl PacketDecoder {
    /// A decoder for `mode`, if that is a packet mode.
    pub fn new(mode: Mode, rate_hz: u32, repair: bool) -> Option<Self> {
        Some(Self {
            mode,
            demodulator: demodulator(mode, rate_hz)?,
            audio_samples_per_bit: f64::from(rate_hz) / f64::from(mode.baud()?),
            repair,
            traced: false,
            watches: Default::default(),
            looked_to: 0,
            delivered_to: 0,
            miss: None,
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
        while self.looked_to + HOP_BITS <= available {
            self.looked_to += HOP_BITS;
            self.look(outcomes);
        }
    }

    /// Plays silence until all that was under way has come out.
    pub fn finish(&mut self, outcomes: &mut Vec<Outcome>) {
        let silence_bits = (LOOK_BITS + 2 * HOP_BITS) as f64;
        self.push(
            &vec![0.0; (silence_bits * self.audio_samples_per_bit) as usize],
            outcomes,
        );
        outcomes.extend(self.miss.take().map(|(_, miss)| Outcome::Missed(miss)));
    }

    fn look(&mut self, outcomes: &mut Vec<Outcome>) {
        let horizon = self.looked_to - MARGIN_BITS;
        let mut catches = Vec::new();
        if let Some(data) = self.scout(horizon) {
            catches = self.study(&data, outcomes);
        }
        catches.extend(self.demodulator.take_sliced(horizon));
        self.deliver(catches, outcomes);

        let data_start = self.watches.iter().filter_map(Watch::data_start).min();
        let is_final = |(span, _): &mut (Range<i64>, _)| {
            data_start.is_none_or(|start| start >= span.end) && horizon > span.end + LOOK_BITS
                || horizon > span.end + MISS_DELAY_BITS
        };
        outcomes.extend(
            self.miss
                .take_if(is_final)
                .map(|(_, miss)| Outcome::Missed(miss)),
        );
        for watch in self
            .watches
            .iter_mut()
            .filter(|watch| watch.data_start().is_none())
        {
            watch.is_packet = false;
        }
        self.demodulator
            .forget_before(horizon - MAX_FRAME_BITS - 2 * LOOK_BITS);
    }

    /// Shows the newest signal to the watches, and returns the data that they want studied.
    fn scout(&mut self, horizon: i64) -> Option<Range<i64>> {
        let span = self.looked_to - LOOK_BITS..self.looked_to;
        let fresh = horizon - HOP_BITS - MARGIN_BITS..horizon;
        let readings = self.demodulator.scout(span.clone());
        let mut closed = Vec::new();
        for (index, watch) in self.watches.iter_mut().enumerate() {
            let Some(reading) = readings.get(index) else {
                closed.extend(watch.silence(horizon - HOP_BITS / 2));
                continue;
            };
            watch.signal(&(span.start - HOP_BITS..span.end));
            for marker in markers(&reading.bits()) {
                let position = reading.position(marker.last);
                if fresh.contains(&position) {
                    closed.extend(watch.marker(position, marker.is_flag));
                }
            }
        }
        closed
            .into_iter()
            .reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    }

    fn study(&mut self, data: &Range<i64>, outcomes: &mut Vec<Outcome>) -> Vec<Catch> {
        let start = data.start.max(self.delivered_to);
        let end = (data.end + LEAD_BITS).min(self.looked_to);
        if end - start < super::harvest::MIN_FRAME_BITS as i64 {
            return Vec::new();
        }
        let (catches, reading) = self.demodulator.study(start - LEAD_BITS..end, self.repair);
        if knob("DEBUG", 0.0) > 0.0 {
            eprintln!(
                "study {start}..{end} {} -> {} {:?}",
                end - start,
                catches.len(),
                self.demodulator.measure(&reading)
            );
        }
        self.watches
            .iter_mut()
            .for_each(|watch| watch.studied(end - MARGIN_BITS));
        if catches.is_empty() && self.watches.iter().any(|watch| watch.is_packet) {
            self.note_miss(start..data.end, &reading, outcomes);
        }
        catches
    }

    fn note_miss(&mut self, span: Range<i64>, reading: &Reading, outcomes: &mut Vec<Outcome>) {
        let end = self.audio_sample(span.end as f64);
        match &mut self.miss {
            Some((known, miss)) if span.start < known.end => {
                (known.end, miss.end) = (span.end, end)
            }
            _ => {
                let (start, quality) = (
                    self.audio_sample(span.start as f64),
                    self.demodulator.measure(reading),
                );
                let earlier = self.miss.replace((
                    span,
                    MissedBurst {
                        mode: self.mode,
                        start,
                        end,
                        quality,
                    },
                ));
                outcomes.extend(earlier.map(|(_, miss)| Outcome::Missed(miss)));
            }
        }
    }

    /// Reports one frame for each place in the audio, in order, and an unrepaired one by choice.
    fn deliver(&mut self, mut catches: Vec<Catch>, outcomes: &mut Vec<Outcome>) {
        catches.sort_by_key(|catch| !catch.repaired.is_empty());
        let mut chosen: Vec<Catch> = Vec::new();
        for catch in catches {
            let span = catch.span();
            if span.start.midpoint(span.end) > self.delivered_to
                && !chosen.iter().any(|other| other.overlaps(&span))
            {
                chosen.push(catch);
            }
        }
        chosen.sort_by_key(|catch| catch.span().start);
        for catch in chosen {
            if let Some((span, miss)) = self.miss.take()
                && !catch.overlaps(&span)
            {
                outcomes.push(Outcome::Missed(miss));
            }
            self.delivered_to = catch.span().end;
            for watch in &mut self.watches {
                watch.settle(self.delivered_to);
                watch.is_packet = false;
            }
            outcomes.push(self.report(catch));
        }
    }

    fn report(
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
        let signal = self.demodulator.signal(&reading, Trace::POINTS_PER_BIT);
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
