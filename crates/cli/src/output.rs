//! Files that appear whole or not at all: each is written under another name, then renamed.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::NamedTempFile;

use crate::failure::INTERRUPTED_STATUS;

/// The file being written, for Ctrl-C to remove.
static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);

fn unfinished() -> MutexGuard<'static, Option<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Ends the command, and leaves no part of a file behind.
pub fn exit_interrupted() -> ! {
    let unfinished = unfinished();
    if let Some(path) = &*unfinished {
        let _ = fs::remove_file(path);
    }
    std::process::exit(INTERRUPTED_STATUS.into())
}

fn temporary_in(folder: &Path) -> io::Result<NamedTempFile> {
    let mut unfinished = unfinished();
    // Unlike the builder's own, this file gets the usual permissions.
    let file = tempfile::Builder::new()
        .prefix(".beaconscope-")
        .make_in(folder, |path| File::create_new(path))?;
    *unfinished = Some(file.path().into());
    Ok(file)
}

/// A file that takes the place of any old one when it is finished.
pub enum Replacement {
    File(NamedTempFile, PathBuf),
    /// A pipe or a device, which cannot be replaced.
    Special(File),
}

impl Replacement {
    pub fn begin(path: &Path) -> io::Result<Self> {
        let old = match OpenOptions::new().write(true).open(path) {
            Ok(file) if !file.metadata()?.is_file() => return Ok(Self::Special(file)),
            Ok(file) => Some(file.metadata()?),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        // A link stays, and its target is replaced.
        let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
        let file = temporary_in(path.parent().unwrap_or(&path))?;
        if let Some(old) = old {
            file.as_file().set_permissions(old.permissions())?;
        }
        Ok(Self::File(file, path))
    }

    pub fn file(&self) -> &File {
        match self {
            Self::File(file, _) => file.as_file(),
            Self::Special(file) => file,
        }
    }

    pub fn finish(self) -> io::Result<()> {
        if let Self::File(file, path) = self {
            file.as_file().sync_all()?;
            file.persist(path)?;
        }
        Ok(())
    }
}

/// Saves `bytes` as `STEM.EXTENSION`, or with a number after the stem if another file has that name.
pub fn save_new(folder: &Path, stem: &str, extension: &str, bytes: &[u8]) -> io::Result<PathBuf> {
    let mut file = temporary_in(folder)?;
    file.write_all(bytes)?;
    file.as_file().sync_all()?;
    let mut path = folder.join(format!("{stem}.{extension}"));
    for copy in 2.. {
        match file.persist_noclobber(&path) {
            Ok(_) => break,
            Err(failed) if failed.error.kind() != io::ErrorKind::AlreadyExists => {
                return Err(failed.error);
            }
            Err(_) if fs::read(&path).is_ok_and(|saved| saved == bytes) => break,
            Err(failed) => file = failed.file,
        }
        path = folder.join(format!("{stem}-{copy}.{extension}"));
    }
    Ok(path)
}
