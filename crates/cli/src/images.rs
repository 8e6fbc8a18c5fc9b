//! Saving received pictures.

use std::path::{Path, PathBuf};
use std::{fs, io};

use beaconscope_station::telemetry::Library;
use beaconscope_station::telemetry::pictures::Assembler;
use beaconscope_station::{Content, Picture, Record};

use crate::failure::{Failure, is_standard, say};
use crate::output;

/// Saves the pictures of a run, or says once that it could.
pub struct Images<'a> {
    folder: Option<&'a Path>,
    photographs: Assembler,
    mentioned: bool,
    pub failed: bool,
}

impl<'a> Images<'a> {
    pub fn new(folder: Option<&'a Path>) -> Result<Self, Failure> {
        if let Some(folder) = folder {
            fs::create_dir_all(folder).map_err(|error| {
                Failure::of_file(folder, format_args!("cannot make the folder: {error}"))
            })?;
        }
        Ok(Self {
            folder,
            photographs: Assembler::default(),
            mentioned: false,
            failed: false,
        })
    }

    /// Saves an SSTV picture, and returns its path. A packet may be a piece of a photograph.
    pub fn take(&mut self, input: &Path, record: &Record, library: &Library) -> Option<String> {
        match &record.content {
            Content::Picture(picture) => {
                self.attempt(|folder| save(folder, input, record, picture))
            }
            Content::Frame(frame) if !frame.doubtful => {
                self.photographs.push(&frame.bytes, &record.sender(library));
                None
            }
            _ => None,
        }
    }

    /// Saves the photographs, whose pieces may have come from several inputs.
    pub fn finish(&mut self) {
        for photograph in self.photographs.pictures() {
            let save = |folder: &Path| {
                output::save_new(folder, &photograph.name, "jpg", &photograph.bytes)
            };
            let Some(path) = self.attempt(save) else {
                continue;
            };
            let state = match photograph.first_gap {
                _ if photograph.whole => "whole".into(),
                Some(at) => format!(
                    "{} bytes are missing, the first at {at}",
                    photograph.missing
                ),
                None => "its end is missing".into(),
            };
            say(format_args!("note: saved {path}: {state}"));
        }
    }

    fn attempt(&mut self, save: impl FnOnce(&Path) -> io::Result<PathBuf>) -> Option<String> {
        let Some(folder) = self.folder else {
            if !std::mem::replace(&mut self.mentioned, true) {
                say("note: a picture was received; --images DIR saves it");
            }
            return None;
        };
        let saved = save(folder)
            .inspect_err(|error| say(format_args!("error: {}: {error}", folder.display())));
        self.failed |= saved.is_err();
        Some(saved.ok()?.display().to_string())
    }
}

/// Saves `picture` under a name made of its input, time and mode. No other file is overwritten.
fn save(folder: &Path, input: &Path, record: &Record, picture: &Picture) -> io::Result<PathBuf> {
    let stem = input
        .file_stem()
        .filter(|_| !is_standard(input))
        .map_or("live".into(), |stem| stem.to_string_lossy());
    let when = match record.time {
        Some(time) => time.strftime("%Y%m%dT%H%M%SZ").to_string(),
        None => format!("{:04.0}s", record.offset_s.unwrap_or(0.0)),
    };
    // The mode may come from a backup file, and must not lead out of the folder.
    let mode: String = picture
        .mode
        .chars()
        .filter(char::is_ascii_alphanumeric)
        .take(20)
        .collect();
    let stem: String = stem.chars().take(50).collect();
    output::save_new(
        folder,
        &format!("{stem}-{when}-{mode}"),
        "png",
        &picture.png,
    )
}
