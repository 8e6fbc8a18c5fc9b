use beaconscope_ax25::hdlc::{BitRole, Deframer, Rejection, Step};
use beaconscope_ax25::{Address, AddressError, Control, FieldKind, Frame, FrameView, Warning};
use beaconscope_ax25::{fcs, hdlc, kiss, nrzi, scrambler, tnc2};

fn bytes(text: &str) -> Vec<u8> {
    hex::decode(text.replace(' ', "")).unwrap()
}

fn digits(bits: impl IntoIterator<Item = bool>) -> String {
    bits.into_iter()
        .map(|bit| if bit { '1' } else { '0' })
        .collect()
}

fn outcomes(bits: impl IntoIterator<Item = bool>) -> Vec<Step> {
    let mut deframer = Deframer::new();
    let steps = bits.into_iter().map(|bit| deframer.push(bit));
    steps
        .filter(|step| {
            !matches!(
                step,
                Step::Kept | Step::Skipped | Step::Unstuffed | Step::Flag
            )
        })
        .collect()
}

#[test]
fn fcs_has_the_catalogued_check_value_by_table_and_by_register() {
    assert_eq!(fcs::compute(b"123456789"), 0x906E);
    let register = |data| hdlc::bits_of(data).fold(fcs::Register::START, fcs::Register::step);
    assert_eq!(!register(b"123456789").0, 0x906E);
    assert_eq!(register(b"123456789\x6e\x90"), fcs::Register::GOOD);
    assert_eq!(fcs::strip(b"123456789\x6e\x90"), Some(&b"123456789"[..]));
    assert_eq!(fcs::strip(b"123456789\x90\x6e"), None);
}

/// The I frame that AX.25 version 2.0 uses as its example, by way of a repeater.
#[test]
fn the_standards_example_reads_and_writes() {
    let wire = bytes("96709a9a9e40e0 ae846894 8c9260 ae846894 8c92e3 3e f0");
    let view = FrameView::new(&wire);
    assert_eq!(tnc2::format(&wire), "WB4JFI>K8MMO,WB4JFI-1*:");
    assert_eq!(view.control().unwrap().to_string(), "I N(S)=7 N(R)=1 P/F");
    assert!(view.destination().unwrap().flag() && !view.source().unwrap().flag());
    assert_eq!(view.warnings(), []);
    let fields: Vec<_> = view
        .fields()
        .into_iter()
        .map(|field| (field.kind, field.bytes))
        .collect();
    let expected = [
        (FieldKind::Destination, 0..7),
        (FieldKind::Source, 7..14),
        (FieldKind::Repeater(0), 14..21),
        (FieldKind::Control, 21..22),
        (FieldKind::Pid, 22..23),
        (FieldKind::Fcs, 23..25),
    ];
    assert_eq!(fields, expected);
    assert_eq!(view.to_frame().unwrap().to_bytes().unwrap(), wire);
}

#[test]
fn supervisory_and_unnumbered_frames_have_no_pid() {
    for (byte, name) in [
        (0x61, "RR N(R)=3"),
        (0xB9, "REJ N(R)=5 P/F"),
        (0x3F, "SABM P/F"),
        (0x63, "UA"),
    ] {
        assert_eq!(Control(byte).to_string(), name);
        assert!(!Control(byte).has_pid());
    }
}

#[test]
fn broken_rules_are_warnings() {
    let warnings = |text| FrameView::new(&bytes(text)).warnings();
    let blank = Address::from_bytes([0x40, 0x40, 0x40, 0x40, 0x40, 0x40, 0x60]);
    assert_eq!(
        warnings("40404040404060 40404040404061 03f0"),
        [Warning::InvalidCallsign(blank)]
    );
    assert_eq!(
        warnings("86a240404040e0 96966cb0b0b061 00f0"),
        [Warning::OddControl(0)]
    );
    assert_eq!(
        warnings("86a240404040e0 96966cb0b0b061 03"),
        [Warning::MissingPid]
    );
    assert_eq!(
        warnings("86a240404040e0 96966cb0b0b060 03f0 4142434445464748"),
        [Warning::UnterminatedAddresses]
    );
    assert_eq!(
        warnings("0102030405060708090a0b0c0d0e0f10"),
        [Warning::NoAddresses]
    );
    assert_eq!(warnings("0102"), [Warning::TooShort]);

    let unshifted = bytes("435120202020e0 4b4b3658585861 03f0 6869");
    assert_eq!(
        FrameView::new(&unshifted).warnings(),
        [Warning::UnshiftedAddresses]
    );
    assert_eq!(tnc2::format(&unshifted), "KK6XXX>CQ:hi");
    assert!(!tnc2::is_exact(&unshifted));
}

#[test]
fn bad_addresses_name_their_fault() {
    let error = |text: &str| text.parse::<Address>().unwrap_err();
    assert_eq!(error("TOOLONG"), AddressError::TooLong(7));
    assert_eq!(error("N0CALL-16"), AddressError::Ssid("16".into()));
    assert_eq!(error("N0/CAL"), AddressError::Character('/'));
    assert_eq!(error("-1"), AddressError::Empty);
    let nine = tnc2::parse("A>B,C,C,C,C,C,C,C,C,C:x").unwrap_err();
    assert!(nine.to_string().contains("at most 8 repeaters"));
}

#[test]
fn tnc2_stars_only_the_last_used_repeater_and_escapes_what_is_not_text() {
    let frame = tnc2::parse("n0call-7>APRS,ONE,TWO-2*,THREE:a:b<0x0d>").unwrap();
    assert_eq!(
        frame.path.iter().map(Address::flag).collect::<Vec<_>>(),
        [true, true, false]
    );
    assert_eq!(frame.info, b"a:b\r");
    assert_eq!(
        tnc2::format(&frame.to_bytes().unwrap()),
        "N0CALL-7>APRS,ONE,TWO-2*,THREE:a:b<0x0d>"
    );
    assert_eq!(
        tnc2::escape(b"\x1b[2J<0x41>\xff "),
        "<0x1b>[2J<0x3c>0x41><0xff><0x20>"
    );
    assert_eq!(
        tnc2::escape("é\u{9b}\u{202e}".as_bytes()),
        "é<0xc2><0x9b><0xe2><0x80><0xae>"
    );
}

#[test]
fn a_zero_follows_five_ones_but_not_in_flags() {
    let bits = hdlc::encode(&[0xFF, 0x7E], 1, 1);
    assert!(
        digits(bits.iter().map(|bit| bit.value)).starts_with(concat!(
            "01111110",
            "111110111",
            "011111010"
        ))
    );
    assert_eq!(
        (bits[13].role, bits[14].role),
        (BitRole::Stuffed, BitRole::Data(5))
    );
}

#[test]
fn nrzi_changes_on_zero_and_the_scrambler_echoes_at_12_and_17() {
    assert_eq!(
        digits(nrzi::encode(hdlc::bits_of(&[0x7E, 0x00]))),
        "0000000101010101"
    );
    let impulse = (0..25).map(|at| at == 0);
    assert_eq!(
        digits(scrambler::descramble(impulse)),
        "1000000000001000010000000"
    );
}

#[test]
fn the_deframer_says_why_it_rejects() {
    let frame = Frame::ui("A".parse().unwrap(), "B".parse().unwrap(), "x")
        .to_bytes()
        .unwrap();
    let air = |frame: &[u8]| {
        hdlc::encode(frame, 1, 1)
            .iter()
            .map(|bit| bit.value)
            .collect::<Vec<_>>()
    };
    let mut flipped = air(&frame);
    flipped[8] ^= true;
    assert!(matches!(
        outcomes(flipped)[..],
        [Step::Rejected(Rejection::BadFcs { .. })]
    ));
    let mut shortened = air(&frame);
    shortened.remove(8);
    assert_eq!(
        outcomes(shortened),
        [Step::Rejected(Rejection::NotWholeBytes(7))]
    );
    assert_eq!(outcomes(air(b"abc")), [Step::Rejected(Rejection::TooShort)]);
    assert_eq!(
        outcomes(hdlc::bits_of(&[0x7E, 0x00, 0xFF])),
        [Step::Aborted]
    );
    assert_eq!(outcomes(air(&[0; 2048])), [Step::Frame(vec![0; 2048])]);
    assert_eq!(outcomes(air(&[0; 2049])), [Step::Overflowed]);
}

#[test]
fn kiss_time_stamps_match_gr_satellites_and_a_bad_packet_spares_the_next() {
    let stamp = bytes("c0 09 00 00 01 87 e0 8c ca cd c0");
    assert_eq!(kiss::encode_timestamp(1_683_099_536_077), stamp);
    let mut decoder = kiss::Decoder::new();
    let stream = [
        stamp,
        bytes("00 db 41 c0"),
        vec![0; 3000],
        bytes("c0 10 db dc db dd c0"),
    ]
    .concat();
    let packets: Vec<_> = stream
        .into_iter()
        .filter_map(|byte| decoder.push(byte))
        .collect();
    let expected = [
        Ok(kiss::Packet::Timestamp(1_683_099_536_077)),
        Err(kiss::Error::BadEscape(0x41)),
        Err(kiss::Error::TooLong),
        Ok(kiss::Packet::Frame(vec![0xC0, 0xDB])),
    ];
    assert_eq!(packets, expected);
}
