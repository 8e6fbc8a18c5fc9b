//! What the stand shows. Every part of it has a fixed size, so it can run for days.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_station::telemetry::{Decoded, Definition, Library};
use beaconscope_station::{Content, Event, Record};

use super::gauge::Gauge;
use super::visitor::Visitor;
use crate::decoding::Report;

const MOST_VALUES: usize = 3;
/// The unit of a converter's bare reading, which tells a visitor nothing.
const UNCALIBRATED: &str = "counts";

/// The latest thing that was decoded.
#[derive(Clone, Default, PartialEq)]
pub enum Heard {
    #[default]
    Nothing,
    Message {
        sender: String,
        is_morse: bool,
        text: String,
        /// Labels and values.
        values: Vec<(String, String)>,
    },
    Picture {
        width: u32,
        /// Filled in place. A copy for each row that comes would fragment the page's memory.
        rgba: Rc<RefCell<Vec<u8>>>,
        /// Changes with `rgba`, so that it is drawn again.
        updates: u32,
    },
}

impl Heard {
    /// Morse that is still coming.
    pub fn keying(text: String) -> Self {
        Self::Message {
            sender: String::new(),
            is_morse: true,
            text,
            values: Vec::new(),
        }
    }
}

#[derive(Default)]
pub struct Show {
    pub heard: Heard,
    pub gauges: Vec<Gauge>,
    /// Whether the gauges are picked from what is heard, and the only format that they are picked from.
    pub picks_gauges: bool,
    pub wanted_format: Option<String>,
    /// The format being simulated, which reads its packets even where they do not say whose they are.
    pub simulated: Option<Definition>,
    pub visitor: Visitor,
    pub frames: u64,
    pub pictures: u64,
    pub trouble: Option<String>,
    /// Serves every picture in turn.
    pub pixels: Rc<RefCell<Vec<u8>>>,
}

impl Show {
    pub fn take(&mut self, report: Report, library: &Library) {
        match report {
            Report::Record(record) => {
                self.trouble = None;
                self.take_record(&record, library);
            }
            Report::Event(event) => self.take_event(event),
            Report::Died(message) | Report::Failed { message, .. } => self.trouble = Some(message),
            _ => {}
        }
    }

    pub fn take_record(&mut self, record: &Record, library: &Library) {
        if matches!(record.content, Content::Picture(_)) {
            self.pictures += 1;
            return;
        }
        if record
            .frame_bytes()
            .is_some_and(|frame| self.visitor.hear(frame))
        {
            return;
        }
        let is_morse = record.frame_bytes().is_none();
        self.frames += u64::from(!is_morse);
        let mut description = record.describe(library);
        if let Some((format, packet)) = self.simulated.as_ref().zip(record.frame_bytes()) {
            description.telemetry = vec![format.decode_packet(packet)];
        }
        description
            .telemetry
            .iter()
            .for_each(|decoded| self.move_gauges(decoded));
        let decoded = description.telemetry.first();
        let main = decoded
            .into_iter()
            .flat_map(Decoded::main)
            .filter(|field| field.number().is_some() || field.is_state())
            .filter(|field| field.unit() != UNCALIBRATED);
        self.heard = Heard::Message {
            sender: decoded
                .map(|decoded| decoded.satellite.clone())
                .or(description.source)
                .unwrap_or_default(),
            is_morse,
            values: main
                .take(MOST_VALUES)
                .map(|field| (field.label().to_owned(), field.display()))
                .collect(),
            text: description.text,
        };
    }

    fn move_gauges(&mut self, decoded: &Decoded) {
        let is_wanted = self
            .wanted_format
            .as_ref()
            .is_none_or(|id| *id == decoded.format);
        if self.picks_gauges && is_wanted && !self.gauges.iter().any(|gauge| gauge.follows(decoded))
        {
            let gauges = Gauge::of_packet(decoded);
            // A passing APRS station does not take the gauges from a satellite.
            if !gauges.is_empty() && (self.gauges.is_empty() || decoded.format != "aprs") {
                self.gauges = gauges;
            }
        }
        self.gauges.iter_mut().for_each(|gauge| gauge.take(decoded));
    }

    fn take_event(&mut self, event: Event) {
        match (event, &mut self.heard) {
            (Event::MorseSoFar(morse), heard) => {
                *heard = Heard::keying(morse.text);
            }
            (Event::PictureStarted { width, height, .. }, heard) => {
                let mut rgba = self.pixels.borrow_mut();
                rgba.clear();
                rgba.resize(4 * (width * height) as usize, 0);
                *heard = Heard::Picture {
                    width,
                    rgba: self.pixels.clone(),
                    updates: 0,
                };
            }
            (
                Event::PictureLines { first, rgb },
                Heard::Picture {
                    width,
                    rgba,
                    updates,
                },
            ) => {
                *updates += 1;
                let mut rgba = rgba.borrow_mut();
                let below = rgba.iter_mut().skip(4 * (first * *width) as usize);
                let opaque = rgb
                    .chunks_exact(3)
                    .flat_map(|pixel| [pixel[0], pixel[1], pixel[2], u8::MAX]);
                below.zip(opaque).for_each(|(byte, level)| *byte = level);
            }
            _ => {}
        }
    }
}
