//! A byte opened into its named bits.

use std::ops::RangeInclusive;

use beaconscope_ax25::{Control, ControlKind, FieldKind, PID_NO_LAYER_3, Warning};
use beaconscope_telemetry::{BitOrder, Field};

use crate::parts::PartKind;
use crate::scene::Ink;
use crate::words::{printable, quoted, sum_of_places};
use crate::{Layer, Spot, Trace, values};

const CALLSIGN_LEN: usize = 6;

/// What a byte is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// A character of a callsign, in the top seven bits.
    Letter(FieldKind),
    /// A character of a callsign from a sender that does not shift them.
    UnshiftedLetter,
    Ssid(FieldKind),
    Control,
    Pid,
    Payload,
    Fcs {
        high: bool,
    },
    Scrap,
}

impl Trace {
    pub(crate) fn purpose(&self, byte: usize) -> Purpose {
        let part = self.part_of_byte(byte);
        let place = byte - part.bytes.start;
        match part.kind {
            PartKind::Flag | PartKind::Scrap => Purpose::Scrap,
            PartKind::Field(FieldKind::Control) => Purpose::Control,
            PartKind::Field(FieldKind::Pid) => Purpose::Pid,
            PartKind::Field(FieldKind::Info) => Purpose::Payload,
            PartKind::Field(FieldKind::Fcs) => Purpose::Fcs { high: place == 1 },
            PartKind::Field(kind) if place == CALLSIGN_LEN => Purpose::Ssid(kind),
            PartKind::Field(_)
                if self
                    .view()
                    .warnings()
                    .contains(&Warning::UnshiftedAddresses) =>
            {
                Purpose::UnshiftedLetter
            }
            PartKind::Field(kind) => Purpose::Letter(kind),
        }
    }

    /// The character that a byte stands for, if it stands for one.
    pub(crate) fn character(&self, byte: usize) -> Option<char> {
        let value = self.reading.bytes[byte];
        let span = self.span(Spot::new(Layer::Bytes, byte));
        match self.purpose(byte) {
            Purpose::Letter(_) => printable(value >> 1),
            Purpose::UnshiftedLetter => printable(value),
            Purpose::Payload if self.values.may_be_text(&span) => printable(value),
            _ => None,
        }
    }
}

/// A byte as it is written, high bit first, in named groups of bits.
#[derive(Clone, Debug, PartialEq)]
pub struct Anatomy {
    /// "Source, byte 8: 0x96".
    pub title: String,
    /// The colour of its field.
    pub ink: Ink,
    /// The groups, from the high bit down.
    pub groups: Vec<BitGroup>,
}

/// Neighbouring bits with one name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BitGroup {
    /// "SSID".
    pub name: String,
    /// What these very bits say.
    pub meaning: String,
    /// The bits, from the high one down.
    pub bits: Vec<PlacedBit>,
}

/// One bit of a byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlacedBit {
    /// One or zero.
    pub value: bool,
    /// What a one is worth in this place.
    pub worth: u8,
    /// The same bit in the data layer.
    pub spot: Spot,
}

type Named = (RangeInclusive<u8>, String, String);

fn named(places: RangeInclusive<u8>, name: &str, meaning: impl Into<String>) -> Named {
    (places, name.into(), meaning.into())
}

impl Anatomy {
    /// Opens the first byte under `spot`, if there is one.
    pub fn of(trace: &Trace, spot: Spot) -> Option<Self> {
        let byte = trace.cells(Layer::Bytes, &trace.span(spot)).next()?;
        let value = trace.reading.bytes[byte];
        let placed = |place: u8| PlacedBit {
            value: value >> place & 1 == 1,
            worth: 1 << place,
            spot: Spot::new(
                Layer::Data,
                trace.reading.byte_starts[byte] + usize::from(place),
            ),
        };
        let group = |(places, name, meaning): Named| BitGroup {
            name,
            meaning,
            bits: places.rev().map(placed).collect(),
        };
        let kind = trace.part_of_byte(byte).kind;
        Some(Self {
            title: format!(
                "Byte {}, in the {} field: 0x{value:02X}",
                byte + 1,
                kind.name()
            ),
            ink: Ink::of_part(kind),
            groups: groups(trace, byte).into_iter().map(group).collect(),
        })
    }
}

fn groups(trace: &Trace, byte: usize) -> Vec<Named> {
    let value = trace.reading.bytes[byte];
    let whole = |name, meaning: String| vec![named(0..=7, name, meaning)];
    match trace.purpose(byte) {
        Purpose::Letter(_) => {
            let code = value >> 1;
            let character = printable(code).map_or("no printable character".into(), quoted);
            let meaning = format!(
                "Read on their own, these bits are {code}: {character} in ASCII. They are shifted left to make \
                 room for the end bit."
            );
            vec![named(1..=7, "Character", meaning), end_bit(value)]
        }
        Purpose::Ssid(kind) => ssid_groups(value, kind),
        Purpose::Control => control_groups(Control(value)),
        Purpose::Pid => whole("Protocol", format!("0x{value:02X}: {}.", protocol(value))),
        Purpose::Fcs { high: false } => whole("FCS, low byte", sum_of_places(value)),
        Purpose::Fcs { high: true } => whole("FCS, high byte", sum_of_places(value)),
        Purpose::Payload | Purpose::UnshiftedLetter | Purpose::Scrap => {
            match trace.character(byte) {
                Some(character) => {
                    let meaning =
                        format!("{}: {} in ASCII.", sum_of_places(value), quoted(character));
                    whole("Character", meaning)
                }
                None => payload_groups(trace, byte),
            }
        }
    }
}

fn end_bit(byte: u8) -> Named {
    let meaning = match byte & 1 {
        1 => "1: the addresses end here.",
        _ => "0: more address bytes follow.",
    };
    named(0..=0, "End", meaning)
}

fn ssid_groups(byte: u8, kind: FieldKind) -> Vec<Named> {
    let (name, meaning) = match (kind, byte >> 7 == 1) {
        (FieldKind::Repeater(_), true) => ("H", "1: this repeater has passed the frame on."),
        (FieldKind::Repeater(_), false) => {
            ("H", "0: this repeater has not passed the frame on yet.")
        }
        _ => (
            "C",
            "Command bit. In a command it is 1 in the destination and 0 in the source; \
             in a response, the other way round.",
        ),
    };
    let ssid = byte >> 1 & 0x0F;
    vec![
        named(7..=7, name, meaning),
        named(5..=6, "Spare", "Reserved bits, normally sent as 11."),
        named(
            1..=4,
            "SSID",
            format!("{ssid}: the number after the dash in the station's name."),
        ),
        end_bit(byte),
    ]
}

fn control_groups(control: Control) -> Vec<Named> {
    let poll = match control.poll_final() {
        true => "Poll/final. 1: a reply is wanted, or this is that reply.",
        false => "Poll/final. 0: no reply is asked for.",
    };
    let poll = named(4..=4, "P/F", poll);
    let name = control.name().unwrap_or("no type that AX.25 defines");
    let received = control.receive_sequence().unwrap_or_default();
    let received = format!("The next frame that the sender expects is number {received}.");
    match (control.kind(), control.send_sequence()) {
        (_, Some(number)) => vec![
            named(5..=7, "N(R)", received),
            poll,
            named(1..=3, "N(S)", format!("This frame is number {number}.")),
            named(0..=0, "Kind", "0: a numbered information frame."),
        ],
        (ControlKind::Supervisory, _) => vec![
            named(5..=7, "N(R)", received),
            poll,
            named(2..=3, "Type", format!("These bits mean {name}.")),
            named(
                0..=1,
                "Kind",
                "01: a supervisory frame, which keeps a connection in order.",
            ),
        ],
        _ => vec![
            named(
                5..=7,
                "Type",
                "The first three of five bits that give the type.",
            ),
            poll,
            named(
                2..=3,
                "Type",
                format!("The other two. Together they mean {name}."),
            ),
            named(0..=1, "Kind", "11: an unnumbered frame."),
        ],
    }
}

pub(crate) fn protocol(pid: u8) -> &'static str {
    match pid {
        PID_NO_LAYER_3 => "no further protocol, just plain data",
        0xCC => "an Internet Protocol packet",
        0xCD => "an address resolution (ARP) packet",
        0xCF => "a NET/ROM packet",
        0x08 => "a piece of a longer message",
        _ => "a protocol that Beaconscope has no name for",
    }
}

/// A payload byte, split where its bits belong to different values or to named switches.
fn payload_groups(trace: &Trace, byte: usize) -> Vec<Named> {
    let value = trace.reading.bytes[byte];
    let mut groups: Vec<Named> = Vec::new();
    for (place, &at) in (0..8).zip(trace.reading.bits_of_byte(byte)).rev() {
        let (name, meaning) = match trace.values.within(&(at..at + 1)).first() {
            Some(field) => name_in_value(field, place),
            None => ("Number".into(), String::new()),
        };
        match groups.last_mut() {
            Some(group) if group.1 == name => group.0 = place..=*group.0.end(),
            _ => groups.push((place..=place, name, meaning)),
        }
    }
    let sum = sum_of_places(value);
    match &mut groups[..] {
        [(_, _, meaning)] => *meaning = format!("{sum}. {meaning}").trim_end().into(),
        several => {
            for group in several.iter_mut().filter(|group| group.2.is_empty()) {
                (group.1, group.2) = ("Other".into(), "Part of no value.".into());
            }
        }
    }
    groups
}

fn name_in_value(field: &Field, place: u8) -> (String, String) {
    let flags = field.flags();
    // Only within one byte is a switch's place certain without knowing the byte order.
    if field.bytes.len() == 1 && !flags.is_empty() {
        let lowest = match field.bit_order {
            BitOrder::LsbFirst => field.bits.start % 8,
            _ => (8 - field.bits.end % 8) % 8,
        };
        let flag = flags
            .iter()
            .find(|flag| flag.bit as usize + lowest == usize::from(place));
        return match flag {
            Some(flag) if flag.set => (flag.label.clone(), "1: on.".into()),
            Some(flag) => (flag.label.clone(), "0: off.".into()),
            None => ("Unnamed".into(), "The format gives these no name.".into()),
        };
    }
    let share = if field.bytes.len() > 1 {
        "The whole value is"
    } else {
        "It means"
    };
    (
        crate::values::label(field),
        format!("{share} {}.", values::shown(field)),
    )
}
