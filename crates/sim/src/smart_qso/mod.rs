//! SMART-QSO, whose documents describe two beacons.

mod commands;
mod icd;
mod icd_text;
mod packets;
mod stensat;
mod wording;

pub(super) use commands::command_format;
pub(super) use icd::Icd;
pub use icd_text::FALLBACK_TEXTS;
pub(super) use stensat::Stensat;

use super::PowerMode;
use super::timeline::Log;
use super::world::World;

const SAFE_BELOW_PERCENT: u8 = 15;
const LEAVE_SAFE_AT_PERCENT: u8 = 25;
const ACTIVE_FROM_PERCENT: u8 = 60;

const MODE_ASSUMPTION: &str = "On the orbit the mode is ACTIVE from 60% of charge, IDLE below, and SAFE from under 15% until 25% is regained.";

/// The mode that a satellite in `mode` chooses for a charge.
fn mode_for(soc: u8, mode: PowerMode) -> PowerMode {
    let safe_below = if mode == PowerMode::Safe {
        LEAVE_SAFE_AT_PERCENT
    } else {
        SAFE_BELOW_PERCENT
    };
    if soc < safe_below {
        PowerMode::Safe
    } else if soc < ACTIVE_FROM_PERCENT {
        PowerMode::Idle
    } else {
        PowerMode::Active
    }
}

fn note_mode(mode: PowerMode, world: &World, log: &mut Log) {
    log.note(
        world.now_s,
        format!(
            "At {}% of charge the mode becomes {}.",
            world.soc(),
            mode.name()
        ),
    );
}

/// Spells curly quotes and long dashes in ASCII, since phones type them unasked.
fn straightened(text: &str) -> String {
    text.trim()
        .replace(['‘', '’'], "'")
        .replace(['“', '”'], "\"")
        .replace(['–', '—'], "-")
}

/// What keeps `text` out of a beacon that has `room` bytes for it.
fn unfit(text: &str, room: usize) -> Vec<String> {
    let foreign = text
        .chars()
        .find(|character| !(' '..='~').contains(character));
    let foreign = foreign.map(|character| format!("{character:?} is not printable ASCII"));
    let long = (text.len() > room)
        .then(|| format!("it has {} bytes, and there is room for {room}", text.len()));
    foreign.into_iter().chain(long).collect()
}
