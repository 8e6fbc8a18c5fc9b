//! When to believe a 16-bit CRC.
//!
//! A damaged packet passes once in 32,768 tries, and every reading and every repair is a try. So a
//! try counts only if the soft symbols made it far likelier than that before the CRC was looked at.
//! A cost is the negative natural log of a chance. The chances of a reading's patterns add up to one,
//! so at most e^limit of them can be within a limit: that bounds the tries that can be believed.

use beaconscope_ax25::FrameView;

use crate::ErrorEvent;

/// No repair that costs more than this is tried, or shown even as doubtful.
pub(crate) const MAX_REPAIR_COST: f32 = 8.0;
/// The same for a packet as read.
const MAX_AS_READ_COST: f32 = 25.0;
/// Text with up to this many other bytes is just what a wrong repair looks like.
const STRAY_BYTES: usize = 5;

/// How much a packet's own content speaks for it. Errors seldom leave addresses and text well formed.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Content {
    Text,
    Binary,
    Suspect,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Verdict {
    Believed,
    Doubtful,
    Refused,
}

impl Content {
    pub fn of_frame(frame: &[u8]) -> Self {
        let view = FrameView::new(frame);
        let is_text = |byte: &&u8| matches!(byte, b' '..=b'~' | b'\r' | b'\n');
        match view.info().len() - view.info().iter().filter(is_text).count() {
            _ if !view.warnings().is_empty() => Self::Suspect,
            0 => Self::Text,
            1..=STRAY_BYTES => Self::Suspect,
            _ => Self::Binary,
        }
    }

    /// Judges a good CRC by the cost of the symbols that gave it.
    pub fn judge(self, cost: f32, is_repaired: bool) -> Verdict {
        let limit = match (self, is_repaired) {
            (Self::Text, false) => 12.0,
            (Self::Binary, false) => 7.0,
            (Self::Suspect, false) => 6.0,
            (Self::Text, true) => MAX_REPAIR_COST,
            (Self::Binary, true) => 6.0,
            (Self::Suspect, true) => 3.0,
        };
        if cost <= limit {
            Verdict::Believed
        } else if cost <= MAX_AS_READ_COST && self != Self::Suspect {
            Verdict::Doubtful
        } else {
            Verdict::Refused
        }
    }
}

/// The cost of a reading's being right: that none of these events happened.
pub(crate) fn cost_as_read(events: &[ErrorEvent]) -> f32 {
    let odds = events
        .iter()
        .map(|event| f64::from(1.0 + (-event.cost).exp()));
    odds.product::<f64>().ln() as f32
}
