//! Tells IQ from audio and logs, and gathers its facts.

use super::{Facts, IqFormat, IqInfo, IqOptions, auxi, names, sigmf, tar};
use crate::audio::Headerless;
use crate::meter::Pair;
use crate::sniff::{Kind, is_wav, sniff};
use crate::{AudioReader, Error, Source, limits};

/// I and Q never correlate so well. Audio that was saved in two channels does.
const SAME_CORRELATION: f32 = 0.999;

pub(crate) enum Opened {
    Log(Source, Kind),
    /// With its facts as IQ, if only the signal can tell whether it is that.
    Audio(AudioReader, Option<IqInfo>),
    Iq(AudioReader, IqInfo),
}

pub(crate) fn open(mut source: Source, name: &str, options: &IqOptions) -> Result<Opened, Error> {
    if sigmf::names_meta(name) && options.sigmf_meta.is_none() {
        return Err(Error::NotRecognised(
            "the file only describes a SigMF recording; open it together with its .sigmf-data"
                .into(),
        ));
    }
    let named = names::facts(name);
    let given = Facts {
        is_iq: options.is_iq.then_some(true),
        rate_hz: options.rate_hz,
        centre_hz: options.centre_hz,
        ..Facts::default()
    };
    if let Some(meta) = sigmf_meta(&mut source, options)? {
        let is_complex = meta.facts.is_iq;
        let facts = given.or(meta.facts).or(named);
        let stored = Headerless {
            rate_hz: facts.rate_hz.ok_or(unknown(false, true))?,
            ..meta.stored
        };
        let mut reader = AudioReader::headerless(source, stored)?;
        reader.warnings.extend(meta.warning);
        return match is_complex {
            Some(true) => as_iq(reader, facts, options),
            _ => Ok(Opened::Audio(reader, None)),
        };
    }
    let format = options.format.or_else(|| IqFormat::of_file(name));
    let is_said = options.is_iq || format.is_some() || sigmf::sigmf_meta_name(name).is_some();
    if is_said && !has_header(&mut source)? {
        let facts = given.or(named);
        let (Some(format), Some(rate_hz)) = (format, facts.rate_hz) else {
            return Err(unknown(format.is_none(), facts.rate_hz.is_none()));
        };
        let stored = Headerless {
            container: format.name(),
            pcm: format.pcm(),
            big_endian: false,
            channels: 2,
            rate_hz,
            bytes: None,
        };
        return as_iq(AudioReader::headerless(source, stored)?, facts, options);
    }
    match sniff(&mut source)? {
        kind @ (Kind::Wav | Kind::Aiff | Kind::Compressed(_) | Kind::Unknown) => {
            let reader = AudioReader::open_kind(source, kind)?;
            // A name that says UTC is surer than the chunk, which names no zone.
            let marked = Facts {
                is_iq: named.is_iq,
                start: named.start,
                ..Facts::default()
            };
            let facts = given.or(marked).or(auxi::facts(&reader.auxi)).or(named);
            audio_or_iq(reader, facts, options)
        }
        kind => Ok(Opened::Log(source, kind)),
    }
}

fn unknown(needs_format: bool, needs_rate: bool) -> Error {
    Error::IqUnknown {
        needs_format,
        needs_rate,
    }
}

fn sigmf_meta(source: &mut Source, options: &IqOptions) -> Result<Option<sigmf::Meta>, Error> {
    let length = source.remaining();
    match &options.sigmf_meta {
        Some(meta) => sigmf::open(source, meta, length).map(Some),
        None if tar::is_tar(source.peek(1)?) => sigmf::open_archive(source).map(Some),
        None => Ok(None),
    }
}

/// Samples can spell any short signature, so only those of the containers that hold IQ count.
fn has_header(source: &mut Source) -> Result<bool, Error> {
    let head = source.peek(12)?;
    let others: [&[u8]; 4] = [b"fLaC", b"FORM", b"OggS", b"ID3\x04"];
    match head {
        [] => Err(Error::Empty),
        _ => Ok(is_wav(head) || others.iter().any(|start| head.starts_with(start))),
    }
}

fn audio_or_iq(
    mut reader: AudioReader,
    facts: Facts,
    options: &IqOptions,
) -> Result<Opened, Error> {
    let (channels, rate_hz) = (reader.info().channels, reader.info().rate_hz);
    if options.is_iq && channels != 2 {
        return Err(Error::NotRecognised(format!(
            "IQ needs two channels, and the file has {channels}"
        )));
    }
    let is_fast = rate_hz > *limits::RATES_HZ.end() && limits::IQ_RATES_HZ.contains(&rate_hz);
    match facts.is_iq {
        _ if channels != 2 => Ok(Opened::Audio(reader, None)),
        _ if options.is_iq || is_fast => as_iq(reader, facts, options),
        Some(true) if !starts_as_mono(&mut reader) => as_iq(reader, facts, options),
        Some(false) => Ok(Opened::Audio(reader, None)),
        _ => {
            let info = info(&reader, facts, options);
            Ok(Opened::Audio(reader, Some(info)))
        }
    }
}

/// Some programs give their audio the same chunk and the same kind of name as their IQ.
fn starts_as_mono(reader: &mut AudioReader) -> bool {
    match reader.peek().map(|block| &block.planes[..]) {
        Some([left, right]) => {
            left == right || Pair::of(left, right).correlation().abs() > SAME_CORRELATION
        }
        _ => false,
    }
}

fn as_iq(reader: AudioReader, facts: Facts, options: &IqOptions) -> Result<Opened, Error> {
    limits::check_iq_rate(reader.info().rate_hz)?;
    let info = info(&reader, facts, options);
    Ok(Opened::Iq(reader, info))
}

fn info(reader: &AudioReader, facts: Facts, options: &IqOptions) -> IqInfo {
    let audio = reader.info();
    let is_no_offset = |hz: &f64| *hz > f64::from(audio.rate_hz) / 2.0;
    IqInfo {
        rate_hz: audio.rate_hz,
        centre_hz: facts
            .centre_hz
            .or(options.frequency_hz.filter(is_no_offset)),
        start: facts.start,
        local_start: facts.local_start.filter(|_| facts.start.is_none()),
        duration_s: audio.duration_s,
        encoding: audio.encoding.clone(),
    }
}
