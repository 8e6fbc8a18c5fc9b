use std::io::Read;

use beaconscope_station::ax25::tnc2;
use beaconscope_station::modem::packet::Transmitter;
use beaconscope_station::modem::{Mode, Settings};
use beaconscope_station::telemetry::Library;
use beaconscope_station::{Diagnosis, Error, Event, FileDecoder, FileOptions, Record, Source};

pub const RATE_HZ: u32 = 12_000;

/// `N0CALL>CQ:hello`, worked out from the standard.
pub const HELLO_HEX: &str = "86a240404040e09c60868298986103f068656c6c6f";
/// The example in GeneSat-1's document, with its lost zero restored.
pub const GENESAT: &str = "GeneSat1.org46CD00000000000000000024006A009F0000000000C600000000";

pub fn hello() -> Vec<u8> {
    hex::decode(HELLO_HEX).unwrap()
}

pub fn frame(line: &str) -> Vec<u8> {
    tnc2::parse(line).unwrap().to_bytes().unwrap()
}

/// AFSK with a quarter of a second of silence on each side.
pub fn audio_of(frame: &[u8]) -> Vec<f32> {
    let silence = vec![0.0; RATE_HZ as usize / 4];
    let burst = Transmitter::new(Mode::Afsk1200, RATE_HZ)
        .unwrap()
        .modulate(frame);
    [&silence[..], &burst, &silence].concat()
}

pub fn noise(length: usize, level: f32, seed: u64) -> Vec<f32> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..length)
        .map(|_| (random.f32() - random.f32()) * level)
        .collect()
}

pub fn afsk_only() -> Settings {
    Settings::new(&[Mode::Afsk1200], true)
}

#[derive(Debug, Default)]
pub struct Decoded {
    pub records: Vec<Record>,
    pub warnings: Vec<String>,
    pub diagnosis: Option<Diagnosis>,
}

impl Decoded {
    pub fn frames(&self) -> Vec<Vec<u8>> {
        self.records
            .iter()
            .filter_map(Record::frame_bytes)
            .map(<[u8]>::to_vec)
            .collect()
    }
}

pub fn decode_source(source: Source) -> Result<Decoded, Error> {
    let library = Library::new();
    let mut decoder = FileDecoder::open(
        source,
        &FileOptions {
            settings: afsk_only(),
            start: None,
        },
    )?;
    let mut decoded = Decoded::default();
    while let Some(events) = decoder.step(&library)? {
        for event in events {
            match event {
                Event::Record(record) => decoded.records.push(record),
                Event::Warning(warning) => decoded.warnings.push(warning),
                _ => {}
            }
        }
    }
    decoded.diagnosis = decoder.diagnosis();
    Ok(decoded)
}

pub fn decode(file: impl Into<Vec<u8>>) -> Decoded {
    decode_source(Source::bytes(file)).unwrap()
}

pub fn refusal(file: impl Into<Vec<u8>>) -> String {
    decode_source(Source::bytes(file)).unwrap_err().to_string()
}

/// A pipe that delivers a few bytes at a time.
pub fn trickle(bytes: Vec<u8>, at_a_time: u64) -> Source {
    struct Trickle(std::io::Cursor<Vec<u8>>, u64);
    impl Read for Trickle {
        fn read(&mut self, into: &mut [u8]) -> std::io::Result<usize> {
            self.0.by_ref().take(self.1).read(into)
        }
    }
    Source::stream(Trickle(std::io::Cursor::new(bytes), at_a_time))
}

#[track_caller]
pub fn assert_says(message: &str, words: &str) {
    assert!(
        message.contains(words),
        "{message:?} does not say {words:?}"
    );
}
