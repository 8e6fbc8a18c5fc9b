//! One transmission, followed through the receiver from its sound to its values.

use std::ops::Range;

use beaconscope_ax25::hdlc::{Bit, BitRole};
use beaconscope_ax25::{FrameView, nrzi};
use beaconscope_modem::Mode;
use beaconscope_telemetry::Library;

use crate::parts::{self, Part};
use crate::reading::{End, Piece, Reading};
use crate::signal::Signal;
use crate::sound::Sound;
use crate::values::Values;
use crate::{Caption, Damage, Layer, Lens, Span, Spot, Subject};

/// Every layer of a transmission as the receiver reads it, on one axis of bits on air.
#[derive(Debug)]
pub struct Trace {
    pub(crate) subject: Subject,
    pub(crate) damage: Damage,
    pub(crate) signal: Signal,
    /// NRZI levels, with the one before the axis first.
    levels: Vec<bool>,
    pub(crate) bits: Vec<bool>,
    pub(crate) reading: Reading,
    main: Option<usize>,
    pub(crate) parts: Vec<Part>,
    pub(crate) values: Values,
}

impl Trace {
    /// Sends `subject`, does `damage` to it, and receives it.
    pub fn new(subject: &Subject, damage: &Damage, library: &Library) -> Self {
        let signal = Signal::new(subject, damage);
        let levels = signal.plain_levels();
        let bits: Vec<bool> = nrzi::decode(levels.iter().copied()).skip(1).collect();
        let reading = Reading::of(&bits);
        let main = main_piece(&reading, &signal.sent);
        let values = main.map(|main| {
            let bytes = parts::frame_bytes(&reading.pieces[main]);
            Values::of(
                &reading.bytes[bytes.clone()],
                bytes.start,
                &reading,
                &Values::read(
                    &reading.bytes[bytes.clone()],
                    subject.link(),
                    subject.satellite,
                    library,
                ),
            )
        });
        Self {
            subject: subject.clone(),
            damage: damage.clone(),
            parts: parts::parts(&reading, main),
            values: values.unwrap_or_default(),
            signal,
            levels,
            bits,
            reading,
            main,
        }
    }

    /// What was sent.
    pub fn subject(&self) -> &Subject {
        &self.subject
    }

    /// What was done to it.
    pub fn damage(&self) -> &Damage {
        &self.damage
    }

    /// Whether the sound is the real recording. Damage is done to a clean copy.
    pub fn is_recorded(&self) -> bool {
        self.subject.is_received() && self.damage.is_none()
    }

    /// Whether the mode is AFSK.
    pub fn has_tones(&self) -> bool {
        self.subject.mode() == Mode::Afsk1200
    }

    /// What one level on air is called: "tone" or "pulse".
    pub fn symbol(&self) -> &'static str {
        if self.has_tones() { "tone" } else { "pulse" }
    }

    /// The words beside a layer.
    pub fn caption(&self, layer: Layer) -> Caption {
        let caption = layer.caption(self.has_tones());
        match layer {
            Layer::Sound if self.is_recorded() => Caption {
                hint: "as it was received",
                ..caption
            },
            _ => caption,
        }
    }

    pub(crate) fn sound(&self) -> &Sound {
        &self.signal.sound
    }

    /// The length of the axis: how many bits are on air.
    pub fn length(&self) -> usize {
        self.bits.len()
    }

    /// The layers that this transmission has.
    pub fn layers(&self) -> impl Iterator<Item = Layer> {
        Layer::ALL.into_iter().filter(|layer| match layer {
            Layer::Soft => self.signal.soft.is_some(),
            Layer::Scrambler => self.signal.scrambled,
            _ => true,
        })
    }

    /// Those of its layers that `lens` shows.
    pub(crate) fn layers_in(&self, lens: &Lens) -> Vec<Layer> {
        self.layers()
            .filter(|layer| lens.layers.contains(layer))
            .collect()
    }

    /// How many cells `layer` has.
    pub fn count(&self, layer: Layer) -> usize {
        match layer {
            Layer::Data => self.reading.data.len(),
            Layer::Bytes => self.reading.bytes.len(),
            Layer::Fields => self.parts.len(),
            Layer::Values => self.values.runs.len(),
            _ if self.layers().any(|present| present == layer) => self.length(),
            _ => 0,
        }
    }

    /// Where a cell lies on the axis. The cell must exist.
    pub fn span(&self, Spot { layer, index }: Spot) -> Span {
        match layer {
            Layer::Data => self.reading.data[index]..self.reading.data[index] + 1,
            Layer::Bytes => self.reading.span_of_bytes(index..index + 1),
            Layer::Fields => self.parts[index].span.clone(),
            Layer::Values => self.values.runs[index].span.clone(),
            _ => index..index + 1,
        }
    }

    /// Every stretch that belongs to a cell: one, but for a value whose bits lie apart.
    pub(crate) fn spans(&self, spot: Spot) -> Vec<Span> {
        if spot.layer != Layer::Values {
            return vec![self.span(spot)];
        }
        let runs = &self.values.runs;
        let siblings = runs
            .iter()
            .filter(|run| run.value == runs[spot.index].value);
        siblings.map(|run| run.span.clone()).collect()
    }

    /// The cells of `layer` that have a bit within `span`.
    pub fn cells(&self, layer: Layer, span: &Span) -> Range<usize> {
        let first_where = |is_past: &dyn Fn(Span) -> bool| {
            let (mut low, mut high) = (0, self.count(layer));
            while low < high {
                let middle = low.midpoint(high);
                if is_past(self.span(Spot::new(layer, middle))) {
                    high = middle;
                } else {
                    low = middle + 1;
                }
            }
            low
        };
        first_where(&|cell| cell.end > span.start)..first_where(&|cell| cell.start >= span.end)
    }

    /// The cell of `layer` over the bit at `at`.
    pub fn spot_at(&self, layer: Layer, at: usize) -> Option<Spot> {
        let index = self.cells(layer, &(at..at + 1)).next()?;
        Some(Spot::new(layer, index))
    }

    /// The cell of `layer` nearest to the bit at `at`, if the layer has any.
    pub(crate) fn nearest(&self, layer: Layer, at: usize) -> Option<Spot> {
        let next = self.cells(layer, &(at..at + 1)).start;
        let candidates = (next.saturating_sub(1)..=next).filter(|&index| index < self.count(layer));
        candidates
            .map(|index| Spot::new(layer, index))
            .min_by_key(|&spot| {
                let span = self.span(spot);
                span.start.saturating_sub(at) + (at + 1).saturating_sub(span.end)
            })
    }

    /// The NRZI level during a bit: true is mark.
    pub(crate) fn level(&self, at: usize) -> bool {
        self.levels[at + 1]
    }

    pub(crate) fn level_before(&self, at: usize) -> bool {
        self.levels[at]
    }

    /// Whether the bit on air is not the one that the sender meant.
    pub(crate) fn is_bit_wrong(&self, at: usize) -> bool {
        self.bits[at] != self.signal.sent[at].value
    }

    /// The byte that was sent in this one's place. None if the receiver is out of step there.
    pub(crate) fn sent_byte(&self, byte: usize) -> Option<u8> {
        let places = self.reading.bits_of_byte(byte);
        let BitRole::Data(first) = self.signal.sent[places[0]].role else {
            return None;
        };
        let mut value = 0;
        for (place, &at) in places.iter().enumerate() {
            let sent = self.signal.sent[at];
            if first % 8 != 0 || sent.role != BitRole::Data(first + place) {
                return None;
            }
            value |= u8::from(sent.value) << place;
        }
        Some(value)
    }

    pub(crate) fn is_byte_wrong(&self, byte: usize) -> bool {
        self.sent_byte(byte) != Some(self.reading.bytes[byte])
    }

    /// Whether any byte within `span` is wrong.
    pub(crate) fn has_wrong_byte(&self, span: &Span) -> bool {
        self.cells(Layer::Bytes, span)
            .any(|byte| self.is_byte_wrong(byte))
    }

    /// The run of bits that is the frame, or would have been.
    pub(crate) fn main_piece(&self) -> Option<&Piece> {
        self.main.map(|main| &self.reading.pieces[main])
    }

    /// The frame as it arrived, whole or not.
    pub(crate) fn view(&self) -> FrameView<'_> {
        let bytes = self.main_piece().map(parts::frame_bytes);
        FrameView::new(&self.reading.bytes[bytes.unwrap_or_default()])
    }

    /// The part that a byte is in. Every byte is in one.
    pub(crate) fn part_of_byte(&self, byte: usize) -> &Part {
        let at = self.reading.bits_of_byte(byte)[0];
        &self.parts[self.cells(Layer::Fields, &(at..at + 1)).start]
    }

    pub(crate) fn part_at(&self, at: usize) -> Option<&Part> {
        let spot = self.spot_at(Layer::Fields, at)?;
        Some(&self.parts[spot.index])
    }

    pub(crate) fn content(&self, part: &Part) -> String {
        parts::content(part, &self.view(), &self.reading.bytes[part.bytes.clone()])
    }
}

/// The good frame if there is one, or else the first run of whole bytes that reaches the sent data.
fn main_piece(reading: &Reading, sent: &[Bit]) -> Option<usize> {
    let first_data = sent.iter().position(|bit| bit.role != BitRole::Flag)?;
    let reaches_data = |piece: &Piece| piece.span.end > first_data && !piece.bytes.is_empty();
    let good = reading.pieces.iter().position(|p| p.end == End::Frame);
    good.or_else(|| reading.pieces.iter().position(reaches_data))
}
