//! Starts a worker, routes its reports to the jobs that wait for them, and notices its death.

use std::cell::RefCell;
use std::rc::{Rc, Weak};

use futures::StreamExt;
use futures::channel::mpsc;
use gloo::events::{EventListener, EventListenerOptions};
use gloo::timers::callback::Interval;
use js_sys::{Array, Float32Array};
use wasm_bindgen::prelude::*;
use web_sys::{
    ErrorEvent, MessageEvent, MessagePort, ReadableStream, Worker, WorkerOptions, WorkerType,
};
use yew::Callback;
use yew::platform::spawn_local;

use super::protocol::{self, Clip, Job, Report, Request};
use crate::browser;

const PING_INTERVAL_MS: u32 = 1000;
/// A worker that runs out of memory or hangs sends no error. Pings are counted, not seconds,
/// because the computer may have been asleep.
const UNANSWERED_PINGS_LIMIT: u32 = 8;

/// A worker that is started when it is first needed, and again after it has ended.
pub(crate) struct Connection(Rc<RefCell<State>>);

struct State {
    running: Option<Running>,
    jobs: Vec<(Job, Callback<Report>)>,
    last_job: Job,
    on_death: Callback<String>,
    watched: bool,
}

struct Running {
    worker: Worker,
    /// Messages and what they transfer, held until the worker listens.
    waiting: Option<Vec<(JsValue, Array)>>,
    unanswered_pings: u32,
    _listeners: [EventListener; 2],
    _watchdog: Option<Interval>,
}

impl Drop for Running {
    fn drop(&mut self) {
        self.worker.terminate();
    }
}

impl Connection {
    pub fn new(on_death: Callback<String>) -> Self {
        let state = State {
            running: None,
            jobs: Vec::new(),
            last_job: 0,
            on_death,
            watched: false,
        };
        Self(Rc::new(RefCell::new(state)))
    }

    /// Also takes a long silence for death, so it suits only jobs that report as they go.
    pub fn watched(on_death: Callback<String>) -> Self {
        let connection = Self::new(on_death);
        connection.0.borrow_mut().watched = true;
        connection
    }

    pub fn warm_up(&self) {
        let mut state = self.0.borrow_mut();
        if state.running.is_some() {
            return;
        }
        let weak = Rc::downgrade(&self.0);
        match spawn(&weak, state.watched) {
            Ok(running) => state.running = Some(running),
            Err(error) => spawn_local(async move { died(&weak, browser::error_text(&error)) }),
        }
    }

    /// Sends a request whose reports go to `on_report`, up to its last.
    pub fn start(
        &self,
        request: &Request,
        attachment: &JsValue,
        on_report: Callback<Report>,
    ) -> Job {
        self.warm_up();
        let mut state = self.0.borrow_mut();
        state.last_job += 1;
        let job = state.last_job;
        state.jobs.push((job, on_report));
        state.send(job, request, attachment);
        job
    }

    /// Sends a request that is answered by one report at most.
    pub async fn ask(
        &self,
        request: &Request,
        attachment: &JsValue,
    ) -> Result<Option<Report>, String> {
        let (sender, receiver) = mpsc::unbounded();
        self.start(
            request,
            attachment,
            Callback::from(move |report| _ = sender.unbounded_send(report)),
        );
        let mut reports: Vec<_> = receiver.collect().await;
        match reports.pop() {
            Some(Report::Finished) => Ok(reports.pop()),
            Some(Report::Failed { message, .. }) => Err(message),
            _ => Err("the decoder stopped unexpectedly".to_owned()),
        }
    }

    pub async fn ask_audio(&self, request: &Request, attachment: &JsValue) -> Result<Clip, String> {
        match self.ask(request, attachment).await? {
            Some(Report::Audio(clip)) => Ok(clip),
            _ => Ok(Clip::default()),
        }
    }

    /// Sends a request about the open stream.
    pub fn tell(&self, request: &Request) {
        self.0.borrow_mut().send(0, request, &JsValue::UNDEFINED);
    }

    pub fn push(&self, samples: &[f32]) {
        self.0
            .borrow_mut()
            .send(0, &Request::Push, &Float32Array::from(samples));
    }

    pub fn capture(&self, outlet: &JsValue) {
        self.0.borrow_mut().send(0, &Request::Capture, outlet);
    }

    pub fn forget(&self, job: Job) {
        self.0.borrow_mut().jobs.retain(|(other, _)| *other != job);
    }

    pub fn is_idle(&self) -> bool {
        self.0.borrow().jobs.is_empty()
    }

    /// Ends the worker and all its jobs at once, which also frees its memory.
    pub fn terminate(&self) {
        let mut state = self.0.borrow_mut();
        state.running = None;
        state.jobs.clear();
    }
}

impl State {
    fn send(&mut self, job: Job, request: &Request, attachment: &JsValue) {
        let Some(running) = &mut self.running else {
            return;
        };
        let transfer = match attachment.dyn_ref::<Float32Array>() {
            Some(samples) => Array::of1(&samples.buffer()),
            None if attachment.has_type::<MessagePort>()
                || attachment.has_type::<ReadableStream>() =>
            {
                Array::of1(attachment)
            }
            None => Array::new(),
        };
        let message = protocol::pack(job, request, attachment);
        match &mut running.waiting {
            Some(waiting) => waiting.push((message, transfer)),
            None => {
                _ = running
                    .worker
                    .post_message_with_transfer(&message, &transfer)
            }
        }
    }
}

fn spawn(state: &Weak<RefCell<State>>, watched: bool) -> Result<Running, JsValue> {
    let options = WorkerOptions::new();
    options.set_type(WorkerType::Module);
    let worker = Worker::new_with_options(&browser::asset_url("worker_loader.js"), &options)?;
    let (for_message, for_error, for_ping) = (state.clone(), state.clone(), state.clone());
    let on_message = EventListener::new(&worker, "message", move |event| {
        let report = Report::unpack(&event.unchecked_ref::<MessageEvent>().data());
        if let (Some(state), Some((job, report))) = (for_message.upgrade(), report) {
            deliver(&state, job, report);
        }
    });
    let cancelable = EventListenerOptions::enable_prevent_default();
    let on_error = EventListener::new_with_options(&worker, "error", cancelable, move |event| {
        event.prevent_default();
        let message = event.dyn_ref().map(ErrorEvent::message);
        died(
            &for_error,
            message.unwrap_or_else(|| "it could not be loaded".to_owned()),
        );
    });
    Ok(Running {
        worker,
        waiting: Some(Vec::new()),
        unanswered_pings: 0,
        _listeners: [on_message, on_error],
        _watchdog: watched.then(|| Interval::new(PING_INTERVAL_MS, move || ping(&for_ping))),
    })
}

fn deliver(state: &RefCell<State>, job: Job, report: Report) {
    let recipient = {
        let mut state = state.borrow_mut();
        if let Some(running) = &mut state.running {
            running.unanswered_pings = 0;
            for (message, transfer) in running.waiting.take().into_iter().flatten() {
                let _ = running
                    .worker
                    .post_message_with_transfer(&message, &transfer);
            }
        }
        let place = state.jobs.iter().position(|(other, _)| *other == job);
        place.map(|place| match report {
            Report::Finished | Report::Failed { .. } => state.jobs.remove(place).1,
            _ => state.jobs[place].1.clone(),
        })
    };
    if let Some(recipient) = recipient {
        recipient.emit(report);
    }
}

fn ping(weak: &Weak<RefCell<State>>) {
    let Some(state) = weak.upgrade() else { return };
    let mut state = state.borrow_mut();
    let Some(running) = state
        .running
        .as_mut()
        .filter(|running| running.waiting.is_none())
    else {
        return;
    };
    running.unanswered_pings += 1;
    if running.unanswered_pings > UNANSWERED_PINGS_LIMIT {
        drop(state);
        died(weak, "it stopped answering".to_owned());
    } else {
        state.send(0, &Request::Ping, &JsValue::UNDEFINED);
    }
}

fn died(state: &Weak<RefCell<State>>, reason: String) {
    let Some(state) = state.upgrade() else { return };
    let on_death = state.borrow().on_death.clone();
    Connection(state).terminate();
    on_death.emit(reason);
}
