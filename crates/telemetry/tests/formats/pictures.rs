//! Pictures that are sent in pieces.

use beaconscope_ax25::tnc2;
use beaconscope_telemetry::pictures::{Assembler, Picture};
use beaconscope_telemetry::sky::{Basis, Catalogue, Clues, Sender};
use proptest::prelude::*;

use crate::round_trip::seeded;
use crate::*;

/// The markers of a 640 × 480 JPEG of 300 bytes, around a scan of `fill`.
fn jpeg(fill: u8) -> Vec<u8> {
    let header = bytes("FFD8 FFDB 0004 FFD9 FFC0 0008 08 01E0 0280 01 FFDA 0002");
    [header, vec![fill; 276], bytes("FFD9")].concat()
}

fn assemble(packets: impl IntoIterator<Item = Vec<u8>>) -> Vec<Picture> {
    let mut assembler = Assembler::default();
    for packet in packets {
        assembler.push(
            &packet,
            &Catalogue::builtin().identify(&packet, Clues::default()),
        );
    }
    assembler.pictures()
}

fn padded(mut packet: Vec<u8>, length: usize) -> Vec<u8> {
    packet[2] = packet.len() as u8 - 2;
    packet.resize(length, 0);
    packet
}

fn numbered(offset: usize, data: &[u8]) -> Vec<u8> {
    let start = bytes("04 98 00 1CEE 316F6B6F");
    padded(
        [&start, &(offset as u32).to_le_bytes()[..], &[7, 0], data].concat(),
        72,
    )
}

fn pieces_of(file: &[u8]) -> Vec<Vec<u8>> {
    let pieces = file.chunks(54).enumerate();
    pieces
        .map(|(index, data)| numbered(index * 54, data))
        .collect()
}

#[test]
fn numbered_pieces_come_in_any_order_and_a_number_is_used_again() {
    let (first, mut second) = (pieces_of(&jpeg(1)), pieces_of(&jpeg(2)));
    second.remove(2);
    let pictures = assemble(first.iter().rev().chain(&first).cloned().chain(second));
    let [whole, holed] = &pictures[..] else {
        panic!("{pictures:?}")
    };
    assert_eq!(
        (&whole.bytes, whole.whole, whole.size, whole.pieces),
        (&jpeg(1), true, Some((640, 480)), 6)
    );
    assert_eq!(
        (holed.whole, holed.missing, holed.first_gap),
        (false, 54, Some(108))
    );
    assert_eq!(
        (holed.gaps.first(), holed.length),
        (Some(&(108..162)), Some(300))
    );
    assert_eq!(
        [&whole.name, &holed.name],
        ["RTU-MIREA1_7", "RTU-MIREA1_7.2"]
    );
}

#[test]
fn a_picture_is_cut_out_of_memory() {
    let piece = |kind: u8, address: usize, data: &[u8]| {
        padded(
            [&[1, 0, 0, kind, 9], &address.to_le_bytes()[..3], data].concat(),
            64,
        )
    };
    let memory = [jpeg(1), vec![0x55; 200]].concat();
    let mut packets: Vec<_> = memory
        .chunks(56)
        .enumerate()
        .map(|(index, data)| piece(5, 0x0B_8000 + index * 56, data))
        .collect();
    packets.insert(3, piece(1, 0x0B_8000, &[0x6C; 56]));
    packets.remove(8);
    packets.reverse();
    let pictures = assemble(packets);
    assert_eq!(
        (pictures.len(), &pictures[0].bytes, pictures[0].whole),
        (1, &jpeg(1), true)
    );
}

#[test]
fn pictures_that_begin_alike_stay_apart_and_one_sent_again_is_still_one() {
    let mut files = [jpeg(1), jpeg(1)];
    files[1][170..290].fill(2);
    let [first, second] = files.each_ref().map(|file| pieces_of(file));
    let pictures = assemble([&first[..5], &second, &first].concat());
    let found: Vec<_> = pictures
        .iter()
        .map(|picture| (&picture.bytes, picture.whole))
        .collect();
    assert_eq!(found, [(&files[0], true), (&files[1], true)]);
    assert_eq!(*pictures[1].packets.start(), 5);
}

fn record(kind: u16, body: &[u8]) -> Vec<u8> {
    let header = tnc2::parse("RS30S-1>R2ANF:").unwrap().to_bytes().unwrap();
    [
        &header,
        &kind.to_le_bytes()[..],
        &[15, 0, 1, 0, body.len() as u8, 0],
        body,
    ]
    .concat()
}

#[test]
fn sputnix_pieces_before_the_announcement_join_it_unless_they_differ() {
    let start = record(0x0C20, b"\x01\x07\xbb\0\0\0\0\0\0\0a.jpg");
    let head = |fill| record(0x0C24, &[&[1, 0, 0, 0, 0], &jpeg(fill)[..187]].concat());
    let tail = record(0x0C24, &[&[1, 187, 0, 0, 0], &jpeg(1)[187..]].concat());
    let joined = assemble([tail.clone(), start.clone(), head(1)]);
    assert_eq!(
        (joined.len(), &joined[0].bytes, &joined[0].packets),
        (1, &jpeg(1), &(0..=2))
    );
    let apart = assemble([head(2), start, head(1), tail]);
    assert_eq!((apart.len(), &apart[1].bytes), (2, &jpeg(1)));
}

#[test]
fn sputnix_names_its_file() {
    let pictures = assemble([
        record(0x0C20, b"\x01\x07\xbb\0\0\0\0\0\0\0../52.JPG"),
        record(0x0C2B, &300u32.to_le_bytes()),
        record(0x0C24, &[&[1, 0, 0, 0, 0], &jpeg(1)[..187]].concat()),
    ]);
    let picture = &pictures[0];
    assert_eq!(
        (picture.name.as_str(), picture.missing, picture.first_gap),
        ("SIREN_---52", 113, Some(187))
    );
}

#[test]
fn a_false_offset_costs_no_memory() {
    let pictures = assemble([numbered(0, &jpeg(1)[..54]), numbered(0xFFFF_FF00, &[1; 54])]);
    assert_eq!((pictures[0].bytes.len(), pictures[0].whole), (54, false));
}

proptest! {
    #![proptest_config(seeded(500))]

    #[test]
    fn no_damaged_piece_panics(damage in prop::collection::vec((0..6usize, 0..40usize, any::<u8>()), 0..12)) {
        let mut packets = pieces_of(&jpeg(1));
        for (packet, at, byte) in damage {
            packets[packet][at] = byte;
        }
        let sender = Sender::named(Catalogue::builtin().get(61785).unwrap().clone(), Basis::Choice);
        let mut assembler = Assembler::default();
        packets.iter().for_each(|packet| _ = assembler.push(packet, &sender));
        prop_assert!(assembler.pictures().iter().all(|picture| picture.bytes.len() < 10_000));
    }
}
