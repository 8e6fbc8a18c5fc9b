//! Small values kept in the browser as JSON, each with the version of its form.

use gloo::events::EventListener;
use gloo::utils::window;
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value;
use wasm_bindgen::JsCast;
use web_sys::StorageEvent;

use crate::browser::local;

/// Converts by way of JSON text, which needs no code beyond what storing the type has.
pub(crate) fn convert<T: DeserializeOwned>(value: &impl Serialize) -> serde_json::Result<T> {
    serde_json::from_str(&serde_json::to_string(value)?)
}

pub(crate) trait Stored: Default + Serialize + DeserializeOwned {
    const KEY: &str;
    const VERSION: u64;
    /// What the user would call it, in the plural.
    const NAME: &str;
    /// Whether losing it would lose work. Some browsers ask the user before they promise to keep it.
    const IS_WORK: bool = true;

    fn to_json(&self) -> Value {
        let mut json: Value = convert(self).unwrap_or_default();
        json["version"] = Self::VERSION.into();
        json
    }

    fn from_json(text: &str) -> Result<Self, String> {
        // Text that is not JSON holds nothing worth keeping.
        let Ok(json) = serde_json::from_str::<Value>(text) else {
            return Ok(Self::default());
        };
        if json["version"].as_u64() > Some(Self::VERSION) {
            return Err(format!(
                "Your {} were saved by a newer Beaconscope. Reload the page to update it.",
                Self::NAME
            ));
        }
        serde_json::from_str(text)
            .map_err(|error| format!("Your {} could not be read: {error}.", Self::NAME))
    }

    /// What is stored, or the default if nothing is.
    fn load() -> Result<Self, String> {
        Self::from_json(&local::get(Self::KEY).unwrap_or_default())
    }

    /// Never overwrites what it could not read.
    fn store(&self) -> Result<(), String> {
        Self::load()?;
        if Self::IS_WORK {
            crate::browser::persist_storage();
        }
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
