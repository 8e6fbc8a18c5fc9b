//! `beaconscope satellites`.

use std::io::{self, Write};

use beaconscope_station::export;
use beaconscope_station::telemetry::sky::Satellite;
use beaconscope_station::text::printable;

use crate::arguments::Satellites;
use crate::failure::{Failure, say};
use crate::{formats, library};

pub fn run(arguments: &Satellites) -> Result<(), Failure> {
    let catalogue = library::catalogue(&arguments.catalogue)?;
    let word = arguments.words.join(" ");
    let found = catalogue.search(&word);
    if found.is_empty() {
        say(format_args!(
            "note: no satellite matches \"{word}\"; --catalogue FILE adds your own"
        ));
        return Ok(());
    }
    let mut out = io::stdout().lock();
    if arguments.json {
        for satellite in found {
            export::write_json_line(&mut out, &json(satellite))?;
        }
        return Ok(());
    }
    let title = ["Name", "NORAD", "Gives", "Downlinks and callsigns"].map(String::from);
    let rows = [title]
        .into_iter()
        .chain(found.into_iter().map(|satellite| row(satellite)));
    for line in formats::columns(rows.collect()) {
        writeln!(out, "{}", printable(line.trim_end()))?;
    }
    Ok(())
}

fn row(satellite: &Satellite) -> [String; 4] {
    let downlinks = satellite.downlinks.iter().map(|downlink| {
        format!(
            "{:.3} MHz {}",
            downlink.frequency_hz as f64 / 1e6,
            downlink.mode
        )
    });
    let also = (!satellite.other_names.is_empty())
        .then(|| format!("also called {}", satellite.other_names.join(" or ")));
    let facts: Vec<_> = downlinks
        .chain(satellite.callsigns.clone())
        .chain(also)
        .collect();
    [
        satellite.name.clone(),
        satellite.norad.to_string(),
        satellite.gives().to_string(),
        facts.join(", "),
    ]
}

fn json(satellite: &Satellite) -> serde_json::Value {
    serde_json::json!({
        "name": satellite.name,
        "norad": satellite.norad,
        "other_names": satellite.other_names,
        "callsigns": satellite.callsigns,
        "downlinks": satellite.downlinks,
        "formats": satellite.formats,
        "gives": satellite.gives(),
    })
}
