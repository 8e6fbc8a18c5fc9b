//! The FCS opened into its shift register.

use beaconscope_ax25::fcs::Register;

use crate::parts::frame_bytes;
use crate::words::{count, digit};
use crate::{Layer, Spot, Trace};

/// The receiver's shift register, just after it has taken in the selected bit.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ShiftRegister {
    /// What it holds.
    pub contents: u16,
    /// How many bits it has taken in.
    pub taken: usize,
    /// How many bits the frame has before its FCS.
    pub frame_bits: usize,
    /// How many bits there are to take in, FCS included.
    pub total: usize,
    /// The latest step, unless none has been taken.
    pub step: Option<Shift>,
    /// What has just happened, and what the contents mean.
    pub sentence: String,
}

/// One step of the register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shift {
    /// The data bit that came.
    pub input: bool,
    /// The bit that fell off the right-hand end.
    pub fell_out: bool,
    /// Whether they differed, so that the tapped cells were flipped.
    pub feedback: bool,
}

impl ShiftRegister {
    /// The cells that feedback flips.
    pub const TAPS: u16 = Register::TAPS;

    /// The register at `spot`. The FCS's own bytes open it at the end of the frame, where they are made.
    pub fn at(trace: &Trace, spot: Spot) -> Option<Self> {
        let piece = trace.main_piece()?;
        let positions = &trace.reading.data[piece.data.clone()];
        let frame_bits = 8 * frame_bytes(piece).len();
        let end = trace.span(spot).end;
        let mut taken = positions.partition_point(|&at| at < end);
        if spot.layer >= Layer::Bytes && end <= piece.span.end {
            taken = taken.min(frame_bits);
        }

        let (mut register, mut step) = (Register::START, None);
        for input in positions[..taken].iter().map(|&at| trace.bits[at]) {
            step = Some(Shift {
                input,
                fell_out: register.0 & 1 == 1,
                feedback: register.feedback(input),
            });
            register = register.step(input);
        }
        let mut opened = Self {
            contents: register.0,
            taken,
            frame_bits,
            total: positions.len(),
            step,
            sentence: String::new(),
        };
        opened.sentence = opened.describe(trace, piece.end.has_fcs());
        Some(opened)
    }

    /// The spot at which the register has taken in this many bits.
    pub fn spot_after(trace: &Trace, taken: usize) -> Option<Spot> {
        let piece = trace.main_piece()?;
        Some(match taken.min(piece.data.len()).checked_sub(1) {
            Some(last) => Spot::new(Layer::Data, piece.data.start + last),
            None => Spot::new(Layer::Air, piece.span.start.saturating_sub(1)),
        })
    }

    fn describe(&self, trace: &Trace, has_fcs: bool) -> String {
        let Some(step) = self.step else {
            return "Before each frame, all 16 cells are set to 1.".into();
        };
        if has_fcs && self.taken == self.frame_bits {
            let (made, came) = (!self.contents, received_fcs(trace));
            let verdict = match made == came {
                true => "That is the FCS that came, so the frame is good.".into(),
                false => format!("But the FCS that came is 0x{came:04X}, so the frame is damaged."),
            };
            return format!(
                "All {} of the frame are in. Flip every cell, and you have 0x{made:04X}. {verdict}",
                count(self.taken, "bit")
            );
        }
        if has_fcs && self.taken == self.total {
            let good = Register::GOOD.0;
            let verdict = if self.contents == good {
                "does"
            } else {
                "does not"
            };
            return format!(
                "The FCS has gone in as well. Every good frame leaves 0x{good:04X} in the register, \
                 and this one {verdict}."
            );
        }
        let outcome = match step.feedback {
            true => "They differ, so the three marked cells flip.",
            false => "They are the same, so nothing flips.",
        };
        format!(
            "Everything moves one cell right: a 0 fills the gap and a {} falls off the end. \
             The data bit is {}. {outcome}",
            digit(step.fell_out),
            digit(step.input)
        )
    }
}

fn received_fcs(trace: &Trace) -> u16 {
    let bytes = trace.main_piece().map(|piece| piece.bytes.clone());
    let last_two = trace.reading.bytes[bytes.unwrap_or_default()].last_chunk();
    last_two.copied().map_or(0, u16::from_le_bytes)
}
