//! Frames to start from.

use beaconscope_ax25::{Control, Frame};
use beaconscope_modem::Mode;
use beaconscope_telemetry::{Definition, Library, builtin};

use crate::Subject;

/// "Hi!", 7.8 V, 21 °C, 126 orbits and the camera on. The 126 is a flag's pattern, so it is stuffed.
const KITE_LINE: &str = "KITE-1>EARTH:Hi!<0x9c><0x3d><0x7e><0x02>";
const MISSIONS: [&str; 4] = [
    "genesat-1",
    "smart-qso-stensat",
    "smart-qso-telemetry",
    "antelsat-t1",
];

/// The beacon of KITE-1, the imaginary satellite that the page opens on and the lessons use.
pub fn kite() -> Subject {
    Subject::from_line(KITE_LINE, Mode::Afsk1200).expect("the example is a well-formed line")
}

/// `library`, with KITE-1's format added unless the user has their own.
pub fn with_kite(library: &Library) -> Library {
    let mut library = library.clone();
    if let Ok(definition) = Definition::parse(include_str!("kite.toml"))
        && library.get(definition.id()).is_none()
    {
        library.add(definition);
    }
    library
}

/// Named frames without their FCS: KITE-1's, then an example of each real mission's format.
pub fn frames() -> Vec<(String, Vec<u8>)> {
    let kite = (
        "KITE-1, an imaginary satellite".into(),
        kite().frame().to_vec(),
    );
    let missions = MISSIONS.into_iter().filter_map(builtin);
    let missions = missions.filter_map(|format| Some((format.name().into(), example(format)?)));
    [kite].into_iter().chain(missions).collect()
}

fn example(format: &Definition) -> Option<Vec<u8>> {
    let envelope = format.transmit();
    let payload = format.encode(&format.example()).ok()?.payload;
    let (source, destination) = (envelope.source.parse(), envelope.destination.parse());
    let path: Result<_, _> = envelope.path.iter().map(|name| name.parse()).collect();
    let frame = Frame {
        path: path.ok()?,
        control: Control(envelope.control),
        pid: Some(envelope.pid),
        ..Frame::ui(source.ok()?, destination.ok()?, payload)
    };
    frame.to_bytes().ok()
}
