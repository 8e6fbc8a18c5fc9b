//! Saving received pictures.

use std::io;
use std::path::{Path, PathBuf};

use beaconscope_station::{Picture, Record};

use crate::failure::is_standard;
use crate::output;

/// Saves `picture` under a name made of its input, time and mode. No other file is overwritten.
pub fn save(
    folder: &Path,
    input: &Path,
    record: &Record,
    picture: &Picture,
) -> io::Result<PathBuf> {
    let stem = input
        .file_stem()
        .filter(|_| !is_standard(input))
        .map_or("live".into(), |stem| stem.to_string_lossy());
    let when = match record.time {
        Some(time) => time.strftime("%Y%m%dT%H%M%SZ").to_string(),
        None => format!("{:04.0}s", record.offset_s.unwrap_or(0.0)),
    };
    // The mode may come from a backup file, and must not lead out of the folder.
    let mode: String = picture
        .mode
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .take(20)
        .collect();
    let stem: String = stem.chars().take(50).collect();
    output::save_new(
        folder,
        &format!("{stem}-{when}-{mode}"),
        "png",
        &picture.png,
    )
}
