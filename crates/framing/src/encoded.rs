//! A packet's channel symbols, and what each run of them is for.

use std::ops::{Range, RangeInclusive};

use crate::line::LineCode;
use crate::{Error, Layer, Link, bits};

/// A packet as it goes on air.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Encoded {
    /// The packet as a receiver will give it: a framing of fixed size pads it with zeros.
    pub packet: Vec<u8>,
    /// The channel symbols. `true` is the mark tone, a high level, or the carrier's own phase.
    pub symbols: Vec<bool>,
    /// The parts of `symbols`, in order.
    pub spans: Vec<Span>,
}

/// A run of symbols with one purpose.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Span {
    /// What they are for.
    pub kind: SpanKind,
    /// Which symbols they are.
    pub symbols: Range<usize>,
}

/// What a run of symbols is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SpanKind {
    /// Lets a receiver find the level and the clock.
    Preamble,
    /// Marks the start.
    Sync,
    /// The framing's own header, such as a length.
    Header,
    /// The packet.
    Data,
    /// A CRC.
    Check,
    /// Reed-Solomon parity.
    Parity,
    /// The packet mixed with its parity, by a convolutional code or an interleaver.
    Coded,
    /// Carries the last symbols through a receiver's filters.
    Tail,
}

impl SpanKind {
    /// The name for people.
    pub fn label(self) -> &'static str {
        match self {
            Self::Preamble => "Preamble",
            Self::Sync => "Sync word",
            Self::Header => "Header",
            Self::Data => "Packet",
            Self::Check => "CRC",
            Self::Parity => "Parity",
            Self::Coded => "Coded packet",
            Self::Tail => "Tail",
        }
    }
}

impl Link {
    /// The symbols of `packet`, between a preamble and a tail of so many bytes. In HDLC those bytes
    /// are flags, and include the opening and the closing one.
    pub fn encode(self, packet: &[u8], preamble: usize, tail: usize) -> Result<Encoded, Error> {
        let mut encoder = Encoder::new(self, packet);
        encoder.write(preamble, tail)?;
        Ok(Encoded {
            symbols: encoder.line.encode(&encoder.encoded.symbols),
            ..encoder.encoded
        })
    }
}

/// What a framing writes its bits to.
pub(crate) struct Encoder {
    pub link: Link,
    /// What everything passes through at the end, preamble and tail too.
    pub line: LineCode,
    pub encoded: Encoded,
    /// The steps so far, if they are wanted.
    pub layers: Option<Vec<Layer>>,
}

impl Encoder {
    pub fn new(link: Link, packet: &[u8]) -> Self {
        Self {
            link,
            line: LineCode::Plain,
            encoded: Encoded {
                packet: packet.to_vec(),
                ..Encoded::default()
            },
            layers: None,
        }
    }

    /// Writes the whole transmission, but for its line code.
    pub fn write(&mut self, preamble: usize, tail: usize) -> Result<(), Error> {
        let (row, packet) = (self.link.framing().row(), self.encoded.packet.clone());
        self.bytes(SpanKind::Preamble, &vec![row.idle; preamble]);
        (row.encode)(&packet, self)?;
        self.bytes(SpanKind::Tail, &vec![row.idle; tail]);
        Ok(())
    }

    pub fn bits(&mut self, kind: SpanKind, bits: impl IntoIterator<Item = bool>) {
        let Encoded { symbols, spans, .. } = &mut self.encoded;
        let start = symbols.len();
        symbols.extend(bits);
        match spans.last_mut() {
            Some(last) if last.kind == kind => last.symbols.end = symbols.len(),
            _ if start == symbols.len() => {}
            _ => spans.push(Span {
                kind,
                symbols: start..symbols.len(),
            }),
        }
    }

    /// Writes bytes, highest bit first.
    pub fn bytes(&mut self, kind: SpanKind, bytes: &[u8]) {
        self.bits(kind, bits::of(bytes));
    }

    /// Writes a block that has `data_len` bytes of data, and then what `rest` says.
    pub fn block(&mut self, block: &[u8], data_len: usize, rest: SpanKind) {
        self.bytes(SpanKind::Data, &block[..data_len]);
        self.bytes(rest, &block[data_len..]);
    }

    pub fn has(&self, option: &str) -> bool {
        self.link.framing().has(option)
    }

    /// Refuses a packet whose length is outside `lengths`, which `fits` puts in words.
    pub fn require(&self, lengths: RangeInclusive<usize>, fits: &'static str) -> Result<(), Error> {
        if lengths.contains(&self.encoded.packet.len()) {
            Ok(())
        } else {
            Err(self.refuse(fits))
        }
    }

    pub fn refuse(&self, fits: &'static str) -> Error {
        Error::PacketSize {
            framing: self.link.framing(),
            len: self.encoded.packet.len(),
            fits,
        }
    }

    /// The packet, padded with zeros to `len` bytes.
    pub fn padded(&mut self, len: usize) -> Vec<u8> {
        self.encoded.packet.resize(len, 0);
        self.encoded.packet.clone()
    }
}
