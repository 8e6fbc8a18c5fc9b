//! The catalogue's file format, in which users also add and correct satellites.

use std::fmt;

use serde::{Deserialize, Serialize};
use toml::Spanned;

use crate::Satellite;

/// The newest `version` of the file format that this release reads.
pub const CATALOGUE_VERSION: u32 = 1;
/// The largest file that is read.
pub const MAX_CATALOGUE_BYTES: usize = 1024 * 1024;
/// No entry is nested deeper.
const MAX_LEVELS: usize = 6;

/// A mistake in a satellite's entry.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", line.map(|line| format!("line {line}: ")).unwrap_or_default())]
#[non_exhaustive]
pub struct CatalogueError {
    /// Counted from 1, if the entry came from a file.
    pub line: Option<usize>,
    /// What is wrong.
    pub message: String,
}

/// Satellites that a user has added or corrected. Its text is a versioned TOML file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Corrections {
    satellites: Vec<Satellite>,
}

#[derive(Deserialize)]
struct Version {
    version: Option<u32>,
}

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct File<S> {
    version: u32,
    #[serde(default = "Vec::new", skip_serializing_if = "Vec::is_empty")]
    satellite: Vec<S>,
}

impl CatalogueError {
    fn at(text: &str, offset: usize, message: &str) -> Self {
        let before = text.bytes().take(offset);
        Self {
            line: Some(before.filter(|byte| *byte == b'\n').count() + 1),
            message: message.replace(char::is_control, " "),
        }
    }
}

impl Corrections {
    /// Reads the text of a file.
    pub fn parse(text: &str) -> Result<Self, CatalogueError> {
        if text.len() > MAX_CATALOGUE_BYTES {
            return Err(CatalogueError::at("", 0, "a catalogue may be at most 1 MB"));
        }
        let text = text.trim_start_matches('\u{feff}');
        let text = &text.replace("\r\n", "\n").replace('\r', "\n");
        check_depth(text)?;
        let toml_error = |error: toml::de::Error| {
            CatalogueError::at(
                text,
                error.span().map_or(0, |span| span.start),
                error.message(),
            )
        };
        let file = toml::from_str::<File<Spanned<Satellite>>>(text);
        // A newer file is named as such, rather than by the first key that it added.
        let version = match &file {
            Ok(file) => Some(file.version),
            Err(_) => toml::from_str::<Version>(text).map_err(toml_error)?.version,
        };
        let problem = match version {
            Some(1..=CATALOGUE_VERSION) => None,
            Some(0) | None => Some(format!(
                "a catalogue begins with `version = {CATALOGUE_VERSION}`"
            )),
            Some(newer) => Some(format!(
                "this catalogue is of version {newer}, which is newer than this release; update Beaconscope"
            )),
        };
        if let Some(message) = problem {
            return Err(CatalogueError::at(text, 0, &message));
        }
        let mut corrections = Self::default();
        for entry in file.map_err(toml_error)?.satellite {
            let (offset, norad) = (entry.span().start, entry.get_ref().norad);
            if corrections
                .satellites
                .iter()
                .any(|other| other.norad == norad)
            {
                let message = format!("there is already a satellite with the number {norad}");
                return Err(CatalogueError::at(text, offset, &message));
            }
            corrections
                .set(entry.into_inner())
                .map_err(|error| CatalogueError::at(text, offset, &error.message))?;
        }
        Ok(corrections)
    }

    /// Reads a file as an editor saved it: UTF-8, or UTF-16 with its byte-order mark.
    pub fn from_bytes(file: &[u8]) -> Result<Self, CatalogueError> {
        let unit: fn([u8; 2]) -> u16 = match file {
            [0xFF, 0xFE, ..] => u16::from_le_bytes,
            [0xFE, 0xFF, ..] => u16::from_be_bytes,
            _ => {
                return Self::parse(str::from_utf8(file).map_err(|error| {
                    let good = String::from_utf8_lossy(&file[..error.valid_up_to()]);
                    CatalogueError::at(&good, good.len(), "save the file as UTF-8")
                })?);
            }
        };
        let units: Vec<_> = file.as_chunks().0.iter().copied().map(unit).collect();
        Self::parse(&String::from_utf16_lossy(&units))
    }

    /// Adds a satellite, in place of any with the same NORAD number.
    pub fn set(&mut self, satellite: Satellite) -> Result<(), CatalogueError> {
        satellite.check().map_err(|message| CatalogueError {
            line: None,
            message,
        })?;
        self.remove(satellite.norad);
        self.satellites.push(satellite);
        Ok(())
    }

    /// Takes out an entry. A built-in satellite is then as it was.
    pub fn remove(&mut self, norad: u32) {
        self.satellites.retain(|satellite| satellite.norad != norad);
    }

    /// The entries, oldest first.
    pub fn satellites(&self) -> &[Satellite] {
        &self.satellites
    }
}

/// The TOML parser limits brackets and dotted keys apart, and the two together can overflow the stack.
fn check_depth(text: &str) -> Result<(), CatalogueError> {
    use toml_parser::lexer::TokenKind::{
        LeftCurlyBracket, LeftSquareBracket, RightCurlyBracket, RightSquareBracket,
    };
    let mut depth = 0usize;
    for token in toml_parser::Source::new(text).lex() {
        match token.kind() {
            LeftCurlyBracket | LeftSquareBracket => depth += 1,
            RightCurlyBracket | RightSquareBracket => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_LEVELS {
            let offset = token.span().start();
            return Err(CatalogueError::at(text, offset, "this is nested too deep"));
        }
    }
    Ok(())
}

impl fmt::Display for Corrections {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = File {
            version: CATALOGUE_VERSION,
            satellite: self.satellites.iter().collect(),
        };
        f.write_str(&toml::to_string(&file).or(Err(fmt::Error))?)
    }
}
