//! `beaconscope dissect`.

use std::io::{self, Write};

use beaconscope_station::export;

use crate::arguments::Dissect;
use crate::failure::Failure;
use crate::{input, library};

/// Far more than a packet, since Kaitai files describe whole files too.
const MAX_BYTES: u64 = 16 << 20;

pub fn run(arguments: &Dissect) -> Result<(), Failure> {
    let definition = library::definition(&arguments.definition)?;
    let packet = input::read_whole(&arguments.file, MAX_BYTES)?;
    let tree =
        (definition.dissect(&packet)).map_err(|error| Failure::of_file(&arguments.file, error))?;
    let mut out = io::stdout().lock();
    export::write_json_line(&mut out, &tree)?;
    Ok(out.flush()?)
}
