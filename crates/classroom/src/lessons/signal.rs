//! The lessons on the signal: tones, NRZI and noise.

use super::{Form, Lesson, Question, Step, Tool, Typed, require, right, sent_digits, wrong};
use crate::Layer::{Air, Fields, Levels, Soft, Sound, Tones};
use crate::signal::DOUBTFUL_SOFT_VALUE;
use crate::words::signed;
use crate::{Outcome, Spot};

/// Noisy enough to see and to make some bits doubtful, yet the frame arrives.
const LESSON_SNR_DB: i8 = 7;

pub(super) const TONES: Lesson = Lesson {
    id: "tones",
    title: "Tones",
    emblem: "1200 · 2200",
    summary: "How can a sound carry a message?",
    steps: &[
        Step {
            text: "This is the sound of KITE-1, an imaginary satellite, as a radio would play it. \
                   At full speed it is a short screech. Slowed down, it is more like a tune.",
            task: "Press Play and listen, or look closely at the wave. How many different notes are there?",
            layers: &[Sound],
            start: Spot::new(Sound, 10),
            question: Some(Question::Choice(&[
                wrong(
                    "One",
                    "Look again: in some places the waves are closer together than in others.",
                ),
                right("Two"),
                wrong(
                    "One for each letter",
                    "There are far fewer. Each bit has either wide waves or narrow ones.",
                ),
            ])),
            conclusion: "Just two: 1200 Hz and 2200 Hz. Everything the satellite says is in the way it switches \
                between them.",
            ..Step::PLAIN
        },
        Step {
            text: "The faster a wave goes up and down, the higher it sounds. The thin lines cut the \
                   sound into bits, and each bit holds one tone.",
            task: "Select a bit that holds the high tone. Click or tap it, or use the arrow keys.",
            layers: &[Sound],
            start: Spot::new(Sound, 10),
            goal: Some(|session| {
                let low = session.trace().signal.line[session.selected_span().start];
                require(
                    !low,
                    "That is the low tone. Look for waves that are squeezed closer together.",
                )
            }),
            conclusion: "That is 2200 Hz. A receiver makes this same choice 1200 times a second.",
            ..Step::PLAIN
        },
        Step {
            text: "The satellite sends 1200 bits each second. The low tone goes up and down 1200 times each second.",
            task: "Zoom in on the selected low tone. How many whole waves fit into one bit?",
            layers: &[Sound, Tones],
            start: Spot::new(Tones, 10),
            question: Some(Question::Typed(Typed {
                label: "Waves in one bit",
                form: Form::Number,
                answer: |trace, span| {
                    let bit_s = trace.sound().duration_s(span) / span.len() as f64;
                    format!(
                        "{:.0}",
                        f64::from(beaconscope_modem::packet::MARK_HZ) * bit_s
                    )
                },
                hint: "A whole wave has one hill and one valley. Count them between two thin lines.",
            })),
            conclusion: "One wave is all that the receiver gets to judge by. The high tone fits nearly two.",
            ..Step::PLAIN
        },
    ],
};

pub(super) const NRZI: Lesson = Lesson {
    id: "nrzi",
    title: "NRZI",
    emblem: "tones → 0110",
    summary: "How do two tones become 0s and 1s?",
    steps: &[
        Step {
            text: "The receiver turns the two tones into two levels, called mark and space. You might \
                   expect one level to mean 1 and the other 0, but that is not the rule.",
            task: "Compare the levels with the bits below them. When is a bit 0?",
            layers: &[Sound, Tones, Levels, Air],
            start: Spot::new(Tones, 20),
            question: Some(Question::Choice(&[
                wrong(
                    "When the level is space",
                    "There are 0s under marks as well. Look at where each 0 begins.",
                ),
                right("When the level has just changed"),
                wrong(
                    "When the level stays the same",
                    "Look under a long flat stretch: after its first bit, all are 1s.",
                ),
            ])),
            conclusion: "A change is 0, and no change is 1. This code is called NRZI. It works even if the two \
                levels get swapped.",
            ..Step::PLAIN
        },
        Step {
            text: "Now you are the receiver. If the level changes at the start of a bit, write 0. If it stays, \
                write 1.",
            task: "Read the eight covered bits, from left to right.",
            layers: &[Sound, Tones, Levels, Air],
            start: Spot::new(Air, 64),
            covered: &[Air],
            question: Some(Question::Typed(Typed {
                label: "The eight bits",
                form: Form::Bits,
                answer: sent_digits,
                hint: "A step up or down at the left edge of a box is a 0.",
            })),
            conclusion: "Those eight bits are the K of KITE-1. You have just read a letter out of a sound.",
            ..Step::PLAIN
        },
        Step {
            text: "A crackle on the radio can make one tone sound like the other.",
            task: "Flip one tone. How many bits go wrong?",
            layers: &[Sound, Tones, Levels, Air],
            start: Spot::new(Tones, 68),
            tools: &[Tool::Flips],
            goal: Some(|session| {
                let damage = session.trace().damage();
                require(
                    damage.bits.is_empty(),
                    "You flipped a bit. Undo that, and flip a tone instead.",
                )?;
                require(
                    damage.tones.len() == 1,
                    "Flip exactly one tone first. Undo takes back any extra ones.",
                )?;
                let last = session.trace().length() - 1;
                require(
                    !damage.tones.contains(&last),
                    "The bit after the last tone is out of sight. Undo, and flip another.",
                )
            }),
            question: Some(Question::Typed(Typed {
                label: "Wrong bits",
                form: Form::Number,
                answer: |trace, _| {
                    (0..trace.length())
                        .filter(|&at| trace.is_bit_wrong(at))
                        .count()
                        .to_string()
                },
                hint: "Count the solid red boxes among the bits on air.",
            })),
            conclusion: "Each level is used twice: once for its own bit, and once for the next. So one wrong tone \
                spoils two bits.",
            ..Step::PLAIN
        },
    ],
};

pub(super) const NOISE: Lesson = Lesson {
    id: "noise",
    title: "Noise",
    emblem: "+0.12 ?",
    summary: "What happens when the signal is weak?",
    steps: &[
        Step {
            text: "A satellite is far away, so its sound comes with hiss. For each bit the receiver \
                   measures a soft value: about +1 for the low tone and −1 for the high tone.",
            task: "Select a doubtful bit: one whose dot is close to the middle line.",
            layers: &[Sound, Soft, Tones],
            start: Spot::new(Soft, 4),
            snr_db: Some(LESSON_SNR_DB),
            goal: Some(|session| {
                let at = session.selected_span().start;
                let value = session
                    .trace()
                    .signal
                    .soft
                    .as_ref()
                    .map_or(1.0, |soft| soft.values[at]);
                let hint = format!(
                    "That one is {}. Find one between −{DOUBTFUL_SOFT_VALUE} and +{DOUBTFUL_SOFT_VALUE}.",
                    signed(value)
                );
                require(value.abs() < DOUBTFUL_SOFT_VALUE, &hint)
            }),
            conclusion: "If the FCS fails, the receiver tries flipping its most doubtful bits. Sometimes that \
                repairs the frame.",
            ..Step::PLAIN
        },
        Step {
            text: "The signal-to-noise ratio says how much stronger the signal is than the hiss, in \
                   decibels (dB). At 0 dB they are about equally strong.",
            task: "Add noise until the frame is lost.",
            layers: &[Sound, Soft, Tones, Air, Fields],
            start: Spot::new(Soft, 68),
            snr_db: Some(LESSON_SNR_DB),
            tools: &[Tool::Noise],
            goal: Some(|session| {
                let trace = session.trace();
                require(
                    trace.outcome() != Outcome::Delivered,
                    "The frame still gets through. Add more noise.",
                )
            }),
            conclusion: "Most of the bits may still be right, but one wrong bit is enough to lose the whole frame.",
            ..Step::PLAIN
        },
        Step {
            text: "An eye diagram draws the measurements for all the bits on top of each other. The gap \
                   in the middle is the eye.",
            task: "Move the noise up and down. What does more noise do to the eye?",
            layers: &[Sound, Soft],
            start: Spot::new(Soft, 68),
            snr_db: Some(20),
            tools: &[Tool::Noise, Tool::Eye],
            question: Some(Question::Choice(&[
                wrong(
                    "It opens wider",
                    "Try it: add a lot of noise, and watch the gap in the middle.",
                ),
                wrong(
                    "It stays the same",
                    "Move the slider further, and watch the gap in the middle.",
                ),
                right("It closes"),
            ])),
            conclusion: "The narrower the eye, the harder it is to tell the two tones apart. A bigger antenna opens \
                it again.",
            ..Step::PLAIN
        },
    ],
};
