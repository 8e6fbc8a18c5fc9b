//! Sentences for the layers from the sound to the data bits.

use beaconscope_ax25::hdlc::BitRole;
use beaconscope_ax25::scrambler;
use beaconscope_modem::packet::{MARK_HZ, SPACE_HZ};

use crate::Trace;
use crate::reading::Role;
use crate::signal::DOUBTFUL_SOFT_VALUE;
use crate::words::{capitalised, digit, signed};

const ORDINALS: [&str; 8] = [
    "first", "second", "third", "fourth", "fifth", "sixth", "seventh", "last",
];

/// "the low tone", or "a pulse up".
fn symbol(trace: &Trace, mark: bool) -> &'static str {
    match (trace.has_tones(), mark) {
        (true, true) => "the low tone",
        (true, false) => "the high tone",
        (false, true) => "a pulse up",
        (false, false) => "a pulse down",
    }
}

pub(super) fn level_name(mark: bool) -> &'static str {
    if mark { "mark" } else { "space" }
}

pub(super) fn sound(trace: &Trace, at: usize) -> String {
    let mark = trace.signal.line[at];
    let length = format!("{:.2} ms", 1000.0 * trace.sound().duration_s(&(at..at + 1)));
    if trace.signal.soft.is_some() {
        let audio = match trace.is_recorded() {
            true => "the sound as it was received",
            false => "noisy sound",
        };
        return format!(
            "One bit's worth of {audio}, {length} long. The receiver took it for {}.",
            symbol(trace, mark)
        );
    }
    match (trace.has_tones(), mark) {
        (true, true) => format!(
            "One bit lasts {length}. In that time this wave goes up and down exactly once: \
             {MARK_HZ} times a second, which you hear as a low note."
        ),
        (true, false) => format!(
            "One bit lasts {length}. In that time this wave goes up and down nearly twice: \
             {SPACE_HZ} times a second, which you hear as a high note."
        ),
        (false, _) => format!(
            "One bit lasts {length}, and for this one the wave is {} the middle line. \
             There are no tones in this mode: the height of the wave is the message.",
            if mark { "above" } else { "below" }
        ),
    }
}

pub(super) fn soft(trace: &Trace, at: usize) -> String {
    let Some(soft) = &trace.signal.soft else {
        return String::new();
    };
    let value = soft.values[at];
    let (side, leaning) = (
        if value > 0.0 { "Above" } else { "Below" },
        symbol(trace, value > 0.0),
    );
    let decided = symbol(trace, trace.signal.line[at]);
    let judgement = if soft.repaired.contains(&at) {
        format!("{} With that repair, the FCS passed.", repair(trace, at))
    } else if trace.signal.line[at] != (value > 0.0) {
        format!("But the receiver also weighs the bits on either side, and it chose {decided}.")
    } else if value.abs() < DOUBTFUL_SOFT_VALUE {
        "It is close to zero, so this bit is doubtful.".into()
    } else {
        "It is well clear of zero, so there is little doubt.".into()
    };
    format!(
        "For this bit the receiver measured {}, where a clean signal gives about ±1. \
         {side} zero means {leaning}. {judgement}",
        signed(value)
    )
}

pub(super) fn tone(trace: &Trace, at: usize) -> String {
    let mark = trace.signal.line[at];
    let what = capitalised(symbol(trace, mark));
    let meaning = if trace.has_tones() {
        let hz = if mark { MARK_HZ } else { SPACE_HZ };
        let about = if trace.is_recorded() {
            "nominally "
        } else {
            ""
        };
        format!(
            "{what}, {about}{hz} Hz. Radio people call it “{}”.",
            level_name(mark)
        )
    } else if trace.signal.scrambled {
        format!("{what}. The pulses look random because the sender scrambled them.")
    } else {
        format!(
            "{what}. Here that is the level called “{}”.",
            level_name(mark)
        )
    };
    let history = match (trace.damage.tones.contains(&at), trace.signal.is_wrong(at)) {
        (true, true) => format!(" You flipped it: the sender sent {}.", symbol(trace, !mark)),
        (false, true) => format!(
            " Noise fooled the receiver: the sender sent {}.",
            symbol(trace, !mark)
        ),
        _ if trace.signal.is_repaired(at) => {
            format!(" It is marked as repaired. {}", repair(trace, at))
        }
        _ => String::new(),
    };
    meaning + &history
}

pub(super) fn scrambler(trace: &Trace, at: usize) -> String {
    let way = |up| if up { "up" } else { "down" };
    let [near, far] = scrambler::TAPS;
    let (pulse, level) = (trace.signal.line[at], trace.level(at));
    let outcome = match pulse == level {
        true => "They are the same, so this pulse is left alone",
        false => "They differ, so this pulse is turned over",
    };
    format!(
        "The pulses {near} and {far} places back were {} and {}. {outcome}: {} gives {}. \
         Scrambling breaks up long flat stretches, which radios pass badly.",
        way(trace.signal.earlier(at, near)),
        way(trace.signal.earlier(at, far)),
        way(pulse),
        level_name(level)
    )
}

pub(super) fn level(trace: &Trace, at: usize) -> String {
    let (before, now) = (
        level_name(trace.level_before(at)),
        level_name(trace.level(at)),
    );
    match before == now {
        true => format!("The level was {before} and stays {now}. In NRZI, no change means 1."),
        false => format!("The level was {before} and changes to {now}. In NRZI, a change means 0."),
    }
}

pub(super) fn on_air(trace: &Trace, at: usize) -> String {
    let origin = match trace.bits[at] {
        true => "The level did not change, so this is a 1.",
        false => "The level changed, so this is a 0.",
    };
    let role = match (trace.reading.roles[at], trace.signal.sent[at].role) {
        (Role::Flag, BitRole::Flag) => {
            "It is part of a flag, 01111110, the pattern that marks each end of a frame."
        }
        (Role::Flag, _) => "It is part of 01111110, so the receiver sees a flag that nobody sent.",
        (Role::Stuffed, BitRole::Stuffed) => {
            "It is a stuffed zero: the sender adds one after every five 1s, so that data never \
             looks like a flag. The receiver drops it."
        }
        (Role::Stuffed, _) => {
            "It follows five 1s, so the receiver drops it as a stuffed zero. But it was not one."
        }
        (Role::Data(_), BitRole::Data(_)) => "It is data, so the receiver keeps it.",
        (Role::Data(_), BitRole::Stuffed) => {
            "It was sent as a stuffed zero, but five 1s no longer come before it, so the receiver \
             keeps it as data."
        }
        (Role::Data(_), BitRole::Flag) => {
            "It was sent as part of a flag, but the flag is broken, so the receiver keeps it as data."
        }
        (Role::Abort, _) => {
            "Seven 1s in a row can be neither data nor a flag, so the receiver gives the frame up."
        }
        (Role::Ignored, _) => "The receiver is looking for a flag, and makes no use of this bit.",
    };
    format!("{origin} {role}{}", mistake(trace, at))
}

pub(super) fn data(trace: &Trace, index: usize) -> String {
    let at = trace.reading.data[index];
    let bit = digit(trace.bits[at]);
    let Some((byte, place)) = trace.reading.byte_of_bit(index) else {
        return format!("This {bit} is left over: there are not enough bits to fill another byte.");
    };
    let worth = 1 << place;
    let adds = match trace.bits[at] {
        true => format!("so this 1 adds {worth}"),
        false => "and this 0 adds nothing".into(),
    };
    format!(
        "The {} bit of byte {} to arrive. The low bit goes first, which makes this the {worth}s place, {adds}.{}",
        ORDINALS[place],
        byte + 1,
        mistake(trace, at)
    )
}

fn mistake(trace: &Trace, at: usize) -> String {
    match trace.is_bit_wrong(at) {
        true => format!(
            " It is wrong: the sender meant a {}.",
            digit(!trace.bits[at])
        ),
        false => String::new(),
    }
}

/// The modem counts a repair just before the frame as one of its first level.
fn repair(trace: &Trace, at: usize) -> String {
    let mark = trace.signal.line[at];
    match at {
        0 => format!(
            "The receiver changed a doubtful {} here or just before the frame.",
            trace.symbol()
        ),
        _ => format!(
            "The receiver first chose {}, then changed it to {}.",
            symbol(trace, !mark),
            symbol(trace, mark)
        ),
    }
}
