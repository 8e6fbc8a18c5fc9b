//! FLAC, Ogg Vorbis, MP3 and M4A, through Symphonia.

use std::io;

use symphonia::core::codecs::audio::{AudioCodecId, AudioDecoder, well_known};
use symphonia::core::errors::Error as Failure;
use symphonia::core::formats::probe::Hint;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::MediaSourceStream;
use symphonia::core::packet::Packet;
use symphonia::core::units::Duration;

use super::joined::{self, Parts};
use super::{AudioInfo, Block, Container, Damage, media, pcm};
use crate::{Error, Source, limits};

/// A shortfall below this is an encoder's padding, not a cut.
const LENGTH_TOLERANCE_S: f64 = 0.06;
/// A jump in time stamps beyond this is a new numbering, not lost audio.
const MAX_GAP_S: f64 = 3600.0;
/// A reader that fails this often in a row is not finding its way back.
const MAX_FAILURES_IN_A_ROW: u32 = 1000;

pub(super) struct Compressed {
    reader: Box<dyn FormatReader>,
    track: Track,
    /// The time stamp that the next packet has if none is lost.
    next_tick: Option<i64>,
    /// Samples read, lost or skipped.
    position: u64,
    /// The encoder's own samples that are still to be dropped.
    priming: u64,
    /// For a kind of file that may be several, joined.
    parts: Option<Parts>,
}

struct Track {
    id: u32,
    decoder: Box<dyn AudioDecoder>,
    info: AudioInfo,
    samples_per_tick: f64,
    /// The length, unless it is only an estimate.
    promised_s: Option<f64>,
    /// The rate of the last packet, if it could not be used for having another.
    other_rate_hz: Option<u32>,
}

impl Compressed {
    /// `name` is the container that the signature suggests, if any.
    pub fn open(mut source: Source, name: Option<&str>) -> Result<(Self, AudioInfo), Error> {
        let kind = match name {
            Some("FLAC") => joined::Kind::Flac,
            Some("Ogg") => joined::Kind::Ogg,
            _ => {
                let prepared = media::prepare(source, name == Some("MP4"))?;
                let mut file = Self::open_stream(prepared.stream, name)?;
                file.drop_priming(prepared.priming);
                let info = file.track.info.clone();
                return Ok((file, info));
            }
        };
        let samples = match kind {
            joined::Kind::Ogg => media::ogg_samples(&mut source)?,
            joined::Kind::Flac => None,
        };
        let file = Self::open_part(Parts::new(source, kind), name)?;
        let mut info = file.track.info.clone();
        info.duration_s = (info.duration_s).or(samples.map(|samples| file.seconds(samples)));
        Ok((file, info))
    }

    fn open_stream(stream: MediaSourceStream<'static>, name: Option<&str>) -> Result<Self, Error> {
        let reader = symphonia::default::get_probe()
            .probe(&Hint::new(), stream, Default::default(), Default::default())
            .map_err(|failure| refusal(name, failure))?;
        Ok(Self {
            track: Track::first(reader.as_ref())?,
            reader,
            next_tick: None,
            position: 0,
            priming: 0,
            parts: None,
        })
    }

    /// Opens the present part or, if that is only headers, the first later one with audio.
    fn open_part(mut parts: Parts, name: Option<&str>) -> Result<Self, Error> {
        loop {
            match Self::open_stream(media::part(&parts), name) {
                Ok(file) => {
                    return Ok(Self {
                        parts: Some(parts),
                        ..file
                    });
                }
                Err(Error::Malformed(_)) if parts.next_part()? => {}
                Err(error) => return Err(error),
            }
        }
    }

    fn drop_priming(&mut self, ticks: u64) {
        self.priming = self.samples(ticks);
        let priming_s = self.seconds(self.priming);
        let lengths = [&mut self.track.promised_s, &mut self.track.info.duration_s];
        for length_s in lengths.into_iter().flatten() {
            *length_s = (*length_s - priming_s).max(0.0);
        }
    }

    /// Counts off the priming that lies in the next `samples`.
    fn take_priming(&mut self, samples: u64) -> u64 {
        let taken = self.priming.min(samples);
        self.priming -= taken;
        taken
    }

    fn samples(&self, ticks: u64) -> u64 {
        (ticks as f64 * self.track.samples_per_tick).round() as u64
    }

    fn seconds(&self, samples: u64) -> f64 {
        samples as f64 / f64::from(self.track.info.rate_hz)
    }

    /// The track's next packet, and the samples missing before it.
    fn next_packet(&mut self) -> Result<Option<(Packet, u64)>, Failure> {
        while let Some(mut packet) = self.reader.next_packet()? {
            if packet.track_id != self.track.id {
                continue;
            }
            let tick = packet.pts.get();
            let jump = self
                .next_tick
                .map_or(0, |expected| tick.saturating_sub(expected));
            self.next_tick = Some(tick.saturating_add_unsigned(packet.block_dur().get()));
            // Trimming to the stated length would drop real audio where that length is wrong.
            packet.trim_end = Duration::ZERO;
            let missing = self.samples(jump.max(0) as u64);
            let is_gap = (LENGTH_TOLERANCE_S / 4.0..MAX_GAP_S).contains(&self.seconds(missing));
            return Ok(Some((packet, if is_gap { missing } else { 0 })));
        }
        Ok(None)
    }

    /// Decodes one packet into `block`. False means that the file has ended.
    fn read_packet(&mut self, block: &mut Block) -> Result<bool, Failure> {
        let Some((packet, missing)) = self.next_packet()? else {
            return Ok(false);
        };
        block.lost += missing;
        if !self.track.decode(&packet, &mut block.planes)? {
            block.lost += self.samples(packet.dur.get()).min(u32::MAX.into());
            return Err(Failure::DecodeError("a packet is unreadable"));
        }
        let priming = self.take_priming(block.len() as u64) as usize;
        for plane in &mut block.planes {
            plane.drain(..priming);
            plane
                .iter_mut()
                .for_each(|sample| *sample = pcm::tame(*sample));
        }
        Ok(true)
    }

    /// Fills `block`. The error is the end of this part, and what is wrong with that end.
    fn read_in_part(
        &mut self,
        block: &mut Block,
        damage: &mut Vec<Damage>,
    ) -> Result<(), Option<String>> {
        for failures in 0..MAX_FAILURES_IN_A_ROW {
            return Err(match self.read_packet(block) {
                Ok(true) => {
                    if block.lost > 0 || (failures > 0 && self.position > 0) {
                        damage.push(Damage::Skipped);
                    }
                    self.position += block.lost + block.len() as u64;
                    return Ok(());
                }
                Ok(false) if failures > 0 => break,
                Ok(false) => self.shortfall(),
                Err(Failure::DecodeError(_)) => continue,
                Err(Failure::IoError(error)) if error.kind() == io::ErrorKind::UnexpectedEof => {
                    self.shortfall()
                        .or_else(|| Some("the file has no end mark, so it may be cut short".into()))
                }
                Err(failure) => Some(format!("reading failed ({failure})")),
            });
        }
        Err(Some(match self.track.other_rate_hz {
            Some(rate_hz) => rate_change(rate_hz),
            None => "the rest of the file is damaged".into(),
        }))
    }

    /// Goes on to the next of several joined files, and says whether there is one.
    fn next_part(&mut self) -> Result<bool, String> {
        let Some(mut parts) = self.parts.take() else {
            return Ok(false);
        };
        if !parts.next_part().map_err(|error| error.to_string())? {
            return Ok(false);
        }
        match Self::open_part(parts, Some("next part's")) {
            Ok(next) if next.track.info.rate_hz == self.track.info.rate_hz => *self = next,
            Ok(next) => return Err(rate_change(next.track.info.rate_hz)),
            Err(error) => return Err(error.to_string()),
        }
        Ok(true)
    }

    fn shortfall(&self) -> Option<String> {
        let missing_s = self.track.promised_s? - self.seconds(self.position);
        (missing_s > LENGTH_TOLERANCE_S)
            .then(|| format!("the file is cut short or damaged, and lacks {missing_s:.1} s"))
    }
}

impl Container for Compressed {
    fn read(&mut self, block: &mut Block, damage: &mut Vec<Damage>) -> bool {
        while let Err(fault) = self.read_in_part(block, damage) {
            let last_fault = match self.next_part() {
                Ok(true) => {
                    damage.extend(fault.map(|_| Damage::Skipped));
                    continue;
                }
                Ok(false) => fault,
                Err(fault) => Some(fault),
            };
            damage.extend(last_fault.map(Damage::Ended));
            return false;
        }
        true
    }

    fn skip(&mut self, samples: u64) -> u64 {
        /// Codecs lean on earlier packets, so some are decoded again before the place.
        const SETTLING_S: f64 = 1.0;
        let start = self.position;
        loop {
            let ahead_s = self.seconds(samples.saturating_sub(self.position - start));
            if ahead_s < SETTLING_S {
                break;
            }
            let Ok(Some((packet, missing))) = self.next_packet() else {
                break;
            };
            let mut length = self.samples(packet.dur.get()).min(u32::MAX.into());
            // Formats differ in whether `dur` counts what is trimmed, so there the decoder is asked.
            let is_trimmed = packet.trim_start != Duration::ZERO;
            if (is_trimmed || ahead_s < 2.0 * SETTLING_S)
                && let Ok(audio) = self.track.decoder.decode(&packet)
                && is_trimmed
            {
                length = audio.frames() as u64;
            }
            self.position += missing + length - self.take_priming(length);
        }
        self.position - start
    }
}

impl Track {
    fn first(reader: &dyn FormatReader) -> Result<Self, Error> {
        let no_audio = || Error::NotRecognised("the file has no audio track".into());
        let track = (reader.default_track(TrackType::Audio))
            .or_else(|| reader.first_track(TrackType::Audio))
            .ok_or_else(no_audio)?;
        let parameters = track.codec_params.as_ref().and_then(|codec| codec.audio());
        let parameters = parameters.ok_or_else(no_audio)?;
        let container = reader.format_info().short_name;
        if let Some(channels) = &parameters.channels {
            limits::check_channels(channels.count())?;
        }
        // Faster than audio, it may still be IQ.
        (parameters.sample_rate)
            .filter(|rate_hz| !limits::IQ_RATES_HZ.contains(rate_hz))
            .map_or(Ok(()), limits::check_rate)?;
        let decoder = symphonia::default::get_codecs()
            .make_audio_decoder(parameters, &Default::default())
            .map_err(|_| Error::UnsupportedCodec(codec_name(parameters.codec).into()))?;
        // The decoder has read the codec's own header, which knows better than the container.
        let known = decoder.codec_params();
        let rate_hz = known.sample_rate.unwrap_or(0);
        let tick_s = track.time_base.map_or(1.0 / f64::from(rate_hz), |base| {
            f64::from(base.numer.get()) / f64::from(base.denom.get())
        });
        let duration_s = track
            .num_frames
            .map(|samples| samples as f64 / f64::from(rate_hz));
        // An MP3 states its length only in the encoder's tag, which also gives the delay.
        let estimated = container == "aac" || (container == "mp3" && track.delay.is_none());
        Ok(Self {
            id: track.id,
            samples_per_tick: tick_s * f64::from(rate_hz),
            promised_s: duration_s.filter(|_| !estimated),
            info: AudioInfo {
                rate_hz,
                channels: known
                    .channels
                    .as_ref()
                    .map_or(1, |channels| channels.count()),
                duration_s,
                encoding: describe(container, decoder.codec_info().short_name),
            },
            decoder,
            other_rate_hz: None,
        })
    }

    /// False for a packet that cannot be read.
    fn decode(&mut self, packet: &Packet, planes: &mut Vec<Vec<f32>>) -> Result<bool, Failure> {
        self.other_rate_hz = None;
        match self.decoder.decode(packet) {
            Ok(audio) if audio.spec().rate() != self.info.rate_hz => {
                return Err(Failure::Unsupported("the sample rate changes"));
            }
            Ok(audio) if audio.num_planes() > limits::MAX_CHANNELS => {
                return Err(Failure::LimitError("too many channels"));
            }
            Ok(audio) => audio.copy_to_vecs_planar(planes),
            Err(_) => return Ok(self.decode_changed_mp3(packet, planes).is_some()),
        }
        Ok(true)
    }

    /// Joined MP3 files may differ in their channels, and a decoder keeps to those that it met first.
    fn decode_changed_mp3(&mut self, packet: &Packet, planes: &mut Vec<Vec<f32>>) -> Option<()> {
        let parameters = Some(self.decoder.codec_params())
            .filter(|parameters| parameters.codec == well_known::CODEC_ID_MP3)?;
        let codecs = symphonia::default::get_codecs();
        let mut fresh = codecs
            .make_audio_decoder(parameters, &Default::default())
            .ok()?;
        let audio = fresh.decode(packet).ok()?;
        self.other_rate_hz =
            Some(audio.spec().rate()).filter(|rate_hz| *rate_hz != self.info.rate_hz);
        if self.other_rate_hz.is_some() || audio.num_planes() == self.info.channels {
            return None;
        }
        audio.copy_to_vecs_planar(planes);
        (self.info.channels, self.decoder) = (planes.len(), fresh);
        Some(())
    }
}

fn rate_change(rate_hz: u32) -> String {
    format!("the sample rate changes to {rate_hz} Hz")
}

fn describe(container: &str, codec: &str) -> String {
    let container = container.trim_start_matches("iso");
    if container == codec {
        codec.to_uppercase()
    } else {
        format!("{container}, {codec}").to_uppercase()
    }
}

fn refusal(name: Option<&str>, failure: Failure) -> Error {
    match (name, failure) {
        (_, Failure::IoError(error)) if error.raw_os_error().is_some() => Error::Io(error),
        (None, _) => Error::UnknownContent,
        (Some("MP4"), failure) => Error::Malformed(format!(
            "the MP4 file is cut short or damaged, and its index cannot be read ({failure})"
        )),
        (Some(name), Failure::IoError(_)) => Error::Malformed(format!(
            "the {name} header is cut short: the file ends before any audio"
        )),
        (Some(name), failure) => Error::Malformed(format!(
            "the {name} header is damaged or cut short ({failure})"
        )),
    }
}

fn codec_name(codec: AudioCodecId) -> &'static str {
    match codec {
        well_known::CODEC_ID_OPUS => "Opus",
        well_known::CODEC_ID_SPEEX => "Speex",
        well_known::CODEC_ID_AAC => "a kind of AAC other than mono or stereo AAC-LC",
        well_known::CODEC_ID_MP1 | well_known::CODEC_ID_MP2 => "MPEG layer 1 or 2",
        well_known::CODEC_ID_AC3 | well_known::CODEC_ID_EAC3 => "AC-3",
        _ => "in an unknown or damaged codec",
    }
}
