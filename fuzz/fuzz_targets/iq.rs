//! IQ files, their names and SigMF metadata; and the texts that an upload reads.

#![no_main]

use beaconscope_station::Source;
use beaconscope_station::iq::{IqOptions, IqReader};
use beaconscope_station::sids::{Sent, Server};

const MOST_BLOCKS: usize = 20;

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let text = String::from_utf8_lossy(file);
    let (plain, mut described) = (IqOptions::default(), IqOptions::default());
    described.sigmf_meta = Some(file.to_vec());
    for (name, options) in [("", &plain), (&*text, &plain), ("", &described)] {
        let Ok(mut reader) = IqReader::open(Source::bytes(file), name, options) else {
            continue;
        };
        for _ in 0..MOST_BLOCKS {
            let samples = reader.next_samples().unwrap_or_default();
            assert!(samples.iter().all(|sample| sample.is_finite()));
        }
    }
    if let Ok(sent) = Sent::parse(&text) {
        assert_eq!(Sent::parse(&sent.to_string()).unwrap(), sent);
    }
    if let Ok(server) = Server::parse(&text) {
        assert_eq!(Server::parse(server.url()).unwrap(), server);
    }
});
