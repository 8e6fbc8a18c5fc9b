use beaconscope_ax25::{Address, Control, Frame, FrameView, hdlc, kiss, nrzi, scrambler, tnc2};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn address() -> impl Strategy<Value = Address> {
    ("[A-Z0-9]{1,6}", 0..16u8, any::<bool>())
        .prop_map(|(callsign, ssid, flag)| Address::new(&callsign, ssid).unwrap().with_flag(flag))
}

fn frame() -> impl Strategy<Value = Frame> {
    (
        address(),
        address(),
        vec(address(), 0..=8),
        any::<(u8, u8)>(),
        vec(any::<u8>(), 0..300),
    )
        .prop_map(|(destination, source, path, (control, pid), info)| {
            let control = Control(control);
            Frame {
                destination,
                source,
                path,
                control,
                pid: control.has_pid().then_some(pid),
                info,
            }
        })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(25), failure_persistence: None, ..Default::default() })]

    #[test]
    fn frames_survive_bytes(frame in frame()) {
        prop_assert_eq!(FrameView::new(&frame.to_bytes().unwrap()).to_frame(), Some(frame));
    }

    #[test]
    fn frames_survive_stuffing_nrzi_and_scrambling_in_either_polarity(frame in frame(), inverted: bool) {
        let bytes = frame.to_bytes().unwrap();
        let bits = hdlc::encode(&bytes, 4, 1);
        let on_air = scrambler::scramble(nrzi::encode(bits.iter().map(|bit| bit.value))).map(|level| level ^ inverted);
        let mut deframer = hdlc::Deframer::new();
        let heard: Vec<_> =
            nrzi::decode(scrambler::descramble(on_air)).filter_map(|bit| deframer.push(bit).into_frame()).collect();
        prop_assert_eq!(heard, [bytes]);
    }

    #[test]
    fn frames_survive_kiss(bytes in vec(any::<u8>(), 0..600)) {
        let mut decoder = kiss::Decoder::new();
        let packets: Vec<_> = kiss::encode_frame(&bytes).into_iter().filter_map(|byte| decoder.push(byte)).collect();
        prop_assert_eq!(packets, [Ok(kiss::Packet::Frame(bytes))]);
    }

    #[test]
    fn beacons_survive_tnc2(frame in frame(), used in 0..9usize) {
        let path = frame.path.iter().enumerate().map(|(at, address)| address.with_flag(at < used)).collect();
        let beacon = Frame { path, ..Frame::ui(frame.source, frame.destination, frame.info) };
        prop_assert_eq!(tnc2::parse(&tnc2::format(&beacon.to_bytes().unwrap())), Ok(beacon));
    }

    #[test]
    fn any_text_survives_escaping(text in "(<0x4[0-9]>|.| ){0,30}") {
        prop_assert_eq!(tnc2::unescape(&tnc2::escape(text.as_bytes())), text.as_bytes());
        if let Ok(frame) = tnc2::parse(&text) {
            prop_assert!(frame.to_bytes().is_ok());
        }
    }

    #[test]
    fn any_bytes_are_covered_by_fields_and_print_safely(bytes in vec(any::<u8>(), 0..90), even in 0..90usize) {
        let bytes: Vec<u8> = bytes.iter().enumerate().map(|(at, byte)| if at < even { byte & !1 } else { *byte }).collect();
        let covered: Vec<usize> = FrameView::new(&bytes).fields().into_iter().flat_map(|field| field.bytes).collect();
        prop_assert_eq!(covered, (0..bytes.len() + 2).collect::<Vec<_>>());
        prop_assert!(!tnc2::format(&bytes).chars().any(char::is_control));
    }
}
