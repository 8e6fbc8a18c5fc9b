//! Something that is ready to go on air.

use std::iter::repeat_n;
use std::rc::Rc;

use beaconscope_ax25::FrameView;
use beaconscope_ax25::hdlc::{self, BitRole};
use beaconscope_modem::{Mode, cw, packet, sstv};

use crate::{PacketMode, Sound, SpanKind};

/// Players and sound cards swallow the very start and end of a file.
const SILENCE_S: f64 = 0.1;
/// The peak that the Morse and SSTV transmitters give.
const VOICE_PEAK: f32 = 0.8;
/// The leaders and the VIS code.
const SSTV_HEADER_S: f64 = 0.91;
/// Holds Morse and SSTV whole, at a quarter of the usual work.
const VOICE_RATE_HZ: u32 = 12_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Source {
    Packet {
        frame: Rc<[u8]>,
        mode: PacketMode,
        transmitter: packet::Transmitter,
    },
    Morse {
        text: String,
        keying: cw::Keying,
    },
    Picture {
        picture: Rc<sstv::Picture>,
        mode: sstv::Mode,
    },
}

/// A transmission's recipe. It is cheap to make and to compare; its samples are not.
#[derive(Clone, Debug, PartialEq)]
pub struct Transmission {
    pub(crate) source: Source,
    rate_hz: u32,
    peak: f32,
    on_air_s: f64,
}

/// A part of a packet's time on air.
#[derive(Clone, Debug, PartialEq)]
pub struct Stretch {
    pub kind: SpanKind,
    pub length_s: f64,
}

impl Transmission {
    /// Keeps the audio of the highest rate near 100 MB.
    const MAX_MORSE_S: f64 = 300.0;

    pub(crate) fn packet(frame: Rc<[u8]>, transmitter: packet::Transmitter, sound: &Sound) -> Self {
        let on_air_s = transmitter.levels(&frame).len() as f64 / transmitter.baud;
        Self::new(
            Source::Packet {
                frame,
                mode: sound.mode,
                transmitter,
            },
            on_air_s,
            sound,
        )
    }

    pub(crate) fn morse(text: &str, sound: &Sound) -> Result<Self, String> {
        let keying = cw::Keying {
            wpm: sound.wpm as f32,
            tone_hz: sound.tone_hz as f32,
        };
        let samples =
            cw::Transmitter::new(text, keying, sound.rate_hz).map_err(|e| e.to_string())?;
        // The transmitter adds a word gap of seven dots on either side.
        let on_air_s = samples.len() as f64 / f64::from(sound.rate_hz) - 14.0 * 1.2 / sound.wpm;
        if on_air_s > Self::MAX_MORSE_S {
            let most = Self::MAX_MORSE_S;
            return Err(format!(
                "This takes {on_air_s:.0} s to key, and the limit is {most} s."
            ));
        }
        Ok(Self::new(
            Source::Morse {
                text: text.into(),
                keying,
            },
            on_air_s,
            sound,
        ))
    }

    pub(crate) fn picture(picture: Rc<sstv::Picture>, mode: sstv::Mode, sound: &Sound) -> Self {
        Self::new(Source::Picture { picture, mode }, mode.duration_s(), sound)
    }

    fn new(source: Source, on_air_s: f64, sound: &Sound) -> Self {
        Self {
            source,
            rate_hz: sound.rate_hz,
            peak: sound.peak(),
            on_air_s,
        }
    }

    pub fn mode(&self) -> Mode {
        match &self.source {
            Source::Packet { mode, .. } => mode.mode(),
            Source::Morse { .. } => Mode::Cw,
            Source::Picture { .. } => Mode::Sstv,
        }
    }

    pub fn mode_label(&self) -> String {
        match &self.source {
            Source::Packet { mode, .. } => mode.label().into(),
            Source::Morse { keying, .. } => format!("Morse {} WPM", keying.wpm),
            Source::Picture { mode, .. } => mode.label().into(),
        }
    }

    /// What one copy is called.
    pub fn noun(&self) -> &'static str {
        match self.source {
            Source::Packet { .. } => "frame",
            Source::Morse { .. } => "message",
            Source::Picture { .. } => "picture",
        }
    }

    /// How far up a waterfall should reach to show it.
    pub fn bandwidth_hz(&self) -> f32 {
        let baud = self.mode().baud().unwrap_or_default();
        baud.max(4000).min(self.rate_hz / 2) as f32
    }

    pub fn rate_hz(&self) -> u32 {
        self.rate_hz
    }

    /// From the first sound to the last.
    pub fn on_air_s(&self) -> f64 {
        self.on_air_s
    }

    /// The same, at the lowest sample rate that loses nothing of it.
    pub fn for_channel(&self) -> Self {
        let is_packet = matches!(self.source, Source::Packet { .. });
        let rate_hz = if is_packet {
            self.rate_hz
        } else {
            self.rate_hz.min(VOICE_RATE_HZ)
        };
        Self {
            rate_hz,
            ..self.clone()
        }
    }

    /// The audio, with as much silence after it as before. Long audio is made as it is asked for.
    pub fn samples(&self) -> Box<dyn Iterator<Item = f32>> {
        let silence = repeat_n(0.0, (SILENCE_S * f64::from(self.rate_hz)) as usize);
        let gain = self.peak / VOICE_PEAK;
        let sound: Box<dyn Iterator<Item = f32>> = match &self.source {
            Source::Packet {
                frame, transmitter, ..
            } => Box::new(transmitter.modulate(frame).into_iter()),
            Source::Morse { text, keying } => {
                let keyed = cw::Transmitter::new(text, *keying, self.rate_hz);
                Box::new(keyed.into_iter().flatten().map(move |sample| sample * gain))
            }
            Source::Picture { picture, mode } => {
                let scanned = sstv::Transmitter::new(picture, *mode, self.rate_hz);
                Box::new(
                    scanned
                        .into_iter()
                        .flatten()
                        .map(move |sample| sample * gain),
                )
            }
        };
        Box::new(silence.clone().chain(sound).chain(silence))
    }

    /// How much time a close-up should span: 24 bits, a few letters, or some dozen pixels.
    pub fn close_up_s(&self) -> f64 {
        match &self.source {
            Source::Packet { transmitter, .. } => 24.0 / transmitter.baud,
            Source::Morse { keying, .. } => 80.0 * 1.2 / f64::from(keying.wpm),
            Source::Picture { .. } => 0.02,
        }
    }

    /// When the preamble or the picture's header ends, counted from the first sound.
    pub fn content_start_s(&self) -> f64 {
        match &self.source {
            Source::Packet { transmitter, .. } => {
                8.0 * transmitter.preamble_flags as f64 / transmitter.baud
            }
            Source::Morse { .. } => 0.0,
            Source::Picture { .. } => SSTV_HEADER_S,
        }
    }

    /// The name of what is on air at a time. `stretches` are this transmission's.
    pub fn part_at(&self, stretches: &[Stretch], at_s: f64) -> String {
        if !matches!(self.source, Source::Packet { .. }) {
            return self.mode_label();
        }
        let mut end_s = 0.0;
        let has_begun = |stretch: &&Stretch| {
            end_s += stretch.length_s;
            end_s > at_s + 1e-9
        };
        stretches
            .iter()
            .find(has_begun)
            .map_or(SpanKind::Flags, |stretch| stretch.kind)
            .label()
            .into()
    }

    /// Where the time goes. Stuffed bits count with the field that they follow.
    pub fn stretches(&self) -> Vec<Stretch> {
        let Source::Packet {
            frame, transmitter, ..
        } = &self.source
        else {
            return vec![Stretch {
                kind: SpanKind::Payload,
                length_s: self.on_air_s,
            }];
        };
        let fields = FrameView::new(frame).fields();
        let mut stretches: Vec<Stretch> = Vec::new();
        let mut kind = SpanKind::Flags;
        for bit in hdlc::encode(frame, transmitter.preamble_flags, transmitter.tail_flags) {
            kind = match bit.role {
                BitRole::Flag => SpanKind::Flags,
                BitRole::Stuffed => kind,
                BitRole::Data(n) => {
                    let field = fields.iter().find(|field| field.bytes.contains(&(n / 8)));
                    field.map_or(kind, |field| field.kind.into())
                }
            };
            let length_s = transmitter.baud.recip();
            match stretches.last_mut() {
                Some(last) if last.kind == kind => last.length_s += length_s,
                _ => stretches.push(Stretch { kind, length_s }),
            }
        }
        stretches
    }
}
