//! What may be uploaded.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::RangeInclusive;

use super::{Report, Sent, Server};
use crate::modem::Modulation;
use crate::telemetry::Library;
use crate::telemetry::sky::{Basis, Clues, Satellite};
use crate::{Record, Timestamp};

/// Numbers that stand in until a satellite is identified. SatNOGS DB would make a new satellite of one.
const PROVISIONAL: RangeInclusive<u32> = 90_000..=99_999;
/// The year 2000, as Unix time. An earlier date comes from a clock that was never set.
const EARLIEST_S: i64 = 946_684_800;
/// A sound card's clock may run this far ahead of the computer's.
const CLOCK_SLACK_S: i64 = 60;

/// Where records came from, which only the caller knows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Origin {
    /// The user's radio or TNC, dated as they arrived.
    Live,
    /// A recording that the user has said nothing about.
    Recording,
    /// A recording that the user says is their own, and rightly dated.
    ConfirmedRecording,
    /// Audio that was made here.
    Built,
    /// A log, pasted text or a backup, which may be anyone's.
    Log,
}

/// Why a packet is not sent. Where several reasons hold, the first here is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Withheld {
    /// It is from a simulated satellite.
    Simulated,
    /// Its audio was made here.
    Built,
    /// It came from a log.
    Imported,
    /// Its checksum may have passed by chance.
    Doubtful,
    /// Bits were changed to make its checksum good.
    Repaired,
    /// It has no time.
    Undated,
    /// Its time has not come yet.
    Future,
    /// Its satellite is not known.
    Unnamed,
    /// Its satellite's number is provisional.
    Provisional,
    /// This server has been sent it.
    AlreadySent,
    /// It is from a recording that the user has not vouched for.
    Unconfirmed,
}

impl fmt::Display for Withheld {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Simulated => "simulated",
            Self::Built => "built here, not heard on air",
            Self::Imported => "imported from a log",
            Self::Doubtful => "doubtful",
            Self::Repaired => "repaired",
            Self::Undated => "undated",
            Self::Future => "dated in the future",
            Self::Unnamed => "not known to be from a named satellite",
            Self::Provisional => "from a satellite with a provisional number",
            Self::AlreadySent => "already sent",
            Self::Unconfirmed => "from a recording that is not confirmed as yours",
        })
    }
}

/// The packets among some records, parted into those to send and those to withhold.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Selection {
    /// What may be sent, in order.
    pub reports: Vec<Report>,
    /// How many packets are withheld for each reason.
    pub withheld: BTreeMap<Withheld, u64>,
}

/// Picks the packets that may go to `server`. Morse and pictures are passed over.
pub fn select<'a>(
    records: impl IntoIterator<Item = &'a Record>,
    origin: Origin,
    server: &Server,
    sent: &Sent,
    library: &Library,
    now: Timestamp,
) -> Selection {
    let (mut selection, mut chosen) = (Selection::default(), Sent::default());
    for record in records {
        let Some(packet) = record.frame_bytes().filter(|packet| !packet.is_empty()) else {
            continue;
        };
        let reason = match report(record, packet, origin, library, now) {
            Err(reason) => reason,
            Ok(report) if sent.contains(server, &report) || chosen.contains(server, &report) => {
                Withheld::AlreadySent
            }
            Ok(_) if origin == Origin::Recording => Withheld::Unconfirmed,
            Ok(report) => {
                chosen.insert(server, &report);
                selection.reports.push(report);
                continue;
            }
        };
        *selection.withheld.entry(reason).or_default() += 1;
    }
    selection
}

fn report(
    record: &Record,
    packet: &[u8],
    origin: Origin,
    library: &Library,
    now: Timestamp,
) -> Result<Report, Withheld> {
    let faults = [
        (record.simulated, Withheld::Simulated),
        (record.built || origin == Origin::Built, Withheld::Built),
        (origin == Origin::Log, Withheld::Imported),
        (record.is_doubtful(), Withheld::Doubtful),
        (record.is_repaired(), Withheld::Repaired),
    ];
    if let Some((_, reason)) = faults.into_iter().find(|(applies, _)| *applies) {
        return Err(reason);
    }
    let time = record.time.filter(|time| time.as_second() >= EARLIEST_S);
    let time = time.ok_or(Withheld::Undated)?;
    if time.as_second() > now.as_second() + CLOCK_SLACK_S {
        return Err(Withheld::Future);
    }
    let sender = record.sender(library);
    let satellite = sender.satellite().filter(|satellite| match sender.basis() {
        Some(Basis::Callsign | Basis::Payload | Basis::Repeater | Basis::Link) => true,
        Some(Basis::Choice) => could_be_from(satellite, record, packet, library),
        // Any other is an inference.
        _ => false,
    });
    match satellite.ok_or(Withheld::Unnamed)?.norad {
        norad if PROVISIONAL.contains(&norad) => Err(Withheld::Provisional),
        norad => Ok(Report {
            norad,
            time,
            packet: packet.into(),
        }),
    }
}

/// A chosen satellite lends its name to whatever is heard, a neighbour's APRS included. For an upload
/// the packet must fit it too.
fn could_be_from(satellite: &Satellite, record: &Record, packet: &[u8], library: &Library) -> bool {
    let is_among_senders = |link| {
        let sender = library.catalogue().identify(packet, Clues::new(link, None));
        let mut senders = sender.satellite().into_iter().chain(sender.candidates());
        senders.any(|one| one.norad == satellite.norad)
    };
    let has_callsign = crate::logs::has_header(packet);
    // With no link to go by, only the packet's own bytes count.
    is_among_senders(None)
        || match record.link() {
            _ if has_callsign && !satellite.callsigns.is_empty() => false,
            Some(link) if has_callsign && link.modulation() == Modulation::Afsk => false,
            Some(link) => is_among_senders(Some(link)),
            None => !has_callsign,
        }
}
