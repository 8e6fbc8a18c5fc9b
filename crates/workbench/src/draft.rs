//! All that the user has typed and chosen, and the edits that change it.

use std::sync::Arc;

use beaconscope_modem::{Link, sstv};
use beaconscope_station::Record;
use beaconscope_telemetry::{Carrier, Definition, Library};
use serde::{Deserialize, Serialize};

use crate::design::Design;
use crate::sound::usual_link;
use crate::{
    ChannelSettings, Csp, Entry, Envelope, Form, Format, HeaderKind, Message, Part, Preview, Sound,
};

const FIRST_PACKET_FORMAT: &str = "smart-qso-stensat";
const FIRST_MORSE_FORMAT: &str = "antelsat-cw-safe";

/// What kind of transmission is being built.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Signal {
    #[default]
    Packet,
    Morse,
    Picture,
}

/// What SSTV sends.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct PictureChoice {
    pub mode: sstv::Mode,
    /// The words on the test card.
    pub caption: String,
    /// Sent in place of the test card. Too large, and too personal, for a link.
    #[serde(skip)]
    pub own: Option<Arc<sstv::Picture>>,
}

impl Default for PictureChoice {
    fn default() -> Self {
        Self {
            mode: sstv::Mode::MARTIN_1,
            caption: "N0CALL".into(),
            own: None,
        }
    }
}

/// The state of the Build page. Its serialised form is version 1 of the share link: add to it only
/// fields that have a default.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Draft {
    pub signal: Signal,
    pub envelope: Envelope,
    pub packet: Message,
    pub morse: Message,
    pub picture: PictureChoice,
    pub sound: Sound,
    pub channel: ChannelSettings,
    /// The format being designed.
    pub design: Option<Design>,
}

/// A change to a [`Draft`].
#[derive(Clone, Debug, PartialEq)]
pub enum Edit {
    Signal(Signal),
    Header(HeaderKind),
    Envelope(Part, String),
    Csp(Csp),
    /// Enters the payload another way, starting from the bytes that it has now.
    Entry(Entry),
    Text(String),
    Hex(String),
    /// Starts from this format's example, with its mission's envelope and sound.
    Format(Format),
    Value(String, String),
    /// Gives or leaves out the optional fields under this label.
    Include(String, bool),
    BigEndian(bool),
    Picture(PictureChoice),
    Sound(Sound),
    /// Goes to this link, with the header that it usually carries and a sample rate that holds it.
    Link(Link),
    Channel(ChannelSettings),
    /// Starts on a format, which the form then follows.
    OpenDesign(Design),
    /// Changes the format being designed.
    Design(Design),
    DiscardDesign,
    /// The form's format is now in the library under this id.
    Saved(String),
    /// Opens a packet (an AX.25 frame without its FCS), and the link that it came on.
    Frame(Vec<u8>, Option<Link>),
    Replace(Box<Draft>),
}

impl Draft {
    /// A working telemetry example.
    pub fn example(library: &Library) -> Self {
        let format = |id: &str| Format::Library(id.into());
        let mut draft = Self {
            signal: Signal::Packet,
            envelope: Envelope::default(),
            packet: Message::new(format(FIRST_PACKET_FORMAT)),
            morse: Message::new(format(FIRST_MORSE_FORMAT)),
            picture: PictureChoice::default(),
            sound: Sound::default(),
            channel: ChannelSettings::default(),
            design: None,
        };
        draft.choose(format(FIRST_MORSE_FORMAT), library);
        draft.choose(format(FIRST_PACKET_FORMAT), library);
        draft
    }

    /// The message that the editor shows.
    pub fn message(&self) -> &Message {
        if self.signal == Signal::Morse {
            &self.morse
        } else {
            &self.packet
        }
    }

    fn message_mut(&mut self) -> &mut Message {
        if self.signal == Signal::Morse {
            &mut self.morse
        } else {
            &mut self.packet
        }
    }

    pub(crate) fn definition(&self, library: &Library) -> Result<Definition, String> {
        self.message()
            .form
            .definition(self.design.as_ref(), library)
    }

    pub fn apply(&mut self, edit: Edit, library: &Library) {
        match edit {
            Edit::Signal(signal) => self.signal = signal,
            Edit::Envelope(part, text) => self.envelope.set(part, text),
            Edit::Header(kind) => self.envelope.kind = kind,
            Edit::Csp(csp) => self.envelope.csp = csp,
            Edit::Entry(entry) => self.enter_as(entry, library),
            Edit::Text(text) => self.message_mut().text = text,
            Edit::Hex(hex) => self.message_mut().hex = hex,
            Edit::Format(format) if self.is_filling_in(&format) => {}
            Edit::Format(format) => self.choose(format, library),
            Edit::Value(name, text) => {
                if let Ok(definition) = self.definition(library) {
                    self.message_mut().form.set(&name, text, &definition);
                }
            }
            Edit::Include(label, included) => {
                if let Ok(definition) = self.definition(library) {
                    self.message_mut()
                        .form
                        .include(&label, included, &definition);
                }
            }
            Edit::BigEndian(big) => self.message_mut().form.big_endian = big,
            Edit::Picture(picture) => self.picture = picture,
            Edit::Sound(sound) => self.sound = sound,
            Edit::Link(link) => {
                if link.framing() != self.sound.link.framing() {
                    self.envelope.follow(link.framing());
                }
                self.sound.set_link(link);
            }
            Edit::Channel(channel) => self.channel = channel,
            Edit::OpenDesign(design) => self.open_design(design, library),
            Edit::Design(design) => self.redesign(design, library),
            Edit::DiscardDesign => self.discard_design(library),
            Edit::Saved(id) => self.saved(id),
            Edit::Frame(packet, link) => self.open_packet(&packet, link, library),
            Edit::Replace(draft) => *self = *draft,
        }
    }

    /// Whether `format` is the design, and the editor already shows its form.
    fn is_filling_in(&self, format: &Format) -> bool {
        let message = self.message();
        *format == Format::Design
            && self.signal != Signal::Picture
            && message.entry == Entry::Form
            && message.form.format == *format
    }

    fn choose(&mut self, format: Format, library: &Library) {
        let mut form = Form::new(format);
        if let Ok(definition) = form.definition(self.design.as_ref(), library) {
            form.fill_with_example(&definition);
            if definition.carrier() == Carrier::Morse {
                self.signal = Signal::Morse;
            } else {
                self.signal = Signal::Packet;
                self.adopt_envelope(&definition);
                self.sound.adopt(definition.transmit());
            }
        }
        let message = self.message_mut();
        (message.entry, message.form) = (Entry::Form, form);
    }

    fn adopt_envelope(&mut self, definition: &Definition) {
        match definition.carrier() {
            Carrier::Raw => self.envelope.kind = HeaderKind::None,
            _ => self.envelope.adopt(definition.transmit()),
        }
    }

    fn enter_as(&mut self, entry: Entry, library: &Library) {
        let (preview, own_format) = (Preview::new(self, library), self.definition(library));
        let message = self.message_mut();
        if let Some(payload) = preview.payload.filter(|_| entry != message.entry) {
            if entry != Entry::Form {
                message.write(&payload);
            } else if !own_format.is_ok_and(|own| message.form.gives(&own, &payload))
                && let Some(recognised) =
                    preview.format.as_ref().filter(|format| format.can_encode())
            {
                if recognised.carrier() == Carrier::Raw {
                    // Such a format describes the header too.
                    message.fill_form(preview.packet.as_ref().unwrap_or(&payload), recognised);
                    message.entry = entry;
                    return self.envelope.kind = HeaderKind::None;
                }
                message.fill_form(&payload, recognised);
            }
        }
        message.entry = entry;
    }

    fn open_design(&mut self, design: Design, library: &Library) {
        let edited = design.replaces.clone().map(Format::Library);
        self.design = Some(design);
        if edited.as_ref() == Some(&self.message().form.format) && self.signal != Signal::Picture {
            self.message_mut().form.format = Format::Design;
            self.message_mut().entry = Entry::Form;
            return;
        }
        // A callsign that was typed for another format would hide the design's own.
        self.envelope.forget_own_source();
        self.signal = Signal::Packet;
        self.choose(Format::Design, library);
    }

    /// The form follows the design, and keeps the values that were typed into it.
    fn redesign(&mut self, design: Design, library: &Library) {
        let (before, is_new_body) = (
            self.definition(library),
            self.design
                .as_ref()
                .is_none_or(|old| old.body != design.body),
        );
        self.design = Some(design);
        if !is_new_body {
            return;
        }
        let is_morse = |definition: &Definition| definition.carrier() == Carrier::Morse;
        let now = self.definition(library);
        if self.message().form.format != Format::Design
            || now
                .as_ref()
                .is_ok_and(|now| is_morse(now) != (self.signal == Signal::Morse))
        {
            return self.choose(Format::Design, library);
        }
        let Ok(now) = now else { return };
        self.message_mut().entry = Entry::Form;
        self.message_mut().form.fill_with_example(&now);
        if !is_morse(&now)
            && !before.as_ref().is_ok_and(|before| {
                before.transmit() == now.transmit() && before.carrier() == now.carrier()
            })
        {
            self.adopt_envelope(&now);
            let usual = &usual_link().to_string();
            if before
                .as_ref()
                .map_or(usual, |before| &before.transmit().mode)
                != &now.transmit().mode
            {
                self.sound.adopt(now.transmit());
            }
        }
    }

    fn discard_design(&mut self, library: &Library) {
        self.design = None;
        let signal = self.signal;
        if self.morse.form.format == Format::Design {
            self.choose(Format::Library(FIRST_MORSE_FORMAT.into()), library);
        }
        if self.packet.form.format == Format::Design {
            self.choose(Format::Library(FIRST_PACKET_FORMAT.into()), library);
        }
        self.signal = signal;
    }

    fn saved(&mut self, id: String) {
        let form = &mut self.message_mut().form;
        if std::mem::replace(&mut form.format, Format::Library(id)) == Format::Design {
            self.design = None;
        }
    }

    fn open_packet(&mut self, packet: &[u8], link: Option<Link>, library: &Library) {
        self.signal = Signal::Packet;
        self.sound.restart_on(link);
        let decoded = Record::packet(packet, self.sound.link)
            .describe(library)
            .telemetry;
        let is_whole = |format: &Definition| {
            format.carrier() == Carrier::Raw && Form::matching(format, packet).is_some()
        };
        let kind = match decoded.first().and_then(|read| library.get(&read.format)) {
            Some(format) if is_whole(format) => HeaderKind::None,
            _ => HeaderKind::of_packet(packet, link),
        };
        self.packet
            .open(self.envelope.open(packet, kind), &decoded, library);
    }
}
