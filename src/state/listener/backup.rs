//! One file with every pass, format and setting.

use beaconscope_station::{Backup, BackupPass};
use js_sys::Uint8Array;
use wasm_bindgen_futures::JsFuture;
use web_sys::File;

use super::{Listener, Note, sentence};
use crate::browser;
use crate::state::log::Head;
use crate::state::stored::Stored;
use crate::state::{Pass, PassId, Settings};
use crate::ui::Tone;
use crate::words::count;

pub(super) async fn is_backup(file: &File) -> bool {
    const HEAD_BYTES: i32 = 256;
    let Ok(head) = file.slice_with_i32_and_i32(0, HEAD_BYTES) else {
        return false;
    };
    let head = JsFuture::from(head.array_buffer()).await;
    head.is_ok_and(|head| Backup::is_backup(&Uint8Array::new(&head).to_vec()))
}

fn pack(pass: &Pass) -> BackupPass {
    // Recorded audio is downloaded on its own: it would be a thousand times the size of the rest.
    let head = Head {
        recordings: Vec::new(),
        ..pass.head.clone()
    };
    BackupPass {
        id: pass.id.0.clone(),
        title: pass.title.clone(),
        started: Some(pass.created),
        simulated: pass.simulated,
        details: serde_json::to_value(head).ok(),
        records: pass.records().cloned().collect(),
    }
}

fn unpack(pass: BackupPass) -> Pass {
    let details = pass
        .details
        .and_then(|details| serde_json::from_value(details).ok());
    let head = Head {
        id: PassId(pass.id),
        title: pass.title,
        created: pass.started.unwrap_or_default(),
        simulated: pass.simulated,
        deleted: None,
        recordings: Vec::new(),
        ..details.unwrap_or_default()
    };
    Pass::new(head, pass.records)
}

impl Listener {
    pub fn back_up(&self) {
        let passes = self.log.passes();
        let backup = Backup {
            passes: passes
                .iter()
                .filter(|pass| !pass.entries().is_empty())
                .map(|pass| pack(pass))
                .collect(),
            definitions: self.preferences.formats().sources(),
            settings: Some(self.preferences.settings().to_json()),
        };
        let name = format!(
            "beaconscope-backup-{}.jsonl",
            browser::now().strftime("%Y-%m-%d")
        );
        browser::download(&name, "application/jsonl", &backup.to_bytes());
    }

    /// Adds what the backup has and the log lacks. Nothing in the log is lost by it.
    pub(super) async fn restore(&self, file: &File) {
        self.log.loaded().await;
        let bytes = browser::read_file(file).await;
        let read = bytes.and_then(|bytes| Backup::read(&bytes).map_err(|error| error.to_string()));
        let (backup, mut warnings) = match read {
            Ok(read) => read,
            Err(reason) => return self.tell(Note::unreadable(&file.name(), &reason)),
        };

        let (total, mut restored) = (backup.passes.len(), 0);
        for mut pass in backup.passes.into_iter().map(unpack) {
            let present = self.log.pass(&pass.id);
            match present {
                Some(present) if present.entries().len() >= pass.entries().len() => {
                    if present.deleted.is_none() {
                        continue;
                    }
                    self.log.set_deleted(&pass.id, false);
                }
                _ => {
                    pass.head.recordings = present
                        .map(|present| present.recordings.clone())
                        .unwrap_or_default();
                    self.log.put(pass);
                }
            }
            restored += 1;
        }
        let formats = self.preferences.formats();
        warnings.extend(
            backup
                .definitions
                .iter()
                .filter_map(|toml| formats.save(toml).err()),
        );
        match backup.settings.as_ref().map(Settings::from_json) {
            // A device's id means nothing in another browser.
            Some(Ok(saved)) => self.preferences.settings().change(|settings| {
                *settings = Settings {
                    device: settings.device.clone(),
                    ..saved
                };
            }),
            Some(Err(problem)) => warnings.push(problem),
            None => {}
        }
        self.log.stored().await;

        let (passes, formats) = (
            count(restored, "pass", "passes"),
            count(backup.definitions.len(), "format", "formats"),
        );
        let mut text = format!("It brought back {passes} and {formats}.");
        if restored < total {
            text += &format!(
                " The log already had {}.",
                count(total - restored, "pass", "passes")
            );
        }
        let tone = if warnings.is_empty() {
            Tone::Good
        } else {
            Tone::Warn
        };
        let note = Note::new(tone, format!("{} was restored", file.name()), text);
        self.status.update(|status| {
            status.tell(note.clone());
            warnings
                .iter()
                .for_each(|warning| status.warn(note.clone(), sentence(warning)));
        });
    }
}
