//! Which satellites there are, and what their simulations assume.

use super::Error;
use super::antelsat::AntelSat;
use super::craft::Craft;
use super::genesat::GeneSat;
use super::smart_qso::{Icd, Stensat};

/// A satellite that can be simulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Satellite {
    /// SMART-QSO with its Stensat beacon, which words its own status and adapts its period.
    SmartQsoStensat,
    /// SMART-QSO with the beacon of its interface control document, and its commands.
    SmartQsoIcd,
    /// GeneSat-1.
    GeneSat1,
    /// AntelSat.
    AntelSat,
}

impl Satellite {
    /// Every satellite.
    pub const ALL: &[Self] = &[
        Self::SmartQsoStensat,
        Self::SmartQsoIcd,
        Self::GeneSat1,
        Self::AntelSat,
    ];

    /// The name for programs and files, such as `genesat-1`.
    pub fn name(self) -> &'static str {
        match self {
            Self::SmartQsoStensat => "smart-qso-stensat",
            Self::SmartQsoIcd => "smart-qso-icd",
            Self::GeneSat1 => "genesat-1",
            Self::AntelSat => "antelsat",
        }
    }

    /// The name for people.
    pub fn label(self) -> &'static str {
        match self {
            Self::SmartQsoStensat => "SMART-QSO Stensat",
            Self::SmartQsoIcd => "SMART-QSO ICD",
            Self::GeneSat1 => "GeneSat-1",
            Self::AntelSat => "AntelSat",
        }
    }

    /// What it does, in a sentence.
    pub fn summary(self) -> &'static str {
        match self {
            Self::SmartQsoStensat => {
                "Says how it feels, and speaks less often as its battery drains."
            }
            Self::SmartQsoIcd => {
                "Sends numbered beacons, obeys commands and answers status requests."
            }
            Self::GeneSat1 => "Reports on one well of its bacteria experiment every 5 seconds.",
            Self::AntelSat => {
                "Keys Morse, sends telemetry, repeats your packets and takes pictures."
            }
        }
    }

    /// What the simulation assumes where the mission's documents are silent.
    pub fn assumptions(self) -> &'static [&'static str] {
        match self {
            Self::SmartQsoStensat => Stensat::ASSUMPTIONS,
            Self::SmartQsoIcd => Icd::ASSUMPTIONS,
            Self::GeneSat1 => GeneSat::ASSUMPTIONS,
            Self::AntelSat => AntelSat::ASSUMPTIONS,
        }
    }

    pub(crate) fn launch(self) -> Result<Box<dyn Craft>, Error> {
        Ok(match self {
            Self::SmartQsoStensat => Box::new(Stensat::new()?),
            Self::SmartQsoIcd => Box::new(Icd::new()?),
            Self::GeneSat1 => Box::new(GeneSat::new()),
            Self::AntelSat => Box::new(AntelSat::new()),
        })
    }
}
