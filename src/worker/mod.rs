//! The worker, where all audio is decoded, away from the page's thread.

mod band;
mod blob;
mod clock;
mod dongle;
mod file;
mod history;
mod inlet;
mod stream;

use std::cell::RefCell;

use beaconscope_modem::Settings;
use beaconscope_modem::iq::Sample;
use beaconscope_station::{Error, Overview, Spectrogram, decode_samples};
use gloo::events::EventListener;
use js_sys::Float32Array;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::spawn_local;
use web_sys::{DedicatedWorkerGlobalScope, MessageEvent};

use crate::decoding::protocol::{self, Cause, Clip, Job, Outline, Report, Request};
use band::Band;
use stream::Stream;

/// About one for each pixel of the timeline.
const OVERVIEW_POINTS: usize = 600;

thread_local! {
    static STREAM: RefCell<Option<Stream>> = const { RefCell::new(None) };
    static BAND: RefCell<Option<Band>> = const { RefCell::new(None) };
    static PLAYING: RefCell<Option<file::Playing>> = const { RefCell::new(None) };
}

/// Listens to the page, and tells it so.
pub fn start() {
    EventListener::new(&scope(), "message", |event| {
        let message = event.unchecked_ref::<MessageEvent>().data();
        if let Some((job, request, attachment)) = protocol::unpack(&message) {
            serve(Reporter(job), request, attachment);
        }
    })
    .forget();
    Reporter(0).send(Report::Alive);
}

fn scope() -> DedicatedWorkerGlobalScope {
    js_sys::global().unchecked_into()
}

/// Sends the reports of one job.
#[derive(Clone, Copy, PartialEq)]
struct Reporter(Job);

impl Reporter {
    fn send(self, report: Report) {
        let _ = scope().post_message(&report.pack(self.0));
    }

    fn end(self, outcome: Result<(), Error>) {
        self.send(match outcome {
            Ok(()) => Report::Finished,
            Err(error) => Report::Failed {
                message: error.to_string(),
                cause: match error {
                    Error::UnsupportedCodec(_) => Cause::UnsupportedCodec,
                    Error::IqUnknown { needs_format, .. } => Cause::IqUnknown { needs_format },
                    Error::UnknownContent => Cause::UnknownContent,
                    _ => Cause::Other,
                },
            },
        });
    }

    fn outline(self, overview: &Overview, from_s: f64, to_s: f64) {
        let peaks = overview
            .peaks()
            .iter()
            .map(|peak| (peak * 255.0).ceil() as u8)
            .collect();
        self.send(Report::Outline(Outline {
            from_s,
            to_s,
            peaks,
        }));
    }
}

fn with_stream(action: impl FnOnce(&mut Stream)) {
    STREAM.with_borrow_mut(|stream| stream.as_mut().map(action));
}

fn with_band(action: impl FnOnce(&mut Band)) {
    BAND.with_borrow_mut(|band| band.as_mut().map(action));
}

fn finish_stream() {
    if let Some(band) = BAND.take() {
        band.finish();
    }
    if let Some(stream) = STREAM.take() {
        stream.finish();
    }
}

fn samples(attachment: JsValue) -> Vec<f32> {
    attachment.unchecked_into::<Float32Array>().to_vec()
}

fn serve(to: Reporter, request: Request, attachment: JsValue) {
    match request {
        Request::Ping => to.end(Ok(())),
        Request::OpenStream(options) => {
            finish_stream();
            match Stream::open(to, options) {
                Ok(stream) => STREAM.set(Some(stream)),
                Err(error) => to.end(Err(error)),
            }
        }
        Request::OpenBand(options, dial) => {
            finish_stream();
            match Band::open(to, &options, dial) {
                Ok(band) => BAND.set(Some(band)),
                Err(error) => to.end(Err(error)),
            }
        }
        Request::TurnDial(dial) => with_band(|band| band.turn_dial(dial)),
        Request::OpenDongle(setup) => dongle::open(to, &setup),
        Request::SetDongle(setup) => dongle::set(&setup),
        Request::CloseDongle => dongle::close(),
        Request::Capture => with_stream(|stream| stream.listen_to(attachment)),
        Request::PickChannel(channel) => with_stream(|stream| stream.pick_channel(channel)),
        Request::Push => {
            let samples = samples(attachment);
            with_stream(|stream| stream.push(&samples));
            with_band(|band| {
                let pairs = samples.as_chunks().0.iter();
                band.push(&pairs.map(|&[i, q]| Sample::new(i, q)).collect::<Vec<_>>());
            });
        }
        Request::Tune(settings) => {
            with_band(|band| band.tune(&settings));
            with_stream(|stream| stream.tune(settings));
        }
        Request::PinTone(tone_hz) => with_stream(|stream| stream.pin_tone(tone_hz)),
        Request::Record(on) => with_stream(|stream| stream.record(on)),
        Request::Finish => finish_stream(),
        Request::DecodeFile(request) => {
            spawn_local(async move { to.end(file::decode(to, request, attachment).await) })
        }
        Request::DecodeAll { rate_hz, settings } => {
            let records = decode_samples(&samples(attachment), rate_hz, &settings);
            to.end(records.map(|records| to.send(Report::Records(records))));
        }
        Request::Impair { rate_hz, channel } => {
            let samples = channel.apply(&samples(attachment), rate_hz);
            to.send(Report::Audio(Clip { samples, rate_hz }));
            to.end(Ok(()));
        }
        Request::ReadClip { from_s, to_s } => {
            to.end(file::clip(attachment, from_s, to_s).map(|clip| to.send(Report::Audio(clip))));
        }
        Request::ReadWaterfall {
            from_s,
            to_s,
            settings,
        } => {
            to.end(file::clip(attachment, from_s, to_s).map(|clip| {
                to.send(Report::Spectrum(
                    spectrogram(clip.rate_hz, &settings).push(&clip.samples),
                ));
            }));
        }
        Request::ReadFrom { offset_s } => {
            to.end(
                file::Playing::open(attachment, offset_s).map(|reader| PLAYING.set(Some(reader))),
            );
        }
        Request::ReadOn => spawn_local(async move {
            if let Some(mut playing) = PLAYING.take() {
                to.send(Report::Audio(playing.read_on().await));
                // Meanwhile the page may have moved to another place, which then stays.
                PLAYING.with_borrow_mut(|current| _ = current.get_or_insert(playing));
            }
            to.end(Ok(()));
        }),
    }
}

/// Covers a voice channel, unless only the fast modes are wanted, which are wider.
fn spectrogram(rate_hz: u32, settings: &Settings) -> Spectrogram {
    const VOICE_SPAN_HZ: f32 = 4000.0;
    const FAST_SPAN_HZ: f32 = 8000.0;
    const FAST_BAUD: u32 = 4800;
    let presets = settings.modes.iter().map(|mode| mode.link());
    let mut links = presets.chain(settings.links.iter().copied().map(Some));
    let fast = links.all(|link| link.is_some_and(|link| link.baud() >= FAST_BAUD));
    Spectrogram::new(rate_hz, if fast { FAST_SPAN_HZ } else { VOICE_SPAN_HZ })
}
