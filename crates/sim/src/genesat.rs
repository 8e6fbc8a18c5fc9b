//! GeneSat-1: a beacon every five seconds, each about the next well of its experiment.

use beaconscope_modem::Mode;
use beaconscope_telemetry::Values;

use super::craft::Craft;
use super::signal::Format;
use super::timeline::Log;
use super::world::World;
use super::{Error, Interval, Setting, Transmission, Upcoming};

const PERIOD_S: u16 = 5;
const BUS_TIME_AT_START_S: u32 = 52_550;
/// How long before a beacon the wells were last read.
const SAMPLE_AGE_S: u32 = 30;
/// A culture's growth is this steep: it goes from 27 to 73% in twice this time.
const GROWTH_TIME_CONSTANT_S: f64 = 60.0;
const GROWTH_MIDDLE_S: f64 = 90.0;

const COMM_BIT: u8 = 1 << 0;
const SENSORS_BIT: u8 = 1 << 1;
const PAYLOAD_BIT: u8 = 1 << 2;
const BEACON_BIT: u8 = 1 << 3;
const PAYLOAD_HEATER_BIT: u8 = 1 << 4;
const BATTERY_HEATER_BIT: u8 = 1 << 7;

pub(crate) struct GeneSat {
    well: u8,
    payload: bool,
    /// When the cultures were fed.
    fed_at_s: f64,
    due_s: f64,
}

impl GeneSat {
    pub const ASSUMPTIONS: &[&str] = &[
        "The well number takes the whole of its byte: 255 is followed by 0.",
        "The heaters run in eclipse. While the payload is on, the cultures grow within minutes rather than days.",
    ];

    pub fn new() -> Self {
        Self {
            well: 0,
            payload: true,
            fed_at_s: 0.0,
            due_s: 0.0,
        }
    }

    fn currents(&self, world: &mut World, values: &mut Values) {
        for panel in 1..=4u8 {
            // Even in the dark a sensor reads a little, and its calibration does not reach zero.
            let milliamps = 5.0 + 720.0 * world.light(f64::from(panel) / 4.0);
            values.set(
                format!("solar{panel}_i"),
                world.reading(milliamps, milliamps / 50.0),
            );
        }
        let payload_ma = match (self.payload, world.sunlit) {
            (false, _) => 3.0,
            (true, true) => 60.0,
            (true, false) => 210.0,
        };
        values.set("payload_i", world.reading(payload_ma, payload_ma / 20.0));
        values.set("comm_i", world.reading(231.0, 9.0));
    }

    fn temperatures(world: &mut World, values: &mut Values) {
        let swings_c = [(2.0, 39.0), (17.0, 27.0), (4.0, 35.0), (11.0, 31.0)];
        for (sensor, (cold, hot)) in (1..).zip(swings_c) {
            values.set(format!("temp{sensor}"), world.temperature(cold, hot));
        }
        // One stretch of each orbit passes through the radiation belt.
        let belt = (-(world.orbit_angle() - 1.0).cos()).max(0.0).powi(6);
        values.set("rad_count", world.reading(0.02 + 0.5 * belt, 0.01));
        values.set(
            "comm_v",
            world.reading(4.7 + 0.003 * world.charge_percent, 0.02),
        );
    }

    fn power_state(&self, sunlit: bool) -> u8 {
        let bit = |bit, on| if on { bit } else { 0 };
        COMM_BIT
            | SENSORS_BIT
            | BEACON_BIT
            | bit(PAYLOAD_BIT, self.payload)
            | bit(PAYLOAD_HEATER_BIT, self.payload && !sunlit)
            | bit(BATTERY_HEATER_BIT, !sunlit)
    }

    fn experiment(&self, bus_time_s: u32, world: &mut World, values: &mut Values) {
        let age_s = world.now_s - self.fed_at_s - GROWTH_MIDDLE_S;
        let growth = 1.0 / (1.0 + (-age_s / GROWTH_TIME_CONSTANT_S).exp());
        // No two cultures thrive alike.
        let vigour = 1.0 + 0.05 * (0.7 * f64::from(self.well)).sin();
        let on = f64::from(self.payload);
        values.set(
            "exp_sample_time",
            u32::from(self.payload) * (bus_time_s - SAMPLE_AGE_S),
        );
        values.set(
            "exp_temp_m",
            if self.payload {
                world.temperature(33.4, 34.4)
            } else {
                world.temperature(17.0, 27.0)
            },
        );
        values.set(
            "exp_od",
            on * world.reading(42_000.0 - 26_000.0 * growth * vigour, 200.0),
        );
        values.set(
            "exp_fl",
            on * world.reading(900.0 + 15_000.0 * growth * growth * vigour, 100.0),
        );
    }
}

impl Craft for GeneSat {
    fn settings(&self, _: &World) -> Vec<Setting> {
        vec![Setting::Payload(self.payload), Setting::Well(self.well)]
    }

    fn set(&mut self, setting: &Setting, world: &World, _: &mut Log) -> Result<(), Error> {
        match *setting {
            Setting::Well(well) => self.well = well,
            Setting::Payload(on) if on != self.payload => {
                (self.payload, self.fed_at_s) = (on, world.now_s)
            }
            _ => {}
        }
        Ok(())
    }

    fn beacon(&mut self, world: &mut World) -> Result<Vec<Transmission>, Error> {
        let (well, bus_time_s) = (self.well, BUS_TIME_AT_START_S + world.now_s as u32);
        let mut values = Values::new()
            .with("bus_time", bus_time_s)
            .with("well_number", well);
        let by_parity = if well % 2 == 0 {
            self.currents(world, &mut values);
            "An even well carries the currents"
        } else {
            Self::temperatures(world, &mut values);
            "An odd well carries the temperatures"
        };
        let (field, value, by_thirds) = match well % 3 {
            0 => ("health", self.power_state(world.sunlit), "the power state"),
            1 => ("startup_counter", 2, "the start-up counter"),
            _ => ("ground_id", 1, "the ground ID"),
        };
        values.set(field, value);
        self.experiment(bus_time_s, world, &mut values);
        let signal = Format::new("genesat-1")?.packet(&values, None, Mode::Afsk1200)?;
        self.well = well.wrapping_add(1);
        let remark = format!(
            "{by_parity}; {well} mod 3 is {}, which adds {by_thirds}.",
            well % 3
        );
        Ok(vec![
            Transmission::new(format!("Well {well}"), signal)?.remarking(remark),
        ])
    }

    fn upcoming(&self) -> Vec<Upcoming> {
        vec![Upcoming::new(self.due_s, "Beacon")]
    }

    fn transmit(&mut self, world: &mut World, log: &mut Log) -> Result<(), Error> {
        if world.now_s >= self.due_s {
            let interval = Interval::new(PERIOD_S, "the period is fixed");
            self.due_s = interval.after(world.now_s);
            for beacon in self.beacon(world)? {
                log.queue(world.now_s, beacon.then(interval.clone()));
            }
        }
        Ok(())
    }
}
