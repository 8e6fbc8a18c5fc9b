//! One channel's receiver, with its events put in terms of the whole recording.

use crate::meter::round_baud;
use crate::modem::framing::MissCause;
use crate::modem::packet::{MissedBurst, Quality};
use crate::modem::{self, Mode, Receiver, Settings, cw, sstv};
use crate::{Content, Error, Event, FrameRecord, Missed, Morse, Picture, Record, Signal, picture};

pub(super) struct ChannelDecoder {
    pub receiver: Receiver,
    timebase: Timebase,
}

/// How a receiver's samples lie in the recording.
pub(super) struct Timebase {
    pub rate_hz: f64,
    /// Where its first sample lies.
    pub origin_s: f64,
}

impl ChannelDecoder {
    pub fn new(rate_hz: u32, settings: &Settings, origin: u64) -> Result<Self, Error> {
        let receiver = Receiver::new(rate_hz, settings)?;
        let rate_hz = f64::from(rate_hz);
        Ok(Self {
            receiver,
            timebase: Timebase {
                rate_hz,
                origin_s: origin as f64 / rate_hz,
            },
        })
    }

    pub fn push(&mut self, samples: &[f32]) -> Vec<Event> {
        let heard = self.receiver.push(samples);
        self.translate_all(heard)
    }

    pub fn retune(&mut self, settings: &Settings) -> Result<Vec<Event>, Error> {
        let heard = self.receiver.retune(settings)?;
        Ok(self.translate_all(heard))
    }

    pub fn finish(mut self) -> Vec<Event> {
        let heard = self.receiver.finish();
        self.translate_all(heard)
    }

    fn translate_all(&self, heard: Vec<modem::Event>) -> Vec<Event> {
        heard
            .into_iter()
            .filter_map(|event| self.timebase.translate(event))
            .collect()
    }
}

impl Timebase {
    pub fn translate(&self, event: modem::Event) -> Option<Event> {
        let seconds = |sample: u64| sample as f64 / self.rate_hz;
        Some(match event {
            modem::Event::Frame(heard) => {
                let frame = FrameRecord {
                    bytes: heard.bytes,
                    repaired_bits: heard.repaired_bits,
                    signal: signal(heard.quality),
                    corrected_bytes: heard.corrected_bytes,
                    doubtful: heard.doubtful,
                };
                let (start_s, end_s) = (seconds(heard.start), seconds(heard.end));
                let mut record = self.record(heard.mode, start_s, end_s, Content::Frame(frame));
                record.set_link(heard.link);
                Event::Record(record)
            }
            modem::Event::Missed(burst) => Event::Missed(Missed {
                offset_s: self.origin_s + seconds(burst.start),
                end_s: self.origin_s + seconds(burst.end),
                mode: burst.mode,
                summary: summary(&burst),
                link: Some(burst.link),
                cause: burst.cause,
                baud: finite(Some(burst.quality.baud)).unwrap_or(0.0),
            }),
            modem::Event::Cw(cw::Event::Finished(message)) if !message.text.is_empty() => {
                let (start_s, end_s) = (message.start_s, message.end_s);
                Event::Record(self.record(Mode::Cw, start_s, end_s, Content::Morse(morse(message))))
            }
            modem::Event::Cw(cw::Event::Progress(message) | cw::Event::Finished(message)) => {
                Event::MorseSoFar(morse(message))
            }
            modem::Event::Sstv(sstv::Event::Started { mode, .. }) => Event::PictureStarted {
                mode: mode.name().into(),
                width: mode.width() as u32,
                height: mode.height() as u32,
            },
            modem::Event::Sstv(sstv::Event::Rows {
                first_row, strip, ..
            }) => Event::PictureLines {
                first: first_row as u32,
                rgb: strip.rgb().to_vec(),
            },
            modem::Event::Sstv(sstv::Event::Finished(reception)) => {
                let content = Content::Picture(kept_picture(&reception));
                Event::Record(self.record(Mode::Sstv, reception.start_s, reception.end_s, content))
            }
            modem::Event::Sstv(sstv::Event::Unsupported { vis, start_s }) => Event::UnreadPicture {
                offset_s: (self.origin_s + start_s).max(0.0),
                mode: match sstv::Mode::label_of_vis(vis) {
                    Some(label) => format!("{label} (VIS {vis})"),
                    None => format!("the mode with VIS {vis}"),
                },
            },
            _ => return None,
        })
    }

    fn record(&self, mode: Mode, start_s: f64, end_s: f64, content: Content) -> Record {
        Record {
            offset_s: Some((self.origin_s + start_s).max(0.0)),
            end_s: Some(self.origin_s + end_s),
            mode: Some(mode),
            ..Record::new(content)
        }
    }
}

/// JSON has no infinity, so one in a record would make a stored log unreadable.
fn finite(value: Option<f32>) -> Option<f32> {
    value.filter(|value| value.is_finite())
}

fn signal(quality: Quality) -> Option<Signal> {
    Some(Signal {
        snr_db: finite(Some(quality.snr_db))?,
        baud: finite(Some(quality.baud))?,
        mark_hz: finite(quality.mark_hz),
        space_hz: finite(quality.space_hz),
        tilt_db: finite(quality.tilt_db),
        carrier_hz: finite(quality.carrier_hz),
    })
}

fn morse(message: cw::Message) -> Morse {
    Morse {
        text: message.text,
        doubtful: message.doubtful,
        tone_hz: message.tone_hz,
        wpm: message.wpm,
        snr_db: Some(message.snr_db).filter(|snr_db| snr_db.is_finite()),
    }
}

fn kept_picture(reception: &sstv::Reception) -> Picture {
    let (width, height) = (
        reception.picture.width() as u32,
        reception.picture.height() as u32,
    );
    Picture {
        mode: reception.mode.name().into(),
        width,
        height,
        lines: reception.rows as u32,
        png: picture::encode_png(width, height, reception.picture.rgb()),
    }
}

fn summary(burst: &MissedBurst) -> String {
    /// Wrong de-emphasis tilts the tones by 5 dB. Beyond this, something else is filtering them.
    const LARGE_TILT_DB: f32 = 9.0;
    /// Above this a packet is lost to distortion or interference, not to noise.
    const STRONG_SNR_DB: f32 = 15.0;
    let Quality {
        snr_db,
        baud,
        tilt_db,
        ..
    } = burst.quality;
    let unnamed = || {
        format!(
            "burst at about {} baud (SNR {snr_db:.0} dB)",
            round_baud(baud)
        )
    };
    match burst.cause {
        MissCause::NoFraming => return unnamed() + " that matches no framing here",
        MissCause::Uncorrectable => {
            return unnamed() + ": sync found, but too many errors to correct";
        }
        _ => {}
    }
    let cause = match tilt_db {
        Some(tilt_db) if tilt_db.abs() > LARGE_TILT_DB => {
            format!(
                "its tones differ by {:.0} dB, so check the audio filters",
                tilt_db.abs()
            )
        }
        _ if snr_db > STRONG_SNR_DB => {
            "it was strong, so it was distorted, cut or collided with".into()
        }
        _ => "it was too weak or noisy".into(),
    };
    format!(
        "{} burst ({baud:.0} bit/s, SNR {snr_db:.0} dB) with no good frame: {cause}",
        burst.link.label()
    )
}
