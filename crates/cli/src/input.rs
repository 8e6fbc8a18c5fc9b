//! Opening what `decode` is given.

use std::fs::File;
use std::io;
use std::path::Path;

use beaconscope_station::{Error, FileDecoder, FileOptions, Source, Timestamp, time};

use crate::arguments::{Decode, Start};
use crate::failure::is_standard;
use crate::modes::Listening;

pub fn open(path: &Path, arguments: &Decode) -> Result<FileDecoder, Error> {
    let source = if is_standard(path) {
        standard_input()
    } else {
        from_file(File::open(path)?)?
    };
    let mut settings = Listening::settings(&arguments.mode, !arguments.no_repair);
    settings.doubtful = arguments.doubtful;
    let options = FileOptions {
        settings,
        start: match arguments.start {
            Some(Start::At(time)) => Some(time),
            Some(Start::Now) => Some(Timestamp::now()),
            None => time::start_from_name(&path.to_string_lossy()),
        },
    };
    let mut decoder = match arguments.rate {
        Some(rate_hz) => FileDecoder::raw(source, rate_hz, &options)?,
        None => FileDecoder::open_named(source, &path.to_string_lossy(), &options)?,
    };
    decoder.pin_cw_tone(arguments.tone);
    Ok(decoder)
}

fn from_file(file: File) -> io::Result<Source> {
    let kind = file.metadata()?.file_type();
    if kind.is_dir() {
        return Err(io::Error::other("this is a folder; name the files in it"));
    }
    Ok(if kind.is_file() {
        Source::seekable(file)
    } else {
        Source::stream(file)
    })
}

/// Input that is redirected from a file can seek, and so show progress.
fn standard_input() -> Source {
    #[cfg(unix)]
    if let Ok(handle) = std::os::fd::AsFd::as_fd(&io::stdin()).try_clone_to_owned()
        && let Ok(source) = from_file(handle.into())
    {
        return source;
    }
    Source::stream(io::stdin())
}
