//! Sends some copies through the channel whenever it changes, and shows which came out.

use std::rc::Rc;

use beaconscope_station::{Content, Record};
use beaconscope_workbench::{Trial, Verdict};
use gloo::file::{Blob, ObjectUrl};
use gloo::timers::future::TimeoutFuture;
use yew::prelude::*;

use super::monitor::{Scanner, use_monitor};
use super::path::Path;
use crate::build::dock::Dock;
use crate::build::job::{download_wav, use_job};
use crate::decoding::BatchDecoder;
use crate::ui::{Button, Glyph, Icon, Kind, Notice, Tone, Waterfall, WaterfallFeed};

/// A slider that is still moving starts no trial.
const SETTLE_MS: u32 = 100;

#[derive(PartialEq, Properties)]
pub struct ReceiverProps {
    pub path: Path,
}

#[component]
pub fn Receiver(ReceiverProps { path }: &ReceiverProps) -> Html {
    let worker = use_memo((), |()| BatchDecoder::default());
    let feed = use_memo((), |()| WaterfallFeed::default());
    let trial = use_state(Trial::default);
    let (heard, failure) = (use_state_eq(|| None), use_state_eq(|| None));
    let monitor = use_monitor(path, &feed);
    {
        let (worker, feed, monitor) = (worker.clone(), feed.clone(), monitor.clone());
        let (trial, heard, failure) = (trial.clone(), heard.setter(), failure.setter());
        use_job(path.clone(), move |path| async move {
            let mut so_far = trial.restarted(path.transmission.copies());
            trial.set(so_far.clone());
            TimeoutFuture::new(SETTLE_MS).await;
            let (clean, mut scanner) = (path.clean().await, Scanner::new(&path, &feed));
            let run = async {
                while let Some(copy) = so_far.next_copy() {
                    let audio = path.impair(&worker, &clean, copy).await?;
                    if !monitor.is_on() {
                        scanner.show_start(&audio);
                    }
                    let records = path.decode(&worker, &audio).await?;
                    so_far.record(path.transmission.judge(&records));
                    trial.set(so_far.clone());
                    heard.set(Some(Rc::new(records)));
                }
                Ok::<_, String>(())
            };
            failure.set(run.await.err());
        });
    }
    let download = use_download(path, &worker, failure.setter());

    let summary = html! {
        <div class="stack build-summary">
            <p class="build-tally" role="status" aria-busy={trial.next_copy().is_some().to_string()}
                data-testid="tally">
                { trial.summary(path.transmission.noun()) }
            </p>
            <ol class="build-lamps" aria-label="Each copy">
                for (copy, (verdict, is_fresh)) in trial.lamps().enumerate() {
                    { lamp(verdict, is_fresh, monitor.copy == Some(copy)) }
                }
            </ol>
            if let Some(reason) = failure.as_ref().or(monitor.failure.as_ref()) {
                <Notice tone={Tone::Bad} title="The channel stopped">{ reason }</Notice>
            }
            if let (None, Some(records)) = (path.transmission.link(), &*heard) {
                <Heard records={records.clone()} />
            }
            <Waterfall feed={(*feed).clone()} />
        </div>
    };
    let (icon, verb) = if monitor.is_on() {
        (Icon::Stop, "Stop")
    } else {
        (Icon::Play, "Play")
    };
    let actions = html! {
        <>
            <Button kind={Kind::Primary} {icon} onclick={&monitor.toggle}>{ verb }</Button>
            <Button icon={Icon::Download} onclick={download}>
                <span><span class="build-long">{ "Download " }</span>{ "WAV" }</span>
            </Button>
        </>
    };
    html! {
        <Dock title="The decoder hears" {summary} {actions}>
            <ul class="row small build-legend" aria-hidden="true">
                for verdict in [Verdict::Received, Verdict::Repaired, Verdict::Garbled, Verdict::Lost] {
                    <li class={look(verdict).0}><Glyph icon={look(verdict).1} />{ " " }{ verdict.label() }</li>
                }
            </ul>
            <p class="control-hint">
                { format!("What the editor holds goes out in {}. ", path.transmission.mode_label()) }
                { "Each copy meets its own noise, then the decoder that Listen uses. " }
                { "Play repeats the copies while you move the sliders, and the WAV file holds them all." }
            </p>
        </Dock>
    }
}

#[hook]
fn use_download(
    path: &Path,
    worker: &BatchDecoder,
    failure: UseStateSetter<Option<String>>,
) -> Callback<MouseEvent> {
    let wanted = use_state_eq(|| None::<Path>);
    let (worker, done) = (worker.clone(), wanted.setter());
    use_job((*wanted).clone(), move |path| async move {
        let Some(path) = path else { return };
        let run = async {
            let (clean, mut all) = (path.clean().await, Vec::new());
            for copy in 0..path.transmission.copies() {
                all.extend(path.impair(&worker, &clean, copy).await?);
            }
            download_wav("through-the-channel.wav", &all, path.rate_hz()).await;
            Ok::<_, String>(())
        };
        failure.set(run.await.err());
        done.set(None);
    });
    let path = path.clone();
    Callback::from(move |_| wanted.set(Some(path.clone())))
}

fn look(verdict: Verdict) -> (&'static str, Icon) {
    match verdict {
        Verdict::Received => ("tone-good", Icon::Check),
        Verdict::Repaired => ("tone-warn", Icon::Plus),
        Verdict::Garbled => ("tone-bad", Icon::Warning),
        Verdict::Lost => ("tone-bad", Icon::Close),
    }
}

fn lamp(verdict: Option<Verdict>, is_fresh: bool, is_playing: bool) -> Html {
    let (tone, icon) = verdict.map(look).unzip();
    let tone = tone.unwrap_or("field-flag");
    let word = verdict
        .filter(|_| is_fresh)
        .map_or("waiting", Verdict::label);
    html! {
        <li class={classes!("tinted", tone, (!is_fresh).then_some("stale"), is_playing.then_some("playing"))}
            title={word}>
            if let Some(icon) = icon { <Glyph {icon} /> }
            <span class="visually-hidden">{ word }</span>
        </li>
    }
}

#[derive(PartialEq, Properties)]
struct HeardProps {
    records: Rc<Vec<Record>>,
}

/// Morse and pictures come out even when damaged, so show how.
#[component]
fn Heard(HeardProps { records }: &HeardProps) -> Html {
    let pictures = use_memo(records.clone(), |records| {
        let url = |record: &Record| match &record.content {
            Content::Picture(picture) => Some(ObjectUrl::from(Blob::new_with_options(
                &*picture.png,
                Some("image/png"),
            ))),
            _ => None,
        };
        records.iter().filter_map(url).collect::<Vec<_>>()
    });
    html! {
        <>
            for record in records.iter() {
                if let Content::Morse(morse) = &record.content {
                    <p class="screen build-line"><span>{ &morse.text }</span></p>
                }
            }
            for url in pictures.iter() {
                <img class="build-picture" src={url.to_string()} alt="The picture as it was received" />
            }
        </>
    }
}
