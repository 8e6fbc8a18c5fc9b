//! What an encoder has made of a packet after each of its steps, for showing.

use crate::encoded::Encoder;
use crate::line::LineCode;
use crate::{Error, Link, SpanKind, bits};

/// One thing that a framing does to a packet.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Step {
    /// Takes the packet, padded if the framing has a fixed size.
    Packet,
    /// Gives it a header that the codes protect too.
    Header,
    /// Adds a CRC.
    Checksum,
    /// Sends each byte lowest bit first, with a zero after five ones, as HDLC does.
    Stuffing,
    /// Adds Reed-Solomon parity.
    ReedSolomon,
    /// Adds Hamming parity to each byte.
    Hamming,
    /// Inverts bits by a pseudo-random sequence.
    Randomiser,
    /// Gives two symbols for each bit.
    Convolutional,
    /// Puts a sync vector before the symbols, for the interleaver to spread.
    SyncVector,
    /// Changes the symbols' order.
    Interleaver,
    /// Adds the preamble, the tail, and any sync word and header.
    Frame,
    /// Sends a zero as a change of level.
    Nrzi,
    /// Passes the whole stream through the G3RUH scrambler.
    Scrambler,
}

/// The bits after one step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Layer {
    /// The step.
    pub step: Step,
    /// What it gave.
    pub bits: Vec<LayerBit>,
}

/// One bit of a [`Layer`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LayerBit {
    /// The bit.
    pub value: bool,
    /// What it is for.
    pub kind: SpanKind,
    /// The bit of the layer before that became this one. `None` if the step added it.
    pub origin: Option<usize>,
}

impl LayerBit {
    pub(crate) fn new(value: bool, kind: SpanKind, origin: Option<usize>) -> Self {
        Self {
            value,
            kind,
            origin,
        }
    }
}

impl Link {
    /// The steps of [`encode`](Self::encode), as it takes them. The last layer holds its symbols.
    pub fn layers(self, packet: &[u8], preamble: usize, tail: usize) -> Result<Vec<Layer>, Error> {
        let mut out = Encoder::new(self, packet);
        out.layers = Some(Vec::new());
        out.write(preamble, tail)?;
        let (symbols, spans) = (out.encoded.symbols.clone(), out.encoded.spans.clone());
        let kinds = spans
            .iter()
            .flat_map(|span| span.symbols.clone().map(|_| span.kind));
        out.show_by_kind(Step::Frame, symbols.iter().copied().zip(kinds));
        let lines: &[_] = match out.line {
            LineCode::Plain => &[],
            LineCode::Nrzi => &[(Step::Nrzi, LineCode::Nrzi)],
            LineCode::G3ruh => &[(Step::Scrambler, LineCode::G3ruh)],
            LineCode::NrziG3ruh => &[
                (Step::Nrzi, LineCode::Nrzi),
                (Step::Scrambler, LineCode::NrziG3ruh),
            ],
        };
        for (step, line) in lines {
            out.show_in_place(*step, line.encode(&symbols), SpanKind::Tail);
        }
        Ok(out.layers.unwrap_or_default())
    }
}

/// A framing shows each of its steps by one of these. They do nothing unless layers are wanted.
impl Encoder {
    /// `bits` gets the layer before.
    pub fn show(&mut self, step: Step, bits: impl FnOnce(&[LayerBit]) -> Vec<LayerBit>) {
        let Some(layers) = &mut self.layers else {
            return;
        };
        if layers.is_empty() {
            let bits =
                bits::of(&self.encoded.packet).map(|bit| LayerBit::new(bit, SpanKind::Data, None));
            layers.push(Layer {
                step: Step::Packet,
                bits: bits.collect(),
            });
        }
        let bits = bits(&layers[layers.len() - 1].bits);
        layers.push(Layer { step, bits });
    }

    /// For a step that leaves each bit in its place, and may add more of the kind `added`.
    pub fn show_in_place(
        &mut self,
        step: Step,
        bits: impl IntoIterator<Item = bool>,
        added: SpanKind,
    ) {
        self.show(step, |before| {
            let bit = |(at, value)| match before.get(at) {
                Some(LayerBit { kind, .. }) => LayerBit::new(value, *kind, Some(at)),
                None => LayerBit::new(value, added, None),
            };
            bits.into_iter().enumerate().map(bit).collect()
        });
    }

    /// For a step that keeps the order within each kind of bit.
    pub fn show_by_kind(&mut self, step: Step, bits: impl IntoIterator<Item = (bool, SpanKind)>) {
        self.show(step, |before| {
            // For each kind, where the search for its next bit goes on.
            let mut next = [0; SpanKind::Tail as usize + 1];
            let bit = |(value, kind): (bool, SpanKind)| {
                let next = &mut next[kind as usize];
                let origin = (*next..before.len()).find(|at| before[*at].kind == kind);
                *next = origin.map_or(before.len(), |at| at + 1);
                LayerBit::new(value, kind, origin)
            };
            bits.into_iter().map(bit).collect()
        });
    }

    /// For a step whose symbol `n` is made of the bit `origin(n)`.
    pub fn show_coded(
        &mut self,
        step: Step,
        symbols: &[bool],
        origin: impl Fn(usize) -> Option<usize>,
    ) {
        self.show(step, |before| {
            let origin = |at| origin(at).filter(|origin| *origin < before.len());
            let bit =
                |(at, value): (usize, &bool)| LayerBit::new(*value, SpanKind::Coded, origin(at));
            symbols.iter().enumerate().map(bit).collect()
        });
    }

    pub fn show_convolutional(&mut self, symbols: &[bool]) {
        self.show_coded(Step::Convolutional, symbols, |at| Some(at / 2));
    }
}

/// The bits of `bytes`, each with `kind`.
pub(crate) fn of_kind(
    kind: SpanKind,
    bytes: &[u8],
) -> impl Iterator<Item = (bool, SpanKind)> + Clone {
    bits::of(bytes).map(move |bit| (bit, kind))
}
