use beaconscope_classroom::lessons::{LESSONS, Step};

use super::*;
use Action::{FlipBit, FlipTone, Noise, Stuffing};
use Layer::*;

fn begin(id: &str, number: usize) -> (&'static Step, Session) {
    let lesson = LESSONS.iter().find(|lesson| lesson.id == id).unwrap();
    let step = &lesson.steps[number - 1];
    (step, open(step.opening(&library())))
}

type Attempt = (Vec<Action>, &'static str);

/// Each step, with a likely mistake and then the solution.
fn attempts() -> Vec<(&'static str, usize, Attempt, Attempt)> {
    let say = |answer| (vec![], answer);
    let select = |layer, index| (vec![visit(layer, index)], "");
    let flip = |at| (vec![visit(Air, at), FlipBit], "");
    let noisy = begin("noise", 1).1;
    let soft = |test: &dyn Fn(&str) -> bool| {
        select(
            Soft,
            (0..217)
                .find(|&at| test(&written(&after(noisy.clone(), [visit(Soft, at)]), Soft)))
                .unwrap(),
        )
    };
    let size = |text: &str| text.trim_start_matches('−').parse::<f32>().unwrap();
    vec![
        ("tones", 1, say("One"), say("Two")),
        ("tones", 2, select(Sound, 11), select(Sound, 12)),
        ("tones", 3, say("2"), say("one wave")),
        (
            "nrzi",
            1,
            say("When the level is space"),
            say("When the level has just changed"),
        ),
        ("nrzi", 2, say("10010110"), say("0110 1001")),
        ("nrzi", 3, (vec![FlipBit], "1"), (vec![FlipTone], "2")),
        ("flags", 1, say("0111110"), say("01111110")),
        ("flags", 2, select(Air, 3), select(Air, 216)),
        (
            "flags",
            3,
            flip(136),
            (vec![FlipBit, visit(Air, 137), FlipBit], ""),
        ),
        ("stuffing", 1, select(Air, 184), select(Air, 182)),
        ("stuffing", 2, say("011111100"), say("011111010")),
        (
            "stuffing",
            3,
            say("The number 126 is taken for a flag, and cuts it"),
            (
                vec![Stuffing(false)],
                "The number 126 is taken for a flag, and cuts it",
            ),
        ),
        ("addresses", 1, select(Fields, 2), select(Bytes, 7)),
        ("addresses", 2, say("01001001"), say("10010010")),
        ("addresses", 3, say("G"), say(" 'h' ")),
        ("addresses", 4, select(Data, 48), select(Data, 104)),
        ("addresses", 5, select(Bytes, 15), select(Bytes, 14)),
        ("fcs", 1, select(Fields, 7), select(Bytes, 24)),
        ("fcs", 2, say("FFFF"), say("0x24d5")),
        ("fcs", 3, flip(182), (vec![FlipBit], "")),
        ("telemetry", 1, select(Fields, 5), select(Bytes, 19)),
        ("telemetry", 2, say("61"), say("21 °C")),
        ("telemetry", 3, flip(164), flip(167)),
        (
            "noise",
            1,
            soft(&|value| size(value) > 0.6),
            soft(&|value| size(value) < 0.4),
        ),
        (
            "noise",
            2,
            (vec![Noise(None)], ""),
            (vec![Noise(Some(-6))], ""),
        ),
        ("noise", 3, say("It opens wider"), say("It closes")),
    ]
}

#[test]
fn every_step_refuses_idleness_and_a_mistake_and_accepts_its_solution() {
    let attempts = attempts();
    assert_eq!(
        attempts.len(),
        LESSONS
            .iter()
            .flat_map(|lesson| lesson.steps)
            .filter(|step| step.experiment.is_none())
            .count()
    );
    for (id, number, mistake, solution) in attempts {
        let (step, session) = begin(id, number);
        let judge =
            |(actions, answer): Attempt| step.check(&after(session.clone(), actions), answer);
        assert!(
            judge((vec![], "")).is_err(),
            "{id} {number} passes by itself"
        );
        assert!(judge(mistake).is_err(), "{id} {number} takes a mistake");
        assert_eq!(judge(solution).err(), None, "{id} {number}");
    }
}

#[test]
fn a_wrong_answer_is_told_where_it_slipped() {
    let (step, session) = begin("nrzi", 2);
    for (answer, hint) in [
        ("10010110", "backwards"),
        ("01100001", "bit 5"),
        ("0110", "4 bits, and there should be 8"),
        ("K", "0s and 1s"),
    ] {
        assert_has(&step.check(&session, answer).unwrap_err(), hint);
    }
}

#[test]
fn what_is_covered_is_not_told_until_it_is_uncovered() {
    let (_, session) = begin("telemetry", 2);
    let shown = |session: &Session| {
        let scene = beaconscope_classroom::scene::Scene::new(
            session.trace(),
            session.lens(),
            session.view(),
            1200.0,
        );
        let drawn = scene.layers(beaconscope_classroom::scene::Medium::Screen);
        [
            drawn,
            sentence(session, Values, 2),
            written(session, Values),
        ]
        .map(|text| text.contains("21 °C"))
    };
    assert_eq!(shown(&session), [false; 3]);
    assert_eq!(shown(&after(session, [Action::Uncover])), [true; 3]);
}

#[test]
fn a_number_is_read_whole() {
    let (step, session) = begin("tones", 3);
    for answer in ["1", " One.", "1 whole wave", "1,0"] {
        assert!(step.check(&session, answer).is_ok(), "{answer}");
    }
    for answer in [
        "one hundred",
        "1 hundred",
        "one and a half",
        "1 or 2",
        "onerous",
        "1k",
        "-1",
    ] {
        assert!(step.check(&session, answer).is_err(), "{answer}");
    }
}
