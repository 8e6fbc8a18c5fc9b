use beaconscope_classroom::Packet;
use beaconscope_classroom::link::{self, View};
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
