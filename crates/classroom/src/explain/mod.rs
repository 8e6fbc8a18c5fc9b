//! A sentence for every cell, about that very cell.

mod bits;
mod frame;
mod trail;

use beaconscope_ax25::scrambler;

pub use trail::{TrailStep, trail};

use crate::reading::Role;
use crate::{Layer, Lens, Span, Spot, Trace};

/// What is said about a cell.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    /// Which cell it is: "Byte 8 · Source".
    pub title: String,
    /// What it holds, and why.
    pub text: String,
}

/// Explains the cell at `spot`, unless `lens` covers it.
pub fn explain(trace: &Trace, spot: Spot, lens: &Lens) -> Explanation {
    let Spot { layer, index } = spot;
    let number = index + 1;
    let numbered = |noun: &str| format!("{noun} {number} of {}", trace.count(layer));
    if lens.covers(layer, &trace.span(spot)) {
        return Explanation {
            title: trace.caption(layer).title.into(),
            text: "This is covered. Work it out from the other layers.".into(),
        };
    }
    let (title, text) = match layer {
        Layer::Sound => (numbered("Sound of bit"), bits::sound(trace, index)),
        Layer::Soft => (numbered("Soft value"), bits::soft(trace, index)),
        Layer::Tones if trace.has_tones() => (numbered("Tone"), bits::tone(trace, index)),
        Layer::Tones => (numbered("Pulse"), bits::tone(trace, index)),
        Layer::Scrambler => (numbered("Scrambler, step"), bits::scrambler(trace, index)),
        Layer::Levels => (numbered("Level"), bits::level(trace, index)),
        Layer::Air => (numbered("On air, bit"), bits::on_air(trace, index)),
        Layer::Data => (numbered("Data bit"), bits::data(trace, index)),
        Layer::Bytes => {
            let part = trace.part_of_byte(index).kind.name();
            (format!("Byte {number} · {part}"), frame::byte(trace, index))
        }
        Layer::Fields => (trace.parts[index].kind.name(), frame::part(trace, index)),
        Layer::Values => frame::value(trace, index),
    };
    Explanation { title, text }
}

/// The earlier cells that decide the one at `spot`, which its sentence speaks of.
pub(crate) fn causes(trace: &Trace, Spot { layer, index }: Spot) -> Vec<(Layer, Span)> {
    let back = |layer, distance: usize, length| {
        let start = index.checked_sub(distance)?;
        Some((layer, start..start + length))
    };
    let causes = match layer {
        Layer::Scrambler => scrambler::TAPS.map(|tap| back(Layer::Tones, tap, 1)),
        Layer::Air if trace.reading.roles[index] == Role::Stuffed => [back(Layer::Air, 5, 5), None],
        Layer::Levels | Layer::Air => [back(Layer::Levels, 1, 1), None],
        _ => [None, None],
    };
    causes.into_iter().flatten().collect()
}
