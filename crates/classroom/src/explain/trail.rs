//! The selection written out in every layer, from sound to meaning.

use std::ops::Range;

use super::bits::level_name;
use crate::reading::Role;
use crate::words::{digit, shorten, signed};
use crate::{Layer, Lens, Span, Spot, Trace, values};

/// Two bytes' worth of bits, with stuffing, fit on a line.
const MOST_BITS: usize = 20;
const MOST_BYTES: usize = 8;
const MOST_CHARACTERS: usize = 60;

/// What the selection is in one layer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TrailStep {
    /// The layer.
    pub layer: Layer,
    /// Its cells, as text. Empty if it has none there.
    pub text: String,
}

/// What `spot` is in each layer that `lens` shows.
pub fn trail(trace: &Trace, spot: Spot, lens: &Lens) -> Vec<TrailStep> {
    let span = trace.span(spot);
    let step = |layer| TrailStep {
        layer,
        text: match lens.covers(layer, &span) {
            true => "?".into(),
            false => written(trace, layer, &span),
        },
    };
    trace.layers_in(lens).into_iter().map(step).collect()
}

fn written(trace: &Trace, layer: Layer, span: &Span) -> String {
    let cells = trace.cells(layer, span);
    let marks = |test: &dyn Fn(usize) -> bool, [yes, no]: [&str; 2]| {
        listed(cells.clone(), MOST_BITS, "", |at| {
            if test(at) { yes } else { no }.into()
        })
    };
    let line = |at: usize| trace.signal.line[at];
    match layer {
        Layer::Sound => {
            let ms = |end| 1000.0 * trace.sound().duration_s(&(0..end));
            format!("{:.2} to {:.2} ms", ms(span.start), ms(span.end))
        }
        Layer::Soft => {
            let values = trace
                .signal
                .soft
                .iter()
                .flat_map(|soft| &soft.values[cells.clone()]);
            let weakest = values.min_by(|a, b| a.abs().total_cmp(&b.abs()));
            let note = if cells.len() > 1 {
                " at its least sure"
            } else {
                ""
            };
            signed(weakest.copied().unwrap_or_default()) + note
        }
        Layer::Tones if trace.has_tones() => marks(&line, ["L", "H"]),
        Layer::Tones => marks(&line, ["↑", "↓"]),
        Layer::Scrambler => marks(&|at| line(at) != trace.level(at), ["×", "·"]),
        Layer::Levels if cells.len() == 1 => level_name(trace.level(span.start)).into(),
        Layer::Levels => marks(&|at| trace.level(at), ["M", "S"]),
        Layer::Air => listed(cells, MOST_BITS, "", |at| match trace.reading.roles[at] {
            Role::Stuffed => "(0)".into(),
            _ => digit(trace.bits[at]).into(),
        }),
        Layer::Data => marks(&|index| trace.bits[trace.reading.data[index]], ["1", "0"]),
        Layer::Bytes if cells.len() == 1 => {
            let value = trace.reading.bytes[cells.start];
            let character = trace.character(cells.start).map(|c| format!(" → '{c}'"));
            format!(
                "{value:08b} = 0x{value:02X}{}",
                character.unwrap_or_default()
            )
        }
        Layer::Bytes => listed(cells, MOST_BYTES, " ", |byte| {
            format!("{:02X}", trace.reading.bytes[byte])
        }),
        Layer::Fields => {
            let parts = listed(cells, MOST_BYTES, ", ", |index| {
                let part = &trace.parts[index];
                format!("{}: {}", part.kind.name(), trace.content(part))
            });
            shorten(&parts, MOST_CHARACTERS)
        }
        Layer::Values => {
            let fields = trace.values.within(span);
            let values = listed(0..fields.len(), MOST_BYTES, ", ", |index| {
                format!(
                    "{}: {}",
                    crate::values::label(fields[index]),
                    values::shown(fields[index])
                )
            });
            shorten(&values, MOST_CHARACTERS)
        }
    }
}

fn listed(
    cells: Range<usize>,
    most: usize,
    between: &str,
    text: impl Fn(usize) -> String,
) -> String {
    let rest = (cells.len() > most).then(|| "…".to_string());
    let texts: Vec<String> = cells.take(most).map(text).chain(rest).collect();
    texts.join(between)
}
