//! The telemetry formats and the satellites: those built in, and the user's own.

use std::rc::Rc;

use beaconscope_telemetry::sky::{Catalogue, Corrections};
use beaconscope_telemetry::{ByteOrder, Definition, Library};
use serde::{Deserialize, Serialize};

use super::Shared;
use super::stored::Stored;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedFormat {
    pub id: String,
    /// The definition, in TOML or Kaitai Struct.
    pub source: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct SavedFormats {
    formats: Vec<SavedFormat>,
    /// The satellites that the user added or corrected, as [`Corrections`] writes them.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    satellites: String,
}

impl Stored for SavedFormats {
    const KEY: &str = "beaconscope.formats";
    const VERSION: u64 = 1;
    const NAME: &str = "formats";
}

impl SavedFormats {
    fn corrections(&self) -> Result<Corrections, String> {
        match self.satellites.as_str() {
            "" => Ok(Corrections::default()),
            text => Corrections::parse(text)
                .map_err(|error| format!("Your satellites could not be read: {error}.")),
        }
    }
}

/// The built-in formats, and those of `sources` that can be read.
pub(crate) fn library_of<'a>(sources: impl IntoIterator<Item = &'a String>) -> Library {
    let mut library = Library::new();
    for definition in sources
        .into_iter()
        .filter_map(|source| Definition::parse(source).ok())
    {
        library.add(definition);
    }
    library
}

/// What is saved, and the library that is made from it.
pub(super) struct Loaded {
    pub saved: SavedFormats,
    pub big_endian: bool,
    library: Rc<Library>,
}

impl Loaded {
    pub fn new(saved: SavedFormats, big_endian: bool) -> Rc<Self> {
        let mut library = library_of(saved.formats.iter().map(|format| &format.source));
        library.set_catalogue(
            Catalogue::builtin().corrected(&saved.corrections().unwrap_or_default()),
        );
        if big_endian {
            library.set_byte_order(ByteOrder::Big);
        }
        Rc::new(Self {
            saved,
            big_endian,
            library: Rc::new(library),
        })
    }
}

/// The formats as they were when the component was drawn, and the way to change them.
#[derive(Clone)]
pub struct Formats {
    loaded: Rc<Loaded>,
    revision: u64,
    shared: Shared<Rc<Loaded>>,
}

impl PartialEq for Formats {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.loaded, &other.loaded)
    }
}

impl Formats {
    pub(super) fn new(shared: &Shared<Rc<Loaded>>) -> Self {
        Self {
            loaded: shared.read().clone(),
            revision: shared.revision(),
            shared: shared.clone(),
        }
    }

    pub fn library(&self) -> Rc<Library> {
        self.loaded.library.clone()
    }

    pub fn saved(&self) -> &[SavedFormat] {
        &self.loaded.saved.formats
    }

    pub(crate) fn sources(&self) -> Vec<String> {
        self.saved()
            .iter()
            .map(|format| format.source.clone())
            .collect()
    }

    pub fn revision(&self) -> u64 {
        self.revision
    }

    /// Adds a definition, in place of any with its id. If only storing fails, it is still in use.
    pub fn save(&self, source: &str) -> Result<(), String> {
        let definition = Definition::parse(source).map_err(|error| error.to_string())?;
        let format = SavedFormat {
            id: definition.id().to_owned(),
            source: source.to_owned(),
        };
        self.change(
            |saved| match saved.formats.iter_mut().find(|other| other.id == format.id) {
                Some(other) => *other = format,
                None => saved.formats.push(format),
            },
        )
    }

    pub fn remove(&self, id: &str) {
        let _ = self.change(|saved| saved.formats.retain(|format| format.id != id));
    }

    /// The satellites that the user added or corrected.
    pub fn corrections(&self) -> Result<Corrections, String> {
        self.shared.read().saved.corrections()
    }

    /// Changes the user's satellites. It never overwrites ones that it could not read.
    pub fn correct(
        &self,
        change: impl FnOnce(&mut Corrections) -> Result<(), String>,
    ) -> Result<(), String> {
        let mut corrections = self.corrections()?;
        change(&mut corrections)?;
        self.change(|saved| saved.satellites = corrections.to_string())
    }

    fn change(&self, change: impl FnOnce(&mut SavedFormats)) -> Result<(), String> {
        self.shared.update(|loaded| {
            let mut saved = loaded.saved.clone();
            change(&mut saved);
            *loaded = Loaded::new(saved, loaded.big_endian);
            loaded.saved.store()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opens_version_1() {
        let stored = r#"{"version": 1, "formats": [{"id": "mysat", "source":
            "version = 1\nid = 'mysat'\nname = 'MySat'\nsatellite = 'MySat'\n[match]\nsource = 'MYSAT'\n[[field]]\nname = 'volts'\ntype = 'u8'"}]}"#;
        let saved = SavedFormats::from_json(stored).unwrap();
        let loaded = Loaded::new(saved, false);
        assert_eq!(
            loaded.library.get("mysat").map(Definition::name),
            Some("MySat")
        );
    }
}
