//! Published values, and each code at the limit of what it corrects.

use beaconscope_fec::convolutional::{self, Convention};
use beaconscope_fec::scrambler::Sequence;
use beaconscope_fec::{BlockCode, ReedSolomon, dual_basis};
use fastrand::Rng;

fn bits(value: u64, count: usize) -> Vec<bool> {
    (0..count).rev().map(|bit| value >> bit & 1 == 1).collect()
}

fn llrs(bits: &[bool]) -> Vec<f32> {
    bits.iter().map(|&bit| f32::from(bit) * 2.0 - 1.0).collect()
}

fn codeword(code: ReedSolomon, len: usize, random: &mut Rng) -> Vec<u8> {
    let data: Vec<u8> = (code.parity_len()..len).map(|_| random.u8(..)).collect();
    [data.clone(), code.parity(&data)].concat()
}

/// The block with `count` bytes changed, and their places.
fn damaged(block: &[u8], count: usize, random: &mut Rng) -> (Vec<u8>, Vec<usize>) {
    let (mut block, mut places) = (block.to_vec(), Vec::from_iter(0..block.len()));
    random.shuffle(&mut places);
    places.truncate(count);
    places.iter().for_each(|&at| block[at] ^= random.u8(1..));
    (block, places)
}

#[test]
fn reed_solomon_parity_is_that_of_ccsds_in_both_bases() {
    let code = ReedSolomon::CCSDS;
    let parity = hex::encode(code.parity(&[1, 2, 3, 4]));
    assert!(parity.starts_with("b5e87b31") && parity.ends_with("16308a"));
    let dual = code.parity(&[1, 2, 3, 4].map(dual_basis::to_conventional));
    let dual: Vec<u8> = dual
        .into_iter()
        .map(dual_basis::from_conventional)
        .collect();
    assert_eq!(dual[..4], [0xC9, 0x04, 0x4E, 0x91]);
}

#[test]
fn an_error_costs_two_parity_bytes_and_an_erasure_one() {
    let mut random = Rng::with_seed(1);
    for code in [
        ReedSolomon::CCSDS,
        ReedSolomon::new(1, 64),
        ReedSolomon::new(0, 2),
    ] {
        for _ in 0..200 {
            let parity = code.parity_len();
            let sent = codeword(code, random.usize(parity + 1..=255), &mut random);
            let erasures = random.usize(..=parity);
            let count = erasures + (parity - erasures) / 2;
            let (mut block, places) = damaged(&sent, count, &mut random);
            assert_eq!(code.correct(&mut block, &places[..erasures]), Some(count));
            assert_eq!(block, sent);
        }
    }
}

#[test]
fn the_seventeenth_error_fails_unless_the_soft_values_point_to_some() {
    let (code, mut random) = (ReedSolomon::CCSDS, Rng::with_seed(2));
    let sent = codeword(code, 255, &mut random);
    let (mut block, places) = damaged(&sent, 19, &mut random);
    let (mut seventeen, _) = damaged(&sent, 17, &mut random);
    assert_eq!(code.correct(&mut seventeen, &[]), None);
    let mut reliabilities = [1.0; 255];
    places[..6].iter().for_each(|&at| reliabilities[at] = 0.1);
    assert_eq!(code.correct_soft(&mut block, &reliabilities), Some(19));
    assert_eq!(block, sent);
}

#[test]
fn random_bytes_of_any_length_are_no_codeword() {
    let mut random = Rng::with_seed(3);
    for len in (0..300).cycle().take(1500) {
        let mut block: Vec<u8> = (0..len).map(|_| random.u8(..)).collect();
        let reliabilities: Vec<f32> = (0..len).map(|_| random.f32()).collect();
        assert_eq!(
            ReedSolomon::CCSDS.correct_soft(&mut block, &reliabilities),
            None
        );
    }
}

#[test]
fn the_marker_is_coded_as_each_convention_has_it() {
    for (swapped, inverted, coded) in [
        (false, true, 0x5608_1C97_1AA7_3D3E),
        (true, true, 0xA904_2C6B_255B_3E3D),
        (false, false, 0x035D_49C2_4FF2_686B),
        (true, false, 0x03AE_86C1_8FF1_9497),
    ] {
        let convention = Convention::new(swapped, inverted);
        assert_eq!(
            convolutional::encode(bits(0x1ACF_FC1D, 32), convention),
            bits(coded, 64)
        );
    }
}

/// CCSDS 130.1-G, figure 4-5, shows a bit error rate near 4e-4 at an Eb/N0 of 3 dB.
#[test]
fn the_convolutional_code_meets_its_published_error_rate() {
    let mut random = Rng::with_seed(4);
    let sent: Vec<bool> = (0..100_000).map(|_| random.bool()).collect();
    let symbols = convolutional::encode(sent.iter().copied(), Convention::CCSDS);
    let mut noise =
        || (-2.0 * (1.0 - random.f32()).ln()).sqrt() * (std::f32::consts::TAU * random.f32()).cos();
    let heard: Vec<f32> = llrs(&symbols)
        .iter()
        .map(|llr| llr + 0.708 * noise())
        .collect();
    let errors = |llrs: Vec<f32>, sent: &[bool]| {
        let wrong = llrs
            .iter()
            .zip(sent)
            .filter(|(llr, bit)| (**llr > 0.0) != **bit);
        wrong.count()
    };
    assert!((10..90).contains(&errors(
        convolutional::decode(&heard, Convention::CCSDS),
        &sent
    )));
    let extrinsic = convolutional::extrinsic(&heard, Convention::CCSDS);
    assert!(errors(extrinsic, &symbols) < errors(heard, &symbols) / 30);
}

#[test]
fn block_codes_have_their_published_parity_and_correct_errors() {
    assert_eq!(BlockCode::GOLAY.parity(0x046), 0x3EF);
    assert_eq!(
        [0x01, 0x71].map(|byte| BlockCode::HAMMING_12_8.parity(byte)),
        [5, 4]
    );
    let il2p = (0..16).map(|nibble| (BlockCode::HAMMING_7_4.parity(nibble) << 4 | nibble) as u8);
    assert_eq!(
        hex::encode(Vec::from_iter(il2p)),
        "007162135425364738495a2b6c1d0e7f"
    );

    let (data, parity) = (
        llrs(&bits(0x046 ^ 0x801, 12)),
        llrs(&bits(0x3EF ^ 0x010, 12)),
    );
    assert_eq!(BlockCode::GOLAY.decode(&data, &parity), (0x046, 3.0));
}

#[test]
fn sequences_begin_as_published() {
    for (sequence, start) in [
        (Sequence::CCSDS, "ff480ec09a0d70bc"),
        (Sequence::PN9, "ffe11d9aed853324"),
        (Sequence::MOBITEX, "ff83df1732094ed1"),
        (Sequence::AO40_SYNC, "fe1de592044c5d6c"),
    ] {
        assert_eq!(hex::encode(Vec::from_iter(sequence.bytes().take(8))), start);
    }
}
