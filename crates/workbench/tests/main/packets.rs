//! Packets that are not AX.25, and links that are not HDLC.

use beaconscope_modem::Link;
use beaconscope_station::{Record, decode_samples};
use beaconscope_telemetry::{Carrier, builtins};
use beaconscope_workbench::{CspCrc, CspPart, Edit, Entry, HeaderKind, Spot};
use proptest::prelude::*;

use crate::{Editor, seeded};

fn on(link: &str, hex: &str) -> Editor {
    let mut editor = Editor::new();
    editor
        .edit(Edit::Entry(Entry::Hex))
        .edit(Edit::Hex(hex.into()))
        .edit(Edit::Link(link.parse().unwrap()));
    editor
}

#[test]
fn ax100_gets_a_csp_header_and_either_crc() {
    let mut editor = on("fsk4800/ax100", "01 02 03 04");
    assert_eq!(editor.packet().hex(), "82a7800101020304bacffc29");
    assert_eq!(editor.packet().crc().unwrap().1, "0xBACFFC29");
    let mut csp = editor.draft.envelope.csp.clone();
    csp.crc = CspCrc::Data;
    assert_eq!(
        editor.edit(Edit::Csp(csp.clone())).packet().hex(),
        "82a780010102030429308cf4"
    );
    let labels: Vec<_> = editor
        .built()
        .transmission
        .stretches()
        .iter()
        .map(|it| it.kind.label())
        .collect();
    assert_eq!(
        labels,
        [
            "Preamble",
            "Sync word",
            "Header",
            "Packet",
            "Parity",
            "Tail"
        ]
    );

    csp.set(CspPart::Source, "32".into());
    let problems = editor.edit(Edit::Csp(csp)).preview().problems;
    assert!(
        problems
            .at(&Spot::Csp(CspPart::Source))
            .unwrap()
            .contains("0 to 31")
    );
    assert!(
        editor
            .edit(Edit::Link("fsk2400".parse().unwrap()))
            .built()
            .line()
            .starts_with("SMARTQ-1>")
    );
}

#[test]
fn a_framing_says_what_it_cannot_carry_and_what_it_pads() {
    let problems = on("fsk9600/ax100", &"00".repeat(216)).preview().problems;
    assert!(problems.at(&Spot::Payload).unwrap().contains("224 bytes"));
    let mut editor = on("fsk9600/geoscan", "0102");
    assert_eq!(
        editor
            .edit(Edit::Header(HeaderKind::None))
            .packet()
            .frame
            .len(),
        64
    );
    assert!(editor.broken_rules()[0].contains("length"));
}

#[test]
fn each_built_in_format_goes_out_on_its_own_link_and_is_read_back() {
    for format in builtins()
        .iter()
        .filter(|format| format.carrier() != Carrier::Morse)
    {
        let (id, editor) = (format.id(), Editor::with_format(format.id()));
        let sent = editor.built().transmission.clone();
        assert_eq!(sent.link(), format.transmit().mode.parse().ok(), "{id}");
        // SPUTNIX's satellites send their beacons as I frames.
        let own_faults = ["The header keeps the rules of AX.25"; 1]
            .into_iter()
            .filter(|_| id == "sputnix");
        assert_eq!(
            editor.broken_rules(),
            own_faults.collect::<Vec<_>>(),
            "{id}"
        );
        let audio: Vec<_> = sent.padded_samples().collect();
        let heard: Vec<Record> =
            decode_samples(&audio, sent.rate_hz(), &sent.receiver(false)).unwrap();
        assert_eq!(heard.len(), 1, "{id}");
        let telemetry = heard[0].describe(&editor.library).telemetry;
        assert_eq!(telemetry.first().map(|read| &*read.format), Some(id));

        let mut again = Editor::new();
        again.edit(Edit::Frame(editor.packet().frame.to_vec(), sent.link()));
        assert_eq!(
            (again.draft.packet.entry, again.packet().frame),
            (Entry::Form, editor.packet().frame),
            "{id}"
        );
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn any_packet_on_any_link_is_built_again_or_refused(
        link in prop::sample::select(Link::common().collect::<Vec<_>>()),
        packet in prop::collection::vec(any::<u8>(), 1..260),
    ) {
        let mut editor = Editor::new();
        let preview = editor.edit(Edit::Frame(packet.clone(), Some(link))).preview();
        match preview.built {
            Some(built) => prop_assert!(built.frame().unwrap().starts_with(&packet)),
            None => prop_assert!(preview.problems.at(&Spot::Payload).unwrap().contains("bytes")),
        }
    }
}
