//! The formats and satellites that the arguments ask for.

use std::path::Path;
use std::sync::Arc;

use beaconscope_station::telemetry::sky::{Catalogue, Corrections, MAX_CATALOGUE_BYTES, Satellite};
use beaconscope_station::telemetry::{ByteOrder, Definition, Library, MAX_KAITAI_BYTES};

use crate::arguments::{CatalogueFile, Definitions};
use crate::failure::Failure;
use crate::input::read_whole;

/// A text file may take this many bytes for each byte of its limit, in UTF-32.
const WIDEST_ENCODING: u64 = 4;

pub fn definition(path: &Path) -> Result<Definition, Failure> {
    let source = read_whole(path, WIDEST_ENCODING * MAX_KAITAI_BYTES as u64)?;
    Definition::from_bytes(&source).map_err(|error| Failure::of_file(path, error))
}

/// The built-in catalogue, with the user's corrections.
pub fn catalogue(arguments: &CatalogueFile) -> Result<Catalogue, Failure> {
    let Some(path) = &arguments.catalogue else {
        return Ok(Catalogue::builtin().clone());
    };
    let file = read_whole(path, WIDEST_ENCODING * MAX_CATALOGUE_BYTES as u64)?;
    let corrections =
        Corrections::from_bytes(&file).map_err(|error| Failure::of_file(path, error))?;
    Ok(Catalogue::builtin().corrected(&corrections))
}

/// The built-in formats and the user's.
pub fn formats(arguments: &Definitions) -> Result<Library, Failure> {
    load(arguments, Library::new(), None)
}

/// The library for decoding, and the satellite that the user names.
pub fn with_satellite(
    arguments: &Definitions,
    catalogue_file: &CatalogueFile,
    name: Option<&str>,
) -> Result<(Library, Option<Arc<Satellite>>), Failure> {
    let catalogue = catalogue(catalogue_file)?;
    let satellite = name.map(|name| catalogue.find(name).cloned()).transpose();
    let satellite = satellite.map_err(|error| Failure::Usage(error.to_string()))?;
    let mut library = Library::new();
    library.set_catalogue(catalogue);
    Ok((load(arguments, library, satellite.as_deref())?, satellite))
}

fn load(
    arguments: &Definitions,
    mut library: Library,
    satellite: Option<&Satellite>,
) -> Result<Library, Failure> {
    for path in &arguments.definition_files {
        let format = definition(path)?;
        library.add_for_input(match satellite {
            Some(satellite)
                if arguments.definition_files.len() == 1
                    || library.satellites_of(&format).is_empty() =>
            {
                format.bound_to(satellite.norad)
            }
            _ => format,
        });
    }
    if arguments.big_endian {
        library.set_byte_order(ByteOrder::Big);
    }
    Ok(library)
}

/// For each Kaitai file that is bound to satellites: its id, and a note for if it reads nothing.
pub fn binding_notes(library: &Library) -> Vec<(String, String)> {
    let note = |format: &Definition| {
        let satellite = library
            .catalogue()
            .get(*library.satellites_of(format).first()?)?;
        let (id, name) = (format.id(), &satellite.name);
        Some((
            id.into(),
            format!("{id} read nothing: it is for {name}; --satellite NAME names the sender"),
        ))
    };
    library
        .definitions()
        .filter(|format| format.is_kaitai())
        .filter_map(note)
        .collect()
}
