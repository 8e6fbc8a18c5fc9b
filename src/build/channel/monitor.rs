//! Plays the copies round and round, following the sliders, and feeds the waterfall.

use std::cell::RefCell;
use std::rc::Rc;

use beaconscope_station::Spectrogram;
use gloo::timers::future::TimeoutFuture;
use yew::prelude::*;

use super::path::Path;
use crate::browser::{self, Playback};
use crate::build::job::use_job;
use crate::decoding::BatchDecoder;
use crate::ui::WaterfallFeed;

const TICK_MS: u32 = 40;
/// More of one copy than this would scroll out of the waterfall unseen.
const MOST_SHOWN_S: usize = 8;

/// Turns audio into the waterfall's rows.
pub struct Scanner {
    spectrogram: Spectrogram,
    feed: WaterfallFeed,
    rate_hz: usize,
}

impl Scanner {
    pub fn new(path: &Path, feed: &WaterfallFeed) -> Self {
        let span_hz = path.transmission.bandwidth_hz();
        Self {
            spectrogram: Spectrogram::new(path.rate_hz(), span_hz),
            feed: feed.clone(),
            rate_hz: path.rate_hz() as usize,
        }
    }

    /// Shows the start of `audio`.
    pub fn show_start(&mut self, audio: &[f32]) {
        self.feed.push(
            &self
                .spectrogram
                .push(&audio[..audio.len().min(MOST_SHOWN_S * self.rate_hz)]),
        );
    }
}

#[derive(Clone)]
pub struct Monitor {
    /// The copy that is sounding.
    pub copy: Option<usize>,
    pub toggle: Callback<MouseEvent>,
    pub failure: Option<String>,
    on: Rc<RefCell<bool>>,
}

impl Monitor {
    /// As of now, not as of the last drawing.
    pub fn is_on(&self) -> bool {
        *self.on.borrow()
    }
}

#[hook]
pub fn use_monitor(path: &Path, feed: &WaterfallFeed) -> Monitor {
    let (on, redraw) = (use_mut_ref(|| false), use_force_update());
    let (copy, failure) = (use_state_eq(|| None), use_state_eq(|| None));
    let latest = use_mut_ref(|| path.clone());
    latest.replace(path.clone());
    {
        let (feed, copy, failure, on) = (feed.clone(), copy.setter(), failure.setter(), on.clone());
        let inputs = (*on.borrow(), path.transmission.clone());
        use_job(inputs, move |(is_on, _)| async move {
            copy.set(None);
            if is_on {
                failure.set(None);
                let stopped = play(&latest, &feed, &copy).await;
                on.replace(false);
                failure.set(stopped.err());
            }
        });
    }
    let toggle = {
        let on = on.clone();
        move |_| {
            // A phone lets sound begin only inside a click, and the first copy is not ready yet.
            drop(Playback::start(&[0.0], 48_000, Callback::noop()));
            on.replace_with(|on| !*on);
            redraw.force_update();
        }
    };
    Monitor {
        copy: *copy,
        toggle: toggle.into(),
        failure: (*failure).clone(),
        on,
    }
}

async fn play(
    latest: &RefCell<Path>,
    feed: &WaterfallFeed,
    sounding: &UseStateSetter<Option<usize>>,
) -> Result<(), String> {
    // A worker of its own, so that the sound never waits behind a trial.
    let (worker, first) = (BatchDecoder::default(), latest.borrow().clone());
    let (clean, mut scanner) = (first.clean().await, Scanner::new(&first, feed));
    let rate_hz = first.rate_hz();
    let samples_since =
        |start_ms: f64| ((browser::now_ms() - start_ms) / 1000.0 * f64::from(rate_hz)) as usize;
    let mut _playback = None;
    for copy in (0..first.transmission.copies()).cycle() {
        let (mut start_ms, mut at) = (None, 0);
        'copy: loop {
            // After a change, the old sound goes on until the new one can take over at the same place.
            let path = latest.borrow().clone();
            let audio = path.impair(&worker, &clean, copy).await?;
            let start_ms = *start_ms.get_or_insert_with(browser::now_ms);
            let Some(rest) = audio
                .get(samples_since(start_ms)..)
                .filter(|rest| !rest.is_empty())
            else {
                break;
            };
            _playback = Some(Playback::start(rest, rate_hz, Callback::noop())?);
            sounding.set(Some(copy));
            loop {
                TimeoutFuture::new(TICK_MS).await;
                let now = samples_since(start_ms).min(audio.len());
                scanner.show_start(audio.get(at..now).unwrap_or_default());
                at = now;
                if at == audio.len() {
                    break 'copy;
                } else if *latest.borrow() != path {
                    break;
                }
            }
        }
    }
    Ok(())
}
