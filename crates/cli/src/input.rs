//! Opening what `decode` is given.

use std::fs::File;
use std::io::{self, Read};
use std::net::TcpStream;
use std::path::{Path, PathBuf};

use beaconscope_station::iq::{self, IqFormat, IqOptions};
use beaconscope_station::modem::Settings;
use beaconscope_station::telemetry::sky::Satellite;
use beaconscope_station::{Error, FileDecoder, FileOptions, Source, Timestamp, limits, time};

use crate::arguments::{Decode, Start};
use crate::failure::{Failure, is_standard};
use crate::modes::Listening;

pub fn settings(arguments: &Decode, satellite: Option<&Satellite>) -> Settings {
    let mut settings = Listening::settings(&arguments.mode, !arguments.no_repair);
    settings.doubtful = arguments.doubtful;
    // A satellite may have a baud or a block size that no search tries unasked.
    if let Some(satellite) = satellite.filter(|_| settings.is_auto()) {
        settings.links.extend(satellite.links());
    }
    settings
}

/// What is wrong with `--rate`, given the inputs that it is for.
pub fn check_rate(arguments: &Decode) -> Result<(), String> {
    let Some(rate_hz) = arguments.rate else {
        return Ok(());
    };
    let names_iq = |path: &PathBuf| {
        let name = path.to_string_lossy();
        IqFormat::of_file(&name).is_some() || iq::sigmf_meta_name(&name).is_some()
    };
    let checked = if says_iq(arguments) || arguments.radio.rtl_tcp.is_some() {
        limits::check_iq_rate(rate_hz)
    } else if arguments.raw || arguments.radio.udp.is_some() {
        limits::check_rate(rate_hz)
    } else if arguments.files.iter().any(names_iq) {
        limits::check_iq_rate(rate_hz)
    } else {
        return Err("--rate is for samples with no header; add --raw or --iq-format".into());
    };
    checked.map_err(|error| error.to_string())
}

fn says_iq(arguments: &Decode) -> bool {
    arguments.band.iq || arguments.band.iq_format.is_some()
}

/// The files to decode. A SigMF pair counts once, as when `pass.sigmf-*` names both halves.
pub fn files(arguments: &Decode) -> Vec<&Path> {
    let is_described = |path: &&PathBuf| {
        iq::sigmf_meta_name(&path.to_string_lossy())
            .map(PathBuf::from)
            .is_some_and(|meta| meta != **path && arguments.files.contains(&meta))
    };
    let files = arguments.files.iter().filter(|path| !is_described(path));
    files.map(PathBuf::as_path).collect()
}

pub fn open(path: &Path, arguments: &Decode, settings: Settings) -> Result<FileDecoder, Error> {
    let mut options = FileOptions {
        settings,
        start: arguments.start.map(|start| match start {
            Start::At(time) => time,
            Start::Now => Timestamp::now(),
        }),
    };
    if let Some(address) = &arguments.kiss_from {
        return FileDecoder::kiss(Source::stream(TcpStream::connect(address)?), &options);
    }
    let mut iq_options = iq_options(arguments);
    let path = &with_sigmf_meta(path, &mut iq_options)?;
    let source = match is_standard(path) {
        true => standard_input(),
        false => from_file(File::open(path)?)?,
    };
    let name = path.to_string_lossy();
    let mut decoder = match arguments.rate {
        Some(rate_hz) if arguments.raw && !says_iq(arguments) => {
            options.start = options.start.or_else(|| time::start_from_name(&name));
            FileDecoder::raw(source, rate_hz, &options)?
        }
        _ => FileDecoder::open_with(source, &name, &options, &iq_options)?,
    };
    decoder.pin_cw_tone(arguments.tone);
    Ok(decoder)
}

fn iq_options(arguments: &Decode) -> IqOptions {
    let band = &arguments.band;
    let mut options = IqOptions::default();
    options.is_iq = says_iq(arguments);
    options.format = band.iq_format.or(arguments.raw.then_some(IqFormat::Cs16));
    options.rate_hz = arguments.rate;
    options.centre_hz = band.centre;
    options.frequency_hz = band.frequency;
    options
}

/// If `path` is half of a SigMF pair, reads the metadata. Returns the file that has the samples.
fn with_sigmf_meta(path: &Path, options: &mut IqOptions) -> io::Result<PathBuf> {
    let name = path.to_string_lossy();
    let Some(meta_name) = iq::sigmf_meta_name(&name) else {
        return Ok(path.into());
    };
    let mut meta = Vec::new();
    match File::open(&meta_name) {
        Ok(file) => file.take(iq::MAX_SIGMF_META_BYTES).read_to_end(&mut meta)?,
        // The name or the arguments may say enough.
        Err(_) if meta_name != name => return Ok(path.into()),
        Err(error) => return Err(error),
    };
    let data = match meta_name == name {
        true => PathBuf::from(iq::sigmf_data_name(&meta_name, &meta)),
        false => path.into(),
    };
    if !data.exists() {
        let problem = format!("its samples, {}, are missing", data.display());
        return Err(io::Error::other(problem));
    }
    options.sigmf_meta = Some(meta);
    Ok(data)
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
