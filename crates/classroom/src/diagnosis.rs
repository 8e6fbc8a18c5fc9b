//! Why a frame was received or lost: each step from the damage to the FCS check.

use beaconscope_ax25::hdlc::{BitRole, Rejection};
use beaconscope_ax25::{FrameView, MIN_FRAME_LEN};

use crate::reading::{End, Role};
use crate::words::count;
use crate::{Layer, Spot, Trace};

/// Guessing gets half of all levels wrong.
const GUESSING_SHARE: f64 = 0.4;

/// How a transmission ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// The frame arrived as it was sent.
    Delivered,
    /// A different frame arrived, and its FCS passed.
    Undetected,
    /// Whole bytes arrived, and the FCS does not match them.
    BadFcs,
    /// The bits between the flags are not a whole number of bytes.
    NotWholeBytes,
    /// A flag came before there was enough for a frame.
    TooShort,
    /// Seven ones came in a row.
    Aborted,
    /// No run of bits had a flag at both ends.
    NotFramed,
}

/// One step from the damage to the outcome.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Consequence {
    /// What happened.
    pub text: String,
    /// Where to look.
    pub spot: Option<Spot>,
}

/// A transmission's outcome, and the steps that led to it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnosis {
    /// How it ended.
    pub outcome: Outcome,
    /// Why, from the damage to the receiver's verdict.
    pub steps: Vec<Consequence>,
}

impl Outcome {
    /// The verdict in a few words.
    pub fn headline(self) -> &'static str {
        match self {
            Self::Delivered => "FCS passes: frame received",
            Self::Undetected => "FCS passes, but the frame is wrong",
            Self::BadFcs => "FCS fails: frame lost",
            Self::NotWholeBytes => "Bits left over: frame lost",
            Self::TooShort => "Cut short: frame lost",
            Self::Aborted => "Seven 1s in a row: frame lost",
            Self::NotFramed => "A flag is missing: frame lost",
        }
    }
}

impl Trace {
    /// How the transmission ended.
    pub fn outcome(&self) -> Outcome {
        match self.main_piece().map(|piece| piece.end) {
            Some(End::Frame) if self.view().bytes() == self.subject.frame() => Outcome::Delivered,
            Some(End::Frame) => Outcome::Undetected,
            Some(End::Rejected(Rejection::BadFcs { .. })) => Outcome::BadFcs,
            Some(End::Rejected(Rejection::NotWholeBytes(_))) => Outcome::NotWholeBytes,
            Some(End::Rejected(Rejection::TooShort)) => Outcome::TooShort,
            Some(End::Aborted) => Outcome::Aborted,
            None if self.reading.roles.contains(&Role::Abort) => Outcome::Aborted,
            Some(End::Unclosed) | None => Outcome::NotFramed,
        }
    }

    /// The last bit of the first flag that nobody sent.
    pub(crate) fn false_flag(&self) -> Option<usize> {
        let is_data = |at: usize| self.signal.sent[at].role != BitRole::Flag;
        let flag = self
            .reading
            .flags
            .iter()
            .find(|flag| (flag.start..flag.end).any(is_data));
        flag.map(|flag| flag.end - 1)
    }
}

impl Diagnosis {
    /// Follows the damage through the layers.
    pub fn of(trace: &Trace) -> Self {
        let mut steps = causes(trace);
        steps.extend(framing_faults(trace));
        steps.extend(lost_header(trace));
        steps.push(verdict(trace));
        steps.extend(full_receiver(trace));
        Self {
            outcome: trace.outcome(),
            steps,
        }
    }
}

fn at(layer: Layer, index: usize, text: impl Into<String>) -> Consequence {
    Consequence {
        text: text.into(),
        spot: Some(Spot::new(layer, index)),
    }
}

fn remark(text: impl Into<String>) -> Consequence {
    Consequence {
        text: text.into(),
        spot: None,
    }
}

fn causes(trace: &Trace) -> Vec<Consequence> {
    let (damage, symbol) = (&trace.damage, trace.symbol());
    let everywhere = || 0..trace.length();
    let mut steps = Vec::new();
    if damage.stuffing_off {
        steps.push(remark(match trace.subject.stuffed_zeros() {
            0 => "This frame never has five 1s in a row, so it needs no stuffing. Try a message with a ~ in it.".into(),
            zeros => format!("The sender left out {}. The receiver still follows the \
                rule.", count(zeros, "stuffed zero")),
        }));
    }
    if let Some(&first) = damage.bits.first() {
        steps.push(at(
            Layer::Air,
            first,
            format!("You flipped {}.", count(damage.bits.len(), "bit")),
        ));
    }
    if let Some(&first) = damage.tones.first() {
        steps.push(at(
            Layer::Tones,
            first,
            format!("You flipped {}.", count(damage.tones.len(), symbol)),
        ));
    }
    let repaired: Vec<usize> = everywhere()
        .filter(|&at| trace.signal.is_repaired(at))
        .collect();
    if let Some(&first) = repaired.first() {
        let text = format!(
            "The FCS failed at first. The receiver changed {} that it was unsure of, and then it passed.",
            count(repaired.len(), symbol)
        );
        steps.push(at(Layer::Soft, first, text));
    }
    let wrong: Vec<usize> = everywhere()
        .filter(|&at| trace.signal.is_wrong(at))
        .collect();
    let misheard: Vec<usize> = wrong
        .iter()
        .copied()
        .filter(|at| !damage.tones.contains(at))
        .collect();
    if let Some(&first) = misheard.first() {
        let guessing = match misheard.len() as f64 > GUESSING_SHARE * trace.length() as f64 {
            true => " That is hardly better than guessing.",
            false => "",
        };
        let text = format!(
            "Noise made the receiver mishear {}.{guessing}",
            count(misheard.len(), symbol)
        );
        steps.push(at(Layer::Tones, first, text));
    }
    let wrong_bits: Vec<usize> = everywhere().filter(|&at| trace.is_bit_wrong(at)).collect();
    if let (Some(&first), false) = (wrong_bits.first(), wrong.is_empty()) {
        let why = match trace.signal.scrambled {
            true => "The descrambler uses each pulse three times, and NRZI uses each level twice.",
            false => "NRZI uses each level twice: for its own bit, and for the next.",
        };
        let text = format!(
            "{why} So {} came out wrong.",
            count(wrong_bits.len(), "bit")
        );
        steps.push(at(Layer::Air, first, text));
    }
    steps
}

/// The first fault of each kind, in the order in which they came.
fn framing_faults(trace: &Trace) -> Vec<Consequence> {
    let first = |test: fn(BitRole, Role) -> bool| {
        (0..trace.length()).find(|&at| test(trace.signal.sent[at].role, trace.reading.roles[at]))
    };
    let faults = [
        (
            first(|sent, read| sent == BitRole::Stuffed && matches!(read, Role::Data(_))),
            "A stuffed zero no longer follows five 1s, so it was kept as data. Every bit after it is one place late.",
        ),
        (
            first(|sent, read| matches!(sent, BitRole::Data(_)) && read == Role::Stuffed),
            "A data 0 follows five 1s, so it was dropped as stuffing. Every bit after it is one place early.",
        ),
        (
            trace.false_flag(),
            "Some of the data reads 01111110. That is a false flag, and it cuts the frame.",
        ),
        (
            first(|_, read| read == Role::Abort),
            "Seven 1s came in a row, which means “abort”. The receiver dropped what it had and waited for a flag.",
        ),
        (
            (0..trace.length())
                .find(|&at| trace.signal.sent[at].role == BitRole::Flag && trace.is_bit_wrong(at)),
            "A flag no longer reads 01111110.",
        ),
    ];
    let mut faults: Vec<_> = faults
        .into_iter()
        .filter_map(|(place, text)| Some((place?, text)))
        .collect();
    faults.sort_by_cached_key(|&(place, _)| place as u64);
    faults
        .into_iter()
        .map(|(place, text)| at(Layer::Air, place, text))
        .collect()
}

/// Says why the fields layer has lost its addresses, when all their bytes came.
fn lost_header(trace: &Trace) -> Option<Consequence> {
    let (sent, came) = (FrameView::new(trace.subject.frame()), trace.view());
    let lost =
        sent.source().is_some() && came.source().is_none() && came.bytes().len() >= MIN_FRAME_LEN;
    lost.then(|| {
        remark(
            "The low bit of a callsign's letter should be 0. One is now 1, so the addresses cannot \
        be read.",
        )
    })
}

fn verdict(trace: &Trace) -> Consequence {
    let piece = trace.main_piece();
    let bits = piece.map_or(0, |piece| piece.data.len());
    let text = match (trace.outcome(), piece.map(|piece| piece.end)) {
        (Outcome::Delivered, _) => "The FCS matches, and the frame is exactly what was sent.".into(),
        (Outcome::Undetected, _) => {
            "The FCS matches although the frame has changed. Random damage does that about once in 65,536 times.".into()
        }
        (_, Some(End::Rejected(Rejection::BadFcs { received, computed }))) => format!(
            "The FCS that came is 0x{received:04X}, but the bytes give 0x{computed:04X}. The receiver throws \
             the frame away."
        ),
        (Outcome::NotWholeBytes, _) => format!(
            "Between the flags are {}, and {} over. That cannot be a frame, so it fails before its FCS is even \
             checked.",
            count(bits / 8, "byte"),
            count(bits % 8, "bit")
        ),
        (Outcome::TooShort, _) => format!(
            "The receiver found only {} between the flags: too few for a header and an FCS.",
            count(bits / 8, "byte")
        ),
        _ => "The receiver never had a frame with a flag at each end, so there is no FCS to check.".into(),
    };
    Consequence {
        text,
        spot: piece.and_then(|piece| trace.nearest(Layer::Fields, piece.span.end - 1)),
    }
}

/// Listen's receiver tries several readings of a sound, so it may succeed where the one drawn fails.
fn full_receiver(trace: &Trace) -> Option<Consequence> {
    let lost = !matches!(trace.outcome(), Outcome::Delivered | Outcome::Undetected);
    let text = match trace.signal.recovered? {
        false if lost => {
            "Listen's own receiver was given this very sound, with repair on. It could not recover the frame either."
        }
        true if lost => {
            "Listen's own receiver was given this very sound. By trying other readings, it did recover the frame."
        }
        _ => return None,
    };
    Some(remark(text))
}
