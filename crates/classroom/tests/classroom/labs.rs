use beaconscope_classroom::labs::Shown;
use beaconscope_classroom::lessons::{LESSONS, Step};

fn step(id: &str, number: usize) -> &'static Step {
    &LESSONS.iter().find(|lesson| lesson.id == id).unwrap().steps[number - 1]
}

/// The settings with the step's own knobs turned to `turned`, and what the lab then shows.
fn turn(step: &Step, turned: &[f64]) -> (Vec<f64>, Shown) {
    let experiment = step.experiment.as_ref().unwrap();
    let mut settings = experiment.start.to_vec();
    experiment
        .knobs
        .iter()
        .zip(turned)
        .for_each(|(knob, value)| settings[*knob] = *value);
    (settings.clone(), experiment.lab.run(&settings))
}

fn fact(id: &str, number: usize, turned: &[f64], name: &str) -> String {
    let facts = turn(step(id, number), turned).1.facts;
    facts
        .into_iter()
        .find(|(other, _)| *other == name)
        .unwrap()
        .1
}

type Attempt = (&'static [f64], &'static str);

/// Each step, with a likely mistake and then the solution.
#[rustfmt::skip]
const ATTEMPTS: [(&str, usize, Attempt, Attempt); 15] = [
    ("correction", 1, (&[2.0], ""), (&[1.0], "")),
    ("correction", 2, (&[15.0], ""), (&[16.0], "")),
    ("correction", 3, (&[2.0], "It costs time: far more bytes are sent"), (&[3.0], "It costs time: far more bytes are sent")),
    ("doppler", 1, (&[400.0], "About zero"), (&[360.0], "About zero")),
    ("doppler", 2, (&[-10.0], ""), (&[10.0], "")),
    ("doppler", 3, (&[0.0], "10"), (&[0.0], "+3.4 kHz")),
    ("doppler", 4, (&[1000.0], ""), (&[2000.0], "")),
    ("budget", 1, (&[500.0], ""), (&[1500.0], "")),
    ("budget", 2, (&[1000.0], "3"), (&[1000.0], "6 dB")),
    ("budget", 3, (&[1.0], ""), (&[2.0], "")),
    ("budget", 4, (&[0.0], ""), (&[1.0], "")),
    ("sstv", 1, (&[100.0, 100.0, 100.0], "1500"), (&[100.0, 100.0, 100.0], "2300 Hz")),
    ("sstv", 2, (&[100.0, 0.0, 0.0], "In the first third"), (&[100.0, 0.0, 0.0], "In the last third")),
    ("sstv", 3, (&[30.0], "240"), (&[37.0], "240")),
    ("sstv", 4, (&[32.0], "It is thrown away"), (&[36.0], "It gets speckled, but is still there")),
];

#[test]
fn every_experiment_must_be_done_and_refuses_a_mistake() {
    let steps = LESSONS.iter().flat_map(|lesson| lesson.steps);
    assert_eq!(
        steps.filter(|step| step.experiment.is_some()).count(),
        ATTEMPTS.len()
    );
    for (id, number, mistake, solution) in ATTEMPTS {
        let judge = |(turned, answer): Attempt| {
            let (settings, shown) = turn(step(id, number), turned);
            assert!(shown.figure.is_empty() || roxmltree::Document::parse(&shown.figure).is_ok());
            step(id, number).check_lab(&settings, &shown, answer)
        };
        assert!(
            judge((&[], solution.1)).is_err(),
            "{id} {number} passes with no knob turned"
        );
        assert!(judge(mistake).is_err(), "{id} {number} takes a mistake");
        assert_eq!(judge(solution).err(), None, "{id} {number}");
    }
}

#[test]
fn the_labs_show_what_the_lessons_say_that_they_do() {
    // 32.45 + 20 log(1000 km) + 20 log(437.5 MHz), as handbooks have it.
    assert_eq!(
        fact("budget", 2, &[1000.0], "Spreading out over the distance"),
        "−145.3 dB"
    );
    assert!(fact("budget", 4, &[1.0], "Signal over noise").starts_with('−'));
    assert_eq!(fact("doppler", 3, &[0.0], "Doppler shift"), "+3.4 kHz");
    let thirds = ["First third", "Second third", "Last third"];
    assert_eq!(
        thirds.map(|name| fact("sstv", 2, &[100.0, 0.0, 0.0], name)),
        ["1500 Hz", "1500 Hz", "2300 Hz"]
    );
    assert_eq!(fact("sstv", 3, &[37.0], "Rows drawn"), "240 of 240");
    let rows = |noise| {
        fact("sstv", 4, &[noise], "Rows drawn")[..3]
            .trim()
            .parse::<i32>()
            .unwrap()
    };
    assert!(
        [0.0, 32.0, 36.0]
            .map(rows)
            .iter()
            .all(|rows| (120..=128).contains(rows))
    );
}
