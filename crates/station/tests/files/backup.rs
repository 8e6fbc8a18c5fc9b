use beaconscope_station::{Backup, Content};

use crate::support::*;

/// Users have files like this one. It must never be changed to make a test pass.
pub const VERSION_1: &str = include_str!("backup-v1.jsonl");

#[test]
fn version_1_opens_whole() {
    let (backup, warnings) = Backup::read(VERSION_1.as_bytes()).unwrap();
    assert_eq!(warnings, [""; 0]);
    let [iss, demo] = &backup.passes[..] else {
        panic!("{backup:?}")
    };
    assert_eq!(
        (iss.title.as_str(), iss.simulated, demo.simulated),
        ("ISS", false, true)
    );
    assert_eq!(
        (iss.records[0].frame_bytes(), iss.records[0].snr_db()),
        (Some(&hello()[..]), Some(9.5))
    );
    assert!(matches!(&demo.records[0].content, Content::Morse(morse) if morse.text == "CQ"));
    assert!(
        matches!(&demo.records[1].content, Content::Picture(picture) if picture.png == b"\x89PNG")
    );
    assert_eq!(
        String::from_utf8(backup.to_bytes()).unwrap(),
        VERSION_1.replace("\r\n", "\n")
    );
}

#[test]
fn a_backup_is_a_log_too_even_as_windows_saves_it() {
    let saved = format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"));
    let decoded = decode(
        saved
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>(),
    );
    assert_eq!(
        (decoded.records.len(), decoded.frames()),
        (4, vec![hello()])
    );
}

#[test]
fn damage_costs_only_its_own_lines() {
    let damaged = VERSION_1
        .replace("\"5356\"", "\"53")
        .replace("{\"end\":true}", "");
    let (backup, warnings) = Backup::read(damaged.as_bytes()).unwrap();
    assert_eq!(
        backup
            .passes
            .iter()
            .map(|pass| pass.records.len())
            .collect::<Vec<_>>(),
        [1, 2]
    );
    assert_says(&warnings[0], "line 6: ");
    assert_says(&warnings[1], "cut short");
}

#[test]
fn a_newer_version_is_named() {
    let newer = VERSION_1.replacen(":1}", ":2,\"compression\":\"new\"}", 1);
    assert_says(
        &Backup::read(newer.as_bytes()).unwrap_err().to_string(),
        "version 2",
    );
    assert_says(&refusal(newer), "update Beaconscope");
}
