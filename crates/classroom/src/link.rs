//! A view as the query of a link, and back.

use beaconscope_ax25::{MAX_FRAME_LEN, hdlc};
use beaconscope_modem::{Link, Mode, Modulation};

use crate::damage::toggle;
use crate::subject::FIRST_LEVELS;
use crate::words::shorten;
use crate::{Damage, Layer, Opening, Packet, SNR_RANGE_DB, Session, Spot, Subject, examples};

/// A link with no `v` is of version 1.
const VERSION: u32 = 1;
const QUOTE_LEN: usize = 24;

/// The query that opens a frame, undamaged.
pub fn of_frame(frame: &[u8], link: Link) -> Vec<(String, String)> {
    vec![
        ("frame".into(), hex::encode(frame)),
        ("mode".into(), link.to_string()),
    ]
}

/// The query that opens a frame with this cell selected.
pub fn of_spot(frame: &[u8], link: Link, Spot { layer, index }: Spot) -> Vec<(String, String)> {
    let mut query = of_frame(frame, link);
    query.push(("at".into(), format!("{}.{}", layer.id(), index + 1)));
    query
}

/// The query that opens a session's frame with its damage and its selection.
pub fn of_session(session: &Session) -> Vec<(String, String)> {
    let (subject, damage) = (session.trace().subject(), session.trace().damage());
    let list = |flips: &[usize]| {
        let numbers: Vec<String> = flips.iter().map(|at| (at + 1).to_string()).collect();
        (!numbers.is_empty()).then(|| numbers.join("."))
    };
    let optional = [
        ("v", Some(VERSION.to_string())),
        ("tones", list(&damage.tones)),
        ("bits", list(&damage.bits)),
        ("stuffing", damage.stuffing_off.then(|| "off".into())),
        ("snr", damage.snr_db.map(|db| db.to_string())),
        (
            "satellite",
            subject.satellite.map(|norad| norad.to_string()),
        ),
        ("levels", subject.first_levels.as_deref().map(levels_in_hex)),
    ];
    let mut query = of_spot(subject.frame(), subject.link(), session.selected());
    query.extend(
        optional
            .into_iter()
            .filter_map(|(key, value)| Some((key.into(), value?))),
    );
    query
}

/// What a query opens.
#[derive(Clone, Debug)]
pub enum View {
    /// An AX.25 frame on a link whose every bit can be followed.
    Layers(Opening),
    /// Any other packet.
    Bytes(Packet),
}

/// What a query asks for, if that has layers.
pub fn read(query: &[(String, String)]) -> Result<Opening, String> {
    match view(query)? {
        View::Layers(opening) => Ok(opening),
        View::Bytes(packet) => Err(format!(
            "A worksheet is about AX.25 on AFSK 1200 or direct FSK, and this is {}.",
            packet.link().label()
        )),
    }
}

/// What a query asks for. With no frame it is the example. The error is a sentence for the user.
pub fn view(query: &[(String, String)]) -> Result<View, String> {
    let get = |wanted: &str| {
        let (_, value) = query.iter().find(|(key, _)| key == wanted)?;
        Some(value.trim())
    };
    if let Some(version) = optional("v", get("v"), |text| text.parse::<u32>().ok())?
        && version > VERSION
    {
        return Err(format!(
            "It was made by a newer Beaconscope (link version {version}). Reload the page to update."
        ));
    }
    let link = get("mode")
        .filter(|name| !name.is_empty())
        .map_or(Ok(Link::ax25(Modulation::Afsk, 1200)), link)?;
    let frame = match get("frame") {
        Some(digits) => frame(digits)?,
        None => examples::kite().frame().to_vec(),
    };
    let satellite = optional("satellite", get("satellite"), |text| text.parse().ok())?;
    if Mode::of(link) == Mode::Other {
        if frame.len() > MAX_FRAME_LEN {
            return Err(format!(
                "A packet has at most {MAX_FRAME_LEN} bytes, and this one has {}.",
                frame.len()
            ));
        }
        return Packet::new(&frame, link, satellite).map(View::Bytes);
    }
    let mut subject = Subject::on_link(&frame, link)?;
    subject.satellite = satellite;
    subject.first_levels = optional("levels", get("levels"), |text| {
        Some(hdlc::bits_of(&hex::decode(text).ok()?).collect::<Vec<_>>())
            .filter(|levels| levels.len() == FIRST_LEVELS)
    })?;
    let snr = |text: &str| text.parse().ok().filter(|db| SNR_RANGE_DB.contains(db));
    let is_off = |text: &str| ["on", "off"].contains(&text).then_some(text == "off");
    let mut damage = Damage {
        stuffing_off: optional("stuffing", get("stuffing"), is_off)?.unwrap_or_default(),
        snr_db: optional("snr", get("snr"), snr)?,
        ..Damage::default()
    };
    let length = subject.sent_bits(!damage.stuffing_off).len();
    let flips = |text: &str| {
        let mut flips = Vec::new();
        for number in text.split('.') {
            toggle(&mut flips, index(number).filter(|&at| at < length)?);
        }
        Some(flips)
    };
    damage.tones = optional("tones", get("tones"), flips)?.unwrap_or_default();
    damage.bits = optional("bits", get("bits"), flips)?.unwrap_or_default();
    Ok(View::Layers(Opening {
        damage,
        selected: optional("at", get("at"), spot)?,
        ..subject.into()
    }))
}

fn link(text: &str) -> Result<Link, String> {
    text.parse().map_err(|error| match text.parse::<Mode>() {
        Ok(mode) => format!("{} does not carry packets.", mode.label()),
        Err(_) => format!("Its “mode” cannot be read: {error}."),
    })
}

/// Eight to a byte, the first in its lowest bit.
fn levels_in_hex(levels: &[bool]) -> String {
    let byte = |levels: &[bool]| {
        levels
            .iter()
            .rfold(0, |byte, &level| byte << 1 | u8::from(level))
    };
    hex::encode(levels.chunks(8).map(byte).collect::<Vec<_>>())
}

fn optional<T>(
    key: &str,
    text: Option<&str>,
    read: impl Fn(&str) -> Option<T>,
) -> Result<Option<T>, String> {
    let unreadable = |text| format!("Its “{key}” cannot be “{}”.", shorten(text, QUOTE_LEN));
    text.map(|text| read(text).ok_or_else(|| unreadable(text)))
        .transpose()
}

fn frame(text: &str) -> Result<Vec<u8>, String> {
    let digits: String = text.split_whitespace().collect();
    match digits.chars().find(|digit| !digit.is_ascii_hexdigit()) {
        Some(stray) => Err(format!(
            "The frame should be hex digits, but it holds {stray:?}."
        )),
        None => hex::decode(digits).map_err(|_| {
            "The frame has an odd number of hex digits. Was the link cut short?".into()
        }),
    }
}

/// Links count from 1, as the page does.
fn index(number: &str) -> Option<usize> {
    number.parse::<usize>().ok()?.checked_sub(1)
}

fn spot(text: &str) -> Option<Spot> {
    let (name, number) = text.split_once('.')?;
    let layer = Layer::ALL.into_iter().find(|layer| layer.id() == name)?;
    Some(Spot::new(layer, index(number)?))
}
