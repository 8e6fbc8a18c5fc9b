//! The components and hooks that every page is made of. Their styles are in `components.css`.

mod button;
mod choice;
mod field;
mod glossary;
mod help;
mod hex;
mod hooks;
mod icon;
mod layout;
mod status;
mod term;
mod waterfall;
mod waveform;

pub use button::{Button, CopyButton, FileButton, Kind};
pub use choice::{Segmented, Tabs};
pub use field::{Checkbox, NumberField, Select, Slider, TextField};
pub use help::Help;
pub use hex::{HexSpan, HexView, dotted};
pub use hooks::{Player, use_id, use_player, use_width};
pub use icon::{Glyph, Icon};
pub use layout::{Empty, PageHead, Panel};
pub use status::{Badge, Lamp, Notice, Readout, Tone};
pub use term::Term;
pub use waterfall::{Marker, ROWS as WATERFALL_ROWS, Waterfall, WaterfallFeed};
pub use waveform::Waveform;

/// [`isolate`](crate::words::isolate)d text, to put into `html!`.
pub fn text(text: &str) -> String {
    crate::words::isolate(text).into_owned()
}
