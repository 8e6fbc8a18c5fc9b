//! One file with every pass, format and setting, and after its last line each recording as a WAV file.

use beaconscope_station::{Backup, BackupPass, wav};
use js_sys::{Array, Uint8Array};
use web_sys::{Blob, File};
use yew::platform::spawn_local;

use super::{Listener, Note, sentence};
use crate::browser;
use crate::state::log::{Head, Recording, Trouble};
use crate::state::stored::{Stored, convert};
use crate::state::{Pass, PassId, Settings};
use crate::ui::Tone;
use crate::words::{self, count};

const LAST_LINE: &[u8] = b"\n{\"end\":true}\n";

fn wav_header_bytes() -> u64 {
    wav::header(0, 0).len() as u64
}

pub(super) async fn is_backup(file: &Blob) -> bool {
    const HEAD_BYTES: u64 = 256;
    browser::read_part(file, 0, HEAD_BYTES)
        .await
        .is_ok_and(|head| Backup::is_backup(&head))
}

/// The backup up to its audio, which may be far too large to read.
async fn read_text(file: &Blob) -> Result<Vec<u8>, String> {
    const STEP_BYTES: u64 = 1 << 20;
    let mut text = Vec::new();
    loop {
        let part = browser::read_part(file, text.len() as u64, STEP_BYTES).await?;
        let unsearched = text.len().saturating_sub(LAST_LINE.len());
        text.extend(&part);
        let found = text[unsearched..]
            .windows(LAST_LINE.len())
            .position(|line| line == LAST_LINE);
        if let Some(at) = found {
            text.truncate(unsearched + at + LAST_LINE.len());
        }
        if found.is_some() || part.is_empty() {
            return Ok(text);
        }
    }
}

fn pack(pass: &Pass, recordings: Vec<Recording>) -> BackupPass {
    BackupPass {
        id: pass.id.0.clone(),
        title: pass.title.clone(),
        started: Some(pass.created),
        simulated: pass.simulated,
        details: convert(&Head {
            recordings,
            ..pass.head.clone()
        })
        .ok(),
        records: pass.records().cloned().collect(),
    }
}

fn unpack(pass: BackupPass) -> Pass {
    let head = Head {
        id: PassId(pass.id),
        title: pass.title,
        created: pass.started.unwrap_or_default(),
        simulated: pass.simulated,
        deleted: None,
        ..convert(&pass.details).unwrap_or_default()
    };
    Pass::new(head, pass.records)
}

/// The samples of each recording, from `position` on. A cut file gives fewer than were asked for.
fn cut_audio(file: &Blob, position: &mut u64, recordings: &[Recording]) -> Vec<Blob> {
    let next = |recording: &Recording| {
        let start = position.saturating_add(wav_header_bytes());
        *position = start.saturating_add(recording.samples.saturating_mul(2));
        let whole = *position as f64 <= file.size();
        file.slice_with_f64_and_f64(start as f64, *position as f64)
            .ok()
            .filter(|_| whole)
    };
    recordings.iter().map_while(next).collect()
}

impl Listener {
    pub fn back_up(&self, with_audio: bool) {
        let listener = self.clone();
        spawn_local(async move {
            // Storage that does not answer must not hold up the rescue of the rest.
            let with_audio =
                with_audio && listener.log.book.read().trouble != Some(Trouble::Stalled);
            let (parts, mut passes) = (Array::new(), Vec::new());
            for pass in listener.log.passes().iter().filter(|pass| !pass.is_blank()) {
                let mut recordings = Vec::new();
                for (index, recording) in pass.recordings.iter().enumerate().filter(|_| with_audio)
                {
                    if let Some(wav) = listener.log.recording(&pass.id, index).await {
                        let samples = (wav.size() as u64 - wav_header_bytes()) / 2;
                        recordings.push(Recording {
                            samples,
                            ..*recording
                        });
                        parts.push(&wav);
                    }
                }
                passes.push(pack(pass, recordings));
            }
            let backup = Backup {
                passes,
                definitions: listener.preferences.formats().sources(),
                settings: Some(listener.preferences.settings().to_json()),
            };
            parts.unshift(&Uint8Array::from(&backup.to_bytes()[..]));
            if let Ok(file) = browser::blob(&parts, "application/octet-stream") {
                browser::download_blob(
                    &format!("beaconscope-{}.backup", words::stamp(browser::now())),
                    &file,
                );
            }
        });
    }

    /// Takes whatever the log lacks of a pass. False if that is nothing.
    fn merge(&self, mut pass: Pass, mut audio: Vec<Blob>) -> bool {
        let present = self.log.pass(&pass.id);
        if let Some(present) = &present {
            if !present.recordings.is_empty() {
                pass.head.recordings = present.recordings.clone();
                audio.clear();
            }
            if present.entries().len() >= pass.entries().len() {
                if present.deleted.is_none() && audio.is_empty() {
                    return false;
                }
                let recordings = pass.head.recordings;
                pass = Pass::clone(present);
                (pass.head.recordings, pass.head.deleted) = (recordings, None);
            }
        }
        self.log.put(pass, audio);
        true
    }

    /// Adds what the backup has and the log lacks. Nothing in the log is lost by it.
    pub(super) async fn restore(&self, file: &File) {
        self.log.loaded().await;
        let read = read_text(file).await.and_then(|text| {
            let read = Backup::read(&text).map_err(|error| error.to_string())?;
            Ok((read, text.len() as u64))
        });
        let ((backup, mut warnings), mut position) = match read {
            Ok(read) => read,
            Err(reason) => return self.tell(Note::unreadable(&file.name(), &reason)),
        };

        let (total, mut restored) = (backup.passes.len(), 0);
        for mut pass in backup.passes.into_iter().map(unpack) {
            let audio = cut_audio(file, &mut position, &pass.recordings);
            if audio.len() < pass.recordings.len() {
                warnings.push(format!(
                    "the file is cut short, and lacks audio of {}",
                    pass.title
                ));
                pass.head.recordings.truncate(audio.len());
            }
            restored += usize::from(self.merge(pass, audio));
        }
        let formats = self.preferences.formats();
        warnings.extend(
            backup
                .definitions
                .iter()
                .filter_map(|toml| formats.save(toml).err()),
        );
        match backup
            .settings
            .as_ref()
            .map(|json| Settings::from_json(&json.to_string()))
        {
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
