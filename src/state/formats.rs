//! The telemetry formats: those built in, and the user's own.

use std::rc::Rc;

use beaconscope_telemetry::{ByteOrder, Definition, Library};
use serde::{Deserialize, Serialize};

use super::Shared;
use super::stored::Stored;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct SavedFormat {
    pub id: String,
    /// The definition, in TOML.
    pub source: String,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct SavedFormats {
    formats: Vec<SavedFormat>,
}

impl Stored for SavedFormats {
    const KEY: &str = "beaconscope.formats";
    const VERSION: u64 = 1;
    const NAME: &str = "formats";
}

pub(super) struct Catalogue {
    pub saved: SavedFormats,
    pub big_endian: bool,
    library: Rc<Library>,
}

impl Catalogue {
    pub fn new(saved: SavedFormats, big_endian: bool) -> Rc<Self> {
        let mut library = Library::new();
        for definition in saved
            .formats
            .iter()
            .filter_map(|format| Definition::parse(&format.source).ok())
        {
            library.add(definition);
        }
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
    catalogue: Rc<Catalogue>,
    revision: u64,
    shared: Shared<Rc<Catalogue>>,
}

impl PartialEq for Formats {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.catalogue, &other.catalogue)
    }
}

impl Formats {
    pub(super) fn new(shared: &Shared<Rc<Catalogue>>) -> Self {
        Self {
            catalogue: shared.read().clone(),
            revision: shared.revision(),
            shared: shared.clone(),
        }
    }

    pub fn library(&self) -> Rc<Library> {
        self.catalogue.library.clone()
    }

    pub fn saved(&self) -> &[SavedFormat] {
        &self.catalogue.saved.formats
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
    pub fn save(&self, toml: &str) -> Result<(), String> {
        let id = Definition::parse(toml)
            .map_err(|error| error.to_string())?
            .id()
            .to_owned();
        let format = SavedFormat {
            id,
            source: toml.to_owned(),
        };
        self.change(
            |formats| match formats.iter_mut().find(|other| other.id == format.id) {
                Some(other) => *other = format,
                None => formats.push(format),
            },
        )
    }

    pub fn remove(&self, id: &str) {
        let _ = self.change(|formats| formats.retain(|format| format.id != id));
    }

    fn change(&self, change: impl FnOnce(&mut Vec<SavedFormat>)) -> Result<(), String> {
        self.shared.update(|catalogue| {
            let mut saved = catalogue.saved.clone();
            change(&mut saved.formats);
            *catalogue = Catalogue::new(saved, catalogue.big_endian);
            catalogue.saved.store()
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
        let catalogue = Catalogue::new(saved, false);
        assert_eq!(
            catalogue.library.get("mysat").map(Definition::name),
            Some("MySat")
        );
    }
}
