//! The state of the Satellites tab, and every way in which it changes.

use beaconscope_station::Timestamp;
use beaconscope_station::sim::{
    Audio, Entry, Error, ORBIT_S, Satellite, Setting, Simulator, Sound, Uplink,
};

use super::listing::Listing;

pub const SPEEDS: [u16; 4] = [1, 10, 60, 600];
/// Long enough to tell transmissions apart by ear.
const SHORT_PAUSE_S: f64 = 0.7;
/// A hidden tab's timers stall, and the clock should not leap when they return.
const LONGEST_TICK_S: f64 = 1.0;

pub enum Action {
    Choose(Satellite),
    Set(Setting),
    Run(bool),
    Speed(u16),
    /// This much real time has passed.
    Tick(f64),
    Skip(f64),
    Next,
    Restart(Timestamp),
    Send(Vec<u8>),
    Record(Recording),
    List(Listing),
}

/// Which part of the timeline becomes audio, and how.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Recording {
    pub last_minutes: Option<u32>,
    pub real_pauses: bool,
    pub snr_db: Option<i8>,
    pub rate_hz: u32,
}

/// A text as it was typed, which the satellite may have tidied or refused.
pub struct Draft {
    pub label: &'static str,
    pub text: String,
    pub error: Option<String>,
}

pub struct Testbed {
    pub simulator: Simulator,
    /// The satellites that were chosen before, as they were left.
    parked: Vec<Simulator>,
    start: Timestamp,
    pub running: bool,
    pub speed: u16,
    drafts: Vec<Draft>,
    /// What came of the last frame that was sent.
    pub answer: Option<Uplink>,
    pub fault: Option<String>,
    pub recording: Recording,
    pub listing: Listing,
}

fn launch(satellite: Satellite, start: Timestamp) -> Result<Simulator, Error> {
    Simulator::new(satellite, start, start.as_second().unsigned_abs())
}

/// A satellite that has run for long enough to show what it does.
fn under_way(satellite: Satellite, start: Timestamp) -> Result<Simulator, Error> {
    let mut simulator = launch(satellite, start)?;
    simulator.advance(match satellite {
        Satellite::SmartQsoStensat => ORBIT_S,
        Satellite::GeneSat1 => 55.0,
        _ => 125.0,
    })?;
    Ok(simulator)
}

impl Testbed {
    pub fn new(start: Timestamp) -> Result<Self, Error> {
        Ok(Self {
            simulator: under_way(Satellite::SmartQsoStensat, start)?,
            parked: Vec::new(),
            start,
            running: false,
            speed: 60,
            drafts: Vec::new(),
            answer: None,
            fault: None,
            recording: Recording {
                last_minutes: None,
                real_pauses: false,
                snr_db: None,
                rate_hz: Sound::default().rate_hz,
            },
            listing: Listing::default(),
        })
    }

    pub fn apply(&mut self, action: Action) {
        // After these, the timeline shows its newest entries again.
        if matches!(
            action,
            Action::Set(_) | Action::Run(true) | Action::Skip(_) | Action::Next | Action::Send(_)
        ) {
            self.listing.until_s = None;
        }
        self.fault = self.try_apply(action).err().map(|error| error.to_string());
        self.running &= self.fault.is_none() && !self.has_ended();
    }

    pub fn draft(&self, label: &str) -> Option<&Draft> {
        self.drafts.iter().find(|draft| draft.label == label)
    }

    pub fn has_ended(&self) -> bool {
        self.simulator.now_s() >= Simulator::LONGEST_S
    }

    /// The part of the timeline that is recorded.
    pub fn recorded(&self) -> &[Entry] {
        let timeline = self.simulator.timeline();
        let from_s = self.recording.last_minutes.map_or(0.0, |minutes| {
            self.simulator.now_s() - 60.0 * f64::from(minutes)
        });
        &timeline[timeline.partition_point(|entry| entry.at_s < from_s)..]
    }

    pub fn audio(&self) -> Result<Audio, Error> {
        let mut sound = Sound::default();
        sound.rate_hz = self.recording.rate_hz;
        sound.longest_pause_s = (!self.recording.real_pauses).then_some(SHORT_PAUSE_S);
        sound.snr_db = self.recording.snr_db.map(f32::from);
        sound.render(self.recorded())
    }

    fn try_apply(&mut self, action: Action) -> Result<(), Error> {
        match action {
            Action::Choose(satellite) => self.choose(satellite)?,
            Action::Set(setting) => self.set(setting)?,
            Action::Run(running) => self.running = running,
            Action::Speed(speed) => self.speed = speed,
            Action::Tick(real_s) if self.running => {
                self.simulator
                    .advance(real_s.min(LONGEST_TICK_S) * f64::from(self.speed))?;
            }
            Action::Tick(_) => {}
            Action::Skip(seconds) => self.simulator.advance(seconds)?,
            Action::Next => self.simulator.advance_to_next()?,
            Action::Restart(start) => self.restart(start)?,
            Action::Send(frame) => self.send(&frame)?,
            Action::Record(recording) => self.recording = recording,
            Action::List(listing) => self.listing = listing,
        }
        Ok(())
    }

    fn choose(&mut self, satellite: Satellite) -> Result<(), Error> {
        if satellite != self.simulator.satellite() {
            let chosen = match self
                .parked
                .iter()
                .position(|parked| parked.satellite() == satellite)
            {
                Some(index) => self.parked.remove(index),
                None => under_way(satellite, self.start)?,
            };
            let left = self.replace(chosen);
            self.parked.push(left);
        }
        Ok(())
    }

    fn replace(&mut self, simulator: Simulator) -> Simulator {
        self.drafts.clear();
        (self.answer, self.listing) = (None, Listing::default());
        std::mem::replace(&mut self.simulator, simulator)
    }

    fn set(&mut self, setting: Setting) -> Result<(), Error> {
        let (Setting::Callsign(text) | Setting::Text(text) | Setting::Message(text)) = &setting
        else {
            return self.simulator.set(setting);
        };
        let (label, text) = (setting.label(), text.clone());
        let error = self
            .simulator
            .set(setting)
            .err()
            .map(|error| error.to_string());
        self.drafts.retain(|draft| draft.label != label);
        self.drafts.push(Draft { label, text, error });
        Ok(())
    }

    /// Empties the timeline, and keeps what the user has set.
    fn restart(&mut self, start: Timestamp) -> Result<(), Error> {
        let mut fresh = launch(self.simulator.satellite(), start)?;
        let settings = self.simulator.settings();
        let follows_orbit = settings.contains(&Setting::Orbit(true));
        for setting in settings {
            if !(follows_orbit && setting.is_driven() || matches!(setting, Setting::Well(_))) {
                fresh.set(setting)?;
            }
        }
        self.replace(fresh);
        self.running = false;
        Ok(())
    }

    /// Waits for a clear channel, as a ground station does. A stopped clock then skips to the answer.
    fn send(&mut self, frame: &[u8]) -> Result<(), Error> {
        self.simulator.advance_until_quiet()?;
        self.answer = Some(self.simulator.receive(frame)?);
        // A command may have changed a text.
        self.drafts.clear();
        if self.running {
            Ok(())
        } else {
            self.simulator.advance_to_answer()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn testbed(actions: impl IntoIterator<Item = Action>) -> Testbed {
        let mut testbed = Testbed::new(Timestamp::UNIX_EPOCH).unwrap();
        for action in actions {
            testbed.apply(action);
            assert_eq!(testbed.fault, None);
        }
        testbed
    }

    fn titles(entries: &[Entry]) -> Vec<&str> {
        entries
            .iter()
            .filter_map(|entry| Some(entry.transmission()?.title.as_str()))
            .collect()
    }

    #[test]
    fn the_clock_moves_at_its_speed_while_it_runs_and_never_leaps() {
        let ticks = [
            Action::Tick(0.5),
            Action::Run(true),
            Action::Speed(10),
            Action::Tick(0.5),
            Action::Tick(900.0),
        ];
        assert_eq!(testbed(ticks).simulator.now_s(), ORBIT_S + 15.0);
        assert!(!testbed([Action::Run(true), Action::Skip(Simulator::LONGEST_S)]).running);
    }

    #[test]
    fn a_satellite_is_found_as_it_was_left() {
        let visit = [
            Action::Skip(7.0),
            Action::Choose(Satellite::GeneSat1),
            Action::Choose(Satellite::SmartQsoStensat),
        ];
        assert_eq!(testbed(visit).simulator.now_s(), ORBIT_S + 7.0);
    }

    #[test]
    fn a_restart_empties_the_timeline_and_keeps_the_state() {
        let restart = || Action::Restart(Timestamp::UNIX_EPOCH);
        let by_hand = testbed([Action::Set(Setting::Charge(15)), restart()]).simulator;
        assert!(by_hand.timeline().is_empty() && by_hand.settings().contains(&Setting::Charge(15)));
        assert!(
            testbed([restart()])
                .simulator
                .settings()
                .contains(&Setting::Orbit(true))
        );
    }

    #[test]
    fn a_refused_text_stays_in_its_field_with_the_reason() {
        let testbed = testbed([Action::Set(Setting::Callsign("N0 CALL".into()))]);
        let draft = testbed.draft("Callsign").unwrap();
        assert!(
            draft.text == "N0 CALL" && draft.error.as_ref().unwrap().contains("letters and digits")
        );
        assert!(
            testbed
                .simulator
                .settings()
                .contains(&Setting::Callsign("SMARTQ-1".into()))
        );
    }

    #[test]
    fn every_request_is_answered_at_once_on_a_stopped_clock() {
        let mut testbed = testbed([Action::Choose(Satellite::AntelSat)]);
        for request in testbed.simulator.requests().unwrap() {
            testbed.apply(Action::Next);
            testbed.apply(Action::Send(request.frame));
            assert!(
                testbed.answer.as_ref().unwrap().accepted,
                "{:?}",
                testbed.answer
            );
        }
        let titles = titles(testbed.simulator.timeline());
        assert_eq!(titles.last(), Some(&"Test card"));
        for title in [
            "Acknowledgement",
            "Repeated frame",
            "Picture in visible light",
            "Picture in near infrared",
            "Test card",
        ] {
            assert!(titles.contains(&title), "{title}");
        }
    }

    #[test]
    fn a_recording_may_take_only_the_last_minutes() {
        let mut testbed = testbed([Action::Choose(Satellite::GeneSat1), Action::Skip(246.0)]);
        testbed.apply(Action::Record(Recording {
            last_minutes: Some(1),
            real_pauses: true,
            ..testbed.recording
        }));
        assert_eq!(titles(testbed.recorded()).len(), 12);
        assert!((55.0..57.0).contains(&testbed.audio().unwrap().duration_s()));
    }
}
