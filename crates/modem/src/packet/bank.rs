//! The packet decoders that some settings call for.
//!
//! Cheap ones run all the time. The others are opened, a little in the past, where the carrier
//! search finds their kind of signal, and are closed when it has gone. While one decoder hears a
//! preamble the idle ones wait: if it gets a frame they are spared that stretch, and if not they catch up.

use super::arbiter::Arbiter;
use super::audio::{Audio, NARROW_PASS_HZ};
use super::carrier_search::{CarrierSearch, Probe};
use super::decoder::PacketDecoder;
use crate::{Event, Link, Modulation, Settings};

/// A decoder that is opened starts this long ago, which is before the burst that opened it.
const LOOK_BACK_S: f64 = 0.7;
/// It stays this long after its carrier was last found.
const LINGER_S: f64 = 1.0;
/// It follows a carrier this far from where it was opened, in bauds. Beyond that another takes over.
const CARRIER_REACH_BAUDS: f32 = 0.2;
const MAX_CARRIERS: usize = 3;
/// No decoder waits longer than this for another to end its frame.
const LONGEST_WAIT_S: f64 = 2.5;

/// The links that one demodulator serves, and their decoders.
struct Signal {
    links: Vec<Link>,
    /// `None` if its one decoder always runs.
    probe: Option<Probe>,
    open: Vec<Open>,
}

/// A decoder at work. Positions are samples of the whole stream.
struct Open {
    decoder: PacketDecoder,
    is_narrow: bool,
    fed_to: u64,
    carrier_hz: f32,
    found_at: u64,
}

pub(crate) struct Bank {
    rate_hz: u32,
    repair: bool,
    signals: Vec<Signal>,
    search: CarrierSearch,
    audio: Audio,
    arbiter: Arbiter,
    waiting_since: u64,
}

impl Bank {
    pub fn new(rate_hz: u32) -> Self {
        Self {
            rate_hz,
            repair: true,
            signals: Vec::new(),
            search: CarrierSearch::new(rate_hz),
            audio: Audio::new(rate_hz),
            arbiter: Arbiter::new(rate_hz),
            waiting_since: 0,
        }
    }

    /// Keeps the decoders that `settings` would make again, and ends the others.
    pub fn choose(&mut self, settings: &Settings, modulations: &[Modulation]) -> Vec<Event> {
        let chosen = settings.chosen_links();
        let mut wanted: Vec<Vec<Link>> = Vec::new();
        let links = chosen.iter().copied().chain(settings.searched_links());
        let fits = |link: &Link| {
            modulations.contains(&link.modulation()) && link.min_rate_hz() <= self.rate_hz
        };
        for link in links.filter(fits) {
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
        for mut open in self
            .signals
            .extract_if(.., is_unwanted)
            .flat_map(|signal| signal.open)
        {
            open.finish(&mut self.audio, &mut self.arbiter);
        }
        (self.repair, self.arbiter.wants_doubtful) = (settings.repair, settings.doubtful);

        let now = self.audio.end();
        wanted.retain(|links| self.signals.iter().all(|signal| signal.links != *links));
        for links in wanted {
            let is_chosen = chosen.contains(&links[0]);
            let probe = Probe::of(links[0], is_chosen);
            let is_narrow = !is_chosen && f64::from(links[0].baud()) < NARROW_PASS_HZ;
            let decimation = if is_narrow { self.audio.decimation } else { 1 };
            let always = probe.is_none().then(|| Open {
                decoder: PacketDecoder::new(
                    &links,
                    self.rate_hz / decimation,
                    0.0,
                    self.repair,
                    now,
                )
                .decimated(decimation),
                is_narrow,
                fed_to: now,
                carrier_hz: 0.0,
                found_at: now,
            });
            let open = Vec::from_iter(always);
            self.signals.push(Signal { links, probe, open });
        }
        self.search.skip_to(now);
        self.arbiter.take(now, false)
    }

    pub fn push(&mut self, audio: &[f32]) -> Vec<Event> {
        self.audio.wide.recent.extend_from_slice(audio);
        let now = self.audio.end();
        let is_claimed = self.open().any(|open| open.decoder.has_preamble());
        let waits = is_claimed
            && self.signals.len() > 1
            && now < self.waiting_since + self.samples(LONGEST_WAIT_S);
        if !waits {
            self.waiting_since = now;
            self.search_up_to(now);
        }
        let all = self.signals.iter_mut().flat_map(|signal| &mut signal.open);
        let (idle, working): (Vec<_>, Vec<_>) =
            all.partition(|open| waits && !open.decoder.is_busy());
        let heard = working
            .into_iter()
            .map(|open| open.catch_up(&mut self.audio, &mut self.arbiter));
        if let Some(end) = heard.max().flatten().filter(|_| waits) {
            idle.into_iter()
                .for_each(|open| open.skip_to(end, self.audio.decimation));
            self.search.skip_to(end);
            self.waiting_since = self.waiting_since.max(end);
        }
        let kept = self.samples(if self.is_searching() {
            2.0 * LOOK_BACK_S
        } else {
            0.0
        });
        self.audio.forget_before(
            self.waiting_since
                .saturating_sub(kept)
                .min(self.open().map(|open| open.fed_to).min().unwrap_or(now)) as i64,
        );
        let is_busy = self.open().any(|open| open.decoder.is_busy());
        self.arbiter.take(now, is_busy)
    }

    pub fn finish(&mut self) -> Vec<Event> {
        let now = self.audio.end();
        self.search_up_to(now);
        self.follow_carriers(now);
        for open in self.signals.iter_mut().flat_map(|signal| &mut signal.open) {
            open.finish(&mut self.audio, &mut self.arbiter);
        }
        self.arbiter.take(u64::MAX, false)
    }

    fn open(&self) -> impl Iterator<Item = &Open> {
        self.signals.iter().flat_map(|signal| &signal.open)
    }

    fn samples(&self, seconds: f64) -> u64 {
        (seconds * f64::from(self.rate_hz)) as u64
    }

    fn is_searching(&self) -> bool {
        self.signals.iter().any(|signal| signal.probe.is_some())
    }

    fn search_up_to(&mut self, now: u64) {
        while let Some(end) = self.search.next_block(now) {
            self.follow_carriers(end);
        }
    }

    /// Searches the block that ends at `end`.
    fn follow_carriers(&mut self, end: u64) {
        if !self.is_searching() {
            return;
        }
        let spectrum = self.search.spectrum(&self.audio.wide, end);
        let (origin, linger) = (
            end.saturating_sub(self.samples(LOOK_BACK_S)),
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
                    near.found_at = end;
                } else if open.len() < MAX_CARRIERS {
                    open.push(Open {
                        decoder: PacketDecoder::new(
                            links,
                            self.rate_hz,
                            carrier_hz,
                            self.repair,
                            origin,
                        ),
                        is_narrow: false,
                        fed_to: origin,
                        carrier_hz,
                        found_at: end,
                    });
                }
            }
            // A packet under way may be in a fade.
            let has_gone = |open: &mut Open| {
                end > open.found_at + linger * if open.decoder.is_busy() { 5 } else { 1 }
            };
            for mut open in open.extract_if(.., has_gone) {
                open.finish(&mut self.audio, &mut self.arbiter);
            }
        }
    }
}

impl Open {
    /// Decodes up to the newest audio, and returns the end of the last frame in it.
    fn catch_up(&mut self, audio: &mut Audio, arbiter: &mut Arbiter) -> Option<u64> {
        let (samples, fed_to) = audio.since(self.fed_to, self.is_narrow);
        self.fed_to = fed_to;
        let outcomes = self.decoder.push(&samples).into_iter();
        outcomes
            .filter_map(|outcome| arbiter.add(self.decoder.event(outcome)?))
            .max()
    }

    fn skip_to(&mut self, position: u64, decimation: u32) {
        let skipped = position
            .saturating_sub(self.fed_to)
            .next_multiple_of(decimation.into());
        self.fed_to += skipped;
        self.decoder.skip(skipped);
    }

    fn finish(&mut self, audio: &mut Audio, arbiter: &mut Arbiter) {
        self.catch_up(audio, arbiter);
        for event in self
            .decoder
            .finish()
            .into_iter()
            .filter_map(|outcome| self.decoder.event(outcome))
        {
            arbiter.add(event);
        }
    }
}
