//! Changes to the user's formats and satellites that come with a message.

use beaconscope_telemetry::sky::{Corrections, Satellite};
use beaconscope_telemetry::{Definition, MAX_KAITAI_BYTES};
use web_sys::File;

use super::note::DELETED;
use super::{Listener, Note, Remedy, sentence};
use crate::browser;
use crate::ui::Tone;
use crate::words::{count, isolate};

/// Enough to tell whether a format fits.
const RECORDS_TRIED: usize = 500;

fn topic(definition: &Definition) -> String {
    format!("format {}", definition.id())
}

pub(super) fn is_format(file: &File) -> bool {
    let name = file.name().to_lowercase();
    [".ksy", ".ksy.txt", ".toml"]
        .iter()
        .any(|ending| name.ends_with(ending))
}

/// A file's definition, or why it has none.
pub async fn read_format(file: &File) -> Result<Definition, String> {
    let bytes = browser::read_part(file, 0, MAX_KAITAI_BYTES as u64 + 1).await?;
    Definition::from_bytes(&bytes).map_err(|error| error.to_string())
}

impl Listener {
    /// Drops what the user added or corrected of a satellite, and offers to bring it back.
    pub fn forget_satellite(&self, norad: u32) {
        let mut forgotten = None;
        let outcome = self.preferences.formats().correct(|corrections| {
            forgotten = corrections
                .satellites()
                .iter()
                .find(|own| own.norad == norad)
                .cloned();
            corrections.remove(norad);
            Ok(())
        });
        if let Some(satellite) = forgotten {
            let title = format!("Your entry for {} was removed", isolate(&satellite.name));
            let note = Note::new(Tone::Info, title, outcome.err().unwrap_or_default());
            self.tell(note.on(DELETED).with(Remedy::RecallSatellite(satellite)));
        }
    }

    pub fn recall_satellite(&self, satellite: Satellite) {
        let recall = |corrections: &mut Corrections| {
            corrections
                .set(satellite)
                .map_err(|error| error.to_string())
        };
        match self.preferences.formats().correct(recall) {
            Ok(()) => self.status.update(|status| status.dismiss(DELETED)),
            Err(problem) => self.tell(Note::new(Tone::Warn, problem, "").on(DELETED)),
        }
    }

    pub(super) async fn open_format(&self, file: &File) {
        let definition = match read_format(file).await {
            Ok(definition) => definition,
            Err(reason) => return self.tell(Note::unreadable(&file.name(), &reason)),
        };
        let formats = self.preferences.formats();
        let name = isolate(&file.name()).into_owned();
        let saved = formats
            .saved()
            .iter()
            .find(|saved| saved.id == definition.id());
        if saved.is_none_or(|saved| saved.source == definition.source()) {
            return self.keep_or_ask(&definition);
        }
        let title = format!("You already have a format with the id of {name}");
        let note = Note::new(
            Tone::Warn,
            title,
            "Yours differs, and has been left as it is.",
        );
        self.tell(
            note.with(Remedy::ReplaceFormat(definition.source().into()))
                .on(&topic(&definition)),
        );
    }

    /// Keeps a format, or first asks for its satellite if nothing says which it is for.
    pub fn keep_or_ask(&self, definition: &Definition) {
        let library = self.preferences.formats().library();
        if !definition.is_kaitai() || !library.satellites_of(definition).is_empty() {
            return self.keep_format(definition, None);
        }
        let title = format!("Which satellite is “{}” for?", isolate(definition.name()));
        let text = "A Kaitai file may accept any bytes, so it is used for one satellite only.";
        let note =
            Note::new(Tone::Info, title, text).with(Remedy::BindFormat(definition.source().into()));
        self.tell(note.on(&topic(definition)));
    }

    /// Keeps a format. A Kaitai file is bound to `satellite`.
    pub fn keep_format(&self, definition: &Definition, satellite: Option<u32>) {
        let bound = satellite
            .filter(|_| definition.is_kaitai())
            .map(|norad| definition.bound_to(norad));
        let definition = bound.as_ref().unwrap_or(definition);
        let formats = self.preferences.formats();
        let mut lines: Vec<_> = formats
            .library()
            .overlaps(definition)
            .iter()
            .map(|overlap| sentence(&overlap.to_string()))
            .collect();
        lines.extend(formats.save(definition.source()).err());

        let (library, shown) = (
            self.preferences.formats().library(),
            self.log.book.read().shown(),
        );
        let latest = shown
            .iter()
            .rev()
            .flat_map(|pass| pass.entries().iter().rev());
        let (mut tried, mut read) = (0, 0);
        for entry in latest.take(RECORDS_TRIED) {
            let telemetry = entry.record.describe(&library).telemetry;
            tried += 1;
            read += usize::from(
                telemetry
                    .iter()
                    .any(|decoded| decoded.format == definition.id() && decoded.error.is_none()),
            );
        }
        let text = match tried {
            0 => "It will read packets as they are heard.".to_owned(),
            _ => format!(
                "It reads {read} of the latest {}.",
                count(tried, "entry", "entries")
            ),
        };
        let fits = lines.is_empty() && (read > 0 || tried == 0);
        let title = format!("The format “{}” is kept", isolate(definition.name()));
        let note = Note::new(if fits { Tone::Good } else { Tone::Warn }, title, text);
        self.tell(Note { lines, ..note }.on(&topic(definition)));
    }
}
