//! Text logs, KISS, pcap and backups: whatever is read can be exported, and imports again the same.

#![no_main]

use beaconscope_station::export::{self, Format, Options};
use beaconscope_station::telemetry::Library;
use beaconscope_station::{Backup, Event, FileDecoder, FileOptions, Record, Source, ax25};

fn read(file: &[u8], library: &Library) -> Vec<Record> {
    let mut records = Vec::new();
    let opened = FileDecoder::open(Source::bytes(file), &FileOptions::default());
    let Some(mut decoder) = opened.ok().filter(|decoder| decoder.audio().is_none()) else {
        return records;
    };
    while let Ok(Some(events)) = decoder.step(library) {
        for event in events {
            if let Event::Record(record) = event {
                records.push(record);
            }
        }
    }
    records
}

/// Those as long as a receiver gives. Shorter hex is taken for something else.
fn frames(records: &[Record]) -> Vec<&[u8]> {
    let frames = records.iter().filter_map(Record::frame_bytes);
    frames
        .filter(|frame| frame.len() >= ax25::MIN_FRAME_LEN)
        .collect()
}

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let library = Library::new();
    let records = read(file, &library);
    drop(Backup::read(file));
    if records.is_empty() {
        return;
    }
    let format = Format::ALL[file.len() % Format::ALL.len()];
    let options = Options {
        include_repaired: true,
        exact: true,
    };
    let exported = export::to_bytes(&records, format, options, &library);
    if !format.is_binary() {
        let is_control = |character: char| character.is_control() && character != '\n';
        assert!(!str::from_utf8(&exported.bytes).unwrap().contains(is_control));
    }
    // Hex is read leniently, and loses what looks like KISS or an FCS. A note tells of what is left out.
    let is_whole = !exported.notes.iter().any(|note| note.contains("left out"));
    if !matches!(format, Format::Text | Format::Hex) && is_whole {
        assert_eq!(
            frames(&read(&exported.bytes, &library)),
            frames(&records),
            "{format:?}"
        );
    }
});
