//! Opening what `decode` is given.

use std::fs::File;
use std::io::{self, Read};
use std::net::TcpStream;
use std::path::Path;

use beaconscope_station::telemetry::sky::Satellite;
use beaconscope_station::{Error, FileDecoder, FileOptions, Source, Timestamp, time};

use crate::arguments::{Decode, Start};
use crate::failure::{Failure, is_standard};
use crate::modes::Listening;

pub fn open(
    path: &Path,
    arguments: &Decode,
    satellite: Option<&Satellite>,
) -> Result<FileDecoder, Error> {
    let source = match &arguments.kiss_from {
        Some(address) => Source::stream(TcpStream::connect(address)?),
        None if is_standard(path) => standard_input(),
        None => from_file(File::open(path)?)?,
    };
    let mut settings = Listening::settings(&arguments.mode, !arguments.no_repair);
    settings.doubtful = arguments.doubtful;
    // A satellite may have a baud or a block size that no search tries unasked.
    if let Some(satellite) = satellite.filter(|_| settings.is_auto()) {
        settings.links.extend(satellite.links());
    }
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
        None if arguments.kiss_from.is_some() => FileDecoder::kiss(source, &options)?,
        None => FileDecoder::open_named(source, &path.to_string_lossy(), &options)?,
    };
    decoder.pin_cw_tone(arguments.tone);
    Ok(decoder)
}

/// All of a file or of standard input.
pub fn read_whole(path: &Path, max_bytes: u64) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = match is_standard(path) {
        true => io::stdin().take(max_bytes + 1).read_to_end(&mut bytes),
        false => File::open(path).and_then(|file| file.take(max_bytes + 1).read_to_end(&mut bytes)),
    };
    if read.map_err(|error| Failure::of_file(path, error))? as u64 > max_bytes {
        let problem = format!("the file is over the limit of {} MB", max_bytes >> 20);
        return Err(Failure::of_file(path, problem));
    }
    Ok(bytes)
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
