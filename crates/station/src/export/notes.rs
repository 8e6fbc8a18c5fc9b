//! What an export lacks, for the user to see.

use std::fmt;

use super::counted;

/// A way in which an export falls short of its records.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Shortfall {
    /// Morse, pictures or bare payloads were left out.
    NotFrames,
    /// Packets that are not AX.25 were left out.
    NotAx25,
    /// Repaired frames were left out.
    RepairedLeftOut,
    /// Repaired frames were written with no mark.
    RepairedUnmarked,
    /// Frames have only an offset, which the start of their recording would turn into a time.
    NoStart,
    /// Frames came from a log that gives them no time.
    NoTime,
    /// TNC2 lines lack some of their frames' bits.
    Inexact,
    /// Doubtful frames were left out.
    DoubtfulLeftOut,
    /// Doubtful frames were written with no mark.
    DoubtfulUnmarked,
    /// Simulated frames were left out of a SatNOGS export.
    SimulatedLeftOut,
    /// Simulated frames are in a SatNOGS export.
    SimulatedIncluded,
}

/// A shortfall, and how many records it concerns. It displays as a sentence.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// What happened.
    pub shortfall: Shortfall,
    /// To how many records.
    pub count: u64,
}

impl fmt::Display for Note {
    #[rustfmt::skip]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        use Shortfall::*;
        let (thing, outcome) = match self.shortfall {
            NotFrames => ("record", "left out: this format holds only frames, not Morse, pictures or bare payloads"),
            NotAx25 => ("packet", "left out: this format holds only AX.25, but hex, KISS, SatNOGS and JSON hold any packet"),
            RepairedLeftOut => ("repaired frame", "left out, since SatNOGS cannot mark a repair"),
            RepairedUnmarked => ("repaired frame", "included, which this format cannot mark"),
            NoStart => ("frame", "written with no time, since the start of the recording is unknown"),
            NoTime => ("frame", "written with no time, since the log gives none"),
            Inexact => ("frame", "written without some header bits, which a TNC2 line has no place for"),
            DoubtfulLeftOut => ("doubtful frame", "left out"),
            DoubtfulUnmarked => ("doubtful frame", "included, which this format cannot mark"),
            SimulatedLeftOut => ("simulated frame", "left out, since SatNOGS is for what was really heard"),
            SimulatedIncluded => ("simulated frame", "included: do not send them to SatNOGS"),
        };
        write!(f, "{} {outcome}", counted(self.count, thing))
    }
}
