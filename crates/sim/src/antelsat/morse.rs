//! AntelSat's two Morse beacons.

use beaconscope_telemetry::Values;

use super::{AntelSat, battery_v};
use crate::signal::Format;
use crate::world::World;
use crate::{Error, Module, ModuleState, Transmission};

/// Where each digit after 0 begins.
const BATTERY_STEPS_V: [f64; 9] = [3.20, 3.31, 3.42, 3.53, 3.64, 3.76, 3.87, 3.98, 4.09];
const MPPT_STEP_W: f64 = 0.45;
const PANEL_PEAK_W: f64 = 3.9;
const PERMANENT_FAULT: u8 = 5;
pub(super) const ADCS_ACTUATING: u8 = 6;

fn key(module: Module) -> String {
    module.name().to_ascii_lowercase()
}

impl AntelSat {
    /// The beacon that the energy mode calls for.
    pub(crate) fn morse_beacon(&mut self, world: &mut World) -> Result<Transmission, Error> {
        let volts = battery_v(world);
        let (title, format, values) = if self.recovering {
            (
                "Recovery beacon",
                "antelsat-cw-recovery",
                self.recovery_values(world),
            )
        } else {
            (
                "Safe-mode beacon",
                "antelsat-cw-safe",
                self.safe_values(world),
            )
        };
        let digit = BATTERY_STEPS_V
            .iter()
            .filter(|&&step_v| volts >= step_v)
            .count();
        let signal = Format::new(format)?.morse(&values.with("battery_voltage", digit))?;
        self.uplink.heard_since_morse = false;
        Ok(Transmission::new(title, signal)?.remarking(format!("The battery is at {volts:.2} V.")))
    }

    fn recovery_values(&self, world: &World) -> Values {
        let mut values = Values::new().with("i2c_bus_retry", 0);
        for (axis, facing) in super::packets::AXES {
            values.set(
                format!("mppt_{axis}_power"),
                (PANEL_PEAK_W * world.light(facing) / MPPT_STEP_W) as u8,
            );
        }
        for &module in Module::ALL {
            let has_failed = self.state(module) == ModuleState::Failure;
            values.set(
                format!("{}_retry", key(module)),
                if has_failed { PERMANENT_FAULT } else { 0 },
            );
        }
        values
    }

    fn safe_values(&self, world: &mut World) -> Values {
        let service = |enabled| match (self.is_on(Module::Mcs), enabled) {
            (false, _) => "No data",
            (true, true) => "Enabled",
            (true, false) => "Disabled",
        };
        let mut values = Values::new()
            .with("i2c_bus_status", ModuleState::Enabled.name())
            .with("last_received_msg", u8::from(self.is_on(Module::Mcs)))
            .with("digipeater", service(self.digipeater))
            .with("sstv", service(self.pictures))
            .with(
                "adcs_state",
                if self.is_on(Module::Adcs) {
                    ADCS_ACTUATING
                } else {
                    0
                },
            );
        for &module in Module::ALL {
            values.set(format!("{}_status", key(module)), self.state(module).name());
        }
        for module in [Module::Comm1, Module::Comm2] {
            let [rssi, crystal_1, crystal_2] = self.receiver_counts(module, world).map(|count| {
                // A digit is the tenth of the converter's range that the count lies in.
                u32::from(self.is_on(module)) * u32::from(count) * 10 / 4096
            });
            values.set(format!("{}_max_rssi", key(module)), rssi);
            values.set(format!("{}_xtal_1_temp", key(module)), crystal_1);
            values.set(format!("{}_xtal_2_temp", key(module)), crystal_2);
        }
        if !self.message.is_empty() {
            values.set("user_message", &self.message);
        }
        values
    }
}
