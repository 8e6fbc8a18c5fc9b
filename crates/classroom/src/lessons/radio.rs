//! The lessons that are done in labs: error correction, Doppler shift, the link budget and SSTV.

use super::{Experiment, Lesson, Question, Reading, Step, require, right, wrong};
use crate::labs::{budget, correction, pass, sstv};

pub(super) const CORRECTION: Lesson = Lesson {
    id: "correction",
    title: "Error correction",
    emblem: "✕✕✕ → ✓",
    summary: "How can a receiver mend what it heard wrong?",
    steps: &[
        Step {
            text: "Each box is one byte on its way down. A satellite cannot be asked to say it again, so it adds \
                   a checksum, which tells the receiver whether everything came through.",
            task: "Damage as few bytes as it takes to lose the packet.",
            experiment: Some(Experiment {
                lab: &correction::LAB,
                start: &[0.0, 0.0],
                knobs: &[correction::BYTES],
                goal: |settings, shown| {
                    require(!shown.got_through(), "The packet still arrives. Damage it.")?;
                    require(settings[correction::BYTES] == 1.0, "Fewer will do.")
                },
            }),
            conclusion: "One is enough. A checksum finds damage, but cannot tell where it is.",
            ..Step::PLAIN
        },
        Step {
            text: "Now the satellite adds 32 bytes of parity, worked out from the message by a Reed-Solomon code. \
                   From them the receiver can find wrong bytes, and what they should have been.",
            task: "Damage as many bytes as you can without losing the packet.",
            experiment: Some(Experiment {
                lab: &correction::LAB,
                start: &[1.0, 0.0],
                knobs: &[correction::BYTES],
                goal: |settings, shown| {
                    require(shown.got_through(), "That is too many: the packet is lost.")?;
                    let one_more = correction::LAB.run(&[
                        settings[correction::CODE],
                        settings[correction::BYTES] + 1.0,
                    ]);
                    require(!one_more.got_through(), "The code can mend more than that.")
                },
            }),
            conclusion: "16 bytes heal, and the 17th is too many. Each wrong byte uses up two bytes of parity: \
                one to find it, and one to mend it.",
            ..Step::PLAIN
        },
        Step {
            text: "A tumbling satellite fades, and many bytes in a row are lost. It can put a second code around the first. \
                   It can also shuffle the bits before sending, with an interleaver.",
            task: "A fade has damaged 48 bytes. Find the way of sending that survives it.",
            experiment: Some(Experiment {
                lab: &correction::LAB,
                start: &[1.0, 48.0],
                knobs: &[correction::CODE],
                goal: |_, shown| require(shown.got_through(), "That one is lost. Try another."),
            }),
            question: Some(Question::Choice(&[
                wrong(
                    "It costs nothing",
                    "Count the boxes, and compare them with those of the checksum.",
                ),
                right("It costs time: far more bytes are sent"),
                wrong(
                    "It costs part of the message",
                    "The whole packet was received. Look at the number of boxes.",
                ),
            ])),
            conclusion: "When the receiver undoes the shuffle, one long burst becomes many small errors, and those are easy to mend. \
                The FUNcube satellites send this way.",
            ..Step::PLAIN
        },
    ],
};

pub(super) const DOPPLER: Lesson = Lesson {
    id: "doppler",
    title: "Doppler and a pass",
    emblem: "+10 → −10 kHz",
    summary: "Why does a satellite's frequency slide?",
    steps: &[
        Step {
            text: "KITE-1 flies 500 km up, at over 7 km a second. The circle is your sky: its edge is the horizon, and its \
                   middle is straight up. The curve is how far from its true frequency you hear the satellite.",
            task: "Move the time to when the satellite is nearest. What is the shift then?",
            experiment: Some(Experiment {
                lab: &pass::LAB,
                start: &[60.0, 0.0, 1.0, 400.0],
                knobs: &[pass::TIME],
                goal: |settings, _| match pass::range_rate_km_s(settings) {
                    ..-1.0 => Err("It is still coming nearer. Go on in time.".into()),
                    1.0.. => Err("It is already moving away. Go back in time.".into()),
                    _ => Ok(()),
                },
            }),
            question: Some(Question::Choice(&[
                wrong(
                    "At its highest",
                    "Look at the dot on the curve, and at the numbers beside it.",
                ),
                right("About zero"),
                wrong(
                    "At its lowest",
                    "Look at the dot on the curve, and at the numbers beside it.",
                ),
            ])),
            conclusion: "Coming nearer squeezes the waves together, and moving away stretches them, as with a passing siren. \
                At its nearest, the satellite does neither.",
            ..Step::PLAIN
        },
        Step {
            text: "The satellite has just risen, and your radio is tuned to its true frequency. It hears only the shaded band.",
            task: "Tune the radio until you hear the satellite.",
            experiment: Some(Experiment {
                lab: &pass::LAB,
                start: &[90.0, 0.0, 1.0, 400.0],
                knobs: &[pass::TUNING],
                goal: |_, shown| {
                    require(
                        shown.got_through(),
                        "Still silence. Move the shaded band onto the dot.",
                    )
                },
            }),
            conclusion: "You had to tune up by about 10 kHz. During a pass, you or your computer must keep tuning down.",
            ..Step::PLAIN
        },
        Step {
            text: "Satellites also send near 146 MHz, which is a third of that frequency.",
            task: "Change the frequency. How large is the shift now?",
            experiment: Some(Experiment {
                lab: &pass::LAB,
                start: &[90.0, 0.0, 1.0, 400.0],
                knobs: &[pass::BAND],
                goal: |settings, _| {
                    require(settings[pass::BAND] == 0.0, "Change to 145.9 MHz first.")
                },
            }),
            question: Some(Question::Reading(Reading {
                label: "The shift in kHz",
                accepted: (3.0, 3.6),
                hint: "It stands beside “Doppler shift”.",
            })),
            conclusion: "A third of the frequency has a third of the shift. That is why the lower band is the easier one to start on.",
            ..Step::PLAIN
        },
        Step {
            text: "The Earth turns under the orbit, so each pass goes by at another distance.",
            task: "Move the pass away until it lasts less than 8 minutes.",
            experiment: Some(Experiment {
                lab: &pass::LAB,
                start: &[360.0, 0.0, 1.0, 400.0],
                knobs: &[pass::MISS, pass::TIME],
                goal: |settings, _| {
                    require(
                        pass::minutes_up(settings) < 8.0,
                        "It is still up for 8 minutes or more. Move it further.",
                    )
                },
            }),
            conclusion: "A distant pass is short and low, and its curve is gentle. The best passes go nearly overhead.",
            ..Step::PLAIN
        },
    ],
};

pub(super) const BUDGET: Lesson = Lesson {
    id: "budget",
    title: "A weak signal",
    emblem: "20 − 145 dB",
    summary: "Why is a satellite so faint, and what helps?",
    steps: &[
        Step {
            text: "KITE-1 sends with less power than a bicycle lamp. A link budget adds up what is gained and lost on the way, in \
                   decibels (dB): 10 dB less is a tenth of the power. A real packet goes through the noise that results.",
            task: "Move the satellite away until its packet is lost. Press Play to hear the difference.",
            experiment: Some(Experiment {
                lab: &budget::LAB,
                start: &[400.0, 0.0, 0.0],
                knobs: &[budget::DISTANCE],
                goal: |_, shown| {
                    require(
                        !shown.got_through(),
                        "The packet still arrives. Move the satellite further.",
                    )
                },
            }),
            conclusion: "The noise stays the same while the signal sinks into it. Overhead a satellite is about 500 km away, and at the \
                horizon over 2000.",
            ..Step::PLAIN
        },
        Step {
            text: "Nothing in space soaks the signal up. It only spreads over a larger and larger ball.",
            task: "Note the signal at 500 km, and double the distance. How many dB weaker is it?",
            experiment: Some(Experiment {
                lab: &budget::LAB,
                start: &[500.0, 1.0, 0.0],
                knobs: &[budget::DISTANCE],
                goal: |settings, _| {
                    require(
                        settings[budget::DISTANCE] >= 1000.0,
                        "Move the satellite to 1000 km first.",
                    )
                },
            }),
            question: Some(Question::Reading(Reading {
                label: "Weaker by, in dB",
                accepted: (5.8, 6.2),
                hint: "Take “Signal over noise” at 1000 km from the same at 500 km.",
            })),
            conclusion: "Twice as far, the ball has four times the surface. A quarter of the power is 6 dB less.",
            ..Step::PLAIN
        },
        Step {
            text: "The satellite is at the horizon. You cannot make it louder, but you can catch more of it.",
            task: "Choose an antenna that brings the packet in.",
            experiment: Some(Experiment {
                lab: &budget::LAB,
                start: &[2400.0, 0.0, 0.0],
                knobs: &[budget::ANTENNA],
                goal: |_, shown| {
                    require(
                        shown.got_through(),
                        "Still lost. Try an antenna with more gain.",
                    )
                },
            }),
            conclusion: "A Yagi gathers from one direction, so it must be pointed at the satellite. It catches 50 times the power of the rubber duck.",
            ..Step::PLAIN
        },
        Step {
            text: "A school may have only a whip. The satellite's builders can still help.",
            task: "Get the packet through, with the same antenna and the same power.",
            experiment: Some(Experiment {
                lab: &budget::LAB,
                start: &[1800.0, 1.0, 0.0],
                knobs: &[budget::CODE],
                goal: |_, shown| {
                    require(
                        shown.got_through(),
                        "Still lost. Change what the satellite sends.",
                    )
                },
            }),
            conclusion: "With error-correcting codes, a packet is read from a signal that is weaker than the noise. The price is time.",
            ..Step::PLAIN
        },
    ],
};

pub(super) const SSTV: Lesson = Lesson {
    id: "sstv",
    title: "Pictures",
    emblem: "♪ → ▤",
    summary: "How does SSTV draw a picture from a whistle?",
    steps: &[
        Step {
            text: "Slow-scan television sends a picture one row at a time, and the pitch of a whistle says how bright each dot is. \
                   This row is black, which is 1500 Hz. The short dip at its start tells the receiver to begin a new row.",
            task: "Make the row white. What is its pitch?",
            experiment: Some(Experiment {
                lab: &sstv::ROW,
                start: &[0.0, 0.0, 0.0],
                knobs: &[0, 1, 2],
                goal: |settings, _| {
                    require(
                        settings == [100.0; 3],
                        "White is all of red, green and blue.",
                    )
                },
            }),
            question: Some(Question::Reading(Reading {
                label: "The pitch in Hz",
                accepted: (2290.0, 2310.0),
                hint: "Read the height of the line.",
            })),
            conclusion: "From 1500 Hz for black to 2300 Hz for white, with every grey between. There are no bits at all.",
            ..Step::PLAIN
        },
        Step {
            text: "A whistle has only one pitch at a time, so this mode sends each row three times: once for each colour.",
            task: "Make the row pure red. When is its red sent?",
            experiment: Some(Experiment {
                lab: &sstv::ROW,
                start: &[50.0, 50.0, 50.0],
                knobs: &[0, 1, 2],
                goal: |settings, _| {
                    require(
                        settings == [100.0, 0.0, 0.0],
                        "Pure red is all of red, and no green or blue.",
                    )
                },
            }),
            question: Some(Question::Choice(&[
                wrong(
                    "In the first third",
                    "That part is low, so its colour is dark. Find the high part.",
                ),
                wrong(
                    "In the second third",
                    "That part is low, so its colour is dark. Find the high part.",
                ),
                right("In the last third"),
            ])),
            conclusion: "Green, then blue, then red. The receiver lays the three over each other.",
            ..Step::PLAIN
        },
        Step {
            text: "This is a quicker mode, Robot 36. What you see is drawn by the real receiver, from the sound alone.",
            task: "Listen until the picture is whole. How many rows does it have?",
            experiment: Some(Experiment {
                lab: &sstv::PICTURE,
                start: &[6.0, 0.0],
                knobs: &[sstv::SECONDS],
                goal: |settings, _| {
                    require(
                        settings[sstv::SECONDS] >= 37.0,
                        "The bottom is still missing. Listen for longer.",
                    )
                },
            }),
            question: Some(Question::Reading(Reading {
                label: "Rows",
                accepted: (240.0, 240.0),
                hint: "Look at “Rows drawn”.",
            })),
            conclusion: "240 rows take 36 seconds, which gives the mode its name. The space station often uses a sharper one that takes two minutes.",
            ..Step::PLAIN
        },
        Step {
            text: "One wrong bit loses a whole packet. A picture has no checksum.",
            task: "Add at least 32 dB of noise. What happens to the picture?",
            experiment: Some(Experiment {
                lab: &sstv::PICTURE,
                start: &[20.0, 0.0],
                knobs: &[sstv::NOISE],
                goal: |settings, _| require(settings[sstv::NOISE] >= 32.0, "Add more noise first."),
            }),
            question: Some(Question::Choice(&[
                wrong(
                    "It stays perfect",
                    "Look closely at the patches of one colour.",
                ),
                right("It gets speckled, but is still there"),
                wrong("It is thrown away", "The receiver still draws its rows."),
            ])),
            conclusion: "Noise pushes each dot's pitch a little, so the picture fades into speckles. A packet is perfect or gone.",
            ..Step::PLAIN
        },
    ],
};
