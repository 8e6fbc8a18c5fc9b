//! What is computed from a draft: its form, its mistakes and its result.

use std::rc::Rc;
use std::sync::Arc;

use beaconscope_ax25::{MAX_FRAME_LEN, MIN_FRAME_LEN};
use beaconscope_modem::{Link, Transmission, cw, sstv};
use beaconscope_station::Record;
use beaconscope_telemetry::{Decoded, Definition, Library};

use crate::problem::{Problems, Spot};
use crate::{Built, Content, Draft, Entry, Flags, OnAir, Packet, Row, Signal, Sound, checklist};

const MAX_CAPTION_LEN: usize = 25;
/// Keeps the audio at 96 kHz near 100 MB.
const MAX_MORSE_S: f64 = 300.0;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Preview {
    /// The form's format, or the one that typed bytes are recognised as.
    pub format: Option<Definition>,
    pub rows: Vec<Row>,
    /// The preamble and the tail.
    pub flags: Option<[Flags; 2]>,
    pub problems: Problems,
    /// Nothing while there is a problem.
    pub built: Option<Rc<Built>>,
    pub(crate) payload: Option<Vec<u8>>,
    /// The payload with its header.
    pub(crate) packet: Option<Vec<u8>>,
    pub(crate) decoded: Vec<Decoded>,
}

impl Preview {
    pub fn new(draft: &Draft, library: &Library) -> Self {
        let mut preview = Self::default();
        let built = match draft.signal {
            Signal::Packet => preview.packet(draft, library),
            Signal::Morse => preview.morse(draft, library),
            Signal::Picture => preview.picture(draft),
        };
        preview.built = built.filter(|_| preview.problems.is_empty()).map(Rc::new);
        preview
    }

    /// The name of an input, for a list of problems.
    pub fn label(&self, spot: &Spot) -> String {
        match spot {
            Spot::Envelope(part) => part.label(),
            Spot::Csp(part) => part.label(),
            Spot::Format => "Format",
            Spot::Payload => "Payload",
            Spot::Field(name) => {
                let row = self.rows.iter().find(|row| row.field.name == *name);
                row.map_or(name, |row| &row.field.label)
            }
            Spot::Caption => "Caption",
            Spot::Rate => "Sample rate",
            Spot::Preamble => "Preamble",
            Spot::Tail => "Tail",
        }
        .into()
    }

    fn read_message(&mut self, draft: &Draft, library: &Library) {
        let (message, definition) = (draft.message(), draft.definition(library));
        if let Some((payload, sent)) = message.payload(&definition, &mut self.problems) {
            self.payload = Some(payload);
            self.decoded.extend(sent);
        }
        if let (Entry::Form, Ok(definition)) = (message.entry, definition) {
            self.rows = message.form.rows(&definition, self.decoded.first());
            self.format = Some(definition);
        }
    }

    fn recognise(&mut self, decoded: Vec<Decoded>, library: &Library) {
        self.format = decoded
            .first()
            .and_then(|decoded| library.get(&decoded.format))
            .cloned();
        self.decoded = decoded;
    }

    fn packet(&mut self, draft: &Draft, library: &Library) -> Option<Built> {
        self.read_message(draft, library);
        let link = draft.sound.link;
        let wrapped = draft
            .envelope
            .wrap(self.payload.as_deref(), &mut self.problems);
        let wrapped = wrapped.filter(|(packet, _)| {
            self.problems
                .take(Spot::Payload, within_limits(packet, link))
                .is_some()
        });
        if let Some((packet, payload_start)) = &wrapped {
            self.packet = Some(packet.clone());
            match draft.packet.entry {
                Entry::Form => self
                    .decoded
                    .iter_mut()
                    .for_each(|decoded| decoded.offset = *payload_start),
                _ => self.recognise(
                    Record::packet(&packet[..], link)
                        .describe(library)
                        .telemetry,
                    library,
                ),
            }
        }
        let mission = self.format.as_ref().map(Definition::transmit);
        let (transmitter, flags) = draft.sound.transmitter(mission, &mut self.problems)?;
        self.flags = Some(flags);
        let (packet, _) = wrapped?;
        let transmission = self
            .problems
            .take(Spot::Payload, Transmission::packet(transmitter, &packet))?;
        let beaconscope_modem::Content::Packet { bytes: sent, .. } = transmission.content() else {
            return None;
        };
        let limit = self.format.as_ref().and_then(Definition::longest_payload);
        let payload_len = self.payload.as_ref()?.len();
        Some(Built {
            content: Content::Packet(Packet::new(
                sent[..].into(),
                link,
                &self.decoded,
                payload_len,
                limit,
            )),
            rules: checklist::of_packet(
                &packet,
                sent,
                link,
                draft.envelope.kind,
                self.format.as_ref(),
                &self.decoded,
            ),
            transmission: on_air(transmission, draft),
            decoded: self.decoded.clone(),
        })
    }

    fn morse(&mut self, draft: &Draft, library: &Library) -> Option<Built> {
        self.read_message(draft, library);
        let text = String::from_utf8_lossy(self.payload.as_ref()?).into_owned();
        if draft.morse.entry != Entry::Form {
            self.recognise(library.decode_morse(&text), library);
        }
        let transmission = self
            .problems
            .take(Spot::Payload, morse(&text, &draft.sound))?;
        Some(Built {
            content: Content::Morse(cw::spell(&text).ok()?),
            rules: checklist::of_payload(
                text.as_bytes(),
                None,
                self.format.as_ref(),
                &self.decoded,
            ),
            transmission: on_air(transmission, draft),
            decoded: self.decoded.clone(),
        })
    }

    fn picture(&mut self, draft: &Draft) -> Option<Built> {
        let choice = &draft.picture;
        let picture = match &choice.own {
            Some(own) => own.fitted(choice.mode),
            None => {
                self.problems
                    .take(Spot::Caption, fits_the_card(&choice.caption))?;
                // The transmitter scales it. Here that would be felt at each letter of the caption.
                sstv::Picture::test_card(&choice.caption)
            }
        };
        let picture = Arc::new(picture);
        let transmission = Transmission::picture(picture.clone(), choice.mode, draft.sound.rate_hz);
        Some(Built {
            transmission: on_air(self.problems.take(Spot::Rate, transmission)?, draft),
            content: Content::Picture(picture, choice.mode),
            decoded: Vec::new(),
            rules: Vec::new(),
        })
    }
}

fn on_air(transmission: Transmission, draft: &Draft) -> Rc<OnAir> {
    OnAir(transmission.with_level(draft.sound.peak())).into()
}

/// HDLC sends any length, but no receiver takes these. Other framings state their own limits.
fn within_limits(packet: &[u8], link: Link) -> Result<(), String> {
    match packet.len() {
        len @ ..MIN_FRAME_LEN if link.framing().carries_ax25() => Err(format!(
            "A frame has at least {MIN_FRAME_LEN} bytes, not {len}."
        )),
        ..=MAX_FRAME_LEN => Ok(()),
        len => Err(format!(
            "This makes a frame of {len} bytes, and the limit is {MAX_FRAME_LEN}."
        )),
    }
}

fn morse(text: &str, sound: &Sound) -> Result<Transmission, String> {
    let keying = cw::Keying {
        wpm: sound.wpm as f32,
        tone_hz: sound.tone_hz as f32,
    };
    let transmission =
        Transmission::morse(text, keying, sound.rate_hz).map_err(|error| error.to_string())?;
    match transmission.duration_s() {
        ..=MAX_MORSE_S => Ok(transmission),
        seconds => Err(format!(
            "This takes {seconds:.0} s to key, and the limit is {MAX_MORSE_S} s."
        )),
    }
}

fn fits_the_card(caption: &str) -> Result<(), String> {
    match caption
        .chars()
        .find(|&c| !c.is_ascii_alphanumeric() && !" -/.".contains(c))
    {
        Some(bad) => Err(format!(
            "The card has letters, digits and - / . but no {bad:?}."
        )),
        None if caption.len() > MAX_CAPTION_LEN => Err(format!(
            "The card has room for {MAX_CAPTION_LEN} characters, not {}.",
            caption.len()
        )),
        None => Ok(()),
    }
}
