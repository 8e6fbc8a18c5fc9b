//! Which definition a form follows, and how one from elsewhere joins the user's own.

use beaconscope_telemetry::{Definition, Library, builtin};
use serde::{Deserialize, Serialize};
use toml::de::DeTable;

use crate::design::Design;

/// Where a form's definition is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Format {
    /// Built in or saved, under this id.
    Library(String),
    /// The one that the user is designing.
    Design,
    /// This TOML, which came in a link and is not saved.
    Shared(String),
}

impl Format {
    pub(crate) fn resolve(
        &self,
        design: Option<&Design>,
        library: &Library,
    ) -> Result<Definition, String> {
        match self {
            Self::Library(id) => library.get(id).cloned().ok_or_else(|| {
                format!("The format {id:?} is not in this browser. Choose another.")
            }),
            Self::Design => {
                let review = design
                    .ok_or("No format is being designed. Choose another.")?
                    .review();
                let mistake = review
                    .problems
                    .iter()
                    .next()
                    .map_or("", |(_, message)| message);
                review
                    .definition
                    .ok_or_else(|| format!("The design has a mistake. {mistake}"))
            }
            Self::Shared(source) => Definition::parse(source)
                .map_err(|error| format!("The link's format cannot be read: {error}")),
        }
    }

    /// Makes it independent of this browser's library.
    pub(crate) fn pack(&mut self, library: &Library) {
        if let Self::Library(id) = self
            && let Some(definition) = library.get(id)
            && builtin(id).is_none_or(|builtin| builtin.source() != definition.source())
        {
            *self = Self::Shared(definition.source().into());
        }
    }

    /// Refers to the library's copy, if it has the very same one.
    pub(crate) fn unpack(&mut self, library: &Library) {
        if let Self::Shared(source) = self
            && let Some(same) = library.definitions().find(|known| known.source() == source)
        {
            *self = Self::Library(same.id().into());
        }
    }
}

/// Formats to be saved, by whether that would replace a different one.
#[derive(Debug, Default)]
pub struct Incoming {
    pub free: Vec<Definition>,
    pub clashing: Vec<Definition>,
}

impl Incoming {
    pub fn sort(definitions: Vec<Definition>, library: &Library) -> Self {
        let mut incoming = Self::default();
        for new in definitions {
            let differs = |old: &Definition| old.id() == new.id() && old.source() != new.source();
            if library.definitions().chain(&incoming.free).any(differs) {
                incoming.clashing.push(new);
            } else {
                incoming.free.push(new);
            }
        }
        incoming
    }
}

/// The definition's source with the first free number added to its id and its name.
pub fn with_free_id(definition: &Definition, library: &Library) -> String {
    let is_free = |number: &u32| {
        library
            .get(&format!("{}-{number}", definition.id()))
            .is_none()
    };
    let number = (2..).find(is_free).unwrap_or_default();
    let source = with_text(
        definition.source(),
        "id",
        &format!("{}-{number}", definition.id()),
    );
    with_text(&source, "name", &format!("{} {number}", definition.name()))
}

/// Replaces one top-level value, and keeps the layout and the comments.
fn with_text(source: &str, key: &str, text: &str) -> String {
    let mut edited = source.to_owned();
    if let Ok(table) = DeTable::parse(source)
        && let Some(value) = table.get_ref().get(key)
    {
        edited.replace_range(value.span(), &quoted(text));
    }
    edited
}

/// As a TOML string, whose escapes are JSON's and one more.
pub(crate) fn quoted(text: &str) -> String {
    serde_json::to_string(text)
        .unwrap_or_default()
        .replace('\x7f', "\\u007f")
}

/// Lower-case letters and digits, with `separator` for each run of anything else.
pub(crate) fn slug(text: &str, separator: &str) -> String {
    let words = text
        .split(|c: char| !c.is_ascii_alphanumeric())
        .filter(|word| !word.is_empty());
    words
        .collect::<Vec<_>>()
        .join(separator)
        .to_ascii_lowercase()
}

/// A name that every file system takes.
pub fn file_name(title: &str, extension: &str) -> String {
    format!("{}.{extension}", slug(title, "-"))
}
