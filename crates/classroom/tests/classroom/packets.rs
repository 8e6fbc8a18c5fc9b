use beaconscope_classroom::Packet;
use beaconscope_classroom::link::{self, View};
use beaconscope_classroom::{constellation::Constellation, packet_layers::stages};
use beaconscope_modem::Link;

use super::*;

#[test]
fn reed_solomon_heals_sixteen_bytes_and_not_seventeen() {
    let mut packet = Packet::new(
        examples::kite().frame(),
        "fsk4800/ax100".parse().unwrap(),
        None,
    )
    .unwrap();
    assert_eq!(packet.receive().headline, "Packet received");
    for damaged in 1..=16 {
        packet.damage_another();
        assert_has(&packet.receive().headline, &format!("{damaged} byte"));
    }
    packet.damage_another();
    assert_eq!(
        packet.receive().headline,
        "Too many errors to correct: packet lost"
    );
    packet.toggle(packet.damaged()[3]);
    assert!(packet.receive().is_intact);
}

#[test]
fn every_usual_link_opens_and_is_received() {
    for usual in Link::common() {
        match link::view(&link::of_frame(examples::kite().frame(), usual)).unwrap() {
            View::Layers(opening) => assert_eq!(opening.subject.link(), usual),
            View::Bytes(mut packet) => {
                assert!(packet.receive().is_intact, "{usual}");
                (0..packet.air().len()).for_each(|_| packet.damage_another());
                assert!(packet.damaged().len() >= 23, "{usual}");
            }
        }
    }
}

fn kite_on(link: &str) -> Packet {
    Packet::new(examples::kite().frame(), link.parse().unwrap(), None).unwrap()
}

#[test]
fn every_links_layers_lead_from_the_packet_to_the_symbols_on_air() {
    let unusual = [
        "afsk1200/u482c:convolutional",
        "fsk9600/ccsds-rs:differential",
        "fsk1250/ao40:short",
    ];
    for link in Link::common().chain(unusual.map(|text| text.parse().unwrap())) {
        let frame = examples::kite().frame().to_vec();
        let on_air = link.layers(&frame, 3, 2).unwrap().pop().unwrap().bits;
        let symbols = link.encode(&frame, 3, 2).unwrap().symbols;
        assert!(on_air.iter().map(|bit| bit.value).eq(symbols), "{link}");
        for stage in stages(&kite_on(&link.to_string()), 20) {
            assert!(
                stage.cells.iter().any(|cell| cell.is_followed),
                "{link}: {}",
                stage.title
            );
        }
    }
}

#[test]
fn funcubes_layers_are_those_of_its_published_design() {
    let mut packet = kite_on("bpsk1200/ao40");
    packet.damage_burst(8);
    let stages = stages(&packet, 0);
    let sizes: Vec<_> = packet
        .layers()
        .iter()
        .zip(&stages)
        .map(|(layer, stage)| (stage.title, layer.bits.len()))
        .collect();
    assert_eq!(
        sizes[..6],
        [
            ("Packet", 2048),
            ("Parity", 2560),
            ("Randomiser", 2560),
            ("Convolutional code", 5132),
            ("Sync word", 5197),
            ("Interleaver", 5200)
        ]
    );
    // The padding is zeros, which give the CCSDS randomiser's own sequence. It repeats after 255 bytes.
    assert_eq!(stages[2].cells[255].value, 0xFF);
    assert_eq!(stages[2].cells[0].value, packet.bytes()[0] ^ 0xFF);
    let damaged = |stage: usize| {
        stages[stage]
            .cells
            .iter()
            .filter(|cell| cell.is_damaged)
            .count()
    };
    assert_eq!([damaged(5), damaged(4), damaged(2)], [8, 64, 0]);
}

#[test]
fn the_constellation_has_the_error_rate_of_theory_and_turns_with_mistuning() {
    let packet = kite_on("bpsk1200/ao40");
    let clean = Constellation::of(&packet, 60.0, 0.0);
    assert_eq!(clean.points.len(), 400);
    for (sent, i, q) in clean.points {
        assert!(
            (i - if sent { 1.0 } else { -1.0 }).abs() < 0.05 && q.abs() < 0.05,
            "{i}, {q}"
        );
    }
    // At 0 dB, BPSK gets 7.9 % of its symbols wrong: 31 of 400, give or take 5.
    assert!((20..=43).contains(&Constellation::of(&packet, 0.0, 0.0).errors()));
    assert!((190..=210).contains(&Constellation::of(&packet, 60.0, 180.0).errors()));
}
