//! The transmitter and the alphabet.

use beaconscope_modem::Mode;
use beaconscope_modem::cw::{Error, Keying, Transmitter, spell};

use super::finished;
use super::keyer::machine;
use crate::support::{peer, receive};

fn send(text: &str, keying: Keying, rate_hz: u32) -> Vec<f32> {
    Transmitter::new(text, keying, rate_hz).unwrap().collect()
}

#[test]
fn multimon_reads_it() {
    let text = "THE QUICK BROWN FOX JUMPS OVER A LAZY DOG 0123456789 . , : ? ' - / ( ) = + @ <SK>";
    let audio = send(&format!("VVV {text}"), Keying::default(), 22_050);
    let pcm: Vec<u8> = audio
        .iter()
        .flat_map(|x| ((x * 32767.0) as i16).to_ne_bytes())
        .collect();
    let Some(heard) = peer(
        "multimon-ng",
        &["-q", "-a", "MORSE_CW", "-t", "raw", "-"],
        &pcm,
    ) else {
        return;
    };
    let heard = String::from_utf8_lossy(&heard);
    assert!(heard.contains(text), "{heard}");
}

#[test]
fn marks_begin_and_end_on_time() {
    let audio = send(
        "paris 73",
        Keying {
            wpm: 24.0,
            tone_hz: 2000.0,
        },
        8000,
    );
    // At a quarter of the rate, every other sample is a crest or a trough.
    let down: Vec<bool> = audio
        .iter()
        .skip(1)
        .step_by(2)
        .map(|x| x.abs() > 0.4)
        .collect();
    let edges_s = (1..down.len())
        .filter(|&i| down[i] != down[i - 1])
        .map(|i| i as f64 / 4000.0)
        .collect::<Vec<_>>();
    let marks = machine(24.0).marks("PARIS 73");
    assert_eq!(edges_s.len(), 2 * marks.len());
    for (sent, due) in edges_s
        .iter()
        .zip(marks.iter().flat_map(|mark| [mark.start, mark.end]))
    {
        assert!((sent - 0.35 - (due - marks[0].start)).abs() < 0.001);
    }
}

#[test]
fn punctuation_and_prosigns_come_back_at_any_rate() {
    let text = "CQ . , : ? ' - / ( ) \" = + @ ! ; _ $ & <SK> <KA> <SN> <BK> <CL> <HH> <SOS>";
    for (rate_hz, wpm) in [(8000, 8.0), (8000, 60.0), (11_025, 40.0), (48_000, 30.0)] {
        let audio = send(
            text,
            Keying {
                wpm,
                tone_hz: 900.0,
            },
            rate_hz,
        );
        assert_eq!(
            finished(receive(&audio, rate_hz, &[Mode::Cw], 4096))[0].text,
            text
        );
    }
}

#[test]
fn brief_and_plain_texts_come_back() {
    for text in [
        "K",
        "73",
        "HI",
        "CQ",
        "SOS",
        "TEST",
        "EISH 5",
        "TMO 0",
        "A B C D",
        "HELLO WORLD",
        "VVV VVV",
    ] {
        for wpm in [8.0, 12.0, 20.0, 40.0] {
            let heard = finished(receive(
                &send(
                    text,
                    Keying {
                        wpm,
                        tone_hz: 800.0,
                    },
                    8000,
                ),
                8000,
                &[Mode::Cw],
                4096,
            ));
            assert_eq!(
                heard
                    .iter()
                    .map(|message| &message.text)
                    .collect::<Vec<_>>(),
                [text],
                "at {wpm} WPM"
            );
        }
    }
}

#[test]
fn spelling_folds_case_and_white_space() {
    let spelled = spell(" a\t\n<bt> ").unwrap();
    let spelled: Vec<_> = spelled
        .iter()
        .map(|symbol| (symbol.text.as_str(), symbol.code.as_str()))
        .collect();
    assert_eq!(spelled, [("A", ".-"), (" ", ""), ("<BT>", "-...-")]);
}

#[test]
fn what_cannot_be_keyed_is_named() {
    let refusal =
        |text, wpm, tone_hz| Transmitter::new(text, Keying { wpm, tone_hz }, 8000).unwrap_err();
    assert_eq!(refusal(" \n", 20.0, 800.0), Error::Empty);
    assert_eq!(
        refusal("año", 20.0, 800.0).to_string(),
        "Morse has no code for 'ñ'"
    );
    for text in ["<SK", "<>", "<é>", "a<b c>"] {
        assert_eq!(refusal(text, 20.0, 800.0), Error::Prosign);
    }
    assert_eq!(refusal("A", 0.0, 800.0), Error::Speed(0.0));
    assert!(matches!(refusal("A", f32::NAN, 800.0), Error::Speed(_)));
    assert!(matches!(refusal("A", 20.0, 4000.0), Error::Tone { .. }));
}
