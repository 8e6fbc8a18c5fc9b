//! What all pages share: settings, formats, the log, and whatever is being listened to.

mod formats;
pub mod listener;
pub mod log;
pub mod satnogs;
mod settings;
mod shared;
pub mod sky;
pub(crate) mod stored;
pub mod upload;

use std::rc::Rc;

pub(crate) use formats::library_of;
pub use formats::{Formats, SavedFormat};
use formats::{Loaded, SavedFormats};
pub use listener::{Listener, Simulation, use_clip};
pub use log::{Entry, Log, Pass, PassId};
pub use settings::{InputKind, Radio, Settings, SettingsHandle, Theme, Wanted};
pub use shared::{Shared, use_watch};
use stored::Stored;
use yew::prelude::*;

pub use crate::decoding::Clip;

/// The user's settings and formats, kept in step with each other and with other tabs.
#[derive(Clone)]
struct Preferences {
    settings: Shared<Rc<Settings>>,
    formats: Shared<Rc<Loaded>>,
    _byte_order: Rc<Callback<()>>,
}

impl Preferences {
    /// Also returns why any part could not be read.
    fn load() -> (Self, Vec<String>) {
        let (settings, saved) = (Settings::load(), SavedFormats::load());
        let problems = settings
            .as_ref()
            .err()
            .into_iter()
            .chain(saved.as_ref().err())
            .cloned()
            .collect();
        let settings = Shared::new(Rc::new(settings.unwrap_or_default()));
        let formats = Shared::new(Loaded::new(
            saved.unwrap_or_default(),
            settings.read().big_endian,
        ));

        let shared = settings.clone();
        Settings::follow_other_tabs(move |settings| shared.set(Rc::new(settings)));
        let shared = formats.clone();
        SavedFormats::follow_other_tabs(move |saved| {
            shared.update(|loaded| *loaded = Loaded::new(saved, loaded.big_endian));
        });
        let (source, shared) = (settings.clone(), formats.clone());
        let byte_order = settings.watch(Callback::from(move |()| {
            let big_endian = source.read().big_endian;
            if shared.read().big_endian != big_endian {
                shared.update(|loaded| *loaded = Loaded::new(loaded.saved.clone(), big_endian));
            }
        }));
        (
            Self {
                settings,
                formats,
                _byte_order: byte_order,
            },
            problems,
        )
    }

    fn settings(&self) -> SettingsHandle {
        SettingsHandle::new(&self.settings)
    }

    fn formats(&self) -> Formats {
        Formats::new(&self.formats)
    }
}

thread_local! {
    /// A page has one station, for as long as it is open.
    static STATION: Listener = {
        let (preferences, problems) = Preferences::load();
        Listener::new(preferences, Log::open(), problems)
    };
}

/// The way to start and stop listening. It does not draw the component again.
#[hook]
pub fn use_listener() -> Listener {
    STATION.with(Listener::clone)
}

#[hook]
pub fn use_settings() -> SettingsHandle {
    let listener = use_listener();
    use_watch(&listener.preferences.settings);
    listener.preferences.settings()
}

#[hook]
pub fn use_formats() -> Formats {
    let listener = use_listener();
    use_watch(&listener.preferences.formats);
    listener.preferences.formats()
}

/// What the receiver is doing.
#[hook]
pub fn use_status() -> listener::Status {
    let listener = use_listener();
    use_watch(&listener.status);
    listener.status.read().clone()
}

#[hook]
pub fn use_log() -> Log {
    let log = use_listener().log.clone();
    use_watch(&log.book);
    log
}
