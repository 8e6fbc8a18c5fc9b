//! The values in SMART-QSO's status packets.

use beaconscope_telemetry::Values;

use super::icd::Icd;
use crate::PowerMode;
use crate::world::{ORBIT_S, World};

pub(super) const ADCS_IDLE: u8 = 0;
pub(super) const ADCS_DETUMBLE: u8 = 1;
pub(super) const ADCS_SUN_POINT: u8 = 2;
const ADCS_ECLIPSE: u8 = 3;
pub(super) const ADCS_SAFE: u8 = 4;
const RESET_BY_SOFTWARE: u8 = 2;
const PAYLOAD_MW: f64 = 3500.0;

/// A status packet, by its ID.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Report {
    Housekeeping = 1,
    Eps,
    Adcs,
    Rf,
    Payload,
}

impl Report {
    pub fn requested_by(mnemonic: &str) -> Option<Self> {
        Some(match mnemonic {
            "SYS_GET_STATUS" => Self::Housekeeping,
            "EPS_GET_STATUS" => Self::Eps,
            "ADCS_GET_STATUS" | "ADCS_GET_ATTITUDE" => Self::Adcs,
            "RF_GET_STATUS" | "RF_GET_RSSI" => Self::Rf,
            "PAY_GET_STATUS" | "PAY_GET_HEALTH" => Self::Payload,
            _ => return None,
        })
    }

    pub fn title(self) -> &'static str {
        match self {
            Self::Housekeeping => "Housekeeping packet",
            Self::Eps => "EPS packet",
            Self::Adcs => "ADCS packet",
            Self::Rf => "RF packet",
            Self::Payload => "Payload packet",
        }
    }
}

/// The readings that the beacon and the EPS packet share.
pub(super) struct Power {
    pub battery_v: f64,
    pub battery_ma: i16,
    pub battery_c: f64,
    pub solar_v: f64,
    pub solar_ma: u16,
}

impl Power {
    pub fn measure(payload_runs: bool, world: &mut World) -> Self {
        let (sun, emptiness) = (f64::from(world.sunlit), 1.0 - world.charge_percent / 100.0);
        let load_ma = if payload_runs { 520.0 } else { 180.0 };
        let charging_ma = 40.0 + 420.0 * emptiness;
        Self {
            battery_v: 8.3 - 1.9 * emptiness,
            battery_ma: world.reading(if world.sunlit { charging_ma } else { -load_ma }, 15.0)
                as i16,
            battery_c: world.temperature(6.0, 26.0),
            solar_v: sun * world.reading(8.6 + world.light(0.0), 0.05),
            solar_ma: world.count(sun * 0.85 * (load_ma + charging_ma), sun * 12.0),
        }
    }
}

fn whole(world: &mut World, value: f64, spread: f64) -> i32 {
    world.reading(value, spread).round() as i32
}

fn celsius(world: &mut World, cold: f64, hot: f64) -> i8 {
    world.temperature(cold, hot).round() as i8
}

fn unpublished(names: &[&str]) -> Values {
    names.iter().map(|&name| (name, 0)).collect()
}

impl Icd {
    pub(super) fn report(&self, report: Report, world: &mut World) -> Values {
        let values = match report {
            Report::Housekeeping => self.housekeeping(world),
            Report::Eps => self.eps(world),
            Report::Adcs => self.adcs(world),
            Report::Rf => self.rf(world),
            Report::Payload => self.payload_status(world),
        };
        values
            .with("pkt", report as u8)
            .with("time", self.uptime_s(world))
    }

    fn payload_is_powered(&self) -> bool {
        self.payload && self.mode != PowerMode::Safe
    }

    fn housekeeping(&self, world: &mut World) -> Values {
        unpublished(&["fault_flags"])
            .with("boot_count", self.counts.resets.saturating_add(1))
            .with("uptime", self.uptime_s(world))
            .with("mission_mode", self.mode as u8)
            .with("power_mode", self.mode as u8)
            .with(
                "reset_cause",
                if self.counts.resets > 0 {
                    RESET_BY_SOFTWARE
                } else {
                    0
                },
            )
            .with("wdt_resets", 0)
            .with("cpu_temp", celsius(world, 18.0, 38.0))
            .with(
                "cpu_load",
                world.count(12.0 + 14.0 * f64::from(self.mode as u8), 4.0),
            )
            .with("mem_free", world.count(180.0, 6.0))
            .with("flash_writes", 1200 + u32::from(self.counts.beacons))
            .with("cmd_count", self.counts.commands)
            .with("cmd_errors", self.counts.command_errors)
            .with("last_contact", (world.now_s - self.contact_at_s) as u32)
    }

    fn eps(&self, world: &mut World) -> Values {
        let power = Power::measure(self.payload_is_powered(), world);
        let payload_ma = f64::from(self.payload_is_powered()) * PAYLOAD_MW / 5.0;
        unpublished(&["rail_status", "heater_status"])
            .with("battery_v", (1000.0 * power.battery_v) as u16)
            .with("battery_i", power.battery_ma)
            .with("battery_soc", world.soc())
            .with("battery_temp", power.battery_c.round() as i8)
            .with("solar_v", (1000.0 * power.solar_v) as u16)
            .with("solar_i", power.solar_ma)
            .with(
                "solar_power",
                (power.solar_v * f64::from(power.solar_ma)) as u16,
            )
            .with("bus_3v3_i", world.count(210.0, 8.0))
            .with("bus_5v0_i", world.count(90.0 + payload_ma, 8.0))
            .with("power_mode", self.mode as u8)
            .with("eps_temp", celsius(world, 10.0, 33.0))
            .with("charge_cycles", 15 + (world.flown_s() / ORBIT_S) as u16)
    }

    fn adcs(&self, world: &mut World) -> Values {
        let mode = self.adcs_mode.unwrap_or(match (self.mode, world.sunlit) {
            (PowerMode::Safe, _) => ADCS_SAFE,
            (_, true) => ADCS_SUN_POINT,
            (_, false) => ADCS_ECLIPSE,
        });
        let steers = f64::from(mode == ADCS_DETUMBLE || mode == ADCS_SUN_POINT);
        let mut values = unpublished(&["adcs_state", "sun_valid"]);
        let mut rate_squared = 0.0;
        for (axis, facing) in [("x", 0.0), ("y", 0.33), ("z", 0.67)] {
            let sway = world.sway(facing);
            let rate = whole(world, (900.0 - 780.0 * steers) * sway, 10.0);
            rate_squared += f64::from(rate * rate);
            values.set(format!("mag_{axis}"), whole(world, 24_000.0 * sway, 200.0));
            values.set(format!("gyro_{axis}"), rate);
            values.set(format!("sun_{axis}"), (3000.0 * world.light(facing)) as u16);
            values.set(format!("mtq_{axis}"), (-40.0 * steers * sway) as i8);
        }
        values
            .with("adcs_mode", mode)
            .with("eclipse", !world.sunlit)
            .with("rate_mag", rate_squared.sqrt() as u16)
            .with(
                "point_error",
                world.count(
                    if mode == ADCS_SUN_POINT {
                        250.0
                    } else {
                        6000.0
                    },
                    90.0,
                ),
            )
    }

    fn rf(&self, world: &mut World) -> Values {
        unpublished(&["rf_state"])
            .with("tx_power", self.tx_power)
            .with("tx_count", self.counts.frames_sent)
            .with("rx_count", self.counts.frames_received)
            .with("beacon_count", self.counts.beacons)
            .with("last_rssi", whole(world, -96.0, 5.0))
            .with("pa_temp", celsius(world, 14.0, 41.0))
            .with("ant_deployed", true)
            .with(
                "beacon_interval",
                u8::try_from(self.interval().seconds).unwrap_or(u8::MAX),
            )
    }

    fn payload_status(&self, world: &mut World) -> Values {
        let on = f64::from(self.payload_is_powered());
        unpublished(&["jetson_state", "ai_mode"])
            .with(
                "jetson_temp",
                celsius(world, 8.0 + 30.0 * on, 24.0 + 30.0 * on),
            )
            .with("jetson_power", world.count(on * PAYLOAD_MW, on * 150.0))
            .with("gen_count", self.counts.texts)
            .with("gen_errors", self.counts.text_errors)
            .with("template_mode", self.payload_silence().is_some())
            .with("queue_depth", 0)
            .with("last_gen_time", world.count(on * 1800.0, on * 300.0))
            .with("duty_cycle", (25.0 * on) as u8)
    }
}
