//! The framings of amateur satellites: packets to channel symbols, and soft symbols to packets.
//!
//! A [`Link`] names a modulation, a baud and a [`Framing`]. [`Link::encode`] gives a packet's symbols.
//! A [`Deframer`] finds packets in the [`SoftSymbols`] of any [`SymbolSource`], and knows no samples.
//!
//! ```
//! use beaconscope_framing::{Deframer, Link, SoftSymbols};
//!
//! let link: Link = "fsk4800/ax100".parse()?;
//! let sent = link.encode(b"hello", 8, 2)?.symbols;
//!
//! let mut heard = SoftSymbols::new(0, sent.iter().map(|&one| if one { 9.0 } else { -9.0 }).collect());
//! heard.llrs[130] *= -1.0;
//! let packets = Deframer::new(&[link], true).decode_all(heard);
//! assert_eq!((&packets[0].bytes[..], packets[0].corrected_bytes), (&b"hello"[..], 1));
//! # Ok::<(), beaconscope_framing::Error>(())
//! ```

#![warn(missing_docs)]

mod bits;
mod ccsds_block;
mod chase;
pub mod csp;
mod deframer;
mod encoded;
mod framings;
mod hdlc;
mod layers;
mod line;
mod link;
mod odds;
mod outcome;
mod symbols;
mod sync;

pub use deframer::Deframer;
pub use encoded::{Encoded, Span, SpanKind};
pub use framings::Framing;
pub use layers::{Layer, LayerBit, Step};
pub use link::{Link, Modulation};
pub use outcome::{Miss, MissCause, Outcome, Packet};
pub use symbols::{ErrorEvent, SoftSymbols, SymbolSource};

/// Why a link cannot be named, or a packet sent.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// This text does not begin with a modulation and a baud.
    #[error(
        "{0:?} is not a link: give afsk, fsk or bpsk, a baud and any framing, as in fsk4800/ax100"
    )]
    NotALink(String),
    /// This baud is outside [`Link::BAUDS`].
    #[error("the baud is {0}, and must be from {low} to {high}", low = Link::BAUDS.start(), high = Link::BAUDS.end())]
    Baud(u32),
    /// No framing has this name.
    #[error("no framing is called {0:?}: use {names}", names = Framing::all().map(Framing::name).collect::<Vec<_>>().join(", "))]
    UnknownFraming(String),
    /// The framing lacks this option.
    #[error("{0} cannot take the option {1:?}: {takes}", takes = .0.options_help())]
    UnknownOption(Framing, String),
    /// The framing cannot carry a packet of this length.
    #[error("the packet has {len} bytes, and {framing} carries {fits}")]
    #[non_exhaustive]
    PacketSize {
        /// The framing.
        framing: Framing,
        /// The packet's length.
        len: usize,
        /// What would fit, in words.
        fits: &'static str,
    },
}
