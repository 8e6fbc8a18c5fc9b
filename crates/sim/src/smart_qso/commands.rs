//! What SMART-QSO does with a command.

use beaconscope_ax25::FrameView;
use beaconscope_modem::Mode;
use beaconscope_telemetry::{ByteOrder, Decoded, Library};

use super::icd::{BEACON_FORMAT, Icd};
use super::packets::{ADCS_DETUMBLE, ADCS_IDLE, ADCS_SAFE, ADCS_SUN_POINT, Report};
use super::{SAFE_BELOW_PERCENT, mode_for};
use crate::craft::{Craft, Outcome};
use crate::signal::{Format, Packet};
use crate::timeline::{Log, TURNAROUND_S};
use crate::world::World;
use crate::{Error, PowerMode, Setting, Signal, Transmission};

const COMMAND_FORMAT: &str = "smart-qso-command";
const HIGHEST_TX_POWER: u8 = 3;

fn byte_order(big_endian: bool) -> ByteOrder {
    if big_endian {
        ByteOrder::Big
    } else {
        ByteOrder::Little
    }
}

fn ordered_format(id: &'static str, big_endian: bool) -> Result<Format, Error> {
    let mut format = Format::new(id)?;
    format.definition = format.definition.with_byte_order(byte_order(big_endian));
    Ok(format)
}

pub(crate) fn command_format(big_endian: bool) -> Result<Format, Error> {
    ordered_format(COMMAND_FORMAT, big_endian)
}

/// The parameter `name` as it was on air.
fn parameter<T: TryFrom<i64>>(command: &Decoded, name: &str) -> Result<T, Error> {
    let raw = command.field(name).and_then(|field| field.raw.as_i64());
    raw.and_then(|raw| T::try_from(raw).ok())
        .ok_or_else(|| Error::Value(format!("it has no usable {name}")))
}

fn at_most(highest: u8, command: &Decoded, name: &str) -> Result<u8, Error> {
    match parameter(command, name)? {
        number if number <= highest => Ok(number),
        number => Err(Error::Value(format!(
            "{name} is from 0 to {highest}, not {number}"
        ))),
    }
}

fn shown(command: &Decoded, name: &str) -> String {
    command
        .field(name)
        .map(|field| field.value.to_string())
        .unwrap_or_default()
}

/// Such a CRC passes, and is the only sign of a sender that disagrees about the byte order.
fn crc_is_swapped(command: &Decoded, payload: &[u8], format: &Format) -> bool {
    let own = format.payload(&command.values()).unwrap_or_default();
    match (payload.get(command.bytes.clone()), &own[..]) {
        (Some([.., first, second]), [.., own_first, own_second]) => {
            first != second && (first, second) == (own_second, own_first)
        }
        _ => false,
    }
}

impl Icd {
    /// Carries out each command in a frame.
    pub(super) fn obey_frame(
        &mut self,
        frame: &[u8],
        world: &mut World,
        log: &mut Log,
    ) -> Result<Outcome, Error> {
        self.counts.frames_received = self.counts.frames_received.wrapping_add(1);
        let mut library = Library::new();
        library.set_byte_order(byte_order(self.big_endian));
        let payload = FrameView::new(frame).info();
        let mut commands = library.decode_payload(payload, None);
        commands.retain(|decoded| decoded.format == COMMAND_FORMAT);
        if commands.is_empty() {
            return Ok(Outcome::refused(
                "Ignored: the frame holds no SMART-QSO command.",
            ));
        }
        let (mut accepted, mut results) = (true, Vec::new());
        for command in &commands {
            self.counts.commands += 1;
            let (name, result) = match &command.error {
                Some(error) => ("The command".into(), Err(Error::Value(error.clone()))),
                None => (shown(command, "cmd"), self.obey(command, world, log)),
            };
            accepted &= result.is_ok();
            results.push(match result {
                Ok(effect) => format!("{name}: {effect}."),
                Err(error) => {
                    self.counts.command_errors = self.counts.command_errors.saturating_add(1);
                    format!("{name} has no effect: {error}.")
                }
            });
            if crc_is_swapped(command, payload, &command_format(self.big_endian)?) {
                results.push(
                    "Its CRC is in the other byte order: if its fields are too, they were misread."
                        .into(),
                );
            }
        }
        self.contact_at_s = world.now_s;
        Ok(Outcome {
            accepted,
            text: results.join(" "),
        })
    }

    /// Returns what the command did.
    fn obey(
        &mut self,
        command: &Decoded,
        world: &mut World,
        log: &mut Log,
    ) -> Result<String, Error> {
        let mnemonic = shown(command, "cmd");
        if let Some(report) = Report::requested_by(&mnemonic) {
            return self.answer(report, &mnemonic, world, log);
        }
        let (setting, effect) = match mnemonic.as_str() {
            "RF_TX_ENABLE" => (Setting::Transmitter(true), "the transmitter is on".into()),
            "RF_TX_DISABLE" => (Setting::Transmitter(false), "the transmitter is off".into()),
            "PAY_ENABLE" if self.mode == PowerMode::Safe => (
                Setting::Payload(true),
                "the payload will be on once SAFE ends".into(),
            ),
            "PAY_ENABLE" => (Setting::Payload(true), "the payload is on".into()),
            "PAY_DISABLE" => (Setting::Payload(false), "the payload is off".into()),
            "RF_SET_BEACON_INT" => {
                let seconds = parameter(command, "interval")?;
                (
                    Setting::Interval(Some(seconds)),
                    format!("beacons go every {seconds} s"),
                )
            }
            "RF_SET_CALLSIGN" => {
                let callsign = shown(command, "call")
                    .trim_matches([' ', '\0'])
                    .to_ascii_uppercase();
                (
                    Setting::Callsign(callsign.clone()),
                    format!("the callsign is {callsign}"),
                )
            }
            "PAY_SET_TEMPLATE" => {
                let index = parameter(command, "idx")?;
                (
                    Setting::Template(index),
                    format!("fallback text {index} is used while the payload writes none"),
                )
            }
            _ => return self.act_on(&mnemonic, command, world),
        };
        self.set(&setting, world, log)?;
        Ok(effect)
    }

    /// The commands that do more than change a setting.
    fn act_on(
        &mut self,
        mnemonic: &str,
        command: &Decoded,
        world: &World,
    ) -> Result<String, Error> {
        Ok(match mnemonic {
            "SYS_NOP" => "received, with nothing to do".into(),
            "SYS_SET_MODE" | "EPS_SET_MODE" => {
                let number = at_most(PowerMode::Active as u8, command, "mode")?;
                self.command_mode(PowerMode::ALL[usize::from(number)], world)?
            }
            "SYS_SAFE_MODE" => self.command_mode(PowerMode::Safe, world)?,
            "SYS_NOMINAL" => {
                let effect = self.command_mode(
                    mode_for(world.soc().max(SAFE_BELOW_PERCENT), PowerMode::Idle),
                    world,
                )?;
                self.mode_is_commanded = false;
                effect
            }
            "SYS_RESET" => {
                at_most(1, command, "type")?;
                self.reset(world);
                "restarted; the uptime, the sequence numbers and the interval begin afresh".into()
            }
            "SYS_SET_TIME" => {
                self.clock_offset_s = parameter::<i64>(command, "epoch")? - world.utc().as_second();
                "the clock is set".into()
            }
            "RF_SEND_BEACON" => {
                self.require_transmitter()?;
                self.beacon_request_s = Some(world.now_s + TURNAROUND_S);
                "a beacon follows".into()
            }
            "RF_SET_POWER" => {
                self.tx_power = at_most(HIGHEST_TX_POWER, command, "power")?;
                format!("the power level is {}", self.tx_power)
            }
            "PAY_FORCE_TEMPLATE" => {
                self.template_is_forced = true;
                "the fallback text is used until PAY_ENABLE".into()
            }
            "ADCS_SET_MODE" => self.command_adcs(at_most(ADCS_SAFE, command, "mode")?),
            "ADCS_IDLE" => self.command_adcs(ADCS_IDLE),
            "ADCS_DETUMBLE" => self.command_adcs(ADCS_DETUMBLE),
            "ADCS_SUN_POINT" => self.command_adcs(ADCS_SUN_POINT),
            _ => {
                return Err(Error::Value(
                    "the mission's documents do not say what it would change or send".into(),
                ));
            }
        })
    }

    fn command_mode(&mut self, mode: PowerMode, world: &World) -> Result<String, Error> {
        if world.follows_orbit
            && mode != PowerMode::Safe
            && mode_for(world.soc(), mode) == PowerMode::Safe
        {
            return Err(Error::Value(format!(
                "{}% is too little charge to leave SAFE",
                world.soc()
            )));
        }
        (self.mode, self.mode_is_commanded) = (mode, true);
        Ok(format!("the mode is {}", mode.name()))
    }

    fn command_adcs(&mut self, mode: u8) -> String {
        self.adcs_mode = Some(mode);
        format!("the attitude control is in mode {mode}")
    }

    fn reset(&mut self, world: &World) {
        self.counts.resets = self.counts.resets.saturating_add(1);
        (self.booted_at_s, self.sequence) = (world.now_s, 0);
        (self.interval_s, self.adcs_mode) = (None, None);
        (self.mode_is_commanded, self.template_is_forced) = (false, false);
    }

    fn require_transmitter(&self) -> Result<(), Error> {
        if self.transmitter {
            Ok(())
        } else {
            Err(Error::Value("the transmitter is off".into()))
        }
    }

    fn answer(
        &mut self,
        report: Report,
        mnemonic: &str,
        world: &mut World,
        log: &mut Log,
    ) -> Result<String, Error> {
        self.require_transmitter()?;
        let payload = ordered_format("smart-qso-telemetry", self.big_endian)?
            .payload(&self.report(report, world))?;
        let beacon_format = Format::new(BEACON_FORMAT)?;
        let frame = beacon_format.frame(&payload, Some(self.callsign))?;
        let signal = Signal::Packet(Packet::new(&frame, &beacon_format, Mode::Afsk1200)?);
        let mut answer =
            Transmission::new(report.title(), signal)?.because(format!("Answers {mnemonic}."));
        let interval_s = self.interval().seconds;
        if report == Report::Rf && interval_s > u8::MAX.into() {
            answer = answer.remarking(format!(
                "The interval of {interval_s} s does not fit its byte, which says 255."
            ));
        }
        self.send(world.now_s + TURNAROUND_S, answer, log);
        Ok(format!("answered with packet 0x{:02X}", report as u8))
    }
}
