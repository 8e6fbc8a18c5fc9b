use std::collections::VecDeque;

use super::channel::Channel;
use super::filter_bank::{Analysis, Grid};
use super::search::{Search, Sighting, WIDEST_HZ};
use super::{SAMPLE_RATES_HZ, Sample, Tuning};
use crate::packet::Arbiter;
use crate::{Error, Event, Settings};

/// The search runs this far ahead of decoding.
const LOOK_AHEAD_S: f64 = 0.5;
/// So many signals of each shape are decoded at once.
const MAX_CHANNELS: usize = 8;
/// A channel that has seen nothing for this long gives way to a new signal.
const IDLE_S: f64 = 1.0;
/// So does the weakest, to one this many times stronger.
const DISPLACING: f64 = 3.0;
/// Two courses or two tracks that lie this close are of one signal.
const SAME_CARRIER_HZ: f64 = 200.0;
/// One receiver may report a burst this long after another.
const RECEIVER_LAG_S: f64 = 1.0;

/// Something heard in the band. Its times count from the stream's first sample.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Heard {
    /// What it is.
    pub event: Event,
    /// Its carrier, from the band's centre.
    pub offset_hz: f64,
    /// Tells apart Morse or pictures that come at the same time.
    pub channel: usize,
}

/// Decodes the signals in a stream of I and Q, in chunks of any size.
pub struct Receiver {
    grid: Grid,
    settings: Settings,
    tuning: Tuning,
    sides: Vec<f64>,
    analysis: Analysis,
    search: Search,
    /// The spectra that have been searched and not yet decoded.
    spectra: VecDeque<Vec<Sample>>,
    /// The second on which the next spectrum is centred.
    next_s: f64,
    samples: u64,
    channels: Vec<Channel>,
    channels_opened: usize,
    arbiter: Arbiter,
}

impl Receiver {
    /// A receiver that searches the whole band.
    pub fn new(rate_hz: u32, settings: &Settings) -> Result<Self, Error> {
        if !SAMPLE_RATES_HZ.contains(&rate_hz) {
            return Err(Error::IqRate(rate_hz));
        }
        let grid = Grid::new(rate_hz);
        let mut receiver = Self {
            grid,
            settings: Settings::default(),
            tuning: Tuning::search(),
            sides: vec![1.0],
            analysis: Analysis::new(grid),
            search: Search::new(grid),
            spectra: VecDeque::new(),
            next_s: 0.0,
            samples: 0,
            channels: Vec::new(),
            channels_opened: 0,
            arbiter: Arbiter::new(rate_hz),
        };
        receiver.retune(settings);
        Ok(receiver)
    }

    /// Changes where to listen. Returns what was under way elsewhere.
    pub fn tune(&mut self, tuning: Tuning) -> Vec<Heard> {
        let is_same = match [&self.tuning, &tuning].map(|own| own.offset_hz(self.next_s)) {
            [Some(old_hz), Some(new_hz)] => (old_hz - new_hz).abs() < SAME_CARRIER_HZ,
            [old, new] => old == new,
        };
        let heard = if is_same { Vec::new() } else { self.close() };
        (self.sides, self.tuning) = (tuning.sides(), tuning);
        heard
    }

    /// Changes what to listen for. Returns what the change completes.
    pub fn retune(&mut self, settings: &Settings) -> Vec<Heard> {
        self.settings = settings.clone();
        self.arbiter.wants_doubtful = settings.doubtful;
        let channels = self.channels.iter_mut();
        let heard = channels.flat_map(|channel| channel.retune(self.grid, settings));
        let heard = heard.collect();
        self.arbitrate(heard, self.next_s - LOOK_AHEAD_S)
    }

    /// Takes the next samples, and returns what they complete.
    pub fn push(&mut self, samples: &[Sample]) -> Vec<Heard> {
        self.samples += samples.len() as u64;
        self.analyse(samples)
    }

    /// Returns what was under way, and accounts for samples that never came, so that later times stay right.
    pub fn skip(&mut self, lost_samples: u64) -> Vec<Heard> {
        let mut heard = self.analyse(&vec![Sample::ZERO; self.grid.bins + self.grid.hop()]);
        heard.extend(self.close());
        self.samples = self.samples.saturating_add(lost_samples);
        self.next_s = self.position_s();
        (self.analysis, self.search) = (Analysis::new(self.grid), Search::new(self.grid));
        heard
    }

    /// Ends the stream, and returns what was still under way.
    pub fn finish(&mut self) -> Vec<Heard> {
        self.skip(0)
    }

    /// The length of the stream so far, with its gaps.
    pub fn position_s(&self) -> f64 {
        self.samples as f64 / f64::from(self.grid.rate_hz)
    }

    /// The carriers that are being followed, from the band's centre.
    pub fn carriers_hz(&self) -> Vec<f64> {
        let tuned = self.channels.iter().map(|channel| channel.tuned_hz);
        let mut carriers_hz: Vec<f64> = tuned.filter(|hz| hz.is_finite()).collect();
        // A carrier may be followed both bare and modulated.
        carriers_hz.sort_by(f64::total_cmp);
        carriers_hz.dedup_by(|a, b| (*a - *b).abs() < SAME_CARRIER_HZ);
        carriers_hz
    }

    fn analyse(&mut self, mut samples: &[Sample]) -> Vec<Heard> {
        let mut heard = Vec::new();
        while !samples.is_empty() {
            let (taken, rest) = samples.split_at(samples.len().min(self.analysis.wanted()));
            samples = rest;
            let Some(spectrum) = self.analysis.push(taken) else {
                break;
            };
            if self.search.add(&spectrum) {
                for side in self.sides.clone() {
                    heard.extend(self.look(side));
                }
            }
            self.spectra.push_back(spectrum);
            self.next_s += self.grid.hop_s();
            if self.spectra.len() > self.grid.frames_in(LOOK_AHEAD_S) {
                heard.extend(self.decode());
            }
        }
        heard
    }

    /// Gives each signal on one side of the tuning to its channel, or to a new one.
    fn look(&mut self, side: f64) -> Vec<Heard> {
        let (grid, now_s) = (self.grid, self.next_s);
        let expected_hz = |at_s: f64| self.tuning.offset_hz(at_s).map(|hz| side * hz);
        let bin = |hz: f64| (grid.bin(hz) as usize).min(grid.bins);
        let bins = expected_hz(now_s).map_or(0..grid.bins, |hz| {
            let reach_hz = Tuning::REACH_HZ + WIDEST_HZ;
            bin(hz - reach_hz)..bin(hz + reach_hz)
        });
        if bins.is_empty() {
            return Vec::new();
        }
        let mut sightings = self.search.look(bins, now_s);
        sightings.retain_mut(|seen| {
            let Some(expected_hz) = expected_hz(seen.from_s.midpoint(seen.to_s)) else {
                return true;
            };
            // Where the sides overlap, the first has the signal.
            let is_taken =
                side != self.sides[0] && (seen.offset_hz + expected_hz).abs() < Tuning::REACH_HZ;
            seen.offset_hz -= expected_hz;
            seen.offset_hz.abs() < Tuning::REACH_HZ && !is_taken
        });
        let displaced = sightings
            .into_iter()
            .flat_map(|seen| self.assign(side, seen));
        let heard = displaced.flat_map(|channel| channel.finish(grid)).collect();
        self.arbitrate(heard, now_s - LOOK_AHEAD_S)
    }

    /// Returns the channels that had to make room.
    fn assign(&mut self, side: f64, seen: Sighting) -> Vec<Channel> {
        let covers = |own: &Channel| own.side == side && own.track.covers(&seen);
        let is_idle = |own: &Channel| own.is_idle(seen.to_s - IDLE_S);
        let is_sideband = |own: &Channel| !own.has_begun() && seen.overshadows(own.track.latest());
        self.channels
            .retain(|own| own.side != side || !is_sideband(own));
        if let Some(first) = self.channels.iter().position(covers) {
            let track = &mut self.channels[first].track;
            if track.latest().to_s < seen.to_s {
                track.add(seen);
            }
            // Any others were opened on pieces of this signal.
            let is_piece = |own: &mut Channel| covers(own) && (!own.has_begun() || is_idle(own));
            return self.channels.extract_if(first + 1.., is_piece).collect();
        }
        let is_source = |own: &Channel| !is_idle(own) && own.track.latest().overshadows(&seen);
        if self
            .channels
            .iter()
            .any(|own| own.side == side && is_source(own))
        {
            return Vec::new();
        }
        let alike: Vec<usize> = (0..self.channels.len())
            .filter(|&index| self.channels[index].track.latest().shape == seen.shape)
            .collect();
        let mut displaced = Vec::new();
        if alike.len() >= MAX_CHANNELS {
            let worth = |index: usize| match &self.channels[index] {
                own if is_idle(own) => 0.0,
                own => own.track.peak,
            };
            let least = alike
                .into_iter()
                .min_by(|&a, &b| worth(a).total_cmp(&worth(b)));
            match least.filter(|&index| DISPLACING * worth(index) < seen.power()) {
                Some(index) => displaced.push(self.channels.remove(index)),
                None => return displaced,
            }
        }
        self.channels_opened += 1;
        self.channels
            .push(Channel::new(self.channels_opened, side, seen));
        displaced
    }

    /// Decodes the oldest spectrum.
    fn decode(&mut self) -> Vec<Heard> {
        let at_s = self.next_s - self.spectra.len() as f64 * self.grid.hop_s();
        let spectrum = self.spectra.pop_front().unwrap_or_default();
        let expected_hz = self.tuning.offset_hz(at_s).unwrap_or(0.0);
        let mut heard = Vec::new();
        for channel in &mut self.channels {
            let own = channel.push((self.grid, &self.settings), &spectrum, at_s, expected_hz);
            let is_packet =
                |own: &Heard| matches!(&own.event, Event::Frame(frame) if !frame.doubtful);
            if own.iter().any(is_packet) && self.sides.contains(&channel.side) {
                self.sides = vec![channel.side];
            }
            heard.extend(own);
        }
        for channel in self.channels.extract_if(.., |own| own.has_gone(at_s)) {
            heard.extend(channel.finish(self.grid));
        }
        self.arbitrate(heard, at_s)
    }

    /// Decodes all that has been searched, and ends every channel.
    fn close(&mut self) -> Vec<Heard> {
        let mut heard = Vec::new();
        while !self.spectra.is_empty() {
            heard.extend(self.decode());
        }
        let last = self
            .channels
            .drain(..)
            .flat_map(|own| own.finish(self.grid));
        let last = last.collect();
        heard.extend(self.arbitrate(last, f64::INFINITY));
        heard
    }

    /// Makes one report of a burst that several receivers heard, or failed on.
    fn arbitrate(&mut self, heard: Vec<Heard>, at_s: f64) -> Vec<Heard> {
        let (bursts, mut others): (Vec<Heard>, _) = (heard.into_iter())
            .partition(|own| matches!(own.event, Event::Frame(_) | Event::Missed(_)));
        for burst in bursts {
            self.arbiter.add(burst.event);
        }
        let now = ((at_s - RECEIVER_LAG_S) * f64::from(self.grid.rate_hz)) as u64;
        others.extend(self.arbiter.take(now, false).into_iter().map(|event| {
            let carrier_hz = match &event {
                Event::Frame(frame) => frame.quality.carrier_hz,
                Event::Missed(burst) => burst.quality.carrier_hz,
                _ => None,
            };
            Heard {
                event,
                offset_hz: carrier_hz.map_or(0.0, f64::from),
                channel: 0,
            }
        }));
        others
    }
}
