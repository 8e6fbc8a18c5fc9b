use beaconscope_classroom::{Diagnosis, Outcome};

use super::*;
use Action::{FlipBit, FlipTone, Mend, Noise, Stuffing, Undo};
use Layer::*;

fn steps(session: &Session) -> String {
    let steps = Diagnosis::of(session.trace()).steps.into_iter();
    steps.map(|step| step.text + "\n").collect()
}

fn wrong_bits(session: &Session) -> Vec<usize> {
    let is_wrong = |&at: &usize| sentence(session, Air, at).contains("It is wrong");
    (0..session.trace().length()).filter(is_wrong).collect()
}

#[test]
fn one_wrong_tone_is_two_wrong_bits_and_the_fcs_fails() {
    let session = after(kite(), [visit(Tones, 66), FlipTone]);
    assert_eq!(wrong_bits(&session), [66, 67]);
    assert_eq!(session.trace().outcome(), Outcome::BadFcs);
    assert_has(
        &sentence(&session, Bytes, 7),
        "'M' is 0x4D, shifted left to 0x9A",
    );
    assert_has(&sentence(&session, Bytes, 7), "the sender sent 0x96");
    assert_has(&steps(&session), "So 2 bits came out wrong");
    assert_has(&steps(&session), "The FCS that came is 0x9EA1");
    assert_has(&steps(&session), "Listen's own receiver");
}

#[test]
fn one_wrong_pulse_is_six_wrong_bits_behind_the_descrambler() {
    let session = after(open(kite_in(Mode::Fsk9600)), [visit(Tones, 66), FlipTone]);
    assert_eq!(wrong_bits(&session), [66, 67, 78, 79, 83, 84]);
}

#[test]
fn a_flipped_bit_changes_a_value() {
    let session = after(kite(), [visit(Air, 167), FlipBit]);
    assert_eq!(wrong_bits(&session), [167]);
    assert_has(&written(&session, Values), "Battery: 1.4");
}

#[test]
fn a_byte_is_flipped_in_its_middle_and_its_low_bit_costs_the_addresses() {
    assert_has(&written(&after(kite(), [FlipTone]), Fields), "SITE-1");
    let session = after(kite(), [visit(Air, 72), FlipBit]);
    assert_has(&steps(&session), "the addresses cannot be read");
}

#[test]
fn a_lost_stuffed_zero_shifts_the_rest() {
    let session = after(kite(), [visit(Air, 179), FlipBit]);
    assert_eq!(session.trace().outcome(), Outcome::NotWholeBytes);
    assert_has(
        &steps(&session),
        "kept as data. Every bit after it is one place late",
    );
    assert_has(&steps(&session), "25 bytes, and 1 bit over");
    assert_has(&sentence(&session, Bytes, 22), "0x04");
    assert_has(&sentence(&session, Bytes, 22), "out of step");
}

#[test]
fn a_fifth_one_makes_the_receiver_drop_real_data() {
    let session = after(kite(), [visit(Air, 136), FlipBit]);
    assert_has(&steps(&session), "dropped as stuffing");
    assert_has(&steps(&session), "24 bytes, and 7 bits over");
}

#[test]
fn a_false_flag_cuts_the_frame() {
    let session = after(kite(), [visit(Tones, 136), FlipTone]);
    let flag = session.trace().spot_at(Fields, 136).unwrap();
    assert_eq!(session.trace().span(flag), 131..139);
    assert_has(&sentence(&session, Fields, flag.index), "A false flag");
    assert_has(&sentence(&session, Fields, flag.index + 1), "make no frame");
}

#[test]
fn seven_ones_abort_and_a_broken_flag_frames_nothing() {
    let outcome = |at| after(kite(), [visit(Air, at), FlipBit]).trace().outcome();
    assert_eq!(
        [182, 3, 213].map(outcome),
        [Outcome::Aborted, Outcome::NotFramed, Outcome::NotFramed]
    );
}

#[test]
fn flips_that_spell_the_polynomial_get_past_the_fcs() {
    let flips = [0, 4, 11, 16]
        .into_iter()
        .flat_map(|step| [visit(Air, 72 + step), FlipBit]);
    assert_eq!(after(kite(), flips).trace().outcome(), Outcome::Undetected);
}

#[test]
fn without_stuffing_the_number_126_is_a_flag() {
    let session = after(kite(), [Stuffing(false)]);
    assert_eq!(session.trace().length(), 216);
    assert_eq!(
        session
            .trace()
            .span(session.trace().spot_at(Fields, 180).unwrap()),
        176..184
    );
    assert_eq!(session.trace().outcome(), Outcome::BadFcs);
    assert_has(&steps(&session), "left out 1 stuffed zero");
}

#[test]
fn no_single_flip_gets_through() {
    for at in (0..217).step_by(5) {
        let outcome = after(kite(), [visit(Air, at), FlipBit]).trace().outcome();
        assert!(
            ![Outcome::Delivered, Outcome::Undetected].contains(&outcome),
            "bit {at}"
        );
    }
}

#[test]
fn undo_takes_back_one_thing_at_a_time() {
    let broken = after(kite(), [FlipTone, Noise(Some(20)), Noise(Some(19)), Mend]);
    assert!(broken.trace().damage().is_none());
    let broken = after(broken, [Undo]);
    assert_eq!(broken.trace().damage().snr_db, Some(19));
    let mended = after(broken, [Undo, Undo]);
    assert!(!mended.can_undo());
    assert_eq!(whole(&mended, Tones), whole(&kite(), Tones));
    assert_eq!(mended.trace().outcome(), Outcome::Delivered);
}

#[test]
fn the_noise_slider_runs_from_harmless_to_hopeless_in_every_mode() {
    let range = beaconscope_classroom::SNR_RANGE_DB;
    for &mode in Mode::PACKET {
        let at = |snr_db| after(open(kite_in(mode)), [Noise(Some(snr_db))]);
        let (best, worst) = (at(*range.end()), at(*range.start()));
        assert_eq!(best.trace().outcome(), Outcome::Delivered, "{mode}");
        assert_eq!(wrong_bits(&best), [0_usize; 0], "{mode}");
        assert!(!steps(&best).contains("mishear"), "{mode}");
        assert_ne!(worst.trace().outcome(), Outcome::Delivered, "{mode}");
        assert_has(&steps(&worst), "Noise made the receiver mishear");
    }
}

#[test]
fn a_flip_under_light_noise_is_still_the_only_mistake() {
    for &mode in Mode::PACKET {
        let session = after(
            open(kite_in(mode)),
            [visit(Air, 66), FlipBit, Noise(Some(20))],
        );
        assert_eq!(wrong_bits(&session), [66], "{mode}");
        assert!(!steps(&session).contains("mishear"), "{mode}");
    }
}
