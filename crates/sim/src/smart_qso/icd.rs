//! SMART-QSO as its interface control document describes it: state, beacon and timing.

use beaconscope_ax25::Address;
use beaconscope_modem::Mode;
use beaconscope_telemetry::Values;

use super::icd_text::{FALLBACK_TEXTS, room_after};
use super::packets::Power;
use super::{MODE_ASSUMPTION, SAFE_BELOW_PERCENT, mode_for, note_mode, straightened, unfit};
use crate::craft::{Craft, Outcome};
use crate::signal::Format;
use crate::timeline::Log;
use crate::world::World;
use crate::{Error, Interval, PowerMode, Setting, Transmission, Upcoming};

pub(super) const BEACON_FORMAT: &str = "smart-qso-icd";
const CALLSIGN_FIELD_BYTES: usize = 8;
/// Sequence numbers have four digits.
const SEQUENCE_NUMBERS: u16 = 10_000;
const LONGEST_ON_AIR_S: f64 = 5.0;
/// A shorter break does not count as leaving the air.
const REST_S: f64 = 1.0;
const UPTIME_AT_START_S: f64 = 86_400.0;

/// What the status packets count.
#[derive(Default)]
pub(super) struct Counts {
    pub resets: u16,
    pub beacons: u16,
    pub frames_sent: u16,
    pub frames_received: u16,
    pub commands: u32,
    pub command_errors: u16,
    pub texts: u16,
    pub text_errors: u8,
}

pub(crate) struct Icd {
    pub(super) callsign: Address,
    pub(super) mode: PowerMode,
    /// A commanded mode outlasts the orbit's choices.
    pub(super) mode_is_commanded: bool,
    pub(super) payload: bool,
    pub(super) template: u8,
    pub(super) template_is_forced: bool,
    pub(super) typed: String,
    pub(super) transmitter: bool,
    pub(super) interval_s: Option<u16>,
    pub(super) big_endian: bool,
    pub(super) adcs_mode: Option<u8>,
    pub(super) tx_power: u8,
    pub(super) sequence: u16,
    pub(super) counts: Counts,
    pub(super) booted_at_s: f64,
    pub(super) contact_at_s: f64,
    /// How far a commanded time has put the satellite's clock ahead.
    pub(super) clock_offset_s: i64,
    /// When a beacon was asked for out of turn.
    pub(super) beacon_request_s: Option<f64>,
    last_beacon_s: Option<f64>,
    /// The interval that the last beacon announced.
    announced_s: u16,
    /// The bytes of the last beacon that were not text.
    taken_bytes: usize,
    keyed_since_s: f64,
    free_at_s: f64,
}

impl Icd {
    pub const ASSUMPTIONS: &[&str] = &[
        "A beacon carries all ten keys, which leaves about 160 of its 256 bytes for text. The payload writes none in SAFE.",
        "Frames that would keep the transmitter on for 5 s wait until it has rested for 1 s.",
        "Commands are little-endian unless you switch them, and count whatever the frame's addresses. The mission mode is numbered as the power mode is.",
        "A commanded interval holds in every mode, until a reset. A commanded mode holds until SYS_NOMINAL, a reset, or a charge under 15%.",
        "Status fields whose values are unpublished are sent as 0.",
        MODE_ASSUMPTION,
    ];

    pub fn new() -> Result<Self, Error> {
        Ok(Self {
            callsign: "KK6XXX".parse()?,
            mode: PowerMode::Active,
            mode_is_commanded: false,
            payload: true,
            template: 0,
            template_is_forced: false,
            typed: String::new(),
            transmitter: true,
            interval_s: None,
            big_endian: false,
            adcs_mode: None,
            tx_power: 3,
            sequence: 0,
            counts: Counts::default(),
            booted_at_s: -UPTIME_AT_START_S,
            contact_at_s: -UPTIME_AT_START_S,
            clock_offset_s: 0,
            beacon_request_s: None,
            last_beacon_s: None,
            announced_s: 0,
            taken_bytes: 0,
            keyed_since_s: 0.0,
            free_at_s: 0.0,
        })
    }

    pub(super) fn interval(&self) -> Interval {
        match (self.interval_s, self.mode) {
            (Some(seconds), _) => Interval::new(seconds, "that interval was commanded"),
            (None, mode) => Interval::new(
                if mode == PowerMode::Safe { 60 } else { 30 },
                format!("the mode is {}", mode.name()),
            ),
        }
    }

    pub(super) fn uptime_s(&self, world: &World) -> u32 {
        (world.now_s - self.booted_at_s) as u32
    }

    fn due_s(&self) -> f64 {
        let by_interval_s = self
            .last_beacon_s
            .map_or(0.0, |last_s| self.interval().after(last_s));
        self.beacon_request_s
            .unwrap_or(by_interval_s)
            .max(self.free_at_s)
    }

    /// Sends at `at_s`, or as soon after as the transmitter and its limit allow. Returns that start.
    pub(super) fn send(&mut self, at_s: f64, mut transmission: Transmission, log: &mut Log) -> f64 {
        let mut start_s = at_s.max(self.free_at_s);
        if start_s >= self.free_at_s + REST_S {
            self.keyed_since_s = start_s;
        } else if start_s + transmission.duration_s - self.keyed_since_s >= LONGEST_ON_AIR_S {
            start_s = self.free_at_s + REST_S;
            self.keyed_since_s = start_s;
            let held = format!(
                "Held back, so that the transmitter stays on for less than {LONGEST_ON_AIR_S} s."
            );
            transmission.reason = Some(
                transmission
                    .reason
                    .map_or(held.clone(), |reason| format!("{reason} {held}")),
            );
        }
        self.counts.frames_sent = self.counts.frames_sent.wrapping_add(1);
        self.free_at_s = log.queue(start_s, transmission);
        start_s
    }

    /// Every value of a beacon but its text.
    fn telemetry(&self, world: &mut World) -> Values {
        let power = Power::measure(self.payload_silence().is_none(), world);
        let minute = (world.utc().as_second() + self.clock_offset_s).rem_euclid(86_400) / 60;
        Values::new()
            .with("callsign", self.callsign.to_string())
            .with("seq_num", self.sequence)
            .with(
                "timestamp",
                format!("{:02}:{:02}", minute / 60, minute % 60),
            )
            .with("bv", power.battery_v)
            .with("bi", power.battery_ma)
            .with("bt", power.battery_c)
            .with("soc", world.soc())
            .with("sv", power.solar_v)
            .with("si", power.solar_ma)
            .with(
                "busv",
                world.reading(4.96 + 0.0008 * world.charge_percent, 0.01),
            )
            .with("m", self.mode as u8)
            .with("up", self.uptime_s(world))
            .with("rc", self.counts.resets)
    }
}

fn header_callsign(text: &str) -> Result<Address, Error> {
    let callsign: Address = text.parse()?;
    if callsign.to_string().len() > CALLSIGN_FIELD_BYTES {
        return Err(Error::Value(format!(
            "{callsign} does not fit the header's {CALLSIGN_FIELD_BYTES} characters"
        )));
    }
    Ok(callsign)
}

impl Craft for Icd {
    fn settings(&self, world: &World) -> Vec<Setting> {
        vec![
            Setting::Charge(world.soc()),
            Setting::Mode(self.mode),
            Setting::Transmitter(self.transmitter),
            Setting::Payload(self.payload),
            Setting::BigEndian(self.big_endian),
            Setting::Interval(self.interval_s),
            Setting::Callsign(self.callsign.to_string()),
            Setting::Template(self.template),
            Setting::Text(self.typed.clone()),
        ]
    }

    fn set(&mut self, setting: &Setting, _: &World, log: &mut Log) -> Result<(), Error> {
        match *setting {
            Setting::Mode(mode) => (self.mode, self.mode_is_commanded) = (mode, false),
            Setting::Payload(on) => (self.payload, self.template_is_forced) = (on, false),
            Setting::Transmitter(true) => self.transmitter = true,
            Setting::Transmitter(false) => {
                log.cancel();
                (self.transmitter, self.beacon_request_s) = (false, None);
                self.free_at_s = log.quiet_at_s.min(self.free_at_s);
                // Whatever comes next follows a rest.
                self.keyed_since_s = self.free_at_s - LONGEST_ON_AIR_S;
            }
            Setting::BigEndian(big) => self.big_endian = big,
            Setting::Interval(Some(0)) => {
                return Err(Error::Value("an interval is at least 1 s".into()));
            }
            Setting::Interval(seconds) => self.interval_s = seconds,
            Setting::Template(index) if usize::from(index) < FALLBACK_TEXTS.len() => {
                self.template = index
            }
            Setting::Template(index) => {
                return Err(Error::Value(format!(
                    "the fallback texts are 0 to 3, not {index}"
                )));
            }
            Setting::Callsign(ref callsign) => self.callsign = header_callsign(callsign)?,
            Setting::Text(ref text) => self.typed.clone_from(text),
            _ => {}
        }
        Ok(())
    }

    fn adapt(&mut self, world: &mut World, log: &mut Log) {
        if !world.follows_orbit {
            return;
        }
        self.mode_is_commanded &= self.mode == PowerMode::Safe || world.soc() >= SAFE_BELOW_PERCENT;
        let mode = mode_for(world.soc(), self.mode);
        if mode != self.mode && !self.mode_is_commanded {
            self.mode = mode;
            note_mode(mode, world, log);
        }
    }

    fn beacon(&mut self, world: &mut World) -> Result<Vec<Transmission>, Error> {
        let format = Format::new(BEACON_FORMAT)?;
        let values = self.telemetry(world).with("text", "");
        self.taken_bytes = format.payload(&values)?.len();
        let (text, origin) = self.text(room_after(self.taken_bytes), world);
        let signal = format.packet(
            &values.with("text", text),
            Some(self.callsign),
            Mode::Afsk1200,
        )?;
        let beacon = Transmission::new(format!("Beacon {:04}", self.sequence), signal)?;
        self.sequence = (self.sequence + 1) % SEQUENCE_NUMBERS;
        self.counts.beacons = self.counts.beacons.wrapping_add(1);
        Ok(vec![beacon.remarking(origin)])
    }

    fn upcoming(&self) -> Vec<Upcoming> {
        Vec::from_iter(
            self.transmitter
                .then(|| Upcoming::new(self.due_s(), "Beacon")),
        )
    }

    fn transmit(&mut self, world: &mut World, log: &mut Log) -> Result<(), Error> {
        if !self.transmitter || world.now_s < self.due_s() {
            return Ok(());
        }
        let interval = self.interval();
        let reason = match (self.beacon_request_s.take(), self.last_beacon_s) {
            (Some(_), _) => Some("Sent on request.".into()),
            (None, Some(_)) if interval.seconds != self.announced_s => Some(format!(
                "The interval became {} s meanwhile: {}.",
                interval.seconds, interval.reason
            )),
            (None, Some(last_s)) if world.now_s > interval.after(last_s) => {
                Some("Sent late, as soon as the transmitter was on and free.".into())
            }
            (None, _) => None,
        };
        self.announced_s = interval.seconds;
        for beacon in self.beacon(world)? {
            let beacon = Transmission {
                reason: reason.clone(),
                ..beacon.then(interval.clone())
            };
            self.last_beacon_s = Some(self.send(world.now_s, beacon, log));
        }
        Ok(())
    }

    fn receive(
        &mut self,
        frame: &[u8],
        world: &mut World,
        log: &mut Log,
    ) -> Result<Outcome, Error> {
        self.obey_frame(frame, world, log)
    }

    fn owes_answer(&self) -> bool {
        self.beacon_request_s.is_some()
    }

    fn text_problems(&self, _: &World) -> Vec<String> {
        match (straightened(&self.typed), self.payload_silence()) {
            (text, _) if text.is_empty() => Vec::new(),
            (_, Some(silence)) => vec![silence.into()],
            (text, None) => unfit(&text, room_after(self.taken_bytes)),
        }
    }
}
