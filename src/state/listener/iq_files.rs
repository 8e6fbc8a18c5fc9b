//! What a file of I and Q needs beyond audio: its facts, its other half, and a place in its band.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_modem::iq::Tuning;
use beaconscope_station::Rows;
use beaconscope_station::iq::{IqFormat, IqInfo, sigmf_data_name, sigmf_meta_name};
use web_sys::File;

use super::files::Order;
use super::{Dial, Listener, Note, Remedy, tuning};
use crate::browser;
use crate::decoding::protocol::Cause;
use crate::state::PassId;
use crate::ui::Tone;
use crate::words::isolate;

/// Annotations can make a SigMF description long, but not this long.
const MOST_META_BYTES: u64 = 16 << 20;
/// For a stream whose length is not known, a prediction reaches past any one pass.
const USUAL_LENGTH_S: f64 = 3600.0;

/// Where to listen in a file's band.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum PlaceInBand {
    /// Along the satellite's course if that is known, and else anywhere.
    Predicted,
    Anywhere,
    At(f64),
}

/// A file of I and Q that has been opened in this visit.
#[derive(Debug, PartialEq)]
pub struct IqFile {
    pub(super) order: Order,
    pub info: IqInfo,
    /// How it was decoded.
    pub dial: Dial,
    pub(super) rows: RefCell<Rows>,
}

/// A file that waits for the user to say how its samples are stored.
#[derive(Clone, Debug, PartialEq)]
pub struct IqQuestion {
    order: Rc<Order>,
    pub needs_format: bool,
    /// Whether it is known to be IQ at all.
    pub is_iq: bool,
}

impl IqQuestion {
    /// The note that asks, if an answer could mend this failure.
    pub(super) fn after(order: &Order, cause: Cause, message: &str) -> Option<Note> {
        let unreadable = Note::unreadable(&order.name, message);
        let (note, needs_format) = match cause {
            Cause::IqUnknown { needs_format } => {
                let text = match sigmf_meta_name(&order.name)
                    .filter(|_| order.iq.sigmf_meta.is_none())
                {
                    Some(meta) => {
                        format!("Open {} too, or say here what it holds.", isolate(&meta))
                    }
                    None => "It is an IQ recording, and neither a header nor its name says enough."
                        .into(),
                };
                let title = format!("How was {} recorded?", isolate(&order.name));
                (
                    Note::new(Tone::Info, title, text).on(&unreadable.topic),
                    needs_format,
                )
            }
            Cause::UnknownContent => (unreadable, true),
            // Bare samples hold what looks like an MPEG frame every few kilobytes.
            Cause::UnsupportedCodec if message.contains("MPEG") => (unreadable, true),
            // The answer itself may be what is wrong.
            _ if order.iq.rate_hz.is_some() => (unreadable, order.iq.format.is_some()),
            _ => return None,
        };
        let is_iq = matches!(cause, Cause::IqUnknown { .. }) || order.iq.is_iq;
        let question = Self {
            order: Rc::new(order.clone()),
            needs_format,
            is_iq,
        };
        Some(note.with(Remedy::DescribeIq(question)))
    }
}

impl Listener {
    pub fn answer(
        &self,
        question: &IqQuestion,
        format: IqFormat,
        rate_hz: u32,
        centre_hz: Option<f64>,
    ) {
        let mut order = (*question.order).clone();
        order.iq.is_iq = true;
        order.iq.format = question.needs_format.then_some(format);
        (order.iq.rate_hz, order.iq.centre_hz) = (Some(rate_hz), centre_hz);
        self.status
            .update(|status| status.dismiss(&Note::unreadable(&order.name, "").topic));
        self.enqueue([order]);
    }

    /// Makes one order of each SigMF pair, and returns the other files.
    pub(super) async fn pair_sigmf(&self, mut files: Vec<File>) -> (Vec<Order>, Vec<File>) {
        let meta_name = |file: &File| sigmf_meta_name(&file.name());
        let is_meta = |file: &File| meta_name(file) == Some(file.name());
        let earlier = self.files.lone_half.take();
        let completes = |half: &File| {
            files.iter().any(|file| meta_name(file) == meta_name(half))
                && files.iter().all(|file| file.name() != half.name())
        };
        files.extend(earlier.filter(completes));

        let (metas, mut others): (Vec<_>, Vec<_>) = files.into_iter().partition(is_meta);
        let mut orders = Vec::new();
        for meta in metas {
            let bytes = match browser::read_part(&meta, 0, MOST_META_BYTES).await {
                Ok(bytes) => bytes,
                Err(reason) => {
                    self.tell(Note::unreadable(&meta.name(), &reason));
                    continue;
                }
            };
            let name = sigmf_data_name(&meta.name(), &bytes);
            let Some(data) = others
                .extract_if(.., |file| file.name().eq_ignore_ascii_case(&name))
                .next()
            else {
                let text = format!(
                    "It describes {}, which holds the samples. Open that too.",
                    isolate(&name)
                );
                let title = format!("{} is half of a recording", isolate(&meta.name()));
                self.tell(Note::new(Tone::Info, title, text).with(Remedy::OpenFile));
                self.files.lone_half.replace(Some(meta));
                continue;
            };
            let mut order = Order::new(name, data.into());
            order.iq.sigmf_meta = Some(bytes);
            orders.push(order);
        }
        if let Some(data) = others.iter().find(|file| meta_name(file).is_some()) {
            self.files.lone_half.replace(Some(data.clone()));
        }
        (orders, others)
    }

    /// Keeps the file for its pass, and says how it is to be tuned. `None` is a search.
    pub(super) fn keep_iq(&self, pass: &PassId, mut order: Order, info: IqInfo) -> Option<Tuning> {
        let (satellite, start) = self
            .log
            .pass(pass)
            .map(|pass| (pass.satellite, pass.start))?;
        let mut downlinks_hz = self.downlinks_hz(satellite);
        downlinks_hz.retain(|hz| info.offset_of(*hz).is_some());
        let frequency_hz = match (order.place, &downlinks_hz[..]) {
            (PlaceInBand::At(hz), _) | (PlaceInBand::Predicted, &[hz]) => Some(hz),
            _ => None,
        };
        let length_s = info.duration_s.unwrap_or(USUAL_LENGTH_S);
        let course = info
            .centre_hz
            .and_then(|_| tuning::predict(satellite?, frequency_hz?, start?, length_s));
        let is_predicted = order.place == PlaceInBand::Predicted;
        let dial = Dial {
            rate_hz: info.rate_hz,
            centre_hz: info.centre_hz,
            frequency_hz: frequency_hz.filter(|_| !is_predicted || course.is_some()),
            course,
        };
        // A click is on the signal as it shows, but a listed downlink may lie mirrored.
        let tuning = dial.frequency_hz.map(|_| match is_predicted {
            true => dial.tuning(start).or_swapped(),
            false => dial.tuning(start),
        });
        order.iq.is_iq = true;
        self.audio.keep_iq(
            pass,
            IqFile {
                order,
                info,
                dial,
                rows: RefCell::default(),
            },
        );
        tuning
    }

    pub(super) fn draw_iq(&self, pass: &PassId, rows: Rows) {
        if let Some(file) = self.iq_file(pass) {
            file.rows.replace(rows);
            self.show_waterfall(pass, 0.0);
        }
    }

    /// Decodes a pass's file again at this frequency, or with `None` across its band.
    pub fn tune_file(&self, pass: &PassId, frequency_hz: Option<f64>) {
        self.decode_iq_again(pass, |order| {
            order.place = frequency_hz.map_or(PlaceInBand::Anywhere, PlaceInBand::At)
        });
    }

    /// Decodes a pass's file again, with this frequency at the centre of its band.
    pub fn centre_file(&self, pass: &PassId, centre_hz: f64) {
        self.decode_iq_again(pass, |order| {
            (order.iq.centre_hz, order.place) = (Some(centre_hz), PlaceInBand::Predicted)
        });
    }

    pub(super) fn decode_iq_again(&self, id: &PassId, change: impl FnOnce(&mut Order)) {
        let (Some(file), Some(pass)) = (self.iq_file(id), self.log.pass(id)) else {
            return;
        };
        let mut order = Order {
            start: pass.start,
            satellite: pass.satellite,
            ..file.order.clone()
        };
        change(&mut order);
        self.clear_slate();
        self.instead_of(id, order);
    }
}
