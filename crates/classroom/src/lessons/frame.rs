//! The lessons on the frame: flags, stuffing, addresses, the FCS and telemetry.

use beaconscope_ax25::FieldKind;
use beaconscope_ax25::fcs::Register;
use beaconscope_ax25::hdlc::bits_of;

use super::{Form, Lesson, Question, Step, Tool, Typed, require, right, sent_digits, wrong};
use crate::Layer::{Air, Bytes, Data, Fields, Levels, Tones, Values};
use crate::parts::PartKind;
use crate::reading::Role;
use crate::{Outcome, Session, Span, Spot, Trace};

fn selected_part(session: &Session) -> Option<PartKind> {
    let part = session.trace().part_at(session.selected_span().start);
    part.map(|part| part.kind)
}

fn byte_at(trace: &Trace, span: &Span) -> u8 {
    let byte = trace.cells(Bytes, span).next();
    byte.map_or(0, |byte| trace.reading.bytes[byte])
}

pub(super) const FLAGS: Lesson = Lesson {
    id: "flags",
    title: "Flags",
    emblem: "01111110",
    summary: "Where does a message start and stop?",
    steps: &[
        Step {
            text: "A receiver gets one long stream of bits, with no gaps. To show where a message \
                   starts, the sender puts a special pattern of eight bits before it: a flag.",
            task: "The flag is at the very start, with a line round it. Type its eight bits.",
            layers: &[Tones, Levels, Air],
            question: Some(Question::Typed(Typed {
                label: "The flag",
                form: Form::Bits,
                answer: |trace, _| sent_digits(trace, &(0..8)),
                hint: "Read the first eight bits on air.",
            })),
            conclusion: "Six 1s between two 0s. All that lies between two flags is called a frame.",
            ..Step::PLAIN
        },
        Step {
            text: "A frame does not say how long it is. The receiver just keeps collecting bits until it sees \
                the flag again.",
            task: "Find the flag that ends this frame, and select any bit of it. Drag the picture, or press End.",
            layers: &[Tones, Levels, Air],
            goal: Some(|session| {
                require(
                    selected_part(session) == Some(PartKind::Flag),
                    "That is not in a flag. Look for 01111110.",
                )?;
                require(
                    session.selected_span().start >= 8,
                    "That flag starts the frame. Go to the other end.",
                )
            }),
            conclusion: "The same pattern opens and closes a frame, so the receiver has only one thing to look for.",
            ..Step::PLAIN
        },
        Step {
            text: "The receiver trusts every flag that it sees. Just left of the selected bit are a 0 and four 1s.",
            task: "Flip bits until there is a false flag, 01111110, in the middle of the frame.",
            layers: &[Tones, Levels, Air, Data, Fields],
            start: Spot::new(Air, 136),
            tools: &[Tool::Flips],
            goal: Some(|session| {
                let hint = "No false flag yet. It needs exactly six 1s, with a 0 at each end. Undo takes a flip back.";
                require(session.trace().false_flag().is_some(), hint)
            }),
            conclusion: "The frame is cut in two, and lost. So real data must never look like a flag. The next \
                lesson shows how.",
            ..Step::PLAIN
        },
    ],
};

pub(super) const STUFFING: Lesson = Lesson {
    id: "stuffing",
    title: "Stuffing",
    emblem: "11111(0)1",
    summary: "What if the data looks like a flag?",
    steps: &[
        Step {
            text: "A flag has six 1s in a row, so data must never have six. After every five 1s the \
                   sender slips in an extra 0, and the receiver takes it out again.",
            task: "Select a stuffed zero. Look for five 1s in a row among the bits on air.",
            layers: &[Air, Data],
            start: Spot::new(Air, 176),
            goal: Some(|session| {
                let role = session.trace().reading.roles[session.selected_span().start];
                require(
                    role == Role::Stuffed,
                    "Not that one. A stuffed zero comes right after five 1s, and has no data bit below it.",
                )
            }),
            conclusion: "It is on air, but it is missing from the data. This trick is called bit stuffing.",
            ..Step::PLAIN
        },
        Step {
            text: "KITE-1 has been round the Earth 126 times. In binary that is 01111110: exactly a flag.",
            task: "You are the sender. Which nine bits go on air for these eight?",
            layers: &[Air, Data, Bytes, Values],
            start: Spot::new(Bytes, 21),
            covered: &[Air],
            question: Some(Question::Typed(Typed {
                label: "The nine bits",
                form: Form::Bits,
                answer: sent_digits,
                hint: "Copy the data bits, and add a 0 straight after the fifth 1.",
            })),
            conclusion: "Now there are never six 1s in a row, whatever the number.",
            ..Step::PLAIN
        },
        Step {
            text: "Is stuffing worth the bother? Find out.",
            task: "Switch stuffing off. What happens to the frame?",
            layers: &[Air, Data, Bytes, Fields],
            start: Spot::new(Bytes, 21),
            tools: &[Tool::Stuffing],
            goal: Some(|session| {
                require(
                    session.trace().damage().stuffing_off,
                    "Switch stuffing off first.",
                )
            }),
            question: Some(Question::Choice(&[
                wrong(
                    "It arrives a little sooner",
                    "It is shorter, but it does not arrive. Look at the fields.",
                ),
                right("The number 126 is taken for a flag, and cuts it"),
                wrong(
                    "Only the number 126 is wrong",
                    "It is worse than that. What does the receiver take 01111110 for?",
                ),
            ])),
            conclusion: "Without stuffing, some messages could never be sent at all.",
            ..Step::PLAIN
        },
    ],
};

pub(super) const ADDRESSES: Lesson = Lesson {
    id: "addresses",
    title: "Addresses",
    emblem: "KITE-1>EARTH",
    summary: "Who is talking, and to whom?",
    steps: &[
        Step {
            text: "Eight data bits make a byte. A frame begins with two addresses of seven bytes each: \
                   first who it is for, then who it is from.",
            task: "Select the byte that holds the first letter of the sender's name.",
            layers: &[Data, Bytes, Fields],
            start: Spot::new(Bytes, 0),
            goal: Some(|session| {
                let (trace, span) = (session.trace(), session.selected_span());
                let source = trace
                    .part_at(span.start)
                    .filter(|part| part.kind == PartKind::Field(FieldKind::Source));
                let source = source.ok_or(
                    "That is not in the sender's address. Look for the field called Source.",
                )?;
                let first = source.bytes.start;
                require(
                    trace.cells(Bytes, &span) == (first..first + 1),
                    "That is the right field. Now select only its first byte.",
                )
            }),
            conclusion: "K, for KITE-1. A station's name on the radio is called its callsign.",
            ..Step::PLAIN
        },
        Step {
            text: "We write numbers with the biggest place first. But each byte is sent the other way \
                   round, with its 1s place first. That is why the lines cross.",
            task: "Write the covered byte the usual way, biggest place first.",
            layers: &[Data, Bytes],
            start: Spot::new(Bytes, 8),
            covered: &[Bytes],
            question: Some(Question::Typed(Typed {
                label: "The byte",
                form: Form::Bits,
                answer: |trace, span| format!("{:08b}", byte_at(trace, span)),
                hint: "Read the eight data bits above it from right to left.",
            })),
            conclusion: "Every byte of the frame is turned round like this, even the two of the FCS at its end. \
                Section 3.8 of AX.25 says that the FCS goes most significant bit first, but only because it \
                numbers those 16 bits from the other end: its bit 15 is the 1s place of the first byte here.",
            ..Step::PLAIN
        },
        Step {
            text: "Computers number the letters: A is 65, B is 66, and so on. In an address each number \
                   is shifted one place left, which doubles it. That frees the last bit to say “the addresses \
                   end here”.",
            task: "Add up the small numbers under the 1s above the covered byte, and halve the total. Which \
                letter is it?",
            layers: &[Data, Bytes],
            start: Spot::new(Bytes, 4),
            covered: &[Bytes],
            question: Some(Question::Typed(Typed {
                label: "The letter",
                form: Form::Letter,
                answer: |trace, span| char::from(byte_at(trace, span) >> 1).into(),
                hint: "Halve the total, then count on from A = 65.",
            })),
            conclusion: "16 + 128 is 144, half of that is 72, and 72 is H. This frame is for EARTH.",
            ..Step::PLAIN
        },
        Step {
            text: "The seventh byte of an address is not a letter. It holds several small things, each in its \
                own bits.",
            task: "This one is opened up for you. Select the single bit that says “no more addresses follow”.",
            layers: &[Data, Bytes, Fields],
            start: Spot::new(Bytes, 13),
            tools: &[Tool::Byte],
            goal: Some(|session| {
                let (trace, span) = (session.trace(), session.selected_span());
                let end = trace.reading.bits_of_byte(13)[0];
                require(
                    span == (end..end + 1),
                    "Look for the bit called End, in the last byte of the Source field.",
                )
            }),
            conclusion: "It is 0 in every address byte but the last. That is how a frame can name repeaters too, \
                after the sender.",
            ..Step::PLAIN
        },
        Step {
            text: "Two more bytes finish the header. Control says what kind of frame this is: 0x03 is a UI \
                   frame, which expects no answer. PID, the protocol identifier, says how to read the rest: \
                   0xF0 means that no further protocol is used.",
            task: "Select the byte that says “this frame expects no answer”.",
            layers: &[Data, Bytes, Fields],
            start: Spot::new(Bytes, 13),
            tools: &[Tool::Byte],
            goal: Some(|session| {
                require(
                    selected_part(session) == Some(PartKind::Field(FieldKind::Control)),
                    "Not that one. Look for the field called Control, just after the addresses.",
                )
            }),
            conclusion: "A satellite cannot wait for everyone who hears it to answer, so nearly every beacon \
                has Control 0x03 and PID 0xF0.",
            ..Step::PLAIN
        },
    ],
};

pub(super) const FCS: Lesson = Lesson {
    id: "fcs",
    title: "The FCS",
    emblem: "0x9EA1 ✓",
    summary: "How does the receiver know that nothing went wrong?",
    steps: &[
        Step {
            text: "The sender stirs all the bits of the frame into one 16-bit number, the frame check \
                   sequence or FCS, and sends that too.",
            task: "Select the FCS. It can only be worked out once everything else has been sent.",
            layers: &[Data, Bytes, Fields],
            start: Spot::new(Fields, 1),
            goal: Some(|session| {
                let found = selected_part(session) == Some(PartKind::Field(FieldKind::Fcs));
                require(found, "Not there. Look just before the closing flag.")
            }),
            conclusion: "The receiver does the same stirring, and compares its answer with these two bytes.",
            ..Step::PLAIN
        },
        Step {
            text: "The stirring is done by a shift register: 16 cells that move along as each bit \
                   comes in, with three of them sometimes flipping.",
            task: "Step the register until it has taken in 8 bits. What does it hold, in hex?",
            layers: &[Air, Data, Bytes],
            start: Spot::new(Air, 7),
            tools: &[Tool::Register],
            question: Some(Question::Typed(Typed {
                label: "The register",
                form: Form::Hex,
                answer: |trace, _| {
                    let register = bits_of(&trace.subject().frame()[..1])
                        .fold(Register::START, Register::step);
                    format!("{:04X}", register.0)
                },
                hint: "Press “Next bit” until it says 8 bits in, then copy the number after 0x.",
            })),
            conclusion: "After only one byte it looks nothing like its start. Every bit leaves its mark on all that \
                follows.",
            ..Step::PLAIN
        },
        Step {
            text: "Can a mistake get past it?",
            task: "Flip a bit in the frame, so that the FCS fails.",
            layers: &[Air, Data, Bytes, Fields],
            start: Spot::new(Air, 65),
            tools: &[Tool::Flips],
            goal: Some(|session| {
                match session.trace().outcome() {
                Outcome::BadFcs => Ok(()),
                Outcome::Delivered | Outcome::Undetected => Err("The FCS still passes. Flip a bit.".into()),
                _ => Err("That broke the frame before its FCS could be checked. Undo, and try another bit.".into()),
            }
            }),
            conclusion: "The FCS catches any one, two or three wrong data bits in a frame, and nearly all bigger mistakes.",
            ..Step::PLAIN
        },
    ],
};

pub(super) const TELEMETRY: Lesson = Lesson {
    id: "telemetry",
    title: "Telemetry",
    emblem: "156 → 7.8 V",
    summary: "How do bytes become volts and degrees?",
    steps: &[
        Step {
            text: "After the addresses, the Control byte and the PID byte comes the payload: the message itself. \
                   A satellite fills it with measurements of its own health, called telemetry.",
            task: "Select the byte that tells how the battery is doing.",
            layers: &[Data, Bytes, Fields, Values],
            start: Spot::new(Bytes, 16),
            goal: Some(|session| {
                let values = session.trace().values.within(&session.selected_span());
                require(
                    matches!(values[..], [value] if value.name() == "battery"),
                    "Look in the bottom row for volts, V.",
                )
            }),
            conclusion: "The byte is only the number 156. The builders tell us that each step is 0.05 V, which makes \
                it 7.8 V.",
            ..Step::PLAIN
        },
        Step {
            text: "The next byte is the temperature. Space can be cold, and this byte has no minus sign, \
                   so KITE-1 adds 40 before sending.",
            task: "What is the temperature, in °C?",
            layers: &[Data, Bytes, Fields, Values],
            start: Spot::new(Bytes, 20),
            covered: &[Values],
            question: Some(Question::Typed(Typed {
                label: "The temperature",
                form: Form::Number,
                answer: |trace, span| {
                    let value = trace
                        .values
                        .within(span)
                        .first()
                        .and_then(|value| value.number());
                    value.unwrap_or_default().to_string()
                },
                hint: "Take the byte's number, and subtract 40.",
            })),
            conclusion: "61 − 40 = 21. Without the builders' rules, telemetry is just numbers.",
            ..Step::PLAIN
        },
        Step {
            text: "Some bits matter far more than others.",
            task: "Flip just one bit, so that the battery reads less than 2 V.",
            layers: &[Data, Bytes, Fields, Values],
            start: Spot::new(Bytes, 19),
            tools: &[Tool::Flips],
            goal: Some(|session| {
                let (trace, damage) = (session.trace(), session.trace().damage());
                require(
                    damage.tones.is_empty() && damage.bits.len() == 1,
                    "Flip exactly one bit. Undo takes a flip back.",
                )?;
                let battery = trace
                    .values
                    .fields
                    .iter()
                    .find(|value| value.name() == "battery");
                let flat = battery
                    .and_then(|value| value.number())
                    .is_some_and(|volts| volts < 2.0);
                require(
                    flat,
                    "Not low enough. Undo, and look for the battery's bit that is worth the most.",
                )
            }),
            conclusion: "1.4 V would start a panic on the ground. Luckily the FCS fails, and the frame is thrown away.",
            ..Step::PLAIN
        },
    ],
};
