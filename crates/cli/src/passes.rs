//! `beaconscope passes`.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use beaconscope_station::telemetry::sky::{
    self, Catalogue, Elements, MAX_ELEMENTS_BYTES, Orbit, Orbits, Pass, Place, Satellite,
    compass_point,
};
use beaconscope_station::text::{self, printable};
use beaconscope_station::{Timestamp, export};
use clap::{Args, ValueEnum, ValueHint};

use crate::arguments::{CatalogueFile, Start, start, within};
use crate::failure::{Failure, name, say};
use crate::{formats, input, library};

pub const EXAMPLES: &str = "\
Examples:
  beaconscope passes --elements amateur.json --at JO62qm
  beaconscope passes --elements nasabare.txt --at -33.92,18.42 --hours 48 --min-elevation 20
  beaconscope passes --elements amateur.json --at JO62qm --satellite ISS --format ics > iss.ics

Elements: https://celestrak.org/NORAD/elements/gp.php?GROUP=amateur&FORMAT=JSON";

#[derive(Args)]
pub struct Passes {
    /// Orbital elements: TLE, or OMM as JSON, CSV, KVN or XML; - is standard input; may be repeated
    #[arg(long, required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    elements: Vec<PathBuf>,
    /// Where you are: degrees north and east, or a Maidenhead locator
    #[arg(long, value_name = "LAT,LON|LOCATOR", allow_hyphen_values = true)]
    at: Place,
    /// When to begin, in UTC; a pass that is under way then is given whole
    #[arg(long, value_name = "TIME", default_value = "now", value_parser = start)]
    from: Start,
    /// How far to look ahead
    #[arg(long, value_name = "N", default_value = "24", value_parser = within(0.0..=8784.0))]
    hours: f32,
    /// Leave out passes that peak lower than this; rise and set are always at the horizon
    #[arg(long, value_name = "DEG", default_value = "0", value_parser = within(0.0..=90.0))]
    min_elevation: f32,
    /// Only this satellite, by name or NORAD number; may be repeated
    #[arg(long, value_name = "NAME")]
    satellite: Vec<String>,
    /// How to write the passes
    #[arg(short, long, default_value = "text", ignore_case = true)]
    format: Format,
    #[command(flatten)]
    catalogue: CatalogueFile,
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// A table
    Text,
    /// An object a line
    Json,
    /// An iCalendar file
    Ics,
}

struct Row<'a> {
    satellite: Arc<Satellite>,
    elements: &'a Elements,
    pass: Pass,
}

pub fn run(arguments: &Passes) -> Result<(), Failure> {
    let catalogue = library::catalogue(&arguments.catalogue)?;
    let orbits = read(&arguments.elements)?;
    let wanted = choose(&arguments.satellite, &orbits, &catalogue)?;
    let from = match arguments.from {
        Start::At(time) => time,
        Start::Now => Timestamp::now(),
    };
    let length = Duration::from_secs_f64(f64::from(arguments.hours) * 3600.0);
    let to = from.checked_add(length).unwrap_or(Timestamp::MAX);

    let (mut rows, mut fallen, mut stale) = (Vec::new(), Vec::new(), Vec::new());
    for elements in wanted {
        let satellite = catalogue.satellite_of(elements);
        let Some(orbit) = Orbit::new(elements).filter(|orbit| orbit.sub_point(from).is_some())
        else {
            fallen.push(satellite.name.clone());
            continue;
        };
        if elements.is_stale(from) {
            stale.push(format!(
                "{} ({:.0} days)",
                satellite.name,
                elements.age_days(from).abs()
            ));
        }
        let mut passes = orbit.passes(&arguments.at, from, to);
        passes.retain(|pass| pass.peak_elevation_deg >= arguments.min_elevation.into());
        rows.extend(passes.into_iter().map(|pass| Row {
            satellite: satellite.clone(),
            elements,
            pass,
        }));
    }
    rows.sort_by_key(|row| row.pass.rise);
    warn(
        "left out, as decayed by then or with elements years away",
        &fallen,
    );
    warn(
        "times may be minutes out, with elements so far from the time asked for",
        &stale,
    );
    if rows.is_empty() {
        say("note: no pass in that time; try more --hours or a lower --min-elevation");
    }
    Ok(write(&rows, arguments)?)
}

fn warn(problem: &str, names: &[String]) {
    const NAMED: usize = 5;
    match names.split_at_checked(NAMED) {
        _ if names.is_empty() => {}
        Some((first, rest @ [_, ..])) => say(format_args!(
            "warning: {problem}: {} and {} more",
            first.join(", "),
            rest.len()
        )),
        _ => say(format_args!("warning: {problem}: {}", names.join(", "))),
    }
}

/// The newest elements in these files.
pub fn read(paths: &[PathBuf]) -> Result<Orbits, Failure> {
    let mut orbits = Orbits::default();
    for path in paths {
        let text = text::decode(&input::read_whole(path, MAX_ELEMENTS_BYTES as u64)?);
        let (read, warnings) =
            Orbits::parse(&text).map_err(|error| Failure::of_file(path, error))?;
        for warning in warnings {
            say(format_args!("warning: {}: {warning}", name(path)));
        }
        orbits.merge(read.iter().cloned());
    }
    Ok(orbits)
}

/// The elements of the satellites named, or all if none is.
fn choose<'a>(
    words: &[String],
    orbits: &'a Orbits,
    catalogue: &Catalogue,
) -> Result<Vec<&'a Elements>, Failure> {
    let mut numbers = Vec::new();
    for word in words {
        let listed = orbits
            .iter()
            .find(|set| set.name().eq_ignore_ascii_case(word) || word.parse() == Ok(set.norad()));
        let norad = match listed {
            Some(elements) => elements.norad(),
            None => {
                catalogue
                    .find(word)
                    .map_err(|error| Failure::Usage(error.to_string()))?
                    .norad
            }
        };
        if orbits.get(norad).is_none() {
            return Err(Failure::Failed(format!(
                "the elements lack {word}, NORAD {norad}"
            )));
        }
        numbers.push(norad);
    }
    Ok(orbits
        .iter()
        .filter(|set| words.is_empty() || numbers.contains(&set.norad()))
        .collect())
}

fn write(rows: &[Row], arguments: &Passes) -> io::Result<()> {
    let mut out = io::stdout().lock();
    match arguments.format {
        Format::Json => rows
            .iter()
            .try_for_each(|row| export::write_json_line(&mut out, &row.json())),
        Format::Ics => {
            let passes: Vec<_> = rows
                .iter()
                .map(|row| (&*row.satellite, &row.pass))
                .collect();
            out.write_all(sky::calendar(&passes, &arguments.at, Timestamp::now()).as_bytes())
        }
        Format::Text if rows.is_empty() => Ok(()),
        Format::Text => {
            let title = [
                "Rise (UTC)",
                "Set",
                "Peak",
                "Path",
                "Satellite",
                "Gives",
                "Downlinks",
            ]
            .map(String::from);
            let table = formats::columns(
                [title]
                    .into_iter()
                    .chain(rows.iter().map(Row::cells))
                    .collect(),
            );
            table
                .into_iter()
                .try_for_each(|line| writeln!(out, "{}", printable(line.trim_end())))
        }
    }
}

fn to_second(time: Timestamp) -> Timestamp {
    Timestamp::from_second((time.as_millisecond() + 500).div_euclid(1000)).unwrap_or(time)
}

impl Row<'_> {
    fn cells(&self) -> [String; 7] {
        let Self {
            satellite, pass, ..
        } = self;
        let time = |happens: bool, time, form, otherwise: &str| match happens {
            true => to_second(time).strftime(form).to_string(),
            false => otherwise.into(),
        };
        let path = [
            pass.rise_azimuth_deg,
            pass.peak_azimuth_deg,
            pass.set_azimuth_deg,
        ];
        let downlinks = satellite.downlinks.iter();
        let downlinks = downlinks.map(|downlink| {
            format!(
                "{:.3} MHz {}",
                downlink.frequency_hz as f64 / 1e6,
                downlink.mode
            )
        });
        [
            time(pass.rises, pass.rise, "%F %T", "already up"),
            time(pass.sets, pass.set, "%T", "stays up"),
            format!("{:3.0}°", pass.peak_elevation_deg),
            path.map(compass_point).join("-"),
            satellite.name.clone(),
            satellite.gives().to_string(),
            downlinks.collect::<Vec<_>>().join(", "),
        ]
    }

    fn json(&self) -> serde_json::Value {
        let Self {
            satellite,
            elements,
            pass,
        } = self;
        let rounded = |number: f64| (number * 100.0).round() / 100.0;
        serde_json::json!({
            "name": satellite.name,
            "norad": pass.norad,
            "rise": to_second(pass.rise),
            "peak": to_second(pass.peak),
            "set": to_second(pass.set),
            "peak_elevation_deg": rounded(pass.peak_elevation_deg),
            "rise_azimuth_deg": rounded(pass.rise_azimuth_deg),
            "peak_azimuth_deg": rounded(pass.peak_azimuth_deg),
            "set_azimuth_deg": rounded(pass.set_azimuth_deg),
            "rises": pass.rises,
            "sets": pass.sets,
            "elements_age_days": rounded(elements.age_days(pass.peak)),
            "downlinks": satellite.downlinks,
            "gives": satellite.gives(),
        })
    }
}
