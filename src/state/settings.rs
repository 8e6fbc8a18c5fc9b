//! The user's choices, which are kept between visits.

use std::ops::Deref;
use std::rc::Rc;

use beaconscope_modem::{self as modem, Mode};
use serde::{Deserialize, Serialize};

use super::Shared;
use super::stored::Stored;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Theme {
    Light,
    Dark,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// `None` is every mode at once.
    pub mode: Option<Mode>,
    pub repair: bool,
    /// `None` follows the system.
    pub theme: Option<Theme>,
    /// The id of the audio input. Empty is the system's choice.
    pub device: String,
    /// The input's channel, from 0. `None` mixes them.
    pub channel: Option<u32>,
    /// Whether formats that do not state their byte order are read as big-endian.
    pub big_endian: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: None,
            repair: true,
            theme: None,
            device: String::new(),
            channel: None,
            big_endian: false,
        }
    }
}

impl Stored for Settings {
    const KEY: &str = "beaconscope.settings";
    const VERSION: u64 = 1;
    const NAME: &str = "settings";
    const IS_WORK: bool = false;
}

impl Settings {
    pub fn receiver(&self) -> modem::Settings {
        modem::Settings::new(
            self.mode.as_ref().map_or(Mode::ALL, std::slice::from_ref),
            self.repair,
        )
    }
}

/// The settings as they were when the component was drawn, and the way to change them.
#[derive(Clone, PartialEq)]
pub struct SettingsHandle {
    settings: Rc<Settings>,
    shared: Shared<Rc<Settings>>,
}

impl SettingsHandle {
    pub(super) fn new(shared: &Shared<Rc<Settings>>) -> Self {
        Self {
            settings: shared.read().clone(),
            shared: shared.clone(),
        }
    }

    pub fn change(&self, change: impl FnOnce(&mut Settings)) {
        self.shared.update(|settings| {
            change(Rc::make_mut(settings));
            // Without storage they still hold for this visit, and the log says that storage is off.
            let _ = settings.store();
        });
    }
}

impl Deref for SettingsHandle {
    type Target = Settings;

    fn deref(&self) -> &Settings {
        &self.settings
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    #[test]
    fn opens_version_1() {
        let stored = json!({"version": 1, "mode": "fsk9600", "repair": false, "theme": "dark",
                            "device": "abc", "channel": 1, "big_endian": true});
        let settings = Settings::from_json(&stored.to_string()).unwrap();
        assert_eq!(
            settings.receiver(),
            modem::Settings::new(&[Mode::Fsk9600], false)
        );
        assert_eq!(
            (settings.theme, settings.channel),
            (Some(Theme::Dark), Some(1))
        );
        assert_eq!(settings.to_json(), stored);
    }

    #[test]
    fn the_default_is_every_mode_with_repair() {
        let settings = Settings::from_json(r#"{"version": 1}"#).unwrap();
        assert_eq!(settings.receiver(), modem::Settings::new(Mode::ALL, true));
    }

    #[test]
    fn a_newer_version_is_named() {
        let message = Settings::from_json(r#"{"version": 2}"#).unwrap_err();
        assert!(message.contains("newer Beaconscope"), "{message}");
    }
}
