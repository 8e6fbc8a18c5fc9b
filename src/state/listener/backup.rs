//! One file with every pass, format and setting, and after its last line each recording as a WAV file.

use std::io;

use beaconscope_station::{Backup, BackupPass, BackupWriter, wav};
use beaconscope_telemetry::Definition;
use beaconscope_telemetry::sky::Corrections;
use serde_json::Value;
use web_sys::{Blob, File};
use yew::platform::spawn_local;

use super::{Listener, Note, Remedy, sentence};
use crate::browser::{self, FileWriter, Pacer};
use crate::state::log::{Head, Recording, Trouble};
use crate::state::stored::{Stored, convert};
use crate::state::{Pass, PassId, Settings};
use crate::ui::Tone;
use crate::words::{self, count, isolate};

/// The key, in a pass's details, of the stored records that could not be read.
const UNREADABLE: &str = "unreadable";
/// The key, beside the settings, of the user's satellites.
const SATELLITES: &str = "satellites";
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

/// All of a pass but its records.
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
        .ok()
        .map(|mut details: Value| {
            if !pass.unreadable.is_empty() {
                details[UNREADABLE] = pass.unreadable.clone().into();
            }
            details
        }),
        records: Vec::new(),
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
    let unreadable = pass
        .details
        .and_then(|details| details[UNREADABLE].as_array().cloned());
    let mut pass = Pass::new(head, pass.records);
    pass.extend_from_stored(unreadable.unwrap_or_default());
    pass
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
            if let Err(error) = listener.write_backup(with_audio).await {
                listener.tell(Note::new(
                    Tone::Bad,
                    "The backup could not be made",
                    sentence(&error.to_string()),
                ));
            }
        });
    }

    async fn write_backup(&self, with_audio: bool) -> io::Result<()> {
        // Storage that does not answer must not hold up the rescue of the rest.
        let with_audio = with_audio && self.log.book.read().trouble != Some(Trouble::Stalled);
        let mut backup = BackupWriter::new(FileWriter::default())?;
        backup.settings(&self.settings_to_back_up())?;
        for source in self.preferences.formats().sources() {
            backup.definition(&source)?;
        }
        let (mut audio, mut pacer) = (Vec::new(), Pacer::default());
        for pass in self.log.passes().iter().filter(|pass| !pass.is_blank()) {
            let mut recordings = Vec::new();
            for (index, recording) in pass.recordings.iter().enumerate().filter(|_| with_audio) {
                if let Some(wav) = self.log.recording(&pass.id, index).await {
                    let samples = (wav.size() as u64 - wav_header_bytes()) / 2;
                    recordings.push(Recording {
                        samples,
                        ..*recording
                    });
                    audio.push(wav);
                }
            }
            backup.pass(&pack(pass, recordings))?;
            for record in pass.records() {
                backup.record(record)?;
                pacer.breathe().await;
            }
        }
        let mut file = backup.finish()?;
        audio.iter().try_for_each(|wav| file.append(wav))?;
        let name = format!("beaconscope-{}.backup", words::stamp(browser::now()));
        file.download(&name, "application/octet-stream").await
    }

    /// Restores a backup again, taking its side where the first time left a question.
    pub fn prefer_backup(&self, file: File) {
        let listener = self.clone();
        spawn_local(async move { listener.restore(&file, true).await });
    }

    /// Adds what the backup has and this browser lacks. Unless `prefer_saved`, nothing is overwritten.
    pub(super) async fn restore(&self, file: &File, prefer_saved: bool) {
        self.log.loaded().await;
        let read = read_text(file).await.and_then(|text| {
            let read = Backup::read(&text).map_err(|error| error.to_string())?;
            Ok((read, text.len() as u64))
        });
        let ((backup, warnings), mut position) = match read {
            Ok(read) => read,
            Err(reason) => return self.tell(Note::unreadable(&file.name(), &reason)),
        };
        let mut outcome = Outcome {
            warnings,
            ..Outcome::default()
        };
        for mut pass in backup.passes.into_iter().map(unpack) {
            let audio = cut_audio(file, &mut position, &pass.recordings);
            let (id, title) = (pass.id.clone(), isolate(&pass.title).into_owned());
            if audio.len() < pass.recordings.len() {
                outcome
                    .warnings
                    .push(format!("the file is cut short, and lacks audio of {title}"));
                pass.head.recordings.truncate(audio.len());
            }
            let restored = self.log.restore(pass, audio, prefer_saved);
            if restored.conflict {
                outcome.conflicts.push(format!(
                    "the pass “{title}” has another name or start time here, which was kept"
                ));
            }
            outcome.passes.push((id, restored.changed));
        }
        for source in &backup.definitions {
            self.restore_format(source, prefer_saved, &mut outcome);
        }
        if let Some(text) = backup
            .settings
            .as_ref()
            .and_then(|settings| settings[SATELLITES].as_str())
        {
            let restored = self.restore_satellites(text, prefer_saved, &mut outcome);
            outcome.warnings.extend(restored.err());
        }
        if let Some(settings) = backup.settings.filter(|_| !prefer_saved) {
            outcome
                .warnings
                .extend(self.restore_settings(&settings).err());
        }
        self.log.stored().await;
        self.report(file, outcome);
    }

    fn restore_format(&self, source: &str, prefer_saved: bool, outcome: &mut Outcome) {
        let formats = self.preferences.formats();
        let definition = Definition::parse(source).ok();
        let present = definition.as_ref().and_then(|definition| {
            let present = formats
                .saved()
                .iter()
                .find(|format| format.id == definition.id())?;
            Some((present.source.as_str(), isolate(definition.name())))
        });
        match present {
            Some((same, _)) if same == source => {}
            Some((_, name)) if !prefer_saved => {
                outcome.conflicts.push(format!(
                    "your format “{name}” differs from the backup's, and was kept"
                ));
            }
            _ => match formats.save(source) {
                Ok(()) => outcome.formats += 1,
                Err(problem) => outcome.warnings.push(problem),
            },
        }
    }

    fn restore_satellites(
        &self,
        text: &str,
        prefer_saved: bool,
        outcome: &mut Outcome,
    ) -> Result<(), String> {
        let saved = Corrections::parse(text).map_err(|error| error.to_string())?;
        self.preferences.formats().correct(|corrections| {
            for satellite in saved.satellites() {
                match corrections
                    .satellites()
                    .iter()
                    .find(|own| own.norad == satellite.norad)
                {
                    Some(own) if own == satellite => {}
                    Some(own) if !prefer_saved => {
                        let name = isolate(&own.name);
                        outcome.conflicts.push(format!(
                            "your satellite “{name}” differs from the backup's, and was kept"
                        ));
                    }
                    _ => corrections
                        .set(satellite.clone())
                        .map_err(|error| error.to_string())?,
                }
            }
            Ok(())
        })
    }

    /// The settings, with the user's satellites.
    fn settings_to_back_up(&self) -> Value {
        let mut settings = self.preferences.settings().to_json();
        let corrections = self.preferences.formats().corrections().unwrap_or_default();
        if !corrections.satellites().is_empty() {
            settings[SATELLITES] = corrections.to_string().into();
        }
        crate::state::sky::back_up(&mut settings);
        settings
    }

    fn restore_settings(&self, saved: &Value) -> Result<(), String> {
        crate::state::sky::restore(saved)?;
        let saved = Settings::from_json(&saved.to_string())?;
        // Another browser has other devices.
        self.preferences.settings().change(|settings| {
            *settings = Settings {
                device: settings.device.clone(),
                radio: settings.radio.clone(),
                ..saved
            };
        });
        Ok(())
    }

    fn report(&self, file: &File, outcome: Outcome) {
        let Outcome {
            passes,
            formats,
            warnings,
            conflicts,
        } = outcome;
        let unsaved = {
            let book = self.log.book.read();
            let stalled = book.trouble == Some(Trouble::Stalled);
            (passes.iter())
                .filter(|(id, changed)| book.unsaved.contains(id) || stalled && *changed)
                .count()
        };
        let changed = passes.iter().filter(|(_, changed)| *changed).count();
        let in_words = |number| count(number, "pass", "passes");
        let name = isolate(&file.name()).into_owned();
        let mut note = if unsaved > 0 {
            let text = format!(
                "{} could not be stored, and will be gone when the page closes. Keep the backup.",
                in_words(unsaved)
            );
            Note::new(
                Tone::Bad,
                format!("{name} was opened, but not restored"),
                text,
            )
        } else {
            let formats = count(formats, "format", "formats");
            let mut text = format!("It brought back {} and {formats}.", in_words(changed));
            if changed < passes.len() {
                text += &format!(" The log already had {}.", in_words(passes.len() - changed));
            }
            let clean = warnings.is_empty() && conflicts.is_empty();
            Note::new(
                if clean { Tone::Good } else { Tone::Warn },
                format!("{name} was restored"),
                text,
            )
        }
        .on(&format!("restore {name}"));
        if !conflicts.is_empty() {
            note = note.with(Remedy::PreferBackup(file.clone()));
        }
        self.status.update(|status| {
            status.tell(note.clone());
            for line in conflicts.iter().chain(&warnings) {
                status.warn(note.clone(), sentence(line));
            }
        });
    }
}

/// What a restore has done so far.
#[derive(Default)]
struct Outcome {
    /// Each pass of the backup, and whether it brought anything.
    passes: Vec<(PassId, bool)>,
    formats: usize,
    warnings: Vec<String>,
    /// What differs here, and was kept.
    conflicts: Vec<String>,
}
