//! Decoding of a file or a pipe, a step at a time.

use super::channels::Channels;
use super::iq::Discriminator;
use crate::limits::MAX_FRAME_BYTES;
use crate::logs::LogReader;
use crate::meter::Evidence;
use crate::modem::{Link, Settings};
use crate::sniff::{Kind, sniff};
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

/// Decodes audio or a frame log, told apart by content, in bounded memory.
///
/// Each [`step`](Self::step) is short, so the caller can show progress between them, or stop.
pub struct FileDecoder {
    input: Input,
    progress: Progress,
}

enum Input {
    Audio(Box<Audio>),
    Log {
        reader: LogReader,
        start: Option<Timestamp>,
    },
}

struct Audio {
    reader: AudioReader,
    channels: Channels,
    discriminator: Discriminator,
    /// Gathered until something is decoded.
    evidence: Option<Evidence>,
    stopped: bool,
    finished: bool,
}

impl FileDecoder {
    /// Reads enough of `source` to know what it is.
    pub fn open(mut source: Source, options: &FileOptions) -> Result<Self, Error> {
        let kind = sniff(&mut source)?;
        Self::open_kind(source, kind, options)
    }

    /// As [`open`](Self::open), with what the file's name tells: its start, unless `options` has
    /// one, and whether it is a single packet from SatNOGS Network.
    pub fn open_named(
        mut source: Source,
        name: &str,
        options: &FileOptions,
    ) -> Result<Self, Error> {
        let options = FileOptions {
            start: options.start.or_else(|| time::start_from_name(name)),
            ..options.clone()
        };
        let is_small =
            matches!(source.length(), Some(length @ 1..) if length <= MAX_FRAME_BYTES as u64);
        let kind = match is_small && time::names_satnogs_packet(name) {
            true => Kind::Packet,
            false => sniff(&mut source)?,
        };
        Self::open_kind(source, kind, &options)
    }

    fn open_kind(source: Source, kind: Kind, options: &FileOptions) -> Result<Self, Error> {
        let progress = source.progress();
        let input = match kind {
            Kind::Wav | Kind::Aiff | Kind::Compressed(_) | Kind::Unknown => {
                Input::audio(AudioReader::open_kind(source, kind)?, options)?
            }
            _ => Input::Log {
                reader: LogReader::open(source, kind, only_link(&options.settings))?,
                start: options.start,
            },
        };
        Ok(Self { input, progress })
    }

    /// Opens a stream that is known to be KISS, such as a TNC's. It does not wait for a first packet.
    pub fn kiss(source: Source, options: &FileOptions) -> Result<Self, Error> {
        Self::open_kind(source, Kind::Kiss, options)
    }

    /// Opens headerless mono samples, signed 16-bit little-endian, as `rtl_fm` writes them.
    pub fn raw(source: Source, rate_hz: u32, options: &FileOptions) -> Result<Self, Error> {
        let progress = source.progress();
        let input = Input::audio(AudioReader::raw(source, rate_hz)?, options)?;
        Ok(Self { input, progress })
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
            Input::Audio(audio) => {
                audio.stopped = true;
                audio.reader.stop();
            }
            Input::Log { reader, .. } => reader.stop(),
        }
    }

    fn as_audio(&self) -> Option<&Audio> {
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

    /// The audio of the last step, as one channel.
    pub fn samples(&self) -> &[f32] {
        self.as_audio().map_or(&[], |audio| audio.reader.mono())
    }

    /// The length of the audio decoded so far.
    pub fn position_s(&self) -> f64 {
        self.as_audio()
            .map_or(0.0, |audio| audio.channels.position_s())
    }

    /// Why the audio so far has given nothing. `None` if it has given something, or is a log.
    pub fn diagnosis(&self) -> Option<Diagnosis> {
        Some(self.as_audio()?.evidence.as_ref()?.diagnosis())
    }

    /// The [`diagnosis`](Self::diagnosis), in words that fit what was heard and the settings.
    pub fn finding(&self) -> Option<Finding> {
        let audio = self.as_audio()?;
        let is_live = self.progress.fraction().is_none() && !audio.finished;
        Some(
            audio
                .evidence
                .as_ref()?
                .finding(&audio.channels.listening(is_live)),
        )
    }

    /// Sets the UTC of the file's start, from which later records take their time.
    pub fn set_start(&mut self, time: Timestamp) {
        match &mut self.input {
            Input::Audio(audio) => audio.channels.start = Some(time),
            Input::Log { start, .. } => *start = Some(time),
        }
    }

    /// Reads Morse at this tone only, or with `None` at whichever tone is keyed.
    pub fn pin_cw_tone(&mut self, tone_hz: Option<f32>) {
        if let Input::Audio(audio) = &mut self.input {
            audio.channels.pin_cw_tone(tone_hz);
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

impl Input {
    fn audio(reader: AudioReader, options: &FileOptions) -> Result<Self, Error> {
        let mut channels = Channels::new(reader.info().rate_hz, &options.settings)?;
        channels.start = options.start;
        let evidence = Some(Evidence::default());
        Ok(Self::Audio(Box::new(Audio {
            reader,
            channels,
            discriminator: Discriminator::default(),
            evidence,
            stopped: false,
            finished: false,
        })))
    }
}

impl Audio {
    fn step(&mut self) -> Result<Option<Vec<Event>>, Error> {
        if self.finished {
            return Ok(None);
        }
        let mut events: Vec<_> = self.channels.notes.drain(..).map(Event::Warning).collect();
        let planes = match self.reader.advance() {
            Some(block) => {
                events.extend(self.channels.skip(block.lost));
                // Two radios may look like I and Q, so the channels are decoded as they are, too.
                let demodulated = self.discriminator.push(&block.planes);
                let planes: Vec<_> = block.planes.iter().chain(&demodulated).collect();
                events.extend(self.channels.push(&planes));
                block.planes.as_slice()
            }
            None => {
                self.finished = true;
                if self.channels.position_s() == 0.0 && !self.stopped {
                    let cause = self
                        .reader
                        .take_warnings()
                        .pop()
                        .map(|cause| format!(" ({cause})"));
                    return Err(Error::Malformed(format!(
                        "there is no audio in it{}",
                        cause.unwrap_or_default()
                    )));
                }
                events.extend(self.channels.finish());
                &[]
            }
        };
        if events
            .iter()
            .any(|event| matches!(event, Event::Record(record) if !record.is_doubtful()))
        {
            self.evidence = None;
        } else if let Some(evidence) = &mut self.evidence {
            evidence.add(planes, &events);
        }
        events.extend(self.reader.take_warnings().into_iter().map(Event::Warning));
        Ok(Some(events))
    }
}
