//! Mistakes, each tied to the input that holds it.

use std::fmt::Display;

use crate::{CspPart, Part};

/// An input of the editor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Spot {
    Envelope(Part),
    Csp(CspPart),
    /// The chosen format, or the one being designed.
    Format,
    /// The text, the hex, or the form as a whole.
    Payload,
    /// The form's field of this name.
    Field(String),
    Caption,
    Rate,
    Preamble,
    Tail,
}

/// What stops something from being made, by place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problems<Place = Spot>(Vec<(Place, String)>);

impl<Place> Default for Problems<Place> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<Place: PartialEq> Problems<Place> {
    pub fn at(&self, place: &Place) -> Option<&str> {
        self.iter()
            .find(|(other, _)| *other == place)
            .map(|(_, message)| message)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Place, &str)> {
        self.0
            .iter()
            .map(|(place, message)| (place, message.as_str()))
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn add(&mut self, place: Place, message: impl Display) {
        self.0.push((place, sentence(&message.to_string())));
    }

    /// The value, or nothing and a note of the error.
    pub(crate) fn take<T>(&mut self, place: Place, result: Result<T, impl Display>) -> Option<T> {
        result.map_err(|error| self.add(place, error)).ok()
    }
}

/// The libraries' messages are clauses; the page shows sentences.
pub(crate) fn sentence(clause: &str) -> String {
    let mut letters = clause.chars();
    let first = letters.next().map(|first| first.to_ascii_uppercase());
    let stop = (!clause.ends_with(['.', '?', '!'])).then_some('.');
    first.into_iter().chain(letters).chain(stop).collect()
}
