//! What the Build page shows of a transmission: its name, its audio, and where its time goes.

use std::iter::repeat_n;

use beaconscope_ax25::hdlc::{self, BitRole};
use beaconscope_modem::packet::Transmitter;
use beaconscope_modem::{Content, Link, Mode, Modulation, Settings, Transmission, framing};
use beaconscope_station::Dissection;

use crate::SpanKind;

/// Players and sound cards swallow the very start and end of a file.
const SILENCE_S: f64 = 0.1;
/// The leaders and the VIS code.
const SSTV_HEADER_S: f64 = 0.91;
/// Holds Morse and SSTV whole, at a quarter of the usual work.
const VOICE_RATE_HZ: u32 = 12_000;
const VOICE_BAND_HZ: f64 = 4000.0;

/// A [`Transmission`], with what the page asks of it.
#[derive(Clone, Debug, PartialEq)]
pub struct OnAir(pub(crate) Transmission);

/// A part of a packet's time on air.
#[derive(Clone, Debug, PartialEq)]
pub struct Stretch {
    pub kind: SpanKind,
    pub length_s: f64,
}

impl OnAir {
    pub fn content(&self) -> &Content {
        self.0.content()
    }

    fn transmitter(&self) -> Option<&Transmitter> {
        match self.content() {
            Content::Packet { transmitter, .. } => Some(transmitter),
            _ => None,
        }
    }

    /// A packet's link.
    pub fn link(&self) -> Option<Link> {
        self.transmitter().map(Transmitter::link)
    }

    pub fn is_picture(&self) -> bool {
        matches!(self.content(), Content::Picture { .. })
    }

    /// A receiver that listens for this alone.
    pub fn receiver(&self, repair: bool) -> Settings {
        match self.link() {
            Some(link) => Settings::for_links(&[link], repair),
            None if self.is_picture() => Settings::new(&[Mode::Sstv], repair),
            None => Settings::new(&[Mode::Cw], repair),
        }
    }

    pub fn mode_label(&self) -> String {
        match self.content() {
            Content::Morse { keying, .. } => format!("Morse {} WPM", keying.wpm),
            Content::Picture { mode, .. } => mode.label().into(),
            _ => self.link().map(Link::label).unwrap_or_default(),
        }
    }

    /// What one copy is called.
    pub fn noun(&self) -> &'static str {
        match self.link() {
            Some(link) if link.framing().carries_ax25() => "frame",
            Some(_) => "packet",
            None if self.is_picture() => "picture",
            None => "message",
        }
    }

    /// How far up a waterfall should reach to show it.
    pub fn bandwidth_hz(&self) -> f32 {
        let top_hz = self
            .transmitter()
            .map_or(0.0, |it| match it.link().modulation() {
                Modulation::Fsk => it.baud,
                Modulation::Bpsk => it.carrier_hz + it.baud,
                _ => 1.5 * it.baud,
            });
        top_hz.max(VOICE_BAND_HZ).min(f64::from(self.rate_hz() / 2)) as f32
    }

    pub fn rate_hz(&self) -> u32 {
        self.0.rate_hz()
    }

    /// From key-up to key-down.
    pub fn on_air_s(&self) -> f64 {
        self.0.duration_s()
    }

    /// The same, at the lowest sample rate that loses nothing of it.
    pub fn for_channel(&self) -> Self {
        let is_voice = self.link().is_none() && self.rate_hz() > VOICE_RATE_HZ;
        let slower = is_voice.then(|| self.0.at_rate(VOICE_RATE_HZ)).flatten();
        slower.map_or_else(|| self.clone(), Self)
    }

    /// The audio, with as much silence after it as before. Long audio is made as it is asked for.
    pub fn samples(&self) -> impl Iterator<Item = f32> + use<> {
        // A Morse decoder needs a word's gap to find the first and the last letter.
        let silence_s = match self.content() {
            Content::Morse { keying, .. } => SILENCE_S + 7.0 * 1.2 / f64::from(keying.wpm),
            _ => SILENCE_S,
        };
        let silence = repeat_n(0.0, (silence_s * f64::from(self.rate_hz())) as usize);
        silence.clone().chain(self.0.samples()).chain(silence)
    }

    /// How much time a close-up should span: 24 bits, a few letters, or some dozen pixels.
    pub fn close_up_s(&self) -> f64 {
        match self.content() {
            Content::Packet { transmitter, .. } => 24.0 / transmitter.baud,
            Content::Morse { keying, .. } => 80.0 * 1.2 / f64::from(keying.wpm),
            _ => 0.02,
        }
    }

    /// When the preamble or the picture's header ends, counted from key-up.
    pub fn content_start_s(&self) -> f64 {
        match self.transmitter() {
            Some(it) => it.key_up_s + 8.0 * it.preamble_flags as f64 / it.baud,
            None if self.is_picture() => SSTV_HEADER_S,
            None => 0.0,
        }
    }

    /// The name of what is on air at a time. `stretches` are this transmission's.
    pub fn part_at(&self, stretches: &[Stretch], at_s: f64) -> String {
        let mut end_s = 0.0;
        let has_begun = |stretch: &&Stretch| {
            end_s += stretch.length_s;
            end_s > at_s + 1e-9
        };
        match self
            .link()
            .and(stretches.iter().find(has_begun).or(stretches.last()))
        {
            Some(stretch) => stretch.kind.label().into(),
            None => self.mode_label(),
        }
    }

    /// Where the time goes.
    pub fn stretches(&self) -> Vec<Stretch> {
        let Content::Packet {
            transmitter, bytes, ..
        } = self.content()
        else {
            return vec![Stretch {
                kind: SpanKind::Payload,
                length_s: self.on_air_s(),
            }];
        };
        let runs = match transmitter.link().framing().is_hdlc() {
            true => hdlc_runs(transmitter, bytes),
            false => {
                let spans = transmitter.encode(bytes).unwrap_or_default().spans;
                let run = |span: framing::Span| (SpanKind::Framing(span.kind), span.symbols.len());
                spans.into_iter().map(run).collect()
            }
        };
        let sent = runs.into_iter().map(|(kind, symbols)| Stretch {
            kind,
            length_s: symbols as f64 / transmitter.baud,
        });
        let silence = |length_s: f64| {
            (length_s > 0.0).then_some(Stretch {
                kind: SpanKind::Silence,
                length_s,
            })
        };
        silence(transmitter.key_up_s)
            .into_iter()
            .chain(sent)
            .chain(silence(transmitter.key_down_s))
            .collect()
    }
}

/// Each field, and its bits on air. Stuffed bits count with the field that they follow.
fn hdlc_runs(transmitter: &Transmitter, frame: &[u8]) -> Vec<(SpanKind, usize)> {
    let parts = Dissection::new(frame, Some(transmitter.link())).parts();
    let mut runs: Vec<(SpanKind, usize)> = Vec::new();
    let mut kind = SpanKind::Flags;
    for bit in hdlc::encode(frame, transmitter.preamble_flags, transmitter.tail_flags) {
        kind = match bit.role {
            BitRole::Flag => SpanKind::Flags,
            BitRole::Stuffed => kind,
            BitRole::Data(n) => {
                let part = parts.iter().find(|part| part.bytes.contains(&(n / 8)));
                part.map_or(SpanKind::Fcs, |part| part.kind.into())
            }
        };
        match runs.last_mut() {
            Some((last, bits)) if *last == kind => *bits += 1,
            _ => runs.push((kind, 1)),
        }
    }
    runs
}
