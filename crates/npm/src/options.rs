//! The objects of options that the functions take.

use beaconscope_station::iq::IqFormat;
use beaconscope_station::{Timestamp, time};
use js_sys::JSON;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use wasm_bindgen::prelude::*;

pub const AUTO: &str = "auto";

#[derive(Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct Options {
    #[serde(default = "auto")]
    pub mode: String,
    pub satellite: Option<String>,
    #[serde(default)]
    pub definitions: Vec<String>,
    start: Option<String>,
    pub repair: Option<bool>,
    #[serde(default)]
    pub doubtful: bool,
    #[serde(default)]
    pub iq: bool,
    pub centre_hz: Option<f64>,
    pub frequency_hz: Option<f64>,
    #[serde(default)]
    pub name: String,
    pub iq_format: Option<IqFormat>,
    pub rate_hz: Option<u32>,
}

fn auto() -> String {
    AUTO.into()
}

impl Options {
    pub fn start(&self) -> Result<Option<Timestamp>, JsError> {
        Ok(self.start.as_deref().map(time::parse).transpose()?)
    }
}

#[derive(Deserialize)]
#[serde(default, rename_all = "camelCase", deny_unknown_fields)]
pub struct EncodeOptions {
    pub mode: String,
    pub rate_hz: u32,
}

impl Default for EncodeOptions {
    fn default() -> Self {
        Self {
            mode: "afsk1200".into(),
            rate_hz: crate::USUAL_RATE_HZ,
        }
    }
}

/// By way of JSON, which writes a `Date` as text, leaves functions out, and lets a misspelt key be refused.
pub fn read<T: DeserializeOwned>(options: &JsValue) -> Result<T, JsError> {
    let text = match options.is_null_or_undefined() {
        true => Some("{}".into()),
        false => JSON::stringify(options)
            .ok()
            .and_then(|text| text.as_string()),
    };
    serde_json::from_str(&text.unwrap_or_default()).map_err(|error| {
        let message = error.to_string();
        let message = message.split(" at line ").next().unwrap_or_default();
        JsError::new(&format!("the options cannot be read: {message}"))
    })
}
