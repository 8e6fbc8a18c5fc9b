//! AntelSat's telemetry packets T1, T2 and T3.

use std::f64::consts::TAU;

use beaconscope_telemetry::Values;

use super::morse::ADCS_ACTUATING;
use super::{AntelSat, battery_v};
use crate::signal::Format;
use crate::timeline::Log;
use crate::world::{ORBIT_S, World};
use crate::{Error, Module, Transmission};

pub(super) const T1_FORMAT: &str = "antelsat-t1";
/// Each axis, and how far round the tumble its panel faces, in turns.
pub(super) const AXES: [(&str, f64); 3] = [("x", 0.0), ("y", 0.33), ("z", 0.67)];
const RUNNING_AT_START_S: u32 = 9000;
/// How long before the start the ground last set the clock.
const UTC_AGE_S: i64 = 5400;
const COUNTS_PER_VOLT: f64 = 800.0;
const RAIL_V: f64 = 3.3;
const ORBIT_RADIUS_KM: f64 = 6900.0;
/// Sun-synchronous, as the real one.
const INCLINATION_DEG: f64 = 98.0;

/// Each module's name in T1, and the counts of current that it draws.
const LOADS: [(Module, &str, f64); 7] = [
    (Module::Mcs, "mcs", 260.0),
    (Module::Comm1, "comm1", 340.0),
    (Module::Comm2, "comm2", 420.0),
    (Module::Adcs, "adcs", 610.0),
    (Module::Payload, "payload", 780.0),
    (Module::Txs1, "txs1", 1500.0),
    (Module::Txs2, "txs2", 1480.0),
];

/// The counter has 16 bits, and wraps after 18 hours.
fn running_time_s(world: &World) -> u16 {
    (RUNNING_AT_START_S + world.now_s as u32) as u16
}

impl AntelSat {
    pub(super) fn telemetry_packets(&self, world: &mut World) -> Result<Vec<Transmission>, Error> {
        let packet = |title, format, values: Values| {
            Transmission::new(
                title,
                Format::new(format)?.packet(&values, None, self.packet_mode())?,
            )
        };
        let mut t2 = packet("T2: control and radios", "antelsat-t2", self.t2(world))?;
        let blank = [Module::Mcs, Module::Comm1, Module::Comm2]
            .into_iter()
            .filter(|&module| !self.is_on(module));
        let mut remarks: Vec<_> = blank
            .map(|module| format!("{} is off, so its part is spaces.", module.name()))
            .collect();
        if !self.is_on(Module::Adcs) {
            remarks.push("ADCS is off, so no T3 follows.".into());
        }
        t2.remark = (!remarks.is_empty()).then(|| remarks.join(" "));
        let mut packets = vec![packet("T1: energy", T1_FORMAT, self.t1(world))?, t2];
        if self.is_on(Module::Adcs) {
            packets.push(packet("T3: attitude", "antelsat-t3", t3(world))?);
        }
        Ok(packets)
    }

    /// Sends as soon after `at_s` as the transmitter is free, and returns when that will end.
    pub(super) fn send_packet(&mut self, at_s: f64, packet: Transmission, log: &mut Log) -> f64 {
        self.frames_sent = self.frames_sent.wrapping_add(1);
        let duration_s = packet.duration_s;
        let end_s = self.data.send(at_s, packet, log);
        self.uplink.deafen(end_s - duration_s..end_s);
        end_s
    }

    /// A receiver's strongest signal, and the temperatures of its two crystals.
    pub(super) fn receiver_counts(&self, module: Module, world: &mut World) -> [u16; 3] {
        let has_heard = module == Module::Comm2 && self.uplink.heard_since_morse;
        [
            world.count(if has_heard { 3100.0 } else { 1400.0 }, 120.0),
            world.temperature(1500.0, 2500.0) as u16,
            world.temperature(1560.0, 2420.0) as u16,
        ]
    }

    fn t1(&self, world: &mut World) -> Values {
        let battery = COUNTS_PER_VOLT * battery_v(world);
        let rail = COUNTS_PER_VOLT * RAIL_V;
        let mut values = Values::new()
            .with("running_time", running_time_s(world))
            .with("ems_current", world.count(190.0, 8.0))
            .with("cw_bcn_current", world.count(45.0, 5.0))
            .with("i2c_bus_current", world.count(22.0, 3.0))
            .with("batt_pair_1_voltage", world.count(battery, 4.0))
            .with("batt_pair_2_voltage", world.count(battery - 25.0, 4.0))
            .with("ems_voltage", world.count(rail, 4.0))
            .with("ems_temperature", world.temperature(1450.0, 2350.0) as u16)
            .with("antennas_deployed", 1);
        for (axis, facing) in AXES {
            let (light, sun) = (world.light(facing), f64::from(world.sunlit));
            values.set(
                format!("{axis}_cells_current"),
                world.count(2900.0 * light, 20.0),
            );
            values.set(
                format!("{axis}_cells_voltage"),
                world.count(3100.0 * sun + 500.0 * light, 15.0),
            );
            values.set(
                format!("mppt_{axis}_voltage"),
                world.count(2700.0 * sun + 400.0 * light, 15.0),
            );
        }
        for (module, name, current) in LOADS {
            let on = f64::from(self.is_on(module));
            values.set(
                format!("{name}_current"),
                world.count(on * current, on * current / 25.0),
            );
            values.set(format!("{name}_voltage"), world.count(on * rail, on * 6.0));
        }
        values
    }

    fn t2(&self, world: &mut World) -> Values {
        let mut values = Values::new();
        if self.is_on(Module::Mcs) {
            let now = world.utc().as_second();
            values.set_raw("timestamp", now);
            values.set_raw(
                "last_received_utc",
                (now - world.now_s as i64 - UTC_AGE_S).max(0),
            );
            values.set("clock_drift", -2);
            values.set("running_time", running_time_s(world));
            for index in 0..5u8 {
                values.set(format!("seq_fing[{index}]"), 37 + index);
                values.set(format!("seq_antel[{index}]"), 8 + index);
                values.set(format!("seq_others[{index}]"), 0);
            }
        }
        for (module, name, frames) in [
            (Module::Comm1, "comm1", 53),
            (Module::Comm2, "comm2", self.uplink.frames_heard),
        ] {
            if self.is_on(module) {
                let [rssi, crystal_1, crystal_2] = self.receiver_counts(module, world);
                values.set(format!("{name}_rssi"), rssi);
                values.set(format!("{name}_xtal_1_temp"), crystal_1);
                values.set(format!("{name}_xtal_2_temp"), crystal_2);
                values.set(format!("{name}_received_frames"), frames);
            }
        }
        if self.is_on(Module::Comm2) {
            values.set("comm2_transmitted_frames", self.frames_sent);
        }
        values
    }
}

fn t3(world: &mut World) -> Values {
    let (sin, cos) = world.orbit_angle().sin_cos();
    let (tilt_sin, tilt_cos) = INCLINATION_DEG.to_radians().sin_cos();
    let in_plane = |along: f64, across: f64| [along, across * tilt_cos, across * tilt_sin];
    let (position, heading) = (in_plane(cos, sin), in_plane(-sin, cos));
    let sun_model = [1.0, 0.0, 0.0];
    let mut values = Values::new()
        .with(
            "msp430_temperature",
            world.temperature(1500.0, 2300.0) as i16,
        )
        .with("adcs_mode", 1)
        .with("flags", 0)
        .with("status", ADCS_ACTUATING);
    for (index, ((axis, facing), angle)) in
        AXES.into_iter().zip(["roll", "pitch", "yaw"]).enumerate()
    {
        let (sway, sun) = (world.sway(facing), f64::from(world.sunlit));
        // A dipole that points along the Earth's axis.
        let field = f64::from(index == 2) - 3.0 * position[2] * position[index];
        values.set(
            format!("photodiode_plus_{axis}"),
            world.count(40.0 + 3400.0 * sun * sway.max(0.0), 15.0),
        );
        values.set(
            format!("photodiode_minus_{axis}"),
            world.count(40.0 + 3400.0 * sun * (-sway).max(0.0), 15.0),
        );
        values.set(
            format!("magnetometer_{axis}"),
            world.reading(420.0 * field, 8.0) as i16,
        );
        values.set(angle, (35.0 * sway) as i16);
        let floats = [
            (
                "angle_rate",
                world.reading(0.08 * world.sway(facing + 0.25), 0.003),
            ),
            ("position", ORBIT_RADIUS_KM * position[index]),
            ("velocity", ORBIT_RADIUS_KM * TAU / ORBIT_S * heading[index]),
            ("sun_model", sun_model[index]),
            ("magnetic_model", 0.24 * field),
            ("sun_vector", 0.816 * sun * sway),
        ];
        for (name, value) in floats {
            values.set(format!("{name}_{axis}"), (value * 1000.0).round() / 1000.0);
        }
    }
    values
}
