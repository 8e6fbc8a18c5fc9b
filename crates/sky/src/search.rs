//! Finds satellites by what a user types.

use std::sync::Arc;

use crate::{Catalogue, Satellite};

/// How many names an error offers.
const MAX_OFFERED: usize = 6;

/// Why a word names no single satellite.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FindError {
    /// None has that name.
    #[error("no satellite is called {word:?}{}", offer("; the nearest: ", near))]
    Unknown {
        /// What was asked for.
        word: String,
        /// Names like it.
        near: Vec<String>,
    },
    /// Several have.
    #[error("{word:?} is more than one satellite{}", offer(": ", names))]
    Ambiguous {
        /// What was asked for.
        word: String,
        /// Their names.
        names: Vec<String>,
    },
}

fn offer(lead: &str, names: &[String]) -> String {
    match names {
        [] => String::new(),
        _ => format!("{lead}{}", names.join(", ")),
    }
}

/// How well a satellite answers a search, best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    Name,
    OtherName,
    Start,
    Part,
    Downlink,
}

/// `ao73` for `AO-73`.
fn folded(text: &str) -> String {
    let letters = text.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

fn rank(satellite: &Satellite, word: &str) -> Option<Rank> {
    let name = folded(&satellite.name);
    if name == word || word.parse() == Ok(satellite.norad) {
        return Some(Rank::Name);
    }
    let others = satellite.other_names.iter().chain(&satellite.callsigns);
    let of_name = |name: String| match name.find(word)? {
        0 if name == word => Some(Rank::OtherName),
        0 => Some(Rank::Start),
        _ => Some(Rank::Part),
    };
    let names = others.map(|other| folded(other)).chain([name]);
    names.filter_map(of_name).min().or_else(|| {
        let found = satellite.downlinks.iter().any(|downlink| {
            folded(&downlink.mode).contains(word)
                || downlink.frequency_hz.to_string().starts_with(word)
        });
        let is_format = satellite.formats.iter().any(|id| folded(id).contains(word));
        (found || is_format).then_some(Rank::Downlink)
    })
}

impl Catalogue {
    fn ranked(&self, word: &str) -> Vec<(Rank, &Arc<Satellite>)> {
        let word = folded(word);
        let all = self.satellites().iter();
        let mut found: Vec<_> = all
            .filter_map(|one| Some((rank(one, &word)?, one)))
            .collect();
        found.sort_by_key(|(rank, _)| *rank);
        found
    }

    /// The satellites with `word` in a name, callsign, NORAD number, link, format or frequency,
    /// best first. Case and punctuation do not count, and a blank word finds all.
    pub fn search(&self, word: &str) -> Vec<&Arc<Satellite>> {
        match folded(word).as_str() {
            "" if word.trim().is_empty() => self.satellites().iter().collect(),
            "" => Vec::new(),
            _ => self.ranked(word).into_iter().map(|(_, one)| one).collect(),
        }
    }

    /// The one satellite that has this name, NORAD number or callsign.
    pub fn find(&self, word: &str) -> Result<&Arc<Satellite>, FindError> {
        let found = self.ranked(word);
        let name = |(_, satellite): &(Rank, &Arc<Satellite>)| satellite.name.clone();
        let best = found
            .first()
            .map(|first| first.0)
            .filter(|rank| *rank <= Rank::OtherName);
        let exact = found.partition_point(|(rank, _)| Some(*rank) == best);
        let word: String = word.chars().take(64).collect();
        match &found[..exact] {
            [(_, only)] => Ok(only),
            [] if found.is_empty() => {
                let near = self.spelt_like(&folded(&word));
                Err(FindError::Unknown { word, near })
            }
            [] => {
                let near = found.iter().take(MAX_OFFERED).map(name).collect();
                Err(FindError::Unknown { word, near })
            }
            several => {
                let names = several.iter().map(name).collect();
                Err(FindError::Ambiguous { word, names })
            }
        }
    }

    fn spelt_like(&self, word: &str) -> Vec<String> {
        let names = self.satellites().iter().map(|satellite| &satellite.name);
        let is_near = |name: &&String| strsim::osa_distance(&folded(name), word) <= word.len() / 4;
        names.filter(is_near).take(MAX_OFFERED).cloned().collect()
    }
}
