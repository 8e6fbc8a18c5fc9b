//! Files and pasted text, decoded one after another at full speed.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;

use beaconscope_modem::iq::Tuning;
use beaconscope_station::iq::{IqInfo, IqOptions};
use beaconscope_station::{AudioInfo, Finding, Record, Timestamp, time};
use js_sys::Array;
use web_sys::{Blob, File};
use yew::Callback;
use yew::platform::spawn_local;

use super::iq_files::{IqQuestion, PlaceInBand};
use super::{FileProgress, Incoming, Listener, Note};
use crate::browser::{self, transcode};
use crate::decoding::protocol::{Cause, FileRequest, Request};
use crate::decoding::{Connection, Report};
use crate::state::PassId;
use crate::state::log::Head;

const PASTED: &str = "Pasted text";

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Order {
    pub name: String,
    pub blob: Blob,
    /// What the user says. Without it, the file's header or name may.
    pub start: Option<Timestamp>,
    pub simulated: bool,
    /// The satellite that was chosen for the pass that this decodes again.
    pub satellite: Option<u32>,
    pub iq: IqOptions,
    pub place: PlaceInBand,
}

impl Order {
    pub fn new(name: String, blob: Blob) -> Self {
        Self {
            name,
            blob,
            start: None,
            simulated: false,
            satellite: None,
            iq: IqOptions::default(),
            place: PlaceInBand::Predicted,
        }
    }
}

/// The decoding of one file.
struct Run {
    order: RefCell<Order>,
    /// Begun only when the file has proved readable, so that a wrong file displaces nothing.
    pass: RefCell<Option<PassId>>,
    transcoded: Cell<bool>,
    retried: Cell<bool>,
    /// Records from this attempt, and the most from any: a second attempt repeats the first's.
    heard: Cell<usize>,
    logged: Cell<usize>,
    /// Whether every record so far was marked as simulated, as in an export of the demo.
    only_simulated: Cell<Option<bool>>,
    finding: Cell<Option<Finding>>,
    tuning: RefCell<Option<Tuning>>,
}

impl Run {
    fn is_predicted(&self) -> bool {
        self.order.borrow().place == PlaceInBand::Predicted && self.tuning.borrow().is_some()
    }
}

pub(super) struct Queue {
    worker: Connection,
    waiting: RefCell<VecDeque<Order>>,
    running: RefCell<Option<Rc<Run>>>,
    /// Whether a file of this batch is on show, so that the next is shown beside it.
    showing: Cell<bool>,
    /// Half of a SigMF recording, whose other half may be opened next.
    pub lone_half: RefCell<Option<File>>,
}

impl Queue {
    pub fn new(on_death: Callback<String>) -> Self {
        Self {
            worker: Connection::watched(on_death),
            waiting: RefCell::default(),
            running: RefCell::default(),
            showing: Cell::default(),
            lone_half: RefCell::default(),
        }
    }
}

impl Listener {
    /// Takes audio, logs, formats and backups, in any mix.
    pub fn open_files(&self, files: Vec<File>) {
        if self.status.read().file.is_none() {
            self.clear_slate();
        }
        self.show_progress(files.first().map(File::name).unwrap_or_default());
        let listener = self.clone();
        spawn_local(async move {
            let (mut orders, files) = listener.pair_sigmf(files).await;
            for file in files {
                if super::backup::is_backup(&file).await {
                    listener.restore(&file, false).await;
                } else if super::formats::is_format(&file) {
                    listener.open_format(&file).await;
                } else {
                    orders.push(Order::new(file.name(), file.into()));
                }
            }
            listener.enqueue(orders);
        });
    }

    /// Takes TNC2 lines, hex frames or bare payloads.
    pub fn open_text(&self, text: &str) {
        self.clear_slate();
        if let Ok(blob) = browser::blob(&Array::of1(&text.into()), "text/plain") {
            self.enqueue([Order::new(PASTED.into(), blob)]);
        }
    }

    pub(super) fn enqueue(&self, orders: impl IntoIterator<Item = Order>) {
        self.files.waiting.borrow_mut().extend(orders);
        if self.files.running.borrow().is_none() {
            self.next_file();
        }
    }

    /// Decodes this next. If `pass` is still being decoded, that ends now.
    pub(super) fn instead_of(&self, pass: &PassId, order: Order) {
        self.files.waiting.borrow_mut().push_front(order);
        let running = self.files.running.borrow().clone();
        if running.is_none_or(|run| run.pass.borrow().as_ref() == Some(pass)) {
            self.files.showing.set(false);
            self.skip_file();
        }
    }

    /// Stops decoding files. What they gave so far is kept.
    pub fn cancel_files(&self) {
        self.files.waiting.borrow_mut().clear();
        self.skip_file();
    }

    fn skip_file(&self) {
        self.files.worker.terminate();
        let run = self.files.running.take();
        if let Some(pass) = run.and_then(|run| run.pass.take()) {
            self.log.end(&pass, || ());
        }
        self.next_file();
    }

    fn show_progress(&self, name: String) {
        let waiting = self.files.waiting.borrow().len();
        self.status.update(|status| {
            status.file = Some(FileProgress {
                name,
                fraction: None,
                waiting,
            })
        });
    }

    fn next_file(&self) {
        if self.status.read().stream.is_none() {
            self.incoming.set(Incoming::default());
        }
        let Some(order) = self.files.waiting.borrow_mut().pop_front() else {
            self.files.running.take();
            self.files.showing.set(false);
            return self.status.update(|status| status.file = None);
        };
        self.show_progress(order.name.clone());
        let run = Rc::new(Run {
            order: RefCell::new(order),
            pass: RefCell::default(),
            transcoded: Cell::default(),
            retried: Cell::default(),
            heard: Cell::default(),
            logged: Cell::default(),
            only_simulated: Cell::default(),
            finding: Cell::default(),
            tuning: RefCell::default(),
        });
        self.files.running.replace(Some(run.clone()));
        browser::mark("decode-start");
        self.attempt(run);
    }

    fn is_running(&self, run: &Rc<Run>) -> bool {
        self.files
            .running
            .borrow()
            .as_ref()
            .is_some_and(|running| Rc::ptr_eq(running, run))
    }

    fn attempt(&self, run: Rc<Run>) {
        let Order {
            name,
            blob,
            start,
            iq,
            ..
        } = run.order.borrow().clone();
        let request = Request::DecodeFile(FileRequest {
            name,
            settings: self.receiver(),
            pinned_hz: self.status.read().pinned_hz,
            start,
            definitions: self.preferences.formats().sources(),
            iq,
            tuning: run.tuning.borrow().clone(),
        });
        run.heard.set(0);
        let on_report =
            self.callback(move |listener, report| listener.on_file_report(&run, report));
        self.files.worker.start(&request, &blob, on_report);
    }

    pub(super) fn file_worker_died(&self, reason: String) {
        let restart = self.survive(&reason);
        let Some(run) = self.files.running.borrow().clone() else {
            return;
        };
        if restart && !run.retried.replace(true) {
            self.attempt(run);
        } else {
            self.finish_file(
                &run,
                Err("the decoder stopped each time that it tried".into()),
            );
        }
    }

    fn pass_of(&self, run: &Run) -> PassId {
        if let Some(pass) = run.pass.borrow().clone() {
            return pass;
        }
        if self
            .status
            .read()
            .source()
            .is_some_and(|source| !source.is_live())
        {
            self.stop();
        }
        let Order {
            name,
            start,
            simulated,
            satellite,
            ..
        } = run.order.borrow().clone();
        let head = Head {
            start: start.or_else(|| time::start_from_name(&name)),
            title: name,
            simulated,
            unfinished: true,
            satellite: satellite.or(self.status.read().satellite),
            ..Head::default()
        };
        let pass = self.log.begin(head, self.files.showing.replace(true));
        run.pass.replace(Some(pass.clone()));
        pass
    }

    fn on_file_report(&self, run: &Rc<Run>, report: Report) {
        let on_scope = self.status.read().stream.is_none();
        match report {
            Report::Opened(Some(audio)) => self.open_audio(run, &audio),
            Report::OpenedIq(info) => self.open_iq(run, info),
            Report::Spectrum(rows) => self.draw_iq(&self.pass_of(run), rows),
            Report::Records(records) => {
                records
                    .iter()
                    .filter(|_| on_scope)
                    .for_each(|record| self.settle_incoming(record));
                self.log_new(run, records);
            }
            Report::Event(event) => {
                let pass = run.pass.borrow().clone().unwrap_or_default();
                self.note_event(&pass, &format!("About {}", run.order.borrow().name), &event);
                if on_scope {
                    self.show_incoming(event);
                }
            }
            Report::Outline(outline) => self
                .log
                .amend(&self.pass_of(run), |head| head.draw(outline)),
            Report::Progress(fraction) => self.status.update(|status| {
                if let Some(file) = &mut status.file {
                    (file.fraction, file.waiting) = (fraction, self.files.waiting.borrow().len());
                }
            }),
            Report::Finding(finding) => run.finding.set(finding),
            // An old orbit or a wrong clock must not lose what a search would find.
            Report::Finished if run.logged.get() == 0 && run.is_predicted() => {
                run.order.borrow_mut().place = PlaceInBand::Anywhere;
                run.tuning.take();
                self.attempt(run.clone());
            }
            Report::Finished => self.finish_file(run, Ok(())),
            Report::Failed {
                message,
                cause: Cause::UnsupportedCodec,
            } if !run.transcoded.replace(true) => {
                spawn_local(self.clone().transcode(run.clone(), message));
            }
            Report::Failed { message, cause } => self.fail_file(run, message, cause),
            _ => {}
        }
    }

    fn open_audio(&self, run: &Run, audio: &AudioInfo) {
        let pass = self.pass_of(run);
        self.audio
            .keep_file(&pass, run.order.borrow().blob.clone(), audio.rate_hz);
        let encoding = if run.transcoded.get() {
            "Decoded by the browser"
        } else {
            &audio.encoding
        };
        let channels = match audio.channels {
            1 => "mono".to_owned(),
            2 => "stereo".to_owned(),
            many => format!("{many} channels"),
        };
        self.log.amend(&pass, |head| {
            head.audio = format!("{encoding}, {} Hz, {channels}", audio.rate_hz);
            head.duration_s = audio.duration_s.unwrap_or_default();
            head.gaps.clear();
        });
    }

    /// Only now is it known where the band lies, so a file that is to be tuned starts again.
    fn open_iq(&self, run: &Rc<Run>, info: IqInfo) {
        let pass = self.pass_of(run);
        let start = run.order.borrow().start.or(info.start);
        self.log.amend(&pass, |head| {
            head.start = start.or(head.start);
            head.audio = format!("{}, I and Q, {} Hz", info.encoding, info.rate_hz);
        });
        let tuning = self.keep_iq(&pass, run.order.borrow().clone(), info);
        if run.tuning.replace(tuning.clone()) != tuning {
            self.files.worker.terminate();
            self.attempt(run.clone());
        }
    }

    fn log_new(&self, run: &Run, mut records: Vec<Record>) {
        let repeated = (run.logged.get() - run.heard.get()).min(records.len());
        run.heard.set(run.heard.get() + records.len());
        run.logged.set(run.logged.get().max(run.heard.get()));
        records.drain(..repeated);
        let simulated = records.iter().all(|record| record.simulated);
        run.only_simulated
            .update(|so_far| Some(simulated && so_far.unwrap_or(true)));
        self.log.append(&self.pass_of(run), records);
    }

    /// Lets the browser try a codec that the worker lacks. If it cannot, the worker's message stands.
    async fn transcode(self, run: Rc<Run>, message: String) {
        let blob = run.order.borrow().blob.clone();
        match transcode::to_wav(&blob).await {
            _ if !self.is_running(&run) => {}
            Ok(wav) => {
                run.order.borrow_mut().blob = wav;
                self.attempt(run);
            }
            Err(_) => self.fail_file(&run, message, Cause::UnsupportedCodec),
        }
    }

    fn fail_file(&self, run: &Rc<Run>, message: String, cause: Cause) {
        let question = IqQuestion::after(&run.order.borrow(), cause, &message);
        self.finish_file(run, Err(message));
        question.into_iter().for_each(|note| self.tell(note));
    }

    fn finish_file(&self, run: &Rc<Run>, outcome: Result<(), String>) {
        let name = run.order.borrow().name.clone();
        if let Err(reason) = &outcome {
            let mut note = Note::unreadable(&name, reason);
            note.remedies.retain(|_| name != PASTED);
            self.tell(note);
        } else if let Some(finding) = run.finding.take() {
            self.tell(Note::nothing_heard(&name, &finding));
        }
        let pass = run.pass.take().unwrap_or_default();
        if outcome.is_ok() {
            self.log.amend(&pass, |head| {
                head.unfinished = false;
                head.simulated |= run.only_simulated.get() == Some(true);
                // A cut file is shorter than its header says.
                head.duration_s = head.outlines.last().map_or(0.0, |outline| outline.to_s);
            });
        }
        let (listener, run, id) = (self.clone(), run.clone(), pass.clone());
        self.log.end(&id, move || {
            if listener.is_running(&run) {
                browser::mark("decode-end");
                listener.next_file();
                listener.preview(&pass);
            }
        });
    }
}
