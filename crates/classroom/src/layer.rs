//! The layers of a transmission, and places within them.

use std::ops::Range;

/// A stretch of the shared axis, counted in bits on air.
pub type Span = Range<usize>;

/// One way of looking at a transmission. They are ordered from sound to meaning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Layer {
    /// The audio.
    Sound,
    /// The demodulator's soft values.
    Soft,
    /// The tones of AFSK, or the pulses of direct FSK.
    Tones,
    /// Where the scrambler turns a level over.
    Scrambler,
    /// NRZI levels.
    Levels,
    /// Bits on air, with flags and stuffed zeros.
    Air,
    /// Bits after unstuffing.
    Data,
    /// Bytes.
    Bytes,
    /// Flags and the frame's fields.
    Fields,
    /// Telemetry values.
    Values,
}

impl Layer {
    /// Every layer, from sound to meaning.
    pub const ALL: [Self; 10] = [
        Self::Sound,
        Self::Soft,
        Self::Tones,
        Self::Scrambler,
        Self::Levels,
        Self::Air,
        Self::Data,
        Self::Bytes,
        Self::Fields,
        Self::Values,
    ];

    /// The layer's name in links.
    pub fn id(self) -> &'static str {
        match self {
            Self::Sound => "sound",
            Self::Soft => "soft",
            Self::Tones => "tones",
            Self::Scrambler => "scrambler",
            Self::Levels => "levels",
            Self::Air => "air",
            Self::Data => "data",
            Self::Bytes => "bytes",
            Self::Fields => "fields",
            Self::Values => "values",
        }
    }

    /// What the layer is called, for a signal that has tones or one that has none.
    pub(crate) fn caption(self, has_tones: bool) -> Caption {
        let (title, short, hint) = match self {
            Self::Sound => ("Sound", "Sound", "as a radio would play it"),
            Self::Soft => ("Soft values", "Soft", "how sure the receiver is"),
            Self::Tones if has_tones => ("Tones", "Tones", "high or low"),
            Self::Tones => ("Pulses", "Pulses", "up or down, no tones"),
            Self::Scrambler => ("Scrambler", "Scram.", "× turns a pulse over"),
            Self::Levels => ("NRZI levels", "Levels", "changes carry the bits"),
            Self::Air => ("Bits on air", "On air", "with flags and stuffing"),
            Self::Data => ("Data bits", "Data", "after unstuffing"),
            Self::Bytes => ("Bytes", "Bytes", "the low bit came first"),
            Self::Fields => ("Fields", "Fields", "the parts of the frame"),
            Self::Values => ("Values", "Values", "what it all means"),
        };
        Caption { title, short, hint }
    }

    /// Whether the layer has exactly one cell for each bit on air.
    pub(crate) fn is_per_bit(self) -> bool {
        self <= Self::Air
    }
}

/// The words beside a layer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Caption {
    /// Its name.
    pub title: &'static str,
    /// Its name on a phone.
    pub short: &'static str,
    /// What it shows, in a few words.
    pub hint: &'static str,
}

/// One cell of one layer: a bit, a byte, a field or a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Spot {
    /// The layer.
    pub layer: Layer,
    /// Which of its cells, from zero.
    pub index: usize,
}

impl Spot {
    /// The cell at `index` in `layer`.
    pub const fn new(layer: Layer, index: usize) -> Self {
        Self { layer, index }
    }
}

/// What a lesson or a worksheet lets the student see.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lens {
    /// The layers to draw, of those that the transmission has.
    pub layers: &'static [Layer],
    /// The layers whose cells are blank within `covered_span`.
    pub covered: &'static [Layer],
    /// Where the blanks are.
    pub covered_span: Span,
}

impl Default for Lens {
    fn default() -> Self {
        Self::of(&Layer::ALL)
    }
}

impl Lens {
    /// These layers, with nothing covered.
    pub fn of(layers: &'static [Layer]) -> Self {
        Self {
            layers,
            covered: &[],
            covered_span: 0..0,
        }
    }

    /// Whether any of `span` is blank in `layer`.
    pub fn covers(&self, layer: Layer, span: &Span) -> bool {
        self.covered.contains(&layer) && overlap(&self.covered_span, span)
    }
}

pub(crate) fn overlap(a: &Span, b: &Span) -> bool {
    a.start < b.end && b.start < a.end
}
