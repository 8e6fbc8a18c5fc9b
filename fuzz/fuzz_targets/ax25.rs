//! Frames, TNC2 lines, KISS and HDLC: any input is read, and what is written reads back.

#![no_main]

use beaconscope_station::ax25::{Address, FrameView, MAX_FRAME_LEN, fcs, hdlc, kiss, tnc2};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let view = FrameView::new(bytes);
    assert_eq!(
        view.fields().last().unwrap().bytes.end,
        bytes.len() + fcs::LEN
    );
    assert!(
        view.warnings()
            .iter()
            .all(|warning| !warning.to_string().contains(char::is_control))
    );
    assert!(!tnc2::format(bytes).contains(char::is_control));
    assert_eq!(tnc2::unescape(&tnc2::escape(bytes)), bytes);

    let text = String::from_utf8_lossy(bytes);
    if let Ok(address) = text.parse::<Address>() {
        assert_eq!(address.to_string().parse(), Ok(address));
    }
    if let Ok(frame) = tnc2::parse(&text) {
        assert!(frame.to_bytes().unwrap().ends_with(&frame.info));
    }

    let mut decoder = kiss::Decoder::new();
    for packet in bytes.iter().filter_map(|byte| decoder.push(*byte)) {
        if let Ok(kiss::Packet::Frame(frame)) = packet {
            assert!(frame.len() <= MAX_FRAME_LEN);
        }
    }
    let mut deframer = hdlc::Deframer::new();
    for frame in hdlc::bits_of(bytes).filter_map(|bit| deframer.push(bit).into_frame()) {
        assert!(frame.len() <= MAX_FRAME_LEN);
    }
});
