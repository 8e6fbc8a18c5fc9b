//! What `encode` takes. The first byte picks the format of the values, or none.

#![no_main]

use beaconscope_station::compose::{self, Message, Options};
use beaconscope_station::limits::MAX_FRAME_BYTES;
use beaconscope_station::telemetry::{Library, builtins};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((choice, input)) = bytes.split_first() else {
        return;
    };
    let mut options = Options::default();
    options.format = builtins().get(usize::from(choice & 0x7f)).cloned();
    options.morse = choice & 0x80 != 0;
    match compose::messages(input, &Library::new(), &options) {
        Ok(composed) => assert!(composed.messages.iter().all(|message| match message {
            Message::Frame(frame) | Message::Packet(frame, _) => frame.len() <= MAX_FRAME_BYTES,
            _ => true,
        })),
        Err(problems) => assert!(!problems.is_empty()),
    }
});
