//! AntelSat: its state, and the timing of its two transmitters.

mod camera;
mod morse;
mod packets;
mod uplink;

pub(super) use camera::{Camera, Scene, photograph};
pub(super) use uplink::{EXPOSURE_S, acknowledgement, picture};

use beaconscope_modem::{Mode, cw};

use super::craft::{Craft, Outcome};
use super::timeline::{Log, Radio};
use super::world::World;
use super::{Error, Interval, Module, ModuleState, Setting, Transmission, Upcoming};

pub(super) const CALLSIGN: &str = "CX1SAT";
const EMPTY_BATTERY_V: f64 = 3.1;
const FULL_BATTERY_V: f64 = 4.2;
const RECOVERY_BELOW_PERCENT: u8 = 25;
const RECOVERED_AT_PERCENT: u8 = 35;
/// Lets the first Morse beacon end before the first packets begin.
const FIRST_TELEMETRY_S: f64 = 30.0;
/// Keeps a beacon to about a minute.
const LONGEST_MESSAGE_CHARACTERS: usize = 80;

pub(super) struct AntelSat {
    modules: [ModuleState; Module::ALL.len()],
    recovering: bool,
    transmitter: bool,
    digipeater: bool,
    pictures: bool,
    martin_2: bool,
    direct_fsk: bool,
    pause_s: u16,
    message: String,
    /// BCN, the Morse transmitter.
    keyer: Radio,
    /// TXD, the transmitter of packets and pictures.
    data: Radio,
    morse_due_s: f64,
    telemetry_end_s: Option<f64>,
    frames_sent: u16,
    uplink: uplink::State,
}

fn battery_v(world: &World) -> f64 {
    EMPTY_BATTERY_V + (FULL_BATTERY_V - EMPTY_BATTERY_V) * f64::from(world.soc()) / 100.0
}

impl AntelSat {
    pub const ASSUMPTIONS: &[&str] = &[
        "The battery runs from 3.1 V to 4.2 V. Recovery mode begins under 25% of charge and ends at 35%.",
        "Morse goes at 20 WPM. R is keyed at most once in 15 s.",
        "The telemetry loop runs whichever modules are off, except in recovery mode. Frames are heard through COMM2, services need MCS, and the cameras need PY.",
        "After a picture, the next waits for 2 minutes. The views are drawn, not photographed.",
        "Morse and data are on different frequencies. In the audio, one waits for the other.",
        "No calibration is published, so the counts in the packets only rise and fall as real ones would.",
    ];

    pub fn new() -> Self {
        let mut modules = [ModuleState::Enabled; Module::ALL.len()];
        modules[Module::Txs1 as usize..].fill(ModuleState::Disabled);
        Self {
            modules,
            recovering: false,
            transmitter: true,
            digipeater: true,
            pictures: true,
            martin_2: false,
            direct_fsk: false,
            pause_s: 60,
            message: String::new(),
            keyer: Radio::default(),
            data: Radio::default(),
            morse_due_s: 0.0,
            telemetry_end_s: None,
            frames_sent: 0,
            uplink: uplink::State::default(),
        }
    }

    fn state(&self, module: Module) -> ModuleState {
        self.modules[module as usize]
    }

    fn is_on(&self, module: Module) -> bool {
        self.state(module) == ModuleState::Enabled
    }

    fn packet_mode(&self) -> Mode {
        if self.direct_fsk {
            Mode::Fsk1200
        } else {
            Mode::Afsk1200
        }
    }

    fn morse_gap(&self) -> Interval {
        match (
            self.recovering,
            self.state(Module::Mcs) == ModuleState::Failure,
        ) {
            (false, false) => Interval::gap(60, "it is in safe operation"),
            (false, true) => Interval::gap(90, "it is in safe operation, and MCS is defective"),
            (true, false) => Interval::gap(180, "recovery mode saves energy"),
            (true, true) => Interval::gap(300, "recovery mode saves energy, and MCS is defective"),
        }
    }

    fn morse_due_s(&self) -> Option<f64> {
        self.transmitter
            .then(|| self.morse_due_s.max(self.keyer.free_at_s))
    }

    fn telemetry_due_s(&self) -> Option<f64> {
        let due_s = self
            .telemetry_end_s
            .map_or(FIRST_TELEMETRY_S, |end_s| end_s + f64::from(self.pause_s));
        (self.transmitter && !self.recovering).then(|| due_s.max(self.data.free_at_s))
    }

    /// Drops whatever has not begun.
    fn fall_silent(&mut self, log: &mut Log) {
        log.cancel();
        self.uplink.cancel();
    }

    /// Comes back as the document says: with no services, and few modules.
    fn leave_recovery(&mut self) {
        for state in &mut self.modules[Module::Adcs as usize..] {
            if *state == ModuleState::Enabled {
                *state = ModuleState::Disabled;
            }
        }
        (self.recovering, self.digipeater, self.pictures) = (false, false, false);
    }

    fn send_telemetry(&mut self, world: &mut World, log: &mut Log) -> Result<(), Error> {
        let mut packets = self.beacon(world)?;
        let reason = if self.pause_s == 60 {
            "that is the loop's usual pause"
        } else {
            "that pause was set"
        };
        if let Some(last) = packets.last_mut() {
            last.next = Some(Interval::gap(self.pause_s, reason));
        }
        for packet in packets {
            self.telemetry_end_s = Some(self.send_packet(world.now_s, packet, log));
        }
        Ok(())
    }
}

fn morse_message(text: &str) -> Result<String, Error> {
    let message = text
        .split_whitespace()
        .collect::<Vec<_>>()
        .join(" ")
        .to_uppercase();
    if message.len() > LONGEST_MESSAGE_CHARACTERS {
        let length = message.chars().count();
        return Err(Error::Value(format!(
            "a message has at most {LONGEST_MESSAGE_CHARACTERS} characters, not {length}"
        )));
    }
    if message.is_empty() {
        return Ok(message);
    }
    Ok(cw::spell(&message)?
        .iter()
        .map(|symbol| symbol.text.to_string())
        .collect())
}

impl Craft for AntelSat {
    fn settings(&self, world: &World) -> Vec<Setting> {
        let mut settings = vec![
            Setting::Charge(world.soc()),
            Setting::Transmitter(self.transmitter),
            Setting::Digipeater(self.digipeater),
            Setting::Pictures(self.pictures),
            Setting::Martin2(self.martin_2),
            Setting::DirectFsk(self.direct_fsk),
        ];
        settings.extend(
            Module::ALL
                .iter()
                .map(|&module| Setting::Module(module, self.state(module))),
        );
        settings.extend([
            Setting::Pause(self.pause_s),
            Setting::Message(self.message.clone()),
        ]);
        settings
    }

    fn set(&mut self, setting: &Setting, _: &World, log: &mut Log) -> Result<(), Error> {
        match *setting {
            Setting::Transmitter(on) => {
                self.transmitter = on;
                if !on {
                    self.fall_silent(log);
                }
            }
            Setting::Digipeater(on) => self.digipeater = on,
            Setting::Pictures(true) => self.pictures = true,
            Setting::Pictures(false) => {
                self.pictures = false;
                self.uplink.cancel();
            }
            Setting::Martin2(on) => self.martin_2 = on,
            Setting::DirectFsk(on) => self.direct_fsk = on,
            Setting::Module(module, state) => self.modules[module as usize] = state,
            Setting::Pause(0) => return Err(Error::Value("a pause is at least 1 s".into())),
            Setting::Pause(seconds) => self.pause_s = seconds,
            Setting::Message(ref text) => self.message = morse_message(text)?,
            _ => {}
        }
        Ok(())
    }

    fn adapt(&mut self, world: &mut World, log: &mut Log) {
        let change = if !self.recovering && world.soc() < RECOVERY_BELOW_PERCENT {
            self.recovering = true;
            self.fall_silent(log);
            "recovery mode begins: all is off but the Morse beacon"
        } else if self.recovering && world.soc() >= RECOVERED_AT_PERCENT {
            self.leave_recovery();
            "safe operation resumes, with the services, ADCS and the payload off until you switch them on"
        } else {
            return;
        };
        log.note(
            world.now_s,
            format!("At {:.2} V {change}.", battery_v(world)),
        );
    }

    fn beacon(&mut self, world: &mut World) -> Result<Vec<Transmission>, Error> {
        self.telemetry_packets(world)
    }

    fn upcoming(&self) -> Vec<Upcoming> {
        let plans = [
            (self.morse_due_s(), "Morse beacon"),
            (self.picture_due_s(), "Picture"),
            (self.telemetry_due_s(), "Telemetry"),
        ];
        plans
            .into_iter()
            .filter_map(|(at_s, title)| Some(Upcoming::new(at_s?, title)))
            .collect()
    }

    fn transmit(&mut self, world: &mut World, log: &mut Log) -> Result<(), Error> {
        let now_s = world.now_s;
        let is_due = |at_s: Option<f64>| at_s.is_some_and(|at_s| at_s <= now_s);
        if is_due(self.morse_due_s()) {
            let gap = self.morse_gap();
            let beacon = self.morse_beacon(world)?.then(gap.clone());
            self.morse_due_s = gap.after(self.keyer.send(now_s, beacon, log));
        }
        if is_due(self.picture_due_s()) {
            self.send_picture(world, log)?;
        }
        if is_due(self.telemetry_due_s()) {
            self.send_telemetry(world, log)?;
        }
        Ok(())
    }

    fn receive(
        &mut self,
        frame: &[u8],
        world: &mut World,
        log: &mut Log,
    ) -> Result<Outcome, Error> {
        self.hear(frame, world, log)
    }

    fn owes_answer(&self) -> bool {
        self.picture_due_s().is_some()
    }
}
