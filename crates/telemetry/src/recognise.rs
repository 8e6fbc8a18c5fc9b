//! Whether a payload is of a format.

use std::fmt;

use crate::Header;
use crate::bits::Packing;
use crate::expr::Expr;
use crate::wording::{count, one_of, quote};

/// A callsign, or a satellite, counts as six bytes.
pub(crate) const CALLSIGN_SPECIFICITY: usize = 12;

/// One `[match]` table: all that it gives must hold.
#[derive(Debug, Default)]
pub(crate) struct Match {
    pub sources: Vec<String>,
    pub destinations: Vec<String>,
    /// One of each list must fit.
    pub signatures: Vec<Vec<Pattern>>,
    /// Bytes before the signatures begin.
    pub skip: usize,
    pub lengths: Lengths,
    /// Tried on the decoded fields.
    pub when: Option<Expr>,
}

/// How sure a match is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Evidence {
    /// Nothing speaks against it, so it counts only if the payload reads cleanly.
    Weak,
    Firm,
}

/// Allowed lengths in bytes, both ends included. Empty allows any.
#[derive(Debug, Default)]
pub(crate) struct Lengths(pub Vec<(usize, usize)>);

impl Lengths {
    /// How far `length` is from the nearest allowed one.
    pub fn miss(&self, length: usize) -> usize {
        let misses = self
            .0
            .iter()
            .map(|&(min, max)| min.saturating_sub(length).max(length.saturating_sub(max)));
        misses.min().unwrap_or(0)
    }
}

impl fmt::Display for Lengths {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let spell = |&(min, max): &(usize, usize)| {
            if min == max {
                min.to_string()
            } else {
                format!("{min} to {max}")
            }
        };
        one_of(self.0.iter().map(spell)).fmt(f)
    }
}

#[derive(Debug)]
pub(crate) struct Pattern {
    pieces: Vec<Piece>,
    /// Completes "the payload does not ...".
    description: String,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Piece {
    Byte(u8),
    EitherCase(u8),
    Any,
    Digit,
    HexDigit,
    Letter,
    Run,
}

impl Pattern {
    pub fn prefix(text: &str) -> Self {
        Self {
            pieces: text.bytes().map(Piece::Byte).chain([Piece::Run]).collect(),
            description: format!("begin with {}", quote(text)),
        }
    }

    pub fn sync(bytes: &[u8], packing: Packing) -> Self {
        let digits = hex::encode_upper(bytes);
        let piece = if packing.hex {
            Piece::EitherCase
        } else {
            Piece::Byte
        };
        let pieces = packing
            .spell(bytes)
            .into_iter()
            .map(piece)
            .chain([Piece::Run])
            .collect();
        let description = format!("begin with the sync word {digits}");
        Self {
            pieces,
            description,
        }
    }

    pub fn glob(text: &str) -> Self {
        let mut bytes = text.bytes();
        let pieces = std::iter::from_fn(|| {
            Some(match bytes.next()? {
                b'?' => Piece::Any,
                b'#' => Piece::Digit,
                b'%' => Piece::HexDigit,
                b'@' => Piece::Letter,
                b'*' => Piece::Run,
                b'\\' => Piece::Byte(bytes.next().unwrap_or(b'\\')),
                byte => Piece::Byte(byte),
            })
        });
        Self {
            pieces: pieces.collect(),
            description: format!("fit the pattern {}", quote(text)),
        }
    }

    /// The bytes that a payload must begin with to fit.
    pub fn literal_start(&self) -> Vec<u8> {
        let literal = |piece: &Piece| match piece {
            Piece::Byte(byte) | Piece::EitherCase(byte) => Some(*byte),
            _ => None,
        };
        self.pieces.iter().map_while(literal).collect()
    }

    /// How much of a payload it pins down, in half bytes.
    fn specificity(&self) -> usize {
        let weight = |piece: &Piece| match piece {
            Piece::Byte(_) => 2,
            Piece::Any | Piece::Run => 0,
            _ => 1,
        };
        self.pieces.iter().map(weight).sum()
    }

    fn fits(&self, payload: &[u8]) -> bool {
        let (mut piece, mut byte, mut retry) = (0, 0, None);
        while let Some(&next) = payload.get(byte) {
            let fits = match self.pieces.get(piece) {
                Some(Piece::Run) if piece + 1 == self.pieces.len() => return true,
                Some(Piece::Run) => {
                    piece += 1;
                    retry = Some((piece, byte + 1));
                    continue;
                }
                Some(Piece::Byte(wanted)) => next == *wanted,
                Some(Piece::EitherCase(wanted)) => next.eq_ignore_ascii_case(wanted),
                Some(Piece::Any) => true,
                Some(Piece::Digit) => next.is_ascii_digit(),
                Some(Piece::HexDigit) => next.is_ascii_hexdigit(),
                Some(Piece::Letter) => next.is_ascii_alphabetic(),
                None => false,
            };
            (piece, byte) = match retry {
                _ if fits => (piece + 1, byte + 1),
                Some(again) => {
                    retry = Some((again.0, again.1 + 1));
                    again
                }
                None => return false,
            };
        }
        self.pieces[piece..]
            .iter()
            .all(|piece| *piece == Piece::Run)
    }
}

/// Why a payload is not of a format. It is put into words only when someone asks.
pub(crate) enum Mismatch<'a> {
    Address(&'static str, &'a str, &'a [String]),
    Signature(&'a [Pattern]),
    Length(usize, &'a Lengths),
}

impl fmt::Display for Mismatch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Address(role, got, wanted) => {
                write!(f, "the {role} is {}, not {}", quote(got), one_of(*wanted))
            }
            Self::Signature(patterns) => {
                write!(
                    f,
                    "the payload does not {}",
                    one_of(patterns.iter().map(|pattern| &pattern.description))
                )
            }
            Self::Length(got, wanted) => {
                write!(f, "the payload has {}, not {wanted}", count(*got, "byte"))
            }
        }
    }
}

/// A callsign with no SSID stands for all of its SSIDs.
fn names_station(wanted: &str, address: &str) -> bool {
    let (callsign, ssid) = address.split_once('-').unwrap_or((address, "0"));
    let (wanted_callsign, wanted_ssid) = wanted.split_once('-').unwrap_or((wanted, ssid));
    unpadded(wanted_callsign).eq_ignore_ascii_case(unpadded(callsign)) && wanted_ssid == ssid
}

/// Some satellites pad their callsigns with zeros instead of spaces.
pub(crate) fn unpadded(callsign: &str) -> &str {
    callsign.trim_end_matches("<0x00>")
}

impl Match {
    /// How much of a frame that meets it is pinned down, in half bytes.
    pub fn specificity(&self, payload: &[u8], has_header: bool) -> usize {
        let signed = payload.get(self.skip..).unwrap_or_default();
        let of_best = |patterns: &Vec<Pattern>| {
            let fitting = patterns.iter().filter(|pattern| pattern.fits(signed));
            fitting.map(Pattern::specificity).max().unwrap_or(0)
        };
        let of_address = |wanted: &Vec<String>| match has_header && !wanted.is_empty() {
            true => CALLSIGN_SPECIFICITY + usize::from(wanted.iter().all(|one| one.contains('-'))),
            false => 0,
        };
        let others = usize::from(!self.lengths.0.is_empty()) + usize::from(self.when.is_some());
        let signatures: usize = self.signatures.iter().map(of_best).sum();
        of_address(&self.sources) + of_address(&self.destinations) + signatures + others
    }

    pub fn test<'a>(
        &'a self,
        payload: &[u8],
        header: Option<&'a Header>,
    ) -> Result<Evidence, Mismatch<'a>> {
        if let Some(header) = header {
            let source = ("source", &header.source, &self.sources);
            for (role, got, wanted) in [
                source,
                ("destination", &header.destination, &self.destinations),
            ] {
                if !wanted.is_empty() && !wanted.iter().any(|wanted| names_station(wanted, got)) {
                    return Err(Mismatch::Address(role, got, wanted));
                }
            }
        }
        let signed = payload.get(self.skip..).unwrap_or_default();
        let unmet = |patterns: &&Vec<Pattern>| !patterns.iter().any(|pattern| pattern.fits(signed));
        if let Some(patterns) = self.signatures.iter().find(unmet) {
            return Err(Mismatch::Signature(patterns));
        }
        if self.lengths.miss(payload.len()) > 0 {
            return Err(Mismatch::Length(payload.len(), &self.lengths));
        }
        let addressed =
            header.is_some() && !(self.sources.is_empty() && self.destinations.is_empty());
        let is_firm = self.when.is_none() && (addressed || !self.signatures.is_empty());
        Ok(if is_firm {
            Evidence::Firm
        } else {
            Evidence::Weak
        })
    }
}
