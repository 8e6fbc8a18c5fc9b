//! A satellite on a clock.

use jiff::Timestamp;

use super::craft::Craft;
use super::timeline::Log;
use super::world::World;
use super::{Entry, Error, Event, Satellite, Setting, Upcoming, Uplink};

/// Fine enough to draw an orbit smoothly.
const HISTORY_STEP_S: f64 = 10.0;
/// One transmission may begin during another, and a satellite set to talk without pause is never quiet.
const MOST_OVERLAPS: usize = 6;

/// The sunlight and the charge from one moment on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sample {
    /// Seconds on the simulation's clock.
    pub at_s: f64,
    /// Whether the satellite was in sunlight.
    pub sunlit: bool,
    /// The battery's state of charge.
    pub charge_percent: f64,
}

/// A simulated satellite. The same start, seed and inputs give the same timeline, however the time
/// between the inputs is cut into calls of [`advance`](Self::advance).
pub struct Simulator {
    satellite: Satellite,
    craft: Box<dyn Craft>,
    world: World,
    log: Log,
    history: Vec<Sample>,
    /// Until the clock first moves, settings make the starting state and nothing is sent.
    started: bool,
}

impl Simulator {
    /// The clock stops after a day, which bounds the timeline's memory.
    pub const LONGEST_S: f64 = 24.0 * 3600.0;

    /// A healthy satellite in sunlight, which follows the orbit. `start` is the UTC of its second 0,
    /// and `seed` picks the noise of its sensors.
    ///
    /// # Errors
    /// Here and in every other method, when the state does not fit into the mission's format, as a
    /// date after 2106 does not fit into AntelSat's.
    pub fn new(satellite: Satellite, start: Timestamp, seed: u64) -> Result<Self, Error> {
        Ok(Self {
            satellite,
            craft: satellite.launch()?,
            world: World::new(start, seed),
            log: Log::default(),
            history: Vec::new(),
            started: false,
        })
    }

    /// Which satellite this is.
    pub fn satellite(&self) -> Satellite {
        self.satellite
    }

    /// Seconds on the simulation's clock.
    pub fn now_s(&self) -> f64 {
        self.world.now_s
    }

    /// The same moment in UTC, to the second.
    pub fn utc(&self) -> Timestamp {
        self.world.utc()
    }

    /// All that has happened, in order of time.
    pub fn timeline(&self) -> &[Entry] {
        &self.log.entries
    }

    /// The sunlight and the charge so far, in order of time.
    pub fn history(&self) -> &[Sample] {
        &self.history
    }

    /// The next transmission, unless the satellite is silent.
    pub fn upcoming(&self) -> Option<Upcoming> {
        let all = self.log.queued().chain(self.craft.upcoming());
        all.min_by(|a, b| a.at_s.total_cmp(&b.at_s))
    }

    /// Every setting that this satellite has, with its present value.
    pub fn settings(&self) -> Vec<Setting> {
        let mut settings = vec![
            Setting::Orbit(self.world.follows_orbit),
            Setting::Sunlit(self.world.sunlit),
        ];
        settings.extend(self.craft.settings(&self.world));
        settings
    }

    /// Why the user's [`Setting::Text`] would give way to the fallback in the present state.
    pub fn text_problems(&self) -> Vec<String> {
        self.craft.text_problems(&self.world)
    }

    /// Changes the state now.
    ///
    /// # Errors
    /// When the satellite lacks the setting or cannot take the value. Nothing has changed then.
    pub fn set(&mut self, setting: Setting) -> Result<(), Error> {
        if !self
            .settings()
            .iter()
            .any(|own| own.label() == setting.label())
        {
            return Err(Error::NoSuchSetting(setting.label()));
        }
        match setting {
            Setting::Orbit(follows) => self.world.follows_orbit = follows,
            Setting::Sunlit(sunlit) => self.world.sunlit = sunlit,
            Setting::Charge(percent @ 0..=100) => self.world.charge_percent = percent.into(),
            Setting::Charge(percent) => {
                return Err(Error::Value(format!(
                    "a charge is at most 100%, not {percent}%"
                )));
            }
            _ => self.craft.set(&setting, &self.world, &mut self.log)?,
        }
        self.world.follows_orbit &= !setting.is_driven();
        if self.started {
            self.record_setting(setting);
            self.sample();
            self.act()?;
        }
        Ok(())
    }

    /// Sends the satellite a frame (without FCS) now, and returns what came of it. Answers follow
    /// as the clock moves on.
    pub fn receive(&mut self, frame: &[u8]) -> Result<Uplink, Error> {
        self.start()?;
        let outcome = self.craft.receive(frame, &mut self.world, &mut self.log)?;
        let uplink = Uplink {
            frame: frame.to_vec(),
            accepted: outcome.accepted,
            outcome: outcome.text,
        };
        self.log
            .record(self.now_s(), Event::Received(uplink.clone()));
        self.act()?;
        Ok(uplink)
    }

    /// Moves the clock on, up to [`LONGEST_S`](Self::LONGEST_S). It never moves back.
    pub fn advance(&mut self, seconds: f64) -> Result<(), Error> {
        self.advance_to(self.now_s() + seconds.max(0.0))
    }

    /// Moves the clock to the start of the next transmission, if one is planned.
    pub fn advance_to_next(&mut self) -> Result<(), Error> {
        let transmissions =
            |entries: &[Entry]| entries.iter().any(|entry| entry.transmission().is_some());
        let known = self.log.entries.len();
        self.start()?;
        while let Some(next) = self.upcoming()
            && !transmissions(&self.log.entries[known..])
            && self.now_s() < Self::LONGEST_S
        {
            // A second at a time, since the orbit may change the plan.
            self.advance_to(next.at_s.min(self.now_s() + 1.0))?;
        }
        Ok(())
    }

    /// Moves the clock to the start of the last answer that the satellite owes, if it owes any.
    pub fn advance_to_answer(&mut self) -> Result<(), Error> {
        self.start()?;
        while self.craft.owes_answer() && self.now_s() < Self::LONGEST_S {
            self.advance_to_next()?;
        }
        self.advance_to(self.log.last_queued_s())
    }

    /// Moves the clock on until the satellite has said what it has begun or been asked to say.
    pub fn advance_until_quiet(&mut self) -> Result<(), Error> {
        self.advance_to_answer()?;
        for _ in 0..MOST_OVERLAPS {
            self.advance_to(self.log.last_queued_s().max(self.log.quiet_at_s))?;
        }
        Ok(())
    }

    fn advance_to(&mut self, end_s: f64) -> Result<(), Error> {
        self.start()?;
        let end_s = end_s.clamp(self.now_s(), Self::LONGEST_S);
        loop {
            let second_s = self.now_s().floor() + 1.0;
            let next_s = self
                .upcoming()
                .map_or(second_s, |next| next.at_s.min(second_s));
            if next_s > end_s {
                self.world.now_s = end_s;
                return Ok(());
            }
            self.world.now_s = next_s.max(self.now_s());
            if next_s == second_s {
                self.fly_a_second();
            }
            self.act()?;
        }
    }

    fn start(&mut self) -> Result<(), Error> {
        if !self.started {
            self.started = true;
            self.sample();
            self.act()?;
        }
        Ok(())
    }

    fn fly_a_second(&mut self) {
        let was_sunlit = self.world.sunlit;
        self.world.fly(1.0);
        if self.world.sunlit != was_sunlit {
            let change = if was_sunlit {
                "Eclipse begins."
            } else {
                "Sunlight returns."
            };
            self.log.note(self.now_s(), change);
        }
        if self.world.sunlit != was_sunlit || self.now_s() % HISTORY_STEP_S == 0.0 {
            self.sample();
        }
    }

    fn act(&mut self) -> Result<(), Error> {
        self.craft.adapt(&mut self.world, &mut self.log);
        self.craft.transmit(&mut self.world, &mut self.log)?;
        self.log.release(self.now_s());
        Ok(())
    }

    /// A slider that is dragged, or a text that is typed, leaves one entry.
    fn record_setting(&mut self, setting: Setting) {
        let supersedes = |last: &mut Entry| matches!(&last.event, Event::Set(old) if old.label() == setting.label());
        self.log
            .entries
            .pop_if(|last| self.world.now_s - last.at_s < 1.0 && supersedes(last));
        self.log.record(self.now_s(), Event::Set(setting));
    }

    fn sample(&mut self) {
        let World {
            now_s: at_s,
            sunlit,
            charge_percent,
            ..
        } = self.world;
        if self
            .history
            .iter()
            .rev()
            .nth(1)
            .is_some_and(|sample| sample.at_s == at_s)
        {
            self.history.pop();
        }
        self.history.push(Sample {
            at_s,
            sunlit,
            charge_percent,
        });
    }
}
