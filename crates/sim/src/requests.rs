//! Ready-made frames for trying a satellite's uplink.

use beaconscope_ax25::{Address, Frame};
use beaconscope_telemetry::Values;

use super::{Error, Satellite, Setting, Simulator, antelsat, smart_qso};

const GROUND_STATION: &str = "N0CALL";

/// Group, label, mnemonic and the parameter, if there is one.
type Command = (
    &'static str,
    &'static str,
    &'static str,
    Option<(&'static str, &'static str)>,
);

const COMMANDS: &[Command] = &[
    ("Ask for", "A beacon now", "RF_SEND_BEACON", None),
    ("Ask for", "Housekeeping", "SYS_GET_STATUS", None),
    ("Ask for", "Power status", "EPS_GET_STATUS", None),
    ("Ask for", "Attitude", "ADCS_GET_STATUS", None),
    ("Ask for", "Radio status", "RF_GET_STATUS", None),
    ("Ask for", "Payload status", "PAY_GET_STATUS", None),
    ("Command", "Enter safe mode", "SYS_SAFE_MODE", None),
    ("Command", "Leave safe mode", "SYS_NOMINAL", None),
    ("Command", "Payload off", "PAY_DISABLE", None),
    ("Command", "Payload on", "PAY_ENABLE", None),
    ("Command", "Transmitter off", "RF_TX_DISABLE", None),
    ("Command", "Transmitter on", "RF_TX_ENABLE", None),
    (
        "Command",
        "Beacon every 10 s",
        "RF_SET_BEACON_INT",
        Some(("interval", "10")),
    ),
    (
        "Command",
        "Fallback text 3",
        "PAY_SET_TEMPLATE",
        Some(("idx", "3")),
    ),
    ("Command", "Reset", "SYS_RESET", Some(("type", "0"))),
];

/// A frame that a satellite understands, from the station N0CALL.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Request {
    /// A heading for requests of its kind.
    pub group: &'static str,
    /// What it asks for.
    pub label: &'static str,
    /// The frame, without its FCS.
    pub frame: Vec<u8>,
}

impl Simulator {
    /// The common frames to send to this satellite: none, if it has no published uplink.
    pub fn requests(&self) -> Result<Vec<Request>, Error> {
        let ground = GROUND_STATION.parse()?;
        match self.satellite() {
            Satellite::SmartQsoIcd => commands(ground, &self.settings()),
            Satellite::AntelSat => antelsat_requests(ground),
            Satellite::SmartQsoStensat | Satellite::GeneSat1 => Ok(Vec::new()),
        }
    }
}

fn commands(ground: Address, settings: &[Setting]) -> Result<Vec<Request>, Error> {
    let format = smart_qso::command_format(settings.contains(&Setting::BigEndian(true)))?;
    let request = |(seq, &(group, label, mnemonic, parameter)): (u16, &Command)| {
        let values = Values::from_iter(parameter)
            .with("cmd", mnemonic)
            .with("seq", seq);
        let frame = format
            .frame(&format.payload(&values)?, Some(ground))?
            .to_bytes()?;
        Ok(Request {
            group,
            label,
            frame,
        })
    };
    (1..).zip(COMMANDS).map(request).collect()
}

fn antelsat_requests(ground: Address) -> Result<Vec<Request>, Error> {
    let satellite = antelsat::CALLSIGN.parse()?;
    let mut greeting = Frame::ui(ground, "CQ".parse()?, "Hello through AntelSat!");
    greeting.path.push(satellite);
    let direct = |text| Frame::ui(ground, satellite, text);
    let requests = [
        ("Packets", "Any packet", direct("Do you read me?")),
        ("Packets", "A greeting via CX1SAT", greeting),
        ("Pictures", "Visible (SV)", direct("SV")),
        ("Pictures", "Infrared (SI)", direct("SI")),
        ("Pictures", "Test card (ST)", direct("ST")),
    ];
    let request = |(group, label, frame): (_, _, Frame)| {
        Ok(Request {
            group,
            label,
            frame: frame.to_bytes()?,
        })
    };
    requests.into_iter().map(request).collect()
}
