//! Small values kept in the browser as JSON, each with the version of its form.

use gloo::events::EventListener;
use gloo::utils::window;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use wasm_bindgen::JsCast;
use web_sys::StorageEvent;

use crate::browser::local;

pub(super) trait Stored: Default + Serialize + DeserializeOwned {
    const KEY: &str;
    const VERSION: u64;
    /// What the user would call it, in the plural.
    const NAME: &str;

    fn to_json(&self) -> Value {
        let mut json = serde_json::to_value(self).unwrap_or_default();
        json["version"] = Self::VERSION.into();
        json
    }

    fn from_json(json: &Value) -> Result<Self, String> {
        if json["version"].as_u64() > Some(Self::VERSION) {
            return Err(format!(
                "Your {} were saved by a newer Beaconscope. Reload the page to update it.",
                Self::NAME
            ));
        }
        Self::deserialize(json)
            .map_err(|error| format!("Your {} could not be read: {error}.", Self::NAME))
    }

    /// What is stored, or the default if nothing is.
    fn load() -> Result<Self, String> {
        match local::get(Self::KEY).and_then(|text| serde_json::from_str(&text).ok()) {
            Some(json) => Self::from_json(&json),
            None => Ok(Self::default()),
        }
    }

    /// Never overwrites what it could not read.
    fn store(&self) -> Result<(), String> {
        Self::load()?;
        local::set(Self::KEY, &self.to_json().to_string()).map_err(|reason| {
            format!(
                "Your {} work until the page is closed, but could not be saved: {reason}",
                Self::NAME
            )
        })
    }

    /// Calls `on_change` whenever another tab stores it.
    fn follow_other_tabs(on_change: impl Fn(Self) + 'static) {
        EventListener::new(&window(), "storage", move |event| {
            if event.unchecked_ref::<StorageEvent>().key().as_deref() == Some(Self::KEY)
                && let Ok(value) = Self::load()
            {
                on_change(value);
            }
        })
        .forget();
    }
}
