//! Times and file names: a time that is read can be written and read again.

#![no_main]

use beaconscope_station::time;

libfuzzer_sys::fuzz_target!(|text: &str| {
    for read in time::parse(text)
        .ok()
        .into_iter()
        .chain(time::start_from_name(text))
    {
        assert_eq!(time::parse(&read.to_string()).unwrap(), read);
    }
});
