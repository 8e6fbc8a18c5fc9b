//! Plays audio that already exists into the decoder and the speakers, at a steady pace.

use std::cell::Cell;
use std::collections::VecDeque;
use std::rc::Rc;

use beaconscope_modem::iq::Sample;
use beaconscope_station::sim;
use gloo::timers::future::TimeoutFuture;
use wasm_bindgen::JsValue;
use yew::platform::spawn_local;

use super::stream::Supply;
use super::{Aim, Dial, Listener, Note, Source, sentence};
use crate::browser::audio::Speaker;
use crate::browser::{self, Pacer};
use crate::decoding::protocol::Request;
use crate::route::{self, Place, Route};
use crate::state::PassId;
use crate::state::log::Head;
use crate::ui::Tone;

const TICK_MS: u32 = 30;
/// How far the speakers are supplied ahead. The timers of a hidden tab fire once a second.
const LOOKAHEAD_S: f64 = 1.5;
/// How much audio may wait in the worker, which bounds memory when the pace is as fast as possible.
const BACKLOG_S: f64 = 8.0;
/// Enough for every mode, and half the work of 48 kHz.
const DEMO_RATE_HZ: u32 = 24_000;

/// Made-up audio for Listen to receive.
pub struct Simulation {
    pub title: String,
    pub rate_hz: u32,
    /// Pulled as it is needed, in pieces of any length.
    pub audio: Box<dyn Iterator<Item = Vec<f32>>>,
    /// 1 is real time, and is heard. Infinity is as fast as possible.
    pub speed: f64,
}

/// Made-up I and Q for Listen to receive.
pub struct IqSimulation {
    /// Its head's start is the made-up UTC of the first sample, which is now if it has none.
    pub aim: Aim,
    pub rate_hz: u32,
    pub centre_hz: f64,
    /// Pulled as they are needed, in pieces of any length.
    pub samples: Box<dyn Iterator<Item = Vec<Sample>>>,
    /// 1 is real time.
    pub speed: f64,
}

#[derive(Clone)]
pub(super) struct Feed {
    speaker: Option<Rc<Speaker>>,
    /// How far the worker has been supplied, in the pass's time.
    sent_to_s: Rc<Cell<f64>>,
}

impl Feed {
    /// Tells it where a new worker's stream begins.
    pub fn resume_from(&self, offset_s: f64) {
        self.sent_to_s.set(offset_s);
    }
}

impl Listener {
    pub fn play_demo(&self) {
        match sim::demo_pass(browser::now(), browser::now_ms() as u64, DEMO_RATE_HZ) {
            Ok(audio) => self.simulate(Simulation {
                title: sim::DEMO_TITLE.into(),
                rate_hz: DEMO_RATE_HZ,
                audio: Box::new(audio),
                speed: 1.0,
            }),
            Err(error) => self.tell(Note::new(
                Tone::Bad,
                "The demo could not be made",
                sentence(&error.to_string()),
            )),
        }
    }

    /// Starts a pass that is labelled as simulated, and goes to Listen. Call it inside a click.
    pub fn simulate(&self, simulation: Simulation) {
        route::navigate(&Route::to(Place::Listen));
        if !self.make_way() {
            return;
        }
        self.clear_slate();
        let Simulation {
            title,
            rate_hz,
            mut audio,
            speed,
        } = simulation;
        let real_time = speed == 1.0;
        let head = Head {
            title,
            simulated: true,
            start: real_time.then(browser::now),
            ..Head::default()
        };
        let pass = self.log.begin(head, false);
        let feed = self.open_feed(Source::Simulation, pass, rate_hz, 0.0, real_time);
        spawn_local(
            self.clone()
                .pace(feed, self.turn.get(), rate_hz, speed, async move || {
                    audio.next()
                }),
        );
    }

    /// Starts a pass that is labelled as simulated, as if a dongle heard it.
    pub fn simulate_iq(&self, simulation: IqSimulation) {
        if !self.make_way() {
            return;
        }
        self.clear_slate();
        let IqSimulation {
            aim,
            rate_hz,
            centre_hz,
            mut samples,
            speed,
        } = simulation;
        let start = aim.head.start.or(Some(browser::now()));
        let pass = self.log.begin(
            Head {
                simulated: true,
                start,
                ..aim.head.clone()
            },
            false,
        );
        let dial = Dial {
            rate_hz,
            centre_hz: Some(centre_hz),
            frequency_hz: aim.frequency_hz,
            course: aim.course.clone(),
        };
        self.status.update(|status| status.dial = Some(dial));
        self.take_aim(Some(aim));
        let feed = self.open_feed(Source::Simulation, pass, rate_hz, 0.0, false);
        let next = async move || {
            Some(
                samples
                    .next()?
                    .iter()
                    .flat_map(|sample| [sample.re, sample.im])
                    .collect(),
            )
        };
        spawn_local(
            self.clone()
                .pace(feed, self.turn.get(), 2 * rate_hz, speed, next),
        );
    }

    /// Plays a pass's audio aloud from this place. Call it inside a click.
    pub fn play(&self, pass: &PassId, offset_s: f64) {
        let Some(tape) = self.tape(pass, offset_s).filter(|_| self.make_way()) else {
            return;
        };
        let offset_s = offset_s.max(tape.from_s);
        let feed = self.open_feed(Source::Playback, pass.clone(), tape.rate_hz, offset_s, true);
        let (listener, turn) = (self.clone(), self.turn.get());
        spawn_local(async move {
            let reader = &listener.audio.reader;
            let request = Request::ReadFrom {
                offset_s: offset_s - tape.from_s,
            };
            match listener.read(&tape, &request).await {
                _ if listener.turn.get() != turn => {}
                Ok(_) => {
                    let next = async || {
                        let clip = reader
                            .ask_audio(&Request::ReadOn, &JsValue::UNDEFINED)
                            .await
                            .ok()?;
                        (!clip.samples.is_empty()).then_some(clip.samples)
                    };
                    listener
                        .clone()
                        .pace(feed, turn, tape.rate_hz, 1.0, next)
                        .await;
                }
                Err(reason) => {
                    listener.stop();
                    listener.tell(Note::unreadable("The audio", &reason));
                }
            }
        });
    }

    pub fn set_muted(&self, muted: bool) {
        self.status.update(|status| status.muted = muted);
        if let Some(Supply::Feed(Feed {
            speaker: Some(speaker),
            ..
        })) = self
            .session
            .borrow()
            .as_ref()
            .map(|session| &session.supply)
        {
            speaker.set_muted(muted);
        }
    }

    /// Stops any stream but a live pass, which only the user may end.
    fn make_way(&self) -> bool {
        let live = self.status.read().is_live();
        if live {
            self.tell(Note::new(
                Tone::Info,
                "A live pass is being received",
                "Stop listening first, to play other audio.",
            ));
        } else {
            self.stop();
        }
        !live
    }

    fn open_feed(
        &self,
        source: Source,
        pass: PassId,
        rate_hz: u32,
        offset_s: f64,
        audible: bool,
    ) -> Feed {
        let speaker = audible
            .then(|| Speaker::open(rate_hz).ok())
            .flatten()
            .map(Rc::new);
        speaker
            .iter()
            .for_each(|speaker| speaker.set_muted(self.status.read().muted));
        let feed = Feed {
            speaker,
            sent_to_s: Rc::default(),
        };
        self.open_stream(source, pass, Supply::Feed(feed.clone()), rate_hz, offset_s);
        feed
    }

    async fn pace(
        self,
        feed: Feed,
        turn: u64,
        rate_hz: u32,
        speed: f64,
        mut next: impl AsyncFnMut() -> Option<Vec<f32>>,
    ) {
        let rate_hz = f64::from(rate_hz);
        let wanted = || self.turn.get() == turn;
        let (mut ahead, mut ended) = (VecDeque::new(), false);
        let (mut due_s, mut last_tick_ms) = (0.0, browser::now_ms());
        while wanted() && !(ended && ahead.is_empty()) {
            let elapsed_s = ((browser::now_ms() - last_tick_ms) / 1000.0).clamp(0.001, LOOKAHEAD_S);
            last_tick_ms = browser::now_ms();
            let room_s = BACKLOG_S - (feed.sent_to_s.get() - self.meter.read().position_s);
            due_s = (due_s + elapsed_s * speed).min(BACKLOG_S);
            // An even count keeps each I with its Q.
            let count = (due_s.min(room_s) * rate_hz) as usize & !1;

            let mut pacer = Pacer::default();
            while !ended && wanted() && ahead.len() < count + (LOOKAHEAD_S * rate_hz) as usize {
                let Some(piece) = next().await else {
                    ended = true;
                    break;
                };
                let _ = feed.speaker.as_ref().map(|speaker| speaker.queue(&piece));
                ahead.extend(piece);
                pacer.breathe().await;
            }
            let samples: Vec<f32> = ahead.drain(..count.min(ahead.len())).collect();
            if wanted() {
                self.stream_worker.push(&samples);
            }
            due_s -= samples.len() as f64 / rate_hz;
            feed.sent_to_s
                .update(|sent_to_s| sent_to_s + samples.len() as f64 / rate_hz);
            TimeoutFuture::new(TICK_MS).await;
        }
        // Stopping at once would hide the last seconds from the waterfall.
        let _ = self
            .stream_worker
            .ask(&Request::Ping, &JsValue::UNDEFINED)
            .await;
        if wanted() {
            self.stop();
            self.status.update(|status| status.cursor = None);
        }
    }
}
