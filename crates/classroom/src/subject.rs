//! The frame under study.

use std::rc::Rc;

use beaconscope_ax25::hdlc::{self, Bit, BitRole};
use beaconscope_ax25::{Address, Frame, MAX_FRAME_LEN, MIN_FRAME_LEN, tnc2};
use beaconscope_modem::{Framing, Link, Mode};

use beaconscope_station::Dissection;

use crate::signal::Reception;
use crate::words::capitalised;

/// More than the 17 levels that a descrambler needs to lock.
pub(crate) const FIRST_LEVELS: usize = 24;

/// A frame, the mode it is sent in, and its real audio if it was received.
#[derive(Clone, Debug)]
pub struct Subject {
    frame: Rc<[u8]>,
    mode: Mode,
    pub(crate) scrambled: bool,
    /// The NORAD number of the satellite that the user took it for.
    pub(crate) satellite: Option<u32>,
    /// The first levels of a received frame. They fix its polarity and its scrambler's state.
    pub(crate) first_levels: Option<Vec<bool>>,
    pub(crate) reception: Option<Rc<Reception>>,
}

impl Subject {
    /// A frame without its FCS. The error is a sentence for the user.
    pub fn new(frame: &[u8], mode: Mode) -> Result<Self, String> {
        if !(MIN_FRAME_LEN..=MAX_FRAME_LEN).contains(&frame.len()) {
            return Err(format!(
                "A frame has {MIN_FRAME_LEN} to {MAX_FRAME_LEN} bytes, and this one has {}.",
                frame.len()
            ));
        }
        if !Mode::PACKET.contains(&mode) {
            return Err(format!("{} does not carry AX.25 frames.", mode.label()));
        }
        Ok(Self {
            frame: frame.into(),
            mode,
            scrambled: mode
                .link()
                .is_some_and(|link| link.framing() == Framing::hdlc(true)),
            satellite: None,
            first_levels: None,
            reception: None,
        })
    }

    /// The same for a link that a preset hears.
    pub fn on_link(frame: &[u8], link: Link) -> Result<Self, String> {
        Ok(Self {
            scrambled: link.framing() == Framing::hdlc(true),
            ..Self::new(frame, Mode::of(link))?
        })
    }

    pub(crate) fn from_line(line: &str, mode: Mode) -> Option<Self> {
        Self::new(&tnc2::parse(line).ok()?.to_bytes().ok()?, mode).ok()
    }

    /// The same frame with the audio that it was heard in. None if it cannot be found there.
    pub fn heard_in(&self, samples: &[f32], rate_hz: u32) -> Option<Self> {
        let reception = Reception::of(&self.frame, samples, rate_hz)?;
        Some(Self {
            mode: reception.mode,
            scrambled: reception.scrambled,
            first_levels: reception.line.get(..FIRST_LEVELS).map(Into::into),
            reception: Some(Rc::new(reception)),
            ..self.clone()
        })
    }

    /// The frame, without its FCS.
    pub fn frame(&self) -> &[u8] {
        &self.frame
    }

    /// How it is sent.
    pub fn mode(&self) -> Mode {
        self.mode
    }

    /// Its mode as a link, which also says whether it is scrambled.
    pub fn link(&self) -> Link {
        let preset = self.mode.link().expect("a subject has a packet mode");
        Link::new(
            preset.modulation(),
            preset.baud(),
            Framing::hdlc(self.scrambled),
        )
    }

    /// Whether a rebuilt sound has the tones that were received.
    pub fn has_received_tones(&self) -> bool {
        self.first_levels.is_some()
    }

    /// Whether its real audio is at hand.
    pub fn is_received(&self) -> bool {
        self.reception.is_some()
    }

    /// The bits from the opening flag to the closing one.
    pub(crate) fn sent_bits(&self, stuffing: bool) -> Vec<Bit> {
        let mut bits = hdlc::encode(&self.frame, 1, 1);
        bits.retain(|bit| stuffing || bit.role != BitRole::Stuffed);
        bits
    }

    pub(crate) fn stuffed_zeros(&self) -> usize {
        self.sent_bits(true).len() - self.sent_bits(false).len()
    }
}

/// A typed message, addressed to CQ.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Draft {
    /// The sender's callsign. Left empty, it is [`Draft::NAMELESS`].
    pub from: String,
    /// The text, in which `<0x0d>` stands for that byte.
    pub message: String,
}

/// Why a draft cannot be sent, as a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum DraftError {
    /// The fault is in the callsign.
    From(String),
    /// The fault is in the text.
    Message(String),
}

impl Draft {
    /// The sender of a message that names none.
    pub const NAMELESS: &str = "ME";

    /// The draft that gives exactly this frame, if there is one.
    pub fn of_frame(frame: &[u8]) -> Option<Self> {
        let view = Dissection::new(frame, None).ax25()?;
        let from = Some(view.source()?.to_string()).filter(|from| from != Self::NAMELESS);
        let draft = Self {
            from: from.unwrap_or_default(),
            message: tnc2::escape(view.info()),
        };
        (draft.to_frame().ok()? == frame).then_some(draft)
    }

    /// The frame that carries the message.
    pub fn to_frame(&self) -> Result<Vec<u8>, DraftError> {
        let sentence = |error: &dyn ToString| capitalised(&error.to_string()) + ".";
        let address = |text: &str| {
            text.parse::<Address>()
                .map_err(|error| DraftError::From(sentence(&error)))
        };
        let from = Some(self.from.trim()).filter(|from| !from.is_empty());
        let frame = Frame::ui(
            address(from.unwrap_or(Self::NAMELESS))?,
            address("CQ")?,
            tnc2::unescape(&self.message),
        );
        frame
            .to_bytes()
            .map_err(|error| DraftError::Message(sentence(&error)))
    }
}
