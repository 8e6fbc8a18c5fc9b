//! What the receiver says, and when.

use beaconscope_modem::{Event, Mode, Receiver, Settings, cw};

use super::keyer::{groups, machine};
use super::{RATE_HZ, finished, messages, texts};
use crate::support::{noisy, receive};

fn receiver() -> Receiver {
    Receiver::new(RATE_HZ, &Settings::new(&[Mode::Cw], true)).unwrap()
}

#[test]
fn times_and_strength_are_those_sent() {
    let (text, fist) = ("CQ CQ DE N0CALL", machine(22.0));
    let marks = fist.marks(text);
    let heard = &messages(&noisy(&fist.key(text, 650.0), RATE_HZ, 6.0, 1))[0];
    assert!((heard.start_s - marks[0].start).abs() < 0.015, "{heard:?}");
    assert!(
        (heard.end_s - marks[marks.len() - 1].end).abs() < 0.015,
        "{heard:?}"
    );
    assert!((heard.snr_db - 6.0).abs() < 1.5, "{heard:?}");
    assert_eq!(heard.doubtful, [0; 0]);
}

#[test]
fn text_appears_within_a_second_and_a_half_of_the_key() {
    let (text, fist) = ("CQ CQ DE N0CALL N0CALL K", machine(20.0));
    let audio = [fist.key(text, 800.0), vec![0.0; 2 * RATE_HZ as usize]].concat();
    let (mut receiver, mut shown, mut ended) = (receiver(), Vec::new(), 0);
    for (tenths, chunk) in (1..).zip(noisy(&audio, RATE_HZ, 10.0, 1).chunks(RATE_HZ as usize / 10))
    {
        for event in receiver.push(chunk) {
            match event {
                Event::Cw(cw::Event::Progress(message)) => {
                    shown.push((f64::from(tenths) / 10.0, message.text))
                }
                _ => ended += 1,
            }
        }
    }
    assert_eq!(ended, 1, "silence ends it, without the stream's end");
    assert!(
        shown.iter().all(|(_, so_far)| text.starts_with(so_far)),
        "{shown:?}"
    );
    for length in 4..=text.len() {
        let keyed_s = fist.marks(&text[..length]).last().unwrap().end;
        let (shown_s, _) = shown
            .iter()
            .find(|(_, so_far)| so_far.len() >= text[..length].trim_end().len())
            .unwrap();
        assert!(shown_s - keyed_s < 1.5, "{length} letters: {shown:?}");
    }
}

#[test]
fn each_transmission_has_its_own_speed_and_tone() {
    let audio = [
        machine(30.0).key("CQ DE N0CALL", 600.0),
        machine(20.0).key("R", 600.0),
        machine(11.0).key("QRS PSE", 1400.0),
    ];
    let heard = messages(&noisy(&audio.concat(), RATE_HZ, 10.0, 1));
    let heard: Vec<_> = heard
        .iter()
        .map(|m| {
            (
                m.text.as_str(),
                (m.wpm / 5.0).round() * 5.0,
                (m.tone_hz / 10.0).round() * 10.0,
            )
        })
        .collect();
    assert_eq!(
        heard,
        [
            ("CQ DE N0CALL", 30.0, 600.0),
            ("R", 20.0, 600.0),
            ("QRS PSE", 10.0, 1400.0)
        ]
    );
}

#[test]
fn wrong_letters_are_mostly_marked_doubtful() {
    // Groups that kept their length can be compared letter by letter.
    let (mut wrong, mut wrong_marked, mut right, mut right_marked) = (0, 0, 0, 0);
    for seed in 0..8 {
        let text = groups(20, seed);
        for message in messages(&noisy(
            &machine(20.0).key(&text, 900.0),
            RATE_HZ,
            -9.5,
            seed,
        )) {
            let mut at = 0;
            for group in message.text.split(' ') {
                let alike = |sent: &&str| {
                    sent.bytes()
                        .zip(group.bytes())
                        .filter(|(a, b)| a == b)
                        .count()
                        >= 4
                };
                let sent = text
                    .split(' ')
                    .find(alike)
                    .filter(|_| group.len() == 5)
                    .unwrap_or_default();
                for (i, (sent, heard)) in sent.bytes().zip(group.bytes()).enumerate() {
                    let (count, marked) = if sent == heard {
                        (&mut right, &mut right_marked)
                    } else {
                        (&mut wrong, &mut wrong_marked)
                    };
                    *count += 1;
                    *marked += usize::from(message.doubtful.contains(&(at + i)));
                }
                at += group.len() + 1;
            }
        }
    }
    assert!(
        wrong >= 10 && 10 * wrong_marked >= 6 * wrong,
        "{wrong_marked} of {wrong} wrong letters"
    );
    assert!(
        2 * right_marked <= right,
        "{right_marked} of {right} right letters"
    );
}

#[test]
fn a_pin_picks_the_weaker_of_two_stations_even_in_mid_stream() {
    let (loud, weak) = (groups(9, 1), "VVV VVV VVV VVV DE N0CALL PSE K");
    let mut audio = machine(25.0).key(&loud, 700.0);
    for (sum, weak) in audio.iter_mut().zip(machine(16.0).key(weak, 1000.0)) {
        *sum += 0.3 * weak;
    }
    let audio = noisy(&audio, RATE_HZ, 20.0, 1);
    assert_eq!(texts(&audio)[0], loud);

    let pinned_from = |second: usize| {
        let (mut receiver, (before, after)) =
            (receiver(), audio.split_at(second * RATE_HZ as usize));
        let mut events = receiver.push(before);
        receiver.pin_cw_tone(Some(1030.0));
        events.extend([receiver.push(after), receiver.finish()].concat());
        finished(events)
            .into_iter()
            .map(|message| message.text)
            .collect::<Vec<_>>()
    };
    assert_eq!(pinned_from(0), [weak]);
    let both = pinned_from(8);
    assert!(
        both.len() == 2
            && both[0].starts_with(&loud[..5])
            && both[1].ends_with("VVV DE N0CALL PSE K"),
        "{both:?}"
    );
}

#[test]
fn an_endless_sender_is_cut_at_a_word_and_loses_nothing() {
    let text = groups(130, 1);
    let heard = texts(&machine(40.0).key(&text, 900.0));
    assert_eq!(heard.len(), 2);
    assert_eq!(heard.join(" "), text);
}

#[test]
fn the_size_of_the_chunks_changes_nothing() {
    let audio = noisy(&machine(20.0).key(BRIEF, 800.0), RATE_HZ, -5.0, 1);
    let whole = receive(&audio, RATE_HZ, &[Mode::Cw], audio.len());
    assert_eq!(finished(whole.clone())[0].text, BRIEF);
    for chunk in [1, 127, 1921] {
        assert_eq!(receive(&audio, RATE_HZ, &[Mode::Cw], chunk), whole);
    }
}

const BRIEF: &str = "CQ DE N0CALL";
