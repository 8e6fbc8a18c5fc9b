//! Telemetry values, and the bits on air that each came from.

use beaconscope_modem::Link;
use beaconscope_station::Dissection;
use beaconscope_telemetry::sky::Clues;
use beaconscope_telemetry::{Decoded, Field, Library, Value};

use crate::Span;
use crate::reading::Reading;
use crate::words::printable;

/// A payload with a checksum or a line ending after its text still counts as text.
const PRINTABLE_SHARE_OF_TEXT: f64 = 0.9;

/// An unbroken stretch of one value's bits. A value that is packed high bit first may have two.
#[derive(Clone, Debug)]
pub(crate) struct Run {
    pub(crate) value: usize,
    pub(crate) span: Span,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Values {
    pub(crate) fields: Vec<Field>,
    pub(crate) runs: Vec<Run>,
    /// The format that was recognised, and why it gave no values if it gave none.
    pub(crate) format: Option<(String, Option<String>)>,
    mostly_text: bool,
}

impl Values {
    /// The telemetry that Listen would read from `packet`.
    pub(crate) fn read(
        packet: &[u8],
        link: Link,
        satellite: Option<u32>,
        library: &Library,
    ) -> Vec<Decoded> {
        library
            .read_packet(packet, Clues::new(Some(link), satellite))
            .telemetry
    }

    /// The values of `packets` in `frame`, which is the reading's bytes from `first_byte` on.
    pub(crate) fn of(
        frame: &[u8],
        first_byte: usize,
        reading: &Reading,
        packets: &[Decoded],
    ) -> Self {
        let payload = Dissection::new(frame, None).payload_range();
        let format = packets.first().map(|p| (p.name.clone(), p.error.clone()));
        // A Kaitai file counts from the frame's start, and other formats from the payload's.
        let offset = packets.first().map_or(0, |packet| packet.offset);
        let fields: Vec<Field> = packets.iter().flat_map(|p| p.fields.clone()).collect();

        let mut runs: Vec<Run> = Vec::new();
        let mut previous = None;
        for byte in 0..frame.len().saturating_sub(offset) {
            let nearby: Vec<usize> = (0..fields.len())
                .filter(|&index| fields[index].bytes.contains(&byte))
                .collect();
            let places = reading.bits_of_byte(first_byte + offset + byte);
            for (place, &at) in (0..).zip(places) {
                let mut nearby = nearby.iter().copied();
                let owner = nearby.find(|&index| fields[index].covers(byte, place));
                match (owner, runs.last_mut()) {
                    (None, _) => {}
                    (Some(_), Some(run)) if owner == previous => run.span.end = at + 1,
                    (Some(value), _) => runs.push(Run {
                        value,
                        span: at..at + 1,
                    }),
                }
                previous = owner;
            }
        }
        let letters = frame[payload.clone()].iter().filter_map(|&b| printable(b));
        Self {
            fields,
            runs,
            format,
            mostly_text: letters.count() as f64 >= PRINTABLE_SHARE_OF_TEXT * payload.len() as f64,
        }
    }

    /// The values that have a bit within `span`.
    pub(crate) fn within(&self, span: &Span) -> Vec<&Field> {
        let first = self.runs.partition_point(|run| run.span.end <= span.start);
        let runs = self.runs[first..].iter();
        let mut indices: Vec<usize> = runs
            .take_while(|run| run.span.start < span.end)
            .map(|run| run.value)
            .collect();
        indices.sort_by_cached_key(|&index| index as u64);
        indices.dedup();
        indices.into_iter().map(|i| &self.fields[i]).collect()
    }

    /// False where the payload is known to hold a binary number, which has no letter to show.
    pub(crate) fn may_be_text(&self, span: &Span) -> bool {
        let is_text = |field: &&Field| matches!(field.raw, Value::Text(_));
        self.mostly_text || self.within(span).iter().all(is_text)
    }
}

/// A value as it is safe to show: "7.8 V".
pub(crate) fn shown(field: &Field) -> String {
    beaconscope_ax25::tnc2::escape(field.display().as_bytes())
}

/// A field's label as it is safe to show. A left-to-right mark keeps a label in Hebrew or Arabic
/// from reordering the figure after it.
pub(crate) fn label(field: &Field) -> String {
    let label = beaconscope_ax25::tnc2::escape(field.label().as_bytes());
    let may_run_leftwards =
        label.contains(|letter: char| letter.is_alphabetic() && letter >= '\u{590}');
    label + if may_run_leftwards { "\u{200e}" } else { "" }
}
