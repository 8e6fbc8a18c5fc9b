use beaconscope_classroom::{Anatomy, CloseUp, Draft, DraftError, ShiftRegister, Tune};
use beaconscope_telemetry::Definition;

use super::*;
use Layer::*;

const ON_AIR: &str = "01111110\
    01010001010000010010010100010101000010010000001000000111\
    01101001010010010001010101010001000000100000001011000110\
    1100000000001111\
    0001001010010110100001000011100110111100011111(0)1001000000\
    1000010101111001\
    01111110";

#[test]
fn the_example_has_the_bits_that_the_rules_give() {
    assert_eq!(hex::encode(examples::kite().frame()), KITE_HEX);
    assert_eq!(whole(&kite(), Air), ON_AIR);
    assert_eq!(
        whole(&kite(), Data),
        ON_AIR[8..ON_AIR.len() - 8].replace("(0)", "")
    );
}

#[test]
fn it_opens_on_the_senders_first_letter_in_every_layer() {
    let session = kite();
    assert_eq!(session.selected_span(), 64..72);
    let steps = trail(session.trace(), session.selected(), session.lens());
    let texts: Vec<&str> = steps.iter().map(|step| step.text.as_str()).collect();
    let expected = [
        "53.33 to 60.00 ms",
        "LLLHHLHH",
        "MMMSSMSS",
        "01101001",
        "01101001",
        "10010110 = 0x96 → 'K'",
        "Source: KITE-1",
        "",
    ];
    assert_eq!(texts, expected);
    assert_has(
        &sentence(&session, Bytes, 7),
        "'K' is 0x4B, shifted left to 0x96. That is 10010110, and with the low bit first it travels as 01101001.",
    );
}

#[test]
fn a_stuffed_byte_is_nine_bits_on_air_and_one_value() {
    let session = after(kite(), [visit(Bytes, 21)]);
    assert_eq!(session.selected_span(), 176..185);
    assert_eq!(written(&session, Data), "01111110");
    assert_eq!(written(&session, Values), "Orbits: 126");
    assert_eq!(session.trace().spot_at(Data, 182), None);
}

#[test]
fn sentences_speak_of_the_very_cell() {
    let session = kite();
    for (layer, index, part) in [
        (
            Sound,
            64,
            "0.83 ms. In that time this wave goes up and down exactly once",
        ),
        (Tones, 67, "The high tone, 2200 Hz"),
        (Levels, 67, "was mark and changes to space"),
        (Levels, 68, "was space and stays space"),
        (Air, 3, "part of a flag"),
        (Air, 182, "It is a stuffed zero"),
        (
            Data,
            63,
            "last bit of byte 8 to arrive. The low bit goes first, which makes this the 128s place",
        ),
        (Bytes, 5, "A space is 0x20, shifted left to 0x40"),
        (
            Bytes,
            6,
            "SSID, 0, which tells apart stations that share a callsign. Its low bit is 0",
        ),
        (
            Bytes,
            13,
            "SSID, 1, which tells apart stations that share a callsign. Its low bit is 1",
        ),
        (Bytes, 14, "0x03 marks a UI frame"),
        (Bytes, 16, "'H' is 0x48 in ASCII"),
        (
            Bytes,
            20,
            "0x3D is 00111101, which is 32 + 16 + 8 + 4 + 1 = 61",
        ),
        (Bytes, 23, "0xA1 is the low half of the FCS, 0x9EA1"),
        (Fields, 0, "opens the frame"),
        (Fields, 6, "0x9EA1 from the 23 bytes before it"),
        (Fields, 7, "closes the frame"),
        (Bytes, 21, "On air it has a stuffed zero in it"),
        (Values, 3, "126, sent as a plain number in 1 byte"),
        (Values, 1, "sent as 156, in 1 byte, and that means 7.8"),
    ] {
        assert_has(&sentence(&session, layer, index), part);
    }
}

fn groups(session: &Session, byte: usize) -> String {
    let anatomy = Anatomy::of(session.trace(), Spot::new(Bytes, byte)).unwrap();
    let group = |group: &beaconscope_classroom::BitGroup| {
        let bits: String = group
            .bits
            .iter()
            .map(|bit| if bit.value { '1' } else { '0' })
            .collect();
        format!("{}={bits}", group.name)
    };
    anatomy
        .groups
        .iter()
        .map(group)
        .collect::<Vec<_>>()
        .join(" ")
}

fn of_hex(digits: &str) -> Session {
    open(Subject::new(&hex::decode(digits).unwrap(), Mode::Afsk1200).unwrap())
}

#[test]
fn bytes_open_into_their_named_bits() {
    let session = kite();
    assert_eq!(groups(&session, 7), "Character=1001011 End=0");
    assert_eq!(groups(&session, 13), "C=0 Spare=11 SSID=0001 End=1");
    assert_eq!(groups(&session, 14), "Type=000 P/F=0 Type=00 Kind=11");
    assert_eq!(groups(&session, 22), "Unnamed=000000 Camera=1 Heater=0");
    let repeated_i_frame = of_hex("8a82a4a89040e09692a88a404062a48a9882b240e33ef0");
    assert_eq!(
        groups(&repeated_i_frame, 20),
        "H=1 Spare=11 SSID=0001 End=1"
    );
    assert_eq!(
        groups(&repeated_i_frame, 21),
        "N(R)=001 P/F=1 N(S)=111 Kind=0"
    );
    assert_eq!(
        groups(&of_hex("8a82a4a89040e09692a88a404063a9"), 14),
        "N(R)=101 P/F=0 Type=10 Kind=01"
    );
}

#[test]
fn a_value_packed_high_bit_first_lights_both_of_its_stretches() {
    let definition = "version = 1\nid = 'packed'\nname = 'Packed'\nsatellite = 'P'\nbyte_order = 'big'\n\
        [match]\nsource = 'P'\n[[field]]\nname = 'wide'\ntype = 'u12'\n[[field]]\nname = 'narrow'\ntype = 'u4'\n";
    let mut library = Library::new();
    library.add(Definition::parse(definition).unwrap());
    let draft = Draft {
        from: "P".into(),
        message: "<0x12><0x34>".into(),
    };
    let subject = Subject::new(&draft.to_frame().unwrap(), Mode::Afsk1200).unwrap();
    let session = Session::new(subject.into(), library.into());
    let spans: Vec<_> = (0..3)
        .map(|run| session.trace().span(Spot::new(Values, run)))
        .collect();
    assert_eq!(spans, [136..144, 144..148, 148..152]);
    assert_has(&sentence(&session, Values, 2), "291");
    assert_has(
        &sentence(&session, Values, 1),
        "4, sent as a plain number in 4 bits",
    );
    let scene = beaconscope_classroom::scene::Scene::new(
        session.trace(),
        session.lens(),
        session.view(),
        900.0,
    );
    let lights = scene.highlight(Spot::new(Values, 0));
    assert_has(&lights, r#"data-lit="air" data-bits="136..144""#);
    assert_has(&lights, r#"data-lit="air" data-bits="148..152""#);
}

#[test]
fn the_register_steps_to_the_fcs_and_on_to_the_residue() {
    let session = after(kite(), [visit(Fields, 6)]);
    assert_eq!(session.close_up(), CloseUp::Register);
    let opened = ShiftRegister::at(session.trace(), session.selected()).unwrap();
    assert_eq!((opened.taken, opened.contents), (184, 0x615E));
    assert_has(
        &opened.sentence,
        "you have 0x9EA1. That is the FCS that came",
    );
    for (taken, contents) in [(0, 0xFFFF), (1, 0xFBF7), (8, 0x24D5), (200, 0xF0B8)] {
        let spot = ShiftRegister::spot_after(session.trace(), taken).unwrap();
        assert_eq!(
            ShiftRegister::at(session.trace(), spot).unwrap().contents,
            contents
        );
    }
}

#[test]
fn the_scrambler_layer_joins_the_pulses_to_the_levels() {
    assert!(!kite().trace().layers().any(|layer| layer == Scrambler));
    let session = open(kite_in(Mode::Fsk9600));
    assert_eq!(whole(&session, Air), ON_AIR);
    let up: Vec<bool> = whole(&session, Tones)
        .chars()
        .map(|pulse| pulse == '↑')
        .collect();
    for (at, mark) in whole(&session, Scrambler).chars().enumerate().skip(17) {
        assert_eq!(mark == '×', up[at - 12] != up[at - 17], "at {at}");
    }
}

#[test]
fn slowed_tones_keep_their_pitch() {
    let tune = Tune::slowed(kite().trace(), 66..68, 2.0);
    assert_eq!(tune.samples.len(), tune.rate_hz as usize);
    let hertz = |half: &[f32]| {
        2 * half
            .windows(2)
            .filter(|pair| pair[0] <= 0.0 && pair[1] > 0.0)
            .count()
    };
    let (low, high) = tune.samples.split_at(tune.samples.len() / 2);
    assert!(hertz(low).abs_diff(1200) <= 2 && hertz(high).abs_diff(2200) <= 2);
    assert_eq!(
        [0.4, 0.6, 9.0].map(|seconds| tune.bit_at(seconds)),
        [66, 67, 67]
    );
    assert_eq!(Tune::slowed(kite().trace(), 0..217, 2.0).span, 0..120);
}

#[test]
fn every_example_has_values() {
    let frames = examples::frames();
    assert_eq!(frames.len(), 5);
    for (name, frame) in frames {
        let session = open(Subject::new(&frame, Mode::Afsk1200).unwrap());
        assert!(session.trace().count(Values) >= 5, "{name}");
    }
}

#[test]
fn a_number_written_as_text_shows_its_characters() {
    let draft = Draft {
        from: "KE7EGC".into(),
        message: "GeneSat1.org46CD00000000000000000024006A009F0000000000C600000000".into(),
    };
    let session = open(Subject::new(&draft.to_frame().unwrap(), Mode::Afsk1200).unwrap());
    assert_has(
        &sentence(&session, Values, 1),
        "the text “46CD00”, and that means 52550 s",
    );
    assert_has(
        &sentence(&session, Values, 6),
        "the text “2400”, which stands for 36, and that means 17.86 mA",
    );
}

#[test]
fn a_draft_names_its_fault() {
    let draft = |from: &str, message: &str| {
        let (from, message) = (from.into(), message.into());
        Draft { from, message }.to_frame()
    };
    assert_eq!(
        hex::encode(draft("", "A").unwrap()),
        "86a240404040e09a8a404040406103f041"
    );
    assert!(
        matches!(draft("Alexandra", ""), Err(DraftError::From(why)) if why.contains("at most 6"))
    );
    assert!(
        matches!(draft("me", &"x".repeat(3000)), Err(DraftError::Message(why)) if why.contains("2048"))
    );
}
