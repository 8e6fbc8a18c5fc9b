//! From a decoder's events to the objects of `--format json`.

use std::sync::Arc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use beaconscope_station::export::{self, Exporter, Format};
use beaconscope_station::modem::{Mode, Settings};
use beaconscope_station::telemetry::sky::Satellite;
use beaconscope_station::telemetry::{Definition, Library};
use beaconscope_station::{Content, Event};
use js_sys::{Array, Function, JSON, Reflect};
use wasm_bindgen::prelude::*;

use crate::options::{self, AUTO, Options};

pub struct Records {
    pub library: Library,
    satellite: Option<Arc<Satellite>>,
    exporter: Exporter<Vec<u8>>,
    on_warning: Option<Function>,
}

impl Records {
    pub fn with_options(options: &JsValue) -> Result<(Options, Self), JsError> {
        let given: Options = options::read(options)?;
        let mut library = Library::new();
        let satellite =
            (given.satellite.as_ref()).map(|name| library.catalogue().find(name).cloned());
        let satellite = satellite.transpose()?;
        for (index, text) in given.definitions.iter().enumerate() {
            let format = Definition::from_bytes(text.as_bytes())
                .map_err(|error| JsError::new(&format!("definition {index}: {error}")))?;
            let is_unbound =
                given.definitions.len() == 1 || library.satellites_of(&format).is_empty();
            library.add_for_input(match satellite.as_ref().filter(|_| is_unbound) {
                Some(satellite) => format.bound_to(satellite.norad),
                None => format,
            });
        }
        let mut exporter = Exporter::new(Vec::new(), Format::Json, export::Options::default());
        exporter.include_doubtful(given.doubtful);
        let on_warning = Reflect::get(options, &"onWarning".into())
            .and_then(JsCast::dyn_into)
            .ok();
        Ok((
            given,
            Self {
                library,
                satellite,
                exporter,
                on_warning,
            },
        ))
    }

    pub fn settings(&self, given: &Options) -> Result<Settings, JsError> {
        let mut settings = Settings::new(&[], given.repair.unwrap_or(true));
        settings.doubtful = given.doubtful;
        for name in given.mode.split(',').map(str::trim) {
            match name.parse() {
                _ if name.eq_ignore_ascii_case(AUTO) => {
                    settings.modes.extend(Mode::ALL);
                    settings
                        .links
                        .extend(self.satellite.iter().flat_map(|one| one.links()));
                }
                Ok(mode) => settings.modes.push(mode),
                Err(_) => settings.links.push(name.parse()?),
            }
        }
        Ok(settings)
    }

    pub fn all(&mut self, events: Vec<Event>) -> Result<Array, JsValue> {
        let all = Array::new();
        self.add(events, &all).map(|()| all)
    }

    pub fn add(&mut self, events: Vec<Event>, all: &Array) -> Result<(), JsValue> {
        for event in events {
            match (event, &self.on_warning) {
                (Event::Record(mut record), _) => {
                    record.satellite =
                        (self.satellite.as_ref().map(|one| one.norad)).or(record.satellite);
                    let mut description = self.exporter.describe(&record, &self.library);
                    if let Content::Picture(picture) = &record.content {
                        description.image_path = Some(format!(
                            "data:image/png;base64,{}",
                            STANDARD.encode(&picture.png)
                        ));
                    }
                    self.exporter
                        .write(&record, &description)
                        .map_err(JsError::from)?;
                    let line = std::mem::take(self.exporter.get_mut());
                    if !line.is_empty() {
                        all.push(&JSON::parse(&String::from_utf8_lossy(&line))?);
                    }
                }
                (Event::Warning(warning), Some(tell)) => {
                    _ = tell.call1(&JsValue::NULL, &warning.into())?
                }
                _ => {}
            }
        }
        Ok(())
    }
}
