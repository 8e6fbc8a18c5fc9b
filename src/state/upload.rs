//! The packets that this browser has uploaded. All its tabs share the list, and backups carry it.

use beaconscope_station::sids::Sent;

use crate::browser::local;

const KEY: &str = "beaconscope.sent";

/// The list as it is stored. It names its own version.
pub fn text() -> Option<String> {
    local::get(KEY)
}

pub fn parse(text: &str) -> Result<Sent, String> {
    Sent::parse(text).map_err(|error| error.to_string())
}

pub fn load() -> Result<Sent, String> {
    parse(&text().unwrap_or_default())
}

/// Adds to the stored list, and never overwrites one that it cannot read.
pub fn remember(more: Sent) -> Result<(), String> {
    let mut sent = load()?;
    sent.merge(more);
    local::set(KEY, &sent.to_string())
        .map_err(|reason| format!("the list of packets sent cannot be saved: {reason}"))
}
