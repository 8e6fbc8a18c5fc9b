//! Follows one signal's frequency and width from sighting to sighting.
//!
//! Sightings run ahead of decoding, so a burst is tuned in before it begins. Frequencies here are
//! measured from where the tuning expects the signal.

use std::collections::VecDeque;

use super::search::{Shape, Sighting};

/// How fast a newly found signal may be drifting: a low pass at 437 MHz reaches 150 Hz a second.
const DRIFT_HZ_PER_S: f64 = 100.0;
/// How much that drift may change in a second.
const WANDER_HZ_PER_S: f64 = 5.0;
/// The tuning eases onto each better estimate over this long, so as not to jolt BPSK's phase.
const EASING_S: f64 = 0.3;
/// Lines this close are one signal.
const LINE_REACH_HZ: f64 = 300.0;
/// The edge of a burst shows only some pieces of its spectrum, which lie within this many reaches.
const REACHES: f64 = 1.3;
/// Decoding begins this long before the first look that saw a signal.
const LEAD_S: f64 = 0.1;
/// A sighting goes on setting the width for this long.
const WIDTH_MEMORY_S: f64 = 0.3;

/// A Kalman filter of a frequency and its drift.
struct Fit {
    from_s: f64,
    at_s: f64,
    hz: f64,
    drift: f64,
    /// The variance of the frequency, its covariance with the drift, and the drift's variance.
    covariance: [f64; 3],
}

fn middle_s(seen: &Sighting) -> f64 {
    seen.from_s.midpoint(seen.to_s)
}

/// About the standard deviation of a sighting's frequency.
fn error_hz(seen: &Sighting) -> f64 {
    (8.0 + 0.07 * seen.spread_hz) * (1.0 + 1.0 / seen.snr)
}

impl Fit {
    fn new(seen: &Sighting) -> Self {
        Self {
            from_s: seen.from_s,
            at_s: middle_s(seen),
            hz: seen.offset_hz,
            drift: 0.0,
            covariance: [error_hz(seen).powi(2), 0.0, DRIFT_HZ_PER_S.powi(2)],
        }
    }

    fn hz_at(&self, at_s: f64) -> f64 {
        self.hz + self.drift * (at_s - self.at_s)
    }

    fn covariance_at(&self, at_s: f64) -> [f64; 3] {
        let ([own, both, drift], t) = (self.covariance, at_s - self.at_s);
        let wander = WANDER_HZ_PER_S.powi(2) * t;
        [
            own + t * (2.0 * both + t * (drift + wander / 3.0)),
            both + t * (drift + wander / 2.0),
            drift + wander,
        ]
    }

    /// Takes a sighting, unless it lies too far off to be of the same carrier.
    fn update(&mut self, seen: &Sighting) -> bool {
        let at_s = middle_s(seen);
        let [own, both, drift] = self.covariance_at(at_s);
        let (surprise, variance) = (
            seen.offset_hz - self.hz_at(at_s),
            own + error_hz(seen).powi(2),
        );
        if surprise.abs() > 4.0 * variance.sqrt() {
            return false;
        }
        let (own_gain, drift_gain) = (own / variance, both / variance);
        self.hz = self.hz_at(at_s) + own_gain * surprise;
        self.drift += drift_gain * surprise;
        self.at_s = at_s;
        self.covariance = [
            own * (1.0 - own_gain),
            both * (1.0 - own_gain),
            drift - drift_gain * both,
        ];
        true
    }
}

/// How wide and how strong a signal is.
#[derive(Clone, Copy)]
pub(super) struct Width {
    pub reach_hz: f64,
    /// The best of the sightings: the others may hold only part of a burst.
    pub snr: f64,
}

pub(super) struct Track {
    /// The fit in use, and any that begin later: stations that share a channel differ in frequency.
    fits: VecDeque<Fit>,
    /// Another fit, which a second sighting has yet to confirm.
    rival: Option<Fit>,
    /// From the time being decoded on. Never empty.
    sightings: VecDeque<Sighting>,
    /// The greatest power seen.
    pub peak: f64,
    /// The time and frequency last tuned.
    tuned: Option<(f64, f64)>,
}

impl Track {
    pub fn new(seen: Sighting) -> Self {
        Self {
            fits: [Fit::new(&seen)].into(),
            rival: None,
            peak: seen.power(),
            sightings: [seen].into(),
            tuned: None,
        }
    }

    pub fn latest(&self) -> &Sighting {
        &self.sightings[self.sightings.len() - 1]
    }

    /// Whether there is anything to decode yet. Looks overlap, so whatever is strong enough is seen at least twice.
    pub fn has_begun(&self, at_s: f64) -> bool {
        self.tuned.is_some() || self.sightings.len() > 1 && at_s > self.sightings[0].from_s - LEAD_S
    }

    fn hz_at(&self, at_s: f64) -> f64 {
        self.fits[self.fits.len() - 1].hz_at(at_s)
    }

    /// Whether a sighting lies in this signal's channel. One far stronger is another signal.
    pub fn covers(&self, seen: &Sighting) -> bool {
        let reach_hz = match seen.shape {
            Shape::Line => LINE_REACH_HZ,
            Shape::Modulated => REACHES * self.width().reach_hz.max(seen.reach_hz),
        };
        seen.shape == self.latest().shape
            && seen.power() < Sighting::OVERSHADOWING * self.peak
            && (seen.offset_hz - self.hz_at(middle_s(seen))).abs() < reach_hz
    }

    pub fn add(&mut self, seen: Sighting) {
        let rival = self.rival.take();
        if !self.fits.back_mut().is_some_and(|fit| fit.update(&seen)) {
            match rival.and_then(|mut rival| rival.update(&seen).then_some(rival)) {
                Some(confirmed) => self.fits.push_back(confirmed),
                None => self.rival = Some(Fit::new(&seen)),
            }
        }
        self.peak = self.peak.max(seen.power());
        self.sightings.push_back(seen);
    }

    /// The frequency to tune to. Times must rise from call to call.
    pub fn tune(&mut self, at_s: f64) -> f64 {
        while self.sightings.len() > 1 && self.sightings[0].to_s + WIDTH_MEMORY_S < at_s {
            self.sightings.pop_front();
        }
        while self.fits.get(1).is_some_and(|next| next.from_s <= at_s) {
            self.fits.pop_front();
            self.tuned = None;
        }
        let fit = &self.fits[0];
        let lag_hz = match self.tuned {
            Some((then_s, then_hz)) if at_s > fit.from_s => {
                (then_hz - fit.hz_at(then_s)) * (1.0 - (at_s - then_s) / EASING_S)
            }
            _ => 0.0,
        };
        let hz = fit.hz_at(at_s) + lag_hz;
        self.tuned = Some((at_s, hz));
        hz
    }

    /// The mean of the sightings about the time being decoded. The clearer and wider count for more.
    pub fn width(&self) -> Width {
        let weight = |seen: &Sighting| (seen.snr / (1.0 + seen.snr) * seen.reach_hz).powi(2);
        let total: f64 = self.sightings.iter().map(weight).sum();
        let mean = |value: fn(&Sighting) -> f64| {
            let weighted = self.sightings.iter().map(|seen| value(seen) * weight(seen));
            weighted.sum::<f64>() / total
        };
        Width {
            reach_hz: mean(|seen| seen.reach_hz),
            snr: self
                .sightings
                .iter()
                .map(|seen| seen.snr)
                .fold(0.0, f64::max),
        }
    }
}
