//! Decoding of a file or a pipe, a step at a time.

use super::recording::Recording;
use crate::iq::{self, IqInfo, IqOptions, Opened};
use crate::limits::MAX_FRAME_BYTES;
use crate::logs::LogReader;
use crate::modem::iq::{Sample, Tuning};
use crate::modem::{Link, Settings};
use crate::sniff::Kind;
use crate::source::Progress;
use crate::telemetry::Library;
use crate::{AudioInfo, AudioReader, Diagnosis, Error, Event, Finding, Source, Timestamp, time};

/// How to decode a file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct FileOptions {
    /// The modes to listen for, and whether to repair frames.
    pub settings: Settings,
    /// The UTC of the file's start. Without it, records have only the times that the file holds.
    pub start: Option<Timestamp>,
}

/// Decodes audio, IQ or a frame log, told apart by content, in bounded memory.
///
/// Each [`step`](Self::step) is short, so the caller can show progress between them, or stop.
pub struct FileDecoder {
    input: Input,
    progress: Progress,
}

enum Input {
    Audio(Box<Recording>),
    Log {
        reader: LogReader,
        start: Option<Timestamp>,
    },
}

impl FileDecoder {
    /// Reads enough of `source` to know what it is.
    pub fn open(source: Source, options: &FileOptions) -> Result<Self, Error> {
        Self::open_named(source, "", options)
    }

    /// As [`open`](Self::open), with what the file's name tells: its start, unless `options` has
    /// one, whether it is a single packet from SatNOGS Network, and the facts of IQ.
    pub fn open_named(source: Source, name: &str, options: &FileOptions) -> Result<Self, Error> {
        Self::open_with(source, name, options, &IqOptions::default())
    }

    /// As [`open_named`](Self::open_named), with what the user says about IQ.
    pub fn open_with(
        source: Source,
        name: &str,
        options: &FileOptions,
        iq_options: &IqOptions,
    ) -> Result<Self, Error> {
        let is_small =
            matches!(source.length(), Some(length @ 1..) if length <= MAX_FRAME_BYTES as u64);
        let progress = source.progress();
        let opened = match is_small && time::names_satnogs_packet(name) {
            true => Opened::Log(source, Kind::Packet),
            false => iq::open(source, name, iq_options)?,
        };
        let in_header = match &opened {
            Opened::Iq(_, info) => info.start,
            _ => None,
        };
        let options = FileOptions {
            start: (options.start.or(in_header)).or_else(|| time::start_from_name(name)),
            ..options.clone()
        };
        Self::new(opened, progress, &options, iq_options)
    }

    fn new(
        opened: Opened,
        progress: Progress,
        options: &FileOptions,
        iq_options: &IqOptions,
    ) -> Result<Self, Error> {
        let audio = |recording| Input::Audio(Box::new(recording));
        let input = match opened {
            Opened::Log(source, kind) => Input::Log {
                reader: LogReader::open(source, kind, only_link(&options.settings))?,
                start: options.start,
            },
            Opened::Audio(reader, if_iq) => {
                audio(Recording::audio(reader, if_iq, options, iq_options)?)
            }
            Opened::Iq(reader, info) => audio(Recording::iq(reader, info, options, iq_options)?),
        };
        Ok(Self { input, progress })
    }

    /// Opens a stream that is known to be KISS, such as a TNC's. It does not wait for a first packet.
    pub fn kiss(source: Source, options: &FileOptions) -> Result<Self, Error> {
        let progress = source.progress();
        let opened = Opened::Log(source, Kind::Kiss);
        Self::new(opened, progress, options, &IqOptions::default())
    }

    /// Opens headerless mono samples, signed 16-bit little-endian, as `rtl_fm` writes them.
    pub fn raw(source: Source, rate_hz: u32, options: &FileOptions) -> Result<Self, Error> {
        let progress = source.progress();
        let opened = Opened::Audio(AudioReader::raw(source, rate_hz)?, None);
        Self::new(opened, progress, options, &IqOptions::default())
    }

    /// Decodes a fraction of a second of audio, or one line or packet of a log. `None` at the end.
    ///
    /// `library` is for knowing bare payloads in text. Text with no frame or payload ends in an error.
    pub fn step(&mut self, library: &Library) -> Result<Option<Vec<Event>>, Error> {
        match &mut self.input {
            Input::Audio(audio) => audio.step(),
            Input::Log { reader, start } => {
                let mut events = reader.step(library)?;
                for event in events.iter_mut().flatten() {
                    if let Event::Record(record) = event {
                        record.date_from(*start);
                    }
                }
                Ok(events)
            }
        }
    }

    /// Ends the input early, as when the user cancels. The next step gives what was still under
    /// way, such as a partial picture, and is the last.
    pub fn stop(&mut self) {
        match &mut self.input {
            Input::Audio(audio) => audio.stop(),
            Input::Log { reader, .. } => reader.stop(),
        }
    }

    fn as_audio(&self) -> Option<&Recording> {
        match &self.input {
            Input::Audio(audio) => Some(audio),
            Input::Log { .. } => None,
        }
    }

    /// How much has been read, from 0 to 1. `None` for a pipe.
    pub fn progress(&self) -> Option<f64> {
        let read = self.progress.fraction()?;
        // Audio is read ahead of decoding, and an MP4 is read from its end first.
        Some(
            match self
                .as_audio()
                .map(|audio| (audio.finished, audio.reader.info().duration_s))
            {
                Some((true, _)) => 1.0,
                Some((_, Some(duration_s))) if duration_s > 0.0 => {
                    (self.position_s() / duration_s).min(1.0)
                }
                _ => read,
            },
        )
    }

    /// What the audio is. `None` for a log.
    pub fn audio(&self) -> Option<AudioInfo> {
        self.as_audio().map(|audio| audio.reader.info().clone())
    }

    /// The audio of the last step, as one channel. Of IQ, it is I.
    pub fn samples(&self) -> &[f32] {
        self.as_audio().map_or(&[], Recording::samples)
    }

    /// What the IQ is, if the file is IQ. Where only the signal says so, that is known once it has
    /// given a record.
    pub fn iq(&self) -> Option<&IqInfo> {
        self.as_audio()?.iq_info()
    }

    /// The IQ of the last step.
    pub fn iq_samples(&self) -> &[Sample] {
        self.as_audio().map_or(&[], Recording::iq_samples)
    }

    /// Says where in the band of IQ the signal is. Returns what was under way elsewhere.
    pub fn tune(&mut self, tuning: Tuning) -> Vec<Event> {
        match &mut self.input {
            Input::Audio(audio) => audio.tune(tuning),
            Input::Log { .. } => Vec::new(),
        }
    }

    /// The offsets from the centre of IQ at which signals are being followed.
    pub fn carriers(&self) -> Vec<f64> {
        self.as_audio().map_or(Vec::new(), Recording::carriers)
    }

    /// The length of the audio decoded so far.
    pub fn position_s(&self) -> f64 {
        self.as_audio().map_or(0.0, Recording::position_s)
    }

    /// Why the audio so far has given nothing. `None` if it has given something, or is a log.
    pub fn diagnosis(&self) -> Option<Diagnosis> {
        Some(self.as_audio()?.evidence.as_ref()?.diagnosis())
    }

    /// The [`diagnosis`](Self::diagnosis), in words that fit what was heard and the settings.
    pub fn finding(&self) -> Option<Finding> {
        let audio = self.as_audio()?;
        let is_live = self.progress.fraction().is_none() && !audio.finished;
        Some(audio.evidence.as_ref()?.finding(&audio.listening(is_live)))
    }

    /// Sets the UTC of the file's start, from which later records take their time.
    pub fn set_start(&mut self, time: Timestamp) {
        match &mut self.input {
            Input::Audio(audio) => audio.set_start(time),
            Input::Log { start, .. } => *start = Some(time),
        }
    }

    /// Reads Morse at this tone only, or with `None` at whichever tone is keyed.
    pub fn pin_cw_tone(&mut self, tone_hz: Option<f32>) {
        if let Input::Audio(audio) = &mut self.input {
            audio.pin_cw_tone(tone_hz);
        }
    }
}

/// The link, if the settings name just one. A log's packets are then taken to have come by it.
fn only_link(settings: &Settings) -> Option<Link> {
    match (&settings.modes[..], &settings.links[..]) {
        ([], [link]) => Some(*link),
        _ => None,
    }
}
