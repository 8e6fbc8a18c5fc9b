//! All that follows from a draft.

use std::rc::Rc;

use beaconscope_ax25::{MAX_FRAME_LEN, MIN_FRAME_LEN};
use beaconscope_modem::{cw, sstv};
use beaconscope_telemetry::{Decoded, Definition, Library};

use crate::problem::{Problems, Spot};
use crate::{Built, Content, Draft, Entry, Flags, Packet, Row, Signal, Transmission, checklist};

const MAX_CAPTION_LEN: usize = 25;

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
        let header = draft.envelope.header(&mut self.problems);
        let frame = header
            .zip(self.payload.as_ref())
            .map(|(header, payload)| [&header[..], payload].concat());
        let frame = frame.and_then(|frame| self.problems.take(Spot::Payload, within_limits(frame)));
        if let Some(frame) = frame.as_ref().filter(|_| draft.packet.entry != Entry::Form) {
            self.recognise(library.decode_frame(frame), library);
        }
        let mission = self.format.as_ref().map(Definition::transmit);
        let (transmitter, flags) = draft.sound.transmitter(mission, &mut self.problems)?;
        self.flags = Some(flags);
        let frame = frame?;
        let limit = self.format.as_ref().and_then(Definition::longest_payload);
        Some(Built {
            content: Content::Packet(Packet::new(frame.clone(), &self.decoded, limit)),
            rules: checklist::of_frame(&frame, self.format.as_ref(), &self.decoded),
            transmission: Transmission::packet(frame, transmitter, &draft.sound).into(),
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
            .take(Spot::Payload, Transmission::morse(&text, &draft.sound))?;
        Some(Built {
            content: Content::Morse(cw::spell(&text).ok()?),
            rules: checklist::of_payload(
                text.as_bytes(),
                None,
                self.format.as_ref(),
                &self.decoded,
            ),
            transmission: transmission.into(),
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
        let picture = Rc::new(picture);
        Some(Built {
            transmission: Transmission::picture(picture.clone(), choice.mode, &draft.sound).into(),
            content: Content::Picture(picture, choice.mode),
            decoded: Vec::new(),
            rules: Vec::new(),
        })
    }
}

fn within_limits(frame: Vec<u8>) -> Result<Rc<[u8]>, String> {
    match frame.len() {
        len @ ..MIN_FRAME_LEN => Err(format!(
            "A frame has at least {MIN_FRAME_LEN} bytes, not {len}."
        )),
        ..=MAX_FRAME_LEN => Ok(frame.into()),
        len => Err(format!(
            "This makes a frame of {len} bytes, and the limit is {MAX_FRAME_LEN}."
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
