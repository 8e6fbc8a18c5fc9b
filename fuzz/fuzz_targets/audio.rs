//! Audio files: samples are finite, and channels are within the limit.

#![no_main]

use beaconscope_station::{AudioReader, Source, limits};

/// A few bytes of FLAC can hold minutes of silence.
const MOST_BLOCKS: usize = 20;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let piped = Source::stream(std::io::Cursor::new(file.to_vec()));
    for (source, start_s) in [(Source::bytes(file), 0.01), (piped, 0.0)] {
        let Ok(mut reader) = AudioReader::open(source) else {
            continue;
        };
        assert!(reader.info().channels <= limits::MAX_CHANNELS);
        reader.seek(start_s);
        for _ in 0..MOST_BLOCKS {
            let Some(samples) = reader.next_mono() else {
                break;
            };
            assert!(samples.iter().all(|sample| sample.is_finite()));
        }
    }
});
