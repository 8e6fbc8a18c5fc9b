//! The user's choices, which are kept between visits.

use std::ops::Deref;
use std::rc::Rc;

use beaconscope_modem::{self as modem, Link, Mode};
use serde::{Deserialize, Serialize};

use super::Shared;
use super::stored::Stored;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Theme {
    Light,
    Dark,
}

/// One thing to listen for. It is stored as its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub enum Wanted {
    Packets(Link),
    Morse,
    Pictures,
}

impl Wanted {
    /// What a menu offers.
    pub fn common() -> impl Iterator<Item = Self> {
        Link::common()
            .map(Self::Packets)
            .chain([Self::Morse, Self::Pictures])
    }

    pub fn label(self) -> String {
        match self {
            Self::Packets(link) => link.label(),
            Self::Morse => Mode::Cw.label().into(),
            Self::Pictures => Mode::Sstv.label().into(),
        }
    }
}

impl From<Wanted> for String {
    fn from(wanted: Wanted) -> Self {
        match wanted {
            Wanted::Packets(link) => link.to_string(),
            Wanted::Morse => Mode::Cw.name().into(),
            Wanted::Pictures => Mode::Sstv.name().into(),
        }
    }
}

impl TryFrom<String> for Wanted {
    type Error = String;

    fn try_from(name: String) -> Result<Self, String> {
        match name.parse() {
            Ok(Mode::Cw) => Ok(Self::Morse),
            Ok(Mode::Sstv) => Ok(Self::Pictures),
            _ => name
                .parse::<Link>()
                .map(Self::Packets)
                .map_err(|error| error.to_string()),
        }
    }
}

/// The kind of thing that Listen listens to.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum InputKind {
    #[default]
    Audio,
    Dongle,
    Tnc,
}

/// The input, and how an RTL-SDR and a TNC are set. The bias tee is not kept: it must be switched on each time.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Radio {
    pub input: InputKind,
    pub frequency_hz: f64,
    /// Whether every signal in the band is decoded, and not only the one at the frequency.
    pub search: bool,
    pub rate_hz: u32,
    /// `None` leaves it to the tuner.
    pub gain_db: Option<f32>,
    pub ppm: f64,
    pub serial_baud: u32,
}

impl Default for Radio {
    fn default() -> Self {
        Self {
            input: InputKind::Audio,
            // Packets through the ISS.
            frequency_hz: 145_825_000.0,
            search: false,
            rate_hz: 960_000,
            gain_db: Some(35.0),
            ppm: 0.0,
            serial_baud: 9600,
        }
    }
}

impl Radio {
    fn is_default(&self) -> bool {
        *self == Self::default()
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Settings {
    /// `None` is every mode at once.
    pub mode: Option<Wanted>,
    pub repair: bool,
    /// Whether frames that fall short of being believed are shown, marked.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub doubtful: bool,
    /// `None` follows the system.
    pub theme: Option<Theme>,
    /// The id of the audio input. Empty is the system's choice.
    pub device: String,
    /// The input's channel, from 0. `None` mixes them.
    pub channel: Option<u32>,
    /// Whether formats that do not state their byte order are read as big-endian.
    pub big_endian: bool,
    #[serde(skip_serializing_if = "Radio::is_default")]
    pub radio: Radio,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            mode: None,
            repair: true,
            doubtful: false,
            theme: None,
            device: String::new(),
            channel: None,
            big_endian: false,
            radio: Radio::default(),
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
        let (modes, link) = match self.mode {
            None => (Mode::ALL.to_vec(), None),
            Some(Wanted::Morse) => (vec![Mode::Cw], None),
            Some(Wanted::Pictures) => (vec![Mode::Sstv], None),
            Some(Wanted::Packets(link)) => match Mode::of(link) {
                Mode::Other => (Vec::new(), Some(link)),
                preset => (vec![preset], None),
            },
        };
        let mut settings = modem::Settings::new(&modes, self.repair);
        settings.links.extend(link);
        settings.doubtful = self.doubtful;
        settings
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
