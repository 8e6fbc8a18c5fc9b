//! SMART-QSO's Stensat beacon and its adaptive schedule.

use beaconscope_ax25::Address;
use beaconscope_modem::Mode;
use beaconscope_telemetry::Values;

use super::wording::Status;
use super::{MODE_ASSUMPTION, mode_for, note_mode, straightened};
use crate::craft::Craft;
use crate::signal::Format;
use crate::timeline::Log;
use crate::world::World;
use crate::{Error, Forecast, Interval, PowerMode, Setting, Transmission, Upcoming};

const LONGEST_PERIOD_S: u16 = 180;
const ECLIPSE_EXTRA_S: u16 = 30;
const DEBOUNCE_S: f64 = 10.0;
const TRANSPONDER_WARM_UP_S: f64 = 90.0;
const FORECAST_MINUTES: u8 = 30;

pub(crate) struct Stensat {
    callsign: Address,
    mode: PowerMode,
    transponder: bool,
    transponder_was_used: bool,
    forecast: Forecast,
    contacts: u8,
    typed: String,
    last_s: Option<f64>,
    period_ends_s: f64,
    /// What calls for a beacon ahead of its time, and since when.
    prompt: Option<(String, f64)>,
}

impl Stensat {
    pub const ASSUMPTIONS: &[&str] = &[
        "Each period is chosen when a beacon is sent, from the state that this beacon reports.",
        "Only the transponder's very first activation brings a beacon forward.",
        "Where a template breaks a style rule, the rule wins. The fallback is sent as it is written.",
        MODE_ASSUMPTION,
        "On the orbit the transponder runs in ACTIVE, after 90 s of warming up, and the forecast looks 30 minutes ahead.",
    ];

    pub fn new() -> Result<Self, Error> {
        Ok(Self {
            callsign: "SMARTQ-1".parse()?,
            mode: PowerMode::Active,
            transponder: false,
            transponder_was_used: false,
            forecast: Forecast::Good,
            contacts: 0,
            typed: String::new(),
            last_s: None,
            period_ends_s: 0.0,
            prompt: None,
        })
    }

    fn status(&self, world: &World) -> Status {
        Status {
            callsign: self.callsign.to_string(),
            mode: self.mode,
            soc: world.soc(),
            sunlit: world.sunlit,
            transponder: self.transponder,
            forecast: self.forecast,
        }
    }

    fn period(&self, world: &World) -> Interval {
        let (seconds, reason) = match world.soc() {
            _ if self.mode == PowerMode::Safe => (LONGEST_PERIOD_S, "the mode is SAFE".into()),
            soc @ ..20 => (
                LONGEST_PERIOD_S,
                format!("the charge, {soc}%, is under 20%"),
            ),
            soc @ ..=40 => (120, format!("the charge, {soc}%, is from 20 to 40%")),
            soc => (60, format!("the charge, {soc}%, is over 40%")),
        };
        if world.sunlit || self.transponder {
            Interval::new(seconds, reason)
        } else if seconds + ECLIPSE_EXTRA_S > LONGEST_PERIOD_S {
            Interval::new(
                seconds,
                format!("{reason}, and eclipse cannot add to the cap of {LONGEST_PERIOD_S} s"),
            )
        } else {
            let reason = format!(
                "{reason} ({seconds} s), and eclipse with the transponder off adds {ECLIPSE_EXTRA_S} s"
            );
            Interval::new(seconds + ECLIPSE_EXTRA_S, reason)
        }
    }

    fn due_s(&self) -> f64 {
        match (&self.prompt, self.last_s) {
            (Some((_, since_s)), Some(last_s)) => since_s.max(last_s + DEBOUNCE_S),
            _ => self.period_ends_s,
        }
    }

    fn set_mode(&mut self, mode: PowerMode, now_s: f64) {
        if mode != self.mode {
            self.prompt = Some((format!("the mode changed to {}", mode.name()), now_s));
            self.mode = mode;
        }
    }

    fn set_transponder(&mut self, on: bool, now_s: f64) {
        if on && !self.transponder_was_used {
            self.transponder_was_used = true;
            self.prompt
                .get_or_insert(("the transponder came on for the first time".into(), now_s));
        }
        self.transponder = on;
    }
}

impl Craft for Stensat {
    fn settings(&self, world: &World) -> Vec<Setting> {
        vec![
            Setting::Transponder(self.transponder),
            Setting::Charge(world.soc()),
            Setting::Mode(self.mode),
            Setting::Forecast(self.forecast),
            Setting::Contacts(self.contacts),
            Setting::Callsign(self.callsign.to_string()),
            Setting::Text(self.typed.clone()),
        ]
    }

    fn set(&mut self, setting: &Setting, world: &World, _: &mut Log) -> Result<(), Error> {
        match setting {
            Setting::Mode(mode) => self.set_mode(*mode, world.now_s),
            Setting::Transponder(on) => self.set_transponder(*on, world.now_s),
            Setting::Forecast(forecast) => self.forecast = *forecast,
            Setting::Contacts(contacts) => self.contacts = *contacts,
            Setting::Callsign(callsign) => self.callsign = callsign.parse()?,
            Setting::Text(text) => self.typed.clone_from(text),
            _ => {}
        }
        Ok(())
    }

    fn adapt(&mut self, world: &mut World, log: &mut Log) {
        if !world.follows_orbit {
            return;
        }
        let mode = mode_for(world.soc(), self.mode);
        if mode != self.mode {
            self.set_mode(mode, world.now_s);
            note_mode(mode, world, log);
        }
        let on = mode == PowerMode::Active
            && (self.transponder_was_used || world.flown_s() >= TRANSPONDER_WARM_UP_S);
        if on != self.transponder {
            self.set_transponder(on, world.now_s);
            log.note(
                world.now_s,
                if on {
                    "The transponder comes on."
                } else {
                    "The transponder goes off."
                },
            );
        }
        self.forecast = match world.lowest_charge_within(FORECAST_MINUTES) {
            ..40.0 => Forecast::Low,
            ..60.0 => Forecast::Fair,
            _ => Forecast::Good,
        };
        self.contacts = u8::from(on) * (9.0 + 7.0 * world.sway(0.3)) as u8;
    }

    fn beacon(&mut self, world: &mut World) -> Result<Vec<Transmission>, Error> {
        let (text, origin) = self.status(world).wording(&self.typed);
        let values = Values::new()
            .with("text", text)
            .with("t", world.utc())
            .with("m", self.mode.name())
            .with("soc", world.soc())
            .with("sun", world.sunlit)
            .with("rf", self.transponder)
            .with("pwr", self.forecast.name())
            .with("qso", self.contacts);
        let signal = Format::new("smart-qso-stensat")?.packet(
            &values,
            Some(self.callsign),
            Mode::Afsk1200,
        )?;
        Ok(vec![Transmission::new("Beacon", signal)?.remarking(origin)])
    }

    fn upcoming(&self) -> Vec<Upcoming> {
        let is_debounced = self.prompt.is_some() && self.last_s.is_some();
        vec![Upcoming::new(
            self.due_s(),
            if is_debounced {
                "Debounced beacon"
            } else {
                "Beacon"
            },
        )]
    }

    fn transmit(&mut self, world: &mut World, log: &mut Log) -> Result<(), Error> {
        let now_s = world.now_s;
        if now_s < self.due_s() {
            return Ok(());
        }
        let reason = self.prompt.take().filter(|_| self.last_s.is_some()).map(
            |(cause, since_s)| {
                if since_s < now_s {
                    format!(
                        "Sent early, once {DEBOUNCE_S} s had passed since the last beacon: {cause}."
                    )
                } else {
                    format!("Sent at once: {cause}.")
                }
            },
        );
        let period = self.period(world);
        (self.last_s, self.period_ends_s) = (Some(now_s), period.after(now_s));
        for beacon in self.beacon(world)? {
            log.queue(
                now_s,
                Transmission {
                    reason: reason.clone(),
                    ..beacon.then(period.clone())
                },
            );
        }
        Ok(())
    }

    fn text_problems(&self, world: &World) -> Vec<String> {
        match straightened(&self.typed) {
            text if text.is_empty() => Vec::new(),
            text => self.status(world).broken_rules(&text),
        }
    }
}
