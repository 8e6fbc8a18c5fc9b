//! The packet decoders that some settings call for.
//!
//! Cheap ones run all the time. The others are opened, a little in the past, where the carrier
//! search finds their kind of signal, and are closed when it has gone.

use super::arbiter::Arbiter;
use super::carrier_search::{CarrierSearch, Probe};
use super::decoder::PacketDecoder;
use crate::dsp::history::History;
use crate::{Event, Link, Settings};

/// A decoder that is opened starts this long ago, which is before the burst that opened it.
const LOOK_BACK_S: f64 = 0.7;
/// It stays this long after its carrier was last found.
const LINGER_S: f64 = 1.5;
/// It follows a carrier this far from where it was opened, in bauds. Beyond that another takes over.
const CARRIER_REACH_BAUDS: f32 = 0.2;
const MAX_CARRIERS: usize = 3;

/// The links that one demodulator serves, and their decoders.
struct Signal {
    links: Vec<Link>,
    /// `None` if its one decoder always runs.
    probe: Option<Probe>,
    open: Vec<Open>,
}

struct Open {
    decoder: PacketDecoder,
    carrier_hz: f32,
    found_at: u64,
}

pub(crate) struct Bank {
    rate_hz: u32,
    repair: bool,
    signals: Vec<Signal>,
    search: CarrierSearch,
    audio: History<f32>,
    arbiter: Arbiter,
}

impl Bank {
    pub fn new(rate_hz: u32) -> Self {
        Self {
            rate_hz,
            repair: true,
            signals: Vec::new(),
            search: CarrierSearch::new(rate_hz),
            audio: History::default(),
            arbiter: Arbiter::new(rate_hz),
        }
    }

    /// Keeps the decoders that `settings` would make again, and ends the others.
    pub fn choose(&mut self, settings: &Settings) -> Vec<Event> {
        let chosen = settings.chosen_links();
        let mut wanted: Vec<Vec<Link>> = Vec::new();
        let links = chosen.iter().copied().chain(settings.searched_links());
        for link in links.filter(|link| link.min_rate_hz() <= self.rate_hz) {
            let signal = |link: &Link| (link.modulation(), link.baud(), link.tones_hz());
            match wanted
                .iter_mut()
                .find(|links| signal(&links[0]) == signal(&link))
            {
                Some(links) if links.contains(&link) => {}
                Some(links) => links.push(link),
                None => wanted.push(vec![link]),
            }
        }
        let is_unwanted =
            |signal: &mut Signal| settings.repair != self.repair || !wanted.contains(&signal.links);
        let ended: Vec<Signal> = self.signals.extract_if(.., is_unwanted).collect();
        ended
            .into_iter()
            .flat_map(|signal| signal.open)
            .for_each(|open| open.close(&mut self.arbiter));
        (self.repair, self.arbiter.wants_doubtful) = (settings.repair, settings.doubtful);

        let now = self.now();
        wanted.retain(|links| self.signals.iter().all(|signal| signal.links != *links));
        for links in wanted {
            let probe = Probe::of(links[0], chosen.contains(&links[0]));
            let always = probe.is_none().then(|| Open {
                decoder: PacketDecoder::new(&links, self.rate_hz, 0.0, self.repair, now),
                carrier_hz: 0.0,
                found_at: now,
            });
            let open = Vec::from_iter(always);
            self.signals.push(Signal { links, probe, open });
        }
        self.arbiter.take(now, false)
    }

    pub fn push(&mut self, audio: &[f32]) -> Vec<Event> {
        self.audio.recent.extend_from_slice(audio);
        let now = self.now();
        for open in self.signals.iter_mut().flat_map(|signal| &mut signal.open) {
            open.push(audio, &mut self.arbiter);
        }
        if self.signals.iter().any(|signal| signal.probe.is_some()) && self.search.is_due(now) {
            self.follow_carriers(now);
        }
        self.audio
            .forget_before(now as i64 - self.samples(LOOK_BACK_S) as i64);
        let is_busy = self
            .signals
            .iter()
            .flat_map(|signal| &signal.open)
            .any(|open| open.decoder.is_busy());
        self.arbiter.take(now, is_busy)
    }

    pub fn finish(&mut self) -> Vec<Event> {
        // A burst at the very end has not yet been in the middle of a search.
        self.follow_carriers(self.now());
        for open in self.signals.iter_mut().flat_map(|signal| &mut signal.open) {
            open.finish(&mut self.arbiter);
        }
        self.arbiter.take(u64::MAX, false)
    }

    fn now(&self) -> u64 {
        self.audio.end() as u64
    }

    fn samples(&self, seconds: f64) -> u64 {
        (seconds * f64::from(self.rate_hz)) as u64
    }

    fn follow_carriers(&mut self, now: u64) {
        let spectrum = self.search.spectrum(&self.audio);
        let (origin, linger) = (
            now.saturating_sub(self.samples(LOOK_BACK_S)),
            self.samples(LINGER_S),
        );
        for Signal { links, probe, open } in &mut self.signals {
            let Some(probe) = probe else {
                continue;
            };
            if let Some(carrier_hz) = spectrum.find(probe) {
                let reach_hz = CARRIER_REACH_BAUDS * links[0].baud() as f32;
                if let Some(near) = open
                    .iter_mut()
                    .rfind(|open| (open.carrier_hz - carrier_hz).abs() < reach_hz)
                {
                    near.found_at = now;
                } else if open.len() < MAX_CARRIERS {
                    let mut new = Open {
                        decoder: PacketDecoder::new(
                            links,
                            self.rate_hz,
                            carrier_hz,
                            self.repair,
                            origin,
                        ),
                        carrier_hz,
                        found_at: now,
                    };
                    new.push(
                        &self.audio.copy(origin as i64..now as i64),
                        &mut self.arbiter,
                    );
                    open.push(new);
                }
            }
            // A packet under way may be in a fade.
            let has_gone = |open: &mut Open| {
                now - open.found_at > linger * if open.decoder.is_busy() { 3 } else { 1 }
            };
            open.extract_if(.., has_gone)
                .for_each(|open| open.close(&mut self.arbiter));
        }
    }
}

impl Open {
    fn push(&mut self, audio: &[f32], arbiter: &mut Arbiter) {
        let outcomes = self.decoder.push(audio).into_iter();
        outcomes
            .filter_map(|outcome| self.decoder.event(outcome))
            .for_each(|event| arbiter.add(event));
    }

    fn finish(&mut self, arbiter: &mut Arbiter) {
        let outcomes = self.decoder.finish().into_iter();
        outcomes
            .filter_map(|outcome| self.decoder.event(outcome))
            .for_each(|event| arbiter.add(event));
    }

    fn close(mut self, arbiter: &mut Arbiter) {
        self.finish(arbiter);
    }
}
