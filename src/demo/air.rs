//! Keeps audio flowing to the stand's own decoder, which has no way into the station's log.

use std::cell::{Cell, Ref, RefCell};
use std::rc::Rc;

use beaconscope_modem::{Mode, Settings};
use beaconscope_station::sim;
use beaconscope_station::telemetry::{Definition, Library};
use gloo::utils::window;
use yew::Callback;

use super::club;
use super::gauge::Gauge;
use super::radio::Radio;
use super::show::Show;
use crate::browser::{self, Playback, audio::Speaker};
use crate::decoding::{Decoder, Report};
use crate::ui::WaterfallFeed;

pub const TICK_MS: u32 = 50;
/// Ample for tones under 3 kHz, and half the work of a sound card's rate.
const RATE_HZ: u32 = 24_000;
/// A hidden page gets one tick a second. A longer pause is skipped, not caught up.
const LONGEST_TICK_S: f64 = 1.2;
/// Audio waits while the decoder is this far behind, so a slow machine queues no more.
const MOST_BACKLOG_S: f64 = 10.0;
/// A finished picture stays this long, and a decoder that died is given as long.
const INTERVAL_S: f64 = 5.0;

type Chunks = Box<dyn Iterator<Item = Vec<f32>>>;

/// What the decoder's reports change.
#[derive(Default)]
struct Reported {
    show: RefCell<Show>,
    decoded_s: Cell<f64>,
    died: Cell<bool>,
}

/// What the stand is set up to show.
pub struct Programme {
    pub speed: f64,
    /// The reset after a visitor leaves the sound on.
    pub keeps_sound: bool,
    pub library: Rc<Library>,
    pub format: Option<Definition>,
    /// It takes the place of the simulation.
    pub radio: Option<Radio>,
}

pub struct Air {
    pub waterfall: WaterfallFeed,
    reported: Rc<Reported>,
    redraw: Callback<()>,
    decoder: Decoder,
    programme: Programme,
    /// Passes and pictures take turns. Each is a fresh stream, so nothing builds up.
    scenes: u64,
    scene: Option<Chunks>,
    /// A visitor's packet, which holds up the scene, and its sound.
    packet: Option<(Chunks, Option<Playback>)>,
    speaker: Option<Speaker>,
    overheard: bool,
    ticked_ms: f64,
    /// Audio that is due. It is negative during an interval.
    due_s: f64,
    sent_s: f64,
}

impl Air {
    pub fn new(programme: Programme, redraw: Callback<()>) -> Self {
        let (waterfall, reported) = (WaterfallFeed::default(), Rc::new(Reported::default()));
        let is_usual = programme.format.is_none() && programme.radio.is_none();
        reported.show.replace(Show {
            gauges: if is_usual {
                Gauge::of_simulation()
            } else {
                Vec::new()
            },
            picks_gauges: !is_usual,
            wanted_format: programme.format.as_ref().map(|format| format.id().into()),
            simulated: programme
                .format
                .clone()
                .filter(|_| programme.radio.is_none()),
            ..Show::default()
        });
        let on_report = {
            let (waterfall, reported, redraw) =
                (waterfall.clone(), reported.clone(), redraw.clone());
            let library = programme.library.clone();
            move |report| match report {
                Report::Spectrum(rows) => waterfall.push(&rows),
                Report::Meter { position_s, .. } => reported.decoded_s.set(position_s),
                report => {
                    if matches!(report, Report::Died(_) | Report::Failed { .. }) {
                        reported.died.set(true);
                    }
                    reported.show.borrow_mut().take(report, &library);
                    redraw.emit(());
                }
            }
        };
        Self {
            waterfall,
            reported,
            redraw,
            decoder: Decoder::spawn(on_report.into()),
            programme,
            scenes: 0,
            scene: None,
            packet: None,
            speaker: None,
            overheard: false,
            ticked_ms: browser::now_ms(),
            due_s: 0.0,
            sent_s: 0.0,
        }
    }

    pub fn show(&self) -> Ref<'_, Show> {
        self.reported.show.borrow()
    }

    fn change<T>(&self, change: impl FnOnce(&mut Show) -> T) -> T {
        let result = change(&mut self.reported.show.borrow_mut());
        self.redraw.emit(());
        result
    }

    pub fn is_audible(&self) -> bool {
        self.speaker.is_some()
    }

    /// Call it inside a click.
    pub fn toggle_sound(&mut self) {
        self.touch();
        if self.speaker.take().is_none() {
            self.speaker = Speaker::open(RATE_HZ)
                .ok()
                .inspect(|speaker| speaker.set_muted(false));
        }
        self.redraw.emit(());
    }

    pub fn set_overheard(&mut self, overheard: bool) {
        self.overheard = overheard;
        self.speaker.take_if(|_| overheard);
    }

    pub fn touch(&self) {
        self.reported
            .show
            .borrow_mut()
            .visitor
            .touch(browser::now_ms());
    }

    pub fn ask_to_leave(&self, is_leaving: bool) {
        self.touch();
        self.change(|show| show.visitor.is_leaving = is_leaving);
    }

    pub fn name(&self, name: &str) {
        self.change(|show| show.visitor.name(name, browser::now_ms()));
    }

    /// Call it inside a click. The pass falls silent meanwhile, so another device hears only the packet.
    pub fn send(&mut self) {
        let Some(audio) = self.change(|show| show.visitor.send(RATE_HZ, browser::now_ms())) else {
            return;
        };
        let sound =
            (!self.overheard).then(|| Playback::start(&audio, RATE_HZ, Callback::noop()).ok());
        let chunks: Vec<_> = audio
            .chunks(RATE_HZ as usize / 20)
            .map(<[f32]>::to_vec)
            .collect();
        self.packet = Some((Box::new(chunks.into_iter()), sound.flatten()));
        // A picture cannot be taken up again after a break.
        self.scene.take_if(|_| self.scenes.is_multiple_of(2));
        self.open_stream();
        self.due_s = 0.0;
    }

    pub fn tick(&mut self) {
        let now_ms = browser::now_ms();
        let elapsed_s = ((now_ms - self.ticked_ms) / 1000.0).clamp(0.0, LONGEST_TICK_S);
        self.ticked_ms = now_ms;
        if self.show().visitor.is_due(now_ms) && self.change(|show| show.visitor.expire()) {
            self.speaker.take_if(|_| !self.programme.keeps_sound);
            window().scroll_to_with_x_and_y(0.0, 0.0);
        }
        if self.reported.died.take() {
            (self.scene, self.packet, self.due_s) = (None, None, -INTERVAL_S);
            self.scenes = 0;
        }
        let speed = if self.packet.is_some() {
            1.0
        } else {
            self.programme.speed
        };
        self.due_s = (self.due_s + elapsed_s * speed).min(LONGEST_TICK_S * speed);
        if let Some(radio) = &mut self.programme.radio {
            if radio.update(
                &mut self.reported.show.borrow_mut(),
                &self.programme.library,
            ) {
                self.redraw.emit(());
            }
        } else if self.due_s > 0.0 && self.scene.is_none() && self.packet.is_none() {
            self.begin_scene();
        }
        while self.due_s > 0.0 && self.sent_s - self.reported.decoded_s.get() < MOST_BACKLOG_S {
            let Some(chunk) = self.next_chunk() else {
                break;
            };
            self.decoder.push(&chunk);
            let chunk_s = chunk.len() as f64 / f64::from(RATE_HZ);
            self.due_s -= chunk_s;
            self.sent_s += chunk_s;
        }
    }

    fn next_chunk(&mut self) -> Option<Vec<f32>> {
        if let Some((chunks, _)) = &mut self.packet {
            let chunk = chunks.next();
            self.packet.take_if(|_| chunk.is_none());
            return chunk;
        }
        let chunk = self.scene.as_mut()?.next();
        match (&chunk, &self.speaker) {
            (Some(chunk), Some(speaker)) if self.programme.speed == 1.0 => _ = speaker.queue(chunk),
            (Some(_), _) => {}
            (None, _) => {
                self.decoder.finish();
                self.scene = None;
                let interval_s = if self.scenes.is_multiple_of(2) {
                    INTERVAL_S
                } else {
                    1.0
                };
                self.due_s = -interval_s * self.programme.speed.sqrt();
            }
        }
        chunk
    }

    fn begin_scene(&mut self) {
        self.scenes += 1;
        let seed = self.ticked_ms as u64;
        let simulated = |audio: Result<_, sim::Error>| {
            audio
                .map(|audio| Box::new(audio) as Chunks)
                .map_err(|error| error.to_string())
        };
        let audio = match &self.programme.format {
            _ if self.scenes.is_multiple_of(2) => simulated(sim::demo_picture(seed, RATE_HZ)),
            Some(format) => {
                club::pass(format, self.scenes / 2, RATE_HZ).map(|audio| Box::new(audio) as Chunks)
            }
            None => simulated(sim::demo_pass(browser::now(), seed, RATE_HZ)),
        };
        self.open_stream();
        match audio {
            Ok(audio) => self.scene = Some(audio),
            Err(error) => {
                self.change(|show| show.trouble = Some(error));
                self.due_s = -INTERVAL_S;
            }
        }
    }

    fn open_stream(&mut self) {
        let mut settings = Settings::new(&[Mode::Afsk1200, Mode::Cw, Mode::Sstv], true);
        settings.links.extend(
            self.programme
                .format
                .as_ref()
                .and_then(|format| club::link(format, RATE_HZ)),
        );
        self.decoder.open_stream(RATE_HZ, &settings);
        self.sent_s = 0.0;
        self.reported.decoded_s.set(0.0);
    }
}
